//! The order of a Cloud Optimized GeoTIFF: every directory first, then the tiles from the smallest
//! overview to the full raster (OGC 21-026, with the hints that GDAL's COG driver adds).

use std::fs::File;
use std::io::{BufWriter, Result, Write};

use super::codec::{self, CELLS, SIDE};
use super::store::Piece;
use super::tags::{COLOUR_MAP, NO_DATA};

const HINTS: &str = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n\
                     BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ";
/// The leader and trailer of each tile, in bytes.
const FRAME: u64 = 8;
/// With more tile data than this, offsets may not fit 32 bits, and the file is a BigTIFF.
const MAX_CLASSIC_BYTES: u64 = 4_000_000_000;
const SHORT: u16 = 3;
const LONG: u16 = 4;
const LONG8: u16 = 16;

/// The full raster or one overview.
pub(super) struct Level {
    pub(super) size: [usize; 2],
    /// Row by row.
    pub(super) pieces: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Tag {
    pub(super) id: u16,
    pub(super) kind: u16,
    pub(super) bytes: Vec<u8>,
}

impl Tag {
    /// The bytes in one value of a TIFF type.
    pub(super) fn size_of(kind: u16) -> usize {
        match kind {
            SHORT | 8 => 2,
            LONG | 9 | 11 => 4,
            5 | 10 | 12 | LONG8 => 8,
            _ => 1,
        }
    }

