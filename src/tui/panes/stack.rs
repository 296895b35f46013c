//! The frames, innermost first, with their variables.

use ratatui::style::Style;

use super::oddity;
use crate::debugger::{Scene, VariableView};
use crate::discipline::EdgeKind;
use crate::tui::list::{Row, Target};
use crate::tui::text::{self, grouped, span};
use crate::tui::theme::Theme;

/// On each side of the selected frame.
const MOST_FRAMES: usize = 60;

pub fn rows(scene: Scene, theme: &Theme, cells: usize) -> Vec<Row> {
    let frames: Vec<_> = scene.user_frames().collect();
    let selected = frames.iter().position(|&index| index == scene.frame).unwrap_or(0);
    let (first, end) = (selected.saturating_sub(MOST_FRAMES), (selected + MOST_FRAMES + 1).min(frames.len()));
    let omitted = |count: usize, index: usize| {
        Row::plain(format!("  ⋯ {} more frames", grouped(count as u64)), theme.faint).to(Target::Frame(index))
    };
    let mut rows = Vec::from_iter((first > 0).then(|| omitted(first, frames[0])));
    for &index in &frames[first..end] {
        let (view, is_selected) = (scene.frame_view(index), index == scene.frame);
        let (marker, style) = if is_selected { ("▶ ", theme.title) } else { ("  ", Style::new()) };
        let heading = [span(marker, theme.key), span(view.name, style), span(format!(":{}", view.line), theme.faint)];
        rows.push(Row::new(heading).to(Target::Frame(index)));
        let headings = rows.len();
        for variable in view.variables.iter().map(|variable| entry(variable, theme)) {
            let has_room = |row: &Row| text::line_width(&row.line) + text::line_width(&variable.line) <= cells;
            match rows[headings..].last_mut().filter(|row| has_room(row)) {
                Some(row) => row.line.spans.extend(variable.line.spans),
                None => rows.push(Row { hang: 4, ..Row::new([" ".into()].into_iter().chain(variable.line.spans)) }),
            }
        }
    }
    rows.extend((end < frames.len()).then(|| omitted(frames.len() - end, frames[frames.len() - 1])));
    rows
}

fn entry(variable: &VariableView, theme: &Theme) -> Row {
    let (marker, style) = if variable.is_changed { (" *", theme.changed) } else { ("  ", Style::new()) };
    let remark = oddity(variable.edge).map(|(sign, words)| {
        span(format!(" {sign}{words}"), if variable.edge == EdgeKind::Illegal { theme.error } else { theme.read_only })
    });
    let name = span(format!("{} ", variable.name), theme.variable);
    Row::new([span(marker, style), name, span(&variable.value, style)].into_iter().chain(remark))
}
