//! The keys of a plant's finance that its method, or another key, leaves without effect.
//!
//! Some of them still change the cash flow, so the notices speak only of the levelised cost.

use super::{COST, Rule, Setup};
use crate::finance::{Method, TaxLosses, Terms};
use crate::settings::Settings;
use crate::text::Text;

const BEFORE_DEBT_AND_TAX: Text = Text::new(
    "the `discounted` method gives costs before debt and tax. Use `equity`",
    "el método `discounted` da los costos antes de deuda e impuestos. Use `equity`",
);

/// The first rule that holds gives the cause.
pub(super) static RULES: &[Rule] = &[
    Rule {
        keys: Terms::KEYS,
        holds: |setup| !setup.plant.traits.is_costed,
        subject: COST,
        cause: Text::new("the plant has no costs", "la planta no tiene costos"),
    },
    Rule {
        keys: &[
            "degradation",
            "replacement_every",
            "replacement_share",
            "replacement_escalation",
            "price_escalation",
            "opex_escalation",
            "index_offset",
            "timing",
            "construction_months",
            "construction_equity_rate",
            "debt_fee",
            "debt_years",
            "grace_years",
            "debt_schedule",
            "interest_withholding",
            "interest_deduction",
            "tax_brackets",
            "tax_brackets_per_usd",
            "tax_holiday_years",
            "depreciation_base",
            "depreciation_index_offset",
            "tax_losses",
            "carry_years",
            "tax_indexation",
        ],
        holds: |setup| setup.terms.method == Method::FixedCharge,
        subject: COST,
        cause: Text::new(
            "the `fixed_charge` method ignores it. Use `discounted` or `equity`",
            "el método `fixed_charge` no lo considera. Use `discounted` o `equity`",
        ),
    },
    Rule {
        keys: &[
            "life_years",
            "discount_rate",
            "discount_at_wacc",
            "inflation",
            "debt_fraction",
            "debt_rate",
            "equity_rate",
            "capm",
            "tax_preset",
            "tax_rate",
            "depreciation",
            "depreciation_by_year",
            "construction_spend",
            "construction_rate",
        ],
        holds: |setup| setup.terms.fixed_charge_rate.is_some(),
        subject: COST,
        cause: Text::new(
            "`fixed_charge_rate` is given, and takes its place",
            "se indica `fixed_charge_rate`, que ocupa su lugar",
        ),
    },
    Rule {
        keys: &["construction_spend", "construction_rate"],
        holds: |setup| setup.terms.method != Method::FixedCharge,
        subject: COST,
        cause: Text::new(
            "only the `fixed_charge` method reads it. The others take `construction_months`",
            "solo lo usa el método `fixed_charge`. Los demás usan `construction_months`",
        ),
    },
    Rule {
        keys: &["construction_rate"],
        holds: |setup| setup.terms.construction_spend.is_empty(),
        subject: COST,
        cause: Text::new(
            "it needs `construction_spend`",
            "necesita `construction_spend`",
        ),
    },
    Rule {
        keys: &["construction_spend"],
        holds: |setup| setup.terms.construction_rate == 0.0,
        subject: COST,
        cause: Text::new(
            "it needs `construction_rate`",
            "necesita `construction_rate`",
        ),
    },
    Rule {
        keys: &["discount_rate"],
        holds: |setup| {
            has_own_equity_rate(setup)
                && (setup.terms.method != Method::Discounted || setup.terms.discount_at_wacc)
        },
        subject: COST,
        cause: Text::new(
            "the equity rate is given, and takes its place",
            "se indica la tasa del capital propio, que ocupa su lugar",
        ),
    },
    Rule {
        keys: &["discount_at_wacc"],
        holds: |setup| setup.terms.method != Method::Discounted,
        subject: COST,
        cause: Text::new(
            "only the `discounted` method reads it",
            "solo lo usa el método `discounted`",
        ),
    },
    Rule {
        keys: &[
            "debt_rate",
            "debt_fee",
            "debt_years",
            "grace_years",
            "debt_schedule",
            "interest_withholding",
            "interest_deduction",
        ],
        holds: |setup| setup.terms.debt_fraction == 0.0,
        subject: COST,
        cause: Text::new(
            "there is no loan without `debt_fraction`",
            "no hay préstamo sin `debt_fraction`",
        ),
    },
    Rule {
        keys: &[
            "tax_holiday_years",
            "depreciation",
            "depreciation_by_year",
            "depreciation_base",
            "depreciation_index_offset",
            "tax_losses",
            "carry_years",
            "tax_indexation",
            "interest_deduction",
        ],
        holds: |setup| setup.terms.tax_rate == 0.0 && setup.terms.tax_brackets.is_empty(),
        subject: COST,
        cause: Text::new(
            "there is no tax without `tax_rate` or `tax_brackets`",
            "no hay impuesto sin `tax_rate` o `tax_brackets`",
        ),
    },
    Rule {
        keys: &[
            "debt_fraction",
            "debt_rate",
            "equity_rate",
            "capm",
            "tax_preset",
            "tax_rate",
        ],
        holds: |setup| setup.terms.method == Method::Discounted && !setup.terms.discount_at_wacc,
        subject: COST,
        cause: BEFORE_DEBT_AND_TAX,
    },
    Rule {
        keys: &[
            "debt_fee",
            "debt_years",
            "grace_years",
            "debt_schedule",
            "interest_withholding",
            "construction_equity_rate",
            "tax_brackets",
            "tax_brackets_per_usd",
            "tax_holiday_years",
            "depreciation",
            "depreciation_by_year",
            "depreciation_base",
            "depreciation_index_offset",
            "tax_losses",
            "carry_years",
            "tax_indexation",
            "interest_deduction",
        ],
        holds: |setup| setup.terms.method == Method::Discounted,
        subject: COST,
        cause: BEFORE_DEBT_AND_TAX,
    },
    Rule {
        keys: &["tax_rate"],
        holds: |setup| {
            setup.terms.method == Method::Equity
                && !setup.terms.tax_brackets.is_empty()
                && setup.terms.capm.is_none()
        },
        subject: COST,
        cause: Text::new(
            "`tax_brackets` takes its place",
            "`tax_brackets` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["tax_brackets_per_usd"],
        holds: |setup| setup.terms.tax_brackets.is_empty(),
        subject: COST,
        cause: Text::new("it needs `tax_brackets`", "necesita `tax_brackets`"),
    },
    Rule {
        keys: &["depreciation"],
        holds: |setup| !setup.terms.depreciation_by_year.is_empty(),
        subject: COST,
        cause: Text::new(
            "`depreciation_by_year` takes its place",
            "`depreciation_by_year` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["carry_years"],
        holds: |setup| setup.terms.tax_losses != TaxLosses::CarryForward,
        subject: COST,
        cause: Text::new(
            "`tax_losses` carries no loss forward",
            "`tax_losses` no traslada ninguna pérdida",
        ),
    },
    Rule {
        keys: &[
            "tax_indexation",
            "interest_deduction",
            "depreciation_index_offset",
        ],
        holds: |setup| setup.terms.inflation == 0.0,
        subject: COST,
        cause: Text::new("it needs `inflation`", "necesita `inflation`"),
    },
    Rule {
        keys: &["depreciation_index_offset"],
        holds: |setup| !setup.terms.tax_indexation,
        subject: COST,
        cause: Text::new("it needs `tax_indexation`", "necesita `tax_indexation`"),
    },
    Rule {
        keys: &["construction_equity_rate"],
        holds: |setup| setup.terms.construction_months == 0,
        subject: COST,
        cause: Text::new(
            "it needs `construction_months`",
            "necesita `construction_months`",
        ),
    },
    Rule {
        keys: &["index_offset"],
        holds: |setup| !escalates(setup.terms),
        subject: COST,
        cause: Text::new(
            "nothing escalates without `inflation` or a rate of escalation",
            "nada se incrementa sin `inflation` o una tasa de incremento",
        ),
    },
    Rule {
        keys: &["replacement_every", "replacement_escalation"],
        holds: |setup| !has_replacements(setup),
        subject: COST,
        cause: Text::new(
            "nothing is replaced without `replacement_share` and `replacement_every`",
            "nada se repone sin `replacement_share` y `replacement_every`",
        ),
    },
];

/// Whether the one notice that debt and tax are ignored already says what `rule` would.
pub(super) fn is_said_already(setup: &Setup, rule: &Rule) -> bool {
    rule.cause == BEFORE_DEBT_AND_TAX && setup.terms.has_debt_or_tax()
}

/// The terms cannot tell, since they fill in the equity rate where they need it.
fn has_own_equity_rate(setup: &Setup) -> bool {
    let keys = &setup.plant.finance_keys;
    keys.contains_key("equity_rate") || keys.contains_key("capm")
}

fn escalates(terms: &Terms) -> bool {
    let rates = [
        terms.price_escalation,
        terms.opex_escalation,
        terms.replacement_escalation,
    ];
    rates
        .iter()
        .any(|rate| rate.unwrap_or(terms.inflation) != 0.0)
}

/// A trough's oil change is a replacement too, if it falls in the same years.
fn has_replacements(setup: &Setup) -> bool {
    let every = setup.terms.replacement_every;
    let changes_oil = *setup.get("oil_change_years") == every;
    every > 0 && (setup.terms.replacement_share > 0.0 || changes_oil)
}
