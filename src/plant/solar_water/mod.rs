//! `solar-water`: flat-plate hot water, by f-chart.

mod fchart;
mod messages;
#[cfg(test)]
mod tests;
mod tilt;

use std::cell::Cell as Memo;
use std::ops::RangeInclusive;

use fchart::{Conditions, Month, STORAGE_L_M2, System};
use serde_json::json;

use super::demand::Demand;
use super::{Context, Model, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh};
use crate::calendar::{MONTH_DAYS, MONTH_NAMES};
use crate::cell::{Cell, CellOutputs, Reason, Surface, layers};
use crate::error::{Error, Result, ensure};
use crate::finance::{Project, price_year};
use crate::numerics::min_max;
use crate::resource::Climate;
use crate::resource::atmosphere::AIR;
use crate::resource::solar::sun::spread_over_months;
use crate::resource::solar::{self, GLOBAL_HORIZONTAL, SOLAR, Yearly};
use crate::settings::{Group, List, check, settings};
use crate::text::Text;

/// From the February 2023 pesos of the thesis's quotation to March 2023 dollars.
const USD_PER_MXN: f64 = 1.002_674_8 / 19.0;
/// Guests mix their water to this temperature, in °C.
const MIXED_C: f64 = 40.0;
/// The model has no protection against frost, which a month below this brings, in °C.
const FROST_RISK_C: f64 = 5.0;
const COLLECTOR_LENGTH_M: f64 = 2.1;
const COLLECTORS_PER_ROW: f64 = 12.0;
/// 18 litres a minute for each row, against 15 m of head.
const PUMP_W_PER_ROW: f64 = 18.0 / 60.0 * 9.81 * 15.0;
static YES_NO: [(u8, Text); 2] = [(0, Text::new("no", "no")), (1, Text::new("yes", "sí"))];

pub(super) static MODEL: Model = Model {
    name: "solar-water",
    summary: "Flat-plate solar hot water, by f-chart",
    inputs: &[SOLAR, AIR],
    groups: &[Group::of::<Settings>(), Group::of::<System>()],
    defaults: "",
    preset: ("florido-2023", include_str!("florido-2023.toml")),
    layers: &[&LAYERS],
    devices: None,
    build,
};

layers!(LAYERS {
    FRACTION: "solar_fraction", "", Gain,
        en: "Share of the hot water that the sun heats",
        es: "Fracción solar";
    AUXILIARY: "auxiliary_heat", "MWh/year", Cost,
        en: "Heat left to the backup heater",
        es: "Calor auxiliar";
    COLLECTORS: "collectors", "", Cost,
        en: "Collectors in one plant",
        es: "Colectores por planta";
    OUTSIDE_FIT: "outside_fit", "", Classes(&YES_NO),
        en: "Whether a month lies outside f-chart's range",
        es: "Si algún mes queda fuera del rango de f-chart";
    FROST: "frost_risk", "", Classes(&YES_NO),
        en: "Whether a month averages below 5 °C",
        es: "Si algún mes promedia menos de 5 °C";
    ROW_PITCH: "row_pitch", "m", Cost,
        en: "Distance between rows",
        es: "Separación entre filas";
    PIPE: "pipe_length", "m", Cost,
        en: "Pipe in one plant",
        es: "Tubería por planta";
    PUMP: "pump", "W", Cost,
        en: "Hydraulic power of one plant's pump",
        es: "Potencia hidráulica de la bomba";
});

