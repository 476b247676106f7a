//! The wave climate.
//!
//! Wave power goes with the square of the height, so it is computed for every sea state and only
//! then averaged.

mod dispersion;
mod flux;
mod gumbel;
mod layers;
mod map;
mod mean_power;
mod messages;
pub(crate) mod nearshore;
mod percentile;
mod quantities;
mod rose;
mod scatter;
mod sea_states;
mod spectrum;
#[cfg(test)]
mod tests;
mod variability;

pub(crate) use flux::FluxMethod;
pub(crate) use layers::NEARSHORE_LAYERS;
pub(crate) use map::INPUT_LAYERS;
pub(crate) use mean_power::MeanPower;
pub(crate) use quantities::{
    MODEL_DEPTH, WAVE_DIRECTION, WAVE_FLUX, WAVE_HEIGHT, WAVES, wave_period,
};
pub(crate) use rose::PowerRose;
pub(crate) use scatter::ScatterDiagram;
pub(crate) use sea_states::SeaStates;
pub(crate) use variability::Variability;
