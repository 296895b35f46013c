//! A file as plain Java, with its lines and comments where they were.

use super::lexemes::{Kind, lexemes};
use super::tree::Erasure;

/// The erasures are those of this text, in order. They may nest and overlap.
pub fn erase<'a>(text: &str, erasures: impl IntoIterator<Item = &'a Erasure>) -> String {
    let (mut plain, mut done) = (String::with_capacity(text.len()), 0);
    for Erasure { span, replacement } in erasures {
        let (start, end) = ((span.start as usize).max(done), span.end as usize);
        if end < start || end == start && span.start != span.end {
            continue;
        }
        plain.push_str(&text[done..start]);
        plain.push_str(replacement);
        keep_layout(&text[start..end], &mut plain);
        done = end + if replacement.is_empty() { close_gap(&mut plain, &text[end..]) } else { 0 };
    }
    plain + &text[done..]
}

fn keep_layout(erased: &str, plain: &mut String) {
    let mut done = 0;
    for comment in lexemes(erased).filter(|lexeme| lexeme.kind == Kind::Comment) {
        plain.extend(erased[done..comment.start].matches('\n'));
        plain.push_str(comment.text);
        done = comment.range().end;
    }
    plain.extend(erased[done..].matches('\n'));
}

/// Leaves neither two spaces nor two words run together. Returns how many bytes of `after` to skip.
fn close_gap(plain: &mut String, after: &str) -> usize {
    let is_wordlike = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    let next = after.trim_start_matches([' ', '\t']);
    if next.is_empty() || next.starts_with(['\n', ';', ',', ')']) {
        plain.truncate(plain.trim_end_matches([' ', '\t']).len());
    } else if plain.ends_with(is_wordlike) && after.starts_with(is_wordlike) {
        plain.push(' ');
    } else if !plain.is_empty() && !plain.ends_with([' ', '\t', '\n', '(', '<']) {
        return 0;
    }
    after.len() - next.len()
}