settings! {
    struct Settings {
        /// In one plant.
        collectors: u32 = 84 => "check::count",
        /// In place of `collectors`: the fewest that reach this solar fraction.
        target_fraction: Option<f64> = None => "check::efficiency",
        /// Hot water that one plant delivers.
        daily_draw_l: f64 = 12_000.0 => "check::positive",
        /// Towards the equator.
        tilt_deg: f64 = 20.0 => "check::tilt",
        albedo: f64 = 0.26 => "check::share",
        /// One value or twelve; by default it follows the air's temperature.
        mains_c: Option<List<f64>> = None => "check::celsius",
        /// The air's temperature where no input gives it.
        ambient_c: f64 = 25.0 => "check::celsius",
        /// Hotels' water, of which the plants heat the hot share.
        demand: Option<Demand> = None,
        /// Of the demand; by default, what mixes with mains water to 40 °C.
        hot_share: Option<f64> = None => "check::efficiency",
        /// Identical plants: one, or enough for the busiest month of the demand.
        plants: Option<u32> = None => "check::count",
        /// With a demand, heat only what it uses. The thesis counts every plant's full draw.
        follow_demand: bool = true,
        /// One plant's heat, in place of f-chart's.
        energy_mwh_per_year: Option<f64> = None => "check::positive",
        /// Tank, pump and controls of one plant of this size.
        plant_usd: f64 = 429_200.0 * USD_PER_MXN => "check::non_negative",
        /// With its support and installation.
        collector_usd: f64 = 20_824.0 * USD_PER_MXN => "check::non_negative",
        /// Running cost a year, as a share of the capital cost.
        om_share: f64 = 0.02 => "check::share",
        /// The price year of these costs.
        cost_year: u32 = 2023 => "price_year",
    }
}

struct SolarWater {
    settings: Settings,
    system: System,
    /// `None` where the heat is given.
    sunshine: Option<Yearly>,
    air: Option<Yearly>,
    /// In m³ a day.
    demand: Option<[f64; 12]>,
    /// The counts of collectors that may be tried.
    counts: RangeInclusive<u32>,
    money: f64,
}

/// The plants of one cell.
struct Design {
    plants: f64,
    collectors: f64,
    conditions: [Conditions; 12],
    hot_demand_l: Option<[f64; 12]>,
    months: [Month; 12],
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let (settings, system): (Settings, System) = (context.take()?, context.take()?);
    let mains = settings.mains_c.as_ref().map_or(&[][..], |mains| &mains.0);
    ensure(
        [0, 1, 12].contains(&mains.len()),
        "mains_c",
        "give one value for the year, or twelve for the months",
    )?;
    ensure(
        mains.iter().all(|mains| *mains < system.hot_c),
        "mains_c",
        "the mains must be colder than `hot_c`",
    )?;
    let by_storage = |litres_m2: &f64| system.tank_l / (litres_m2 * system.collector_m2);
    let in_range = by_storage(STORAGE_L_M2.end()).ceil().max(1.0) as u32
        ..=by_storage(STORAGE_L_M2.start()).min(1000.0) as u32;
    let counts = if settings.target_fraction.is_some() {
        in_range.clone()
    } else {
        settings.collectors..=settings.collectors
    };
    ensure(
        !counts.is_empty(),
        "tank_l",
        "no count of collectors has 37.5 to 300 litres of storage for each m²; resize the tank",
    )?;

    let (mut sunshine, mut air) = (None, None);
    if settings.energy_mwh_per_year.is_none() {
        if !context.registry.record(SOLAR)?.has(GLOBAL_HORIZONTAL) {
            return Err(Error::input(
                "it needs global horizontal irradiation, and the solar input has only direct. Add `ssrd`, or `ghi = \"…\"`",
            ));
        }
        solar::warn_of_record(context.registry, true)?;
        sunshine = Some(Yearly::demand(context.registry, SOLAR, GLOBAL_HORIZONTAL)?);
        air = Yearly::air(context.registry, settings.ambient_c)?;
        if settings.tilt_deg < 30.0
            || f64::from(*counts.end()) * system.collector_m2 > 120.0
            || !in_range.contains(counts.start())
        {
            context.warn(messages::outside_fchart_range());
        }
    } else {
        context.warn(super::messages::heat_given());
    }
    let demand = Demand::daily_m3(settings.demand.as_ref(), context)?;
    Ok(Box::new(SolarWater {
        money: context.finance.price_factor(settings.cost_year),
        settings,
        system,
        sunshine,
        air,
        demand,
        counts,
    }))
}

/// The sum over a year of what each month has in a day.
fn over_year(daily: impl Fn(usize) -> f64) -> f64 {
    (0..12)
        .map(|month| daily(month) * MONTH_DAYS[month] as f64)
        .sum()
}

