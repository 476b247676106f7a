//! A wave farm in one cell: its rules, its output and its cost.

use super::costs::ConverterCosts;
use super::device::Device;
use super::incoming::IncomingWaves;
use super::output::ConverterOutput;
use super::settings::WaveSettings;
use super::{layers, messages};
use crate::cell::{Cell, CellOutputs, Reason, Slot, Surface};
use crate::error::Result;
use crate::finance::Project;
use crate::plant::cable::Cable;
use crate::plant::{Limits, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh};
use crate::resource::Climate;
use crate::resource::wave::{MeanPower, ScatterDiagram, SeaStates, Variability, WAVES};
use crate::text::{Approximate, Figure, TextBuf, text};

pub(super) struct WaveFarm {
    pub(super) settings: WaveSettings,
    pub(super) source: EnergySource,
    /// It is `None` for a converter that is known only by its matrix.
    pub(super) device: Option<&'static Device>,
    /// The number of converters.
    pub(super) units: f64,
    /// The rating of one converter.
    pub(super) rated_kw: f64,
    pub(super) array_efficiency: f64,
    /// The share of the waves' energy that passes the whole farm, if it has a layout.
    pub(super) transmitted_share: Option<f64>,
    /// The costs of all the converters in the finance's price year, if they are known.
    pub(super) costs: Option<ConverterCosts>,
    pub(super) cable: Cable,
}

/// Where the farm's output comes from.
pub(super) enum EnergySource {
    /// The user gave the energy. The mean of one converter already allows for shadowing.
    Given {
        unit_mean_kw: f64,
    },
    Waves(WaveReductions),
}

/// What the farm has asked of the wave record.
pub(super) struct WaveReductions {
    /// The results of [`ConverterOutput`].
    pub(super) output: Slot,
    /// The results of [`MeanPower`].
    pub(super) mean_power: Slot,
    pub(super) incoming: IncomingWaves,
    /// The results of [`Variability`], if a rule limits the 50-year height.
    pub(super) extremes: Option<Slot>,
    /// The sea states by energy period, for the scatter diagram of a site.
    pub(super) scatter_states: SeaStates,
    /// Whether the run traces waves to each cell, which that diagram does not show.
    pub(super) are_traced: bool,
}

/// The farm's mean power on its way to the shore, and the cost of the cable that takes it there.
struct PowerExport {
    /// The power that enters the cable.
    net_kw: f64,
    /// The power that leaves the cable.
    delivered_kw: f64,
    /// The delivered power less what downtime takes.
    sold_kw: f64,
    cable_usd: f64,
}

impl WaveFarm {
    fn waves(&self) -> Option<&WaveReductions> {
        match &self.source {
            EnergySource::Given { .. } => None,
            EnergySource::Waves(waves) => Some(waves),
        }
    }

    fn capacity_kw(&self) -> f64 {
        self.units * self.rated_kw
    }

    /// The farm takes a square of `spacing_m` for each converter, or its layout's area if that is
    /// more.
    fn area_km2(&self) -> f64 {
        let spaced_km2 = self.units * (self.settings.spacing_m / 1000.0).powi(2);
        match &self.settings.layout {
            Some(layout) => layout.area_km2().max(spaced_km2),
            None => spaced_km2,
        }
    }

    /// The farm's net power over that of one converter.
    fn farm_factor(&self) -> f64 {
        let array_efficiency = match self.source {
            EnergySource::Given { .. } => 1.0,
            EnergySource::Waves(_) => self.array_efficiency,
        };
        self.units * array_efficiency * self.settings.plant_factor * (1.0 - self.settings.own_use)
    }

