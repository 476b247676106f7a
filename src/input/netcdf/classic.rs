//! The length that a NetCDF-3 header promises. The library reads zeros past the end of a
//! truncated file, and zeros make a plausible map.

use std::fs::File;
use std::io::{self, BufReader, Read};

use crate::error::{Error, Result};
use crate::input::dataset::Location;

/// Fails for a truncated NetCDF-3 file. Returns whether the file is NetCDF-3.
pub(super) fn check_length(location: &Location) -> Result<bool> {
    let file = File::open(&location.disk).map_err(|error| location.damaged(error))?;
    let length = file
        .metadata()
        .map_err(|error| location.damaged(error))?
        .len();
    match promised_length(BufReader::new(file)) {
        Ok(Some(promised)) if length < promised => Err(Error::file(
            &location.shown,
            format!(
                "it is truncated: its header promises {promised} bytes, and it has {length}. Download it again"
            ),
        )),
        Ok(promised) => Ok(promised.is_some()),
        Err(_) => Err(location.damaged("its header is incomplete")),
    }
}

struct Header<R> {
    bytes: R,
    version: u8,
}

impl<R: Read> Header<R> {
    fn integer(&mut self, wide: bool) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.bytes
            .read_exact(&mut bytes[if wide { 0 } else { 4 }..])?;
        Ok(u64::from_be_bytes(bytes))
    }

    fn count(&mut self) -> io::Result<u64> {
        self.integer(self.version == 5)
    }

    /// The length of a list, after its tag.
    fn list(&mut self) -> io::Result<u64> {
        self.integer(false)?;
        self.count()
    }

    fn skip(&mut self, bytes: u64) -> io::Result<()> {
        let skipped = io::copy(
            &mut self.bytes.by_ref().take(padded(bytes)),
            &mut io::sink(),
        )?;
        if skipped == padded(bytes) {
            Ok(())
        } else {
            Err(io::ErrorKind::UnexpectedEof.into())
        }
    }

    fn name(&mut self) -> io::Result<()> {
        let length = self.count()?;
        self.skip(length)
    }

    fn type_size(&mut self) -> io::Result<u64> {
        match self.integer(false)? {
            1 | 2 | 7 => Ok(1),
            3 | 8 => Ok(2),
            4 | 5 | 9 => Ok(4),
            6 | 10 | 11 => Ok(8),
            _ => Err(io::ErrorKind::InvalidData.into()),
        }
    }

    fn attributes(&mut self) -> io::Result<()> {
        for _ in 0..self.list()? {
            self.name()?;
            let bytes = self.type_size()?.saturating_mul(self.count()?);
            self.skip(bytes)?;
        }
        Ok(())
    }
}

fn padded(bytes: u64) -> u64 {
    bytes.saturating_add(3) / 4 * 4
}

/// Where the last value ends, by the NetCDF file format specification; `None` for another format.
fn promised_length(mut bytes: impl Read) -> io::Result<Option<u64>> {
    let mut magic = [0; 4];
    bytes.read_exact(&mut magic)?;
    let [b'C', b'D', b'F', version] = magic else {
        return Ok(None);
    };
    let mut header = Header { bytes, version };
    let records = match header.count()? {
        // A streamed file does not know how many records it has.
        0xFFFF_FFFF | u64::MAX => 0,
        records => records,
    };
    let mut dimensions = Vec::new();
    for _ in 0..header.list()? {
        header.name()?;
        dimensions.push(header.count()?);
    }
    header.attributes()?;

    let (mut end, mut in_records) = (0, Vec::new());
    for _ in 0..header.list()? {
        header.name()?;
        let (mut values, mut is_record) = (1u64, false);
        for _ in 0..header.count()? {
            match dimensions
                .get(header.count()? as usize)
                .ok_or(io::ErrorKind::InvalidData)?
            {
                0 => is_record = true,
                &length => values = values.saturating_mul(length),
            }
        }
        header.attributes()?;
        let size = values.saturating_mul(header.type_size()?);
        header.count()?;
        let begin = header.integer(version != 1)?;
        if is_record {
            in_records.push((begin, size));
        } else {
            end = begin.saturating_add(size).max(end);
        }
    }
    let stride = match in_records[..] {
        [(_, only)] => only,
        _ => in_records.iter().fold(0u64, |stride, &(_, size)| {
            stride.saturating_add(padded(size))
        }),
    };
    for (begin, size) in in_records.into_iter().filter(|_| records > 0) {
        end = begin
            .saturating_add(stride.saturating_mul(records - 1))
            .saturating_add(size)
            .max(end);
    }
    Ok(Some(end))
}
