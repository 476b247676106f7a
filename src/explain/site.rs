//! Single cells, explained in full. This is the definition that the rasters are held to.

use std::ops::Range;

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::messages;
use crate::cell::{Cell, CellOutputs, OUTSIDE, Reason, Ruling, Surface};
use crate::error::{Error, Result};
use crate::exclusion::Coverage;
use crate::grid::{Bounds, CellIndex, LonLat, Tile};
use crate::output::tables::{Row, SITE_COLUMNS, stored};
use crate::pipeline::Pipeline;
use crate::plan::{Plan, PlantPlan, QUALITY};
use crate::plant::results;
use crate::progress::Progress;
use crate::rank::Memo;
use crate::resource::Climate;
use crate::screen::context::{Block, Detail, RunContext};
use crate::screen::fields::Fields;
use crate::screen::patches::too_small;
use crate::screen::terrain::{Terrain, route};
use crate::text::Notice;

pub(crate) const OUTSIDE_NAME: &str = "outside the region";

/// How much is said of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Figures,
    /// Also the tables that read the record again, such as a wind rose.
    Tables,
}

/// One plant in one cell.
pub(crate) struct Explained {
    pub(crate) object: Map<String, Value>,
    /// Its levelised cost in every draw.
    pub(crate) draws: Vec<f64>,
}

/// A cell of the region.
pub(crate) struct CellReport {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// Its surface, caveats, nearest port and zone.
    pub(crate) facts: Map<String, Value>,
    pub(crate) resource: Map<String, Value>,
    pub(crate) plants: Vec<Explained>,
}

impl CellReport {
    /// With the plan's plants `which`. `None` outside the region.
    pub(crate) fn new(
        context: RunContext,
        index: CellIndex,
        which: Range<usize>,
        depth: Depth,
    ) -> Result<Option<Self>> {
        let plan = context.plan;
        let Some(block) = context.block(Tile::cell(index), plan.bounds())? else {
            return Ok(None);
        };
        let mut report = None;
        context.visit(&block, Detail::Full, |_, cell, sampler| {
            let mut outputs = CellOutputs::for_explanation();
            plan.maps.fill(cell, &mut outputs);
            let mut facts = Map::new();
            facts.insert(
                "surface".to_owned(),
                json!(cell.surface.map(|surface| if surface == Surface::Sea {
                    "sea"
                } else {
                    "land"
                })),
            );
            facts.insert("area_km2".to_owned(), json!(block.places.area_km2[0]));
            facts.insert(
                "quality".to_owned(),
                QUALITY.to_json(context.quality(cell, sampler).into()),
            );
            for (key, routes, harbours) in [
                (
                    "nearest_port",
                    &context.terrain.to_ports,
                    &plan.inputs.ports,
                ),
                (
                    "nearest_grid_point",
                    &context.terrain.to_grid,
                    &plan.inputs.grid_points,
                ),
            ] {
                let Some((routes, harbours)) = routes.as_ref().zip(harbours.as_ref()) else {
                    continue;
                };
                let harbour = sampler
                    .sea_node
                    .and_then(|node| route(routes, node, block.places.position[0]).1);
                facts.insert(
                    key.to_owned(),
                    json!(harbour.map(|harbour| &harbours[harbour].name)),
                );
            }
            let holds = |areas: &crate::grid::PolygonSet| {
                areas
                    .cover(&plan.region.grid, &block.tile, &block.places, block.bounds)
                    .is_some_and(|covered| covered[0])
            };
            let zones: Vec<&str> = plan
                .region
                .zones
                .iter()
                .filter(|(_, areas)| holds(areas))
                .map(|(name, _)| name.as_str())
                .collect();
            facts.extend(
                (!plan.region.zones.is_empty())
                    .then(|| ("zone".to_owned(), json!(zones.join("; ")))),
            );

            let mut resource = outputs.trace.unwrap_or_default().figures_as_json();
            if cell.surface == Some(Surface::Land) {
                resource.extend([
                    ("elevation_m".to_owned(), json!(cell.elevation_m)),
                    ("slope_pct".to_owned(), json!(cell.slope_pct)),
                ]);
            }
            let barrier = sampler.waters.around(sampler.sea_node);
            let climate = plan.inputs.seen(&barrier);
            let explain = |plant_plan| {
                explain(
                    context,
                    plant_plan,
                    &block,
                    cell,
                    (depth == Depth::Tables).then_some(&climate),
                )
            };
            let plants = plan.plants[which.clone()]
                .iter()
                .map(explain)
                .collect::<Result<_>>()?;
            report = Some(Self {
                lon: cell.lon,
                lat: cell.lat,
                facts,
                resource,
                plants,
            });
            Ok(())
        })?;
        Ok(report)
    }

