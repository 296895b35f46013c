//! Immutability parameters that may not stand for `ReadOnly`.
//!
//! Code that gives a `C<o,J>` something typed with its `I` takes `J` for what that object really is. That holds if `J`
//! is `Mutable` or `Immutable`, so it is asked of whoever supplies `J`, through any number of other parameters.

use rustc_hash::FxHashMap;

use super::INEXACT;
use super::assumptions::Assumptions;
use super::parameters::Sort;
use super::term::Term;
use crate::program::{ParameterId, Program};
use crate::syntax::{Diagnostic, Span};

#[derive(Default)]
pub struct Exactness {
    /// Each with the code that relies on it.
    needed: Vec<(ParameterId, Span)>,
    /// The parameters that are passed on for each one.
    sources: FxHashMap<ParameterId, Vec<ParameterId>>,
    given_read_only: Vec<(ParameterId, Span)>,
}

impl Exactness {
    pub fn rely_on(&mut self, assumptions: &Assumptions, immutability: &Term, span: Span) {
        self.needed.extend(assumptions.inexact_parameter(immutability).map(|parameter| (parameter, span)));
    }

    pub fn supply(&mut self, assumptions: &Assumptions, parameter: ParameterId, argument: &Term, span: Span) {
        if assumptions.declarations.parameters.sort(parameter) != Sort::Immutability {
            return;
        }
        if let Some(source) = assumptions.inexact_parameter(argument) {
            self.sources.entry(parameter).or_default().push(source);
        } else if matches!(argument, Term::ReadOnly | Term::Captured(_)) {
            self.given_read_only.push((parameter, span));
        }
    }

    /// T-Exact.
    pub fn errors(mut self, program: &Program) -> Vec<Diagnostic> {
        let mut reliance = FxHashMap::default();
        self.needed.reverse();
        while let Some((parameter, span)) = self.needed.pop() {
            reliance.entry(parameter).or_insert(span);
            self.needed.extend(self.sources.remove(&parameter).into_iter().flatten().map(|source| (source, span)));
        }
        let error = |(parameter, span): (ParameterId, Span)| {
            let (relying, name) = (*reliance.get(&parameter)?, &program[parameter].name);
            let error = Diagnostic::rejected(INEXACT, "T-Exact", span, format!("`{name}` can't be `ReadOnly` here"))
                .with_label("needs `Mutable` or `Immutable`, has `ReadOnly`")
                .with_related(relying, "this takes it for what an object really is")
                .with_hint("a `ReadOnly` argument would let a mutable and an immutable object be mixed up");
            Some(error)
        };
        self.given_read_only.into_iter().filter_map(error).collect()
    }
}
