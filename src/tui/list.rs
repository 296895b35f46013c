//! What most panes are: rows of text that wrap and scroll, some of which lead somewhere.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::text::{self, span};
use super::theme::Theme;
use crate::machine::{Location, ObjectNumber};
use crate::syntax;

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: Line<'static>,
    /// How far it is indented where it wraps.
    pub hang: usize,
    pub target: Option<Target>,
}

/// What Enter, or a click, on a row goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Frame(usize),
    Moment(Option<u64>, syntax::Span),
    Object(ObjectNumber),
    /// With the object to go to from it.
    Field(Location, Option<ObjectNumber>),
    Example(usize),
}

/// A way to move in a pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Rows(isize),
    Pages(isize),
    Columns(isize),
    First,
    Last,
}

#[derive(Default)]
pub struct List {
    rows: Vec<Row>,
    /// For each line of the wrapped text, its row.
    owners: Vec<usize>,
    top: usize,
    height: usize,
    /// A row that has a target.
    cursor: Option<usize>,
    /// Whether the next drawing scrolls to the cursor or, with none, to the end.
    is_following: bool,
}

impl Row {
    pub fn new(spans: impl IntoIterator<Item = Span<'static>>) -> Self {
        Self { line: Line::from_iter(spans), hang: 2, target: None }
    }

    pub fn plain(text: impl Into<String>, style: Style) -> Self {
        Self::new([span(text, style)])
    }

    /// Where it wraps, it goes on under its last span.
    pub fn hanging(self) -> Self {
        let last = self.line.spans.last().map_or(0, |last| text::width(&last.content));
        Self { hang: text::line_width(&self.line) - last, ..self }
    }

    pub fn to(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }
}

impl Motion {
    /// In rows, for a pane of that height.
    pub fn distance(self, height: usize) -> isize {
        match self {
            Self::Rows(rows) => rows,
            Self::Pages(pages) => pages * height.saturating_sub(1).max(1) as isize,
            Self::Columns(_) => 0,
            Self::First => isize::MIN / 2,
            Self::Last => isize::MAX / 2,
        }
    }
}

impl List {
    pub fn of(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    pub fn fill(&mut self, rows: Vec<Row>) {
        let (target, is_same) = (self.target(), rows.len() == self.rows.len());
        let kept = self.cursor.filter(|&cursor| rows.get(cursor).is_some_and(|row| row.target.is_some()));
        let moved = || rows.iter().position(|row| target.is_some() && row.target == target);
        self.cursor = if is_same { kept } else { moved().or(kept) };
        self.rows = rows;
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The height that all of it takes.
    pub fn height_at(&self, cells: u16) -> usize {
        self.rows.iter().map(|row| text::wrap(&row.line, cells.into(), row.hang).len()).sum()
    }

    /// Leaves out the first rows that lead to steps, as far as that helps the rest to fit.
    pub fn abridge(&mut self, room: Rect, notice: impl Fn(usize) -> Row) {
        let is_entry = |row: &Row| matches!(row.target, Some(Target::Moment(Some(_), _)));
        let Some(first) = self.rows.iter().position(is_entry) else { return };
        let mut count = 0;
        while self.height_at(room.width) + count.min(1) > room.height.into()
            && self.rows.get(first).is_some_and(is_entry)
        {
            self.rows.remove(first);
            count += 1;
        }
        self.rows.splice(first..first, (count > 0).then(|| notice(count)));
    }

    pub fn widest(&self) -> usize {
        self.rows.iter().map(|row| text::line_width(&row.line)).max().unwrap_or(0)
    }

    pub fn target(&self) -> Option<Target> {
        self.rows.get(self.cursor?)?.target
    }

    pub fn rewind(&mut self) {
        (self.top, self.cursor) = (0, None);
    }

    pub fn show_end(&mut self) {
        (self.cursor, self.is_following) = (None, true);
    }

    /// Puts the cursor on the first row with such a target.
    pub fn point_at(&mut self, is_wanted: impl Fn(Target) -> bool) {
        self.cursor = self.rows.iter().position(|row| row.target.is_some_and(&is_wanted));
        self.is_following = self.cursor.is_some();
    }

    /// From target to target, and past the last of them by scrolling.
    pub fn go(&mut self, motion: Motion) {
        let distance = motion.distance(self.height);
        let stops: Vec<_> = (0..self.rows.len()).filter(|&index| self.rows[index].target.is_some()).collect();
        let next = match stops.iter().position(|&stop| Some(stop) == self.cursor) {
            Some(place) => stops.get(place.saturating_add_signed(distance).min(stops.len() - 1)),
            None if motion == Motion::Last => stops.last(),
            None => stops.first(),
        };
        self.is_following = next.is_some_and(|&next| Some(next) != self.cursor);
        self.cursor = next.copied();
        if !self.is_following {
            self.scroll(distance);
        }
    }

    pub fn scroll(&mut self, distance: isize) {
        self.top = self.top.saturating_add_signed(distance).min(self.owners.len());
    }

    /// `offset` counts from the first line on the screen.
    pub fn click(&mut self, offset: u16) -> Option<Target> {
        let index = *self.owners.get(self.top + usize::from(offset))?;
        let target = self.rows.get(index)?.target?;
        self.cursor = Some(index);
        Some(target)
    }

    /// Whether there is more above, and whether below.
    pub fn overflow(&self) -> (bool, bool) {
        (self.top > 0, self.top + self.height < self.owners.len())
    }

    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, theme: &Theme, has_focus: bool) {
        let wrapped = self.rows.iter().map(|row| text::wrap(&row.line, area.width.into(), row.hang));
        let (owners, lines): (Vec<_>, Vec<_>) =
            wrapped.enumerate().flat_map(|(index, lines)| lines.into_iter().map(move |line| (index, line))).unzip();
        (self.owners, self.height) = (owners, area.height.into());
        if std::mem::take(&mut self.is_following) {
            let cursor = self.cursor.unwrap_or(usize::MAX);
            let first = self.owners.partition_point(|&owner| owner < cursor);
            let end = self.owners.partition_point(|&owner| owner <= cursor);
            self.top = self.top.max(end.saturating_sub(self.height)).min(first);
        }
        self.top = self.top.min(lines.len().saturating_sub(self.height));
        for (index, line) in lines.iter().enumerate().skip(self.top).take(self.height) {
            let place = text::row(area, index - self.top);
            text::put(buffer, place, line);
            if has_focus && self.cursor == Some(self.owners[index]) {
                buffer.set_style(place, theme.selection);
            }
        }
    }
}
