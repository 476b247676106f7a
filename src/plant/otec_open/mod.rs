//! `otec-open`: a floating open-cycle plant that makes power and fresh water.

mod costs;
mod cycle;
mod messages;
#[cfg(test)]
mod tests;
mod water;

use std::ops::Range;
use std::sync::Arc;

use costs::{Costs, ReverseOsmosis};
use cycle::{Bore, Cycle, Inflow, State};
use serde_json::json;
use smallvec::SmallVec;
use water::Seawater;

use super::demand::Demand;
use super::otec::{self, IntakeSettings, Intakes};
use super::{Context, Limits, Model, Plant, PlantResult, SiteTable, Traits, results, yearly_mwh};
use crate::calendar::{MONTH_DAYS, MONTH_NAMES};
use crate::cell::{Cell, CellOutputs, Reason, Slot, layers};
use crate::error::{Error, Result};
use crate::finance::{Engine, Project};
use crate::numerics::min_max;
use crate::record::Intake;
use crate::resource::thermal::{OCEAN_TEMPERATURE, Seasons, Water};
use crate::resource::{Climate, Means, thermal};
use crate::settings::{Group, check, merge, settings};
use crate::text::Text;

/// The waters that a plant is rated at, and whose salinities hold where the input has none.
const RATING: [Seawater; 2] = [
    Seawater {
        temperature: 28.0,
        salinity: 36.0,
    },
    Seawater {
        temperature: 5.0,
        salinity: 35.0,
    },
];
/// Pipes are sized for these speeds at the rating.
const RATED_SPEEDS_M_S: [f64; 2] = [1.1, 2.0];
/// Intake pipes are built for these, to one decimal.
const USUAL_SPEEDS_M_S: Range<f64> = 0.45..2.05;
/// Nearer to the gradient at which the cold flow diverges, the model means nothing.
const MIN_GRADIENT_K: f64 = 16.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

pub(super) static MODEL: Model = Model {
    name: "otec-open",
    summary: "Open-cycle OTEC plant that makes power and fresh water",
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[
        Group::of::<Settings>(),
        Group::of::<IntakeSettings>(),
        Group::of::<Cycle>(),
    ],
    defaults: "min_monthly_delta_t_k = 20\nconditions = { warm_c = 28, cold_c = 5 }",
    preset: ("florido-2023", include_str!("florido-2023.toml")),
    layers: &[&LAYERS, &otec::LAYERS, &otec::OF_FIXED_DESIGNS],
    devices: None,
    build,
};

layers!(LAYERS {
    WATER: "water", "m³/year", Gain,
        en: "Fresh water",
        es: "Agua dulce";
    LCOW: "lcow", "USD/m³", Cost,
        en: "Cost of water, if it bears the whole plant",
        es: "Costo del agua, si paga toda la planta";
    LCOW_COGEN: "lcow_cogen", "USD/m³", Cost,
        en: "Cost of water, with the electricity sold",
        es: "Costo del agua, con venta de electricidad";
    WATER_PRICE: "water_price", "USD/m³", Cost,
        en: "Price of water that pays debt and tax",
        es: "Precio del agua que paga deuda e impuestos";
    POLISHING_COST: "polishing_cost", "USD/m³", Cost,
        en: "Cost of reverse osmosis",
        es: "Costo de la ósmosis inversa";
    POLISHING_PRICE: "polishing_price", "USD/m³", Cost,
        en: "Price of reverse osmosis that pays debt and tax",
        es: "Precio de la ósmosis inversa con deuda e impuestos";
    POLISHED_COST: "lcow_polished", "USD/m³", Cost,
        en: "Cost of polished water, with the electricity sold",
        es: "Costo del agua pulida, con venta de electricidad";
    COLD_SPEED: "cold_pipe_speed", "m/s", Cost,
        en: "Highest speed in the cold pipe; 2 is the usual limit",
        es: "Velocidad máxima en la tubería fría; el límite usual es 2";
    GAS: "gas", "kg/s", Cost,
        en: "Most non-condensable gas",
        es: "Flujo máximo de gases no condensables";
});

