//! From a wave farm's settings to a farm that can be placed in a cell.

use super::costs::{ConverterCosts, WaveCosts};
use super::device::{DEVICES, Device, RM3};
use super::farm::{EnergySource, WaveFarm, WaveReductions};
use super::incoming::IncomingWaves;
use super::messages;
use super::nearshore::NearshoreOutput;
use super::output::ConverterOutput;
use super::power_matrix::PowerMatrix;
use super::reference_costs::MAX_FITTED_UNITS;
use super::settings::WaveSettings;
use crate::conversions::KW_PER_MW;
use crate::error::{Error, Result, ensure};
use crate::plant::cable::Cable;
use crate::plant::rating::check_given_energy;
use crate::plant::{Context, Plant, yearly_mwh};
use crate::record::PeriodKind;
use crate::resource::wave::{MeanPower, PowerRose, SeaStates, Variability, WAVE_DIRECTION, WAVES};
use crate::settings::unknown;
use crate::table::SeaStateMatrix;

/// The size of the array in NREL's System Advisor Model.
const DEFAULT_UNITS: u32 = 100;
/// No credible design is assumed to cost less.
const MIN_CREDIBLE_USD_PER_KW: f64 = 3000.0;
/// The largest designs, which are overtopping platforms, stay well below this.
const MAX_CREDIBLE_PEAK_KW: f64 = 30_000.0;

pub(super) fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: WaveSettings = context.take()?;
    let costs: WaveCosts = context.take()?;

    let device = known_device(&settings);
    let matrix = load_matrix(context, &settings, device)?;
    let rated_kw = unit_rating_kw(&settings, device, matrix.as_ref())?;
    let units = count_units(&settings)?;
    ensure(
        settings.downtime + settings.transmission_loss.unwrap_or(0.0) < 1.0,
        "transmission_loss",
        "with `downtime` it leaves nothing; lower it",
    )?;

    let given_mwh = settings.energy_mwh_per_year;
    check_given_energy("energy_mwh_per_year", given_mwh, units * rated_kw)?;
    let source = match given_mwh {
        Some(energy_mwh) => {
            context.warn(messages::wave_energy_given());
            let unit_mean_kw = energy_mwh / yearly_mwh(units);
            EnergySource::Given { unit_mean_kw }
        }
        None => {
            let matrix = require_matrix(matrix, rated_kw)?;
            EnergySource::Waves(register_reductions(context, &settings, matrix)?)
        }
    };

    let unit_costs = costs.per_unit(device, rated_kw, units)?;
    if let Some(device) = device
        && costs.follow_size(Some(device))
    {
        warn_of_size(context, device, units * rated_kw);
    }
    warn_of_costs(context, unit_costs, rated_kw);
    if device.is_none() {
        context.warn(messages::device_depths_unknown());
    }
    let price_factor = context.finance.price_factor(costs.cost_year);

    context.resolve("device", device_name(&settings));
    context.resolve("rated_kw", rated_kw);
    context.resolve("devices", units);
    Ok(Box::new(WaveFarm {
        source,
        device,
        units,
        rated_kw,
        array_efficiency: array_efficiency(&settings),
        transmitted_share: transmitted_share(&settings),
        costs: unit_costs.map(|costs| costs.times(units * price_factor)),
        cable: Cable::new(context, &settings.cable, units * rated_kw)?,
        settings,
    }))
}

/// The device's name or the path of its matrix. A lone `power_matrix` names no device.
fn device_name(settings: &WaveSettings) -> Option<&str> {
    match &settings.device {
        Some(name) => Some(name),
        None if settings.power_matrix.is_none() => Some(RM3),
        None => None,
    }
}

fn known_device(settings: &WaveSettings) -> Option<&'static Device> {
    Device::named(device_name(settings)?)
}

/// The power matrix, or `None` for a known device whose matrix is neither built in nor given.
fn load_matrix(
    context: &mut Context,
    settings: &WaveSettings,
    device: Option<&Device>,
) -> Result<Option<SeaStateMatrix>> {
    if let Some(path) = &settings.power_matrix {
        return read_matrix(context, "power_matrix", path).map(Some);
    }
    if let Some(device) = device {
        return match device.matrix_csv {
            Some(csv) => SeaStateMatrix::parse(device.name, csv).map(Some),
            None => Ok(None),
        };
    }

    let name = device_name(settings).expect("without `power_matrix`, the device has a default");
    let is_path = name.contains(['.', '/']);
    if is_path {
        return read_matrix(context, "device", name).map(Some);
    }
    let known_names = DEVICES.map(|device| device.name);
    Err(Error::setting(
        "device",
        unknown("device", name, &known_names),
    ))
}

/// Reads the matrix that the setting `key` names, as kW.
fn read_matrix(context: &mut Context, key: &str, path: &str) -> Result<SeaStateMatrix> {
    let (matrix, stated_unit, doubts) = context.file(key, path, SeaStateMatrix::parse_power)?;
    for doubt in doubts {
        context.warn(doubt);
    }
    let peak_kw = matrix.peak();
    if stated_unit.is_none() {
        context.warn(messages::power_matrix_unit_assumed(peak_kw));
    }
    if peak_kw > MAX_CREDIBLE_PEAK_KW {
        context.warn(messages::power_matrix_too_strong(peak_kw));
    }
    Ok(matrix)
}

