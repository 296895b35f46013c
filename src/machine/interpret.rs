//! What each operation of the core form does, in every case.

use super::code::Code;
use super::fault::{Fault, binary_name, element_word};
use super::{Kind, Location, Machine, Observer, Outcome, Reference, Site};
use crate::program::{Body, Computation, Local, Operation, Origin, Pc, Primitive, Type, Value, Written};

impl<O: Observer> Machine<O> {
    /// Runs the top frame's instruction, and leaves the frame that is then on top at its next one.
    pub(super) fn interpret(&mut self, code: &Code, site: Site) -> Result<(), Fault> {
        let (program, is_user) = (&*code.program, code.routines[site.method].is_user);
        let body = &program[site.method].body;
        let mut next = site.pc.next();
        match body[site.pc].operation {
            // A frame has its constants from the start, and a handler is given its exception on the way in.
            Operation::Null { .. } | Operation::Caught { .. } | Operation::End(_) | Operation::Probe { .. } => {}
            Operation::Compute { target, ref computation } => {
                let value = self.compute(body, target, computation)?;
                self.state.set(target, value);
            }
            Operation::Assign { target, source } => {
                self.state.set(target, self.state.get(source));
                if is_user && body[target].variable.is_some() && body[target].java.is_reference() {
                    self.observer.assigned(&self.state, target, &mut self.alarms);
                }
            }
            Operation::ReadField { target, object, field } => {
                let object = self.state.non_null(object, || format!("read field \"{}\"", program[field].name))?;
                self.read(Location::within(object, program[field].slot), target, is_user);
            }
            Operation::WriteField { object, field, value } => {
                let object = self.state.non_null(object, || format!("assign field \"{}\"", program[field].name))?;
                self.write(Location::within(object, program[field].slot), value, is_user);
            }
            Operation::ReadStatic { target, field } => {
                let is_reported = program[program[field].class].origin == Origin::User;
                self.read(Location { object: None, slot: program[field].slot }, target, is_reported);
            }
            Operation::WriteStatic { field, value } => {
                self.write(Location { object: None, slot: program[field].slot }, value, is_user);
            }
            Operation::ReadElement { target, array, index } => {
                let location = self.element(body, array, index, "load from")?;
                self.read(location, target, is_user);
            }
            Operation::WriteElement { array, index, value, .. } => {
                let location = self.element(body, array, index, "store to")?;
                self.check_store(location, self.state.get(value))?;
                self.write(location, value, is_user);
            }
            Operation::New { target, constructor, ref arguments, .. } => {
                return self.construct(code, target, constructor, arguments);
            }
            Operation::NewArray { target, ref lengths, .. } => self.new_array(target, &body[target].java, lengths)?,
            Operation::NewArrayLike { target, model } => self.new_array_like(target, model)?,
            Operation::Call(ref call) => return self.call(code, call),
            Operation::Cast { target, source, ref written } => {
                self.cast(self.state.get(source), &body[target].java, written.as_deref())?;
                self.state.set(target, self.state.get(source));
            }
            Operation::InstanceOf { target, source, ref java, .. } => {
                let object = Reference::of(self.state.get(source));
                let fits = object.is_some_and(|object| self.state.is_instance(object, java) && self.admits(object));
                self.state.set(target, fits.into());
            }
            Operation::Initialise(class) if self.needs_initialising(class) => {
                return self.initialise(code, class, self.link(code, None));
            }
            Operation::Initialise(_) => {}
            Operation::Opaque { ref what, .. } => {
                return Err(Fault::End(Outcome::Opaque(format!(
                    "`{what}` needs a class that the program doesn't contain"
                ))));
            }
            Operation::Jump(to) => next = to,
            Operation::Branch { condition, then, otherwise } => {
                next = if self.state.get(condition).is_true() { then } else { otherwise };
            }
            Operation::Return(result) => return self.leave(code, result),
            Operation::Throw(exception) => {
                return Err(Fault::Throw(self.state.non_null(exception, || "throw exception".into())?));
            }
        }
        self.go_to(code, next);
        Ok(())
    }

    /// Within the top frame.
    pub(super) fn go_to(&mut self, code: &Code, pc: Pc) {
        let top = self.state.top_mut();
        top.pc = code.ops[code.landing(code.address(Site { method: top.method, pc })) as usize].pc;
    }

