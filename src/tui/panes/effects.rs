//! What the selected frame declares, beside what it has read and written so far.

use ratatui::layout::Size;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::debugger::{AccessView, EffectsView, Scene};
use crate::discipline::{ClauseView, TargetTree};
use crate::tui::list::{Row, Target};
use crate::tui::text::{grouped, padded, span};
use crate::tui::theme::Theme;

const HEADING: usize = 9;
const MOST_ROUTES: usize = 20;

pub fn rows(scene: Scene, view: &EffectsView, theme: &Theme, room: Size) -> Vec<Row> {
    let headed = |heading: &str, spans: Vec<Span<'static>>| Row {
        hang: HEADING,
        ..Row::new([span(padded(heading, HEADING), theme.faint)].into_iter().chain(spans))
    };
    let mut rows = Vec::new();
    for (index, half) in view.clause.iter().flat_map(|clause| halves(clause, theme)).enumerate() {
        let is_written = view.clause.as_ref().is_some_and(|clause| clause.is_written);
        rows.push(headed([if is_written { "declared" } else { "default" }, ""][index.min(1)], half));
    }
    for access in view.accesses.iter().filter(|access| access.is_outside) {
        let deed = if access.was_written { "wrote" } else { "read" };
        let text = format!("{}{deed} {}", padded("! outside", HEADING + 1), access.name);
        let holder = scene.state.place(access.location).object;
        rows.push(Row::plain(text, theme.error).to(Target::Field(access.location, holder)));
    }
    let changes = scene.changes();
    // Each list gets its share of a small pane, so that a long one doesn't push the other out of sight.
    let has_more = view.clause.as_ref().is_some_and(|clause| !clause.trees.is_empty());
    let share = usize::from(room.height).saturating_sub(rows.len()) / if has_more { 4 } else { 2 };
    let most = (usize::from(room.width).saturating_sub(HEADING) / 9).max(2) * share.max(1);
    for (heading, is_write, latest) in [("read", false, changes.read), ("written", true, changes.written)] {
        let is_listed = |access: &&AccessView| if is_write { access.was_written } else { access.was_read };
        let mut all: Vec<_> = view.accesses.iter().filter(is_listed).collect();
        let most = if all.len() > most { most - 1 } else { most };
        if let Some(index) = all.iter().skip(most).position(|access| latest == Some(access.location)) {
            all.swap(most - 1, most + index);
        }
        let mut spans = Vec::new();
        for access in all.iter().take(most) {
            let (marker, style) = match access {
                _ if access.is_outside => ("!", theme.error),
                _ if latest == Some(access.location) => ("*", theme.changed),
                _ if access.is_new => ("", theme.faint),
                _ => ("", Style::new()),
            };
            spans.extend([span(format!("{marker}{}", access.name), style), " ".into()]);
        }
        let more = all.len().saturating_sub(most);
        match (more, view.omitted) {
            (0, 0) if all.is_empty() => spans.push(span("nothing", theme.faint)),
            (0, 0) => drop(spans.pop()),
            (_, 0) => spans.push(span(format!("+{more}"), theme.faint)),
            _ => spans.push(span("⋯", theme.faint)),
        }
        rows.push(headed(heading, spans));
    }
    if view.omitted > 0 {
        let total = grouped((view.omitted + view.accesses.len()) as u64);
        rows.push(headed("in all", vec![format!("{total} locations").into()]));
    }
    let routed = view.accesses.iter().filter(|access| access.route.len() > 1).take(MOST_ROUTES);
    rows.extend(routed.map(|access| Row::plain(access.route.join(" → "), theme.reference)));
    view.clause.iter().flat_map(|clause| &clause.trees).for_each(|tree| add_tree(tree, theme, &mut rows));
    rows
}

fn halves(clause: &ClauseView, theme: &Theme) -> Vec<Vec<Span<'static>>> {
    let half = |word: &str, style, targets: &[String]| {
        (!targets.is_empty()).then(|| vec![span(word, style), format!(" {}", targets.join(", ")).into()])
    };
    let both = [half("reads", theme.readable, &clause.reads), half("writes", theme.writable, &clause.writes)];
    let halves: Vec<_> = both.into_iter().flatten().collect();
    if halves.is_empty() { vec![vec!["no effect".into()]] } else { halves }
}

fn add_tree(root: &TargetTree, theme: &Theme, rows: &mut Vec<Row>) {
    // Each with the lines that lead to it, and those that lead past it.
    let mut waiting = vec![(root, String::new(), String::new())];
    while let Some((tree, own, below)) = waiting.pop() {
        let name = span(&tree.name, if tree.was_read || tree.was_written { Style::new() } else { theme.faint });
        let deeds = [(tree.was_read, " read", theme.readable), (tree.was_written, " written", theme.writable)];
        let done = deeds.into_iter().filter(|deed| deed.0).map(|(_, word, style)| span(word, style));
        rows.push(Row::new([span(own, theme.faint), name].into_iter().chain(done)));
        for (index, part) in tree.parts.iter().rev().enumerate() {
            let (branch, stem) = if index == 0 { ("└ ", "  ") } else { ("├ ", "│ ") };
            waiting.push((part, format!("{below}{branch}"), format!("{below}{stem}")));
        }
    }
}
