//! `Math`, and the arithmetic that the boxes offer.

use super::{Answer, Native, NativeCall};
use crate::machine::fault::Fault;
use crate::program::{BinaryOperator, Primitive, Value};

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "abs" => |call| Ok(by_kind(call, |[value, _]| value.wrapping_abs(), |[value, _]| value.abs())),
        "min" => |call| Ok(by_kind(call, |[left, right]| left.min(right), |pair| extreme(pair, false))),
        "max" => |call| Ok(by_kind(call, |[left, right]| left.max(right), |pair| extreme(pair, true))),
        "sum" => {
            |call| Ok(call.inputs[0].binary(BinaryOperator::Add, call.kind(0), call.inputs[1]).unwrap_or_default())
        }
        "signum" => |call| Ok(by_kind(call, |[value, _]| value.signum(), |[value, _]| sign(value))),
        "floorDiv" => |call| floored(call).map(|(quotient, _)| quotient),
        "floorMod" => |call| floored(call).map(|(_, remainder)| remainder),
        "addExact" => |call| exact(call, call.inputs[0].long().checked_add(call.inputs[1].long())),
        "subtractExact" => |call| exact(call, call.inputs[0].long().checked_sub(call.inputs[1].long())),
        "multiplyExact" => |call| exact(call, call.inputs[0].long().checked_mul(call.inputs[1].long())),
        "toIntExact" => |call| exact(call, Some(call.inputs[0].long())),
        "round" => round,
        "floor" => |call| real(call, f64::floor),
        "ceil" => |call| real(call, f64::ceil),
        "rint" => |call| real(call, f64::round_ties_even),
        "sqrt" => |call| real(call, f64::sqrt),
        "cbrt" => |call| real(call, f64::cbrt),
        "exp" => |call| real(call, f64::exp),
        "log" => |call| real(call, f64::ln),
        "log10" => |call| real(call, f64::log10),
        "sin" => |call| real(call, f64::sin),
        "cos" => |call| real(call, f64::cos),
        "tan" => |call| real(call, f64::tan),
        "asin" => |call| real(call, f64::asin),
        "acos" => |call| real(call, f64::acos),
        "atan" => |call| real(call, f64::atan),
        "sinh" => |call| real(call, f64::sinh),
        "cosh" => |call| real(call, f64::cosh),
        "tanh" => |call| real(call, f64::tanh),
        "toRadians" => |call| real(call, f64::to_radians),
        "toDegrees" => |call| real(call, f64::to_degrees),
        "pow" => |call| real(call, |base| power(base, call.inputs[1].double())),
        "atan2" => |call| real(call, |y| y.atan2(call.inputs[1].double())),
        "hypot" => |call| real(call, |x| x.hypot(call.inputs[1].double())),
        "random" => random,
        _ => return None,
    })
}

fn real(call: &NativeCall, function: impl Fn(f64) -> f64) -> Answer {
    Ok(function(call.inputs[0].double()).into())
}

/// Works on the first two arguments at full width, and narrows the result to the method's type.
fn by_kind(call: &NativeCall, integral: fn([i64; 2]) -> i64, real: fn([f64; 2]) -> f64) -> Value {
    let (kind, result) = (call.kind(0), result_kind(call));
    let inputs = [0, 1].map(|input| call.inputs.get(input).copied().unwrap_or_default());
    if kind.is_integral() {
        Value::from(integral(inputs.map(Value::long))).convert(Primitive::Long, result)
    } else {
        Value::from(real(inputs.map(|value| value.convert(kind, Primitive::Double).double())))
            .convert(Primitive::Double, result)
    }
}

fn result_kind(call: &NativeCall) -> Primitive {
    call.method.result.primitive().unwrap_or(Primitive::Long)
}

/// Unlike Rust's, Java's `min` and `max` pass NaN on, and tell the zeros apart.
fn extreme([left, right]: [f64; 2], wants_greater: bool) -> f64 {
    match left.total_cmp(&right).is_gt() == wants_greater {
        _ if left.is_nan() || right.is_nan() => f64::NAN,
        true => left,
        false => right,
    }
}

fn sign(value: f64) -> f64 {
    if value == 0.0 { value } else { value.signum() }
}

fn power(base: f64, exponent: f64) -> f64 {
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { base.powf(exponent) }
}

/// The quotient that is rounded down, and its remainder.
fn floored(call: &NativeCall) -> Result<(Value, Value), Fault> {
    let (left, right) = (call.inputs[0].long(), call.inputs[1].long());
    if right == 0 {
        return Err(Fault::division_by_zero());
    }
    let (quotient, remainder) = (left.wrapping_div(right), left.wrapping_rem(right));
    let is_rounded_up = remainder != 0 && (remainder < 0) != (right < 0);
    let (quotient, remainder) = if is_rounded_up { (quotient - 1, remainder + right) } else { (quotient, remainder) };
    Ok((Value::from(quotient).convert(Primitive::Long, result_kind(call)), remainder.into()))
}

fn exact(call: &NativeCall, result: Option<i64>) -> Answer {
    let is_long = result_kind(call) == Primitive::Long;
    let overflow = || Fault::raise("ArithmeticException", if is_long { "long overflow" } else { "integer overflow" });
    result.filter(|&result| is_long || i32::try_from(result).is_ok()).map(Value::from).ok_or_else(overflow)
}

/// Halves go up.
fn round(call: &mut NativeCall) -> Answer {
    let value = call.inputs[0].convert(call.kind(0), Primitive::Double).double();
    let rounded = if value - value.floor() >= 0.5 { value.floor() + 1.0 } else { value.floor() };
    Ok(Value::from(rounded).convert(Primitive::Double, result_kind(call)))
}

/// SplitMix64 from a fixed seed, so every run draws the same numbers.
fn random(call: &mut NativeCall) -> Answer {
    call.state.seed = call.state.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mix = |bits: u64, shift: u32, factor: u64| (bits ^ (bits >> shift)).wrapping_mul(factor);
    let bits = mix(mix(mix(call.state.seed, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1);
    Ok(((bits >> 11) as f64 / (1u64 << 53) as f64).into())
}
