//! Text measured in cells. All that reaches the screen goes through [`put`], which makes it printable.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthChar;

use crate::syntax::printable;

/// A control character is shown as one picture, and a tab or a line break as one space.
pub fn char_width(character: char) -> usize {
    character.width().unwrap_or(1)
}

pub fn width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

pub fn line_width(line: &Line) -> usize {
    line.spans.iter().map(|span| width(&span.content)).sum()
}

/// With an ellipsis, if it has more than `most` cells.
pub fn clipped(text: &str, most: usize) -> String {
    if width(text) <= most {
        return text.into();
    }
    let mut used = 1;
    let fits = |&character: &char| {
        used += char_width(character);
        used <= most
    };
    text.chars().take_while(fits).chain((most > 0).then_some('…')).collect()
}

pub fn padded(text: &str, cells: usize) -> String {
    format!("{text}{}", " ".repeat(cells.saturating_sub(width(text))))
}

pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

/// `1,234,567`. Four digits are easier read without a comma.
pub fn grouped(number: u64) -> String {
    match number {
        ..10_000 => number.to_string(),
        10_000..1_000_000 => format!("{},{:03}", number / 1_000, number % 1_000),
        _ if number / 1_000 < 10_000 => {
            format!("{},{:03},{:03}", number / 1_000_000, number / 1_000 % 1_000, number % 1_000)
        }
        _ => format!("{},{:03}", grouped(number / 1_000), number % 1_000),
    }
}

/// One row of an area, or an empty one past its end.
pub fn row(area: Rect, index: usize) -> Rect {
    match u16::try_from(index) {
        Ok(index) if index < area.height => Rect { y: area.y + index, height: 1, ..area },
        _ => Rect { height: 0, ..area },
    }
}

/// What is left of an area after its first columns.
pub fn after(area: Rect, columns: usize) -> Rect {
    let columns = columns.min(area.width.into()) as u16;
    Rect { x: area.x + columns, width: area.width - columns, ..area }
}

/// Writes on the area's first row, with an ellipsis if it doesn't fit.
pub fn put(buffer: &mut Buffer, area: Rect, line: &Line) {
    let area = area.intersection(buffer.area);
    if area.is_empty() {
        return;
    }
    let is_cut = line_width(line) > area.width.into();
    let (mut x, end) = (area.x, area.right() - u16::from(is_cut));
    for span in &line.spans {
        let (text, style) = (printable(&span.content).replace(['\n', '\t'], " "), line.style.patch(span.style));
        let is_last = width(&text) > (end - x).into();
        x = buffer.set_stringn(x, area.y, text, (end - x).into(), style).0;
        if is_last && is_cut {
            buffer[(x, area.y)].set_char('…').set_style(style);
            return;
        }
    }
}

pub fn put_right(buffer: &mut Buffer, area: Rect, line: &Line) {
    put(buffer, after(area, usize::from(area.width).saturating_sub(line_width(line))), line);
}

/// Breaks after a space where it can. Rows after the first are indented by `hang`.
pub fn wrap(line: &Line<'static>, cells: usize, hang: usize) -> Vec<Line<'static>> {
    if line_width(line) <= cells {
        return vec![line.clone()];
    }
    let hang = if hang * 3 > cells * 2 { 2.min(cells / 2) } else { hang };
    let text: String = line.spans.iter().map(|span| &*span.content).collect();
    let starts = breaks(&text, cells, hang);
    let piece = |(index, &start): (usize, &usize)| {
        let end = starts.get(index + 1).copied().unwrap_or(text.len());
        let mut spans = vec![Span::raw(" ".repeat(if index == 0 { 0 } else { hang }))];
        let mut offset = 0;
        for own in &line.spans {
            let (from, to) = (start.max(offset), end.min(offset + own.content.len()));
            spans.extend((from < to).then(|| span(&text[from..to], own.style)));
            offset += own.content.len();
        }
        Line::from(spans).style(line.style)
    };
    starts.iter().enumerate().map(piece).collect()
}

/// The offsets at which the rows of a wrapped text begin.
pub fn breaks(text: &str, cells: usize, hang: usize) -> Vec<usize> {
    let (mut starts, mut used) = (vec![0], 0);
    // The last good place for a break on this row, and the cells used before it. A space is better than a sign.
    let (mut chance, mut is_after_space) = (None, false);
    for (offset, character) in text.char_indices() {
        let cost = char_width(character);
        if used + cost > cells && starts.last() != Some(&offset) {
            let (start, before) = chance.take().unwrap_or((offset, used));
            starts.push(start);
            is_after_space = false;
            used = hang + used - before;
        }
        used += cost;
        let is_gap = character == ' ' || (",(".contains(character) && !is_after_space);
        if is_gap && used > cells / 2 && !text[offset + 1..].starts_with([' ', ')']) {
            (chance, is_after_space) = (Some((offset + 1, used)), character == ' ');
        }
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_control_characters_stay_inside_their_area() {
        let mut buffer = Buffer::with_lines(["######"]);
        put(&mut buffer, Rect::new(0, 0, 5, 1), &Line::raw("\u{1b}世界世界"));
        assert_eq!(buffer, Buffer::with_lines(["␛世…##"]));
    }

    #[test]
    fn wrapping_keeps_every_word() {
        let rows = wrap(&Line::raw("alpha beta gamma deltadeltadelta"), 12, 2);
        let rows: Vec<_> = rows.iter().map(Line::to_string).collect();
        assert_eq!(rows, ["alpha beta ", "  gamma ", "  deltadelta", "  delta"]);
    }

    #[test]
    fn digits_are_grouped() {
        assert_eq!([9_999, 10_000, 1_002_003, 12_002_003].map(grouped), ["9999", "10,000", "1,002,003", "12,002,003"]);
    }
}
