//! `seascreen init`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::progress::{Watcher, say};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::init::draft;
use crate::input::has_extension;
use crate::pipeline::Pipeline;
use crate::plan::Plan;

const DEMO_PIPELINE: &str = include_str!("../../pipelines/mexico.toml");

/// A file of the repository that is built into the program.
struct EmbeddedFile {
    path: &'static str,
    bytes: &'static [u8],
}

macro_rules! embedded {
    ($path:literal) => {
        EmbeddedFile {
            path: $path,
            bytes: include_bytes!(concat!("../../", $path)),
        }
    };
}

/// The data that the demo reads, and their credits.
const DEMO_DATA: [EmbeddedFile; 9] = [
    embedded!("grids/etopo5.nc"),
    embedded!("grids/ocean_temperature.nc"),
    embedded!("grids/coads_wind.nc"),
    embedded!("grids/gfs_wave.nc"),
    embedded!("grids/coastline.geojson"),
    embedded!("grids/ports.geojson"),
    embedded!("grids/zones.geojson"),
    embedded!("grids/README.md"),
    embedded!("NOTICE"),
];

/// The extensions of files that only accompany a download, such as the parts of a shapefile.
const COMPANION_EXTENSIONS: &[&str] = &[
    "shx", "dbf", "prj", "qpj", "cpg", "cst", "qix", "sbn", "sbx", "qmd", "tfw", "xml", "ovr",
    "idx", "qml", "toml", "md",
];

/// Write a commented pipeline for your downloads, or the built-in demo, and print it
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    seascreen init\n  \
    seascreen init gebco.nc glorys.nc era5_*.nc eez.gpkg --out mexico.toml")]
pub(super) struct Init {
    /// The downloads, or folders of them. With none, the demo and its data are written
    files: Vec<PathBuf>,
    /// The pipeline file to write
    #[arg(long, value_name = "FILE", default_value = "pipeline.toml")]
    out: PathBuf,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

impl Init {
    pub(super) fn execute(self) -> Result<String> {
        let out = if self.out.is_dir() {
            self.out.join("pipeline.toml")
        } else {
            self.out.clone()
        };

        let mut new_files = Vec::new();
        let text = if self.files.is_empty() {
            new_files.extend(demo_data(folder_of(&out)));
            DEMO_PIPELINE.replace("../grids/", "grids/")
        } else {
            self.draft_pipeline(&out)?
        };
        new_files.push(NewFile {
            path: out.clone(),
            bytes: text.as_bytes(),
        });

        if !self.force {
            for file in &new_files {
                file.check_replaces_nothing()?;
            }
        }
        for file in &new_files {
            file.write()?;
        }
        say(&format!(
            "Wrote {0}. Next: seascreen run {0}",
            out.display()
        ));
        Ok(text)
    }

    /// Drafts the text of the pipeline file `out`, says what it takes each file for, and
    /// warns of what it leaves out.
    fn draft_pipeline(&self, out: &Path) -> Result<String> {
        let folder = folder_of(out);
        create_folder(folder)?;
        let draft = draft(&self.downloads(), folder, &|text| check_pipeline(out, text))?;

        for guess in &draft.guesses {
            say(guess);
        }
        let mut warnings = Vec::new();
        for reason in &draft.omissions {
            warnings.push(format!("left out: {reason}"));
        }
        Watcher::new(true).warn_of(&warnings);
        Ok(draft.text)
    }

    /// The named files and those in the named folders, without any that only accompany another.
    fn downloads(&self) -> Vec<PathBuf> {
        let mut downloads = Vec::new();
        for path in &self.files {
            match path.read_dir() {
                Ok(folder) if !is_geodatabase(path) => downloads.extend(visible_files(folder)),
                Ok(_) | Err(_) => downloads.push(path.clone()),
            }
        }
        downloads.retain(|path| !is_companion(path));
        downloads
    }
}

/// Checks `text` as if it were the pipeline file at `path`, and gives the bounds of its grid.
fn check_pipeline(path: &Path, text: &str) -> Result<Bounds> {
    let no_overrides: &[&str] = &[];
    let pipeline = Pipeline::from_text(path, text.to_owned(), no_overrides)?;
    Ok(Plan::new(&pipeline)?.bounds())
}

/// The files of a folder that are not hidden, sorted by name.
fn visible_files(folder: std::fs::ReadDir) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        // Excel keeps a lock file, `~$name.xlsx`, beside a workbook that is open.
        let is_hidden = name.starts_with('.') || name.starts_with("~$");
        let path = entry.path();
        if !is_hidden && (path.is_file() || is_geodatabase(&path)) {
            files.push(path);
        }
    }
    files.sort();
    files
}

fn is_companion(path: &Path) -> bool {
    has_extension(path, COMPANION_EXTENSIONS)
}

/// A file geodatabase is a folder that stands for one file.
fn is_geodatabase(path: &Path) -> bool {
    has_extension(path, &["gdb"])
}

/// The demo's data, for a pipeline in `folder`.
///
/// The notice goes into `grids` with the data, so that it cannot replace the user's own.
fn demo_data(folder: &Path) -> Vec<NewFile<'static>> {
    let mut files = Vec::new();
    for EmbeddedFile { path, bytes } in DEMO_DATA {
        let path = folder.join("grids").join(path.trim_start_matches("grids/"));
        files.push(NewFile { path, bytes });
    }
    files
}

/// A file that the command is about to write.
struct NewFile<'a> {
    path: PathBuf,
    bytes: &'a [u8],
}

impl NewFile<'_> {
    fn check_replaces_nothing(&self) -> Result<()> {
        // An empty file may be this very command's redirected output.
        if let Ok(existing) = std::fs::read(&self.path)
            && !existing.is_empty()
            && existing != self.bytes
        {
            return Err(Error::file(
                &self.path,
                "it exists already. Choose another --out, or add --force to replace it",
            ));
        }
        Ok(())
    }

    fn write(&self) -> Result<()> {
        create_folder(folder_of(&self.path))?;
        std::fs::write(&self.path, self.bytes).map_err(|error| Error::writing(&self.path, error))
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))
}
