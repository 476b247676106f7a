//! What a run found. `summary.json`, the tables, the report and the closing lines all come from it.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::{
    CandidateArea, Class, Crs, CycloneSummary, IncomingPower, NearshoreStatus, PotentialUnder, Site,
};
use crate::cell::{Destination, Reason};
use crate::finance::Terms;
use crate::grid::OutputGrid;
use crate::input::provenance::InputProvenance;
use crate::plant::Product;
use crate::rank::Potential;
use crate::text::{Impact, Language, Notice, Text, TextBuf, text};

/// The fields that are serialised are the keys of `summary.json`, in the same order.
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
    pub(crate) lake_km2: f64,
    #[serde(serialize_with = "plants_by_name")]
    pub(crate) plants: Vec<PlantSummary>,
    /// The plants that compete, by their codes in `best_technology.tif`.
    pub(crate) best_technology: BTreeMap<usize, CheapestArea>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cyclones: Option<CycloneSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nearshore: Option<NearshoreStatus>,
    pub(crate) grid: OutputGridDescription,
    pub(crate) inputs: IndexMap<String, InputProvenance>,
    /// Every setting as it was resolved. They are only recorded and listed.
    pub(crate) pipeline: serde_json::Value,
    /// Every file of the run, as a path from the output folder.
    pub(crate) files: Vec<String>,
    /// The year of the run's own dollars. A plant may have another.
    #[serde(skip)]
    pub(crate) price_year: u32,
    /// It is in the run's own dollars.
    #[serde(skip)]
    pub(crate) reference_price_usd_per_mwh: Option<f64>,
    /// The lines of credit for the data.
    #[serde(skip)]
    pub(crate) credits: Vec<TextBuf>,
    /// The sentences on the inputs' origins. They are among the notices too.
    #[serde(skip)]
    pub(crate) data_caveats: Vec<TextBuf>,
}

/// What a run found for one plant.
#[derive(Debug, Serialize)]
pub(crate) struct PlantSummary {
    #[serde(skip)]
    pub(crate) name: String,
    pub(crate) model: &'static str,
    #[serde(serialize_with = "product_by_name")]
    pub(crate) product: Product,
    /// The record of an illustrative plant is too short for totals, zones or a supply curve.
    pub(crate) illustrative: bool,
    pub(crate) price_year: u32,
    pub(crate) feasible_km2: f64,
    /// The rules, by their codes in `feasibility.tif`.
    pub(crate) reasons: BTreeMap<u8, RemovedArea>,
    /// The lowest levelised cost of its product.
    pub(crate) best_usd_per_mwh: Option<f64>,
    /// Half of the feasible area costs less than this.
    pub(crate) median_usd_per_mwh: Option<f64>,
    pub(crate) capacity_gw: Option<f64>,
    pub(crate) energy_twh_per_year: Option<f64>,
    pub(crate) zones: Vec<ZoneSummary>,
    /// There is a row for each ceiling, from the lowest, unless it has no costs or no totals.
    pub(crate) potential: Vec<PotentialUnder>,
    pub(crate) at_reference_price: Option<PotentialUnder>,
    /// Only a wave farm has it.
    #[serde(flatten)]
    pub(crate) incoming: Option<IncomingPower>,
    /// What its totals hang on.
    #[serde(serialize_with = "in_english")]
    pub(crate) assumptions: Vec<TextBuf>,
    /// It brings its dollars to the run's price year.
    #[serde(skip)]
    pub(crate) to_run_prices: f64,
    #[serde(skip)]
    pub(crate) finance: Terms,
    /// The steps are in order of cost.
    #[serde(skip)]
    pub(crate) supply_curve: Vec<SupplyStep>,
    /// The sites are in order of rank.
    #[serde(skip)]
    pub(crate) sites: Vec<Site>,
    /// So are the areas.
    #[serde(skip)]
    pub(crate) areas: Vec<CandidateArea>,
}

impl PlantSummary {
    /// The rules that removed anything, with the largest area first.
    ///
    /// Land is no rule for a marine plant, nor sea for a plant on land, unless that is all that the
    /// region holds.
    pub(crate) fn rules_by_area(&self) -> Vec<&RemovedArea> {
        let mut rules: Vec<_> = self.reasons.values().collect();
        rules.retain(|rule| rule.km2 > 0.0);

        let has_one_reason_only = self.feasible_km2 == 0.0 && rules.len() == 1;
        if !has_one_reason_only {
            rules.retain(|rule| rule.class.code != Reason::WrongSurface.code());
        }
        rules.sort_by(|a, b| b.km2.total_cmp(&a.km2));
        rules
    }

