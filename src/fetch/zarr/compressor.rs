//! Inflating a chunk to exactly the length that its array promises.

use std::io::Read;

use flate2::bufread::{GzDecoder, ZlibDecoder};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Compressor {
    None,
    Blosc,
    Gzip,
    Zlib,
    Zstd,
}

impl Compressor {
    /// The compressor that numcodecs calls `id`.
    pub(super) fn named(id: &str) -> Result<Self, String> {
        match id {
            "blosc" => Ok(Self::Blosc),
            "gzip" => Ok(Self::Gzip),
            "zlib" => Ok(Self::Zlib),
            "zstd" => Ok(Self::Zstd),
            _ => Err(format!(
                "its compressor `{id}` is none of blosc, gzip, zlib and zstd"
            )),
        }
    }

    /// Inflates `stored`, and fails unless that gives `length` bytes. It never allocates more.
    pub(super) fn inflate(self, stored: &[u8], length: usize) -> Result<Vec<u8>, String> {
        let inflated = match self {
            Self::None => Some(stored.to_vec()),
            Self::Blosc => inflate_blosc(stored, length),
            Self::Gzip => read_past(GzDecoder::new(stored), length),
            Self::Zlib => read_past(ZlibDecoder::new(stored), length),
            Self::Zstd => inflate_zstd(stored, length),
        };
        inflated
            .filter(|bytes| bytes.len() == length)
            .ok_or_else(|| {
                format!(
                    "its {} bytes do not unpack to the {length} of a chunk, so it is damaged or \
                     cut short",
                    stored.len()
                )
            })
    }
}

/// Reads one byte more than `length` if there is one, so that the stream's checksum is reached.
fn read_past(decoder: impl Read, length: usize) -> Option<Vec<u8>> {
    let mut inflated = Vec::new();
    let mut limited = decoder.take(length as u64 + 1);
    limited.read_to_end(&mut inflated).ok()?;
    Some(inflated)
}

fn inflate_blosc(stored: &[u8], length: usize) -> Option<Vec<u8>> {
    let source = stored.as_ptr().cast();
    let mut promised = 0;
    // SAFETY: The call reads no more of `stored` than the length that it is given.
    let status = unsafe { blosc_src::blosc_cbuffer_validate(source, stored.len(), &mut promised) };
    if status != 0 || promised != length {
        return None;
    }

    let mut inflated = vec![0_u8; length];
    let target = inflated.as_mut_ptr().cast();
    // SAFETY: Blosc reads as far as the header says, which was just found to be the length of
    // `stored`. It writes at most `length` bytes. With one thread it shares no state.
    let written = unsafe { blosc_src::blosc_decompress_ctx(source, target, length, 1) };
    (usize::try_from(written) == Ok(length)).then_some(inflated)
}

fn inflate_zstd(stored: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut inflated = vec![0_u8; length];
    let target = inflated.as_mut_ptr().cast();
    // SAFETY: Each pointer comes with the length of its buffer, to which the library keeps.
    let written =
        unsafe { zstd_sys::ZSTD_decompress(target, length, stored.as_ptr().cast(), stored.len()) };
    // The code of an error is larger than any length.
    (written == length).then_some(inflated)
}
