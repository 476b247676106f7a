//! The messages of a GRIB file, and the grid that each of their fields states.
//!
//! This reads nothing but the bytes that it is given. The layouts are those of the WMO's Manual on
//! Codes (FM 92), whose octets count from 1; the offsets here count from 0.

use std::ops::Range;

use indexmap::IndexSet;

use super::obstacle::Obstacle;

const START_OF_MESSAGE: &[u8] = b"GRIB";
const END_OF_MESSAGE: &[u8] = b"7777";
/// The start of a message, up to and with the byte that gives its edition.
const INDICATOR_BYTES: usize = 8;
/// A first message begins within this many bytes, which allow for the heading of a bulletin.
const MAX_HEADING_BYTES: usize = 1024;
/// The bytes between two messages are searched in pieces of this size.
const SEARCH_BYTES: usize = 256;
/// This much of a section holds any grid's definition. What follows is a list of levels or rows.
const SECTION_START_BYTES: usize = 128;

/// In GRIB 1, the flags of the product section that announce a grid section and a bitmap.
const HAS_GRID_SECTION: u8 = 0x80;
const HAS_BITMAP_SECTION: u8 = 0x40;
/// In GRIB 1, the flag of the data section for packing that is not simple.
const HAS_COMPLEX_PACKING: u8 = 0x40;
/// ECMWF sets this bit in the length of a GRIB 1 message of over 8 MB, and counts it in blocks.
const LONG_MESSAGE_BIT: u64 = 0x80_0000;
const LONG_MESSAGE_BLOCK_BYTES: u64 = 120;

/// The numbers of GRIB 2's sections.
const GRID_SECTION: u8 = 3;
const PACKING_SECTION: u8 = 5;
const DATA_SECTION: u8 = 7;
/// GRIB 2's templates for CCSDS packing, and for ECMWF's second-order packing.
const CCSDS_TEMPLATE: u64 = 42;
const SECOND_ORDER_TEMPLATES: [u64; 2] = [50_001, 50_002];

/// Both editions give this number to a regular grid of longitudes and latitudes.
const LON_LAT_GRID: u64 = 0;
/// Both editions give this number to spherical harmonics.
const SPECTRAL_GRID: u64 = 50;
/// The flag of the scanning mode for rows that are stored from east to west.
const SCANS_WESTWARD: u8 = 0x80;

/// Bytes that can be read at any offset, so that a large file need not be read whole.
pub(crate) trait Bytes {
    fn size(&self) -> u64;

    /// The `count` bytes from `offset` on, or as many of them as there are.
    fn at(&self, offset: u64, count: usize) -> Vec<u8>;
}

impl Bytes for [u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn at(&self, offset: u64, count: usize) -> Vec<u8> {
        let rest = self.get(offset as usize..).unwrap_or_default();
        rest[..count.min(rest.len())].to_vec()
    }
}

/// What a GRIB file holds.
#[derive(Debug, Default)]
pub(crate) struct Inventory {
    /// The different grids, in the order in which they first appear.
    pub(crate) grids: IndexSet<GridSection>,
    /// The fields in the file's order. There is at least one.
    pub(crate) fields: Vec<StoredField>,
}

/// One map. A GRIB 1 message holds one, and a GRIB 2 message may hold several.
#[derive(Debug)]
pub(crate) struct StoredField {
    /// The bytes of its message.
    pub(crate) message: Range<u64>,
    /// Its index in [`Inventory::grids`].
    pub(crate) grid: usize,
    /// Its packing, if that is one that GDAL may lack.
    pub(crate) rare_packing: Option<Obstacle>,
    /// The value that it has everywhere, if it is a GRIB 1 field that stores no others.
    pub(crate) constant: Option<f64>,
}

/// The start of the section that defines a grid.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum GridSection {
    First(Vec<u8>),
    Second(Vec<u8>),
    /// A GRIB 1 message may only cite a grid by its number in the catalogue of its centre.
    Cited(u8),
}

impl GridSection {
    /// The number of its kind of grid.
    fn template(&self) -> Option<u64> {
        match self {
            Self::First(bytes) => number(bytes, 5..6),
            Self::Second(bytes) => number(bytes, 12..14),
            Self::Cited(_) => None,
        }
    }

