//! From the settings of a wind farm to one that is ready to run.

use std::sync::Arc;

use super::contract::Market;
use super::costs::FarmCosts;
use super::curve::PowerCurve;
use super::cyclones::FarmCyclones;
use super::energy::WindEnergy;
use super::farm::{ContractIncome, WindFarm};
use super::losses::Losses;
use super::network::Network;
use super::output::PowerModel;
use super::settings::{ByFoundation, CapexMultiplier, WindSettings};
use super::turbine::{self, Siting, Turbine};
use super::{calibration, messages, offshore};
use crate::cell::Slot;
use crate::error::{Error, Result, ensure};
use crate::plant::rating::check_given_energy;
use crate::plant::siting::MAX_SMALL_TURBINE_KW;
use crate::plant::{Context, Plant, WindSiting};
use crate::resource::wave::{MeanPower, WAVES};

/// The assumed number of turbines in a utility farm on land.
const ONSHORE_TURBINES: f64 = 30.0;

/// The spacing across and along the wind, in rotor diameters. That on land is the one that Ángeles
/// Pérez (2023) uses, and that at sea is assumed.
const ONSHORE_SPACING_DIAMETERS: [f64; 2] = [4.0, 8.0];
const OFFSHORE_SPACING_DIAMETERS: [f64; 2] = [7.0, 7.0];

pub(super) fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let mut settings: WindSettings = context.take()?;
    if context.own_tariff().is_some() && settings.contract.is_some() {
        settings.contract = None;
        context.warn(messages::tariff_replaces_contract());
    }

    let (turbine, curve) = turbine::choose(context, &settings)?;
    let siting = apply_siting_defaults(context, &mut settings, &turbine);
    let count = turbine_count(&settings, &turbine);
    let capacity_kw = count * turbine.rated_kw;
    context.resolve("turbines", count);
    let given_mwh = settings.energy_mwh_per_year;
    check_given_energy("energy_mwh_per_year", given_mwh, capacity_kw)?;

    let mut waves = None;
    let mut max_grid_distance_km = None;
    if turbine.siting == Siting::Offshore {
        check_offshore(context, &settings, &turbine, capacity_kw)?;
        waves = request_wave_height(context, settings.mean_hs_m)?;
        if context.given_limit("max_distance_to_grid_km").is_none() {
            max_grid_distance_km = Some(offshore::MAX_CABLE_KM);
        }
    }

    let mut losses = Losses::on_land(&turbine);
    let mut network = None;
    if let Some(network_settings) = &settings.network {
        let designed = Network::design(network_settings, count, turbine.rated_kw)
            .map_err(|error| error.under("network"))?;
        losses.electrical = designed.rated_loss;
        network = Some(designed);
    }
    let losses = losses.overridden_by(&settings);

    let income = contract_income(context, &settings, capacity_kw, losses)?;
    let wind = wind_energy(context, &settings, &turbine, curve, income.as_ref())?;
    let capex_multipliers = capex_multipliers(&settings, turbine.siting)?;
    calibration::warn_if_replaced(context, &settings, turbine.siting, &capex_multipliers);
    context.resolve("capex_multiplier", &capex_multipliers);
    let costs = FarmCosts::new(
        &settings,
        &turbine,
        capacity_kw,
        network.as_ref(),
        &context.finance,
    );

    Ok(Box::new(WindFarm {
        cyclones: FarmCyclones::new(context, turbine.hub_m)?,
        area_km2: area_km2(&settings, &turbine, count),
        settings,
        turbine,
        siting,
        capacity_kw,
        wind,
        waves,
        losses,
        costs,
        capex_multipliers,
        income,
        network,
        max_grid_distance_km,
    }))
}

/// Fills in the least speeds and the spacing of the farm's class, and returns that class's rules.
fn apply_siting_defaults(
    context: &mut Context,
    settings: &mut WindSettings,
    turbine: &Turbine,
) -> WindSiting {
    let siting = match turbine.siting {
        Siting::Offshore => context.siting.offshore_wind,
        Siting::Onshore if turbine.rated_kw <= MAX_SMALL_TURBINE_KW => context.siting.small_wind,
        Siting::Onshore => context.siting.onshore_wind,
    };
    let even_spacing = siting.density_mw_per_km2.map(|density| {
        let spacing_m = 1000.0 * (turbine.rated_kw / 1000.0 / density).sqrt();
        let to_a_tenth = (10.0 * spacing_m / turbine.rotor_m).round().max(1.0) / 10.0;
        [to_a_tenth; 2]
    });

    settings.spacing_diameters = settings.spacing_diameters.or(even_spacing);
    settings.min_wind_speed_m_s = settings.min_wind_speed_m_s.or(siting.min_hub_speed_m_s);
    settings.min_wind_speed_100m_m_s = settings
        .min_wind_speed_100m_m_s
        .or(siting.min_speed_100m_m_s);
    context.resolve("spacing_diameters", settings.spacing_diameters);
    context.resolve("min_wind_speed_m_s", settings.min_wind_speed_m_s);
    context.resolve("min_wind_speed_100m_m_s", settings.min_wind_speed_100m_m_s);
    siting
}

