//! The folder `downloads` beside a pipeline. Each order has a folder of its own in it, so the files
//! that a pipeline names are never changed by a later order.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use url::Url;

use super::pieces::Pieces;
use super::plan::Download;
use super::route::{Delivery, Order};
use super::sources::Sources;
use crate::atomic_file;
use crate::error::{Error, Result};
use crate::input::Receipt;

const DOWNLOADS: &str = "downloads";
const PARTS: &str = ".parts";
const LOCK: &str = ".lock";
/// This many hexadecimal digits of a hash keep the orders of one study apart.
const TAG_DIGITS: usize = 8;

/// The folder of one order.
pub(super) struct Store {
    /// Its path from the pipeline's folder.
    name: String,
    pub(super) pieces: Pieces,
    pub(super) parts: Pieces,
    /// The system lifts this lock when the process ends, however that happens.
    _lock: File,
}

/// The path of an order's folder from that of its pipeline.
pub(super) fn folder_name(download: &Download, sources: &Sources) -> String {
    let years = match &download.order.years {
        Some(years) => format!("{}-{}_", years.start(), years.end()),
        None => String::new(),
    };
    name_with(download, sources, &years)
}

fn name_with(download: &Download, sources: &Sources, years: &str) -> String {
    let Download { route, order, .. } = download;
    let Order {
        input,
        area,
        years: _,
        deepest_intake_m,
        wants_salinity,
        country,
    } = order;
    let mut identity = match country {
        Some(code) => code.clone(),
        None => {
            let sides = [area.west, area.south, area.east, area.north];
            format!("{sides:?} {deepest_intake_m} {wants_salinity}")
        }
    };
    // A mirror has the same path on another host. Another path may be another product.
    for key in route.address_keys {
        if let Ok(address) = Url::parse(&sources.mirrors(key)[0]) {
            identity += address.path();
        }
    }
    let tag = &blake3::hash(identity.as_bytes()).to_string()[..TAG_DIGITS];
    format!("{DOWNLOADS}/{input}_{}_{years}{tag}", route.name)
}

impl Store {
    pub(super) fn open(beside: &Path, download: &Download, sources: &Sources) -> Result<Self> {
        let name = folder_name(download, sources);
        let folder = beside.join(&name);
        let parts = folder.join(PARTS);
        fs::create_dir_all(&parts).map_err(|error| Error::writing(&parts, error))?;
        let lock = lock(&folder)?;

        let pattern = name_with(download, sources, "????-????_");
        let siblings = crate::input::expand(&[pattern], beside).unwrap_or_default();
        let siblings = siblings.into_iter().filter(|sibling| *sibling != folder);
        let siblings = siblings
            .map(|sibling| Pieces::open(sibling, Vec::new()))
            .collect();
        Ok(Self {
            name,
            pieces: Pieces::open(folder, siblings),
            parts: Pieces::open(parts, Vec::new()),
            _lock: lock,
        })
    }

    /// Whether the source has never given anything for this order.
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.parts.is_empty()
    }

    /// What an earlier run delivered, if every file of it is still whole.
    pub(super) fn delivered(&self) -> Option<Receipt> {
        let receipt = Receipt::in_folder(self.pieces.folder())?;
        let is_whole = receipt.files.iter().all(|name| self.pieces.holds(name));
        is_whole.then_some(receipt)
    }

    /// Records the order as finished, and removes its working files.
    pub(super) fn finish(&self, receipt: &Receipt) -> Result<()> {
        let path = self.pieces.folder().join(Receipt::FILE_NAME);
        let text =
            serde_json::to_string_pretty(receipt).map_err(|error| Error::writing(&path, error))?;
        atomic_file::replace(&path, text.as_bytes())?;
        // They only take room if they stay.
        let _ = fs::remove_dir_all(self.parts.folder());
        Ok(())
    }

    /// Moves the folder aside, so that the next run starts anew. Returns its new path.
    pub(super) fn reject(self) -> Result<PathBuf> {
        let folder = self.pieces.folder();
        let aside = folder.with_extension("rejected");
        if aside.exists() {
            fs::remove_dir_all(&aside).map_err(|error| Error::writing(&aside, error))?;
        }
        fs::rename(folder, &aside).map_err(|error| Error::writing(&aside, error))?;
        Ok(aside)
    }

    /// Removes the folder of an order that gave nothing. Any file of worth keeps it in place.
    pub(super) fn tidy(self) {
        if fs::remove_dir(self.parts.folder()).is_ok() && self.pieces.is_empty() {
            let _ = fs::remove_file(self.pieces.folder().join(LOCK));
            let _ = fs::remove_dir(self.pieces.folder());
        }
    }

    /// The entry that names a delivery in a pipeline: one path, a pattern if that is exact, or else
    /// a list.
    pub(super) fn entry(&self, delivery: &Delivery) -> toml::Value {
        let path_of = |file: &str| format!("{}/{file}", self.name);
        let matches = crate::input::expand(&["*.nc".to_owned()], self.pieces.folder());
        let matches = matches.unwrap_or_default();
        let is_matched = |file: &String| matches.contains(&self.pieces.folder().join(file));

        let path: toml::Value = match &delivery.files[..] {
            [file] => path_of(file).into(),
            files if files.len() == matches.len() && files.iter().all(is_matched) => {
                path_of("*.nc").into()
            }
            files => Vec::from_iter(files.iter().map(|file| path_of(file))).into(),
        };
        if delivery.keys.is_empty() {
            return path;
        }
        let mut table = toml::Table::from_iter([("path".to_owned(), path)]);
        table.extend(delivery.keys.clone());
        table.into()
    }
}

fn lock(folder: &Path) -> Result<File> {
    let path = folder.join(LOCK);
    let file = File::create(&path).map_err(|error| Error::writing(&path, error))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::file(
            folder,
            "another `seascreen fetch` is writing here. Wait until it has ended",
        )),
        // Some shared disks have no locks, which is no reason to refuse the work.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
