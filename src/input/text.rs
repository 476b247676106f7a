//! Text files in the encodings that people's programs save.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// No table or pipeline comes near this; a larger file is something else.
const LARGEST_BYTES: u64 = 256 << 20;

/// Reads a file of UTF-8, UTF-16 or Windows-1252 text.
pub(crate) fn read(path: &Path) -> Result<String> {
    let size = super::dataset::metadata(path)?.len();
    if size > LARGEST_BYTES {
        return Err(Error::file(
            path,
            format!(
                "at {} MB it is past the limit of 256 MB for a text file",
                size >> 20
            ),
        ));
    }
    let bytes = std::fs::read(path)
        .map_err(|error| Error::file(path, format!("cannot read it: {error}")))?;
    decode(&bytes).ok_or_else(|| {
        Error::file(
            path,
            "it is not a text file. From a spreadsheet, save it as CSV",
        )
    })
}

/// Reads the file that a setting names, relative to `folder`. Gives what to call it in a message,
/// and its text.
pub(crate) fn named(path: &str, folder: &Path) -> Result<(String, String)> {
    let path = super::resolve(path, folder)?;
    Ok((path.display().to_string(), read(&path)?))
}

/// Whether a file is a table, by its extension. ArcGIS gives its ASCII grids `.txt` too.
pub(crate) fn is_table(path: &Path) -> bool {
    let is_grid = || {
        super::dataset::first_bytes(path)
            .is_ok_and(|start| start.to_ascii_lowercase().starts_with(b"ncols"))
    };
    super::has_extension(path, &["csv", "tsv", "txt"]) && !(path.is_file() && is_grid())
}

fn decode(bytes: &[u8]) -> Option<String> {
    let zeros_at = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, skip)) if encoding == UTF_8 => mostly_utf8(&bytes[skip..]),
        Some((encoding, _)) => encoding.decode(bytes).0.into_owned(),
        None if zeros_at(1) > bytes.len() / 4 => UTF_16LE.decode(bytes).0.into_owned(),
        None if zeros_at(0) > bytes.len() / 4 => UTF_16BE.decode(bytes).0.into_owned(),
        None => mostly_utf8(bytes),
    };
    Some(text).filter(|text| !text.contains('\0'))
}

/// UTF-8, and Windows-1252 wherever it is not: a file that two programs have edited holds both.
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

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "año;Juchitán";
        let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()
        };
        for bytes in [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into_bytes(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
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
