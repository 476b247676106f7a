//! The count of values that an Esri ASCII grid promises. GDAL takes hours to find a row missing.

use std::fs::File;
use std::io::{self, BufRead, BufReader};

use crate::error::Result;
use crate::input::dataset::Location;

const KEYS: [&str; 10] = [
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

/// Fails unless the file holds a value for each of its `cells`.
pub(super) fn check_count(location: &Location, cells: usize) -> Result<()> {
    match File::open(&location.disk)
        .and_then(|file| count_values(BufReader::with_capacity(1 << 16, file)))
    {
        Ok(found) if found == cells => Ok(()),
        Ok(found) => Err(location.damaged(format!(
            "its header promises {cells} values, and it has {found}"
        ))),
        Err(error) => Err(location.damaged(error)),
    }
}

fn count_values(mut text: impl BufRead) -> io::Result<usize> {
    let head = String::from_utf8_lossy(text.fill_buf()?).to_lowercase();
    let keys = head
        .split_whitespace()
        .take(2 * KEYS.len())
        .filter(|word| KEYS.contains(word))
        .count();
    let (mut words, mut in_word) = (0usize, false);
    loop {
        let bytes = text.fill_buf()?;
        if bytes.is_empty() {
            return Ok(words.saturating_sub(2 * keys));
        }
        for &byte in bytes {
            words += usize::from(byte > b' ' && !in_word);
            in_word = byte > b' ';
        }
        let length = bytes.len();
        text.consume(length);
    }
}