settings! {
    struct Settings {
        /// Net power at 28 and 5 °C before any brine pump, for a plant that runs at one flow all year.
        net_kw: f64 = 10_000.0 => "check::positive",
        /// Water that the plant is to follow month by month, in place of `net_kw`.
        demand: Option<Demand> = None,
        /// With a demand: the share of the warm flow that is counted on as fresh water.
        design_flash_fraction: f64 = 0.005 => "check::efficiency",
        /// With a demand: the capacity that is paid for, over the best month's net power.
        capacity_margin: f64 = 1.2 => "check::ratio",
        /// Sized for 1.1 m/s by default.
        warm_pipe_diameter_m: Option<f64> = None => "check::positive",
        /// Sized for 2 m/s by default.
        cold_pipe_diameter_m: Option<f64> = None => "check::positive",
        /// Share of the year in operation.
        availability: f64 = 0.9 => "check::efficiency",
        /// The thesis's totals count 31.
        days_in_every_month: Option<f64> = None => "check::one_to_hundred",
        costs: Costs = Costs::default(),
        /// What the electricity sells for in the cost of water, unless the finance has a tariff.
        electricity_usd_per_mwh: f64 = 154.52 => "check::non_negative",
        /// Finance keys for `water_price`, laid over the plant's.
        #[schemars(with = "crate::finance::Terms")]
        water_finance: toml::Table = toml::Table::new(),
        /// Polishing of part of the water; none by default.
        reverse_osmosis: Option<ReverseOsmosis> = None,
    }
}

struct OtecOpen {
    settings: Settings,
    cycle: Cycle,
    intakes: Intakes,
    salinity: Option<[Slot; 2]>,
    /// At the rating, with the pipes that it gives.
    rated: Inflow,
    /// In m³ a day.
    demand: Option<[f64; 12]>,
    money: f64,
    electricity_usd_per_mwh: f64,
    finance: Arc<Engine>,
    water_finance: Engine,
    polishing: Option<Polishing>,
}

/// The reverse osmosis, which is the same in every cell.
#[derive(Clone, Copy)]
struct Polishing {
    energy_mwh: f64,
    cost: Option<f64>,
    price: Option<f64>,
}

/// One period of the year.
struct Period {
    month: Option<usize>,
    share_of_year: f64,
    inflow: Inflow,
    /// All zero if it yields nothing.
    state: State,
}

/// The warm flow that gives `net_kw` at the rating, or the flow that is given, with pipes for it.
fn rate(
    cycle: &Cycle,
    settings: &Settings,
    depths_m: [f64; 2],
    peak_m3_s: Option<f64>,
) -> Option<Inflow> {
    // The cost curve is for plants without a brine pump, so one must not enlarge the plant that the
    // same money buys.
    let cycle = Cycle {
        brine_pump: false,
        ..cycle.clone()
    };
    let given = [settings.warm_pipe_diameter_m, settings.cold_pipe_diameter_m];
    let bores =
        [0, 1].map(|side| given[side].map_or(Bore::Speed(RATED_SPEEDS_M_S[side]), Bore::Diameter));
    let mut inflow = Inflow {
        waters: RATING,
        warm_m3_s: peak_m3_s.unwrap_or(settings.net_kw / 400.0),
        bores,
        depths_m,
    };
    for _ in 0..200 {
        let state = cycle.run(&inflow)?;
        if peak_m3_s.is_some() || (state.net / settings.net_kw - 1.0).abs() < 1e-12 {
            return Some(Inflow {
                bores: state.diameters_m.map(Bore::Diameter),
                ..inflow
            });
        }
        inflow.warm_m3_s *= settings.net_kw / state.net;
    }
    None
}

