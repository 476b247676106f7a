//! `wave`: a farm of converters with a power matrix.

mod costs;
mod device;
mod layout;
mod messages;
mod output;
#[cfg(test)]
mod tests;

use costs::Costs;
use device::{DEVICES, Device, Lookup, PowerMatrix};
use layout::{Layout, Shadowing};
use output::Output;

use super::cable::{self, Cable, CableSettings};
use super::{
    Context, Limits, Model, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh,
};
use crate::cell::{Cell, CellOutputs, Reason, Slot, Surface, layers};
use crate::error::{Error, Result, ensure};
use crate::finance::Project;
use crate::record::PeriodKind;
use crate::resource::Climate;
use crate::resource::wave::{FluxMethod, MeanPower, Scatter, SeaStates, Variability, WAVES};
use crate::settings::{Group, check, settings, unknown};
use crate::table::Matrix;

/// No credible design costs less, in USD/kW.
const MIN_CREDIBLE_USD_KW: f64 = 3000.0;

pub(super) static MODEL: Model = Model {
    name: "wave",
    summary: "Farm of wave energy converters with a power matrix",
    inputs: &[WAVES],
    groups: &[Group::of::<Settings>(), Group::of::<Costs>()],
    defaults: "",
    preset: ("sanchez-2022", include_str!("sanchez-2022.toml")),
    layers: &[&LAYERS, &results::OF_FARMS, &cable::LAYERS],
    devices: Some(("device", device::listed)),
    build,
};

layers!(LAYERS {
    WAVE_POWER: "wave_power", "kW/m", Gain,
        en: "Mean wave power",
        es: "Potencia media del oleaje";
    DEVICE_POWER: "device_mean", "kW", Gain,
        en: "Mean power of a lone converter",
        es: "Potencia media de un convertidor aislado";
    GENERATING: "generating_fraction", "", Gain,
        en: "Share of time generating",
        es: "Fracción del tiempo en generación";
    OUTSIDE: "outside_fraction", "", Cost,
        en: "Share of time outside the power matrix",
        es: "Fracción del tiempo fuera de la matriz";
    ARRAY_EFFICIENCY: "array_efficiency", "", Gain,
        en: "Output of the farm over that of lone converters",
        es: "Eficiencia del arreglo";
    TRANSMITTED: "transmitted_power", "kW/m", Gain,
        en: "Wave power just behind the farm",
        es: "Potencia del oleaje tras la granja";
    HEIGHT_RATIO: "transmitted_height_ratio", "", Gain,
        en: "Wave height just behind the farm over that before it",
        es: "Razón de alturas tras la granja";
    SUPPLY: "demand_covered", "", Gain,
        en: "Yearly energy over the stated demand",
        es: "Energía anual sobre la demanda";
});

settings! {
    struct Settings {
        /// rm3, rm5 or rm6; aws, wave_dragon, pelamis, aquabuoy or oyster with `power_matrix`; or the path of a matrix.
        device: Option<String> = None,
        /// A CSV file of kW by wave height and period.
        power_matrix: Option<String> = None,
        /// The matrix's kind of period, in place of what its corner cell says.
        period_kind: Option<PeriodKind> = None,
        /// How the matrix is read: bilinear or nearest.
        lookup: Lookup = Lookup::Bilinear,
        /// Of one converter; the device's, or else the matrix's largest value.
        rated_kw: Option<f64> = None => "check::positive",
        /// Converters in the farm; 100, or as many as `layout` holds.
        devices: Option<u32> = None => "check::count",
        /// Staggered rows, with their shadowing.
        layout: Option<Layout> = None,
        /// With a layout: upstream or thesis.
        shadowing: Shadowing = Shadowing::Upstream,
        /// Output over that of lone converters; 1, or the layout's.
        array_efficiency: Option<f64> = None => "check::efficiency",
        /// Between converters, for totals over an area.
        spacing_m: f64 = 600.0 => "check::positive",
        /// Share of the year out of operation.
        downtime: f64 = 0.05 => "check::loss",
        /// A flat loss in place of the cable's. As in SAM, it is added to the downtime.
        transmission_loss: Option<f64> = None => "check::loss",
        /// Share of the output that the farm uses itself.
        own_use: f64 = 0.0 => "check::loss",
        cable: CableSettings = CableSettings::default(),
        /// How the rule on wave power allows for depth; that of `[resource]` by default.
        flux_method: Option<FluxMethod> = None,
        /// Weaker waves are rejected.
        min_wave_power_kw_m: f64 = 5.0 => "check::non_negative",
        /// A higher 50-year wave height is rejected.
        max_hs_50_m: Option<f64> = None => "check::positive",
        /// Above this a converter counts as generating.
        generating_threshold_kw: f64 = 0.0 => "check::non_negative",
        /// A port's or a town's demand, to compare the energy with.
        demand_mwh_per_year: Option<f64> = None => "check::positive",
        /// The farm's energy with shadowing and before losses, in place of the waves'.
        energy_mwh_per_year: Option<f64> = None => "check::positive",
        /// The thesis's factor on the energy, which is a rounding error and no loss.
        plant_factor: f64 = 1.0 => "check::efficiency",
    }
}

