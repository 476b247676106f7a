//! The files that a pipeline is drafted for, and the input that each could be.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::inspect::{
    FileDescription, GridDescription, GridFileDescription, LayerDescription,
};
use crate::input::kinds::series_kinds;

/// Cell sizes are rounded to one part in this many of a degree, so that the files of one product
/// compare as equal.
const CELL_SIZE_PARTS_PER_DEGREE: f64 = 1e4;

/// The files that the user has named, sorted by whether they can be read.
pub(super) struct Downloads {
    pub(super) readable: Vec<Download>,
    pub(super) unreadable: Vec<UnreadableDownload>,
}

/// One file, and what it was taken to be.
pub(super) struct Download {
    /// Its path as the pipeline writes it.
    pub(super) path: String,
    /// Its path as the user gave it.
    pub(super) location: PathBuf,
    description: FileDescription,
}

/// What could be an input, or a part of one: a file, a layer, or files that go together.
pub(super) struct Candidate<'a> {
    /// There is at least one.
    pub(super) files: Vec<&'a Download>,
    pub(super) layer: Option<&'a LayerDescription>,
    /// Why it is taken for that input.
    pub(super) ground: String,
}

impl Candidate<'_> {
    /// The name of its layer, if its file has several.
    pub(super) fn layer_name(&self) -> Option<&str> {
        let has_several = self.files[0].layers().len() > 1;
        self.layer?.name.as_deref().filter(|_| has_several)
    }
}

pub(super) struct UnreadableDownload {
    /// Its path as the pipeline writes it.
    pub(super) path: String,
    pub(super) error: Error,
}

impl Downloads {
    /// Inspects `files` for a pipeline in `folder`. Only a file that does not exist is an error.
    pub(super) fn inspect(files: &[PathBuf], folder: &Path) -> Result<Self> {
        let mut readable = Vec::new();
        let mut unreadable = Vec::new();
        for file in files {
            let path = path_in_pipeline(file, folder)?;
            match FileDescription::of(file) {
                Ok(description) => readable.push(Download {
                    path,
                    location: file.clone(),
                    description,
                }),
                Err(error) if !file.exists() => return Err(error),
                Err(error) => unreadable.push(UnreadableDownload { path, error }),
            }
        }
        Ok(Self {
            readable,
            unreadable,
        })
    }

    /// The gridded files that could each be the input called `key`.
    pub(super) fn grids_for(&self, key: &str) -> Vec<Candidate<'_>> {
        let mut candidates = Vec::new();
        for file in &self.readable {
            if let Some(ground) = file.grids().and_then(|grids| grids.roles.grounds.get(key)) {
                candidates.push(Candidate {
                    files: vec![file],
                    layer: None,
                    ground: ground.clone(),
                });
            }
        }
        candidates
    }

    /// The files of cyclone tracks.
    pub(super) fn tracks(&self) -> Vec<Candidate<'_>> {
        let mut candidates = Vec::new();
        for file in &self.readable {
            if let FileDescription::Tracks(tracks) = &file.description {
                candidates.push(Candidate {
                    files: vec![file],
                    layer: None,
                    ground: format!("it holds the tracks of storms ({})", tracks.format),
                });
            }
        }
        candidates
    }
}

impl Download {
    pub(super) fn grids(&self) -> Option<&GridFileDescription> {
        match &self.description {
            FileDescription::Grids(grids) => Some(grids),
            _ => None,
        }
    }

    /// The layers of a vector file. Any other file has none.
    pub(super) fn layers(&self) -> &[LayerDescription] {
        match &self.description {
            FileDescription::Vectors(vectors) => &vectors.layers,
            _ => &[],
        }
    }

    fn first_grid(&self) -> Option<&GridDescription> {
        self.grids()?.first_grid()
    }

    /// How many signs of a bathymetry it shows.
    pub(super) fn relief_signs(&self) -> usize {
        self.grids().map_or(0, |grids| grids.roles.relief_signs)
    }

