//! A sized plant away from its design point. Better water only saves pumping; worse water narrows
//! the cycle.

use std::sync::OnceLock;

use super::ammonia::{Cycle, Saturated};
use super::sizing::{
    AMMONIA_PUMP_MECHANICAL, Design, GENERATION, HEAT_CAPACITY, Hardware, PINCH_K, Side,
};
use crate::numerics::{lerp, root, vectorised};
use crate::resource::thermal::Water;

/// Heat transfer grows as the seawater's flow to this power.
const TRANSFER_EXPONENT: f64 = 0.65;
/// The largest change in a water's temperature, in tenths of a kelvin.
pub(super) const MAX_CHANGE: usize = 200;
/// A table of flows has this many steps, over duties from 0 to [`MAX_DUTY`].
const TABLE_STEPS: usize = 8192;
const MAX_DUTY: f64 = 1.25;

/// The share of its design flow that carries `duty` through an exchanger with `units` transfer
/// units at design. The duty is heat over design flow, heat capacity and inlet difference.
fn solve_flow(units: f64, duty: f64) -> Option<f64> {
    root(duty, 100.0, |share| {
        share * -(-units * share.powf(TRANSFER_EXPONENT - 1.0)).exp_m1() - duty
    })
}

impl Side {
    #[inline(always)]
    fn change_k(&self) -> f64 {
        f64::from(self.change) / 10.0
    }

    /// What carrying `heat_kw` across an inlet difference asks of it; see [`solve_flow`].
    #[inline(always)]
    fn duty(&self, heat_kw: f64, difference_k: f64) -> f64 {
        heat_kw / (HEAT_CAPACITY * self.flow_kg_s * difference_k)
    }

    /// What gives the share of its design flow that carries a duty; NaN where none does.
    ///
    /// The transfer units depend only on the water's design change, so one table serves every plant
    /// with that change.
    fn flow_shares(&self) -> impl Fn(f64) -> f64 {
        static TABLES: [OnceLock<Vec<f64>>; MAX_CHANGE + 1] =
            [const { OnceLock::new() }; MAX_CHANGE + 1];
        let units = (self.change_k() / PINCH_K).ln_1p();
        let table = TABLES[self.change as usize].get_or_init(|| {
            (0..=TABLE_STEPS)
                .map(|step| {
                    solve_flow(units, MAX_DUTY * step as f64 / TABLE_STEPS as f64).unwrap_or(0.0)
                })
                .collect()
        });
        #[inline(always)]
        move |duty| {
            let at = duty * (TABLE_STEPS as f64 / MAX_DUTY);
            match table.get(at as u32 as usize..) {
                Some([below, above, ..]) => lerp(*below, *above, at - f64::from(at as u32)),
                _ => solve_flow(units, duty).unwrap_or(f64::NAN),
            }
        }
    }
}

/// The ammonia cycle in one period.
struct Balance {
    /// Less the ammonia pump; NaN where there is no cycle.
    generated_kw: f64,
    /// The warm side's is negative where it runs at its full flow.
    duties: [f64; 2],
}

impl Hardware {
    /// Each period's net power before the cable. A period in which the plant would use more than it
    /// makes yields 0.
    pub(super) fn periods_kw(&self, design: &Design, water: Water) -> Vec<f64> {
        let mut periods = Vec::new();
        self.run::<false>(design, water, |_, kw| periods.extend(kw));
        periods
    }

    pub(super) fn mean_kw(&self, design: &Design, water: Water) -> f64 {
        let mut mean = 0.0;
        self.run::<false>(design, water, |weights, kw| {
            weights
                .iter()
                .zip(kw)
                .for_each(|(weight, kw)| mean += weight * kw)
        });
        mean
    }

    /// No less than [`mean_kw`](Self::mean_kw), and close to it, for half of the work: the pipes'
    /// friction is at its least.
    pub(super) fn most_kw(&self, design: &Design, water: Water) -> f64 {
        let mut parts = [0.0; 8];
        self.run::<true>(
            design,
            water,
            #[inline(always)]
            |weights, kw| {
                for (weights, kw) in weights.chunks(8).zip(kw.chunks(8)) {
                    parts
                        .iter_mut()
                        .zip(weights.iter().zip(kw))
                        .for_each(|(part, (weight, kw))| *part += weight * kw);
                }
            },
        );
        // With room for rounding.
        parts.iter().sum::<f64>() * (1.0 + 1e-9)
    }

