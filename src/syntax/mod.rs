//! Text to tree. Knows how Java and the disciplines' annotations are spelt, and nothing of what names mean.

mod build;
mod decode;
mod diagnostic;
mod erase;
mod highlight;
mod lexemes;
mod limits;
mod parse;
mod prepared;
mod screening;
mod slips;
mod source;
#[cfg(test)]
mod tests;
pub mod tree;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Label, Severity, nearest};
pub use erase::erase;
pub use highlight::{Token, highlight};
pub use limits::{MOST_FILE_BYTES, TOO_LARGE, on_deep_stack};
pub use parse::{parse, parse_expression};
pub use source::{FileId, Position, SourceFile, Sources, Span, printable};

const BAD_SYNTAX: &str = "syntax";
const UNSUPPORTED: &str = "unsupported";
const UNKNOWN_ANNOTATION: &str = "name.annotation";
