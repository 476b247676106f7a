//! The temperatures at a warm and a cold intake through the seasons.

use super::{OCEAN_TEMPERATURE, sea_temperature};
use crate::cell::{Cell, Slot};
use crate::error::{Result, ensure};
use crate::numerics::weighted_mean;
use crate::record::Intake;
use crate::resource::{PeriodMeans, ReductionRegistry};

/// Where a cell finds the mean temperatures at two intakes, in each period of the record.
#[derive(Debug, Clone)]
pub(crate) struct Seasons {
    warm: Slot,
    cold: Slot,
    /// Each period's share of the record.
    weights: Vec<f64>,
    /// Each period's calendar month, from 0.
    pub(crate) months: Vec<Option<usize>>,
    pub(crate) cold_depth_m: f64,
}

/// The temperatures of one cell in each period of its [`Seasons`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Water<'a> {
    pub(crate) warm_c: &'a [f64],
    pub(crate) cold_c: &'a [f64],
    /// Each period's share of the record. They sum to 1.
    pub(crate) weights: &'a [f64],
}

impl Seasons {
    /// Registers the means at the two depths. A period is a calendar month, or with `every_step` a
    /// step of the record.
    pub(crate) fn register(
        registry: &mut ReductionRegistry,
        warm_depth_m: f64,
        cold_depth_m: f64,
        every_step: bool,
    ) -> Result<Self> {
        ensure(
            cold_depth_m > warm_depth_m,
            "cold_depth_m",
            "the cold intake must lie deeper than `warm_depth_m`",
        )?;

        let record = registry.record(OCEAN_TEMPERATURE)?;
        let means_of = if every_step {
            PeriodMeans::stepwise
        } else {
            PeriodMeans::monthly
        };
        let warm_temperature = sea_temperature(Intake::Warm(warm_depth_m));
        let cold_temperature = sea_temperature(Intake::Cold(cold_depth_m));
        let warm = means_of(OCEAN_TEMPERATURE, record, warm_temperature);
        let cold = means_of(OCEAN_TEMPERATURE, record, cold_temperature);

        Ok(Self {
            weights: warm.weights(),
            months: warm.months.clone(),
            warm: registry.add(warm),
            cold: registry.add(cold),
            cold_depth_m,
        })
    }

    /// The temperatures of `cell`, if it has both.
    pub(crate) fn at<'a>(&'a self, cell: &Cell<'a>) -> Option<Water<'a>> {
        // The cold one is missing wherever the sea is shallow, so it is looked up first.
        let cold_c = cell.get(self.cold)?;
        let warm_c = cell.get(self.warm)?;
        Some(Water {
            warm_c,
            cold_c,
            weights: &self.weights,
        })
    }
}

impl Water<'_> {
    /// The mean warm and the mean cold temperature over the record, in °C.
    pub(crate) fn means(&self) -> (f64, f64) {
        let warm_c = weighted_mean(self.warm_c, self.weights);
        let cold_c = weighted_mean(self.cold_c, self.weights);
        (warm_c, cold_c)
    }

    /// Each period's warm and cold temperature in °C, and its weight.
    pub(crate) fn periods(&self) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
        let temperatures = self.warm_c.iter().zip(self.cold_c);
        temperatures
            .zip(self.weights)
            .map(|((&warm_c, &cold_c), &weight)| (warm_c, cold_c, weight))
    }

    pub(crate) fn mean_gradient_k(&self) -> f64 {
        let (warm_c, cold_c) = self.means();
        warm_c - cold_c
    }

    /// The gradient of the worst period.
    pub(crate) fn min_gradient_k(&self) -> f64 {
        let mut min_gradient_k = f64::INFINITY;
        for (warm_c, cold_c, _) in self.periods() {
            min_gradient_k = min_gradient_k.min(warm_c - cold_c);
        }
        min_gradient_k
    }
}
