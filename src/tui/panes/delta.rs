//! Δ, with what the last statement changed.

use ratatui::style::Style;

use crate::debugger::DeltaRow;
use crate::syntax::Sources;
use crate::tui::list::{Row, Target};
use crate::tui::text::{self, padded, span};
use crate::tui::theme::Theme;

pub fn rows(delta: &[DeltaRow], sources: &Sources, theme: &Theme, is_ascii: bool) -> Vec<Row> {
    if delta.is_empty() {
        return vec![Row::plain(" no variables of reference type", theme.faint)];
    }
    let names = delta.iter().map(|row| text::width(&row.binding.name)).max().unwrap_or(0).min(12);
    let spelt = |annotation: &str| if is_ascii { annotation.replace('⊥', "_|_") } else { annotation.into() };
    let row = |row: &DeltaRow| {
        let binding = &row.binding;
        let (marker, style) = if row.is_changed { ("*", theme.changed) } else { (" ", Style::new()) };
        let mut spans = vec![span(marker, style), span(padded(&binding.name, names) + " ", theme.variable)];
        spans.extend(row.before.as_ref().map(|before| span(format!("{} → ", spelt(before)), theme.faint)));
        spans.push(span(spelt(&binding.annotation), if row.is_changed { style } else { theme.annotation }));
        let lost = binding.lost.as_ref();
        let remark = lost.map(|lost| format!(" {}, line {}", lost.text, sources.line(lost.span)));
        spans.push(span(remark.unwrap_or_else(|| format!(" {}", binding.class)), theme.faint));
        Row { hang: (names + 2).min(4), target: lost.map(|lost| Target::Moment(None, lost.span)), ..Row::new(spans) }
    };
    delta.iter().map(row).collect()
}
