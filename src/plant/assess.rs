//! One plant in one cell: its rules in order, then its physics, then its finance.

use std::sync::Arc;

use super::configure::Common;
use super::results::*;
use super::{Limits, Model, Plant, PlantResult, Product, Traits, messages, yearly_mwh};
use crate::cell::{Cell, CellOutputs, Layer, Reason, Surface};
use crate::finance::{Engine, Project, capital_recovery};

/// A plant of the pipeline, ready to be assessed.
pub(crate) struct ConfiguredPlant {
    pub(crate) name: String,
    pub(crate) model: &'static Model,
    pub(super) plant: Box<dyn Plant>,
    pub(crate) traits: Traits,
    pub(crate) limits: Limits,
    pub(crate) common: Common,
    pub(crate) finance: Arc<Engine>,
    pub(super) finance_keys: toml::Table,
    pub(crate) tariff: Option<f64>,
    /// Those to be written.
    pub(crate) layers: Vec<&'static Layer>,
    /// Whether its record is too short for its map to be more than an illustration.
    pub(crate) is_illustrative: bool,
    /// Every setting, as it was resolved.
    pub(crate) settings: serde_json::Map<String, serde_json::Value>,
}

/// A plant that yields something.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outcome {
    pub(crate) plant_result: PlantResult,
    /// USD/MWh, if the plant has costs.
    pub(crate) levelised_cost: Option<f64>,
}

