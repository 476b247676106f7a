//! Files that make an input only together, as where an archive stores one variable in each.

use indexmap::IndexMap;

use super::download::{Candidate, Download};
use crate::input::inspect::{GridFileDescription, JointSeries};
use crate::input::kinds::{BATHYMETRY, SeriesKind};

/// What the files of each grid make of one kind of input.
#[derive(Default)]
pub(super) struct Groups<'a> {
    /// The files that add to the input, although none of them is enough for it.
    pub(super) candidates: Vec<Candidate<'a>>,
    /// Why the files of a grid did not go together.
    pub(super) faults: Vec<String>,
}

/// A file, with its description as a grid.
type GridFile<'a> = (&'a Download, &'a GridFileDescription);

impl<'a> Groups<'a> {
    pub(super) fn of(kind: &SeriesKind, downloads: &'a [Download]) -> Self {
        let mut groups = Self::default();
        for files in by_grid(downloads).values() {
            groups.add(kind, files);
        }
        groups
    }

    fn add(&mut self, kind: &SeriesKind, files: &[GridFile<'a>]) {
        let is_enough = |file: &GridFile| file.1.usable_as.contains_key(kind.source.key());
        let whole_files: Vec<GridFile> = files.iter().copied().filter(is_enough).collect();
        if whole_files.len() == files.len() {
            return;
        }
        let joint = match join(kind, files) {
            Ok(joint) => joint,
            Err(error) => {
                self.faults.push(error.to_string());
                return;
            }
        };
        // A record has only the steps that its variables share, so a short file would cut it down.
        if !whole_files.is_empty()
            && join(kind, &whole_files).is_ok_and(|alone| alone.steps > joint.steps)
        {
            return;
        }

        let mut parts = Vec::new();
        for (file, is_used) in files.iter().zip(joint.is_used) {
            if is_used && !is_enough(file) {
                parts.push(file.0);
            }
        }
        if !parts.is_empty() {
            self.candidates.push(Candidate {
                files: parts,
                layer: None,
                ground: joint.ground,
            });
        }
    }
}

fn join(kind: &SeriesKind, files: &[GridFile]) -> crate::error::Result<JointSeries> {
    let grids: Vec<&GridFileDescription> = files.iter().map(|file| file.1).collect();
    JointSeries::of(kind, &grids)
}

/// The files whose variables have names, by their grid. A bare band is judged only alone.
fn by_grid(downloads: &[Download]) -> IndexMap<&str, Vec<GridFile<'_>>> {
    let mut by_grid: IndexMap<&str, Vec<GridFile>> = IndexMap::new();
    for download in downloads {
        if let Some(grids) = download.grids()
            && let Some(grid) = grids.first_grid()
            && !grids.has_bands()
            && !grids.usable_as.contains_key(BATHYMETRY.key)
        {
            let files = by_grid.entry(&grid.summary).or_default();
            files.push((download, grids));
        }
    }
    by_grid
}