    /// Each rule that removed anything, in the order in which the rules are tested, with one entry
    /// for each limit on a distance.
    pub(crate) fn rules_in_order(&self) -> Vec<RemovedArea> {
        let mut rules = self.rules_by_area();
        rules.sort_by_key(|rule| Reason::from_code(rule.class.code));
        rules.into_iter().flat_map(RemovedArea::parts).collect()
    }

    /// The rule that rejected the last cells that were left, if none is feasible.
    ///
    /// That is seldom the rule with the largest area.
    pub(crate) fn emptying_rule(&self) -> Option<RemovedArea> {
        if self.feasible_km2 > 0.0 {
            return None;
        }
        self.rules_in_order().pop()
    }

    /// Its name, with a mark if it is illustrative.
    pub(crate) fn title(&self, language: Language) -> String {
        const MARK: Text = Text::new(" (illustrative)", " (ilustrativo)");
        let mark = if self.illustrative { MARK } else { Text::EMPTY };
        format!("{}{}", self.name, mark.get(language))
    }
}

/// The area in which a rule was the first to fail.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct RemovedArea {
    /// The English name of the code, which never changes.
    name: String,
    /// Its name here also says what the cells are too far from.
    #[serde(skip)]
    pub(crate) class: Class,
    pub(crate) km2: f64,
    /// The parts of an area that is too far, in km².
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    too_far_from: BTreeMap<Destination, f64>,
}

impl RemovedArea {
    pub(crate) fn new(
        mut class: Class,
        km2: f64,
        too_far_km2: &BTreeMap<Destination, f64>,
    ) -> Self {
        let name = class.name.english().to_owned();
        let mut too_far_from = BTreeMap::new();
        if class.code == Reason::TooFar.code() {
            too_far_from.clone_from(too_far_km2);
        }
        for (index, destination) in too_far_from.keys().enumerate() {
            let or = if index == 0 {
                Text::EMPTY
            } else {
                Text::new(" or", " o")
            };
            class.name = text!(
                "{before}{or} {from}",
                "{before}{or} {from}",
                before = &class.name,
                or,
                from = destination.after_too_far(),
            );
        }
        Self {
            name,
            class,
            km2,
            too_far_from,
        }
    }

    /// Divides an area that is too far by what it is too far from.
    fn parts(&self) -> Vec<Self> {
        if self.too_far_from.is_empty() {
            return vec![self.clone()];
        }
        let reason = Reason::TooFar;
        let mut parts = Vec::new();
        for (&destination, &km2) in &self.too_far_from {
            let class = Class::new(reason.code(), reason.name(false), reason.colour());
            parts.push(Self::new(class, km2, &BTreeMap::from([(destination, km2)])));
        }
        parts
    }
}

/// The area in which a plant, or the plants of one technology, are the cheapest source of
/// electricity.
#[derive(Debug, Serialize)]
pub(crate) struct CheapestArea {
    pub(crate) name: String,
    pub(crate) km2: f64,
    pub(crate) plants: Vec<String>,
}

/// One plant's totals in one zone.
#[derive(Debug, Serialize)]
pub(crate) struct ZoneSummary {
    pub(crate) name: String,
    pub(crate) feasible_km2: f64,
    pub(crate) capacity_gw: f64,
    pub(crate) energy_twh_per_year: f64,
}

/// A levelised cost, with all that is to be had at or under it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SupplyStep {
    pub(crate) cost_usd_per_mwh: f64,
    pub(crate) cumulative: Potential,
}

/// The grid that all the rasters of a run share.
#[derive(Debug, Serialize)]
pub(crate) struct OutputGridDescription {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// A code such as `EPSG:4326`, or the WKT of a system that has no code.
    pub(crate) crs: String,
    /// The six coefficients are in GDAL's order.
    geotransform: [f64; 6],
    /// The region's longitudes and latitudes, in words.
    pub(crate) extent: String,
}

impl OutputGridDescription {
    pub(crate) fn new(grid: &OutputGrid, crs: &Crs) -> Self {
        let definition = if crs.code.is_empty() {
            &crs.wkt
        } else {
            &crs.code
        };
        Self {
            width: grid.width(),
            height: grid.height(),
            crs: definition.clone(),
            geotransform: grid.transform(),
            extent: grid.bounds().to_string(),
        }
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

/// The name of a product in `summary.json` and in the tables.
pub(super) fn product_name(product: Product) -> &'static str {
    match product {
        Product::Electricity => "electricity",
        Product::Heat => "heat",
    }
}

fn product_by_name<S: Serializer>(product: &Product, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(product_name(*product))
}

fn in_english<S: Serializer>(phrases: &[TextBuf], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(phrases.iter().map(TextBuf::english))
}

fn plants_by_name<S: Serializer>(plants: &[PlantSummary], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(plants.iter().map(|plant| (&plant.name, plant)))
}
