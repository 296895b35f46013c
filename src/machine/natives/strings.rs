//! `String`, and the methods of `StringBuilder` that only read.

use std::ops::Range;

use super::boxes::{is_whitespace, lower_case, upper_case};
use super::{Answer, Native, NativeCall, format};
use crate::machine::Reference;
use crate::machine::fault::Fault;
use crate::machine::plain::Canonical;
use crate::program::{Constant, Type, Value};

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "create" | "valueOf" | "copyValueOf" => create,
        "format" | "formatted" => |call| call.give_text(format::format(call, 0)?),
        "join" => join,
        "length" => |call| Ok(Value(call.text(0)?.len() as u64)),
        "isEmpty" => |call| Ok(call.text(0)?.is_empty().into()),
        "isBlank" => |call| Ok(call.text(0)?.iter().all(|&unit| is_whitespace(unit.into())).into()),
        "charAt" => |call| Ok(Value(call.text(0)?[index(call, 1)?].into())),
        "codePointAt" => code_point_at,
        "toCharArray" => |call| {
            let characters: Vec<_> = call.text(0)?.iter().map(|&unit| Value(unit.into())).collect();
            call.give_array(&characters)
        },
        "equals" => |call| Ok((is_string(call, 1) && call.text(0)? == call.text(1)?).into()),
        "contentEquals" => |call| Ok((call.text(0)? == call.text(1)?).into()),
        "equalsIgnoreCase" => |call| Ok((is_string(call, 1) && compare(call, folded)? == Value::NULL).into()),
        "compareTo" => |call| compare(call, u32::from),
        "compareToIgnoreCase" => |call| compare(call, folded),
        "hashCode" => |call| Ok(hash(call.text(0)?).into()),
        "indexOf" => |call| Ok(position(find_from(call.text(0)?, &sought(call)?, call.int_or(2, 0).max(0) as usize))),
        "lastIndexOf" => last_index_of,
        "contains" => |call| Ok(find_from(call.text(0)?, call.text(1)?, 0).is_some().into()),
        "startsWith" => starts_with,
        "endsWith" => |call| Ok(call.text(0)?.ends_with(call.text(1)?).into()),
        "substring" => substring,
        "concat" => |call| give_changed(call, [call.text(0)?, call.text(1)?].concat()),
        "repeat" => repeat,
        "replace" => replace,
        "toLowerCase" => |call| give_changed(call, call.string(0)?.to_lowercase().encode_utf16().collect()),
        "toUpperCase" => |call| give_changed(call, call.string(0)?.to_uppercase().encode_utf16().collect()),
        "trim" => |call| strip(call, |unit| unit <= 0x20, |unit| unit <= 0x20),
        "strip" => |call| strip(call, is_whitespace, is_whitespace),
        "stripLeading" => |call| strip(call, is_whitespace, |_| false),
        "stripTrailing" => |call| strip(call, |_| false, is_whitespace),
        "intern" => |call| {
            let (text, string) = (Constant::Text(call.text(0)?.into()), call.object(0)?);
            Ok(call.state.canonical(Canonical::Constant(text), |_| string))
        },
        "toString" => {
            |call| if is_string(call, 0) { Ok(call.inputs[0]) } else { call.give_text(call.text(0)?.to_vec()) }
        }
        _ => return None,
    })
}

pub(super) fn out_of_range(message: String) -> Fault {
    Fault::raise("StringIndexOutOfBoundsException", message)
}

/// An argument that must be the index of one of the receiver's characters.
pub(super) fn index(call: &NativeCall, input: usize) -> Result<usize, Fault> {
    let (index, length) = (call.int(input), call.text(0)?.len());
    usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| {
        let is_builder = !is_string(call, 0);
        out_of_range(if is_builder {
            format!("index {index}, length {length}")
        } else {
            format!("String index out of range: {index}")
        })
    })
}

/// A stretch of the receiver's characters.
pub(super) fn range(call: &NativeCall, start: i32, end: i32) -> Result<Range<usize>, Fault> {
    let length = call.text(0)?.len();
    if start < 0 || start > end || end as usize > length {
        let word = if is_string(call, 0) { "begin" } else { "start" };
        return Err(out_of_range(format!("{word} {start}, end {end}, length {length}")));
    }
    Ok(start as usize..end as usize)
}

/// A string that isn't changed stays the same object.
pub(super) fn give_changed(call: &mut NativeCall, text: Vec<u16>) -> Answer {
    if is_string(call, 0) && call.text(0)? == text { Ok(call.inputs[0]) } else { call.give_text(text) }
}

fn is_string(call: &NativeCall, input: usize) -> bool {
    Reference::of(call.inputs[input]).and_then(|object| call.state.class_of(object))
        == Some(call.state.program.known.string)
}

