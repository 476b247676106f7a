//! A cell's costs, as a linear function of the varied cost settings.

use smallvec::SmallVec;

use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::finance::{CostParts, Terms};
use crate::plant::{ConfiguredPlant, PlantResult};

/// Roughly what a dollar of each kind of cost comes to in a year. The weights are assumed. They
/// serve only to compare the kinds with each other, and price nothing.
pub(super) const YEARLY_WEIGHTS: CostParts = CostParts {
    capital: 0.1,
    fixed: 1.0,
    variable: 1.0,
    credit: 1.0,
    replacement: 0.1,
};

/// A varied cost setting may change the output by this share, and its effect on the costs may
/// stray from a straight line by this share of the yearly cost.
const LINEARITY_TOLERANCE: f64 = 0.005;

/// A varied setting that acts on a plant's costs, with the plant built at three of its values.
pub(super) struct VariedCost {
    /// The setting's dotted key under `vary`.
    pub(super) key: String,
    pub(super) at_lowest: ConfiguredPlant,
    /// It serves only to check that the costs are linear in the setting.
    pub(super) at_middle: ConfiguredPlant,
    pub(super) at_highest: ConfiguredPlant,
}

/// A cell's costs, in USD for each MWh of its yearly output.
#[derive(Debug)]
pub(crate) struct CostMix {
    /// The costs with every varied cost setting at its lowest draw.
    pub(super) base: CostParts,
    /// What each varied cost setting adds on the way to its highest draw.
    pub(super) slopes: SmallVec<[CostParts; 2]>,
    /// The share of the capital cost that is lost each year. The costs above leave that loss out.
    pub(super) loss_share: f64,
    /// The output before any cap at the plant's rating.
    pub(super) output_mwh: f64,
    /// The factor on that output at which the plant reaches its rating, if some draw passes it.
    pub(super) energy_headroom: Option<f64>,
    /// What a MWh earns with nothing varied.
    pub(super) price_usd_per_mwh: Option<f64>,
}

impl CostMix {
    /// Runs the plants of each of `varied_costs` in a `cell` where the unvaried one gives `result`.
    ///
    /// The settings' effects are added, so any product of two is neglected. It fails if a setting
    /// changes the output, or if the costs are not linear in it.
    pub(super) fn of_cell(
        cell: &Cell,
        result: &PlantResult,
        terms: &Terms,
        varied_costs: &[VariedCost],
    ) -> Result<Self> {
        let output_mwh = result.uncapped_mwh();
        let unvaried = costs_per_mwh(result, output_mwh, terms);
        let mut mix = Self {
            base: unvaried,
            slopes: SmallVec::new(),
            loss_share: result.loss_share,
            output_mwh,
            energy_headroom: None,
            price_usd_per_mwh: result.price,
        };

        for varied in varied_costs {
            let lowest = varied.costs_of(&varied.at_lowest, cell, output_mwh, terms)?;
            let middle = varied.costs_of(&varied.at_middle, cell, output_mwh, terms)?;
            let highest = varied.costs_of(&varied.at_highest, cell, output_mwh, terms)?;

            let curvature = middle - lowest.zip_with(highest, f64::midpoint);
            if yearly_magnitude(curvature) > LINEARITY_TOLERANCE * yearly_magnitude(unvaried) {
                return Err(varied.nonlinear_error());
            }

            mix.base = mix.base + (lowest - unvaried);
            mix.slopes.push(highest - lowest);
        }
        Ok(mix)
    }

    /// The costs with each varied setting at a position from 0, its lowest draw, to 1, its highest.
    pub(super) fn costs_at(&self, positions: &[f64]) -> CostParts {
        let mut costs = self.base;
        for (&slopes, position) in self.slopes.iter().zip(positions) {
            costs = costs.zip_with(slopes, |cost, slope| cost + position * slope);
        }
        costs
    }

    /// The base costs, and then each slope.
    pub(super) fn coefficients(&self) -> impl Iterator<Item = CostParts> {
        std::iter::once(self.base).chain(self.slopes.iter().copied())
    }
}

impl VariedCost {
    /// The costs of one of its plants in a cell, where that must still yield `output_mwh`.
    fn costs_of(
        &self,
        plant: &ConfiguredPlant,
        cell: &Cell,
        output_mwh: f64,
        terms: &Terms,
    ) -> Result<CostParts> {
        if let Some(result) = plant.plant_result(cell)
            && (result.uncapped_mwh() / output_mwh - 1.0).abs() < LINEARITY_TOLERANCE
        {
            Ok(costs_per_mwh(&result, output_mwh, terms))
        } else {
            Err(self.nonlinear_error())
        }
    }

    fn nonlinear_error(&self) -> Error {
        Error::setting(
            &format!("uncertainty.vary.{}", self.key),
            "it changes the plant's output or design, or does not act on its cost in proportion. \
             Vary `capex_multiplier`, `opex_multiplier` or `energy_multiplier` in its place",
        )
    }
}

/// Roughly what `costs` come to in a year, whatever their signs.
pub(super) fn yearly_magnitude(costs: CostParts) -> f64 {
    let yearly = costs.zip_with(YEARLY_WEIGHTS, |cost, weight| (cost * weight).abs());
    yearly.sum()
}

/// The costs of `result` over `output_mwh`. The yearly loss of capital is left out, as are the
/// credit and the replacements that the finance adds, since they may differ from draw to draw.
fn costs_per_mwh(result: &PlantResult, output_mwh: f64, terms: &Terms) -> CostParts {
    let project = &result.project;
    let variable_usd = project.variable_opex * output_mwh;
    let credit_usd = project.credit - terms.credit_usd_per_year;
    let replacement_usd = project.replacement - terms.replacement_share * project.capex;
    CostParts {
        capital: project.capex / output_mwh,
        fixed: result.upkeep_usd_per_year() / output_mwh,
        variable: variable_usd / output_mwh,
        credit: credit_usd / output_mwh,
        replacement: replacement_usd / output_mwh,
    }
}
