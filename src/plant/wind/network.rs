//! The low-voltage collection network of a small farm (Ángeles Pérez 2023): a feeder from each
//! turbine to an inverter house, and trunks from there to the substation.
//!
//! ```text
//! I = P / (√3 V pf)     R = resistivity × length / area     drop = √3 I R pf / V     loss = 3 I² R
//! ```
//!
//! With a single phase, `I = P / (V pf)`, and 2 takes the place of √3 and 3 in the drop and loss.

use serde::Serialize;

use super::MXN_PER_USD;
use super::conductors::{ConduitRun, CopperConductor, conductors};
use crate::conversions::WATTS_PER_KW;
use crate::error::{Error, Result, ensure};
use crate::settings::{check, settings};

/// The resistivity of copper that the thesis takes.
const COPPER_OHM_M: f64 = 1.72e-8;
const M2_PER_MM2: f64 = 1e-6;

/// The largest farm in each of Mexico's interconnection classes, as the thesis lists them.
const MAX_LOW_VOLTAGE_SINGLE_PHASE_KW: f64 = 30.0;
const MAX_LOW_VOLTAGE_KW: f64 = 50.0;
const MAX_MT1_KW: f64 = 250.0;
const MAX_MT2_KW: f64 = 500.0;

settings! {
    /// A trunk and the feeders that it gathers.
    pub(super) struct TrunkCircuit {
        trunk_m: f64 = 0.0 => "check::non_negative",
        /// One for each turbine.
        feeders_m: Vec<f64> = Vec::new() => "check::non_negative",
    }
}

settings! {
    pub(super) struct NetworkSettings {
        /// Each is `{ trunk_m = …, feeders_m = […] }`.
        circuits: Vec<TrunkCircuit> = Vec::new(),
        /// Two conductors in place of three.
        single_phase: bool = false,
        /// Line to line.
        voltage_v: f64 = 440.0 => "check::positive",
        power_factor: f64 = 0.95 => "check::efficiency",
        /// Conductors and transformer are sized for this times the rated load.
        sizing_margin: f64 = 1.2 => "check::ratio",
        /// Along a feeder and its trunk together.
        max_drop: f64 = 0.03 => "check::efficiency",
        /// Installed cost over that of the material.
        labour_factor: f64 = 1.5 => "check::ratio",
        /// Add the cost to the farm's. The built-in small farms' costs already hold a network.
        add_to_capex: bool = false,
    }
}

/// Mexico's interconnection classes, with their codes in the layer `interconnection`.
#[derive(Debug, Clone, Copy)]
pub(super) enum Interconnection {
    LowVoltage = 1,
    Mt1 = 2,
    Mt2 = 3,
}

/// A run of cable at its rated power.
#[derive(Debug, Clone, Copy)]
pub(super) struct CableRun {
    pub(super) length_m: f64,
    pub(super) current_a: f64,
    pub(super) resistance_ohm: f64,
    /// The voltage drop, as a share of the voltage.
    pub(super) drop: f64,
    pub(super) loss_kw: f64,
}

/// A run of cable with the conductor that is chosen for it.
#[derive(Clone, Copy)]
struct SizedRun<'a> {
    conductor: &'a CopperConductor,
    run: CableRun,
}

/// A circuit with a conductor for each of its runs.
struct SizedCircuit<'a> {
    trunk: SizedRun<'a>,
    feeders: Vec<SizedRun<'a>>,
}

impl SizedCircuit<'_> {
    /// The price of one wire along all its runs.
    fn wire_cost_mxn(&self) -> f64 {
        std::iter::once(&self.trunk)
            .chain(&self.feeders)
            .map(|sized| sized.conductor.mxn_per_m * sized.run.length_m)
            .sum()
    }
}

impl NetworkSettings {
    fn wires(&self) -> f64 {
        if self.single_phase { 2.0 } else { 3.0 }
    }

    /// The class of a farm of this size, unless it is too large for any.
    fn interconnection(&self, capacity_kw: f64) -> Option<Interconnection> {
        let max_low_voltage_kw = if self.single_phase {
            MAX_LOW_VOLTAGE_SINGLE_PHASE_KW
        } else {
            MAX_LOW_VOLTAGE_KW
        };

        if capacity_kw <= max_low_voltage_kw {
            Some(Interconnection::LowVoltage)
        } else if capacity_kw <= MAX_MT1_KW {
            Some(Interconnection::Mt1)
        } else if capacity_kw <= MAX_MT2_KW {
            Some(Interconnection::Mt2)
        } else {
            None
        }
    }

    pub(super) fn cable_run(&self, length_m: f64, power_kw: f64, area_mm2: f64) -> CableRun {
        let phase_factor = if self.single_phase { 1.0 } else { 3f64.sqrt() };
        let drop_factor = if self.single_phase { 2.0 } else { 3f64.sqrt() };

        let current_a =
            WATTS_PER_KW * power_kw / (phase_factor * self.voltage_v * self.power_factor);
        let resistance_ohm = COPPER_OHM_M * length_m / (M2_PER_MM2 * area_mm2);
        CableRun {
            length_m,
            current_a,
            resistance_ohm,
            drop: drop_factor * current_a * resistance_ohm * self.power_factor / self.voltage_v,
            loss_kw: self.wires() * current_a * current_a * resistance_ohm / WATTS_PER_KW,
        }
    }

