//! The net present value, rate of return and payback of a series of yearly flows.

use super::rates::discount_factor;
use super::terms::Timing;
use crate::numerics::{lerp, polynomial, root};

/// No rate of return is sought below this. At -1, the present value is not defined.
const MIN_IRR: f64 = -0.99;
/// No rate of return is sought above this, which is 1000 % a year.
const MAX_IRR: f64 = 10.0;
/// Flows that may have several rates of return are scanned in this many steps of ln(1 + rate).
const IRR_SCAN_STEPS: u32 = 256;

/// How a cash flow fares. An indicator that does not exist is `None`.
///
/// ```
/// use seascreen::finance::{Engine, Project};
///
/// // At 60 USD/MWh, a wind farm of 150 million USD clears 21 - 4 = 17 million a year.
/// let farm = Project::new(150e6, 4e6, 350_000.0);
/// let appraisal = Engine::from_toml("life_years = 20")?.appraise(&farm, 60.0);
///
/// assert!((appraisal.payback_years.unwrap() - 150.0 / 17.0).abs() < 1e-9);
/// assert!((appraisal.return_on_investment.unwrap() - 17.0 / 150.0).abs() < 1e-9);
///
/// // At the rate of return, 9.5 %, the twenty yearly flows are worth just the investment.
/// let irr = appraisal.irr.unwrap();
/// let annuity_factor = (1.0 - (1.0 + irr).powi(-20)) / irr;
/// assert!((17.0 * annuity_factor - 150.0).abs() < 1e-6);
///
/// // There is no loan to cover.
/// assert_eq!(appraisal.least_debt_cover, None);
/// # Ok::<(), seascreen::Error>(())
/// ```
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
    /// Years until the running total of the discounted flows turns positive for good.
    pub discounted_payback_years: Option<f64>,
    /// Present value of the operating years over the investment.
    pub benefit_cost: Option<f64>,
    /// Mean yearly flow over the investment.
    pub return_on_investment: Option<f64>,
    /// The least yearly ratio of cash after tax to debt service.
    pub least_debt_cover: Option<f64>,
}

impl Appraisal {
    /// Judges `flows`, which start with year 0. They alone do not show the debt cover.
    pub(super) fn of(flows: &[f64], rate: f64, timing: Timing) -> Self {
        let discounted: Vec<f64> = (0..)
            .zip(flows)
            .map(|(year, flow)| flow * discount_factor(rate, year, timing))
            .collect();
        let npv: f64 = discounted.iter().sum();
        let rates = rates_of_return(flows, timing);

        let investment = -flows[0];
        let has_investment = investment > 0.0;
        let operating_flows = &flows[1..];
        let mean_flow = operating_flows.iter().sum::<f64>() / operating_flows.len() as f64;

        Self {
            npv,
            irr: rates.last().copied(),
            several_irr: rates.len() > 1,
            payback_years: payback_years(flows),
            discounted_payback_years: payback_years(&discounted),
            benefit_cost: has_investment.then_some((npv + investment) / investment),
            return_on_investment: has_investment.then_some(mean_flow / investment),
            least_debt_cover: None,
        }
    }
}

/// The time at which the running total last turns positive, interpolated within its year.
///
/// It is 0 if the total is never negative, and `None` if it is still negative at the end.
fn payback_years(flows: &[f64]) -> Option<f64> {
    let mut total = 0.0;
    let mut last_deficit = None;
    for (year, flow) in flows.iter().enumerate() {
        total += flow;
        if total < 0.0 {
            last_deficit = Some((year, -total));
        }
    }

    let Some((year, deficit)) = last_deficit else {
        return Some(0.0);
    };
    let next_flow = flows.get(year + 1)?;
    Some(year as f64 + deficit / next_flow)
}

/// Every rate at which the present value is 0, in rising order.
fn rates_of_return(flows: &[f64], timing: Timing) -> Vec<f64> {
    // By Descartes's rule, there are no more rates than there are changes of sign.
    let steps = match sign_changes(flows) {
        0 => return Vec::new(),
        1 => 1,
        _ => IRR_SCAN_STEPS,
    };
    let value = |log_growth| scaled_present_value(flows, timing, log_growth);

    let mut rates = Vec::new();
    let mut lower = scanned_log_growth(0, steps);
    let mut was_negative = value(lower) < 0.0;
    for step in 1..=steps {
        let upper = scanned_log_growth(step, steps);
        let is_negative = value(upper) < 0.0;
        if is_negative != was_negative
            && let Some(log_growth) = root(lower, upper, value)
        {
            rates.push(log_growth.exp_m1());
        }
        lower = upper;
        was_negative = is_negative;
    }
    rates
}

/// How often the flows change sign. A flow of 0 has none.
fn sign_changes(flows: &[f64]) -> usize {
    let mut changes = 0;
    let mut was_positive = None;
    for &flow in flows {
        if flow == 0.0 {
            continue;
        }
        let is_positive = flow > 0.0;
        if was_positive == Some(!is_positive) {
            changes += 1;
        }
        was_positive = Some(is_positive);
    }
    changes
}

/// The value of ln(1 + rate) after `step` of a scan's `steps`.
fn scanned_log_growth(step: u32, steps: u32) -> f64 {
    let share = f64::from(step) / f64::from(steps);
    lerp(MIN_IRR.ln_1p(), MAX_IRR.ln_1p(), share)
}

/// The present value at the rate whose ln(1 + rate) is `log_growth`. It is scaled so that it stays
/// bounded near a rate of -1, which moves no root.
fn scaled_present_value(flows: &[f64], timing: Timing, log_growth: f64) -> f64 {
    let yearly_discount = (-log_growth).exp();
    let first_year_discount = match timing {
        Timing::End => yearly_discount,
        Timing::Mid => yearly_discount.sqrt(),
    };
    let present_value = flows[0] + first_year_discount * polynomial(&flows[1..], yearly_discount);
    present_value / yearly_discount.max(1.0).powi(flows.len() as i32)
}
