//! The net present value as a dot product, so that a cell need not build its cash flow.
//!
//! The value is linear in a project's costs and revenue for as long as tax is proportional to
//! income. Its plain twin is [`ledger::present_value`], which holds under any terms.

use super::schedule::Schedule;
use super::{CostParts, Perspective, Project, ledger};

/// The coefficients of a net present value that is linear in a project's costs and revenue.
#[derive(Debug, Clone)]
pub(super) struct LinearNpv {
    /// The present value of one unit of each kind of cost.
    per_cost: CostParts,
    /// The present value of one unit of first-year revenue.
    per_revenue: f64,
}

impl LinearNpv {
    /// Runs the full cash flow with each input at 1 in turn, so that the model is written once.
    pub(super) fn new(schedule: &Schedule, perspective: Perspective) -> Self {
        let free = Project::new(0.0, 0.0, 1.0);
        let unsold = |project| ledger::present_value(schedule, perspective, &project, 0.0);
        let per_cost = CostParts {
            capital: unsold(Project { capex: 1.0, ..free }),
            fixed: unsold(Project {
                fixed_opex: 1.0,
                ..free
            }),
            variable: unsold(Project {
                variable_opex: 1.0,
                ..free
            }),
            credit: unsold(Project {
                credit: 1.0,
                ..free
            }),
            replacement: unsold(Project {
                replacement: 1.0,
                ..free
            }),
        };
        Self {
            per_cost,
            per_revenue: ledger::present_value(schedule, perspective, &free, 1.0),
        }
    }

    pub(super) fn present_value(&self, project: &Project, price: f64) -> f64 {
        let costs = self
            .per_cost
            .zip_with(project.costs(), |per_unit, cost| per_unit * cost);
        costs.sum() + self.per_revenue * price * project.output
    }

    /// The base-year price at which the present value is 0.
    pub(super) fn break_even_price(&self, project: &Project) -> f64 {
        -self.present_value(project, 0.0) / (self.per_revenue * project.output)
    }
}
