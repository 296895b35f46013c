//! What building a program collects on the way: errors, and the edits that erase contexts.

use rustc_hash::FxHashSet;

use crate::syntax::tree::Erasure;
use crate::syntax::{Diagnostic, Span, TOO_LARGE};

pub const UNKNOWN_NAME: &str = "name.unknown";
pub const DUPLICATE_NAME: &str = "name.duplicate";
pub const OPAQUE_NAME: &str = "name.opaque";
pub const BAD_TYPE: &str = "java.type";
pub const BAD_DECLARATION: &str = "java.declaration";
pub const BAD_FLOW: &str = "java.flow";

#[derive(Debug, Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub erasures: Vec<Erasure>,
    /// In all the bodies lowered so far.
    pub instruction_count: usize,
    is_too_large: bool,
    opaque_names: FxHashSet<String>,
}

impl Findings {
    pub fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::invalid(code, span, message));
    }

    /// Looking for a near name costs as much as there are names, so a flood of errors goes without.
    pub fn unknown<'a>(&mut self, span: Span, message: String, name: &str, known: impl IntoIterator<Item = &'a str>) {
        const MOST_SUGGESTIONS: usize = 100;
        let error = Diagnostic::invalid(UNKNOWN_NAME, span, message);
        let suggests = self.diagnostics.len() < MOST_SUGGESTIONS;
        self.diagnostics.push(if suggests { error.with_nearest(name, known) } else { error });
    }

    pub fn duplicate(&mut self, what: &str, name: &str, span: Span, first: Span) {
        let error = Diagnostic::invalid(DUPLICATE_NAME, span, format!("the {what} `{name}` is declared twice"));
        self.diagnostics.push(error.with_related(first, "first declared here"));
    }

    /// Warns once for each class.
    pub fn opaque(&mut self, name: &str, span: Span) {
        if self.opaque_names.insert(name.to_owned()) {
            let message = format!("`{name}` is neither in the program nor in aliascope's library, so it is opaque");
            let hint = "what is passed to it counts as shared, and a run stops where it is used";
            self.diagnostics.push(Diagnostic::warning(OPAQUE_NAME, span, message).with_hint(hint));
        }
    }

    pub fn erase(&mut self, span: Span) {
        self.erasures.push(Erasure { span, replacement: String::new() });
    }

    /// Erases the contexts from a list in angle brackets, each with a comma, or else the whole list.
    pub fn erase_contexts(&mut self, list: Span, items: &[(Span, bool)]) {
        let Some(last_kept) = items.iter().rposition(|&(_, is_context)| !is_context) else { return self.erase(list) };
        for (index, &(span, _)) in items.iter().enumerate().filter(|(_, (_, is_context))| *is_context) {
            if index < last_kept {
                self.erase(Span { end: items[index + 1].0.start, ..span });
            } else {
                self.erase(Span { start: items[index - 1].0.end, ..span });
            }
        }
    }

    /// Whether a body of that many instructions may grow. Says so, once, where one first may not.
    pub fn has_room(&mut self, body_length: usize, span: Span) -> bool {
        const MOST_IN_A_BODY: usize = 500_000;
        const MOST_IN_A_PROGRAM: usize = 5_000_000;
        if !self.is_too_large && (body_length > MOST_IN_A_BODY || self.instruction_count > MOST_IN_A_PROGRAM) {
            self.is_too_large = true;
            let message = format!(
                "the code passes the limit of {MOST_IN_A_BODY} operations in a method, or {MOST_IN_A_PROGRAM} in all"
            );
            let hint = "a `finally` block counts once for each way out of its `try`";
            self.diagnostics.push(Diagnostic::invalid(TOO_LARGE, span, message).with_hint(hint));
        }
        !self.is_too_large
    }

    pub fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
