//! Income tax, with its losses, brackets and holidays.

use smallvec::SmallVec;

use super::Terms;
use super::terms::TaxLosses;

/// The losses of a plant that lives up to this many years are kept without allocating.
const INLINE_YEARS: usize = 32;

/// One row of a progressive tax table, in the table's own currency.
pub(super) struct TaxBracket {
    pub(super) lower_limit: f64,
    /// The tax on an income at the lower limit.
    fixed_fee: f64,
    pub(super) marginal_rate: f64,
}

impl TaxBracket {
    /// Reads a row of the setting `tax_brackets`.
    pub(super) fn from_row(&[lower_limit, fixed_fee, marginal_rate]: &[f64; 3]) -> Self {
        Self {
            lower_limit,
            fixed_fee,
            marginal_rate,
        }
    }
}

/// One project's income tax through the years.
pub(super) struct IncomeTax<'a> {
    terms: &'a Terms,
    /// What is left of each earlier year's loss, oldest first.
    losses: SmallVec<[f64; INLINE_YEARS]>,
}

impl<'a> IncomeTax<'a> {
    pub(super) fn new(terms: &'a Terms) -> Self {
        Self {
            terms,
            losses: SmallVec::new(),
        }
    }

    /// The tax of `year`, which is negative for a refund. The years must come in order, from 1.
    #[inline]
    pub(super) fn assess(&mut self, year: u32, taxable_income: f64) -> f64 {
        let income = match self.terms.tax_losses {
            TaxLosses::Immediate => taxable_income,
            TaxLosses::Lost => taxable_income.max(0.0),
            TaxLosses::CarryForward => self.offset_losses(taxable_income),
        };

        // No tax is paid during a holiday, but the losses have been used up all the same.
        if year <= self.terms.tax_holiday_years {
            0.0
        } else {
            self.tax_on(income)
        }
    }

    /// Sets the losses that have not expired against this year's income, oldest first, and records
    /// this year's own loss. Returns the income that is left to be taxed.
    fn offset_losses(&mut self, taxable_income: f64) -> f64 {
        let yearly_index = self.terms.yearly_tax_index();
        let carry_years = self.terms.carry_years as usize;
        let expired_years = self.losses.len().saturating_sub(carry_years);

        let mut income = taxable_income.max(0.0);
        for loss in &mut self.losses[expired_years..] {
            *loss *= yearly_index;
            let offset = loss.min(income);
            *loss -= offset;
            income -= offset;
        }

        self.losses.push((-taxable_income).max(0.0));
        income
    }

    fn tax_on(&self, income: f64) -> f64 {
        let terms = self.terms;
        if terms.tax_brackets.is_empty() {
            return terms.tax_rate * income;
        }

        let local_income = income * terms.tax_brackets_per_usd;
        for bracket in terms.tax_brackets.iter().rev().map(TaxBracket::from_row) {
            if local_income > bracket.lower_limit {
                let excess = local_income - bracket.lower_limit;
                let local_tax = bracket.fixed_fee + bracket.marginal_rate * excess;
                return local_tax / terms.tax_brackets_per_usd;
            }
        }
        0.0
    }
}
