//! The one cash-flow engine. It knows costs and yearly output, and no physics.
//!
//! ```
//! use seascreen::finance::{Engine, Project};
//!
//! // The 10 MW OTEC plant of Monroy Márquez (2017): USD, USD a year, MWh a year.
//! let engine = Engine::from_toml("discount_rate = 0.07\nlife_years = 25")?;
//! let plant = Project::new(192_825_934.0, 8_136_606.0, 79_129.0);
//! let lcoe = engine.levelised_cost(&plant).unwrap();
//! assert!((lcoe - 311.93).abs() < 0.01);
//! assert!(engine.appraise(&plant, 250.0).npv < 0.0);
//! # Ok::<(), seascreen::Error>(())
//! ```

mod fixed_charge;
mod indicators;
mod ledger;
mod prices;
mod rates;
mod terms;
#[cfg(test)]
mod tests;

pub use indicators::Appraisal;
use ledger::Schedule;
pub use ledger::Year;
pub(crate) use prices::price_year;
pub(crate) use rates::capital_recovery;
use terms::TaxLosses;
pub(crate) use terms::{Method, Terms};

use crate::error::{Error, Result};
use crate::numerics::root;

/// What a plant costs and yields. The currency and the unit of output are the caller's.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Project {
    /// Overnight capital cost.
    pub capex: f64,
    /// Running cost a year.
    pub fixed_opex: f64,
    /// Running cost per unit of output.
    pub variable_opex: f64,
    /// Net output in the first year.
    pub output: f64,
    /// First-year value of co-products or of avoided purchases.
    pub credit: f64,
    /// Cost of each replacement, paid every `replacement_every` years.
    pub replacement: f64,
}

impl Project {
    /// A project with no variable cost, credit or replacement.
    pub fn new(capex: f64, fixed_opex: f64, output: f64) -> Self {
        Self {
            capex,
            fixed_opex,
            output,
            ..Self::default()
        }
    }

    /// The costs in the order of [`Linear::costs`].
    fn costs(&self) -> [f64; 5] {
        [
            self.capex,
            self.fixed_opex,
            self.variable_opex * self.output,
            self.credit,
            self.replacement,
        ]
    }

    fn is_sound(&self) -> bool {
        self.capex >= 0.0 && self.costs().iter().all(|cost| cost.is_finite())
    }
}

/// Whose cash flow is judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum View {
    /// Before debt and tax, at the discount rate.
    Project,
    /// After debt and tax, at the equity rate.
    Equity,
}

/// A present value that is linear in a project's costs and revenue.
#[derive(Debug, Clone)]
struct Linear {
    /// Per unit of each of [`Project::costs`].
    costs: [f64; 5],
    /// Per unit of first-year revenue.
    revenue: f64,
}

impl Linear {
    /// Runs the full ledger with each input at 1 in turn, so that there is one code path.
    fn of(schedule: &Schedule, view: View) -> Self {
        let base = Project::new(0.0, 0.0, 1.0);
        let units = [
            Project { capex: 1.0, ..base },
            Project {
                fixed_opex: 1.0,
                ..base
            },
            Project {
                variable_opex: 1.0,
                ..base
            },
            Project {
                credit: 1.0,
                ..base
            },
            Project {
                replacement: 1.0,
                ..base
            },
        ];
        Self {
            costs: units.map(|unit| schedule.present_value(view, &unit, 0.0)),
            revenue: schedule.present_value(view, &base, 1.0),
        }
    }

    fn present_value(&self, project: &Project, price: f64) -> f64 {
        let costs: f64 = self
            .costs
            .iter()
            .zip(project.costs())
            .map(|(unit, cost)| unit * cost)
            .sum();
        costs + self.revenue * price * project.output
    }

    fn break_even_price(&self, project: &Project) -> f64 {
        -self.present_value(project, 0.0) / (self.revenue * project.output)
    }
}

/// Financial terms, with all that is the same for every project worked out once.
#[derive(Debug, Clone)]
pub struct Engine {
    schedule: Schedule,
    view: View,
    /// The present value in `view`. Exact unless tax losses are carried or lost.
    linear: Linear,
    linear_is_exact: bool,
    fixed_charge_rate: f64,
}

impl Engine {
    /// An engine for the keys of a pipeline's `[finance]` table, given without its heading.
    pub fn from_toml(settings: &str) -> Result<Self> {
        let table = settings
            .parse()
            .map_err(|error| Error::input(format!("finance settings: {error}")))?;
        Ok(Self::new(Terms::read(table)?))
    }

    pub(crate) fn new(terms: Terms) -> Self {
        let view = if terms.method == Method::Equity {
            View::Equity
        } else {
            View::Project
        };
        let refunded = Terms {
            tax_losses: TaxLosses::Immediate,
            tax_brackets: Vec::new(),
            ..terms.clone()
        };
        let flat_tax = terms.tax_rate == 0.0 || terms.tax_losses == TaxLosses::Immediate;
        Self {
            view,
            linear: Linear::of(&Schedule::new(refunded), view),
            linear_is_exact: view == View::Project || (flat_tax && terms.tax_brackets.is_empty()),
            fixed_charge_rate: terms
                .fixed_charge_rate
                .unwrap_or_else(|| fixed_charge::rate(&terms)),
            schedule: Schedule::new(terms),
        }
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.schedule.terms
    }

