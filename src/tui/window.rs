//! The border around a pane, and the window that opens over the others for help and long answers.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};

use super::arrangement::inner;
use super::bars;
use super::keys::{self, Action};
use super::list::{List, Motion, Row};
use super::text::{self, span};
use super::theme::Theme;

const MOST_LINES: usize = 5_000;

pub struct Popup {
    title: String,
    pub list: List,
}

/// The focus is told by a heavy line, not by colour alone.
pub fn border(buffer: &mut Buffer, area: Rect, has_focus: bool, theme: &Theme) {
    let (kind, style) = if has_focus { (BorderType::Thick, theme.focus) } else { (BorderType::Rounded, theme.border) };
    Block::bordered().border_type(kind).border_style(style).render(area, buffer);
}

/// Between the corners of the top or the bottom border.
pub fn edge(area: Rect, is_top: bool) -> Rect {
    let row = text::row(area, if is_top { 0 } else { usize::from(area.height).saturating_sub(1) });
    Rect { width: row.width.saturating_sub(2), ..text::after(row, 1) }
}

pub fn title(buffer: &mut Buffer, area: Rect, title: &str, theme: &Theme) {
    text::put(buffer, edge(area, true), &span(format!(" {title} "), theme.text.patch(theme.title)).into());
}

/// Arrows in the right border, where there is more above or below.
pub fn overflow(buffer: &mut Buffer, area: Rect, (above, below): (bool, bool), theme: &Theme) {
    let side = text::after(Rect { width: area.width, ..inner(area) }, usize::from(area.width).saturating_sub(2));
    for (is_shown, sign, index) in [(above, "▲", 0), (below, "▼", usize::from(side.height).saturating_sub(1))] {
        if is_shown {
            text::put(buffer, text::row(side, index), &Line::styled(sign, theme.faint));
        }
    }
}

impl Popup {
    pub fn new(title: &str, rows: Vec<Row>) -> Self {
        Self { title: title.into(), list: List::of(rows) }
    }

    pub fn of_text(title: &str, text: &str, style: Style) -> Self {
        let mut lines = text.lines();
        let mut rows: Vec<_> = lines.by_ref().take(MOST_LINES).map(|line| Row::plain(line, style)).collect();
        rows.extend(lines.next().map(|_| Row::plain("⋯ `aliascope debug --ex` prints all of it", style)));
        Self::new(title, rows)
    }

    /// Whether the key scrolled it.
    pub fn scrolls(&mut self, key: KeyEvent) -> bool {
        match keys::action(key) {
            Some(Action::Go(motion)) => self.list.go(motion),
            _ if key.code == KeyCode::Char(' ') => self.list.go(Motion::Pages(1)),
            _ => return false,
        }
        true
    }

    pub fn draw(&mut self, buffer: &mut Buffer, room: Rect, theme: &Theme) {
        let width = (self.list.widest().max(text::width(&self.title)) + 4).clamp(24, 110).min(room.width.into()) as u16;
        let height = (self.list.height_at(width.saturating_sub(4)) + 2).min(room.height.into()) as u16;
        let area = Rect::new(room.x + (room.width - width) / 2, room.y + (room.height - height) / 2, width, height);
        // A wide character just left of it would spill over its border.
        let margin = Rect { x: area.x.saturating_sub(1), width: area.width.saturating_add(2), ..area };
        bars::clear(buffer, margin, theme);
        border(buffer, area, true, theme);
        title(buffer, area, &self.title, theme);
        let within = text::after(inner(area), 1);
        self.list.draw(buffer, Rect { width: within.width.saturating_sub(1), ..within }, theme, false);
        overflow(buffer, area, self.list.overflow(), theme);
    }
}
