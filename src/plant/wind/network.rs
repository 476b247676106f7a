//! The low-voltage collection network of a small farm (Ángeles Pérez 2023): a feeder from each
//! turbine to an inverter house, and trunks from there to the substation.

use std::f64::consts::FRAC_PI_4;

use serde_json::{Value, json};

use super::contract::MXN_PER_USD;
use crate::error::{Error, Result, ensure};
use crate::numerics::{bracket, lerp};
use crate::settings::{check, settings};
use crate::table::Table;

const COPPER_OHM_M: f64 = 1.72e-8;
/// PVC conduit: its trade size, its inner section in mm², and the price of a 3 m length in MXN.
const CONDUITS: [(&str, f64, f64); 7] = [
    ("1/2", 184.0, 41.41),
    ("3/4", 327.0, 54.0),
    ("1", 535.0, 65.0),
    ("1 1/4", 935.0, 89.0),
    ("2", 2124.0, 175.0),
    ("2 1/2", 3029.0, 231.96),
    ("3", 4693.0, 851.24),
];
const MAX_CONDUIT_FILL: f64 = 0.4;

settings! {
    /// A trunk and the feeders that it gathers.
    pub(super) struct Circuit {
        trunk_m: f64 = 0.0 => "check::non_negative",
        /// One for each turbine.
        feeders_m: Vec<f64> = Vec::new() => "check::non_negative",
    }
}

settings! {
    pub(super) struct NetworkSettings {
        /// Each is `{ trunk_m = …, feeders_m = […] }`.
        circuits: Vec<Circuit> = Vec::new(),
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

#[derive(Debug, Clone)]
struct Conductor {
    size: String,
    area_mm2: f64,
    outer_mm: f64,
    ampacity_a: f64,
    mxn_per_m: f64,
}

/// The thesis prices six sizes; the others are priced by their copper, between those.
fn conductors() -> Result<Vec<Conductor>> {
    let table = Table::with_columns(
        "conductors",
        include_str!("../../../tables/conductors.csv"),
        &[&["area_mm2"]],
    )?;
    let column = |name: &str| table.numbers_with_gaps(table.require(&[name])?);
    let (areas, outers, ampacities, prices) = (
        column("area_mm2")?,
        column("outer_diameter_mm")?,
        column("ampacity_75c_a")?,
        column("price_mxn_per_100m")?,
    );
    let (priced, per_mm2): (Vec<f64>, Vec<f64>) = areas
        .iter()
        .zip(&prices)
        .filter(|(_, price)| !price.is_nan())
        .map(|(area, price)| (*area, price / 100.0 / area))
        .unzip();
    let conductor = |row: usize| {
        let (below, above, share) = bracket(&priced, areas[row]);
        let mxn_per_m = areas[row] * lerp(per_mm2[below], per_mm2[above], share);
        Conductor {
            size: table.text(row, 0).to_owned(),
            area_mm2: areas[row],
            outer_mm: outers[row],
            ampacity_a: ampacities[row],
            mxn_per_m,
        }
    };
    Ok((0..table.len()).map(conductor).collect())
}

/// A run of cable at its rated power.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub(super) length_m: f64,
    pub(super) current_a: f64,
    pub(super) resistance_ohm: f64,
    /// As a share of the voltage.
    pub(super) drop: f64,
    pub(super) loss_kw: f64,
}

impl NetworkSettings {
    fn wires(&self) -> f64 {
        if self.single_phase { 2.0 } else { 3.0 }
    }

    /// Mexico's class for a farm of this size, from 1: low voltage, MT1 or MT2.
    fn class(&self, capacity_kw: f64) -> Option<u8> {
        let limits_kw = [if self.single_phase { 30.0 } else { 50.0 }, 250.0, 500.0];
        (1..)
            .zip(limits_kw)
            .find(|(_, limit_kw)| capacity_kw <= *limit_kw)
            .map(|(class, _)| class)
    }

    pub(super) fn segment(&self, length_m: f64, power_kw: f64, area_mm2: f64) -> Segment {
        let (in_power, in_drop) = if self.single_phase {
            (1.0, 2.0)
        } else {
            (3f64.sqrt(), 3f64.sqrt())
        };
        let current_a = 1000.0 * power_kw / (in_power * self.voltage_v * self.power_factor);
        let resistance_ohm = COPPER_OHM_M * length_m / (1e-6 * area_mm2);
        let drop = in_drop * current_a * resistance_ohm * self.power_factor / self.voltage_v;
        Segment {
            length_m,
            current_a,
            resistance_ohm,
            drop,
            loss_kw: self.wires() * current_a * current_a * resistance_ohm / 1000.0,
        }
    }

    /// For each trunk that can carry its current, the thinnest feeders that keep the drop; of
    /// those, the cheapest.
    fn size<'a>(
        &self,
        circuit: &Circuit,
        turbine_kw: f64,
        conductors: &'a [Conductor],
    ) -> Option<Vec<(&'a Conductor, Segment)>> {
        let able = |length_m: f64, power_kw: f64| {
            let runs = conductors.iter().map(move |conductor| {
                (
                    conductor,
                    self.segment(length_m, power_kw, conductor.area_mm2),
                )
            });
            runs.filter(|(conductor, segment)| {
                conductor.ampacity_a >= self.sizing_margin * segment.current_a
            })
        };
        let with_trunk = |trunk: (&'a Conductor, Segment)| {
            let feeders = circuit.feeders_m.iter().map(|&length_m| {
                able(length_m, turbine_kw)
                    .find(|(_, feeder)| feeder.drop + trunk.1.drop <= self.max_drop)
            });
            [Some(trunk)]
                .into_iter()
                .chain(feeders)
                .collect::<Option<Vec<_>>>()
        };
        let copper = |runs: &Vec<(&Conductor, Segment)>| {
            runs.iter()
                .map(|(conductor, segment)| conductor.mxn_per_m * segment.length_m)
                .sum::<f64>()
        };
        able(circuit.trunk_m, turbine_kw * circuit.feeders_m.len() as f64)
            .filter_map(with_trunk)
            .min_by(|a, b| copper(a).total_cmp(&copper(b)))
    }
}

