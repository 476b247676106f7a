//! The binary reply: a description, the line `Data:`, and the values in XDR (DAP 2.0, 7.2.3).

use super::dds::{self, Declaration, Type};
use super::tokens::Tokens;

/// XDR fills everything up to a multiple of this many bytes.
const WORD_BYTES: usize = 4;
/// An error message of the server is shown up to this length.
const MAX_MESSAGE_LETTERS: usize = 300;

/// One array of a reply, with its numbers as they are stored.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Array {
    pub(super) declaration: Declaration,
    pub(super) numbers: Vec<f64>,
}

/// The arrays of a reply. It must hold exactly the bytes that its description promises.
///
/// A server that fails half way has already sent its status of 200, and just stops or appends its
/// error. Only the lengths show it.
pub(super) fn parse(reply: &[u8]) -> Result<Vec<Array>, String> {
    let Some((description, mut data)) = split(reply) else {
        return Err("it holds no data".to_owned());
    };

    let mut arrays = Vec::new();
    for declaration in dds::parse(&String::from_utf8_lossy(description))? {
        let numbers = take_array(&mut data, &declaration)
            .map_err(|fault| format!("`{}` {fault}", declaration.name.escape_debug()))?;
        arrays.push(Array {
            declaration,
            numbers,
        });
    }
    if !data.is_empty() {
        return Err(format!("it has {} bytes too many", data.len()));
    }
    Ok(arrays)
}

/// The message of a reply such as `Error { code = 404; message = "…"; };`, on one line.
pub(super) fn error_message(reply: &[u8]) -> Option<String> {
    if !reply.trim_ascii_start().starts_with(b"Error") {
        return None;
    }
    let text = String::from_utf8_lossy(reply);
    let (_, rest) = text.split_once("message")?;
    let mut tokens = Tokens::new(rest);
    tokens.expect('=').ok()?;

    let message = tokens.value().ok()?.replace(char::is_control, " ");
    let words: Vec<&str> = message.split_whitespace().collect();
    Some(words.join(" ").chars().take(MAX_MESSAGE_LETTERS).collect())
}

/// The text before the line `Data:`, and the bytes after it.
fn split(reply: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut start = 0;
    for line in reply.split_inclusive(|&byte| byte == b'\n') {
        if line == b"Data:\n" || line == b"Data:\r\n" {
            return Some((&reply[..start], &reply[start + line.len()..]));
        }
        start += line.len();
    }
    None
}

fn take_array(data: &mut &[u8], declaration: &Declaration) -> Result<Vec<f64>, String> {
    if declaration.element == Type::Other || declaration.dimensions.is_empty() {
        return Err("is not an array of numbers".to_owned());
    }
    let count = declaration
        .shape()
        .into_iter()
        .try_fold(1, usize::checked_mul);
    let Some(count) = count.and_then(|count| u32::try_from(count).ok()) else {
        return Err("is larger than a reply can be".to_owned());
    };

    // The count is sent twice, once by DAP and once by XDR.
    for _ in 0..2 {
        if take(data, WORD_BYTES)? != count.to_be_bytes() {
            return Err("has a count that is not that of its shape".to_owned());
        }
    }

    let count = count as usize;
    match declaration.element {
        Type::Byte => {
            let bytes = take(
                data,
                count.saturating_add(WORD_BYTES - 1) & !(WORD_BYTES - 1),
            )?;
            Ok(bytes.iter().take(count).map(|&byte| byte.into()).collect())
        }
        // A short takes a whole word. Servers differ in how they fill its upper half.
        Type::Int16 => take_numbers(data, count, |[_, _, high, low]| {
            i16::from_be_bytes([high, low]).into()
        }),
        Type::UInt16 => take_numbers(data, count, |[_, _, high, low]| {
            u16::from_be_bytes([high, low]).into()
        }),
        Type::Int32 => take_numbers(data, count, |word| i32::from_be_bytes(word).into()),
        Type::UInt32 => take_numbers(data, count, |word| u32::from_be_bytes(word).into()),
        Type::Float32 => take_numbers(data, count, |word| f32::from_be_bytes(word).into()),
        Type::Float64 | Type::Other => take_numbers(data, count, f64::from_be_bytes),
    }
}

/// Nothing is allocated until the bytes are known to be there.
fn take_numbers<const BYTES: usize>(
    data: &mut &[u8],
    count: usize,
    number: impl Fn([u8; BYTES]) -> f64,
) -> Result<Vec<f64>, String> {
    let (elements, _) = take(data, count.saturating_mul(BYTES))?.as_chunks();
    Ok(elements.iter().copied().map(number).collect())
}

fn take<'a>(data: &mut &'a [u8], length: usize) -> Result<&'a [u8], String> {
    let Some((taken, rest)) = data.split_at_checked(length) else {
        return Err(format!("is cut short by {} bytes", length - data.len()));
    };
    *data = rest;
    Ok(taken)
}
