//! `solar-trough`: parabolic troughs heat oil, a kettle raises steam from it, and the steam saves a
//! boiler's fuel.
//!
//! The plant follows Dimas Valle, Flores Escamilla and Guardado Alvarenga (2020). Its heat is
//! computed at each node of the solar input, hour by hour or from a synthetic day for each month.

mod boiler;
mod build;
mod collector;
mod flows;
mod heat;
mod hourly;
mod layers;
mod messages;
mod oil_loop;
mod plant;
mod settings;
mod synthetic_day;
#[cfg(test)]
mod tests;

use collector::TroughField;
use settings::TroughSettings;

use super::{Model, Preset, Spellings};
use crate::resource::atmosphere::AIR;
use crate::resource::solar::SOLAR;
use crate::settings::SettingsGroup;
use crate::text::Text;

pub(super) static MODEL: Model = Model {
    name: "solar-trough",
    summary: "Parabolic troughs that raise process steam",
    technology: Text::new("solar steam", "vapor solar"),
    inputs: &[SOLAR, AIR],
    groups: &[
        SettingsGroup::of::<TroughSettings>(),
        SettingsGroup::of::<TroughField>(),
    ],
    defaults: "",
    preset: Some(Preset {
        name: "dimas-2020",
        toml: include_str!("dimas-2020.toml"),
    }),
    layers: &[&layers::ALL],
    report_layers: &[],
    spellings: Spellings::NONE,
    devices: None,
    build: build::build,
};