    /// Why its values are no rectangle, if they are none.
    pub(crate) fn obstacle(&self) -> Option<Obstacle> {
        let is_reduced = match self {
            // The count of columns is then missing, and a list gives that of each row.
            Self::First(bytes) => number(bytes, 6..8) == Some(u16::MAX.into()),
            Self::Second(bytes) => number(bytes, 10..11) > Some(0),
            Self::Cited(_) => return Some(Obstacle::CitedGrid),
        };
        match self.template()? {
            SPECTRAL_GRID => Some(Obstacle::SphericalHarmonics),
            LON_LAT_GRID if is_reduced => Some(Obstacle::OtherReducedGrid),
            _ => is_reduced.then_some(Obstacle::ReducedGaussianGrid),
        }
    }

    /// The western longitude of a regular grid whose rows are stored from east to west.
    pub(crate) fn west_if_stored_last_deg(&self) -> Option<f64> {
        let (bytes, last_longitude, scanning_mode, units_per_degree) = match self {
            Self::First(bytes) => (bytes, 20..23, 27, 1e3),
            Self::Second(bytes) => (bytes, 59..63, 71, 1e6),
            Self::Cited(_) => return None,
        };
        if self.template()? != LON_LAT_GRID || bytes.get(scanning_mode)? & SCANS_WESTWARD == 0 {
            return None;
        }
        Some(signed_number(bytes, last_longitude)? / units_per_degree)
    }
}

/// Whether a message begins near the start of `bytes`.
pub(crate) fn is_grib(bytes: &(impl Bytes + ?Sized)) -> bool {
    let start = bytes.at(0, MAX_HEADING_BYTES);
    start.starts_with(START_OF_MESSAGE) || start.windows(INDICATOR_BYTES).any(is_indicator)
}

/// Lists the fields of a file, or says how it is damaged.
pub(crate) fn inventory(bytes: &(impl Bytes + ?Sized)) -> Result<Inventory, String> {
    let mut inventory = Inventory::default();
    let mut messages = 0;
    let mut end = 0;
    while let Some(start) = next_message(bytes, end) {
        messages += 1;
        end = read_message(bytes, start, &mut inventory)
            .ok_or_else(|| format!("its GRIB message {messages} has no end"))?;
    }

    if inventory.fields.is_empty() || !is_blank_from(bytes, end) {
        return Err("its last GRIB message has no end".to_owned());
    }
    Ok(inventory)
}

fn is_indicator(bytes: &[u8]) -> bool {
    matches!(bytes, [b'G', b'R', b'I', b'B', _, _, _, 1 | 2])
}

/// The offset of the first message from `offset` on. Padding or a heading may come before it.
fn next_message(bytes: &(impl Bytes + ?Sized), offset: u64) -> Option<u64> {
    (offset..bytes.size())
        .step_by(SEARCH_BYTES)
        .find_map(|from| {
            let piece = bytes.at(from, SEARCH_BYTES + INDICATOR_BYTES);
            let found = piece.windows(INDICATOR_BYTES).position(is_indicator)?;
            Some(from + found as u64)
        })
}

/// Messages may be padded, or wrapped in a bulletin that ends in control characters.
fn is_blank_from(bytes: &(impl Bytes + ?Sized), offset: u64) -> bool {
    let mut pieces = (offset..bytes.size()).step_by(SEARCH_BYTES);
    pieces.all(|from| {
        bytes
            .at(from, SEARCH_BYTES)
            .iter()
            .all(|&byte| byte <= b' ')
    })
}

/// Adds the fields of the message at `start`, and gives its end. It is `None` if it is not whole.
fn read_message(
    bytes: &(impl Bytes + ?Sized),
    start: u64,
    inventory: &mut Inventory,
) -> Option<u64> {
    let indicator = bytes.at(start, 2 * INDICATOR_BYTES);
    let end = match indicator.get(INDICATOR_BYTES - 1)? {
        1 => read_first_edition(bytes, start, number(&indicator, 4..7)?, inventory)?,
        _ => read_second_edition(bytes, start, number(&indicator, 8..16)?, inventory)?,
    };
    let last_bytes = bytes.at(end - END_OF_MESSAGE.len() as u64, END_OF_MESSAGE.len());
    (last_bytes == END_OF_MESSAGE).then_some(end)
}

