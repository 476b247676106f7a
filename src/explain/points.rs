//! The user's own candidate sites, ranked for each plant, as `seascreen site --points` prints them.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::cell::{CellReport, Scope};
use super::messages;
use super::misplaced::{is_swapped, sign_hint};
use crate::error::Result;
use crate::grid::{Bounds, LonLat};
use crate::input::InputSpec;
use crate::input::vector::{Feature, Vectors};
use crate::numerics::min_max;
use crate::output::SiteRecord;
use crate::output::tables::{OutputTable, Row, TableValue};
use crate::pipeline::Pipeline;
use crate::plan::Plan;
use crate::plant::explain::Feasibility;
use crate::progress::Progress;
use crate::rank::Criteria;
use crate::text::Notice;

/// Each point is explained in full. For more points than this, a run is the better tool.
const MAX_POINTS: usize = 100_000;

/// These columns come straight after the user's own.
const VERDICT_COLUMNS: [&str; 7] = [
    "plant",
    "rank",
    "lon",
    "lat",
    "feasible",
    "reason_code",
    "reason",
];

/// This column follows those, if some point has a hint.
const HINT_COLUMN: &str = "hint";
/// The reason of a row that has no coordinates.
const NO_POSITION: &str = "no position: a coordinate is missing";

/// A table with one row for each plant and point.
///
/// Each plant's feasible points come in order of rank, and the others follow in the file's order.
pub(crate) struct RankedPoints {
    pub(crate) table: OutputTable,
    /// The place of each row, as the user gave it, if it has one.
    pub(crate) places: Vec<Option<LonLat>>,
}

/// One point of the user's file.
struct Candidate<'a> {
    place: Option<LonLat>,
    feature: &'a Feature,
    /// Where its feature comes in the file, from 1.
    number: usize,
}

/// One plant at a candidate that lies in the region.
struct Assessment {
    record: SiteRecord,
    feasibility: Feasibility,
}

/// The results at a candidate, before the user's own columns are added.
struct ResultRow<'a> {
    candidate: &'a Candidate<'a>,
    row: Row,
}

impl RankedPoints {
    /// Reads the points of `spec`, which names a table or a vector layer, and ranks them.
    pub(crate) fn new(
        pipeline: &Pipeline,
        spec: &InputSpec,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (vectors, assumptions) = Vectors::of_sites(spec)?;
        let candidates = candidates_in(&vectors)?;

        let plan = Plan::new(pipeline)?;
        let bounds = plan.bounds();
        let doubts = position_notices(&bounds, &candidates);
        for notice in plan.possible_notices().chain(&assumptions).chain(&doubts) {
            progress.warn(notice);
        }

        let mut results = if plan.plants.is_empty() {
            resource_rows(&plan, &candidates, progress)?
        } else {
            plant_rows(&plan, &candidates, progress)?
        };
        for ResultRow { candidate, row } in &mut results {
            if let Some(hint) = candidate.sign_hint(&bounds) {
                row.set(HINT_COLUMN, hint.as_str());
            }
        }
        let Self { table, places } = Self::with_user_columns(results);
        let table = table.with_caveat(plan.data_caveat());
        Ok(Self { table, places })
    }

    /// Puts the user's own columns first, and their own coordinates in place of the cells' centres.
    fn with_user_columns(results: Vec<ResultRow>) -> Self {
        let mut leading_columns = VERDICT_COLUMNS.map(str::to_owned).to_vec();
        if results.iter().any(|result| result.row.has(HINT_COLUMN)) {
            leading_columns.push(HINT_COLUMN.to_owned());
        }
        leading_columns.extend(SiteRecord::first_columns());
        let mut result_columns: HashSet<String> = leading_columns.iter().cloned().collect();
        for result in &results {
            result_columns.extend(result.row.columns().map(str::to_owned));
        }

        let mut user_columns = IndexSet::new();
        let mut rows = Vec::new();
        let mut places = Vec::new();
        for ResultRow { candidate, mut row } in results {
            row.set("lon", candidate.place.map(|place| place.lon));
            row.set("lat", candidate.place.map(|place| place.lat));
            for (name, value) in &candidate.feature.fields {
                // A column that has the name of a result, or of an earlier column, gets a prefix.
                let mut column = name.clone();
                while result_columns.contains(&column) || row.has(&column) {
                    column.insert_str(0, "input_");
                }
                row.set(&column, TableValue::from(value));
                user_columns.insert(column);
            }
            rows.push(row);
            places.push(candidate.place);
        }

        let table = OutputTable::new(user_columns.into_iter().chain(leading_columns), rows);
        Self {
            // Only some tables have this column, and it must not move the others.
            table: table.with_last("too_far_from"),
            places,
        }
    }
}