/// Where the farm's output comes from.
enum Yield {
    /// The mean of one converter in the farm, in kW.
    Given(f64),
    Waves {
        output: Slot,
        power: Slot,
        extremes: Option<Slot>,
        states: SeaStates,
    },
}

struct WaveFarm {
    settings: Settings,
    source: Yield,
    depths_m: Option<(f64, f64)>,
    units: f64,
    rated_kw: f64,
    array_efficiency: f64,
    /// The share of the waves' energy that passes the whole farm.
    transmission: Option<f64>,
    /// Capital and yearly running cost, before the cable.
    costs: Option<(f64, f64)>,
    cable: Cable,
}

/// The device that the settings name, and its matrix if there is one.
fn device_of(
    context: &Context,
    settings: &Settings,
) -> Result<(Option<&'static Device>, Option<Matrix>)> {
    let name = settings
        .device
        .as_deref()
        .or(settings.power_matrix.is_none().then_some("rm3"));
    let device = DEVICES.iter().find(|device| Some(device.name) == name);
    let matrix = match (&settings.power_matrix, device, name) {
        (Some(path), ..) => Some(context.file("power_matrix", path, Matrix::parse)?),
        (_, Some(device), _) => device
            .matrix
            .map(|text| Matrix::parse(device.name, text))
            .transpose()?,
        (.., Some(path)) if path.contains(['.', '/']) => {
            Some(context.file("device", path, Matrix::parse)?)
        }
        _ => {
            return Err(Error::setting(
                "device",
                unknown(
                    "device",
                    name.unwrap_or_default(),
                    &DEVICES.map(|device| device.name),
                ),
            ));
        }
    };
    Ok((device, matrix))
}

