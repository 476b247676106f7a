//! The model is tested against CoolProp, IAPWS, Florido Ortega (2023), and an independent
//! recomputation of the thesis's model.

mod cycle;
mod economics;
mod plant;

use super::MODEL;
use crate::plant::otec::WarmCold;

/// The thesis converts its money at this rate.
const MXN_PER_USD: f64 = 19.0;
const THESIS_DEPTHS_M: WarmCold<f64> = WarmCold {
    warm: 20.0,
    cold: 1000.0,
};

// The thesis prints these totals, though it gives the water in litres and calls them m³.
const PRINTED_CAPEX_USD: f64 = 312_116_927.0;
const PRINTED_OPEX_USD: f64 = 1_069_929.0;
const PRINTED_SOLD_MWH: f64 = 47_485.595;
const PRINTED_WATER_M3: f64 = 3_683_682.872;

fn preset() -> toml::Table {
    let text = MODEL.preset.unwrap().toml;
    text.parse().unwrap()
}
