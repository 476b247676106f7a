//! From the settings of a wind farm to one that is ready to run.

use std::sync::Arc;

use super::contract::Market;
use super::network::Network;
use super::output::{Machine, Output, ScaleTable};
use super::scaling::{self, Atlas};
use super::settings::{ByFoundation, Multiplier, Settings};
use super::turbine::{Curve, Regulation, Siting, TURBINES, Turbine};
use super::{FromWind, Losses, WindFarm, messages, offshore};
use crate::error::{Error, Result, ensure};
use crate::plant::{Context, Plant};
use crate::resource::ResourceSettings;
use crate::resource::wave::{MeanPower, WAVES};
use crate::resource::wind::{ByHour, Profile, Rose, WIND, air};
use crate::settings::unknown;

/// The thinnest and thickest air that a hub on land can be in, over the standard density.
const DENSITY_RATIOS: (f64, f64) = (0.5, 1.06);

fn turbine_of(context: &mut Context, settings: &Settings) -> Result<(Turbine, Curve)> {
    let usual = if settings.siting == Some(Siting::Onshore) {
        "iea_3p4mw"
    } else {
        "iea_15mw"
    };
    let name = settings
        .turbine
        .as_deref()
        .or(settings.power_curve.is_none().then_some(usual));
    let known = TURBINES
        .into_iter()
        .find(|turbine| Some(turbine.name) == name);
    let curve = match (&settings.power_curve, known, name) {
        (Some(path), ..) => context.file("power_curve", path, Curve::parse)?,
        (_, Some(turbine), _) => turbine.curve()?,
        (.., Some(path)) if path.contains(['.', '/']) => {
            context.file("turbine", path, Curve::parse)?
        }
        _ => {
            return Err(Error::setting(
                "turbine",
                unknown(
                    "turbine",
                    name.unwrap_or_default(),
                    &TURBINES.map(|turbine| turbine.name),
                ),
            ));
        }
    };
    let needed = |key: &str, given: Option<f64>, usual: Option<f64>| {
        given.or(usual).ok_or_else(|| {
            Error::setting(key, "a turbine with a curve of your own needs it; add it")
        })
    };
    let turbine = Turbine {
        name: known.map_or("own", |turbine| turbine.name),
        rated_kw: settings
            .rated_kw
            .or(known
                .filter(|_| settings.power_curve.is_none())
                .map(|turbine| turbine.rated_kw))
            .unwrap_or(curve.largest_kw()),
        hub_m: needed(
            "hub_height_m",
            settings.hub_height_m,
            known.map(|turbine| turbine.hub_m),
        )?,
        rotor_m: needed(
            "rotor_m",
            settings.rotor_m,
            known.map(|turbine| turbine.rotor_m),
        )?,
        siting: settings
            .siting
            .or(known.map(|turbine| turbine.siting))
            .ok_or_else(|| {
                Error::setting(
                    "siting",
                    "a turbine with a curve of your own needs it; add \"onshore\" or \"offshore\"",
                )
            })?,
        regulation: settings
            .regulation
            .or(known.map(|turbine| turbine.regulation))
            .unwrap_or(Regulation::Pitch),
        small: known.and_then(|turbine| turbine.small),
    };
    ensure(
        curve.largest_kw() <= 1.15 * turbine.rated_kw,
        "rated_kw",
        &format!(
            "the curve reaches {} kW, well above it; check both",
            curve.largest_kw()
        ),
    )?;
    if settings.power_curve.is_none() && turbine.is_approximate() {
        context.warn(messages::power_curve_approximate());
    } else if let Some(speed) = curve
        .beyond_betz(turbine.rotor_m)
        .filter(|_| known.is_none() || settings.power_curve.is_some())
    {
        context.warn(messages::power_curve_exceeds_betz(speed));
    }
    for (key, value) in [
        ("rated_kw", turbine.rated_kw),
        ("hub_height_m", turbine.hub_m),
        ("rotor_m", turbine.rotor_m),
    ] {
        context.resolve(key, value);
    }
    context.resolve("turbine", name);
    context.resolve("siting", turbine.siting);
    Ok((turbine, curve))
}

/// The losses on land: a small farm's own, or PySAM's defaults with a wake loss of 10 %.
fn usual_losses(turbine: &Turbine) -> Losses {
    match turbine.small {
        Some(farm) => Losses {
            wake: farm.wake_loss,
            availability: 0.0,
            electrical: 1.0 - (1.0 - farm.system_loss) / (1.0 - farm.wake_loss),
            other: 0.0,
        },
        None => Losses {
            wake: 0.10,
            availability: 0.055,
            electrical: 0.02,
            other: 0.089,
        },
    }
}

