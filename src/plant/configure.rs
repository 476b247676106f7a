//! From a plant's table of settings to a plant that is ready to be assessed.

use std::sync::Arc;

use serde_json::Map;
use toml::{Table, Value};

use super::assess::ConfiguredPlant;
use super::{Limits, MODELS, Model, Product, messages, results};
use crate::cell::{Layer, Surface, choose_layers};
use crate::error::{Error, Result, ensure};
use crate::finance::{Engine, Method, Terms};
use crate::record::{Record, Source};
use crate::resource::{ReductionRegistry, ResourceSettings};
use crate::settings::{self, Settings, check, merge, settings, take_table, unknown};
use crate::text::{Notice, Text};

/// Other spellings of settings.
const ALIASES: [(&str, &str); 3] = [
    ("max_distance_to_shore_km", "max_distance_km"),
    ("max_lcoh_usd_per_mwh", "max_lcoe_usd_per_mwh"),
    ("hub_m", "hub_height_m"),
];
/// Other spellings of finance keys. Layers must agree on one before they are merged.
const FINANCE_ALIASES: [(&str, &str); 3] = [
    ("tariff", TARIFF),
    ("price", TARIFF),
    ("preset", "tax_preset"),
];
const TARIFF: &str = "tariff_usd_per_mwh";

