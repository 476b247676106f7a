//! The interest and repayments of a loan.

use super::terms::{DebtSchedule, InterestDeduction};
use super::{Terms, capital_recovery};

/// A loan in the course of being repaid.
pub(super) struct Loan<'a> {
    terms: &'a Terms,
    /// What was owed at the start of operation.
    amount: f64,
    balance: f64,
}

/// One year of a loan.
#[derive(Debug, Clone)]
pub(super) struct LoanYear {
    /// It includes any tax withheld on the interest.
    pub(super) interest: f64,
    /// The part of the interest that lowers the taxable income.
    pub(super) deductible_interest: f64,
    pub(super) principal: f64,
    pub(super) closing_balance: f64,
}

impl<'a> Loan<'a> {
    pub(super) fn new(terms: &'a Terms, amount: f64) -> Self {
        Self {
            terms,
            amount,
            balance: amount,
        }
    }

    /// Makes the payments of `year`. The years must come in order, from 1.
    pub(super) fn service(&mut self, year: u32) -> LoanYear {
        let terms = self.terms;
        let opening_balance = self.balance;
        let principal = self.principal_due(year);

        // Rounding must leave no debt behind once the term is over.
        self.balance = if year >= terms.debt_years {
            0.0
        } else {
            opening_balance - principal
        };

        let interest = terms.debt_rate * opening_balance * (1.0 + terms.interest_withholding);
        let deductible_interest = match terms.interest_deduction {
            InterestDeduction::Full => interest,
            // What inflation takes off the year's mean balance counts as income.
            InterestDeduction::Real => {
                interest - terms.inflation * (opening_balance + self.balance) / 2.0
            }
        };

        LoanYear {
            interest,
            deductible_interest,
            principal,
            closing_balance: self.balance,
        }
    }

    fn principal_due(&self, year: u32) -> f64 {
        let terms = self.terms;
        if year <= terms.grace_years || year > terms.debt_years {
            return 0.0;
        }

        let payments = terms.debt_years - terms.grace_years;
        match terms.debt_schedule {
            DebtSchedule::Annuity => {
                let payment = self.amount * capital_recovery(terms.debt_rate, payments);
                payment - terms.debt_rate * self.balance
            }
            DebtSchedule::Linear => self.amount / f64::from(payments),
        }
    }
}
