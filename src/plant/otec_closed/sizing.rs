//! Seawater flows, heat exchangers and pumps for one pair of temperatures (Monroy Márquez 2017).
//!
//! On each side, for a speed `V` in the pipe and the exchanger's references `V0`, `U0`, `A0` and
//! `Δp0`:
//!
//! ```text
//! r    = max(1, V / V0)
//! A    = Σ Q / (U0 r^0.8 × log-mean difference)
//! Δp   = Δp0 r^1.8 A / A0
//! pump = flow (Δp/ρ + (K + f (200 + 20 n + L/D)) V²/2 + g Δz) / (ηP ηM)
//! ```

use std::f64::consts::FRAC_PI_4;

use smallvec::SmallVec;

use super::cycle::{CyclePower, Stage};
use super::design::{ClosedCycle, DensityHead, Reynolds};
use crate::conversions::WATTS_PER_KW;
use crate::plant::otec::correlations::{colebrook, log_mean};

const PASCALS_PER_PSI: f64 = 6_894.757_29;
/// Gravity is rounded as in the thesis.
const GRAVITY_M_S2: f64 = 9.807;
/// In the thesis, an exchanger's coefficient grows as the water's speed to this power.
const TRANSFER_EXPONENT: f64 = 0.8;
/// In the thesis, the fittings lose as much as a pipe that is this many diameters long.
const FITTINGS_DIAMETERS: f64 = 200.0;
/// Each stage adds this many diameters to the fittings.
const FITTINGS_DIAMETERS_PER_STAGE: f64 = 20.0;
/// The density head is 1 m for an intake at this depth. This and the exponent are a fit to TEOS-10
/// densities, integrated over tropical profiles of the Levitus climatology.
const DEPTH_OF_UNIT_HEAD_M: f64 = 1000.0;
const DENSITY_HEAD_EXPONENT: f64 = 0.6;

/// The plant of size 1, sized for one pair of temperatures.
#[derive(Debug, Clone, Copy)]
pub(super) struct SizedPlant {
    pub(super) feed_pump_kw: f64,
    pub(super) warm: SeawaterSide,
    pub(super) cold: SeawaterSide,
}

/// The flow, exchanger and pump of the warm water or of the cold.
#[derive(Debug, Clone, Copy)]
pub(super) struct SeawaterSide {
    pub(super) flow_kg_s: f64,
    pub(super) area_m2: f64,
    pub(super) exchanger_drop_pa: f64,
    pub(super) friction_factor: f64,
    pub(super) density_head_m: f64,
    pub(super) pump_kw: f64,
}

/// The settings of one side, gathered so that the same equations serve both.
struct SideSettings {
    density_kg_m3: f64,
    viscosity_pa_s: f64,
    pipes: f64,
    diameter_m: f64,
    length_m: f64,
    roughness_m: f64,
    inlet_loss: f64,
    density_head_m: f64,
    reference_u_kw_m2_k: f64,
    reference_speed_m_s: f64,
    reference_area_m2: f64,
    reference_drop_psi: f64,
}

struct HeatExchanger {
    area_m2: f64,
    drop_pa: f64,
}

impl SizedPlant {
    /// What is left of the cycle's power after all the pumps. It may be negative.
    pub(super) fn net_kw(&self, cycle: CyclePower) -> f64 {
        cycle.gross_kw - cycle.feed_pump_kw - self.warm.pump_kw - self.cold.pump_kw
    }
}

impl Stage {
    /// The condenser's area times its heat-transfer coefficient.
    pub(super) fn condenser_ua_kw_k(&self) -> f64 {
        let difference_k = log_mean(
            self.condensation_c - self.cold_in_c,
            self.condensation_c - self.cold_out_c,
        );
        self.condensing_kw / difference_k
    }

    /// The evaporator's area times its heat-transfer coefficient, given the warm water's flow times
    /// its heat capacity. The water first boils the fluid, and then preheats it.
    pub(super) fn evaporator_ua_kw_k(&self, warm_capacity_rate_kw_k: f64) -> f64 {
        let after_boiler_c = self.warm_out_c + self.preheating_kw / warm_capacity_rate_kw_k;
        let preheater_difference_k = log_mean(
            after_boiler_c - self.evaporation_c,
            self.warm_out_c - self.condensation_c,
        );
        let boiler_difference_k = log_mean(
            self.warm_in_c - self.evaporation_c,
            after_boiler_c - self.evaporation_c,
        );
        self.preheating_kw / preheater_difference_k + self.boiling_kw / boiler_difference_k
    }
}

impl ClosedCycle {
    /// Sizes the plant. It is `None` if there is no cycle, but the pumps may take more than the
    /// plant makes.
    pub(super) fn size(&self, warm_c: f64, cold_c: f64, cold_depth_m: f64) -> Option<SizedPlant> {
        let mut stages = SmallVec::<[Stage; 6]>::new();
        for index in 0..self.stages {
            stages.push(self.stage(index, warm_c, cold_c)?);
        }

        // The stage with the largest duty sets each flow.
        let mut max_heating_kw = 0.0f64;
        let mut max_condensing_kw = 0.0f64;
        for stage in &stages {
            max_heating_kw = max_heating_kw.max(stage.preheating_kw + stage.boiling_kw);
            max_condensing_kw = max_condensing_kw.max(stage.condensing_kw);
        }
        let stage_count = f64::from(self.stages);
        let warm_capacity_rate_kw_k = max_heating_kw * stage_count / self.warm_drop_k;
        let cold_capacity_rate_kw_k = max_condensing_kw * stage_count / self.cold_rise_k;
        let warm_flow_kg_s = warm_capacity_rate_kw_k / self.warm_heat_capacity_kj_kg_k;
        let cold_flow_kg_s = cold_capacity_rate_kw_k / self.cold_heat_capacity_kj_kg_k;

        let mut feed_pump_kw = 0.0;
        let mut evaporator_ua_kw_k = 0.0;
        let mut condenser_ua_kw_k = 0.0;
        for stage in &stages {
            feed_pump_kw += stage.feed_pump_kw;
            evaporator_ua_kw_k += stage.evaporator_ua_kw_k(warm_capacity_rate_kw_k);
            condenser_ua_kw_k += stage.condenser_ua_kw_k();
        }

        let warm = self.warm_side_settings();
        let cold = self.cold_side_settings(cold_depth_m);
        Some(SizedPlant {
            feed_pump_kw,
            warm: self.size_side(&warm, warm_flow_kg_s, evaporator_ua_kw_k),
            cold: self.size_side(&cold, cold_flow_kg_s, condenser_ua_kw_k),
        })
    }

