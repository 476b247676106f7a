//! What shards leave on a shared disk, and the checks that their parts belong together.
//!
//! A part is two files: a spool of compressed tiles, and an index that is written only once the
//! spool is whole.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::atomic_file;
use crate::error::{Error, Result};
use crate::output::{Folder, Shard};
use crate::plan::Plan;
use crate::screen::tiles::ScreenedTile;

/// The name of the hidden folder of parts, and the tag that each index starts with.
const PARTS: &str = "parts";
/// The name of the hidden file that says which plan's results the folder holds.
const MERGED: &str = "merged";
/// Parts are merged only by the very build that made them.
const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SEASCREEN_BUILD"));
/// An error names this many faulty shards, and counts the rest.
const MAX_FAULTS_NAMED: usize = 10;

/// Whose part it is. This comes first in a part's index, so that any version can read it.
#[derive(Serialize, Deserialize)]
struct PartLabel {
    build: String,
    plan_key: String,
    spool_hash: [u8; 32],
}

/// Why a part cannot be used.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Missing,
    OtherVersion,
    OtherPlan,
    Damaged,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Missing => "missing",
            Self::OtherVersion => "from another version of seascreen",
            Self::OtherPlan => "from another pipeline, other settings or other input files",
            Self::Damaged => "damaged",
        })
    }
}

/// A shard's files in one output folder.
pub(super) struct ShardPart {
    pub(super) shard: Shard,
    /// The path of both files, without their extensions.
    stem: PathBuf,
}

impl ShardPart {
    pub(super) fn new(out: &Path, shard: Shard) -> Self {
        Self {
            shard,
            stem: Folder::hidden_in(out, PARTS).join(shard.stem()),
        }
    }

    pub(super) fn spool_path(&self) -> PathBuf {
        self.stem.with_extension("tiles")
    }

    fn index_path(&self) -> PathBuf {
        self.stem.with_extension("part")
    }

    fn spool_hash(&self) -> std::io::Result<[u8; 32]> {
        let mut hasher = blake3::Hasher::new();
        hasher.update_reader(File::open(self.spool_path())?)?;
        Ok(hasher.finalize().into())
    }

    /// Writes the index. Until this is done, the part counts as missing.
    pub(super) fn seal(&self, plan: &Plan, tiles: &[ScreenedTile]) -> Result<()> {
        let spool_hash = self
            .spool_hash()
            .map_err(|error| Error::writing(&self.spool_path(), error))?;
        let label = PartLabel {
            build: BUILD.to_owned(),
            plan_key: plan.key(),
            spool_hash,
        };
        atomic_file::write(&self.index_path(), PARTS, &(label, tiles))
    }

    /// Why it cannot be used for the plan with this key, if it cannot.
    pub(super) fn fault(&self, plan_key: &str) -> Option<Fault> {
        let Some(label) = atomic_file::read::<PartLabel>(&self.index_path(), PARTS) else {
            return Some(if self.index_path().exists() {
                Fault::Damaged
            } else {
                Fault::Missing
            });
        };

        if label.build != BUILD {
            Some(Fault::OtherVersion)
        } else if label.plan_key != plan_key {
            Some(Fault::OtherPlan)
        } else if self.spool_hash().ok() != Some(label.spool_hash) {
            Some(Fault::Damaged)
        } else {
            None
        }
    }

    pub(super) fn tiles(&self) -> Result<Vec<ScreenedTile>> {
        let path = self.index_path();
        match atomic_file::read::<(PartLabel, Vec<ScreenedTile>)>(&path, PARTS) {
            Some((_, tiles)) => Ok(tiles),
            None => Err(Error::file(&path, "it is damaged. Run that shard again")),
        }
    }

