//! The keys of `[finance]`.

use toml::Table;

use super::depreciation::{Depreciation, MAX_TOTAL_SHARE};
use super::tax::TaxBracket;
use super::{Perspective, price_year, rates};
use crate::error::{Result, ensure};
use crate::settings::{self, check, choice, settings};

/// The shares of `construction_spend` may miss 1 by this much, since people round them.
const SPEND_TOLERANCE: f64 = 1e-6;

/// Company tax in Mexico as of 2023 (Ley del Impuesto sobre la Renta). Renewable plant is written
/// off at once, losses are indexed and carried for ten years, and only real interest is deducted.
const MEXICAN_TAX: &str = "
tax_rate = 0.30
depreciation = '1:1'
tax_losses = 'carry_forward'
carry_years = 10
tax_indexation = true
interest_deduction = 'real'
";

choice! {
    /// How the levelised cost is defined.
    pub(crate) enum Method { Discounted, FixedCharge, Equity }
}

choice! {
    /// When in the year its flows are taken to occur.
    pub(crate) enum Timing { End, Mid }
}

choice! {
    pub(crate) enum DebtSchedule { Annuity, Linear }
}

choice! {
    /// What becomes of a year's negative taxable income.
    pub(crate) enum TaxLosses { CarryForward, Lost, Immediate }
}

choice! {
    /// Whether all interest is deductible, or only what exceeds inflation.
    pub(crate) enum InterestDeduction { Full, Real }
}

choice! {
    /// Whether interest during construction and the loan's fee are depreciated too.
    pub(crate) enum DepreciationBase { Financed, Overnight }
}

choice! {
    pub(crate) enum TaxPreset { Mexico }
}

settings! {
    /// The cost of equity by the capital asset pricing model.
    pub(crate) struct Capm {
        risk_free_rate: f64 = 0.0 => "check::rate",
        /// The business's beta without debt.
        beta: f64 = 1.0 => "check::non_negative",
        /// Debt over equity, to lever `beta`; the project's own by default.
        debt_to_equity: Option<f64> = None => "check::non_negative",
        /// The tax rate that levers `beta`; `tax_rate` by default.
        tax_rate: Option<f64> = None => "check::loss",
        market_premium: f64 = 0.0 => "check::rate",
        country_premium: f64 = 0.0 => "check::rate",
        country_factor: f64 = 1.0 => "check::non_negative",
    }
}

settings! {
    /// The terms on which a plant is financed. Rates are fractions a year.
    pub(crate) struct Terms {
        method: Method = Method::Discounted,
        /// Costs are brought to dollars of this year.
        price_year: u32 = 2024 => "price_year",
        /// What the output sells for, in the base year.
        #[serde(alias = "tariff", alias = "price")]
        tariff_usd_per_mwh: Option<f64> = None => "check::signed",
        life_years: u32 = 20 => "check::one_to_hundred",
        /// Nominal when `inflation` is set, else real.
        discount_rate: f64 = 0.08 => "check::rate",
        /// Replace `discount_rate` by the weighted average cost of capital after tax.
        discount_at_wacc: bool = false,
        inflation: f64 = 0.0 => "check::rate",
        price_escalation: Option<f64> = None => "check::rate",
        opex_escalation: Option<f64> = None => "check::rate",
        replacement_escalation: Option<f64> = None => "check::rate",
        /// Years of escalation already applied in year 1.
        index_offset: f64 = 1.0 => "check::years",
        timing: Timing = Timing::End,
        degradation: f64 = 0.0 => "check::loss",
        replacement_every: u32 = 0 => "check::years",
        /// Share of the capital cost spent at each replacement.
        replacement_share: f64 = 0.0 => "check::share",
        /// Yearly value of co-products, taken off the cost.
        credit_usd_per_year: f64 = 0.0 => "check::signed",
        construction_months: u32 = 0 => "check::months",
        debt_fraction: f64 = 0.0 => "check::share",
        debt_rate: f64 = 0.0 => "check::rate",
        debt_fee: f64 = 0.0 => "check::loss",
        /// The loan's term, with its grace years.
        debt_years: u32 = 10 => "check::one_to_hundred",
        grace_years: u32 = 0 => "check::years",
        debt_schedule: DebtSchedule = DebtSchedule::Annuity,
        /// Tax that the borrower pays on top of the interest, as a share of it.
        interest_withholding: f64 = 0.0 => "check::loss",
        equity_rate: Option<f64> = None => "check::rate",
        construction_equity_rate: Option<f64> = None => "check::rate",
        capm: Option<Capm> = None,
        #[serde(alias = "preset")]
        tax_preset: Option<TaxPreset> = None,
        tax_rate: f64 = 0.0 => "check::loss",
        /// A progressive table in place of `tax_rate`: rows of lower limit, fixed fee and
        /// marginal rate.
        tax_brackets: Vec<[f64; 3]> = Vec::new() => "check::non_negative",
        /// Units of the brackets' currency to the dollar.
        tax_brackets_per_usd: f64 = 1.0 => "check::positive",
        tax_holiday_years: u32 = 0 => "check::years",
        depreciation: Depreciation = Depreciation::straight_line(20),
        /// Shares written off in years 1, 2, …, in place of `depreciation`.
        depreciation_by_year: Vec<f64> = Vec::new() => "check::share",
        depreciation_base: DepreciationBase = DepreciationBase::Financed,
        /// Years of inflation already applied to indexed depreciation in year 1.
        depreciation_index_offset: f64 = 0.0 => "check::years",
        tax_losses: TaxLosses = TaxLosses::CarryForward,
        carry_years: u32 = 10 => "check::years",
        tax_indexation: bool = false,
        interest_deduction: InterestDeduction = InterestDeduction::Full,
        /// For the `fixed_charge` method; built from the other terms by default.
        fixed_charge_rate: Option<f64> = None => "check::efficiency",
        /// For a built fixed charge rate: shares spent in each year of construction, last year
        /// first.
        construction_spend: Vec<f64> = Vec::new() => "check::share",
        construction_rate: f64 = 0.0 => "check::rate",
    }
}