/// Reads the start of the section at `offset`, and moves `offset` past the section.
///
/// The section gives its own length in its first `length_bytes`.
fn take_section(
    bytes: &(impl Bytes + ?Sized),
    offset: &mut u64,
    length_bytes: usize,
) -> Option<Vec<u8>> {
    let mut section = bytes.at(*offset, SECTION_START_BYTES);
    let length = number(&section, 0..length_bytes)?;
    section.truncate(length as usize);
    *offset += length;
    (section.len() > length_bytes).then_some(section)
}

fn read_first_edition(
    bytes: &(impl Bytes + ?Sized),
    start: u64,
    stated_length: u64,
    inventory: &mut Inventory,
) -> Option<u64> {
    const LENGTH_BYTES: usize = 3;

    let mut offset = start + INDICATOR_BYTES as u64;
    let product = take_section(bytes, &mut offset, LENGTH_BYTES)?;
    let flags = *product.get(7)?;
    let grid = if flags & HAS_GRID_SECTION != 0 {
        GridSection::First(take_section(bytes, &mut offset, LENGTH_BYTES)?)
    } else {
        GridSection::Cited(product[6])
    };
    if flags & HAS_BITMAP_SECTION != 0 {
        take_section(bytes, &mut offset, LENGTH_BYTES)?;
    }

    let data = bytes.at(offset, SECTION_START_BYTES);
    let data_length = number(&data, 0..LENGTH_BYTES)?;
    let is_complex = data.get(LENGTH_BYTES)? & HAS_COMPLEX_PACKING != 0;
    let end = start + first_edition_length(stated_length, data_length)?;
    inventory.fields.push(StoredField {
        message: start..end,
        grid: inventory.grids.insert_full(grid).0,
        rare_packing: is_complex.then_some(Obstacle::SecondOrderPacking),
        constant: if is_complex {
            None
        } else {
            constant_value(&product, &data)
        },
    });
    (end > offset).then_some(end)
}

/// The value of a GRIB 1 field with simple packing, if its values take no bits.
fn constant_value(product: &[u8], data: &[u8]) -> Option<f64> {
    let bits_per_value = number(data, 10..11)?;
    if bits_per_value != 0 {
        return None;
    }
    let decimal_scale = signed_number(product, 26..28)?;
    Some(ibm_float(data, 6)? / 10f64.powf(decimal_scale))
}

/// The number at `offset` in IBM's format: a sign, a power of 16, and a fraction of 24 bits.
fn ibm_float(bytes: &[u8], offset: usize) -> Option<f64> {
    const EXPONENT_BIAS: i32 = 64;

    let first = *bytes.get(offset)?;
    let fraction = number(bytes, offset + 1..offset + 4)? as f64 / f64::from(1 << 24);
    let size = fraction * 16f64.powi(i32::from(first & 0x7f) - EXPONENT_BIAS);
    Some(if first & 0x80 == 0 { size } else { -size })
}

/// In a long message, the length of the data section says by how much the last block falls short.
fn first_edition_length(stated_length: u64, data_length: u64) -> Option<u64> {
    if stated_length & LONG_MESSAGE_BIT == 0 || data_length >= LONG_MESSAGE_BLOCK_BYTES {
        return Some(stated_length);
    }
    let blocks = stated_length - LONG_MESSAGE_BIT;
    (blocks * LONG_MESSAGE_BLOCK_BYTES + END_OF_MESSAGE.len() as u64).checked_sub(data_length)
}

