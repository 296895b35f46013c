//! A rough cut of any text into words, literals, comments and symbols. It never fails, unlike the grammar.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// A string or a character.
    Quoted,
    TextBlock,
    Comment,
    /// A literal or a comment with no end.
    Unclosed,
    Symbol,
    /// White space that Java doesn't allow, such as a no-break space.
    OddSpace,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'text> {
    pub kind: Kind,
    pub start: usize,
    pub text: &'text str,
}

impl Lexeme<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub(super) const KEYWORDS: &[&str] = &[
    "abstract",
    "assert",
    "boolean",
    "break",
    "byte",
    "case",
    "catch",
    "char",
    "class",
    "const",
    "continue",
    "default",
    "do",
    "double",
    "else",
    "enum",
    "extends",
    "false",
    "final",
    "finally",
    "float",
    "for",
    "goto",
    "if",
    "implements",
    "import",
    "instanceof",
    "int",
    "interface",
    "long",
    "native",
    "new",
    "null",
    "package",
    "private",
    "protected",
    "public",
    "return",
    "short",
    "static",
    "strictfp",
    "super",
    "switch",
    "synchronized",
    "this",
    "throw",
    "throws",
    "transient",
    "true",
    "try",
    "void",
    "volatile",
    "while",
];

/// The papers' words, each of which is a name too.
pub(super) const CONTEXTUAL_WORDS: &[&str] = &[
    "unique",
    "shared",
    "owned",
    "unshared",
    "rep",
    "peer",
    "readonly",
    "functional",
    "region",
    "in",
    "reads",
    "writes",
];

pub(super) fn lexemes(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let (kind, length) = first_lexeme(rest, rest.chars().next()?);
        let lexeme = Lexeme { kind, start: text.len() - rest.len(), text: &rest[..length] };
        rest = &rest[length..];
        Some(lexeme)
    })
}

fn first_lexeme(text: &str, first: char) -> (Kind, usize) {
    let run = |belongs: fn(char) -> bool| text.find(|character| !belongs(character)).unwrap_or(text.len());
    let enclosed = |kind, opening: usize, closing: &str| match text[opening..].find(closing) {
        Some(length) => (kind, opening + length + closing.len()),
        None => (Kind::Unclosed, text.len()),
    };
    match first {
        '/' if text.starts_with("//") => (Kind::Comment, text.find('\n').unwrap_or(text.len())),
        '/' if text.starts_with("/*") => enclosed(Kind::Comment, 2, "*/"),
        '"' if text.starts_with("\"\"\"") => enclosed(Kind::TextBlock, 3, "\"\"\""),
        '"' | '\'' => quoted(text.as_bytes()),
        '0'..='9' => (Kind::Number, run(|character| character.is_ascii_alphanumeric() || "._".contains(character))),
        '-' if text.starts_with("->") => (Kind::Symbol, 2),
        // So that the `>` of `n-->0` makes no arrow.
        '-' if text.starts_with("--") => (Kind::Symbol, 2),
        ':' if text.starts_with("::") => (Kind::Symbol, 2),
        '.' if text.starts_with("...") => (Kind::Symbol, 3),
        _ if is_odd_space(first) => (Kind::OddSpace, first.len_utf8()),
        _ if is_letter(first) => (Kind::Word, run(is_letter)),
        _ => (Kind::Symbol, first.len_utf8()),
    }
}

fn quoted(bytes: &[u8]) -> (Kind, usize) {
    let mut is_escaped = false;
    for (index, &byte) in bytes.iter().enumerate().skip(1) {
        match byte {
            b'\n' => return (Kind::Unclosed, index),
            _ if byte == bytes[0] && !is_escaped => return (Kind::Quoted, index + 1),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    (Kind::Unclosed, bytes.len())
}

fn is_letter(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '$');
    }
    let is_currency = pest::unicode::CURRENCY_SYMBOL(character);
    (pest::unicode::XID_CONTINUE(character) || is_currency) && !is_odd_space(character)
}

fn is_odd_space(character: char) -> bool {
    let is_invisible = matches!(character, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
    is_invisible || character.is_whitespace()
}
