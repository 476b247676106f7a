//! The fixed charge rate, built as NREL's System Advisor Model builds it.

use super::{Terms, capital_recovery};

/// The real yearly charge on the capital cost.
pub(super) fn rate(terms: &Terms) -> f64 {
    let (wacc, tax) = (terms.wacc(), terms.tax_rate);
    let real_wacc = (1.0 + wacc) / (1.0 + terms.inflation) - 1.0;

    let written_off: f64 = (1..=100)
        .map(|year| terms.written_off(year) / (1.0 + wacc).powi(year as i32))
        .sum();
    let project_financing = (1.0 - tax * written_off) / (1.0 - tax);

    let interest =
        |year: usize| (1.0 - tax) * ((1.0 + terms.construction_rate).powf(year as f64 + 0.5) - 1.0);
    let spend = terms.construction_spend.iter().enumerate();
    let construction_financing = 1.0
        + spend
            .map(|(year, share)| share * interest(year))
            .sum::<f64>();

    capital_recovery(real_wacc, terms.life_years) * project_financing * construction_financing
}