impl Terms {
    /// Reads and checks a `[finance]` table, and works out the rates that it implies.
    pub(crate) fn read(table: Table) -> Result<Self> {
        settings::refuse_non_finite(&table)?;
        let mut terms = Self::parse_over_preset(table)?;

        terms.check_loan()?;
        terms.check_combinations()?;
        terms.check_lists()?;

        terms.derive_rates()?;
        Ok(terms)
    }

    /// Parses `table`, whose keys override those of the tax preset that it names.
    fn parse_over_preset(table: Table) -> Result<Self> {
        let terms: Self = settings::parse(table.clone(), &[])?;
        let preset = match terms.tax_preset {
            Some(TaxPreset::Mexico) => MEXICAN_TAX,
            None => return Ok(terms),
        };

        let mut merged: Table = preset.parse().expect("the tests read every preset");
        settings::merge(&mut merged, table);
        settings::parse(merged, &[])
    }

    fn check_loan(&self) -> Result<()> {
        if self.debt_fraction == 0.0 {
            return Ok(());
        }
        ensure(
            self.debt_years <= self.life_years,
            "debt_years",
            "the loan outlasts `life_years`; shorten it",
        )?;
        ensure(
            self.grace_years < self.debt_years,
            "grace_years",
            "give fewer grace years than `debt_years`",
        )
    }

    /// Checks the keys that need another key, or that exclude one.
    fn check_combinations(&self) -> Result<()> {
        ensure(
            self.capm.is_none() || self.equity_rate.is_none(),
            "capm",
            "it sets the equity rate; remove either it or `equity_rate`",
        )?;
        ensure(
            self.replacement_share == 0.0 || self.replacement_every > 0,
            "replacement_share",
            "say how often it is spent, with `replacement_every`",
        )?;
        ensure(
            self.fixed_charge_rate.is_none() || self.method == Method::FixedCharge,
            "fixed_charge_rate",
            "it needs `method = \"fixed_charge\"`",
        )
    }

    fn check_lists(&self) -> Result<()> {
        let spent: f64 = self.construction_spend.iter().sum();
        ensure(
            self.construction_spend.is_empty() || (spent - 1.0).abs() < SPEND_TOLERANCE,
            "construction_spend",
            "the shares must sum to 1",
        )?;

        let written_off: f64 = self.depreciation_by_year.iter().sum();
        ensure(
            written_off <= MAX_TOTAL_SHARE,
            "depreciation_by_year",
            "the shares sum to more than 1",
        )?;

        let brackets: Vec<_> = self.tax_brackets.iter().map(TaxBracket::from_row).collect();
        let limits_rise = brackets.is_sorted_by(|low, high| low.lower_limit < high.lower_limit);
        let rates_are_fractions = brackets.iter().all(|bracket| bracket.marginal_rate < 1.0);
        ensure(
            limits_rise && rates_are_fractions,
            "tax_brackets",
            "give rows of [lower limit, fixed fee, rate], with rising limits and rates as \
             fractions",
        )
    }

    /// Sets the rates that `capm` and `discount_at_wacc` stand for.
    fn derive_rates(&mut self) -> Result<()> {
        if let Some(capm) = &self.capm {
            let equity_rate = rates::cost_of_equity(capm, self);
            ensure(
                equity_rate.abs() < 1.0,
                "capm",
                "these values give no usable equity rate; give fractions (5 % is 0.05)",
            )?;
            self.equity_rate = Some(equity_rate);
        }

        if self.discount_at_wacc {
            // The equity rate defaults to the discount rate, so it is fixed before that changes.
            self.equity_rate = Some(self.rate(Perspective::Equity));
            self.discount_rate = self.wacc();
        }
        Ok(())
    }

    /// The rate at which the flows of `perspective` are discounted.
    pub(super) fn rate(&self, perspective: Perspective) -> f64 {
        match perspective {
            Perspective::Project => self.discount_rate,
            Perspective::Equity => self.equity_rate.unwrap_or(self.discount_rate),
        }
    }

    /// The weighted average cost of capital, after tax.
    pub(crate) fn wacc(&self) -> f64 {
        let equity_cost = (1.0 - self.debt_fraction) * self.rate(Perspective::Equity);
        let debt_cost = self.debt_fraction * self.debt_rate * (1.0 - self.tax_rate);
        equity_cost + debt_cost
    }

    /// Whether the owners' cash flow differs from the project's.
    pub(crate) fn has_debt_or_tax(&self) -> bool {
        self.debt_fraction > 0.0 || self.tax_rate > 0.0 || !self.tax_brackets.is_empty()
    }

    /// Whether each year's tax is a fixed share of its income, even when that is negative.
    pub(super) fn has_proportional_tax(&self) -> bool {
        let treats_losses_alike = self.tax_rate == 0.0 || self.tax_losses == TaxLosses::Immediate;
        treats_losses_alike && self.tax_brackets.is_empty()
    }

    /// The factor by which depreciation and carried losses grow each year.
    pub(super) fn yearly_tax_index(&self) -> f64 {
        if self.tax_indexation {
            1.0 + self.inflation
        } else {
            1.0
        }
    }
}
