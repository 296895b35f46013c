//! The operations of the core form. Each names its operands and its result, as the papers' rules do.
//!
//! A variable is set only by `Assign`. Every other operation sets a temporary of its own. A temporary that several
//! paths set, such as the value of `a ? b : c`, is set by an `Assign` on each.

use smallvec::{SmallVec, smallvec};

use super::{
    Argument, BinaryOperator, ClassId, Constant, FieldId, Local, MethodId, Pc, StatementId, Type, UnaryOperator,
    Written,
};

#[derive(Clone, Debug)]
pub enum Operation {
    Null {
        target: Local,
    },
    /// Makes a primitive, a string or a box, and only looks at its operands.
    Compute {
        target: Local,
        computation: Computation,
    },
    /// Never converts: the source's Java type is the target's, or a subtype.
    Assign {
        target: Local,
        source: Local,
    },
    ReadField {
        target: Local,
        object: Local,
        field: FieldId,
    },
    WriteField {
        object: Local,
        field: FieldId,
        value: Local,
    },
    ReadStatic {
        target: Local,
        field: FieldId,
    },
    WriteStatic {
        field: FieldId,
        value: Local,
    },
    ReadElement {
        target: Local,
        array: Local,
        index: Local,
    },
    /// `initialising` is true for the writes that fill a new array: an initialiser's, and `clone()`'s.
    WriteElement {
        array: Local,
        index: Local,
        value: Local,
        initialising: bool,
    },
    /// Allocates, then calls the constructor with the new object before `arguments`.
    New {
        target: Local,
        constructor: MethodId,
        arguments: Vec<Local>,
        written: Box<Written>,
    },
    /// `written` is the whole array type; for a bare `{…}` it is that of the variable or the enclosing array.
    NewArray {
        target: Local,
        lengths: Vec<Local>,
        written: Box<Written>,
    },
    /// An empty array with the length, the run-time type and the owner of `model`. Element copies follow.
    /// In a generated `clone()`, an object that also has the primitive fields of `model`. No constructor runs.
    NewArrayLike {
        target: Local,
        model: Local,
    },
    Call(Box<Call>),
    /// To the Java type of `target`. With nothing written, it is the check that erasure of generics needs.
    Cast {
        target: Local,
        source: Local,
        written: Option<Box<Written>>,
    },
    InstanceOf {
        target: Local,
        source: Local,
        java: Type,
        written: Box<Written>,
    },
    /// Calls the class's initialiser unless that has begun. Left out where it surely has.
    Initialise(ClassId),
    /// Any use of an opaque class, which stops a run.
    Opaque {
        target: Local,
        arguments: Vec<Local>,
        what: String,
    },
    Jump(Pc),
    Branch {
        condition: Local,
        then: Pc,
        otherwise: Pc,
    },
    Return(Option<Local>),
    Throw(Local),
    /// Begins a handler, and takes the exception.
    Caught {
        target: Local,
    },
    /// Does nothing: a statement has completed normally here.
    End(StatementId),
    /// Does nothing: see [`Probe`](super::Probe).
    Probe {
        left: Local,
        right: Local,
    },
}

/// The operands' and the target's Java types say which kind of value is meant.
#[derive(Clone, Debug)]
pub enum Computation {
    /// Equal string constants are one object.
    Constant(Constant),
    Unary(UnaryOperator, Local),
    /// On operands of one promoted type, except that a shift's distance is an `int`.
    /// `Equal` and `NotEqual` also compare references.
    Binary(BinaryOperator, Local, Local),
    /// From one primitive type to another.
    Convert(Local),
    Box(Local),
    Unbox(Local),
    /// A new string, of primitives, strings, boxes and nulls. Any `toString()` has been called already.
    Concatenate(Vec<Local>),
    Length(Local),
}

#[derive(Clone, Debug)]
pub struct Call {
    /// `None` for `void`, and for a library method that returns its receiver: later code uses the receiver itself.
    pub target: Option<Local>,
    /// The declaration that the receiver's static type selects.
    pub method: MethodId,
    pub dispatch: Dispatch,
    /// The receiver first, if there is one. A library method that prints an object is given its text instead,
    /// and `printf` and `format` take any number of strings and boxes.
    pub arguments: Vec<Local>,
    /// Only if they are written out.
    pub type_arguments: Vec<Argument>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    Static,
    Virtual,
    /// That very method: a private one, `super.m()`, `this(…)` or `super(…)`.
    Exact,
}

impl Operation {
    /// The local that this sets.
    pub fn target(&self) -> Option<Local> {
        match self {
            Self::Null { target }
            | Self::Compute { target, .. }
            | Self::Assign { target, .. }
            | Self::ReadField { target, .. }
            | Self::ReadStatic { target, .. }
            | Self::ReadElement { target, .. }
            | Self::New { target, .. }
            | Self::NewArray { target, .. }
            | Self::NewArrayLike { target, .. }
            | Self::Cast { target, .. }
            | Self::InstanceOf { target, .. }
            | Self::Opaque { target, .. }
            | Self::Caught { target } => Some(*target),
            Self::Call(call) => call.target,
            _ => None,
        }
    }

    /// The locals that this reads, in order.
    pub fn operands(&self) -> SmallVec<[Local; 4]> {
        match self {
            Self::Compute { computation, .. } => computation.operands(),
            Self::Assign { source: only, .. }
            | Self::ReadField { object: only, .. }
            | Self::WriteStatic { value: only, .. }
            | Self::NewArrayLike { model: only, .. }
            | Self::Cast { source: only, .. }
            | Self::InstanceOf { source: only, .. }
            | Self::Branch { condition: only, .. }
            | Self::Return(Some(only))
            | Self::Throw(only) => smallvec![*only],
            Self::WriteField { object: first, value: second, .. }
            | Self::ReadElement { array: first, index: second, .. }
            | Self::Probe { left: first, right: second } => smallvec![*first, *second],
            Self::WriteElement { array, index, value, .. } => smallvec![*array, *index, *value],
            Self::New { arguments: all, .. }
            | Self::NewArray { lengths: all, .. }
            | Self::Opaque { arguments: all, .. } => SmallVec::from_slice(all),
            Self::Call(call) => SmallVec::from_slice(&call.arguments),
            Self::Null { .. }
            | Self::ReadStatic { .. }
            | Self::Initialise(_)
            | Self::Jump(_)
            | Self::Return(None)
            | Self::Caught { .. }
            | Self::End(_) => SmallVec::new(),
        }
    }

    /// The annotated type that this names, if any.
    pub fn written(&self) -> Option<&Written> {
        match self {
            Self::New { written, .. } | Self::NewArray { written, .. } | Self::InstanceOf { written, .. } => {
                Some(written)
            }
            Self::Cast { written, .. } => written.as_deref(),
            _ => None,
        }
    }
}

impl Computation {
    pub fn operands(&self) -> SmallVec<[Local; 4]> {
        match self {
            Self::Constant(_) => SmallVec::new(),
            Self::Unary(_, only) | Self::Convert(only) | Self::Box(only) | Self::Unbox(only) | Self::Length(only) => {
                smallvec![*only]
            }
            Self::Binary(_, left, right) => smallvec![*left, *right],
            Self::Concatenate(parts) => SmallVec::from_slice(parts),
        }
    }
}
