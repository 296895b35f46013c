//! From the grammar's pairs to the tree, with the checks that need no names resolved.

mod annotations;
mod declarations;
mod effects;
mod expressions;
mod literals;
mod statements;
mod types;

use std::cell::{Cell, RefCell};
use std::iter::Peekable;

use pest::iterators::Pairs;
use rustc_hash::FxHashSet;

pub(super) use self::annotations::ANNOTATED_MARKS;
use super::limits::{self, MOST_TREE_DEPTH};
use super::parse::Rule;
use super::prepared::Prepared;
use super::tree::{Erasure, Expression, Name, Sign, Unit};
use super::{BAD_SYNTAX, Diagnostic, Span, UNSUPPORTED};

type Pair<'text> = pest::iterators::Pair<'text, Rule>;

/// A method that gives `None` has reported why.
pub(super) struct Builder<'text> {
    prepared: &'text Prepared,
    /// Whether `#7` may name an object.
    is_command: bool,
    depth: Cell<usize>,
    notes: RefCell<Notes>,
}

/// What building finds beside the tree.
#[derive(Default)]
struct Notes {
    diagnostics: Vec<Diagnostic>,
    signs: Vec<(Sign, Span)>,
    erasures: Vec<Erasure>,
    /// The simple names of the annotations that are erased.
    erased_annotations: FxHashSet<String>,
}

/// The children of a pair, to be taken in order.
struct Parts<'text>(Peekable<Pairs<'text, Rule>>);

impl<'text> Parts<'text> {
    fn of(pair: Pair<'text>) -> Self {
        Self(pair.into_inner().peekable())
    }

    fn any(&mut self) -> Option<Pair<'text>> {
        self.0.next()
    }

    /// The next one, if it is of this rule.
    fn take(&mut self, rule: Rule) -> Option<Pair<'text>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    fn each(&mut self, rule: Rule) -> impl Iterator<Item = Pair<'text>> {
        std::iter::from_fn(move || self.take(rule))
    }

    fn rest(self) -> impl Iterator<Item = Pair<'text>> {
        self.0
    }
}

/// Without the space that the grammar's tokens take after them.
fn text<'text>(pair: &Pair<'text>) -> &'text str {
    pair.as_str().trim_ascii_end()
}

/// Builds what is optional: `None` only if it is there and faulty.
fn optional<'text, T>(pair: Option<Pair<'text>>, build: impl FnOnce(Pair<'text>) -> Option<T>) -> Option<Option<T>> {
    pair.map_or(Some(None), |pair| build(pair).map(Some))
}

impl<'text> Builder<'text> {
    pub fn new(prepared: &'text Prepared) -> Self {
        Self { prepared, is_command: false, depth: Cell::new(0), notes: RefCell::default() }
    }

    pub fn finish_unit(self, pairs: Pairs<'text, Rule>) -> Result<Unit, Vec<Diagnostic>> {
        let (package, imports, classes) = self.unit(Parts(pairs.peekable()));
        let Notes { diagnostics, signs, mut erasures, .. } = self.notes.take();
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(diagnostics);
        }
        erasures.extend(self.prepared.erasures.iter().cloned());
        let (file, pragma) = (self.prepared.file, self.prepared.pragma.clone());
        Ok(Unit { file, package, imports, classes, pragma, signs, erasures, warnings: diagnostics })
    }

    pub fn finish_expression(mut self, mut pairs: Pairs<'text, Rule>) -> Result<Expression, Vec<Diagnostic>> {
        self.is_command = true;
        let expression = pairs.next().and_then(|pair| self.expression(pair));
        let diagnostics = self.notes.take().diagnostics;
        expression.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)).ok_or(diagnostics)
    }

    fn span(&self, pair: &Pair) -> Span {
        let start = pair.as_span().start();
        self.prepared.span(start..start + text(pair).len())
    }

    fn name(&self, pair: Pair) -> Name {
        let text = if pair.as_rule() == Rule::elements { "[]" } else { text(&pair) };
        Name { text: text.to_owned(), span: self.span(&pair) }
    }

    fn path(&self, pair: Pair) -> Vec<Name> {
        pair.into_inner().map(|name| self.name(name)).collect()
    }

    /// Builds what lies `levels` deeper in the tree, unless that is too deep.
    fn nested<T>(&self, levels: usize, span: Span, build: impl FnOnce() -> Option<T>) -> Option<T> {
        let outer = self.depth.get();
        if outer + levels > MOST_TREE_DEPTH {
            self.report(limits::too_deep(Span { end: span.start, ..span }));
            return None;
        }
        self.depth.set(outer + levels);
        let built = build();
        self.depth.set(outer);
        built
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.notes.borrow_mut().diagnostics.push(diagnostic);
    }

    fn refuse<T>(&self, span: Span, message: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::invalid(BAD_SYNTAX, span, message));
        None
    }

    fn too_large<T>(&self, span: Span, message: String) -> Option<T> {
        self.report(Diagnostic::invalid(limits::TOO_LARGE, span, message));
        None
    }

    fn unsupported<T>(&self, span: Span, message: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::invalid(UNSUPPORTED, span, message));
        None
    }

    fn sign(&self, sign: Sign, span: Span) {
        let signs = &mut self.notes.borrow_mut().signs;
        if signs.iter().all(|&(seen, _)| seen != sign) {
            signs.push((sign, span));
        }
    }

    fn erase(&self, span: Span) {
        self.replace(span, "");
    }

    fn replace(&self, span: Span, replacement: &str) {
        self.notes.borrow_mut().erasures.push(Erasure { span, replacement: replacement.into() });
    }
}