    fn figure(&self, plant: usize, key: &str) -> Option<&Value> {
        self.plants
            .get(plant)
            .and_then(|plant| plant.object.get(key))
            .or(self.resource.get(key))
    }

    /// The line of a table of sites for `plant_plan`, which is this spot's plant number `plant`.
    pub(crate) fn row(&self, plan: &Plan, plant_plan: &PlantPlan, plant: usize) -> Row {
        let uncertain = plant_plan.draws.iter().flat_map(|draws| draws.layers());
        let usual = [
            &results::CAPACITY,
            &results::CAPACITY_FACTOR,
            &results::CAPEX,
            &results::OPEX,
        ];
        let layers = usual
            .into_iter()
            .chain(plant_plan.plant.layers.iter().copied())
            .chain(uncertain)
            .chain(plan.maps.layers.iter().copied());
        let mut row = Row::new();
        for key in SITE_COLUMNS
            .map(str::to_owned)
            .into_iter()
            .chain(layers.map(|layer| layer.key()))
        {
            let figure = self.figure(plant, &key).cloned().unwrap_or_default();
            row.insert(key, figure.as_f64().map_or(figure, stored));
        }
        // To a centimetre, which rounds away the noise of a cell's centre.
        let degrees = |value: f64| json!((value * 1e7).round() / 1e7);
        (row["plant"], row["lon"], row["lat"]) = (
            json!(plant_plan.plant.name),
            degrees(self.lon),
            degrees(self.lat),
        );
        row.extend(
            self.facts
                .iter()
                .filter(|(key, _)| !["surface", "area_km2"].contains(&key.as_str()))
                .map(|(key, value)| (key.clone(), value.clone())),
        );
        row.insert(
            "illustrative".to_owned(),
            json!(plant_plan.plant.is_illustrative),
        );
        row
    }
}

fn explain(
    context: RunContext,
    plant_plan: &PlantPlan,
    block: &Block,
    cell: &Cell,
    climate: Option<&dyn Climate>,
) -> Result<Explained> {
    let mut rulings = Vec::new();
    for &index in &plant_plan.exclusions {
        let (exclusion, verdict) = (&context.plan.exclusions[index], block.verdicts[index][0]);
        let (name, reason) = (exclusion.name.clone(), Reason::Excluded(index as u8));
        rulings.push(match exclusion.lacks_data(verdict) {
            true => Ruling {
                reason: Reason::NoData,
                message: messages::exclusion_covers_cell(&name),
                name: "no data".to_owned(),
                passed: false,
            },
            false => Ruling {
                reason,
                message: messages::clear_of_exclusion(&name),
                name,
                passed: verdict != Coverage::Excluded,
            },
        });
    }
    let plant = &plant_plan.plant;
    let outcome = plant.assess(
        cell,
        context.barred(block, plant_plan, 0),
        &mut CellOutputs::for_map(&[]),
    );
    let is_small = outcome
        .and_then(|_| too_small(context, plant_plan, &block.tile).transpose())
        .transpose()?
        .map(|is_small| is_small[0]);
    rulings.extend(is_small.map(|is_small| Ruling {
        reason: Reason::SmallPatch,
        name: Reason::SmallPatch.name(false).english().to_owned(),
        message: messages::min_patch_area(plant.common.min_area_km2),
        passed: !is_small,
    }));
    let mut explained = Explained {
        object: plant.explain(cell, climate, &rulings)?,
        draws: Vec::new(),
    };
    if let Some((draws, outcome)) = plant_plan
        .draws
        .as_ref()
        .zip(outcome.filter(|_| is_small != Some(true)))
    {
        let mix = draws.mix(cell, &outcome.plant_result)?;
        explained.object.extend(
            draws
                .layers()
                .iter()
                .zip(draws.figures(&mix, &mut Memo::default()))
                .map(|(layer, value)| (layer.key(), json!(value))),
        );
        explained.draws = draws.costs(&mix);
    }
    Ok(explained)
}