    /// Whether an object fits what the top frame's `Cast` or `InstanceOf` has written.
    #[inline]
    pub(super) fn admits(&self, object: Reference) -> bool {
        matches!(self.state.heap[object].kind, Kind::Plain(_)) || self.observer.admits(&self.state, object)
    }

    fn compute(&mut self, body: &Body, target: Local, computation: &Computation) -> Result<Value, Fault> {
        let state = &mut self.state;
        // References are compared by their bits.
        let kind = |local: Local| body[local].java.primitive().unwrap_or(Primitive::Long);
        Ok(match *computation {
            Computation::Constant(_) => state.get(target),
            Computation::Unary(operator, operand) => state.get(operand).unary(operator, kind(operand)),
            Computation::Binary(operator, left, right) => {
                state.get(left).binary(operator, kind(left), state.get(right)).ok_or_else(Fault::division_by_zero)?
            }
            Computation::Convert(source) => state.get(source).convert(kind(source), kind(target)),
            Computation::Box(source) => state.boxed(kind(source), state.get(source)),
            Computation::Unbox(source) => {
                let boxed = || binary_name(&state.program, &body[source].java);
                let object =
                    state.non_null(source, || format!("invoke \"{}.{}Value()\"", boxed(), kind(target).name()))?;
                state.heap.value(Location::within(object, 0))
            }
            Computation::Concatenate(ref parts) => {
                let mut text = Vec::new();
                for &part in parts {
                    state.append(&mut text, state.get(part), &body[part].java);
                    state.heap.check_room_for_text(text.len())?;
                }
                state.new_string(text)?
            }
            Computation::Length(array) => {
                Value(state.heap[state.non_null(array, || "read the array length".into())?].length.into())
            }
        })
    }

    fn read(&mut self, location: Location, target: Local, is_reported: bool) {
        self.state.set(target, self.state.heap.value(location));
        if is_reported {
            self.report_read(location);
        }
    }

    fn write(&mut self, location: Location, value: Local, is_reported: bool) {
        let value = self.state.get(value);
        if is_reported { self.report_write(location, value) } else { self.state.heap.set(location, value) }
    }

    pub(super) fn report_read(&mut self, location: Location) {
        self.state.stamp_read(location);
        self.observer.read(&self.state, location, &mut self.alarms);
    }

    pub(super) fn report_write(&mut self, location: Location, value: Value) {
        let old = self.state.stamp_write(location, value).unwrap_or_default();
        self.observer.written(&self.state, location, old, &mut self.alarms);
    }

    fn element(&self, body: &Body, array: Local, index: Local, attempt: &str) -> Result<Location, Fault> {
        let word = || element_word(body[array].java.element());
        let array = self.state.non_null(array, || format!("{attempt} {} array", word()))?;
        let (index, length) = (self.state.get(index).int(), self.state.heap[array].length);
        u32::try_from(index).ok().filter(|&slot| slot < length).map(|slot| Location::within(array, slot)).ok_or_else(
            || {
                Fault::raise(
                    "ArrayIndexOutOfBoundsException",
                    format!("Index {index} out of bounds for length {length}"),
                )
            },
        )
    }

    fn check_store(&self, location: Location, value: Value) -> Result<(), Fault> {
        let (state, element) = (&self.state, self.state.type_at(location));
        match Reference::of(value).filter(|&object| element.is_reference() && !state.is_instance(object, element)) {
            Some(object) => {
                Err(Fault::raise("ArrayStoreException", binary_name(&state.program, &state.type_of(object))))
            }
            None => Ok(()),
        }
    }

    fn cast(&self, value: Value, java: &Type, written: Option<&Written>) -> Result<(), Fault> {
        self.state.check_cast(value, java)?;
        match Reference::of(value).zip(written).filter(|&(object, _)| !self.admits(object)) {
            Some((object, written)) => {
                let (name, wanted) = (self.state.object_name(object), self.state.program.sources.excerpt(written.span));
                Err(Fault::raise("ClassCastException", format!("{name} cannot be cast to {wanted}")))
            }
            None => Ok(()),
        }
    }
}
