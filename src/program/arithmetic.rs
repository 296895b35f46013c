//! Java's primitive values and operators, for constant folding and for the machine alike.

use std::sync::Arc;

use super::{BinaryOperator, Primitive, UnaryOperator};

/// The bits in a slot, whose declared type says what they mean. Zero is every type's default, and null.
/// Integral values are widened to 64 bits, a `char` with zeros and the others with their sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub u64);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Primitive(Primitive, Value),
    /// UTF-16 code units.
    Text(Arc<[u16]>),
}

macro_rules! integer_operation {
    ($operator:expr, $left:expr, $right:expr, $signed:ty, $unsigned:ty) => {{
        let (left, right) = ($left.long() as $signed, $right.long() as $signed);
        let result = match $operator {
            BinaryOperator::Add => left.wrapping_add(right),
            BinaryOperator::Subtract => left.wrapping_sub(right),
            BinaryOperator::Multiply => left.wrapping_mul(right),
            BinaryOperator::Divide | BinaryOperator::Remainder if right == 0 => return None,
            BinaryOperator::Divide => left.wrapping_div(right),
            BinaryOperator::Remainder => left.wrapping_rem(right),
            BinaryOperator::ShiftLeft => left.wrapping_shl(right as u32),
            BinaryOperator::ShiftRight => left.wrapping_shr(right as u32),
            BinaryOperator::ShiftRightUnsigned => (left as $unsigned).wrapping_shr(right as u32) as $signed,
            BinaryOperator::And => left & right,
            BinaryOperator::Or => left | right,
            BinaryOperator::Xor => left ^ right,
            comparison => return Some(compare(comparison, left, right)),
        };
        Value::from(result)
    }};
}

macro_rules! floating_operation {
    ($operator:expr, $left:expr, $right:expr) => {
        match $operator {
            BinaryOperator::Add => Value::from($left + $right),
            BinaryOperator::Subtract => Value::from($left - $right),
            BinaryOperator::Multiply => Value::from($left * $right),
            BinaryOperator::Divide => Value::from($left / $right),
            BinaryOperator::Remainder => Value::from($left % $right),
            comparison => compare(comparison, $left, $right),
        }
    };
}

impl Value {
    pub const NULL: Value = Value(0);

    #[inline]
    pub fn is_true(self) -> bool {
        self.0 != 0
    }

    #[inline]
    pub fn int(self) -> i32 {
        self.0 as i32
    }

    #[inline]
    pub fn long(self) -> i64 {
        self.0 as i64
    }

    #[inline]
    pub fn float(self) -> f32 {
        f32::from_bits(self.0 as u32)
    }

