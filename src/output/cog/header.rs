//! All that comes before a COG's tiles: the signature, GDAL's hints, a directory for each level,
//! and the values that are too long to stand in their directory.

use super::codec::{SIDE, SampleType};
use super::layout::Level;
use super::tiff::{FieldType, Tag, TiffFormat, push_integer, tag_id};

/// Tells GDAL how the file is laid out, in the words of its own COG driver.
const LAYOUT_HINTS: &str = "LAYOUT=IFDS_BEFORE_DATA\n\
                            BLOCK_ORDER=ROW_MAJOR\n\
                            BLOCK_LEADER=SIZE_AS_UINT4\n\
                            BLOCK_TRAILER=LAST_4_BYTES_REPEATED\n\
                            KNOWN_INCOMPATIBLE_EDITION=NO\n ";
/// TIFF wants directories and values to start at even offsets.
const ALIGNMENT: usize = 2;
/// An overview repeats these tags of the full raster, and no others.
const TAGS_OF_OVERVIEWS: [u16; 2] = [tag_id::COLOUR_MAP, tag_id::GDAL_NO_DATA];

// These are the codes that TIFF gives to the values of its tags.
const SUBFILE_REDUCED_IMAGE: u64 = 1;
const COMPRESSION_DEFLATE: u16 = 8;
const PHOTOMETRIC_GREY: u16 = 1;
const PHOTOMETRIC_PALETTE: u16 = 3;
const PLANAR_CONTIGUOUS: u16 = 1;
const PREDICTOR_NONE: u16 = 1;
const PREDICTOR_FLOATING_POINT: u16 = 3;
const SAMPLE_FORMAT_UNSIGNED: u16 = 1;
const SAMPLE_FORMAT_FLOAT: u16 = 3;

/// What the directories of one file share.
pub(super) struct CogHeader<'a> {
    pub(super) format: TiffFormat,
    pub(super) sample_type: SampleType,
    /// The tags for the CRS, the unit, the statistics and the colours.
    pub(super) metadata: &'a [Tag],
}

impl CogHeader<'_> {
    /// The header's bytes. `levels` start with the full raster.
    pub(super) fn encode(&self, levels: &[Level]) -> Vec<u8> {
        let directories = self.directories(levels);
        let mut header = self.preamble();

        let mut end_of_directories = header.len();
        for tags in &directories {
            end_of_directories += self.format.directory_size(tags.len());
        }

        let mut long_values = Vec::new();
        for tags in &directories {
            push_integer(&mut header, tags.len() as u64, self.format.entry_count_size);
            for tag in tags {
                self.push_entry(&mut header, tag, &mut long_values, end_of_directories);
            }

            // Each directory ends with the offset of the next, and the last one with 0.
            let end = header.len() + self.format.offset_size();
            let next_directory = if end == end_of_directories { 0 } else { end };
            self.push_offset(&mut header, next_directory);
        }

        header.extend(long_values);
        header
    }

    /// All that comes before the first directory.
    fn preamble(&self) -> Vec<u8> {
        let hints = format!(
            "GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{LAYOUT_HINTS}",
            LAYOUT_HINTS.len()
        );
        let length = self.format.signature.len() + self.format.offset_size() + hints.len();
        let first_directory = length.next_multiple_of(ALIGNMENT);

        let mut preamble = self.format.signature.to_vec();
        self.push_offset(&mut preamble, first_directory);
        preamble.extend(hints.bytes());
        preamble.resize(first_directory, 0);
        preamble
    }

    /// The tags of each level, in the rising order of their ids, as TIFF requires.
    fn directories(&self, levels: &[Level]) -> Vec<Vec<Tag>> {
        let mut directories = Vec::new();
        for (index, level) in levels.iter().enumerate() {
            let is_overview = index > 0;

            let mut tags = self.tiling_tags(level);
            tags.extend(self.sample_tags());
            if is_overview {
                tags.push(Tag::long(tag_id::NEW_SUBFILE_TYPE, SUBFILE_REDUCED_IMAGE));
            }
            for tag in self.metadata {
                if !is_overview || TAGS_OF_OVERVIEWS.contains(&tag.id) {
                    tags.push(tag.clone());
                }
            }

            tags.sort_by_key(|tag| tag.id);
            directories.push(tags);
        }
        directories
    }

    /// The tags that give a level's size and where its tiles are.
    fn tiling_tags(&self, level: &Level) -> Vec<Tag> {
        let offsets = level.tiles.iter().map(|tile| tile.offset);
        let lengths = level.tiles.iter().map(|tile| u64::from(tile.length));
        vec![
            Tag::long(tag_id::IMAGE_WIDTH, level.size.width as u64),
            Tag::long(tag_id::IMAGE_LENGTH, level.size.height as u64),
            Tag::short(tag_id::TILE_WIDTH, SIDE as u16),
            Tag::short(tag_id::TILE_LENGTH, SIDE as u16),
            Tag::new(tag_id::TILE_OFFSETS, self.format.offset_type, offsets),
            Tag::new(tag_id::TILE_BYTE_COUNTS, FieldType::LONG, lengths),
        ]
    }

    /// The tags that say how a cell's value is stored.
    fn sample_tags(&self) -> Vec<Tag> {
        let bits_per_sample = 8 * self.sample_type.bytes_per_cell() as u16;
        let mut tags = vec![
            Tag::short(tag_id::BITS_PER_SAMPLE, bits_per_sample),
            Tag::short(tag_id::COMPRESSION, COMPRESSION_DEFLATE),
            Tag::short(tag_id::SAMPLES_PER_PIXEL, 1),
            Tag::short(tag_id::PLANAR_CONFIGURATION, PLANAR_CONTIGUOUS),
        ];

        tags.extend(match self.sample_type {
            SampleType::Class => [
                Tag::short(tag_id::PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_PALETTE),
                Tag::short(tag_id::PREDICTOR, PREDICTOR_NONE),
                Tag::short(tag_id::SAMPLE_FORMAT, SAMPLE_FORMAT_UNSIGNED),
            ],
            SampleType::Float => [
                Tag::short(tag_id::PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_GREY),
                Tag::short(tag_id::PREDICTOR, PREDICTOR_FLOATING_POINT),
                Tag::short(tag_id::SAMPLE_FORMAT, SAMPLE_FORMAT_FLOAT),
            ],
        });
        tags
    }

    /// Appends one entry of a directory to `header`.
    ///
    /// Values that do not fit in the entry go to `long_values`, which the file will hold from
    /// `long_values_offset` on.
    fn push_entry(
        &self,
        header: &mut Vec<u8>,
        tag: &Tag,
        long_values: &mut Vec<u8>,
        long_values_offset: usize,
    ) {
        let offset_size = self.format.offset_size();
        header.extend(tag.id.to_le_bytes());
        header.extend(tag.field_type.0.to_le_bytes());
        push_integer(header, tag.value_count() as u64, offset_size);

        if tag.bytes.len() <= offset_size {
            let end_of_entry = header.len() + offset_size;
            header.extend(&tag.bytes);
            header.resize(end_of_entry, 0);
        } else {
            self.push_offset(header, long_values_offset + long_values.len());
            long_values.extend(&tag.bytes);
            long_values.resize(long_values.len().next_multiple_of(ALIGNMENT), 0);
        }
    }

    fn push_offset(&self, header: &mut Vec<u8>, offset: usize) {
        push_integer(header, offset as u64, self.format.offset_size());
    }
}
