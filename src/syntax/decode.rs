//! Bytes to text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// On failure, the end of a sentence that starts with the file's name.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let bytes = &bytes[mark_length..];
    let text = if encoding == UTF_8 { eight_bit(bytes) } else { sixteen_bit(bytes, encoding)? };
    // A string literal may hold a raw NUL, but no program is full of them.
    let zeros = text.bytes().filter(|&byte| byte == 0).count();
    if zeros > text.len() / 50 && zeros > 2 { Err("is no text file: save it as UTF-8".into()) } else { Ok(text) }
}

/// Source code is mostly ASCII, so in UTF-16 most of every other byte is zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let is_mostly_zero =
        |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len() / 4;
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

/// What is no UTF-8 is Windows-1252. Deciding piece by piece keeps one pasted byte from spoiling all the rest.
fn eight_bit(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

fn sixteen_bit(bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if is_malformed {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().matches('\n').count() + 1;
        return Err(format!("starts as {}, but line {line} is damaged or cut short", encoding.name()));
    }
    Ok(text.into_owned())
}