fn from_waves(context: &mut Context, settings: &Settings, matrix: Matrix) -> Result<Yield> {
    let unnamed = || {
        Error::setting(
            "period_kind",
            "the matrix does not say which period it is by. Add `period_kind = \"te\"` or \"tp\", or write `kW:hs_m/te_s` in its corner cell",
        )
    };
    let period_kind = settings
        .period_kind
        .or(matrix.period_kind)
        .ok_or_else(unnamed)?;
    let registry = &mut *context.registry;
    SeaStates::refuse_means(registry, "a converter's energy")?;
    let method = settings
        .flux_method
        .unwrap_or(registry.settings.flux_method);
    let output = Output {
        states: SeaStates::new(registry, period_kind)?,
        matrix: PowerMatrix {
            matrix,
            lookup: settings.lookup,
        },
        threshold_kw: settings.generating_threshold_kw,
    };
    let is_long = registry.record(WAVES)?.timeline.years() >= Variability::MIN_YEARS;
    ensure(
        is_long || settings.max_hs_50_m.is_none(),
        "max_hs_50_m",
        "the 50-year height needs ten complete years of waves; give a longer record or remove this rule",
    )?;
    let (power, extremes) = (
        MeanPower::new(registry, method)?,
        settings
            .max_hs_50_m
            .map(|_| Variability::new(registry, method))
            .transpose()?,
    );
    Ok(Yield::Waves {
        output: registry.add(output),
        power: registry.add(power),
        extremes: extremes.map(|extremes| registry.add(extremes)),
        states: SeaStates::new(registry, PeriodKind::Te)?,
    })
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let (settings, costs): (Settings, Costs) = (context.take()?, context.take()?);
    let (device, matrix) = device_of(context, &settings)?;
    let largest_kw = matrix.as_ref().map_or(0.0, |matrix| {
        matrix.values.iter().copied().fold(0.0, f64::max)
    });
    let rated_kw = settings
        .rated_kw
        .or(device.map(|device| device.rated_kw))
        .unwrap_or(largest_kw);
    ensure(
        rated_kw > 0.0,
        "power_matrix",
        "it holds no power; check the file",
    )?;
    let layout = settings.layout.as_ref();
    let units = layout.map_or(f64::from(settings.devices.unwrap_or(100)), Layout::units);
    ensure(
        settings
            .devices
            .is_none_or(|devices| f64::from(devices) == units),
        "devices",
        &format!("`layout` holds {units} converters; remove one of the two"),
    )?;
    ensure(
        settings.downtime + settings.transmission_loss.unwrap_or(0.0) < 1.0,
        "transmission_loss",
        "with `downtime` it leaves nothing; lower it",
    )?;

    let source = match (settings.energy_mwh_per_year, matrix) {
        (Some(energy), _) => {
            context.warn(messages::wave_energy_given());
            Yield::Given(energy / yearly_mwh(units))
        }
        (None, Some(matrix)) => {
            ensure(
                largest_kw <= rated_kw,
                "rated_kw",
                &format!(
                    "the matrix reaches {largest_kw} kW, above the rating of {rated_kw} kW, so they are not of one machine; raise the rating"
                ),
            )?;
            from_waves(context, &settings, matrix)?
        }
        (None, None) => {
            return Err(Error::setting(
                "device",
                "its power matrix has no open licence, so it is not built in. Give yours with `power_matrix = \"….csv\"`",
            ));
        }
    };

    let per_unit = costs.per_unit(device, rated_kw)?;
    match per_unit {
        None => context.warn(messages::device_costs_unknown()),
        Some((capex, opex)) if capex < MIN_CREDIBLE_USD_KW * rated_kw || opex == 0.0 => context
            .warn(messages::device_costs_too_low(
                capex / rated_kw,
                opex / rated_kw,
            )),
        Some(_) => {}
    }
    if device.is_none() {
        context.warn(messages::device_depths_unknown());
    }
    let money = units * context.finance.price_factor(costs.cost_year);
    context.resolve(
        "device",
        device
            .map(|device| device.name)
            .or(settings.device.as_deref()),
    );
    context.resolve("rated_kw", rated_kw);
    context.resolve("devices", units);
    Ok(Box::new(WaveFarm {
        source,
        depths_m: device.map(|device| device.depths_m),
        units,
        rated_kw,
        array_efficiency: settings
            .array_efficiency
            .or(layout.map(|layout| layout.efficiency(settings.shadowing)))
            .unwrap_or(1.0),
        transmission: layout
            .and_then(|layout| layout.transmission(settings.shadowing).last().copied()),
        costs: per_unit.map(|(capex, opex)| (money * capex, money * opex)),
        cable: Cable::new(context, &settings.cable, units * rated_kw)?,
        settings,
    }))
}

impl WaveFarm {
    /// From one lone converter's output to the farm's, before the cable.
    fn farm_factor(&self) -> f64 {
        let shadowed = if matches!(self.source, Yield::Given(_)) {
            1.0
        } else {
            self.array_efficiency
        };
        self.units * shadowed * self.settings.plant_factor * (1.0 - self.settings.own_use)
    }

