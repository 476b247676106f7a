//! One plant in one cell: its rules in order, then its physics, then its finance.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::config::Common;
use super::cyclones::CycloneLimits;
use super::{Limits, Model, Plant, PlantResult, Product, Traits, messages, results, yearly_mwh};
use crate::cell::{Cell, CellOutputs, Layer, Reason, Surface};
use crate::finance::{Engine, Project, capital_recovery};

/// An output or a cost beyond this comes from a division by nearly nothing, and is no result.
const MAX_CREDIBLE: f64 = 1e30;

/// A plant of the pipeline, ready to be assessed.
pub(crate) struct ConfiguredPlant {
    pub(crate) name: String,
    pub(crate) model: &'static Model,
    pub(super) plant: Box<dyn Plant>,
    pub(crate) traits: Traits,
    pub(crate) limits: Limits,
    pub(super) cyclone_limits: CycloneLimits,
    pub(crate) common: Common,
    pub(crate) finance: Arc<Engine>,
    pub(super) finance_keys: toml::Table,
    /// What a MWh earns, unless the plant has a price of its own.
    pub(crate) tariff: Option<f64>,
    /// The layers that it writes.
    pub(crate) layers: Vec<&'static Layer>,
    /// Whether its record is too short for its map to be more than an illustration.
    pub(crate) is_illustrative: bool,
    /// The settings that the user wrote.
    pub(super) given: toml::Table,
    /// Every setting, as it was resolved.
    pub(crate) settings: serde_json::Map<String, serde_json::Value>,
}

/// A plant that yields something.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outcome {
    pub(crate) plant_result: PlantResult,
    /// It is in USD/MWh, and is `None` for a plant that has no costs.
    pub(crate) levelised_cost: Option<f64>,
}

