//! The values of numbers, characters and strings.

use super::{Builder, Pair, text};
use crate::syntax::parse::Rule;
use crate::syntax::prepared::escaped_unit;
use crate::syntax::printable;
use crate::syntax::tree::Literal;

impl Builder<'_> {
    pub(super) fn literal(&self, pair: &Pair) -> Option<Literal> {
        let written = text(pair);
        let read = match pair.as_rule() {
            Rule::number => {
                let is_negated = self.prepared.text[..pair.as_span().start()].trim_ascii_end().ends_with('-');
                number(&written.to_ascii_lowercase(), is_negated)
            }
            Rule::string => unquoted(written).map(Literal::Text),
            Rule::character => unquoted(written).and_then(|units| match units[..] {
                [only] => Ok(Literal::Char(only)),
                _ => Err("a `char` is exactly one character: a string takes double quotes".into()),
            }),
            _ if written == "null" => Ok(Literal::Null),
            _ => Ok(Literal::Boolean(written == "true")),
        };
        read.map_or_else(|reason| self.refuse(self.span(pair), reason), Some)
    }
}

const MALFORMED: &str = "this is no number that Java knows";

fn number(written: &str, is_negated: bool) -> Result<Literal, String> {
    let digits = written.replace('_', "");
    if written.ends_with('_') || ["_.", "._", "x_", "_l"].iter().any(|misplaced| written.contains(misplaced)) {
        return Err("an `_` can stand only between digits".into());
    }
    match (digits.strip_prefix("0x"), digits.strip_prefix("0b")) {
        (Some(digits), _) if digits.contains('p') => fraction(digits, hexadecimal_fraction),
        (Some(digits), _) => integer(digits, 16, is_negated),
        (_, Some(digits)) => integer(digits, 2, is_negated),
        _ if digits.contains(['.', 'e', 'f', 'd']) => {
            fraction(
                &digits,
                |digits, is_single| {
                    if is_single { digits.parse::<f32>().ok().map(f64::from) } else { digits.parse().ok() }
                },
            )
        }
        _ => integer(&digits, if digits.starts_with('0') { 8 } else { 10 }, is_negated),
    }
}

fn integer(digits: &str, radix: u32, is_negated: bool) -> Result<Literal, String> {
    let (digits, is_long) = digits.strip_suffix('l').map_or((digits, false), |digits| (digits, true));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(MALFORMED.into());
    }
    let all_bits = if is_long { u64::MAX } else { u32::MAX.into() };
    let most = if radix == 10 { all_bits / 2 + u64::from(is_negated) } else { all_bits };
    match u64::from_str_radix(digits, radix).ok().filter(|&value| value <= most) {
        Some(value) if is_long => Ok(Literal::Long(value as i64)),
        Some(value) => Ok(Literal::Int(value as i32)),
        None if is_long => Err("this number is too large for a `long`".into()),
        None => Err("this number is too large for an `int`: an `L` after it makes it a `long`".into()),
    }
}

fn fraction(digits: &str, read: fn(&str, bool) -> Option<f64>) -> Result<Literal, String> {
    let is_single = digits.ends_with('f');
    let value = read(digits.strip_suffix(['f', 'd']).unwrap_or(digits), is_single).ok_or(MALFORMED)?;
    match is_single {
        true if (value as f32).is_finite() => Ok(Literal::Float(value as f32)),
        false if value.is_finite() => Ok(Literal::Double(value)),
        _ => Err(format!("this number is too large for a `{}`", if is_single { "float" } else { "double" })),
    }
}

fn hexadecimal_fraction(digits: &str, _: bool) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once('p')?;
    let (whole, part) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{part}"), 16).ok()? as f64;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * i32::try_from(part.len()).ok()?;
    // In two halves, as the power alone may be out of range where the product isn't.
    Some(mantissa * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}

fn unquoted(written: &str) -> Result<Vec<u16>, String> {
    let (mut rest, mut units) = (&written[1..written.len() - 1], Vec::new());
    while let Some(backslash) = rest.find('\\') {
        units.extend(rest[..backslash].encode_utf16());
        let escape = &rest[backslash..];
        let (unit, after) = escaped_unit(escape).or_else(|| escaped(&escape[1..])).ok_or_else(|| {
            let start: String = escape.chars().take(2).collect();
            format!("`{}` is no escape: a backslash itself is written `\\\\`", printable(&start))
        })?;
        units.push(unit);
        rest = after;
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}

/// `text` follows a backslash.
fn escaped(text: &str) -> Option<(u16, &str)> {
    let unit = match *text.as_bytes().first()? {
        b'n' => b'\n',
        b't' => b'\t',
        b'r' => b'\r',
        b'b' => 8,
        b'f' => 12,
        b's' => b' ',
        itself @ (b'"' | b'\'' | b'\\') => itself,
        first => {
            let most_digits = if first <= b'3' { 3 } else { 2 };
            let length = text.bytes().take(most_digits).take_while(|digit| (b'0'..=b'7').contains(digit)).count();
            return Some((u16::from_str_radix(&text[..length], 8).ok()?, &text[length..]));
        }
    };
    Some((unit.into(), &text[1..]))
}
