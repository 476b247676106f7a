//! A plant's settings: the user's, which override its preset's, which override its model's.

use toml::{Table, Value};

use super::printed::PrintedYield;
use super::{MODELS, Model, Preset, SitingDefaults};
use crate::error::{Error, Result};
use crate::finance::Terms;
use crate::resource::ResourceSettings;
use crate::resource::cyclone::CycloneSettings;
use crate::settings::{Settings, check, merge, settings, take_table, unknown};

/// Another spelling of a key, and the key.
type Alias = (&'static str, &'static str);

const ALIASES: [Alias; 3] = [
    ("min_distance_to_shore_km", "min_distance_km"),
    ("max_distance_to_shore_km", "max_distance_km"),
    ("max_lcoh_usd_per_mwh", "max_lcoe_usd_per_mwh"),
];
const FINANCE_ALIASES: [Alias; 3] = [
    ("tariff", TARIFF),
    ("price", TARIFF),
    ("preset", "tax_preset"),
];
pub(super) const TARIFF: &str = "tariff_usd_per_mwh";

/// Other ways of writing the settings of one model.
pub(super) struct Spellings {
    pub(super) aliases: &'static [Alias],
    /// Rewrites any short forms among the user's settings as the settings that they stand for.
    pub(super) expand_short_forms: Option<fn(&mut Table)>,
}

impl Spellings {
    pub(super) const NONE: Self = Self {
        aliases: &[],
        expand_short_forms: None,
    };
}

settings! {
    /// What every plant takes besides its [`Limits`](super::Limits).
    pub(crate) struct Common {
        /// More layers than the usual ones.
        layers: Vec<String> = Vec::new(),
        /// Smaller patches of feasible cells are rejected.
        min_area_km2: f64 = 0.0 => "check::non_negative",
        /// Scales the capital cost.
        capex_multiplier: f64 = 1.0 => "check::non_negative",
        /// Scales the running cost.
        opex_multiplier: f64 = 1.0 => "check::non_negative",
        /// Scales the output.
        energy_multiplier: f64 = 1.0 => "check::positive",
    }
}

/// The settings of one plant, merged but not yet read.
///
/// Besides ordinary settings, the TOML of a model or of a preset may hold:
/// - `[when.KEY.VALUE]`: more settings, which apply when KEY has that value;
/// - `[conditions]`: what `seascreen plant` assumes unless it is told otherwise;
/// - `[printed]`: the source's own yield and site, for `seascreen plant` when it has no weather;
/// - `[printed_for]`: under the key of that yield, the settings on which it depends.
#[derive(Clone)]
pub(crate) struct PlantConfig {
    pub(crate) model: &'static Model,
    /// The preset that the user chose.
    pub(super) preset: Option<Preset>,
    pub(crate) keys: Table,
    /// The rules that apply where `keys` give none.
    pub(crate) siting: &'static SitingDefaults,
    /// Those of the `keys` that the user wrote.
    pub(super) given: Table,
    pub(super) printed_yield: Option<PrintedYield>,
}

impl PlantConfig {
    /// `standalone` is `None` in a pipeline. For `seascreen plant` it says whether any weather is
    /// stated.
    pub(crate) fn new(mut given: Table, standalone: Option<bool>) -> Result<Self> {
        let model = take_model(&mut given)?;
        let preset = take_preset(&mut given, model)?;
        respell(&mut given, &ALIASES);
        respell(&mut given, model.spellings.aliases);
        if let Some(expand) = model.spellings.expand_short_forms {
            expand(&mut given);
        }
        if let Some(Value::Table(finance)) = given.get_mut("finance") {
            respell_finance(finance);
        }

        let mut keys = built_in_settings(model.defaults, &given, standalone)?;
        if let Some(preset) = preset {
            merge(
                &mut keys,
                built_in_settings(preset.toml, &given, standalone)?,
            );
        }
        let printed_for = take_table(&mut keys, "printed_for")?;
        let printed_yield = PrintedYield::at_stake(printed_for, &keys, &given);
        merge(&mut keys, given.clone());
        Ok(Self {
            model,
            preset,
            keys,
            siting: &SitingDefaults::NONE,
            given,
            printed_yield,
        })
    }

    /// The same settings, with some of them overridden.
    pub(crate) fn with(mut self, mut overrides: Table) -> Self {
        respell(&mut overrides, &ALIASES);
        respell(&mut overrides, self.model.spellings.aliases);
        merge(&mut self.keys, overrides);
        self
    }