impl Candidate<'_> {
    /// What a message calls it: its first attribute with a letter, which as a rule is its name.
    fn label(&self) -> String {
        let mut texts = self
            .feature
            .fields
            .iter()
            .filter_map(|(_, value)| value.as_str());
        match texts.find(|text| text.contains(char::is_alphabetic)) {
            Some(name) => name.to_owned(),
            None => format!("#{}", self.number),
        }
    }

    fn sign_hint(&self, bounds: &Bounds) -> Option<String> {
        sign_hint(bounds, self.place?)
    }

    /// The row of a candidate that has no cell in the region.
    fn outside_row(&self, plant: Option<&str>) -> Row {
        let mut row = Row::default();
        row.set("plant", plant);
        row.set_fields(&Feasibility::outside_region());
        if self.place.is_none() {
            row.set("reason", NO_POSITION);
        }
        row
    }
}

/// A candidate for each place of each feature, and one for a feature that has no place.
fn candidates_in(vectors: &Vectors) -> Result<Vec<Candidate<'_>>> {
    let mut candidates = Vec::new();
    for (number, feature) in (1..).zip(&vectors.features) {
        let mut places = Vec::new();
        for point in feature.places() {
            places.push(Some(LonLat {
                lon: point.x(),
                lat: point.y(),
            }));
        }
        if places.is_empty() {
            places.push(None);
        }
        for place in places {
            candidates.push(Candidate {
                place,
                feature,
                number,
            });
        }
    }

    if candidates.len() > MAX_POINTS {
        return Err(vectors.error(&format!(
            "it has {} points; the limit is {MAX_POINTS}. Sample the rasters of a run in its place",
            candidates.len()
        )));
    }
    Ok(candidates)
}

/// What `keep` makes of the report on each candidate, for those that lie in the region.
fn at_candidates<T: Send>(
    plan: &Plan,
    candidates: &[Candidate],
    progress: &dyn Progress,
    keep: impl Fn(CellReport) -> T + Sync,
) -> Result<Vec<Option<T>>> {
    let places = Vec::from_iter(candidates.iter().filter_map(|candidate| candidate.place));
    let (at_places, notices) =
        CellReport::at_places(plan, &places, Scope::Figures, progress, keep)?;
    for notice in &notices {
        progress.warn(notice);
    }

    let mut at_places = at_places.into_iter();
    let mut results = Vec::new();
    for candidate in candidates {
        results.push(candidate.place.and_then(|_| at_places.next().flatten()));
    }
    Ok(results)
}

/// Warns of the candidates whose position is missing, or seems to be mistyped.
fn position_notices(bounds: &Bounds, candidates: &[Candidate]) -> Vec<Notice> {
    let mut swapped = 0;
    let mut unsigned = Vec::new();
    let mut unplaced = Vec::new();
    for candidate in candidates {
        let Some(place) = candidate.place else {
            unplaced.push(candidate.label());
            continue;
        };
        swapped += usize::from(is_swapped(bounds, place));
        if candidate.sign_hint(bounds).is_some() {
            unsigned.push(candidate.label());
        }
    }

    let mut notices = Vec::new();
    if swapped > 0 {
        notices.push(messages::points_may_be_swapped(swapped));
    }
    if let Some(first) = unsigned.first() {
        notices.push(messages::points_may_lack_sign(unsigned.len(), first));
    }
    if let Some(first) = unplaced.first() {
        notices.push(messages::points_without_position(unplaced.len(), first));
    }
    notices
}

