//! `seascreen plant`.

use clap::Args;
use serde_json::{Value, json};
use toml::Table;

use super::explanation::Showing;
use super::progress::Watcher;
use super::text;
use crate::error::{Error, Result};
use crate::explain::evaluate;
use crate::settings::{assignment, merge};

/// Evaluate one plant under stated conditions, with no grids
#[derive(Args)]
#[command(
    after_help = "Examples:\n  seascreen plant otec-closed --preset monroy-2017\n  \
    seascreen plant wind --set wind_speed_m_s=9 --set depth_m=40 --set finance.tariff_usd_per_mwh=120 --sensitivity\n  \
    seascreen plant otec-closed --sweep size_factor=1,5,10"
)]
pub(super) struct Plant {
    /// The model, as `seascreen list` names it
    model: String,
    /// Use the settings that reproduce the model's source
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// A setting of the plant, of finance.*, or a condition such as warm_c or depth_m
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Also evaluate it at each of these values of one setting
    #[arg(long, value_name = "KEY=A,B,...")]
    sweep: Vec<String>,
    #[command(flatten)]
    showing: Showing,
}

impl Plant {
    pub(super) fn execute(self) -> Result<String> {
        let mut keys = Table::from_iter([("model".to_owned(), self.model.as_str().into())]);
        keys.extend(
            self.preset
                .as_deref()
                .map(|preset| ("preset".to_owned(), preset.into())),
        );
        for text in &self.set {
            merge(&mut keys, assignment(text)?);
        }
        let mut plant = Value::from(evaluate(keys.clone())?);
        Watcher::new(true).warn_of(
            &plant["warnings"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
                .collect::<Vec<_>>(),
        );
        if !self.sweep.is_empty() {
            let rows: Vec<Vec<Value>> = self
                .sweep
                .iter()
                .map(|text| sweep(&keys, &plant, text))
                .collect::<Result<_>>()?;
            plant["sweep"] = rows.concat().into();
        }
        self.showing
            .save_cash_flow([(self.model.as_str(), &plant)].into_iter())?;
        Ok(if self.showing.json {
            text::json(plant)
        } else {
            self.showing.text(&self.model, &plant)
        })
    }
}

/// A row for each value of `KEY=A,B,...`.
fn sweep(keys: &Table, base: &Value, text: &str) -> Result<Vec<Value>> {
    let (key, values) = text.split_once('=').ok_or_else(|| {
        Error::input(format!(
            "--sweep {text}: write KEY=A,B,..., as in --sweep finance.discount_rate=0.05,0.1"
        ))
    })?;
    let cost = |plant: &Value| plant["break_even"]["tariff_usd_per_mwh"].as_f64();
    let row = |value: &str| {
        let mut keys = keys.clone();
        merge(&mut keys, assignment(&format!("{key}={value}"))?);
        let plant = Value::from(evaluate(keys)?);
        let change = cost(&plant)
            .zip(cost(base))
            .map(|(cost, base)| 100.0 * (cost / base - 1.0));
        let mut row = json!({ "setting": key, "value": value.trim(), "cost_usd_per_mwh": cost(&plant), "change_pct": change });
        [
            "energy_mwh_per_year",
            "npv_usd",
            "irr",
            "payback_years",
            "reason",
        ]
        .into_iter()
        .for_each(|key| row[key] = plant[key].clone());
        Ok(row)
    };
    values
        .trim_matches(['[', ']'])
        .split(',')
        .map(row)
        .collect()
}
