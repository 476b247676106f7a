//! The second opinion on the mean wind over the open sea. The atlas has none on land.

use ndarray::Array2;

use super::means::{self, Limits, MIN_RECORD_DAYS, MIN_SAMPLED_DAYS, Means, Scaling};
use super::verdict::count_cells;
use crate::atlas::{self, SEA_WIND_HEIGHT_M};
use crate::grid::{Bounds, LonLat};
use crate::input::kinds::MEAN_PER_WEIBULL_SCALE;
use crate::input::units::Unit;
use crate::input::{Glimpse, Series, Visits};
use crate::record::Sampling;
use crate::resource::wind::{weibull_scale, wind_east, wind_north, wind_speed};
use crate::text::{Notice, text};

const VISITS: Visits = Visits {
    count: 48,
    steps: 1,
};
/// Nearer to land than this, the wind is not the open sea's.
const OFFSHORE_DEG: f64 = 0.15;
/// A few of the atlas's cells of 2° may miss a jet, or an island's lee.
const NARROW: Limits = Limits {
    lowest: 0.45,
    highest: 1.75,
};
/// Over at least [`WIDE_CELLS`] of them, such places are no longer typical.
const WIDE: Limits = Limits {
    lowest: 0.7,
    highest: 1.5,
};
const WIDE_CELLS: usize = 12;
const CELL_DEG: f64 = 2.0;
/// One stormy or calm month differs from the same month of other years by up to this factor.
const ODD_MONTH_FACTOR: f64 = 1.3;
/// The roughness length of the open sea, as in the European Wind Atlas.
const SEA_ROUGHNESS_M: f64 = 0.0002;
/// The heights that most products give.
const USUAL_HEIGHTS_M: [f64; 2] = [10.0, 100.0];

/// The speeds of a record's first wind, by step and place.
struct Speeds {
    m_s: Array2<f32>,
    height_m: f64,
    /// The speed of mean components is less than the mean speed, by any amount.
    may_be_understated: bool,
}

pub(super) fn judge(series: &Series, bounds: Bounds) -> Option<Notice> {
    if series.record.timeline.days() < MIN_RECORD_DAYS {
        return None;
    }
    let glimpse = series.glimpse(bounds, VISITS, is_offshore)?;
    let places = glimpse.places();
    if glimpse.days() < MIN_SAMPLED_DAYS || !places.iter().copied().any(is_offshore) {
        return None;
    }
    let speeds = Speeds::read(series, &glimpse)?;
    let steps = glimpse.steps();

    let gain = profile(speeds.height_m) / profile(SEA_WIND_HEIGHT_M);
    let mut compared = Vec::new();
    let mut all_means = Vec::new();
    for (&place, values) in places.iter().zip(speeds.m_s.columns()) {
        let expected = |month| Some(gain * atlas::sea_wind_m_s(place, month)?);
        if is_offshore(place)
            && let Some(means) = Means::of(values, &steps, expected)
        {
            compared.push(place);
            all_means.push(means);
        }
    }

    let is_wide = count_cells(compared.into_iter(), CELL_DEG) >= WIDE_CELLS;
    let of_climate = if is_wide { WIDE } else { NARROW };
    let mut limits = of_climate.widened_for(&glimpse, ODD_MONTH_FACTOR);
    if speeds.may_be_understated {
        limits.lowest = 0.0;
    }
    means::verdict(all_means, limits, "m/s", slips(speeds.height_m))
}

fn is_offshore(place: LonLat) -> bool {
    let point = Bounds::point(place.lon, place.lat);
    atlas::is_open_sea(point.widened_deg(OFFSHORE_DEG, OFFSHORE_DEG))
}

/// The logarithmic profile over the sea, to which the speed at a height is proportional.
fn profile(height_m: f64) -> f64 {
    (height_m.max(1.0) / SEA_ROUGHNESS_M).ln()
}

fn slips(stated_height_m: f64) -> Vec<Scaling> {
    let in_unit = |unit: &str, factor: f64| Scaling {
        factor,
        wording: text!(
            "It fits if its values are in {unit}. If they are, set `units = \"{unit}\"` on this \
             input",
            "Concuerda si sus valores están en {unit}. En ese caso, indique `units = \"{unit}\"` \
             en este insumo",
            unit,
        ),
    };
    let mut slips = Vec::new();
    // The atlas cannot tell miles per hour from knots, which are far more common.
    for unit in ["knots", "km/h"] {
        if let Some(conversion) = Unit::MetrePerSecond.conversion_from(unit) {
            slips.push(in_unit(unit, 1.0 / conversion.scale));
            slips.push(Scaling {
                factor: conversion.scale,
                wording: text!(
                    "It fits if values in m/s were taken for {unit}. If the file says {unit}, set \
                     `units = \"m/s\"` on this input. If it says m/s, it was converted once too \
                     often",
                    "Concuerda si valores en m/s se tomaron por {unit}. Si el archivo dice {unit}, \
                     indique `units = \"m/s\"` en este insumo. Si dice m/s, se convirtió una vez \
                     de más",
                    unit,
                ),
            });
        }
    }
    for height_m in USUAL_HEIGHTS_M {
        slips.push(Scaling {
            factor: profile(height_m) / profile(stated_height_m),
            wording: text!(
                "It fits better as the wind at {height_m} m than at {stated_height_m} m. Check its \
                 height, and set `height_m` on this input",
                "Concuerda mejor como el viento a {height_m} m que a {stated_height_m} m. Revise \
                 su altura, e indique `height_m` en este insumo",
                height_m,
                stated_height_m,
            ),
        });
    }
    slips
}

impl Speeds {
    fn read(series: &Series, glimpse: &Glimpse) -> Option<Self> {
        let first = *series.record.quantities.first()?;
        let mut m_s = glimpse.read(first)?;
        let mut may_be_understated = false;
        let height_m = if let Some(height_m) = first.height_as(wind_east) {
            let north = glimpse.read(wind_north(height_m))?;
            m_s.zip_mut_with(&north, |east, north| *east = east.hypot(*north));
            may_be_understated = series.record.sampling == Sampling::Mean;
            height_m
        } else if let Some(height_m) = first.height_as(weibull_scale) {
            m_s *= MEAN_PER_WEIBULL_SCALE as f32;
            height_m
        } else {
            first.height_as(wind_speed)?
        };
        Some(Self {
            m_s,
            height_m,
            may_be_understated,
        })
    }
}
