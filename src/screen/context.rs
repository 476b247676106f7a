//! From a tile to its cells as the models see them. Maps and single sites both come this way.

use super::fields::Fields;
use super::quality::Quality;
use super::sampler::Sampler;
use super::terrain::{Terrain, usable_route};
use crate::cell::{Cell, Reason, Surface};
use crate::error::Result;
use crate::exclusion::Coverage;
use crate::grid::earth::{self, Ecef};
use crate::grid::{Bounds, LonLat, NodeIndex, Places, Tile};
use crate::plan::{Plan, PlantPlan};
use crate::sea::{Ground, Routes, Waters};

/// The bathymetry under a block has at most about this many nodes a side, which take 9 MB.
const MAX_NODES_A_SIDE: f64 = 1500.0;

/// All that the cells of a run share.
#[derive(Clone, Copy)]
pub(crate) struct RunContext<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) terrain: &'a Terrain,
    pub(crate) fields: &'a Fields,
}

/// A rectangle of cells, and what is known of them before any model runs.
///
/// Every list in it has an entry for each cell, in the order of [`Tile::cells`].
pub(crate) struct CellBlock {
    pub(crate) tile: Tile,
    pub(crate) places: Places,
    /// The box around the cells' centres.
    pub(crate) bounds: Bounds,
    /// Whether a cell is to be assessed.
    pub(crate) is_inside: Vec<bool>,
    pub(crate) ground: Ground,
    /// There is one list for each of the plan's exclusions.
    pub(crate) verdicts: Vec<Vec<Coverage>>,
}

/// The cells of a rectangle, before anything is read of them.
pub(super) struct Inside {
    pub(super) places: Places,
    /// The box around the cells' centres.
    bounds: Bounds,
    pub(super) is_inside: Vec<bool>,
}

impl Plan<'_> {
    /// Which cells of a tile lie both in `within` and in the region's boundary, if any do.
    pub(super) fn cells_inside(&self, tile: &Tile, within: Bounds) -> Result<Option<Inside>> {
        let grid = &self.region.grid;
        let places = grid.places(tile)?;
        let Some(bounds) = places.bounds() else {
            return Ok(None);
        };

        let in_boundary = match &self.region.boundary {
            Some(boundary) => boundary.cover(grid, tile, &places, bounds),
            None => Some(vec![true; tile.len()]),
        };
        let Some(mut is_inside) = in_boundary else {
            return Ok(None);
        };
        for (is_inside, centre) in is_inside.iter_mut().zip(places.centres()) {
            *is_inside &= within.contains(centre.lon, centre.lat);
        }
        Ok(is_inside.contains(&true).then_some(Inside {
            places,
            bounds,
            is_inside,
        }))
    }
}

/// Whether a cell is for a map, or is to be explained in full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Map,
    Full,
}

