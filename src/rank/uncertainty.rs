//! The spread of the levelised cost, when settings are drawn from distributions.
//!
//! No physics is run for a draw. A draw is a finance engine, three multipliers, and a step along
//! each varied cost setting, whose slope a cell gets from two runs. Which draws lie at the
//! percentiles depends only on the proportions of a cell's costs, so the draws are sorted once for
//! each mix of costs, and a cell then prices three of them.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;
use smallvec::SmallVec;
use toml::{Table, Value};

use super::distribution::Distribution;
use crate::cell::{Cell, Layer};
use crate::error::{Error, Result, ensure};
use crate::finance::{Engine, Project};
use crate::numerics::min_max;
use crate::plant::{ConfiguredPlant, PlantConfig, PlantResult, Product, results};
use crate::settings::{self, merge, nested, settings, unknown};

const MAX_SAMPLES: u32 = 100_000;
const MAX_VARIED: usize = 50;
const MULTIPLIERS: [&str; 3] = ["capex_multiplier", "opex_multiplier", "energy_multiplier"];
const PERCENTILES: [f64; 3] = [0.1, 0.5, 0.9];
/// Two cells have the same mix of costs if each part's share of the whole rounds alike to this
/// step.
const MIX_STEP: f64 = 0.002;
/// Roughly what a dollar of each kind of cost weighs in a year: capital, fixed, variable, credit
/// and replacement.
const YEARLY_WEIGHTS: [f64; 5] = [0.1, 1.0, 1.0, 1.0, 0.1];
/// A cost setting must act in proportion, to within this share of the yearly cost.
const STRAIGHT_WITHIN: f64 = 0.005;

settings! {
    /// The keys of `[uncertainty]`.
    pub(crate) struct Uncertainty {
        /// How many draws are made.
        samples: u32 = 1000,
        /// The same seed gives the same draws.
        seed: u64 = 1,
        /// Dotted keys, each with its distribution: uniform, triangular, normal or lognormal.
        #[schemars(with = "std::collections::BTreeMap<String, Distribution>")]
        vary: Table = Table::new(),
    }
}

impl Uncertainty {
    pub(crate) fn read(table: Table) -> Result<Self> {
        let read: Self = settings::parse(table, &[])?;
        ensure(
            (2..=MAX_SAMPLES).contains(&read.samples),
            "samples",
            &format!(
                "found {}; give from 2 to the limit of {MAX_SAMPLES}",
                read.samples
            ),
        )?;
        let example = format!(
            "give from 1 to {MAX_VARIED} settings, as in vary = {{ \"finance.discount_rate\" = {{ uniform = [0.06, 0.12] }} }}"
        );
        ensure(
            (1..=MAX_VARIED).contains(&read.varied()?.len()),
            "vary",
            &example,
        )?;
        Ok(read)
    }

    /// Each key with its distribution, whether it was written in quotes or as tables.
    fn varied(&self) -> Result<Vec<(String, Distribution)>> {
        let (mut varied, mut open) = (
            Vec::<(String, Distribution)>::new(),
            Vec::from_iter(self.vary.clone()),
        );
        while let Some((key, value)) = open.pop() {
            let fault = |error: Error| error.under(&format!("vary.{key}"));
            let form = || {
                fault(Error::input(
                    "give one distribution, as in { uniform = [low, high] }, { triangular = [low, likeliest, high] }, { normal = [mean, deviation] } or { lognormal = [median, sigma] }",
                ))
            };
            match value {
                Value::Table(table)
                    if table
                        .keys()
                        .any(|name| Distribution::NAMES.contains(&name.as_str())) =>
                {
                    let distribution =
                        Distribution::deserialize(Value::Table(table)).map_err(|_| form())?;
                    if varied.iter().all(|(held, _)| *held != key) {
                        varied.push((key.clone(), distribution.check().map_err(fault)?));
                    }
                }
                Value::Table(table) => open.extend(
                    table
                        .into_iter()
                        .map(|(inner, value)| (format!("{key}.{inner}"), value)),
                ),
                _ => return Err(form()),
            }
        }
        varied.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(varied)
    }

