//! Checking which way a bathymetry counts, against its own shape and against the marine inputs.
//!
//! If depths are read as elevations, land and sea change places and nothing else shows it.

use super::{Plan, messages};
use crate::error::Result;
use crate::grid::LonLat;
use crate::input::ReliefSample;
use crate::text::Notice;

/// Fewer nodes than this say nothing, since a coarse node at a coast may well lie on land.
const MIN_NODES: usize = 8;
/// Two sources contradict each other if they disagree on this share of the places.
pub(super) const CONTRADICTING_SHARE: f64 = 0.8;
/// Land that is this high on average is as high as a sea is deep.
const OCEANIC_HEIGHT_M: f64 = 1000.0;
/// Such land is suspect if it fills this share of a file whose sea is far shallower.
const MIN_OCEANIC_SHARE: f64 = 0.25;
/// Lower land is suspect if it fills this share.
const MOST: f64 = 0.6;
/// The land is far higher than the sea is deep if their means differ by this factor.
const LOPSIDED_RATIO: f64 = 3.0;

/// Fails if a marine input contradicts the sign, and gives a notice where the sign is in doubt.
pub(super) fn check(plan: &Plan, sample: &ReliefSample) -> Result<Option<Notice>> {
    let bathymetry = &plan.inputs.bathymetry;
    let shape = Shape::of(sample);
    let mut is_confirmed = plan.inputs.coastline.is_some();

    for (source, series) in plan.inputs.series() {
        let quantities = plan.quantities_of(source);
        let Some(&quantity) = quantities.first().filter(|_| source.is_marine()) else {
            continue;
        };
        let nodes = series.coverage(quantity, sample.bounds())?;
        let votes = Votes::of(&nodes, sample);
        let has_mask = nodes.iter().any(|(_, has_value)| !has_value);
        // An input that masks nothing claims that all of its area is sea.
        let contradicts = if has_mask {
            votes.contradict()
        } else {
            !is_confirmed && votes.data_on_land > 0 && shape.is_like_depths()
        };
        is_confirmed |= has_mask && votes.confirm();
        if !contradicts {
            continue;
        }

        if bathymetry.sign.is_stated {
            let notice = messages::marine_data_on_land(source.key());
            return Ok(has_mask.then(|| notice.about("bathymetry")));
        }
        let error = bathymetry.error(&format!(
            "`inputs.{}` has its data where this file has land, {:.0} m high on average, so land \
             and sea seem to have changed places. If its depths are positive, add `positive = \
             \"down\"` to this input; if they are negative, add `positive = \"up\"`",
            source.key(),
            shape.mean_height_m,
        ));
        return Err(error.under("inputs.bathymetry"));
    }

    let is_said = bathymetry.sign.is_stated || bathymetry.sign.counts_down;
    let needs_sea = plan.plants.iter().any(|each| !each.plant.is_on_land());
    let is_in_doubt = !is_said && !is_confirmed && shape.is_like_ocean();
    // A mountainous part of a wider file says nothing of that file.
    let is_whole = sample.is_whole_file();
    Ok((is_in_doubt && needs_sea && is_whole)
        .then(|| messages::bathymetry_may_count_down().about("bathymetry")))
}

/// Where the nodes of a marine input lie on the bathymetry.
#[derive(Default)]
struct Votes {
    data_on_land: usize,
    data_at_sea: usize,
    masked_on_land: usize,
    masked_at_sea: usize,
}

impl Votes {
    fn of(nodes: &[(LonLat, bool)], sample: &ReliefSample) -> Self {
        let mut votes = Self::default();
        for &(place, has_value) in nodes {
            let elevation_m = sample.near(place).unwrap_or(f32::NAN);
            let is_land = usize::from(elevation_m > 0.0);
            let is_sea = usize::from(elevation_m < 0.0);
            if has_value {
                votes.data_on_land += is_land;
                votes.data_at_sea += is_sea;
            } else {
                votes.masked_on_land += is_land;
                votes.masked_at_sea += is_sea;
            }
        }
        votes
    }

    fn contradict(&self) -> bool {
        let against = self.data_on_land + self.masked_at_sea;
        let all = against + self.data_at_sea + self.masked_on_land;
        against >= MIN_NODES
            && against as f64 >= CONTRADICTING_SHARE * all as f64
            && self.data_on_land > self.data_at_sea.max(1)
    }

    fn confirm(&self) -> bool {
        self.data_at_sea + self.masked_on_land > self.data_on_land + self.masked_at_sea
    }
}

/// How a bathymetry's land compares with its sea.
struct Shape {
    land_share: f64,
    /// Each of these means is NaN if there is no such cell.
    mean_height_m: f64,
    mean_depth_m: f64,
    has_flat_land: bool,
}

impl Shape {
    fn of(sample: &ReliefSample) -> Self {
        let land_cells = sample.count(|z| z > 0.0) as f64;
        let sea_cells = sample.count(|z| z < 0.0) as f64;
        let heights_m = || sample.values().filter(|&z| z > 0.0);
        let depths_m = sample.values().filter(|&z| z < 0.0);
        let first_height_m = heights_m().next();
        Self {
            land_share: land_cells / (land_cells + sea_cells),
            mean_height_m: heights_m().map(f64::from).sum::<f64>() / land_cells,
            mean_depth_m: -depths_m.map(f64::from).sum::<f64>() / sea_cells,
            has_flat_land: heights_m().all(|z| Some(z) == first_height_m),
        }
    }

    fn is_lopsided(&self) -> bool {
        self.mean_height_m > LOPSIDED_RATIO * self.mean_depth_m
    }

    /// Whether most of it is land as high as an ocean is deep, beside a shallow sea.
    fn is_like_ocean(&self) -> bool {
        self.is_lopsided() && self.mean_height_m >= OCEANIC_HEIGHT_M && self.land_share >= MOST
    }

    /// Whether it would be a more ordinary piece of sea with the opposite sign.
    fn is_like_depths(&self) -> bool {
        if self.mean_height_m >= OCEANIC_HEIGHT_M {
            self.is_lopsided() && self.land_share >= MIN_OCEANIC_SHARE
        } else {
            self.is_lopsided() && self.land_share >= MOST && !self.has_flat_land
        }
    }
}
