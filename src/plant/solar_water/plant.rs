//! The solar water heaters of one cell: their rules, their heat and their cost.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::fchart::{HeatingSystem, MonthConditions, MonthPerformance};
use super::layout::CollectorRows;
use super::load::WaterLoad;
use super::settings::SolarWaterSettings;
use super::sizing::SizedHeater;
use super::tilt::TiltedPlane;
use super::{layers, messages};
use crate::calendar::{HOURS_PER_DAY, MONTH_DAYS, MONTH_NAMES};
use crate::cell::{Cell, CellOutputs, Reason, Surface};
use crate::conversions::M2_PER_KM2;
use crate::error::Result;
use crate::finance::Project;
use crate::plant::assumptions;
use crate::plant::{self, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh};
use crate::resource::Climate;
use crate::resource::solar::{Climatology, spread_over_months};
use crate::text::{Text, TextBuf};

/// A month with a lower mean is assumed to bring frost, against which the plant has no protection.
const FROST_RISK_C: f64 = 5.0;

pub(super) struct SolarWaterPlant {
    pub(super) settings: SolarWaterSettings,
    pub(super) system: HeatingSystem,
    /// The global horizontal irradiance. It is `None` if the heat is given.
    pub(super) global: Option<Climatology>,
    /// The air's temperature, if an input gives it.
    pub(super) air: Option<Climatology>,
    /// All the water that the hotels use in each month, if a demand is given.
    pub(super) demand_m3_day: Option<[f64; 12]>,
    /// The numbers of collectors that may be tried.
    pub(super) collector_counts: RangeInclusive<u32>,
    /// It brings the costs to the finance's price year.
    pub(super) price_factor: f64,
}

/// The identical plants that serve one cell.
struct Installation {
    load: WaterLoad,
    conditions: [MonthConditions; 12],
    plant: SizedHeater,
}

/// One month of the table `f_chart`, as it is printed.
#[derive(Serialize)]
struct FChartRow {
    month: &'static str,
    tilted_kwh_m2_day: f64,
    mains_c: f64,
    load_kwh: f64,
    x: f64,
    y: f64,
    solar_fraction: f64,
    hot_demand_l_per_day: Option<f64>,
    tanks_over_demand_pct: Option<f64>,
}

impl SolarWaterPlant {
    fn is_heat_given(&self) -> bool {
        self.global.is_none()
    }

    /// Each month's irradiation on the collectors, or `None` if a month is unknown.
    fn tilted_kwh_m2_day(&self, cell: &Cell) -> Option<[f64; 12]> {
        let Some(global) = &self.global else {
            // A plant whose heat is given still has a load, but needs no sun.
            return Some([0.0; 12]);
        };

        let plane = TiltedPlane::cached(cell.lat, self.settings.tilt_deg);
        let global_w_m2 = if global.is_yearly_mean() {
            spread_over_months(global.mean(cell)?, plane.extraterrestrial_kwh_m2_day())
        } else {
            global.months(cell)?
        };
        Some(plane.irradiation_kwh_m2_day(global_w_m2, self.settings.albedo))
    }

    /// Each month's air temperature. Failing that, every month has the record's mean, or else
    /// `ambient_c`.
    fn air_c(&self, cell: &Cell) -> [f64; 12] {
        let Some(air) = &self.air else {
            return [self.settings.ambient_c; 12];
        };
        match air.months(cell) {
            Some(months_c) => months_c,
            None => [air.mean(cell).unwrap_or(self.settings.ambient_c); 12],
        }
    }

    /// Sizes the plants for a cell. It is `None` where the irradiation is unknown.
    fn install(&self, cell: &Cell) -> Option<Installation> {
        let tilted_kwh_m2_day = self.tilted_kwh_m2_day(cell)?;
        let air_c = self.air_c(cell);
        let load = WaterLoad::new(&self.settings, self.system.hot_c, self.demand_m3_day, air_c);

        let conditions = std::array::from_fn(|month| MonthConditions {
            tilted_kwh_m2_day: tilted_kwh_m2_day[month],
            air_c: air_c[month],
            mains_c: load.mains_c[month],
            draw_l_day: load.draw_l_day[month],
        });
        let plant = SizedHeater::smallest_reaching(
            self.settings.target_fraction,
            &self.collector_counts,
            &self.system,
            &conditions,
        );
        Some(Installation {
            load,
            conditions,
            plant,
        })
    }

