//! What the program has printed so far.

use ratatui::style::Style;

use crate::debugger::Scene;
use crate::tui::list::Row;
use crate::tui::text;
use crate::tui::theme::Theme;

const MOST_LINES: usize = 1_000;
const LONGEST_LINE: usize = 4_000;

pub fn rows(scene: Scene, theme: &Theme) -> Vec<Row> {
    let output = scene.output();
    if output.is_empty() {
        return vec![Row::plain("nothing yet", theme.faint)];
    }
    let mut lines = output.lines().rev();
    let row = |line: &str| Row { hang: 0, ..Row::plain(expanded(&text::clipped(line, LONGEST_LINE)), Style::new()) };
    let mut rows: Vec<_> = lines.by_ref().take(MOST_LINES).map(row).collect();
    rows.extend(lines.next().map(|_| Row::plain("⋯ `:output` shows the lines before these", theme.faint)));
    rows.reverse();
    rows
}

/// With tabs as a terminal would show them.
fn expanded(line: &str) -> String {
    let pad = |part: &str| match part.strip_suffix('\t') {
        Some(part) => text::padded(part, (text::width(part) / 8 + 1) * 8),
        None => part.into(),
    };
    line.split_inclusive('\t').map(pad).collect()
}