    /// A run in each conductor that can carry its design current, from the thinnest.
    fn adequate_runs<'a>(
        &self,
        length_m: f64,
        power_kw: f64,
        conductors: &'a [CopperConductor],
    ) -> Vec<SizedRun<'a>> {
        let mut runs = Vec::new();
        for conductor in conductors {
            let run = self.cable_run(length_m, power_kw, conductor.area_mm2);
            if conductor.ampacity_a >= self.sizing_margin * run.current_a {
                runs.push(SizedRun { conductor, run });
            }
        }
        runs
    }

    /// The thinnest feeders that keep the drop within its limit along with this trunk.
    fn size_feeders<'a>(
        &self,
        circuit: &TrunkCircuit,
        trunk: SizedRun<'a>,
        turbine_kw: f64,
        conductors: &'a [CopperConductor],
    ) -> Option<SizedCircuit<'a>> {
        let mut feeders = Vec::new();
        for &length_m in &circuit.feeders_m {
            let feeder = self
                .adequate_runs(length_m, turbine_kw, conductors)
                .into_iter()
                .find(|feeder| feeder.run.drop + trunk.run.drop <= self.max_drop)?;
            feeders.push(feeder);
        }
        Some(SizedCircuit { trunk, feeders })
    }

    /// Tries each trunk that can carry its current, and keeps the circuit with the cheapest copper.
    fn size_circuit<'a>(
        &self,
        circuit: &TrunkCircuit,
        turbine_kw: f64,
        conductors: &'a [CopperConductor],
    ) -> Option<SizedCircuit<'a>> {
        let trunk_kw = turbine_kw * circuit.feeders_m.len() as f64;
        self.adequate_runs(circuit.trunk_m, trunk_kw, conductors)
            .into_iter()
            .filter_map(|trunk| self.size_feeders(circuit, trunk, turbine_kw, conductors))
            .min_by(|a, b| a.wire_cost_mxn().total_cmp(&b.wire_cost_mxn()))
    }

    /// Checks that each turbine has a feeder, and that each circuit has a turbine.
    fn check_feeders(&self, turbines: f64) -> Result<()> {
        let mut feeders = 0;
        let mut has_empty_circuit = false;
        for circuit in &self.circuits {
            feeders += circuit.feeders_m.len();
            has_empty_circuit |= circuit.feeders_m.is_empty();
        }

        let mismatch = format!(
            "they have {feeders} feeders, and the farm has {turbines} turbines; give one for each"
        );
        ensure(feeders as f64 == turbines, "circuits", &mismatch)?;
        ensure(
            !has_empty_circuit,
            "circuits",
            "one has no `feeders_m`; remove it",
        )
    }
}

/// One run of cable in a site's table `network`.
#[derive(Debug, Clone, Serialize)]
pub(super) struct NetworkRow {
    circuit: usize,
    segment: String,
    length_m: f64,
    awg_kcmil: String,
    conduit_in: &'static str,
    current_a: f64,
    resistance_ohm: f64,
    drop_pct: f64,
    loss_kw: f64,
    /// The cost of its wires and conduit, installed.
    cost_usd2022: f64,
}

impl NetworkRow {
    fn new(settings: &NetworkSettings, circuit: usize, segment: String, sized: SizedRun) -> Self {
        let SizedRun { conductor, run } = sized;
        let conduit = ConduitRun::around(conductor, settings.wires(), run.length_m);
        let material_mxn = settings.wires() * run.length_m * conductor.mxn_per_m + conduit.cost_mxn;
        Self {
            circuit,
            segment,
            length_m: run.length_m,
            awg_kcmil: conductor.size.clone(),
            conduit_in: conduit.trade_size_in,
            current_a: run.current_a,
            resistance_ohm: run.resistance_ohm,
            drop_pct: 100.0 * run.drop,
            loss_kw: run.loss_kw,
            cost_usd2022: settings.labour_factor * material_mxn / MXN_PER_USD,
        }
    }
}

/// A designed network.
#[derive(Debug, Clone)]
pub(super) struct Network {
    /// The loss with the farm at its rating, as a share of that rating.
    pub(super) rated_loss: f64,
    /// The largest drop along a feeder and its trunk, as a share of the voltage.
    pub(super) worst_drop: f64,
    pub(super) transformer_kva: f64,
    pub(super) interconnection: Option<Interconnection>,
    /// Its installed cost, in 2022 USD.
    pub(super) cost_usd: f64,
    pub(super) rows: Vec<NetworkRow>,
}

impl Network {
    pub(super) fn design(
        settings: &NetworkSettings,
        turbines: f64,
        turbine_kw: f64,
    ) -> Result<Self> {
        settings.check_feeders(turbines)?;
        let conductors = conductors()?;

        let mut rows = Vec::new();
        let mut worst_drop: f64 = 0.0;
        for (number, circuit) in (1..).zip(&settings.circuits) {
            let Some(sized) = settings.size_circuit(circuit, turbine_kw, &conductors) else {
                let message = format!(
                    "no conductor keeps circuit {number} within its current and `max_drop`. Split \
                     it, or raise `voltage_v`"
                );
                return Err(Error::setting("circuits", message));
            };

            rows.push(NetworkRow::new(
                settings,
                number,
                "trunk".to_owned(),
                sized.trunk,
            ));
            for (feeder_number, &feeder) in (1..).zip(&sized.feeders) {
                let name = format!("feeder {feeder_number}");
                rows.push(NetworkRow::new(settings, number, name, feeder));
                worst_drop = worst_drop.max(feeder.run.drop + sized.trunk.run.drop);
            }
        }

        let capacity_kw = turbines * turbine_kw;
        let mut rated_loss = 0.0;
        let mut cost_usd = 0.0;
        for row in &rows {
            rated_loss += row.loss_kw / capacity_kw;
            cost_usd += row.cost_usd2022;
        }

        Ok(Self {
            rated_loss,
            worst_drop,
            transformer_kva: settings.sizing_margin * capacity_kw,
            interconnection: settings.interconnection(capacity_kw),
            cost_usd,
            rows,
        })
    }
}
