//! A command as data, and how one is read from a line of text.

use super::commands::{CommandSpec, Form};
use crate::syntax::printable;

/// The texts are expressions, except where a variant says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(u64),
    Next,
    Finish,
    Continue,
    Back(u64),
    ReverseNext,
    ReverseFinish,
    ReverseContinue,
    Goto(u64),
    GotoEnd,
    Violation,
    Until(LineName),
    LastWrite(String),
    Creation(String),
    NextNote,
    PreviousNote,
    /// With no line, on the selected frame's.
    Break {
        line: Option<LineName>,
        condition: Option<String>,
    },
    Watch(String),
    /// With no number, all of them.
    Delete(Option<u32>),
    Breakpoints,
    /// Counts the user's frames from the innermost, which is 0.
    Frame(usize),
    Up,
    Down,
    Print(String),
    Where,
    Heap {
        dot: bool,
    },
    Delta,
    Effects,
    Invariants,
    Output,
    Why,
    /// Any text. An empty one removes the note.
    Note(String),
    Notes,
    Save {
        path: Option<String>,
        overwrite: bool,
    },
    Reload,
    /// Perhaps about the command with this name.
    Help(Option<String>),
    Quit,
}

/// `[FILE:]LINE`, as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineName {
    pub file: Option<String>,
    pub line: u32,
}

impl LineName {
    pub fn parse(text: &str) -> Result<LineName, &'static str> {
        line(text).ok_or("write a line's number, or FILE:LINE")
    }
}

impl Command {
    pub fn parse(line: &str) -> Result<Command, String> {
        let (word, rest) = first_word(line);
        if word.is_empty() {
            return Err("a command is needed: `help` lists them".into());
        }
        let spec = CommandSpec::named(word)?;
        let command = match &spec.form {
            Form::Bare(command) => rest.is_empty().then(|| command.clone()),
            Form::Expression(make) => optional(rest).map(make),
            Form::Parsed(parse) => parse(rest),
        };
        command.ok_or_else(|| match (spec.arguments, rest) {
            ("", _) => format!("`{}` takes no arguments", spec.name),
            (_, "") => format!("`{}` needs more: write `{}`", spec.name, spec.usage()),
            _ => format!("`{}` can't take `{}`: write `{}`", spec.name, printable(rest), spec.usage()),
        })
    }
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (word, rest.trim_start())
}

pub(super) fn optional(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

pub(super) fn count(text: &str) -> Option<u64> {
    if text.is_empty() { Some(1) } else { number(text) }
}

pub(super) fn goto(text: &str) -> Option<Command> {
    match text {
        "start" => Some(Command::Goto(0)),
        "end" => Some(Command::GotoEnd),
        _ => number(text).map(Command::Goto),
    }
}

pub(super) fn line(text: &str) -> Option<LineName> {
    let (file, line) = text.rsplit_once(':').unwrap_or(("", text));
    Some(LineName { file: optional(unquoted(file.trim())), line: line.trim().parse().ok()? })
}

pub(super) fn breakpoint(text: &str) -> Option<Command> {
    // A file's name may have spaces in it, and even an `if`.
    let is_keyword = |&(at, _): &(usize, &str)| {
        let (before, after) = (&text[..at], &text[at + 2..]);
        (before.is_empty() || (before.ends_with(' ') && line(before).is_some())) && after.starts_with([' ', '('])
    };
    let (place, condition) = match text.match_indices("if").find(is_keyword) {
        Some((at, _)) => (&text[..at], optional(text[at + 2..].trim())),
        None => (text, None),
    };
    let line = if place.is_empty() { None } else { Some(line(place)?) };
    Some(Command::Break { line, condition })
}

pub(super) fn delete(text: &str) -> Option<Command> {
    if text == "all" { Some(Command::Delete(None)) } else { Some(Command::Delete(Some(text.parse().ok()?))) }
}

pub(super) fn heap(text: &str) -> Option<Command> {
    matches!(text, "" | "--dot").then_some(Command::Heap { dot: !text.is_empty() })
}

pub(super) fn save(text: &str, overwrite: bool) -> Command {
    Command::Save { path: optional(unquoted(text)), overwrite }
}

/// Digits may be grouped, as they are on the screen or in Java.
fn number(text: &str) -> Option<u64> {
    text.replace([',', '_'], "").parse().ok()
}

fn unquoted(text: &str) -> &str {
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaking(file: Option<&str>, line: u32, condition: Option<&str>) -> Command {
        let line = Some(LineName { file: file.map(String::from), line });
        Command::Break { line, condition: condition.map(String::from) }
    }

    #[test]
    fn arguments_are_read() {
        for (text, expected) in [
            ("  step  ", Command::Step(1)),
            ("S 1,000", Command::Back(1000)),
            ("goto start", Command::Goto(0)),
            ("b 12", breaking(None, 12, None)),
            ("break what if.java:3 if(a ? b : c)", breaking(Some("what if.java"), 3, Some("(a ? b : c)"))),
            ("break if x > 1", Command::Break { line: None, condition: Some("x > 1".into()) }),
            ("save! \"my tour.ron\"", Command::Save { path: Some("my tour.ron".into()), overwrite: true }),
        ] {
            assert_eq!(Command::parse(text), Ok(expected));
        }
    }

    #[test]
    fn wrong_arguments_get_the_usage() {
        for (text, expected) in [
            ("step -1", "`step` can't take `-1`: write `step [N]`"),
            ("print", "`print` needs more: write `print EXPR`"),
            ("finish 2", "`finish` takes no arguments"),
            ("break 3 if", "`break` can't take `3 if`: write `break [[FILE:]LINE] [if EXPR]`"),
        ] {
            assert_eq!(Command::parse(text).unwrap_err(), expected);
        }
    }
}
