//! One project's cash flow, year by year.

use super::schedule::{Schedule, YearFactors};
use super::tax::IncomeTax;
use super::{Perspective, Project};

/// One year of a cash flow, in the money of that year.
///
/// ```
/// use seascreen::finance::{Engine, Project};
///
/// // A wind farm of 150 million USD is written off over 20 years, and pays 30 % tax.
/// let farm = Project::new(150e6, 4e6, 350_000.0);
/// let engine = Engine::from_toml("tax_rate = 0.3\ndepreciation = '1:20'")?;
/// let first = engine.ledger(&farm, 60.0)[1];
///
/// assert_eq!(first.revenue, 60.0 * 350_000.0);
/// assert_eq!(first.project_flow, 21e6 - 4e6);
///
/// let tax = 0.3 * (17e6 - 150e6 / 20.0);
/// assert!((first.tax - tax).abs() < 0.01);
/// assert!((first.equity_flow - (17e6 - tax)).abs() < 0.01);
/// # Ok::<(), seascreen::Error>(())
/// ```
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
    /// Cash after tax over debt service, in a year that has any.
    ///
    /// ```
    /// use seascreen::finance::{Engine, Project};
    ///
    /// // A wind farm clears 17 million USD a year. It owes 90 million at 5 %, over 15 years.
    /// let farm = Project::new(150e6, 4e6, 350_000.0);
    /// let engine = Engine::from_toml(
    ///     "debt_fraction = 0.6\ndebt_rate = 0.05\ndebt_years = 15\ndebt_schedule = 'linear'",
    /// )?;
    /// let years = engine.ledger(&farm, 60.0);
    ///
    /// let first_debt_service = 0.05 * 90e6 + 90e6 / 15.0;
    /// assert!((years[1].debt_cover().unwrap() - 17e6 / first_debt_service).abs() < 1e-9);
    /// assert_eq!(years[16].debt_cover(), None);
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn debt_cover(&self) -> Option<f64> {
        let debt_service = self.interest + self.principal;
        if debt_service > 0.0 {
            Some((self.project_flow - self.tax) / debt_service)
        } else {
            None
        }
    }

    pub(super) fn flow(&self, perspective: Perspective) -> f64 {
        match perspective {
            Perspective::Project => self.project_flow,
            Perspective::Equity => self.equity_flow,
        }
    }
}

/// The cash flow of `project` at a base-year `price`, from year 0.
pub(super) fn years(schedule: &Schedule, project: &Project, price: f64) -> Vec<Year> {
    let mut years = Vec::with_capacity(schedule.years.len() + 1);
    years.push(investment_year(schedule, project));

    let mut income_tax = IncomeTax::new(&schedule.terms);
    for factors in &schedule.years {
        years.push(operating_year(factors, project, price, &mut income_tax));
    }
    years
}

/// The net present value of that cash flow. It keeps no years, since it may run for every cell.
pub(super) fn present_value(
    schedule: &Schedule,
    perspective: Perspective,
    project: &Project,
    price: f64,
) -> f64 {
    let mut total = 0.0;
    total += investment_year(schedule, project).flow(perspective);

    let mut income_tax = IncomeTax::new(&schedule.terms);
    for factors in &schedule.years {
        let year = operating_year(factors, project, price, &mut income_tax);
        total += year.flow(perspective) * factors.discount(perspective);
    }
    total
}

fn investment_year(schedule: &Schedule, project: &Project) -> Year {
    let investment = &schedule.investment;
    Year {
        project_flow: project.capex * -investment.total,
        equity_flow: project.capex * -investment.equity,
        debt_balance: project.capex * investment.loan,
        ..Year::default()
    }
}

/// One year of operation. The years must come in order, since `income_tax` carries losses forward.
#[inline(always)]
fn operating_year(
    factors: &YearFactors,
    project: &Project,
    price: f64,
    income_tax: &mut IncomeTax,
) -> Year {
    let output = project.output * factors.output;
    let revenue = price * output * factors.price;
    let credit = project.credit * factors.output * factors.price;
    let opex = (project.fixed_opex + project.variable_opex * output) * factors.opex;
    let replacement = project.replacement * factors.replacement;
    let project_flow = revenue + credit - opex - replacement;

    let interest = project.capex * factors.loan.interest;
    let principal = project.capex * factors.loan.principal;

    let depreciation = project.capex * factors.depreciation;
    let deductible_interest = project.capex * factors.loan.deductible_interest;
    let taxable = project_flow - depreciation - deductible_interest;
    let tax = income_tax.assess(factors.year, taxable);

    Year {
        year: factors.year,
        output,
        revenue,
        credit,
        opex,
        replacement,
        project_flow,
        interest,
        principal,
        debt_balance: project.capex * factors.loan.closing_balance,
        depreciation,
        taxable,
        tax,
        equity_flow: project_flow - tax - interest - principal,
    }
}
