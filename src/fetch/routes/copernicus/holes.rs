//! Finding sea that a file of the toolbox shows as land.
//!
//! The store answers 403 for a chunk of land, and the toolbox takes every 403 for that. So a chunk
//! that was refused comes out as a block of missing values, with no error.

use std::ops::RangeInclusive;

use ndarray::{Array3, s};
use netcdf::{Extent, File, Variable};

use crate::atlas;
use crate::grid::{Bounds, LonLat, earth};
use crate::record::Step;

/// A hole is a block of this many nodes a side. A chunk is larger, and an islet is smaller.
const BLOCK_NODES: usize = 3;
/// The atlas must show sea for this far around a hole, since no two grids share a shore.
const CLEARANCE_DEG: f64 = 0.25;
/// A model's floor is smoothed, so the atlas's must lie this many times as deep as a level.
const FLOOR_RATIO: f64 = 1.25;
/// Models leave out banks and lagoons, which are shallower than this.
const FLOOR_CLEARANCE_M: f64 = 30.0;
/// Beyond these latitudes the atlas shows the bed under ice shelves, and sea ice may last the year.
const JUDGED_LATITUDES: RangeInclusive<f64> = -58.0..=63.0;
/// The sea never freezes between these latitudes. The Bohai Sea, at 37° N, does.
const ICE_FREE_LATITUDES: RangeInclusive<f64> = -45.0..=36.0;
/// The months of least ice, where January is 0.
const NORTHERN_THAW: usize = 8;
const SOUTHERN_THAW: usize = 1;
/// A piece has about 10,000 nodes on each of at most 50 levels.
const MAX_NODES: usize = 1 << 24;

/// Where a file has values, by level, row and column.
pub(super) struct Coverage {
    pub(super) depth_m: Vec<f64>,
    lat: Vec<f64>,
    lon: Vec<f64>,
    /// Whether any variable has a value at any step.
    has_value: Array3<bool>,
    /// Whether any variable has no value in a whole month, for a cause other than ice.
    has_gap: Array3<bool>,
}

/// What a file's variables are like.
pub(super) struct Contents<'a> {
    pub(super) variables: &'a [&'a str],
    pub(super) steps: &'a [Step],
    /// Whether they have no values under sea ice, as waves have none.
    pub(super) ends_at_ice: bool,
}

impl Coverage {
    /// Reads every value of the file. An error says why that cannot be done.
    pub(super) fn read(file: &File, contents: &Contents) -> Result<Self, String> {
        let lat = read_axis(file, "latitude")?;
        let lon = read_axis(file, "longitude")?;
        let depth_m = match file.variable("depth") {
            Some(_) => read_axis(file, "depth")?,
            None => vec![0.0],
        };
        let shape = (depth_m.len(), lat.len(), lon.len());
        if shape.0.saturating_mul(shape.1).saturating_mul(shape.2) > MAX_NODES {
            return Err("it is far larger than what was asked for".to_owned());
        }

        let mut coverage = Self {
            depth_m,
            lat,
            lon,
            has_value: Array3::from_elem(shape, false),
            has_gap: Array3::from_elem(shape, false),
        };
        for name in contents.variables {
            let variable = file
                .variable(name)
                .ok_or_else(|| format!("it lacks `{name}`"))?;
            for month in contents.steps.chunk_by(|a, b| a.month == b.month) {
                let has_value = coverage.read_month(&variable, month)?;
                coverage.add(&has_value, month[0].month.filter(|_| contents.ends_at_ice));
            }
        }
        Ok(coverage)
    }