    /// A whole set of sound parts that `out` holds for the plan, in the order of their shards.
    ///
    /// The folder may hold the parts of runs that were cut in different ways. If no set is whole,
    /// the error names the faults of the one that is nearest to being so.
    pub(super) fn complete_set(plan: &Plan, out: &Path) -> Result<Vec<Self>> {
        let plan_key = plan.key();
        let nearest = shard_counts_in(out)
            .into_iter()
            .map(|count| PartSet::examine(out, count, &plan_key))
            .min_by_key(PartSet::faulty_per_mille);

        match nearest {
            Some(set) if set.faults.is_empty() => Ok(set.parts),
            Some(set) => Err(set.error(out)),
            None => Err(every_part_is_missing(out)),
        }
    }

    /// Removes every part, once a whole run has made them needless. Any that stay only waste room.
    pub(super) fn remove_all(folder: &Folder) {
        let _ = std::fs::remove_dir_all(folder.hidden(PARTS));
    }
}

/// The parts of a run that is cut into a given number of shards, whether they are sound or not.
struct PartSet {
    parts: Vec<ShardPart>,
    faults: Vec<(Shard, Fault)>,
}

impl PartSet {
    fn examine(out: &Path, count: usize, plan_key: &str) -> Self {
        let mut parts = Vec::new();
        let mut faults = Vec::new();
        for index in 0..count {
            let part = ShardPart::new(out, Shard { index, count });
            if let Some(fault) = part.fault(plan_key) {
                faults.push((part.shard, fault));
            }
            parts.push(part);
        }
        Self { parts, faults }
    }

    /// It is 0 only for a whole set, however many parts a set has.
    fn faulty_per_mille(&self) -> usize {
        if self.faults.is_empty() {
            0
        } else {
            1000 * self.faults.len() / self.parts.len() + 1
        }
    }

    fn error(&self, out: &Path) -> Error {
        let mut named = Vec::new();
        for (shard, fault) in self.faults.iter().take(MAX_FAULTS_NAMED) {
            named.push(format!("shard {}/{} is {fault}", shard.index, shard.count));
        }
        let mut faults = named.join("; ");
        if self.faults.len() > MAX_FAULTS_NAMED {
            faults += &format!(" and {} more", self.faults.len() - MAX_FAULTS_NAMED);
        }

        let message = format!(
            "cannot merge: {faults}. Run those with `seascreen run --shard I/N`, and give the \
             same --out and --set to every command"
        );
        Error::file(out, message)
    }
}

pub(super) fn every_part_is_missing(out: &Path) -> Error {
    Error::file(
        out,
        "every part is missing. Make them with `seascreen run --shard I/N`, with the same --out",
    )
}

/// Each number of shards for which `out` holds the index of any part.
fn shard_counts_in(out: &Path) -> BTreeSet<usize> {
    let Ok(entries) = Folder::hidden_in(out, PARTS).read_dir() else {
        return BTreeSet::new();
    };
    entries
        .flatten()
        .filter_map(|entry| shard_count_of(&entry.file_name().to_string_lossy()))
        .collect()
}

/// Reads N from the name of an index, which ends in `-of-N.part`.
fn shard_count_of(file_name: &str) -> Option<usize> {
    let (_, count) = file_name.strip_suffix(".part")?.split_once("-of-")?;
    let count = count.parse().ok()?;
    (1..=Shard::MAX_COUNT).contains(&count).then_some(count)
}

/// The indices of those of `count` shards that have no sound part in `out`.
pub(crate) fn missing_parts(plan: &Plan, out: &Path, count: usize) -> Vec<usize> {
    let set = PartSet::examine(out, count, &plan.key());
    set.faults.iter().map(|(shard, _)| shard.index).collect()
}

/// Records whose results the folder holds.
pub(super) fn mark_merged(plan: &Plan, folder: &Folder) -> Result<()> {
    atomic_file::write(&folder.hidden(MERGED), BUILD, &plan.key())
}

/// Whether the results in `out` are this plan's, and are all still there.
pub(crate) fn is_merged(plan: &Plan, out: &Path) -> bool {
    atomic_file::read(&Folder::hidden_in(out, MERGED), BUILD) == Some(plan.key())
        && plan.files().iter().all(|name| out.join(name).exists())
}
