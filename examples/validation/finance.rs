//! The cash-flow engine against PySAM and numpy-financial.

use seascreen::finance::{Engine, Project};

use crate::Result;
use crate::page::{Page, peer};
use crate::source::{Row, rows};

/// The LCOE of one of PySAM's cases by `method`, in USD/MWh.
fn lcoe(case: &Row, method: &str) -> Result<f64> {
    let mut terms = format!("method = '{method}'\n");
    for key in [
        "life_years",
        "inflation",
        "equity_rate",
        "debt_fraction",
        "debt_rate",
        "tax_rate",
        "construction_rate",
    ] {
        terms += &format!("{key} = {}\n", case.text(key));
    }

    for key in ["depreciation_by_year", "construction_spend"] {
        terms += &format!("{key} = {:?}\n", case.list(key)?);
    }

    let mut project = Project::new(
        case.get("capex_USD")?,
        case.get("fixed_opex_USD_yr")?,
        case.get("energy_kWh_yr")?,
    );
    project.variable_opex = case.get("variable_opex_USD_kWh")?;

    // PySAM's formula refunds a negative tax.
    let engine = Engine::from_toml(&format!("{terms}tax_losses = 'immediate'"))?;
    Ok(1000.0 * engine.levelised_cost(&project).ok_or("no LCOE")?)
}

pub(crate) fn section(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for case in rows("finance/pysam_fixed_charge")? {
        let name = case.text("case");
        let theirs = 1000.0 * case.get("lcoe_USD_kWh")?;
        let methods: &[&str] = if name == "all_equity_tax" {
            &["fixed_charge", "equity"]
        } else {
            &["fixed_charge"]
        };
        for method in methods {
            table.push(peer(
                format!("PySAM: LCOE of `{name}` by `{method}`, USD/MWh"),
                theirs,
                lcoe(&case, method)?,
                4,
            ));
        }
    }

    for case in rows("finance/npf_indicators")? {
        let name = case.text("case");
        if ["level", "negative_irr", "replacement_dip"].contains(&name) {
            let engine = Engine::from_toml(&format!("discount_rate = {}", case.text("rate")))?;
            let found = engine
                .appraise_flows(&case.list("flows_USD")?)
                .ok_or("no flows")?;
            let irr = 100.0 * found.irr.ok_or("no IRR")?;
            table.push(peer(
                format!("numpy-financial: NPV of `{name}`, USD"),
                case.get("npf_npv_USD")?,
                found.npv,
                4,
            ));
            table.push(peer(
                format!("numpy-financial: IRR of `{name}`, %"),
                100.0 * case.get("npf_irr")?,
                irr,
                4,
            ));
        }
    }

    page.text(
        "The [finance engine](finance.md) against PySAM 7.1.1 \
        and numpy-financial 1.0.0. The cases are those of
        `tests/reference/finance/`. Every cost and return \
        in the sections above comes from this engine too.",
    );
    page.comparisons(&table);
    page.text(
        "The `equity` row is the one outside check of the tax ledger. \
        Carried losses and indexation are checked only against
        the theses and a separate computation of the same equations.",
    );
    Ok(())
}
