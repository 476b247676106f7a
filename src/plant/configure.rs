//! From a plant's settings to a plant that is ready to be assessed.

use std::sync::Arc;

use serde_json::Map;
use toml::Table;

use super::assess::ConfiguredPlant;
use super::config::{Common, PlantConfig, TARIFF, respell_finance};
use super::context::{Context, ReadFile, finance_engine};
use super::layers::PlantLayers;
use super::{Limits, Product, Traits, messages};
use crate::cell::{Layer, Surface};
use crate::error::{Result, ensure};
use crate::finance::{Engine, Method};
use crate::record::Record;
use crate::resource::ReductionRegistry;
use crate::settings::{merge, take_table};
use crate::text::Text;

impl PlantConfig {
    /// Builds the plant, and adds the reductions that it needs to the `registry`.
    pub(crate) fn build(
        self,
        name: &str,
        run_finance: &Table,
        registry: &mut ReductionRegistry,
        read_file: ReadFile,
    ) -> Result<ConfiguredPlant> {
        self.check_printed_yield(registry, read_file)?;
        let model = self.model;
        let inherited = self.inherited_finance(run_finance);
        let mut context = self.into_context(name, inherited.clone(), registry, read_file)?;
        let plant = (model.build)(&mut context)?;
        let traits = plant.traits();

        let limits = read_limits(&mut context, &traits)?;
        let cyclone_limits = context.take_on_cyclones()?;
        let common: Common = context.take()?;
        let tariff = read_finance(&mut context, &traits);
        ensure(
            traits.is_costed || limits.max_lcoe_usd_per_mwh.is_none(),
            "max_lcoe_usd_per_mwh",
            "the plant has no costs; give them first",
        )?;
        let layers = PlantLayers::new(model, &traits, tariff).choose(&common.layers)?;

        let record = traits
            .weather
            .and_then(|source| context.registry.climate.record(source));
        let is_illustrative = record.is_some_and(Record::is_too_short);
        if is_illustrative {
            context.warn(messages::illustrative());
        }

        let configured = ConfiguredPlant {
            name: name.to_owned(),
            model,
            plant,
            traits,
            limits,
            cyclone_limits,
            common,
            finance: context.finance,
            finance_keys: context.finance_keys,
            tariff,
            layers,
            is_illustrative,
            given: context.given,
            settings: context.resolved,
        };
        for notice in configured.idle_settings(&inherited) {
            context.registry.warn(notice.about(name));
        }
        Ok(configured)
    }

    /// The keys of the run's finance that the plant takes, unless it has its own.
    fn inherited_finance(&self, run_finance: &Table) -> Table {
        let mut keys = run_finance.clone();
        respell_finance(&mut keys);
        keys.retain(|key, _| self.inherits(key));
        keys
    }

    /// Settles the plant's finance: its own keys override those that it inherits from the run.
    fn into_context<'a, 'b>(
        mut self,
        name: &'a str,
        mut finance_keys: Table,
        registry: &'a mut ReductionRegistry<'b>,
        read_file: ReadFile<'a>,
    ) -> Result<Context<'a, 'b>> {
        let own_finance = take_table(&mut self.keys, "finance")?;
        let has_own_tariff = own_finance.contains_key(TARIFF);
        merge(&mut finance_keys, own_finance);
        let finance =
            finance_engine(&finance_keys, Table::new()).map_err(|error| error.under("finance"))?;

        let mut context = Context {
            registry,
            finance: Arc::new(finance),
            finance_keys,
            has_own_tariff,
            read_file,
            name,
            keys: self.keys,
            siting: self.siting,
            given: self.given,
            resolved: Map::new(),
        };
        context.resolve("model", self.model.name);
        context.resolve("preset", self.preset.map(|preset| preset.name));
        Ok(context)
    }
}

/// Reads the user's limits, with the plant's own wherever the user sets none.
fn read_limits(context: &mut Context, traits: &Traits) -> Result<Limits> {
    let place = match traits.surface {
        Surface::Sea | Surface::Lake => Text::new("at sea", "en el mar"),
        Surface::Land => Text::new("on land", "en tierra"),
    };
    for key in Limits::idle_on(traits.surface) {
        if context.given_limit(key).is_some() {
            context.warn(messages::setting_does_not_apply(place, key));
        }
    }

    let mut defaults = traits.limits.clone();
    if traits.product == Product::Electricity && traits.is_costed {
        defaults.max_lcoe_usd_per_mwh = context.siting.max_lcoe_usd_per_mwh;
    }
    let defaults = Table::try_from(defaults).expect("settings can be written as TOML");
    for (key, value) in defaults {
        context.keys.entry(key).or_insert(value);
    }
    let limits: Limits = context.take()?;

    if let Some(min_m) = limits.min_depth_m
        && let Some(max_m) = limits.max_depth_m
    {
        let fault = format!("it is less than `min_depth_m`, {min_m}; raise it, or lower that");
        ensure(min_m <= max_m, "max_depth_m", &fault)?;
    }
    if let Some(min_km) = limits.min_distance_km
        && let Some(max_km) = limits.max_distance_km
    {
        let fault = format!("it is less than `min_distance_km`, {min_km}; raise it, or lower that");
        ensure(min_km <= max_km, "max_distance_km", &fault)?;
    }
    Ok(limits)
}

/// Records the plant's finance, and returns the tariff that its output earns.
fn read_finance(context: &mut Context, traits: &Traits) -> Option<f64> {
    let terms = context.finance.terms().clone();
    context.resolve("finance", &terms);
    if terms.has_debt_or_tax() && terms.method == Method::Discounted {
        context.warn(messages::debt_and_tax_ignored());
    }

    match traits.product {
        Product::Electricity => terms.tariff_usd_per_mwh,
        Product::Heat => context.own_tariff(),
    }
}

impl ConfiguredPlant {
    /// Its finance, with some keys overridden.
    pub(crate) fn finance_with(&self, mut overrides: Table) -> Result<Engine> {
        respell_finance(&mut overrides);
        finance_engine(&self.finance_keys, overrides)
    }

    /// Makes it write the layer `name` too, if it has such a layer, and returns that layer.
    pub(crate) fn add_layer(&mut self, name: &str) -> Option<&'static Layer> {
        let layer = PlantLayers::new(self.model, &self.traits, self.tariff).find(name)?;
        if !layer.is_among(&self.layers) {
            self.layers.push(layer);
        }
        Some(layer)
    }
}
