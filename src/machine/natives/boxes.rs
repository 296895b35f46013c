//! The eight boxes. A method and its static twin, such as `hashCode()` and `hashCode(int)`, are one function.

use super::{Answer, Native, NativeCall};
use crate::machine::Reference;
use crate::machine::fault::Fault;
use crate::program::{Primitive, Value};

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "valueOf" => |call| {
            let value = if call.java(0).is_reference() { parse(call)? } else { call.inputs[0] };
            Ok(call.state.boxed(own_kind(call), value))
        },
        _ if name.starts_with("parse") => |call| parse(call),
        "booleanValue" | "charValue" | "intValue" | "longValue" | "floatValue" | "doubleValue" => {
            |call| Ok(call.primitive(0)?.convert(call.kind(0), call.method.result.primitive().unwrap_or(call.kind(0))))
        }
        "toString" => to_string,
        "toBinaryString" => |call| call.give_string(&format!("{:b}", unsigned(call))),
        "toOctalString" => |call| call.give_string(&format!("{:o}", unsigned(call))),
        "toHexString" => |call| call.give_string(&format!("{:x}", unsigned(call))),
        "equals" => equals,
        "hashCode" => hash,
        "compare" | "compareTo" => compare,
        "isNaN" => |call| Ok(real(call, 0)?.is_nan().into()),
        "isInfinite" => |call| Ok(real(call, 0)?.is_infinite().into()),
        "isFinite" => |call| Ok(real(call, 0)?.is_finite().into()),
        "floatToIntBits" => |call| Ok(bits(call.inputs[0], Primitive::Float).int().into()),
        "doubleToLongBits" => |call| Ok(bits(call.inputs[0], Primitive::Double)),
        "intBitsToFloat" | "longBitsToDouble" => |call| Ok(Value(unsigned(call))),
        _ => return find_for_bits(name).or_else(|| find_for_characters(name)),
    })
}

pub(super) fn is_whitespace(point: u32) -> bool {
    let is_unbreakable = matches!(point, 0x85 | 0xa0 | 0x2007 | 0x202f);
    (0x1c..=0x1f).contains(&point) || (char::from_u32(point).is_some_and(char::is_whitespace) && !is_unbreakable)
}

pub(super) fn upper_case(point: u32) -> u32 {
    char::from_u32(point).and_then(|character| only(character.to_uppercase())).unwrap_or(point)
}

pub(super) fn lower_case(point: u32) -> u32 {
    char::from_u32(point).and_then(|character| character.to_lowercase().next()).map_or(point, u32::from)
}

/// The bits of an integral value, without those that extend its sign.
pub(super) fn without_sign(value: Value, kind: Primitive) -> u64 {
    value.0 & (u64::MAX >> (64 - width(kind)))
}

fn find_for_bits(name: &str) -> Option<Native> {
    Some(match name {
        "bitCount" => |call| Ok(Value(unsigned(call).count_ones().into())),
        "numberOfLeadingZeros" => |call| Ok(Value((unsigned(call).leading_zeros() + width(call.kind(0)) - 64).into())),
        "numberOfTrailingZeros" => |call| Ok(Value(unsigned(call).trailing_zeros().min(width(call.kind(0))).into())),
        "highestOneBit" => |call| signed(call, unsigned(call).checked_ilog2().map_or(0, |place| 1 << place)),
        "lowestOneBit" => |call| signed(call, unsigned(call) & unsigned(call).wrapping_neg()),
        "reverse" => |call| signed(call, unsigned(call).reverse_bits() >> (64 - width(call.kind(0)))),
        "rotateLeft" => |call| rotate(call, call.int(1)),
        "rotateRight" => |call| rotate(call, call.int(1).wrapping_neg()),
        _ => return None,
    })
}

