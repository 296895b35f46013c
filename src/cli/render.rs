//! A message with the lines of source that it speaks of. Errors and violations are all drawn here.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::syntax::{Diagnostic, Label, Severity, Sources, Span, printable};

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

/// Lines this close are quoted together, with those between them.
const NEAR_LINES: u32 = 3;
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
        let (position, file) = (sources.position(self.span), printable(&sources[self.span.file].name));
        let origin = Origin::path(file).line(position.line as usize).char_column(position.column as usize);
        let mut group = Group::with_title(level.primary_title(printable(self.message)).id(self.code)).element(origin);
        let mark = |span, kind, text| Mark { span, line: sources.line(span), kind, text };
        let related = self.related.iter().filter(|label| sources.is_user(label.span.file));
        let mut marks: Vec<_> =
            related.map(|label| mark(label.span, AnnotationKind::Context, Some(&*label.text))).collect();
        marks.push(mark(self.span, AnnotationKind::Primary, self.label));
        marks.sort_by_key(|mark| (mark.span.file != self.span.file, mark.span));
        for near in
            marks.chunk_by(|above, below| above.span.file == below.span.file && below.line - above.line <= NEAR_LINES)
        {
            let file = near[0].span.file;
            group = group
                .element(snippet(near, sources).path((file != self.span.file).then(|| printable(&sources[file].name))));
        }
        let notes = self.notes.iter().map(|(word, text)| Level::NOTE.with_name(*word).message(printable(text)));
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(4 * MARGIN).render(&[group.elements(notes)])
    }
}

/// A mark that goes on over several lines is drawn on its first.
fn snippet<'a>(marks: &[Mark<'a>], sources: &Sources) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let (file, first) = (&sources[marks[0].span.file], marks[0].line);
    let (mut quoted, mut annotations) = (String::new(), Vec::new());
    for number in first..=marks[marks.len() - 1].line {
        let line = file.line(number);
        let column = |offset: u32| offset.saturating_sub(file.line_start(number)) as usize;
        let on_line = || marks.iter().filter(|mark| mark.line == number);
        let focus = on_line().find(|mark| mark.kind == AnnotationKind::Primary).or(on_line().next());
        let shown = window(line, focus.map_or(0, |mark| column(mark.span.start)));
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
    Snippet::source(quoted).line_start(first as usize).fold(false).annotations(annotations)
}

fn window(line: &str, focus: usize) -> Range<usize> {
    let boundary = |from: usize| (from..line.len()).find(|&offset| line.is_char_boundary(offset)).unwrap_or(line.len());
    let start = if line.len() <= 2 * MARGIN { 0 } else { boundary(focus.saturating_sub(MARGIN)) };
    start..boundary(start + 2 * MARGIN)
}
