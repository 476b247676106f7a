//! A turbine's power curve.

use std::f64::consts::FRAC_PI_4;

use crate::error::Result;
use crate::numerics::TWO_TO_52;
use crate::resource::Derived;
use crate::resource::wind::air::STANDARD_DENSITY;
use crate::table::{Names, PowerUnit, Table};
use crate::text::slug;

/// The headings of a wind speed, in a curve or in a mast's file.
pub(super) const SPEED_COLUMN: Names = &[
    "wind_speed_m_s",
    "speed_m_s",
    "wind_speed",
    "speed",
    "velocidad_m_s",
    "velocidad_del_viento_m_s",
    "velocidad",
    "v_m_s",
];
/// Each of these ends in its unit.
const POWER_COLUMN: Names = &[
    "power_kw",
    "potencia_kw",
    "p_kw",
    "kw",
    "power_output_kw",
    "power_mw",
    "potencia_mw",
    "p_mw",
    "mw",
    "power_w",
    "potencia_w",
    "p_w",
];

/// Nearly every turbine runs up to this speed or beyond, and most to 25 m/s.
const LOWEST_USUAL_CUT_OUT_M_S: f64 = 20.0;
/// A turbine for light winds may stop sooner, but not within this much of its rated speed.
const MIN_RATED_RANGE_M_S: f64 = 7.0;

/// A fall from this share of the greatest power to 0, over more than this range of speeds, is a
/// cut-out that lacks a row. From the usual cut-out speed on, it changes little.
const FULL_POWER_SHARE: f64 = 0.8;
const MAX_CUT_OUT_RANGE_M_S: f64 = 2.0;
const USUAL_CUT_OUT_M_S: f64 = 25.0;

/// Even a small turbine gives this share of its greatest power by this speed. A curve in knots,
/// mph or km/h seems to need 20 m/s or more.
const NEAR_PEAK_SHARE: f64 = 0.9;
const MAX_NEAR_PEAK_M_S: f64 = 18.0;

/// Turbines have 150 to 600 W per m² of swept area. A curve in MW seems to have under 1.
const MIN_SPECIFIC_POWER_KW_M2: f64 = 0.005;

/// These limits keep the index of a curve small, and each of its entries within 16 bits.
const MAX_POINTS: usize = 10_000;
const MAX_SPEED_M_S: f64 = 100.0;

/// A curve's segments are found through an index with steps of this size. It is a power of two, so
/// that dividing by it is exact.
const INDEX_STEP_M_S: f64 = 1.0 / 256.0;

/// The largest share of the wind's power that any rotor can take.
const BETZ_LIMIT: f64 = 16.0 / 27.0;

/// Power against speed at the hub, in air of standard density.
///
/// It is linear between its points, and 0 below the first and above the last.
#[derive(Debug, Clone)]
pub(crate) struct PowerCurve {
    /// There are two or more, by rising speed.
    points: Vec<CurvePoint>,
    /// They include one of no power before the curve, and one after it.
    segments: Derived<Vec<CurveSegment>>,
    /// For each step of speed, the segment at its start. The last step is past the curve.
    index: Derived<Vec<u16>>,
}

#[derive(Debug, Clone, Copy)]
struct CurvePoint {
    speed_m_s: f64,
    power_kw: f64,
}

/// A straight part of a curve.
#[derive(Clone, Copy)]
struct CurveSegment {
    start: CurvePoint,
    slope_kw_per_m_s: f64,
    /// The first speed past it.
    end_m_s: f64,
}

impl CurveSegment {
    fn between(start: CurvePoint, end: CurvePoint) -> Self {
        Self {
            start,
            slope_kw_per_m_s: (end.power_kw - start.power_kw) / (end.speed_m_s - start.speed_m_s),
            end_m_s: end.speed_m_s,
        }
    }

    fn idle_until(end_m_s: f64) -> Self {
        Self {
            start: CurvePoint {
                speed_m_s: 0.0,
                power_kw: 0.0,
            },
            slope_kw_per_m_s: 0.0,
            end_m_s,
        }
    }
}

impl PowerCurve {
    /// Reads a table of speeds and powers. Its errors call it `name`.
    pub(super) fn parse(name: &str, text: &str) -> Result<Self> {
        let table = Table::with_columns(name, text, &[SPEED_COLUMN, POWER_COLUMN])?;
        let speeds = table.numbers(table.require(SPEED_COLUMN)?)?;
        let power_column = table.require(POWER_COLUMN)?;
        let powers = table.numbers(power_column)?;
        let heading = slug(&table.header()[power_column]);
        let unit = heading.split('_').find_map(PowerUnit::named);
        let unit = unit.expect("each name of the column has a unit");

        let mut points = Vec::new();
        for (speed_m_s, power) in speeds.into_iter().zip(powers) {
            points.push(CurvePoint {
                speed_m_s,
                power_kw: unit.to_kw(power),
            });
        }
        check_points(&points, &table)?;
        Ok(Self::through(points))
    }