    /// Whether it could be another tile of the grid that `other` is a tile of.
    pub(super) fn is_tile_beside(&self, other: &Self) -> bool {
        let Some((own, others)) = self.bounds().zip(other.bounds()) else {
            return false;
        };
        let middle = own.middle();
        self.coarseness() == other.coarseness() && !others.contains(middle.lon, middle.lat)
    }

    /// The extent of a gridded file.
    pub(super) fn bounds(&self) -> Option<Bounds> {
        Some(self.first_grid()?.bounds)
    }

    /// The height of a gridded file's cells, in ten-thousandths of a degree.
    pub(super) fn coarseness(&self) -> Option<u32> {
        let grid = self.first_grid()?;
        let height_deg = grid.bounds.north - grid.bounds.south;
        Some((CELL_SIZE_PARTS_PER_DEGREE * height_deg / grid.size.rows as f64).round() as u32)
    }

    /// Why a file that no input has taken is of no use as it is, and what to do.
    ///
    /// The `faults` are those of files that were tried together. A vector file has no reason of its
    /// own, since each of its layers is judged.
    pub(super) fn remedy(&self, faults: &[String]) -> Option<String> {
        match &self.description {
            FileDescription::Series(table) => {
                let key = table.series.keys()[0];
                let subject = subject(table.series[0].sheet.as_deref());
                Some(format!(
                    "{subject} is the series of one place. As `{key}` under [inputs], it \
                     would stand in for every cell"
                ))
            }
            FileDescription::Device(table) => Some(format!(
                "{} is {}. To use it, name it as {}",
                subject(table.sheet.as_deref()),
                table.holds,
                table.use_as
            )),
            FileDescription::Vectors(_) | FileDescription::Tracks(_) => None,
            FileDescription::Grids(grids) => Some(format!(
                "{}. To use it, add it under [inputs] as what it holds, and `seascreen check` \
                 will name what is lacking",
                why_unused(grids, faults)
            )),
        }
    }
}

/// How a sentence about a file names the table in it.
fn subject(sheet: Option<&str>) -> String {
    match sheet {
        Some(sheet) => format!("its sheet `{sheet}`"),
        None => "it".to_owned(),
    }
}

fn why_unused(grids: &GridFileDescription, faults: &[String]) -> String {
    /// A reason lists no more variables than this, to stay readable.
    const MAX_LISTED_VARIABLES: usize = 6;

    if !grids.doubts.is_empty() {
        return grids.doubts.join("; ");
    }
    for kind in series_kinds() {
        let key = kind.source.key();
        if let Some(other) = kind.only_beside
            && grids.usable_as.contains_key(key)
        {
            return format!("as `{key}`, it is of use only beside `{}`", other.key());
        }
    }
    let of_a_variable = format!("{}: variable ", grids.file);
    if let Some(fault) = faults
        .iter()
        .find_map(|fault| fault.strip_prefix(&of_a_variable))
    {
        return format!("variable {fault}");
    }

    let variables = grids.variables.iter().take(MAX_LISTED_VARIABLES);
    let names: Vec<&str> = variables.map(|variable| variable.name.as_str()).collect();
    format!(
        "it holds `{}`, which does not say enough for any input, alone or with the other files \
         on its grid",
        names.join("`, `")
    )
}

/// The path of `file` from `folder`, or its absolute path if it does not lie under that.
fn path_in_pipeline(file: &Path, folder: &Path) -> Result<String> {
    let file = absolute(file)?;
    let folder = absolute(folder)?;
    let path = file.strip_prefix(&folder).unwrap_or(&file);
    match path.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => Err(Error::file(
            &file,
            "its name is not UTF-8 text, which a pipeline needs. Rename it",
        )),
    }
}

/// An empty path stands for the working folder.
fn absolute(path: &Path) -> Result<PathBuf> {
    let is_empty = path.as_os_str().is_empty();
    let named = if is_empty { Path::new(".") } else { path };
    std::path::absolute(named).map_err(|error| Error::file(path, &error).caused_by(error))
}