fn polishing(
    context: &mut Context,
    settings: &Settings,
    osmosis: &ReverseOsmosis,
    water_keys: toml::Table,
) -> Result<Polishing> {
    let demand = Demand::daily_m3(osmosis.demand.as_ref(), context)?;
    if let Some(peak) = demand
        .map(|demand| min_max(demand).1)
        .filter(|peak| *peak > osmosis.capacity_m3_per_day)
    {
        context.warn(messages::osmosis_too_small(
            osmosis.capacity_m3_per_day,
            peak,
        ));
    }
    let days = |month: usize| {
        settings
            .days_in_every_month
            .unwrap_or(MONTH_DAYS[month] as f64)
    };
    let volume_m3 = settings.availability
        * (0..12)
            .map(|month| {
                days(month) * demand.map_or(osmosis.capacity_m3_per_day, |demand| demand[month])
            })
            .sum::<f64>();
    let project = osmosis.project(
        volume_m3,
        settings.costs.import_share,
        context.finance.price_factor(settings.costs.cost_year),
    );
    let mut keys = water_keys;
    merge(&mut keys, osmosis.finance.clone());
    let price = context
        .finance_with("finance", keys)?
        .levelised_cost(&project);
    Ok(Polishing {
        energy_mwh: osmosis.kwh_per_m3 * volume_m3 / 1000.0,
        cost: context.finance.levelised_cost(&project),
        price,
    })
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let (settings, cycle): (Settings, Cycle) = (context.take()?, context.take()?);
    let intakes = Intakes::new(context, false)?.single()?;
    let depths_m = [intakes.warm_depth_m, intakes.candidates[0].cold_depth_m];
    let demand = Demand::daily_m3(settings.demand.as_ref(), context)?;
    let peak_m3_s =
        demand.map(|demand| min_max(demand).1 / (settings.design_flash_fraction * SECONDS_PER_DAY));
    let rated = rate(&cycle, &settings, depths_m, peak_m3_s).ok_or_else(|| {
        Error::input(
            "with these settings the plant yields nothing even at 28 and 5 °C. Check its size, pipes and pressures",
        )
    })?;
    let speeds = cycle
        .run(&rated)
        .map(|state| state.speeds_m_s)
        .unwrap_or_default();
    let sides = [
        (Text::new("warm", "cálida"), "warm_pipe_diameter_m"),
        (Text::new("cold", "fría"), "cold_pipe_diameter_m"),
    ];
    for ((side, key), speed) in sides
        .into_iter()
        .zip(speeds)
        .filter(|(_, speed)| !USUAL_SPEEDS_M_S.contains(speed))
    {
        context.warn(messages::pipe_speed_unusual(side, speed, key));
    }
    if demand.is_none() && !(1400.0..=100_000.0).contains(&settings.net_kw) {
        context.warn(messages::open_cycle_size_outside_fit());
    }

    let record = context.registry.record(OCEAN_TEMPERATURE)?;
    let salinities = [Intake::Warm(depths_m[0]), Intake::Cold(depths_m[1])].map(thermal::salinity);
    let salinity = record.has(salinities[0]).then(|| {
        salinities.map(|quantity| {
            context
                .registry
                .add(Means::monthly(OCEAN_TEMPERATURE, record, quantity))
        })
    });
    let mut water_keys = settings.water_finance.clone();
    water_keys.insert("method".to_owned(), "equity".into());
    let polishing = settings.reverse_osmosis.as_ref().map(|osmosis| {
        polishing(context, &settings, osmosis, water_keys.clone())
            .map_err(|error| error.under("reverse_osmosis"))
    });
    let money = context.finance.price_factor(settings.costs.cost_year);
    Ok(Box::new(OtecOpen {
        polishing: polishing.transpose()?,
        water_finance: context.finance_with("water_finance", water_keys)?,
        electricity_usd_per_mwh: money * settings.electricity_usd_per_mwh,
        finance: context.finance.clone(),
        settings,
        cycle,
        intakes,
        salinity,
        rated,
        demand,
        money,
    }))
}

