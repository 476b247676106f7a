//! One plant's draws, and the levelised cost in each.

use std::sync::Arc;

use super::mix::{CostMix, VariedCost};
use crate::cell::{Cell, Layer};
use crate::error::Result;
use crate::finance::{Engine, Project};
use crate::plant::{ConfiguredPlant, PlantResult, Product, Rating, results};
use crate::text::Notice;

/// One plant's draws. Every cell sees the same ones.
pub(crate) struct Draws {
    /// There are at least two, and all of them vary the same settings.
    pub(super) draws: Vec<Draw>,
    /// The plant's finance with nothing varied.
    pub(super) base_engine: Arc<Engine>,
    pub(super) varied_costs: Vec<VariedCost>,
    pub(super) product: Product,
    /// Whether the plant has a price with nothing varied.
    pub(super) has_base_price: bool,
    pub(super) rating: Rating,
    /// The largest factor on the energy in any draw.
    pub(super) max_energy_factor: f64,
    /// What there is to say of the varied settings.
    pub(crate) notices: Vec<Notice>,
}

/// One value of every varied setting.
#[derive(Clone)]
pub(super) struct Draw {
    pub(super) engine: Arc<Engine>,
    pub(super) multipliers: Multipliers,
    /// Where each varied cost setting lies, from 0 at its lowest draw to 1 at its highest.
    pub(super) cost_positions: Vec<f64>,
    /// It is `None` unless the tariff is varied.
    pub(super) tariff_usd_per_mwh: Option<f64>,
}

/// One of the factors that any plant's costs or output can be scaled by.
#[derive(Clone, Copy)]
pub(super) enum Multiplier {
    Capex,
    Opex,
    Energy,
}

/// The value of each [`Multiplier`] in a draw.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Multipliers {
    capex: f64,
    opex: f64,
    energy: f64,
}

impl Draws {
    /// Makes `count` draws that all equal the plant as it is configured.
    pub(super) fn unvaried(plant: &ConfiguredPlant, count: usize) -> Self {
        Self {
            draws: vec![Draw::unvaried(plant.finance.clone()); count],
            base_engine: plant.finance.clone(),
            varied_costs: Vec::new(),
            product: plant.traits.product,
            has_base_price: results::NPV.is_among(&plant.layers),
            rating: plant.traits.rating,
            max_energy_factor: 1.0,
            notices: Vec::new(),
        }
    }

    /// The layers that it fills, in the order of [`figures`](Self::figures).
    pub(crate) fn layers(&self) -> Vec<&'static Layer> {
        let mut layers = if self.product == Product::Heat {
            vec![&results::LCOH_P10, &results::LCOH_P50, &results::LCOH_P90]
        } else {
            vec![&results::LCOE_P10, &results::LCOE_P50, &results::LCOE_P90]
        };
        if self.has_price() {
            layers.push(&results::CHANCE_TO_PAY);
        }
        layers
    }

    /// Whether nothing that varies applies to this plant.
    pub(crate) fn are_all_alike(&self) -> bool {
        self.varied_costs.is_empty()
            && self.draws.iter().all(|draw| {
                Arc::ptr_eq(&draw.engine, &self.base_engine) && draw.multipliers == Multipliers::ONE
            })
    }

    /// The costs of a feasible cell, in which the unvaried plant gives `plant_result`.
    pub(crate) fn cost_mix(&self, cell: &Cell, plant_result: &PlantResult) -> Result<CostMix> {
        let terms = self.base_engine.terms();
        let mut mix = CostMix::of_cell(cell, plant_result, terms, &self.varied_costs)?;
        let headroom = self.rating.max_output_mwh(plant_result.capacity_kw) / mix.output_mwh;
        mix.energy_headroom = (headroom < self.max_energy_factor).then_some(headroom);
        Ok(mix)
    }

    /// The factor on the energy that a tenth of the draws exceed. Higher ones decide no percentile.
    pub(crate) fn high_energy_factor(&self) -> f64 {
        let mut factors = Vec::from_iter(self.energy_factors());
        factors.sort_by(f64::total_cmp);
        factors[factors.len() - 1 - factors.len() / 10]
    }

    pub(super) fn energy_factors(&self) -> impl Iterator<Item = f64> {
        self.draws.iter().map(|draw| draw.multipliers.energy)
    }

    /// The levelised cost in every draw, in USD/MWh.
    pub(crate) fn costs(&self, mix: &CostMix) -> Vec<f64> {
        let draws = self.draws.iter();
        draws.map(|draw| draw.levelised_cost(mix)).collect()
    }

    pub(super) fn varies_tariff(&self) -> bool {
        self.draws[0].tariff_usd_per_mwh.is_some()
    }

    pub(super) fn has_price(&self) -> bool {
        self.has_base_price || self.varies_tariff()
    }
}

impl Draw {
    pub(super) fn unvaried(engine: Arc<Engine>) -> Self {
        Self {
            engine,
            multipliers: Multipliers::ONE,
            cost_positions: Vec::new(),
            tariff_usd_per_mwh: None,
        }
    }

    /// The levelised cost of a cell in this draw, in USD/MWh. It is infinite where there is none,
    /// so that such a draw ranks last.
    pub(super) fn levelised_cost(&self, mix: &CostMix) -> f64 {
        let per_mwh = mix.costs_at(&self.cost_positions);
        let output_mwh = mix.output_mwh;
        let multipliers = self.multipliers;
        let terms = self.engine.terms();

        let headroom = mix.energy_headroom.unwrap_or(f64::INFINITY);
        let capex = multipliers.capex * per_mwh.capital.max(0.0) * output_mwh;
        let project = Project {
            capex,
            fixed_opex: multipliers.opex * per_mwh.fixed * output_mwh + mix.loss_share * capex,
            variable_opex: multipliers.opex * per_mwh.variable,
            output: multipliers.energy.min(headroom) * output_mwh,
            credit: per_mwh.credit * output_mwh + terms.credit_usd_per_year,
            replacement: per_mwh.replacement * output_mwh + terms.replacement_share * capex,
        };
        self.engine
            .levelised_cost(&project)
            .unwrap_or(f64::INFINITY)
    }
}

impl Multiplier {
    pub(super) const ALL: [Self; 3] = [Self::Capex, Self::Opex, Self::Energy];

    /// The name of its setting.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Capex => "capex_multiplier",
            Self::Opex => "opex_multiplier",
            Self::Energy => "energy_multiplier",
        }
    }

    pub(super) fn with_key(key: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|multiplier| multiplier.key() == key)
    }
}

impl Multipliers {
    const ONE: Self = Self {
        capex: 1.0,
        opex: 1.0,
        energy: 1.0,
    };

    pub(super) fn scale(&mut self, multiplier: Multiplier, factor: f64) {
        match multiplier {
            Multiplier::Capex => self.capex *= factor,
            Multiplier::Opex => self.opex *= factor,
            Multiplier::Energy => self.energy *= factor,
        }
    }
}
