//! One gridded file, whatever its format: its variables, and a way to read blocks of them.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::{Array2, Array4};

use super::spec::AxisNames;
use super::units::Affine;
use super::{archive, netcdf, raster};
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::grid::SourceGrid;
use crate::record::Timestamp;

/// A quantity on a grid, as its file describes it.
#[derive(Debug, Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) standard_name: String,
    pub(super) long_name: String,
    pub(super) units: Option<String>,
    pub(super) positive_down: bool,
    /// Its height above the surface, where the file gives one.
    pub(super) height_m: Option<f64>,
    /// Whether the file says that each step is a mean over time.
    pub(super) is_time_mean: bool,
    /// Its axes, or why it cannot be read as a grid.
    pub(super) layout: std::result::Result<Layout, String>,
}

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub(super) source_grid: SourceGrid,
    /// In the file's order; empty where there is no depth axis.
    pub(super) depths_m: Arc<[f64]>,
    /// In the file's order; at least one.
    pub(super) stamps: Arc<[Timestamp]>,
    /// Each step's length, if its bounds are a month or more apart; or else empty.
    pub(super) hours: Arc<[f64]>,
    pub(super) calendar: Calendar,
    /// The steps, rows and columns that are stored together.
    pub(super) chunk: [usize; 3],
}

/// Part of a variable, in the file's own indices.
#[derive(Debug, Clone)]
pub(super) struct Block {
    pub(super) steps: Range<usize>,
    pub(super) levels: Range<usize>,
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

/// How to turn a stored value, once it is unpacked, into the one wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Decoding {
    pub(super) unit: Affine,
    /// A stored value that stands for none, although the file does not say so.
    pub(super) missing_value: Option<f64>,
}

impl Decoding {
    pub(super) const AS_STORED: Self = Self {
        unit: Affine::IDENTITY,
        missing_value: None,
    };
}

/// An open file.
pub(super) trait Reader: Send + Sync {
    /// The values by step, level, row and column; NaN where there is none.
    fn read(&self, variable: usize, block: &Block, decoding: Decoding) -> Result<Array4<f32>>;

    /// The pixels under some places, where the variable's lattice is not the grid that is stored.
    fn read_places(
        &self,
        _variable: usize,
        _step: usize,
        _: &[(f64, f64)],
        _: Decoding,
    ) -> Option<Result<Picked>> {
        None
    }
}

/// For each of some places, its value: NaN where that is masked, and `None` past the grid's edge.
pub(super) type Picked = Vec<Option<f32>>;

/// Picks the value of each row and column, given a way to `read` a box of rows and columns. No box
/// is large.
pub(super) fn pick(
    pixels: &[Option<(usize, usize)>],
    read: impl Fn([Range<usize>; 2]) -> Result<Array2<f32>>,
) -> Result<Picked> {
    const MAX_AT_ONCE: usize = 4 << 20;
    let mut wanted: Vec<_> = pixels
        .iter()
        .zip(0..)
        .filter_map(|(pixel, at)| Some(((*pixel)?, at)))
        .collect();
    wanted.sort_unstable();
    let columns = || wanted.iter().map(|((_, column), _)| *column);
    let columns = columns().min().unwrap_or(0)..columns().max().unwrap_or(0) + 1;
    let (rows_at_once, mut values) = (
        (MAX_AT_ONCE / columns.len()).max(1),
        vec![None; pixels.len()],
    );
    for strip in wanted.chunk_by(|((a, _), _), ((b, _), _)| a / rows_at_once == b / rows_at_once) {
        let (((top, _), _), ((bottom, _), _)) = (strip[0], strip[strip.len() - 1]);
        let read = read([top..bottom + 1, columns.clone()])?;
        strip.iter().for_each(|&((row, column), at)| {
            values[at] = Some(read[(row - top, column - columns.start)])
        });
    }
    Ok(values)
}

/// What a format knows of a file between readings. Thousands of files cannot all stay open.
pub(super) trait Format: Send + Sync {
    fn open(&self) -> Result<Arc<dyn Reader>>;
}

/// A file as it was when it was read.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct FileIdentity {
    pub(crate) path: PathBuf,
    pub(crate) bytes: u64,
    /// UTC.
    pub(crate) modified: String,
    /// The times of its last writing and its last change of state. No copy or restore keeps the
    /// second.
    #[serde(skip)]
    changed: [i64; 4],
}

