//! The OTEC power that the sea can sustain, by the estimate of Nihous (2007).
//!
//! It assumes no particular plant, and takes cold water to be what runs out. For each m³/s of cold
//! water, with γ the warm flow over the cold flow and T the warm temperature in kelvin:
//!
//! ```text
//! B       = ρ cp ε / (8 T)
//! gross   = B 3γ / (2 (1 + γ)) ΔT²
//! pumping = B ΔT_design² (0.18 + 0.12 (γ / 2)^2.75)
//! ```
//!
//! The source is the Journal of Energy Resources Technology 129(1), 10. The equations were taken
//! from a third party's transcription, and have not been checked against the paper itself.

use super::Water;
use crate::conversions::{M2_PER_KM2, ZERO_CELSIUS_K};
use crate::resource::ResourceSettings;

/// These are ρ, cp, ε and ΔT_design, as Nihous (2007) takes them.
const SEAWATER_DENSITY_KG_M3: f64 = 1025.0;
const SEAWATER_HEAT_CAPACITY_KJ_KG_K: f64 = 4.0;
const TURBOGENERATOR_EFFICIENCY: f64 = 0.85;
const DESIGN_GRADIENT_K: f64 = 20.0;

/// The pumping term has a fixed part, and a part that grows as a power of the warm flow (Nihous
/// 2007). The second has its stated size at the reference flow ratio.
const FIXED_PUMPING: f64 = 0.18;
const WARM_FLOW_PUMPING: f64 = 0.12;
const WARM_FLOW_EXPONENT: f64 = 2.75;
const REFERENCE_FLOW_RATIO: f64 = 2.0;

/// The Julian year of 365.25 days.
const SECONDS_PER_YEAR: f64 = 31_557_600.0;

/// The estimate for one flow ratio and one permitted withdrawal of cold water.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Nihous {
    /// The warm flow over the cold flow, γ.
    flow_ratio: f64,
    /// The pumping power over B, in K².
    pumping_k2: f64,
    /// The cold water that one km² of sea may give.
    pub(crate) cold_m3_s_per_km2: f64,
}

/// The power of one m³/s of cold water.
struct SpecificPower {
    gross_kw: f64,
    pumping_kw: f64,
}

impl Nihous {
    pub(crate) fn new(settings: &ResourceSettings) -> Self {
        let flow_ratio = settings.nihous_flow_ratio;
        let warm_flow_factor = (flow_ratio / REFERENCE_FLOW_RATIO).powf(WARM_FLOW_EXPONENT);
        let pumping = FIXED_PUMPING + WARM_FLOW_PUMPING * warm_flow_factor;
        Self {
            flow_ratio,
            pumping_k2: DESIGN_GRADIENT_K.powi(2) * pumping,
            cold_m3_s_per_km2: settings.cold_withdrawal_m_per_year * M2_PER_KM2 / SECONDS_PER_YEAR,
        }
    }

    /// The mean net power of a km² of sea. A period in which pumping takes it all counts as 0.
    pub(crate) fn density_kw_km2(&self, water: Water) -> f64 {
        let mut mean_net_kw = 0.0;
        for (warm_c, cold_c, weight) in water.periods() {
            let power = self.specific_power(warm_c, cold_c);
            mean_net_kw += weight * (power.gross_kw - power.pumping_kw).max(0.0);
        }
        mean_net_kw * self.cold_m3_s_per_km2
    }

    fn specific_power(&self, warm_c: f64, cold_c: f64) -> SpecificPower {
        let warm_k = warm_c + ZERO_CELSIUS_K;
        let gradient_k = (warm_c - cold_c).max(0.0);
        let heat_capacity_kj_m3_k = SEAWATER_DENSITY_KG_M3 * SEAWATER_HEAT_CAPACITY_KJ_KG_K;
        let b_kw_k2 = heat_capacity_kj_m3_k * TURBOGENERATOR_EFFICIENCY / (8.0 * warm_k);

        let gross_kw_k2 = b_kw_k2 * 1.5 * self.flow_ratio / (1.0 + self.flow_ratio);
        SpecificPower {
            gross_kw: gross_kw_k2 * gradient_k.powi(2),
            pumping_kw: b_kw_k2 * self.pumping_k2,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rows;

    #[test]
    fn nihous_cases() {
        for row in rows("otec-closed-cycle/nihous_cases.csv") {
            let nihous = Nihous::new(&ResourceSettings {
                nihous_flow_ratio: row.get("flow_ratio"),
                ..ResourceSettings::default()
            });
            let warm_c = row.get("T_warm_degC");
            let cold_c = row.get("T_cold_degC");

            let power = nihous.specific_power(warm_c, cold_c);
            row.expect_printed("gross_kW_per_m3s", power.gross_kw, 1e-4);
            row.expect_printed("pump_kW_per_m3s", power.pumping_kw, 1e-4);

            let density = nihous.density_kw_km2(Water {
                warm_c: &[warm_c],
                cold_c: &[cold_c],
                weights: &[1.0],
            });
            row.expect_printed("density_at_4m_per_yr_kW_per_km2", density, 1e-4);
        }
    }
}
