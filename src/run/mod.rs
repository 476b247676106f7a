//! A run: whole, or as shards and their merge.

mod findings;
mod messages;
mod parts;
mod publish;
mod ranked;
mod summarise;

use std::path::{Path, PathBuf};

use parts::Part;
pub(crate) use parts::{is_merged, missing_parts};
use publish::{TileResults, finish};

use crate::error::{Error, Result};
use crate::output::cog::{PreviousRaster, Spool};
use crate::output::{Folder, Shard, Summary};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::screen::context::RunContext;
use crate::screen::fields::Fields;
use crate::screen::terrain::Terrain;
use crate::screen::tiles::{self, Screened, Sink};

/// Where a run writes, and how it works. None of this changes a result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// The output folder.
    pub out: PathBuf,
    /// How many threads to use; by default, all that the machine or the Slurm job has.
    pub threads: Option<usize>,
    /// Where to keep the cache; by default, hidden in the output folder.
    pub cache: Option<PathBuf>,
    /// Whether to compute everything anew, and keep nothing for the next run.
    pub no_cache: bool,
}

impl RunOptions {
    /// The defaults, with results written to `out`.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            threads: None,
            cache: None,
            no_cache: false,
        }
    }

    fn cache_folder(&self) -> Option<PathBuf> {
        (!self.no_cache).then(|| {
            self.cache
                .clone()
                .unwrap_or_else(|| Folder::hidden_in(&self.out, "cache"))
        })
    }

    /// Does `work` on as many threads as are asked for.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        // Slurm does not always pin a task, which then sees cores that are not its own.
        let granted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
            .iter()
            .find_map(|name| std::env::var(name).ok()?.parse().ok());
        let mut threads = Vec::new();
        let spawn = |thread: rayon::ThreadBuilder| {
            threads.push(
                std::thread::Builder::new()
                    .stack_size(16 << 20)
                    .spawn(|| thread.run())?,
            );
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.or(granted).unwrap_or(0))
            .spawn_handler(spawn)
            .build();
        let result = pool
            .map_err(|error| {
                Error::system(format!("cannot start the threads: {error}. Ask for fewer"))
            })
            .and_then(|pool| pool.install(work));
        // GDAL and PROJ tidy up as a thread ends, and crash if the process is ending at the same
        // time.
        threads.into_iter().for_each(|thread| drop(thread.join()));
        result
    }
}

/// Takes the output folder, and leaves nothing half-made in it if `work` fails.
fn in_folder(
    plan: &Plan,
    options: &RunOptions,
    work: impl FnOnce(&Folder) -> Result<Summary>,
) -> Result<Summary> {
    let folder = Folder::open(&options.out, None)?;
    let summary = folder
        .check_free(&plan.files())
        .and_then(|()| work(&folder));
    folder.clear_stage();
    summary
}

fn survey(
    plan: &Plan,
    shard: Shard,
    cache: Option<&Path>,
    progress: &dyn Progress,
) -> Result<Option<(Terrain, Fields)>> {
    let Some(bounds) = plan.bounds_of(shard)? else {
        return Ok(None);
    };
    let fields = Fields::new(plan, bounds, cache, progress)?;
    progress.begin("Finding the sea and its shore", 0);
    Ok(Some((Terrain::new(plan, bounds)?, fields)))
}

pub(crate) fn run(plan: &Plan, options: &RunOptions, progress: &dyn Progress) -> Result<Summary> {
    in_folder(plan, options, |folder| {
        let surveyed = survey(
            plan,
            Shard::WHOLE,
            options.cache_folder().as_deref(),
            progress,
        )?;
        let (terrain, fields) =
            surveyed.ok_or_else(|| Error::system("the region has no bounds"))?;
        let (context, rasters) = (
            RunContext {
                plan,
                terrain: &terrain,
                fields: &fields,
            },
            plan.rasters(),
        );
        let earlier = if options.no_cache {
            Vec::new()
        } else {
            PreviousRaster::find(folder, &rasters)
        };
        let spools = [Spool::beside(&folder.hidden("tiles"))?];
        let screened = tiles::screen(
            context,
            plan.share(Shard::WHOLE),
            &Sink {
                rasters: &rasters,
                spool: &spools[0],
                earlier: &earlier,
            },
            progress,
        )?;
        let results = TileResults {
            screened,
            spools: &spools,
            earlier: &earlier,
            shards: 1,
            with_fields: &|_, work| work(&fields),
        };
        let summary = finish(plan, &terrain, &results, folder, progress)?;
        Part::clear(folder);
        Ok(summary)
    })
}

/// Makes one part. Returns whether there was anything to do.
pub(crate) fn run_shard(
    plan: &Plan,
    options: &RunOptions,
    shard: Shard,
    progress: &dyn Progress,
) -> Result<bool> {
    let _folder = Folder::open(&options.out, Some(shard))?;
    let part = Part::new(&options.out, shard);
    if !options.no_cache && part.fault(&plan.key()).is_none() {
        return Ok(false);
    }
    let surveyed = survey(plan, shard, options.cache_folder().as_deref(), progress)?;
    let (rasters, spool) = (plan.rasters(), Spool::create(&part.spool(), shard.index)?);
    let screened = match &surveyed {
        Some((terrain, fields)) => tiles::screen(
            RunContext {
                plan,
                terrain,
                fields,
            },
            plan.share(shard),
            &Sink {
                rasters: &rasters,
                spool: &spool,
                earlier: &[],
            },
            progress,
        )?,
        None => plan
            .share(shard)
            .map(|_| Screened::empty(rasters.len()))
            .collect(),
    };
    spool.sync()?;
    part.seal(plan, &screened).map(|()| true)
}

pub(crate) fn merge(plan: &Plan, options: &RunOptions, progress: &dyn Progress) -> Result<Summary> {
    if !options.out.exists() {
        return Part::all(plan, &options.out)
            .and(Err(Error::file(&options.out, "there is no such folder")));
    }
    in_folder(plan, options, |folder| {
        let parts = Part::all(plan, &options.out)?;
        let screened = parts
            .iter()
            .map(Part::tiles)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect();
        let spools: Vec<Spool> = parts
            .iter()
            .map(|part| Spool::finished(&part.spool(), part.shard.index))
            .collect();
        progress.begin("Finding the sea and its shore", 0);
        let terrain = Terrain::new(plan, plan.bounds())?;
        // The best sites are explained from the reductions that their shards left in the cache.
        let with_fields = |shard: Shard, work: &mut dyn FnMut(&Fields) -> Result<()>| {
            let bounds = plan.bounds_of(shard)?.unwrap_or(plan.bounds());
            work(&Fields::new(
                plan,
                bounds,
                options.cache_folder().as_deref(),
                &crate::progress::NoProgress,
            )?)
        };
        let results = TileResults {
            screened,
            spools: &spools,
            earlier: &[],
            shards: parts.len(),
            with_fields: &with_fields,
        };
        finish(plan, &terrain, &results, folder, progress)
    })
}
