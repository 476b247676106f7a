//! A global grid that is built in, and inflated a tile at a time as it is looked at.
//!
//! `grids/atlas_grids.py` cuts the files, and describes their format.

use std::io::Read;
use std::sync::OnceLock;

use flate2::read::ZlibDecoder;
use serde::Deserialize;

use crate::grid::{Bounds, LonLat, NodeIndex, Window};

/// A box's edge this near a node, in spacings, is on it.
const ON_NODE: f64 = 1e-6;
/// The index of the level of a node that has no value.
const NO_LEVEL: u16 = u16::MAX;

#[derive(Deserialize)]
struct Stored {
    west: f64,
    south: f64,
    step_deg: f64,
    columns: usize,
    rows: usize,
    planes: usize,
    tile_side: usize,
    /// The values that a node can take.
    levels: Vec<f32>,
}

/// Planes of nodes that circle the globe, so that every whole number is a column.
pub(super) struct PackedGrid {
    stored: Stored,
    tiles: Vec<Tile>,
}

struct Tile {
    deflated: &'static [u8],
    /// The index of each node's level, by plane, row and column.
    levels: OnceLock<Vec<u16>>,
}

impl PackedGrid {
    pub(super) fn new(bytes: &'static [u8]) -> Self {
        let (stored, tiles): (Stored, Vec<&'static [u8]>) =
            postcard::from_bytes(bytes).expect("the built-in grids are whole");
        let unread = |deflated| Tile {
            deflated,
            levels: OnceLock::new(),
        };
        Self {
            stored,
            tiles: tiles.into_iter().map(unread).collect(),
        }
    }

    pub(super) fn planes(&self) -> usize {
        self.stored.planes
    }

    /// The value at a node. It is NaN if there is none, and beyond the first and the last row.
    pub(super) fn value(&self, plane: usize, node: NodeIndex) -> f32 {
        let Stored { columns, rows, .. } = self.stored;
        if !(0..rows as i64).contains(&node.row) {
            return f32::NAN;
        }
        let row = node.row as usize;
        let column = node.column.rem_euclid(columns as i64) as usize;

        let side = self.stored.tile_side;
        let tile = &self.tiles[row / side * columns.div_ceil(side) + column / side];
        let height = side.min(rows - row / side * side);
        let width = side.min(columns - column / side * side);
        let levels = tile.levels.get_or_init(|| inflate(tile.deflated));
        match levels[(plane * height + row % side) * width + column % side] {
            NO_LEVEL => f32::NAN,
            level => self.stored.levels[usize::from(level)],
        }
    }

    pub(super) fn nearest_node(&self, place: LonLat) -> NodeIndex {
        let row = self.row_at(place.lat).round() as i64;
        NodeIndex {
            column: self.column_at(place.lon.rem_euclid(360.0)).round() as i64,
            row: row.clamp(0, self.stored.rows as i64 - 1),
        }
    }

    pub(super) fn place(&self, node: NodeIndex) -> LonLat {
        // Rounding keeps the error of the product out of the files' axes.
        let along = |start: f64, index: i64| {
            ((start + index as f64 * self.stored.step_deg) * 1e9).round() / 1e9
        };
        LonLat {
            lon: along(self.stored.west, node.column),
            lat: along(self.stored.south, node.row),
        }
    }

    /// The fewest nodes that enclose `bounds`, and `margin` more on each side, but none twice.
    pub(super) fn window(&self, bounds: Bounds, margin: i64) -> Window {
        let first = |index: f64| (index + ON_NODE).floor() as i64 - margin;
        let end = |index: f64| (index - ON_NODE).ceil() as i64 + margin + 1;
        let lap = self.stored.columns as i64;
        let height = self.stored.rows as i64;

        let mut columns = first(self.column_at(bounds.west))..end(self.column_at(bounds.east));
        if columns.end - columns.start >= lap {
            columns = 0..lap;
        }
        let south = first(self.row_at(bounds.south));
        let north = end(self.row_at(bounds.north));
        Window {
            columns,
            rows: south.clamp(0, height - 1)..north.clamp(1, height),
        }
    }

    /// The values of one plane at the nodes of `window`, row by row from the south.
    pub(super) fn values(&self, plane: usize, window: &Window) -> impl Iterator<Item = f32> {
        window.nodes().map(move |node| self.value(plane, node))
    }

    fn column_at(&self, lon: f64) -> f64 {
        (lon - self.stored.west) / self.stored.step_deg
    }

    fn row_at(&self, lat: f64) -> f64 {
        (lat - self.stored.south) / self.stored.step_deg
    }
}

fn inflate(deflated: &[u8]) -> Vec<u16> {
    let mut bytes = Vec::new();
    ZlibDecoder::new(deflated)
        .read_to_end(&mut bytes)
        .expect("the built-in grids are whole");
    let (low_bytes, high_bytes) = bytes.split_at(bytes.len() / 2);

    let mut level = 0;
    let mut levels = Vec::with_capacity(low_bytes.len());
    for (&low, &high) in low_bytes.iter().zip(high_bytes) {
        let Some(zigzag) = u16::from_le_bytes([low, high]).checked_sub(1) else {
            levels.push(NO_LEVEL);
            continue;
        };
        level += i32::from(zigzag >> 1) ^ -i32::from(zigzag & 1);
        levels.push(level as u16);
    }
    levels
}
