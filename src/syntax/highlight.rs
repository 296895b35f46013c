//! Which parts of a text a reader wants told apart. It works on texts that don't parse, too.

use std::ops::Range;

use super::build::ANNOTATED_MARKS;
use super::lexemes::{CONTEXTUAL_WORDS, KEYWORDS, Kind, Lexeme, lexemes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Keyword,
    /// A discipline's word or annotation.
    Mark,
    Type,
    Number,
    Text,
    Comment,
}

/// Ranges of bytes, in order. What they leave out is plain.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Token)> {
    let all: Vec<Lexeme> = lexemes(text).collect();
    let token_at = |(index, lexeme): (usize, &Lexeme)| {
        let token = match lexeme.kind {
            Kind::Comment => Token::Comment,
            Kind::Unclosed if lexeme.text.starts_with('/') => Token::Comment,
            Kind::Quoted | Kind::TextBlock | Kind::Unclosed => Token::Text,
            Kind::Number => Token::Number,
            Kind::Word => word(lexeme.text, index.checked_sub(1).map(|before| all[before].text), all.get(index + 1))?,
            Kind::Symbol if lexeme.text == "@" && is_annotated_mark(all.get(index + 1)?.text) => Token::Mark,
            Kind::Symbol | Kind::OddSpace => return None,
        };
        Some((lexeme.range(), token))
    };
    all.iter().enumerate().filter_map(token_at).collect()
}

fn word(text: &str, before: Option<&str>, after: Option<&Lexeme>) -> Option<Token> {
    let leads_a_word = after.is_some_and(|after| after.kind == Kind::Word && after.text != "instanceof");
    let is_followed_by = |symbols: &[&str]| after.is_some_and(|after| symbols.contains(&after.text));
    let is_mark = match text {
        _ if before == Some("@") => is_annotated_mark(text),
        "world" => matches!(before, Some("<" | "," | "(" | "reads" | "writes")),
        "nothing" => matches!(before, Some("reads" | "writes")),
        "under" | "any" => matches!(before, Some("reads" | "writes" | ",")) && is_followed_by(&["("]),
        _ => leads_a_word && before != Some(".") && CONTEXTUAL_WORDS.contains(&text),
    };
    let is_type = text.starts_with(char::is_uppercase) && (text.len() == 1 || text.contains(char::is_lowercase));
    [(is_mark, Token::Mark), (KEYWORDS.contains(&text), Token::Keyword), (is_type, Token::Type)]
        .into_iter()
        .find_map(|(applies, token)| applies.then_some(token))
}

fn is_annotated_mark(name: &str) -> bool {
    ANNOTATED_MARKS.iter().any(|&(spelling, _)| spelling == name)
}