impl ConfiguredPlant {
    /// The layer of its levelised cost.
    pub(crate) fn cost_layer(&self) -> &'static Layer {
        self.traits.product.cost_layer()
    }

    /// Whether it takes part in `best_technology.tif`.
    pub(crate) fn competes(&self) -> bool {
        self.traits.product == Product::Electricity
            && self.traits.is_costed
            && !self.is_illustrative
    }

    /// Whether the run's tariff is what it earns. Heat, and a plant with a contract, have prices of
    /// their own.
    pub(crate) fn takes_the_tariff(&self) -> bool {
        self.traits.product == Product::Electricity && !self.traits.has_price
    }

    /// What it would cost and yield in a cell, whatever the rules say.
    pub(crate) fn plant_result(&self, cell: &Cell) -> Option<PlantResult> {
        let result = self.plant.operate(cell, &mut CellOutputs::for_map(&[]))?;
        Some(self.adjusted(result))
    }

    pub(crate) fn is_on_land(&self) -> bool {
        self.traits.surface == Surface::Land
    }

    /// The depths at which it can stand, if it is a marine plant with a greatest depth.
    pub(crate) fn depth_band_m(&self) -> Option<RangeInclusive<f64>> {
        let band_m = self.limits.min_depth_m.unwrap_or(0.0)..=self.limits.max_depth_m?;
        (!self.is_on_land() && !band_m.is_empty()).then_some(band_m)
    }

    /// Whether a rule or a layer needs the slope, which is costly to compute.
    pub(crate) fn needs_slope(&self) -> bool {
        let writes_slope = self
            .traits
            .slope_layer
            .is_some_and(|layer| layer.is_among(&self.layers));
        self.is_on_land() && (self.limits.max_slope_pct.is_some() || writes_slope)
    }

    /// Assesses the plant in one cell of a map.
    ///
    /// `barred` is the first of the pipeline's own rules that the cell fails. If the cell is not
    /// feasible, `outputs` holds the reason, and only the figures that exist without a plant.
    pub(crate) fn assess(
        &self,
        cell: &Cell,
        barred: Option<Reason>,
        outputs: &mut CellOutputs,
    ) -> Option<Outcome> {
        if !self.screen(cell, outputs) {
            return None;
        }
        if let Some(reason) = barred {
            outputs.reject(reason);
        }
        if outputs.reason.is_some() {
            return None;
        }

        let values_without_plant = outputs.values.clone();
        let outcome = self.operate(cell, outputs);
        if outputs.reason.is_some() {
            outputs.values = values_without_plant;
            return None;
        }
        outcome
    }

    /// Tests the siting rules. Returns whether the cell is of the plant's surface at all.
    pub(super) fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) -> bool {
        let Some(surface) = cell.surface else {
            return outputs.rule(Reason::NoData, false, messages::elevation_known);
        };
        let surface_rule = || match (surface, self.traits.surface) {
            (Surface::Lake, _) => messages::cell_is_not_lake(),
            (_, Surface::Land) => messages::cell_is_land(),
            _ => messages::cell_is_sea(),
        };
        if !outputs.rule(
            Reason::WrongSurface,
            surface == self.traits.surface,
            surface_rule,
        ) {
            return false;
        }

        self.limits.test(cell, surface, outputs);
        self.cyclone_limits.test(cell, outputs);
        self.plant.screen(cell, outputs);
        true
    }

    /// Runs and prices the plant whatever the siting rules said, and tests the rules after them.
    pub(super) fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<Outcome> {
        let outcome = self.outcome(cell, outputs);
        outputs.rule(
            Reason::NoNetOutput,
            outcome.is_some(),
            messages::delivers_energy,
        );
        let Outcome {
            plant_result: result,
            levelised_cost,
        } = outcome.as_ref()?;

        let energy_mwh = result.project.output;
        outputs.set(&results::ENERGY, energy_mwh);
        outputs.set(&results::CAPACITY, result.capacity_kw);
        outputs.set(
            &results::CAPACITY_FACTOR,
            // A capacity that follows the output can leave a rounding error.
            (energy_mwh / yearly_mwh(result.capacity_kw)).min(result.availability),
        );
        outputs.set(&results::ENERGY_DENSITY, energy_mwh * result.plants_per_km2);
        outputs.set(&results::CABLE, cell.cable_km());

        if let Some(cost) = *levelised_cost {
            outputs.at_most(
                Reason::TooCostly,
                cost,
                self.limits.max_lcoe_usd_per_mwh,
                messages::max_levelised_cost,
            );
            self.write_costs(result, cost, outputs);
            if let Some(price) = result.price {
                self.write_returns(result, price, outputs);
            }
        }
        outcome
    }

    /// Runs the plant and levelises its cost. The result is `None` if it delivers nothing.
    fn outcome(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<Outcome> {
        let plant_result = self.adjusted(self.plant.operate(cell, outputs)?);
        let energy_mwh = plant_result.project.output;
        if !(energy_mwh > 0.0 && energy_mwh < MAX_CREDIBLE) {
            return None;
        }
        if !self.traits.is_costed {
            return Some(Outcome {
                plant_result,
                levelised_cost: None,
            });
        }

        let cost = self.finance.levelised_cost(&plant_result.project)?;
        (cost.abs() < MAX_CREDIBLE).then_some(Outcome {
            plant_result,
            levelised_cost: Some(cost),
        })
    }

    /// Applies the multipliers, the yearly loss of capital, and the credit and replacement that the
    /// finance adds to any plant.
    fn adjusted(&self, result: PlantResult) -> PlantResult {
        let common = &self.common;
        let terms = self.finance.terms();
        let base = &result.project;

        let capex = base.capex * common.capex_multiplier;
        let project = Project {
            capex,
            fixed_opex: base.fixed_opex * common.opex_multiplier + result.loss_share * capex,
            variable_opex: base.variable_opex * common.opex_multiplier,
            output: base.output * common.energy_multiplier,
            credit: base.credit + terms.credit_usd_per_year,
            replacement: base.replacement + terms.replacement_share * capex,
        };
        self.traits.rating.limit(PlantResult {
            project,
            price: result.price.or(self.tariff),
            ..result
        })
    }

    fn write_costs(&self, result: &PlantResult, levelised_cost: f64, outputs: &mut CellOutputs) {
        let project = &result.project;
        outputs.set(self.cost_layer(), levelised_cost);
        outputs.set(&results::CAPEX, project.capex);
        outputs.set(&results::UNIT_CAPEX, project.capex / result.capacity_kw);
        outputs.set(
            &results::OPEX,
            project.fixed_opex + project.variable_opex * project.output,
        );
        if outputs.wants(&results::FLAT_COST) {
            outputs.set(
                &results::FLAT_COST,
                self.finance.flat_levelised_cost(project),
            );
        }
        self.plant.price_co_product(result, outputs);
    }

    /// Writes what the plant earns at `price`. The costlier figures are computed only if wanted.
    fn write_returns(&self, result: &PlantResult, price: f64, outputs: &mut CellOutputs) {
        let project = &result.project;
        let terms = self.finance.terms();
        let npv = self.finance.npv(project, price);
        outputs.set(&results::PRICE, price);
        outputs.set(&results::NPV, npv);

        if outputs.wants(&results::NET_COST) {
            let yearly_loss = -npv * capital_recovery(terms.discount_rate, terms.life_years);
            outputs.set(&results::NET_COST, yearly_loss / project.output);
        }
        if outputs.wants(&results::BREAK_EVEN_CAPEX)
            && let Some(capex) = self
                .finance
                .break_even_capex(project, price, result.running_share)
        {
            outputs.set(&results::BREAK_EVEN_CAPEX, capex / result.capacity_kw);
        }
        self.write_appraisal(project, price, outputs);

        let wants_equity =
            outputs.wants(&results::EQUITY_NPV) || outputs.wants(&results::EQUITY_IRR);
        if wants_equity && terms.has_debt_or_tax() {
            let owners = self.finance.appraise_equity(project, price);
            outputs.set(&results::EQUITY_NPV, owners.npv);
            outputs.set(&results::EQUITY_IRR, owners.irr);
        }
    }

    /// Writes the indicators that need the whole cash flow, if any of them is wanted.
    fn write_appraisal(&self, project: &Project, price: f64, outputs: &mut CellOutputs) {
        let indicators = [
            &results::IRR,
            &results::PAYBACK,
            &results::DISCOUNTED_PAYBACK,
            &results::RETURN_ON_INVESTMENT,
            &results::BENEFIT_COST,
            &results::DEBT_COVER,
        ];
        if !indicators.iter().any(|layer| outputs.wants(layer)) {
            return;
        }

        let appraisal = self.finance.appraise(project, price);
        outputs.set(&results::IRR, appraisal.irr);
        outputs.set(&results::PAYBACK, appraisal.payback_years);
        outputs.set(
            &results::DISCOUNTED_PAYBACK,
            appraisal.discounted_payback_years,
        );
        outputs.set(
            &results::RETURN_ON_INVESTMENT,
            appraisal.return_on_investment,
        );
        outputs.set(&results::BENEFIT_COST, appraisal.benefit_cost);
        outputs.set(&results::DEBT_COVER, appraisal.least_debt_cover);
    }
}
