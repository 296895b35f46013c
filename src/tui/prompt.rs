//! The line that commands and searches are typed on, with its history and completion.

use crossterm::event::{Event, KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::keys;
use super::text::{self, span};
use super::theme::Theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Command,
    Search,
}

pub struct Prompt {
    pub purpose: Purpose,
    input: Input,
    /// How far back in the history the line is from, and what had been typed before going there.
    recalled: Option<(usize, String)>,
    completions: Vec<String>,
    chosen: Option<usize>,
}

pub enum Typed {
    More,
    Cancelled,
    Entered(String),
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self { purpose, input: text.into(), recalled: None, completions: Vec::new(), chosen: None }
    }

    /// `history` is oldest first.
    pub fn press(&mut self, key: KeyEvent, history: &[String], complete: impl Fn(&str) -> Vec<String>) -> Typed {
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab) {
            (self.completions, self.chosen) = (Vec::new(), None);
        }
        match key.code {
            _ if keys::is_interrupt(key) => return Typed::Cancelled,
            KeyCode::Esc => return Typed::Cancelled,
            KeyCode::Backspace if self.input.value().is_empty() => return Typed::Cancelled,
            KeyCode::Enter => return Typed::Entered(self.input.value().into()),
            KeyCode::Up => self.recall(history, 1),
            KeyCode::Down => self.recall(history, -1),
            KeyCode::Tab | KeyCode::BackTab => self.complete(complete, key.code == KeyCode::Tab),
            _ => drop(self.input.handle_event(&Event::Key(key))),
        }
        Typed::More
    }

    pub fn paste(&mut self, pasted: &str) {
        let (value, cursor) = (self.input.value(), self.input.cursor());
        let pasted = pasted.trim_end_matches(['\n', '\r']).replace(['\n', '\r', '\t'], " ");
        let joined = value.chars().take(cursor).chain(pasted.chars()).chain(value.chars().skip(cursor)).collect();
        self.input = Input::new(joined).with_cursor(cursor + pasted.chars().count());
    }

    /// Gives the place of the terminal's cursor.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect, theme: &Theme) -> Position {
        let characters: Vec<_> = self.input.value().chars().collect();
        let (mut first, mut column) = (self.input.cursor().min(characters.len()), 1);
        while first > 0 && column + text::char_width(characters[first - 1]) + 1 < area.width.into() {
            first -= 1;
            column += text::char_width(characters[first]);
        }
        let sign = span(if self.purpose == Purpose::Command { ":" } else { "/" }, theme.key);
        text::put(buffer, area, &Line::from(vec![sign, String::from_iter(&characters[first..]).into()]));
        Position::new(area.x + (column as u16).min(area.width.saturating_sub(1)), area.y)
    }

    /// The last word of each completion, if there is a choice.
    pub fn choices(&self, theme: &Theme) -> Option<Line<'static>> {
        let choice = |(index, line): (usize, &String)| {
            let style = if self.chosen == Some(index) { theme.current_expression } else { theme.faint };
            [" ".into(), span(line.rsplit([' ', '.']).next().unwrap_or_default(), style), " ".into()]
        };
        let first = self.chosen.unwrap_or(0).saturating_sub(3);
        (self.completions.len() > 1).then(|| self.completions.iter().enumerate().skip(first).flat_map(choice).collect())
    }

    fn recall(&mut self, history: &[String], further: isize) {
        let (depth, draft) = self.recalled.take().unwrap_or_else(|| (0, self.input.value().into()));
        let depth = depth.saturating_add_signed(further).min(history.len());
        self.input = history.get(history.len() - depth).unwrap_or(&draft).as_str().into();
        self.recalled = (depth > 0).then_some((depth, draft));
    }

    /// First as far as all the choices agree, and then through them in turn.
    fn complete(&mut self, complete: impl Fn(&str) -> Vec<String>, is_forwards: bool) {
        let count = self.completions.len();
        if count > 1 {
            let (first, stride) = if is_forwards { (0, 1) } else { (count - 1, count - 1) };
            let chosen = self.chosen.map_or(first, |chosen| (chosen + stride) % count);
            (self.input, self.chosen) = (self.completions[chosen].as_str().into(), Some(chosen));
            return;
        }
        self.completions = complete(self.input.value());
        if let (Some(first), Some(last)) = (self.completions.first(), self.completions.last()) {
            let shared = first.chars().zip(last.chars()).take_while(|(one, other)| one == other);
            let mut line: String = shared.map(|(character, _)| character).collect();
            line.extend((first == last && !line.contains(' ')).then_some(' '));
            self.input = line.into();
        }
    }
}