settings! {
    /// What every plant takes besides its [`Limits`].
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

/// Reads the text of a file that a setting names. Gives what to call it in a message, and the text.
pub(crate) type Files<'a> = &'a dyn Fn(&str) -> Result<(String, String)>;

/// A plant's settings: the user's, over its preset's, over its model's defaults.
///
/// Besides ordinary settings, a model's TOML and a preset's may hold:
/// - `[when.KEY.VALUE]`: more settings that apply when KEY has that value;
/// - `[conditions]`: what `seascreen plant` assumes unless it is told;
/// - `[printed]`: the source's own yield and site, for `seascreen plant` when it is told no
///   weather.
#[derive(Clone)]
pub(crate) struct PlantConfig {
    pub(crate) model: &'static Model,
    has_preset: bool,
    pub(crate) keys: Table,
}

fn respell(table: &mut Table, aliases: &[(&str, &str)]) {
    for (alias, key) in aliases {
        if let Some(value) = table.remove(*alias) {
            table.insert((*key).to_owned(), value);
        }
    }
}

/// Gathers the short forms of a contract into its table: `contract = "total_sale"`, and two keys
/// written beside it.
fn gather_contract(own: &mut Table) {
    let mut contract = match own.get("contract") {
        Some(kind @ Value::String(_)) => Table::from_iter([("kind".to_owned(), kind.clone())]),
        Some(Value::Table(contract)) => contract.clone(),
        Some(_) => return,
        None => Table::new(),
    };
    contract.extend(
        ["self_consumption_share", "charge_residual_load"]
            .iter()
            .filter_map(|key| own.remove_entry(*key)),
    );
    if !contract.is_empty() {
        own.insert("contract".to_owned(), contract.into());
    }
}

/// A layer of TOML with the `[when]` parts that the user's settings, or its own, select.
fn selected(mut layer: Table, chosen: &Table) -> Table {
    let mut chosen = chosen.clone();
    for (key, value) in &layer {
        chosen.entry(key).or_insert_with(|| value.clone());
    }
    for (key, cases) in take_table(&mut layer, "when").unwrap_or_default() {
        if let Some(Value::Table(case)) = chosen
            .get(&key)
            .and_then(Value::as_str)
            .and_then(|value| cases.get(value))
        {
            merge(&mut layer, case.clone());
        }
    }
    layer
}

impl PlantConfig {
    /// `standalone` is `None` in a pipeline. For `seascreen plant` it says whether any weather is
    /// stated.
    pub(crate) fn new(mut own: Table, standalone: Option<bool>) -> Result<Self> {
        let names: Vec<&str> = MODELS.iter().map(|model| model.name).collect();
        let mut word = |key: &str| {
            own.remove(key).map(|value| {
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned)
            })
        };
        let name = word("model").ok_or_else(|| {
            Error::input(format!("it needs a `model`: one of {}", names.join(", ")))
        })?;
        let model = *MODELS
            .iter()
            .find(|model| model.name == name)
            .ok_or_else(|| Error::setting("model", unknown("model", &name, &names)))?;
        let preset = word("preset");
        if let Some(name) = preset.as_ref().filter(|name| *name != model.preset.0) {
            return Err(Error::setting(
                "preset",
                unknown(
                    &format!("preset of {}", model.name),
                    name,
                    &[model.preset.0],
                ),
            ));
        }
        respell(&mut own, &ALIASES);
        if model
            .groups
            .iter()
            .any(|group| group.keys.contains(&"contract"))
        {
            gather_contract(&mut own);
        }
        if let Some(Value::Table(finance)) = own.get_mut("finance") {
            respell(finance, &FINANCE_ALIASES);
        }

        let mut keys = Table::new();
        for text in [
            Some(model.defaults),
            preset.as_ref().map(|_| model.preset.1),
        ]
        .into_iter()
        .flatten()
        {
            let mut layer = selected(text.parse().expect("the tests read every preset"), &own);
            let (conditions, printed) = (
                take_table(&mut layer, "conditions")?,
                take_table(&mut layer, "printed")?,
            );
            merge(&mut keys, layer);
            match standalone {
                None => {}
                Some(true) => merge(&mut keys, conditions),
                Some(false) => [conditions, printed]
                    .into_iter()
                    .for_each(|more| merge(&mut keys, more)),
            }
        }
        merge(&mut keys, own);
        Ok(Self {
            model,
            has_preset: preset.is_some(),
            keys,
        })
    }

    /// With more settings laid over its own.
    pub(crate) fn with(mut self, mut over: Table) -> Self {
        respell(&mut over, &ALIASES);
        merge(&mut self.keys, over);
        self
    }

    /// Whether the run's `[finance]` decides `key` for this plant.
    pub(crate) fn shares_finance(&self, key: &str) -> bool {
        let key = FINANCE_ALIASES
            .iter()
            .find(|(alias, _)| *alias == key)
            .map_or(key, |(_, key)| key);
        (!self.has_preset || key == TARIFF)
            && self
                .keys
                .get("finance")
                .and_then(|own| own.get(key))
                .is_none()
    }

    /// Fails for a key that is not the plant's. `others` were valid too, and have been taken out.
    pub(crate) fn check_keys(&self, others: &[&str]) -> Result<()> {
        let groups = self.model.all_groups();
        let valid: Vec<&str> = groups
            .flat_map(|group| group.keys)
            .chain(others)
            .copied()
            .chain(["model", "preset", "finance"])
            .collect();
        let Some(key) = self.keys.keys().find(|key| !valid.contains(&key.as_str())) else {
            return Ok(());
        };
        let homes = [
            ("finance", Terms::KEYS),
            ("resource", ResourceSettings::KEYS),
        ];
        let why = match homes
            .into_iter()
            .find(|(_, keys)| keys.contains(&key.as_str()))
        {
            Some((home, _)) => {
                format!(
                    "unknown key of {}: it belongs under [{home}], as `{home}.{key}`",
                    self.model.name
                )
            }
            None => unknown(&format!("key of {}", self.model.name), key, &valid),
        };
        Err(Error::setting(key, why))
    }

    /// Builds the plant. Without a preset it shares `run_finance`; a preset brings its source's
    /// own.
    pub(crate) fn build(
        mut self,
        name: &str,
        run_finance: &Table,
        registry: &mut ReductionRegistry,
        files: Files,
    ) -> Result<ConfiguredPlant> {
        let mut finance_keys = run_finance.clone();
        respell(&mut finance_keys, &FINANCE_ALIASES);
        finance_keys.retain(|key, _| !self.has_preset || key == TARIFF);
        let own_finance = take_table(&mut self.keys, "finance")?;
        let has_own_tariff = own_finance.contains_key(TARIFF);
        merge(&mut finance_keys, own_finance);
        let finance = Arc::new(Engine::new(
            Terms::read(finance_keys.clone()).map_err(|error| error.under("finance"))?,
        ));

        let mut context = Context {
            registry,
            finance,
            finance_keys,
            has_own_tariff,
            files,
            name,
            keys: self.keys,
            resolved: Map::new(),
        };
        context
            .resolved
            .insert("model".to_owned(), self.model.name.into());
        context.resolved.insert(
            "preset".to_owned(),
            self.has_preset.then_some(self.model.preset.0).into(),
        );
        let plant = (self.model.build)(&mut context)?;
        let traits = plant.traits();
        let (place, idle): (_, &[&str]) = match traits.surface {
            Surface::Sea => (
                Text::new("at sea", "en el mar"),
                &["max_slope_pct", "min_elevation_m"],
            ),
            Surface::Land => (
                Text::new("on land", "en tierra"),
                &[
                    "min_depth_m",
                    "max_depth_m",
                    "max_distance_km",
                    "max_distance_to_port_km",
                ],
            ),
        };
        for key in idle
            .iter()
            .filter(|key| context.given_limit(key).is_some())
            .collect::<Vec<_>>()
        {
            context.warn(messages::setting_does_not_apply(place, key));
        }
        let limits = context.limits(&traits.limits)?;
        let common: Common = context.take()?;
        let terms = context.finance.terms().clone();
        context
            .resolved
            .insert("finance".to_owned(), settings::to_json(&terms));
        if terms.has_debt_or_tax() && terms.method == Method::Discounted {
            context.warn(messages::debt_and_tax_ignored());
        }
        let tariff = if traits.product == Product::Electricity {
            terms.tariff_usd_per_mwh
        } else {
            context.own_tariff()
        };
        ensure(
            traits.is_costed || limits.max_lcoe_usd_per_mwh.is_none(),
            "max_lcoe_usd_per_mwh",
            "the plant has no costs; give them first",
        )?;
        let layers = layers_of(
            self.model,
            &traits,
            tariff.is_some() || traits.has_price,
            &common.layers,
        )?;

        let record = traits
            .weather
            .and_then(|source| context.registry.climate.record(source));
        let is_illustrative = record.is_some_and(Record::is_too_short);
        if is_illustrative {
            context.warn(messages::illustrative());
        }
        let Context {
            finance,
            finance_keys,
            resolved,
            ..
        } = context;
        Ok(ConfiguredPlant {
            name: name.to_owned(),
            model: self.model,
            plant,
            traits,
            limits,
            common,
            finance,
            finance_keys,
            tariff,
            layers,
            is_illustrative,
            settings: resolved,
        })
    }
}

