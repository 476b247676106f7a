//! How one site's levelised cost responds to each assumption, and the values at which the plant
//! breaks even. Each assumption is varied alone, with the others at their base values.

use serde::Serialize;

use crate::finance::{Engine, Project};
use crate::numerics::root;
use crate::plant::{ConfiguredPlant, PlantResult};
use crate::settings::nested;
use crate::text::Text;

/// Each assumption is lowered and raised by this share. Its size is assumed.
pub(crate) const SWING: f64 = 0.2;

// The break-even values are sought within the brackets below, which are assumed. They are far
// wider than any real project needs.

/// The highest running cost that is tried, as a multiple of the yearly income.
const MAX_OPEX_OVER_INCOME: f64 = 10.0;
/// The highest capital cost that is tried, as a multiple of the highest running cost.
const MAX_CAPEX_OVER_OPEX: f64 = 100.0;
const MIN_DISCOUNT_RATE: f64 = -0.5;
const MAX_DISCOUNT_RATE: f64 = 10.0;

/// What a tornado chart varies. In JSON each has the key of its figure or setting.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) enum Assumption {
    #[serde(rename = "capex_usd")]
    CapitalCost,
    #[serde(rename = "opex_usd_per_year")]
    RunningCost,
    #[serde(rename = "energy_mwh_per_year")]
    Energy,
    #[serde(rename = "finance.discount_rate")]
    DiscountRate,
    #[serde(rename = "finance.life_years")]
    Life,
}

/// A changed value of one assumption, and the levelised cost that results.
struct Variation {
    value: f64,
    cost_usd_per_mwh: f64,
}

impl Assumption {
    const ALL: [Self; 5] = [
        Self::CapitalCost,
        Self::RunningCost,
        Self::Energy,
        Self::DiscountRate,
        Self::Life,
    ];

    pub(crate) fn name(self) -> Text {
        match self {
            Self::CapitalCost => Text::new("Capital cost", "Inversión"),
            Self::RunningCost => Text::new("Running cost", "Costo de operación"),
            Self::Energy => Text::new("Energy", "Energía"),
            Self::DiscountRate => Text::new("Discount rate", "Tasa de descuento"),
            Self::Life => Text::new("Life", "Vida útil"),
        }
    }

    /// Multiplies the assumption by `factor`. Returns `None` if the finance does not allow that.
    fn vary(self, plant: &ConfiguredPlant, result: &PlantResult, factor: f64) -> Option<Variation> {
        let base = &result.project;
        let upkeep_usd = result.upkeep_usd_per_year();
        let mut project = *base;
        let mut changed_finance = None;

        let value = match self {
            Self::CapitalCost => {
                project.capex = factor * base.capex;
                project.fixed_opex = upkeep_usd + result.loss_share * project.capex;
                project.capex
            }
            Self::RunningCost => {
                project.fixed_opex = factor * upkeep_usd + result.loss_share * base.capex;
                project.variable_opex = factor * base.variable_opex;
                project.fixed_opex + project.variable_opex * base.output
            }
            Self::Energy => {
                let max_mwh = plant.traits.rating.max_output_mwh(result.capacity_kw);
                project.output = (factor * base.output).min(max_mwh);
                project.output
            }
            Self::DiscountRate => {
                let rate = factor * plant.finance.rate();
                changed_finance = Some(finance_at_rate(plant, rate)?);
                rate
            }
            Self::Life => {
                let years = (factor * f64::from(plant.finance.terms().life_years)).round();
                let life = nested("life_years", (years as i64).into());
                changed_finance = Some(plant.finance_with(life).ok()?);
                years
            }
        };

        let finance = changed_finance.as_ref().unwrap_or(&plant.finance);
        Some(Variation {
            value,
            cost_usd_per_mwh: finance.levelised_cost(&project)?,
        })
    }
}

/// The plant's finance at another rate, of whichever kind its method discounts by.
///
/// Returns `None` if the user has stated a fixed charge rate, which no discount rate changes.
fn finance_at_rate(plant: &ConfiguredPlant, rate: f64) -> Option<Engine> {
    match plant.finance.terms().fixed_charge_rate {
        Some(_) => None,
        None => Some(plant.finance.at_rate(rate)),
    }
}

/// One assumption lowered and raised by [`SWING`], with the levelised costs in USD/MWh.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct TornadoBar {
    #[serde(rename = "setting")]
    pub(crate) assumption: Assumption,
    low: f64,
    high: f64,
    pub(crate) cost_at_low: f64,
    pub(crate) cost_at_high: f64,
}

