//! The wind rose.

use indexmap::IndexMap;
use serde::Serialize;

use super::{WIND, wind_east, wind_north};
use crate::record::{Record, Sampling};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// The points of the compass. Each sector is centred on its point.
const SECTORS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];
const SECTOR_WIDTH_DEG: f64 = 360.0 / SECTORS.len() as f64;

const SPEED_CLASSES: [&str; 5] = ["0-5 m/s", "5-10 m/s", "10-15 m/s", "15-20 m/s", "20+ m/s"];
const CLASS_WIDTH_M_S: f64 = 5.0;

/// A value for each class of speed in one sector.
type SectorClasses = [f64; SPEED_CLASSES.len()];

/// The reduction that gives the percent of time that the wind comes from each sector, in each
/// class of speed. Calms are left out.
#[derive(Debug, Clone)]
pub(crate) struct Rose {
    pub(super) level_m: f64,
}

/// One sector of a site's wind rose.
#[derive(Debug, Serialize)]
pub(crate) struct RoseRow {
    from: &'static str,
    percent: f64,
    /// Each class of speed is a column.
    #[serde(flatten)]
    percent_by_class: IndexMap<&'static str, f64>,
}

impl Rose {
    /// The rose at the level nearest to `height_m`, if the record has components at instants.
    pub(crate) fn new(record: &Record, height_m: f64) -> Option<Self> {
        if record.sampling != Sampling::Instant {
            return None;
        }
        let distance_m = |level_m: &f64| (level_m - height_m).abs();
        let level_m = record
            .quantities
            .iter()
            .filter_map(|quantity| quantity.height_as(wind_east))
            .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))?;
        Some(Self { level_m })
    }

    /// The percent of time in each sector, at any speed.
    pub(super) fn sector_totals(results: &[f64]) -> impl Iterator<Item = f64> {
        by_sector(results)
            .iter()
            .map(|classes| classes.iter().sum())
    }

    /// The centre of the sector that the wind most often comes from, clockwise from north.
    pub(super) fn prevailing_direction_deg(results: &[f64]) -> Option<f64> {
        let (sector, _) = Self::sector_totals(results)
            .enumerate()
            .max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(SECTOR_WIDTH_DEG * sector as f64)
    }

    pub(crate) fn table(results: &[f64]) -> Vec<RoseRow> {
        let mut rows = Vec::new();
        for (from, classes) in SECTORS.into_iter().zip(by_sector(results)) {
            rows.push(RoseRow {
                from,
                percent: classes.iter().sum(),
                percent_by_class: SPEED_CLASSES.into_iter().zip(*classes).collect(),
            });
        }
        rows
    }
}

fn by_sector(results: &[f64]) -> &[SectorClasses] {
    results.as_chunks().0
}

/// The sector that a wind with these components comes from.
fn sector_of(east_m_s: f64, north_m_s: f64) -> usize {
    let from_deg = (-east_m_s).atan2(-north_m_s).to_degrees().rem_euclid(360.0);
    (from_deg / SECTOR_WIDTH_DEG + 0.5) as usize % SECTORS.len()
}

fn class_of(speed_m_s: f64) -> usize {
    ((speed_m_s / CLASS_WIDTH_M_S) as usize).min(SPEED_CLASSES.len() - 1)
}

impl Reduction for Rose {
    fn shape(&self) -> ReductionShape {
        let components = vec![wind_east(self.level_m), wind_north(self.level_m)];
        let bins = SECTORS.len() * SPEED_CLASSES.len();
        ReductionShape::new(WIND, components, bins, bins)
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let hours: &mut [SectorClasses] = sums.as_chunks_mut().0;
        let components = chunk.series[0].iter().zip(chunk.series[1]);
        for (step, (&east_m_s, &north_m_s)) in chunk.steps.iter().zip(components) {
            let speed_m_s = east_m_s.hypot(north_m_s);
            if speed_m_s > 0.0 {
                hours[sector_of(east_m_s, north_m_s)][class_of(speed_m_s)] += step.hours;
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let total_hours: f64 = sums.iter().sum();
        for (percent, hours) in results.iter_mut().zip(sums) {
            *percent = 100.0 * hours / total_hours;
        }
    }
}