    /// The rate that its method discounts by.
    pub(crate) fn rate(&self) -> f64 {
        self.terms().rate(self.view)
    }

    /// The same terms at another [`rate`](Self::rate).
    pub(crate) fn at_rate(&self, rate: f64) -> Self {
        let terms = self.terms().clone();
        Self::new(match self.view {
            View::Project => Terms {
                discount_rate: rate,
                ..terms
            },
            View::Equity => Terms {
                equity_rate: Some(rate),
                ..terms
            },
        })
    }

    /// What a dollar of `year` is worth in this engine's price year.
    pub(crate) fn price_factor(&self, year: u32) -> f64 {
        prices::factor(year, self.terms().price_year)
    }

    /// The real levelised cost: the base-year price per unit of output at which the project
    /// breaks even. It is negative where the credit exceeds the cost, and `None` without output.
    pub fn levelised_cost(&self, project: &Project) -> Option<f64> {
        if !project.is_sound() || project.output <= 0.0 {
            return None;
        }
        let price = if self.terms().method == Method::FixedCharge {
            let yearly =
                self.fixed_charge_rate * project.capex + project.fixed_opex - project.credit;
            yearly / project.output + project.variable_opex
        } else if self.linear_is_exact {
            self.linear.break_even_price(project)
        } else {
            let guess = self.linear.break_even_price(project);
            rising_root(guess, |price| {
                self.schedule.present_value(self.view, project, price)
            })?
        };
        price.is_finite().then_some(price)
    }

    /// The flat (nominal) levelised cost: the unchanging price that earns as much as
    /// [`levelised_cost`](Self::levelised_cost) does when it escalates.
    pub fn flat_levelised_cost(&self, project: &Project) -> Option<f64> {
        Some(self.levelised_cost(project)? * self.schedule.flat_over_real(self.view))
    }

    /// Net present value at a base-year `price`: the owners' under the `equity` method, else the
    /// project's.
    pub(crate) fn npv(&self, project: &Project, price: f64) -> f64 {
        if self.linear_is_exact {
            self.linear.present_value(project, price)
        } else {
            self.schedule.present_value(self.view, project, price)
        }
    }

    /// The capital cost at which the net present value is 0, where `running_share` of any
    /// change in capital cost recurs each year as running cost.
    pub(crate) fn break_even_capex(
        &self,
        project: &Project,
        price: f64,
        running_share: f64,
    ) -> Option<f64> {
        let at = |capex: f64| {
            let fixed_opex = project.fixed_opex + running_share * (capex - project.capex);
            -self.npv(
                &Project {
                    capex,
                    fixed_opex,
                    ..*project
                },
                price,
            )
        };
        rising_root(project.capex, at).filter(|&capex| capex >= 0.0)
    }

    /// The cash flow at a base-year `price`, from year 0, the start of operation.
    pub fn ledger(&self, project: &Project, price: f64) -> Vec<Year> {
        let mut years = Vec::with_capacity(self.terms().life_years as usize + 1);
        self.schedule.walk(project, price, |year| years.push(year));
        years
    }

    /// The indicators at a base-year `price`: the owners', after debt and tax, under the
    /// `equity` method, and the project's, before them, under the others.
    pub fn appraise(&self, project: &Project, price: f64) -> Appraisal {
        self.appraise_as(self.view, project, price)
    }

    /// The owners' indicators, after debt and tax, under any method.
    pub fn appraise_equity(&self, project: &Project, price: f64) -> Appraisal {
        self.appraise_as(View::Equity, project, price)
    }

    /// The indicators of projects that are built together, from the sum of their ledgers' flows.
    /// The flows start with year 0 and are discounted at the discount rate. `None` without an
    /// operating year.
    pub fn appraise_flows(&self, flows: &[f64]) -> Option<Appraisal> {
        let is_sound = flows.len() > 1 && flows.iter().all(|flow| flow.is_finite());
        is_sound.then(|| Appraisal::of(flows, self.terms().discount_rate, self.terms().timing))
    }

    fn appraise_as(&self, view: View, project: &Project, price: f64) -> Appraisal {
        let idle = Project {
            output: 0.0,
            credit: 0.0,
            ..*project
        };
        let ledger = self.ledger(if project.output > 0.0 { project } else { &idle }, price);
        let flows: Vec<f64> = ledger.iter().map(|year| year.flow(view)).collect();
        let least_cover = ledger
            .iter()
            .filter_map(Year::debt_cover)
            .min_by(f64::total_cmp);
        Appraisal {
            least_debt_cover: least_cover,
            ..Appraisal::of(&flows, self.terms().rate(view), self.terms().timing)
        }
    }
}

/// The root of a rising function, by widening a bracket around `guess`.
fn rising_root(guess: f64, f: impl Fn(f64) -> f64) -> Option<f64> {
    let mut step = (0.25 * guess.abs()).max(1e-9);
    let direction = if f(guess) < 0.0 { 1.0 } else { -1.0 };
    for _ in 0..200 {
        let far = guess + direction * step;
        if f(far) * direction > 0.0 {
            return root(guess, far, &f);
        }
        step *= 2.0;
    }
    None
}
