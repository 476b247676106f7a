//! Sizing one plant for a pair of design temperatures (Langer and Blok 2023).

use super::ammonia::RankineCycle;
use super::exchanger::PINCH;
use super::seawater::{SeawaterCircuit, SideDesign};
use super::tenths::Tenths;
use crate::plant::otec::WarmCold;

/// It is the turbine's mechanical efficiency times the generator's, both from the source.
pub(super) const TURBOGENERATOR_EFFICIENCY: f64 = 0.95 * 0.95;
/// It is the mechanical efficiency of the ammonia pump, from the source.
pub(super) const FEED_PUMP_EFFICIENCY: f64 = 0.95;

/// What every design of a plant has in common.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hardware {
    /// The power at the turbine's shaft.
    pub(super) gross_kw: f64,
    pub(super) warm: SeawaterCircuit,
    pub(super) cold: SeawaterCircuit,
}

/// A sized plant, at its design point.
#[derive(Debug, Clone, Copy)]
pub(super) struct PlantDesign {
    pub(super) evaporation_c: f64,
    pub(super) condensation_c: f64,
    pub(super) ammonia_kg_s: f64,
    pub(super) condenser_duty_kw: f64,
    pub(super) warm: SideDesign,
    pub(super) cold: SideDesign,
    /// The power of the ammonia pump and both seawater pumps.
    pub(super) pumps_kw: f64,
    /// The net power, before the cable's loss.
    pub(super) net_kw: f64,
}

impl Hardware {
    pub(super) fn new(gross_kw: f64, intake_depths_m: WarmCold<f64>, roughness_m: f64) -> Self {
        Self {
            gross_kw,
            warm: SeawaterCircuit::warm(intake_depths_m.warm, roughness_m),
            cold: SeawaterCircuit::cold(intake_depths_m.cold, roughness_m),
        }
    }

    /// Sizes the plant for the `temperatures` of its two waters, where the `changes` are the warm
    /// water's drop and the cold water's rise. It is `None` if the plant would yield nothing.
    pub(super) fn size(
        &self,
        temperatures: WarmCold<Tenths>,
        changes: WarmCold<Tenths>,
    ) -> Option<PlantDesign> {
        let evaporation_c = (temperatures.warm - changes.warm - PINCH).degrees();
        let condensation_c = (temperatures.cold + changes.cold + PINCH).degrees();
        if evaporation_c <= condensation_c {
            return None;
        }

        let cycle = RankineCycle::between(evaporation_c, condensation_c);
        let ammonia_kg_s = self.gross_kw / cycle.turbine_kj_kg;
        // Across a very narrow cycle, the fits may give the turbine no work.
        let turbine_works = ammonia_kg_s > 0.0;
        if !turbine_works {
            return None;
        }

        let evaporator_duty_kw = ammonia_kg_s * cycle.evaporator_kj_kg;
        let condenser_duty_kw = ammonia_kg_s * cycle.condenser_kj_kg;
        let warm_c = temperatures.warm.degrees();
        let cold_c = temperatures.cold.degrees();
        let warm = self.warm.size(evaporator_duty_kw, changes.warm, warm_c)?;
        let cold = self.cold.size(condenser_duty_kw, changes.cold, cold_c)?;

        let feed_pump_kw = ammonia_kg_s * cycle.pump_kj_kg / FEED_PUMP_EFFICIENCY;
        let pumps_kw = feed_pump_kw + warm.pump_kw + cold.pump_kw;
        let net_kw = TURBOGENERATOR_EFFICIENCY * self.gross_kw - pumps_kw;
        (net_kw > 0.0).then_some(PlantDesign {
            evaporation_c,
            condensation_c,
            ammonia_kg_s,
            condenser_duty_kw,
            warm,
            cold,
            pumps_kw,
            net_kw,
        })
    }
}
