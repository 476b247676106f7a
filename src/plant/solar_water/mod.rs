//! `solar-water`: flat-plate collectors that heat water, by the monthly f-chart method.
//!
//! The plant, its layout and its costs follow Florido Ortega (2023).

mod build;
mod fchart;
mod layers;
mod layout;
mod load;
mod messages;
mod plant;
mod settings;
mod sizing;
#[cfg(test)]
mod tests;
mod tilt;

use fchart::HeatingSystem;
use settings::SolarWaterSettings;

use super::{Model, Preset, Spellings};
use crate::resource::atmosphere::AIR;
use crate::resource::solar::SOLAR;
use crate::settings::SettingsGroup;
use crate::text::Text;

pub(super) static MODEL: Model = Model {
    name: "solar-water",
    summary: "Flat-plate solar hot water, by f-chart",
    technology: Text::new("solar hot water", "agua caliente solar"),
    inputs: &[SOLAR, AIR],
    groups: &[
        SettingsGroup::of::<SolarWaterSettings>(),
        SettingsGroup::of::<HeatingSystem>(),
    ],
    defaults: "",
    preset: Some(Preset {
        name: "florido-2023",
        toml: include_str!("florido-2023.toml"),
    }),
    layers: &[&layers::ALL],
    report_layers: &[],
    spellings: Spellings::NONE,
    devices: None,
    build: build::build,
};
