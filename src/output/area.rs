//! One of a plant's candidate areas, as the tables and the report give it.

use geo::MultiPolygon;

use super::site::rounded_degrees;
use super::tables::{OutputTable, Row, raster_precision};
use super::{PlantSummary, SiteRecord, Summary};
use crate::resource::{DEPTH, DISTANCE_TO_GRID, DISTANCE_TO_PORT, DISTANCE_TO_SHORE};
use crate::text::TextBuf;

/// The columns that `areas.csv` always has. Those that only some runs have follow them.
const COLUMNS: [&str; 21] = [
    "plant",
    "rank",
    "name",
    "lon",
    "lat",
    "area_km2",
    "capacity_gw",
    "energy_twh_per_year",
    "min_lcoe_usd_per_mwh",
    "median_lcoe_usd_per_mwh",
    "max_lcoe_usd_per_mwh",
    "depth_m",
    "min_depth_m",
    "max_depth_m",
    "distance_to_shore_km",
    "distance_to_port_km",
    "distance_to_grid_km",
    "cyclone_wind_m_per_s",
    "cyclone_max_wind_m_per_s",
    "hurricane_rate_per_year",
    "illustrative",
];

/// A stretch of feasible cells that is large enough for one plant.
#[derive(Debug)]
pub(crate) struct CandidateArea {
    /// The best area has rank 1.
    pub(crate) rank: usize,
    pub(crate) name: TextBuf,
    /// It has the grid's own longitudes, so that it lies on the rasters across 180°.
    pub(crate) outline: MultiPolygon,
    /// The cell that stands for it.
    pub(crate) middle: SiteRecord,
    pub(crate) area_km2: f64,
    // An illustrative plant has neither of these two.
    pub(crate) capacity_gw: Option<f64>,
    pub(crate) energy_twh_per_year: Option<f64>,
    pub(crate) cost_usd_per_mwh: Option<Spread>,
    pub(crate) depth_m: Option<Spread>,
    pub(crate) hazard: CycloneHazard,
    /// The median of its cells' penalties, by which it is ranked.
    pub(crate) penalty: f64,
    /// With weighted criteria, this runs from 1 for the best in all of them to 0 for the worst.
    pub(crate) score: Option<f64>,
}

/// The values of one figure over an area's cells.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub(crate) min: f64,
    /// Half of the area has this value or a lower one.
    pub(crate) median: f64,
    pub(crate) max: f64,
}

/// The worst value in an area of each cyclone layer that the run has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CycloneHazard {
    pub(crate) wind_m_s: Option<f64>,
    pub(crate) max_wind_m_s: Option<f64>,
    pub(crate) hurricanes_per_year: Option<f64>,
}

impl CandidateArea {
    /// What the report's tables and maps call it, to tell it from the site of the same rank.
    pub(super) fn label(&self) -> String {
        format!("A{}", self.rank)
    }

    /// Its line of `areas.csv`.
    fn row(&self, plant: &PlantSummary) -> Row {
        let middle = &self.middle;
        let mut row = Row::default();
        row.set("plant", plant.name.as_str());
        row.set("rank", self.rank);
        row.set("name", self.name.english());
        row.set("lon", rounded_degrees(middle.centre.lon));
        row.set("lat", rounded_degrees(middle.centre.lat));
        row.set("area_km2", self.area_km2);
        row.set("capacity_gw", self.capacity_gw);
        row.set("energy_twh_per_year", self.energy_twh_per_year);
        row.set("illustrative", plant.illustrative);

        if let Some(Spread { min, median, max }) = self.cost_usd_per_mwh {
            let key = plant.product.cost_layer().key();
            for (prefix, cost) in [("min", min), ("median", median), ("max", max)] {
                row.set(&format!("{prefix}_{key}"), raster_precision(cost));
            }
        }
        for layer in [
            &DEPTH,
            &DISTANCE_TO_SHORE,
            &DISTANCE_TO_PORT,
            &DISTANCE_TO_GRID,
        ] {
            row.set(&layer.key(), middle.figure(layer));
        }
        for (column, value) in [
            ("min_depth_m", self.depth_m.map(|depth| depth.min)),
            ("max_depth_m", self.depth_m.map(|depth| depth.max)),
            ("cyclone_wind_m_per_s", self.hazard.wind_m_s),
            ("cyclone_max_wind_m_per_s", self.hazard.max_wind_m_s),
            ("hurricane_rate_per_year", self.hazard.hurricanes_per_year),
        ] {
            row.set(column, value.and_then(raster_precision));
        }

        row.set_fields(&middle.facts);
        if let Some(score) = self.score {
            row.set("score", score);
        }
        row
    }
}

impl OutputTable {
    /// Each plant's candidate areas, in order of rank.
    pub(crate) fn of_areas(summary: &Summary) -> Self {
        let mut rows = Vec::new();
        for plant in &summary.plants {
            rows.extend(plant.areas.iter().map(|area| area.row(plant)));
        }
        Self::new(COLUMNS, rows)
    }
}
