//! One plant in one cell, explained in full: its rules, figures, months and finances.
//!
//! The fields of these types are the keys that `seascreen site` and `seascreen plant` print, in
//! the same order.

mod figures;

pub(crate) use figures::{Figures, LayerValue};
use serde::{Serialize, Serializer};

use super::sensitivity::{self, BreakEven, TornadoBar};
use super::{ConfiguredPlant, Outcome, PlantResult, SiteTable};
use crate::calendar::MONTH_NAMES;
use crate::cell::{
    Cell, CellOutputs, Destination, FEASIBLE, Layer, OUTSIDE, Reason, Ruling, Surface, Trace,
};
use crate::error::Result;
use crate::finance::Year;
use crate::resource::Climate;
use crate::text::Message;

/// All that there is to say of one plant in one cell.
#[derive(Debug, Serialize)]
pub(crate) struct PlantExplanation {
    model: &'static str,
    #[serde(flatten)]
    pub(crate) feasibility: Feasibility,
    pub(crate) illustrative: bool,
    price_year: u32,
    /// As in the rasters, a rejected cell has no output or cost among these.
    #[serde(flatten)]
    figures: Figures,
    /// For a rejected cell in which the plant could run, the figures that it would have.
    #[serde(skip_serializing_if = "Option::is_none")]
    without_rules: Option<Figures>,
    pub(crate) rules: Vec<TestedRule>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) monthly: Option<MonthlyOutput>,
    #[serde(flatten, serialize_with = "tables_by_name")]
    tables: Vec<SiteTable>,
    /// Only a feasible plant whose costs are known has these.
    #[serde(flatten)]
    pub(crate) economics: Option<Economics>,
    /// A pipeline with Monte Carlo draws adds the percentiles of the cost here.
    #[serde(flatten)]
    pub(crate) uncertainty: Figures,
}

impl PlantExplanation {
    /// The plant's own value of a layer, if it has written one.
    pub(crate) fn figure(&self, layer: &Layer) -> Option<f64> {
        self.figures.get(layer).or(self.uncertainty.get(layer))
    }
}

/// Whether a plant is feasible in a cell, or else the first rule that fails there.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Feasibility {
    pub(crate) feasible: bool,
    /// The cell's value in `feasibility.tif`.
    pub(crate) reason_code: u8,
    /// The English name of that code, unless the plant is feasible.
    pub(crate) reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) too_far_from: Option<Destination>,
    /// Whether it is a lake that the reason `sea` or `land` stands for.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) in_lake: bool,
}

impl Feasibility {
    const FEASIBLE: Self = Self {
        feasible: true,
        reason_code: FEASIBLE,
        reason: None,
        too_far_from: None,
        in_lake: false,
    };

    fn rejected(reason_code: u8, name: String) -> Self {
        Self {
            feasible: false,
            reason_code,
            reason: Some(name),
            too_far_from: None,
            in_lake: false,
        }
    }

    pub(crate) fn outside_region() -> Self {
        Self::rejected(OUTSIDE, "outside the region".to_owned())
    }
}

/// One rule and its verdict in a cell.
#[derive(Debug)]
pub(crate) struct TestedRule {
    pub(crate) message: Message,
    pub(crate) passed: bool,
    /// What a cell that fails the rule is called.
    otherwise: String,
}

impl Serialize for TestedRule {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'a> {
            rule: &'a str,
            passed: bool,
            otherwise: &'a str,
            code: &'static str,
        }

        let entry = Entry {
            rule: self.message.text.english(),
            passed: self.passed,
            otherwise: &self.otherwise,
            code: self.message.code,
        };
        entry.serialize(to)
    }
}

/// A plant's mean output in each calendar month.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MonthlyOutput {
    /// January comes first. A month that the record lacks is NaN.
    pub(crate) mean_kw: [f64; 12],
}

impl MonthlyOutput {
    /// The number of months that the record has.
    pub(crate) fn known_months(&self) -> usize {
        self.mean_kw.iter().filter(|kw| !kw.is_nan()).count()
    }
}

/// Writes one row for each month that the record has.
impl Serialize for MonthlyOutput {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct MonthRow {
            month: &'static str,
            mean_kw: f64,
        }

        let mut rows = Vec::new();
        for (month, mean_kw) in MONTH_NAMES.into_iter().zip(self.mean_kw) {
            if !mean_kw.is_nan() {
                rows.push(MonthRow { month, mean_kw });
            }
        }
        rows.serialize(to)
    }
}

/// The financial analysis of a plant at one site.
#[derive(Debug, Serialize)]
pub(crate) struct Economics {
    pub(crate) break_even: BreakEven,
    pub(crate) sensitivity: Vec<TornadoBar>,
    /// The weighted average cost of capital.
    wacc: f64,
    /// With no price given, the cash flow is that of a plant that just breaks even.
    cash_flow_price_usd_per_mwh: f64,
    pub(crate) cash_flow: Vec<Year>,
}

