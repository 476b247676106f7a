//! `seascreen plant`.

use clap::Args;
use serde::Serialize;
use toml::Table;

use super::explanation::{Showing, SweepRow};
use super::progress::Watcher;
use super::text;
use crate::error::{Error, Result};
use crate::explain::StatedPlant;
use crate::settings::{assignment, merge};

/// Evaluate one plant under stated conditions, with no grids
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    seascreen plant otec-closed --preset monroy-2017\n  \
    seascreen plant wind --set wind_speed_m_s=9 --set depth_m=40 \
    --set finance.tariff_usd_per_mwh=120 --sensitivity\n  \
    seascreen plant otec-closed --sweep size_factor=1,5,10")]
pub(super) struct PlantCommand {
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

/// What the command prints with `--json`.
#[derive(Serialize)]
struct PlantWithSweep {
    #[serde(flatten)]
    plant: StatedPlant,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sweep: Vec<SweepRow>,
}

impl PlantCommand {
    pub(super) fn execute(self) -> Result<String> {
        let keys = self.keys()?;
        let mut plant = StatedPlant::evaluate(keys.clone())?;

        let mut sweep = Vec::new();
        for argument in &self.sweep {
            sweep.extend(sweep_setting(&keys, &mut plant, argument)?);
        }
        Watcher::quiet().warn_all(&plant.warnings);
        self.showing
            .save_cash_flows(&[(&self.model, &plant.explanation)])?;

        if self.showing.json {
            Ok(text::json(PlantWithSweep { plant, sweep }))
        } else {
            Ok(self.showing.text(&self.model, &plant.explanation, &sweep))
        }
    }

    /// The model, its preset and every `--set`, as one table.
    fn keys(&self) -> Result<Table> {
        let mut keys = Table::new();
        keys.insert("model".to_owned(), self.model.as_str().into());
        if let Some(preset) = &self.preset {
            keys.insert("preset".to_owned(), preset.as_str().into());
        }
        for argument in &self.set {
            merge(&mut keys, assignment(argument)?);
        }
        Ok(keys)
    }
}

/// Evaluates the plant again at each value of `argument`, which is `KEY=A,B,...`. The warnings
/// that a value brings are added to those of the `base`.
fn sweep_setting(keys: &Table, base: &mut StatedPlant, argument: &str) -> Result<Vec<SweepRow>> {
    let Some((key, values)) = argument.split_once('=') else {
        return Err(Error::input(format!(
            "--sweep {argument}: write KEY=A,B,..., as in --sweep finance.discount_rate=0.05,0.1"
        )));
    };

    // The values may be written in brackets, as a list is in TOML.
    let mut rows = Vec::new();
    for value in values.trim_matches(['[', ']']).split(',') {
        let mut changed_keys = keys.clone();
        merge(&mut changed_keys, assignment(&format!("{key}={value}"))?);
        let changed = StatedPlant::evaluate(changed_keys)?;
        rows.push(SweepRow::new(
            key,
            value.trim(),
            &changed.explanation,
            &base.explanation,
        ));
        for notice in changed.warnings {
            if !base.warnings.contains(&notice) {
                base.warnings.push(notice);
            }
        }
    }
    Ok(rows)
}
