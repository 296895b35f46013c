//! The methods of `String` that take a regular expression.

use regex_lite::{Captures, Regex};

use super::strings::give_changed;
use super::{Answer, Native, NativeCall};
use crate::machine::Outcome;
use crate::machine::fault::Fault;

/// Java's names for classes of characters, beside a spelling that may stand both inside and outside brackets.
const CLASSES: [(&str, &str); 9] = [
    ("Alpha", "[:alpha:]"),
    ("Digit", "[:digit:]"),
    ("Alnum", "[:alnum:]"),
    ("Upper", "[:upper:]"),
    ("Lower", "[:lower:]"),
    ("Punct", "[:punct:]"),
    ("Space", "[:space:]"),
    ("Blank", "[:blank:]"),
    ("XDigit", "[:xdigit:]"),
];

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "matches" => |call| Ok(pattern(call, r"\A(?:", r")\z")?.is_match(&call.string(0)?).into()),
        "replaceAll" => |call| replace(call, usize::MAX),
        "replaceFirst" => |call| replace(call, 1),
        "split" => split,
        _ => return None,
    })
}

/// The first argument. What can't be matched in linear time, such as a look-ahead, stops the run.
fn pattern(call: &NativeCall, before: &str, after: &str) -> Result<Regex, Fault> {
    let written = call.string(1)?;
    Regex::new(&format!("{before}{}{after}", translate(&written))).map_err(|error| {
        let reason = error.to_string();
        if reason.contains("support") {
            Fault::End(Outcome::Opaque(format!("the pattern `{written}` needs more than the library has: {reason}")))
        } else {
            Fault::raise("IllegalArgumentException", format!("{reason}: {written}"))
        }
    })
}

/// Respells `\p{Alpha}` and the like.
fn translate(pattern: &str) -> String {
    let (mut result, mut rest, mut is_in_brackets) = (String::new(), pattern, false);
    while let Some(first) = rest.chars().next() {
        let named = rest.strip_prefix(r"\p{").and_then(|rest| rest.split_once('}'));
        let class = named.and_then(|(name, after)| Some((CLASSES.iter().find(|class| class.0 == name)?.1, after)));
        if let Some((class, after)) = class {
            result.extend(if is_in_brackets { ["", class, ""] } else { ["[", class, "]"] });
            rest = after;
            continue;
        }
        is_in_brackets = first == '[' || (is_in_brackets && first != ']');
        let length = rest.chars().take(if first == '\\' { 2 } else { 1 }).map(char::len_utf8).sum();
        result.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    result
}

fn replace(call: &mut NativeCall, most: usize) -> Answer {
    let (text, replacement) = (call.string(0)?, call.string(2)?);
    let (mut result, mut copied) = (String::new(), 0);
    for groups in pattern(call, "", "")?.captures_iter(&text).take(most) {
        let found = groups.get(0).map_or(copied..copied, |found| found.range());
        result.push_str(&text[copied..found.start]);
        expand(&mut result, &replacement, &groups)?;
        call.state.heap.check_room_for_text(result.len())?;
        copied = found.end;
    }
    give_changed(call, result.encode_utf16().chain(text[copied..].encode_utf16()).collect())
}

/// In a replacement, `$1` stands for a group, and a backslash quotes the next character.
fn expand(result: &mut String, replacement: &str, groups: &Captures) -> Result<(), Fault> {
    let illegal = |message: &str| Fault::raise("IllegalArgumentException", message);
    let mut characters = replacement.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => result.push(characters.next().ok_or_else(|| illegal("character to be escaped is missing"))?),
            '$' => {
                let digit = characters.next().and_then(|digit| digit.to_digit(10));
                let group = digit.ok_or_else(|| illegal("Illegal group reference"))? as usize;
                if group >= groups.len() {
                    return Err(Fault::raise("IndexOutOfBoundsException", format!("No group {group}")));
                }
                result.push_str(groups.get(group).map_or("", |found| found.as_str()));
            }
            other => result.push(other),
        }
    }
    Ok(())
}

fn split(call: &mut NativeCall) -> Answer {
    let (text, limit) = (call.string(0)?, call.int_or(2, 0));
    let most_cuts = if limit > 0 { limit as usize - 1 } else { usize::MAX };
    let (mut parts, mut start) = (Vec::new(), 0);
    for found in pattern(call, "", "")?.find_iter(&text).filter(|found| found.end() > 0).take(most_cuts) {
        parts.push(&text[start..found.start()]);
        start = found.end();
    }
    parts.push(&text[start..]);
    while limit == 0 && !text.is_empty() && parts.last() == Some(&"") {
        parts.pop();
    }
    let parts = parts.into_iter().map(|part| call.give_string(part)).collect::<Result<Vec<_>, _>>()?;
    call.give_array(&parts)
}
