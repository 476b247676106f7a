//! Snapping a harbour, which the bathymetry often puts on land, to the nearest water.

use std::ops::Range;

use super::{BlockCells, BlockId, BlockIndex, NavGraph, Pool};
use crate::grid::earth::{self, Ecef};
use crate::grid::{LonLat, NodeIndex, SourceGrid};

/// Cells are taken to be no narrower than this share of their width at the equator, which keeps
/// the search finite at a pole.
const MIN_COS_LATITUDE: f64 = 0.01;
/// The nearest cell of water is looked for this many blocks around the nearest block with any.
const REFINING_REACH_BLOCKS: usize = 2;

impl NavGraph {
    /// The pool nearest to a place, if it is within `reach_km`.
    ///
    /// There are two where a graph around the globe repeats the place.
    pub(in crate::sea) fn nearest_pools(&self, lon: f64, lat: f64, reach_km: f64) -> Vec<Pool> {
        let mut pools = Vec::new();
        let Some(node) = self.source_grid.nearest_node(lon, lat) else {
            return pools;
        };

        for shift in self.source_grid.x.lap_shifts() {
            let column = node.column + shift;
            let Some(BlockCells { block, cells }) = self.locate(NodeIndex { column, ..node })
            else {
                continue;
            };
            if let Some(pool) = self.pools_touching(block, cells).next() {
                pools.push(pool);
            } else if let Some(pool) = self.nearest_to_land(block, LonLat { lon, lat }, reach_km) {
                pools.push(pool);
            }
        }
        pools
    }

    /// The pool nearest to a place on land, which lies in the block `start`.
    fn nearest_to_land(&self, start: BlockId, place: LonLat, reach_km: f64) -> Option<Pool> {
        let SourceGrid { x, y } = &self.source_grid;
        let position = earth::position(place.lon, place.lat);

        // The first search is by the middles of the blocks.
        let cos_lat = place.lat.to_radians().cos().max(MIN_COS_LATITUDE);
        let columns = self.blocks_in(reach_km, x.step() * cos_lat);
        let rows = self.blocks_in(reach_km, y.step());
        let mut by_block = NearestPool::to(position);
        for pool in self.pools_around(start, columns, rows) {
            by_block.consider(pool, self.position(pool));
        }
        let wet_block = self.water_of(by_block.intersection(reach_km)?).block;

        // The second is by cells, since one block may hold the water on both sides of a spit.
        let mut by_cell = NearestPool::to(position);
        for pool in self.pools_around(wet_block, REFINING_REACH_BLOCKS, REFINING_REACH_BLOCKS) {
            let water = self.water_of(pool);
            let corner = self.first_node_of(water.block);
            for step in water.cells.steps() {
                let node = corner.moved(step);
                by_cell.consider(pool, earth::position(x.at(node.column), y.at(node.row)));
            }
        }
        by_cell.intersection(reach_km)
    }

    /// How many blocks it takes to span `distance_km`, if a cell spans an arc of `cell_deg`.
    fn blocks_in(&self, distance_km: f64, cell_deg: f64) -> usize {
        let block_km = cell_deg * self.block_side as f64 * earth::MIN_KM_PER_DEGREE;
        (distance_km / block_km).ceil() as usize
    }

    /// The pools within so many `columns` and `rows` of a block, row by row.
    fn pools_around(&self, block: BlockId, columns: usize, rows: usize) -> Vec<Pool> {
        let centre = self.index_of(block);
        let mut pools = Vec::new();
        for row in indices_around(centre.row, rows, self.height()) {
            for column in indices_around(centre.column, columns, self.width()) {
                pools.extend(self.pools_of(self.block_at(BlockIndex { column, row })));
            }
        }
        pools
    }

    /// The bathymetry's node at a block's south-western corner.
    fn first_node_of(&self, block: BlockId) -> NodeIndex {
        let index = self.index_of(block);
        NodeIndex {
            column: self.origin.column + index.column as i64 * self.block_side,
            row: self.origin.row + index.row as i64 * self.block_side,
        }
    }
}

/// The indices below `len` that are within `reach` of `centre`.
fn indices_around(centre: usize, reach: usize, len: usize) -> Range<usize> {
    centre.saturating_sub(reach)..(centre + reach + 1).min(len)
}

/// The nearest so far of some pools. Of several that are equally near, it keeps the first.
struct NearestPool {
    target: Ecef,
    pool: Option<Pool>,
    distance_km: f64,
}

impl NearestPool {
    fn to(target: Ecef) -> Self {
        Self {
            target,
            pool: None,
            distance_km: f64::INFINITY,
        }
    }

    /// Takes account of a pool that has water at `position`.
    fn consider(&mut self, pool: Pool, position: Ecef) {
        let distance_km = earth::distance_km(self.target, position);
        if distance_km < self.distance_km {
            self.pool = Some(pool);
            self.distance_km = distance_km;
        }
    }

    fn intersection(self, reach_km: f64) -> Option<Pool> {
        if self.distance_km <= reach_km {
            self.pool
        } else {
            None
        }
    }
}