    /// Whether the run's `[finance]` decides `key` for this plant.
    pub(crate) fn shares_finance(&self, key: &str) -> bool {
        let key = match FINANCE_ALIASES.iter().find(|(alias, _)| *alias == key) {
            Some((_, spelling)) => spelling,
            None => key,
        };
        let own_value = self
            .keys
            .get("finance")
            .and_then(|finance| finance.get(key));
        own_value.is_none() && self.inherits(key)
    }

    /// A preset brings the finance of its source, and takes only the tariff from the run.
    pub(super) fn inherits(&self, finance_key: &str) -> bool {
        self.preset.is_none() || finance_key == TARIFF
    }

    /// Fails for a key that is neither the plant's nor one of `others`.
    pub(crate) fn check_keys(&self, others: &[&str]) -> Result<()> {
        let mut valid: Vec<&str> = Vec::new();
        for group in self.model.all_groups() {
            valid.extend(group.keys);
        }
        valid.extend(others);
        valid.extend(["model", "preset", "finance"]);
        let Some(key) = self.keys.keys().find(|key| !valid.contains(&key.as_str())) else {
            return Ok(());
        };

        let model = self.model.name;
        for (table, keys) in [
            ("finance", Terms::KEYS),
            ("resource", ResourceSettings::KEYS),
            ("cyclones", CycloneSettings::KEYS),
        ] {
            if keys.contains(&key.as_str()) {
                return Err(Error::setting(
                    key,
                    format!(
                        "unknown key of {model}: it belongs under [{table}], as `{table}.{key}`"
                    ),
                ));
            }
        }
        Err(Error::setting(
            key,
            unknown(&format!("key of {model}"), key, &valid),
        ))
    }
}

/// Takes a value out of `table` as text, whatever its type, so that a message can quote it.
fn take_word(table: &mut Table, key: &str) -> Option<String> {
    match table.remove(key)? {
        Value::String(word) => Some(word),
        other => Some(other.to_string()),
    }
}

fn take_model(given: &mut Table) -> Result<&'static Model> {
    let names: Vec<&str> = MODELS.iter().map(|model| model.name).collect();
    let Some(name) = take_word(given, "model") else {
        return Err(Error::input(format!(
            "it needs a `model`: one of {}",
            names.join(", ")
        )));
    };
    match MODELS.iter().find(|model| model.name == name) {
        Some(model) => Ok(model),
        None => Err(Error::setting("model", unknown("model", &name, &names))),
    }
}

fn take_preset(given: &mut Table, model: &Model) -> Result<Option<Preset>> {
    let Some(name) = take_word(given, "preset") else {
        return Ok(None);
    };
    if let Some(preset) = model.preset
        && preset.name == name
    {
        return Ok(Some(preset));
    }

    let kind = format!("preset of {}", model.name);
    let valid = Vec::from_iter(model.preset.map(|preset| preset.name));
    Err(Error::setting("preset", unknown(&kind, &name, &valid)))
}

/// Reads the TOML of a model or of a preset, with the parts of it that apply.
fn built_in_settings(toml: &str, given: &Table, standalone: Option<bool>) -> Result<Table> {
    let mut keys: Table = toml.parse().expect("the tests read every preset");
    apply_cases(&mut keys, given)?;

    let conditions = take_table(&mut keys, "conditions")?;
    let printed = take_table(&mut keys, "printed")?;
    if let Some(has_weather) = standalone {
        merge(&mut keys, conditions);
        if !has_weather {
            merge(&mut keys, printed);
        }
    }
    Ok(keys)
}

/// Merges in the `[when.KEY.VALUE]` tables that the `given` settings, or else `keys`, select.
fn apply_cases(keys: &mut Table, given: &Table) -> Result<()> {
    let cases_by_key = take_table(keys, "when")?;
    let defaults = keys.clone();
    for (key, cases) in cases_by_key {
        if let Some(Value::String(choice)) = given.get(&key).or(defaults.get(&key))
            && let Some(Value::Table(case)) = cases.get(choice)
        {
            merge(keys, case.clone());
        }
    }
    Ok(())
}

/// Gives each key its one spelling. Two tables must agree on that before they are merged.
fn respell(table: &mut Table, aliases: &[Alias]) {
    for (alias, key) in aliases {
        if let Some(value) = table.remove(*alias) {
            table.insert((*key).to_owned(), value);
        }
    }
}

pub(super) fn respell_finance(finance: &mut Table) {
    respell(finance, &FINANCE_ALIASES);
}
