//! The count of values that an Esri ASCII grid promises.
//!
//! GDAL takes hours to find that a row is missing, so the values are counted beforehand.

use std::fs::File;
use std::io::{self, BufRead, BufReader};

use crate::error::Result;
use crate::input::file::Location;

/// The keys that a header may have. Each is followed by one value.
const HEADER_KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The first reading must take in the whole header, which is far shorter than this.
const BUFFER_BYTES: usize = 1 << 16;

/// Fails unless the file holds a value for each of its `cells`.
pub(super) fn check_count(location: &Location, cells: usize) -> Result<()> {
    let found = count_values(location).map_err(|error| location.damaged_by(error))?;
    if found != cells {
        let fault = format!("its header promises {cells} values, and it has {found}");
        return Err(location.damaged(fault));
    }
    Ok(())
}

fn count_values(location: &Location) -> io::Result<usize> {
    let mut text = BufReader::with_capacity(BUFFER_BYTES, File::open(&location.disk)?);
    let header_words = count_header_words(text.fill_buf()?);
    Ok(count_words(text)?.saturating_sub(header_words))
}

fn count_header_words(start: &[u8]) -> usize {
    let start = String::from_utf8_lossy(start).to_lowercase();
    let first_words = start.split_whitespace().take(2 * HEADER_KEYS.len());
    let keys = first_words
        .filter(|word| HEADER_KEYS.contains(word))
        .count();
    2 * keys
}

/// Spaces and control characters separate the words.
#[inline(always)]
fn is_separator(byte: u8) -> bool {
    byte <= b' '
}

/// Counts the bytes at which a word begins, without a branch. `count_words_plainly` is its twin.
fn count_words(mut text: impl BufRead) -> io::Result<usize> {
    let mut words = 0;
    let mut was_in_word = false;
    loop {
        let bytes = text.fill_buf()?;
        if bytes.is_empty() {
            return Ok(words);
        }
        for &byte in bytes {
            let is_in_word = !is_separator(byte);
            words += usize::from(is_in_word && !was_in_word);
            was_in_word = is_in_word;
        }
        let length = bytes.len();
        text.consume(length);
    }
}

/// The scalar twin of [`count_words`].
#[cfg(test)]
fn count_words_plainly(text: &[u8]) -> usize {
    let parts = text.split(|&byte| is_separator(byte));
    parts.filter(|part| !part.is_empty()).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_word_counts_once_wherever_the_buffer_ends(
            text in "[-0-9. \t\r\n]{0,200}",
            buffer_bytes in 1..50usize,
        ) {
            let buffered = BufReader::with_capacity(buffer_bytes, text.as_bytes());
            prop_assert_eq!(count_words(buffered).unwrap(), count_words_plainly(text.as_bytes()));
        }
    }
}