impl OtecOpen {
    /// The plant in each period of the record or, if it follows a demand, in each month.
    fn periods(&self, cell: &Cell, (seasons, water): (&Seasons, Water)) -> SmallVec<[Period; 12]> {
        let salinities = [0, 1].map(|side| self.salinity.and_then(|slots| cell.get(slots[side])));
        let means = water.means();
        let period = |month: Option<usize>, at: Option<usize>, share: f64, warm_m3_s: f64| {
            let temperatures = at.map_or([means.0, means.1], |at| {
                [water.warm_c[at], water.cold_c[at]]
            });
            let salinity = |side: usize| {
                salinities[side]
                    .zip(at)
                    .map_or(RATING[side].salinity, |(values, at)| values[at])
            };
            let inflow = Inflow {
                waters: [0, 1].map(|side| Seawater {
                    temperature: temperatures[side],
                    salinity: salinity(side),
                }),
                warm_m3_s,
                ..self.rated
            };
            let chunk = self.settings.days_in_every_month.zip(month);
            let share_of_year =
                share * chunk.map_or(1.0, |(days, month)| days / MONTH_DAYS[month] as f64);
            Period {
                month,
                share_of_year,
                state: self.cycle.run(&inflow).unwrap_or_default(),
                inflow,
            }
        };
        let Some(demand) = self.demand else {
            return seasons
                .months
                .iter()
                .zip(water.weights)
                .enumerate()
                .map(|(at, (&month, &weight))| {
                    period(month, Some(at), weight, self.rated.warm_m3_s)
                })
                .collect();
        };
        let in_month = |month: usize| {
            // A month that the record lacks has the record's mean water.
            let at = seasons
                .months
                .iter()
                .position(|held| *held == Some(month))
                .or((seasons.months.len() == 1).then_some(0));
            period(
                Some(month),
                at,
                MONTH_DAYS[month] as f64 / 365.0,
                demand[month] / (self.settings.design_flash_fraction * SECONDS_PER_DAY),
            )
        };
        (0..12).map(in_month).collect()
    }

    /// The share of the power that a 60 kV cable delivers.
    fn cable_efficiency(cell: &Cell) -> Option<f64> {
        Some((0.993_23 - 0.000_593 * cell.cable_km()?).max(0.0))
    }
}

