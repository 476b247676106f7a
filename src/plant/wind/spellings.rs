//! The other ways of writing a wind farm's settings.

use toml::{Table, Value};

use crate::plant::Spellings;

pub(super) const SPELLINGS: Spellings = Spellings {
    aliases: &[("hub_m", "hub_height_m")],
    expand_short_forms: Some(gather_contract),
};

/// Gathers the short forms of a contract into its table: `contract = "total_sale"`, and two keys
/// that may be written beside it.
fn gather_contract(keys: &mut Table) {
    let mut contract = match keys.get("contract") {
        Some(kind @ Value::String(_)) => Table::from_iter([("kind".to_owned(), kind.clone())]),
        Some(Value::Table(contract)) => contract.clone(),
        Some(_) => return,
        None => Table::new(),
    };
    for key in ["self_consumption_share", "charge_residual_load"] {
        contract.extend(keys.remove_entry(key));
    }
    if !contract.is_empty() {
        keys.insert("contract".to_owned(), contract.into());
    }
}
