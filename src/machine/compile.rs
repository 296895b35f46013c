//! Translates the core form to the compact one.

use std::sync::Arc;

use super::code::{Action, Address, Code, Comparison, HEAD, Invocation, Op, Operands, Routine, Targets};
use super::{State, natives};
use crate::program::{
    BinaryOperator, Body, Call, Computation, Dispatch, Instruction, Local, Method, MethodId, Operation, Origin, Pc,
    Primitive, Program, Table, Type, Value,
};

/// Puts the string constants in the heap of `state`, so the code suits only that state and its copies.
pub(super) fn compile(state: &mut State) -> Code {
    let program = Arc::clone(&state.program);
    let (mut ops, mut methods, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    let mut routines = program.methods.map(|id, method| {
        let (body, start, is_user) = (&method.body, ops.len() as Address, program.is_user(id));
        let landings = landings(body);
        let mut compiler = Compiler { program: &program, body, is_user, start, landings, arguments: &mut arguments };
        ops.extend(body.instructions.ids().map(|pc| compiler.op(pc)));
        methods.resize(ops.len(), id);
        let (head, tail) = initial_locals(state, body);
        Routine {
            start,
            entry: compiler.landing(Pc::ENTRY),
            input_count: body.input_count,
            size: body.locals.len() as u32,
            head,
            tail,
            references: body.locals.ids().filter(|&local| body[local].java.is_reference()).collect(),
            is_user,
            has_code: !method.is_abstract && !method.is_native,
            is_bridged: false,
            native: method.is_native.then(|| natives::find(&program, method)).flatten(),
        }
    });
    for method in program.methods.values() {
        method.overriders.iter().for_each(|&lower| routines[lower].is_bridged |= needs_bridge(&program, method, lower));
    }
    let reference_slots = program.classes.map(|_, class| {
        let fields = class.layout.iter().map(|&field| &program[field]);
        fields.filter(|field| field.java.is_reference()).map(|field| field.slot).collect()
    });
    Code { program, ops, methods, routines, arguments, reference_slots }
}

struct Compiler<'a> {
    program: &'a Program,
    body: &'a Body,
    is_user: bool,
    start: Address,
    landings: Table<Pc, Pc>,
    arguments: &'a mut Vec<Local>,
}

impl Compiler<'_> {
    fn op(&mut self, pc: Pc) -> Op {
        let instruction = &self.body[pc];
        let op =
            |action, next| Op { action, next: self.landing(next), pc, is_fused: false, ends_step: instruction.is_step };
        match instruction.operation {
            Operation::Jump(to) => op(Action::Nothing, to),
            _ if does_nothing(instruction) => op(Action::Nothing, pc.next()),
            Operation::Branch { condition, then, otherwise } => {
                op(Action::Branch { condition, otherwise: self.landing(otherwise) }, then)
            }
            Operation::Compute { target, ref computation } => {
                self.comparison(pc, target, computation).unwrap_or_else(|| self.computation(pc, target, computation))
            }
            Operation::Assign { target, source } => op(self.assignment(target, source), pc.next()),
            ref other => {
                let interpreted = op(Action::Interpret, pc.next());
                self.is_user
                    .then(|| self.action(other))
                    .flatten()
                    .map_or(interpreted, |action| Op { action, ..interpreted })
            }
        }
    }

    fn landing(&self, pc: Pc) -> Address {
        self.start + self.landings.get(pc).map_or(0, |landing| landing.0)
    }

    fn kind(&self, local: Local) -> Primitive {
        // References are compared by their bits.
        self.body[local].java.primitive().unwrap_or(Primitive::Long)
    }

    fn assignment(&self, target: Local, source: Local) -> Action {
        if self.is_user && self.body[target].variable.is_some() && self.body[target].java.is_reference() {
            Action::Assign { target, source }
        } else {
            Action::Move { targets: Targets(target, target), source }
        }
    }

    /// Takes in the branch that follows.
    fn comparison(&self, pc: Pc, target: Local, computation: &Computation) -> Option<Op> {
        let following = &self.body[pc.next()];
        let (&Computation::Binary(operator, left, right), &Operation::Branch { condition, then, otherwise }) =
            (computation, &following.operation)
        else {
            return None;
        };
        let comparison = Comparison { condition, left, right, otherwise: self.landing(otherwise) };
        let mirrored = Comparison { left: right, right: left, ..comparison };
        let action = match operator {
            _ if condition != target || matches!(self.kind(left), Primitive::Float | Primitive::Double) => return None,
            BinaryOperator::Less => Action::IfLess(comparison),
            BinaryOperator::Greater => Action::IfLess(mirrored),
            BinaryOperator::LessOrEqual => Action::IfAtMost(comparison),
            BinaryOperator::GreaterOrEqual => Action::IfAtMost(mirrored),
            BinaryOperator::Equal => Action::IfEqual(comparison),
            BinaryOperator::NotEqual => Action::IfUnequal(comparison),
            _ => return None,
        };
        Some(Op { action, next: self.landing(then), pc, is_fused: true, ends_step: following.is_step })
    }

    /// Takes in the assignment of its result, if that follows.
    fn computation(&self, pc: Pc, target: Local, computation: &Computation) -> Op {
        let (targets, last) = match self.body[pc.next()].operation {
            Operation::Assign { target: copy, source } if source == target => (Targets(target, copy), pc.next()),
            _ => (Targets(target, target), pc),
        };
        let (action, last) = match *computation {
            Computation::Binary(operator, left, right) => {
                (binary(operator, self.kind(left), Operands { targets, left, right }), last)
            }
            Computation::Unary(operator, source) => {
                (Action::Unary { operator, kind: self.kind(source), targets, source }, last)
            }
            Computation::Convert(source) => (conversion(self.kind(source), self.kind(target), targets, source), last),
            Computation::Length(array) => (Action::Length { targets, array }, last),
            _ => (Action::Interpret, pc),
        };
        Op { action, next: self.landing(last.next()), pc, is_fused: last != pc, ends_step: self.body[last].is_step }
    }

    fn action(&mut self, operation: &Operation) -> Option<Action> {
        let program = self.program;
        Some(match *operation {
            Operation::ReadField { target, object, field } => {
                Action::ReadField { target, object, slot: program[field].slot }
            }
            Operation::WriteField { object, field, value } => {
                Action::WriteField { object, slot: program[field].slot, value }
            }
            Operation::ReadStatic { target, field } if program[program[field].class].origin == Origin::User => {
                Action::ReadStatic { target, slot: program[field].slot }
            }
            Operation::WriteStatic { field, value } => Action::WriteStatic { slot: program[field].slot, value },
            Operation::ReadElement { target, array, index } => Action::ReadElement { target, array, index },
            Operation::WriteElement { array, index, value, .. } if self.body[value].java.is_reference() => {
                Action::WriteReferenceElement { array, index, value }
            }
            Operation::WriteElement { array, index, value, .. } => {
                Action::WritePrimitiveElement { array, index, value }
            }
            Operation::Cast { target, source, ref written } => {
                let class = program.class_of(&self.body[target].java)?;
                Action::Cast { target, source, class, is_written: written.is_some() }
            }
            Operation::Initialise(class) => Action::Initialise(class),
            Operation::New { target, constructor, ref arguments, .. } if program.is_user(constructor) => {
                Action::New(self.invocation(constructor, std::iter::once(&target).chain(arguments), target))
            }
            Operation::Call(ref call) => self.call(call)?,
            Operation::Return(result) => result.map_or(Action::ReturnNothing, Action::Return),
            _ => return None,
        })
    }

    fn call(&mut self, call: &Call) -> Option<Action> {
        let method = &self.program[call.method];
        let action = match call.dispatch {
            Dispatch::Virtual if method.is_abstract || !method.overriders.is_empty() => Action::CallVirtual,
            _ if !self.program.is_user(call.method) => return None,
            Dispatch::Static => Action::CallStatic,
            Dispatch::Virtual | Dispatch::Exact => Action::CallExact,
        };
        Some(action(self.invocation(call.method, &call.arguments, call.target.unwrap_or_default())))
    }

    fn invocation<'a>(
        &mut self,
        method: MethodId,
        arguments: impl IntoIterator<Item = &'a Local>,
        target: Local,
    ) -> Invocation {
        let first_argument = self.arguments.len() as u32;
        self.arguments.extend(arguments);
        Invocation { method, first_argument, target, caller_size: self.body.locals.len() as u32 }
    }
}