    fn size_side(&self, side: &SideSettings, flow_kg_s: f64, ua_kw_k: f64) -> SeawaterSide {
        let flow_m3_s = flow_kg_s / side.density_kg_m3;
        let speed_m_s = flow_m3_s / (side.pipes * FRAC_PI_4 * side.diameter_m.powi(2));
        let exchanger = self.size_exchanger(side, speed_m_s, ua_kw_k);

        let velocity = match self.reynolds {
            Reynolds::Speed => speed_m_s,
            Reynolds::VolumeFlow => flow_m3_s,
        };
        let reynolds = side.density_kg_m3 * velocity * side.diameter_m / side.viscosity_pa_s;
        let friction_factor = colebrook(side.roughness_m / side.diameter_m, reynolds);

        let fittings_diameters =
            FITTINGS_DIAMETERS + FITTINGS_DIAMETERS_PER_STAGE * f64::from(self.stages);
        let length_diameters = fittings_diameters + side.length_m / side.diameter_m;
        let velocity_heads = side.inlet_loss + friction_factor * length_diameters;

        let work_j_kg = exchanger.drop_pa / side.density_kg_m3
            + velocity_heads * speed_m_s * speed_m_s / 2.0
            + GRAVITY_M_S2 * side.density_head_m;
        let pump_kw = flow_kg_s * work_j_kg
            / (WATTS_PER_KW * self.seawater_pump_efficiency * self.motor_efficiency);

        SeawaterSide {
            flow_kg_s,
            area_m2: exchanger.area_m2,
            exchanger_drop_pa: exchanger.drop_pa,
            friction_factor,
            density_head_m: side.density_head_m,
            pump_kw,
        }
    }

    /// An exchanger never runs slower than its reference speed, however slow the pipe is.
    fn size_exchanger(
        &self,
        side: &SideSettings,
        pipe_speed_m_s: f64,
        ua_kw_k: f64,
    ) -> HeatExchanger {
        let speed_ratio = (pipe_speed_m_s / side.reference_speed_m_s).max(1.0);
        // The ratio is usually 1, and `powf` is slow.
        let transfer_ratio = if speed_ratio > 1.0 {
            speed_ratio.powf(TRANSFER_EXPONENT)
        } else {
            1.0
        };
        let area_m2 = ua_kw_k / (side.reference_u_kw_m2_k * transfer_ratio);

        let area_ratio = if self.stages == 1 && self.single_stage_at_reference_area {
            1.0
        } else {
            area_m2 / side.reference_area_m2
        };
        let reference_drop_pa = side.reference_drop_psi * PASCALS_PER_PSI;
        HeatExchanger {
            area_m2,
            drop_pa: reference_drop_pa * speed_ratio * transfer_ratio * area_ratio,
        }
    }

    fn warm_side_settings(&self) -> SideSettings {
        SideSettings {
            density_kg_m3: self.warm_density_kg_m3,
            viscosity_pa_s: self.warm_viscosity_pa_s,
            pipes: f64::from(self.warm_pipes),
            diameter_m: self.warm_pipe_diameter_m,
            length_m: self.warm_pipe_length_m,
            roughness_m: self.warm_pipe_roughness_m,
            inlet_loss: self.warm_inlet_loss,
            density_head_m: 0.0,
            reference_u_kw_m2_k: self.evaporator_u_kw_m2_k,
            reference_speed_m_s: self.evaporator_reference_speed_m_s,
            reference_area_m2: self.evaporator_reference_area_m2,
            reference_drop_psi: self.evaporator_reference_drop_psi,
        }
    }

    fn cold_side_settings(&self, cold_depth_m: f64) -> SideSettings {
        let length_m = self.cold_pipe_length_m.unwrap_or(cold_depth_m);
        let density_head_m = match self.density_head {
            DensityHead::Profile => {
                (cold_depth_m / DEPTH_OF_UNIT_HEAD_M).powf(DENSITY_HEAD_EXPONENT)
            }
            DensityHead::MeanDensity => {
                length_m * (self.cold_density_kg_m3 - self.warm_density_kg_m3)
                    / (2.0 * self.cold_density_kg_m3)
            }
        };
        SideSettings {
            density_kg_m3: self.cold_density_kg_m3,
            viscosity_pa_s: self.cold_viscosity_pa_s,
            pipes: 1.0,
            diameter_m: self.cold_pipe_diameter_m,
            length_m,
            roughness_m: self.cold_pipe_roughness_m,
            inlet_loss: self.cold_inlet_loss,
            density_head_m,
            reference_u_kw_m2_k: self.condenser_u_kw_m2_k,
            reference_speed_m_s: self.condenser_reference_speed_m_s,
            reference_area_m2: self.condenser_reference_area_m2,
            reference_drop_psi: self.condenser_reference_drop_psi,
        }
    }
}
