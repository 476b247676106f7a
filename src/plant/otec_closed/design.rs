//! The hardware of the 10 MW plant of Monroy Márquez (2017), after Upshaw (2012).
//!
//! The defaults are those of the thesis's Table 18 and annex. Its viscosities, its Reynolds number
//! and its density head are corrected here, and the preset `monroy-2017` restores them.

use super::fluid::Fluid;
use crate::settings::{check, choice, settings};

choice! {
    /// What stands for the velocity in the Reynolds number. The thesis passes the volume flow.
    pub(super) enum Reynolds { Speed, VolumeFlow }
}

choice! {
    /// The head that the cold water's weight adds.
    pub(super) enum DensityHead {
        /// A fit to TEOS-10 densities integrated over tropical profiles.
        Profile,
        /// The thesis's: the mean of the two waters' densities, over the whole length of the
        /// pipe.
        MeanDensity,
    }
}

settings! {
    pub(super) struct ClosedCycle {
        /// The working fluid: ammonia or r134a.
        fluid: Fluid = Fluid::Ammonia,
        /// Working fluid through all stages; 260 for ammonia and 1680 for R134a. To resize the
        /// plant, use `size_factor`.
        fluid_flow_kg_s: Option<f64> = None => "check::positive",
        /// Rankine cycles in series.
        stages: u32 = 4 => "check::one_to_hundred",
        /// Cooling of the warm water over all stages.
        warm_drop_k: f64 = 4.0 => "check::positive",
        /// Heating of the cold water over all stages.
        cold_rise_k: f64 = 5.0 => "check::positive",
        /// Terminal temperature difference of the evaporator.
        evaporator_approach_k: f64 = 3.0 => "check::positive",
        /// Terminal temperature difference of the condenser.
        condenser_approach_k: f64 = 3.0 => "check::positive",

        turbine_efficiency: f64 = 0.90 => "check::efficiency",
        generator_efficiency: f64 = 0.97 => "check::efficiency",
        feed_pump_efficiency: f64 = 0.85 => "check::efficiency",
        seawater_pump_efficiency: f64 = 0.85 => "check::efficiency",
        /// Of every pump's motor.
        motor_efficiency: f64 = 0.90 => "check::efficiency",

        cold_density_kg_m3: f64 = 1027.79 => "check::positive",
        warm_density_kg_m3: f64 = 1022.40 => "check::positive",
        cold_heat_capacity_kj_kg_k: f64 = 3.995 => "check::positive",
        warm_heat_capacity_kj_kg_k: f64 = 3.987 => "check::positive",
        cold_viscosity_pa_s: f64 = 1.67e-3 => "check::positive",
        warm_viscosity_pa_s: f64 = 0.90e-3 => "check::positive",

        /// Heat-transfer coefficient at the reference speed.
        condenser_u_kw_m2_k: f64 = 3.0 => "check::positive",
        /// Heat-transfer coefficient at the reference speed.
        evaporator_u_kw_m2_k: f64 = 4.0 => "check::positive",
        condenser_reference_speed_m_s: f64 = 1.8 => "check::positive",
        evaporator_reference_speed_m_s: f64 = 2.0 => "check::positive",
        condenser_reference_area_m2: f64 = 30_000.0 => "check::positive",
        evaporator_reference_area_m2: f64 = 35_000.0 => "check::positive",
        /// Pressure drop at the reference speed and area.
        condenser_reference_drop_psi: f64 = 3.5 => "check::non_negative",
        /// Pressure drop at the reference speed and area.
        evaporator_reference_drop_psi: f64 = 3.0 => "check::non_negative",

        cold_pipe_diameter_m: f64 = 5.0 => "check::positive",
        /// The intake's depth by default, as for a floating plant.
        cold_pipe_length_m: Option<f64> = None => "check::positive",
        cold_pipe_roughness_m: f64 = 1.5e-6 => "check::share",
        cold_inlet_loss: f64 = 0.78 => "check::non_negative",

        warm_pipes: u32 = 2 => "check::one_to_hundred",
        warm_pipe_diameter_m: f64 = 4.0 => "check::positive",
        warm_pipe_length_m: f64 = 100.0 => "check::positive",
        warm_pipe_roughness_m: f64 = 4.6e-5 => "check::share",
        warm_inlet_loss: f64 = 0.5 => "check::non_negative",

        /// What stands for the velocity in the Reynolds number: speed, or the thesis's volume_flow.
        reynolds: Reynolds = Reynolds::Speed,
        /// The head of the cold water's weight: profile, or the thesis's mean_density.
        density_head: DensityHead = DensityHead::Profile,
        /// As in the thesis, a single stage has the reference pressure drops whatever its areas.
        single_stage_at_reference_area: bool = false,
    }
}
