//! The loop in which a run spends its time.
//!
//! An op here either completes, or changes nothing and gives `None`. The interpreter then takes that instruction,
//! so nothing here throws, grows the stack or calls the library.

use super::calls::MOST_FRAMES;
use super::code::{Action, Address, Code, Comparison, HEAD, Invocation, Op, Operands, Targets};
use super::state::{Caller, Initialisation, Link};
use super::{Creation, Kind, Location, Machine, Observer, Reference};
use crate::program::{BinaryOperator, ClassId, Local, MethodId, Primitive, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    /// A step has ended, and it was the last one for now.
    Deadline,
    /// The top frame's instruction is one for the interpreter.
    Unusual,
}

/// The machine, and what the loop keeps in registers.
struct Runner<'a, O> {
    machine: &'a mut Machine<O>,
    code: &'a Code,
    /// The top frame's first slot.
    base: usize,
}

impl<O: Observer> Machine<O> {
    #[inline(never)]
    pub(super) fn run_fast(&mut self, code: &Code) -> Halt {
        let top = self.state.top();
        let (mut address, base) = (code.address(top.site()), top.first_slot as usize);
        let mut runner = Runner { machine: self, code, base };
        let ops = code.ops.as_slice();
        let halt = loop {
            let op = &ops[address as usize];
            let Some(next) = runner.perform(op) else { break Halt::Unusual };
            let state = &mut runner.machine.state;
            if op.ends_step {
                if state.step >= runner.machine.alarms.deadline {
                    state.last_site = Some(code.last_site(address));
                    address = next;
                    break Halt::Deadline;
                }
                state.step += 1;
            }
            address = next;
        };
        self.state.top_mut().pc = ops[address as usize].pc;
        halt
    }
}

