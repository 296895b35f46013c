//! The program's text: highlighted and wrapped, with the present sub-expression, breakpoints and the checker's errors.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line as Styled;

use crate::debugger::{Debugger, Line};
use crate::syntax::{self, Diagnostic, FileId, SourceFile, Sources, Span, Token};
use crate::tui::list::Motion;
use crate::tui::text::{self, span};
use crate::tui::theme::Theme;

pub struct Source {
    pub cursor: Line,
    /// The user has put the cursor there since the last move.
    pub is_placed: bool,
    pub sought: String,
    /// A line that has wrapped is followed to this offset.
    offset: Option<u32>,
    is_following: bool,
    top: usize,
    height: usize,
    page: Option<Page>,
}

/// A file as rows of one width.
struct Page {
    file: FileId,
    cells: usize,
    tokens: Vec<(Range<usize>, Token)>,
    rows: Vec<Piece>,
}

struct Piece {
    line: u32,
    indent: usize,
    content: Content,
}

enum Content {
    Code(Range<usize>),
    /// Part of the message of the diagnostic with this index.
    Message(usize, Range<usize>),
}

/// Indentation is shown at two cells a level in a pane that is narrower than this.
const ROOMY: usize = 64;

impl Source {
    pub fn new() -> Self {
        let cursor = Line { file: FileId(0), number: 1 };
        let (is_placed, sought, offset, is_following, top, height, page) = Default::default();
        Self { cursor, is_placed, sought, offset, is_following, top, height, page }
    }

    pub fn show(&mut self, sources: &Sources, place: Span, is_placed: bool) {
        if sources.is_user(place.file) {
            self.cursor = Line { file: place.file, number: sources.line(place) };
            (self.offset, self.is_placed, self.is_following) = (Some(place.start), is_placed, true);
        }
    }

    pub fn place(&mut self, sources: &Sources, line: Line) {
        self.cursor = Line { number: line.number.clamp(1, sources[line.file].line_count().max(1)), ..line };
        (self.offset, self.is_placed, self.is_following) = (None, true, true);
    }

    pub fn go(&mut self, sources: &Sources, motion: Motion) {
        let number = (self.cursor.number as usize).saturating_add_signed(motion.distance(self.height));
        self.place(sources, Line { number: number.try_into().unwrap_or(u32::MAX), ..self.cursor });
    }

    pub fn scroll(&mut self, distance: isize) {
        self.top = self.top.saturating_add_signed(distance);
    }

    /// The line at an offset from the pane's corner, and whether that is in the gutter.
    pub fn line_at(&self, sources: &Sources, x: u16, y: u16) -> Option<(Line, bool)> {
        let page = self.page.as_ref()?;
        let line = Line { file: page.file, number: page.rows.get(self.top + usize::from(y))?.line };
        Some((line, usize::from(x) < gutter(&sources[page.file])))
    }

    /// Goes to the next match, through all the files and round. Gives its number, and how many there are.
    pub fn search(&mut self, sources: &Sources, is_forwards: bool) -> Option<(usize, usize)> {
        let mut found = Vec::new();
        for (file, source) in sources.user_files() {
            let span = |range: Range<usize>| Span { file, start: range.start as u32, end: range.end as u32 };
            found.extend(matches(&source.text, &self.sought).into_iter().map(span));
        }
        let start = self.offset.unwrap_or(sources[self.cursor.file].line_start(self.cursor.number));
        let edge = (self.cursor.file, start + u32::from(is_forwards && self.offset.is_some()));
        let before = found.partition_point(|place| (place.file, place.start) < edge);
        let index =
            (if is_forwards { before } else { (before + found.len()).checked_sub(1)? }).checked_rem(found.len())?;
        self.show(sources, found[index], true);
        Some((index + 1, found.len()))
    }

