//! Making each plant's draws from the varied settings.

use std::ops::Range;
use std::sync::Arc;

use toml::{Table, Value};

use super::Uncertainty;
use super::draws::{Draws, Multiplier};
use super::mix::VariedCost;
use crate::error::{Error, Result, ensure};
use crate::numerics::min_max;
use crate::plant::{ConfiguredPlant, PlantConfig};
use crate::settings::{merge, nested, unknown};

/// A drawn multiplier must be positive. These bounds also keep the costs finite.
const VALID_MULTIPLIERS: Range<f64> = 1e-6..1e6;

/// Builds the plant of a name anew, from other settings.
type BuildPlant<'a> = dyn FnMut(&str, PlantConfig) -> Result<ConfiguredPlant> + 'a;

impl Uncertainty {
    /// The draws of each of `plants`, or `None` for one that has no costs.
    pub(crate) fn draws(
        &self,
        plants: &[(&PlantConfig, &ConfiguredPlant)],
        build: &mut BuildPlant,
    ) -> Result<Vec<Option<Draws>>> {
        let count = self.samples as usize;
        let mut samplers: Vec<PlantSampler> = plants
            .iter()
            .map(|&(config, plant)| PlantSampler::new(config, plant, count))
            .collect();

        for setting in self.varied_settings()? {
            let sample = ParameterSample {
                values: setting.distribution.draw(count, self.seed, &setting.key),
                key: setting.key,
            };

            let mut is_used = false;
            for sampler in &mut samplers {
                if let Some(target) = sampler.target_of(&sample.key) {
                    sampler.vary(target, &sample, build)?;
                    is_used = true;
                }
            }
            if !is_used {
                return Err(sample.unused_error(&samplers));
            }
        }

        samplers.into_iter().map(PlantSampler::finish).collect()
    }
}

/// The value of one varied setting in every draw.
struct ParameterSample {
    /// The setting's dotted key under `vary`.
    key: String,
    values: Vec<f64>,
}

impl ParameterSample {
    /// The key that an error about this setting names.
    fn place(&self) -> String {
        format!("vary.{}", self.key)
    }

    /// Explains that a plant or its finance refused one of the values.
    fn invalid_draw_error(&self, refusal: Error) -> Error {
        let message = format!("{refusal}. Every draw must be a valid value");
        Error::setting(&self.place(), message).caused_by(refusal)
    }

    /// Explains that the setting applies to no plant.
    fn unused_error(&self, samplers: &[PlantSampler]) -> Error {
        if self.key.starts_with("finance.") {
            return Error::setting(
                &self.place(),
                "no plant with costs takes it from [finance]; vary it as `plants.NAME.finance.…`",
            );
        }

        let mut examples = vec!["finance.discount_rate".to_owned()];
        for multiplier in Multiplier::ALL {
            examples.push(multiplier.key().to_owned());
        }
        for sampler in samplers {
            examples.push(format!("plants.{}.capex_multiplier", sampler.plant.name));
        }
        let message = unknown("setting of a plant with costs", &self.key, &examples);
        Error::setting(&self.place(), message)
    }
}

/// What a varied setting changes in one plant.
enum Target<'a> {
    /// It changes this key of the plant's finance.
    Finance(&'a str),
    /// It scales a multiplier by the draw over `divisor`.
    Multiplier {
        multiplier: Multiplier,
        divisor: f64,
    },
    /// It changes this key of the plant, which must act on the costs alone.
    Cost(&'a str),
}

/// One plant's draws while they are being made.
struct PlantSampler<'a> {
    config: &'a PlantConfig,
    plant: &'a ConfiguredPlant,
    draws: Draws,
    /// The finance keys that each draw overrides. Its engine is built once they are all known.
    finance_overrides: Vec<Table>,
    /// Each varied key of the finance: its entry in `vary`, and then the key itself.
    varied_finance: Vec<(String, String)>,
}

impl<'a> PlantSampler<'a> {
    fn new(config: &'a PlantConfig, plant: &'a ConfiguredPlant, count: usize) -> Self {
        Self {
            config,
            plant,
            draws: Draws::unvaried(plant, count),
            finance_overrides: vec![Table::new(); count],
            varied_finance: Vec::new(),
        }
    }