    /// Which nodes have a value at any of `steps`.
    fn read_month(&self, variable: &Variable, steps: &[Step]) -> Result<Array3<bool>, String> {
        let name = variable.name();
        let dimensions = variable.dimensions();
        let nodes = dimensions.iter().skip(1).map(|dimension| dimension.len());
        let is_map = dimensions
            .last()
            .is_some_and(|last| last.name() == "longitude");
        if !is_map || nodes.fold(1, usize::saturating_mul) != self.has_value.len() {
            return Err(format!("its `{name}` is not on its axes"));
        }
        let fill = variable.attribute_value("_FillValue").and_then(Result::ok);
        let fill = fill
            .and_then(|value| f64::try_from(value).ok())
            .unwrap_or(f64::NAN) as f32;

        let mut has_value = Array3::from_elem(self.has_value.dim(), false);
        let mut extents = vec![Extent::from(..); dimensions.len()];
        for step in steps {
            extents[0] = step.index.into();
            let values = variable.get_values::<f32, _>(extents.as_slice());
            let values = values.map_err(|error| format!("its `{name}` is unreadable ({error})"))?;
            for (has_value, value) in has_value.iter_mut().zip(values) {
                *has_value |= !value.is_nan() && value != fill;
            }
        }
        Ok(has_value)
    }

    /// Adds one month of one variable. It is an `icy_month` if ice leaves gaps in the variable.
    fn add(&mut self, has_value: &Array3<bool>, icy_month: Option<usize>) {
        for (node, &has_value) in has_value.indexed_iter() {
            let (_, row, _) = node;
            let may_be_ice = icy_month.is_some_and(|month| may_freeze(self.lat[row], month));
            self.has_value[node] |= has_value;
            self.has_gap[node] |= !has_value && !may_be_ice;
        }
    }

    /// The middle and the depth of a block that lacks values, though it is sea.
    pub(super) fn find_hole(&self) -> Option<(LonLat, f64)> {
        let (levels, rows, columns) = self.has_gap.dim();
        let reach = BLOCK_NODES / 2;
        for row in reach..rows.saturating_sub(reach) {
            for column in reach..columns.saturating_sub(reach) {
                let block = s![
                    ..,
                    row - reach..=row + reach,
                    column - reach..=column + reach
                ];
                let block = self.has_gap.slice(block);
                let is_gap = |level: &usize| block.slice(s![*level, .., ..]).iter().all(|&gap| gap);
                // If the highest gap lies in the floor, so do those below it.
                let Some(level) = (0..levels).find(is_gap) else {
                    continue;
                };

                let is_sea_elsewhen = self
                    .has_value
                    .slice(s![level.., row, column])
                    .iter()
                    .any(|&has| has);
                if is_sea_elsewhen || self.is_sea_in_atlas(level, row, column) {
                    let place = LonLat {
                        lon: earth::wrap(self.lon[column]),
                        lat: self.lat[row],
                    };
                    return Some((place, self.depth_m[level]));
                }
            }
        }
        None
    }

    fn is_sea_in_atlas(&self, level: usize, row: usize, column: usize) -> bool {
        let lat = self.lat[row];
        let step_deg = (lat - self.lat[row - 1]).abs();
        let reach_deg = CLEARANCE_DEG.max(BLOCK_NODES as f64 / 2.0 * step_deg);
        let around = Bounds::point(earth::wrap(self.lon[column]), lat);
        let around = around.widened_deg(reach_deg, reach_deg);

        let (_, highest_m) = atlas::elevation_range_m(around);
        let is_deep = -highest_m > FLOOR_RATIO * self.depth_m[level] + FLOOR_CLEARANCE_M;
        is_deep && JUDGED_LATITUDES.contains(&lat) && atlas::is_open_sea(around)
    }
}

fn may_freeze(lat: f64, month: usize) -> bool {
    let thaw = if lat > 0.0 {
        NORTHERN_THAW
    } else {
        SOUTHERN_THAW
    };
    let has_thawed = month == thaw && JUDGED_LATITUDES.contains(&lat);
    !ICE_FREE_LATITUDES.contains(&lat) && !has_thawed
}

fn read_axis(file: &File, name: &str) -> Result<Vec<f64>, String> {
    let axis = file
        .variable(name)
        .filter(|axis| (1..=MAX_NODES).contains(&axis.len()));
    let values = axis.and_then(|axis| axis.get_values(..).ok());
    values.ok_or_else(|| format!("it lacks the axis `{name}`"))
}