impl Plant for OtecOpen {
    fn traits(&self) -> Traits {
        self.intakes.traits(
            &[&results::NET_POWER, &WATER, &LCOW, &LCOW_COGEN],
            Limits {
                max_distance_km: Some(10.0),
                ..Limits::default()
            },
        )
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        if let Some(water) = self.intakes.screen(cell, outputs) {
            outputs.at_least(
                Reason::WeakResource,
                water.mean_gradient_k(),
                MIN_GRADIENT_K,
                messages::min_gradient_for_open_cycle,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let intake = *self
            .intakes
            .usable(cell)
            .first()
            .filter(|(_, water)| water.mean_gradient_k() >= MIN_GRADIENT_K)?;
        let periods = self.periods(cell, intake);
        let mean = |of: fn(&State) -> f64| {
            periods
                .iter()
                .map(|period| period.share_of_year * of(&period.state))
                .sum::<f64>()
        };
        let range = |of: fn(&State) -> f64| min_max(periods.iter().map(|period| of(&period.state)));
        let (net_kw, least_kw) = (mean(|state| state.net), range(|state| state.net).0);
        let delivered_kw = net_kw * Self::cable_efficiency(cell)?;
        let water_m3 = self.settings.availability * mean(|state| state.water) / 1000.0
            * SECONDS_PER_DAY
            * 365.0;
        for (layer, value) in [
            (&results::NET_POWER, net_kw),
            (&results::DELIVERED_POWER, delivered_kw),
            (&WATER, water_m3),
            (&otec::GROSS_POWER, mean(|state| state.gross)),
            (&otec::LEAST_POWER, least_kw),
            (&otec::WARM_FLOW, mean(|state| state.flows[0])),
            (&otec::COLD_FLOW, mean(|state| state.flows[1])),
            (&otec::WARM_PUMP, mean(|state| state.pumps[0])),
            (&otec::COLD_PUMP, mean(|state| state.pumps[1])),
            (&COLD_SPEED, range(|state| state.speeds_m_s[1]).1),
            (&GAS, cycle::GAS_PER_KG * range(|state| state.flows[0]).1),
        ] {
            outputs.set(layer, value);
        }

        // A plant of one flow costs the same everywhere: resized in each cell, it would give a flat
        // map.
        let design_mw = if self.demand.is_some() {
            let (_, most_kw) = if self.cycle.brine_pump {
                range(|state| state.net + state.brine_pump)
            } else {
                range(|state| state.net)
            };
            (self.settings.capacity_margin * most_kw / 1000.0)
                .ceil()
                .max(1.0)
        } else {
            self.settings.net_kw / 1000.0
        };
        let (capex, opex) = self.settings.costs.of(design_mw);
        let sold_mwh = self.settings.availability * yearly_mwh(delivered_kw)
            - self.polishing.map_or(0.0, |polishing| polishing.energy_mwh);
        let plants_per_km2 = self.intakes.plants_per_km2(
            intake,
            net_kw,
            mean(|state| state.flows[1]) / RATING[1].density_kg_m3(),
            outputs,
        );
        let plant_result = PlantResult::new(
            Project::new(self.money * capex, self.money * opex, sold_mwh),
            1000.0 * design_mw,
            plants_per_km2,
        );
        Some(PlantResult {
            co_product: water_m3,
            running_share: opex / capex.max(1.0),
            ..plant_result
        })
    }

    fn price_co_product(&self, plant_result: &PlantResult, outputs: &mut CellOutputs) {
        let alone = Project {
            output: plant_result.co_product,
            ..plant_result.project
        };
        let with_power = Project {
            credit: alone.credit
                + plant_result.price.unwrap_or(self.electricity_usd_per_mwh)
                    * plant_result.project.output,
            ..alone
        };
        let cogenerated = self.finance.levelised_cost(&with_power);
        outputs.set(&LCOW, self.finance.levelised_cost(&alone));
        outputs.set(&LCOW_COGEN, cogenerated);
        if outputs.wants(&WATER_PRICE) {
            outputs.set(&WATER_PRICE, self.water_finance.levelised_cost(&with_power));
        }
        if let Some(Polishing { cost, price, .. }) = self.polishing {
            outputs.set(&POLISHING_COST, cost);
            outputs.set(&POLISHING_PRICE, price);
            outputs.set(
                &POLISHED_COST,
                cost.zip(cogenerated)
                    .map(|(polishing, water)| polishing + water),
            );
        }
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let (mut months, sold) = (
            [f64::NAN; 12],
            self.settings.availability * Self::cable_efficiency(cell)?,
        );
        for period in self.periods(cell, *self.intakes.usable(cell).first()?) {
            months[period.month?] = sold * period.state.net;
        }
        Some(months)
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let periods = self
            .intakes
            .usable(cell)
            .first()
            .map(|intake| self.periods(cell, *intake))
            .unwrap_or_default();
        let Some(busiest) = periods
            .iter()
            .filter(|period| period.state.net > 0.0)
            .max_by(|a, b| a.state.water.total_cmp(&b.state.water))
        else {
            return Ok(Vec::new());
        };
        let row = |Period { month, state, .. }: &Period| {
            let water_m3 = state.water / 1000.0 * SECONDS_PER_DAY;
            let demand_m3 = self.demand.zip(*month).map(|(demand, month)| demand[month]);
            json!({
                "month": month.map(|month| MONTH_NAMES[month]),
                "gross_kw": state.gross,
                "warm_pump_kw": state.pumps[0],
                "cold_pump_kw": state.pumps[1],
                "product_pump_kw": state.product_pump,
                "brine_pump_if_used_kw": state.brine_pump,
                "net_kw": state.net,
                "water_m3_per_day": water_m3,
                "coverage_pct": demand_m3.map(|demand| 100.0 * water_m3 / demand),
            })
        };
        Ok(vec![
            SiteTable::new("operation", &periods.iter().map(row).collect::<Vec<_>>()),
            SiteTable::new(
                "state_points_at_peak",
                &self.cycle.points(&busiest.inflow, &busiest.state),
            ),
        ])
    }
}
