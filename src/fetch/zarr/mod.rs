//! A client of Zarr version 2 stores that have consolidated metadata.
//!
//! A store may leave out a chunk that holds only fills. The stores that are read here cover land
//! and sea alike, so an absent chunk is always a fault, and never taken for an empty one.

mod array;
mod compressor;
mod metadata;
mod number;
#[cfg(test)]
mod tests;

pub(crate) use array::{Array, Chunk};
pub(crate) use metadata::Metadata;

use super::http::{Fault, Request, provider_fault};
use super::job::Connection;
use crate::error::{Error, Result};
use crate::text::printable;

const METADATA_KEY: &str = ".zmetadata";
const MAX_METADATA_BYTES: u64 = 16 << 20;
/// S3 answers 403 for what is absent if the reader may not list the bucket, and otherwise 404.
const ABSENT_STATUSES: [u16; 2] = [403, 404];
/// An axis is read whole, which must not take more requests than this.
const MAX_AXIS_CHUNKS: usize = 2000;

/// An opened store.
pub(crate) struct Store<'a> {
    connection: &'a Connection<'a>,
    /// Its key in the table of addresses.
    address_key: &'a str,
    pub(crate) metadata: Metadata,
}

impl<'a> Store<'a> {
    pub(crate) fn open(connection: &'a Connection<'a>, address_key: &'a str) -> Result<Self> {
        let metadata = connection.with_mirrors(address_key, |address| {
            let request = Request::get(format!("{address}/{METADATA_KEY}"));
            let request = request.max_bytes(MAX_METADATA_BYTES);
            let client = &connection.client;
            client.send(&request, |reply| Ok(Metadata::parse(&reply.body)?))
        })?;
        Ok(Self {
            connection,
            address_key,
            metadata,
        })
    }

    pub(crate) fn address(&self) -> &str {
        self.connection.address(self.address_key)
    }

    /// The error for a store that does not hold what it should.
    pub(crate) fn fault(&self, cause: &str) -> Error {
        provider_fault(format!("{}: {}", self.address(), printable(cause)))
    }

    pub(crate) fn array(&self, name: &str) -> Result<Array> {
        let array = self.metadata.array(name);
        array.map_err(|cause| self.fault(&cause))
    }

    /// The chunk with these `numbers` along the axes. One that is absent or damaged is tried again.
    pub(crate) fn chunk<'b>(&self, array: &'b Array, numbers: &[usize]) -> Result<Chunk<'b>> {
        let key = array.chunk_key(numbers);
        // Noise grows a little when it is compressed, and a refusal needs room for its words.
        let max_bytes = 2 * array.chunk_bytes as u64 + (1 << 20);

        self.connection.with_mirrors(self.address_key, |address| {
            let request = Request::get(format!("{address}/{key}"))
                .handling(&ABSENT_STATUSES)
                .max_bytes(max_bytes);
            self.connection.client.send(&request, |reply| {
                if ABSENT_STATUSES.contains(&reply.status) {
                    return Err(Fault::Passing(format!(
                        "it answered {}, so this chunk is absent, though the store covers land \
                         and sea. Its years may not be published yet",
                        reply.status
                    )));
                }
                Ok(array.decode(&reply.body)?)
            })
        })
    }

    /// All the coordinates of an axis.
    pub(crate) fn coordinates(&self, axis: &Array) -> Result<Vec<f64>> {
        let name = &axis.name;
        if axis.shape.len() != 1 || axis.chunk_count(0) > MAX_AXIS_CHUNKS {
            return Err(self.fault(&format!("`{name}` is not stored as an axis is")));
        }

        let mut coordinates = Vec::with_capacity(axis.shape[0]);
        for number in 0..axis.chunk_count(0) {
            let chunk = self.chunk(axis, &[number])?;
            let positions = 0..axis.indices_in(0, number).len();
            coordinates.extend(positions.map(|position| chunk.coordinate(position)));
        }
        if coordinates.iter().any(|value| !value.is_finite()) {
            return Err(self.fault(&format!("its axis `{name}` has gaps")));
        }
        Ok(coordinates)
    }
}
