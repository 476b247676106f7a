//! What the models of ocean thermal energy conversion (OTEC) share: their layers, their intakes
//! and thermal rules, and the correlations for their pipes and exchangers.

pub(super) mod correlations;
mod intakes;
#[cfg(test)]
pub(super) mod testing;

pub(super) use intakes::{IntakeSettings, IntakeWater, Intakes, TimeSteps};

use crate::cell::layers;
use crate::text::Text;

/// The three models are one technology.
pub(super) const TECHNOLOGY: Text = Text::new("OTEC", "OTEC");

/// Moorings reach no deeper than this (Monroy Márquez 2017; Langer and Blok 2023).
pub(super) const MOORING_LIMIT_M: f64 = 3000.0;

/// One value for the plant's warm seawater and one for its cold seawater.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct WarmCold<T> {
    pub(super) warm: T,
    pub(super) cold: T,
}

layers!(pub(super) LAYERS {
    MIN_NET_POWER: "net_min", "kW", Higher, Gain,
        en: "Net power in the worst period",
        es: "Potencia neta del peor periodo";
    MEAN_GRADIENT: "delta_t_mean", "K", Higher, Heat,
        en: "Mean thermal gradient between the intakes",
        es: "Gradiente térmico medio entre las tomas";
    MIN_GRADIENT: "delta_t_min", "K", Higher, Heat,
        en: "Least thermal gradient between the intakes",
        es: "Gradiente térmico mínimo entre las tomas";
    INTAKE_DEPTH: "intake_depth", "m", Lower, Depth,
        en: "Depth of the cold intake",
        es: "Profundidad de la toma fría";
    POWER_DENSITY: "power_density", "kW/km²", Higher, Gain,
        en: "Sustainable power density (Nihous)",
        es: "Densidad de potencia sostenible (Nihous)";
    SPACING: "spacing", "km", Lower, Cost,
        en: "Spacing that the cold water allows",
        es: "Separación que permite el agua fría";
    WARM_FLOW: "warm_flow", "kg/s", Lower, Gain,
        en: "Warm seawater flow",
        es: "Flujo de agua cálida";
    COLD_FLOW: "cold_flow", "kg/s", Lower, Gain,
        en: "Cold seawater flow",
        es: "Flujo de agua fría";
    WARM_PUMP: "warm_pump", "kW", Lower, Cost,
        en: "Power of the warm-water pumps",
        es: "Potencia de las bombas de agua cálida";
    COLD_PUMP: "cold_pump", "kW", Lower, Cost,
        en: "Power of the cold-water pumps",
        es: "Potencia de las bombas de agua fría";
});

layers!(pub(super) OF_FIXED_DESIGNS {
    GROSS_POWER: "gross_mean", "kW", Higher, Gain,
        en: "Mean gross power",
        es: "Potencia bruta media";
});

layers!(pub(super) OF_CLOSED_CYCLES {
    EVAPORATOR: "evaporator", "m²", Lower, Cost,
        en: "Evaporator area",
        es: "Área del evaporador";
    CONDENSER: "condenser", "m²", Lower, Cost,
        en: "Condenser area",
        es: "Área del condensador";
});
