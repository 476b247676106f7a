//! Sizing one plant for a pair of design temperatures.

use std::f64::consts::FRAC_PI_4;

use super::ammonia::{Cycle, Saturated};
use crate::numerics::{ln, polynomial};
use crate::plant::otec::{swamee_jain, swamee_jain_from, swamee_jain_term};

/// Seawater's, in kJ/(kg K).
pub(super) const HEAT_CAPACITY: f64 = 4.0;
/// At both exchangers, in K.
pub(super) const PINCH_K: f64 = 1.0;
/// The turbine's mechanical efficiency times the generator's.
pub(super) const GENERATION: f64 = 0.95 * 0.95;
pub(super) const AMMONIA_PUMP_MECHANICAL: f64 = 0.95;
/// The seawater pumps' hydraulic efficiency times their motors'.
const SEAWATER_PUMP: f64 = 0.80 * 0.95;
const OUTLET_PIPE_M: f64 = 60.0;
const EXCHANGER_LOSS: f64 = 100.0;
const WIDEST_PIPE_M: f64 = 8.0;
const DIAMETER_OVER_WALL: f64 = 16.0;
const MAX_DROP_KPA: f64 = 100.0;

/// What is the same for every plant on the warm side, or on the cold.
#[derive(Debug, Clone, Copy)]
pub(super) struct Circuit {
    pub(super) density_kg_m3: f64,
    u_kw_m2_k: f64,
    length_m: f64,
    roughness_m: f64,
}