impl Economics {
    /// Returns `None` if the plant's costs are not known.
    fn new(plant: &ConfiguredPlant, outcome: &Outcome) -> Option<Self> {
        let levelised_cost = outcome.levelised_cost?;
        let result = &outcome.plant_result;
        let price = result.price.unwrap_or(levelised_cost);

        Some(Self {
            break_even: BreakEven::new(plant, result, levelised_cost),
            sensitivity: sensitivity::tornado(plant, result),
            wacc: plant.finance.terms().wacc(),
            cash_flow_price_usd_per_mwh: price,
            cash_flow: plant.finance.ledger(&result.project, price),
        })
    }
}

impl ConfiguredPlant {
    /// Tests every rule in `cell`, and runs the plant there even if a rule rejects it.
    ///
    /// `rulings` are the pipeline's own rules. With `climate`, the explanation also has the tables
    /// that read the record again, such as a wind rose.
    pub(crate) fn explain(
        &self,
        cell: &Cell,
        climate: Option<&dyn Climate>,
        rulings: &[Ruling],
    ) -> Result<PlantExplanation> {
        let mut outputs = CellOutputs::for_explanation();
        let is_on_its_surface = self.screen(cell, &mut outputs);
        if is_on_its_surface {
            for ruling in rulings {
                outputs.rule(ruling.reason, ruling.passed, || ruling.message.clone());
            }
        }

        let mut explanation = PlantExplanation {
            model: self.model.name,
            feasibility: Feasibility::FEASIBLE,
            illustrative: self.is_illustrative,
            price_year: self.finance.terms().price_year,
            figures: Figures::written_to(&outputs),
            without_rules: None,
            rules: Vec::new(),
            monthly: None,
            tables: Vec::new(),
            economics: None,
            uncertainty: Figures::default(),
        };

        if is_on_its_surface && !lacks_data(&outputs) {
            self.explain_operation(cell, &mut outputs, &mut explanation);
            if let Some(climate) = climate {
                explanation.tables = self.plant.tables(cell, climate)?;
            }
        }

        // Some rules are tested only as the plant runs, so the verdicts come last.
        explanation.rules = self.tested_rules(&outputs, rulings);
        if let Some(reason) = outputs.reason {
            let name = self.name_of_reason(reason, rulings);
            explanation.feasibility = Feasibility::rejected(reason.code(), name);
            explanation.feasibility.in_lake = cell.surface == Some(Surface::Lake);
            if reason == Reason::TooFar {
                explanation.feasibility.too_far_from = outputs.too_far_from;
            }
        }
        Ok(explanation)
    }

    /// Runs the plant, and adds its output and its costs to `explanation`.
    fn explain_operation(
        &self,
        cell: &Cell,
        outputs: &mut CellOutputs,
        explanation: &mut PlantExplanation,
    ) {
        // A plant without an outcome has failed the rule that it must deliver energy.
        let Some(outcome) = self.operate(cell, outputs) else {
            return;
        };

        explanation.monthly = self.monthly_output(cell, &outcome.plant_result);
        if outputs.reason.is_some() {
            explanation.without_rules = Some(Figures::written_to(outputs));
        } else {
            explanation.figures = Figures::written_to(outputs);
            explanation.economics = Economics::new(self, &outcome);
        }
    }

    /// Returns `None` if the record has no calendar months.
    fn monthly_output(&self, cell: &Cell, result: &PlantResult) -> Option<MonthlyOutput> {
        let model_kw = self.plant.monthly_kw(cell)?;
        let kept_share = result.project.output / result.uncapped_mwh();
        let monthly = MonthlyOutput {
            mean_kw: model_kw.map(|kw| kw * self.common.energy_multiplier * kept_share),
        };
        (monthly.known_months() > 0).then_some(monthly)
    }

    /// The rules in the order of their reasons, so the first that fails is the cell's reason.
    fn tested_rules(&self, outputs: &CellOutputs, rulings: &[Ruling]) -> Vec<TestedRule> {
        let mut verdicts = trace_of(outputs).verdicts.clone();
        verdicts.sort_by_key(|verdict| verdict.reason);

        let mut rules = Vec::new();
        for verdict in verdicts {
            rules.push(TestedRule {
                message: verdict.message,
                passed: verdict.passed,
                otherwise: self.name_of_reason(verdict.reason, rulings),
            });
        }
        rules
    }

    /// An exclusion has the name that the pipeline gave it, and any other reason a fixed name.
    fn name_of_reason(&self, reason: Reason, rulings: &[Ruling]) -> String {
        match rulings.iter().find(|ruling| ruling.reason == reason) {
            Some(ruling) => ruling.name.clone(),
            None => reason.name(self.is_on_land()).english().to_owned(),
        }
    }
}

fn trace_of<'a>(outputs: &'a CellOutputs) -> &'a Trace {
    let trace = outputs.trace.as_deref();
    trace.expect("the outputs of an explanation always keep a trace")
}

/// Whether any rule has found data missing, even if an earlier rule is the cell's reason.
fn lacks_data(outputs: &CellOutputs) -> bool {
    let mut verdicts = trace_of(outputs).verdicts.iter();
    verdicts.any(|verdict| verdict.reason == Reason::NoData && !verdict.passed)
}

fn tables_by_name<S: Serializer>(
    tables: &[SiteTable],
    to: S,
) -> std::result::Result<S::Ok, S::Error> {
    to.collect_map(tables.iter().map(|table| (table.name, table)))
}
