//! The compact form of a program, which the fast loop runs.
//!
//! Each instruction of the core form has one op, in the same order. An op may also do the work of the next instruction,
//! and leads straight past those that do nothing, but it never ends more than one step: so a run can stop after any.

use std::sync::Arc;

use super::Site;
use super::natives::Native;
use crate::program::{BinaryOperator, ClassId, Local, MethodId, Pc, Primitive, Program, Table, UnaryOperator, Value};

/// So many locals are set up by one copy of a fixed size.
pub(super) const HEAD: usize = 16;

#[derive(Debug)]
pub(super) struct Code {
    pub program: Arc<Program>,
    pub ops: Vec<Op>,
    /// The method that each op is in.
    pub methods: Vec<MethodId>,
    pub routines: Table<MethodId, Routine>,
    /// The arguments of every call, end to end.
    pub arguments: Vec<Local>,
    /// The fields that may hold references.
    pub reference_slots: Table<ClassId, Box<[u32]>>,
}

/// An index among the ops.
pub(super) type Address = u32;

#[derive(Debug)]
pub(super) struct Routine {
    /// The op of its first instruction.
    pub start: Address,
    /// The first op that does something.
    pub entry: Address,
    pub input_count: u32,
    /// How many locals it has.
    pub size: u32,
    /// A new frame's first locals. Temporaries that hold a constant have it from the start.
    pub head: [Value; HEAD],
    pub tail: Box<[Value]>,
    /// The locals of reference type.
    pub references: Box<[Local]>,
    pub is_user: bool,
    /// It is neither abstract nor native.
    pub has_code: bool,
    /// It overrides a method whose parameters erase to other types, so a virtual call must check its arguments.
    pub is_bridged: bool,
    pub native: Option<Native>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub action: Action,
    /// For a branch, where it goes if the condition holds.
    pub next: Address,
    pub pc: Pc,
    /// Whether it also does the work of the next instruction.
    pub is_fused: bool,
    pub ends_step: bool,
}

/// Those that touch the heap or the stack appear only in the user's code.
#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Left to the interpreter.
    Interpret,
    Nothing,
    Move {
        targets: Targets,
        source: Local,
    },
    /// A move into a variable of reference type, which observers hear of.
    Assign {
        target: Local,
        source: Local,
    },
    AddInts(Operands),
    SubtractInts(Operands),
    MultiplyInts(Operands),
    RemainderOfInts(Operands),
    AddLongs(Operands),
    Binary(BinaryOperator, Primitive, Operands),
    Unary {
        operator: UnaryOperator,
        kind: Primitive,
        targets: Targets,
        source: Local,
    },
    Convert {
        from: Primitive,
        to: Primitive,
        targets: Targets,
        source: Local,
    },
    Length {
        targets: Targets,
        array: Local,
    },
    Branch {
        condition: Local,
        otherwise: Address,
    },
    IfLess(Comparison),
    IfAtMost(Comparison),
    IfEqual(Comparison),
    IfUnequal(Comparison),
    ReadField {
        target: Local,
        object: Local,
        slot: u32,
    },
    WriteField {
        object: Local,
        slot: u32,
        value: Local,
    },
    ReadStatic {
        target: Local,
        slot: u32,
    },
    WriteStatic {
        slot: u32,
        value: Local,
    },
    ReadElement {
        target: Local,
        array: Local,
        index: Local,
    },
    WritePrimitiveElement {
        array: Local,
        index: Local,
        value: Local,
    },
    WriteReferenceElement {
        array: Local,
        index: Local,
        value: Local,
    },
    Cast {
        target: Local,
        source: Local,
        class: ClassId,
        is_written: bool,
    },
    Initialise(ClassId),
    New(Invocation),
    CallStatic(Invocation),
    /// Of an instance method that nothing can replace.
    CallExact(Invocation),
    CallVirtual(Invocation),
    Return(Local),
    ReturnNothing,
}

/// An instruction's own temporary, and the local that the next instruction copies it to, or else the same again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Targets(pub Local, pub Local);

#[derive(Clone, Copy, Debug)]
pub(super) struct Operands {
    pub targets: Targets,
    pub left: Local,
    pub right: Local,
}

/// Of integral values or references, together with the branch on its result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    pub condition: Local,
    pub left: Local,
    pub right: Local,
    pub otherwise: Address,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Invocation {
    pub method: MethodId,
    /// An index into [`Code::arguments`].
    pub first_argument: u32,
    pub target: Local,
    /// How many locals the caller has.
    pub caller_size: u32,
}

impl Routine {
    /// Prepares the locals of a new frame, which begin `slots`.
    #[inline(always)]
    pub fn set_up(&self, slots: &mut [Value]) {
        slots[..HEAD].copy_from_slice(&self.head);
        if !self.tail.is_empty() {
            slots[HEAD..][..self.tail.len()].copy_from_slice(&self.tail);
        }
    }
}

impl Code {
    #[inline]
    pub fn address(&self, site: Site) -> Address {
        self.routines[site.method].start + site.pc.0
    }

    /// The last instruction whose work an op does.
    #[inline]
    pub fn last_site(&self, address: Address) -> Site {
        let op = &self.ops[address as usize];
        Site { method: self.methods[address as usize], pc: Pc(op.pc.0 + u32::from(op.is_fused)) }
    }

    /// The first op, from this one on, that does something.
    pub fn landing(&self, address: Address) -> Address {
        match self.ops[address as usize] {
            Op { action: Action::Nothing, ends_step: false, next, .. } => next,
            _ => address,
        }
    }
}
