//! What shards leave on a shared disk, and the checks that they belong together.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::atomic_file;
use crate::error::{Error, Result};
use crate::grid::{Bounds, Tile};
use crate::output::{Folder, Shard};
use crate::plan::Plan;
use crate::screen::tiles::Screened;

const PARTS: &str = "parts";
const MERGED: &str = "merged";
const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SEASCREEN_BUILD"));

/// It comes first in a part's file, so that any version can read it.
#[derive(Serialize, Deserialize)]
struct Label {
    build: String,
    plan: String,
    /// Of the file of compressed tiles.
    hash: [u8; 32],
}

/// A shard's files in one output folder.
pub(crate) struct Part {
    pub(crate) shard: Shard,
    stem: PathBuf,
}

impl Plan<'_> {
    /// A shard's tiles: a band of the map, so that it needs only a band of each input.
    pub(crate) fn share(&self, Shard { index, count }: Shard) -> Range<usize> {
        let tiles = self.tiles().len();
        index * tiles / count..(index + 1) * tiles / count
    }

    /// The part of the region that a shard's tiles cover, if any.
    pub(crate) fn bounds_of(&self, shard: Shard) -> Result<Option<Bounds>> {
        if shard == Shard::WHOLE {
            return Ok(Some(self.bounds()));
        }
        let hull = |a: &Range<i64>, b: &Range<i64>| a.start.min(b.start)..a.end.max(b.end);
        let band = self.tiles().drain(self.share(shard)).reduce(|a, b| Tile {
            rows: hull(&a.rows, &b.rows),
            columns: hull(&a.columns, &b.columns),
        });
        band.map_or(Ok(None), |band| self.region.grid.bounds_of(&band))
    }
}

impl Part {
    pub(crate) fn new(out: &Path, shard: Shard) -> Self {
        Self {
            shard,
            stem: Folder::hidden_in(out, PARTS).join(shard.stem()),
        }
    }

    pub(crate) fn spool(&self) -> PathBuf {
        self.stem.with_extension("tiles")
    }

    fn index(&self) -> PathBuf {
        self.stem.with_extension("part")
    }

    fn hash(&self) -> std::io::Result<[u8; 32]> {
        Ok(blake3::Hasher::new()
            .update_reader(std::fs::File::open(self.spool())?)?
            .finalize()
            .into())
    }

    /// Until this is done, the part is missing.
    pub(crate) fn seal(&self, plan: &Plan, tiles: &[Screened]) -> Result<()> {
        let hash = self
            .hash()
            .map_err(|error| Error::writing(&self.spool(), error))?;
        atomic_file::write(
            &self.index(),
            PARTS,
            &(
                Label {
                    build: BUILD.to_owned(),
                    plan: plan.key(),
                    hash,
                },
                tiles,
            ),
        )
    }

    /// Why it cannot be used for the plan with this key, if it cannot.
    pub(crate) fn fault(&self, key: &str) -> Option<&'static str> {
        match atomic_file::read::<Label>(&self.index(), PARTS) {
            None if !self.index().exists() => Some("missing"),
            Some(label) if label.build != BUILD => Some("from another version of seascreen"),
            Some(label) if label.plan != key => {
                Some("from another pipeline, other settings or other input files")
            }
            Some(label) if self.hash().is_ok_and(|hash| hash == label.hash) => None,
            _ => Some("damaged"),
        }
    }

    pub(crate) fn tiles(&self) -> Result<Vec<Screened>> {
        let read: Option<(Label, Vec<Screened>)> = atomic_file::read(&self.index(), PARTS);
        read.map(|(_, tiles)| tiles)
            .ok_or_else(|| Error::file(&self.index(), "it is damaged. Run that shard again"))
    }

    /// The whole set of parts that `out` holds for the plan.
    pub(crate) fn all(plan: &Plan, out: &Path) -> Result<Vec<Self>> {
        let names = Folder::hidden_in(out, PARTS)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        let counts: std::collections::BTreeSet<usize> = names
            .filter_map(|name| {
                name.strip_suffix(".part")?
                    .split_once("-of-")?
                    .1
                    .parse()
                    .ok()
            })
            .collect();
        let key = plan.key();
        let judge = |count: usize| {
            let parts: Vec<Self> = (0..count)
                .map(|index| Self::new(out, Shard { index, count }))
                .collect();
            let faults: Vec<String> = parts
                .iter()
                .filter_map(|part| {
                    Some(format!(
                        "{}/{count} is {}",
                        part.shard.index,
                        part.fault(&key)?
                    ))
                })
                .collect();
            (parts, faults)
        };
        let sets = counts
            .into_iter()
            .filter(|count| (1..=Shard::MAX_COUNT).contains(count))
            .map(judge);
        match sets.min_by_key(|(parts, faults)| {
            1000 * faults.len() / parts.len() + usize::from(!faults.is_empty())
        }) {
            Some((parts, faults)) if faults.is_empty() => Ok(parts),
            Some((_, faults)) => {
                let more = if faults.len() > 10 {
                    format!(" and {} more", faults.len() - 10)
                } else {
                    String::new()
                };
                let remedy = "Run those with `seascreen run --shard I/N`, and give the same --out and --set to every command";
                Err(Error::file(
                    out,
                    format!(
                        "cannot merge: shard {}{more}. {remedy}",
                        faults[..faults.len().min(10)].join("; shard ")
                    ),
                ))
            }
            None => Err(Error::file(
                out,
                "every part is missing. Make them with `seascreen run --shard I/N`, with the same --out",
            )),
        }
    }

    /// Drops every part, once a plain run has made them needless.
    pub(crate) fn clear(folder: &Folder) {
        let _ = std::fs::remove_dir_all(folder.hidden(PARTS));
    }
}

/// The shards of `count` that have no sound part in `out`.
pub(crate) fn missing_parts(plan: &Plan, out: &Path, count: usize) -> Vec<usize> {
    let key = plan.key();
    (0..count)
        .filter(|&index| Part::new(out, Shard { index, count }).fault(&key).is_some())
        .collect()
}

/// Records whose results the folder holds.
pub(crate) fn mark_merged(plan: &Plan, folder: &Folder) -> Result<()> {
    atomic_file::write(&folder.hidden(MERGED), BUILD, &plan.key())
}

/// Whether the results in `out` are this plan's.
pub(crate) fn is_merged(plan: &Plan, out: &Path) -> bool {
    atomic_file::read(&Folder::hidden_in(out, MERGED), BUILD) == Some(plan.key())
        && plan.files().iter().all(|name| out.join(name).exists())
}
