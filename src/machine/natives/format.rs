//! `printf` and `String.format`.

use super::NativeCall;
use super::boxes::without_sign;
use crate::machine::fault::{Fault, binary_name};
use crate::machine::{Reference, State};
use crate::program::{Primitive, Type, Value};

/// `%[argument$][flags][width][.precision]conversion`.
struct Specifier<'a> {
    text: &'a str,
    argument: Option<usize>,
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

/// The format is the input at `first`, and its arguments follow.
pub(super) fn format(call: &NativeCall, first: usize) -> Result<Vec<u16>, Fault> {
    let (format, arguments) = (call.string(first)?, &call.inputs[first + 1..]);
    let (mut result, mut rest, mut unused) = (Vec::new(), format.as_str(), arguments.iter());
    while let Some(start) = rest.find('%') {
        result.extend(rest[..start].encode_utf16());
        let specifier = Specifier::parse(&rest[start..])?;
        rest = &rest[start + specifier.text.len()..];
        call.state.heap.check_room_for_text(result.len() + specifier.width + specifier.precision.unwrap_or(0))?;
        let text = match specifier.conversion {
            'n' => "\n".into(),
            '%' => "%".into(),
            _ => {
                let argument =
                    specifier.argument.map_or_else(|| unused.next(), |place| arguments.get(place.wrapping_sub(1)));
                specifier.convert(call.state, *argument.ok_or_else(|| specifier.missing_argument())?)?
            }
        };
        let padding = " ".repeat(specifier.width.saturating_sub(text.encode_utf16().count()));
        let parts = if specifier.has('-') { [text, padding] } else { [padding, text] };
        result.extend(parts.iter().flat_map(|part| part.encode_utf16()));
    }
    result.extend(rest.encode_utf16());
    Ok(result)
}

