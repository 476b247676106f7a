//! A NetCDF-4 file on a web server, which is read by ranges of its bytes.

use std::ops::Range;
use std::os::unix::fs::FileExt;

use tempfile::NamedTempFile;

use crate::error::{Error, Result};
use crate::fetch::http::{Client, Fault, Reply, Request, provider_fault};
use crate::input::ContiguousMap;

const HDF5_SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
/// The metadata are first sought within this many bytes of either end of the file.
const FIRST_MARGIN_BYTES: u64 = 8 << 10;
const MARGIN_GROWTH: u64 = 4;
/// GEBCO's file has 1.1 MB beside its map. One with far more is another kind of file.
const MAX_OTHER_BYTES: u64 = 8 << 20;
/// GEBCO's file has 7.5 GB.
const MAX_FILE_BYTES: u64 = 1 << 40;

/// What tells one version of a file from the next.
#[derive(Debug, PartialEq)]
pub(super) struct Version {
    pub(super) length: u64,
    tag: Option<String>,
    modified: Option<String>,
}

impl Version {
    fn of(reply: &Reply) -> std::result::Result<Self, String> {
        let range = reply.header("content-range").unwrap_or_default();
        let length = range.rsplit('/').next().and_then(|text| text.parse().ok());
        let length = length.filter(|&length| length <= MAX_FILE_BYTES);
        Ok(Self {
            length: length.ok_or("it did not tell the file's length")?,
            tag: reply.header("etag").map(str::to_owned),
            modified: reply.header("last-modified").map(str::to_owned),
        })
    }
}

pub(super) struct RemoteFile<'a> {
    client: &'a Client<'a>,
    pub(super) address: String,
    pub(super) version: Version,
}

/// The map of a remote file, with its axes in the order of storage.
pub(super) struct RemoteMap {
    pub(super) layout: ContiguousMap,
    pub(super) lat: Vec<f64>,
    pub(super) lon: Vec<f64>,
}

impl<'a> RemoteFile<'a> {
    /// Reads the first few bytes, which show that the server sends ranges of a NetCDF-4 file.
    pub(super) fn open(client: &'a Client<'a>, address: &str) -> Result<Self> {
        let request = Request::get(address).range(0..HDF5_SIGNATURE.len() as u64);
        let version = client.send(&request, |reply| {
            if reply.body != HDF5_SIGNATURE {
                return Err(unfit(address, "it is no NetCDF-4 file").into());
            }
            Ok(Version::of(&reply)?)
        })?;
        Ok(Self {
            client,
            address: address.to_owned(),
            version,
        })
    }

    /// Reads some bytes. It fails if the file is no longer the one that was opened.
    pub(super) fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let length = range.end - range.start;
        let request = Request::get(&self.address).range(range).max_bytes(length);
        self.client.send(&request, |reply| {
            if Version::of(&reply)? == self.version {
                return Ok(reply.body);
            }
            Err(Fault::Lasting(provider_fault(format!(
                "{}: the file changed while it was being read. Fetch again, to get all of the new \
                 one",
                self.address
            ))))
        })
    }

    /// Has the HDF5 library find a `variable`, in a local copy of everything but its values.
    ///
    /// The copy is a sparse file, which takes no room where nothing has been written.
    pub(super) fn map(&self, variable: &str) -> Result<RemoteMap> {
        let length = self.version.length;
        let mut copy = SparseCopy::new(length)?;
        let guess = self.seek_layout(&mut copy, variable)?;
        if guess.bytes.end > length {
            return Err(unfit(&self.address, "it is cut short"));
        }
        if guess.bytes.start + (length - guess.bytes.end) > MAX_OTHER_BYTES {
            return Err(unfit(&self.address, "it holds more than one map"));
        }

        // The guess may rest on metadata of which only a part had arrived.
        copy.fill_around(self, guess.bytes.clone())?;
        let path = copy.file.path();
        let layout = ContiguousMap::find(path, variable);
        let layout = layout.map_err(|fault| unfit(&self.address, &fault))?;
        match layout.axes(path) {
            Some((lat, lon)) if layout == guess => Ok(RemoteMap { layout, lat, lon }),
            _ => Err(unfit(
                &self.address,
                "its `lat` and `lon` do not fit its map",
            )),
        }
    }

    /// Copies more and more of both ends of the file, until they tell where the map lies.
    fn seek_layout(&self, copy: &mut SparseCopy, variable: &str) -> Result<ContiguousMap> {
        let length = self.version.length;
        let mut margin = FIRST_MARGIN_BYTES;
        loop {
            copy.fill_around(self, margin..length.saturating_sub(margin))?;
            match ContiguousMap::find(copy.file.path(), variable) {
                Ok(layout) => return Ok(layout),
                Err(fault) if copy.gap.is_empty() || margin >= MAX_OTHER_BYTES => {
                    return Err(unfit(&self.address, &fault));
                }
                Err(_) => margin *= MARGIN_GROWTH,
            }
        }
    }
}

/// A temporary file as long as the remote one, which has the same bytes outside one gap.
struct SparseCopy {
    file: NamedTempFile,
    gap: Range<u64>,
}

impl SparseCopy {
    fn new(length: u64) -> Result<Self> {
        let unwritable = |error| Error::writing(&std::env::temp_dir(), error);
        let file = NamedTempFile::new().map_err(unwritable)?;
        file.as_file().set_len(length).map_err(unwritable)?;
        Ok(Self {
            file,
            gap: 0..length,
        })
    }

    /// Narrows the gap, until it lies within `rest`.
    fn fill_around(&mut self, remote: &RemoteFile, rest: Range<u64>) -> Result<()> {
        let start = rest.start.clamp(self.gap.start, self.gap.end);
        let end = rest.end.clamp(start, self.gap.end);
        for range in [self.gap.start..start, end..self.gap.end] {
            let bytes = remote.read(range.clone())?;
            let outcome = self.file.as_file().write_all_at(&bytes, range.start);
            outcome.map_err(|error| Error::writing(self.file.path(), error))?;
        }
        self.gap = start..end;
        Ok(())
    }
}

pub(super) fn unfit(address: &str, fault: &str) -> Error {
    provider_fault(format!(
        "{address}: {fault}. With --sources, set `gebco` to the address of GEBCO's global NetCDF \
         file"
    ))
}
