//! The text as the grammar reads it: `\u` escapes are characters, and comments and odd spaces are blanks.

use std::ops::Range;

use super::lexemes::{Kind, lexemes};
use super::tree::{Erasure, Name};
use super::{FileId, Span};

pub(super) struct Prepared {
    pub file: FileId,
    pub text: String,
    /// The names in an `// aliascope:` comment before the first class.
    pub pragma: Option<Vec<Name>>,
    /// Of the odd spaces, which `javac` refuses.
    pub erasures: Vec<Erasure>,
    /// Those of the file's classes that bear one of the papers' words as their name, which then means the class.
    pub classes_like_marks: Vec<&'static str>,
    /// After each escape: the offset here, and the offset in the file.
    shifts: Vec<(usize, usize)>,
}

impl Prepared {
    pub fn new(file: FileId, source: &str) -> Self {
        let (text, shifts) = translate_escapes(source);
        let (pragma, erasures, classes_like_marks) = Default::default();
        let mut prepared = Self { file, text: String::new(), pragma, erasures, classes_like_marks, shifts };
        let (mut is_before_classes, mut before) = (true, "");
        for lexeme in lexemes(&text) {
            if matches!(std::mem::replace(&mut before, lexeme.text), "class" | "interface") {
                prepared.classes_like_marks.extend(["region", "world"].into_iter().find(|&word| word == lexeme.text));
            }
            match lexeme.kind {
                Kind::Word if matches!(lexeme.text, "class" | "interface") => is_before_classes = false,
                Kind::Comment if is_before_classes => prepared.read_pragma(lexeme.start, lexeme.text),
                Kind::OddSpace => {
                    prepared.erasures.push(Erasure { span: prepared.span(lexeme.range()), replacement: " ".into() });
                }
                _ => {}
            }
            if matches!(lexeme.kind, Kind::Comment | Kind::OddSpace) {
                prepared.text.push_str(&text[prepared.text.len()..lexeme.start]);
                prepared.text.extend(lexeme.text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            }
        }
        prepared.text.push_str(&text[prepared.text.len()..]);
        prepared
    }

    /// Where a range of this text is in the file.
    pub fn span(&self, range: Range<usize>) -> Span {
        let in_file = |offset: usize| {
            let passed = self.shifts.partition_point(|&(here, _)| here <= offset);
            self.shifts[..passed].last().map_or(offset, |&(here, there)| there + offset - here) as u32
        };
        Span { file: self.file, start: in_file(range.start), end: in_file(range.end) }
    }

    fn read_pragma(&mut self, start: usize, comment: &str) {
        let words = comment.trim_start_matches(['/', '*']).trim_start().strip_prefix("aliascope");
        let Some(list) = words.and_then(|words| words.trim_start().strip_prefix(':')) else { return };
        let start = start + comment.len() - list.len();
        let names = lexemes(list).take_while(|lexeme| lexeme.kind != Kind::Comment);
        let names: Vec<_> = names
            .filter(|lexeme| lexeme.kind == Kind::Word)
            .map(|word| Name { text: word.text.into(), span: self.span(start + word.start..start + word.range().end) })
            .collect();
        self.pragma.get_or_insert_default().extend(names);
    }
}

/// What is no whole character, such as half of a surrogate pair, stays for a literal to read.
fn translate_escapes(source: &str) -> (String, Vec<(usize, usize)>) {
    let (mut text, mut shifts, mut rest) = (String::with_capacity(source.len()), Vec::new(), source);
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        if let Some((character, after)) = escaped_character(rest) {
            text.push(if character == '\r' { '\n' } else { character });
            rest = after;
            shifts.push((text.len(), source.len() - rest.len()));
        } else {
            let length = if rest.starts_with("\\\\") { 2 } else { 1 };
            text.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    (text + rest, shifts)
}

fn escaped_character(text: &str) -> Option<(char, &str)> {
    let (first, rest) = escaped_unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, rest));
    }
    let (second, rest) = escaped_unit(rest)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
}

/// The code unit of the `\u` escape that starts `text`, and what follows it.
pub(super) fn escaped_unit(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.strip_prefix("\\u")?.trim_start_matches('u').split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?, rest))
}