impl Design {
    /// One plant's solar heat and load, in kWh a year.
    fn yearly_kwh(&self) -> (f64, f64) {
        (
            over_year(|month| self.months[month].fraction * self.months[month].load_kwh_day),
            over_year(|month| self.months[month].load_kwh_day),
        )
    }

    fn fraction(&self) -> f64 {
        let (solar, load) = self.yearly_kwh();
        solar / load
    }
}

impl SolarWater {
    /// Each month's irradiation on the collector, in kWh/m² a day.
    fn irradiation(&self, cell: &Cell, sunshine: &Yearly) -> Option<[f64; 12]> {
        // Neighbouring cells share a latitude.
        thread_local!(static LAST: Memo<Option<([f64; 2], [tilt::Month; 12])>> = const { Memo::new(None) });
        let place = [cell.lat, self.settings.tilt_deg];
        let geometry = LAST
            .get()
            .filter(|(held, _)| *held == place)
            .map_or_else(|| tilt::months(place[0], place[1]), |(_, months)| months);
        LAST.set(Some((place, geometry)));
        let horizontal = match sunshine.months(cell) {
            Some(months) => months,
            None => spread_over_months(
                sunshine.mean(cell).filter(|_| sunshine.is_one_mean())?,
                geometry.map(|month| month.clear),
            ),
        };
        Some(std::array::from_fn(|month| {
            geometry[month].on_collector(
                0.024 * horizontal[month],
                self.settings.tilt_deg,
                self.settings.albedo,
            )
        }))
    }

    /// The fewest collectors that reach the target or, if none do, the most that may be tried.
    fn design(&self, cell: &Cell) -> Option<Design> {
        let Settings {
            daily_draw_l,
            ambient_c,
            target_fraction,
            ..
        } = self.settings;
        let irradiation = self
            .sunshine
            .as_ref()
            .map_or(Some([0.0; 12]), |sunshine| self.irradiation(cell, sunshine))?;
        let air_c = self
            .air
            .as_ref()
            .and_then(|air| air.months(cell).or_else(|| Some([air.mean(cell)?; 12])))
            .unwrap_or([ambient_c; 12]);
        let year_c = air_c.iter().sum::<f64>() / 12.0;
        let mains_c: [f64; 12] = std::array::from_fn(|month| match &self.settings.mains_c {
            Some(List(given)) => given[month % given.len()],
            None => (year_c + 0.35 * (air_c[(month + 11) % 12] - year_c)).max(1.0),
        });
        let hot_share = |month: usize| {
            self.settings.hot_share.unwrap_or(
                ((MIXED_C - mains_c[month]) / (self.system.hot_c - mains_c[month])).clamp(0.0, 1.0),
            )
        };
        let hot_demand_l: Option<[f64; 12]> = self
            .demand
            .map(|demand| std::array::from_fn(|month| 1000.0 * demand[month] * hot_share(month)));
        let plants = self
            .settings
            .plants
            .map(f64::from)
            .or(hot_demand_l.map(|demand| (min_max(demand).1 / daily_draw_l).ceil().max(1.0)))
            .unwrap_or(1.0);
        let conditions = std::array::from_fn(|month| {
            let draw_l_day = hot_demand_l
                .filter(|_| self.settings.follow_demand)
                .map_or(daily_draw_l, |demand| {
                    (demand[month] / plants).min(daily_draw_l)
                });
            Conditions {
                irradiation: irradiation[month],
                air_c: air_c[month],
                mains_c: mains_c[month],
                draw_l_day,
            }
        });
        let with = |count: u32| Design {
            plants,
            collectors: f64::from(count),
            conditions,
            hot_demand_l,
            months: conditions.map(|month| self.system.month(f64::from(count), month)),
        };
        let enough = target_fraction.and_then(|target| {
            self.counts
                .clone()
                .map(with)
                .find(|design| design.fraction() >= target)
        });
        Some(enough.unwrap_or_else(|| with(*self.counts.end())))
    }
}

