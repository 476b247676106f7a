//! The settings of a trough plant, other than those of its collectors.
//!
//! The defaults for fuel, oil flow and costs are those of the Nejapa power station in Dimas Valle,
//! Flores Escamilla and Guardado Alvarenga (2020), which the settings call "the thesis".

use super::boiler::Boiler;
use crate::finance::price_year;
use crate::settings::{check, settings};

/// The aperture of the thesis's field. Its costs are divided by this, with no economy of scale.
pub(super) const NEJAPA_APERTURE_M2: f64 = 663.8688;
/// The plant and its construction.
const NEJAPA_CAPEX_USD: f64 = 155_277.0;
const NEJAPA_OPEX_USD_PER_YEAR: f64 = 1895.83;
/// Seven barrels of oil at 355 USD.
const NEJAPA_OIL_CHANGE_USD: f64 = 2485.0;

settings! {
    pub(super) struct TroughSettings {
        /// Share of the heat that is delivered and wanted. Piping, warm-up and wind are not
        /// modelled.
        utilisation: f64 = 1.0 => "check::efficiency",
        /// The boilers whose steam demand caps the heat.
        boiler: Option<Boiler> = None,
        /// The efficiency that fuel is saved at.
        boiler_efficiency: f64 = 0.85 => "check::efficiency",
        /// Of heavy fuel oil, per US gallon.
        fuel_lhv_kwh_per_gal: f64 = 41.7846 => "check::positive",
        /// 77.4 for residual fuel oil, 74.1 diesel, 63.1 LPG and 56.1 natural gas (IPCC).
        fuel_co2_kg_per_gj: f64 = 77.4 => "check::non_negative",
        /// What the heat earns, unless the plant's own finance has a tariff.
        fuel_usd_per_gal: f64 = 1.72 => "check::non_negative",
        /// Fuel burnt a year without the field, for the solar share.
        baseline_fuel_gal: Option<f64> = None => "check::positive",
        /// The thesis counts the heat in the oil as if it all became steam.
        kettle_loss_in_savings: bool = true,
        /// The air's temperature where no input gives it.
        ambient_c: f64 = 25.0 => "check::celsius",
        /// Less sun is rejected.
        min_dni_kwh_m2_yr: f64 = 0.0 => "check::non_negative",
        /// The oil flow that `site` follows through one loop.
        loop_flow_kg_s: f64 = 1.31 => "check::positive",
        /// The field's heat in the oil, in place of the sun's.
        oil_heat_mwh_per_year: Option<f64> = None => "check::positive",
        /// Of aperture.
        capex_usd_per_m2: f64 = NEJAPA_CAPEX_USD / NEJAPA_APERTURE_M2 => "check::non_negative",
        opex_usd_per_m2_year: f64 = NEJAPA_OPEX_USD_PER_YEAR / NEJAPA_APERTURE_M2
            => "check::non_negative",
        /// For each gallon saved.
        opex_usd_per_gal: f64 = 0.06 => "check::non_negative",
        oil_change_usd_per_m2: f64 = NEJAPA_OIL_CHANGE_USD / NEJAPA_APERTURE_M2
            => "check::non_negative",
        /// It is paid in those years if `finance.replacement_every` is the same, and otherwise
        /// spread evenly.
        oil_change_years: u32 = 4 => "check::one_to_hundred",
        /// The price year of these costs and of the fuel.
        cost_year: u32 = 2020 => "price_year",
    }
}