    fn fchart_row(&self, installation: &Installation, month: usize) -> FChartRow {
        let plants = installation.load.plants;
        let conditions = installation.conditions[month];
        let performance = installation.plant.months[month];
        let hot_l_day = installation
            .load
            .hot_demand_l_day
            .map(|months| months[month]);
        FChartRow {
            month: MONTH_NAMES[month],
            tilted_kwh_m2_day: conditions.tilted_kwh_m2_day,
            mains_c: conditions.mains_c,
            load_kwh: plants * performance.load_kwh_day * MONTH_DAYS[month] as f64,
            x: performance.x,
            y: performance.y,
            solar_fraction: performance.solar_fraction,
            hot_demand_l_per_day: hot_l_day,
            tanks_over_demand_pct: hot_l_day
                .map(|l_day| 100.0 * plants * self.system.tank_l / l_day),
        }
    }
}

impl Plant for SolarWaterPlant {
    fn traits(&self) -> Traits {
        let mut default_layers = vec![&layers::FRACTION];
        if self.settings.target_fraction.is_some() {
            default_layers.push(&layers::COLLECTORS);
        }
        Traits::new(Surface::Land, Product::Heat, None, &default_layers)
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        let rows = Text::new(
            "rows of collectors on all the feasible land",
            "filas de colectores en todo el terreno factible",
        );
        vec![rows.into(), assumptions::HEAT_IS_USED.into()]
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let is_known = plant::messages::monthly_irradiation_known;
        let Some(installation) = outputs.needs(self.install(cell), is_known) else {
            return;
        };
        if self.is_heat_given() {
            return;
        }

        let Installation {
            conditions, plant, ..
        } = &installation;
        let solar_fraction = plant.solar_fraction();
        let is_outside_fit = plant.months.iter().any(MonthPerformance::is_outside_fit);
        let has_frost = conditions.iter().any(|month| month.air_c < FROST_RISK_C);
        outputs.set(&layers::FRACTION, solar_fraction);
        outputs.set(&layers::OUTSIDE_FIT, f64::from(is_outside_fit));
        outputs.set(&layers::FROST, f64::from(has_frost));

        if let Some(target_fraction) = self.settings.target_fraction {
            outputs.at_least(
                Reason::WeakResource,
                100.0 * solar_fraction,
                100.0 * target_fraction,
                messages::min_solar_fraction,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let settings = &self.settings;
        let Installation { load, plant, .. } = self.install(cell)?;

        let one_plant_mwh = match settings.energy_mwh_per_year {
            Some(given_mwh) => given_mwh,
            None => plant.solar_kwh_per_year() / 1000.0,
        };
        let heat_mwh = load.plants * one_plant_mwh;
        let load_mwh = load.plants * plant.load_kwh_per_year() / 1000.0;
        outputs.set(&results::NET_POWER, heat_mwh / yearly_mwh(1.0));
        outputs.set(&layers::AUXILIARY, (load_mwh - heat_mwh).max(0.0));

        let rows = CollectorRows::new(plant.collectors, settings.tilt_deg, cell.lat);
        outputs.set(&layers::COLLECTORS, plant.collectors);
        outputs.set(&layers::ROW_PITCH, rows.pitch_m);
        outputs.set(&layers::PIPE, rows.pipe_m());
        outputs.set(&layers::PUMP, rows.pump_w());

        let one_plant_usd = settings.plant_usd + settings.collector_usd * plant.collectors;
        let capex_usd = self.price_factor * load.plants * one_plant_usd;
        let project = Project::new(capex_usd, settings.om_share * capex_usd, heat_mwh);

        let collectors_m2 = load.plants * plant.collectors * self.system.collector_m2;
        let rated_kw = collectors_m2 * self.system.rated_kw_m2();
        let installations_per_km2 = M2_PER_KM2 / rows.land_m2(collectors_m2);
        Some(PlantResult {
            running_share: settings.om_share,
            ..PlantResult::new(project, rated_kw, installations_per_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        if self.is_heat_given() {
            return None;
        }
        let Installation { load, plant, .. } = self.install(cell)?;
        Some(plant.months.map(|month| {
            let solar_kwh_day = load.plants * month.solar_fraction * month.load_kwh_day;
            solar_kwh_day / HOURS_PER_DAY
        }))
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        if self.is_heat_given() {
            return Ok(Vec::new());
        }
        let Some(installation) = self.install(cell) else {
            return Ok(Vec::new());
        };
        let rows: [_; 12] = std::array::from_fn(|month| self.fchart_row(&installation, month));
        Ok(vec![SiteTable::new("f_chart", &rows)])
    }
}