fn from_wind(
    context: &mut Context,
    settings: &Settings,
    turbine: &Turbine,
    machine: Machine,
) -> Result<FromWind> {
    let (shared, on_land) = (context.registry.settings, turbine.siting == Siting::Onshore);
    let has_own_law = settings.shear_exponent.or(settings.roughness_m).is_some();
    let resource = ResourceSettings {
        shear_exponent: if has_own_law {
            settings.shear_exponent
        } else {
            shared.shear_exponent
        },
        roughness_m: if has_own_law {
            settings.roughness_m
        } else {
            shared.roughness_m
        },
        weibull_k: settings.weibull_k.unwrap_or(shared.weibull_k),
        ..shared.clone()
    };
    let mut profile = Profile::new(context.registry, WIND, &resource, turbine.hub_m, on_land)?;
    if !settings.density_correction {
        profile = profile.without_air();
    }
    let mast = settings
        .mast
        .as_ref()
        .map(|mast| {
            mast.compare(context, &resource, on_land)
                .map_err(|error| error.under("mast"))
        })
        .transpose()?;
    let atlas = if settings.use_atlas && mast.is_none() {
        Atlas::new(context, &resource, on_land)?
    } else {
        None
    };
    let speed_scale = settings.speed_scale * mast.map_or(1.0, |mast| mast.ratio);

    // Without its own temperature and pressure, the air is the standard atmosphere's: one density
    // at sea, and the cell's on land.
    let standard_air = settings.density_correction && !profile.has_air();
    let (air_speed, air_power) = if standard_air && !on_land {
        machine.in_air(air::standard_density(turbine.hub_m))
    } else {
        (1.0, 1.0)
    };
    let by_elevation = standard_air && on_land;
    let thinning = |ratio: f64| {
        if by_elevation {
            machine.in_air(ratio * air::STANDARD_DENSITY).0
        } else {
            1.0
        }
    };
    let (least, most) = if atlas.is_some() {
        scaling::FACTORS
    } else {
        (1.0, 1.0)
    };
    let ladder = ScaleTable::over(
        least * thinning(DENSITY_RATIOS.0),
        most * thinning(DENSITY_RATIOS.1),
    );

    let record = context.registry.record(WIND)?;
    let is_hourly = profile.is_series() && record.timeline.is_dated();
    if machine
        .market
        .as_ref()
        .is_some_and(|market| market.is_hourly())
        && !is_hourly
    {
        context.warn(messages::wind_unrelated_to_load());
    }
    let utc_offset_hours = shared.utc_offset_hours.or(settings
        .contract
        .as_ref()
        .map(|contract| contract.utc_offset_hours));
    let by_hour = is_hourly.then(|| {
        (
            ByHour {
                profile: profile.clone().without_air(),
                utc_offset_hours: 0.0,
            },
            utc_offset_hours,
        )
    });
    let output = Output::new(
        profile,
        machine,
        (speed_scale * air_speed, air_power),
        ladder,
    );
    Ok(FromWind {
        slot: context.registry.add(output.clone()),
        output,
        speed_scale,
        by_elevation,
        atlas,
        mast,
        rose: Rose::new(record, turbine.hub_m),
        by_hour,
    })
}

/// Says what is assumed at sea, and asks for the mean wave height if there is a year of it.
fn offshore_waves(
    context: &mut Context,
    settings: &Settings,
    turbine: &Turbine,
    capacity_kw: f64,
) -> Result<Option<crate::cell::Slot>> {
    ensure(
        settings.network.is_none() && settings.contract.is_none(),
        "siting",
        "`network` and `contract` are for farms on land; remove them",
    )?;
    if settings.capex_usd_per_kw.is_none()
        && (turbine.rated_kw != 15_000.0 || capacity_kw != offshore::FARM_KW)
    {
        context.warn(messages::offshore_farm_size_differs());
    }
    if context.finance.terms().construction_months > 0 && settings.capex_usd_per_kw.is_none() {
        context.warn(messages::construction_finance_counted_twice());
    }
    for (key, limit, fitted_to) in [
        (
            "max_fixed_depth_m",
            Some(settings.max_fixed_depth_m),
            offshore::DEEPEST_FIXED_M,
        ),
        (
            "max_depth_m",
            context.given_limit("max_depth_m"),
            offshore::DEEPEST_M,
        ),
        (
            "max_distance_km",
            context.given_limit("max_distance_km"),
            offshore::FURTHEST_KM,
        ),
        (
            "max_distance_to_grid_km",
            context.given_limit("max_distance_to_grid_km"),
            offshore::FURTHEST_KM,
        ),
        (
            "max_distance_to_port_km",
            context.given_limit("max_distance_to_port_km"),
            offshore::FURTHEST_PORT_KM,
        ),
    ] {
        if limit.is_some_and(|limit| limit > fitted_to) {
            context.warn(messages::limit_beyond_cost_fits(key, fitted_to));
        }
    }
    let height = settings.mean_hs_m;
    if !context
        .registry
        .climate
        .record(WAVES)
        .is_some_and(|record| record.timeline.spans_a_year())
    {
        context.warn(messages::wave_height_assumed(height));
        return Ok(None);
    }
    context.warn_if_lacking(WAVES, messages::wave_height_assumed_in_gaps(height));
    let mean = MeanPower::new(context.registry, context.registry.settings.flux_method)?;
    Ok(Some(context.registry.add(mean)))
}

