//! A three-phase AC export cable, at unity power factor and compensated equally at both ends.
//!
//! For a length `l`, a line voltage `U`, and a capacitance `C` and resistance `R` per km:
//!
//! ```text
//! Iq   = 2π f C l U / √3                              charging current
//! k    = ceil(peak power / (√3 U √(Imax² − Iq²/4)))   circuits
//! loss = 3 k R l ((P / (√3 U k))² + Iq²/12)
//! ```

use std::f64::consts::TAU;

use super::{Context, messages};
use crate::cell::{Cell, CellOutputs, Destination, layers};
use crate::conversions::WATTS_PER_KW;
use crate::error::{Error, Result};
use crate::finance::price_year;
use crate::settings::{check, settings};
use crate::text::notices;

/// The ratio of the line voltage to the phase voltage.
const SQRT_3: f64 = 1.732_050_807_568_877_2;
const PHASES: f64 = 3.0;
const FARADS_PER_NANOFARAD: f64 = 1e-9;
const VOLTS_PER_KV: f64 = 1000.0;
/// A larger plant takes the higher voltage by default. The size is assumed.
const MAX_PLANT_AT_66_KV_KW: f64 = 30_000.0;
/// The year of the built-in prices, as the changelog of NREL's ORBIT 1.2 gives it.
const PRICE_YEAR: u32 = 2024;

notices! {
    fn cable_price_year_assumed(year: u32) -> Assumption {
        en: "the price that is given for its cable is read as dollars of {year}, like the built-in \
             ones; state its year in `cable.cost_year`",
        es: "el precio indicado para su cable se lee en dólares de {year}, como los incorporados; \
             indique su año en `cable.cost_year`",
    }
}

layers!(pub(super) LAYERS {
    COST: "cable_cost", "USD", Lower, Cost,
        en: "Cost of the export cable",
        es: "Costo del cable de exportación";
    LOSS: "cable_loss", "kW", Lower, Cost,
        en: "Mean loss in the export cable",
        es: "Pérdida media en el cable";
    CIRCUITS: "cable_circuits", "", Lower, Cost,
        en: "Circuits of the export cable",
        es: "Circuitos del cable";
});

settings! {
    pub(super) struct CableSettings {
        /// Without it, distance costs and loses nothing.
        enabled: bool = true,
        /// 66 or 132; by the plant's size by default.
        voltage_kv: Option<f64> = None,
        /// Length of the cable over the distance that it spans.
        route_factor: f64 = 1.1 => "check::ratio",
        frequency_hz: f64 = 60.0 => "check::one_to_hundred",
        /// Price of one circuit; the conductor's by default.
        supply_usd_per_km: Option<f64> = None => "check::non_negative",
        /// Laying one circuit, as in shallow water. It moves results a great deal.
        installation_usd_per_km: f64 = 300_000.0 => "check::non_negative",
        /// The price year of these costs.
        cost_year: u32 = PRICE_YEAR => "price_year",
    }
}

/// The data sheet of one three-core circuit.
#[derive(Debug, Clone, Copy)]
struct CableType {
    voltage_kv: f64,
    resistance_ohm_km: f64,
    capacitance_nf_km: f64,
    current_limit_a: f64,
    supply_usd_km: f64,
}

/// The XLPE cable of 185 mm² in the library of NREL's ORBIT.
const XLPE_66_KV: CableType = CableType {
    voltage_kv: 66.0,
    resistance_ohm_km: 0.128,
    capacitance_nf_km: 163.0,
    current_limit_a: 445.0,
    supply_usd_km: 241_542.0,
};

/// The XLPE cable of 500 mm² in the library of NREL's ORBIT.
const XLPE_132_KV: CableType = CableType {
    voltage_kv: 132.0,
    resistance_ohm_km: 0.060,
    capacitance_nf_km: 200.0,
    current_limit_a: 625.0,
    supply_usd_km: 528_487.0,
};

impl CableType {
    /// The type with the voltage that the user gives, or else the one that suits the plant's size.
    fn choose(voltage_kv: Option<f64>, nominal_kw: f64) -> Result<Self> {
        match voltage_kv {
            None if nominal_kw > MAX_PLANT_AT_66_KV_KW => Ok(XLPE_132_KV),
            None => Ok(XLPE_66_KV),
            Some(given) if given == XLPE_66_KV.voltage_kv => Ok(XLPE_66_KV),
            Some(given) if given == XLPE_132_KV.voltage_kv => Ok(XLPE_132_KV),
            Some(given) => Err(Error::setting(
                "cable.voltage_kv",
                format!("found {given}; give 66 or 132"),
            )),
        }
    }

    /// The current that each km of cable draws to charge its own capacitance.
    fn charging_a_km(&self, frequency_hz: f64) -> f64 {
        let susceptance_s_km = TAU * frequency_hz * self.capacitance_nf_km * FARADS_PER_NANOFARAD;
        susceptance_s_km * VOLTS_PER_KV * self.voltage_kv / SQRT_3
    }
}