impl<'a> Specifier<'a> {
    /// `format` begins with `%`.
    fn parse(format: &'a str) -> Result<Self, Fault> {
        let (argument, rest) = match number(&format[1..]) {
            (Some(place), rest) if rest.starts_with('$') => (Some(place), &rest[1..]),
            _ => (None, &format[1..]),
        };
        let (flags, rest) = rest.split_at(rest.find(|flag| !"-#+ 0,(".contains(flag)).unwrap_or(rest.len()));
        let (width, rest) = number(rest);
        let (precision, rest) =
            rest.strip_prefix('.').map(number).filter(|(digits, _)| digits.is_some()).unwrap_or((None, rest));
        let Some(conversion) = rest.chars().next().filter(|&conversion| "bBsScCdoxXeEfgGn%".contains(conversion))
        else {
            let unknown =
                rest.chars().next().filter(char::is_ascii_alphabetic).or(format.chars().nth(1)).unwrap_or('%');
            return Err(Fault::raise(
                "java.util.UnknownFormatConversionException",
                format!("Conversion = '{unknown}'"),
            ));
        };
        let text = &format[..format.len() - rest.len() + 1];
        if (width.is_none() && flags.contains(['-', '0'])) || (precision.is_some() && "cCdoxX".contains(conversion)) {
            return Err(Fault::raise("java.util.IllegalFormatException", text));
        }
        Ok(Self { text, argument, flags, width: width.unwrap_or(0), precision, conversion })
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn missing_argument(&self) -> Fault {
        Fault::raise("java.util.MissingFormatArgumentException", format!("Format specifier '{}'", self.text))
    }

    /// The argument is a string, a box or null.
    fn convert(&self, state: &State, argument: Value) -> Result<String, Fault> {
        let object = Reference::of(argument);
        let conversion = self.conversion.to_ascii_lowercase();
        let is_integer = |kind: Primitive| kind.is_integral() && kind != Primitive::Char;
        let text = match (conversion, object, object.and_then(|object| state.unboxed(object))) {
            ('b', _, Some((Primitive::Boolean, truth))) => self.shortened(&truth.is_true().to_string()),
            ('b', ..) => self.shortened(&object.is_some().to_string()),
            ('s', ..) | (_, None, _) => {
                let mut text = Vec::new();
                state.append(&mut text, argument, &Type::Unknown);
                self.shortened(&String::from_utf16_lossy(&text))
            }
            ('c', _, Some((kind, point))) if kind.is_integral() && kind != Primitive::Long => {
                char::from_u32(point.int() as u32).unwrap_or('?').into()
            }
            ('d', _, Some((kind, value))) if is_integer(kind) => {
                self.signed(value.long() < 0, &self.grouped(&value.long().unsigned_abs().to_string()))
            }
            ('o', _, Some((kind, value))) if is_integer(kind) => {
                self.prefixed("0", &format!("{:o}", without_sign(value, kind)))
            }
            ('x', _, Some((kind, value))) if is_integer(kind) => {
                self.prefixed("0x", &format!("{:x}", without_sign(value, kind)))
            }
            ('e' | 'f' | 'g', _, Some((kind @ (Primitive::Float | Primitive::Double), value))) => {
                self.real(value.convert(kind, Primitive::Double).double())
            }
            (_, Some(object), _) => {
                let message = format!("{conversion} != {}", binary_name(&state.program, &state.type_of(object)));
                return Err(Fault::raise("java.util.IllegalFormatConversionException", message));
            }
        };
        Ok(if self.conversion.is_ascii_uppercase() { text.to_uppercase() } else { text })
    }

    fn shortened(&self, text: &str) -> String {
        text.chars().take(self.precision.unwrap_or(usize::MAX)).collect()
    }

    fn real(&self, value: f64) -> String {
        if value.is_nan() {
            return "NaN".into();
        }
        if value.is_infinite() {
            return Specifier { width: 0, ..*self }.signed(value < 0.0, "Infinity");
        }
        let (decimal, precision) = (Decimal::of(value.abs()), self.precision.unwrap_or(6) as isize);
        let magnitude = match self.conversion.to_ascii_lowercase() {
            'f' => self.grouped(&decimal.fixed(precision)),
            'e' => decimal.scientific(precision),
            _ => match decimal.rounded(precision.max(1)) {
                rounded if (-3..=precision.max(1)).contains(&rounded.point) => {
                    self.grouped(&rounded.fixed(precision.max(1) - rounded.point))
                }
                rounded => rounded.scientific(precision.max(1) - 1),
            },
        };
        self.signed(value.is_sign_negative(), &magnitude)
    }

    fn grouped(&self, magnitude: &str) -> String {
        let whole = if self.has(',') { magnitude.find('.').unwrap_or(magnitude.len()) } else { 0 };
        let starts_group = |place: usize| (1..whole).contains(&place) && (whole - place).is_multiple_of(3);
        magnitude
            .char_indices()
            .flat_map(|(place, digit)| starts_group(place).then_some(',').into_iter().chain([digit]))
            .collect()
    }

    fn signed(&self, is_negative: bool, magnitude: &str) -> String {
        match is_negative {
            true if self.has('(') => self.filled("(", &format!("{magnitude})")),
            true => self.filled("-", magnitude),
            false => {
                self.filled(["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or(""), magnitude)
            }
        }
    }

    fn prefixed(&self, prefix: &str, digits: &str) -> String {
        self.filled(if self.has('#') { prefix } else { "" }, digits)
    }

    fn filled(&self, prefix: &str, digits: &str) -> String {
        let zeros = if self.has('0') { self.width.saturating_sub(prefix.len() + digits.len()) } else { 0 };
        [prefix, &"0".repeat(zeros), digits].concat()
    }
}

/// Java rounds the shortest digits that identify a number, not its exact value, and rounds halves up.
struct Decimal {
    digits: Vec<u8>,
    /// How many digits come before the point. It may be negative, or more than there are.
    point: isize,
}

impl Decimal {
    fn of(magnitude: f64) -> Self {
        let text = format!("{magnitude:e}");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        Self { digits: digits.bytes().filter(u8::is_ascii_digit).collect(), point: exponent.parse().unwrap_or(0) + 1 }
    }

    fn digit(&self, place: isize) -> char {
        usize::try_from(place).ok().and_then(|place| self.digits.get(place)).map_or('0', |&digit| digit.into())
    }

    /// To so many digits from the first.
    fn rounded(&self, count: isize) -> Self {
        let (mut digits, mut point) = (self.digits.clone(), self.point);
        digits.truncate(count.max(0) as usize);
        if self.digit(count) >= '5' {
            while digits.pop_if(|digit| *digit == b'9').is_some() {}
            match digits.last_mut() {
                Some(last) => *last += 1,
                None => (digits, point) = (vec![b'1'], point + 1),
            }
        }
        Self { digits, point }
    }

    fn fixed(&self, decimals: isize) -> String {
        let rounded = self.rounded(self.point + decimals);
        rounded.laid_out(rounded.point, decimals)
    }

    fn scientific(&self, decimals: isize) -> String {
        let rounded = self.rounded(1 + decimals);
        format!("{}e{:+03}", rounded.laid_out(1, decimals), rounded.point - 1)
    }

    fn laid_out(&self, point: isize, decimals: isize) -> String {
        let digits = |places: std::ops::Range<isize>| places.map(|place| self.digit(place));
        digits((point - 1).min(0)..point)
            .chain((decimals > 0).then_some('.'))
            .chain(digits(point..point + decimals))
            .collect()
    }
}

/// The digits that a text begins with, and the rest.
fn number(text: &str) -> (Option<usize>, &str) {
    let (digits, rest) = text.split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    ((!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX) as usize), rest)
}
