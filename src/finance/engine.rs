//! Levelised costs, cash flows and appraisals under one set of terms.

use super::linear::LinearNpv;
use super::schedule::Schedule;
use super::terms::TaxLosses;
use super::{Appraisal, Method, Perspective, Project, Terms, Year, fixed_charge, ledger, prices};
use crate::error::{Error, Result};
use crate::numerics::root;

/// The search for a break-even value first steps this share of its guess away from it.
const FIRST_STEP_SHARE: f64 = 0.25;
/// The first step is at least this long, so that the search can leave a guess of 0.
const MIN_FIRST_STEP: f64 = 1e-9;
/// The step is doubled this many times at most, which takes it past any sum of money.
const MAX_DOUBLINGS: usize = 200;

/// Financial terms, with all that is the same for every project worked out once.
///
/// Make one engine, and use it for as many projects as you like.
///
/// ```
/// use seascreen::finance::{Engine, Project};
///
/// // The same 100 MW wind farm, in USD and MWh, at a fair site and at a windy one.
/// let engine = Engine::from_toml("method = 'fixed_charge'\nfixed_charge_rate = 0.08")?;
/// let fair = Project::new(150e6, 4e6, 320_000.0);
/// let windy = Project::new(150e6, 4e6, 400_000.0);
///
/// // Each costs 0.08 × 150 + 4 = 16 million a year.
/// assert_eq!(engine.levelised_cost(&fair), Some(50.0));
/// assert_eq!(engine.levelised_cost(&windy), Some(40.0));
/// # Ok::<(), seascreen::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Engine {
    schedule: Schedule,
    /// The perspective that the method of the levelised cost takes.
    perspective: Perspective,
    /// The present value from that perspective, if tax were flat and losses were refunded at once.
    linear: LinearNpv,
    /// Whether `linear` holds under the actual terms. If not, it is only a first guess.
    linear_is_exact: bool,
    pub(super) fixed_charge_rate: f64,
}

impl Engine {
    /// An engine for the keys of a pipeline's `[finance]` table, given without its heading.
    ///
    /// # Errors
    ///
    /// It fails if `settings` is not TOML, or if a key is unknown, is out of range or contradicts
    /// another. The error names the key.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// let engine = Engine::from_toml("discount_rate = 0.07\nlife_years = 25")?;
    ///
    /// // The cash flow has the year of the investment, and then 25 years of operation.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// assert_eq!(engine.ledger(&farm, 60.0).len(), 1 + 25);
    ///
    /// // Rates are fractions, so 7 would be 700 %.
    /// let error = Engine::from_toml("discount_rate = 7").unwrap_err();
    /// assert!(error.to_string().contains("discount_rate"));
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn from_toml(settings: &str) -> Result<Self> {
        let table = settings
            .parse::<toml::Table>()
            .map_err(|error| Error::input(format!("finance settings: {error}")).caused_by(error))?;
        Ok(Self::new(Terms::read(table)?))
    }

    pub(crate) fn new(terms: Terms) -> Self {
        let perspective = match terms.method {
            Method::Equity => Perspective::Equity,
            Method::Discounted | Method::FixedCharge => Perspective::Project,
        };
        let with_proportional_tax = Terms {
            tax_losses: TaxLosses::Immediate,
            tax_brackets: Vec::new(),
            ..terms.clone()
        };
        let fixed_charge_rate = match terms.fixed_charge_rate {
            Some(rate) => rate,
            None => fixed_charge::rate(&terms),
        };
        Self {
            perspective,
            linear: LinearNpv::new(&Schedule::new(with_proportional_tax), perspective),
            linear_is_exact: perspective == Perspective::Project || terms.has_proportional_tax(),
            fixed_charge_rate,
            schedule: Schedule::new(terms),
        }
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.schedule.terms
    }

    /// The rate that its method discounts by.
    pub(crate) fn rate(&self) -> f64 {
        self.terms().rate(self.perspective)
    }

    /// The same terms at another [`rate`](Self::rate).
    pub(crate) fn at_rate(&self, rate: f64) -> Self {
        let mut terms = self.terms().clone();
        match self.perspective {
            Perspective::Project => terms.discount_rate = rate,
            Perspective::Equity => terms.equity_rate = Some(rate),
        }
        Self::new(terms)
    }