impl RunContext<'_> {
    /// How many cells a side a block may have, so that the bathymetry under it stays small.
    ///
    /// It is a power of two, and no more than `max_side`.
    pub(crate) fn block_side(&self, max_side: usize) -> usize {
        let source_grid = self.plan.inputs.bathymetry.source_grid();
        let node_km = earth::ROUGH_KM_PER_DEGREE * source_grid.x.step().min(source_grid.y.step());
        let nodes_per_cell = self.plan.region.grid.cell_km() / node_km;
        let side = ((MAX_NODES_A_SIDE / nodes_per_cell) as usize).clamp(1, max_side);
        1 << side.ilog2()
    }

    /// Reads what is known of a tile's cells.
    ///
    /// It is `None` if no cell lies both in `within` and in the region's boundary.
    pub(crate) fn block(&self, tile: Tile, within: Bounds) -> Result<Option<CellBlock>> {
        let plan = self.plan;
        let grid = &plan.region.grid;
        let Some(Inside {
            places,
            bounds,
            is_inside,
        }) = plan.cells_inside(&tile, within)?
        else {
            return Ok(None);
        };

        let bathymetry = &plan.inputs.bathymetry;
        let sea = &self.terrain.sea;
        let mut ground = Ground::read(bathymetry, sea, &places, tile.width(), &is_inside)?;
        if let Some(is_in_lake) = self.terrain.lakes.cover(grid, &tile, &places, bounds) {
            ground.flood(&is_in_lake);
        }
        if let Some(is_in_lagoon) = self.terrain.lagoons.cover(grid, &tile, &places, bounds) {
            ground.flood_lagoons(&is_in_lagoon, sea);
        }

        let mut verdicts = Vec::with_capacity(plan.exclusions.len());
        for exclusion in &plan.exclusions {
            verdicts.push(exclusion.verdicts(grid, &tile, &places, bounds, &is_inside)?);
        }

        Ok(Some(CellBlock {
            tile,
            places,
            bounds,
            is_inside,
            ground,
            verdicts,
        }))
    }

    /// Calls `visit` with each cell of a block that is inside, and with its index in the block.
    pub(crate) fn visit(
        &self,
        block: &CellBlock,
        detail: Detail,
        mut visit: impl FnMut(usize, &Cell, &Sampler) -> Result<()>,
    ) -> Result<()> {
        let waters = Waters::new(&self.terrain.sea);
        let mut sampler = Sampler::new(self.plan, self.fields, &waters, detail);
        let waves = self.block_waves(block)?;
        let mut plants = self.plan.plants.iter();
        let needs_slope =
            detail == Detail::Full || plants.any(|plant_plan| plant_plan.plant.needs_slope());

        for (index, &is_inside) in block.is_inside.iter().enumerate() {
            if !is_inside {
                continue;
            }
            let centre = LonLat {
                lon: block.places.lon[index],
                lat: block.places.lat[index],
            };
            let is_sea = block.ground.surface[index] == Some(Surface::Sea);
            sampler.move_to(centre, is_sea.then_some(block.ground.node[index]));
            if let Some(waves) = &waves {
                waves.give(index, block.ground.node[index], &mut sampler.nearshore);
            }
            if let Some(wind) = self.plan.sea_wind
                && self.is_inland(block, index)
            {
                sampler.withhold(wind);
            }

            let cell = self.cell(block, index, needs_slope, &sampler);
            visit(index, &cell, &sampler)?;
        }
        Ok(())
    }

    /// Whether the block's cell number `index` lies neither at sea nor on a small island.
    fn is_inland(&self, block: &CellBlock, index: usize) -> bool {
        let ground = &block.ground;
        let is_ashore = matches!(ground.surface[index], Some(Surface::Land | Surface::Lake));
        is_ashore && !self.terrain.sea.is_on_small_island(ground.node[index])
    }

    /// The block's cell number `index`. The sampler must have been moved to it.
    #[inline(always)]
    fn cell<'s>(
        &self,
        block: &CellBlock,
        index: usize,
        needs_slope: bool,
        sampler: &'s Sampler,
    ) -> Cell<'s> {
        let CellBlock { places, ground, .. } = block;
        let terrain = self.terrain;
        let position = places.position[index];
        let elevation_m = f64::from(ground.elevation_m[index]);
        let shore_km = ground.distance_to_shore_km[index];

        let mut cell = Cell {
            lon: places.lon[index],
            lat: places.lat[index],
            surface: ground.surface[index],
            depth_m: None,
            elevation_m: 0.0,
            slope_pct: None,
            distance_to_shore_km: (!shore_km.is_nan()).then_some(shore_km),
            distance_to_port_km: None,
            distance_to_grid_km: None,
            samples: sampler,
        };
        match cell.surface {
            Some(Surface::Sea) => {
                let node = ground.node[index];
                cell.depth_m = Some(-elevation_m);
                cell.distance_to_port_km = by_sea_km(terrain.to_ports.as_ref(), node, position);
                cell.distance_to_grid_km = by_sea_km(terrain.to_grid.as_ref(), node, position);
            }
            Some(Surface::Land) => {
                cell.elevation_m = elevation_m;
                if needs_slope {
                    cell.slope_pct = Some(ground.slope_pct(index));
                }
                if let Some(grid_points) = &terrain.overland {
                    cell.distance_to_grid_km = grid_points.distance_km(position);
                }
            }
            Some(Surface::Lake) => cell.elevation_m = elevation_m,
            None => {}
        }
        cell
    }

    /// Why a plant's exclusions reject the block's cell number `index`, if they do.
    ///
    /// Of several reasons, it is the one that comes first.
    pub(crate) fn barred(
        &self,
        block: &CellBlock,
        plant_plan: &PlantPlan,
        index: usize,
    ) -> Option<Reason> {
        let exclusions = plant_plan.exclusions.iter();
        exclusions
            .filter_map(|&exclusion| self.reason_for(exclusion, block.verdicts[exclusion][index]))
            .min()
    }

    /// The reason for which the verdict of the plan's exclusion number `exclusion` rejects a cell.
    #[inline]
    fn reason_for(&self, exclusion: usize, verdict: Coverage) -> Option<Reason> {
        if verdict == Coverage::Excluded {
            Some(Reason::Excluded(exclusion as u8))
        } else if self.plan.exclusions[exclusion].lacks_data(verdict) {
            Some(Reason::NoData)
        } else {
            None
        }
    }

    /// The caveats on a cell's data. The resource layers must have been sampled first.
    pub(crate) fn quality(&self, cell: &Cell, sampler: &Sampler) -> Quality {
        let has_unsure_shore = match cell.distance_to_shore_km {
            Some(shore_km) => self.terrain.sea.ends_within(cell.lon, cell.lat, shore_km),
            None => false,
        };
        Quality {
            is_filled: sampler.has_filled(),
            has_unsure_shore,
            waves: sampler.nearshore.caveats,
        }
    }
}

/// The distance by sea to a harbour. It is `None` without harbours, and infinite without a route.
#[inline]
fn by_sea_km(routes: Option<&Routes>, node: NodeIndex, position: Ecef) -> Option<f64> {
    match usable_route(routes?, node, position) {
        Some(route) => Some(route.length_km),
        None => Some(f64::INFINITY),
    }
}
