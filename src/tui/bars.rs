//! The three rows at the bottom: the status line, the timeline and the hints.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::text::{self, grouped, span};
use super::theme::Theme;
use crate::debugger::{Debugger, InvariantState, Scene};
use crate::timeline::Progress;

pub fn status(buffer: &mut Buffer, area: Rect, debugger: &Debugger, theme: &Theme) {
    buffer.set_style(area, theme.status);
    let Some(scene) = debugger.scene() else {
        let errors = debugger.checked().diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        let verdict = match errors {
            0 => span("✓ accepted", theme.good),
            _ => span(format!("✗ {errors} error{}", if errors == 1 { "" } else { "s" }), theme.error),
        };
        let line = vec![span(" browsing", theme.title), "  the program has no `main`  ".into(), verdict];
        return text::put(buffer, area, &line.into());
    };
    let extent = debugger.extent();
    let total = format!(" of {}{}  ", grouped(extent.furthest), if extent.is_end { "" } else { "+" });
    let step = span(format!(" step {}", debugger.step()), theme.title);
    let left = Line::from(vec![step, span(total, theme.faint), scene.phrase().into()]);
    // Names give way to the phrase, those of invariants that hold first.
    let room = usize::from(area.width).saturating_sub(text::line_width(&left).clamp(44, 60));
    let right = [(true, true), (false, true), (false, false)].map(|names| invariants(scene, names, theme));
    let right = right.into_iter().find(|right| text::line_width(right) <= room).unwrap_or_default();
    text::put(buffer, Rect { width: area.width - text::line_width(&right) as u16, ..area }, &left);
    text::put_right(buffer, area, &right);
}

fn invariants(scene: Scene, (names_sound, names_broken): (bool, bool), theme: &Theme) -> Line<'static> {
    let state = |(name, state): (&str, InvariantState)| {
        let word = name.rsplit('.').next().unwrap_or(name);
        let (sign, is_named, style) = match state {
            InvariantState::Holds => ('✓', names_sound, theme.good),
            InvariantState::BreaksNow => ('✗', names_broken, theme.error.reversed()),
            InvariantState::Broken(_) => ('✗', names_broken, theme.error),
        };
        [" ".into(), span(if is_named { format!("{sign} {word}") } else { sign.into() }, style)]
    };
    scene.invariants().into_iter().flat_map(state).chain([" ".into()]).collect()
}

pub fn timeline(buffer: &mut Buffer, area: Rect, debugger: &Debugger, theme: &Theme) {
    let (cells, extent) = (track(area), debugger.extent());
    if cells == 0 {
        return;
    }
    let cell_of = |step: u64| scaled(step.min(extent.furthest), extent.furthest, cells as u64 - 1) as usize;
    let here = cell_of(debugger.step());
    let mut spans: Vec<_> =
        (0..cells).map(|cell| if cell < here { span("━", theme.focus) } else { span("─", theme.border) }).collect();
    debugger.notes().keys().for_each(|&step| spans[cell_of(step)] = span("¶", theme.note));
    debugger.known_violations().iter().for_each(|broken| spans[cell_of(broken.step)] = span("✗", theme.error));
    spans[here] = span("●", if spans[here].content == "─" { theme.focus } else { spans[here].style });
    spans.extend((!extent.is_end).then(|| span("⋯", theme.faint)));
    text::put(buffer, text::after(area, 1), &spans.into());
}

/// The step that a click on the timeline means. A note or a violation in that cell wins.
pub fn step_at(area: Rect, column: u16, debugger: &Debugger) -> u64 {
    let (last, furthest) = (track(area).saturating_sub(1) as u64, debugger.extent().furthest);
    let cell = u64::from(column.saturating_sub(area.x + 1)).min(last);
    let mut marked =
        debugger.known_violations().iter().map(|broken| broken.step).chain(debugger.notes().keys().copied());
    marked.find(|&step| scaled(step, furthest, last) == cell).unwrap_or(scaled(cell, last, furthest))
}

fn track(area: Rect) -> usize {
    area.width.saturating_sub(2).into()
}

/// `part` of `whole`, as so many of `scale`.
fn scaled(part: u64, whole: u64, scale: u64) -> u64 {
    (u128::from(part) * u128::from(scale) + u128::from(whole / 2)).checked_div(whole.into()).unwrap_or(0) as u64
}

/// As many as fit, and always the last.
pub fn hints(buffer: &mut Buffer, area: Rect, hints: &[(String, &str)], theme: &Theme) {
    let cells = |(key, word): &(String, &str)| text::width(key) + text::width(word) + 3;
    let Some((last, rest)) = hints.split_last() else { return };
    let mut used = cells(last) - 1;
    let fitting = rest.iter().take_while(|hint| {
        used += cells(hint);
        used <= area.width.into()
    });
    let spans =
        |(key, word): &(String, &str)| [span(format!(" {key} "), theme.key), span(*word, theme.faint), " ".into()];
    let mut spans: Vec<Span> = fitting.chain([last]).flat_map(spans).collect();
    spans.pop();
    text::put(buffer, area, &spans.into());
}

/// In place of the hints, while a long move is under way.
pub fn progress(buffer: &mut Buffer, area: Rect, progress: Progress, theme: &Theme) {
    clear(buffer, area, theme);
    let goal = progress.goal.map(|goal| format!(", towards {}", grouped(goal))).unwrap_or_default();
    let doing = if progress.is_backwards { " ◀ going back" } else { " ▶ running" };
    let place = format!("  at step {}{goal}  ", grouped(progress.step));
    let spans = vec![span(doing, theme.changed), place.into(), span("Esc", theme.key), span(" stops", theme.faint)];
    text::put(buffer, area, &spans.into());
}

pub fn clear(buffer: &mut Buffer, area: Rect, theme: &Theme) {
    for position in area.intersection(buffer.area).positions() {
        buffer[position].reset();
        buffer[position].set_style(theme.text);
    }
}
