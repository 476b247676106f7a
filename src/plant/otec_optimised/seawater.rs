//! The exchanger, pipes and pump of the warm water or of the cold (Langer and Blok 2023).
//!
//! The constants are the source's. For a speed `u` in pipes of diameter `d` and length `L`:
//!
//! ```text
//! Δp   = (f L/d + 100/4) ρ u²/2        f by Swamee and Jain
//! pump = flow Δp / (0.76 ρ)
//! ```

use std::f64::consts::FRAC_PI_4;

use super::exchanger::{SEAWATER_KJ_KG_K, transfer_units};
use super::tenths::Tenths;
use crate::conversions::PASCALS_PER_KPA;
use crate::numerics::polynomial;
use crate::plant::otec::correlations::swamee_jain;

const WARM_DENSITY_KG_M3: f64 = 1024.0;
const COLD_DENSITY_KG_M3: f64 = 1027.0;
/// Seawater's viscosity in Pa s is this polynomial in °C, which starts at its constant term.
const VISCOSITY: [f64; 3] = [1.766_642_857_143e-3, -4.710_714_285_7e-5, 3.442_857_14e-7];
const EVAPORATOR_U_KW_M2_K: f64 = 4.5;
const CONDENSER_U_KW_M2_K: f64 = 3.5;
/// It is the pumps' hydraulic efficiency times that of their motors.
pub(super) const PUMP_EFFICIENCY: f64 = 0.80 * 0.95;
/// An exchanger loses this many of its own velocity heads. It runs at half the pipes' speed.
const EXCHANGER_LOSS: f64 = 100.0;
const OUTLET_PIPE_M: f64 = 60.0;
const MAX_DIAMETER_M: f64 = 8.0;
const DIAMETER_OVER_WALL: f64 = 16.0;
const MAX_DROP_KPA: f64 = 100.0;
/// The speeds that are tried go down from 2 m/s in steps of 0.1.
const MAX_SPEED_DM_S: i32 = 20;
const DM_PER_M: f64 = 10.0;

/// What every design has in common on the warm side, or on the cold.
#[derive(Debug, Clone, Copy)]
pub(super) struct SeawaterCircuit {
    pub(super) density_kg_m3: f64,
    u_kw_m2_k: f64,
    /// It is that of an inlet pipe and an outlet pipe together.
    length_m: f64,
    pub(super) roughness_m: f64,
}

/// One side of a sized plant, at its design point.
#[derive(Debug, Clone, Copy)]
pub(super) struct SideDesign {
    /// The warm water's drop in temperature, or the cold water's rise.
    pub(super) change: Tenths,
    pub(super) flow_kg_s: f64,
    pub(super) area_m2: f64,
    pub(super) pipes: Pipework,
    pub(super) pump_kw: f64,
}

/// The pipes of one side, which are all alike.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pipework {
    pub(super) speed_m_s: f64,
    pub(super) diameter_m: f64,
    /// Each pair is an inlet pipe and an outlet pipe.
    pub(super) pairs: f64,
    /// The volume of the walls of all the pipes.
    pub(super) wall_m3: f64,
}

impl SeawaterCircuit {
    pub(super) fn warm(intake_depth_m: f64, roughness_m: f64) -> Self {
        Self {
            density_kg_m3: WARM_DENSITY_KG_M3,
            u_kw_m2_k: EVAPORATOR_U_KW_M2_K,
            length_m: intake_depth_m + OUTLET_PIPE_M,
            roughness_m,
        }
    }

    pub(super) fn cold(intake_depth_m: f64, roughness_m: f64) -> Self {
        Self {
            density_kg_m3: COLD_DENSITY_KG_M3,
            u_kw_m2_k: CONDENSER_U_KW_M2_K,
            length_m: intake_depth_m + OUTLET_PIPE_M,
            roughness_m,
        }
    }

    /// Sizes the side that carries `duty_kw`, at the highest speed that keeps the pressure drop
    /// within its limit. It is `None` if no speed does.
    pub(super) fn size(&self, duty_kw: f64, change: Tenths, water_c: f64) -> Option<SideDesign> {
        let change_k = change.degrees();
        let flow_kg_s = duty_kw / (SEAWATER_KJ_KG_K * change_k);
        let area_m2 = duty_kw * transfer_units(change) / (self.u_kw_m2_k * change_k);

        for speed_dm_s in (1..=MAX_SPEED_DM_S).rev() {
            let speed_m_s = f64::from(speed_dm_s) / DM_PER_M;
            let pipes = self.pipework(flow_kg_s, speed_m_s);
            let reynolds = self.reynolds(water_c, speed_m_s, pipes.diameter_m);
            let friction_factor = swamee_jain(self.roughness_m / pipes.diameter_m, reynolds);
            let drop_kpa = self.drop_kpa(friction_factor, speed_m_s, pipes.diameter_m);
            if drop_kpa < MAX_DROP_KPA {
                return Some(SideDesign {
                    change,
                    flow_kg_s,
                    area_m2,
                    pipes,
                    pump_kw: flow_kg_s / self.density_kg_m3 * drop_kpa / PUMP_EFFICIENCY,
                });
            }
        }
        None
    }

    /// The fewest pipes, none of them too wide, that carry a flow at a speed.
    fn pipework(&self, flow_kg_s: f64, speed_m_s: f64) -> Pipework {
        let section_m2 = flow_kg_s / (self.density_kg_m3 * speed_m_s);
        let widest_section_m2 = FRAC_PI_4 * MAX_DIAMETER_M.powi(2);
        let pairs = (section_m2 / widest_section_m2).ceil().max(1.0);
        let wall_over_section = (1.0 + 2.0 / DIAMETER_OVER_WALL).powi(2) - 1.0;
        Pipework {
            speed_m_s,
            diameter_m: (section_m2 / (FRAC_PI_4 * pairs)).sqrt(),
            pairs,
            wall_m3: section_m2 * wall_over_section * self.length_m,
        }
    }

    #[inline(always)]
    pub(super) fn reynolds(&self, water_c: f64, speed_m_s: f64, diameter_m: f64) -> f64 {
        self.density_kg_m3 * diameter_m * speed_m_s / polynomial(&VISCOSITY, water_c)
    }

    /// The pressure drop through the pipes and the exchanger.
    #[inline(always)]
    pub(super) fn drop_kpa(&self, friction_factor: f64, speed_m_s: f64, diameter_m: f64) -> f64 {
        // At half the speed, the exchanger's velocity head is a quarter of the pipes'.
        let velocity_heads = friction_factor * (self.length_m / diameter_m) + EXCHANGER_LOSS / 4.0;
        velocity_heads * (self.density_kg_m3 / (2.0 * PASCALS_PER_KPA)) * speed_m_s * speed_m_s
    }
}

impl SideDesign {
    /// The right-hand side of the equation in [`super::exchanger`], for a heat flow.
    #[inline(always)]
    pub(super) fn relative_duty(&self, heat_kw: f64, inlet_difference_k: f64) -> f64 {
        heat_kw / (SEAWATER_KJ_KG_K * self.flow_kg_s * inlet_difference_k)
    }
}
