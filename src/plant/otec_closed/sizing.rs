//! Seawater flows, heat exchangers and pumps for one pair of temperatures.

use std::f64::consts::{FRAC_PI_4, LN_10};

use smallvec::SmallVec;

use super::cycle::Stage;
use super::design::{DensityHead, Design, Reynolds};
use crate::plant::otec::{log_mean, swamee_jain};

const PASCALS_PER_PSI: f64 = 6_894.757_29;
const GRAVITY: f64 = 9.807;

/// One side's water, pipes and exchanger.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    pub(super) flow_kg_s: f64,
    pub(super) area_m2: f64,
    pub(super) drop_pa: f64,
    pub(super) friction: f64,
    pub(super) head_m: f64,
    pub(super) pump_kw: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Sized {
    pub(super) feed_pump_kw: f64,
    pub(super) warm: Side,
    pub(super) cold: Side,
}

/// The design of one side.
struct Circuit {
    density: f64,
    viscosity: f64,
    pipes: f64,
    diameter_m: f64,
    length_m: f64,
    roughness_m: f64,
    inlet_loss: f64,
    head_m: f64,
    reference_u: f64,
    reference_speed: f64,
    reference_area: f64,
    reference_drop_psi: f64,
}

impl Stage {
    /// The condenser's area times its coefficient, in kW/K.
    pub(super) fn condenser_ua(&self) -> f64 {
        self.condensing_kw
            / log_mean(
                self.condensation - self.cold_in,
                self.condensation - self.cold_out,
            )
    }

    /// The same for the evaporator, given the warm water's flow times its heat capacity.
    pub(super) fn evaporator_ua(&self, warm_kw_k: f64) -> f64 {
        let between = self.warm_out + self.preheating_kw / warm_kw_k;
        self.preheating_kw
            / log_mean(
                between - self.evaporation,
                self.warm_out - self.condensation,
            )
            + self.boiling_kw
                / log_mean(self.warm_in - self.evaporation, between - self.evaporation)
    }
}

impl Design {
    /// `None` if there is no cycle. The pumps may take more than the plant makes.
    pub(super) fn size(&self, warm_c: f64, cold_c: f64, intake_m: f64) -> Option<Sized> {
        let stages: SmallVec<[Stage; 6]> = (0..self.stages)
            .map(|index| self.stage(index, warm_c, cold_c))
            .collect::<Option<_>>()?;
        let total = |of: &dyn Fn(&Stage) -> f64| stages.iter().map(of).sum::<f64>();
        // The stage with the largest duty sets each flow.
        let kw_k = |duty: fn(&Stage) -> f64, change_k: f64| {
            stages.iter().map(duty).fold(0.0, f64::max) * f64::from(self.stages) / change_k
        };
        let warm_kw_k = kw_k(
            |stage| stage.preheating_kw + stage.boiling_kw,
            self.warm_drop_k,
        );
        let cold_kw_k = kw_k(|stage| stage.condensing_kw, self.cold_rise_k);
        Some(Sized {
            feed_pump_kw: total(&|stage| stage.feed_pump_kw),
            warm: self.side(
                &self.warm_circuit(),
                warm_kw_k / self.warm_heat_capacity_kj_kg_k,
                total(&|stage| stage.evaporator_ua(warm_kw_k)),
            ),
            cold: self.side(
                &self.cold_circuit(intake_m),
                cold_kw_k / self.cold_heat_capacity_kj_kg_k,
                total(&Stage::condenser_ua),
            ),
        })
    }