/// What is known of a plant's cable before its cell, and so its length, is known.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cable {
    cable_type: CableType,
    /// It is 0 for a cable that is switched off, which then has no length, cost or loss.
    route_factor: f64,
    charging_a_km: f64,
    /// The cost of supplying and laying one circuit, in the finance's price year.
    installed_usd_km: f64,
}

impl Cable {
    pub(super) fn new(
        context: &mut Context,
        settings: &CableSettings,
        nominal_kw: f64,
    ) -> Result<Self> {
        let cable_type = CableType::choose(settings.voltage_kv, nominal_kw)?;
        let route_factor = if settings.enabled {
            settings.route_factor
        } else {
            0.0
        };

        if settings.enabled && has_price_without_year(context) {
            context.warn(cable_price_year_assumed(PRICE_YEAR));
        }
        let supply_usd_km = settings
            .supply_usd_per_km
            .unwrap_or(cable_type.supply_usd_km);
        let price_factor = context.finance.price_factor(settings.cost_year);

        Ok(Self {
            cable_type,
            route_factor,
            charging_a_km: cable_type.charging_a_km(settings.frequency_hz),
            installed_usd_km: (supply_usd_km + settings.installation_usd_per_km) * price_factor,
        })
    }

    /// Tests the rule that the charging current leaves the cable some capacity for power.
    pub(super) fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let is_enabled = self.route_factor > 0.0;
        if is_enabled && let Some(distance_km) = cell.cable_km() {
            let destination = match cell.distance_to_grid_km {
                Some(_) => Destination::Grid,
                None => Destination::Shore,
            };
            outputs.within(
                destination,
                distance_km,
                self.reach_km(),
                messages::max_cable_span,
            );
        }
    }

    /// The distance at which the charging current fills the cable. Each end carries half of it.
    fn reach_km(&self) -> f64 {
        2.0 * self.cable_type.current_limit_a / (self.charging_a_km * self.route_factor)
    }

    /// Lays enough circuits to carry `peak_kw` over a distance. It is `None` out of reach.
    pub(super) fn link(&self, distance_km: f64, peak_kw: f64) -> Option<Link> {
        let CableType {
            voltage_kv,
            resistance_ohm_km,
            current_limit_a,
            ..
        } = self.cable_type;
        let length_km = self.route_factor * distance_km;
        let charging_a = self.charging_a_km * length_km;

        // Half of the charging current flows at each end, in quadrature with the active current.
        let active_limit_a2 = current_limit_a.powi(2) - charging_a.powi(2) / 4.0;
        let is_in_reach = active_limit_a2 > 0.0;
        if !is_in_reach {
            return None;
        }
        let circuit_limit_kw = SQRT_3 * voltage_kv * active_limit_a2.sqrt();
        let circuits = (peak_kw / circuit_limit_kw).ceil().max(1.0);

        // The charging current falls linearly from Iq/2 at each end to 0 in the middle, so its
        // mean square is Iq²/12.
        let loss_kw_per_a2 = PHASES * circuits * resistance_ohm_km * length_km / WATTS_PER_KW;
        let power_kw_per_a = SQRT_3 * voltage_kv * circuits;
        Some(Link {
            cost_usd: circuits * length_km * self.installed_usd_km,
            circuits,
            no_load_loss_kw: loss_kw_per_a2 * charging_a.powi(2) / 12.0,
            load_loss_kw_per_kw2: loss_kw_per_a2 / power_kw_per_a.powi(2),
        })
    }
}

/// Whether the user gives a price for the cable, and does not say of which year.
fn has_price_without_year(context: &Context) -> bool {
    let cable = context.given.get("cable");
    let is_given = |key: &str| cable.is_some_and(|cable| cable.get(key).is_some());
    let has_price = is_given("supply_usd_per_km") || is_given("installation_usd_per_km");
    has_price && !is_given("cost_year")
}

/// A cable that is sized for one plant in one cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub(super) cost_usd: f64,
    circuits: f64,
    /// The charging current loses this much, whatever the power.
    no_load_loss_kw: f64,
    /// The rest of the loss is this times the square of the power.
    load_loss_kw_per_kw2: f64,
}

impl Link {
    /// The mean loss, from the mean of the power's square.
    pub(super) fn loss_kw(&self, mean_square_kw2: f64) -> f64 {
        self.no_load_loss_kw + self.load_loss_kw_per_kw2 * mean_square_kw2
    }

    /// The power that comes ashore while the plant makes a steady `net_kw`.
    pub(super) fn delivered_kw(&self, net_kw: f64) -> f64 {
        (net_kw - self.loss_kw(net_kw * net_kw)).max(0.0)
    }

    /// Writes the cable's layers.
    pub(super) fn write(&self, loss_kw: f64, outputs: &mut CellOutputs) {
        outputs.set(&COST, self.cost_usd);
        outputs.set(&LOSS, loss_kw);
        outputs.set(&CIRCUITS, self.circuits);
    }
}
