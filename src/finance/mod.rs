//! The cash-flow engine that serves every plant. It knows costs and yearly output, and no physics.
//!
//! An [`Engine`] holds the financial terms, and a [`Project`] holds what one plant costs and
//! yields. Together they give a levelised cost, a cash flow of [`Year`]s, and an [`Appraisal`].
//! Rates are fractions a year. Year 0 is the start of operation, and there is no salvage value or
//! working capital.
//!
//! ```
//! use seascreen::finance::{Engine, Project};
//!
//! // The 10 MW OTEC plant of Monroy Márquez (2017): USD, USD a year, MWh a year.
//! let engine = Engine::from_toml("discount_rate = 0.07\nlife_years = 25")?;
//! let plant = Project::new(192_825_934.0, 8_136_606.0, 79_129.0);
//!
//! // The capital recovery factor is 0.07 / (1 - 1.07⁻²⁵) = 0.085811, so a MWh costs
//! // (0.085811 × 192 825 934 + 8 136 606) / 79 129 = 311.93 USD.
//! let lcoe = engine.levelised_cost(&plant).unwrap();
//! assert!((lcoe - 311.93).abs() < 0.01);
//!
//! // At any lower price, the plant loses money.
//! assert!(engine.appraise(&plant, 250.0).npv < 0.0);
//! # Ok::<(), seascreen::Error>(())
//! ```

mod appraisal;
mod depreciation;
mod engine;
mod fixed_charge;
mod ledger;
mod linear;
mod loan;
mod prices;
mod project;
mod rates;
mod schedule;
mod tax;
mod terms;
#[cfg(test)]
mod tests;

pub use appraisal::Appraisal;
pub use engine::Engine;
pub use ledger::Year;
pub(crate) use prices::price_year;
pub(crate) use project::CostParts;
pub use project::Project;
pub(crate) use rates::capital_recovery;
pub(crate) use terms::{Method, TaxLosses, Terms};

/// Whose cash flow is judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Perspective {
    /// The project's flow is taken before debt and tax, and discounted at the discount rate.
    Project,
    /// The owners' flow is taken after debt and tax, and discounted at the equity rate.
    Equity,
}
