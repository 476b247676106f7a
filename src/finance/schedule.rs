//! The parts of the cash flow that are the same for every project, and so are worked out once.

use super::depreciation::share_written_off;
use super::loan::{Loan, LoanYear};
use super::rates::{construction_growth, discount_factor};
use super::terms::DepreciationBase;
use super::{Perspective, Terms};

/// The factors that turn any project's costs and output into its cash flow.
#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub(super) terms: Terms,
    pub(super) investment: Investment,
    /// The years of operation, from year 1.
    pub(super) years: Vec<YearFactors>,
}

/// What one unit of overnight capital cost has grown to by the start of operation.
#[derive(Debug, Clone)]
pub(super) struct Investment {
    /// The whole of it, grown at the discount rate.
    pub(super) total: f64,
    /// The owners' share, grown at their own rate.
    pub(super) equity: f64,
    /// The borrowed share, with its interest during construction and its fee.
    pub(super) loan: f64,
}

/// The factors of one year of operation.
#[derive(Debug, Clone)]
pub(super) struct YearFactors {
    pub(super) year: u32,
    /// The output over that of the first year.
    pub(super) output: f64,
    /// The price over that of the base year.
    pub(super) price: f64,
    /// The running cost over that of the base year.
    pub(super) opex: f64,
    /// The cost of a replacement over that of the base year, or 0 in a year without one.
    pub(super) replacement: f64,
    /// The loan, per unit of capital cost.
    pub(super) loan: LoanYear,
    /// The depreciation for tax, per unit of capital cost.
    pub(super) depreciation: f64,
    project_discount: f64,
    equity_discount: f64,
}

impl Schedule {
    pub(super) fn new(terms: Terms) -> Self {
        let investment = Investment::new(&terms);
        let depreciable_base = match terms.depreciation_base {
            DepreciationBase::Financed => (1.0 - terms.debt_fraction) + investment.loan,
            DepreciationBase::Overnight => 1.0,
        };

        let mut loan = Loan::new(&terms, investment.loan);
        let mut years = Vec::with_capacity(terms.life_years as usize);
        for year in 1..=terms.life_years {
            let loan_year = loan.service(year);
            years.push(YearFactors::new(&terms, year, loan_year, depreciable_base));
        }

        Self {
            terms,
            investment,
            years,
        }
    }

    /// The ratio of a flat price to the escalating base-year price that earns the same.
    pub(super) fn flat_over_real(&self, perspective: Perspective) -> f64 {
        let mut flat_revenue = 0.0;
        let mut escalating_revenue = 0.0;
        for factors in &self.years {
            let discounted_output = factors.output * factors.discount(perspective);
            flat_revenue += discounted_output;
            escalating_revenue += discounted_output * factors.price;
        }
        escalating_revenue / flat_revenue
    }
}

impl Investment {
    fn new(terms: &Terms) -> Self {
        let months = terms.construction_months;
        let equity_rate = terms
            .construction_equity_rate
            .unwrap_or(terms.rate(Perspective::Equity));
        let borrowed = terms.debt_fraction * construction_growth(terms.debt_rate, months);
        Self {
            total: construction_growth(terms.discount_rate, months),
            equity: (1.0 - terms.debt_fraction) * construction_growth(equity_rate, months),
            loan: borrowed * (1.0 + terms.debt_fee),
        }
    }
}

impl YearFactors {
    fn new(terms: &Terms, year: u32, loan: LoanYear, depreciable_base: f64) -> Self {
        let elapsed_years = f64::from(year - 1);

        let is_replacement_year =
            terms.replacement_every > 0 && year.is_multiple_of(terms.replacement_every);
        let replacement = if is_replacement_year {
            escalation(terms, terms.replacement_escalation, elapsed_years)
        } else {
            0.0
        };

        let indexed_years = elapsed_years + terms.depreciation_index_offset;
        let tax_index = terms.yearly_tax_index().powf(indexed_years);

        Self {
            year,
            output: (1.0 - terms.degradation).powf(elapsed_years),
            price: escalation(terms, terms.price_escalation, elapsed_years),
            opex: escalation(terms, terms.opex_escalation, elapsed_years),
            replacement,
            loan,
            depreciation: depreciable_base * share_written_off(terms, year) * tax_index,
            project_discount: discount_factor(terms.rate(Perspective::Project), year, terms.timing),
            equity_discount: discount_factor(terms.rate(Perspective::Equity), year, terms.timing),
        }
    }

    /// The present value of 1 received in this year.
    pub(super) fn discount(&self, perspective: Perspective) -> f64 {
        match perspective {
            Perspective::Project => self.project_discount,
            Perspective::Equity => self.equity_discount,
        }
    }
}

/// What a base-year amount has grown by, `elapsed_years` after year 1. An amount with no `rate` of
/// its own follows inflation.
fn escalation(terms: &Terms, rate: Option<f64>, elapsed_years: f64) -> f64 {
    let rate = rate.unwrap_or(terms.inflation);
    (1.0 + rate).powf(elapsed_years + terms.index_offset)
}