    /// What a dollar of `year` is worth in this engine's price year.
    ///
    /// The year must be one of `tables/us_cpi.csv`. Any other year causes a panic.
    pub(crate) fn price_factor(&self, year: u32) -> f64 {
        prices::factor(year, self.terms().price_year)
    }

    /// The real levelised cost: the base-year price per unit of output at which the project
    /// breaks even. It is negative where the credit exceeds the cost, and `None` without output.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // A 100 MW wind farm: USD, USD a year, MWh a year.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let engine = Engine::from_toml("discount_rate = 0.08\nlife_years = 20")?;
    ///
    /// let capital_recovery = 0.08 / (1.0 - 1.08_f64.powi(-20));
    /// let expected = (capital_recovery * 150e6 + 4e6) / 350_000.0; // 55.08 USD/MWh
    /// assert!((engine.levelised_cost(&farm).unwrap() - expected).abs() < 1e-9);
    ///
    /// let idle = Project::new(150e6, 4e6, 0.0);
    /// assert_eq!(engine.levelised_cost(&idle), None);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn levelised_cost(&self, project: &Project) -> Option<f64> {
        if !project.is_valid() || project.output <= 0.0 {
            return None;
        }

        let price = if self.terms().method == Method::FixedCharge {
            fixed_charge::levelised_cost(self.fixed_charge_rate, project)
        } else if self.linear_is_exact {
            self.linear.break_even_price(project)
        } else {
            let guess = self.linear.break_even_price(project);
            rising_root(guess, |price| self.npv(project, price))?
        };
        price.is_finite().then_some(price)
    }

    /// The flat (nominal) levelised cost: the unchanging price that earns as much as
    /// [`levelised_cost`](Self::levelised_cost) does when it escalates.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // A 100 MW wind farm, whose service contract is fixed while prices rise by 3 % a year.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let engine = Engine::from_toml(
    ///     "discount_rate = 0.08\nlife_years = 20\ninflation = 0.03\nopex_escalation = 0",
    /// )?;
    ///
    /// // An unchanging price must cover the same sum in every year.
    /// let capital_recovery = 0.08 / (1.0 - 1.08_f64.powi(-20));
    /// let expected = (capital_recovery * 150e6 + 4e6) / 350_000.0; // 55.08 USD/MWh
    /// let flat = engine.flat_levelised_cost(&farm).unwrap();
    /// assert!((flat - expected).abs() < 1e-9);
    ///
    /// // A price that rises with inflation can start lower.
    /// assert!(engine.levelised_cost(&farm).unwrap() < flat);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn flat_levelised_cost(&self, project: &Project) -> Option<f64> {
        let real = self.levelised_cost(project)?;
        Some(real * self.schedule.flat_over_real(self.perspective))
    }

    /// The net present value at a base-year `price`. It is the owners' under the `equity` method,
    /// and the project's under the others.
    pub(crate) fn npv(&self, project: &Project, price: f64) -> f64 {
        if self.linear_is_exact {
            self.linear.present_value(project, price)
        } else {
            ledger::present_value(&self.schedule, self.perspective, project, price)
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
        let with_capex = |capex: f64| Project {
            capex,
            fixed_opex: project.fixed_opex + running_share * (capex - project.capex),
            ..*project
        };
        let capex = rising_root(project.capex, |capex| -self.npv(&with_capex(capex), price))?;
        (capex >= 0.0).then_some(capex)
    }

    /// The cash flow at a base-year `price`, from year 0, the start of operation.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // A 100 MW wind farm that sells at 60 USD/MWh, and loses 1 % of its output each year.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let years = Engine::from_toml("degradation = 0.01")?.ledger(&farm, 60.0);
    ///
    /// assert_eq!(years[0].project_flow, -150e6);
    /// assert_eq!(years[1].project_flow, 60.0 * 350_000.0 - 4e6);
    /// assert!((years[2].output - 0.99 * 350_000.0).abs() < 1e-6);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn ledger(&self, project: &Project, price: f64) -> Vec<Year> {
        ledger::years(&self.schedule, project, price)
    }

    /// The indicators at a base-year `price`: the owners', after debt and tax, under the
    /// `equity` method, and the project's, before them, under the others.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // At 60 USD/MWh, this 100 MW wind farm clears 21 - 4 = 17 million USD a year.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let engine = Engine::from_toml("discount_rate = 0.08\nlife_years = 20")?;
    ///
    /// let annuity_factor = (1.0 - 1.08_f64.powi(-20)) / 0.08;
    /// let expected = 17e6 * annuity_factor - 150e6; // 16.9 million USD
    /// assert!((engine.appraise(&farm, 60.0).npv - expected).abs() < 0.01);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn appraise(&self, project: &Project, price: f64) -> Appraisal {
        self.appraise_from(self.perspective, project, price)
    }

    /// The owners' indicators, after debt and tax, under any method.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // A wind farm clears 17 million USD a year. Of its 150 million, a bank lends 90.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let engine = Engine::from_toml(
    ///     "debt_fraction = 0.6\ndebt_rate = 0.05\ndebt_years = 20\nequity_rate = 0.10",
    /// )?;
    ///
    /// // The owners put in the other 60, and keep what the bank leaves them for 20 years.
    /// let debt_service = 90e6 * 0.05 / (1.0 - 1.05_f64.powi(-20));
    /// let annuity_factor = (1.0 - 1.10_f64.powi(-20)) / 0.10;
    /// let expected = (17e6 - debt_service) * annuity_factor - 60e6; // 23.2 million USD
    /// assert!((engine.appraise_equity(&farm, 60.0).npv - expected).abs() < 0.01);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn appraise_equity(&self, project: &Project, price: f64) -> Appraisal {
        self.appraise_from(Perspective::Equity, project, price)
    }

    /// The indicators of projects that are built together, from the sum of their ledgers' flows.
    /// The flows start with year 0 and are discounted at the discount rate. `None` without an
    /// operating year.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // An OTEC plant sells power at 300 USD/MWh, and its desalination unit water at 2 USD/m³.
    /// let engine = Engine::from_toml("life_years = 25")?;
    /// let power = engine.ledger(&Project::new(190e6, 8e6, 80_000.0), 300.0);
    /// let water = engine.ledger(&Project::new(30e6, 2e6, 4e6), 2.0);
    /// let flows: Vec<f64> = std::iter::zip(power, water)
    ///     .map(|(power, water)| power.project_flow + water.project_flow)
    ///     .collect();
    ///
    /// // Together they cost 220 million, and clear (24 - 8) + (8 - 2) = 22 million a year.
    /// let together = engine.appraise_flows(&flows).unwrap();
    /// assert_eq!(together.payback_years, Some(220.0 / 22.0));
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn appraise_flows(&self, flows: &[f64]) -> Option<Appraisal> {
        if flows.len() < 2 || flows.iter().any(|flow| !flow.is_finite()) {
            return None;
        }
        let terms = self.terms();
        Some(Appraisal::of(flows, terms.discount_rate, terms.timing))
    }

    fn appraise_from(&self, perspective: Perspective, project: &Project, price: f64) -> Appraisal {
        // A plant with no net output bears its costs, but has neither sales nor co-products.
        let project = if project.output > 0.0 {
            *project
        } else {
            Project {
                output: 0.0,
                credit: 0.0,
                ..*project
            }
        };
        let years = self.ledger(&project, price);
        let flows: Vec<f64> = years.iter().map(|year| year.flow(perspective)).collect();
        let debt_covers = years.iter().filter_map(Year::debt_cover);

        let terms = self.terms();
        Appraisal {
            least_debt_cover: debt_covers.min_by(f64::total_cmp),
            ..Appraisal::of(&flows, terms.rate(perspective), terms.timing)
        }
    }
}

/// The root of a rising function. It is bracketed by ever longer steps away from `guess`.
fn rising_root(guess: f64, function: impl Fn(f64) -> f64) -> Option<f64> {
    let direction = if function(guess) < 0.0 { 1.0 } else { -1.0 };
    let mut step = (FIRST_STEP_SHARE * guess.abs()).max(MIN_FIRST_STEP);
    for _ in 0..MAX_DOUBLINGS {
        let far_end = guess + direction * step;
        if function(far_end) * direction > 0.0 {
            return root(guess, far_end, &function);
        }
        step *= 2.0;
    }
    None
}