fn create(call: &mut NativeCall) -> Answer {
    let text = match *call.inputs {
        [] => Vec::new(),
        [_, start, count] => {
            let (all, start, count) = (call.shown(0)?, start.long(), count.long());
            let part = (start >= 0 && count >= 0).then(|| all.get(start as usize..(start + count) as usize)).flatten();
            part.ok_or_else(|| out_of_range(format!("offset {start}, count {count}, length {}", all.len())))?.to_vec()
        }
        _ => call.object(0).and_then(|_| call.shown(0))?.into_owned(),
    };
    call.give_text(text)
}

fn join(call: &mut NativeCall) -> Answer {
    let is_array = call.java(1).element().is_some();
    let parts = if is_array { call.elements(1)?.collect() } else { call.inputs[1..].to_vec() };
    let (separator, mut text) = (call.text(0)?, Vec::new());
    for (index, &part) in parts.iter().enumerate() {
        text.extend_from_slice(if index == 0 { &[] } else { separator });
        call.state.append(&mut text, part, &Type::Unknown);
        call.state.heap.check_room_for_text(text.len())?;
    }
    call.give_text(text)
}

fn code_point_at(call: &mut NativeCall) -> Answer {
    let rest = &call.text(0)?[index(call, 1)?..];
    let whole = char::decode_utf16(rest.iter().copied()).next().and_then(Result::ok);
    Ok(Value(whole.map_or(rest[0].into(), u64::from)))
}

fn folded(unit: u16) -> u32 {
    lower_case(upper_case(unit.into()))
}

fn compare(call: &NativeCall, key: impl Fn(u16) -> u32) -> Answer {
    let (left, right) = (call.text(0)?, call.text(1)?);
    let mut differences = left.iter().zip(right).map(|(&left, &right)| key(left) as i32 - key(right) as i32);
    Ok(differences.find(|&difference| difference != 0).unwrap_or(left.len() as i32 - right.len() as i32).into())
}

fn hash(text: &[u16]) -> i32 {
    text.iter().fold(0, |hash: i32, &unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}

/// The first argument, which is a string or a code point.
fn sought(call: &NativeCall) -> Result<Vec<u16>, Fault> {
    if call.java(1).is_reference() {
        return call.text(1).map(<[u16]>::to_vec);
    }
    let point = call.int(1) as u32;
    Ok(char::from_u32(point).map_or(vec![point as u16], |character| character.encode_utf16(&mut [0; 2]).to_vec()))
}

fn find_from(text: &[u16], part: &[u16], from: usize) -> Option<usize> {
    (from.min(text.len())..=text.len().checked_sub(part.len())?).find(|&start| text[start..].starts_with(part))
}

fn position(found: Option<usize>) -> Value {
    found.map_or(-1, |index| index as i32).into()
}

fn last_index_of(call: &mut NativeCall) -> Answer {
    let (text, part) = (call.text(0)?, sought(call)?);
    let last = usize::try_from(call.int_or(2, i32::MAX)).ok().map(|from| from.min(text.len()));
    Ok(position(last.and_then(|last| (0..=last).rfind(|&start| text[start..].starts_with(&part)))))
}

fn starts_with(call: &mut NativeCall) -> Answer {
    let (text, prefix) = (call.text(0)?, call.text(1)?);
    let rest = usize::try_from(call.int_or(2, 0)).ok().and_then(|from| text.get(from..));
    Ok(rest.is_some_and(|rest| rest.starts_with(prefix)).into())
}

fn substring(call: &mut NativeCall) -> Answer {
    let text = call.text(0)?;
    let part = text[range(call, call.int(1), call.int_or(2, text.len() as i32))?].to_vec();
    give_changed(call, part)
}

fn repeat(call: &mut NativeCall) -> Answer {
    let (text, count) = (call.text(0)?, call.int(1));
    let negative = |_| Fault::raise("IllegalArgumentException", format!("count is negative: {count}"));
    let count = usize::try_from(count).map_err(negative)?;
    call.state.heap.check_room_for_text(text.len().saturating_mul(count))?;
    give_changed(call, text.repeat(count))
}

fn replace(call: &mut NativeCall) -> Answer {
    let part =
        |input| if call.java(input).is_reference() { call.text(input).map(Into::into) } else { call.shown(input) };
    let (text, old, new) = (call.text(0)?, part(1)?, part(2)?);
    let (mut result, mut copied, mut from) = (Vec::new(), 0, 0);
    while let Some(start) = find_from(text, &old, from).filter(|_| from <= text.len()) {
        result.extend(text[copied..start].iter().chain(new.iter()));
        call.state.heap.check_room_for_text(result.len())?;
        (copied, from) = (start + old.len(), start + old.len().max(1));
    }
    result.extend_from_slice(&text[copied..]);
    give_changed(call, result)
}

fn strip(call: &mut NativeCall, leads: fn(u32) -> bool, trails: fn(u32) -> bool) -> Answer {
    let text = call.text(0)?;
    let rest = &text[text.iter().take_while(|&&unit| leads(unit.into())).count()..];
    let end = rest.len() - rest.iter().rev().take_while(|&&unit| trails(unit.into())).count();
    give_changed(call, rest[..end].to_vec())
}