    /// The draws of each plant that has costs. `build` makes a plant anew from other settings.
    pub(crate) fn draws(
        &self,
        plants: &[(&PlantConfig, &ConfiguredPlant)],
        build: &mut dyn FnMut(&str, PlantConfig) -> Result<ConfiguredPlant>,
    ) -> Result<Vec<Option<Draws>>> {
        let mut all: Vec<Draws> = plants
            .iter()
            .map(|(_, plant)| Draws::plain(plant, self.samples as usize))
            .collect();
        let mut finances = vec![vec![Table::new(); self.samples as usize]; plants.len()];
        for (key, distribution) in self.varied()? {
            let values = distribution.draw(self.samples as usize, self.seed, &key);
            let fault = |error: Error| {
                Error::setting(
                    &format!("vary.{key}"),
                    format!("{error}. Every draw must be a valid value"),
                )
            };
            let mut is_used = false;
            for (((config, plant), draws), finances) in
                plants.iter().zip(&mut all).zip(&mut finances)
            {
                let own = key
                    .strip_prefix("plants.")
                    .and_then(|rest| rest.strip_prefix(&plant.name)?.strip_prefix('.'));
                let shared = key.strip_prefix("finance.").map_or(
                    MULTIPLIERS.contains(&key.as_str()),
                    |inner| {
                        config.shares_finance(inner)
                            && (!is_tariff(inner) || plant.takes_the_tariff())
                    },
                );
                let Some(setting) = own
                    .or(shared.then_some(key.as_str()))
                    .filter(|_| plant.traits.is_costed)
                else {
                    continue;
                };
                is_used = true;
                // A multiplier for all plants goes on top of each one's own. A plant's own is
                // replaced, and is a cost setting like any other unless it is one
                // plain factor.
                let stated = own.map_or(Some(1.0), |own| {
                    plant
                        .settings
                        .get(own)?
                        .as_f64()
                        .filter(|stated| *stated > 0.0)
                });
                if let Some(inner) = setting.strip_prefix("finance.") {
                    ensure(
                        inner != "price_year",
                        &format!("vary.{key}"),
                        "the price year is a unit, and cannot vary",
                    )?;
                    let is_whole = plant.settings["finance"][inner].is_u64();
                    for (finance, &value) in finances.iter_mut().zip(&values) {
                        merge(
                            finance,
                            nested(
                                inner,
                                if is_whole {
                                    Value::Integer(value.round() as i64)
                                } else {
                                    value.into()
                                },
                            ),
                        );
                    }
                    for at in [0, 1]
                        .map(|end| {
                            values.iter().position(|value| {
                                *value == <[f64; 2]>::from(min_max(values.iter().copied()))[end]
                            })
                        })
                        .into_iter()
                        .flatten()
                    {
                        plant.finance_with(finances[at].clone()).map_err(fault)?;
                    }
                } else if let Some((which, stated)) = MULTIPLIERS
                    .iter()
                    .position(|name| *name == setting)
                    .zip(stated)
                {
                    ensure(
                        values.iter().all(|value| (1e-6..1e6).contains(value)),
                        &format!("vary.{key}"),
                        "every draw of a multiplier must be above 0; narrow the distribution",
                    )?;
                    draws
                        .draws
                        .iter_mut()
                        .zip(&values)
                        .for_each(|(draw, value)| draw.multipliers[which] *= value / stated);
                } else {
                    let mut at = |value: f64| {
                        build(
                            &plant.name,
                            (*config).clone().with(nested(setting, value.into())),
                        )
                        .map_err(fault)
                    };
                    let (low, high) = min_max(values.iter().copied());
                    draws
                        .ends
                        .push((key.clone(), [at(low)?, at(low.midpoint(high))?, at(high)?]));
                    let step = |value: f64| {
                        if high > low {
                            (value - low) / (high - low)
                        } else {
                            0.0
                        }
                    };
                    draws
                        .draws
                        .iter_mut()
                        .zip(&values)
                        .for_each(|(draw, &value)| draw.steps.push(step(value)));
                }
            }
            if !is_used {
                let names = plants
                    .iter()
                    .map(|(_, plant)| format!("plants.{}.capex_multiplier", plant.name));
                let valid: Vec<String> = ["finance.discount_rate"]
                    .into_iter()
                    .chain(MULTIPLIERS)
                    .map(str::to_owned)
                    .chain(names)
                    .collect();
                let why = if key.starts_with("finance.") {
                    "no plant with costs takes it from [finance]; vary it as `plants.NAME.finance.…`".to_owned()
                } else {
                    unknown("setting of a plant with costs", &key, &valid)
                };
                return Err(Error::setting(&format!("vary.{key}"), why));
            }
        }
        let finish = |((mut draws, finances), (_, plant)): (
            (Draws, Vec<Table>),
            &(&PlantConfig, &ConfiguredPlant),
        )| {
            for (draw, finance) in draws
                .draws
                .iter_mut()
                .zip(finances)
                .filter(|(_, finance)| !finance.is_empty())
            {
                let varies_tariff = finance.keys().any(|key| is_tariff(key));
                draw.engine = Arc::new(
                    plant
                        .finance_with(finance)
                        .map_err(|error| Error::setting("vary", error.to_string()))?,
                );
                draw.tariff = draw
                    .engine
                    .terms()
                    .tariff_usd_per_mwh
                    .filter(|_| varies_tariff);
            }
            Ok(Some(draws).filter(|_| plant.traits.is_costed))
        };
        all.into_iter()
            .zip(finances)
            .zip(plants)
            .map(finish)
            .collect()
    }
}