    fn of(id: u16, kind: u16, values: impl IntoIterator<Item = u64>) -> Self {
        Self {
            id,
            kind,
            bytes: values
                .into_iter()
                .flat_map(|value| value.to_le_bytes().into_iter().take(Self::size_of(kind)))
                .collect(),
        }
    }
}

/// Writes the file. `levels` start with the full raster, whose tiles' places are returned.
pub(super) fn write(
    file: &File,
    as_classes: bool,
    levels: &[Level],
    tags: &[Tag],
    read: &dyn Fn(usize, Piece) -> Result<Vec<u8>>,
) -> Result<Vec<Piece>> {
    let blank = codec::encode(&vec![f32::NAN; CELLS], as_classes);
    let length = |piece: &Piece| {
        if piece.length == 0 {
            blank.len() as u32
        } else {
            piece.length
        }
    };
    let data: u64 = levels
        .iter()
        .flat_map(|level| &level.pieces)
        .map(|piece| u64::from(length(piece)) + FRAME)
        .sum();
    let place = |mut offset: u64| {
        let mut place = |piece: &Piece| {
            offset += u64::from(length(piece)) + FRAME;
            Piece {
                spool: None,
                offset: offset - u64::from(length(piece)) - FRAME / 2,
                length: length(piece),
            }
        };
        let placed = levels.iter().rev().map(|level| Level {
            size: level.size,
            pieces: level.pieces.iter().map(&mut place).collect(),
        });
        placed
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect::<Vec<_>>()
    };
    // The head's length does not depend on the offsets in it.
    let head = |levels: &[Level]| head(data > MAX_CLASSIC_BYTES, as_classes, levels, tags);
    let mut placed = place(head(&place(0)).len() as u64);

    let mut out = BufWriter::with_capacity(1 << 20, file);
    out.write_all(&head(&placed))?;
    for (index, level) in levels.iter().enumerate().rev() {
        for &piece in &level.pieces {
            let bytes = if piece.length == 0 {
                blank.clone()
            } else {
                read(index, piece)?
            };
            out.write_all(&(bytes.len() as u32).to_le_bytes())?;
            out.write_all(&bytes)?;
            out.write_all(&bytes[bytes.len() - 4..])?;
        }
    }
    out.flush()?;
    Ok(placed.swap_remove(0).pieces)
}

fn directory(
    is_big: bool,
    as_classes: bool,
    is_overview: bool,
    level: &Level,
    shared: &[Tag],
) -> Vec<Tag> {
    let pick =
        |for_classes: u64, for_values: u64| if as_classes { for_classes } else { for_values };
    let short = |id, value| Tag::of(id, SHORT, [value]);
    let mut tags = vec![
        Tag::of(256, LONG, [level.size[0] as u64]),
        Tag::of(257, LONG, [level.size[1] as u64]),
        short(258, pick(8, 32)), // bits per sample
        short(259, 8),           // Deflate
        short(262, pick(3, 1)),  // a palette, or grey
        short(277, 1),           // samples per pixel
        short(284, 1),           // one plane
        short(317, pick(1, 3)),  // no predictor, or the floating-point one
        short(322, SIDE as u64),
        short(323, SIDE as u64),
        Tag::of(
            324,
            if is_big { LONG8 } else { LONG },
            level.pieces.iter().map(|piece| piece.offset),
        ),
        Tag::of(
            325,
            LONG,
            level.pieces.iter().map(|piece| piece.length.into()),
        ),
        short(339, pick(1, 3)), // unsigned, or floating point
    ];
    tags.extend(is_overview.then(|| Tag::of(254, LONG, [1])));
    tags.extend(
        shared
            .iter()
            .filter(|tag| !is_overview || [COLOUR_MAP, NO_DATA].contains(&tag.id))
            .cloned(),
    );
    tags.sort_by_key(|tag| tag.id);
    tags
}

/// All that comes before the tiles: the signature, the hints, the directories, and their longer
/// values.
fn head(is_big: bool, as_classes: bool, levels: &[Level], shared: &[Tag]) -> Vec<u8> {
    let (signature, word, count_size): (&[u8], usize, usize) = if is_big {
        (b"II+\0\x08\0\0\0", 8, 8)
    } else {
        (b"II*\0", 4, 2)
    };
    let put = |bytes: &mut Vec<u8>, value: usize, size: usize| {
        bytes.extend(&(value as u64).to_le_bytes()[..size])
    };
    let hints = format!(
        "GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{HINTS}",
        HINTS.len()
    );
    let directories: Vec<Vec<Tag>> = levels
        .iter()
        .enumerate()
        .map(|(index, level)| directory(is_big, as_classes, index > 0, level, shared))
        .collect();
    let size_of = |tags: &Vec<Tag>| count_size + tags.len() * (4 + 2 * word) + word;
    let first = (signature.len() + word + hints.len()).next_multiple_of(2);
    let values_at = first + directories.iter().map(size_of).sum::<usize>();

    let (mut head, mut values) = (signature.to_vec(), Vec::new());
    put(&mut head, first, word);
    head.extend(hints.bytes());
    head.resize(first, 0);
    for tags in &directories {
        let next = head.len() + size_of(tags);
        put(&mut head, tags.len(), count_size);
        for Tag { id, kind, bytes } in tags {
            head.extend(
                [id, kind]
                    .into_iter()
                    .flat_map(|number| number.to_le_bytes()),
            );
            put(&mut head, bytes.len() / Tag::size_of(*kind), word);
            if bytes.len() <= word {
                head.extend(bytes.iter().copied().chain(std::iter::repeat(0)).take(word));
            } else {
                put(&mut head, values_at + values.len(), word);
                values.extend(bytes);
                values.resize(values.len().next_multiple_of(2), 0);
            }
        }
        put(&mut head, if next == values_at { 0 } else { next }, word);
    }
    [head, values].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gdal_reads_a_bigtiff() {
        let values: Vec<f32> = (0..CELLS).map(|at| at as f32 / 7.0).collect();
        let tile = codec::encode(&values, false);
        let level = |offset: usize| {
            [Level {
                size: [200, 100],
                pieces: vec![Piece {
                    spool: None,
                    offset: offset as u64,
                    length: tile.len() as u32,
                }],
            }]
        };
        let head = head(
            true,
            false,
            &level(head(true, false, &level(0), &[]).len() + 4),
            &[],
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(
            &file,
            [
                &head,
                &(tile.len() as u32).to_le_bytes()[..],
                &tile,
                &tile[tile.len() - 4..],
            ]
            .concat(),
        )
        .unwrap();
        crate::gdal_setup::start_gdal();
        let read = crate::output::cog::preview(file.path(), (200, 100)).unwrap();
        assert_eq!(
            [read[0], read[99 * 200 + 199]],
            [values[0], values[99 * SIDE + 199]]
        );
    }
}
