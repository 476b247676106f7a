//! What makes one site better than another.

use std::collections::BTreeMap;
use std::ops::Range;

use toml::Table;

use crate::cell::{Better, Layer};
use crate::error::{Result, ensure};
use crate::settings::{self, check, settings};

/// Each site is explained in full, so their number is limited.
const MAX_SITES: u32 = 10_000;
/// The cells of every area are held in memory, so their number is limited too.
const MAX_AREAS: u32 = 100;
/// The weights are divided by their total, which must neither vanish nor overflow.
const TOTAL_WEIGHT: Range<f64> = 1e-12..1e15;

settings! {
    /// The keys of `[ranking]`.
    pub(crate) struct Ranking {
        /// How many sites each plant gets.
        top: u32 = 20,
        /// The least distance between two sites of one plant.
        min_spacing_km: f64 = 25.0 => "check::distance",
        /// How many candidate areas each plant gets.
        areas: u32 = 10,
        /// The least distance between the cells from which two areas of one plant grow. By default
        /// it is the widest that still gives that many areas.
        area_spacing_km: Option<f64> = None => "check::distance",
        /// Layers and their weights, in place of the levelised cost. A negative weight turns a
        /// layer round.
        #[serde(alias = "criteria")]
        weights: BTreeMap<String, f64> = BTreeMap::new(),
    }
}

impl Ranking {
    pub(crate) fn read(table: Table) -> Result<Self> {
        let ranking: Self = settings::parse(table, &[])?;
        ensure(
            ranking.top <= MAX_SITES,
            "top",
            &format!("found {}; the limit is {MAX_SITES}", ranking.top),
        )?;
        ensure(
            ranking.areas <= MAX_AREAS,
            "areas",
            &format!("found {}; the limit is {MAX_AREAS}", ranking.areas),
        )?;

        let total_weight: f64 = ranking.weights.values().map(|weight| weight.abs()).sum();
        ensure(
            ranking.weights.is_empty() || TOTAL_WEIGHT.contains(&total_weight),
            "weights",
            "give at least one weight that is not 0",
        )?;
        Ok(ranking)
    }
}

/// The layers that rank one plant's sites, each with its weight.
///
/// A weight is positive where a lower value is better. The weights' magnitudes sum to 1.
#[derive(Debug, Clone)]
pub(crate) struct Criteria(pub(crate) Vec<(&'static Layer, f64)>);

impl Criteria {
    /// Takes the user's `weights`. A positive one prefers a layer's better end, or the high end of
    /// one that has none. A negative weight reverses that.
    pub(crate) fn new(weights: &[(&'static Layer, f64)]) -> Self {
        let total_weight: f64 = weights.iter().map(|(_, weight)| weight.abs()).sum();

        let mut criteria = Vec::with_capacity(weights.len());
        for &(layer, weight) in weights {
            let lower_is_better = layer.better == Better::Lower;
            let sign = if lower_is_better { 1.0 } else { -1.0 };
            criteria.push((layer, sign * weight / total_weight));
        }
        Self(criteria)
    }

    /// A site's penalty, from 0 for the best in every criterion to 1 for the worst.
    ///
    /// `ranges` holds each criterion's minimum and maximum among the sites compared. `value_of`
    /// gives this site's value for the criterion at an index.
    pub(crate) fn penalty(&self, ranges: &[(f64, f64)], value_of: impl Fn(usize) -> f64) -> f64 {
        let criteria = self.0.iter().enumerate();
        criteria
            .map(|(index, &(_, weight))| {
                weight.abs() * shortfall(value_of(index), ranges[index], weight > 0.0)
            })
            .sum()
    }
}

/// How far `value` lies from the best end of its range, from 0 to 1. A missing value is the worst.
fn shortfall(value: f64, (min, max): (f64, f64), lower_is_better: bool) -> f64 {
    const BEST: f64 = 0.0;
    const WORST: f64 = 1.0;

    let tells_sites_apart = max > min;
    if !tells_sites_apart {
        return if value.is_finite() { BEST } else { WORST };
    }

    let share = (value - min) / (max - min);
    if share.is_nan() {
        WORST
    } else if lower_is_better {
        share
    } else {
        1.0 - share
    }
}
