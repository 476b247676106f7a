//! The interface through which every gridded format gives its values.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, Array4};

use super::units::Affine;
use crate::error::Result;
use crate::grid::LonLat;
use crate::text::Notice;

/// No real axis has more nodes, and a damaged header must not cause an allocation for more.
pub(super) const MAX_AXIS_NODES: usize = 20_000_000;
/// [`pick`] reads about this many values at a time at most, which take 16 MB.
const MAX_PICKED_BOX_VALUES: usize = 4 << 20;

/// What a format knows of a file between readings, since thousands of files cannot all stay open.
pub(super) trait Format: Send + Sync {
    fn open(&self) -> Result<Arc<dyn Reader>>;

    /// What was assumed in describing a variable, for the user to be told if it is used.
    fn assumptions(&self, _variable: usize) -> &[Notice] {
        &[]
    }

    /// The limits outside which a variable's values are masked, if it has any.
    fn valid_limits(&self, _variable: usize) -> Option<ValidLimits> {
        None
    }
}

/// The least and the greatest valid value, unpacked and in the file's unit. Either may be infinite.
pub(super) struct ValidLimits {
    /// The name under which the file stores the variable.
    pub(super) variable: String,
    pub(super) min: f64,
    pub(super) max: f64,
}

/// An open file. Its variables are numbered as its `Dataset` lists them.
pub(super) trait Reader: Send + Sync {
    /// The values by step, level, row and column, with NaN where one is missing.
    fn read(&self, variable: usize, slab: &Hyperslab, decoding: Decoding) -> Result<Array4<f32>>;

    /// The stored pixels under some places, if the file is projected.
    ///
    /// The result is `None` for a file that stores the very nodes of its source grid.
    fn read_places(
        &self,
        _variable: usize,
        _step: usize,
        _places: &[LonLat],
        _decoding: Decoding,
    ) -> Option<Result<PickedValues>> {
        None
    }
}

/// A rectangular part of a variable, in the file's own indices.
#[derive(Debug, Clone)]
pub(super) struct Hyperslab {
    pub(super) steps: Range<usize>,
    pub(super) levels: Range<usize>,
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

/// How to turn a stored value, once it is unpacked, into the one that is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Decoding {
    pub(super) unit: Affine,
    /// A stored value that marks missing data, although the file does not say so.
    pub(super) missing_value: Option<f64>,
    /// Whether values outside the [`ValidLimits`] are masked.
    pub(super) applies_valid_range: bool,
}

impl Decoding {
    /// Leaves the values in the file's own unit.
    pub(super) const AS_STORED: Self = Self {
        unit: Affine::IDENTITY,
        missing_value: None,
        applies_valid_range: true,
    };
}

/// One value's position in a map. Pixels sort row by row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pixel {
    pub(super) row: usize,
    pub(super) column: usize,
}

/// A rectangular part of a map.
#[derive(Debug, Clone)]
pub(super) struct PixelBox {
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

/// The value at each of some places. It is NaN where it is masked, and `None` past the grid's edge.
pub(super) type PickedValues = Vec<Option<f32>>;

/// A pixel to read, and the index that its value has in the result.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WantedPixel {
    pixel: Pixel,
    index: usize,
}

/// Picks the values of scattered pixels, given a way to read a box of them.
///
/// The map is read in strips of rows, so that no box is large.
pub(super) fn pick(
    pixels: &[Option<Pixel>],
    read_box: impl Fn(PixelBox) -> Result<Array2<f32>>,
) -> Result<PickedValues> {
    let mut values = vec![None; pixels.len()];
    let mut wanted = Vec::new();
    let mut first_column = usize::MAX;
    let mut last_column = 0;
    for (index, pixel) in pixels.iter().enumerate() {
        if let Some(pixel) = *pixel {
            first_column = first_column.min(pixel.column);
            last_column = last_column.max(pixel.column);
            wanted.push(WantedPixel { pixel, index });
        }
    }
    if wanted.is_empty() {
        return Ok(values);
    }
    wanted.sort_unstable();

    let columns = first_column..last_column + 1;
    let rows_per_strip = (MAX_PICKED_BOX_VALUES / columns.len()).max(1);
    let strip_of = |wanted: &WantedPixel| wanted.pixel.row / rows_per_strip;
    for strip in wanted.chunk_by(|a, b| strip_of(a) == strip_of(b)) {
        let first_row = strip[0].pixel.row;
        let last_row = strip[strip.len() - 1].pixel.row;
        let strip_values = read_box(PixelBox {
            rows: first_row..last_row + 1,
            columns: columns.clone(),
        })?;
        for WantedPixel { pixel, index } in strip {
            let value = strip_values[(pixel.row - first_row, pixel.column - first_column)];
            values[*index] = Some(value);
        }
    }
    Ok(values)
}
