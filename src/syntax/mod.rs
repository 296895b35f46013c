//! Text to tree. Knows how Java and the disciplines' annotations are spelt, and nothing of what names mean.

mod diagnostic;
mod parse;
mod source;
pub mod tree;

pub use diagnostic::{Diagnostic, Label, Severity, nearest};
pub use parse::{on_deep_stack, parse, parse_expression};
pub use source::{FileId, Position, SourceFile, Sources, Span, printable};
