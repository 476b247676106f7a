//! What a plant's totals hang on, as phrases for a list.

use super::ConfiguredPlant;
use crate::conversions::KW_PER_MW;
use crate::text::{Approximate, Figure, Text, TextBuf, text};

/// Heat cannot travel far, and no map of its users enters a run.
pub(super) const HEAT_IS_USED: Text = Text::new(
    "a user for the heat beside every plant",
    "un usuario del calor junto a cada planta",
);

impl ConfiguredPlant {
    /// Its model's own assumptions, and then the bands in which it may stand.
    pub(crate) fn siting_assumptions(&self) -> Vec<TextBuf> {
        let limits = &self.limits;
        let mut phrases = self.plant.assumptions();
        if self.is_on_land() {
            phrases.extend(limits.max_slope_pct.map(slope));
        } else {
            phrases.extend(depth(limits.min_depth_m, limits.max_depth_m));
            phrases.extend(distance(limits.min_distance_km, limits.max_distance_km));
        }
        phrases.extend(limits.max_lcoe_usd_per_mwh.map(highest_cost));
        phrases
    }

    /// The terms that its costs hang on most. A plant with no costs has none.
    pub(crate) fn finance_assumption(&self) -> Option<TextBuf> {
        if !self.traits.is_costed {
            return None;
        }
        let terms = self.finance.terms();
        let year = terms.price_year;
        if let Some(rate) = terms.fixed_charge_rate {
            return Some(text!(
                "{year} dollars at a fixed charge rate of {percent} %",
                "dólares de {year} con una tasa de cargo fijo de {percent} %",
                percent = Figure(100.0 * rate),
                year,
            ));
        }
        Some(text!(
            "{year} dollars at a {kind} discount rate of {percent} % over {life} years",
            "dólares de {year} con una tasa de descuento {kind} de {percent} % a {life} años",
            kind = if terms.inflation == 0.0 {
                "real"
            } else {
                "nominal"
            },
            percent = Figure(100.0 * self.finance.rate()),
            life = terms.life_years,
            year,
        ))
    }
}

/// The size of a plant, on which its cost for each kW hangs. That of OTEC varies with the water.
pub(crate) fn size(capacity_kw: f64) -> TextBuf {
    text!(
        "the costs of plants of about {mw} MW",
        "los costos de plantas de unos {mw} MW",
        mw = Approximate(capacity_kw / KW_PER_MW),
    )
}

/// How densely plants fill a feasible cell.
pub(super) fn density(kw_per_km2: f64) -> TextBuf {
    text!(
        "{mw} MW/km² in every feasible cell",
        "{mw} MW/km² en toda celda factible",
        mw = Approximate(kw_per_km2 / KW_PER_MW),
    )
}

fn depth(min_m: Option<f64>, max_m: Option<f64>) -> Option<TextBuf> {
    Some(text!(
        "{band} m of water",
        "{band} m de profundidad",
        band = band(min_m, max_m)?,
    ))
}

fn distance(min_km: Option<f64>, max_km: Option<f64>) -> Option<TextBuf> {
    Some(text!(
        "{band} km from shore",
        "{band} km de la costa",
        band = band(min_km, max_km)?,
    ))
}

fn band(min: Option<f64>, max: Option<f64>) -> Option<TextBuf> {
    let min = min.filter(|&min| min > 0.0);
    match (min.map(Figure), max.map(Figure)) {
        (Some(min), Some(max)) => Some(text!("{min} to {max}", "de {min} a {max}", min, max)),
        (Some(min), None) => Some(text!("at least {min}", "al menos {min}", min)),
        (None, Some(max)) => Some(text!("up to {max}", "hasta {max}", max)),
        (None, None) => None,
    }
}

fn slope(max_pct: f64) -> TextBuf {
    text!(
        "slopes of up to {pct} %",
        "pendientes de hasta {pct} %",
        pct = Figure(max_pct),
    )
}

fn highest_cost(usd_per_mwh: f64) -> TextBuf {
    text!(
        "no cell above {cost} USD/MWh",
        "ninguna celda de más de {cost} USD/MWh",
        cost = Figure(usd_per_mwh),
    )
}
