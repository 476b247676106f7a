//! `seascreen init`.

mod demo;

use std::path::{Path, PathBuf};

use clap::Args;
use demo::{demo_data, demo_pipeline};

use super::MINUS_SIGN;
use super::progress::{Watcher, say};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::init::{Draft, Place, draft, draft_from_atlas};
use crate::input::has_extension;
use crate::pipeline::{Pipeline, box_fault};
use crate::plan::Plan;

/// The extensions of files that only accompany a download, such as the parts of a shapefile.
const COMPANION_EXTENSIONS: &[&str] = &[
    "shx", "dbf", "prj", "qpj", "cpg", "cst", "qix", "sbn", "sbx", "qmd", "tfw", "xml", "ovr",
    "idx", "qml", "toml", "md", "b3",
];

/// Write a commented pipeline for a country, a box, your downloads or the demo, and print it
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    seascreen init --country Fiji\n  \
    seascreen init --bbox -94,10,-88,15 gebco.nc\n  \
    seascreen init\n  \
    seascreen init gebco.nc glorys.nc era5_*.nc eez.gpkg --out mexico.toml")]
pub(super) struct Init {
    /// The downloads, or folders of them. With none, and no place, the demo is written
    files: Vec<PathBuf>,
    /// Start from the built-in atlas, for this country: its name in English or Spanish, or ISO code
    #[arg(long, value_name = "NAME")]
    country: Option<String>,
    /// Start from the built-in atlas, for this box in degrees. West beyond east crosses 180°
    #[arg(long, value_name = "W,S,E,N", value_parser = bbox, allow_hyphen_values = true)]
    bbox: Option<[f64; 4]>,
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

        let folder = folder_of(&out);
        let check = |text: &str| check_pipeline(&out, text);

        let mut new_files = Vec::new();
        let atlas_files;
        let text = if let Some(place) = Place::new(self.country.as_deref(), self.bbox)? {
            let draft;
            (draft, atlas_files) = draft_from_atlas(&place, &self.downloads(), &out, &check)?;
            for file in &atlas_files {
                new_files.push(NewFile {
                    path: file.path.clone(),
                    bytes: &file.bytes,
                });
            }
            announce(draft)
        } else if self.files.is_empty() {
            new_files.extend(demo_data(folder));
            demo_pipeline()
        } else {
            create_folder(folder)?;
            announce(draft(&self.downloads(), folder, &check)?)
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

/// Says what a draft takes each file for, warns of what it leaves out, and returns its text.
fn announce(draft: Draft) -> String {
    for guess in &draft.guesses {
        say(guess);
    }
    let mut warnings = Vec::new();
    for reason in &draft.omissions {
        warnings.push(format!("left out: {reason}"));
    }
    Watcher::new(true).warn_of(&warnings);
    draft.text
}

/// Reads `W,S,E,N`, with or without the brackets that it has in a pipeline.
fn bbox(text: &str) -> std::result::Result<[f64; 4], String> {
    const FORM: &str = "write WEST,SOUTH,EAST,NORTH in decimal degrees, as in -94,10,-88,15";

    let text = text.replace(MINUS_SIGN, "-");
    let mut sides = Vec::new();
    for side in text.trim_matches(['[', ']', ' ']).split(',') {
        let degrees = side.trim().parse::<f64>().ok();
        sides.push(degrees.filter(|degrees| degrees.is_finite()).ok_or(FORM)?);
    }
    let sides = sides.try_into().map_err(|_| FORM)?;
    match box_fault(sides) {
        Some(fault) => Err(format!("{fault}; {FORM}")),
        None => Ok(sides),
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
