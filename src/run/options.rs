//! Where a run writes, and the threads that it works on.

use std::path::PathBuf;
use std::thread;

use crate::error::{Error, Result};
use crate::output::Folder;

/// The stack of each worker thread, which is eight times Rust's default.
const STACK_BYTES: usize = 16 << 20;
/// Slurm says in these how many cores a job has been given. The first is the more specific.
const SLURM_CORE_VARIABLES: [&str; 2] = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"];
/// Asked for this number of threads, rayon starts one for each core.
const ALL_CORES: usize = 0;

/// Where a run writes, and how it works. None of this changes a result.
///
/// ```
/// use seascreen::{Pipeline, RunOptions};
///
/// let out = tempfile::tempdir()?;
/// let mut options = RunOptions::new(out.path());
/// options.threads = Some(2);
/// options.no_cache = true;
///
/// let region = "region.bbox = [-91, 12.5, -90, 13.5]";
/// Pipeline::load_with("pipelines/guatemala.toml", &[region])?.run(&options)?;
///
/// assert!(out.path().join("report.html").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    ///
    /// ```
    /// let options = seascreen::RunOptions::new("outputs/guatemala");
    ///
    /// assert_eq!(options.threads, None);
    /// assert!(!options.no_cache);
    /// ```
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            threads: None,
            cache: None,
            no_cache: false,
        }
    }

    pub(super) fn cache_folder(&self) -> Option<PathBuf> {
        if self.no_cache {
            return None;
        }
        match &self.cache {
            Some(folder) => Some(folder.clone()),
            None => Some(Folder::hidden_in(&self.out, "cache")),
        }
    }

    /// Does `work` on a pool of as many threads as are asked for, and waits for them to end.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let thread_count = self.threads.or_else(slurm_cores).unwrap_or(ALL_CORES);
        let mut workers = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(thread_count)
            .spawn_handler(|worker| {
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                workers.push(builder.spawn(|| worker.run())?);
                Ok(())
            })
            .build();

        // The pool is dropped at the end of its arm, which tells its threads to stop.
        let result = match pool {
            Ok(pool) => pool.install(work),
            Err(error) => {
                let message = format!("cannot start the threads: {error}. Ask for fewer");
                Err(Error::system(message).caused_by(error))
            }
        };

        // GDAL and PROJ tidy up as a thread ends, and crash if the process is ending at the same
        // time. A panic in `work` has been passed on by the pool already.
        for worker in workers {
            let _ = worker.join();
        }
        result
    }
}

/// Slurm does not always pin a task, which then sees cores that are not its own.
fn slurm_cores() -> Option<usize> {
    SLURM_CORE_VARIABLES
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok())
}