    /// Gives `take` the weights and the net powers of a batch of periods at a time. Its loops have
    /// no branches, and vectorise.
    fn run<const AT_BEST: bool>(
        &self,
        design: &Design,
        water: Water,
        mut take: impl FnMut(&[f64], &[f64]),
    ) {
        const BATCH: usize = 64;
        let (warm_share, cold_share) = (design.warm.flow_shares(), design.cold.flow_shares());
        let [mut net_kw, mut warm, mut cold, mut warm_kw, mut cold_kw] = [[0.0; BATCH]; 5];
        let batches = water
            .warm_c
            .chunks(BATCH)
            .zip(water.cold_c.chunks(BATCH))
            .zip(water.weights.chunks(BATCH));
        vectorised(
            #[inline(always)]
            || {
                for ((warm_c, cold_c), weights) in batches {
                    let count = warm_c.len().min(cold_c.len()).min(BATCH);
                    for at in 0..count {
                        Balance {
                            generated_kw: net_kw[at],
                            duties: [warm[at], cold[at]],
                        } = self.balance(design, warm_c[at], cold_c[at]);
                    }
                    for at in (0..count).filter(|&at| !net_kw[at].is_nan()) {
                        (warm[at], cold[at]) = (
                            if warm[at] < 0.0 {
                                1.0
                            } else {
                                warm_share(warm[at])
                            },
                            cold_share(cold[at]),
                        );
                    }
                    self.warm.pumps_kw::<AT_BEST>(
                        &design.warm,
                        &warm,
                        warm_c,
                        &mut warm_kw[..count],
                    );
                    self.cold.pumps_kw::<AT_BEST>(
                        &design.cold,
                        &cold,
                        cold_c,
                        &mut cold_kw[..count],
                    );
                    for at in 0..count {
                        let net = net_kw[at] - warm_kw[at] - cold_kw[at];
                        net_kw[at] = if net > 0.0 { net } else { 0.0 };
                    }
                    take(weights, &net_kw[..count]);
                }
            },
        );
    }

    #[inline(always)]
    fn balance(&self, design: &Design, warm_c: f64, cold_c: f64) -> Balance {
        let Design { warm, cold, .. } = design;
        // The saturation temperatures only ever move towards each other.
        let evaporation_c = design.evaporation_c.min(warm_c - warm.change_k() - PINCH_K);
        let condensation_c = design
            .condensation_c
            .max(cold_c + cold.change_k() + PINCH_K);
        let cycle = Cycle::lerp(Saturated::at(evaporation_c), Saturated::at(condensation_c));

        let effectiveness = warm.change_k() / (warm.change_k() + PINCH_K);
        let could_boil_kg_s =
            warm.flow_kg_s * HEAT_CAPACITY * effectiveness * (warm_c - evaporation_c)
                / cycle.evaporator;
        let by_turbine = could_boil_kg_s * cycle.turbine > self.gross_kw;
        let by_condenser = !by_turbine & (could_boil_kg_s * cycle.condenser > design.condenser_kw);
        let throttled_kg_s = design
            .ammonia_kg_s
            .min(design.condenser_kw / cycle.condenser);
        let ammonia_kg_s = if by_condenser {
            throttled_kg_s
        } else {
            design.ammonia_kg_s
        };
        let generated_kw = ammonia_kg_s
            * (GENERATION * cycle.turbine - cycle.pump * (1.0 / AMMONIA_PUMP_MECHANICAL));
        let warm_duty = warm.duty(ammonia_kg_s * cycle.evaporator, warm_c - evaporation_c);
        Balance {
            generated_kw: if evaporation_c > condensation_c {
                generated_kw
            } else {
                f64::NAN
            },
            duties: [
                if by_turbine { warm_duty } else { -1.0 },
                cold.duty(ammonia_kg_s * cycle.condenser, condensation_c - cold_c),
            ],
        }
    }
}