    /// Follows the power to the shore, and writes the cable's layers. It is `None` where there are
    /// no waves on record or the cable cannot reach.
    fn export(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PowerExport> {
        let unit_kw;
        let unit_square_kw2;
        match &self.source {
            EnergySource::Given { unit_mean_kw } => {
                unit_kw = *unit_mean_kw;
                unit_square_kw2 = unit_kw * unit_kw;
            }
            EnergySource::Waves(waves) => {
                let output = cell.get_nearshore(waves.output)?;
                unit_kw = output[ConverterOutput::MEAN_KW];
                unit_square_kw2 = output[ConverterOutput::MEAN_SQUARE_KW2];
            }
        }
        let farm_factor = self.farm_factor();
        let net_kw = farm_factor * unit_kw;

        let link = self.cable.link(cell.cable_km()?, self.capacity_kw())?;
        let loss_kw = match self.settings.transmission_loss {
            Some(share) => share * net_kw,
            None => link.loss_kw(farm_factor.powi(2) * unit_square_kw2),
        };
        link.write(loss_kw, outputs);
        let delivered_kw = net_kw - loss_kw;

        // NREL's System Advisor Model adds a flat loss to the downtime, and does not compound them.
        let downtime_kw = match self.settings.transmission_loss {
            Some(_) => self.settings.downtime * net_kw,
            None => self.settings.downtime * delivered_kw,
        };
        Some(PowerExport {
            net_kw,
            delivered_kw,
            sold_kw: delivered_kw - downtime_kw,
            cable_usd: link.cost_usd,
        })
    }

    /// Tests the rule on the 50-year wave height.
    fn screen_extremes(&self, cell: &Cell, extremes: Slot, outputs: &mut CellOutputs) {
        let height_m = cell
            .get(extremes)
            .map(|variability| variability[Variability::HEIGHT_50_YEARS])
            .filter(|height_m| !height_m.is_nan());
        if let Some(height_m) = outputs.needs(height_m, messages::extreme_wave_height_known) {
            outputs.at_most(
                Reason::TooSevere,
                height_m,
                self.settings.max_hs_50_m,
                messages::max_extreme_wave_height,
            );
        }
    }

    /// The wave power just behind the last row.
    fn transmitted_power_kw_m(&self, cell: &Cell) -> Option<f64> {
        let share = self.transmitted_share?;
        let means = cell.get_nearshore(self.waves()?.mean_power)?;
        Some(share * means[MeanPower::POWER])
    }
}

impl Plant for WaveFarm {
    fn traits(&self) -> Traits {
        let weather = match self.source {
            EnergySource::Given { .. } => None,
            EnergySource::Waves(_) => Some(WAVES),
        };
        let default_layers = [&results::GROSS_CAPACITY_FACTOR];
        Traits {
            limits: Limits {
                min_depth_m: self.device.map(|device| device.min_depth_m),
                max_depth_m: self.device.map(|device| device.max_depth_m),
                ..Limits::default()
            },
            incoming_waves: self.waves().map(|waves| waves.incoming),
            is_costed: self.costs.is_some(),
            ..Traits::new(Surface::Sea, Product::Electricity, weather, &default_layers)
        }
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        let spacing = text!(
            "converters {metres} m apart ({mw} MW/km²)",
            "convertidores a {metres} m entre sí ({mw} MW/km²)",
            metres = Approximate(1000.0 * (self.area_km2() / self.units).sqrt()),
            mw = Approximate(self.capacity_kw() / 1000.0 / self.area_km2()),
        );
        let supply = match self.source {
            EnergySource::Given { .. } => text!(
                "the stated {mwh} MWh a year for every farm, whatever power the waves bring",
                "los {mwh} MWh al año declarados en cada granja, sin importar el oleaje que llegue",
                mwh = Figure(self.settings.energy_mwh_per_year.unwrap_or_default()),
            ),
            EnergySource::Waves(_) => text!(
                "waves of at least {kw_m} kW/m, of whose incoming power at most half is delivered",
                "oleaje de al menos {kw_m} kW/m, de cuya potencia se entrega a lo sumo la mitad",
                kw_m = Figure(self.settings.min_wave_power_kw_m),
            ),
        };
        vec![spacing, supply]
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.cable.screen(cell, outputs);
        let Some(waves) = self.waves() else {
            return;
        };
        let climate = cell
            .get_nearshore(waves.output)
            .zip(cell.get_nearshore(waves.mean_power));
        let Some((output, means)) = outputs.needs(climate, messages::wave_climate_known) else {
            return;
        };

        let unit_kw = output[ConverterOutput::MEAN_KW];
        let wave_power_kw_m = means[MeanPower::POWER];
        outputs.set(&results::GROSS_CAPACITY_FACTOR, unit_kw / self.rated_kw);
        outputs.set(&layers::WAVE_POWER, wave_power_kw_m);
        outputs.set(&layers::DEVICE_POWER, unit_kw);
        outputs.set(
            &layers::GENERATING,
            output[ConverterOutput::GENERATING_SHARE],
        );
        outputs.set(&layers::OUTSIDE, output[ConverterOutput::OUTSIDE_SHARE]);

        outputs.at_least(
            Reason::WeakResource,
            wave_power_kw_m,
            self.settings.min_wave_power_kw_m,
            messages::min_wave_power,
        );
        if let Some(extremes) = waves.extremes {
            self.screen_extremes(cell, extremes, outputs);
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let export = self.export(cell, outputs)?;
        let energy_mwh = yearly_mwh(export.sold_kw);

        outputs.set(&results::NET_POWER, export.net_kw);
        outputs.set(&results::DELIVERED_POWER, export.delivered_kw);
        outputs.set(&layers::ARRAY_EFFICIENCY, self.array_efficiency);
        // A wave's energy goes with the square of its height.
        outputs.set(&layers::HEIGHT_RATIO, self.transmitted_share.map(f64::sqrt));
        if let Some(demand_mwh) = self.settings.demand_mwh_per_year {
            outputs.set(&layers::SUPPLY, energy_mwh / demand_mwh);
        }
        outputs.set(&layers::TRANSMITTED, self.transmitted_power_kw_m(cell));

        // A farm with unknown costs still has energy. Its traits keep it from having an LCOE.
        let costs = self.costs.unwrap_or(ConverterCosts::ZERO);
        let capex_usd = costs.capex_usd + export.cable_usd;
        let project = Project::new(capex_usd, costs.opex_usd_per_year, energy_mwh);
        let farms_per_km2 = 1.0 / self.area_km2();
        Some(PlantResult::new(project, self.capacity_kw(), farms_per_km2))
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let output = cell.get_nearshore(self.waves()?.output)?;
        let export = self.export(cell, &mut CellOutputs::for_map(&[]))?;

        // Every month is taken to lose the same share as the year.
        let unit_kw = output[ConverterOutput::MEAN_KW];
        let unit_months_kw: [f64; 12] = output.get(ConverterOutput::MONTHS..)?.try_into().ok()?;
        Some(unit_months_kw.map(|month_kw| month_kw * export.sold_kw / unit_kw))
    }

    fn tables(&self, cell: &Cell, climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Some(waves) = self.waves() else {
            return Ok(Vec::new());
        };
        let diagram = ScatterDiagram(waves.scatter_states.clone());
        let Some(percent) = climate.at(&diagram, cell.lon, cell.lat)? else {
            return Ok(Vec::new());
        };
        let rows = ScatterDiagram::table(&percent);
        let mut tables = vec![SiteTable::new("scatter_percent", &rows)];
        if waves.are_traced {
            tables.push(SiteTable::label("scatter_percent_is", "offshore"));
        }
        Ok(tables)
    }
}
