//! The levelised cost by a fixed charge rate, built as NREL's System Advisor Model builds it.
//!
//! The rate is real. It ignores degradation, replacements and the timing of the flows.

use super::depreciation::{self, share_written_off};
use super::{Project, Terms, capital_recovery};

/// The levelised cost when the capital costs `fixed_charge_rate` of itself each year.
pub(super) fn levelised_cost(fixed_charge_rate: f64, project: &Project) -> f64 {
    let yearly_cost = fixed_charge_rate * project.capex + project.fixed_opex - project.credit;
    yearly_cost / project.output + project.variable_opex
}

/// The real yearly charge on one unit of capital cost.
pub(super) fn rate(terms: &Terms) -> f64 {
    let real_wacc = (1.0 + terms.wacc()) / (1.0 + terms.inflation) - 1.0;
    capital_recovery(real_wacc, terms.life_years)
        * project_financing_factor(terms)
        * construction_financing_factor(terms)
}

/// Allows for income tax, less the present value of the tax that depreciation saves.
fn project_financing_factor(terms: &Terms) -> f64 {
    let wacc = terms.wacc();
    let mut present_depreciation = 0.0;
    for year in 1..=depreciation::MAX_YEARS {
        present_depreciation += share_written_off(terms, year) / (1.0 + wacc).powi(year as i32);
    }
    (1.0 - terms.tax_rate * present_depreciation) / (1.0 - terms.tax_rate)
}

/// Allows for the interest during construction, after tax. Each year's share is spent at mid-year.
fn construction_financing_factor(terms: &Terms) -> f64 {
    let mut interest = 0.0;
    for (years_before_last, share) in terms.construction_spend.iter().enumerate() {
        let growth = (1.0 + terms.construction_rate).powf(years_before_last as f64 + 0.5);
        let interest_after_tax = (1.0 - terms.tax_rate) * (growth - 1.0);
        interest += share * interest_after_tax;
    }
    1.0 + interest
}
