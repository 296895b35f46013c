//! The list of built-in examples, by discipline.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::arrangement::{cut_bottom, inner};
use super::list::{List, Row, Target};
use super::text::{self, padded, span};
use super::theme::Theme;
use super::{bars, window};
use crate::discipline;
use crate::session::gallery::Entry;

pub struct Gallery {
    pub entries: &'static [Entry],
    pub list: List,
    /// Why the last example didn't open.
    pub failure: Option<String>,
    /// Of the list, when it was last drawn.
    pub area: Rect,
}

impl Gallery {
    pub fn new(entries: &'static [Entry], theme: &Theme) -> Self {
        let mut list = List::of(rows(entries, None, theme));
        list.point_at(|_| true);
        Self { entries, list, failure: None, area: Rect::default() }
    }

    pub fn draw(&mut self, buffer: &mut Buffer, theme: &Theme) {
        let (area, bar) = cut_bottom(buffer.area, 1);
        window::border(buffer, area, false, theme);
        window::title(buffer, area, "aliascope: examples", theme);
        self.area = inner(area);
        self.list.fill(rows(self.entries, self.list.target(), theme));
        self.list.draw(buffer, self.area, theme, true);
        window::overflow(buffer, area, self.list.overflow(), theme);
        let hints = [("↑↓", "choose"), ("Enter", "open"), ("T", "theme"), ("q", "quit")];
        match &self.failure {
            Some(failure) => text::put(buffer, bar, &span(format!(" ✗ {failure}"), theme.error).into()),
            None => bars::hints(buffer, bar, &hints.map(|(key, word)| (key.to_owned(), word)), theme),
        }
    }
}

fn rows(entries: &[Entry], chosen: Option<Target>, theme: &Theme) -> Vec<Row> {
    let welcome = " Each is a program with notes: `]` goes to the next, and `s` and `S` step.";
    let mut rows = vec![Row::plain(welcome, theme.faint)];
    rows.push(Row::plain(" To open a program of your own: aliascope FILE.java", theme.faint));
    let names = entries.iter().map(|entry| text::width(entry.name)).max().unwrap_or(0) + 2;
    for (index, entry) in entries.iter().enumerate() {
        if index == 0 || entries[index - 1].discipline != entry.discipline {
            let known = discipline::ALL.iter().find(|known| known.name == entry.discipline);
            let summary = span(known.map_or("", |known| known.summary), theme.faint);
            let heading = Row::new([span(format!(" {}  ", entry.discipline), theme.annotation), summary]);
            rows.extend([Row::default(), heading.hanging()]);
        }
        let marker = span(if chosen == Some(Target::Example(index)) { " ▶ " } else { "   " }, theme.key);
        let row = Row::new([marker, span(padded(entry.name, names), theme.title), entry.summary.into()]);
        rows.push(row.hanging().to(Target::Example(index)));
    }
    rows
}
