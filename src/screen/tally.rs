//! Areas and totals. Each tile keeps its own, and they are added in the tiles' order, so that no
//! thread or shard changes a digit.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::rank::{Amount, Curve};

/// What areas are counted for, besides plants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Counted {
    Region,
    Sea,
    NoElevation,
    /// Below sea level, and cut off from the sea.
    Basin,
    Filled,
    UnsureShore,
    NoRouteToPort,
    NoRouteToGrid,
    /// By an input's place among the plan's time series, and whether the cell is sea: where it was
    /// wanted, and where it had nothing.
    Wanted(usize, bool),
    Lacking(usize, bool),
    /// By exclusion.
    Masked(usize),
    Uncovered(usize),
    /// By plant.
    Cheapest(usize),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct PlantTally {
    /// By code, the feasible one too.
    pub(crate) codes_km2: BTreeMap<u8, f64>,
    pub(crate) total: Amount,
    pub(crate) curve: Curve,
    pub(crate) zones: BTreeMap<usize, Amount>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) km2: BTreeMap<Counted, f64>,
    pub(crate) plants: Vec<PlantTally>,
}

fn add_all<K: Ord + Copy, V: Default + Copy + std::ops::AddAssign>(
    sums: &mut BTreeMap<K, V>,
    more: &BTreeMap<K, V>,
) {
    more.iter()
        .for_each(|(key, value)| *sums.entry(*key).or_default() += *value);
}

impl Tally {
    pub(crate) fn new(plants: usize) -> Self {
        Self {
            km2: BTreeMap::new(),
            plants: vec![PlantTally::default(); plants],
        }
    }

    pub(crate) fn count(&mut self, what: Counted, km2: f64) {
        if km2 > 0.0 {
            *self.km2.entry(what).or_default() += km2;
        }
    }

    pub(crate) fn area_km2(&self, what: Counted) -> f64 {
        self.km2.get(&what).copied().unwrap_or(0.0)
    }

    /// Of the area where an input was needed, the share in which it had no data.
    pub(crate) fn gap(&self, input: usize, at_sea: bool) -> Option<f64> {
        let wanted_km2 = self.area_km2(Counted::Wanted(input, at_sea));
        (wanted_km2 > 0.0).then(|| self.area_km2(Counted::Lacking(input, at_sea)) / wanted_km2)
    }

    pub(crate) fn add(&mut self, more: &Self) {
        add_all(&mut self.km2, &more.km2);
        for (plant, more) in self.plants.iter_mut().zip(&more.plants) {
            add_all(&mut plant.codes_km2, &more.codes_km2);
            add_all(&mut plant.zones, &more.zones);
            plant.total += more.total;
            plant.curve.merge(&more.curve);
        }
    }
}
