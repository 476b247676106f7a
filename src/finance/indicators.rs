//! Net present value, rate of return and payback of a series of flows.

use super::ledger::discount;
use super::terms::Timing;
use crate::numerics::{lerp, polynomial, root};

/// Rates of return are sought between these.
const IRR_RANGE: (f64, f64) = (-0.99, 10.0);
/// Steps of the scan for several rates of return.
const IRR_SCAN_STEPS: u32 = 256;

/// How a cash flow fares. An indicator that does not exist is `None`.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Appraisal {
    /// Net present value.
    pub npv: f64,
    /// Internal rate of return, as a fraction; the largest if there are several.
    pub irr: Option<f64>,
    /// Whether the flows have more than one rate of return.
    pub several_irr: bool,
    /// Years until the running total turns positive for good.
    pub payback_years: Option<f64>,
    /// The same for the discounted flows.
    pub discounted_payback_years: Option<f64>,
    /// Present value of the operating years over the investment.
    pub benefit_cost: Option<f64>,
    /// Mean yearly flow over the investment.
    pub return_on_investment: Option<f64>,
    /// The least yearly ratio of cash after tax to debt service.
    pub least_debt_cover: Option<f64>,
}

impl Appraisal {
    /// Judges `flows`, which start with year 0.
    pub(super) fn of(flows: &[f64], rate: f64, timing: Timing) -> Self {
        let discounted: Vec<f64> = (0..)
            .zip(flows)
            .map(|(year, flow)| flow * discount(rate, year, timing))
            .collect();
        let npv = discounted.iter().sum();
        let rates = rates_of_return(flows, timing);
        let over_investment = |value: f64| (flows[0] < 0.0).then(|| value / -flows[0]);
        Self {
            npv,
            irr: rates.last().copied(),
            several_irr: rates.len() > 1,
            payback_years: payback(flows),
            discounted_payback_years: payback(&discounted),
            benefit_cost: over_investment(npv - flows[0]),
            return_on_investment: over_investment(
                flows[1..].iter().sum::<f64>() / (flows.len() - 1) as f64,
            ),
            least_debt_cover: None,
        }
    }
}

fn payback(flows: &[f64]) -> Option<f64> {
    let (mut total, mut last_short) = (0.0, None);
    for (year, flow) in flows.iter().enumerate() {
        total += flow;
        if total < 0.0 {
            last_short = Some((year, total));
        }
    }
    match last_short {
        None => Some(0.0),
        Some((year, total)) => flows.get(year + 1).map(|next| year as f64 - total / next),
    }
}

/// Every rate at which the present value is 0, rising.
fn rates_of_return(flows: &[f64], timing: Timing) -> Vec<f64> {
    let signs: Vec<bool> = flows
        .iter()
        .filter(|&&flow| flow != 0.0)
        .map(|&flow| flow > 0.0)
        .collect();
    let steps = match signs.windows(2).filter(|pair| pair[0] != pair[1]).count() {
        0 => return Vec::new(),
        1 => 1,
        _ => IRR_SCAN_STEPS,
    };
    // In ln(1 + rate), and scaled so that the value stays bounded near a rate of -1.
    let value = |growth: f64| {
        let factor = (-growth).exp();
        let first_year = if timing == Timing::Mid {
            factor.sqrt()
        } else {
            factor
        };
        (flows[0] + first_year * polynomial(&flows[1..], factor))
            / factor.max(1.0).powi(flows.len() as i32)
    };
    let at = |step: u32| {
        lerp(
            IRR_RANGE.0.ln_1p(),
            IRR_RANGE.1.ln_1p(),
            f64::from(step) / f64::from(steps),
        )
    };
    let mut rates = Vec::new();
    let mut was_negative = value(at(0)) < 0.0;
    for step in 1..=steps {
        let is_negative = value(at(step)) < 0.0;
        if is_negative != was_negative {
            rates.extend(root(at(step - 1), at(step), value).map(f64::exp_m1));
        }
        was_negative = is_negative;
    }
    rates
}