impl FileIdentity {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = metadata(path)?;
        Ok(Self {
            path: path
                .canonicalize()
                .unwrap_or_else(|_| path.to_owned())
                .to_string_lossy()
                .into_owned()
                .into(),
            bytes: file.len(),
            modified: Calendar::Gregorian.date(file.mtime()).to_string(),
            changed: [
                file.mtime(),
                file.mtime_nsec(),
                file.ctime(),
                file.ctime_nsec(),
            ],
        })
    }
}

pub(super) fn metadata(path: &Path) -> Result<std::fs::Metadata> {
    match std::fs::metadata(path) {
        Ok(file) if file.is_file() => Ok(file),
        Ok(_) => Err(Error::file(
            path,
            "it is a folder or a device, not a file. Name the files, as in \"folder/*.nc\"",
        )),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Err(Error::file(
            path,
            "there is no such file. Check the path; in a pipeline it is relative to the pipeline file", ).caused_by(error)),
        Err(error) => Err(Error::file(path, format!("cannot read it: {error}"))),
    }
}

pub(super) struct Dataset {
    /// What to call it in a message.
    pub(super) path: PathBuf,
    pub(super) identity: FileIdentity,
    /// Changes whenever its values may have.
    pub(super) fingerprint: String,
    pub(super) format_name: String,
    pub(super) variables: Vec<Variable>,
    pub(super) format: Box<dyn Format>,
    /// Keeps a member of an archive on disk.
    _unpacked: Option<Arc<archive::Unpacked>>,
}

/// What a format's module finds in a file.
pub(super) struct Contents {
    pub(super) format_name: String,
    pub(super) variables: Vec<Variable>,
    pub(super) format: Box<dyn Format>,
    /// Other files that its values depend on, such as a VRT's sources.
    pub(super) companions: Vec<PathBuf>,
}

/// A file's place on disk, and the name that the user knows it by.
#[derive(Debug, Clone)]
pub(super) struct Location {
    pub(super) disk: PathBuf,
    pub(super) shown: PathBuf,
}

impl Location {
    /// The error for a file that a library cannot make sense of.
    pub(super) fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::file(
            &self.shown,
            format!("cannot read it ({cause}). It may be truncated or corrupt; download it again"),
        )
    }
}

impl Dataset {
    /// The grids in the file at `path`: one dataset, or one for each member of a ZIP archive.
    /// The format is told from the first bytes, since providers' extensions mislead.
    pub(super) fn open(path: &Path, axes: &AxisNames) -> Result<Vec<Arc<Self>>> {
        let identity = FileIdentity::of(path)?;
        let outer = Location {
            disk: path.to_owned(),
            shown: path.to_owned(),
        };
        let start = |location: &Location| {
            first_bytes(&location.disk)
                .map_err(|error| Error::file(&location.shown, format!("cannot read it: {error}")))
        };
        let (unpacked, members) = if start(&outer)?.starts_with(b"PK\x03\x04") {
            let (folder, members) = archive::unpack(&outer)?;
            (Some(Arc::new(folder)), members)
        } else {
            (None, vec![outer])
        };
        let open = |location: Location| {
            let start = start(&location)?;
            let Contents {
                format_name,
                variables,
                format,
                companions,
            } = if is_netcdf(&start) {
                netcdf::describe(&location, axes)?
            } else if start.is_empty() {
                return Err(location.damaged("it is empty"));
            } else {
                raster::describe(&location)?
            };
            // An unpacked member has a new folder on every run, and the same name in it.
            let fingerprint = match unpacked {
                Some(_) => format!("{identity:?} {:?}", location.disk.file_name()),
                None => {
                    format!(
                        "{identity:?} {:?}",
                        Vec::from_iter(companions.iter().flat_map(|path| FileIdentity::of(path)))
                    )
                }
            };
            let (path, identity) = (location.shown, identity.clone());
            Ok(Arc::new(Self {
                path,
                identity,
                fingerprint,
                format_name,
                variables,
                format,
                _unpacked: unpacked.clone(),
            }))
        };
        members.into_iter().map(open).collect()
    }
}

pub(super) fn first_bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    std::fs::File::open(path)?
        .take(8)
        .read_to_end(&mut start)
        .map(|_| start)
}

pub(super) fn is_netcdf(first_bytes: &[u8]) -> bool {
    first_bytes.starts_with(b"CDF") || first_bytes.starts_with(b"\x89HDF")
}
