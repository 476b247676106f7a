//! From the settings of a solar water heater to a plant that can be placed in a cell.

use std::ops::RangeInclusive;

use super::fchart::{self, HeatingSystem};
use super::messages;
use super::plant::SolarWaterPlant;
use super::settings::SolarWaterSettings;
use super::sizing::counts_in_storage_range;
use crate::error::{Error, Result, ensure};
use crate::plant::demand::Demand;
use crate::plant::rating::check_given_energy;
use crate::plant::{self, Context, Plant};
use crate::resource::solar::{self, Climatology, GLOBAL_HORIZONTAL, MonthlySpread, SOLAR};
use crate::settings::List;

pub(super) fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: SolarWaterSettings = context.take()?;
    let system: HeatingSystem = context.take()?;
    if let Some(List(mains_c)) = &settings.mains_c {
        check_mains(mains_c, system.hot_c)?;
    }
    let collector_counts = collector_counts(&settings, &system)?;

    let largest_m2 = f64::from(*collector_counts.end()) * system.collector_m2;
    let rated_kw = largest_m2 * system.rated_kw_m2();
    check_given_energy(
        "energy_mwh_per_year",
        settings.energy_mwh_per_year,
        rated_kw,
    )?;

    let mut global = None;
    let mut air = None;
    if settings.energy_mwh_per_year.is_some() {
        context.warn(plant::messages::heat_given());
    } else {
        global = Some(register_global(context)?);
        air = Climatology::register_air(context.registry, settings.ambient_c)?;
        if !is_within_fchart_range(&settings, &system, &collector_counts) {
            context.warn(messages::outside_fchart_range());
        }
    }

    Ok(Box::new(SolarWaterPlant {
        demand_m3_day: Demand::daily_m3(settings.demand.as_ref(), context)?,
        price_factor: context.finance.price_factor(settings.cost_year),
        settings,
        system,
        global,
        air,
        collector_counts,
    }))
}

fn check_mains(mains_c: &[f64], hot_c: f64) -> Result<()> {
    ensure(
        matches!(mains_c.len(), 0 | 1 | 12),
        "mains_c",
        "give one value for the year, or twelve for the months",
    )?;
    ensure(
        mains_c.iter().all(|&month_c| month_c < hot_c),
        "mains_c",
        "the mains must be colder than `hot_c`",
    )
}

/// The numbers of collectors that a cell may choose from. Without a target there is only one.
fn collector_counts(
    settings: &SolarWaterSettings,
    system: &HeatingSystem,
) -> Result<RangeInclusive<u32>> {
    if settings.target_fraction.is_none() {
        return Ok(settings.collectors..=settings.collectors);
    }

    let counts = counts_in_storage_range(system);
    ensure(
        !counts.is_empty(),
        "tank_l",
        "no count of collectors has 37.5 to 300 litres of storage for each m²; resize the tank",
    )?;
    Ok(counts)
}

/// Registers the monthly means of the global horizontal irradiance.
fn register_global(context: &mut Context) -> Result<Climatology> {
    if !context.registry.record(SOLAR)?.has(GLOBAL_HORIZONTAL) {
        return Err(Error::input(
            "it needs global horizontal irradiation, and the solar input has only direct. Add \
             `ssrd`, or `ghi = \"…\"`",
        ));
    }
    solar::warn_of_incomplete_record(context.registry, MonthlySpread::ConstantClearness)?;
    Climatology::register(context.registry, SOLAR, GLOBAL_HORIZONTAL)
}

/// Whether every plant that a cell may choose is like those to which f-chart was fitted.
fn is_within_fchart_range(
    settings: &SolarWaterSettings,
    system: &HeatingSystem,
    collector_counts: &RangeInclusive<u32>,
) -> bool {
    let largest_m2 = f64::from(*collector_counts.end()) * system.collector_m2;
    settings.tilt_deg >= fchart::MIN_TILT_DEG
        && largest_m2 <= fchart::MAX_AREA_M2
        && counts_in_storage_range(system).contains(collector_counts.start())
}