    fn through(points: Vec<CurvePoint>) -> Self {
        let last = points.len() - 1;
        let cut_out_m_s = points[last].speed_m_s;

        let mut segments = vec![CurveSegment::idle_until(points[0].speed_m_s)];
        for ends in points.windows(2) {
            segments.push(CurveSegment::between(ends[0], ends[1]));
        }
        // The turbine still runs at its last speed.
        segments[last].end_m_s = cut_out_m_s.next_up();
        // No speed compares as past a NaN, so every search stops at this segment.
        segments.push(CurveSegment::idle_until(f64::NAN));

        let mut index = Vec::new();
        let first_step_past_curve = (cut_out_m_s / INDEX_STEP_M_S) as usize + 1;
        for step in 0..=first_step_past_curve {
            let speed_m_s = step as f64 * INDEX_STEP_M_S;
            index.push(segments.partition_point(|segment| segment.end_m_s <= speed_m_s) as u16);
        }

        Self {
            points,
            segments: Derived(segments),
            index: Derived(index),
        }
    }

    /// The first speed of the curve, below which the turbine stands still.
    pub(super) fn cut_in_m_s(&self) -> f64 {
        self.points[0].speed_m_s
    }

    /// The last speed of the curve, above which the turbine stands still.
    pub(super) fn cut_out_m_s(&self) -> f64 {
        self.points[self.points.len() - 1].speed_m_s
    }

    /// Whether it ends while it still gives power, and too soon for that to be a cut-out.
    pub(super) fn seems_cut_short(&self) -> bool {
        let last = self.points[self.points.len() - 1];
        let max_kw = self.max_power_kw();
        let rated = self.points.iter().find(|point| point.power_kw == max_kw);
        let rated_range_m_s = last.speed_m_s - rated.unwrap_or(&last).speed_m_s;

        last.power_kw > 0.0
            && last.speed_m_s < LOWEST_USUAL_CUT_OUT_M_S
            && rated_range_m_s < MIN_RATED_RANGE_M_S
    }

    /// The speeds between which it slopes from full power to 0, if they are far apart.
    pub(super) fn long_last_slope_m_s(&self) -> Option<(f64, f64)> {
        let last_running = self.points.iter().rposition(|point| point.power_kw > 0.0)?;
        let running = self.points[last_running];
        let stopped = self.points.get(last_running + 1)?;
        let is_long = running.power_kw >= FULL_POWER_SHARE * self.max_power_kw()
            && running.speed_m_s < USUAL_CUT_OUT_M_S
            && stopped.speed_m_s - running.speed_m_s > MAX_CUT_OUT_RANGE_M_S;
        is_long.then_some((running.speed_m_s, stopped.speed_m_s))
    }

    /// The first speed at which it is near its peak, if that is too high to be in m/s.
    pub(super) fn late_peak_m_s(&self) -> Option<f64> {
        let near_peak_kw = NEAR_PEAK_SHARE * self.max_power_kw();
        let ends = self
            .points
            .windows(2)
            .find(|it| it[1].power_kw >= near_peak_kw)?;
        let rise = CurveSegment::between(ends[0], ends[1]);
        let speed_m_s =
            ends[0].speed_m_s + (near_peak_kw - ends[0].power_kw) / rise.slope_kw_per_m_s;
        (ends[0].power_kw < near_peak_kw && speed_m_s > MAX_NEAR_PEAK_M_S).then_some(speed_m_s)
    }

    /// Whether its power is so small for the rotor that it must be in another unit.
    pub(super) fn is_too_weak_for(&self, rotor_m: f64) -> bool {
        let swept_m2 = FRAC_PI_4 * rotor_m * rotor_m;
        self.max_power_kw() < MIN_SPECIFIC_POWER_KW_M2 * swept_m2
    }

    pub(super) fn max_power_kw(&self) -> f64 {
        let powers = self.points.iter().map(|point| point.power_kw);
        powers.fold(0.0, f64::max)
    }

    pub(super) fn power_kw(&self, speed_m_s: f64) -> f64 {
        let mut values = [speed_m_s];
        self.speeds_to_kw(&mut values);
        values[0]
    }