fn find_for_characters(name: &str) -> Option<Native> {
    Some(match name {
        "isDigit" => |call| test(call, |character| decimal_digit(character).is_some()),
        "isLetter" | "isAlphabetic" => |call| test(call, char::is_alphabetic),
        "isLetterOrDigit" => {
            |call| test(call, |character| character.is_alphabetic() || decimal_digit(character).is_some())
        }
        "isUpperCase" => |call| test(call, char::is_uppercase),
        "isLowerCase" => |call| test(call, char::is_lowercase),
        "isWhitespace" => |call| Ok(is_whitespace(call.int(0) as u32).into()),
        "toUpperCase" => |call| signed(call, upper_case(call.int(0) as u32).into()),
        "toLowerCase" => |call| signed(call, lower_case(call.int(0) as u32).into()),
        "getNumericValue" | "digit" => digit,
        "forDigit" => |call| {
            let character = radix(call.int(1)).and_then(|radix| char::from_digit(call.int(0) as u32, radix));
            Ok(Value(character.map_or(0, u64::from)))
        },
        _ => return None,
    })
}

/// What the method's class boxes.
fn own_kind(call: &NativeCall) -> Primitive {
    call.state.program.known.unboxed(call.method.class).unwrap_or(Primitive::Int)
}

fn width(kind: Primitive) -> u32 {
    match kind {
        Primitive::Boolean | Primitive::Byte => 8,
        Primitive::Short | Primitive::Char => 16,
        Primitive::Int | Primitive::Float => 32,
        Primitive::Long | Primitive::Double => 64,
    }
}

fn unsigned(call: &NativeCall) -> u64 {
    without_sign(call.inputs[0], call.kind(0))
}

/// As a value of the first argument's type.
fn signed(call: &NativeCall, bits: u64) -> Answer {
    Ok(Value(bits).convert(Primitive::Long, call.kind(0)))
}

fn rotate(call: &NativeCall, distance: i32) -> Answer {
    Ok(match call.kind(0) {
        Primitive::Long => call.inputs[0].long().rotate_left(distance as u32).into(),
        _ => call.int(0).rotate_left(distance as u32).into(),
    })
}

fn real(call: &NativeCall, input: usize) -> Result<f64, Fault> {
    Ok(bits(call.primitive(input)?.convert(call.kind(input), Primitive::Double), Primitive::Double).double())
}

/// With one pattern for every NaN.
fn bits(value: Value, kind: Primitive) -> Value {
    match kind {
        Primitive::Float if value.float().is_nan() => Value(0x7fc0_0000),
        Primitive::Double if value.double().is_nan() => Value(0x7ff8_0000_0000_0000),
        _ => value,
    }
}

fn radix(radix: i32) -> Option<u32> {
    (2..=36).contains(&radix).then_some(radix as u32)
}

fn to_string(call: &mut NativeCall) -> Answer {
    let (value, mut text) = (call.primitive(0)?, Vec::new());
    let Some(radix) = radix(call.int_or(1, 0)) else {
        value.append_to(&mut text, call.kind(0));
        return call.give_text(text);
    };
    let rests = std::iter::successors(Some(value.long().unsigned_abs()), |rest| {
        Some(rest / u64::from(radix)).filter(|&rest| rest > 0)
    });
    let digits = rests.filter_map(|rest| char::from_digit((rest % u64::from(radix)) as u32, radix));
    text.extend(digits.chain((value.long() < 0).then_some('-')).map(|character| character as u16));
    text.reverse();
    call.give_text(text)
}

fn equals(call: &mut NativeCall) -> Answer {
    let (kind, own) = (call.kind(0), call.primitive(0)?);
    let other = Reference::of(call.inputs[1]).and_then(|other| call.state.unboxed(other));
    Ok(other.is_some_and(|(other_kind, other)| other_kind == kind && bits(other, kind) == bits(own, kind)).into())
}

fn hash(call: &mut NativeCall) -> Answer {
    let value = bits(call.primitive(0)?, call.kind(0));
    Ok(Value::from(match call.kind(0) {
        Primitive::Boolean if value.is_true() => 1231,
        Primitive::Boolean => 1237,
        Primitive::Long | Primitive::Double => (value.0 ^ (value.0 >> 32)) as i32,
        _ => value.int(),
    }))
}

