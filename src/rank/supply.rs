//! Totals of area, power and energy, and their growth with cost.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::plant::PlantResult;

/// Costs share a bin if they agree in all but so many bits of their float32: to 0.1 %.
const DROPPED_BITS: u32 = 13;
/// A published curve has about this many steps.
const STEPS: f64 = 200.0;

/// What some cells could hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Amount {
    pub(crate) area_km2: f64,
    pub(crate) capacity_gw: f64,
    pub(crate) energy_twh_per_year: f64,
}

impl Amount {
    /// Of a cell that is filled with plants at their spacing.
    pub(crate) fn of(plant_result: &PlantResult, area_km2: f64) -> Self {
        let plants = plant_result.plants_per_km2 * area_km2;
        Self {
            area_km2,
            capacity_gw: plants * plant_result.capacity_kw / 1e6,
            energy_twh_per_year: plants * plant_result.project.output / 1e6,
        }
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, more: Self) {
        self.area_km2 += more.area_km2;
        self.capacity_gw += more.capacity_gw;
        self.energy_twh_per_year += more.energy_twh_per_year;
    }
}

/// Amounts by levelised cost. Each bin has the highest cost in it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Curve(BTreeMap<i32, (f32, Amount)>);

impl Curve {
    pub(crate) fn add(&mut self, cost: f32, amount: Amount) {
        let magnitude = (cost.abs().to_bits() >> DROPPED_BITS) as i32;
        let bin = self
            .0
            .entry(if cost < 0.0 { -magnitude } else { magnitude })
            .or_insert((cost, Amount::default()));
        bin.0 = bin.0.max(cost);
        bin.1 += amount;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other
            .0
            .values()
            .for_each(|&(cost, amount)| self.add(cost, amount));
    }

    /// Each cost, with all that is to be had at or under it.
    fn cumulative(&self) -> impl Iterator<Item = (f32, Amount)> {
        self.0
            .values()
            .scan(Amount::default(), |sum, &(cost, amount)| {
                *sum += amount;
                Some((cost, *sum))
            })
    }

    /// The cost that half of the area stays under.
    pub(crate) fn median(&self) -> Option<f32> {
        let half = self.cumulative().last()?.1.area_km2 / 2.0;
        self.cumulative()
            .find(|(_, sum)| sum.area_km2 >= half)
            .map(|(cost, _)| cost)
    }

    /// The curve in steps that are fine in both energy and cost, from the cheapest bin to the
    /// total.
    pub(crate) fn steps(&self) -> Vec<(f32, Amount)> {
        let Some(last) = self.cumulative().last() else {
            return Vec::new();
        };
        let mut steps: Vec<(f32, Amount)> = self.cumulative().collect();
        steps.dedup_by(|next, kept| {
            let gain = next.1.energy_twh_per_year - kept.1.energy_twh_per_year;
            *next != last
                && gain < last.1.energy_twh_per_year / STEPS
                && next.0 - kept.0 < 0.02 * kept.0.abs()
        });
        steps
    }
}
