//! Interest arithmetic and the cost of capital.

use super::terms::{Capm, Terms};

/// The level yearly payment that repays 1 over `years` at `rate`.
pub(crate) fn capital_recovery(rate: f64, years: u32) -> f64 {
    if rate.abs() < 1e-12 {
        return 1.0 / f64::from(years);
    }
    rate / -(-f64::from(years) * rate.ln_1p()).exp_m1()
}

/// What 1, spent in equal parts at the end of each of `months`, has grown to at start-up.
pub(super) fn construction_growth(rate: f64, months: u32) -> f64 {
    if months == 0 || rate.abs() < 1e-12 {
        return 1.0;
    }
    let monthly = rate.ln_1p() / 12.0;
    (f64::from(months) * monthly).exp_m1() / (f64::from(months) * monthly.exp_m1())
}

/// The nominal return that owners ask for, with the beta levered by Hamada's equation.
pub(super) fn cost_of_equity(capm: &Capm, terms: &Terms) -> f64 {
    let leverage = capm
        .debt_to_equity
        .unwrap_or(terms.debt_fraction / (1.0 - terms.debt_fraction));
    let beta = capm.beta * (1.0 + (1.0 - capm.tax_rate.unwrap_or(terms.tax_rate)) * leverage);
    capm.risk_free_rate + beta * capm.market_premium + capm.country_factor * capm.country_premium
}
