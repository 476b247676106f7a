//! Settings that have no effect, because of the plant's other settings.
//!
//! Each [`Rule`] names some keys, and the circumstance in which nothing reads them. Only what the
//! user wrote draws a notice, and only where it differs from the default.

mod draws;
mod finance;
mod models;

use serde_json::Value as Json;
use toml::{Table, Value};

use super::config::{TARIFF, respell_finance};
use super::printed::restates;
use super::{ConfiguredPlant, PlantConfig};
use crate::cell::Cell;
use crate::finance::Terms;
use crate::settings::to_json;
use crate::text::{Notice, Text, notices};

notices! {
    fn setting_has_no_effect(key: &str, subject: Text, cause: Text) -> Caveat {
        en: "`{key}` has no effect on {subject}: {cause}",
        es: "`{key}` no influye en {subject}: {cause}",
    }
}

// What a setting leaves as it is.
const RESULTS: Text = Text::new("the results", "los resultados");
const ENERGY: Text = Text::new("the energy", "la energía");
const COST: Text = Text::new("the levelised cost", "el costo nivelado");

/// A circumstance in which some settings have no effect.
struct Rule {
    /// They are dotted keys, and each stands for any keys under it too.
    keys: &'static [&'static str],
    holds: fn(&Setup) -> bool,
    subject: Text,
    cause: Text,
}

impl Rule {
    fn covers(&self, key: &str) -> bool {
        self.keys.iter().any(|listed| is_within(key, listed))
    }

    fn notice(&self, key: &str) -> Notice {
        setting_has_no_effect(key, self.subject, self.cause)
    }
}

/// Whether the dotted `key` is `table`, or lies under it.
fn is_within(key: &str, table: &str) -> bool {
    let rest = key.strip_prefix(table);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A plant, with its own finance or with that of a draw.
struct Setup<'a> {
    plant: &'a ConfiguredPlant,
    terms: &'a Terms,
}

impl<'a> Setup<'a> {
    fn of(plant: &'a ConfiguredPlant) -> Self {
        let terms = plant.finance.terms();
        Self { plant, terms }
    }

    /// The resolved value of a dotted key. It is null for a key that is not set.
    fn get(&self, key: &str) -> &Json {
        let (outer, inner) = key.split_once('.').unwrap_or((key, ""));
        let value = self.plant.settings.get(outer).unwrap_or(&Json::Null);
        inner
            .split_terminator('.')
            .fold(value, |table, part| &table[part])
    }

    fn has(&self, key: &str) -> bool {
        !self.get(key).is_null()
    }

    /// The first rule that leaves one of the plant's own keys without effect.
    fn rule_against(&self, key: &str) -> Option<&'static Rule> {
        let mut rules = models::rules_of(self.plant.model.name);
        rules.find(|rule| rule.covers(key) && (rule.holds)(self))
    }

    /// The first rule that leaves a key of its finance without effect.
    fn rule_against_finance(&self, key: &str) -> Option<&'static Rule> {
        let mut rules = finance::RULES.iter();
        rules.find(|rule| rule.covers(key) && (rule.holds)(self))
    }
}

impl ConfiguredPlant {
    /// The notices of the user's settings that do nothing. `inherited` is what it takes from the
    /// run's finance.
    pub(super) fn idle_settings(&self, inherited: &Table) -> Vec<Notice> {
        let setup = Setup::of(self);
        let mut notices = Vec::new();

        let mut defaults = serde_json::Map::new();
        for group in self.model.all_groups() {
            if let Json::Object(values) = (group.defaults)() {
                defaults.extend(values);
            }
        }
        for key in changed_keys(&self.given, &Json::Object(defaults)) {
            notices.extend(setup.rule_against(&key).map(|rule| rule.notice(&key)));
        }

        // The run's finance is there for the plants that have costs.
        let mut finance_keys = inherited.clone();
        finance_keys.retain(|_, _| self.traits.is_costed);
        if let Some(Value::Table(own)) = self.given.get("finance") {
            finance_keys.extend(own.clone());
        }
        for key in changed_keys(&finance_keys, &to_json(&Terms::default())) {
            if let Some(rule) = setup.rule_against_finance(&key)
                && !finance::is_said_already(&setup, rule)
            {
                notices.push(rule.notice(&format!("finance.{key}")));
            }
        }
        notices
    }

    /// The notices of the user's siting rules that a lone `cell` of stated conditions cannot test.
    pub(crate) fn untested_rules(&self, cell: &Cell) -> Vec<Notice> {
        let unstated = Text::new(
            "the site's condition that it tests is not stated",
            "no se indica la condición del sitio que comprueba",
        );
        let needs_map = Text::new("it needs a map", "necesita un mapa");

        let mut untested = vec![("min_area_km2", needs_map)];
        let conditions = if self.is_on_land() {
            vec![
                ("max_slope_pct", cell.slope_pct),
                ("max_distance_to_grid_km", cell.distance_to_grid_km),
            ]
        } else {
            vec![
                ("min_depth_m", cell.depth_m),
                ("max_depth_m", cell.depth_m),
                ("max_distance_to_port_km", cell.distance_to_port_km),
                ("max_distance_to_grid_km", cell.distance_to_grid_km),
            ]
        };
        for (key, condition) in conditions {
            if condition.is_none() {
                untested.push((key, unstated));
            }
        }

        untested.retain(|(key, _)| self.given.contains_key(*key));
        untested
            .into_iter()
            .map(|(key, cause)| setting_has_no_effect(key, RESULTS, cause).about(&self.name))
            .collect()
    }
}

/// The notices of those keys of the run's `[finance]` that none of its `plants` takes.
pub(crate) fn untaken_finance(
    run_finance: &Table,
    plants: &[(&PlantConfig, &ConfiguredPlant)],
) -> Vec<Notice> {
    let cause = Text::new(
        "no plant takes it from `[finance]`. A preset has its source's finance, a plant's own \
         value comes first, and the tariff is not for heat or for a contract",
        "ninguna planta lo toma de `[finance]`. Un preajuste tiene el financiamiento de su fuente, \
         el valor propio de una planta prevalece, y la tarifa no es para el calor ni para un \
         contrato",
    );
    let mut keys = run_finance.clone();
    respell_finance(&mut keys);
    // The run's price year also heads its totals.
    keys.remove("price_year");

    let defaults = to_json(&Terms::default());
    let mut notices = Vec::new();
    for (key, value) in &keys {
        let is_taken = plants.iter().any(|(config, plant)| {
            config.shares_finance(key) && (key != TARIFF || plant.takes_the_tariff())
        });
        if !plants.is_empty() && !is_taken && !restates(value, &defaults[key]) {
            let key = format!("finance.{key}");
            notices.push(setting_has_no_effect(&key, RESULTS, cause));
        }
    }
    notices
}

/// The dotted keys of those values in `given` that differ from their `defaults`.
fn changed_keys(given: &Table, defaults: &Json) -> Vec<String> {
    let mut keys = Vec::new();
    for (key, value) in given {
        match value {
            Value::Table(inner) if !inner.is_empty() => {
                let inner_keys = changed_keys(inner, &defaults[key]);
                keys.extend(inner_keys.iter().map(|inner| format!("{key}.{inner}")));
            }
            _ if restates(value, &defaults[key]) => {}
            _ => keys.push(key.clone()),
        }
    }
    keys
}