/// The rating that is given, or else the device's, or else the matrix's largest value.
fn unit_rating_kw(
    settings: &WaveSettings,
    device: Option<&Device>,
    matrix: Option<&SeaStateMatrix>,
) -> Result<f64> {
    let rated_kw = match (settings.rated_kw, device) {
        (Some(given_kw), _) => given_kw,
        (None, Some(device)) => device.rated_kw,
        (None, None) => matrix.map_or(0.0, SeaStateMatrix::peak),
    };
    ensure(
        rated_kw > 0.0,
        "power_matrix",
        "it holds no power; check the file",
    )?;
    Ok(rated_kw)
}

/// The number of converters. If both `devices` and `layout` give it, they must agree.
fn count_units(settings: &WaveSettings) -> Result<f64> {
    let Some(layout) = &settings.layout else {
        return Ok(f64::from(settings.devices.unwrap_or(DEFAULT_UNITS)));
    };

    let units = layout.units();
    if let Some(devices) = settings.devices {
        ensure(
            f64::from(devices) == units,
            "devices",
            &format!("`layout` holds {units} converters; remove one of the two"),
        )?;
    }
    Ok(units)
}

/// Checks that there is a matrix to compute the energy with, and that it fits the rating.
fn require_matrix(matrix: Option<SeaStateMatrix>, rated_kw: f64) -> Result<SeaStateMatrix> {
    let Some(matrix) = matrix else {
        return Err(Error::setting(
            "device",
            "its power matrix has no open licence, so it is not built in. Give yours with \
             `power_matrix = \"….csv\"`",
        ));
    };

    let peak_kw = matrix.peak();
    ensure(
        peak_kw <= rated_kw,
        "rated_kw",
        &format!(
            "the matrix reaches {peak_kw} kW, above the rating of {rated_kw} kW, so they are not \
             of one machine; raise the rating"
        ),
    )?;
    Ok(matrix)
}

/// Registers what the farm needs from the wave record.
fn register_reductions(
    context: &mut Context,
    settings: &WaveSettings,
    matrix: SeaStateMatrix,
) -> Result<WaveReductions> {
    let Some(period_kind) = settings.period_kind.or(matrix.period_kind) else {
        return Err(Error::setting(
            "period_kind",
            "the matrix does not say which period it is by. Add `period_kind = \"te\"` or \
             \"tp\", or write `kW:hs_m/te_s` in its corner cell",
        ));
    };
    let registry = &mut *context.registry;
    SeaStates::refuse_means(registry, "a converter's energy")?;

    let converter = ConverterOutput {
        states: SeaStates::new(registry, period_kind)?,
        matrix: PowerMatrix {
            matrix,
            lookup: settings.lookup,
        },
        threshold_kw: settings.generating_threshold_kw,
    };
    let output = registry.add(converter.clone());
    let scatter_states = SeaStates::new(registry, PeriodKind::Te)?;
    registry.add_nearshore(output, || NearshoreOutput::new(&converter, &scatter_states));

    let method = settings
        .flux_method
        .unwrap_or(registry.settings.flux_method);
    let mean_power = MeanPower::new(registry, method)?;
    let mut rose = None;
    if registry.record(WAVES)?.has(WAVE_DIRECTION) {
        rose = Some(registry.add(PowerRose(mean_power.clone())));
    }
    let mean_power = mean_power.register(registry);

    let mut extremes = None;
    if settings.max_hs_50_m.is_some() {
        ensure(
            registry.record(WAVES)?.timeline.years() >= Variability::MIN_YEARS_FOR_EXTREMES,
            "max_hs_50_m",
            "the 50-year height needs ten complete years of waves; give a longer record or \
             remove this rule",
        )?;
        let variability = Variability::new(registry, method)?;
        extremes = Some(registry.add(variability));
    }

    Ok(WaveReductions {
        output,
        mean_power,
        incoming: IncomingWaves { mean_power, rose },
        extremes,
        scatter_states,
        are_traced: registry.nearshore.is_some(),
    })
}

/// Warns if a farm of `farm_kw` is of a size that the device's built-in costs do not cover.
fn warn_of_size(context: &mut Context, device: &Device, farm_kw: f64) {
    let fitted_kw = device.rated_kw..=MAX_FITTED_UNITS * device.rated_kw;
    if !fitted_kw.contains(&farm_kw) {
        context.warn(messages::wave_farm_size_outside_fit(
            farm_kw / KW_PER_MW,
            fitted_kw.start() / KW_PER_MW,
            fitted_kw.end() / KW_PER_MW,
        ));
    }
}

/// Warns if a converter's costs are unknown, or too low to believe.
fn warn_of_costs(context: &mut Context, unit_costs: Option<ConverterCosts>, rated_kw: f64) {
    let Some(costs) = unit_costs else {
        context.warn(messages::device_costs_unknown());
        return;
    };
    if costs.capex_usd < MIN_CREDIBLE_USD_PER_KW * rated_kw || costs.opex_usd_per_year == 0.0 {
        context.warn(messages::device_costs_too_low(
            costs.capex_usd / rated_kw,
            costs.opex_usd_per_year / rated_kw,
        ));
    }
}

/// The efficiency that is given, or else the layout's. With neither, nothing is shadowed.
fn array_efficiency(settings: &WaveSettings) -> f64 {
    match (settings.array_efficiency, &settings.layout) {
        (Some(given), _) => given,
        (None, Some(layout)) => layout.array_efficiency(settings.shadowing),
        (None, None) => 1.0,
    }
}

/// The share of the waves' energy that is left behind the layout's last row.
fn transmitted_share(settings: &WaveSettings) -> Option<f64> {
    let layout = settings.layout.as_ref()?;
    layout.transmission(settings.shadowing).last().copied()
}
