//! From a node's classes and a cell's tables to the sea states at that cell.
//!
//! The classes are worked on in packets, each in a *lane* of the processor's vectors. `plain.rs`
//! has the same steps for one sea state.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::classes::WaveClass;
use super::tables::{DIRECTIONS, Entry};
use super::{CellTables, PERIOD_COUNT, PERIODS_S, RayModel, Seas};
use crate::numerics::simd::{self, *};
use crate::numerics::{OctaveTable, bracket};
use crate::resource::wave::dispersion::group_speed_ratio;
use crate::resource::wave::spectrum::{MHKIT_STANDARD_RATIOS, Spectrum};

/// The fetch that raises a sea is this times g³ Tp⁶ / Hs². It is JONSWAP's growth law (Hasselmann
/// and others, 1973) with the wind speed eliminated.
const FETCH_COEFFICIENT: f64 = 0.004_68;
/// Smaller shares count as none, since numbers near the least that a float holds are slow.
const NEGLIGIBLE: f64 = 1e-9;

/// The functions of one number that the sea states need.
pub(super) struct SeaTables {
    /// By the energy period, the share of a JONSWAP spectrum's energy at each traced period.
    pub(super) energy_shares: [OctaveTable; PERIOD_COUNT],
    /// By ω²h/g, the group speed over that in deep water.
    group_speed: OctaveTable,
}

impl SeaTables {
    pub(super) fn new(jonswap_gamma: f64) -> Self {
        let spectrum = Spectrum::jonswap(jonswap_gamma);
        let te_over_tp = spectrum.period_ratios().te_over_tp;
        // Each period of the spectrum is split linearly between the traced ones on its two sides.
        let share_at = |traced: usize, te_s: f64| {
            spectrum.mean(|relative_frequency| {
                let period_s = te_s / te_over_tp / relative_frequency;
                let (below, above, share) = bracket(&PERIODS_S, period_s);
                f64::from(below == traced) * (1.0 - share) + f64::from(above == traced) * share
            })
        };
        Self {
            energy_shares: from_fn(|traced| OctaveTable::new(0..5, |te_s| share_at(traced, te_s))),
            group_speed: OctaveTable::new(-10..6, group_speed_ratio),
        }
    }
}

/// Some classes of a node, with all that no cell changes. A lane with no class is a calm.
#[repr(C, align(64))]
pub(super) struct ClassPacket {
    /// The energy from each of the tables' directions, over the mean of all.
    spread: [Lanes; DIRECTIONS],
    /// The share of the energy at each traced period.
    energy_shares: [Lanes; PERIOD_COUNT],
    /// One over the mean of the traced periods, weighted by those shares.
    per_mean_period: Lanes,
    /// One over the fetch that would raise this sea.
    per_fetch_m: Lanes,
    /// The classes as they are at the node.
    pub(super) seas: Seas,
}

/// What the way to a cell does to each class of a packet.
#[derive(Clone, Copy)]
pub(super) struct Gains {
    /// The gain in Hs².
    pub(super) energy: Lanes,
    /// The gain in Hs² Te.
    pub(super) power: Lanes,
    /// The mean depth of the shallowest water on the way, times the gain in Hs².
    pub(super) weighted_sill_m: Lanes,
}

impl Gains {
    /// Those of an open cell, where no wave breaks.
    pub(super) const OPEN: Self = Self {
        energy: [1.0; LANES],
        power: [1.0; LANES],
        weighted_sill_m: [f32::INFINITY; LANES],
    };
}

impl ClassPacket {
    pub(super) fn new(model: &RayModel, classes: &[WaveClass]) -> Self {
        let mut packet = Self {
            spread: [[0.0; LANES]; DIRECTIONS],
            energy_shares: [[0.0; LANES]; PERIOD_COUNT],
            per_mean_period: [0.0; LANES],
            per_fetch_m: [0.0; LANES],
            seas: Seas {
                heights_m: [0.0; LANES],
                periods_s: [1.0; LANES],
            },
        };
        for (lane, class) in classes.iter().enumerate() {
            let spread = spread_about(class.direction_deg.into(), model.spread_deg);
            for (lanes, value) in packet.spread.iter_mut().zip(spread) {
                lanes[lane] = unless_negligible(value);
            }

            let mut mean_period_s = 0.0;
            for (traced, table) in model.sea_tables().energy_shares.iter().enumerate() {
                let share = unless_negligible(table.at(class.period_s).into());
                packet.energy_shares[traced][lane] = share;
                mean_period_s += share * PERIODS_S[traced] as f32;
            }

            let peak_period_s = f64::from(class.period_s) / MHKIT_STANDARD_RATIOS.te_over_tp;
            let growth = FETCH_COEFFICIENT * model.gravity_m_s2.powi(3) * peak_period_s.powi(6);
            packet.per_fetch_m[lane] = (f64::from(class.height_m).powi(2) / growth) as f32;
            packet.per_mean_period[lane] = 1.0 / mean_period_s;
            packet.seas.heights_m[lane] = class.height_m;
            packet.seas.periods_s[lane] = class.period_s;
        }
        packet
    }

