//! Interest arithmetic and the cost of capital.
//!
//! The annuities are written with `ln_1p` and `exp_m1`, which keep their precision at small rates.

use super::terms::{Capm, Terms, Timing};

/// A smaller rate is taken as 0, where the formulas would divide 0 by 0.
const NEGLIGIBLE_RATE: f64 = 1e-12;
const MONTHS_PER_YEAR: f64 = 12.0;

/// The level yearly payment that repays 1 over `years` at `rate`: `i / (1 - (1 + i)⁻ⁿ)`.
pub(crate) fn capital_recovery(rate: f64, years: u32) -> f64 {
    if rate.abs() < NEGLIGIBLE_RATE {
        return 1.0 / f64::from(years);
    }
    let log_discount = -f64::from(years) * rate.ln_1p();
    rate / -log_discount.exp_m1()
}

/// The present value of 1 received in `year`. Year 0 is an instant, and so has no middle.
pub(super) fn discount_factor(rate: f64, year: u32, timing: Timing) -> f64 {
    let years_early = if timing == Timing::Mid && year > 0 {
        0.5
    } else {
        0.0
    };
    (1.0 + rate).powf(years_early - f64::from(year))
}

/// What 1, spent in equal parts at the end of each of `months`, has grown to at start-up:
/// `((1 + i)^(M/12) - 1) / (M ((1 + i)^(1/12) - 1))`.
pub(super) fn construction_growth(rate: f64, months: u32) -> f64 {
    if months == 0 || rate.abs() < NEGLIGIBLE_RATE {
        return 1.0;
    }
    let months = f64::from(months);
    let monthly_log_growth = rate.ln_1p() / MONTHS_PER_YEAR;
    (months * monthly_log_growth).exp_m1() / (months * monthly_log_growth.exp_m1())
}

/// The nominal return that owners ask for, by the capital asset pricing model with a premium for
/// the country. The beta is levered by Hamada's equation.
pub(super) fn cost_of_equity(capm: &Capm, terms: &Terms) -> f64 {
    let project_debt_to_equity = terms.debt_fraction / (1.0 - terms.debt_fraction);
    let debt_to_equity = capm.debt_to_equity.unwrap_or(project_debt_to_equity);
    let tax_rate = capm.tax_rate.unwrap_or(terms.tax_rate);
    let levered_beta = capm.beta * (1.0 + (1.0 - tax_rate) * debt_to_equity);

    capm.risk_free_rate
        + levered_beta * capm.market_premium
        + capm.country_factor * capm.country_premium
}
