//! What is refused before parsing: stray characters, texts past a limit, and Java that is outside the subset.
//!
//! Knowing these by their spelling keeps them out of the grammar, and lets all of them be reported at once.

use super::lexemes::{Kind, Lexeme, lexemes};
use super::limits::{self, MOST_BRACKET_DEPTH, MOST_TREE_DEPTH};
use super::prepared::Prepared;
use super::{BAD_SYNTAX, Diagnostic, Span, UNSUPPORTED, printable};

const MOST_ERRORS: usize = 50;

pub(super) fn screen(prepared: &Prepared) -> Vec<Diagnostic> {
    let all: Vec<Lexeme> = lexemes(&prepared.text).collect();
    let fatal = all.iter().find_map(|lexeme| stray(lexeme, prepared.span(lexeme.range())));
    if let Some(error) = fatal.or_else(|| past_a_limit(&all, prepared)) {
        return vec![error];
    }
    let (mut errors, mut is_in_label) = (Vec::new(), false);
    for (index, lexeme) in all.iter().enumerate() {
        let at = |offset: isize| index.checked_add_signed(offset).and_then(|index| all.get(index));
        let text_at = |offset: isize| at(offset).map_or("", |lexeme| lexeme.text);
        let feature = match lexeme.text {
            "->" if !is_in_label => Some("lambdas aren't supported: write a class that implements the interface"),
            "::" => Some("method references aren't supported: write a class that implements the interface"),
            "..." => Some("varargs aren't supported: take an array"),
            "enum" => Some("enums aren't supported: use `static final int` constants"),
            "record" if at(1).is_some_and(|name| name.kind == Kind::Word) && ["(", "<"].contains(&text_at(2)) => {
                Some("records aren't supported: write a class with final fields")
            }
            "sealed" if ["class", "interface", "abstract", "static", "public"].contains(&text_at(1)) => {
                Some("sealed classes aren't supported: leave out `sealed` and `permits`")
            }
            "switch" if ["=", "(", ",", "return", "+", "-", "*", "?", "[", "yield"].contains(&text_at(-1)) => {
                Some("switch expressions aren't supported: assign in each case of a `switch` statement")
            }
            "try" if text_at(1) == "(" => Some("try-with-resources isn't supported: close the resource in `finally`"),
            "synchronized" if text_at(1) == "(" => Some("threads aren't supported: leave out `synchronized`"),
            "class" if text_at(-1) == "." => Some("class literals aren't supported: use `instanceof` or `getClass()`"),
            "new" if text_at(-1) == "." => Some("inner classes aren't supported: make the class static"),
            _ if lexeme.kind == Kind::TextBlock => Some("text blocks aren't supported: join strings with `+`"),
            _ => None,
        };
        errors.extend(feature.map(|message| Diagnostic::invalid(UNSUPPORTED, prepared.span(lexeme.range()), message)));
        match lexeme.text {
            "case" | "default" => is_in_label = true,
            "->" | ";" | "{" | ":" => is_in_label = false,
            _ => {}
        }
    }
    errors.truncate(MOST_ERRORS);
    errors
}

fn stray(lexeme: &Lexeme, span: Span) -> Option<Diagnostic> {
    let first = lexeme.text.chars().next()?;
    let error = |message: String| Diagnostic::invalid(BAD_SYNTAX, span, message);
    let pasted = |what: &str, plain: char| {
        error(format!("`{first}` is {what}, which Java doesn't know"))
            .with_hint(format!("type a plain {plain} in its place; PDFs and word processors change it"))
    };
    let unclosed = |what: &str, end: &str| {
        let opening = Span { end: span.start + 1, ..span };
        Diagnostic::invalid(BAD_SYNTAX, opening, format!("this {what} is never closed: its {end} is missing"))
    };
    Some(match (lexeme.kind, first) {
        (Kind::Unclosed, '/') => unclosed("comment", "`*/`"),
        (Kind::Unclosed, '"') if lexeme.text.contains('”') => unclosed("string", "`\"`, not a curly quote,"),
        (Kind::Unclosed, '"') => unclosed("string", "`\"`"),
        (Kind::Unclosed, _) => unclosed("character", "`'`"),
        (Kind::Symbol, '“' | '”' | '„') => pasted("a curly quote", '"'),
        (Kind::Symbol, '‘' | '’' | '`' | '´') => pasted("a curly quote", '\''),
        (Kind::Symbol, '‐'..='―' | '−') => pasted("a dash", '-'),
        (Kind::Symbol, '∗' | '×') => pasted("a typeset star", '*'),
        (Kind::Symbol, '\\') => error("a `\\` can stand only in a literal, or in a `\\u` escape of four digits".into()),
        (Kind::Symbol, _) if !first.is_ascii_graphic() => error(format!(
            "`{}` (U+{:04X}) can stand only in a literal or a comment",
            printable(lexeme.text),
            first as u32
        )),
        _ => return None,
    })
}

/// Spares the parser most texts that are too large. Building the tree catches the rest.
fn past_a_limit(all: &[Lexeme], prepared: &Prepared) -> Option<Diagnostic> {
    // An operand with its operator takes a few symbols.
    const MOST_SYMBOLS: usize = MOST_TREE_DEPTH * 8;
    let (mut depth, mut symbols) = (0_usize, 0);
    for lexeme in all.iter().filter(|lexeme| lexeme.kind == Kind::Symbol) {
        match lexeme.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        symbols = if matches!(lexeme.text, ";" | "," | "{" | "}") { 0 } else { symbols + 1 };
        if depth > MOST_BRACKET_DEPTH {
            return Some(limits::too_many_brackets(prepared.span(lexeme.range())));
        } else if symbols > MOST_SYMBOLS {
            return Some(limits::too_deep(prepared.span(lexeme.range())));
        }
    }
    None
}