fn binary(operator: BinaryOperator, kind: Primitive, operands: Operands) -> Action {
    match (operator, kind) {
        (BinaryOperator::Add, Primitive::Int) => Action::AddInts(operands),
        (BinaryOperator::Subtract, Primitive::Int) => Action::SubtractInts(operands),
        (BinaryOperator::Multiply, Primitive::Int) => Action::MultiplyInts(operands),
        (BinaryOperator::Remainder, Primitive::Int) => Action::RemainderOfInts(operands),
        (BinaryOperator::Add, Primitive::Long) => Action::AddLongs(operands),
        _ => Action::Binary(operator, kind, operands),
    }
}

fn conversion(from: Primitive, to: Primitive, targets: Targets, source: Local) -> Action {
    let keeps_bits = to.is_integral() && from.widens_to(to);
    if keeps_bits { Action::Move { targets, source } } else { Action::Convert { from, to, targets, source } }
}

/// Constants count as nothing, since a frame has them from the start.
fn does_nothing(instruction: &Instruction) -> bool {
    matches!(
        instruction.operation,
        Operation::End(_)
            | Operation::Probe { .. }
            | Operation::Caught { .. }
            | Operation::Null { .. }
            | Operation::Compute { computation: Computation::Constant(_), .. }
    )
}

/// For each instruction, the first one from there on that does something.
fn landings(body: &Body) -> Table<Pc, Pc> {
    let mut landings = body.instructions.map(|pc, _| pc);
    for (pc, instruction) in body.instructions.iter().rev().filter(|(_, instruction)| !instruction.is_step) {
        let next = match instruction.operation {
            Operation::Jump(to) => to,
            _ if does_nothing(instruction) => pc.next(),
            _ => continue,
        };
        landings[pc] = landings.get(next).copied().unwrap_or(pc);
    }
    // The pass above met each backward jump before its destination.
    landings.map(|_, &landing| landings[landing])
}

fn initial_locals(state: &mut State, body: &Body) -> ([Value; HEAD], Box<[Value]>) {
    let mut values = vec![Value::NULL; body.locals.len().max(HEAD)];
    for instruction in body.instructions.values() {
        if let Operation::Compute { target, computation: Computation::Constant(constant) } = &instruction.operation {
            values[target.index()] = state.constant(constant);
        }
    }
    (std::array::from_fn(|index| values[index]), values[HEAD..].into())
}

fn needs_bridge(program: &Program, upper: &Method, lower: MethodId) -> bool {
    let erased = |method: &Method, local: Local| -> Type { program.erasure(&method.body[local].java) };
    upper.parameters().any(|local| erased(upper, local) != erased(&program[lower], local))
}
