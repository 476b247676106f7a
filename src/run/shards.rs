//! How the tiles of a run are shared among its shards.

use std::ops::Range;

use crate::error::Result;
use crate::grid::{Bounds, Tile};
use crate::output::Shard;
use crate::plan::Plan;

/// The indices of a shard's tiles. They are a band of the map, so that the shard needs only a band
/// of each input.
pub(super) fn tiles_of(plan: &Plan, Shard { index, count }: Shard) -> Range<usize> {
    let tiles = plan.tiles().len();
    index * tiles / count..(index + 1) * tiles / count
}

/// The part of the region that a shard's tiles cover, if they cover any.
pub(super) fn bounds_of(plan: &Plan, shard: Shard) -> Result<Option<Bounds>> {
    if shard == Shard::WHOLE {
        return Ok(Some(plan.bounds()));
    }
    let band = plan
        .tiles()
        .drain(tiles_of(plan, shard))
        .reduce(Tile::enclosing);
    match band {
        Some(band) => plan.region.grid.bounds_of(&band),
        None => Ok(None),
    }
}
