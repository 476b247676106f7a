//! Text files in the encodings that people's programs save, and workbooks as text.

mod workbook;

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::file::{self, Signature, has_extension};
use crate::error::{Error, Result};

/// No table or pipeline comes near this size, so a larger file is something else.
const MAX_MEGABYTES: u64 = 256;
const BYTES_PER_MEGABYTE: u64 = 1 << 20;

/// Reads a file of UTF-8, UTF-16 or Windows-1252 text, or the sheets of a workbook.
pub(crate) fn read(path: &Path) -> Result<String> {
    read_sheet(path, None)
}

/// Reads a file as [`read`] does, but only one `sheet` of it if that is named.
pub(crate) fn read_sheet(path: &Path, sheet: Option<&str>) -> Result<String> {
    let size_bytes = file::metadata(path)?.len();
    if size_bytes > MAX_MEGABYTES * BYTES_PER_MEGABYTE {
        let megabytes = size_bytes / BYTES_PER_MEGABYTE;
        let message =
            format!("at {megabytes} MB it is past the limit of {MAX_MEGABYTES} MB for a text file");
        return Err(Error::file(path, message));
    }

    let bytes = std::fs::read(path).map_err(|error| file::unreadable(path, error))?;
    if workbook::may_be_in(&bytes) {
        return workbook::to_text(path, &bytes, sheet);
    }
    if sheet.is_some() {
        let fault = "it is a table without sheets. Remove `layer`, or the name after `#`";
        return Err(Error::file(path, fault));
    }

    let fault = "it is not a text file. From a spreadsheet, save it as CSV";
    decode(&bytes).ok_or_else(|| Error::file(path, fault))
}

/// Reads the file that a setting names, relative to `folder`.
///
/// Returns what to call the file in a message, and then its text.
pub(crate) fn named(path: &str, folder: &Path) -> Result<(String, String)> {
    let (path, sheet) = split_sheet(path);
    let path = super::resolve(path, folder)?;
    Ok((path.display().to_string(), read_sheet(&path, sheet)?))
}

/// Takes `book.xlsx#Sheet` apart. Any other path names no sheet.
pub(crate) fn split_sheet(path: &str) -> (&str, Option<&str>) {
    for (mark, _) in path.match_indices('#') {
        if is_workbook(Path::new(&path[..mark])) {
            return (&path[..mark], Some(&path[mark + 1..]));
        }
    }
    (path, None)
}

/// Whether a file is a workbook, going by its extension.
pub(crate) fn is_workbook(path: &Path) -> bool {
    has_extension(path, &workbook::EXTENSIONS)
}

/// Whether a file is a table, going by its extension.
pub(crate) fn is_table(path: &Path) -> bool {
    if is_workbook(path) {
        return true;
    }
    if !has_extension(path, &["csv", "tsv", "txt"]) {
        return false;
    }
    // ArcGIS gives its ASCII grids the extension `.txt` too.
    let is_grid = path.is_file() && Signature::AsciiGrid.begins(path);
    !is_grid
}

/// The text that `bytes` encode, or `None` if they are binary data.
fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark_length)) if encoding == UTF_8 => mostly_utf8(&bytes[mark_length..]),
        Some((encoding, _)) => encoding.decode(bytes).0.into_owned(),
        None => match unmarked_utf16(bytes) {
            Some(encoding) => encoding.decode(bytes).0.into_owned(),
            None => mostly_utf8(bytes),
        },
    };
    if text.contains('\0') {
        None
    } else {
        Some(text)
    }
}

/// Recognises UTF-16 without a byte-order mark, since the high byte of a Latin letter is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if is_mostly_zero_in_pairs(bytes, 1) {
        Some(UTF_16LE)
    } else if is_mostly_zero_in_pairs(bytes, 0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Whether the byte at `offset` is zero in more than half of the pairs of bytes.
fn is_mostly_zero_in_pairs(bytes: &[u8], offset: usize) -> bool {
    let every_other = bytes.iter().skip(offset).step_by(2);
    let zeros = every_other.filter(|&&byte| byte == 0).count();
    zeros > bytes.len() / 4
}

/// Decodes UTF-8, and Windows-1252 wherever the bytes are not UTF-8.
///
/// A file that two programs have edited may hold both.
fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::decode;

    fn utf16(to_bytes: fn(u16) -> [u8; 2], text: &str) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "año;Juchitán";
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            utf16(u16::to_le_bytes, &marked),
            utf16(u16::to_le_bytes, text),
            utf16(u16::to_be_bytes, text),
            b"a\xf1o;Juchit\xe1n".to_vec(),
            b"a\xf1o;Juchit\xc3\xa1n".to_vec(),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Some(text));
        }
        assert_eq!(decode(b"PK\x03\x04\x14\x00\x06\x00\x08 a workbook"), None);
    }
}
