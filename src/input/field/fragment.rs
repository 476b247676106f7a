//! The part of a field that one file holds.

use std::ops::Range;

use crate::error::Result;
use crate::grid::{Axis, SourceGrid, StoredRun, Window};
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::dataset::GridLayout;
use crate::input::reader::Decoding;
use crate::input::units::Affine;
use crate::numerics::{bracket, min_max};

/// A depth this near to a level is on that level, but for rounding.
const ON_LEVEL_M: f64 = 0.01;
/// A top level no deeper than this stands for the surface. That of GLORYS is at 0.494 m.
const MAX_SURFACE_LEVEL_M: f64 = 1.0;

pub(super) struct Fragment {
    pub(super) member: FileVariable,
    pub(super) layout: GridLayout,
    pub(super) decoding: Decoding,
}

/// The one level that is at a depth, or the two that lie around it.
#[derive(Clone)]
pub(super) struct LevelBracket {
    /// Their indices in the file.
    pub(super) levels: Range<usize>,
    /// The depth's share of the way from the first to the last.
    pub(super) share: f32,
}

impl LevelBracket {
    fn single(level: usize) -> Self {
        Self {
            levels: level..level + 1,
            share: 0.0,
        }
    }
}

/// A rectangle of a window whose nodes are neighbours in the file too.
#[derive(Clone)]
pub(super) struct StoredRectangle {
    pub(super) rows: StoredRun,
    pub(super) columns: StoredRun,
}

impl Fragment {
    /// Passes on what was assumed in describing its variable.
    pub(super) fn note_assumptions(&self, catalog: &Catalog) {
        let FileVariable { dataset, index } = &self.member;
        for assumption in dataset.format.assumptions(*index) {
            catalog.note(assumption.clone());
        }
    }

    /// The number in its file's own unit that was converted to `value`.
    pub(super) fn unconverted(&self, value: f32) -> f32 {
        let Affine { scale, offset } = self.decoding.unit;
        // The offset is rounded as the value was, so that a stored zero comes back as zero.
        (f64::from(value - offset as f32) / scale) as f32
    }

    /// A text that holds all that its values depend on.
    pub(super) fn fingerprint(&self) -> String {
        let FileVariable { dataset, index } = &self.member;
        format!(
            "{} {index} {:?} {:?}",
            dataset.fingerprint, self.decoding, self.layout.depths_m
        )
    }

    /// The depths of its top level and its bottom level.
    fn depth_range_m(&self) -> (f64, f64) {
        min_max(self.layout.depths_m.iter().copied())
    }

    /// Whether two fragments hold some of the same depths. Merely meeting at a level is not enough.
    pub(super) fn shares_depths_with(&self, other: &Self) -> bool {
        let (top_m, bottom_m) = self.depth_range_m();
        let (other_top_m, other_bottom_m) = other.depth_range_m();
        let overlaps = top_m.max(other_top_m) < bottom_m.min(other_bottom_m);
        let is_identical = top_m == other_top_m && bottom_m == other_bottom_m;
        self.layout.depths_m.is_empty() || overlaps || is_identical
    }

    /// The levels to read for `depth_m`. Without a depth, the fragment must have one level at most.
    pub(super) fn levels(&self, depth_m: Option<f64>) -> Result<LevelBracket> {
        let count = self.layout.depths_m.len();
        match depth_m {
            None if count <= 1 => Ok(LevelBracket::single(0)),
            None => Err(self.member.error(format!(
                "it has {count} levels, where one is expected. Keep only that one"
            ))),
            Some(_) if count == 0 => Err(self.member.error(
                "it has no depth axis. Give a product with depth levels, not a surface field",
            )),
            Some(depth_m) => self.levels_around(depth_m),
        }
    }

    fn levels_around(&self, mut depth_m: f64) -> Result<LevelBracket> {
        let levels_m = &self.layout.depths_m;
        let (top_m, bottom_m) = self.depth_range_m();
        if top_m <= MAX_SURFACE_LEVEL_M {
            depth_m = depth_m.max(top_m);
        }

        let is_at_depth = |level_m: &f64| (level_m - depth_m).abs() <= ON_LEVEL_M;
        if let Some(level) = levels_m.iter().position(is_at_depth) {
            return Ok(LevelBracket::single(level));
        }
        if !(top_m..=bottom_m).contains(&depth_m) {
            return Err(self.member.error(format!(
                "its levels run from {top_m:.1} to {bottom_m:.1} m, and {depth_m} m is needed; \
                 values are never extrapolated. Download levels on both sides of that depth \
                 (GLORYS needs 1063 m for 1000 m), or change `resource.cold_depth_m` or \
                 `resource.warm_depth_m`"
            )));
        }

        // Levels that are stored from the bottom up are negated, to make an axis that rises.
        let sign = if levels_m[0] == top_m { 1.0 } else { -1.0 };
        let rising: Vec<f64> = levels_m.iter().map(|level_m| sign * level_m).collect();
        let (first, _, share) = bracket(&rising, sign * depth_m);
        Ok(LevelBracket {
            levels: first..first + 2,
            share: share as f32,
        })
    }

    /// The rectangles in which it holds part of a `window` of `source_grid`.
    pub(super) fn rectangles(
        &self,
        source_grid: &SourceGrid,
        window: &Window,
    ) -> Vec<StoredRectangle> {
        let stored_grid = &self.layout.source_grid;
        let column_runs = stored_runs(&source_grid.x, &stored_grid.x, window.columns.clone());

        let mut rectangles = Vec::new();
        for rows in stored_runs(&source_grid.y, &stored_grid.y, window.rows.clone()) {
            for columns in &column_runs {
                rectangles.push(StoredRectangle {
                    rows: rows.clone(),
                    columns: columns.clone(),
                });
            }
        }
        rectangles
    }
}

/// The runs of a file's `stored` axis that hold some `indices` of the `joint` axis.
fn stored_runs(joint: &Axis, stored: &Axis, indices: Range<i64>) -> Vec<StoredRun> {
    // The axes were found to line up when the field was put together.
    let offset = joint.offset_of(stored).unwrap_or(0);
    // On an axis that does not wrap, this period sends a negative index far past the file's end.
    let period = if joint.wraps() {
        joint.len() as i64
    } else {
        i64::MAX
    };
    stored.runs(indices.map(|index| (index - offset).rem_euclid(period)))
}
