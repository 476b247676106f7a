//! The second opinion on global radiation over land. The atlas has no beam, and none at sea.

use super::means::{self, Limits, MIN_RECORD_DAYS, MIN_SAMPLED_DAYS, Means, Scaling};
use crate::atlas;
use crate::calendar::{HOURS_PER_DAY, HOURS_PER_YEAR};
use crate::grid::{Bounds, LonLat};
use crate::input::kinds::extraterrestrial_w_m2;
use crate::input::units::Unit;
use crate::input::{Series, Visits};
use crate::record::Step;
use crate::resource::solar::{GLOBAL_HORIZONTAL, KWH_PER_WATT_DAY};
use crate::text::{Notice, text};

const VISITED_DAYS: usize = 24;
/// Fog on a coast, and the shade of a valley, are finer than the atlas's cells.
const LIMITS: Limits = Limits {
    lowest: 0.65,
    highest: 1.45,
};
/// The clouds of a monsoon or a winter let through less than the year's by up to this factor.
const SEASON_FACTOR: f64 = 1.7;
/// Near the polar night there is too little light to judge by.
const MIN_EXPECTED_W_M2: f64 = 30.0;
/// The units that are taken for each other.
const UNITS: [&str; 4] = ["W/m2", "kWh/m2/day", "MJ/m2/day", "Wh/m2/day"];
/// Sums over these hours are taken for those of one hour, and the reverse.
const SUM_HOURS: [f64; 2] = [3.0, 6.0];

pub(super) fn judge(series: &Series, bounds: Bounds) -> Option<Notice> {
    let record = &series.record;
    if !record.has(GLOBAL_HORIZONTAL) || record.timeline.days() < MIN_RECORD_DAYS {
        return None;
    }
    let spacing_hours = record.timeline.spacing_hours.unwrap_or(HOURS_PER_DAY);
    let visits = Visits {
        count: VISITED_DAYS,
        steps: (HOURS_PER_DAY / spacing_hours).round().max(1.0) as usize,
    };
    let is_known = |place| atlas::sunshine_kwh_m2_day(place).is_some();
    let glimpse = series.glimpse(bounds, visits, is_known)?;
    let places = glimpse.places();
    if glimpse.days() < MIN_SAMPLED_DAYS || !places.iter().copied().any(is_known) {
        return None;
    }

    let w_m2 = glimpse.read(GLOBAL_HORIZONTAL)?;
    let steps = glimpse.steps();
    let mut all_means = Vec::new();
    for (&place, values) in places.iter().zip(w_m2.columns()) {
        let means = Means::of(values, &steps, |month| expected_w_m2(place, month));
        all_means.extend(means.filter(|means| means.atlas >= MIN_EXPECTED_W_M2));
    }
    let limits = LIMITS.widened_for(&glimpse, SEASON_FACTOR);
    means::verdict(all_means, limits, "W/m²", slips(record.timeline.is_dated()))
}

/// The atlas's mean of the year, shared among the months as the light above the air is.
fn expected_w_m2(place: LonLat, month: Option<usize>) -> Option<f64> {
    let above_air_w_m2 = |month| {
        let step = Step {
            index: 0,
            hours: HOURS_PER_YEAR,
            month,
            time: None,
        };
        extraterrestrial_w_m2(&step, place.lat)
    };
    let yearly_w_m2 = atlas::sunshine_kwh_m2_day(place)? / KWH_PER_WATT_DAY;
    Some(yearly_w_m2 * above_air_w_m2(month) / above_air_w_m2(None))
}

/// Only a record that `is_dated` can hold sums over hours.
fn slips(is_dated: bool) -> Vec<Scaling> {
    let scale_of = |unit| {
        Unit::WattPerSquareMetre
            .conversion_from(unit)
            .map(|to| to.scale)
    };
    let mut slips = Vec::new();
    for read_as in UNITS {
        for unit in UNITS.into_iter().filter(|&unit| unit != read_as) {
            let (Some(read_scale), Some(true_scale)) = (scale_of(read_as), scale_of(unit)) else {
                continue;
            };
            slips.push(Scaling {
                factor: read_scale / true_scale,
                wording: text!(
                    "It fits if its values are in {unit}, and not in {read_as}. If they are, set \
                     `units = \"{unit}\"` on this input",
                    "Concuerda si sus valores están en {unit}, y no en {read_as}. En ese caso, \
                     indique `units = \"{unit}\"` en este insumo",
                    unit,
                    read_as,
                ),
            });
        }
    }

    for hours in SUM_HOURS.into_iter().filter(|_| is_dated) {
        for factor in [hours, 1.0 / hours] {
            slips.push(Scaling {
                factor,
                wording: text!(
                    "It fits if sums over 1 h and over {hours} h have been confused. Check its \
                     `units` and `accumulation`",
                    "Concuerda si se han confundido sumas de 1 h y de {hours} h. Revise `units` y \
                     `accumulation`",
                    hours,
                ),
            });
        }
    }
    slips.push(Scaling {
        factor: 2.0,
        wording: text!(
            "It fits if its means leave out the night. Give means over whole days",
            "Concuerda si sus promedios omiten la noche. Proporcione promedios de días completos",
        ),
    });
    slips
}
