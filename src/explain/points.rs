//! A table of the user's own candidate sites.

use std::path::Path;

use serde_json::{Value, json};

use super::messages;
use super::site::{CellReport, Depth, OUTSIDE_NAME, reports};
use crate::cell::OUTSIDE;
use crate::error::Result;
use crate::input::InputSpec;
use crate::input::vector::Vectors;
use crate::numerics::min_max;
use crate::output::tables::{Row, SITE_COLUMNS, Table};
use crate::pipeline::Pipeline;
use crate::plan::{Plan, PlantPlan};
use crate::progress::Progress;
use crate::settings::List;

const MAX_POINTS: usize = 100_000;

/// The user's candidates, ranked for each plant. Those that are infeasible follow, in the file's
/// order.
pub(crate) fn rank_points(
    pipeline: &Pipeline,
    file: &Path,
    progress: &dyn Progress,
) -> Result<Table> {
    let spec = InputSpec {
        path: Some(List(vec![file.to_string_lossy().into_owned()])),
        ..InputSpec::default()
    };
    let vectors = Vectors::open(&spec, Path::new(""))?;
    let points: Vec<_> = vectors
        .features
        .iter()
        .flat_map(|feature| {
            feature
                .places()
                .into_iter()
                .map(move |place| (place.x_y(), &feature.fields))
        })
        .collect();
    if points.len() > MAX_POINTS {
        return Err(vectors.error(&format!(
            "it has {} points; the limit is {MAX_POINTS}. Sample the rasters of a run in its place",
            points.len()
        )));
    }
    let plan = Plan::new(pipeline)?;
    plan.possible_notices()
        .for_each(|warning| progress.warn(warning));
    let rows_of = |report: CellReport| {
        let of_plant = |(index, plant_plan): (usize, &PlantPlan)| {
            let mut row = report.row(&plan, plant_plan, index);
            row.extend(
                ["feasible", "reason_code", "reason"]
                    .map(|key| (key.to_owned(), report.plants[index].object[key].clone())),
            );
            row
        };
        let mut rows: Vec<Row> = plan.plants.iter().enumerate().map(of_plant).collect();
        rows.extend(
            rows.is_empty()
                .then(|| report.resource.into_iter().chain(report.facts).collect()),
        );
        rows
    };
    let places: Vec<(f64, f64)> = points.iter().map(|point| point.0).collect();
    let bounds = plan.bounds();
    let swapped = places
        .iter()
        .filter(|&&(lon, lat)| !bounds.contains(lon, lat) && bounds.contains(lat, lon))
        .count();
    if swapped > 0 {
        progress.warn(&messages::points_may_be_swapped(swapped));
    }
    let mut found = reports(&plan, &places, Depth::Figures, progress, rows_of)?;

    let mut all = Vec::new();
    for index in 0..plan.plants.len().max(1) {
        let plant_plan = plan.plants.get(index);
        let outside = || json!({ "plant": plant_plan.map(|plant_plan| &plant_plan.plant.name), "feasible": false, "reason_code": OUTSIDE, "reason": OUTSIDE_NAME });
        let mut rows: Vec<Value> = found
            .iter_mut()
            .map(|rows| {
                rows.as_mut()
                    .map_or_else(outside, |rows| std::mem::take(&mut rows[index]).into())
            })
            .collect();
        let order = plant_plan.map_or((0..rows.len()).collect(), |plant_plan| {
            rank(plant_plan, &mut rows)
        });
        all.extend(order.into_iter().map(|at| (rows[at].take(), &points[at])));
    }
    Ok(with_own_columns(all))
}

/// Gives the feasible rows their rank, and returns the order of all.
fn rank(plant_plan: &PlantPlan, rows: &mut [Value]) -> Vec<usize> {
    let keys: Vec<String> = plant_plan
        .criteria
        .0
        .iter()
        .map(|(layer, _)| layer.key())
        .collect();
    let (mut order, rejected): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).partition(|&at| rows[at]["feasible"] == true);
    let spans: Vec<(f64, f64)> = keys
        .iter()
        .map(|key| min_max(order.iter().filter_map(|&at| rows[at][key].as_f64())))
        .collect();
    let penalties: Vec<f64> = rows
        .iter()
        .map(|row| {
            plant_plan.criteria.penalty(&spans, |which| {
                row[&keys[which]].as_f64().unwrap_or(f64::NAN)
            })
        })
        .collect();
    order.sort_by(|&a, &b| penalties[a].total_cmp(&penalties[b]));
    (1..)
        .zip(&order)
        .for_each(|(rank, &at)| rows[at]["rank"] = json!(rank));
    [order, rejected].concat()
}

/// A candidate's place, and its own columns.
type Point<'a> = ((f64, f64), &'a Vec<(String, Value)>);

/// Puts the user's columns first. One that has the name of a result gets `input_` before it.
fn with_own_columns(rows: Vec<(Value, &Point)>) -> Table {
    const FIRST: [&str; 7] = [
        "plant",
        "rank",
        "lon",
        "lat",
        "feasible",
        "reason_code",
        "reason",
    ];
    let taken: std::collections::HashSet<String> = rows
        .iter()
        .flat_map(|(row, _)| row.as_object())
        .flat_map(|row| row.keys().cloned())
        .chain(FIRST.into_iter().chain(SITE_COLUMNS).map(str::to_owned))
        .collect();
    let mut own_columns: Vec<String> = Vec::new();
    let join = |(mut row, ((lon, lat), fields)): (Value, &Point)| {
        (row["lon"], row["lat"]) = (json!(lon), json!(lat));
        let mut used = Vec::new();
        for (name, value) in fields.iter() {
            let name = (0..)
                .map(|times| "input_".repeat(times) + name)
                .find(|name| !taken.contains(name) && !used.contains(name))
                .unwrap_or_default();
            row[&name] = value.clone();
            own_columns.extend((!own_columns.contains(&name)).then(|| name.clone()));
            used.push(name);
        }
        row
    };
    let rows: Vec<Value> = rows.into_iter().map(join).collect();
    Table::new(
        &own_columns
            .iter()
            .map(String::as_str)
            .chain(FIRST)
            .chain(SITE_COLUMNS)
            .collect::<Vec<_>>(),
        rows,
    )
}
