//! A picture as cells, seen through the pane.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use rustc_hash::FxHashMap;

use super::cards::{Card, CardRow};
use super::geometry::{Area, Direction, Point, point};
use super::picture::{Arrow, Picture, Stroke, Tag, tag_text};
use crate::discipline::{Coverage, EdgeKind};
use crate::machine::ObjectNumber;
use crate::syntax::printable;
use crate::tui::text::{self, span};
use crate::tui::theme::Theme;

pub struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub pane: Rect,
    /// The point of the picture that is in the pane's corner.
    pub origin: Point,
    pub theme: &'a Theme,
    /// With one of its slots.
    pub selected: Option<(ObjectNumber, Option<u32>)>,
}

/// Each has a character for every set of directions.
const THIN: &str = " ─│┌──┐┬│└│├┘┴┤┼";
const ROUND: &str = " ─│╭──╮┬│╰│├╯┴┤┼";
const HEAVY: &str = " ━┃┏━━┓┳┃┗┃┣┛┻┫╋";
const DOUBLE: &str = " ═║╔══╗╦║╚║╠╝╩╣╬";
const DOTTED: &str = " ┈┊╭┈┈╮┬┊╰┊├╯┴┤┼";
const DASHED: &str = " ╌╎╭╌╌╮┬╎╰╎├╯┴┤┼";
const HEAVY_DASHED: &str = " ╍╏┏╍╍┓┳╏┗╏┣┛┻┫╋";

impl Stroke {
    /// Its port, its line, its heads, and what the legend calls it.
    fn signs(self) -> (char, &'static str, &'static str, &'static str) {
        match self {
            Self::Reference => ('●', ROUND, "▶▼◀▲", "refers"),
            Self::Owning => ('◆', HEAVY, "▶▼◀▲", "owning field"),
            Self::Modifying => ('◇', ROUND, "▶▼◀▲", "modifier field"),
            Self::ReadOnly => ('○', DOTTED, "▶▼◀▲", "read-only"),
            Self::Illegal => ('✗', DOUBLE, "▶▼◀▲", "illegal"),
            Self::Involved => ('✗', DOUBLE, "▶▼◀▲", "involved"),
            Self::Dominator => ('◆', HEAVY_DASHED, "▷▽◁△", "owns"),
            Self::Modifier => ('◇', DASHED, "▷▽◁△", "owns as modifier"),
            Self::Onward => ('⋯', DOTTED, "▶▼◀▲", "leads to"),
        }
    }

    fn style(self, theme: &Theme) -> Style {
        match self {
            Self::Reference | Self::Onward => theme.reference,
            Self::Owning | Self::Modifying | Self::Dominator | Self::Modifier => theme.owner,
            Self::ReadOnly => theme.read_only,
            Self::Illegal | Self::Involved => theme.error,
        }
    }
}

/// Of the signs that are in the picture, as many as fit. The rarest come first.
pub fn legend(picture: &Picture, cells: usize, theme: &Theme) -> Line<'static> {
    let mut strokes: Vec<_> = picture.arrows.iter().map(|arrow| arrow.stroke).collect();
    strokes.sort_by_key(|&stroke| {
        (!matches!(stroke, Stroke::Illegal | Stroke::Involved), stroke == Stroke::Reference, stroke)
    });
    strokes.dedup();
    let sample = |stroke: Stroke| {
        let (port, line, heads, meaning) = stroke.signs();
        (String::from_iter([port, glyph(line, Direction::Right.axis()), glyph(heads, 0)]), stroke.style(theme), meaning)
    };
    let rows = || picture.cards.iter().flat_map(|card| &card.rows);
    let is_covered = |wanted| {
        rows()
            .map(|row| row.coverage)
            .chain(picture.cards.iter().map(|card| card.coverage))
            .any(|found| found == Some(wanted))
    };
    let is_named = |edge| picture.tags.iter().flat_map(|tag| &tag.variables).any(|variable| variable.edge == edge);
    let marks = [
        (rows().any(|row| row.is_outside), "!", theme.error, "outside the clause"),
        (is_named(EdgeKind::DynamicAlias), "↪", theme.read_only, "dynamic alias"),
        (is_covered(Coverage::Writable), "w", theme.writable, "may write"),
        (is_covered(Coverage::Readable), "r", theme.readable, "may read"),
    ];
    let marks = marks.into_iter().filter(|mark| mark.0).map(|(_, sign, style, meaning)| (sign.into(), style, meaning));
    let mut legend = Line::default();
    for (sign, style, meaning) in marks.chain(strokes.into_iter().map(sample)) {
        if text::line_width(&legend) + text::width(&sign) + meaning.len() + 3 <= cells {
            legend.spans.extend([span(format!(" {sign}"), style), span(format!(" {meaning} "), theme.faint)]);
        }
    }
    legend.style(Style::new().not_bold())
}

