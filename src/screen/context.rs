//! From a tile to its cells as the models see them. Maps and single sites both come this way.

use super::fields::Fields;
use super::sampler::Sampler;
use super::terrain::{Terrain, route};
use crate::cell::{Cell, Reason, Surface};
use crate::error::Result;
use crate::exclusion::Coverage;
use crate::grid::{Bounds, Places, Tile};
use crate::plan::{Plan, PlantPlan};
use crate::sea::{Ground, Waters};

#[derive(Clone, Copy)]
pub(crate) struct RunContext<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) terrain: &'a Terrain,
    pub(crate) fields: &'a Fields,
}

/// What is known of a tile's cells before any model runs.
pub(crate) struct Block {
    pub(crate) tile: Tile,
    pub(crate) places: Places,
    pub(crate) bounds: Bounds,
    pub(crate) is_inside: Vec<bool>,
    pub(crate) ground: Ground,
    /// For each exclusion.
    pub(crate) verdicts: Vec<Vec<Coverage>>,
}

/// Whether a cell is for a map, or is to be explained in full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Map,
    Full,
}

impl RunContext<'_> {
    /// The side of a block, so that the bathymetry under it stays small.
    pub(crate) fn block_side(&self, most: usize) -> usize {
        const MAX_NODES_A_SIDE: f64 = 1500.0;
        let source_grid = self.plan.inputs.bathymetry.source_grid();
        let nodes_per_cell = self.plan.region.grid.cell_km()
            / (111.0 * source_grid.x.step().min(source_grid.y.step()));
        1 << ((MAX_NODES_A_SIDE / nodes_per_cell) as usize)
            .clamp(1, most)
            .ilog2()
    }

    /// `None` if no cell of the tile lies both in `within` and in the boundary.
    pub(crate) fn block(&self, tile: Tile, within: Bounds) -> Result<Option<Block>> {
        let (region, inputs) = (&self.plan.region, &self.plan.inputs);
        let places = region.grid.places(&tile)?;
        let Some(bounds) = places.bounds() else {
            return Ok(None);
        };
        let mut is_inside = match &region.boundary {
            Some(boundary) => boundary
                .cover(&region.grid, &tile, &places, bounds)
                .unwrap_or_default(),
            None => vec![true; tile.len()],
        };
        for ((is_inside, &lon), &lat) in is_inside.iter_mut().zip(&places.lon).zip(&places.lat) {
            *is_inside &= within.contains(lon, lat);
        }
        if !is_inside.contains(&true) {
            return Ok(None);
        }
        let ground = Ground::read(
            &inputs.bathymetry,
            &self.terrain.sea,
            &places,
            tile.width(),
            &is_inside,
        )?;
        let verdicts =
            self.plan.exclusions.iter().map(|exclusion| {
                exclusion.verdicts(&region.grid, &tile, &places, bounds, &is_inside)
            });
        Ok(Some(Block {
            verdicts: verdicts.collect::<Result<_>>()?,
            tile,
            places,
            bounds,
            is_inside,
            ground,
        }))
    }

    /// Gives `visit` each cell that is inside, with its place in the block.
    pub(crate) fn visit(
        &self,
        block: &Block,
        detail: Detail,
        mut visit: impl FnMut(usize, &Cell, &Sampler) -> Result<()>,
    ) -> Result<()> {
        let (
            Block { places, ground, .. },
            Terrain {
                sea,
                to_ports,
                to_grid,
                overland,
            },
        ) = (block, self.terrain);
        let waters = Waters::new(sea);
        let mut sampler = Sampler::new(self.plan, self.fields, &waters, detail);
        let needs_slope = detail == Detail::Full
            || self
                .plan
                .plants
                .iter()
                .any(|plant_plan| plant_plan.plant.needs_slope());

        for at in (0..block.is_inside.len()).filter(|&at| block.is_inside[at]) {
            let (lon, lat, surface, elevation_m) = (
                places.lon[at],
                places.lat[at],
                ground.surface[at],
                f64::from(ground.elevation_m[at]),
            );
            let (at_sea, on_land) = (
                surface == Some(Surface::Sea),
                surface == Some(Surface::Land),
            );
            sampler.move_to(lon, lat, at_sea.then_some(ground.node[at]));
            let by_sea = |routes: &Option<_>| {
                Some(route(routes.as_ref()?, sampler.sea_node?, places.position[at]).0)
            };
            let cell = Cell {
                lon,
                lat,
                surface,
                depth_m: at_sea.then_some(-elevation_m),
                elevation_m: if on_land { elevation_m } else { 0.0 },
                slope_pct: (on_land && needs_slope).then(|| ground.slope_pct(at)),
                distance_to_shore_km: Some(ground.distance_to_shore_km[at])
                    .filter(|km| !km.is_nan()),
                distance_to_port_km: by_sea(to_ports),
                distance_to_grid_km: match overland {
                    Some(points) if on_land => points.distance_km(places.position[at]),
                    _ => by_sea(to_grid),
                },
                samples: &sampler,
            };
            visit(at, &cell, &sampler)?;
        }
        Ok(())
    }

    /// The first of a plant's exclusions that rejects a cell.
    pub(crate) fn barred(
        &self,
        block: &Block,
        plant_plan: &PlantPlan,
        at: usize,
    ) -> Option<Reason> {
        let reason = |&index: &usize| match block.verdicts[index][at] {
            Coverage::Excluded => Some(Reason::Excluded(index as u8)),
            verdict => self.plan.exclusions[index]
                .lacks_data(verdict)
                .then_some(Reason::NoData),
        };
        plant_plan.exclusions.iter().filter_map(reason).min()
    }

    /// A cell's class in `quality.tif`, once the resource layers have been sampled.
    pub(crate) fn quality(&self, cell: &Cell, sampler: &Sampler) -> u8 {
        let is_filled = sampler.has_filled();
        let shore_is_unsure = cell
            .distance_to_shore_km
            .is_some_and(|km| self.terrain.sea.ends_within(cell.lon, cell.lat, km));
        u8::from(is_filled) | u8::from(shore_is_unsure) << 1
    }
}
