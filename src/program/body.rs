//! A method's body in the core form, and how control moves through it.

use smallvec::{SmallVec, smallvec};

use super::{
    BinaryOperator, ClassId, Computation, HandlerId, Local, Operation, Pc, Primitive, StatementId, Table, Type, Written,
};
use crate::syntax::Span;

/// A `finally` block is copied onto each way out of its `try`, so one span may have several instructions.
/// Some instructions may be unreachable.
#[derive(Debug, Default)]
pub struct Body {
    /// The receiver and the parameters come first.
    pub locals: Table<Local, LocalDeclaration>,
    pub input_count: u32,
    pub instructions: Table<Pc, Instruction>,
    /// The first stands for the method's header, and encloses the rest.
    pub statements: Table<StatementId, Statement>,
    pub handlers: Table<HandlerId, Handler>,
}

#[derive(Clone, Debug)]
pub struct LocalDeclaration {
    pub java: Type,
    /// A variable's name in its declaration, or the expression whose value a temporary holds.
    pub span: Span,
    /// `None` for a temporary.
    pub variable: Option<Variable>,
    /// A for-each has taken it out of the expression at `span`.
    pub is_element: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// `None` for a `this` that has no receiver parameter.
    pub written: Option<Written>,
    pub is_final: bool,
    /// Final or effectively final: once it has a value, it keeps it.
    pub is_assigned_once: bool,
    /// The variable that was declared last before it, among those still in scope.
    pub previous: Option<Local>,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub operation: Operation,
    /// The sub-expression that it comes from.
    pub span: Span,
    /// The innermost statement that it belongs to.
    pub statement: StatementId,
    /// The variable declared last among those in scope.
    pub scope: Option<Local>,
    /// The innermost `try` around it.
    pub handler: Option<HandlerId>,
    /// Whether it ends a step. The rest, all the library's among them, run as part of the next one that does.
    pub is_step: bool,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    /// Its instructions, and those of the statements in it, are `start..end`.
    pub start: Pc,
    pub end: Pc,
    pub parent: Option<StatementId>,
}

#[derive(Clone, Debug, Default)]
pub struct Handler {
    pub catches: Vec<Catch>,
    pub outer: Option<HandlerId>,
}

#[derive(Clone, Debug)]
pub struct Catch {
    /// Empty for the copy of a `finally` block that runs on any exception.
    pub classes: Vec<ClassId>,
    /// An [`Operation::Caught`].
    pub start: Pc,
}

impl Body {
    pub fn name(&self, local: Local) -> Option<&str> {
        self[local].variable.as_ref().map(|variable| variable.name.as_str())
    }

    pub fn written(&self, local: Local) -> Option<&Written> {
        self[local].variable.as_ref()?.written.as_ref()
    }

    pub fn is_this(&self, local: Local) -> bool {
        local == Local::THIS && self.name(local) == Some("this")
    }

    /// The variables in scope at an instruction, latest first. The receiver and the parameters always are.
    pub fn variables_at(&self, pc: Pc) -> impl Iterator<Item = Local> {
        std::iter::successors(self[pc].scope, |&local| self[local].variable.as_ref()?.previous)
    }

    /// Where an exception thrown at `pc` may land, in the order to try.
    pub fn catches_at(&self, pc: Pc) -> impl Iterator<Item = &Catch> {
        let mut is_caught = false;
        std::iter::successors(self[pc].handler, |&handler| self.handlers[handler].outer)
            .flat_map(|handler| &self.handlers[handler].catches)
            .take_while(move |catch| !std::mem::replace(&mut is_caught, catch.classes.is_empty()))
    }

    /// Where control goes when the instruction doesn't throw.
    pub fn successors(&self, pc: Pc) -> SmallVec<[Pc; 2]> {
        match self[pc].operation {
            Operation::Jump(to) => smallvec![to],
            Operation::Branch { then, otherwise, .. } => smallvec![then, otherwise],
            Operation::Return(_) | Operation::Throw(_) => SmallVec::new(),
            _ => smallvec![pc.next()],
        }
    }

    /// Where control may go when the instruction throws, which leaves its target unset.
    pub fn landings(&self, pc: Pc) -> impl Iterator<Item = Pc> {
        let throws = self[pc].handler.is_some() && self.may_throw(pc);
        self.catches_at(pc).take_while(move |_| throws).map(|catch| catch.start)
    }

    pub fn may_throw(&self, pc: Pc) -> bool {
        match &self[pc].operation {
            Operation::Compute { target, computation } => match computation {
                Computation::Binary(BinaryOperator::Divide | BinaryOperator::Remainder, ..) => {
                    self[*target].java.primitive().is_some_and(Primitive::is_integral)
                }
                other => matches!(other, Computation::Unbox(_) | Computation::Length(_)),
            },
            Operation::ReadField { object, .. } | Operation::WriteField { object, .. } => !self.is_this(*object),
            Operation::ReadElement { .. }
            | Operation::WriteElement { .. }
            | Operation::New { .. }
            | Operation::NewArray { .. }
            | Operation::NewArrayLike { .. }
            | Operation::Call(_)
            | Operation::Cast { .. }
            | Operation::Initialise(_)
            | Operation::Opaque { .. }
            | Operation::Throw(_) => true,
            _ => false,
        }
    }

    /// What a frame that waits at `pc` is about to do: its next step, or the hidden branch that leads to it.
    pub fn next_action(&self, mut pc: Pc) -> Pc {
        // Every loop has a step or a branch in it, so this ends.
        while !self[pc].is_step
            && let [only] = self.successors(pc)[..]
        {
            pc = only;
        }
        pc
    }

    /// The span of the statement that an instruction belongs to.
    pub fn statement_span(&self, pc: Pc) -> Span {
        self.statements[self[pc].statement].span
    }
}

impl std::ops::Index<Pc> for Body {
    type Output = Instruction;

    #[inline]
    fn index(&self, pc: Pc) -> &Instruction {
        &self.instructions[pc]
    }
}

impl std::ops::Index<Local> for Body {
    type Output = LocalDeclaration;

    #[inline]
    fn index(&self, local: Local) -> &LocalDeclaration {
        &self.locals[local]
    }
}
