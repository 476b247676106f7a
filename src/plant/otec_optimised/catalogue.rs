//! The plants that the search chooses from, for each pair of design temperatures.
//!
//! Only a plant's cable depends on where it is, and design temperatures are whole tenths. So the
//! plants of a pair are sized and priced once, when a cell first needs them, and all cells share
//! them.

use std::sync::OnceLock;

use super::costs::CostModel;
use super::exchanger::MAX_CHANGE;
use super::sizing::{Hardware, PlantDesign};
use super::tenths::Tenths;
use crate::error::{Error, Result};
use crate::plant::otec::WarmCold;
use crate::settings::List;

// Every temperature that seawater can have is between these two.
pub(super) const MIN_TEMPERATURE: Tenths = Tenths(-60);
pub(super) const MAX_TEMPERATURE: Tenths = Tenths(450);
const TEMPERATURE_COUNT: usize = (MAX_TEMPERATURE.0 - MIN_TEMPERATURE.0 + 1) as usize;
const MIN_CHANGE: Tenths = Tenths(1);

pub(super) struct PricedDesign {
    pub(super) design: PlantDesign,
    /// The cost of every item but the cable.
    pub(super) plant_usd: f64,
}

pub(super) struct Catalogue {
    /// Each pair of warm drop and cold rise that is tried. They are ordered by the rise and then by
    /// the drop, since the source settles a tie for the smaller ones in that order.
    pub(super) changes: Vec<WarmCold<Tenths>>,
    /// The feasible designs of each pair of design temperatures, at [`index_of`] the pair.
    designs: Vec<OnceLock<Box<[PricedDesign]>>>,
}

impl Catalogue {
    pub(super) fn new(warm_drops_k: &List<f64>, cold_rises_k: &List<f64>) -> Result<Self> {
        let drops = checked_changes("warm_drops_k", warm_drops_k)?;
        let rises = checked_changes("cold_rises_k", cold_rises_k)?;
        let mut changes = Vec::new();
        for &cold in &rises {
            for &warm in &drops {
                changes.push(WarmCold { warm, cold });
            }
        }

        let mut designs = Vec::new();
        designs.resize_with(TEMPERATURE_COUNT * TEMPERATURE_COUNT, OnceLock::new);
        Ok(Self { changes, designs })
    }

    /// The feasible designs for a pair of temperatures, in the order of their changes. They are
    /// kept, so every call must give the same `hardware` and `costs`.
    pub(super) fn designs(
        &self,
        temperatures: WarmCold<Tenths>,
        hardware: &Hardware,
        costs: &CostModel,
    ) -> &[PricedDesign] {
        self.designs[index_of(temperatures)]
            .get_or_init(|| self.size_and_price(temperatures, hardware, costs))
    }

    fn size_and_price(
        &self,
        temperatures: WarmCold<Tenths>,
        hardware: &Hardware,
        costs: &CostModel,
    ) -> Box<[PricedDesign]> {
        let mut designs = Vec::new();
        for &changes in &self.changes {
            if let Some(design) = hardware.size(temperatures, changes) {
                let plant_usd = costs.plant_usd(&design, hardware.gross_kw);
                designs.push(PricedDesign { design, plant_usd });
            }
        }
        designs.into_boxed_slice()
    }
}

fn index_of(temperatures: WarmCold<Tenths>) -> usize {
    let Tenths(row) = temperatures.warm - MIN_TEMPERATURE;
    let Tenths(column) = temperatures.cold - MIN_TEMPERATURE;
    row as usize * TEMPERATURE_COUNT + column as usize
}

/// The distinct values of the setting `key`, from the smallest.
fn checked_changes(key: &str, List(changes_k): &List<f64>) -> Result<Vec<Tenths>> {
    let allowed_k = MIN_CHANGE.degrees()..=MAX_CHANGE.degrees();
    let mut changes = Vec::new();
    for change_k in changes_k {
        match Tenths::exactly(*change_k) {
            Some(change) if allowed_k.contains(change_k) => changes.push(change),
            _ => return Err(Error::setting(key, "give multiples of 0.1 from 0.1 to 20")),
        }
    }
    changes.sort_unstable();
    changes.dedup();
    Ok(changes)
}