/// One side of a sized plant.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    /// The water's change in temperature, in tenths of a kelvin.
    pub(super) change: i32,
    pub(super) flow_kg_s: f64,
    pub(super) area_m2: f64,
    pub(super) speed_m_s: f64,
    pub(super) diameter_m: f64,
    pub(super) pipe_pairs: f64,
    /// Of the pipes' walls.
    pub(super) wall_m3: f64,
    pub(super) pump_kw: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Design {
    pub(super) evaporation_c: f64,
    pub(super) condensation_c: f64,
    pub(super) ammonia_kg_s: f64,
    pub(super) condenser_kw: f64,
    pub(super) warm: Side,
    pub(super) cold: Side,
    pub(super) pumps_kw: f64,
    /// At the design point, before the cable.
    pub(super) net_kw: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Hardware {
    /// At the turbine's shaft.
    pub(super) gross_kw: f64,
    pub(super) warm: Circuit,
    pub(super) cold: Circuit,
}

impl Circuit {
    #[inline(always)]
    fn reynolds(&self, temperature_c: f64, speed_m_s: f64, diameter_m: f64) -> f64 {
        let viscosity = polynomial(
            &[1.766_642_857_143e-3, -4.710_714_285_7e-5, 3.442_857_14e-7],
            temperature_c,
        );
        self.density_kg_m3 * diameter_m * speed_m_s / viscosity
    }

    /// Through the pipes and the exchanger, which runs at half their speed.
    #[inline(always)]
    fn drop_kpa(&self, friction: f64, speed_m_s: f64, diameter_m: f64) -> f64 {
        (friction * (self.length_m / diameter_m) + EXCHANGER_LOSS / 4.0)
            * (self.density_kg_m3 / 2000.0)
            * speed_m_s
            * speed_m_s
    }

    /// The pumps' power at some `shares` of a side's design flow, or no more than that `AT_BEST`.
    /// Short loops keep the processor busiest.
    #[inline(always)]
    pub(super) fn pumps_kw<const AT_BEST: bool>(
        &self,
        side: &Side,
        shares: &[f64],
        temperatures_c: &[f64],
        pumps_kw: &mut [f64],
    ) {
        let Side {
            flow_kg_s,
            speed_m_s,
            diameter_m,
            ..
        } = *side;
        let roughness = self.roughness_m / diameter_m;
        // Friction falls as the Reynolds number rises, in any pipe that the formula holds for.
        let least = if (1e-12..0.5).contains(&roughness) {
            swamee_jain_from(roughness, 0.0)
        } else {
            0.0
        };
        if !AT_BEST {
            for ((work, share), &temperature_c) in
                pumps_kw.iter_mut().zip(shares).zip(temperatures_c)
            {
                *work = ln(self.reynolds(temperature_c, share * speed_m_s, diameter_m));
            }
            for work in pumps_kw.iter_mut() {
                *work = swamee_jain_term(*work);
            }
        }
        for (work, share) in pumps_kw.iter_mut().zip(shares) {
            let friction = if AT_BEST {
                least
            } else {
                swamee_jain_from(roughness, *work)
            };
            *work = share
                * (flow_kg_s / self.density_kg_m3 / SEAWATER_PUMP)
                * self.drop_kpa(friction, share * speed_m_s, diameter_m);
        }
    }

    /// The side that carries `duty_kw`, at the highest speed that keeps the pressure drop within
    /// its limit.
    fn size(&self, duty_kw: f64, change: i32, temperature_c: f64) -> Option<Side> {
        let change_k = f64::from(change) / 10.0;
        let flow_kg_s = duty_kw / (HEAT_CAPACITY * change_k);
        let area_m2 = duty_kw * (change_k / PINCH_K).ln_1p() / (self.u_kw_m2_k * change_k);
        (1..=20)
            .rev()
            .map(|tenths| f64::from(tenths) / 10.0)
            .find_map(|speed_m_s| {
                let section_m2 = flow_kg_s / (self.density_kg_m3 * speed_m_s);
                let pipe_pairs = (section_m2 / (FRAC_PI_4 * WIDEST_PIPE_M.powi(2)))
                    .ceil()
                    .max(1.0);
                let diameter_m = (section_m2 / (FRAC_PI_4 * pipe_pairs)).sqrt();
                let friction = swamee_jain(
                    self.roughness_m / diameter_m,
                    self.reynolds(temperature_c, speed_m_s, diameter_m),
                );
                let drop_kpa = Some(self.drop_kpa(friction, speed_m_s, diameter_m))
                    .filter(|drop| *drop < MAX_DROP_KPA)?;
                let wall_m3 =
                    section_m2 * ((1.0 + 2.0 / DIAMETER_OVER_WALL).powi(2) - 1.0) * self.length_m;
                let pump_kw = flow_kg_s / self.density_kg_m3 * drop_kpa / SEAWATER_PUMP;
                Some(Side {
                    change,
                    flow_kg_s,
                    area_m2,
                    speed_m_s,
                    diameter_m,
                    pipe_pairs,
                    wall_m3,
                    pump_kw,
                })
            })
    }
}

impl Hardware {
    pub(super) fn new(gross_kw: f64, intakes_m: [f64; 2], roughness_m: f64) -> Self {
        let circuit = |density_kg_m3, u_kw_m2_k, depth_m: f64| Circuit {
            density_kg_m3,
            u_kw_m2_k,
            length_m: depth_m + OUTLET_PIPE_M,
            roughness_m,
        };
        Self {
            gross_kw,
            warm: circuit(1024.0, 4.5, intakes_m[0]),
            cold: circuit(1027.0, 3.5, intakes_m[1]),
        }
    }

    /// All four temperatures are in tenths: the two waters, the warm one's drop and the cold one's
    /// rise. `None` if the plant would yield nothing.
    pub(super) fn size(&self, warm: i32, cold: i32, drop: i32, rise: i32) -> Option<Design> {
        let celsius = |tenths: i32| f64::from(tenths) / 10.0;
        let pinch = (10.0 * PINCH_K) as i32;
        let (evaporation_c, condensation_c) =
            (celsius(warm - drop - pinch), celsius(cold + rise + pinch));
        if evaporation_c <= condensation_c {
            return None;
        }
        let saturated = [evaporation_c, condensation_c].map(Saturated::at);
        let cycle = Cycle::lerp(saturated[0], saturated[1]);
        let ammonia_kg_s = Some(self.gross_kw / cycle.turbine).filter(|flow| *flow > 0.0)?;
        let condenser_kw = ammonia_kg_s * cycle.condenser;
        let (warm, cold) = (
            self.warm
                .size(ammonia_kg_s * cycle.evaporator, drop, celsius(warm))?,
            self.cold.size(condenser_kw, rise, celsius(cold))?,
        );
        let pumps_kw =
            ammonia_kg_s * cycle.pump / AMMONIA_PUMP_MECHANICAL + warm.pump_kw + cold.pump_kw;
        let net_kw = Some(GENERATION * self.gross_kw - pumps_kw).filter(|net| *net > 0.0)?;
        Some(Design {
            evaporation_c,
            condensation_c,
            ammonia_kg_s,
            condenser_kw,
            warm,
            cold,
            pumps_kw,
            net_kw,
        })
    }
}
