//! The yearly cash flow: operation, loan, depreciation and tax.

use smallvec::SmallVec;

use super::rates::{capital_recovery, construction_growth};
use super::terms::{DebtSchedule, DepreciationBase, InterestDeduction, TaxLosses, Terms, Timing};
use super::{Project, View};

/// One year of a cash flow, in the money of that year.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Year {
    /// 0 is the start of operation, and holds the investment.
    pub year: u32,
    /// Output, after degradation.
    pub output: f64,
    /// Sales of the output.
    pub revenue: f64,
    /// Value of co-products and avoided purchases.
    pub credit: f64,
    /// Fixed and variable running cost.
    pub opex: f64,
    /// Cost of replacements.
    pub replacement: f64,
    /// The flow before debt and tax.
    pub project_flow: f64,
    /// Interest paid, with any tax withheld on it.
    pub interest: f64,
    /// Loan repaid.
    pub principal: f64,
    /// Loan outstanding at the end of the year.
    pub debt_balance: f64,
    /// Depreciation for tax.
    pub depreciation: f64,
    /// Taxable income before earlier losses are used.
    pub taxable: f64,
    /// Income tax; negative is a refund.
    pub tax: f64,
    /// The owners' flow, after debt and tax.
    pub equity_flow: f64,
}

impl Year {
    pub(super) fn flow(&self, view: View) -> f64 {
        match view {
            View::Project => self.project_flow,
            View::Equity => self.equity_flow,
        }
    }

    /// Cash after tax over debt service, in a year that has any.
    pub fn debt_cover(&self) -> Option<f64> {
        let service = self.interest + self.principal;
        (service > 0.0).then(|| (self.project_flow - self.tax) / service)
    }
}

/// One operating year's factors. The loan and depreciation are per unit of capital cost.
#[derive(Debug, Clone)]
struct Factors {
    output: f64,
    price: f64,
    opex: f64,
    replacement: f64,
    interest: f64,
    deductible_interest: f64,
    principal: f64,
    debt_balance: f64,
    depreciation: f64,
    /// By [`View`].
    discount: [f64; 2],
}

/// The parts of the cash flow that are the same for every project.
#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub(super) terms: Terms,
    /// Year 0 per unit of capital cost.
    start: Year,
    years: Vec<Factors>,
}

impl Schedule {
    pub(super) fn new(terms: Terms) -> Self {
        let growth = |rate: f64| construction_growth(rate, terms.construction_months);
        let equity = 1.0 - terms.debt_fraction;
        let loan = terms.debt_fraction * growth(terms.debt_rate) * (1.0 + terms.debt_fee);
        let start = Year {
            project_flow: -growth(terms.discount_rate),
            equity_flow: -equity
                * growth(
                    terms
                        .construction_equity_rate
                        .unwrap_or(terms.rate(View::Equity)),
                ),
            debt_balance: loan,
            ..Year::default()
        };
        let depreciable = match terms.depreciation_base {
            DepreciationBase::Financed => equity + loan,
            DepreciationBase::Overnight => 1.0,
        };
        let mut balance = loan;
        let years = (1..=terms.life_years).map(|year| {
            let elapsed = f64::from(year - 1);
            let escalated = |rate: Option<f64>| {
                (1.0 + rate.unwrap_or(terms.inflation)).powf(elapsed + terms.index_offset)
            };
            let replaces = terms.replacement_every > 0 && year % terms.replacement_every == 0;
            let opening = balance;
            let principal = repayment(&terms, loan, opening, year);
            balance = if year >= terms.debt_years {
                0.0
            } else {
                opening - principal
            };
            let interest = terms.debt_rate * opening * (1.0 + terms.interest_withholding);
            let indexation = if terms.tax_indexation {
                terms.inflation
            } else {
                0.0
            };
            Factors {
                output: (1.0 - terms.degradation).powf(elapsed),
                price: escalated(terms.price_escalation),
                opex: escalated(terms.opex_escalation),
                replacement: if replaces {
                    escalated(terms.replacement_escalation)
                } else {
                    0.0
                },
                interest,
                deductible_interest: match terms.interest_deduction {
                    InterestDeduction::Full => interest,
                    InterestDeduction::Real => {
                        interest - terms.inflation * (opening + balance) / 2.0
                    }
                },
                principal,
                debt_balance: balance,
                depreciation: depreciable
                    * terms.written_off(year)
                    * (1.0 + indexation).powf(elapsed + terms.depreciation_index_offset),
                discount: [View::Project, View::Equity]
                    .map(|view| discount(terms.rate(view), year, terms.timing)),
            }
        });
        Self {
            years: years.collect(),
            start,
            terms,
        }
    }