fn turbine_count(settings: &WindSettings, turbine: &Turbine) -> f64 {
    if let Some(count) = settings.turbines {
        return f64::from(count);
    }
    match (turbine.siting, turbine.small_farm) {
        (Siting::Offshore, _) => (offshore::FARM_KW / turbine.rated_kw).round().max(1.0),
        (Siting::Onshore, Some(farm)) => f64::from(farm.turbines),
        (Siting::Onshore, None) => ONSHORE_TURBINES,
    }
}

fn area_km2(settings: &WindSettings, turbine: &Turbine, count: f64) -> f64 {
    let default_spacing = match turbine.siting {
        Siting::Offshore => OFFSHORE_SPACING_DIAMETERS,
        Siting::Onshore => ONSHORE_SPACING_DIAMETERS,
    };
    let [across, along] = settings.spacing_diameters.unwrap_or(default_spacing);
    let rotor_km = turbine.rotor_m / 1000.0;
    count * across * along * rotor_km.powi(2)
}

/// Refuses what is only for land, and warns where the farm departs from the offshore cost fits.
fn check_offshore(
    context: &mut Context,
    settings: &WindSettings,
    turbine: &Turbine,
    capacity_kw: f64,
) -> Result<()> {
    ensure(
        settings.network.is_none() && settings.contract.is_none(),
        "siting",
        "`network` and `contract` are for farms on land; remove them",
    )?;

    if settings.capex_usd_per_kw.is_none() {
        if turbine.rated_kw != offshore::TURBINE_KW || capacity_kw != offshore::FARM_KW {
            context.warn(messages::offshore_farm_size_differs());
        }
        if context.finance.terms().construction_months > 0 {
            context.warn(messages::construction_finance_counted_twice());
        }
    }

    if settings.max_fixed_depth_m > offshore::MAX_FIXED_DEPTH_M {
        let fitted_to = offshore::MAX_FIXED_DEPTH_M;
        context.warn(messages::limit_beyond_cost_fits(
            "max_fixed_depth_m",
            fitted_to,
        ));
    }
    for (key, fitted_to) in [
        ("max_depth_m", offshore::MAX_DEPTH_M),
        ("max_distance_km", offshore::MAX_CABLE_KM),
        ("max_distance_to_grid_km", offshore::MAX_CABLE_KM),
        ("max_distance_to_port_km", offshore::MAX_PORT_KM),
    ] {
        let limit = context.given_limit(key);
        if limit.is_some_and(|limit| limit > fitted_to) {
            context.warn(messages::limit_beyond_cost_fits(key, fitted_to));
        }
    }
    Ok(())
}

/// Asks for the mean wave height if there is a year of it, and says where `assumed_hs_m` stands in.
fn request_wave_height(context: &mut Context, assumed_hs_m: f64) -> Result<Option<Slot>> {
    let record = context.registry.climate.record(WAVES);
    if !record.is_some_and(|record| record.timeline.spans_a_year()) {
        context.warn(messages::wave_height_assumed(assumed_hs_m));
        return Ok(None);
    }

    context.warn_if_lacking(WAVES, messages::wave_height_assumed_in_gaps(assumed_hs_m));
    let means = MeanPower::new(context.registry, context.registry.settings.flux_method)?;
    Ok(Some(context.registry.add(means)))
}

fn contract_income(
    context: &Context,
    settings: &WindSettings,
    capacity_kw: f64,
    losses: Losses,
) -> Result<Option<ContractIncome>> {
    let Some(contract) = &settings.contract else {
        return Ok(None);
    };
    let net_capacity_kw = capacity_kw * losses.net_share();
    let market = Market::new(context, contract, capacity_kw, net_capacity_kw)
        .map_err(|error| error.under("contract"))?;
    Ok(Some(ContractIncome {
        bill_usd_per_hour: market.bill_usd_per_hour(),
        price_factor: context.finance.price_factor(contract.cost_year),
        market: Arc::new(market),
    }))
}

/// Asks for the turbine's output over the wind record, unless the settings give the energy.
fn wind_energy(
    context: &mut Context,
    settings: &WindSettings,
    turbine: &Turbine,
    curve: PowerCurve,
    income: Option<&ContractIncome>,
) -> Result<Option<WindEnergy>> {
    if settings.energy_mwh_per_year.is_some() {
        context.warn(messages::wind_energy_given());
        return Ok(None);
    }

    let market = match income {
        Some(income) if income.market.depends_on_timing() => Some(Arc::clone(&income.market)),
        _ => None,
    };
    let model = PowerModel {
        curve,
        rated_kw: turbine.rated_kw,
        regulation: turbine.regulation,
        market,
    };
    WindEnergy::new(context, settings, turbine, model).map(Some)
}

/// The default factors apply only to the offshore cost model's own capital cost.
fn capex_multipliers(settings: &WindSettings, siting: Siting) -> Result<ByFoundation> {
    let is_at_sea = siting == Siting::Offshore;
    match &settings.capex_multiplier {
        Some(CapexMultiplier::Same(factor)) => Ok(ByFoundation::same(*factor)),
        Some(CapexMultiplier::ByFoundation(factors)) => {
            if !is_at_sea {
                return Err(Error::setting(
                    "capex_multiplier",
                    "on land, give one number",
                ));
            }
            Ok(factors.clone())
        }
        None if is_at_sea && settings.capex_usd_per_kw.is_none() => Ok(ByFoundation::default()),
        None => Ok(ByFoundation::same(1.0)),
    }
}
