//! A trough plant in one cell: its rules, its heat, and the fuel that it saves.

use super::collector::TroughField;
use super::flows::{COLDER_AIR_K, HeatFlows};
use super::heat::FieldHeat;
use super::settings::TroughSettings;
use super::{layers, messages, oil_loop};
use crate::cell::{Cell, CellOutputs, Reason, Slot, Surface};
use crate::conversions::M2_PER_KM2;
use crate::error::Result;
use crate::finance::Project;
use crate::numerics::lerp;
use crate::plant::{
    self, Limits, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh,
};
use crate::resource::Climate;
use crate::resource::solar::Climatology;
use crate::text::TextBuf;

/// Troughs need flat land. This limit is assumed; an NREL screening layer cuts at 5 %.
const MAX_SLOPE_PCT: f64 = 3.0;
/// The field is rated with this beam square on its aperture.
const RATED_DNI_W_M2: f64 = 1000.0;
/// Keeps the rating positive for a field that loses all that it absorbs.
const MIN_RATED_W_M2: f64 = 1.0;
const GJ_PER_KWH: f64 = 0.0036;

pub(super) struct TroughPlant {
    pub(super) settings: TroughSettings,
    pub(super) field: TroughField,
    pub(super) source: HeatSource,
    /// The costs are the same in every cell. The output is left at 0.
    pub(super) costs: Project,
    /// The fuel that each MWh of heat saves.
    pub(super) fuel_gal_per_mwh: f64,
    /// What the heat earns: the plant's own tariff, or else the price of the fuel that it saves.
    pub(super) price_usd_per_mwh: f64,
}

/// Where the field's heat comes from.
pub(super) enum HeatSource {
    Given {
        oil_mwh_per_year: f64,
    },
    Sun {
        /// The results of [`FieldHeat`].
        heat: Slot,
        /// The air's temperature, if it comes from another grid than the sun.
        separate_air: Option<Climatology>,
    },
}

/// A year's heat from one m² of aperture.
struct YearlyHeat {
    oil_kwh_m2: f64,
    steam_kwh_m2: f64,
}

impl TroughPlant {
    /// The slot of [`FieldHeat`], unless the heat is given.
    fn heat_slot(&self) -> Option<Slot> {
        match self.source {
            HeatSource::Given { .. } => None,
            HeatSource::Sun { heat, .. } => Some(heat),
        }
    }

    /// The cell's mean air temperature from a separate grid, or else `ambient_c`.
    fn air_c(&self, cell: &Cell) -> f64 {
        match &self.source {
            HeatSource::Sun {
                separate_air: Some(air),
                ..
            } => air.mean(cell).unwrap_or(self.settings.ambient_c),
            _ => self.settings.ambient_c,
        }
    }

    fn yearly_heat(&self, cell: &Cell) -> Option<YearlyHeat> {
        match self.source {
            HeatSource::Given { oil_mwh_per_year } => {
                let oil_kwh_m2 = 1000.0 * oil_mwh_per_year / self.field.aperture_m2();
                Some(YearlyHeat {
                    oil_kwh_m2,
                    steam_kwh_m2: oil_kwh_m2 * self.field.kettle_efficiency,
                })
            }
            HeatSource::Sun { heat, .. } => {
                // Air from another grid was unknown at the nodes, which took it at `ambient_c`.
                let flows = HeatFlows::read(cell.get(heat)?);
                let colder = (self.settings.ambient_c - self.air_c(cell)) / COLDER_AIR_K;
                Some(YearlyHeat {
                    oil_kwh_m2: lerp(flows.oil, flows.oil_in_colder_air, colder).max(0.0),
                    steam_kwh_m2: lerp(flows.steam, flows.steam_in_colder_air, colder).max(0.0),
                })
            }
        }
    }

    /// The field's heat that saves fuel, from the steam heat of one m²: kW from W/m², or MWh from
    /// kWh/m².
    fn useful_heat(&self, steam_heat_per_m2: f64) -> f64 {
        let mut factor = self.field.total_heat(self.settings.utilisation);
        if !self.settings.kettle_loss_in_savings {
            factor /= self.field.kettle_efficiency;
        }
        steam_heat_per_m2 * factor
    }