fn glyph(set: &str, index: u8) -> char {
    set.chars().nth(index.into()).unwrap_or(' ')
}

impl Painter<'_> {
    pub fn paint(&mut self, picture: &Picture) {
        for (area, caption) in &picture.boundaries {
            self.outline(*area, DASHED, self.theme.owner);
            self.write(area.corner() + point(2, 0), caption, self.theme.owner);
        }
        let view = Area::new(self.origin, point(self.pane.width.into(), self.pane.height.into()));
        picture.cards.iter().filter(|card| card.area.overlaps(view)).for_each(|card| self.card(card, picture));
        self.arrows(picture);
        picture.tags.iter().for_each(|tag| self.tag(tag, picture.cards[tag.card].area));
    }

    fn card(&mut self, card: &Card, picture: &Picture) {
        let (theme, area, padding) = (self.theme, card.area, picture.padding);
        let is_selected = card.number.is_some() && card.number == self.selected.map(|(number, _)| number);
        let style = match card.coverage.and_then(|coverage| coverage_mark(coverage, theme)) {
            _ if card.is_involved => theme.error,
            _ if is_selected => theme.focus,
            _ if card.is_new => theme.changed,
            _ if card.is_garbage => theme.garbage,
            Some((_, style)) => style,
            None => theme.object,
        };
        self.outline(
            area,
            if is_selected {
                HEAVY
            } else if card.is_garbage {
                DOTTED
            } else {
                THIN
            },
            style,
        );
        let spaced = |text: &str| if padding > 0 { format!(" {text} ") } else { text.into() };
        let is_plain = !(card.is_involved || card.is_new || card.is_garbage || is_selected);
        self.write(area.corner() + point(1, 0), &spaced(&card.title), if is_plain { theme.title } else { style });
        if card.is_involved || card.is_new {
            self.set(area.corner(), if card.is_involved { '✗' } else { '*' }, style);
        }
        let (bottom, inside) = (area.bottom() - 1, area.width as usize - 2);
        if let Some(footer) = card.footer() {
            let footer = if footer.len() + 2 <= inside { format!(" {footer} ") } else { text::clipped(footer, inside) };
            let style = if card.is_garbage || card.badge == Some("mutable") { theme.garbage } else { theme.annotation };
            self.write(point(area.right() - 1 - text::width(&footer) as i32, bottom), &footer, style);
        }
        if let Some((mark, style)) =
            card.coverage.and_then(|coverage| coverage_mark(coverage, theme)).filter(|_| !card.is_garbage)
        {
            self.set(point(area.right() - 1, area.y), mark, style.bold());
        }
        for (index, row) in card.rows.iter().enumerate() {
            let is_chosen = is_selected && row.slot.is_some() && row.slot == self.selected.and_then(|(_, slot)| slot);
            let line = Area::new(area.corner() + point(0, 1 + index as i32), point(area.width, 1));
            self.row(card, row, line, padding, if is_chosen { theme.selection } else { Style::new() });
        }
    }

    fn row(&mut self, card: &Card, row: &CardRow, line: Area, padding: i32, ground: Style) {
        let theme = self.theme;
        let own = match row {
            _ if row.is_outside || row.is_involved => Some(theme.error),
            _ if row.is_written => Some(theme.changed),
            _ if card.is_garbage => Some(theme.garbage),
            _ if row.is_read => Some(theme.readable.bold()),
            _ if row.slot.is_none() => Some(theme.faint),
            _ => None,
        };
        let style = |usual: Style| own.unwrap_or(usual).patch(ground);
        let (start, cells) = (line.corner() + point(1 + padding, 0), (line.width - 2 - 2 * padding) as usize);
        let name = text::clipped(&row.name, cells);
        self.write(start, &text::padded(&name, cells), style(Style::new()));
        self.write(start + point(text::width(&name) as i32, 0), &row.label, style(theme.annotation.not_bold()));
        let room = cells.saturating_sub(text::width(&name) + text::width(&row.label) + 1);
        let value = if row.value == "null" && room < 4 { "·".into() } else { text::clipped(&row.value, room) };
        let usual = match row.target {
            _ if row.value == "null" => theme.faint,
            Some(_) => theme.reference,
            None if row.value.starts_with(['"', '\'']) => theme.string,
            None => theme.number,
        };
        let value_start = start + point((cells - text::width(&value)) as i32, 0);
        self.write(value_start, &value, style(usual));
        if row.is_written || row.is_read {
            let at = if row.slot.is_some() { value_start - point(1, 0) } else { start };
            self.set(at, if row.is_written { '*' } else { '›' }, style(Style::new()));
        }
        let mark = row.is_outside.then_some(('!', theme.error));
        if let Some((mark, style)) = mark.or(row.coverage.and_then(|coverage| coverage_mark(coverage, theme))) {
            let at = if row.port == Some(line.corner()) { point(line.right() - 1, line.y) } else { line.corner() };
            self.set(at, mark, style.bold());
        }
        if row.edge == EdgeKind::Owning && row.target.is_none() {
            self.set(point(line.right() - 1, line.y), '◆', style(theme.owner));
        } else if row.target.is_some() && row.port.is_none() {
            self.set(point(line.right() - 1, line.y), '⋯', style(theme.reference));
        }
    }

    fn arrows(&mut self, picture: &Picture) {
        let mut cells: FxHashMap<Point, (u8, Stroke, Style)> = FxHashMap::default();
        // What stands out comes last, so that it keeps its style where arrows share a cell.
        let mut arrows: Vec<_> = picture.arrows.iter().map(|arrow| (self.emphasis(arrow, picture), arrow)).collect();
        arrows.sort_by_key(|&((rank, _), _)| rank);
        for &((_, style), arrow) in &arrows {
            for &(at, line) in &arrow.route.cells {
                let (known, stroke, own) = cells.entry(at).or_insert((0, arrow.stroke, style));
                let is_crossing = *known | line == 0b1111 && known.count_ones() == 2 && line.count_ones() == 2;
                // At a crossing only one line shows, so that it can't be taken for a junction.
                match is_crossing {
                    true if line == Direction::Up.axis() => (*known, *stroke, *own) = (line, arrow.stroke, style),
                    true => {}
                    false => (*known, *stroke, *own) = (*known | line, arrow.stroke, style),
                }
            }
            let (port, _, heads, _) = arrow.stroke.signs();
            arrow.route.port.into_iter().for_each(|at| self.set(at, port, style));
            arrow.route.head.into_iter().for_each(|(at, way)| self.set(at, glyph(heads, way as u8), style));
        }
        for (at, (line, stroke, style)) in cells {
            self.set(at, glyph(stroke.signs().1, line), style);
        }
    }

    fn emphasis(&self, arrow: &Arrow, picture: &Picture) -> (u8, Style) {
        let (from, to, theme) = (&picture.cards[arrow.from], &picture.cards[arrow.to], self.theme);
        let is_selected = self.selected.is_some_and(|(number, _)| [from.number, to.number].contains(&Some(number)));
        match arrow.stroke {
            Stroke::Illegal | Stroke::Involved => (4, theme.error),
            _ if arrow.row.is_some_and(|row| from.rows[row].is_written) => (3, theme.changed),
            _ if is_selected => (2, theme.focus),
            _ if from.is_garbage || to.is_garbage => (0, theme.garbage),
            stroke => (1, stroke.style(theme)),
        }
    }

    fn tag(&mut self, tag: &Tag, card: Area) {
        let mut at = tag.area.corner();
        let (is_above, is_below) = (at.y < card.y, at.y >= card.bottom());
        if is_below {
            self.set(at, '↑', self.theme.variable);
            at.x += 1;
        }
        for (index, variable) in tag.variables.iter().enumerate() {
            let style = match variable.edge {
                EdgeKind::Illegal => self.theme.error,
                _ if variable.is_changed => self.theme.changed,
                _ => self.theme.variable,
            };
            let name = format!("{}{}", if index > 0 { "," } else { "" }, tag_text(variable));
            let name = text::clipped(&name, (tag.area.right() - at.x) as usize);
            self.write(at, &name, style);
            at.x += text::width(&name) as i32;
        }
        if is_above {
            self.set(at, '↓', self.theme.variable);
        }
    }

    fn outline(&mut self, area: Area, set: &str, style: Style) {
        area.outline().for_each(|(at, line)| self.set(at, glyph(set, line), style));
    }

    fn write(&mut self, mut at: Point, text: &str, style: Style) {
        for character in printable(text).chars().filter(|&character| text::char_width(character) > 0) {
            let width = text::char_width(character) as i32;
            if at.x + width - self.origin.x <= self.pane.width.into() {
                self.set(at, character, style);
            }
            at.x += width;
        }
    }

    fn set(&mut self, at: Point, character: char, style: Style) {
        let Point { x, y } = at - self.origin;
        if (0..self.pane.width.into()).contains(&x) && (0..self.pane.height.into()).contains(&y) {
            let cell = &mut self.buffer[(self.pane.x + x as u16, self.pane.y + y as u16)];
            cell.reset();
            cell.set_char(character).set_style(self.theme.text.patch(style));
        }
    }
}

fn coverage_mark(coverage: Coverage, theme: &Theme) -> Option<(char, Style)> {
    match coverage {
        Coverage::Writable => Some(('w', theme.writable)),
        Coverage::Readable => Some(('r', theme.readable)),
        Coverage::Outside | Coverage::Exempt => None,
    }
}
