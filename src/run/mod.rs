//! A run: whole, or as shards and their merge.
//!
//! Either way the cells are screened a tile at a time into spools of compressed tiles. The results
//! are then published from those tiles alone, so they do not depend on how the work was cut.

mod areas;
mod best_cells;
mod cyclones;
mod findings;
mod maps;
mod messages;
mod options;
mod parts;
mod publish;
mod ranked;
mod shards;
mod summarise;
mod tile_results;
mod waters;
mod wave_limit;

use std::path::Path;

pub use options::RunOptions;
use parts::ShardPart;
pub(crate) use parts::{is_merged, missing_parts};
use publish::publish;
use tile_results::{FieldSource, TileResults};

use crate::error::Result;
use crate::grid::Bounds;
use crate::output::cog::{PreviousRaster, Spool};
use crate::output::{Folder, Shard, Summary};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::screen::context::RunContext;
use crate::screen::fields::Fields;
use crate::screen::terrain::Terrain;
use crate::screen::tiles::{self, ScreenedTile, Sink};

/// Screens the whole region, and publishes the results.
pub(crate) fn run(plan: &Plan, options: &RunOptions, progress: &dyn Progress) -> Result<Summary> {
    in_output_folder(plan, &options.out, |folder| {
        run_in(folder, plan, options, progress)
    })
}

fn run_in(
    folder: &Folder,
    plan: &Plan,
    options: &RunOptions,
    progress: &dyn Progress,
) -> Result<Summary> {
    let survey = SurveyedBand::new(plan, plan.bounds(), options, progress)?;

    // A tile that is the same as in the last run's raster need not be compressed again.
    let rasters = plan.rasters();
    let previous = if options.no_cache {
        Vec::new()
    } else {
        PreviousRaster::find(folder, &rasters)
    };
    let spool = Spool::beside(&folder.hidden("tiles"))?;
    let sink = Sink {
        rasters: &rasters,
        spool: &spool,
        previous: &previous,
    };
    let every_tile = shards::tiles_of(plan, Shard::WHOLE);
    let screened = tiles::screen(survey.context(plan), every_tile, &sink, progress)?;

    let results = TileResults {
        screened,
        spools: vec![spool],
        previous,
        shard_count: 1,
        fields: FieldSource::InMemory(&survey.fields),
    };
    let summary = publish(plan, &survey.terrain, &results, folder, progress)?;
    ShardPart::remove_all(folder);
    Ok(summary)
}

/// What [`run_shard`] found to do.
pub(crate) enum ShardOutcome {
    Screened,
    /// The output folder held a sound part of this plan already.
    AlreadyDone,
}

/// Screens one shard's tiles, and leaves them in the output folder as a part for [`merge`].
pub(crate) fn run_shard(
    plan: &Plan,
    options: &RunOptions,
    shard: Shard,
    progress: &dyn Progress,
) -> Result<ShardOutcome> {
    // The open folder holds this shard's lock until the part is sealed.
    let _folder = Folder::open(&options.out, Some(shard))?;
    let part = ShardPart::new(&options.out, shard);
    if !options.no_cache && part.fault(&plan.key()).is_none() {
        return Ok(ShardOutcome::AlreadyDone);
    }

    let survey = match shards::bounds_of(plan, shard)? {
        Some(bounds) => Some(SurveyedBand::new(plan, bounds, options, progress)?),
        None => None,
    };
    let rasters = plan.rasters();
    let spool = Spool::create(&part.spool_path(), shard.index)?;
    let sink = Sink {
        rasters: &rasters,
        spool: &spool,
        previous: &[],
    };

    let own_tiles = shards::tiles_of(plan, shard);
    let screened = match &survey {
        Some(survey) => tiles::screen(survey.context(plan), own_tiles, &sink, progress)?,
        // None of the shard's tiles touches the region.
        None => own_tiles
            .map(|_| ScreenedTile::empty(rasters.len()))
            .collect(),
    };

    spool.sync()?;
    part.seal(plan, &screened)?;
    Ok(ShardOutcome::Screened)
}

/// Publishes the results from the parts that the shards have left.
pub(crate) fn merge(plan: &Plan, options: &RunOptions, progress: &dyn Progress) -> Result<Summary> {
    // Opening the folder would create it, and a mistyped --out should leave nothing behind.
    if !options.out.exists() {
        return Err(parts::every_part_is_missing(&options.out));
    }
    in_output_folder(plan, &options.out, |folder| {
        merge_in(folder, plan, options, progress)
    })
}

fn merge_in(
    folder: &Folder,
    plan: &Plan,
    options: &RunOptions,
    progress: &dyn Progress,
) -> Result<Summary> {
    let parts = ShardPart::complete_set(plan, &options.out)?;
    let mut screened = Vec::new();
    let mut spools = Vec::new();
    for part in &parts {
        screened.extend(part.tiles()?);
        spools.push(Spool::finished(&part.spool_path(), part.shard.index));
    }

    let terrain = find_sea(plan, plan.bounds(), progress)?;
    let results = TileResults {
        screened,
        spools,
        previous: Vec::new(),
        shard_count: parts.len(),
        fields: FieldSource::ByShard {
            cache_folder: options.cache_folder(),
        },
    };
    publish(plan, &terrain, &results, folder, progress)
}

/// Takes the output folder for `work`, and leaves nothing half made in it if that fails.
fn in_output_folder(
    plan: &Plan,
    out: &Path,
    work: impl FnOnce(&Folder) -> Result<Summary>,
) -> Result<Summary> {
    let folder = Folder::open(out, None)?;
    let summary = folder
        .check_free(&plan.files())
        .and_then(|()| work(&folder));
    folder.clear_stage();
    summary
}

/// What must be known of a part of the region before any of its cells can be screened.
struct SurveyedBand {
    fields: Fields,
    terrain: Terrain,
}

impl SurveyedBand {
    fn new(
        plan: &Plan,
        bounds: Bounds,
        options: &RunOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Fields::check_size(plan, bounds)?;
        let terrain = find_sea(plan, bounds, progress)?;
        let cache_folder = options.cache_folder();
        let fields = Fields::new(
            plan,
            &terrain.sea,
            bounds,
            cache_folder.as_deref(),
            progress,
        )?;
        Ok(Self { fields, terrain })
    }

    fn context<'a>(&'a self, plan: &'a Plan) -> RunContext<'a> {
        RunContext {
            plan,
            terrain: &self.terrain,
            fields: &self.fields,
        }
    }
}

fn find_sea(plan: &Plan, bounds: Bounds, progress: &dyn Progress) -> Result<Terrain> {
    progress.begin("Finding the sea and its shore", 0);
    Terrain::new(plan, bounds)
}
