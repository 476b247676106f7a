//! The screened tiles of a run, which every result is then made from.

use std::path::PathBuf;

use super::shards;
use crate::error::Result;
use crate::output::cog::{PreviousRaster, RasterTiles, Spool};
use crate::output::{Raster, Shard};
use crate::plan::Plan;
use crate::progress::NoProgress;
use crate::screen::context::RunContext;
use crate::screen::fields::Fields;
use crate::screen::tally::Tally;
use crate::screen::terrain::Terrain;
use crate::screen::tiles::ScreenedTile;

/// Every tile of a run, however the run was cut.
pub(super) struct TileResults<'a> {
    /// They are in the order of the plan's tiles.
    pub(super) screened: Vec<ScreenedTile>,
    /// Each shard has one spool of compressed tiles.
    pub(super) spools: Vec<Spool>,
    /// For each raster, the last run's file, in which unchanged tiles still lie. It is empty if
    /// nothing is reused.
    pub(super) previous: Vec<Option<PreviousRaster>>,
    pub(super) shard_count: usize,
    pub(super) fields: FieldSource<'a>,
}

/// Where the reductions' results are to be had, for explaining the best sites.
pub(super) enum FieldSource<'a> {
    /// A whole run still holds them.
    InMemory(&'a Fields),
    /// A merge reads them from the cache that the shards left, one shard's band at a time, and
    /// computes again whatever is not there.
    ByShard { cache_folder: Option<PathBuf> },
}

/// One raster with all its tiles.
pub(super) struct TiledRaster<'a> {
    pub(super) raster: &'a Raster,
    pub(super) tiles: RasterTiles<'a>,
}

impl TileResults<'_> {
    /// The areas and totals of the whole region. The tiles are added in their order, so that no
    /// thread or shard changes a digit.
    pub(super) fn tally(&self, plan: &Plan) -> Tally {
        let mut tally = Tally::new(plan.plants.len());
        for tile in &self.screened {
            tally.add(&tile.tally);
        }
        tally
    }

    /// Regroups the tiles by raster. `rasters` are the plan's, in its order.
    pub(super) fn by_raster<'a>(&'a self, rasters: &'a [Raster]) -> Vec<TiledRaster<'a>> {
        let mut tiled = Vec::new();
        for (index, raster) in rasters.iter().enumerate() {
            let stored = self.screened.iter().map(|tile| tile.stored[index]);
            let tiles = RasterTiles {
                stored: stored.collect(),
                has_classes: raster.has_classes(),
                spools: &self.spools,
                previous: self.previous.get(index).and_then(Option::as_ref),
            };
            tiled.push(TiledRaster { raster, tiles });
        }
        tiled
    }

    /// Lends `work` all that it needs to assess cells in one shard's band of the region.
    pub(super) fn with_context<T>(
        &self,
        plan: &Plan,
        terrain: &Terrain,
        shard: Shard,
        work: impl FnOnce(RunContext) -> Result<T>,
    ) -> Result<T> {
        let work = |fields: &Fields| {
            work(RunContext {
                plan,
                terrain,
                fields,
            })
        };
        match &self.fields {
            FieldSource::InMemory(fields) => work(fields),
            FieldSource::ByShard { cache_folder } => {
                let bounds = shards::bounds_of(plan, shard)?.unwrap_or(plan.bounds());
                let fields = Fields::new(
                    plan,
                    &terrain.sea,
                    bounds,
                    cache_folder.as_deref(),
                    &NoProgress,
                )?;
                work(&fields)
            }
        }
    }
}

/// The tiles of the raster `name` in `folder`, if the run has such a raster.
pub(super) fn find_tiles<'a>(
    rasters: &'a [TiledRaster],
    folder: &str,
    name: &str,
) -> Option<&'a RasterTiles<'a>> {
    let found = rasters
        .iter()
        .find(|tiled| tiled.raster.folder == folder && tiled.raster.name == name)?;
    Some(&found.tiles)
}