/// Without plants there is nothing to rank, so each candidate has one row with its resource.
fn resource_rows<'a>(
    plan: &Plan,
    candidates: &'a [Candidate],
    progress: &dyn Progress,
) -> Result<Vec<ResultRow<'a>>> {
    let rows = at_candidates(plan, candidates, progress, resource_row)?;

    let mut results = Vec::new();
    for (candidate, row) in candidates.iter().zip(rows) {
        let row = row.unwrap_or_else(|| candidate.outside_row(None));
        results.push(ResultRow { candidate, row });
    }
    Ok(results)
}

fn resource_row(report: CellReport) -> Row {
    let mut row = Row::default();
    row.set_fields(&report.resource);
    row.set_fields(&report.facts);
    row
}

/// One row for each plant and candidate, with the plants in the pipeline's order.
fn plant_rows<'a>(
    plan: &Plan,
    candidates: &'a [Candidate],
    progress: &dyn Progress,
) -> Result<Vec<ResultRow<'a>>> {
    let assess = |report| assess_plants(plan, &report);
    let by_candidate = at_candidates(plan, candidates, progress, assess)?;

    let mut results = Vec::new();
    for (plant_index, plant_plan) in plan.plants.iter().enumerate() {
        let mut feasible = Vec::new();
        let mut rejected = Vec::new();
        for (candidate, assessments) in candidates.iter().zip(&by_candidate) {
            let row = match assessments.as_ref().map(|all| &all[plant_index]) {
                Some(assessment) if assessment.feasibility.feasible => {
                    feasible.push(FeasibleCandidate {
                        candidate,
                        assessment,
                        penalty: 0.0,
                    });
                    continue;
                }
                Some(assessment) => assessment.row(None),
                None => candidate.outside_row(Some(&plant_plan.plant.name)),
            };
            rejected.push(ResultRow { candidate, row });
        }

        results.extend(ranked_rows(&plant_plan.criteria, feasible));
        results.extend(rejected);
    }
    Ok(results)
}

fn assess_plants(plan: &Plan, report: &CellReport) -> Vec<Assessment> {
    let mut assessments = Vec::new();
    for (plant_plan, plant) in plan.plants.iter().zip(&report.plants) {
        assessments.push(Assessment {
            record: report.record(plan, plant_plan, &plant.explanation),
            feasibility: plant.explanation.feasibility.clone(),
        });
    }
    assessments
}

impl Assessment {
    fn row(&self, rank: Option<usize>) -> Row {
        let mut row = self.record.row(rank);
        row.set_fields(&self.feasibility);
        row
    }
}

/// A candidate at which one plant is feasible, and its penalty among the others that are.
struct FeasibleCandidate<'a, 'b> {
    candidate: &'a Candidate<'a>,
    assessment: &'b Assessment,
    penalty: f64,
}

/// Ranks the candidates among themselves. Those that tie keep the file's order.
fn ranked_rows<'a>(
    criteria: &Criteria,
    mut feasible: Vec<FeasibleCandidate<'a, '_>>,
) -> Vec<ResultRow<'a>> {
    let mut ranges = Vec::new();
    for (layer, _) in &criteria.0 {
        let values = feasible
            .iter()
            .filter_map(|entry| entry.assessment.record.figure(layer));
        ranges.push(min_max(values));
    }

    for entry in &mut feasible {
        let record = &entry.assessment.record;
        entry.penalty = criteria.penalty(&ranges, |criterion| {
            let (layer, _) = criteria.0[criterion];
            record.figure(layer).unwrap_or(f64::NAN)
        });
    }
    feasible.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));

    let mut rows = Vec::new();
    for (rank, entry) in (1..).zip(feasible) {
        rows.push(ResultRow {
            candidate: entry.candidate,
            row: entry.assessment.row(Some(rank)),
        });
    }
    rows
}
