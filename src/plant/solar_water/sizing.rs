//! A plant's year by f-chart, and the number of collectors that reaches a solar fraction.

use std::ops::RangeInclusive;

use super::fchart::{
    HeatingSystem, MAX_STORAGE_L_M2, MIN_STORAGE_L_M2, MonthConditions, MonthPerformance,
};
use crate::calendar::MONTH_DAYS;

/// However large the tank, no more collectors are tried, so that the search stays quick.
const MAX_COLLECTORS: f64 = 1000.0;

/// The numbers of collectors for which the tank's size is within f-chart's range. There may be
/// none.
pub(super) fn counts_in_storage_range(system: &HeatingSystem) -> RangeInclusive<u32> {
    let fewest = system.tank_l / (MAX_STORAGE_L_M2 * system.collector_m2);
    let most = system.tank_l / (MIN_STORAGE_L_M2 * system.collector_m2);
    fewest.ceil().max(1.0) as u32..=most.min(MAX_COLLECTORS) as u32
}

/// One plant with a number of collectors, through the year.
pub(super) struct SizedHeater {
    pub(super) collectors: f64,
    pub(super) months: [MonthPerformance; 12],
}

impl SizedHeater {
    /// The plant with the fewest collectors that reach the target. With no target, or if no count
    /// reaches it, the plant has the last of the `counts`.
    pub(super) fn smallest_reaching(
        target_fraction: Option<f64>,
        counts: &RangeInclusive<u32>,
        system: &HeatingSystem,
        conditions: &[MonthConditions; 12],
    ) -> Self {
        if let Some(target_fraction) = target_fraction {
            for count in counts.clone() {
                let plant = Self::new(count, system, conditions);
                if plant.solar_fraction() >= target_fraction {
                    return plant;
                }
            }
        }
        Self::new(*counts.end(), system, conditions)
    }

    fn new(collectors: u32, system: &HeatingSystem, conditions: &[MonthConditions; 12]) -> Self {
        let collectors = f64::from(collectors);
        Self {
            collectors,
            months: conditions.map(|month| system.performance(collectors, month)),
        }
    }

    /// The heat that the sun supplies.
    pub(super) fn solar_kwh_per_year(&self) -> f64 {
        yearly_total(
            self.months
                .map(|month| month.solar_fraction * month.load_kwh_day),
        )
    }

    pub(super) fn load_kwh_per_year(&self) -> f64 {
        yearly_total(self.months.map(|month| month.load_kwh_day))
    }

    /// The share of the year's load that the sun meets.
    pub(super) fn solar_fraction(&self) -> f64 {
        self.solar_kwh_per_year() / self.load_kwh_per_year()
    }
}

/// The sum over a year of what each month has in a day.
fn yearly_total(daily_values: [f64; 12]) -> f64 {
    let months = daily_values.into_iter().zip(MONTH_DAYS);
    months.map(|(daily, days)| daily * days as f64).sum()
}
