//! The length that a NetCDF-3 header promises.
//!
//! The library reads zeros past the end of a truncated file, and zeros make a plausible map. The
//! header is parsed as the NetCDF file format specification describes it. All sums saturate, since
//! a damaged header may hold any number.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};

use crate::error::{Error, Result};
use crate::input::file::Location;

/// The version byte of the original format, whose offsets have 32 bits.
const CLASSIC_VERSION: u8 = 1;
/// The version byte of the format whose counts have 64 bits, as well as its offsets.
const LARGE_DATA_VERSION: u8 = 5;
/// A streamed file does not know how many records it has, and gives one of these as their count.
const STREAMING_COUNTS: [u64; 2] = [u32::MAX as u64, u64::MAX];
/// The header gives this as the length of the unlimited dimension, along which the records lie.
const UNLIMITED: u64 = 0;
/// Names, attributes and records are padded to a multiple of this.
const ALIGNMENT_BYTES: u64 = 4;

/// Fails for a truncated NetCDF-3 file. Returns whether the file is NetCDF-3.
pub(super) fn check_length(location: &Location) -> Result<bool> {
    let file = File::open(&location.disk).map_err(|error| location.damaged_by(error))?;
    let metadata = file
        .metadata()
        .map_err(|error| location.damaged_by(error))?;
    let promised = promised_length(BufReader::new(file)).map_err(|error| {
        location
            .damaged("its header is incomplete")
            .caused_by(error)
    })?;
    let Some(promised) = promised else {
        return Ok(false);
    };

    let length = metadata.len();
    if length < promised {
        let message = format!(
            "it is truncated: its header promises {promised} bytes, and it has {length}. Download \
             it again"
        );
        return Err(Error::file(&location.shown, message));
    }
    Ok(true)
}

/// The offset at which the last value ends, or `None` if the file is not NetCDF-3.
pub(crate) fn promised_length(mut bytes: impl Read) -> io::Result<Option<u64>> {
    let mut magic = [0; 4];
    bytes.read_exact(&mut magic)?;
    let [b'C', b'D', b'F', version] = magic else {
        return Ok(None);
    };

    let mut header = HeaderReader { bytes, version };
    let records = header.record_count()?;
    let dimension_lengths = header.dimension_lengths()?;
    header.skip_attributes()?;
    let mut variables = Vec::new();
    for _ in 0..header.list_length()? {
        variables.push(header.variable(&dimension_lengths)?);
    }
    Ok(Some(end_of_data(&variables, records)))
}

/// Where the values of one variable lie in the file.
struct DataExtent {
    begin: u64,
    /// The size of all its values, or of those in one record.
    bytes: u64,
    /// Whether it has the unlimited dimension, so that its values are spread over the records.
    is_in_records: bool,
}

fn end_of_data(variables: &[DataExtent], records: u64) -> u64 {
    let record_bytes = record_bytes(variables);
    let mut end = 0;
    for variable in variables {
        let mut last_begin = variable.begin;
        if variable.is_in_records {
            if records == 0 {
                continue;
            }
            last_begin = last_begin.saturating_add(record_bytes.saturating_mul(records - 1));
        }
        end = last_begin.saturating_add(variable.bytes).max(end);
    }
    end
}

/// The distance from the start of one record to the start of the next.
fn record_bytes(variables: &[DataExtent]) -> u64 {
    let mut sizes = Vec::new();
    for variable in variables {
        if variable.is_in_records {
            sizes.push(variable.bytes);
        }
    }
    match sizes[..] {
        // The records of a single variable are not padded.
        [only] => only,
        _ => sizes.into_iter().map(padded).fold(0, u64::saturating_add),
    }
}

fn padded(bytes: u64) -> u64 {
    bytes.saturating_add(ALIGNMENT_BYTES - 1) / ALIGNMENT_BYTES * ALIGNMENT_BYTES
}

/// Reads the items of a header in the order in which they are stored.
struct HeaderReader<R> {
    bytes: R,
    version: u8,
}

impl<R: Read> HeaderReader<R> {
    fn integer_32(&mut self) -> io::Result<u64> {
        let mut bytes = [0; 4];
        self.bytes.read_exact(&mut bytes)?;
        Ok(u32::from_be_bytes(bytes).into())
    }

    fn integer_64(&mut self) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.bytes.read_exact(&mut bytes)?;
        Ok(u64::from_be_bytes(bytes))
    }

    fn count(&mut self) -> io::Result<u64> {
        if self.version == LARGE_DATA_VERSION {
            self.integer_64()
        } else {
            self.integer_32()
        }
    }

    fn offset(&mut self) -> io::Result<u64> {
        if self.version == CLASSIC_VERSION {
            self.integer_32()
        } else {
            self.integer_64()
        }
    }

    fn record_count(&mut self) -> io::Result<u64> {
        let count = self.count()?;
        Ok(if STREAMING_COUNTS.contains(&count) {
            0
        } else {
            count
        })
    }

    fn list_length(&mut self) -> io::Result<u64> {
        let _tag = self.integer_32()?;
        self.count()
    }

    /// Reads the code of a type, and returns the size of one value.
    fn bytes_per_value(&mut self) -> io::Result<u64> {
        match self.integer_32()? {
            1 | 2 | 7 => Ok(1),   // byte, char and ubyte
            3 | 8 => Ok(2),       // short and ushort
            4 | 5 | 9 => Ok(4),   // int, float and uint
            6 | 10 | 11 => Ok(8), // double, int64 and uint64
            _ => Err(ErrorKind::InvalidData.into()),
        }
    }

    fn skip_padded(&mut self, bytes: u64) -> io::Result<()> {
        let length = padded(bytes);
        let skipped = io::copy(&mut self.bytes.by_ref().take(length), &mut io::sink())?;
        if skipped != length {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    fn skip_name(&mut self) -> io::Result<()> {
        let length = self.count()?;
        self.skip_padded(length)
    }

    fn skip_attributes(&mut self) -> io::Result<()> {
        for _ in 0..self.list_length()? {
            self.skip_name()?;
            let bytes_per_value = self.bytes_per_value()?;
            let values = self.count()?;
            self.skip_padded(bytes_per_value.saturating_mul(values))?;
        }
        Ok(())
    }

    fn dimension_lengths(&mut self) -> io::Result<Vec<u64>> {
        let mut lengths = Vec::new();
        for _ in 0..self.list_length()? {
            self.skip_name()?;
            lengths.push(self.count()?);
        }
        Ok(lengths)
    }

    fn variable(&mut self, dimension_lengths: &[u64]) -> io::Result<DataExtent> {
        self.skip_name()?;

        let mut values = 1u64;
        let mut is_in_records = false;
        for _ in 0..self.count()? {
            let dimension = self.count()? as usize;
            match dimension_lengths.get(dimension) {
                Some(&UNLIMITED) => is_in_records = true,
                Some(&length) => values = values.saturating_mul(length),
                None => return Err(ErrorKind::InvalidData.into()),
            }
        }

        self.skip_attributes()?;
        let bytes = values.saturating_mul(self.bytes_per_value()?);
        let _stated_size = self.count()?;
        Ok(DataExtent {
            begin: self.offset()?,
            bytes,
            is_in_records,
        })
    }
}
