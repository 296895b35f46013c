//! A message with the lines of source that it speaks of. Errors and violations are all drawn here.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use crate::syntax::{Diagnostic, Label, Position, Severity, SourceFile, Sources, Span, printable};

pub struct Excerpt<'a> {
    /// `error`, `warning` or `violation`.
    pub kind: &'static str,
    pub code: &'static str,
    pub message: &'a str,
    pub span: Span,
    pub label: Option<&'a str>,
    pub related: &'a [Label],
    /// Each with the word that it starts with.
    pub notes: Vec<(&'static str, String)>,
}

/// A related place that is further off, or in another file, is named and not quoted.
const FURTHEST_LINES: u32 = 2_000;
/// Of a longer line, only this many bytes on each side of the mark are quoted.
const MARGIN: usize = 120;

struct Mark<'a> {
    span: Span,
    line: u32,
    kind: AnnotationKind,
    text: Option<&'a str>,
}

impl<'a> Excerpt<'a> {
    pub fn of(diagnostic: &'a Diagnostic) -> Self {
        let Diagnostic { code, rule, span, message, label, related, hints, severity } = diagnostic;
        let mut notes: Vec<_> = hints.iter().map(|hint| ("help", hint.clone())).collect();
        notes.extend(rule.map(|rule| ("rule", format!("{rule}; see `aliascope explain {code}`"))));
        let kind = if *severity == Severity::Warning { "warning" } else { "error" };
        Self { kind, code, message, span: *span, label: label.as_deref(), related, notes }
    }

    pub fn render(&self, sources: &Sources, has_colour: bool) -> String {
        let level = if self.kind == "warning" { Level::WARNING } else { Level::ERROR.with_name(self.kind) };
        let (file, Position { line, column }) = (&sources[self.span.file], sources.position(self.span));
        let is_near = |label: &&Label| {
            label.span.file == self.span.file && sources.line(label.span).abs_diff(line) <= FURTHEST_LINES
        };
        let (near, far): (Vec<_>, Vec<_>) =
            self.related.iter().filter(|label| sources.is_user(label.span.file)).partition(is_near);
        let mark = |span, kind, text| Mark { span, line: sources.line(span), kind, text };
        let mut marks = vec![mark(self.span, AnnotationKind::Primary, self.label)];
        marks.extend(near.iter().map(|label| mark(label.span, AnnotationKind::Context, Some(&*label.text))));
        let far = far.iter().map(|label| ("note", format!("{}: {}", sources.place(label.span), label.text)));
        let notes = far.chain(self.notes.iter().cloned());
        let group = Group::with_title(level.primary_title(printable(self.message)).id(self.code))
            .element(snippet(&marks, file))
            .elements(notes.map(|(word, text)| Level::NOTE.with_name(word).message(printable(&text).into_owned())));
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        let mut rendered = renderer.term_width(4 * MARGIN).render(&[group]);
        // The renderer's column is that of the quote, which may be clipped.
        if let Some(start) = rendered.find(PATH_PLACEHOLDER) {
            let end = rendered[start..].find('\n').map_or(rendered.len(), |length| start + length);
            rendered.replace_range(start..end, &format!("{}:{line}:{column}", printable(&file.name)));
        }
        rendered
    }
}

/// No printable text has it.
const PATH_PLACEHOLDER: &str = "\u{80}";

/// A mark that goes on over several lines is drawn on its first. The primary mark comes first.
fn snippet<'a>(marks: &[Mark<'a>], file: &SourceFile) -> Snippet<'a, Annotation<'a>> {
    let lines = marks.iter().map(|mark| mark.line);
    let (first, last) = (lines.clone().min().unwrap_or(1), lines.max().unwrap_or(1));
    let (mut quoted, mut annotations) = (String::new(), Vec::new());
    for number in first..=last {
        // The renderer folds the others away.
        let is_shown = marks.iter().any(|mark| mark.line.abs_diff(number) <= 1);
        let line = if is_shown { file.line(number) } else { "" };
        let column = |offset: u32| offset.saturating_sub(file.line_start(number)) as usize;
        let on_line = || marks.iter().filter(|mark| mark.line == number);
        let shown = window(line, on_line().next().map_or(0, |mark| column(mark.span.start)));
        quoted += if shown.start > 0 { "…" } else { "" };
        let start = quoted.len();
        let in_quote = |offset| {
            let before = line.get(shown.start..column(offset).clamp(shown.start, shown.end)).unwrap_or_default();
            start + printable(before).len()
        };
        annotations.extend(on_line().map(|mark| {
            mark.kind.span(in_quote(mark.span.start)..in_quote(mark.span.end)).label(mark.text.map(printable))
        }));
        quoted += &printable(&line[shown.clone()]);
        quoted += if shown.end < line.len() { "…\n" } else { "\n" };
    }
    Snippet::source(quoted).path(PATH_PLACEHOLDER).line_start(first as usize).annotations(annotations)
}

fn window(line: &str, focus: usize) -> Range<usize> {
    let boundary = |from: usize| (from..line.len()).find(|&offset| line.is_char_boundary(offset)).unwrap_or(line.len());
    let start = if line.len() <= 2 * MARGIN { 0 } else { boundary(focus.saturating_sub(MARGIN)) };
    start..boundary(start + 2 * MARGIN)
}