/// A designed network.
#[derive(Debug, Clone)]
pub(super) struct Network {
    /// As a share of the farm's rating, at that rating.
    pub(super) rated_loss: f64,
    pub(super) worst_drop: f64,
    pub(super) transformer_kva: f64,
    pub(super) class: Option<u8>,
    /// In 2022 USD.
    pub(super) cost_usd: f64,
    pub(super) segments: Vec<Value>,
}

impl Network {
    pub(super) fn design(
        settings: &NetworkSettings,
        turbines: f64,
        turbine_kw: f64,
    ) -> Result<Self> {
        let feeders: usize = settings
            .circuits
            .iter()
            .map(|circuit| circuit.feeders_m.len())
            .sum();
        ensure(
            feeders as f64 == turbines,
            "circuits",
            &format!(
                "they have {feeders} feeders, and the farm has {turbines} turbines; give one for each"
            ),
        )?;
        ensure(
            settings
                .circuits
                .iter()
                .all(|circuit| !circuit.feeders_m.is_empty()),
            "circuits",
            "one has no `feeders_m`; remove it",
        )?;
        let conductors = conductors()?;
        let capacity_kw = turbines * turbine_kw;
        let mut network = Self {
            rated_loss: 0.0,
            worst_drop: 0.0,
            transformer_kva: settings.sizing_margin * capacity_kw,
            class: settings.class(capacity_kw),
            cost_usd: 0.0,
            segments: Vec::new(),
        };
        for (circuit, number) in settings.circuits.iter().zip(1..) {
            let impossible = || {
                Error::setting(
                    "circuits",
                    format!(
                        "no conductor keeps circuit {number} within its current and `max_drop`. Split it, or raise `voltage_v`"
                    ),
                )
            };
            let runs = settings
                .size(circuit, turbine_kw, &conductors)
                .ok_or_else(impossible)?;
            for (at, (conductor, segment)) in runs.iter().enumerate() {
                let section_mm2 =
                    settings.wires() * FRAC_PI_4 * conductor.outer_mm.powi(2) / MAX_CONDUIT_FILL;
                // Conductors too thick for the widest conduit take more than one.
                let (conduit, inner_mm2, mxn_per_length) = *CONDUITS
                    .iter()
                    .find(|conduit| conduit.1 >= section_mm2)
                    .unwrap_or(&CONDUITS[CONDUITS.len() - 1]);
                let conduit_mxn = (section_mm2 / inner_mm2).ceil()
                    * (segment.length_m / 3.0).ceil()
                    * mxn_per_length;
                let cost_usd = settings.labour_factor
                    * (settings.wires() * segment.length_m * conductor.mxn_per_m + conduit_mxn)
                    / MXN_PER_USD;
                network.rated_loss += segment.loss_kw / capacity_kw;
                network.worst_drop = network
                    .worst_drop
                    .max(segment.drop + if at > 0 { runs[0].1.drop } else { 0.0 });
                network.cost_usd += cost_usd;
                network.segments.push(json!({
                    "circuit": number,
                    "segment": if at == 0 { "trunk".to_owned() } else { format!("feeder {at}") },
                    "length_m": segment.length_m,
                    "awg_kcmil": conductor.size,
                    "conduit_in": conduit,
                    "current_a": segment.current_a,
                    "resistance_ohm": segment.resistance_ohm,
                    "drop_pct": 100.0 * segment.drop,
                    "loss_kw": segment.loss_kw,
                    "cost_usd2022": cost_usd,
                }));
            }
        }
        Ok(network)
    }
}
