//! The user's own candidate sites, ranked for each plant, as `seascreen site --points` prints them.

use std::collections::HashSet;
use std::path::Path;

use indexmap::IndexSet;

use super::cell::{CellReport, Scope};
use super::messages;
use crate::error::Result;
use crate::grid::LonLat;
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
use crate::settings::List;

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

/// A table with one row for each plant and point.
///
/// Each plant's feasible points come in order of rank, and the others follow in the file's order.
pub(crate) struct RankedPoints {
    pub(crate) table: OutputTable,
    /// The place of each row, as the user gave it.
    pub(crate) places: Vec<LonLat>,
}

/// One point of the user's file.
struct Candidate<'a> {
    place: LonLat,
    feature: &'a Feature,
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
    /// Reads the points of `file`, which is a table or a vector layer, and ranks them.
    pub(crate) fn new(pipeline: &Pipeline, file: &Path, progress: &dyn Progress) -> Result<Self> {
        let spec = InputSpec {
            path: Some(List(vec![file.to_string_lossy().into_owned()])),
            ..InputSpec::default()
        };
        let vectors = Vectors::open(&spec, Path::new(""))?;
        let candidates = candidates_in(&vectors)?;

        let plan = Plan::new(pipeline)?;
        for notice in plan.possible_notices() {
            progress.warn(notice);
        }
        let swapped = count_swapped(&plan, &candidates);
        if swapped > 0 {
            progress.warn(&messages::points_may_be_swapped(swapped));
        }

        let results = if plan.plants.is_empty() {
            resource_rows(&plan, &candidates, progress)?
        } else {
            plant_rows(&plan, &candidates, progress)?
        };
        Ok(Self::with_user_columns(results))
    }

    /// Puts the user's own columns first, and their own coordinates in place of the cells' centres.
    fn with_user_columns(results: Vec<ResultRow>) -> Self {
        let mut leading_columns = VERDICT_COLUMNS.map(str::to_owned).to_vec();
        leading_columns.extend(SiteRecord::first_columns());
        let mut result_columns: HashSet<String> = leading_columns.iter().cloned().collect();
        for result in &results {
            result_columns.extend(result.row.columns().map(str::to_owned));
        }

        let mut user_columns = IndexSet::new();
        let mut rows = Vec::new();
        let mut places = Vec::new();
        for ResultRow { candidate, mut row } in results {
            row.set("lon", candidate.place.lon);
            row.set("lat", candidate.place.lat);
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

        Self {
            table: OutputTable::new(user_columns.into_iter().chain(leading_columns), rows),
            places,
        }
    }
}

fn candidates_in(vectors: &Vectors) -> Result<Vec<Candidate<'_>>> {
    let mut candidates = Vec::new();
    for feature in &vectors.features {
        for point in feature.places() {
            let place = LonLat {
                lon: point.x(),
                lat: point.y(),
            };
            candidates.push(Candidate { place, feature });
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

fn places_of(candidates: &[Candidate]) -> Vec<LonLat> {
    candidates.iter().map(|candidate| candidate.place).collect()
}

/// The number of candidates that lie in the region only if their coordinates are swapped.
fn count_swapped(plan: &Plan, candidates: &[Candidate]) -> usize {
    let bounds = plan.bounds();
    let mut swapped = 0;
    for LonLat { lon, lat } in places_of(candidates) {
        if !bounds.contains(lon, lat) && bounds.contains(lat, lon) {
            swapped += 1;
        }
    }
    swapped
}

/// Without plants there is nothing to rank, so each candidate has one row with its resource.
fn resource_rows<'a>(
    plan: &Plan,
    candidates: &'a [Candidate],
    progress: &dyn Progress,
) -> Result<Vec<ResultRow<'a>>> {
    let places = places_of(candidates);
    let rows = CellReport::at_places(plan, &places, Scope::Figures, progress, resource_row)?;

    let mut results = Vec::new();
    for (candidate, row) in candidates.iter().zip(rows) {
        let row = row.unwrap_or_else(|| outside_row(None));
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

fn outside_row(plant: Option<&str>) -> Row {
    let mut row = Row::default();
    row.set("plant", plant);
    row.set_fields(&Feasibility::outside_region());
    row
}

/// One row for each plant and candidate, with the plants in the pipeline's order.
fn plant_rows<'a>(
    plan: &Plan,
    candidates: &'a [Candidate],
    progress: &dyn Progress,
) -> Result<Vec<ResultRow<'a>>> {
    let places = places_of(candidates);
    let by_candidate = CellReport::at_places(plan, &places, Scope::Figures, progress, |report| {
        assess_plants(plan, &report)
    })?;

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
                None => outside_row(Some(&plant_plan.plant.name)),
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
