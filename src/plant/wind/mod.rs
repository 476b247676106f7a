//! `wind`: a farm on land, on fixed foundations or afloat, small or of utility scale.
//!
//! `build` turns the settings into a `farm`, which evaluates each cell. Its energy comes from
//! `energy`, which applies the turbine's `output` over the wind record to the cell, corrected to a
//! `mast` or an `atlas`. Its `losses` and `costs` come from `offshore` at sea. A small farm on land
//! may also have a collection `network` and a `contract`.

mod atlas;
mod build;
mod calibration;
mod conductors;
mod contract;
mod costs;
mod curve;
pub(super) mod cyclones;
mod energy;
mod farm;
mod gdmth;
mod layers;
mod losses;
mod mast;
mod messages;
mod network;
mod offshore;
mod output;
mod settings;
#[cfg(test)]
mod small_farm_tests;
mod spellings;
#[cfg(test)]
mod tests;
mod turbine;

use settings::WindSettings;

use super::{Devices, Model, Preset, results};
use crate::resource::wind::WIND;
use crate::settings::SettingsGroup;
use crate::text::Text;

/// The exchange rate that the tables of Ángeles Pérez (2023) imply.
const MXN_PER_USD: f64 = 20.1;

/// No correction of the wind's speed, to a mast or to an atlas, goes beyond these assumed factors.
const MIN_SPEED_CORRECTION: f64 = 0.5;
const MAX_SPEED_CORRECTION: f64 = 2.0;

pub(super) static MODEL: Model = Model {
    name: "wind",
    summary: "Onshore, fixed or floating wind farm, small or of utility scale",
    technology: Text::new("wind energy", "energía eólica"),
    inputs: &[WIND],
    groups: &[
        SettingsGroup::of::<WindSettings>(),
        SettingsGroup::of::<cyclones::WindCycloneSettings>(),
    ],
    defaults: "conditions = { depth_m = 30, distance_to_shore_km = 30 }",
    preset: Some(Preset {
        name: "angeles-2023",
        toml: include_str!("angeles-2023.toml"),
    }),
    layers: &[&layers::LAYERS, &cyclones::LAYERS, &results::OF_FARMS],
    report_layers: &[],
    spellings: spellings::SPELLINGS,
    devices: Some(Devices {
        key: "turbine",
        list: turbine::descriptions,
    }),
    build: build::build,
};