    pub fn overflow(&self) -> (bool, bool) {
        (self.top > 0, self.page.as_ref().is_some_and(|page| self.top + self.height < page.rows.len()))
    }

    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, debugger: &Debugger, theme: &Theme) {
        let (file, diagnostics) = (self.cursor.file, &debugger.checked().diagnostics);
        let source = &debugger.program().sources[file];
        let cells = usize::from(area.width).saturating_sub(gutter(source)).max(4);
        let page = match self.page.take() {
            Some(page) if (page.file, page.cells) == (file, cells) => page,
            old => {
                self.is_following = true;
                let tokens = old.filter(|old| old.file == file).map(|old| old.tokens);
                let tokens = tokens.unwrap_or_else(|| syntax::highlight(&source.text));
                Page { file, cells, tokens, rows: pieces(file, source, diagnostics, cells) }
            }
        };
        self.is_following |= std::mem::replace(&mut self.height, area.height.into()) != self.height;
        if std::mem::take(&mut self.is_following) {
            self.follow(&page);
        }
        self.top = self.top.min(page.rows.len().saturating_sub(self.height));
        let current = debugger.scene().and_then(|scene| scene.span()).filter(|place| place.file == file);
        let current_line = current.map(|place| source.line_of(place.start));
        let breach = debugger.scene().and_then(|scene| scene.breach()).filter(|place| place.file == file);
        let breach_line = breach.map(|place| source.line_of(place.start));
        for (index, piece) in page.rows.iter().enumerate().skip(self.top).take(self.height) {
            let place = text::row(area, index - self.top);
            let is_first = index == 0 || page.rows[index - 1].line != piece.line;
            let [is_current, is_breach] = [current_line, breach_line].map(|line| line == Some(piece.line));
            let mut spans = match is_first {
                true => self.signs(debugger, piece.line, is_current, is_breach, theme),
                false => vec![" ".repeat(gutter(source)).into()],
            };
            spans.push(" ".repeat(piece.indent).into());
            match &piece.content {
                Content::Code(range) => {
                    if self.is_placed && self.cursor.number == piece.line {
                        buffer.set_style(place, theme.selection);
                    } else if is_current {
                        buffer.set_style(place, theme.current_line);
                    }
                    spans.extend(self.code(&page, source, range.clone(), current, diagnostics, theme));
                }
                Content::Message(index, range) => {
                    spans.push(span(
                        &message(&diagnostics[*index])[range.clone()],
                        severity(&diagnostics[*index], theme),
                    ));
                }
            }
            text::put(buffer, place, &Styled::from(spans));
        }
        self.page = Some(page);
    }

    /// Scrolls as little as keeps some lines around the cursor, or centres it after a jump.
    fn follow(&mut self, page: &Page) {
        let first = page.rows.partition_point(|piece| piece.line < self.cursor.number);
        let is_before = |piece: &&Piece| match (&piece.content, self.offset) {
            (Content::Code(range), Some(offset)) => piece.line == self.cursor.number && range.end <= offset as usize,
            _ => false,
        };
        let (row, margin) = (first + page.rows[first..].iter().take_while(is_before).count(), (self.height / 3).min(4));
        self.top = match row + 2 < self.top || row > self.top + self.height + 1 {
            true => row.saturating_sub(self.height / 2),
            false => self.top.min(row.saturating_sub(margin)).max((row + margin + 1).saturating_sub(self.height)),
        };
    }

    fn signs(
        &self,
        debugger: &Debugger,
        number: u32,
        is_current: bool,
        is_breach: bool,
        theme: &Theme,
    ) -> Vec<ratatui::text::Span<'static>> {
        let line = Line { number, ..self.cursor };
        let stop = match debugger.breakpoints().iter().find(|breakpoint| breakpoint.place() == line) {
            Some(breakpoint) if breakpoint.condition.is_some() => "◐",
            Some(_) => "●",
            None => " ",
        };
        let pointer = match is_current {
            true => "▶",
            false if self.is_placed && line == self.cursor => "›",
            false => " ",
        };
        let digits = gutter(&debugger.program().sources[line.file]) - 3;
        let number = span(format!("{number:digits$}"), if is_current { theme.key } else { theme.faint });
        let harm = span(if is_breach { "✗" } else { " " }, theme.error);
        vec![span(stop, theme.breakpoint), span(pointer, theme.key), number, harm]
    }

    fn code(
        &self,
        page: &Page,
        source: &SourceFile,
        range: Range<usize>,
        current: Option<Span>,
        diagnostics: &[Diagnostic],
        theme: &Theme,
    ) -> Vec<ratatui::text::Span<'static>> {
        let mut styles = vec![Style::new(); range.len()];
        let mut paint = |part: Range<usize>, style: Style| {
            let within = part.start.max(range.start)..part.end.min(range.end);
            within.for_each(|offset| styles[offset - range.start] = styles[offset - range.start].patch(style));
        };
        let first = page.tokens.partition_point(|(part, _)| part.end <= range.start);
        for (part, token) in page.tokens[first..].iter().take_while(|(part, _)| part.start < range.end) {
            paint(part.clone(), token_style(token, theme));
        }
        // A whole method or loop would drown in its marking, so only the first line gets it.
        let first_line = |place: Span| {
            place.start as usize..place.end.min(source.line_start(source.line_of(place.start) + 1)) as usize
        };
        let near =
            diagnostics.iter().filter(|error| error.span.file == page.file && error.span.end as usize > range.start);
        for error in near.take_while(|error| (error.span.start as usize) < range.end) {
            paint(first_line(error.span), severity(error, theme).underlined());
        }
        current.into_iter().for_each(|place| paint(first_line(place), theme.current_expression));
        let text = &source.text[range.clone()];
        for found in matches(text, &self.sought) {
            paint(found.start + range.start..found.end + range.start, theme.found);
        }
        let mut spans: Vec<ratatui::text::Span> = Vec::new();
        for (offset, character) in text.char_indices() {
            match spans.last_mut().filter(|last| last.style == styles[offset] || text::char_width(character) == 0) {
                Some(last) => last.content.to_mut().push(character),
                None => spans.push(span(character, styles[offset])),
            }
        }
        spans
    }
}

