//! One grid that an archive holds in several formats, as GEBCO's do if several are ticked.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::grid::Axis;
use crate::input::dataset::{Dataset, GridLayout};
use crate::input::reader::{Decoding, Hyperslab};

/// Two grids are compared at this many nodes along each axis.
const SAMPLES_PER_AXIS: usize = 8;
/// Values are equal if they differ by less than this, and this share of their size. A text format
/// rounds them.
const ROUNDING: f32 = 1e-3;
/// Files with different names are copies only if the sample has this many different values. Two
/// masks may well agree at every sampled node.
const MIN_TELLING_VALUES: usize = 8;

/// Leaves out each dataset that another repeats in a format that says more of it.
pub(in crate::input) fn leave_out(datasets: Vec<Arc<Dataset>>) -> Result<Vec<Arc<Dataset>>> {
    let maps: Vec<Option<Map>> = datasets.iter().map(|dataset| Map::of(dataset)).collect();
    let mut kept = Vec::new();
    for (dataset, map) in datasets.iter().zip(&maps) {
        match map {
            Some(map) if map.is_copy_of_any(&maps)? => {}
            _ => kept.push(dataset.clone()),
        }
    }
    Ok(kept)
}

/// A dataset that holds a single map.
struct Map<'a> {
    dataset: &'a Dataset,
    variable: usize,
    layout: &'a GridLayout,
}

impl<'a> Map<'a> {
    fn of(dataset: &'a Dataset) -> Option<Self> {
        let variables = dataset.variables.iter().enumerate();
        let mut grids = variables.filter(|(_, variable)| variable.layout.is_ok());
        let (variable, only) = grids.next()?;
        let layout = only.layout.as_ref().ok()?;
        let is_single = layout.stamps.len() == 1 && layout.depths_m.len() <= 1;
        (is_single && grids.next().is_none()).then_some(Self {
            dataset,
            variable,
            layout,
        })
    }

    /// The lower the rank, the more its format says of names, units and the CRS.
    fn rank(&self) -> usize {
        let preferred = ["NetCDF", "GeoTIFF"];
        let format = &self.dataset.format_name;
        let rank = preferred.iter().position(|name| format.starts_with(name));
        rank.unwrap_or(preferred.len())
    }

    fn is_copy_of_any(&self, maps: &[Option<Self>]) -> Result<bool> {
        for other in maps.iter().flatten() {
            if other.rank() < self.rank() && self.is_copy_of(other)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_copy_of(&self, other: &Self) -> Result<bool> {
        let grid = &self.layout.source_grid;
        if self.layout.stamps != other.layout.stamps || !grid.matches(&other.layout.source_grid) {
            return Ok(false);
        }

        let lons = spread(&grid.x);
        let lats = spread(&grid.y);
        let values = self.sample(&lons, &lats)?;
        let others = other.sample(&lons, &lats)?;
        let different: BTreeSet<u32> = values.iter().map(|value| value.to_bits()).collect();
        let is_telling = self.stem() == other.stem() || different.len() >= MIN_TELLING_VALUES;
        Ok(is_telling && values.into_iter().zip(others).all(|(a, b)| are_equal(a, b)))
    }

    /// Its name in the archive, without the extension.
    fn stem(&self) -> Option<&std::ffi::OsStr> {
        Path::file_stem(&self.dataset.path)
    }

    /// The values at the nodes that are nearest to each of `lons` on each of `lats`.
    fn sample(&self, lons: &[f64], lats: &[f64]) -> Result<Vec<f32>> {
        let grid = &self.layout.source_grid;
        let stored = |axis: &Axis, degrees: f64| axis.stored(axis.nearest(degrees)?);
        let reader = self.dataset.format.open()?;

        let mut values = Vec::new();
        for row in lats.iter().filter_map(|&lat| stored(&grid.y, lat)) {
            for column in lons.iter().filter_map(|&lon| stored(&grid.x, lon)) {
                let node = Hyperslab {
                    steps: 0..1,
                    levels: 0..1,
                    rows: row..row + 1,
                    columns: column..column + 1,
                };
                values.extend(reader.read(self.variable, &node, Decoding::AS_STORED)?);
            }
        }
        Ok(values)
    }
}

/// The coordinates of some nodes that are spread evenly along an axis.
fn spread(axis: &Axis) -> Vec<f64> {
    let indices = (0..axis.len()).step_by(axis.len().div_ceil(SAMPLES_PER_AXIS));
    indices.map(|index| axis.at(index as i64)).collect()
}

fn are_equal(first: f32, second: f32) -> bool {
    (first.is_nan() && second.is_nan()) || (first - second).abs() <= ROUNDING * (1.0 + first.abs())
}
