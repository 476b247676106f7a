//! The keys of `[finance]`.

use serde::{Deserialize, Serialize};
use toml::Table;

use super::{View, price_year, rates};
use crate::error::{Result, ensure};
use crate::settings::{self, check, choice, settings};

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

/// Company tax in Mexico (LISR): renewable plant is written off at once, and losses are
/// indexed and carried for ten years.
const MEXICO: &str = "
tax_rate = 0.30
depreciation = '1:1'
tax_losses = 'carry_forward'
carry_years = 10
tax_indexation = true
interest_deduction = 'real'
";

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
        /// A progressive table in place of `tax_rate`: rows of lower limit, fixed fee and marginal rate.
        tax_brackets: Vec<[f64; 3]> = Vec::new() => "check::non_negative",
        /// Units of the brackets' currency to the dollar.
        tax_brackets_per_usd: f64 = 1.0 => "check::positive",
        tax_holiday_years: u32 = 0 => "check::years",
        depreciation: Depreciation = Depreciation(vec![(1.0, 20)]),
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
        /// For a built fixed charge rate: shares spent in each year of construction, last year first.
        construction_spend: Vec<f64> = Vec::new() => "check::share",
        construction_rate: f64 = 0.0 => "check::rate",
    }
}

impl Terms {
    /// Reads and checks a `[finance]` table, and works out the rates that it implies.
    pub(crate) fn read(table: Table) -> Result<Self> {
        settings::refuse_non_finite(&table)?;
        let mut terms: Self = settings::parse(table.clone(), &[])?;
        if terms.tax_preset == Some(TaxPreset::Mexico) {
            let mut config: Table = MEXICO.parse().unwrap_or_default();
            settings::merge(&mut config, table);
            terms = settings::parse(config, &[])?;
        }
        terms.check()?;
        if let Some(capm) = &terms.capm {
            let rate = rates::cost_of_equity(capm, &terms);
            ensure(
                rate.abs() < 1.0,
                "capm",
                "these values give no usable equity rate; give fractions (5 % is 0.05)",
            )?;
            terms.equity_rate = Some(rate);
        }
        if terms.discount_at_wacc {
            terms.equity_rate = Some(terms.rate(View::Equity));
            terms.discount_rate = terms.wacc();
        }
        Ok(terms)
    }

    fn check(&self) -> Result<()> {
        if self.debt_fraction > 0.0 {
            ensure(
                self.debt_years <= self.life_years,
                "debt_years",
                "the loan outlasts `life_years`; shorten it",
            )?;
            ensure(
                self.grace_years < self.debt_years,
                "grace_years",
                "give fewer grace years than `debt_years`",
            )?;
        }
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
        )?;
        let spent: f64 = self.construction_spend.iter().sum();
        ensure(
            self.construction_spend.is_empty() || (spent - 1.0).abs() < 1e-6,
            "construction_spend",
            "the shares must sum to 1",
        )?;
        let written_off: f64 = self.depreciation_by_year.iter().sum();
        ensure(
            written_off <= 1.0 + 1e-9,
            "depreciation_by_year",
            "the shares sum to more than 1",
        )?;
        ensure(
            self.tax_brackets.is_sorted_by(|a, b| a[0] < b[0])
                && self.tax_brackets.iter().all(|row| row[2] < 1.0),
            "tax_brackets",
            "give rows of [lower limit, fixed fee, rate], with rising limits and rates as fractions",
        )
    }

    pub(super) fn rate(&self, view: View) -> f64 {
        match view {
            View::Project => self.discount_rate,
            View::Equity => self.equity_rate.unwrap_or(self.discount_rate),
        }
    }

    /// The weighted average cost of capital, after tax.
    pub(crate) fn wacc(&self) -> f64 {
        let debt = self.debt_fraction;
        (1.0 - debt) * self.rate(View::Equity) + debt * self.debt_rate * (1.0 - self.tax_rate)
    }

    /// Whether the owners' cash flow differs from the project's.
    pub(crate) fn has_debt_or_tax(&self) -> bool {
        self.debt_fraction > 0.0 || self.tax_rate > 0.0 || !self.tax_brackets.is_empty()
    }

    /// The share of the depreciable base written off in `year`, from 1.
    pub(super) fn written_off(&self, year: u32) -> f64 {
        if self.depreciation_by_year.is_empty() {
            let running = self
                .depreciation
                .0
                .iter()
                .filter(|(_, years)| year <= *years);
            running
                .map(|&(share, years)| share / f64::from(years))
                .sum()
        } else {
            self.depreciation_by_year
                .get(year as usize - 1)
                .copied()
                .unwrap_or(0.0)
        }
    }
}

/// Straight-line classes, written `share:years` and joined by `;`.
#[derive(Debug, Clone, Deserialize, Serialize, schemars::JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Depreciation(Vec<(f64, u32)>);

impl TryFrom<String> for Depreciation {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let class = |part: &str| {
            let (share, years) = part.split_once(':')?;
            let (share, years) = (
                share.trim().parse::<f64>().ok()?,
                years.trim().parse::<u32>().ok()?,
            );
            (share >= 0.0 && (1..=100).contains(&years)).then_some((share, years))
        };
        let classes: Option<Vec<_>> = text.split(';').map(class).collect();
        classes.filter(|classes| classes.iter().map(|class| class.0).sum::<f64>() <= 1.0 + 1e-9).map(Self).ok_or_else(
            || {
                format!(
                    "found \"{text}\"; write share:years classes whose shares sum to at most 1, as in \"0.7:5;0.3:20\""
                )
            },
        )
    }
}

impl From<Depreciation> for String {
    fn from(classes: Depreciation) -> Self {
        classes
            .0
            .iter()
            .map(|(share, years)| format!("{share}:{years}"))
            .collect::<Vec<_>>()
            .join(";")
    }
}
