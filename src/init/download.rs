//! The files that a pipeline is drafted for, and the input that each could be.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::inspect::{FileDescription, GridDescription, LayerSummary};
use crate::input::kinds::{BOUNDARY, Content, EXCLUSION, Geometry, KINDS};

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
    /// Its file name in lower case.
    name: String,
    description: FileDescription,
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
                    name: lowercase_name(file),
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

    /// The files that could be the input called `key`.
    pub(super) fn usable_as(&self, key: &str) -> Vec<&Download> {
        let files = self.readable.iter();
        files.filter(|file| file.is_usable_as(key)).collect()
    }
}

impl Download {
    fn is_usable_as(&self, key: &str) -> bool {
        match &self.description {
            FileDescription::Grids(grids) => grids.usable_as.contains_key(key),
            FileDescription::Vectors(_) => self.vector_key() == Some(key),
            FileDescription::Series(_) => false,
        }
    }

    /// The input that a vector file's name and shapes suggest.
    ///
    /// If several fit, the order of [`Geometry`] decides, and then that of the kinds.
    fn vector_key(&self) -> Option<&'static str> {
        let mut fitting = Vec::new();
        for kind in KINDS.iter().copied().chain([&BOUNDARY, &EXCLUSION]) {
            if let Content::Features {
                geometry,
                name_hints,
            } = kind.content
                && self.has_geometry(geometry)
                && name_hints.iter().any(|hint| self.name.contains(hint))
            {
                fitting.push((geometry, kind.key));
            }
        }
        let (_, key) = fitting.into_iter().min_by_key(|&(geometry, _)| geometry)?;
        Some(key)
    }

    fn has_geometry(&self, geometry: Geometry) -> bool {
        match (geometry, self.first_layer()) {
            (Geometry::Any, _) => true,
            (Geometry::Polygons, Some(layer)) => layer.polygons > 0,
            (Geometry::Points, Some(layer)) => layer.points > 0,
            (_, None) => false,
        }
    }

    /// The first layer of a vector file, if that can be read.
    pub(super) fn first_layer(&self) -> Option<&LayerSummary> {
        match &self.description {
            FileDescription::Vectors(vectors) => vectors.first_layer(),
            FileDescription::Grids(_) | FileDescription::Series(_) => None,
        }
    }

    fn first_grid(&self) -> Option<&GridDescription> {
        match &self.description {
            FileDescription::Grids(grids) => grids.first_grid(),
            FileDescription::Vectors(_) | FileDescription::Series(_) => None,
        }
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
    pub(super) fn remedy(&self) -> String {
        match &self.description {
            FileDescription::Series(table) => {
                let key = table.series.keys()[0];
                format!(
                    "it is the series of one place. As `{key}` under [inputs], it would stand in \
                     for every cell"
                )
            }
            FileDescription::Vectors(_) => String::from(
                "its name does not say what it is for. Add it as a `boundary`, `coastline`, \
                 `ports`, `zones` or [[exclude]]",
            ),
            FileDescription::Grids(_) => String::from(
                "it does not say enough to be used as it is. Add it under [inputs] as what it \
                 holds, and `seascreen check` will name what is lacking",
            ),
        }
    }
}

fn lowercase_name(file: &Path) -> String {
    match file.file_name() {
        Some(name) => name.to_string_lossy().to_lowercase(),
        None => String::new(),
    }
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
