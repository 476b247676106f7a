//! The parts of the TIFF format that a COG needs: tags, their types, and the two sizes of file.
//!
//! Every number is little-endian.

/// The numbers that identify tags.
pub(super) mod tag_id {
    pub(crate) const NEW_SUBFILE_TYPE: u16 = 254;
    pub(crate) const IMAGE_WIDTH: u16 = 256;
    pub(crate) const IMAGE_LENGTH: u16 = 257;
    pub(crate) const BITS_PER_SAMPLE: u16 = 258;
    pub(crate) const COMPRESSION: u16 = 259;
    pub(crate) const PHOTOMETRIC_INTERPRETATION: u16 = 262;
    pub(crate) const SAMPLES_PER_PIXEL: u16 = 277;
    pub(crate) const PLANAR_CONFIGURATION: u16 = 284;
    pub(crate) const SOFTWARE: u16 = 305;
    pub(crate) const PREDICTOR: u16 = 317;
    pub(crate) const COLOUR_MAP: u16 = 320;
    pub(crate) const TILE_WIDTH: u16 = 322;
    pub(crate) const TILE_LENGTH: u16 = 323;
    pub(crate) const TILE_OFFSETS: u16 = 324;
    pub(crate) const TILE_BYTE_COUNTS: u16 = 325;
    pub(crate) const SAMPLE_FORMAT: u16 = 339;
    /// GeoTIFF's tags and GDAL's own start here.
    pub(crate) const FIRST_PRIVATE: u16 = 32768;
    pub(crate) const GEO_KEY_DIRECTORY: u16 = 34735;
    pub(crate) const GEO_DOUBLE_PARAMS: u16 = 34736;
    pub(crate) const GEO_ASCII_PARAMS: u16 = 34737;
    pub(crate) const GDAL_NO_DATA: u16 = 42113;
}

/// The type of a tag's values, by its number in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FieldType(pub(super) u16);

impl FieldType {
    pub(super) const ASCII: Self = Self(2);
    pub(super) const SHORT: Self = Self(3);
    pub(super) const LONG: Self = Self(4);
    const RATIONAL: Self = Self(5);
    const SIGNED_SHORT: Self = Self(8);
    const SIGNED_LONG: Self = Self(9);
    const SIGNED_RATIONAL: Self = Self(10);
    const FLOAT: Self = Self(11);
    const DOUBLE: Self = Self(12);
    const LONG8: Self = Self(16);

    /// The bytes in one value.
    fn size(self) -> usize {
        match self {
            Self::SHORT | Self::SIGNED_SHORT => 2,
            Self::LONG | Self::SIGNED_LONG | Self::FLOAT => 4,
            Self::RATIONAL | Self::SIGNED_RATIONAL | Self::DOUBLE | Self::LONG8 => 8,
            // The others are text and plain bytes.
            _ => 1,
        }
    }
}

/// One entry of an image's directory.
#[derive(Clone)]
pub(super) struct Tag {
    pub(super) id: u16,
    pub(super) field_type: FieldType,
    /// Its values, as the file holds them.
    pub(super) bytes: Vec<u8>,
}

impl Tag {
    /// A tag of whole numbers.
    pub(super) fn new(
        id: u16,
        field_type: FieldType,
        values: impl IntoIterator<Item = u64>,
    ) -> Self {
        let mut bytes = Vec::new();
        for value in values {
            push_integer(&mut bytes, value, field_type.size());
        }
        Self {
            id,
            field_type,
            bytes,
        }
    }

    pub(super) fn short(id: u16, value: u16) -> Self {
        Self::new(id, FieldType::SHORT, [value.into()])
    }

    pub(super) fn long(id: u16, value: u64) -> Self {
        Self::new(id, FieldType::LONG, [value])
    }

    pub(super) fn value_count(&self) -> usize {
        self.bytes.len() / self.field_type.size()
    }
}

