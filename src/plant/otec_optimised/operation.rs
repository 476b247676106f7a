//! A sized plant away from its design point (Langer and Blok 2023). Better water only saves
//! pumping, and worse water narrows the cycle.
//!
//! This is the vectorised kernel. It takes a batch of periods through one step at a time, since
//! short loops without branches vectorise, and keep the processor busiest. Its scalar twin,
//! `scalar::net_kw`, shows the model for one period.

use std::ops::Range;

use super::ammonia::RankineCycle;
use super::exchanger::{FlowTable, PINCH_K, SEAWATER_KJ_KG_K};
use super::seawater::{PUMP_EFFICIENCY, SeawaterCircuit, SideDesign};
use super::sizing::{FEED_PUMP_EFFICIENCY, Hardware, PlantDesign, TURBOGENERATOR_EFFICIENCY};
use crate::numerics::{ln, vectorised};
use crate::plant::otec::correlations::{swamee_jain_from_terms, swamee_jain_viscous_term};
use crate::resource::thermal::Water;

/// The arrays of a batch of this many periods fit in the processor's first cache.
const BATCH: usize = 64;
/// The widest vector registers hold this many numbers.
const LANES: usize = 8;
/// The upper bound is raised by this factor, since its sum is rounded in another order.
const ROUNDING_MARGIN: f64 = 1.0 + 1e-9;
/// It stands for the relative duty of a warm side that runs at its design flow.
const AT_DESIGN_FLOW: f64 = -1.0;
/// In pipes of these relative roughnesses, Swamee and Jain's factor falls as the Reynolds number
/// rises, so its limit for fully rough flow is a lower bound.
const ROUGHNESSES_WITH_A_BOUND: Range<f64> = 1e-12..0.5;

// These are the two values of the kernel's parameter `IS_BOUND`.
const TRUE_FRICTION: bool = false;
const MIN_FRICTION: bool = true;

/// The ammonia cycle in one period.
struct HeatBalance {
    /// The generator's power less the ammonia pump's. It is NaN if there is no cycle.
    cycle_kw: f64,
    /// It is [`AT_DESIGN_FLOW`] unless the turbine is what limits the plant.
    warm_relative_duty: f64,
    cold_relative_duty: f64,
}

/// The working arrays for one batch of periods.
struct Batch {
    /// It holds the cycle's power until the seawater pumps are taken off.
    net_kw: [f64; BATCH],
    /// It holds each relative duty until that is replaced by the share of the design flow.
    warm_flow: [f64; BATCH],
    /// It is used as `warm_flow` is.
    cold_flow: [f64; BATCH],
    warm_pump_kw: [f64; BATCH],
    cold_pump_kw: [f64; BATCH],
}

impl Hardware {
    /// Each period's net power, before the cable's loss. A period in which the plant would use more
    /// than it makes yields 0.
    pub(super) fn net_kw_by_period(&self, design: &PlantDesign, water: Water) -> Vec<f64> {
        let mut by_period = Vec::new();
        self.run::<TRUE_FRICTION>(design, water, |_, net_kw| by_period.extend(net_kw));
        by_period
    }

    /// The weighted mean of [`Hardware::net_kw_by_period`].
    pub(super) fn mean_net_kw(&self, design: &PlantDesign, water: Water) -> f64 {
        let mut mean_kw = 0.0;
        self.run::<TRUE_FRICTION>(design, water, |weights, net_kw| {
            for (weight, net_kw) in weights.iter().zip(net_kw) {
                mean_kw += weight * net_kw;
            }
        });
        mean_kw
    }

    /// A value that is no less than [`Hardware::mean_net_kw`], and close to it, for half of the
    /// work. It takes the pipes' friction at its minimum, which is the same in every period.
    pub(super) fn mean_net_kw_upper_bound(&self, design: &PlantDesign, water: Water) -> f64 {
        let mut lane_sums = [0.0; LANES];
        self.run::<MIN_FRICTION>(
            design,
            water,
            #[inline(always)]
            |weights, net_kw| add_by_lane(&mut lane_sums, weights, net_kw),
        );
        lane_sums.iter().sum::<f64>() * ROUNDING_MARGIN
    }