struct Draw {
    engine: Arc<Engine>,
    /// As in [`MULTIPLIERS`].
    multipliers: [f64; 3],
    /// For each varied cost setting, the share of the way from its least to its greatest draw.
    steps: Vec<f64>,
    /// If it is varied.
    tariff: Option<f64>,
}

/// One plant's draws. Every cell sees the same ones.
pub(crate) struct Draws {
    draws: Vec<Draw>,
    base: Arc<Engine>,
    /// For each varied cost setting, the plant at its least, middle and greatest draw.
    ends: Vec<(String, [ConfiguredPlant; 3])>,
    is_heat: bool,
    has_price: bool,
}

/// A cell's costs for each MWh of yearly output, in the order of [`YEARLY_WEIGHTS`], with every
/// varied cost setting at its least draw; then how they grow to each one's greatest.
pub(crate) struct Mix {
    costs: SmallVec<[[f64; 5]; 3]>,
    output: f64,
    price: Option<f64>,
}

/// The draws in order, for the mixes of cost met so far.
#[derive(Default)]
pub(crate) struct Memo(HashMap<SmallVec<[i32; 16]>, Order>);

struct Order {
    /// The draws at the percentiles.
    picks: [usize; 3],
    /// Each draw's cost, over its tariff if that varies, for a mix that weighs 1. Rising.
    hurdles: Vec<f32>,
}

fn is_tariff(finance_key: &str) -> bool {
    finance_key.starts_with("tariff") || finance_key == "price"
}

fn yearly(costs: &[f64; 5]) -> f64 {
    costs
        .iter()
        .zip(YEARLY_WEIGHTS)
        .map(|(cost, weight)| (cost * weight).abs())
        .sum()
}

impl Draws {
    fn plain(plant: &ConfiguredPlant, count: usize) -> Self {
        let draw = |_| Draw {
            engine: plant.finance.clone(),
            multipliers: [1.0; 3],
            steps: Vec::new(),
            tariff: None,
        };
        let has_price = plant
            .layers
            .iter()
            .any(|layer| std::ptr::eq(*layer, &results::NPV));
        Self {
            draws: (0..count).map(draw).collect(),
            base: plant.finance.clone(),
            ends: Vec::new(),
            is_heat: plant.traits.product == Product::Heat,
            has_price,
        }
    }

