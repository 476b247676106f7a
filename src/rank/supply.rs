//! Supply curves: how much area, capacity and energy there is at or under each cost.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::plant::PlantResult;

const KW_PER_GW: f64 = 1e6;
const MWH_PER_TWH: f64 = 1e6;

/// Costs share a bin if they differ only in this many of the lowest bits of their `f32`. That
/// leaves ten bits of the fraction, so a bin is at most 0.1 % wide.
const DROPPED_BITS: u32 = 13;
/// A published curve has a step each time that its energy has grown by one part in this many.
const ENERGY_STEPS: f64 = 200.0;
/// It also has a step each time that its cost has grown by this share.
const COST_STEP_SHARE: f32 = 0.02;

/// What some cells could hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Potential {
    pub(crate) area_km2: f64,
    pub(crate) capacity_gw: f64,
    pub(crate) energy_twh_per_year: f64,
}

impl Potential {
    /// What a cell holds when it is filled with plants at their spacing.
    pub(crate) fn of(plant_result: &PlantResult, area_km2: f64) -> Self {
        let plants = plant_result.plants_per_km2 * area_km2;
        Self {
            area_km2,
            capacity_gw: plants * plant_result.capacity_kw / KW_PER_GW,
            energy_twh_per_year: plants * plant_result.project.output / MWH_PER_TWH,
        }
    }
}

impl AddAssign for Potential {
    fn add_assign(&mut self, other: Self) {
        self.area_km2 += other.area_km2;
        self.capacity_gw += other.capacity_gw;
        self.energy_twh_per_year += other.energy_twh_per_year;
    }
}

/// A supply curve, kept as a histogram of levelised cost so that its size does not grow with the
/// map. The keys rise with the cost.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SupplyCurve(BTreeMap<i32, Tranche>);

/// An amount that is to be had at or under a cost.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Tranche {
    max_cost: f32,
    amount: Potential,
}

impl SupplyCurve {
    pub(crate) fn add(&mut self, cost: f32, amount: Potential) {
        let bin = self.0.entry(bin_of(cost)).or_insert(Tranche {
            max_cost: cost,
            amount: Potential::default(),
        });
        bin.max_cost = bin.max_cost.max(cost);
        bin.amount += amount;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        for bin in other.0.values() {
            self.add(bin.max_cost, bin.amount);
        }
    }

    /// The cost that half of the area stays under.
    pub(crate) fn median(&self) -> Option<f32> {
        let cumulative = self.cumulative();
        let half_km2 = cumulative.last()?.amount.area_km2 / 2.0;
        let middle = cumulative
            .iter()
            .find(|point| point.amount.area_km2 >= half_km2)?;
        Some(middle.max_cost)
    }

    /// The curve to publish, from the cheapest bin to the total. Each step has a cost, and all that
    /// is to be had at or under it. The steps are fine in both energy and cost.
    pub(crate) fn steps(&self) -> Vec<(f32, Potential)> {
        let mut points = self.cumulative();
        let Some(&total) = points.last() else {
            return Vec::new();
        };

        let energy_step_twh = total.amount.energy_twh_per_year / ENERGY_STEPS;
        points.dedup_by(|next, kept| *next != total && next.is_close_to(kept, energy_step_twh));
        points
            .into_iter()
            .map(|point| (point.max_cost, point.amount))
            .collect()
    }

    /// Each bin's highest cost, with the sum of that bin and all the cheaper ones.
    fn cumulative(&self) -> Vec<Tranche> {
        let mut points = Vec::with_capacity(self.0.len());
        let mut amount = Potential::default();
        for bin in self.0.values() {
            amount += bin.amount;
            points.push(Tranche { amount, ..*bin });
        }
        points
    }
}

impl Tranche {
    /// Whether it adds too little energy and cost to a `cheaper` point to be a step of its own.
    fn is_close_to(&self, cheaper: &Self, energy_step_twh: f64) -> bool {
        let added_twh = self.amount.energy_twh_per_year - cheaper.amount.energy_twh_per_year;
        let added_cost = self.max_cost - cheaper.max_cost;
        added_twh < energy_step_twh && added_cost < COST_STEP_SHARE * cheaper.max_cost.abs()
    }
}

/// The bin of a cost. The bits of a positive float rise with its value, much like its logarithm.
fn bin_of(cost: f32) -> i32 {
    let magnitude = (cost.abs().to_bits() >> DROPPED_BITS) as i32;
    if cost < 0.0 { -magnitude } else { magnitude }
}
