//! What a run found. `summary.json`, the tables, the report and the closing lines all come from it.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::cell::{Layer, Reason};
use crate::input::provenance::InputProvenance;
use crate::rank::Amount;
use crate::text::{Impact, Language, Notice};

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    /// The program's version.
    pub(crate) seascreen: &'static str,
    pub(crate) format_version: u32,
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) notices: Notices,
    pub(crate) region_km2: f64,
    pub(crate) sea_km2: f64,
    #[serde(serialize_with = "by_name")]
    pub(crate) plants: Vec<PlantSummary>,
    /// The area in which each plant is the cheapest.
    pub(crate) best_technology: Map<String, Value>,
    pub(crate) grid: Value,
    pub(crate) inputs: IndexMap<String, InputProvenance>,
    pub(crate) pipeline: Value,
    pub(crate) files: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct PlantSummary {
    #[serde(skip)]
    pub(crate) name: String,
    pub(crate) model: &'static str,
    /// `electricity` or `heat`.
    pub(crate) product: &'static str,
    pub(crate) illustrative: bool,
    pub(crate) price_year: u32,
    pub(crate) feasible_km2: f64,
    pub(crate) reasons: BTreeMap<u8, Removed>,
    /// Levelised costs: of electricity, or of heat.
    pub(crate) best_usd_per_mwh: Option<f64>,
    pub(crate) median_usd_per_mwh: Option<f64>,
    /// An illustrative plant has none of these.
    pub(crate) capacity_gw: Option<f64>,
    pub(crate) energy_twh_per_year: Option<f64>,
    pub(crate) zones: Vec<ZoneSummary>,
    #[serde(skip)]
    pub(crate) cost_layer: &'static Layer,
    /// Each cost, with all that is to be had at or under it.
    #[serde(skip)]
    pub(crate) curve: Vec<(f32, Amount)>,
    #[serde(skip)]
    pub(crate) sites: Vec<Site>,
}

/// The area for which a rule was the first to fail.
#[derive(Debug, Serialize)]
pub(crate) struct Removed {
    pub(crate) name: String,
    pub(crate) km2: f64,
    #[serde(skip)]
    pub(crate) class: super::Class,
}

#[derive(Debug, Serialize)]
pub(crate) struct ZoneSummary {
    pub(crate) name: String,
    pub(crate) feasible_km2: f64,
    pub(crate) capacity_gw: f64,
    pub(crate) energy_twh_per_year: f64,
}

/// A ranked site.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// Its line of `sites.csv`.
    pub(crate) row: Map<String, Value>,
    /// All that `seascreen site` says of the plant there.
    pub(crate) detail: Map<String, Value>,
}

impl Site {
    pub(crate) fn figure(&self, column: &str) -> Option<f64> {
        self.row.get(column)?.as_f64()
    }
}

/// The notices of a run, and the language of its report.
#[derive(Debug)]
pub(crate) struct Notices {
    pub(crate) all: Vec<Notice>,
    pub(crate) language: Language,
}

/// One entry of `notices` in `summary.json`.
#[derive(Serialize)]
struct NoticeEntry<'a> {
    code: &'static str,
    text: &'a str,
    can_change_conclusion: bool,
}

/// Writes the notices twice: as English text under `warnings`, and in full under `notices`.
impl Serialize for Notices {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let warnings: Vec<&str> = self.all.iter().map(Notice::english).collect();
        let mut entries = Vec::new();
        for notice in &self.all {
            entries.push(NoticeEntry {
                code: notice.message.code,
                text: notice.text().get(self.language),
                can_change_conclusion: notice.impact == Impact::Caveat,
            });
        }

        let mut object = to.serialize_struct("Notices", 2)?;
        object.serialize_field("warnings", &warnings)?;
        object.serialize_field("notices", &entries)?;
        object.end()
    }
}

fn by_name<S: Serializer>(plants: &[PlantSummary], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(plants.iter().map(|plant| (&plant.name, plant)))
}

impl PlantSummary {
    /// The rules that removed anything, largest first. Land is no rule for a marine plant, nor sea
    /// for one on land.
    pub(crate) fn rules_by_area(&self) -> Vec<&Removed> {
        let is_alone = self.feasible_km2 == 0.0
            && self.reasons.values().filter(|rule| rule.km2 > 0.0).count() == 1;
        let is_rule = |(code, removed): &(&u8, &Removed)| {
            removed.km2 > 0.0 && (**code != Reason::WrongSurface.code() || is_alone)
        };
        let mut rules: Vec<&Removed> = self
            .reasons
            .iter()
            .filter(is_rule)
            .map(|(_, removed)| removed)
            .collect();
        rules.sort_by(|a, b| b.km2.total_cmp(&a.km2));
        rules
    }
}