    #[inline]
    pub fn double(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// `kind` is the operand's promoted type.
    #[inline]
    pub fn unary(self, operator: UnaryOperator, kind: Primitive) -> Value {
        match (operator, kind) {
            (UnaryOperator::Plus, _) => self,
            (UnaryOperator::Not, _) => Value::from(!self.is_true()),
            (UnaryOperator::Complement, _) => Value(!self.0),
            (UnaryOperator::Negate, Primitive::Long) => Value::from(self.long().wrapping_neg()),
            (UnaryOperator::Negate, Primitive::Float) => Value::from(-self.float()),
            (UnaryOperator::Negate, Primitive::Double) => Value::from(-self.double()),
            (UnaryOperator::Negate, _) => Value::from(self.int().wrapping_neg()),
        }
    }

    /// `kind` is the left operand's promoted type. `None` is an integer division by zero.
    #[inline(always)]
    pub fn binary(self, operator: BinaryOperator, kind: Primitive, right: Value) -> Option<Value> {
        Some(match kind {
            Primitive::Long => integer_operation!(operator, self, right, i64, u64),
            Primitive::Float => floating_operation!(operator, self.float(), right.float()),
            Primitive::Double => floating_operation!(operator, self.double(), right.double()),
            _ => integer_operation!(operator, self, right, i32, u32),
        })
    }

    /// A cast. Rust's `as` saturates floating-point values and wraps integers, exactly as Java does.
    #[inline]
    pub fn convert(self, from: Primitive, to: Primitive) -> Value {
        let real = match from {
            Primitive::Float => Some(f64::from(self.float())),
            Primitive::Double => Some(self.double()),
            _ => None,
        };
        let int = || real.map_or(self.int(), |real| real as i32);
        match to {
            Primitive::Boolean => self,
            Primitive::Byte => Value::from(i32::from(int() as i8)),
            Primitive::Short => Value::from(i32::from(int() as i16)),
            Primitive::Char => Value::from(i32::from(int() as u16)),
            Primitive::Int => Value::from(int()),
            Primitive::Long => Value::from(real.map_or(self.long(), |real| real as i64)),
            Primitive::Float => Value::from(real.map_or(self.long() as f32, |real| real as f32)),
            Primitive::Double => Value::from(real.unwrap_or(self.long() as f64)),
        }
    }

    /// Appends what `String.valueOf` gives.
    pub fn append_to(self, text: &mut Vec<u16>, kind: Primitive) {
        let shown = match kind {
            Primitive::Char => return text.push(self.0 as u16),
            Primitive::Boolean => self.is_true().to_string(),
            Primitive::Float => decimal(self.float()),
            Primitive::Double => decimal(self.double()),
            _ => self.long().to_string(),
        };
        text.extend(shown.encode_utf16());
    }
}

impl BinaryOperator {
    pub fn is_comparison(self) -> bool {
        self.is_equality() || matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight | Self::ShiftRightUnsigned)
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor)
    }

    /// The types that the two operands are converted to, or `None` if the operator doesn't apply to them.
    pub fn operand_kinds(self, left: Primitive, right: Primitive) -> Option<(Primitive, Primitive)> {
        let are_integral = left.is_integral() && right.is_integral();
        match (left, right) {
            (Primitive::Boolean, Primitive::Boolean) if self.is_bitwise() || self.is_equality() => Some((left, right)),
            (Primitive::Boolean, _) | (_, Primitive::Boolean) => None,
            _ if self.is_shift() => are_integral.then_some((left.promoted(), Primitive::Int)),
            _ if self.is_bitwise() && !are_integral => None,
            _ => Some((left.promoted_with(right), left.promoted_with(right))),
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Value(u64::from(truth))
    }
}

impl From<i32> for Value {
    #[inline]
    fn from(number: i32) -> Self {
        Value::from(i64::from(number))
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(number: i64) -> Self {
        Value(number as u64)
    }
}

impl From<f32> for Value {
    #[inline]
    fn from(number: f32) -> Self {
        Value(u64::from(number.to_bits()))
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(number: f64) -> Self {
        Value(number.to_bits())
    }
}

#[inline(always)]
fn compare<T: PartialOrd>(operator: BinaryOperator, left: T, right: T) -> Value {
    Value::from(match operator {
        BinaryOperator::Equal => left == right,
        BinaryOperator::NotEqual => left != right,
        BinaryOperator::Less => left < right,
        BinaryOperator::LessOrEqual => left <= right,
        BinaryOperator::Greater => left > right,
        _ => left >= right,
    })
}

/// The shortest digits that identify the number, but at least two, in Java's layout.
fn decimal<T: Copy + Into<f64> + std::fmt::Display + std::fmt::LowerExp>(number: T) -> String {
    let wide: f64 = number.into();
    if wide.is_nan() {
        "NaN".into()
    } else if wide.is_infinite() {
        if wide > 0.0 { "Infinity" } else { "-Infinity" }.into()
    } else if wide == 0.0 || (1e-3..1e7).contains(&wide.abs()) {
        let plain = number.to_string();
        if plain.contains('.') { plain } else { plain + ".0" }
    } else {
        let shortest = format!("{number:e}");
        if shortest.contains('.') { shortest } else { format!("{number:.1e}") }.replace('e', "E")
    }
}
