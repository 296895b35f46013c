//! The methods of `StringBuilder` that write.

use std::ops::Range;

use super::strings::{index, out_of_range, range};
use super::{Answer, Native, NativeCall};
use crate::machine::fault::Fault;
use crate::program::Value;

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "append" => |call| {
            let end = call.text(0)?.len();
            splice(call, end..end, call.shown(1)?.into_owned())
        },
        "insert" => insert,
        "delete" => |call| splice(call, clipped_range(call)?, Vec::new()),
        "replace" => |call| splice(call, clipped_range(call)?, call.text(3)?.to_vec()),
        "deleteCharAt" => |call| index(call, 1).and_then(|index| splice(call, index..index + 1, Vec::new())),
        "setCharAt" => |call| index(call, 1).and_then(|index| splice(call, index..index + 1, vec![call.int(2) as u16])),
        "setLength" => set_length,
        "reverse" => |call| edit(call, 0, |text| reverse(text)),
        _ => return None,
    })
}

fn edit(call: &mut NativeCall, most_length: usize, change: impl FnOnce(&mut Vec<u16>)) -> Answer {
    call.state.heap.check_room_for_text(most_length)?;
    call.state.heap.edit_text(call.object(0)?, change);
    Ok(Value::NULL)
}

fn splice(call: &mut NativeCall, range: Range<usize>, new: Vec<u16>) -> Answer {
    edit(call, call.text(0)?.len() + new.len(), |text| drop(text.splice(range, new)))
}

/// The first two arguments, of which the end may lie past the text's.
fn clipped_range(call: &NativeCall) -> Result<Range<usize>, Fault> {
    range(call, call.int(1), call.int(2).min(call.text(0)?.len() as i32))
}

fn insert(call: &mut NativeCall) -> Answer {
    let (offset, length) = (call.int(1), call.text(0)?.len());
    let within = usize::try_from(offset).ok().filter(|&offset| offset <= length);
    let offset = within.ok_or_else(|| out_of_range(format!("offset {offset}, length {length}")))?;
    splice(call, offset..offset, call.shown(2)?.into_owned())
}

fn set_length(call: &mut NativeCall) -> Answer {
    let length = call.int(1);
    let length = usize::try_from(length).map_err(|_| out_of_range(format!("String index out of range: {length}")))?;
    edit(call, length, |text| text.resize(length, 0))
}

/// Surrogate pairs keep their order.
fn reverse(text: &mut [u16]) {
    text.reverse();
    let mut next = 1;
    while next < text.len() {
        let is_pair = (0xdc00..0xe000).contains(&text[next - 1]) && (0xd800..0xdc00).contains(&text[next]);
        if is_pair {
            text.swap(next - 1, next);
        }
        next += 1 + usize::from(is_pair);
    }
}