    /// Runs the plant through the record, and gives `consume` the weights and the net powers of one
    /// batch of periods at a time.
    fn run<const IS_BOUND: bool>(
        &self,
        design: &PlantDesign,
        water: Water,
        mut consume: impl FnMut(&[f64], &[f64]),
    ) {
        let warm_table = FlowTable::for_change(design.warm.change);
        let cold_table = FlowTable::for_change(design.cold.change);
        let mut batch = Batch::ZERO;
        let temperatures = water.warm_c.chunks(BATCH).zip(water.cold_c.chunks(BATCH));
        let batches = temperatures.zip(water.weights.chunks(BATCH));

        vectorised(
            #[inline(always)]
            || {
                for ((warm_c, cold_c), weights) in batches {
                    // This lets the compiler drop the bounds checks of the loops.
                    let count = warm_c.len().min(cold_c.len()).min(BATCH);

                    for period in 0..count {
                        let balance = self.heat_balance(design, warm_c[period], cold_c[period]);
                        batch.net_kw[period] = balance.cycle_kw;
                        batch.warm_flow[period] = balance.warm_relative_duty;
                        batch.cold_flow[period] = balance.cold_relative_duty;
                    }
                    batch.replace_duties_with_flow_shares(count, &warm_table, &cold_table);

                    self.warm.fill_pump_kw::<IS_BOUND>(
                        &design.warm,
                        &batch.warm_flow,
                        warm_c,
                        &mut batch.warm_pump_kw[..count],
                    );
                    self.cold.fill_pump_kw::<IS_BOUND>(
                        &design.cold,
                        &batch.cold_flow,
                        cold_c,
                        &mut batch.cold_pump_kw[..count],
                    );
                    batch.take_off_pumps(count);

                    consume(weights, &batch.net_kw[..count]);
                }
            },
        );
    }

    /// Works out every regime, and selects among them without a branch.
    #[inline(always)]
    fn heat_balance(&self, design: &PlantDesign, warm_c: f64, cold_c: f64) -> HeatBalance {
        let PlantDesign { warm, cold, .. } = design;
        let drop_k = warm.change.degrees();
        let rise_k = cold.change.degrees();

        // The saturation temperatures only ever move towards each other.
        let evaporation_c = design.evaporation_c.min(warm_c - drop_k - PINCH_K);
        let condensation_c = design.condensation_c.max(cold_c + rise_k + PINCH_K);
        let cycle = RankineCycle::between(evaporation_c, condensation_c);
        let warm_difference_k = warm_c - evaporation_c;
        let cold_difference_k = condensation_c - cold_c;

        // The design flow of warm water could boil this much ammonia.
        let effectiveness = drop_k / (drop_k + PINCH_K);
        let max_boiled_kg_s = warm.flow_kg_s * SEAWATER_KJ_KG_K * effectiveness * warm_difference_k
            / cycle.evaporator_kj_kg;
        let is_turbine_limited = max_boiled_kg_s * cycle.turbine_kj_kg > self.gross_kw;
        let overloads_condenser =
            max_boiled_kg_s * cycle.condenser_kj_kg > design.condenser_duty_kw;
        let is_condenser_limited = !is_turbine_limited & overloads_condenser;

        let max_condensed_kg_s = design.condenser_duty_kw / cycle.condenser_kj_kg;
        let throttled_kg_s = design.ammonia_kg_s.min(max_condensed_kg_s);
        let ammonia_kg_s = if is_condenser_limited {
            throttled_kg_s
        } else {
            design.ammonia_kg_s
        };

        let net_work_kj_kg = TURBOGENERATOR_EFFICIENCY * cycle.turbine_kj_kg
            - cycle.pump_kj_kg * (1.0 / FEED_PUMP_EFFICIENCY);
        let cycle_kw = ammonia_kg_s * net_work_kj_kg;
        let evaporator_kw = ammonia_kg_s * cycle.evaporator_kj_kg;
        let condenser_kw = ammonia_kg_s * cycle.condenser_kj_kg;
        let warm_relative_duty = warm.relative_duty(evaporator_kw, warm_difference_k);

        let has_cycle = evaporation_c > condensation_c;
        HeatBalance {
            cycle_kw: if has_cycle { cycle_kw } else { f64::NAN },
            warm_relative_duty: if is_turbine_limited {
                warm_relative_duty
            } else {
                AT_DESIGN_FLOW
            },
            cold_relative_duty: cold.relative_duty(condenser_kw, cold_difference_k),
        }
    }
}