impl Plant for SolarWater {
    fn traits(&self) -> Traits {
        let mut layers = vec![&FRACTION];
        layers.extend(self.settings.target_fraction.map(|_| &COLLECTORS));
        Traits::new(Surface::Land, Product::Heat, &layers)
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(design) = outputs
            .needs(
                self.design(cell),
                super::messages::monthly_irradiation_known,
            )
            .filter(|_| self.sunshine.is_some())
        else {
            return;
        };
        outputs.set(&FRACTION, design.fraction());
        outputs.set(
            &OUTSIDE_FIT,
            f64::from(design.months.iter().any(Month::is_outside_fit)),
        );
        outputs.set(
            &FROST,
            f64::from(
                design
                    .conditions
                    .iter()
                    .any(|month| month.air_c < FROST_RISK_C),
            ),
        );
        let target = self.settings.target_fraction.map(|target| 100.0 * target);
        outputs.at_least(
            Reason::WeakResource,
            100.0 * design.fraction(),
            target,
            messages::min_solar_fraction,
        );
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let (design, settings) = (self.design(cell)?, &self.settings);
        let (solar_kwh, load_kwh) = design.yearly_kwh();
        let heat_mwh = design.plants * settings.energy_mwh_per_year.unwrap_or(solar_kwh / 1000.0);
        let (rows, (sin, cos)) = (
            (design.collectors / COLLECTORS_PER_ROW).ceil(),
            settings.tilt_deg.to_radians().sin_cos(),
        );
        // Rows stay clear of the winter sun's shadow; near the poles no spacing can.
        let pitch_m =
            COLLECTOR_LENGTH_M * (cos + sin / (61.0 - cell.lat.abs()).max(5.0).to_radians().tan());
        outputs.set(&results::NET_POWER, heat_mwh / yearly_mwh(1.0));
        outputs.set(
            &AUXILIARY,
            (design.plants * load_kwh / 1000.0 - heat_mwh).max(0.0),
        );
        outputs.set(&COLLECTORS, design.collectors);
        outputs.set(&ROW_PITCH, pitch_m);
        outputs.set(&PIPE, 4.0 * rows * pitch_m);
        outputs.set(&PUMP, rows * PUMP_W_PER_ROW);

        let area_m2 = design.plants * design.collectors * self.system.collector_m2;
        // Rated at 1000 W/m² and 30 K above the air.
        let rated_kw =
            area_m2 * (self.system.optical_efficiency - self.system.loss_w_m2_k * 0.03).max(0.01);
        let capex = self.money
            * design.plants
            * (settings.plant_usd + settings.collector_usd * design.collectors);
        let plant_result = PlantResult::new(
            Project::new(capex, settings.om_share * capex, heat_mwh),
            rated_kw,
            1e6 / (area_m2 * pitch_m / COLLECTOR_LENGTH_M),
        );
        Some(PlantResult {
            running_share: settings.om_share,
            ..plant_result
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let design = self.sunshine.as_ref().and_then(|_| self.design(cell))?;
        Some(
            design
                .months
                .map(|month| design.plants * month.fraction * month.load_kwh_day / 24.0),
        )
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Some(design) = self.sunshine.as_ref().and_then(|_| self.design(cell)) else {
            return Ok(Vec::new());
        };
        let row = |at: usize| {
            let (month, conditions, hot_l) = (
                design.months[at],
                design.conditions[at],
                design.hot_demand_l.map(|demand| demand[at]),
            );
            json!({
                "month": MONTH_NAMES[at],
                "tilted_kwh_m2_day": conditions.irradiation,
                "mains_c": conditions.mains_c,
                "load_kwh": design.plants * month.load_kwh_day * MONTH_DAYS[at] as f64,
                "x": month.x,
                "y": month.y,
                "solar_fraction": month.fraction,
                "hot_demand_l_per_day": hot_l,
                "tanks_over_demand_pct": hot_l.map(|demand| 100.0 * design.plants * self.system.tank_l / demand),
            })
        };
        Ok(vec![SiteTable::new(
            "f_chart",
            &(0..12).map(row).collect::<Vec<_>>(),
        )])
    }
}
