//! What checking and running found, as plain data: the answer to an embedder, and the body of `--format json`.

use serde::Serialize;

use crate::discipline::{self, Checked, Failure, Request};
use crate::machine;
use crate::syntax::{self, SourceFile, Sources, Span};
use crate::timeline::{Run, Trap, unhurried};

/// What a program's disciplines say of it and, if it was run, what it did. Lines and columns count from 1.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Empty for plain Java.
    pub disciplines: Vec<&'static str>,
    pub diagnostics: Vec<Diagnostic>,
    /// `None`, as are the fields after it, if the program wasn't run or couldn't be loaded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// All that the first bad step broke.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violations: Option<Vec<Violation>>,
    /// Only if one was uncaught.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exception: Option<Exception>,
    /// What the program printed to `System.out`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
}

/// An error or a warning about the text.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    /// What `aliascope explain` takes.
    pub code: &'static str,
    /// The paper's name for the rule that fails.
    pub rule: Option<&'static str>,
    /// `None`, as are the line and the column, for a fault that has no place in the text.
    pub file: Option<String>,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub message: String,
    /// What was needed and what was there, the other places involved, and hints.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    Error,
    Warning,
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    Finished,
    Violation,
    Exception,
    /// On steps, heap or output; or it was interrupted.
    Limit,
    /// It reached a class that is neither in the program nor in the library.
    Opaque,
}

/// A broken invariant.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Violation {
    pub invariant: &'static str,
    pub file: String,
    pub line: u32,
    pub step: u64,
    pub message: String,
}

/// An uncaught exception, and the place at the top of its stack trace.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exception {
    pub class: String,
    pub file: String,
    pub line: u32,
    pub message: Option<String>,
}

/// Checks a program, given as each file's name and text, under the disciplines that its comment or its marks choose.
pub fn check(files: &[(&str, &str)]) -> Report {
    load(files).map_or_else(|failure| Report::of_failure(&failure), |checked| Report::of_check(&checked))
}

/// Checks a program, then runs it even if it is rejected, to its end, its first violation or `max_steps`.
pub fn run(files: &[(&str, &str)], max_steps: u64) -> Report {
    let ran = load(files).and_then(|checked| {
        let mut run = Run::start(&checked, checked.entry(None)?, &[], Some(max_steps));
        run.survey(0, max_steps, Trap::default(), &mut |run| run.violations().first().map(drop), &mut unhurried);
        Ok(Report::of_run(&checked, &run))
    });
    ran.unwrap_or_else(|failure| Report::of_failure(&failure))
}

fn load(files: &[(&str, &str)]) -> Result<Checked, Failure> {
    discipline::load(files.iter().map(|&(name, text)| SourceFile::new(name, text)).collect(), &Request::default())
}

impl Report {
    pub(crate) fn of_failure(failure: &Failure) -> Self {
        let diagnostics = match failure {
            Failure::Invalid { sources, diagnostics } => Diagnostic::all(diagnostics, sources),
            Failure::Message(message) => vec![Diagnostic::placeless(message.clone())],
        };
        Self { diagnostics, ..Self::default() }
    }

    pub(crate) fn of_check(checked: &Checked) -> Self {
        let diagnostics = Diagnostic::all(&checked.diagnostics, &checked.program.sources);
        Self { disciplines: checked.names(), diagnostics, ..Self::default() }
    }

    pub(crate) fn of_run(checked: &Checked, run: &Run) -> Self {
        let (state, program) = (run.state(), &*checked.program);
        let place = |span: Span| (program.sources[span.file].name.clone(), program.sources.line(span));
        let violations = run.violations().iter().map(|broken| {
            let (file, line) = place(broken.span);
            Violation { invariant: broken.invariant, file, line, step: broken.step, message: broken.message.clone() }
        });
        let mut report = Self::of_check(checked);
        let here = state.last_site().map(|site| site.statement_span(program)).unwrap_or_default();
        match state.outcome() {
            Some(&machine::Outcome::Exception { object, ref trace }) => {
                let origin = trace.first().map_or(here, |site| site.span(program));
                let (class, (file, line)) = (program.type_name(&state.type_of(object)), place(origin));
                report.exception = Some(Exception { class, file, line, message: state.exception_message(object) });
            }
            Some(machine::Outcome::Opaque(reason)) => {
                let error = syntax::Diagnostic::invalid(crate::program::OPAQUE_NAME, here, reason);
                report.diagnostics.push(Diagnostic::new(&error, &program.sources));
            }
            _ => {}
        }
        let (output, steps) = (Some(run.standard_output()), Some(run.step()));
        Self { outcome: Some(Outcome::of(run)), violations: Some(violations.collect()), output, steps, ..report }
    }
}

impl Outcome {
    pub(crate) fn of(run: &Run) -> Self {
        match run.state().outcome() {
            _ if !run.violations().is_empty() => Self::Violation,
            Some(machine::Outcome::Finished) => Self::Finished,
            Some(machine::Outcome::Exception { .. }) => Self::Exception,
            Some(machine::Outcome::Opaque(_)) => Self::Opaque,
            Some(machine::Outcome::Limit(_)) | None => Self::Limit,
        }
    }
}

impl Diagnostic {
    pub(crate) fn placeless(message: String) -> Self {
        let (rule, file, line, column, notes) = Default::default();
        Self { severity: Severity::Error, code: discipline::NOT_LOADED, rule, file, line, column, message, notes }
    }

    fn all(diagnostics: &[syntax::Diagnostic], sources: &Sources) -> Vec<Self> {
        diagnostics.iter().map(|diagnostic| Self::new(diagnostic, sources)).collect()
    }

    fn new(found: &syntax::Diagnostic, sources: &Sources) -> Self {
        let position = sources.position(found.span);
        let related = found.related.iter().map(|label| format!("{}: {}", sources.place(label.span), label.text));
        Self {
            severity: if found.is_error() { Severity::Error } else { Severity::Warning },
            code: found.code,
            rule: found.rule,
            file: Some(sources[found.span.file].name.clone()),
            line: Some(position.line),
            column: Some(position.column),
            message: found.message.clone(),
            notes: found.label.iter().cloned().chain(related).chain(found.hints.iter().cloned()).collect(),
        }
    }
}