fn gutter(source: &SourceFile) -> usize {
    source.line_count().max(10).ilog10() as usize + 4
}

fn pieces(file: FileId, source: &SourceFile, diagnostics: &[Diagnostic], cells: usize) -> Vec<Piece> {
    let depth = |line: &str| -> usize {
        line.chars().take_while(|blank| " \t".contains(*blank)).map(|blank| if blank == '\t' { 4 } else { 1 }).sum()
    };
    let code = source.text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('*'));
    let is_halved = cells < ROOMY && code.map(depth).filter(|&depth| depth > 0).min() >= Some(4);
    let mut errors = diagnostics.iter().enumerate().filter(|(_, error)| error.span.file == file).peekable();
    let mut rows = Vec::new();
    for line in 1..=source.line_count() {
        let whole = source.line(line);
        let indent = (depth(whole).div_ceil(if is_halved { 2 } else { 1 })).min(cells / 2);
        let mut add = |text: &str, content: &dyn Fn(Range<usize>) -> Content| {
            let starts = text::breaks(text, cells - indent, 2);
            let ends = starts.iter().skip(1).copied().chain([text.len()]);
            rows.extend(starts.iter().zip(ends).map(|(&start, end)| Piece {
                line,
                indent: indent + if start > 0 { 2 } else { 0 },
                content: content(start..end),
            }));
        };
        let text = whole.trim_start_matches([' ', '\t']);
        let base = source.line_start(line) as usize + whole.len() - text.len();
        add(text.trim_end(), &|range| Content::Code(base + range.start..base + range.end));
        while let Some((index, error)) = errors.next_if(|(_, error)| source.line_of(error.span.start) <= line) {
            add(&message(error), &|range| Content::Message(index, range));
        }
    }
    rows
}

fn message(error: &Diagnostic) -> String {
    format!("{} {}", if error.is_error() { '✗' } else { '!' }, error.message)
}

fn severity(error: &Diagnostic, theme: &Theme) -> Style {
    if error.is_error() { theme.error.not_bold() } else { theme.warning }
}

fn token_style(token: &Token, theme: &Theme) -> Style {
    match token {
        Token::Keyword => theme.keyword,
        Token::Mark => theme.annotation,
        Token::Type => theme.type_name,
        Token::Number => theme.number,
        Token::Text => theme.string,
        Token::Comment => theme.comment,
    }
}

/// Case counts only if what is sought has a capital.
fn matches(text: &str, sought: &str) -> Vec<Range<usize>> {
    if sought.is_empty() {
        return Vec::new();
    }
    let text = if sought.contains(char::is_uppercase) { text.to_owned() } else { text.to_ascii_lowercase() };
    text.match_indices(sought).map(|(start, _)| start..start + sought.len()).collect()
}
