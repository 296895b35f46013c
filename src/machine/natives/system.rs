//! `Object`, `System`, `PrintStream`, `Throwable`, `Arrays` and the helpers of expanded calls.

use super::{Answer, Native, NativeCall, format};
use crate::machine::fault::{Fault, binary_name, element_word};
use crate::machine::{Kind, Location, Outcome, Reference, Stream};
use crate::program::{Type, Value};

/// Time is counted in steps, so that a run can be repeated.
const NANOSECONDS_PER_STEP: u64 = 10;

pub(super) fn find(class: &str, name: &str) -> Option<Native> {
    Some(match (class, name) {
        ("Object", "hashCode") | ("System", "identityHashCode") => identity_hash,
        ("Object", "getClass") => |call| Ok(call.state.class_object(call.state.type_of(call.object(0)?))),
        ("System", "nanoTime") => |call| Ok(Value(call.state.step * NANOSECONDS_PER_STEP)),
        ("System", "currentTimeMillis") => |call| Ok(Value(call.state.step * NANOSECONDS_PER_STEP / 1_000_000)),
        ("System", "exit") => |_| Err(Fault::End(Outcome::Finished)),
        ("PrintStream", "print") => |call| print(call, call.shown(1)?.into_owned()),
        ("PrintStream", "println") => print_line,
        ("PrintStream", "printf" | "format") => |call| print(call, format::format(call, 1)?),
        ("Throwable", "recordTrace") => |call| {
            call.state.record_trace(call.object(0)?);
            Ok(Value::NULL)
        },
        ("Throwable", "summary") => |call| call.give_string(&call.state.exception_summary(call.object(0)?)),
        ("Throwable", "printTrace") => print_trace,
        ("Arrays", "toString") => array_text,
        ("Intrinsics", "plain") => {
            |call| Ok(call.state.heap.tracked(call.inputs[0]).map_or(call.inputs[0], |_| Value::NULL))
        }
        ("Intrinsics", "checkCopy") => check_copy,
        _ => return None,
    })
}

/// Scrambles the object's number, which stays the same through collections and replays.
fn identity_hash(call: &mut NativeCall) -> Answer {
    let Some(object) = Reference::of(call.inputs[0]) else { return Ok(Value::NULL) };
    let object = call.state.heap[object];
    let identity = if matches!(object.kind, Kind::Plain(_)) { !object.created } else { object.number.0.into() };
    Ok(Value(identity.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33))
}

fn print(call: &mut NativeCall, text: Vec<u16>) -> Answer {
    let is_error = call.state.heap.value(Location::within(call.object(0)?, 0)).is_true();
    call.output.print(if is_error { Stream::Err } else { Stream::Out }, &text)?;
    Ok(Value::NULL)
}

fn print_line(call: &mut NativeCall) -> Answer {
    let mut line = if call.inputs.len() > 1 { call.shown(1)?.into_owned() } else { Vec::new() };
    line.push(b'\n'.into());
    print(call, line)
}

fn print_trace(call: &mut NativeCall) -> Answer {
    let trace = call.state.stack_trace_under(&String::from_utf16_lossy(&call.shown(1)?), call.object(0)?);
    call.output.print(Stream::Err, &trace.encode_utf16().collect::<Vec<_>>())?;
    Ok(Value::NULL)
}

/// Of primitives, strings or boxes. For other elements, the call is expanded in place.
fn array_text(call: &mut NativeCall) -> Answer {
    let Ok(array) = call.object(0) else { return call.give_string("null") };
    let element = call.state.heap.element_type(array).unwrap_or(&Type::Unknown);
    let mut text = vec![b'['.into()];
    for (index, value) in call.elements(0)?.enumerate() {
        text.extend(if index == 0 { "" } else { ", " }.encode_utf16());
        call.state.append(&mut text, value, element);
        call.state.heap.check_room_for_text(text.len())?;
    }
    text.push(b']'.into());
    call.give_text(text)
}

fn check_copy(call: &mut NativeCall) -> Answer {
    let (from, to, heap) = (call.object(0)?, call.object(2)?, &call.state.heap);
    let (from_start, to_start, count) = (call.inputs[1].long(), call.inputs[3].long(), call.inputs[4].long());
    let ends = [("source", from, from_start), ("destination", to, to_start)];
    if let Some((role, object, _)) = ends.into_iter().find(|&(_, object, _)| heap.element_type(object).is_none()) {
        let name = binary_name(&call.state.program, &call.state.type_of(object));
        return Err(Fault::raise("ArrayStoreException", format!("arraycopy: {role} type {name} is not an array")));
    }
    let word = |array| match element_word(heap.element_type(array)) {
        "object" => "object array",
        primitive => primitive,
    };
    if word(from) != word(to) {
        let message = format!("arraycopy: type mismatch: can not copy {}[] into {}[]", word(from), word(to));
        return Err(Fault::raise("ArrayStoreException", message));
    }
    let outside = |what: String, array| format!("{what} out of bounds for {}[{}]", word(array), heap[array].length);
    let too_low = ends.into_iter().find(|&(_, _, start)| start < 0);
    let too_high = ends.into_iter().find(|&(_, array, start)| start + count > heap[array].length.into());
    let message = match (too_low, too_high) {
        (Some((role, array, start)), _) => outside(format!("{role} index {start}"), array),
        _ if count < 0 => format!("length {count} is negative"),
        (_, Some((role, array, start))) => outside(format!("last {role} index {}", start + count), array),
        _ => return Ok((from == to && from_start < to_start).into()),
    };
    Err(Fault::raise("ArrayIndexOutOfBoundsException", format!("arraycopy: {message}")))
}
