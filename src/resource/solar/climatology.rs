//! The monthly means that the solar plants work from, and what stands in where they are missing.

use super::{SOLAR, messages};
use crate::calendar::MONTH_DAYS;
use crate::cell::{Cell, Slot};
use crate::error::Result;
use crate::numerics::weighted_mean;
use crate::record::{Quantity, Source};
use crate::resource::atmosphere::{AIR, AIR_TEMPERATURE};
use crate::resource::{PeriodMeans, ReductionRegistry};

/// A quantity's mean in each calendar month that the record has, or its one mean for the year.
#[derive(Debug, Clone)]
pub(crate) struct Climatology {
    slot: Slot,
    /// The weight of each of those means in the overall mean.
    weights: Vec<f64>,
    is_yearly_mean: bool,
}

impl Climatology {
    /// Registers the reduction to the means of one quantity.
    pub(crate) fn register(
        registry: &mut ReductionRegistry,
        source: Source,
        quantity: Quantity,
    ) -> Result<Self> {
        let means = PeriodMeans::monthly(source, registry.record(source)?, quantity);
        Ok(Self {
            weights: means.weights(),
            is_yearly_mean: means.months == [None],
            slot: registry.add(means),
        })
    }

    /// Registers the air temperature of its own input, or else of the solar one. It warns that
    /// `ambient_c` stands in wherever there is none.
    pub(crate) fn register_air(
        registry: &mut ReductionRegistry,
        ambient_c: f64,
    ) -> Result<Option<Self>> {
        for source in [AIR, SOLAR] {
            let record = registry.climate.record(source);
            if record.is_some_and(|record| record.has(AIR_TEMPERATURE)) {
                let notice = messages::air_assumed_in_gaps(ambient_c).about(SOLAR.key());
                registry.warn_if_lacking(source, notice);
                return Self::register(registry, source, AIR_TEMPERATURE).map(Some);
            }
        }

        registry.warn(messages::air_assumed(ambient_c).about(SOLAR.key()));
        Ok(None)
    }

    /// Whether the record is one mean over the whole year.
    pub(crate) fn is_yearly_mean(&self) -> bool {
        self.is_yearly_mean
    }

    /// The mean over the record, if the cell has data.
    pub(crate) fn mean(&self, cell: &Cell) -> Option<f64> {
        Some(weighted_mean(cell.get(self.slot)?, &self.weights))
    }

    /// The twelve monthly means, if the cell has data and the record has every month.
    pub(crate) fn months(&self, cell: &Cell) -> Option<[f64; 12]> {
        cell.get(self.slot)?.try_into().ok()
    }
}

/// How a plant makes twelve months of one yearly mean irradiance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MonthlySpread {
    /// Irradiance on the horizontal goes through [`spread_over_months`].
    ConstantClearness,
    /// Direct normal irradiance is taken to be the same in every month.
    Uniform,
}

/// Warns of what a plant assumes if the solar record is one yearly mean, and that it has no data if
/// the record lacks a month.
pub(crate) fn warn_of_incomplete_record(
    registry: &mut ReductionRegistry,
    spread: MonthlySpread,
) -> Result<()> {
    let timeline = &registry.record(SOLAR)?.timeline;
    if timeline.holds_yearly_means() {
        let notice = match spread {
            MonthlySpread::ConstantClearness => messages::annual_irradiation_spread(),
            MonthlySpread::Uniform => messages::annual_beam_in_every_month(),
        };
        registry.warn(notice.about(SOLAR.key()));
    } else if timeline.month_hours().contains(&0.0) {
        registry.warn(messages::solar_record_lacks_months().about(SOLAR.key()));
    }
    Ok(())
}

/// Spreads a yearly mean over the months at a constant clearness index, that is in proportion to
/// each month's daily irradiation above the atmosphere. The months have the unit of the mean.
pub(crate) fn spread_over_months(yearly_mean: f64, extraterrestrial: [f64; 12]) -> [f64; 12] {
    let mut yearly_total = 0.0;
    for (daily, days) in extraterrestrial.iter().zip(MONTH_DAYS) {
        yearly_total += daily * days as f64;
    }
    let daily_mean = yearly_total / 365.0;
    extraterrestrial.map(|daily| yearly_mean * daily / daily_mean)
}