    /// Hands `visit` each year of the cash flow in turn.
    pub(super) fn walk(&self, project: &Project, price: f64, mut visit: impl FnMut(Year)) {
        let capex = project.capex;
        visit(Year {
            project_flow: capex * self.start.project_flow,
            equity_flow: capex * self.start.equity_flow,
            debt_balance: capex * self.start.debt_balance,
            ..self.start
        });
        let mut losses = SmallVec::<[f64; 32]>::new();
        for (year, factors) in (1..).zip(&self.years) {
            let output = project.output * factors.output;
            let revenue = price * output * factors.price;
            let credit = project.credit * factors.output * factors.price;
            let opex = (project.fixed_opex + project.variable_opex * output) * factors.opex;
            let replacement = project.replacement * factors.replacement;
            let project_flow = revenue + credit - opex - replacement;
            let (interest, principal) = (capex * factors.interest, capex * factors.principal);
            let depreciation = capex * factors.depreciation;
            let taxable = project_flow - depreciation - capex * factors.deductible_interest;
            let base = self.after_losses(taxable, &mut losses);
            let tax = if year <= self.terms.tax_holiday_years {
                0.0
            } else {
                self.tax_on(base)
            };
            visit(Year {
                year,
                output,
                revenue,
                credit,
                opex,
                replacement,
                project_flow,
                interest,
                principal,
                debt_balance: capex * factors.debt_balance,
                depreciation,
                taxable,
                tax,
                equity_flow: project_flow - tax - interest - principal,
            });
        }
    }

    /// The income that is taxed. `losses` holds what is left of each earlier year's loss.
    fn after_losses(&self, taxable: f64, losses: &mut SmallVec<[f64; 32]>) -> f64 {
        match self.terms.tax_losses {
            TaxLosses::Immediate => taxable,
            TaxLosses::Lost => taxable.max(0.0),
            TaxLosses::CarryForward => {
                let growth = if self.terms.tax_indexation {
                    1.0 + self.terms.inflation
                } else {
                    1.0
                };
                let oldest = losses.len().saturating_sub(self.terms.carry_years as usize);
                let mut income = taxable.max(0.0);
                for loss in &mut losses[oldest..] {
                    *loss *= growth;
                    let used = loss.min(income);
                    *loss -= used;
                    income -= used;
                }
                losses.push((-taxable).max(0.0));
                income
            }
        }
    }

    fn tax_on(&self, income: f64) -> f64 {
        if self.terms.tax_brackets.is_empty() {
            return self.terms.tax_rate * income;
        }
        let local = income * self.terms.tax_brackets_per_usd;
        let bracket = self
            .terms
            .tax_brackets
            .iter()
            .rfind(|[lower, ..]| local > *lower);
        bracket.map_or(0.0, |[lower, fee, rate]| {
            (fee + rate * (local - lower)) / self.terms.tax_brackets_per_usd
        })
    }

    pub(super) fn present_value(&self, view: View, project: &Project, price: f64) -> f64 {
        let mut total = 0.0;
        self.walk(project, price, |year| {
            let factors = (year.year as usize)
                .checked_sub(1)
                .map(|index| &self.years[index]);
            total +=
                year.flow(view) * factors.map_or(1.0, |factors| factors.discount[view as usize]);
        });
        total
    }

    /// A flat price over the escalating base-year price that earns the same.
    pub(super) fn flat_over_real(&self, view: View) -> f64 {
        let output = |factors: &Factors| factors.output * factors.discount[view as usize];
        let escalated: f64 = self
            .years
            .iter()
            .map(|factors| output(factors) * factors.price)
            .sum();
        escalated / self.years.iter().map(output).sum::<f64>()
    }
}

/// The present value of 1 received in `year`.
pub(super) fn discount(rate: f64, year: u32, timing: Timing) -> f64 {
    let early = if timing == Timing::Mid && year > 0 {
        0.5
    } else {
        0.0
    };
    (1.0 + rate).powf(early - f64::from(year))
}

fn repayment(terms: &Terms, loan: f64, opening: f64, year: u32) -> f64 {
    if year <= terms.grace_years || year > terms.debt_years {
        return 0.0;
    }
    let payments = terms.debt_years - terms.grace_years;
    match terms.debt_schedule {
        DebtSchedule::Annuity => {
            loan * capital_recovery(terms.debt_rate, payments) - terms.debt_rate * opening
        }
        DebtSchedule::Linear => loan / f64::from(payments),
    }
}