    fn side(&self, circuit: &Circuit, flow_kg_s: f64, ua_kw_k: f64) -> Side {
        let volume_m3_s = flow_kg_s / circuit.density;
        let speed = volume_m3_s / (circuit.pipes * FRAC_PI_4 * circuit.diameter_m.powi(2));
        // The exchanger never runs slower than its reference; the pipe's losses use the true speed.
        let faster = (speed / circuit.reference_speed).max(1.0);
        let transfer = if faster > 1.0 { faster.powf(0.8) } else { 1.0 };
        let area_m2 = ua_kw_k / (circuit.reference_u * transfer);
        let area_ratio = if self.stages == 1 && self.single_stage_at_reference_area {
            1.0
        } else {
            area_m2 / circuit.reference_area
        };
        let drop_pa = circuit.reference_drop_psi * PASCALS_PER_PSI * faster * transfer * area_ratio;

        let velocity = if self.reynolds == Reynolds::Speed {
            speed
        } else {
            volume_m3_s
        };
        let friction = colebrook(
            circuit.roughness_m / circuit.diameter_m,
            circuit.density * velocity * circuit.diameter_m / circuit.viscosity,
        );
        let fittings = 200.0 + 20.0 * f64::from(self.stages);
        let losses =
            circuit.inlet_loss + friction * (fittings + circuit.length_m / circuit.diameter_m);
        let work_j_kg =
            drop_pa / circuit.density + losses * speed * speed / 2.0 + GRAVITY * circuit.head_m;
        let pump_kw = flow_kg_s * work_j_kg
            / (1000.0 * self.seawater_pump_efficiency * self.motor_efficiency);
        Side {
            flow_kg_s,
            area_m2,
            drop_pa,
            friction,
            head_m: circuit.head_m,
            pump_kw,
        }
    }

    fn warm_circuit(&self) -> Circuit {
        Circuit {
            density: self.warm_density_kg_m3,
            viscosity: self.warm_viscosity_pa_s,
            pipes: f64::from(self.warm_pipes),
            diameter_m: self.warm_pipe_diameter_m,
            length_m: self.warm_pipe_length_m,
            roughness_m: self.warm_pipe_roughness_m,
            inlet_loss: self.warm_inlet_loss,
            head_m: 0.0,
            reference_u: self.evaporator_u_kw_m2_k,
            reference_speed: self.evaporator_reference_speed_m_s,
            reference_area: self.evaporator_reference_area_m2,
            reference_drop_psi: self.evaporator_reference_drop_psi,
        }
    }

    fn cold_circuit(&self, intake_m: f64) -> Circuit {
        let length_m = self.cold_pipe_length_m.unwrap_or(intake_m);
        Circuit {
            density: self.cold_density_kg_m3,
            viscosity: self.cold_viscosity_pa_s,
            pipes: 1.0,
            diameter_m: self.cold_pipe_diameter_m,
            length_m,
            roughness_m: self.cold_pipe_roughness_m,
            inlet_loss: self.cold_inlet_loss,
            head_m: match self.density_head {
                DensityHead::Profile => (intake_m / 1000.0).powf(0.6),
                DensityHead::MeanDensity => {
                    length_m * (self.cold_density_kg_m3 - self.warm_density_kg_m3)
                        / (2.0 * self.cold_density_kg_m3)
                }
            },
            reference_u: self.condenser_u_kw_m2_k,
            reference_speed: self.condenser_reference_speed_m_s,
            reference_area: self.condenser_reference_area_m2,
            reference_drop_psi: self.condenser_reference_drop_psi,
        }
    }
}

/// Darcy's friction factor from Colebrook's equation, by Newton's method in 1/√f.
fn colebrook(relative_roughness: f64, reynolds: f64) -> f64 {
    let mut root = 1.0 / swamee_jain(relative_roughness, reynolds).sqrt();
    for _ in 0..20 {
        let inner = relative_roughness / 3.7 + 2.51 * root / reynolds;
        let step =
            (root + 2.0 * inner.ln() / LN_10) / (1.0 + 2.0 * 2.51 / (reynolds * inner * LN_10));
        root -= step;
        // The error that is left is about the square of the step, over 100.
        if step.abs() < 1e-3 {
            break;
        }
    }
    root.powi(-2)
}