impl ConfiguredPlant {
    /// The layer of its levelised cost.
    pub(crate) fn cost_layer(&self) -> &'static Layer {
        if self.traits.product == Product::Heat {
            &LCOH
        } else {
            &LCOE
        }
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
        self.plant
            .operate(cell, &mut CellOutputs::for_map(&[]))
            .map(|plant_result| self.adjusted(plant_result))
    }

    pub(crate) fn is_on_land(&self) -> bool {
        self.traits.surface == Surface::Land
    }

    pub(crate) fn needs_slope(&self) -> bool {
        self.is_on_land()
            && (self.limits.max_slope_pct.is_some()
                || self.layers.iter().any(|layer| layer.name == "slope"))
    }

    /// The outcome in a feasible cell. Otherwise `outputs` holds the reason, and only the figures
    /// that exist anyway.
    ///
    /// `barred` is the first of the pipeline's own rules that the cell fails.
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
        let screened = outputs.values.clone();
        let outcome = self
            .operate(cell, outputs)
            .filter(|_| outputs.reason.is_none());
        if outcome.is_none() {
            outputs.values = screened;
        }
        outcome
    }

    /// Tests the siting rules. Returns whether the cell is of the plant's surface at all.
    pub(super) fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) -> bool {
        let Some(surface) = cell
            .surface
            .or_else(|| outputs.needs(None, messages::elevation_known))
        else {
            return false;
        };
        if !outputs.rule(Reason::WrongSurface, surface == self.traits.surface, || {
            if self.is_on_land() {
                messages::cell_is_land()
            } else {
                messages::cell_is_sea()
            }
        }) {
            return false;
        }
        let limits = &self.limits;
        if let Some(depth) = cell.depth_m {
            outputs.at_least(
                Reason::TooShallow,
                depth,
                limits.min_depth_m,
                messages::min_depth,
            );
            outputs.at_most(
                Reason::TooDeep,
                depth,
                limits.max_depth_m,
                messages::max_depth,
            );
        }
        if self.is_on_land() {
            outputs.at_least(
                Reason::TooDeep,
                cell.elevation_m,
                limits.min_elevation_m,
                messages::min_elevation,
            );
        } else if let Some(distance) =
            outputs.needs(cell.distance_to_shore_km, messages::distance_to_shore_known)
        {
            outputs.at_most(
                Reason::TooFar,
                distance,
                limits.max_distance_km,
                messages::max_distance_to_shore,
            );
        }
        if let Some(distance) = cell.distance_to_port_km {
            outputs.at_most(
                Reason::TooFar,
                distance,
                limits.max_distance_to_port_km,
                messages::max_distance_to_port,
            );
        }
        if let Some(distance) = cell.distance_to_grid_km {
            outputs.rule(
                Reason::TooFar,
                distance.is_finite(),
                messages::grid_reachable,
            );
            outputs.at_most(
                Reason::TooFar,
                distance,
                limits.max_distance_to_grid_km,
                messages::max_distance_to_grid,
            );
        }
        if let Some(slope) = cell.slope_pct {
            outputs.at_most(
                Reason::TooSteep,
                slope,
                limits.max_slope_pct,
                messages::max_slope,
            );
        }
        self.plant.screen(cell, outputs);
        true
    }

    /// Runs and prices the plant, whatever the siting rules said, and tests the rules that follow
    /// them.
    pub(super) fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<Outcome> {
        let plant_result = self
            .plant
            .operate(cell, outputs)
            .map(|plant_result| self.adjusted(plant_result));
        let outcome = plant_result
            .filter(|plant_result| {
                plant_result.project.output > 0.0 && plant_result.project.output < 1e30
            })
            .and_then(|plant_result| {
                let levelised_cost = if self.traits.is_costed {
                    Some(
                        self.finance
                            .levelised_cost(&plant_result.project)
                            .filter(|cost| cost.abs() < 1e30)?,
                    )
                } else {
                    None
                };
                Some(Outcome {
                    plant_result,
                    levelised_cost,
                })
            });
        outputs.rule(
            Reason::NoNetOutput,
            outcome.is_some(),
            messages::delivers_energy,
        );
        let Outcome {
            plant_result,
            levelised_cost,
        } = outcome?;

        let project = &plant_result.project;
        outputs.set(&ENERGY, project.output);
        outputs.set(&CAPACITY, plant_result.capacity_kw);
        outputs.set(
            &CAPACITY_FACTOR,
            project.output / yearly_mwh(plant_result.capacity_kw),
        );
        outputs.set(
            &ENERGY_DENSITY,
            project.output * plant_result.plants_per_km2,
        );
        outputs.set(&CABLE, cell.cable_km());
        if let Some(cost) = levelised_cost {
            outputs.at_most(
                Reason::TooCostly,
                cost,
                self.limits.max_lcoe_usd_per_mwh,
                messages::max_levelised_cost,
            );
            outputs.set(self.cost_layer(), cost);
            outputs.set(&CAPEX, project.capex);
            outputs.set(&UNIT_CAPEX, project.capex / plant_result.capacity_kw);
            outputs.set(
                &OPEX,
                project.fixed_opex + project.variable_opex * project.output,
            );
            if outputs.wants(&FLAT_COST) {
                outputs.set(&FLAT_COST, self.finance.flat_levelised_cost(project));
            }
            self.plant.price_co_product(&plant_result, outputs);
            if let Some(price) = plant_result.price {
                self.returns(&plant_result, price, outputs);
            }
        }
        outcome
    }

    /// With the multipliers, and with what the finance adds to any plant.
    fn adjusted(&self, plant_result: PlantResult) -> PlantResult {
        let (
            Common {
                capex_multiplier,
                opex_multiplier,
                energy_multiplier,
                ..
            },
            terms,
        ) = (&self.common, self.finance.terms());
        let capex = plant_result.project.capex * capex_multiplier;
        let project = Project {
            capex,
            fixed_opex: plant_result.project.fixed_opex * opex_multiplier,
            variable_opex: plant_result.project.variable_opex * opex_multiplier,
            output: plant_result.project.output * energy_multiplier,
            credit: plant_result.project.credit + terms.credit_usd_per_year,
            replacement: plant_result.project.replacement + terms.replacement_share * capex,
        };
        PlantResult {
            project,
            price: plant_result.price.or(self.tariff),
            ..plant_result
        }
    }

    fn returns(&self, plant_result: &PlantResult, price: f64, outputs: &mut CellOutputs) {
        let (engine, project, terms) = (&self.finance, &plant_result.project, self.finance.terms());
        let npv = engine.npv(project, price);
        outputs.set(&PRICE, price);
        outputs.set(&NPV, npv);
        if outputs.wants(&NET_COST) {
            outputs.set(
                &NET_COST,
                -npv * capital_recovery(terms.discount_rate, terms.life_years) / project.output,
            );
        }
        if outputs.wants(&BREAK_EVEN_CAPEX) {
            outputs.set(
                &BREAK_EVEN_CAPEX,
                engine
                    .break_even_capex(project, price, plant_result.running_share)
                    .map(|capex| capex / plant_result.capacity_kw),
            );
        }
        if [
            &IRR,
            &PAYBACK,
            &DISCOUNTED_PAYBACK,
            &RETURN_ON_INVESTMENT,
            &BENEFIT_COST,
            &DEBT_COVER,
        ]
        .iter()
        .any(|layer| outputs.wants(layer))
        {
            let appraisal = engine.appraise(project, price);
            outputs.set(&IRR, appraisal.irr);
            outputs.set(&PAYBACK, appraisal.payback_years);
            outputs.set(&DISCOUNTED_PAYBACK, appraisal.discounted_payback_years);
            outputs.set(&RETURN_ON_INVESTMENT, appraisal.return_on_investment);
            outputs.set(&BENEFIT_COST, appraisal.benefit_cost);
            outputs.set(&DEBT_COVER, appraisal.least_debt_cover);
        }
        if terms.has_debt_or_tax() && (outputs.wants(&EQUITY_NPV) || outputs.wants(&EQUITY_IRR)) {
            let owners = engine.appraise_equity(project, price);
            outputs.set(&EQUITY_NPV, owners.npv);
            outputs.set(&EQUITY_IRR, owners.irr);
        }
    }
}