pub(super) fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let mut settings: Settings = context.take()?;
    if context.own_tariff().is_some() && settings.contract.take().is_some() {
        context.warn(messages::tariff_replaces_contract());
    }
    let (turbine, curve) = turbine_of(context, &settings)?;
    let at_sea = turbine.siting == Siting::Offshore;
    let usual_count = if at_sea {
        (offshore::FARM_KW / turbine.rated_kw).round().max(1.0)
    } else {
        turbine.small.map_or(30.0, |farm| f64::from(farm.turbines))
    };
    let count = settings.turbines.map_or(usual_count, f64::from);
    let capacity_kw = count * turbine.rated_kw;
    context.resolve("turbines", count);
    let waves = if at_sea {
        offshore_waves(context, &settings, &turbine, capacity_kw)?
    } else {
        None
    };

    let network = settings
        .network
        .as_ref()
        .map(|network| {
            Network::design(network, count, turbine.rated_kw)
                .map_err(|error| error.under("network"))
        })
        .transpose()?;
    let usual = usual_losses(&turbine);
    let losses = Losses {
        electrical: network
            .as_ref()
            .map_or(usual.electrical, |network| network.rated_loss),
        ..usual
    }
    .or_given(&settings);
    let market = settings.contract.as_ref().map(|contract| {
        Market::new(context, contract, capacity_kw, capacity_kw * losses.kept())
            .map_err(|error| error.under("contract"))
    });
    let market = market.transpose()?.map(Arc::new);

    let wind = if settings.energy_mwh_per_year.is_some() {
        context.warn(messages::wind_energy_given());
        None
    } else {
        let timed = market.clone().filter(|market| market.depends_on_timing());
        Some(from_wind(
            context,
            &settings,
            &turbine,
            Machine {
                curve,
                rated_kw: turbine.rated_kw,
                regulation: turbine.regulation,
                market: timed,
            },
        )?)
    };
    let multipliers = match &settings.capex_multiplier {
        Some(Multiplier::Same(factor)) => ByFoundation {
            fixed: *factor,
            floating: *factor,
        },
        Some(Multiplier::ByFoundation(_)) if !at_sea => {
            return Err(Error::setting(
                "capex_multiplier",
                "on land, give one number",
            ));
        }
        Some(Multiplier::ByFoundation(factors)) => factors.clone(),
        None if at_sea && settings.capex_usd_per_kw.is_none() => ByFoundation::default(),
        None => ByFoundation {
            fixed: 1.0,
            floating: 1.0,
        },
    };
    context.resolve("capex_multiplier", &multipliers);
    let [across, along] =
        settings
            .spacing_diameters
            .unwrap_or(if at_sea { [7.0, 7.0] } else { [4.0, 8.0] });
    let money = |year: u32| context.finance.price_factor(year);
    Ok(Box::new(WindFarm {
        capacity_kw,
        area_km2: count * across * along * (turbine.rotor_m / 1000.0).powi(2),
        wind,
        waves,
        losses,
        multipliers,
        usd_of_2022: money(2022),
        given_usd: money(settings.cost_year),
        market: market
            .zip(settings.contract.as_ref())
            .map(|(market, contract)| {
                (
                    market.bill_usd_per_hour(),
                    money(contract.cost_year),
                    market,
                )
            }),
        network,
        furthest_grid_km: (at_sea && context.given_limit("max_distance_to_grid_km").is_none())
            .then_some(offshore::FURTHEST_KM),
        turbine,
        settings,
    }))
}
