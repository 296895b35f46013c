//! Tree to core form: names, classes and Java's types, and each body as three-address operations.
//! It keeps the disciplines' annotations, with their names resolved, and gives them no meaning.

mod arithmetic;
mod assigned;
mod body;
mod build;
mod declare;
mod findings;
pub mod flow;
mod hierarchy;
mod ids;
mod inference;
mod lower;
mod model;
mod operation;
mod resolve;
mod subtyping;
mod types;
mod written;

pub use crate::syntax::tree::{BinaryOperator, Mark, MarkWord, Primitive, UnaryOperator, Variance};
pub use arithmetic::{Constant, Value};
pub use assigned::Assigned;
pub use body::{Body, Catch, Handler, Instruction, LocalDeclaration, Statement, Variable};
#[cfg(test)]
pub use build::library;
pub use build::{Options, ProbeRequest, build};
pub use findings::{OPAQUE_NAME, UNKNOWN_NAME};
pub use ids::{ClassId, FieldId, HandlerId, Local, MethodId, ParameterId, Pc, StatementId, Table};
pub use model::{
    Access, CONSTRUCT_FROM, Class, Dialect, Field, Known, LibraryEffect, Method, MethodKind, Origin, Override, Probe,
    Program, Region, TypeParameter,
};
pub use operation::{Call, Computation, Dispatch, Operation};
pub use types::Type;
pub use written::{Argument, Context, Meaning, Shape, Written};
