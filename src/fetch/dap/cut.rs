//! The values that have been read of an area, their holes, and the file that they become.

use std::ops::Range;
use std::path::Path;

use ndarray::{Array3, ArrayView2, Axis, s};

use super::axes::{Area, Layers};
use super::quantity::{Quantity, Variable};
use crate::atlas;
use crate::error::Result;
use crate::fetch::route::Route;
use crate::grid::{Bounds, LonLat};
use crate::grid_file::{self, GridFile, Storage, TimeAxis};

/// A hole is at least this wide and this many nodes across. Models leave out smaller waters.
const HOLE_DEG: f64 = 2.0;
const MIN_HOLE_NODES: usize = 3;
/// Water this much deeper than a level is sea at that level on any grid, however coarse.
const CLEARANCE_M: f64 = 500.0;

/// One variable by layer, row and column, with NaN for missing data.
struct Field {
    quantity: &'static Quantity,
    storage: Storage,
    maps: Array3<f32>,
}

/// Some variables on the same maps of one area.
pub(crate) struct Cut {
    pub(crate) address: String,
    area: Area,
    pub(crate) layers: Layers,
    fields: Vec<Field>,
}

impl Cut {
    pub(super) fn new(
        address: &str,
        area: Area,
        layers: Layers,
        variables: &[Variable],
        maps: Vec<Array3<f32>>,
    ) -> Self {
        let field = |(variable, maps): (&Variable, _)| Field {
            quantity: variable.quantity,
            storage: variable.storage(),
            maps,
        };
        Self {
            address: address.to_owned(),
            area,
            layers,
            fields: variables.iter().zip(maps).map(field).collect(),
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f32> {
        self.fields
            .iter()
            .flat_map(|field| field.maps.iter().copied())
    }

    /// Whether some variable has nothing in a layer, or nothing but the zeros of a failed read.
    pub(crate) fn is_blank(&self, layer: usize) -> bool {
        self.maps(layer)
            .any(|map| map.iter().all(|&value| value.is_nan() || value == 0.0))
    }

    /// A box within `max_lat` of the equator where some variable has nothing in a layer, though the
    /// atlas has open water there that is well deeper than `depth_m`.
    pub(crate) fn hole(&self, layer: usize, depth_m: f64, max_lat: f64) -> Option<Bounds> {
        let lat = self.area.lat.values();
        let lon = self.area.lon.values();
        let is_deep = |lon: f64, lat: f64| {
            lat.abs() <= max_lat && -atlas::elevation_m(LonLat { lon, lat }) > depth_m + CLEARANCE_M
        };

        let empty_box = |rows: &Range<usize>, columns: &Range<usize>, min_deep_nodes: usize| {
            let is_empty = |map: ArrayView2<f32>| {
                let block = map.slice(s![rows.clone(), columns.clone()]);
                block.iter().all(|value| value.is_nan())
            };
            let deep_in_row = |&lat: &f64| {
                let row = lon[columns.clone()].iter();
                row.filter(|&&lon| is_deep(lon, lat)).count()
            };
            let is_hole = self.maps(layer).any(is_empty)
                && lat[rows.clone()].iter().map(deep_in_row).sum::<usize>() >= min_deep_nodes;
            is_hole.then(|| Bounds {
                west: lon[columns.start],
                south: lat[rows.start],
                east: lon[columns.end - 1],
                north: lat[rows.end - 1],
            })
        };

        // A few deep nodes show that a whole map should not be empty. A part must be deep all over.
        if let Some(hole) = empty_box(&(0..lat.len()), &(0..lon.len()), MIN_HOLE_NODES) {
            return Some(hole);
        }
        for rows in blocks(&lat) {
            for columns in blocks(&lon) {
                if let Some(hole) = empty_box(&rows, &columns, rows.len() * columns.len()) {
                    return Some(hole);
                }
            }
        }
        None
    }

    /// Keeps only the layers at these rising places.
    pub(crate) fn keep_layers(&mut self, places: &[usize]) {
        if places.len() == self.layers.len() {
            return;
        }
        if let Layers::Levels(nodes) | Layers::Steps(nodes) = &mut self.layers {
            nodes.0 = places.iter().map(|&place| nodes.0[place]).collect();
        }
        for field in &mut self.fields {
            field.maps = field.maps.select(Axis(0), places);
        }
    }

    /// Adds the variables of `other`. Returns whether that could be, since it has the same nodes.
    pub(crate) fn join(&mut self, other: Self) -> bool {
        let nodes = |cut: &Self| (cut.depths_m(), cut.area.lat.values(), cut.area.lon.values());
        let is_aligned = nodes(self) == nodes(&other);
        if is_aligned {
            self.fields.extend(other.fields);
        }
        is_aligned
    }

    /// Writes a file that the readers take as it is. `month` is that of a climatology, from 0.
    pub(crate) fn write(&self, path: &Path, route: &Route, month: Option<usize>) -> Result<()> {
        let months = Vec::from_iter(month);
        let seconds = self.seconds();
        let depths_m = self.depths_m();
        let time = match &seconds {
            Some(seconds) => Some(TimeAxis::Instants(seconds)),
            None => month.map(|_| TimeAxis::Months(&months)),
        };
        let axes = grid_file::Axes {
            time,
            depth_m: depths_m.as_deref(),
            lat: &self.area.lat.values(),
            lon: &self.area.lon.values(),
        };
        let attributes = [
            ("title", route.title),
            ("source", &self.address),
            ("license", route.terms),
            ("acknowledgement", route.credit),
        ];

        let mut file = GridFile::create(path, &axes, &attributes)?;
        for field in &self.fields {
            let Quantity {
                name, attributes, ..
            } = field.quantity;
            let maps = field.maps.as_standard_layout();
            file.add(name, field.storage, attributes)?;
            file.put(
                name,
                0,
                maps.as_slice().expect("it is in the standard layout"),
            )?;
        }
        file.close()
    }

    pub(crate) fn depths_m(&self) -> Option<Vec<f64>> {
        match &self.layers {
            Layers::Levels(levels) => Some(levels.values()),
            Layers::Single | Layers::Steps(_) => None,
        }
    }

    fn seconds(&self) -> Option<Vec<i64>> {
        match &self.layers {
            Layers::Steps(steps) => Some(steps.0.iter().map(|step| step.value as i64).collect()),
            Layers::Single | Layers::Levels(_) => None,
        }
    }

    /// One layer of each variable.
    fn maps(&self, layer: usize) -> impl Iterator<Item = ArrayView2<'_, f32>> {
        self.fields
            .iter()
            .map(move |field| field.maps.index_axis(Axis(0), layer))
    }
}

/// Cuts rising coordinates into stretches as wide as a hole. The last overlaps the one before it.
fn blocks(degrees: &[f64]) -> Vec<Range<usize>> {
    let within = degrees.partition_point(|&value| value - degrees[0] <= HOLE_DEG);
    let nodes = within.max(MIN_HOLE_NODES);
    let Some(last_start) = degrees.len().checked_sub(nodes) else {
        return Vec::new();
    };
    let starts = (0..last_start).step_by(nodes).chain([last_start]);
    starts.map(|start| start..start + nodes).collect()
}
