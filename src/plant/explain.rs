//! All that there is to say of one plant in one cell.

use serde_json::{Map, Value, json};

use super::{ConfiguredPlant, Outcome, sensitivity};
use crate::calendar::MONTH_NAMES;
use crate::cell::{Cell, CellOutputs, FEASIBLE, Reason, Ruling, Trace};
use crate::error::Result;
use crate::resource::Climate;

impl Trace {
    /// The figures by their keys.
    pub(crate) fn figures_as_json(&self) -> Map<String, Value> {
        self.figures
            .iter()
            .map(|(layer, value)| (layer.key(), layer.to_json(*value)))
            .collect()
    }
}

impl ConfiguredPlant {
    /// The plant's mean output in kW in each calendar month; NaN for a month that the record lacks.
    pub(crate) fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        self.plant
            .monthly_kw(cell)
            .map(|months| months.map(|kw| kw * self.common.energy_multiplier))
            .filter(|months| months.iter().any(|kw| !kw.is_nan()))
    }

    /// The object that `site` and `plant` print. With `climate`, it has the tables that read the
    /// record again.
    ///
    /// `rulings` are the pipeline's own rules. As in the rasters, a rejected cell has no output or
    /// cost; what they would be is under `without_rules`.
    pub(crate) fn explain(
        &self,
        cell: &Cell,
        climate: Option<&dyn Climate>,
        rulings: &[Ruling],
    ) -> Result<Map<String, Value>> {
        let mut outputs = CellOutputs::for_explanation();
        let on_its_surface = self.screen(cell, &mut outputs);
        for ruling in rulings.iter().filter(|_| on_its_surface) {
            outputs.rule(ruling.reason, ruling.passed, || ruling.message.clone());
        }
        let screened = outputs.trace.as_deref().cloned().unwrap_or_default();
        let can_run = on_its_surface
            && !screened
                .verdicts
                .iter()
                .any(|verdict| verdict.reason == Reason::NoData && !verdict.passed);
        let outcome = can_run.then(|| self.operate(cell, &mut outputs)).flatten();
        let mut trace = *outputs.trace.unwrap_or_default();
        trace.verdicts.sort_by_key(|verdict| verdict.reason);

        let name = |reason: Reason| {
            let ruling = rulings.iter().find(|ruling| ruling.reason == reason);
            match ruling {
                Some(ruling) => ruling.name.clone(),
                None => reason.name(self.is_on_land()).english().to_owned(),
            }
        };
        let mut object = Map::new();
        object.insert("model".to_owned(), json!(self.model.name));
        object.insert("feasible".to_owned(), json!(outputs.reason.is_none()));
        object.insert(
            "reason_code".to_owned(),
            json!(outputs.reason.map_or(FEASIBLE, |reason| reason.code())),
        );
        object.insert("reason".to_owned(), json!(outputs.reason.map(name)));
        object.insert("illustrative".to_owned(), json!(self.is_illustrative));
        object.insert(
            "price_year".to_owned(),
            json!(self.finance.terms().price_year),
        );
        if outputs.reason.is_none() {
            object.extend(trace.figures_as_json());
        } else {
            object.extend(screened.figures_as_json());
            object.extend(
                outcome.map(|_| ("without_rules".to_owned(), trace.figures_as_json().into())),
            );
        }
        let rules = trace.verdicts.iter().map(
            |verdict| json!({ "rule": verdict.message.text.english(), "passed": verdict.passed, "otherwise": name(verdict.reason), "code": verdict.message.code }),
        );
        object.insert("rules".to_owned(), rules.collect());

        if let Some(months) = outcome.and_then(|_| self.monthly_kw(cell)) {
            let rows = MONTH_NAMES
                .iter()
                .zip(months)
                .filter(|(_, kw)| !kw.is_nan())
                .map(|(month, kw)| json!({ "month": month, "mean_kw": kw }));
            object.insert("monthly".to_owned(), rows.collect());
        }
        if let Some(climate) = climate.filter(|_| can_run) {
            object.extend(
                self.plant
                    .tables(cell, climate)?
                    .into_iter()
                    .map(|table| (table.name.to_owned(), json!(table))),
            );
        }
        if let Some(Outcome {
            plant_result,
            levelised_cost: Some(cost),
        }) = outcome.filter(|_| outputs.reason.is_none())
        {
            object.insert(
                "break_even".to_owned(),
                sensitivity::break_even(self, &plant_result),
            );
            object.insert(
                "sensitivity".to_owned(),
                sensitivity::tornado(self, &plant_result).into(),
            );
            // With no price, the cash flow is that of a plant that just breaks even.
            let price = plant_result.price.unwrap_or(cost);
            object.insert("wacc".to_owned(), json!(self.finance.terms().wacc()));
            object.insert("cash_flow_price_usd_per_mwh".to_owned(), json!(price));
            object.insert(
                "cash_flow".to_owned(),
                json!(self.finance.ledger(&plant_result.project, price)),
            );
        }
        Ok(object)
    }
}