    /// Its layers, in the order of [`figures`](Self::figures).
    pub(crate) fn layers(&self) -> Vec<&'static Layer> {
        let has_price = self.has_tariff();
        results::UNCERTAIN[if self.is_heat { 3..6 } else { 0..3 }]
            .iter()
            .copied()
            .chain(has_price.then_some(&results::CHANCE_TO_PAY))
            .collect()
    }

    /// Whether nothing that varies applies to this plant.
    pub(crate) fn are_all_alike(&self) -> bool {
        self.ends.is_empty()
            && self
                .draws
                .iter()
                .all(|draw| Arc::ptr_eq(&draw.engine, &self.base) && draw.multipliers == [1.0; 3])
    }

    /// The costs of a feasible cell, whose own offer is `plant_result`.
    pub(crate) fn mix(&self, cell: &Cell, plant_result: &PlantResult) -> Result<Mix> {
        let (output, terms) = (plant_result.project.output, self.base.terms());
        // What the finance adds is left out here, since it may differ from draw to draw.
        let unit = |Project {
                        capex,
                        fixed_opex,
                        variable_opex,
                        credit,
                        replacement,
                        ..
                    }: Project| {
            [
                capex,
                fixed_opex,
                variable_opex * output,
                credit - terms.credit_usd_per_year,
                replacement - terms.replacement_share * capex,
            ]
            .map(|cost| cost / output)
        };
        let stated = unit(plant_result.project);
        let mut costs: SmallVec<[[f64; 5]; 3]> = SmallVec::from_elem(stated, 1);
        for (key, plants) in &self.ends {
            let crooked = || {
                Error::setting(
                    &format!("uncertainty.vary.{key}"),
                    "it changes the plant's output or design, or does not act on its cost in proportion. Vary `capex_multiplier`, `opex_multiplier` or `energy_multiplier` in its place",
                )
            };
            let at = |plant: &ConfiguredPlant| {
                plant
                    .plant_result(cell)
                    .filter(|other| (other.project.output / output - 1.0).abs() < STRAIGHT_WITHIN)
                    .map(|other| unit(other.project))
                    .ok_or_else(crooked)
            };
            let [low, middle, high] = [at(&plants[0])?, at(&plants[1])?, at(&plants[2])?];
            if yearly(&std::array::from_fn(|part| {
                middle[part] - low[part].midpoint(high[part])
            })) > STRAIGHT_WITHIN * yearly(&stated)
            {
                return Err(crooked());
            }
            (0..5).for_each(|part| costs[0][part] += low[part] - stated[part]);
            costs.push(std::array::from_fn(|part| high[part] - low[part]));
        }
        Ok(Mix {
            costs,
            output,
            price: plant_result.price,
        })
    }

    /// The levelised cost in every draw.
    pub(crate) fn costs(&self, mix: &Mix) -> Vec<f64> {
        self.draws.iter().map(|draw| draw.cost(mix)).collect()
    }

    /// The three percentiles, and the probability that the plant pays.
    pub(crate) fn figures(&self, mix: &Mix, memo: &mut Memo) -> [f64; 4] {
        const MAX_REMEMBERED_DRAWS: usize = 4 << 20;
        let weight = mix.costs.iter().map(yearly).sum::<f64>().max(1e-9);
        let shares = mix
            .costs
            .iter()
            .flat_map(|costs| (0..5).map(move |part| costs[part] * YEARLY_WEIGHTS[part] / weight));
        let mut key: SmallVec<[i32; 16]> = shares
            .map(|share| (share / MIX_STEP).round() as i32)
            .collect();
        // A sum of money that does not grow with the plant makes its size matter too.
        let has_fixed_sums = self.draws[0].engine.terms().credit_usd_per_year != 0.0
            || !self.base.terms().tax_brackets.is_empty();
        key.push(if has_fixed_sums {
            ((weight * mix.output).ln() / MIX_STEP).round() as i32
        } else {
            0
        });
        if memo.0.len() * self.draws.len() > MAX_REMEMBERED_DRAWS {
            memo.0.clear();
        }
        let order = memo.0.entry(key).or_insert_with_key(|key| self.order(key));
        let mut percentiles = order
            .picks
            .map(|draw| self.draws[draw].cost(mix))
            .map(|cost| if cost.abs() < 1e30 { cost } else { f64::NAN });
        percentiles.sort_by(f64::total_cmp);
        let reach = if self.draws[0].tariff.is_some() {
            Some(1.0)
        } else {
            mix.price
        };
        let paying = reach.map(|price| {
            order
                .hurdles
                .partition_point(|&hurdle| f64::from(hurdle) * weight <= price)
        });
        [
            percentiles[0],
            percentiles[1],
            percentiles[2],
            paying.map_or(f64::NAN, |paying| paying as f64 / self.draws.len() as f64),
        ]
    }

    /// Sorts the draws for the mix that `key` stands for, and not for any one cell's, so that no
    /// cell depends on another.
    fn order(&self, key: &[i32]) -> Order {
        let costs = key.chunks_exact(5).map(|shares| {
            std::array::from_fn(|part| f64::from(shares[part]) * MIX_STEP / YEARLY_WEIGHTS[part])
        });
        let mix = Mix {
            costs: costs.collect(),
            output: (f64::from(key[key.len() - 1]) * MIX_STEP).exp(),
            price: None,
        };
        let mut costs: Vec<(f64, usize)> = self.costs(&mix).into_iter().zip(0..).collect();
        let hurdle = |&(cost, draw): &(f64, usize)| {
            (cost
                / self.draws[draw]
                    .tariff
                    .map_or(1.0, |tariff| tariff.max(1e-12))) as f32
        };
        let mut hurdles: Vec<f32> = costs
            .iter()
            .filter(|_| self.has_tariff())
            .map(hurdle)
            .collect();
        hurdles.sort_unstable_by(f32::total_cmp);
        let last = (costs.len() - 1) as f64;
        let pick = |share: f64| {
            costs
                .select_nth_unstable_by((share * last).round() as usize, |a, b| {
                    a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
                })
                .1
                .1
        };
        Order {
            picks: PERCENTILES.map(pick),
            hurdles,
        }
    }

    fn has_tariff(&self) -> bool {
        self.has_price || self.draws[0].tariff.is_some()
    }
}

impl Draw {
    fn cost(&self, mix: &Mix) -> f64 {
        let mut costs = mix.costs[0];
        for (slopes, step) in mix.costs[1..].iter().zip(&self.steps) {
            (0..5).for_each(|part| costs[part] += step * slopes[part]);
        }
        let ([capital, running, energy], terms) = (self.multipliers, self.engine.terms());
        let capex = capital * costs[0].max(0.0) * mix.output;
        let project = Project {
            capex,
            fixed_opex: running * costs[1] * mix.output,
            variable_opex: running * costs[2],
            output: energy * mix.output,
            credit: costs[3] * mix.output + terms.credit_usd_per_year,
            replacement: costs[4] * mix.output + terms.replacement_share * capex,
        };
        self.engine
            .levelised_cost(&project)
            .unwrap_or(f64::INFINITY)
    }
}