/// What sets a classic TIFF apart from a BigTIFF, whose offsets have 64 bits.
pub(super) struct TiffFormat {
    /// The bytes that start the file. The offset of the first directory follows them.
    pub(super) signature: &'static [u8],
    /// The type of an offset. An entry's count of values has the same size.
    pub(super) offset_type: FieldType,
    /// The bytes in a directory's count of entries.
    pub(super) entry_count_size: usize,
}

impl TiffFormat {
    pub(super) const CLASSIC: Self = Self {
        signature: b"II*\0",
        offset_type: FieldType::LONG,
        entry_count_size: 2,
    };
    pub(super) const BIG: Self = Self {
        signature: b"II+\0\x08\0\0\0",
        offset_type: FieldType::LONG8,
        entry_count_size: 8,
    };

    pub(super) fn offset_size(&self) -> usize {
        self.offset_type.size()
    }

    /// The bytes in a directory: its count, its entries, and the offset of the next directory.
    pub(super) fn directory_size(&self, entry_count: usize) -> usize {
        // An entry has an id and a type, then a count, and then its values or their offset.
        let entry_size = 2 * size_of::<u16>() + 2 * self.offset_size();
        self.entry_count_size + entry_count * entry_size + self.offset_size()
    }
}

/// Appends the lowest `size` bytes of `value`.
pub(super) fn push_integer(bytes: &mut Vec<u8>, value: u64, size: usize) {
    bytes.extend(&value.to_le_bytes()[..size]);
}

/// The tags of the first directory of a classic TIFF, or `None` if `file` is not one.
pub(super) fn read_first_directory(file: &[u8]) -> Option<Vec<Tag>> {
    let mut after_signature = file.strip_prefix(TiffFormat::CLASSIC.signature)?;
    let directory_offset = u32::from_le_bytes(take(&mut after_signature)?);
    let mut directory = file.get(directory_offset as usize..)?;

    let entry_count = u16::from_le_bytes(take(&mut directory)?);
    let mut tags = Vec::new();
    for _ in 0..entry_count {
        tags.push(read_entry(file, &mut directory)?);
    }
    Some(tags)
}

/// Gives a classic TIFF a new first directory, at its end. The `tags` must be in order.
pub(super) fn replace_first_directory(file: &mut Vec<u8>, tags: &[Tag]) {
    let format = TiffFormat::CLASSIC;
    let offset_size = format.offset_size();
    let mut directory = Vec::new();
    push_integer(&mut directory, tags.len() as u64, format.entry_count_size);
    for tag in tags {
        directory.extend(tag.id.to_le_bytes());
        directory.extend(tag.field_type.0.to_le_bytes());
        push_integer(&mut directory, tag.value_count() as u64, offset_size);
        if tag.bytes.len() <= offset_size {
            directory.extend(&tag.bytes);
            push_integer(&mut directory, 0, offset_size - tag.bytes.len());
        } else {
            push_integer(&mut directory, file.len() as u64, offset_size);
            file.extend(&tag.bytes);
        }
    }
    push_integer(&mut directory, 0, offset_size);

    let directory_offset = (file.len() as u32).to_le_bytes();
    file[format.signature.len()..][..offset_size].copy_from_slice(&directory_offset);
    file.extend(directory);
}

/// Reads the next of the `entries` of a classic TIFF.
fn read_entry(file: &[u8], entries: &mut &[u8]) -> Option<Tag> {
    let id = u16::from_le_bytes(take(entries)?);
    let field_type = FieldType(u16::from_le_bytes(take(entries)?));
    let value_count = u32::from_le_bytes(take(entries)?);
    let values_or_offset: [u8; 4] = take(entries)?;

    let length = value_count as usize * field_type.size();
    let bytes = if length <= values_or_offset.len() {
        &values_or_offset[..length]
    } else {
        let offset = u32::from_le_bytes(values_or_offset) as usize;
        file.get(offset..offset + length)?
    };

    Some(Tag {
        id,
        field_type,
        bytes: bytes.to_vec(),
    })
}

/// Takes the first `N` bytes off `bytes`.
fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}
