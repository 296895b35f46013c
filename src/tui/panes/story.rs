//! What there is to tell at this step: a note, a violation with its history, how the run failed, the checker's errors.

use ratatui::style::Style;

use crate::debugger::{Debugger, HistoryEntry, HistoryKind};
use crate::machine::Outcome;
use crate::syntax::{Diagnostic, Sources};
use crate::tui::list::{Row, Target};
use crate::tui::text::{self, grouped, padded, span};
use crate::tui::theme::Theme;

/// With its title. `history` stays open while the user goes from entry to entry.
pub fn rows(
    debugger: &Debugger,
    history: &[HistoryEntry],
    errors: &[&Diagnostic],
    theme: &Theme,
) -> (&'static str, Vec<Row>) {
    let sources = &debugger.program().sources;
    let note = debugger.note().into_iter().flat_map(str::lines);
    let sections = [
        ("Note", note.map(|line| Row::new([span("¶ ", theme.note), line.to_owned().into()])).collect()),
        ("Violation", violation(debugger, history, theme)),
        ("The run failed", failure(debugger, theme)),
        ("Checker", errors.iter().flat_map(|error| diagnostic(error, sources, theme)).collect()),
    ];
    let title = [1, 2, 0, 3].into_iter().find(|&index| !sections[index].1.is_empty()).unwrap_or(3);
    (sections[title].0, sections.into_iter().flat_map(|(_, rows)| rows).collect())
}

fn violation(debugger: &Debugger, history: &[HistoryEntry], theme: &Theme) -> Vec<Row> {
    let broke = history.iter().find(|entry| entry.kind == HistoryKind::Broke).and_then(|entry| entry.step);
    let step = broke.unwrap_or(debugger.step());
    let violations = debugger.known_violations().iter().filter(|violation| violation.step == step);
    let mut rows: Vec<_> = violations
        .map(|broken| Row::new([span(format!("✗ {} ", broken.invariant), theme.error), broken.message.clone().into()]))
        .collect();
    let breach = if rows.len() > 1 { "these invariants broke here" } else { "the invariant broke here" };
    let sources = &debugger.program().sources;
    let when = |entry: &HistoryEntry| entry.step.map(|step| format!("step {}", grouped(step))).unwrap_or_default();
    let place = |entry: &HistoryEntry| {
        let place = sources.place(entry.span);
        place.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
    };
    let widest =
        |column: &dyn Fn(&HistoryEntry) -> String| history.iter().map(|entry| text::width(&column(entry))).max();
    let (whens, places) = (widest(&when).unwrap_or(0) + 2, widest(&place).unwrap_or(0) + 2);
    let at_this_step = || history.iter().filter(|entry| entry.step == Some(debugger.step()));
    let here = at_this_step().find(|entry| entry.kind == HistoryKind::Broke).or(at_this_step().next());
    let mut entries: Vec<_> = history.iter().collect();
    entries.dedup_by(|later, earlier| later.kind == HistoryKind::Broke && earlier.kind == later.kind);
    rows.extend(entries.into_iter().map(|entry| {
        let marker = span(if here.is_some_and(|here| std::ptr::eq(here, entry)) { "▶ " } else { "  " }, theme.key);
        let (style, text) = match entry.kind {
            // The heading has the sentence already.
            HistoryKind::Broke => (theme.error, breach),
            HistoryKind::Foretold => (theme.warning, entry.text.as_str()),
            _ => (Style::new(), entry.text.as_str()),
        };
        let columns = [padded(&when(entry), whens).into(), span(padded(&place(entry), places), theme.faint)];
        let row = Row::new([marker].into_iter().chain(columns).chain([span(text, style)]));
        row.hanging().to(Target::Moment(entry.step, entry.span))
    }));
    rows
}

fn failure(debugger: &Debugger, theme: &Theme) -> Vec<Row> {
    let scene = debugger.scene().filter(|scene| scene.state.outcome() != Some(&Outcome::Finished));
    let ending = scene.and_then(|scene| scene.ending()).unwrap_or_default();
    let row = |(index, line): (usize, &str)| {
        Row::plain(line.replace('\t', "    "), if index == 0 { theme.error } else { Style::new() })
    };
    ending.lines().enumerate().map(row).collect()
}

fn diagnostic(error: &Diagnostic, sources: &Sources, theme: &Theme) -> Vec<Row> {
    let (sign, style) = if error.is_error() { ('✗', theme.error) } else { ('!', theme.warning) };
    let mut rows = vec![Row::new([span(format!("{sign} {} ", error.code), style), error.message.clone().into()])];
    let own = error.label.iter().map(|label| (error.span, label));
    for (place, text) in error.related.iter().map(|label| (label.span, &label.text)).chain(own) {
        let heading = span(format!("  line {} `{}`: ", sources.line(place), sources.excerpt(place)), theme.faint);
        rows.push(Row { hang: 4, ..Row::new([heading, text.clone().into()]) }.to(Target::Moment(None, place)));
    }
    rows.extend(
        error.hints.iter().map(|hint| Row::new([span("  hint: ", theme.faint), hint.clone().into()]).hanging()),
    );
    let rule = error.rule.map(|rule| format!("  rule: {rule}; see `aliascope explain {}`", error.code));
    rows.extend(rule.map(|rule| Row::plain(rule, theme.faint)));
    rows
}