    /// The scalar twin of [`speeds_to_kw`](Self::speeds_to_kw): plain linear interpolation.
    #[cfg(test)]
    pub(super) fn interpolate_kw(&self, speed_m_s: f64) -> f64 {
        for ends in self.points.windows(2) {
            let below = ends[0];
            let above = ends[1];
            if (below.speed_m_s..=above.speed_m_s).contains(&speed_m_s) {
                let share = (speed_m_s - below.speed_m_s) / (above.speed_m_s - below.speed_m_s);
                return crate::numerics::lerp(below.power_kw, above.power_kw, share);
            }
        }
        0.0
    }

    /// Replaces each speed in m/s by the power in kW.
    ///
    /// The first loop vectorises. The second has no branch that depends on the wind, but for a rare
    /// step to the next segment.
    #[inline(always)]
    pub(super) fn speeds_to_kw<const N: usize>(&self, values: &mut [f64; N]) {
        let index = &self.index.0[..];
        let segments = &self.segments.0[..];

        // Each speed's step in the index is rounded down and clamped without a cast or a call,
        // neither of which would vectorise well.
        let last_step = (index.len() - 1) as f64;
        let mut steps = [0; N];
        for (step, speed_m_s) in steps.iter_mut().zip(values.iter()) {
            let place = speed_m_s / INDEX_STEP_M_S - 0.5;
            let place = if place > 0.0 { place } else { 0.0 };
            let place = if place < last_step { place } else { last_step };
            *step = (place + TWO_TO_52).to_bits() as u32;
        }

        for (value, &step) in values.iter_mut().zip(&steps) {
            let speed_m_s = *value;
            let mut segment = usize::from(index[step as usize]);
            while segments[segment].end_m_s <= speed_m_s {
                segment += 1;
            }
            let CurveSegment {
                start,
                slope_kw_per_m_s,
                ..
            } = segments[segment];
            *value = start.power_kw + slope_kw_per_m_s * (speed_m_s - start.speed_m_s);
        }
    }

    /// The first speed at which it claims more of the wind's power, ½ρAv³, than a rotor can take.
    pub(super) fn first_speed_beyond_betz(&self, rotor_m: f64) -> Option<f64> {
        let w_per_cubed_speed = BETZ_LIMIT * 0.5 * STANDARD_DENSITY * FRAC_PI_4 * rotor_m * rotor_m;
        for point in &self.points {
            let limit_kw = w_per_cubed_speed * point.speed_m_s.powi(3) / 1000.0;
            if point.power_kw > limit_kw {
                return Some(point.speed_m_s);
            }
        }
        None
    }
}

/// Checks that the rows of `table` make one curve.
fn check_points(points: &[CurvePoint], table: &Table) -> Result<()> {
    let has_power = points.iter().any(|point| point.power_kw != 0.0);
    if !(2..=MAX_POINTS).contains(&points.len()) || !has_power {
        return Err(table.error("needs from 2 to 10,000 points, with some power. Add them"));
    }

    for (row, point) in points.iter().enumerate() {
        if point.power_kw < 0.0 || !(0.0..=MAX_SPEED_M_S).contains(&point.speed_m_s) {
            let fault = "has a negative power, or a speed outside 0 to 100 m/s. Mend it";
            return Err(table.row_error(row, fault));
        }
    }

    for row in 1..points.len() {
        if points[row].speed_m_s <= points[row - 1].speed_m_s {
            let fault =
                "has a speed no higher than the one before. Give one curve, by rising speed";
            return Err(table.row_error(row, fault));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn the_kernel_matches_its_scalar_twin(
            // The gaps between points run from well under a step of the index to 2 m/s.
            gaps_and_powers in prop::collection::vec((-12.0..1.0f64, 0.0..100.0f64), 2..40),
            speeds in prop::array::uniform32(-1.0..15.0f64),
        ) {
            let mut points = Vec::new();
            let mut speed_m_s = 2.0;
            for (log2_gap, power_kw) in gaps_and_powers {
                speed_m_s += log2_gap.exp2();
                points.push(CurvePoint { speed_m_s, power_kw });
            }
            let curve = PowerCurve::through(points);

            let mut powers = speeds;
            curve.speeds_to_kw(&mut powers);
            for (speed, power) in speeds.into_iter().zip(powers) {
                assert_near(power, curve.interpolate_kw(speed), 1e-9, "a random speed");
            }
            for &CurvePoint { speed_m_s, .. } in &curve.points {
                for speed in [speed_m_s.next_down(), speed_m_s, speed_m_s.next_up()] {
                    let expected = curve.interpolate_kw(speed);
                    assert_near(curve.power_kw(speed), expected, 1e-9, "beside a point");
                }
            }
        }
    }
}