impl Batch {
    const ZERO: Self = Self {
        net_kw: [0.0; BATCH],
        warm_flow: [0.0; BATCH],
        cold_flow: [0.0; BATCH],
        warm_pump_kw: [0.0; BATCH],
        cold_pump_kw: [0.0; BATCH],
    };

    /// This step looks up tables, and is the only one that does not vectorise.
    #[inline(always)]
    fn replace_duties_with_flow_shares(
        &mut self,
        count: usize,
        warm: &FlowTable,
        cold: &FlowTable,
    ) {
        for period in 0..count {
            // A period with no cycle yields 0, whatever its flows.
            if self.net_kw[period].is_nan() {
                continue;
            }
            let is_at_design_flow = self.warm_flow[period] < 0.0;
            self.warm_flow[period] = if is_at_design_flow {
                1.0
            } else {
                warm.flow_share(self.warm_flow[period])
            };
            self.cold_flow[period] = cold.flow_share(self.cold_flow[period]);
        }
    }

    /// A net power that is negative or NaN becomes 0.
    #[inline(always)]
    fn take_off_pumps(&mut self, count: usize) {
        for period in 0..count {
            let net_kw =
                self.net_kw[period] - self.warm_pump_kw[period] - self.cold_pump_kw[period];
            self.net_kw[period] = if net_kw > 0.0 { net_kw } else { 0.0 };
        }
    }
}

impl SeawaterCircuit {
    /// Fills `pump_kw` with the pump's power at each share of the side's design flow, or with a
    /// lower bound on that power if `IS_BOUND`.
    #[inline(always)]
    fn fill_pump_kw<const IS_BOUND: bool>(
        &self,
        side: &SideDesign,
        flow_shares: &[f64],
        water_c: &[f64],
        pump_kw: &mut [f64],
    ) {
        // A copy cannot alias the arrays, so what depends only on it moves out of the loops.
        let side = *side;
        let design_speed_m_s = side.pipes.speed_m_s;
        let diameter_m = side.pipes.diameter_m;
        let relative_roughness = self.roughness_m / diameter_m;

        if IS_BOUND {
            let friction_factor = min_friction_factor(relative_roughness);
            for (slot, &share) in pump_kw.iter_mut().zip(flow_shares) {
                *slot = self.pump_kw_at(&side, share, friction_factor);
            }
            return;
        }

        // Each slot holds ln Re, then Swamee and Jain's viscous term, and at last the power.
        for ((slot, share), &water_c) in pump_kw.iter_mut().zip(flow_shares).zip(water_c) {
            *slot = ln(self.reynolds(water_c, share * design_speed_m_s, diameter_m));
        }
        for slot in pump_kw.iter_mut() {
            *slot = swamee_jain_viscous_term(*slot);
        }
        for (slot, &share) in pump_kw.iter_mut().zip(flow_shares) {
            let friction_factor = swamee_jain_from_terms(relative_roughness, *slot);
            *slot = self.pump_kw_at(&side, share, friction_factor);
        }
    }

    #[inline(always)]
    fn pump_kw_at(&self, side: &SideDesign, flow_share: f64, friction_factor: f64) -> f64 {
        let speed_m_s = flow_share * side.pipes.speed_m_s;
        let drop_kpa = self.drop_kpa(friction_factor, speed_m_s, side.pipes.diameter_m);
        let design_kw_per_kpa = side.flow_kg_s / self.density_kg_m3 / PUMP_EFFICIENCY;
        flow_share * design_kw_per_kpa * drop_kpa
    }
}

/// A friction factor that no Reynolds number goes below.
#[inline(always)]
fn min_friction_factor(relative_roughness: f64) -> f64 {
    if ROUGHNESSES_WITH_A_BOUND.contains(&relative_roughness) {
        swamee_jain_from_terms(relative_roughness, 0.0)
    } else {
        0.0
    }
}

/// Adds weighted values to one sum for each lane, which vectorises where a single sum cannot.
#[inline(always)]
fn add_by_lane(lane_sums: &mut [f64; LANES], weights: &[f64], values: &[f64]) {
    for (weights, values) in weights.chunks(LANES).zip(values.chunks(LANES)) {
        for (sum, (weight, value)) in lane_sums.iter_mut().zip(weights.iter().zip(values)) {
            *sum += weight * value;
        }
    }
}
