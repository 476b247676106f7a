//! One plant at one site, as the tables and the report give it.

use serde::Serialize;

use super::tables::{Row, TableValue, raster_precision};
use crate::cell::{Layer, Ramp};
use crate::grid::LonLat;
use crate::plant::explain::{Figures, LayerValue, PlantExplanation};
use crate::plant::results;
use crate::resource::{DEPTH, DISTANCE_TO_SHORE};

/// Coordinates in a table have seven decimals, which is about a centimetre. That rounds away the
/// floating-point noise of a cell's centre.
const STEPS_PER_DEGREE: f64 = 1e7;

/// One of a plant's best sites in a run.
#[derive(Debug)]
pub(crate) struct Site {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// The best site has rank 1.
    pub(crate) rank: usize,
    pub(crate) record: SiteRecord,
    /// The share of the Monte Carlo draws in which it is among the plant's ten cheapest sites.
    pub(crate) top_ten_share: Option<f64>,
    /// With weighted criteria, this runs from 1 for the best in all of them to 0 for the worst.
    pub(crate) score: Option<f64>,
    pub(crate) explanation: PlantExplanation,
}

impl Site {
    /// Its line of `sites.csv`.
    pub(super) fn row(&self) -> Row {
        let mut row = self.record.row(Some(self.rank));
        if let Some(share) = self.top_ten_share {
            row.set("top_ten_share", share);
        }
        if let Some(score) = self.score {
            row.set("score", score);
        }
        row
    }
}

/// What every table of sites says of one plant in one cell.
#[derive(Debug)]
pub(crate) struct SiteRecord {
    pub(crate) plant: String,
    pub(crate) centre: LonLat,
    /// There is one for each column of figures, with NaN where the cell has no value.
    pub(crate) figures: Figures,
    pub(crate) facts: SiteFacts,
    pub(crate) is_illustrative: bool,
}

/// The caveats on a cell, and the places that it belongs to.
///
/// Each optional field exists only if the pipeline has the input for it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct SiteFacts {
    pub(crate) quality: LayerValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nearest_port: Option<NearestHarbour>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nearest_grid_point: Option<NearestHarbour>,
    /// The names of all the zones that hold the cell, joined by semicolons.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) zone: Option<String>,
}

/// The port or the grid connection point that is nearest by sea.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum NearestHarbour {
    Named(String),
    /// The cell is not sea, or no route leads from it to any.
    OutOfReach,
}

impl SiteRecord {
    /// The figures that every table of sites has, whatever its plants.
    pub(crate) fn first_layers() -> [&'static Layer; 5] {
        [
            &results::LCOE,
            &results::ENERGY,
            &DEPTH,
            &DISTANCE_TO_SHORE,
            &results::CABLE,
        ]
    }

    /// The columns that every table of sites starts with, even one that has no rows.
    pub(crate) fn first_columns() -> Vec<String> {
        let mut columns = ["plant", "rank", "lon", "lat"].map(str::to_owned).to_vec();
        columns.extend(Self::first_layers().map(Layer::key));
        columns
    }

    /// A figure with the digits that its raster keeps, so that tables and rasters agree.
    ///
    /// Returns `None` if the cell has no value, or if the layer holds classes and not amounts.
    pub(crate) fn figure(&self, layer: &Layer) -> Option<f64> {
        if matches!(layer.ramp, Ramp::Classes(_)) {
            return None;
        }
        raster_precision(self.figures.get(layer)?)
    }

    pub(super) fn nearest_port(&self) -> Option<&str> {
        match self.facts.nearest_port.as_ref()? {
            NearestHarbour::Named(name) => Some(name),
            NearestHarbour::OutOfReach => None,
        }
    }

    /// Its line of a table. A site that is not feasible has no rank.
    pub(crate) fn row(&self, rank: Option<usize>) -> Row {
        let mut row = Row::default();
        row.set("plant", self.plant.as_str());
        row.set("rank", rank);
        row.set("lon", rounded_degrees(self.centre.lon));
        row.set("lat", rounded_degrees(self.centre.lat));

        for (key, LayerValue { layer, value }) in self.figures.iter() {
            match layer.ramp {
                Ramp::Classes(_) => row.set(key, TableValue::from(&layer.to_json(value))),
                _ => row.set(key, raster_precision(value)),
            }
        }

        row.set_fields(&self.facts);
        row.set("illustrative", self.is_illustrative);
        row
    }
}

pub(super) fn rounded_degrees(degrees: f64) -> f64 {
    (degrees * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE
}
