//! A run's best sites, picked from its tiles and then explained one by one.

use rayon::prelude::*;
use serde_json::json;

use super::publish::TileResults;
use crate::error::{Error, Result};
use crate::explain::site::{CellReport, Depth};
use crate::grid::CellIndex;
use crate::output::cog::{SIDE, Tiles};
use crate::output::{Raster, Shard, Site};
use crate::plan::{Plan, PlantPlan};
use crate::rank::{Scored, pick_sites, top_ten_shares};
use crate::screen::context::RunContext;
use crate::screen::terrain::Terrain;

/// For each plant, in order of rank.
pub(crate) fn best_sites(
    plan: &Plan,
    terrain: &Terrain,
    results: &TileResults,
    rasters: &[Raster],
    tiles: &[Tiles],
) -> Result<Vec<Vec<Site>>> {
    let picked: Vec<Vec<Scored>> = plan
        .plants
        .par_iter()
        .map(|plant_plan| pick(plan, plant_plan, rasters, tiles))
        .collect::<Result<_>>()?;
    let across = plan.region.grid.width().div_ceil(SIDE);
    let mut reports: Vec<Vec<Option<CellReport>>> = picked
        .iter()
        .map(|cells| cells.iter().map(|_| None).collect())
        .collect();
    for shard in (0..results.shards).map(|index| Shard {
        index,
        count: results.shards,
    }) {
        let share = plan.share(shard);
        let all = picked.iter().enumerate().flat_map(|(plant, cells)| {
            cells
                .iter()
                .enumerate()
                .map(move |(rank, cell)| (plant, rank, cell))
        });
        let own: Vec<_> = all
            .filter(|(.., cell)| {
                share.contains(&(cell.row as usize / SIDE * across + cell.column as usize / SIDE))
            })
            .collect();
        if own.is_empty() {
            continue;
        }
        (results.with_fields)(shard, &mut |fields| {
            let explain = |&(plant, _, cell): &(usize, usize, &Scored)| {
                CellReport::new(
                    RunContext {
                        plan,
                        terrain,
                        fields,
                    },
                    CellIndex {
                        row: cell.row,
                        column: cell.column,
                    },
                    plant..plant + 1,
                    Depth::Figures,
                )
            };
            let explained: Vec<Option<CellReport>> =
                own.par_iter().map(explain).collect::<Result<_>>()?;
            own.iter()
                .zip(explained)
                .for_each(|(&(plant, rank, _), report)| reports[plant][rank] = report);
            Ok(())
        })?;
    }
    let sites =
        |((plant_plan, reports), cells): ((&PlantPlan, Vec<Option<CellReport>>), &Vec<Scored>)| {
            let reports: Vec<CellReport> = reports
                .into_iter()
                .collect::<Option<_>>()
                .ok_or_else(|| Error::system("a ranked site lies outside the region"))?;
            let shares = top_ten_shares(
                &reports
                    .iter()
                    .map(|report| &report.plants[0].draws[..])
                    .collect::<Vec<_>>(),
            );
            let site = |(index, (mut report, cell)): (usize, (CellReport, &Scored))| {
                let mut row = report.row(plan, plant_plan, 0);
                row["rank"] = json!(index + 1);
                row.extend(
                    shares
                        .get(index)
                        .map(|share| ("top_ten_share".to_owned(), json!(share))),
                );
                row.extend(
                    (!plan.pipeline.ranking.weights.is_empty())
                        .then(|| ("score".to_owned(), json!(1.0 - cell.penalty))),
                );
                Site {
                    lon: report.lon,
                    lat: report.lat,
                    row,
                    detail: report.plants.swap_remove(0).object,
                }
            };
            Ok(reports
                .into_iter()
                .zip(cells)
                .enumerate()
                .map(site)
                .collect())
        };
    plan.plants
        .iter()
        .zip(reports)
        .zip(&picked)
        .map(sites)
        .collect()
}

/// One plant's best cells.
fn pick(
    plan: &Plan,
    plant_plan: &PlantPlan,
    rasters: &[Raster],
    tiles: &[Tiles],
) -> Result<Vec<Scored>> {
    let find = |name: &str| {
        let at = |folder: &str| {
            rasters
                .iter()
                .position(|raster| raster.folder == folder && raster.name == name)
        };
        at(&plant_plan.plant.name)
            .or_else(|| at("resource"))
            .map(|at| &tiles[at])
            .ok_or_else(|| Error::system(format!("the criterion {name} has no raster")))
    };
    // Energy exists in feasible cells, and in no others.
    let (feasible, criteria, grid_tiles) = (find("energy")?, &plant_plan.criteria, plan.tiles());
    let layers: Vec<&Tiles> = criteria
        .0
        .iter()
        .map(|(layer, _)| find(layer.name))
        .collect::<Result<_>>()?;
    let read = |tile: usize| {
        let is_feasible = feasible.values(tile)?.unwrap_or_default();
        let values: Vec<Vec<f32>> = layers
            .iter()
            .map(|layer| layer.values(tile).map(Option::unwrap_or_default))
            .collect::<Result<_>>()?;
        Ok((
            (0..is_feasible.len())
                .filter(|&at| !is_feasible[at].is_nan())
                .collect::<Vec<_>>(),
            values,
        ))
    };
    let value =
        |values: &[f32], at: usize| values.get(at).map_or(f64::NAN, |&value| f64::from(value));

    // For each tile with feasible cells, each criterion's span there.
    let local_spans = |tile: usize| {
        if plan.pipeline.ranking.weights.is_empty() {
            return Ok((
                tile,
                vec![(
                    layers[0].stored[tile].least.into(),
                    layers[0].stored[tile].greatest.into(),
                )],
            ));
        }
        let (cells, values) = read(tile)?;
        Ok((
            tile,
            values
                .iter()
                .map(|values| {
                    crate::numerics::min_max(
                        cells
                            .iter()
                            .map(|&at| value(values, at))
                            .filter(|value| !value.is_nan()),
                    )
                })
                .collect(),
        ))
    };
    let used = (0..grid_tiles.len())
        .into_par_iter()
        .filter(|&tile| feasible.stored[tile].count > 0);
    let local: Vec<(usize, Vec<(f64, f64)>)> = used.map(local_spans).collect::<Result<_>>()?;
    let whole = |which: usize| {
        crate::numerics::min_max(
            local
                .iter()
                .flat_map(|(_, spans)| <[f64; 2]>::from(spans[which]))
                .filter(|end| end.is_finite()),
        )
    };
    let spans: Vec<(f64, f64)> = (0..layers.len()).map(whole).collect();

    let bound = |(tile, own): &(usize, Vec<(f64, f64)>)| {
        let best = |which: usize| {
            Some(if criteria.0[which].1 > 0.0 {
                own[which].0
            } else {
                own[which].1
            })
            .filter(|end| end.is_finite())
            .unwrap_or(f64::NAN)
        };
        (*tile, criteria.penalty(&spans, best))
    };
    let cells_of = |index: usize| {
        let ((cells, values), tile) = (read(index)?, &grid_tiles[index]);
        let places = plan.region.grid.places(tile)?;
        let scored = |at: usize| Scored {
            penalty: criteria.penalty(&spans, |which| value(&values[which], at)),
            row: tile.rows.start + (at / SIDE) as i64,
            column: tile.columns.start + (at % SIDE) as i64,
            position: places.position[at / SIDE * tile.width() + at % SIDE],
        };
        Ok(cells.into_iter().map(scored).collect())
    };
    pick_sites(&plan.pipeline.ranking, local.iter().map(bound), cells_of)
}
