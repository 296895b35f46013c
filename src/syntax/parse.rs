//! The stages from text to tree. They recurse, so they belong inside [`super::on_deep_stack`].

use pest::Parser;
use pest::iterators::Pairs;

use super::build::Builder;
use super::prepared::Prepared;
use super::tree::{Expression, Unit};
use super::{Diagnostic, FileId, SourceFile, screening, slips};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/java.pest"]
pub(super) struct Grammar;

pub fn parse(file: FileId, source: &SourceFile) -> Result<Unit, Vec<Diagnostic>> {
    let prepared = Prepared::new(file, &source.text);
    let pairs = pairs(&prepared, Rule::unit)?;
    Builder::new(&prepared).finish_unit(pairs)
}

/// As a debugger's command has it, where `#7` names an object.
pub fn parse_expression(file: FileId, source: &SourceFile) -> Result<Expression, Vec<Diagnostic>> {
    let prepared = Prepared::new(file, &source.text);
    let pairs = pairs(&prepared, Rule::lone_expression)?;
    Builder::new(&prepared).finish_expression(pairs)
}

fn pairs(prepared: &Prepared, rule: Rule) -> Result<Pairs<'_, Rule>, Vec<Diagnostic>> {
    let refused = screening::screen(prepared);
    if !refused.is_empty() {
        return Err(refused);
    }
    Grammar::parse(rule, &prepared.text).map_err(|error| slips::explain(prepared, rule, &error))
}