fn read_second_edition(
    bytes: &(impl Bytes + ?Sized),
    start: u64,
    length: u64,
    inventory: &mut Inventory,
) -> Option<u64> {
    const LENGTH_BYTES: usize = 4;

    let end = start
        .checked_add(length)
        .filter(|&end| end <= bytes.size())?;
    let end_of_sections = end.checked_sub(END_OF_MESSAGE.len() as u64)?;
    let mut offset = start + 2 * INDICATOR_BYTES as u64;
    // A grid holds for the fields that follow it, until the message states another.
    let mut grid = None;
    let mut rare_packing = None;
    while offset < end_of_sections {
        let section = take_section(bytes, &mut offset, LENGTH_BYTES)?;
        match section[LENGTH_BYTES] {
            GRID_SECTION => grid = Some(GridSection::Second(section)),
            PACKING_SECTION => rare_packing = packing_obstacle(number(&section, 9..11)?),
            DATA_SECTION => inventory.fields.push(StoredField {
                message: start..end,
                grid: inventory.grids.insert_full(grid.clone()?).0,
                rare_packing,
                constant: None,
            }),
            _ => {}
        }
    }
    (offset == end_of_sections).then_some(end)
}

fn packing_obstacle(template: u64) -> Option<Obstacle> {
    if template == CCSDS_TEMPLATE {
        return Some(Obstacle::CcsdsPacking);
    }
    SECOND_ORDER_TEMPLATES
        .contains(&template)
        .then_some(Obstacle::SecondOrderPacking)
}

/// The big-endian number in up to eight of `bytes`.
fn number(bytes: &[u8], range: Range<usize>) -> Option<u64> {
    let digits = bytes.get(range)?.iter();
    Some(digits.fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// GRIB keeps the sign of a number in its top bit.
fn signed_number(bytes: &[u8], range: Range<usize>) -> Option<f64> {
    let sign_bit = 1 << (8 * range.len() - 1);
    let stored = number(bytes, range)?;
    let size = (stored & !sign_bit) as f64;
    Some(if stored & sign_bit == 0 { size } else { -size })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A GRIB 2 message whose sections have these numbers, and are filled with these bytes.
    fn second_edition(sections: &[(u8, u8)]) -> Vec<u8> {
        let mut body = Vec::new();
        for &(number, filling) in sections {
            body.extend([0, 0, 0, 80, number]);
            body.extend([filling; 75]);
        }
        let length = (body.len() as u64 + 20).to_be_bytes();
        [&b"GRIB\0\0\0\x02"[..], &length, &body, b"7777"].concat()
    }

    /// A GRIB 1 message of `length` bytes, which states its lengths as given.
    fn first_edition(length: usize, stated: [u8; 3], data_length: u8) -> Vec<u8> {
        let mut message = [&b"GRIB"[..], &stated, &[1, 0, 0, 8, 0, 0, 0, 255, 128]].concat();
        message.extend([0, 0, 8, 0, 255, 0, 0, 9, 0, 0, data_length]);
        message.resize(length - 4, 0);
        [&message[..], b"7777"].concat()
    }

    #[test]
    fn a_grid_holds_until_the_message_states_another() {
        let message = second_edition(&[(3, 0), (7, 0), (7, 0), (3, 1), (7, 0), (3, 0), (7, 0)]);
        let found = inventory(&message[..]).unwrap();
        let grids: Vec<usize> = found.fields.iter().map(|field| field.grid).collect();
        assert_eq!(grids, [0, 0, 1, 0]);
    }

    #[test]
    fn a_long_message_is_counted_in_blocks() {
        let message = first_edition(3 * 120 - 20 + 4, [0x80, 0, 3], 20);
        assert_eq!(inventory(&message[..]).unwrap().fields[0].message, 0..344);
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn damage_is_an_error_or_leaves_fields_inside_the_file(
            edits in prop::collection::vec((0..320usize, any::<u8>()), 0..12),
            kept in 0..640usize,
        ) {
            let second = second_edition(&[(3, 0), (5, 0), (7, 0)]);
            let mut file = [first_edition(60, [0, 0, 60], 32), second].concat();
            for (offset, byte) in edits {
                file[offset] = byte;
            }
            file.truncate(kept);

            let found = inventory(&file[..]).unwrap_or_default();
            for field in found.fields {
                prop_assert!(field.message.end <= file.len() as u64);
                found.grids[field.grid].obstacle();
                found.grids[field.grid].west_if_stored_last_deg();
            }
        }
    }
}