impl TornadoBar {
    fn new(assumption: Assumption, plant: &ConfiguredPlant, result: &PlantResult) -> Option<Self> {
        let lowered = assumption.vary(plant, result, 1.0 - SWING)?;
        let raised = assumption.vary(plant, result, 1.0 + SWING)?;
        Some(Self {
            assumption,
            low: lowered.value,
            high: raised.value,
            cost_at_low: lowered.cost_usd_per_mwh,
            cost_at_high: raised.cost_usd_per_mwh,
        })
    }

    fn width(&self) -> f64 {
        (self.cost_at_high - self.cost_at_low).abs()
    }
}

/// The bars of a tornado chart, widest first. An assumption that cannot move the cost has none.
pub(super) fn tornado(plant: &ConfiguredPlant, result: &PlantResult) -> Vec<TornadoBar> {
    let mut bars = Vec::new();
    for assumption in Assumption::ALL {
        if let Some(bar) = TornadoBar::new(assumption, plant, result)
            && bar.width() > 0.0
        {
            bars.push(bar);
        }
    }
    bars.sort_by(|a, b| b.width().total_cmp(&a.width()));
    bars
}

/// The values at which a plant just covers its costs.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct BreakEven {
    /// This is the levelised cost, by its definition.
    pub(crate) tariff_usd_per_mwh: f64,
    /// The other values exist only for a plant that has a price.
    #[serde(flatten)]
    pub(crate) at_price: Option<BreakEvenAtPrice>,
}

/// The costs and the rate at which a price just pays. Each is `None` if no value breaks even.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct BreakEvenAtPrice {
    pub(crate) price_usd_per_mwh: f64,
    capex_usd: Option<f64>,
    pub(crate) capex_usd_per_kw: Option<f64>,
    pub(crate) opex_usd_per_year: Option<f64>,
    opex_share_of_capex: Option<f64>,
    pub(crate) discount_rate: Option<f64>,
}

impl BreakEven {
    pub(super) fn new(plant: &ConfiguredPlant, result: &PlantResult, levelised_cost: f64) -> Self {
        Self {
            tariff_usd_per_mwh: levelised_cost,
            at_price: BreakEvenAtPrice::new(plant, result),
        }
    }
}

impl BreakEvenAtPrice {
    fn new(plant: &ConfiguredPlant, result: &PlantResult) -> Option<Self> {
        let price = result.price?;
        let project = &result.project;
        let yearly_income = price.abs() * project.output + project.credit.abs();
        let max_opex = MAX_OPEX_OVER_INCOME * yearly_income;
        let max_capex = MAX_CAPEX_OVER_OPEX * max_opex;

        let capex = root(0.0, max_capex, |capex| {
            margin(price, &plant.finance, &with_capex(result, capex))
        });
        let opex = root(0.0, max_opex, |opex| {
            margin(price, &plant.finance, &with_opex(project, opex))
        });
        let discount_rate = root(MIN_DISCOUNT_RATE, MAX_DISCOUNT_RATE, |rate| {
            let Some(finance) = finance_at_rate(plant, rate) else {
                return f64::NAN;
            };
            margin(price, &finance, project)
        });

        Some(Self {
            price_usd_per_mwh: price,
            capex_usd: capex,
            capex_usd_per_kw: ratio(capex, result.capacity_kw),
            opex_usd_per_year: opex,
            opex_share_of_capex: ratio(opex, project.capex),
            discount_rate,
        })
    }
}

/// The price less the levelised cost, in USD/MWh. It is NaN if the project has no such cost.
fn margin(price: f64, finance: &Engine, project: &Project) -> f64 {
    match finance.levelised_cost(project) {
        Some(cost) => price - cost,
        None => f64::NAN,
    }
}

/// The project with another capital cost. Running costs that are a share of it move with it.
fn with_capex(result: &PlantResult, capex: f64) -> Project {
    let project = &result.project;
    Project {
        capex,
        fixed_opex: project.fixed_opex + result.running_share * (capex - project.capex),
        ..*project
    }
}

/// The project with one yearly sum in place of its fixed and variable running costs.
fn with_opex(project: &Project, opex: f64) -> Project {
    Project {
        fixed_opex: opex,
        variable_opex: 0.0,
        ..*project
    }
}

/// Returns `None` without a numerator, or where the denominator is zero.
fn ratio(numerator: Option<f64>, denominator: f64) -> Option<f64> {
    let ratio = numerator? / denominator;
    ratio.is_finite().then_some(ratio)
}