    pub(super) fn rated_kw(&self) -> f64 {
        let absorbed_w_m2 = RATED_DNI_W_M2 * self.field.peak_optical_efficiency();
        let oil_w_m2 = absorbed_w_m2 - self.field.loss_w_m2(self.settings.ambient_c);
        let steam_w_m2 = self.field.steam_w_m2(oil_w_m2).max(MIN_RATED_W_M2);
        self.field.total_heat(steam_w_m2)
    }

    /// Writes the layers of the fuel that a year's heat saves, and of the boilers that burn it.
    fn write_savings(&self, heat_mwh: f64, outputs: &mut CellOutputs) {
        let fuel_kwh_per_gal = self.settings.fuel_lhv_kwh_per_gal;
        let fuel_gal = heat_mwh * self.fuel_gal_per_mwh;
        let fuel_gj = fuel_gal * fuel_kwh_per_gal * GJ_PER_KWH;
        let co2_t = fuel_gj * self.settings.fuel_co2_kg_per_gj / 1000.0;
        outputs.set(&layers::FUEL, fuel_gal);
        outputs.set(&layers::CO2, co2_t);

        if let Some(baseline_gal) = self.settings.baseline_fuel_gal {
            outputs.set(&layers::SOLAR_SHARE, fuel_gal / baseline_gal);
        }
        if let Some(boiler) = &self.settings.boiler {
            outputs.set(&layers::BOILER_RATING, boiler.rating_kg_h());
            outputs.set(&layers::STEAM_DEMAND, boiler.demand_kg_h(fuel_kwh_per_gal));
        }
    }
}

impl Plant for TroughPlant {
    fn traits(&self) -> Traits {
        let default_layers = [
            &layers::DNI,
            &layers::SLOPE,
            &layers::STEAM,
            &layers::FUEL,
            &layers::CO2,
        ];
        Traits {
            slope_layer: Some(&layers::SLOPE),
            limits: Limits {
                max_slope_pct: Some(MAX_SLOPE_PCT),
                ..Limits::default()
            },
            has_price: true,
            ..Traits::new(Surface::Land, Product::Heat, None, &default_layers)
        }
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        let kw_per_km2 = self.rated_kw() * M2_PER_KM2 / self.field.land_m2();
        vec![
            plant::assumptions::density(kw_per_km2),
            plant::assumptions::HEAT_IS_USED.into(),
        ]
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        outputs.set(&layers::SLOPE, cell.slope_pct);
        let Some(slot) = self.heat_slot() else {
            return;
        };
        let is_known = plant::messages::monthly_irradiation_known;
        let Some(results) = outputs.needs(cell.get(slot), is_known) else {
            return;
        };

        let dni_kwh_m2 = HeatFlows::read(results).dni;
        outputs.set(&layers::DNI, dni_kwh_m2);
        outputs.at_least(
            Reason::WeakResource,
            dni_kwh_m2,
            self.settings.min_dni_kwh_m2_yr,
            messages::min_dni,
        );
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let field = &self.field;
        let heat = self.yearly_heat(cell)?;
        let heat_mwh = self.useful_heat(heat.steam_kwh_m2);
        let used_steam_kwh_m2 = self.settings.utilisation * heat.steam_kwh_m2;

        outputs.set(&results::NET_POWER, heat_mwh / yearly_mwh(1.0));
        outputs.set(&layers::OIL_HEAT, field.total_heat(heat.oil_kwh_m2));
        outputs.set(&layers::APERTURE_HEAT, used_steam_kwh_m2);
        outputs.set(&layers::STEAM, field.total_steam(used_steam_kwh_m2));
        self.write_savings(heat_mwh, outputs);

        let project = Project {
            output: heat_mwh,
            ..self.costs
        };
        let plants_per_km2 = M2_PER_KM2 / field.land_m2();
        Some(PlantResult {
            price: Some(self.price_usd_per_mwh),
            ..PlantResult::new(project, self.rated_kw(), plants_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let results = cell.get(self.heat_slot()?)?;
        let steam_w_m2: [f64; 12] = results.get(FieldHeat::MONTHS..)?.try_into().ok()?;

        // The cell's own air is taken to change every month as much as it changes the year.
        let air_factor = self.yearly_heat(cell)?.steam_kwh_m2 / HeatFlows::read(results).steam;
        Some(steam_w_m2.map(|month_w_m2| self.useful_heat(month_w_m2 * air_factor)))
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let rows = oil_loop::table(&self.field, self.air_c(cell), self.settings.loop_flow_kg_s);
        Ok(vec![SiteTable::new("oil_loop_at_normal_incidence", &rows)])
    }
}