fn compare(call: &mut NativeCall) -> Answer {
    let (left, right) = (call.primitive(0)?, call.primitive(1)?);
    Ok(Value::from(match call.kind(0) {
        Primitive::Float | Primitive::Double => real(call, 0)?.total_cmp(&real(call, 1)?) as i32,
        Primitive::Int | Primitive::Long => left.long().cmp(&right.long()) as i32,
        _ => left.int() - right.int(),
    }))
}

fn parse(call: &NativeCall) -> Answer {
    let (kind, text) = (own_kind(call), call.string(0));
    let parsed = match kind {
        Primitive::Boolean => Ok(text.is_ok_and(|text| text.eq_ignore_ascii_case("true")).into()),
        Primitive::Float | Primitive::Double => parse_real(text?.trim_matches(|character| character <= ' '), kind),
        _ => text
            .map_err(|_| "Cannot parse null string".into())
            .and_then(|text| parse_integer(&text, call.int_or(1, 10), kind)),
    };
    parsed.map_err(|message| Fault::raise("NumberFormatException", message))
}

fn parse_integer(text: &str, base: i32, kind: Primitive) -> Result<Value, String> {
    let bound = if base < 2 { "less than Character.MIN_RADIX" } else { "greater than Character.MAX_RADIX" };
    let radix = radix(base).ok_or_else(|| format!("radix {base} {bound}"))?;
    let fits = |value: &Value, kind| value.convert(Primitive::Long, kind) == *value;
    match i64::from_str_radix(text, radix).ok().map(Value::from).filter(|value| fits(value, kind.promoted())) {
        Some(value) if fits(&value, kind) => Ok(value),
        Some(_) => Err(format!("Value out of range. Value:\"{text}\" Radix:{radix}")),
        None if radix == 10 => Err(format!("For input string: \"{text}\"")),
        None => Err(format!("For input string: \"{text}\" under radix {radix}")),
    }
}

fn parse_real(text: &str, kind: Primitive) -> Result<Value, String> {
    let is_word = matches!(text.strip_prefix(['+', '-']).unwrap_or(text), "NaN" | "Infinity");
    let number = text.strip_suffix(['d', 'D', 'f', 'F']).unwrap_or(text);
    let parsed = if kind == Primitive::Float {
        number.parse::<f32>().map(Value::from)
    } else {
        number.parse::<f64>().map(Value::from)
    };
    // Rust also takes words such as `inf`.
    let is_java = is_word || number.contains(|character: char| character.is_ascii_digit());
    let fault = || if text.is_empty() { "empty String".into() } else { format!("For input string: \"{text}\"") };
    parsed.ok().filter(|_| is_java).ok_or_else(fault)
}

fn test(call: &NativeCall, holds: impl Fn(char) -> bool) -> Answer {
    Ok(char::from_u32(call.int(0) as u32).is_some_and(holds).into())
}

fn digit(call: &mut NativeCall) -> Answer {
    let value =
        char::from_u32(call.int(0) as u32).and_then(|character| character.to_digit(36).or(decimal_digit(character)));
    let value = value.zip(radix(call.int_or(1, 36))).filter(|(value, radix)| value < radix);
    Ok(value.map_or(-1, |(value, _)| value as i32).into())
}

/// In the Latin, Arabic, Indic, Thai and full-width scripts.
fn decimal_digit(character: char) -> Option<u32> {
    let zeros = [0x30, 0x660, 0x6f0, 0xe50, 0xff10].into_iter().chain((0x966..=0xde6).step_by(0x80));
    zeros.filter_map(|zero| u32::from(character).checked_sub(zero)).find(|&value| value < 10)
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<u32> {
    if characters.len() == 1 { characters.next().map(u32::from) } else { None }
}
