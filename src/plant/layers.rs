//! Which layers a plant can write, and which it writes without being asked.

use super::config::TARIFF;
use super::{Model, Product, Traits, results};
use crate::cell::{Layer, choose_layers};
use crate::error::{Error, Result};

pub(super) struct PlantLayers {
    default: Vec<&'static Layer>,
    offered: Vec<&'static Layer>,
    /// A plant has returns only if it has both costs and a price.
    has_returns: bool,
}

impl PlantLayers {
    pub(super) fn new(model: &Model, traits: &Traits, tariff: Option<f64>) -> Self {
        let mut default = Vec::new();
        let mut offered: Vec<&'static Layer> = Vec::new();
        for list in model.layers {
            offered.extend(**list);
        }
        offered.retain(|layer| !layer.is_among(&traits.withheld_layers));
        offered.extend(results::OUTPUT);

        if traits.is_costed {
            default.push(traits.product.cost_layer());
            let other_cost = match traits.product {
                Product::Electricity => &results::LCOH,
                Product::Heat => &results::LCOE,
            };
            offered.extend(
                results::COSTS
                    .iter()
                    .filter(|layer| layer.name != other_cost.name),
            );
        }
        default.push(&results::ENERGY);
        default.extend(&traits.layers);

        let has_returns = traits.is_costed && (tariff.is_some() || traits.has_price);
        if has_returns {
            default.extend([&results::NPV, &results::IRR, &results::PAYBACK]);
            offered.extend(results::RETURNS);
        }
        Self {
            default,
            offered,
            has_returns,
        }
    }

    /// The default layers, and then those that are `asked` for by name.
    pub(super) fn choose(self, asked: &[String]) -> Result<Vec<&'static Layer>> {
        for layer in results::RETURNS {
            if !self.has_returns && asked.iter().any(|name| name == layer.name) {
                let message = format!(
                    "`{}` needs costs and a price; set `finance.{TARIFF}`",
                    layer.name
                );
                return Err(Error::setting("layers", message));
            }
        }
        choose_layers(self.default, &self.offered, asked)
    }

    pub(super) fn find(&self, name: &str) -> Option<&'static Layer> {
        let mut layers = self.default.iter().chain(&self.offered);
        layers.find(|layer| layer.is_called(name)).copied()
    }
}
