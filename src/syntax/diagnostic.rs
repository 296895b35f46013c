//! Errors and warnings as data. They are rendered in one place, by the command line.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Warning,
    /// A discipline rejects the program, which still runs.
    Rejected,
    /// The program can't be loaded.
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// What `aliascope explain` takes, such as `latte.consumed`.
    pub code: &'static str,
    /// The paper's name for the rule that fails.
    pub rule: Option<&'static str>,
    pub span: Span,
    pub message: String,
    /// Shown under `span`: what was needed, and what was there.
    pub label: Option<String>,
    /// Other places that explain this one.
    pub related: Vec<Label>,
    pub hints: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn invalid(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Invalid, message.into());
        Self { severity, code, rule: None, span, message, label: None, related: Vec::new(), hints: Vec::new() }
    }

    pub fn rejected(code: &'static str, rule: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Rejected, rule: Some(rule), ..Self::invalid(code, span, message) }
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::invalid(code, span, message) }
    }

    pub fn with_label(mut self, text: impl Into<String>) -> Self {
        self.label = Some(text.into());
        self
    }

    pub fn with_related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push(Label { span, text: text.into() });
        self
    }

    pub fn with_hint(mut self, text: impl Into<String>) -> Self {
        self.hints.push(text.into());
        self
    }

    /// Suggests the candidate that `misspelt` was probably meant to be, if there is one.
    pub fn with_nearest<'a>(self, misspelt: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(misspelt, candidates) {
            Some(near) => self.with_hint(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity != Severity::Warning
    }

    /// Sorts by place and drops repeats: `finally` blocks and field initialisers are checked once for each copy.
    pub fn tidy(diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        diagnostics.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    }
}

/// The candidate that differs from `misspelt` by no more than a slip of the fingers.
pub fn nearest<'a>(misspelt: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    let most_edits = (misspelt.chars().count() / 3).min(3);
    let wanted = misspelt.to_lowercase();
    candidates
        .into_iter()
        .filter(|&name| name != misspelt && name.len() <= LONGEST_NAME && name.len().abs_diff(wanted.len()) <= 3)
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .filter(|&(edits, _)| edits <= most_edits)
        .min()
        .map(|(_, name)| name)
}
