//! A three-phase AC export cable, at unity power factor and compensated equally at both ends.

use std::f64::consts::TAU;

use super::{Context, messages};
use crate::cell::{Cell, CellOutputs, Reason, layers};
use crate::error::{Error, Result};
use crate::finance::price_year;
use crate::settings::{check, settings};

const SQRT_3: f64 = 1.732_050_807_568_877_2;
/// A plant of more than this takes the higher voltage.
const MAX_AT_66_KV_KW: f64 = 30_000.0;

layers!(pub(super) LAYERS {
    COST: "cable_cost", "USD", Cost,
        en: "Cost of the export cable",
        es: "Costo del cable de exportación";
    LOSS: "cable_loss", "kW", Cost,
        en: "Mean loss in the export cable",
        es: "Pérdida media en el cable";
    CIRCUITS: "cable_circuits", "", Cost,
        en: "Circuits of the export cable",
        es: "Circuitos del cable";
});

#[derive(Debug, Clone, Copy)]
struct Conductor {
    voltage_kv: f64,
    resistance_ohm_km: f64,
    capacitance_nf_km: f64,
    current_limit_a: f64,
    supply_usd_km: f64,
}

/// XLPE cables of 185 and 500 mm², from the library of NREL's ORBIT.
const CONDUCTORS: [Conductor; 2] = [
    Conductor {
        voltage_kv: 66.0,
        resistance_ohm_km: 0.128,
        capacitance_nf_km: 163.0,
        current_limit_a: 445.0,
        supply_usd_km: 241_542.0,
    },
    Conductor {
        voltage_kv: 132.0,
        resistance_ohm_km: 0.060,
        capacitance_nf_km: 200.0,
        current_limit_a: 625.0,
        supply_usd_km: 528_487.0,
    },
];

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
        /// Laying one circuit. An assumption that moves results a great deal.
        installation_usd_per_km: f64 = 300_000.0 => "check::non_negative",
        /// The price year of these costs.
        cost_year: u32 = 2016 => "price_year",
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Cable {
    conductor: Conductor,
    /// 0 for a cable that is switched off.
    route_factor: f64,
    charging_a_km: f64,
    usd_km: f64,
}

/// A cable sized for one plant.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub(super) cost_usd: f64,
    circuits: f64,
    /// The loss is `idle_kw + per_kw2 × power²`.
    idle_kw: f64,
    per_kw2: f64,
}

impl Cable {
    pub(super) fn new(
        context: &Context,
        settings: &CableSettings,
        nominal_kw: f64,
    ) -> Result<Self> {
        let conductor = match settings.voltage_kv {
            None => CONDUCTORS[usize::from(nominal_kw > MAX_AT_66_KV_KW)],
            Some(voltage) => *CONDUCTORS
                .iter()
                .find(|conductor| conductor.voltage_kv == voltage)
                .ok_or_else(|| {
                    Error::setting(
                        "cable.voltage_kv",
                        format!("found {voltage}; give 66 or 132"),
                    )
                })?,
        };
        let usd_km = settings
            .supply_usd_per_km
            .unwrap_or(conductor.supply_usd_km)
            + settings.installation_usd_per_km;
        Ok(Self {
            conductor,
            route_factor: if settings.enabled {
                settings.route_factor
            } else {
                0.0
            },
            charging_a_km: TAU
                * settings.frequency_hz
                * conductor.capacitance_nf_km
                * 1e-9
                * 1000.0
                * conductor.voltage_kv
                / SQRT_3,
            usd_km: usd_km * context.finance.price_factor(settings.cost_year),
        })
    }

    /// The rule that the charging current leaves the cable some use.
    pub(super) fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        if let Some(distance) = cell.cable_km().filter(|_| self.route_factor > 0.0) {
            let reach_km =
                2.0 * self.conductor.current_limit_a / (self.charging_a_km * self.route_factor);
            outputs.at_most(Reason::TooFar, distance, reach_km, messages::max_cable_span);
        }
    }

    /// Enough circuits for `peak_kw`. `None` out of reach.
    pub(super) fn link(&self, distance_km: f64, peak_kw: f64) -> Option<Link> {
        let Conductor {
            voltage_kv,
            resistance_ohm_km,
            current_limit_a,
            ..
        } = self.conductor;
        let length_km = self.route_factor * distance_km;
        let charging_a = self.charging_a_km * length_km;
        let usable_a = Some(current_limit_a.powi(2) - charging_a.powi(2) / 4.0)
            .filter(|squared| *squared > 0.0)?
            .sqrt();
        let circuits = (peak_kw / (SQRT_3 * voltage_kv * usable_a)).ceil().max(1.0);
        let kw_per_a2 = 3.0 * circuits * resistance_ohm_km * length_km / 1000.0;
        Some(Link {
            cost_usd: circuits * length_km * self.usd_km,
            circuits,
            idle_kw: kw_per_a2 * charging_a.powi(2) / 12.0,
            per_kw2: kw_per_a2 / (SQRT_3 * voltage_kv * circuits).powi(2),
        })
    }
}

impl Link {
    /// The mean loss, from the mean of the power's square.
    pub(super) fn loss_kw(&self, mean_square_kw2: f64) -> f64 {
        self.idle_kw + self.per_kw2 * mean_square_kw2
    }

    pub(super) fn delivered_kw(&self, net_kw: f64) -> f64 {
        (net_kw - self.loss_kw(net_kw * net_kw)).max(0.0)
    }

    pub(super) fn write(&self, loss_kw: f64, outputs: &mut CellOutputs) {
        outputs.set(&COST, self.cost_usd);
        outputs.set(&LOSS, loss_kw);
        outputs.set(&CIRCUITS, self.circuits);
    }
}
