//! `seascreen init`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::progress::{Watcher, say};
use crate::error::{Error, Result};
use crate::init::draft;
use crate::pipeline::Pipeline;
use crate::plan::Plan;

const DEMO: &str = include_str!("../../pipelines/mexico.toml");

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_bytes!(concat!("../../", $name)).as_slice())),*] };
}

/// What the demo reads, and its credits.
const DEMO_FILES: [(&str, &[u8]); 9] = embedded![
    "grids/etopo5.nc",
    "grids/ocean_temperature.nc",
    "grids/coads_wind.nc",
    "grids/gfs_wave.nc",
    "grids/coastline.geojson",
    "grids/ports.geojson",
    "grids/zones.geojson",
    "grids/README.md",
    "NOTICE"
];

/// Write a commented pipeline for your downloads, or the built-in demo, and print it
#[derive(Args)]
#[command(
    after_help = "Examples:\n  seascreen init\n  seascreen init gebco.nc glorys.nc era5_*.nc eez.gpkg --out mexico.toml"
)]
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
        let folder = out.parent().unwrap_or(Path::new(""));
        let (text, data) = if self.files.is_empty() {
            (DEMO.replace("../grids/", "grids/"), &DEMO_FILES[..])
        } else {
            create_folder(folder)?;
            let trial = |text: &str| {
                Ok(
                    Plan::new(&Pipeline::from_text(&out, text.to_owned(), &[] as &[&str])?)?
                        .bounds(),
                )
            };
            let (text, omissions) = draft(&self.downloads(), folder, &trial)?;
            Watcher::new(true).warn_of(
                &omissions
                    .iter()
                    .map(|why| format!("left out: {why}"))
                    .collect::<Vec<_>>(),
            );
            (text, &[][..])
        };
        // The notice goes with the data, and not over the user's own.
        let data = data.iter().map(|(name, bytes)| {
            (
                folder.join("grids").join(name.trim_start_matches("grids/")),
                *bytes,
            )
        });
        let files: Vec<(PathBuf, &[u8])> = data.chain([(out.clone(), text.as_bytes())]).collect();
        // An empty file may be this very command's redirected output.
        let is_in_the_way = |(path, bytes): &&(PathBuf, &[u8])| {
            std::fs::read(path).is_ok_and(|held| !held.is_empty() && held != *bytes)
        };
        if let Some((path, _)) = files.iter().find(is_in_the_way).filter(|_| !self.force) {
            return Err(Error::file(
                path,
                "it exists already. Choose another --out, or add --force to replace it",
            ));
        }
        for (path, bytes) in &files {
            create_folder(path.parent().unwrap_or(folder))?;
            std::fs::write(path, bytes).map_err(|error| Error::writing(path, error))?;
        }
        say(&format!(
            "Wrote {0}. Next: seascreen run {0}",
            out.display()
        ));
        Ok(text)
    }

    /// The files, with a folder's in its place. Those that only go with another are left out.
    fn downloads(&self) -> Vec<PathBuf> {
        const COMPANIONS: &[&str] = &[
            "shx", "dbf", "prj", "qpj", "cpg", "cst", "qix", "sbn", "sbx", "qmd", "tfw", "xml",
            "ovr", "idx", "qml", "toml", "md",
        ];
        let expand = |path: &PathBuf| {
            let Ok(entries) = path.read_dir() else {
                return vec![path.clone()];
            };
            let visible = entries
                .flatten()
                .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
            let mut inside: Vec<PathBuf> = visible
                .map(|entry| entry.path())
                .filter(|path| path.is_file())
                .collect();
            inside.sort();
            inside
        };
        self.files
            .iter()
            .flat_map(expand)
            .filter(|path| {
                !path
                    .extension()
                    .is_some_and(|end| COMPANIONS.iter().any(|other| end == *other))
            })
            .collect()
    }
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))
}