impl<O: Observer> Runner<'_, O> {
    /// Gives the op that comes next.
    #[inline(always)]
    fn perform(&mut self, op: &Op) -> Option<Address> {
        match op.action {
            Action::Interpret => return None,
            Action::Nothing => {}
            Action::Move { targets, source } => self.set_both(targets, self.get(source)?)?,
            Action::Assign { target, source } => self.assign(op, target, source)?,
            Action::AddInts(operands) => self.binary(BinaryOperator::Add, Primitive::Int, operands)?,
            Action::SubtractInts(operands) => self.binary(BinaryOperator::Subtract, Primitive::Int, operands)?,
            Action::MultiplyInts(operands) => self.binary(BinaryOperator::Multiply, Primitive::Int, operands)?,
            Action::RemainderOfInts(operands) => self.binary(BinaryOperator::Remainder, Primitive::Int, operands)?,
            Action::AddLongs(operands) => self.binary(BinaryOperator::Add, Primitive::Long, operands)?,
            Action::Binary(operator, kind, operands) => self.binary(operator, kind, operands)?,
            Action::Unary { operator, kind, targets, source } => {
                self.set_both(targets, self.get(source)?.unary(operator, kind))?
            }
            Action::Convert { from, to, targets, source } => {
                self.set_both(targets, self.get(source)?.convert(from, to))?
            }
            Action::Length { targets, array } => {
                let length = self.machine.state.heap.get(self.object(array)?)?.length;
                self.set_both(targets, Value(length.into()))?
            }
            Action::Branch { condition, otherwise } => {
                return Some(if self.get(condition)?.is_true() { op.next } else { otherwise });
            }
            Action::IfLess(comparison) => return self.branch(op, comparison, i64::lt),
            Action::IfAtMost(comparison) => return self.branch(op, comparison, i64::le),
            Action::IfEqual(comparison) => return self.branch(op, comparison, i64::eq),
            Action::IfUnequal(comparison) => return self.branch(op, comparison, i64::ne),
            Action::ReadField { target, object, slot } => {
                self.read(op, Location::within(self.object(object)?, slot), target)?
            }
            Action::WriteField { object, slot, value } => {
                self.write(op, Location::within(self.object(object)?, slot), value)?
            }
            Action::ReadStatic { target, slot } => self.read(op, Location { object: None, slot }, target)?,
            Action::WriteStatic { slot, value } => self.write(op, Location { object: None, slot }, value)?,
            Action::ReadElement { target, array, index } => self.read(op, self.element(array, index)?, target)?,
            Action::WritePrimitiveElement { array, index, value } => {
                self.write(op, self.element(array, index)?, value)?
            }
            Action::WriteReferenceElement { array, index, value } => {
                self.surely_fits(array, value)?;
                self.write(op, self.element(array, index)?, value)?
            }
            Action::Cast { target, source, class, is_written } => self.cast(op, target, source, class, is_written)?,
            Action::Initialise(class) => {
                (self.machine.state.initialisation[class] == Initialisation::Begun).then_some(())?
            }
            Action::New(invocation) => return self.construct(op, invocation),
            Action::CallStatic(invocation) => return self.call(op, invocation.method, invocation),
            Action::CallExact(invocation) => {
                self.receiver(invocation)?;
                return self.call(op, invocation.method, invocation);
            }
            Action::CallVirtual(invocation) => return self.call(op, self.dispatch(invocation)?, invocation),
            Action::Return(result) => {
                let (value, link) = (self.get(result)?, self.leave(op)?);
                self.machine.state.slots[self.base + link.target.index()] = value;
                return Some(link.resume);
            }
            Action::ReturnNothing => return self.leave(op).map(|link| link.resume),
        }
        Some(op.next)
    }

    #[inline(always)]
    fn get(&self, local: Local) -> Option<Value> {
        self.machine.state.slots.get(self.base + local.index()).copied()
    }

    #[inline(always)]
    fn set(&mut self, local: Local, value: Value) -> Option<()> {
        self.machine.state.slots.get_mut(self.base + local.index()).map(|slot| *slot = value)
    }

    #[inline(always)]
    fn set_both(&mut self, Targets(own, copy): Targets, value: Value) -> Option<()> {
        self.set(own, value)?;
        self.set(copy, value)
    }

    #[inline(always)]
    fn object(&self, local: Local) -> Option<Reference> {
        Reference::of(self.get(local)?)
    }

    /// A negative index becomes one that is too high.
    #[inline(always)]
    fn element(&self, array: Local, index: Local) -> Option<Location> {
        Some(Location::within(self.object(array)?, self.get(index)?.int() as u32))
    }

    /// The top frame's `pc` is kept up to date only for hooks and calls.
    #[inline(always)]
    fn stand_at(&mut self, op: &Op) -> &mut Machine<O> {
        self.machine.state.top_mut().pc = op.pc;
        self.machine
    }

    #[inline(always)]
    fn binary(&mut self, operator: BinaryOperator, kind: Primitive, operands: Operands) -> Option<()> {
        let result = self.get(operands.left)?.binary(operator, kind, self.get(operands.right)?)?;
        self.set_both(operands.targets, result)
    }

    #[inline(always)]
    fn branch(&mut self, op: &Op, comparison: Comparison, test: impl Fn(&i64, &i64) -> bool) -> Option<Address> {
        if test(&self.get(comparison.left)?.long(), &self.get(comparison.right)?.long()) {
            self.set(comparison.condition, true.into()).map(|()| op.next)
        } else {
            self.set(comparison.condition, false.into()).map(|()| comparison.otherwise)
        }
    }

    #[inline(always)]
    fn assign(&mut self, op: &Op, target: Local, source: Local) -> Option<()> {
        self.set(target, self.get(source)?)?;
        let Machine { observer, state, alarms, .. } = self.stand_at(op);
        observer.assigned(state, target, alarms);
        Some(())
    }

    #[inline(always)]
    fn read(&mut self, op: &Op, location: Location, target: Local) -> Option<()> {
        let value = self.machine.state.stamp_read(location)?;
        self.set(target, value)?;
        let Machine { observer, state, alarms, .. } = self.stand_at(op);
        observer.read(state, location, alarms);
        Some(())
    }

    #[inline(always)]
    fn write(&mut self, op: &Op, location: Location, value: Local) -> Option<()> {
        let value = self.get(value)?;
        let old = self.machine.state.stamp_write(location, value)?;
        let Machine { observer, state, alarms, .. } = self.stand_at(op);
        observer.written(state, location, old, alarms);
        Some(())
    }

    #[inline(always)]
    fn surely_fits(&self, array: Local, value: Local) -> Option<()> {
        let state = &self.machine.state;
        let Some(object) = self.object(value) else { return Some(()) };
        let Kind::Array(element) = state.heap.get(self.object(array)?)?.kind else { return None };
        let &Type::Class(class, _) = state.heap.element_types.get(element as usize)? else { return None };
        self.surely_is(object, class)
    }

    #[inline(always)]
    fn surely_is(&self, object: Reference, wanted: ClassId) -> Option<()> {
        let class = self.machine.state.class_of(object)?;
        (class == wanted || self.code.program.is_subclass(class, wanted)).then_some(())
    }

    #[inline(always)]
    fn cast(&mut self, op: &Op, target: Local, source: Local, class: ClassId, is_written: bool) -> Option<()> {
        let value = self.get(source)?;
        if let Some(object) = Reference::of(value) {
            self.surely_is(object, class)?;
            (!is_written || self.stand_at(op).admits(object)).then_some(())?;
        }
        self.set(target, value)
    }

    #[inline(always)]
    fn receiver(&self, invocation: Invocation) -> Option<Reference> {
        self.object(*self.code.arguments.get(invocation.first_argument as usize)?)
    }

    #[inline(always)]
    fn dispatch(&self, invocation: Invocation) -> Option<MethodId> {
        let class = self.machine.state.class_of(self.receiver(invocation)?)?;
        let method = self.code.program.dispatch(class, invocation.method);
        let routine = &self.code.routines[method];
        let is_checked = routine.is_bridged && method != invocation.method;
        (routine.is_user && routine.has_code && !is_checked).then_some(method)
    }

    #[inline(always)]
    fn has_room(&self, method: MethodId, invocation: Invocation) -> bool {
        let state = &self.machine.state;
        let end = self.base + invocation.caller_size as usize + HEAD + self.code.routines[method].tail.len();
        end <= state.slots.len() && state.frames.len() < MOST_FRAMES && state.serial < u32::MAX
    }

    #[inline(always)]
    fn construct(&mut self, op: &Op, invocation: Invocation) -> Option<Address> {
        let Machine { observer, state, .. } = self.stand_at(op);
        if observer.refuses_creation(state).is_some() || !self.has_room(invocation.method, invocation) {
            return None;
        }
        let program = &self.code.program;
        let class = program[invocation.method].class;
        let object = self.machine.state.allocate(Kind::Instance(class), program[class].layout.len() as u32);
        self.set(invocation.target, object.value())?;
        self.machine.note_allocation();
        let Machine { observer, state, alarms, .. } = self.machine;
        observer.created(state, object, Creation::Instruction, alarms);
        Some(self.push(op, invocation.method, Invocation { target: Local::default(), ..invocation }))
    }

    #[inline(always)]
    fn call(&mut self, op: &Op, method: MethodId, invocation: Invocation) -> Option<Address> {
        self.stand_at(op);
        self.has_room(method, invocation).then(|| self.push(op, method, invocation))
    }

    #[inline(always)]
    fn push(&mut self, op: &Op, method: MethodId, invocation: Invocation) -> Address {
        let routine = &self.code.routines[method];
        let arguments = &self.code.arguments[invocation.first_argument as usize..][..routine.input_count as usize];
        let Machine { observer, state, alarms, .. } = self.machine;
        let (outer, inner) = state.slots[self.base..].split_at_mut(invocation.caller_size as usize);
        routine.set_up(inner);
        inner.iter_mut().zip(arguments).for_each(|(slot, argument)| *slot = outer[argument.index()]);
        self.base += invocation.caller_size as usize;
        state.push_frame(method, self.base, Link { resume: op.next, target: invocation.target, caller: Caller::User });
        observer.entered(state, alarms);
        routine.entry
    }

    #[inline(always)]
    fn leave(&mut self, op: &Op) -> Option<Link> {
        let Machine { observer, state, alarms, .. } = self.stand_at(op);
        let link = Some(state.top().link).filter(|link| link.caller == Caller::User)?;
        observer.leaving(state, alarms);
        state.frames.pop();
        self.base = state.top().first_slot as usize;
        Some(link)
    }
}
