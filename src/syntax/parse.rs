//! Text to tree.

use super::tree::{Expression, Unit};
use super::{Diagnostic, FileId, SourceFile, Span};

pub fn parse(file: FileId, _source: &SourceFile) -> Result<Unit, Vec<Diagnostic>> {
    Err(no_grammar(file))
}

pub fn parse_expression(file: FileId, _source: &SourceFile) -> Result<Expression, Vec<Diagnostic>> {
    Err(no_grammar(file))
}

pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    work()
}

fn no_grammar(file: FileId) -> Vec<Diagnostic> {
    vec![Diagnostic::invalid("syntax", Span { file, start: 0, end: 0 }, "there is no grammar yet")]
}
