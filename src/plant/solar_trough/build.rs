//! From a trough plant's settings to a plant that can be placed in a cell.

use super::collector::TroughField;
use super::flows::BeamSource;
use super::heat::FieldHeat;
use super::messages;
use super::plant::{HeatSource, TroughPlant};
use super::settings::TroughSettings;
use crate::error::{Result, ensure};
use crate::finance::Project;
use crate::plant::rating::check_given_energy;
use crate::plant::{self, Context, Plant};
use crate::resource::solar::{self, Climatology, MonthlySpread, SOLAR};

/// The limit of the oil that Dimas Valle, Flores Escamilla and Guardado Alvarenga (2020) quote.
const MAX_OIL_C: f64 = 300.0;

pub(super) fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: TroughSettings = context.take()?;
    let mut field: TroughField = context.take()?;
    field.check()?;
    if field.demand_kw.is_none()
        && let Some(boiler) = &settings.boiler
    {
        field.demand_kw = Some(boiler.demand_kw(settings.fuel_lhv_kwh_per_gal));
    }
    if field.oil_out_c > MAX_OIL_C {
        context.warn(messages::oil_too_hot());
    }

    let source = match settings.oil_heat_mwh_per_year {
        Some(oil_mwh_per_year) => {
            context.warn(plant::messages::heat_given());
            HeatSource::Given { oil_mwh_per_year }
        }
        None => register_reductions(context, &field, settings.ambient_c)?,
    };

    let price_factor = context.finance.price_factor(settings.cost_year);
    let fuel_gal_per_mwh = 1000.0 / (settings.fuel_lhv_kwh_per_gal * settings.boiler_efficiency);
    let fuel_usd_per_mwh = price_factor * settings.fuel_usd_per_gal * fuel_gal_per_mwh;
    let costs = Project {
        variable_opex: price_factor * settings.opex_usd_per_gal * fuel_gal_per_mwh,
        ..fixed_costs(context, &settings, price_factor * field.aperture_m2())
    };
    let trough = TroughPlant {
        settings,
        field,
        source,
        costs,
        fuel_gal_per_mwh,
        price_usd_per_mwh: context.own_tariff().unwrap_or(fuel_usd_per_mwh),
    };

    let given_mwh = trough.settings.oil_heat_mwh_per_year;
    let rated_oil_kw = trough.rated_kw() / trough.field.kettle_efficiency;
    check_given_energy("oil_heat_mwh_per_year", given_mwh, rated_oil_kw)?;
    Ok(Box::new(trough))
}

/// Registers what the field needs from the solar record and of the air.
fn register_reductions(
    context: &mut Context,
    field: &TroughField,
    ambient_c: f64,
) -> Result<HeatSource> {
    let heat = FieldHeat::new(field.clone(), context.registry.record(SOLAR)?, ambient_c);
    ensure(
        heat.is_hourly() || field.dni_start_w_m2 == 0.0,
        "dni_start_w_m2",
        "it needs hourly radiation, and the input has means; remove it",
    )?;
    warn_of_modelled_beam(context, &heat)?;

    let separate_air = if heat.reads_air {
        None
    } else {
        Climatology::register_air(context.registry, ambient_c)?
    };
    Ok(HeatSource::Sun {
        heat: context.registry.add(heat),
        separate_air,
    })
}

/// Says what is assumed where the record is anything less than hourly direct irradiance.
fn warn_of_modelled_beam(context: &mut Context, heat: &FieldHeat) -> Result<()> {
    let spread = if heat.source == BeamSource::DirectNormal {
        MonthlySpread::Uniform
    } else {
        MonthlySpread::ConstantClearness
    };
    solar::warn_of_incomplete_record(context.registry, spread)?;

    let is_global = heat.source == BeamSource::GlobalHorizontal;
    if is_global && heat.is_hourly() {
        context.warn(messages::beam_from_hourly_global());
    } else if is_global {
        context.warn(messages::beam_from_mean_global());
    } else if !heat.is_hourly() {
        context.warn(messages::beam_from_mean_direct());
    }
    Ok(())
}

/// The costs that do not depend on the heat, as a project with no output.
///
/// `priced_m2` is the aperture times the factor that brings its costs to the finance's price year.
fn fixed_costs(context: &Context, settings: &TroughSettings, priced_m2: f64) -> Project {
    let capex_usd = priced_m2 * settings.capex_usd_per_m2;
    let oil_change_usd = priced_m2 * settings.oil_change_usd_per_m2;

    // The finance has one schedule of replacements. An oil change that is off it is paid evenly.
    let mut replacement_usd = 0.0;
    let mut yearly_oil_usd = 0.0;
    if context.finance.terms().replacement_every == settings.oil_change_years {
        replacement_usd = oil_change_usd;
    } else {
        yearly_oil_usd = oil_change_usd / f64::from(settings.oil_change_years);
    }

    let opex_usd_per_year = priced_m2 * settings.opex_usd_per_m2_year + yearly_oil_usd;
    Project {
        replacement: replacement_usd,
        ..Project::new(capex_usd, opex_usd_per_year, 0.0)
    }
}
