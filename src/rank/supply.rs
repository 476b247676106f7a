//! Supply curves: how much area, capacity and energy there is at or under each cost.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use super::Ceilings;
use crate::plant::PlantResult;

const KW_PER_GW: f64 = 1e6;
const MWH_PER_TWH: f64 = 1e6;

/// Costs share a bin if they differ only in this many of the lowest bits of their `f32`. That
/// leaves ten bits of the fraction, so a bin is at most 0.1 % wide.
const DROPPED_BITS: u32 = 13;
/// A class of cost joins the bins that differ only in this many more bits, so it is 0.4 % wide.
const CLASS_BITS: u32 = 2;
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

    /// The same area with only a share of its plants.
    pub(crate) fn with_share(self, share: f64) -> Self {
        Self {
            area_km2: self.area_km2,
            capacity_gw: share * self.capacity_gw,
            energy_twh_per_year: share * self.energy_twh_per_year,
        }
    }
}

impl Sum for Potential {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        let mut total = Self::default();
        for amount in amounts {
            total += amount;
        }
        total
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
pub(crate) struct SupplyCurve(BTreeMap<CostBin, Tranche>);

/// A narrow range of costs. None lies across a ceiling, so the sums under those are exact.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct CostBin {
    level: i32,
    ceilings_exceeded: u8,
}

/// A few neighbouring bins, whose cells count as equally cheap when they compete for a resource.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct CostClass(CostBin);

impl CostBin {
    fn class(self) -> CostClass {
        CostClass(Self {
            level: self.level >> CLASS_BITS,
            ..self
        })
    }
}

/// An amount that is to be had at or under a cost.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Tranche {
    max_cost: f32,
    amount: Potential,
}

impl SupplyCurve {
    /// Adds a cell, and returns the class of its cost.
    pub(crate) fn add(&mut self, cost: f32, ceilings: &Ceilings, amount: Potential) -> CostClass {
        let bin = CostBin {
            level: level_of(cost),
            ceilings_exceeded: ceilings.exceeded_by(cost),
        };
        self.add_to(bin, cost, amount);
        bin.class()
    }

    fn add_to(&mut self, bin: CostBin, cost: f32, amount: Potential) {
        let bin = self.0.entry(bin).or_insert(Tranche {
            max_cost: cost,
            amount: Potential::default(),
        });
        bin.max_cost = bin.max_cost.max(cost);
        bin.amount += amount;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        for (&bin, tranche) in &other.0 {
            self.add_to(bin, tranche.max_cost, tranche.amount);
        }
    }

    /// All that costs no more than `ceiling`, which must be one of those that it was built with.
    pub(crate) fn at_or_under(&self, ceiling: f64) -> Potential {
        let tranches = self.0.values();
        tranches
            .filter(|tranche| f64::from(tranche.max_cost) <= ceiling)
            .map(|tranche| tranche.amount)
            .sum()
    }

    /// The same areas, with each class holding only the capacity and energy that it is `allotted`.
    pub(crate) fn scaled_to(&self, allotted: &BTreeMap<CostClass, Potential>) -> Self {
        let mut unlimited: BTreeMap<CostClass, Potential> = BTreeMap::new();
        for (bin, tranche) in &self.0 {
            *unlimited.entry(bin.class()).or_default() += tranche.amount;
        }

        let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        let mut scaled = self.clone();
        for (bin, Tranche { amount, .. }) in &mut scaled.0 {
            let whole = unlimited[&bin.class()];
            let part = allotted.get(&bin.class()).copied().unwrap_or_default();
            amount.capacity_gw *= share(part.capacity_gw, whole.capacity_gw);
            amount.energy_twh_per_year *=
                share(part.energy_twh_per_year, whole.energy_twh_per_year);
        }
        scaled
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

/// The level of a cost. The bits of a positive float rise with its value, much like its logarithm.
fn level_of(cost: f32) -> i32 {
    let magnitude = (cost.abs().to_bits() >> DROPPED_BITS) as i32;
    if cost < 0.0 { -magnitude } else { magnitude }
}
