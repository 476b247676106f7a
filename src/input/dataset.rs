//! One gridded file, whatever its format: its identity, its variables and their axes.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{self, NamedFile, UnpackedFolder};
use super::file::{self, Location, Signature};
use super::reader::Format;
use super::spec::AxisNames;
use super::{netcdf, raster};
use crate::calendar::Calendar;
use crate::error::Result;
use crate::grid::SourceGrid;
use crate::input::cf_time::TimeBounds;
use crate::record::Timestamp;

/// A quantity on a grid, as its file describes it.
#[derive(Debug, Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    /// Its name in the CF conventions, or an empty string if the file gives none.
    pub(super) standard_name: String,
    pub(super) long_name: String,
    pub(super) units: Option<String>,
    /// Whether the file says that its values grow downward, as depths do.
    pub(super) positive_down: bool,
    /// Its height above the surface, where the file gives one.
    pub(super) height_m: Option<f64>,
    /// Whether the file says that each step is a mean over time.
    pub(super) is_time_mean: bool,
    /// How each value was derived, in the words of the CF conventions, or an empty string.
    pub(super) cell_methods: String,
    /// What else the file says of it, in free text.
    pub(super) comment: String,
    /// Its axes, or the reason why it cannot be read as a grid.
    pub(super) layout: std::result::Result<GridLayout, String>,
}

impl Variable {
    /// The name of one of its levels along an axis of heights, such as `WS_100`.
    pub(super) fn name_of_level(&self, height_m: f64) -> String {
        format!("{}_{}", self.name, height_m.to_string().replace('.', "_"))
    }
}

/// The axes of a variable, and how its values are stored along them.
#[derive(Debug, Clone)]
pub(super) struct GridLayout {
    pub(super) source_grid: SourceGrid,
    /// The levels in the file's order. There are none if it has no depth axis.
    pub(super) depths_m: Arc<[f64]>,
    /// The steps in the file's order. There is always at least one.
    pub(super) stamps: Arc<[Timestamp]>,
    pub(super) bounds: TimeBounds,
    pub(super) calendar: Calendar,
    pub(super) chunk: ChunkShape,
}

/// How many steps, rows and columns a file stores together.
#[derive(Debug, Clone, Copy)]
pub(super) struct ChunkShape {
    pub(super) steps: usize,
    pub(super) rows: usize,
    pub(super) columns: usize,
}

/// A file as it was when it was read.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct FileIdentity {
    pub(crate) path: PathBuf,
    pub(crate) bytes: u64,
    /// The date and time of its last writing, in UTC.
    pub(crate) modified: String,
    #[serde(skip)]
    written: FileTime,
    /// The time of its last change of state. A copy or a restore may keep the time of writing, but
    /// never this one.
    #[serde(skip)]
    state_changed: FileTime,
}

/// A time since 1970, as exactly as the file system keeps it.
#[derive(Debug, Clone, PartialEq)]
struct FileTime {
    seconds: i64,
    nanoseconds: i64,
}

impl FileIdentity {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let metadata = file::metadata(path)?;
        let full_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());

        Ok(Self {
            // JSON can hold only a path that is valid UTF-8.
            path: full_path.to_string_lossy().into_owned().into(),
            bytes: metadata.len(),
            modified: Calendar::Gregorian.date(metadata.mtime()).to_string(),
            written: FileTime {
                seconds: metadata.mtime(),
                nanoseconds: metadata.mtime_nsec(),
            },
            state_changed: FileTime {
                seconds: metadata.ctime(),
                nanoseconds: metadata.ctime_nsec(),
            },
        })
    }
}

/// What the module of a format finds in a file.
pub(super) struct Contents {
    pub(super) format_name: String,
    pub(super) variables: Vec<Variable>,
    pub(super) format: Box<dyn Format>,
    /// Other files that its values depend on, such as the sources of a VRT.
    pub(super) companions: Vec<PathBuf>,
}

/// A gridded file whose header has been read.
pub(super) struct Dataset {
    /// What to call it in a message.
    pub(super) path: PathBuf,
    pub(super) identity: FileIdentity,
    /// A text that changes whenever its values may have changed.
    pub(super) fingerprint: String,
    pub(super) format_name: String,
    pub(super) variables: Vec<Variable>,
    pub(super) format: Box<dyn Format>,
    /// Keeps a member of an archive on disk.
    _unpacked: Option<Arc<UnpackedFolder>>,
}

impl Dataset {
    /// The grids in the file at `path`: one dataset, or one for each grid in a ZIP archive.
    pub(super) fn open(path: &Path, axes: &AxisNames) -> Result<Vec<Arc<Self>>> {
        let named = NamedFile::of(path);
        let identity = FileIdentity::of(&named.path)?;
        let location = Location::of(&named.path);
        if signature(&location)? != Signature::Zip {
            return Ok(vec![Self::read_header(location, axes, identity, None)?]);
        }

        let archive = archive::unpack(&location, named.member.as_deref())?;
        let folder = Arc::new(archive.folder);
        let mut datasets = Vec::new();
        for member in archive.members {
            let folder = Some(folder.clone());
            datasets.push(Self::read_header(member, axes, identity.clone(), folder)?);
        }
        archive::copies::leave_out(datasets)
    }

    /// For a member of an archive, `identity` is the archive's and `unpacked` holds the member.
    fn read_header(
        location: Location,
        axes: &AxisNames,
        identity: FileIdentity,
        unpacked: Option<Arc<UnpackedFolder>>,
    ) -> Result<Arc<Self>> {
        let contents = match signature(&location)? {
            Signature::Empty => return Err(location.damaged("it is empty")),
            Signature::Netcdf => netcdf::describe(&location, axes)?,
            _ => raster::describe(&location)?,
        };

        let fingerprint = if unpacked.is_some() {
            // An unpacked member has a new folder on every run, but the same name in it.
            format!("{identity:?} {:?}", location.disk.file_name())
        } else {
            let paths = contents.companions.iter();
            let companions: Vec<_> = paths.flat_map(|path| FileIdentity::of(path)).collect();
            format!("{identity:?} {companions:?}")
        };

        Ok(Arc::new(Self {
            path: location.shown,
            identity,
            fingerprint,
            format_name: contents.format_name,
            variables: contents.variables,
            format: contents.format,
            _unpacked: unpacked,
        }))
    }
}

fn signature(location: &Location) -> Result<Signature> {
    Signature::of(&location.disk).map_err(|error| file::unreadable(&location.shown, error))
}