impl ConfiguredPlant {
    /// Its finance with `over` laid on it.
    pub(crate) fn finance_with(&self, mut over: Table) -> Result<Engine> {
        let mut keys = self.finance_keys.clone();
        respell(&mut over, &FINANCE_ALIASES);
        merge(&mut keys, over);
        Terms::read(keys).map(Engine::new)
    }

    /// Has it write `name` too, if it has such a layer, and returns that layer.
    pub(crate) fn add_layer(&mut self, name: &str) -> Option<&'static Layer> {
        let has_price = self.tariff.is_some() || self.traits.has_price;
        let offered = layers_of(self.model, &self.traits, has_price, &["all".to_owned()]).ok()?;
        let layer = offered.into_iter().find(|layer| layer.is_called(name))?;
        if !self.layers.iter().any(|held| std::ptr::eq(*held, layer)) {
            self.layers.push(layer);
        }
        Some(layer)
    }
}

fn layers_of(
    model: &Model,
    traits: &super::Traits,
    has_price: bool,
    asked: &[String],
) -> Result<Vec<&'static Layer>> {
    let (cost, other_cost) = if traits.product == Product::Heat {
        (&results::LCOH, &results::LCOE)
    } else {
        (&results::LCOE, &results::LCOH)
    };
    let mut usual = vec![&results::ENERGY];
    let mut offered: Vec<&'static Layer> = model
        .layers
        .iter()
        .flat_map(|list| list.iter().copied())
        .chain(results::OUTPUT.iter().copied())
        .collect();
    if traits.is_costed {
        usual.insert(0, cost);
        offered.extend(
            results::COSTS
                .iter()
                .filter(|layer| !std::ptr::eq(**layer, other_cost)),
        );
    }
    usual.extend(&traits.layers);
    if traits.is_costed && has_price {
        usual.extend([&results::NPV, &results::IRR, &results::PAYBACK]);
        offered.extend(results::RETURNS);
    } else if let Some(layer) = results::RETURNS
        .iter()
        .find(|layer| asked.iter().any(|name| name == layer.name))
    {
        return Err(Error::setting(
            "layers",
            format!(
                "`{}` needs costs and a price; set `finance.{TARIFF}`",
                layer.name
            ),
        ));
    }
    choose_layers(usual, &offered, asked)
}