/// Explains the cells at `places`, reading only the data around them. `None` for one outside the
/// region.
pub(crate) fn reports<T: Send>(
    plan: &Plan,
    places: &[(f64, f64)],
    depth: Depth,
    progress: &dyn Progress,
    keep: impl Fn(CellReport) -> T + Sync,
) -> Result<Vec<Option<T>>> {
    let grid = &plan.region.grid;
    let cells: Vec<Option<CellIndex>> = places
        .iter()
        .map(|&(lon, lat)| grid.cell_at(lon, lat))
        .collect();
    let centres: Vec<LonLat> = cells
        .iter()
        .flatten()
        .map(|&cell| grid.place(cell))
        .collect::<Result<_>>()?;
    let Some(bounds) = Bounds::around(centres.into_iter(), plan.bounds().middle().lon) else {
        return Ok(places.iter().map(|_| None).collect());
    };
    let bounds = bounds.widened_km(grid.cell_km());
    let (fields, terrain) = (
        Fields::new(plan, bounds, None, progress)?,
        Terrain::new(plan, bounds)?,
    );
    let report = |cell: &Option<CellIndex>| {
        let report = cell.map(|cell| {
            CellReport::new(
                RunContext {
                    plan,
                    terrain: &terrain,
                    fields: &fields,
                },
                cell,
                0..plan.plants.len(),
                depth,
            )
        });
        Ok(report.transpose()?.flatten().map(&keep))
    };
    cells
        .par_iter()
        .map(report)
        .collect::<Result<_>>()
        .map_err(|error| plan.pipeline.locate(error))
}

/// What `seascreen site --at` prints.
pub(crate) fn explain_site(
    pipeline: &Pipeline,
    lon: f64,
    lat: f64,
    progress: &dyn Progress,
) -> Result<Map<String, Value>> {
    let plan = Plan::for_sites(pipeline)?;
    let on_grid = plan
        .region
        .grid
        .cell_at(lon, lat)
        .filter(|_| lon.is_finite() && lat.is_finite());
    let outside = || {
        Error::input(format!(
            "{lon},{lat} lies outside the region, which covers {}. Give the longitude first, negative in the west",
            plan.bounds()
        ))
    };
    let CellIndex { row, column } = on_grid.ok_or_else(outside)?;
    let LonLat {
        lon: centre_lon,
        lat: centre_lat,
    } = plan.region.grid.place(CellIndex { row, column })?;
    let report = reports(&plan, &[(lon, lat)], Depth::Tables, progress, |report| {
        report
    })?
    .swap_remove(0);

    let mut object = Map::new();
    for (key, value) in [
        ("lon", json!(centre_lon)),
        ("lat", json!(centre_lat)),
        ("row", json!(row)),
        ("column", json!(column)),
        ("in_region", json!(report.is_some())),
    ] {
        object.insert(key.to_owned(), value);
    }
    let names = plan
        .plants
        .iter()
        .map(|plant_plan| plant_plan.plant.name.clone());
    let plants: Value = match report {
        Some(report) => {
            object.extend(report.facts);
            object.insert("resource".to_owned(), report.resource.into());
            names
                .zip(report.plants)
                .map(|(name, plant)| (name, plant.object))
                .collect()
        }
        None => names
            .map(|name| {
                (
                    name,
                    json!({ "feasible": false, "reason_code": OUTSIDE, "reason": OUTSIDE_NAME }),
                )
            })
            .collect(),
    };
    object.insert("plants".to_owned(), plants);
    object.insert(
        "warnings".to_owned(),
        json!(
            plan.possible_notices()
                .map(Notice::english)
                .collect::<Vec<_>>()
        ),
    );
    Ok(object)
}
