//! `wave`: a farm of wave energy converters, each with a power matrix.
//!
//! Every sea state of the record is looked up in the matrix, which gives the output of a lone
//! converter. The farm then loses some of that to shadowing, its own use, its cable and downtime.

mod build;
mod costs;
mod device;
mod farm;
mod incoming;
mod layers;
mod layout;
mod messages;
mod nearshore;
mod output;
mod power_matrix;
mod reference_costs;
mod settings;
#[cfg(test)]
mod tests;

use costs::WaveCosts;
pub(crate) use incoming::IncomingWaves;
use settings::WaveSettings;

use super::{Devices, Model, Preset, Spellings, cable, results};
use crate::resource::wave::WAVES;
use crate::settings::SettingsGroup;
use crate::text::Text;

pub(super) static MODEL: Model = Model {
    name: "wave",
    summary: "Farm of wave energy converters with a power matrix",
    technology: Text::new("wave energy", "energía del oleaje"),
    inputs: &[WAVES],
    groups: &[
        SettingsGroup::of::<WaveSettings>(),
        SettingsGroup::of::<WaveCosts>(),
    ],
    defaults: "",
    preset: Some(Preset {
        name: "sanchez-2022",
        toml: include_str!("sanchez-2022.toml"),
    }),
    layers: &[&layers::ALL, &results::OF_FARMS, &cable::LAYERS],
    report_layers: &[],
    spellings: Spellings::NONE,
    devices: Some(Devices {
        key: "device",
        list: device::descriptions,
    }),
    build: build::build,
};