    /// The gains on the way to a cell that has these `tables`.
    #[inline(always)]
    pub(super) fn gains<S: Simd>(&self, simd: S, tables: &CellTables, depth_m: f32) -> Gains {
        let floats = |lanes| Floats::load_array(simd, lanes);
        let [shortest, short, middle, long, longer, longest] = &tables.swell;
        let [a, b, c] = self.spread_over(simd, [shortest, short, middle]);
        let [d, e] = self.spread_over(simd, [long, longer]);
        let [f, [shadow, weighted_fetch_m]] = self.spread_over(simd, [longest, &tables.shadow]);

        let [mut energy, mut power, mut weighted_sill_m] = [Floats::splat(simd, 0.0); 3];
        for (traced, [gain, gain_times_sill_m]) in [a, b, c, d, e, f].into_iter().enumerate() {
            let share = floats(self.energy_shares[traced]);
            energy += share * gain;
            power += share * gain * PERIODS_S[traced] as f32;
            weighted_sill_m += share * gain_times_sill_m;
        }
        power *= floats(self.per_mean_period);

        // Behind land, a short and steep sea grows again over the fetch that is left.
        let fetch_m = weighted_fetch_m / shadow.max(f32::MIN_POSITIVE);
        let grown = (fetch_m * floats(self.per_fetch_m)).min(1.0);
        let wind_sea = shadow * grown;
        Gains {
            energy: (energy + wind_sea).to_array(),
            power: (power + wind_sea * simd::cube_root(grown)).to_array(),
            weighted_sill_m: (weighted_sill_m + wind_sea * depth_m).to_array(),
        }
    }

    /// Weights the entries of some tables by each class's spread, and sums them over the
    /// directions. A few tables at a time keep the processor busy, and still fit in its registers.
    #[inline(always)]
    fn spread_over<S: Simd, const N: usize>(
        &self,
        simd: S,
        tables: [&[Entry; DIRECTIONS]; N],
    ) -> [[Floats<S>; 2]; N] {
        let mut sums = [[Floats::splat(simd, 0.0); 2]; N];
        for (direction, spread) in self.spread.iter().enumerate() {
            let spread = Floats::load_array_ref(simd, spread);
            for table in 0..N {
                let [weight, weighted_length] = tables[table][direction];
                sums[table][0] += spread * weight;
                sums[table][1] += spread * weighted_length;
            }
        }
        sums
    }

    /// The heights and periods at a cell, with the node's `own` gains divided out of the cell's.
    #[inline(always)]
    pub(super) fn at_cell<S: Simd>(
        &self,
        simd: S,
        model: &RayModel,
        [gains, own]: [&Gains; 2],
        depth_m: f32,
    ) -> Seas {
        let floats = |lanes| Floats::load_array(simd, lanes);
        let energy = floats(gains.energy) / floats(own.energy);
        let power = floats(gains.power) / floats(own.power);
        let is_calm = floats(gains.energy).simd_lt(NEGLIGIBLE as f32);
        let period_s = floats(self.seas.periods_s);
        let periods_s = is_calm.select(period_s, period_s * (power / energy));
        let mut heights_m = floats(self.seas.heights_m) * energy.sqrt();
        heights_m = is_calm.select(Floats::splat(simd, 0.0), heights_m);

        // The group speed falls no faster than the root of the depth, so most seas cannot break.
        let sill_m = floats(gains.weighted_sill_m) / floats(gains.energy);
        let limit_at_sill_m = model.breaker_ratio as f32 * sill_m;
        let may_break = heights_m.simd_gt(limit_at_sill_m * (sill_m / depth_m).sqrt().sqrt());
        if may_break.any_true() {
            let group_speed = &model.sea_tables().group_speed;
            let k0 = TAU * TAU / model.gravity_m_s2 as f32 / (period_s * period_s);
            let speed_ratio = group_speed.at_all(k0 * sill_m) / group_speed.at_all(k0 * depth_m);
            let limit_m = limit_at_sill_m * speed_ratio.sqrt();
            heights_m = may_break.select(heights_m.min(limit_m), heights_m);
        }
        Seas {
            heights_m: heights_m.to_array(),
            periods_s: periods_s.to_array(),
        }
    }
}

/// A normal spread over the tables' directions, whose values average 1.
fn spread_about(mean_deg: f64, spread_deg: f64) -> [f64; DIRECTIONS] {
    let values: [f64; DIRECTIONS] = from_fn(|direction| {
        let apart_deg = (direction as f64 * 360.0 / DIRECTIONS as f64 - mean_deg).abs();
        let angle_deg = apart_deg.min(360.0 - apart_deg);
        (-0.5 * (angle_deg / spread_deg).powi(2)).exp()
    });
    let mean = values.iter().sum::<f64>() / DIRECTIONS as f64;
    values.map(|value| value / mean)
}

fn unless_negligible(share: f64) -> f32 {
    if share > NEGLIGIBLE {
        share as f32
    } else {
        0.0
    }
}