    /// The farm's mean net power, its power ashore, the same with downtime, and the cable's cost.
    fn run(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<[f64; 4]> {
        let (mean_kw, mean_square) = match self.source {
            Yield::Given(mean_kw) => (mean_kw, mean_kw * mean_kw),
            Yield::Waves { output, .. } => cell
                .get(output)
                .map(|output| (output[Output::MEAN_KW], output[Output::MEAN_SQUARE]))?,
        };
        let (net_kw, downtime) = (self.farm_factor() * mean_kw, self.settings.downtime);
        let link = self
            .cable
            .link(cell.cable_km()?, self.units * self.rated_kw)?;
        let loss_kw = self.settings.transmission_loss.map_or_else(
            || link.loss_kw(self.farm_factor().powi(2) * mean_square),
            |share| share * net_kw,
        );
        link.write(loss_kw, outputs);
        let idle_kw = downtime
            * if self.settings.transmission_loss.is_some() {
                net_kw
            } else {
                net_kw - loss_kw
            };
        Some([
            net_kw,
            net_kw - loss_kw,
            net_kw - loss_kw - idle_kw,
            link.cost_usd,
        ])
    }
}

impl Plant for WaveFarm {
    fn traits(&self) -> Traits {
        let (min_depth_m, max_depth_m) = self.depths_m.unzip();
        Traits {
            limits: Limits {
                min_depth_m,
                max_depth_m,
                ..Limits::default()
            },
            weather: matches!(self.source, Yield::Waves { .. }).then_some(WAVES),
            is_costed: self.costs.is_some(),
            ..Traits::new(
                Surface::Sea,
                Product::Electricity,
                &[&results::GROSS_CAPACITY_FACTOR],
            )
        }
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.cable.screen(cell, outputs);
        let Yield::Waves {
            output,
            power,
            extremes,
            ..
        } = self.source
        else {
            return;
        };
        let Some((output, power)) = outputs.needs(
            cell.get(output).zip(cell.get(power)),
            messages::wave_climate_known,
        ) else {
            return;
        };
        outputs.set(
            &results::GROSS_CAPACITY_FACTOR,
            output[Output::MEAN_KW] / self.rated_kw,
        );
        outputs.set(&WAVE_POWER, power[MeanPower::POWER]);
        outputs.set(&DEVICE_POWER, output[Output::MEAN_KW]);
        outputs.set(&GENERATING, output[Output::GENERATING]);
        outputs.set(&OUTSIDE, output[Output::OUTSIDE]);
        outputs.at_least(
            Reason::WeakResource,
            power[MeanPower::POWER],
            self.settings.min_wave_power_kw_m,
            messages::min_wave_power,
        );
        let height = extremes.map(|slot| {
            cell.get(slot)
                .map(|values| values[Variability::HEIGHT_50_YEARS])
                .filter(|height| !height.is_nan())
        });
        if let Some(height) =
            height.and_then(|height| outputs.needs(height, messages::extreme_wave_height_known))
        {
            outputs.at_most(
                Reason::TooSevere,
                height,
                self.settings.max_hs_50_m,
                messages::max_extreme_wave_height,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let [net_kw, delivered_kw, sold_kw, cable_usd] = self.run(cell, outputs)?;
        let (capex, opex) = self.costs.unwrap_or_default();
        let project = Project::new(capex + cable_usd, opex, yearly_mwh(sold_kw));
        outputs.set(&results::NET_POWER, net_kw);
        outputs.set(&results::DELIVERED_POWER, delivered_kw);
        outputs.set(&ARRAY_EFFICIENCY, self.array_efficiency);
        outputs.set(&HEIGHT_RATIO, self.transmission.map(f64::sqrt));
        outputs.set(
            &SUPPLY,
            self.settings
                .demand_mwh_per_year
                .map(|demand| project.output / demand),
        );
        if let (Yield::Waves { power, .. }, Some(share)) = (&self.source, self.transmission) {
            outputs.set(
                &TRANSMITTED,
                cell.get(*power)
                    .map(|power| share * power[MeanPower::POWER]),
            );
        }
        let spaced_km2 = self.units * (self.settings.spacing_m / 1000.0).powi(2);
        let area_km2 = self
            .settings
            .layout
            .as_ref()
            .map_or(spaced_km2, |layout| layout.area_km2().max(spaced_km2));
        Some(PlantResult::new(
            project,
            self.units * self.rated_kw,
            1.0 / area_km2,
        ))
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let Yield::Waves { output, .. } = self.source else {
            return None;
        };
        let (output, [.., sold_kw, _]) = (
            cell.get(output)?,
            self.run(cell, &mut CellOutputs::for_map(&[]))?,
        );
        let months: [f64; 12] = output.get(Output::MONTHS..)?.try_into().ok()?;
        Some(months.map(|kw| kw * sold_kw / output[Output::MEAN_KW]))
    }

    fn tables(&self, cell: &Cell, climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Yield::Waves { states, .. } = &self.source else {
            return Ok(Vec::new());
        };
        let percent = climate.at(&Scatter(states.clone()), cell.lon, cell.lat)?;
        Ok(percent
            .map(|percent| SiteTable::new("scatter_percent", &Scatter::table(&percent)))
            .into_iter()
            .collect::<Vec<_>>())
    }
}
