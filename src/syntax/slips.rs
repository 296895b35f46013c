//! From the place where the grammar got stuck to the slip that was probably made.

use std::ops::Range;

use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::lexemes::{CONTEXTUAL_WORDS, KEYWORDS, Kind, Lexeme, lexemes};
use super::parse::{Grammar, Rule};
use super::prepared::Prepared;
use super::{BAD_SYNTAX, Diagnostic, limits, nearest};

/// Each costs another parse.
const MOST_MENDED_BYTES: usize = 2_000_000;
const MOST_SEMICOLONS: usize = 20;

struct Stuck {
    offset: usize,
    expected: Vec<Rule>,
}

impl Stuck {
    fn of(error: &Error<Rule>) -> Self {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let expected = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives.clone(),
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        Self { offset, expected }
    }
}

/// A missing semicolon is put in, so that the slips after it are found too.
pub(super) fn explain(prepared: &Prepared, rule: Rule, error: &Error<Rule>) -> Vec<Diagnostic> {
    let mut stuck = Stuck::of(error);
    if matches!(error.variant, ErrorVariant::CustomError { .. }) {
        return vec![limits::too_deep(prepared.span(stuck.offset..stuck.offset))];
    }
    let (mut text, mut errors) = (prepared.text.clone(), Vec::new());
    for round in 1..=MOST_SEMICOLONS {
        let Some(gap) = gap_for_semicolon(&text, &stuck) else { break };
        let last = lexemes(&text[..gap.start]).last().map_or(gap.clone(), |last| last.range());
        errors.push(Diagnostic::invalid(BAD_SYNTAX, prepared.span(last), "a `;` is missing after this"));
        if gap.is_empty() || round == MOST_SEMICOLONS || round * text.len() > MOST_MENDED_BYTES {
            return errors;
        }
        text.replace_range(gap.start..=gap.start, ";");
        match Grammar::parse(rule, &text).map_err(|error| Stuck::of(&error)) {
            Ok(_) => return errors,
            Err(later) if later.offset > stuck.offset => stuck = later,
            Err(_) => {
                errors.pop();
                break;
            }
        }
    }
    let all: Vec<Lexeme> = lexemes(&text).collect();
    errors.push(missing_brace(&all, &text, &stuck, prepared).unwrap_or_else(|| unexpected(&all, &stuck, prepared)));
    errors
}

/// The space before the stuck place, if a statement could end there and a line or a block does.
fn gap_for_semicolon(text: &str, stuck: &Stuck) -> Option<Range<usize>> {
    let (before, after) = text.split_at_checked(stuck.offset)?;
    let gap = before.trim_ascii_end().len()..stuck.offset;
    let is_at_an_end = text[gap.clone()].contains('\n') || after.starts_with('}') || after.is_empty();
    (is_at_an_end && stuck.expected.contains(&Rule::no_semicolon)).then_some(gap)
}

/// Counting finds that a brace is missing, and indentation finds which.
fn missing_brace(all: &[Lexeme], text: &str, stuck: &Stuck, prepared: &Prepared) -> Option<Diagnostic> {
    let (mut open, mut suspect) = (Vec::new(), None);
    let (mut indentation, mut done) = (0, 0);
    for lexeme in all {
        let new_line = text[done..lexeme.start].rsplit_once('\n').map(|(_, blanks)| blanks.len());
        (indentation, done) = (new_line.unwrap_or(indentation), lexeme.range().end);
        if let Some(&(opener, depth)) = open.last().filter(|_| new_line.is_some()) {
            let has_left =
                indentation < depth || indentation == depth && !matches!(lexeme.text, "}" | "case" | "default");
            suspect = suspect.or(has_left.then_some(opener));
        }
        match lexeme.text {
            "{" => open.push((lexeme, indentation)),
            "}" => drop(open.pop()),
            _ => {}
        }
    }
    let unclosed = suspect.or(open.last().map(|&(opener, _)| opener)).filter(|_| !open.is_empty())?;
    let is_the_cause = unclosed.start < stuck.offset && (suspect.is_some() || stuck.offset == text.len());
    let message = "this `{` is never closed: a `}` is missing";
    is_the_cause.then(|| Diagnostic::invalid(BAD_SYNTAX, prepared.span(unclosed.range()), message))
}

fn unexpected(all: &[Lexeme], stuck: &Stuck, prepared: &Prepared) -> Diagnostic {
    let index = all.partition_point(|lexeme| lexeme.range().end <= stuck.offset);
    let (before, found) = (&all[..index], all.get(index));
    let span = prepared.span(found.or(before.last()).map_or(0..0, Lexeme::range));
    let is_outside_classes = stuck.expected.contains(&Rule::EOI) && !stuck.expected.contains(&Rule::selection);
    let wanted = wanted(&stuck.expected);
    let message = match found.map(|found| found.text) {
        None => format!("the text ends where {wanted} should come"),
        Some("}") if is_outside_classes => "this `}` closes nothing: there is one too many, or a `{` is missing".into(),
        Some("else") => "this `else` has no `if`: put braces around the statements before it".into(),
        Some(word) if KEYWORDS.contains(&word) && wanted == "a name" => {
            format!("`{word}` is a keyword, so it can't be a name")
        }
        Some(text) => format!("expected {wanted}, but found `{}`", text.chars().take(40).collect::<String>()),
    };
    let error = Diagnostic::invalid(BAD_SYNTAX, span, message);
    // A misspelt keyword is read as a name, which leaves one word too many in a row.
    let nearby = all[index.saturating_sub(3)..all.len().min(index + 1)].iter().rev();
    let words = nearby.skip_while(|lexeme| lexeme.kind != Kind::Word).take_while(|lexeme| lexeme.kind == Kind::Word);
    let known = || KEYWORDS.iter().chain(CONTEXTUAL_WORDS).copied();
    let mut misspelt = words.filter(|word| word.text.len() > 3 && !known().any(|known| known == word.text));
    match misspelt.find_map(|word| Some((word.text, nearest(word.text, known())?))) {
        Some((word, near)) => error.with_hint(format!("is `{word}` meant to be `{near}`?")),
        None => error,
    }
}

fn wanted(expected: &[Rule]) -> &'static str {
    const IN_ORDER_OF_USE: [(&[Rule], &str); 16] = [
        (&[Rule::member], "a declaration"),
        (&[Rule::if_statement], "a statement"),
        (&[Rule::expression, Rule::number], "an expression"),
        (&[Rule::no_close], "`)`"),
        (&[Rule::no_close_bracket], "`]`"),
        (&[Rule::no_semicolon], "`;`"),
        (&[Rule::no_colon], "`:`"),
        (&[Rule::no_open_brace, Rule::block], "`{`"),
        (&[Rule::no_close_brace], "`}`"),
        (&[Rule::no_open, Rule::parameters], "`(`"),
        (&[Rule::shape], "an effect, or `nothing`"),
        (&[Rule::name, Rule::field, Rule::local, Rule::region, Rule::region_path], "a name"),
        (&[Rule::no_close_angle], "`>`"),
        (&[Rule::marked_type, Rule::typed, Rule::created], "a type"),
        (&[Rule::path], "a name"),
        (&[Rule::EOI], "nothing more"),
    ];
    let found = IN_ORDER_OF_USE.iter().find(|(rules, _)| rules.iter().any(|rule| expected.contains(rule)));
    found.map_or("a declaration", |&(_, wanted)| wanted)
}