    /// What the dotted `key` changes in this plant, if it applies to it.
    fn target_of<'k>(&self, key: &'k str) -> Option<Target<'k>> {
        if !self.plant.traits.is_costed {
            return None;
        }
        match key.strip_prefix("plants.") {
            Some(rest) => {
                let plant_key = rest.strip_prefix(&self.plant.name)?.strip_prefix('.')?;
                Some(self.target_of_plant_key(plant_key))
            }
            None => self.target_of_shared_key(key),
        }
    }

    /// A key under `plants.NAME` replaces the value that this plant has.
    fn target_of_plant_key<'k>(&self, key: &'k str) -> Target<'k> {
        if let Some(finance_key) = key.strip_prefix("finance.") {
            return Target::Finance(finance_key);
        }

        // The plant's costs already hold its own multiplier, so that is divided out. One that is
        // not a single positive factor is varied like any other cost setting.
        let stated = self.plant.settings.get(key);
        if let Some(multiplier) = Multiplier::with_key(key)
            && let Some(divisor) = stated.and_then(|value| value.as_f64())
            && divisor > 0.0
        {
            return Target::Multiplier {
                multiplier,
                divisor,
            };
        }
        Target::Cost(key)
    }

    /// A key of `[finance]` applies to the plants that take it from there. A multiplier for all
    /// plants goes on top of each one's own.
    fn target_of_shared_key<'k>(&self, key: &'k str) -> Option<Target<'k>> {
        if let Some(finance_key) = key.strip_prefix("finance.") {
            let applies = self.config.shares_finance(finance_key)
                && (!is_tariff(finance_key) || self.plant.takes_the_tariff());
            return applies.then_some(Target::Finance(finance_key));
        }
        Some(Target::Multiplier {
            multiplier: Multiplier::with_key(key)?,
            divisor: 1.0,
        })
    }

    fn vary(
        &mut self,
        target: Target,
        sample: &ParameterSample,
        build: &mut BuildPlant,
    ) -> Result<()> {
        match target {
            Target::Finance(key) => self.vary_finance(key, sample),
            Target::Multiplier {
                multiplier,
                divisor,
            } => self.vary_multiplier(multiplier, divisor, sample),
            Target::Cost(key) => self.vary_cost(key, sample, build),
        }
    }

    fn vary_finance(&mut self, key: &str, sample: &ParameterSample) -> Result<()> {
        ensure(
            key != "price_year",
            &sample.place(),
            "the price year is a unit, and cannot vary",
        )?;

        self.varied_finance
            .push((sample.key.clone(), key.to_owned()));
        let is_whole_number = self.plant.settings["finance"][key].is_u64();
        for (overrides, &value) in self.finance_overrides.iter_mut().zip(&sample.values) {
            let value = if is_whole_number {
                Value::Integer(value.round() as i64)
            } else {
                Value::Float(value)
            };
            merge(overrides, nested(key, value));
        }

        // The extremes are tried now, while a refusal can still be laid to this setting.
        let (lowest, highest) = min_max(sample.values.iter().copied());
        for extreme in [lowest, highest] {
            if let Some(draw) = sample.values.iter().position(|&value| value == extreme) {
                self.plant
                    .finance_with(self.finance_overrides[draw].clone())
                    .map_err(|error| sample.invalid_draw_error(error))?;
            }
        }
        Ok(())
    }

    fn vary_multiplier(
        &mut self,
        multiplier: Multiplier,
        divisor: f64,
        sample: &ParameterSample,
    ) -> Result<()> {
        let values = &sample.values;
        ensure(
            values.iter().all(|value| VALID_MULTIPLIERS.contains(value)),
            &sample.place(),
            "every draw of a multiplier must be above 0; narrow the distribution",
        )?;

        for (draw, value) in self.draws.draws.iter_mut().zip(values) {
            draw.multipliers.scale(multiplier, value / divisor);
        }
        Ok(())
    }

    fn vary_cost(
        &mut self,
        key: &str,
        sample: &ParameterSample,
        build: &mut BuildPlant,
    ) -> Result<()> {
        let (lowest, highest) = min_max(sample.values.iter().copied());
        let varied_cost = VariedCost {
            key: sample.key.clone(),
            at_lowest: self.rebuilt_with(key, lowest, sample, build)?,
            at_middle: self.rebuilt_with(key, lowest.midpoint(highest), sample, build)?,
            at_highest: self.rebuilt_with(key, highest, sample, build)?,
        };

        let at_lowest = varied_cost.at_lowest.notice_of_idle_draws(key);
        let at_highest = varied_cost.at_highest.notice_of_idle_draws(key);
        if let Some(notice) = at_lowest.and(at_highest) {
            self.draws.notices.push(notice);
            return Ok(());
        }
        self.draws
            .notices
            .extend(self.plant.notice_of_drawn_calibration(key));
        self.draws.varied_costs.push(varied_cost);

        for (draw, value) in self.draws.draws.iter_mut().zip(&sample.values) {
            let position = if highest > lowest {
                (value - lowest) / (highest - lowest)
            } else {
                0.0
            };
            draw.cost_positions.push(position);
        }
        Ok(())
    }

    /// The plant as it would be with `key` set to `value`.
    fn rebuilt_with(
        &self,
        key: &str,
        value: f64,
        sample: &ParameterSample,
        build: &mut BuildPlant,
    ) -> Result<ConfiguredPlant> {
        let config = self.config.clone().with(nested(key, value.into()));
        build(&self.plant.name, config).map_err(|error| sample.invalid_draw_error(error))
    }

    /// Builds an engine for each draw whose finance varies.
    fn finish(mut self) -> Result<Option<Draws>> {
        if !self.plant.traits.is_costed {
            return Ok(None);
        }

        for (draw, overrides) in self.draws.draws.iter_mut().zip(self.finance_overrides) {
            if overrides.is_empty() {
                continue;
            }
            let varies_tariff = overrides.keys().any(|key| is_tariff(key));
            let engine = self
                .plant
                .finance_with(overrides)
                .map_err(|error| Error::setting("vary", error.to_string()).caused_by(error))?;
            if varies_tariff {
                draw.tariff_usd_per_mwh = engine.terms().tariff_usd_per_mwh;
            }
            draw.engine = Arc::new(engine);
        }

        for (varied_key, key) in &self.varied_finance {
            let terms = self.draws.draws.iter().map(|draw| draw.engine.terms());
            let notice = self
                .plant
                .notice_of_idle_finance_draws(varied_key, key, terms);
            self.draws.notices.extend(notice);
        }
        let (_, max_energy_factor) = min_max(self.draws.energy_factors());
        self.draws.max_energy_factor = max_energy_factor;
        Ok(Some(self.draws))
    }
}

/// Whether a key of `[finance]` is the tariff, by any of its names.
fn is_tariff(finance_key: &str) -> bool {
    finance_key.starts_with("tariff") || finance_key == "price"
}