/// What a model is given to build a plant from.
pub(super) struct Context<'a, 'b> {
    pub(super) registry: &'a mut ReductionRegistry<'b>,
    pub(super) finance: Arc<Engine>,
    finance_keys: Table,
    has_own_tariff: bool,
    files: Files<'a>,
    name: &'a str,
    keys: Table,
    resolved: Map<String, serde_json::Value>,
}

impl Context<'_, '_> {
    /// Reads one of the model's groups of settings.
    pub(super) fn take<T: Settings>(&mut self) -> Result<T> {
        let taken: T = settings::take(&mut self.keys)?;
        if let serde_json::Value::Object(values) = settings::to_json(&taken) {
            for (key, value) in values {
                self.resolved.entry(key).or_insert(value);
            }
        }
        Ok(taken)
    }

    /// Records the value that a setting has come to have.
    pub(super) fn resolve(&mut self, key: &str, value: impl serde::Serialize) {
        self.resolved
            .insert(key.to_owned(), settings::to_json(&value));
    }

    /// The user's limits, and the plant's own where the user sets none.
    fn limits(&mut self, usual: &Limits) -> Result<Limits> {
        for (key, value) in Table::try_from(usual).unwrap_or_default() {
            self.keys.entry(key).or_insert(value);
        }
        let limits: Limits = self.take()?;
        let leaves_room = limits
            .min_depth_m
            .zip(limits.max_depth_m)
            .is_none_or(|(least, most)| least <= most);
        ensure(
            leaves_room,
            "max_depth_m",
            &format!(
                "it is less than `min_depth_m`, {}; raise it",
                limits.min_depth_m.unwrap_or(0.0)
            ),
        )?;
        Ok(limits)
    }

    /// One of the [`Limits`], where the user sets it.
    pub(super) fn given_limit(&self, key: &str) -> Option<f64> {
        self.keys.get(key)?.clone().try_into().ok()
    }

    /// The tariff in the plant's own finance. The run's is for electricity.
    pub(super) fn own_tariff(&self) -> Option<f64> {
        self.finance
            .terms()
            .tariff_usd_per_mwh
            .filter(|_| self.has_own_tariff)
    }

    pub(super) fn warn(&mut self, notice: Notice) {
        self.registry.warn(notice.about(self.name));
    }

    /// The same, for what it assumes in cells that `source` does not cover.
    pub(super) fn warn_if_lacking(&mut self, source: Source, notice: Notice) {
        self.registry
            .warn_if_lacking(source, notice.about(self.name));
    }

    /// Parses the file that the setting `key` names.
    pub(super) fn file<T>(
        &self,
        key: &str,
        path: &str,
        parse: impl FnOnce(&str, &str) -> Result<T>,
    ) -> Result<T> {
        (self.files)(path)
            .and_then(|(name, text)| parse(&name, &text))
            .map_err(|error| error.under(key))
    }

    /// The plant's finance with the keys of the setting `key` laid over it.
    pub(super) fn finance_with(&self, key: &str, over: Table) -> Result<Engine> {
        let mut keys = self.finance_keys.clone();
        merge(&mut keys, over);
        Terms::read(keys)
            .map(Engine::new)
            .map_err(|error| error.under(key))
    }
}
