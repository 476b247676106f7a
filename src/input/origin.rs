//! Where an input came from, as the marks inside its file or the receipt of its download tell.
//!
//! A mark is a global attribute of a NetCDF file, or an item of a GeoPackage's metadata. It travels
//! with the file, so a credit or a caveat leaves the outputs as soon as its input is replaced.

use std::path::Path;

use gdal::{Dataset, DatasetOptions, GdalOpenFlags, Metadata};
use serde::{Serialize, Serializer};

use super::file::{Location, Signature, has_extension};
use super::{Receipt, netcdf};
use crate::gdal_setup::start_gdal;
use crate::text::{Language, TextBuf, printable, text};

/// A file that was cut from the built-in atlas has this mark, which names its layer.
pub(crate) const ATLAS_MARK: &str = "seascreen_atlas";
/// The line that the report prints among its credits.
pub(crate) const CREDIT_MARK: &str = "seascreen_credit";
/// A sentence without its full stop, which every output repeats.
pub(crate) const CAVEAT_MARK: &str = "seascreen_caveat";
/// A credit or a caveat may have a twin in Spanish, whose name ends in this.
pub(crate) const SPANISH_SUFFIX: &str = "_es";

/// This file lists the checksums of the atlas's files beside it.
pub(crate) const ATLAS_CHECKSUMS: &str = "checksums.b3";

/// The attributes of the CF conventions that credit an atlas file with no credit of its own.
const CF_CREDITS: [&str; 2] = ["source", "license"];
/// A longer mark is cut short, since a caveat must fit under a map.
const MAX_MARK_CHARS: usize = 600;

/// What a file says of its own source.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Origin {
    #[serde(rename = "atlas")]
    pub(crate) is_atlas: bool,
    #[serde(serialize_with = "in_english")]
    pub(crate) credit: Option<TextBuf>,
    #[serde(serialize_with = "in_english")]
    pub(crate) caveat: Option<TextBuf>,
}

/// The line that stands for a file in [`ATLAS_CHECKSUMS`]. It is the form that `b3sum` prints.
pub(crate) fn checksum_line(path: &Path, bytes: &[u8]) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!("{}  {name}", blake3::hash(bytes))
}

/// Whether a file is just as `seascreen init` cut it from the atlas.
///
/// A copy that the user has clipped or corrected keeps its marks, but is the user's own work.
pub(crate) fn is_untouched_atlas(path: &Path) -> bool {
    let Ok(listed) = std::fs::read_to_string(path.with_file_name(ATLAS_CHECKSUMS)) else {
        return false;
    };
    let is_listed = |bytes: Vec<u8>| listed.contains(&checksum_line(path, &bytes));
    Origin::of(path).is_some_and(|origin| origin.is_atlas)
        && std::fs::read(path).is_ok_and(is_listed)
}

impl Origin {
    /// It is `None` for a file that has neither a receipt nor a mark, or cannot be read.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match Receipt::of(&[path.to_owned()]) {
            Some(receipt) => Some(Self::of_download(&receipt)),
            None => Self::from_marks(path),
        }
    }

    fn of_download(receipt: &Receipt) -> Self {
        let credit = text!(
            "{credit}. Downloaded on {date}.",
            "{credit}. Descargado el {date}.",
            credit = printable(receipt.credit.trim_end_matches('.')),
            date = printable(&receipt.date),
        );
        let substitution = receipt.stands_in_for.as_ref().map(|failed| {
            text!(
                "\"{title}\" stands in for \"{failed}\", which could not be downloaded. They are \
                 different data",
                "«{title}» sustituye a «{failed}», que no se pudo descargar. Son datos distintos",
                title = printable(&receipt.title),
                failed = printable(failed),
            )
        });
        Self {
            is_atlas: false,
            credit: Some(credit),
            caveat: substitution.or_else(|| receipt.caveat()),
        }
    }

    fn from_marks(path: &Path) -> Option<Self> {
        let marks = Marks::read(path)?;
        let is_atlas = marks.get(ATLAS_MARK).is_some();
        let mut credit = marks.in_both_languages(CREDIT_MARK);
        if is_atlas && credit.is_none() {
            credit = marks.cf_credit();
        }
        let caveat = marks.in_both_languages(CAVEAT_MARK);

        let is_marked = is_atlas || credit.is_some() || caveat.is_some();
        is_marked.then_some(Self {
            is_atlas,
            credit,
            caveat,
        })
    }
}

/// The names and the texts of all that a file says of itself as a whole.
struct Marks(Vec<(String, String)>);

impl Marks {
    fn read(path: &Path) -> Option<Self> {
        if !path.is_file() {
            None
        } else if Signature::Netcdf.begins(path) {
            netcdf::global_texts(&Location::of(path)).ok().map(Self)
        } else if has_extension(path, &["gpkg"]) {
            geopackage_metadata(path).map(Self)
        } else {
            None
        }
    }

    fn get(&self, name: &str) -> Option<String> {
        let (_, text) = self.0.iter().find(|(key, _)| key == name)?;
        let text: String = text.trim().chars().take(MAX_MARK_CHARS).collect();
        (!text.is_empty()).then(|| printable(&text))
    }

    fn in_both_languages(&self, name: &str) -> Option<TextBuf> {
        let english = self.get(name)?;
        let spanish = self.get(&format!("{name}{SPANISH_SUFFIX}"));
        Some(TextBuf::from_fn(|language| match (language, &spanish) {
            (Language::Es, Some(spanish)) => spanish.clone(),
            _ => english.clone(),
        }))
    }

    fn cf_credit(&self) -> Option<TextBuf> {
        let mut sentences = Vec::new();
        for text in CF_CREDITS.into_iter().filter_map(|name| self.get(name)) {
            sentences.push(format!("{}.", text.trim_end_matches('.')));
        }
        (!sentences.is_empty()).then(|| TextBuf::verbatim(&sentences.join(" ")))
    }
}

fn geopackage_metadata(path: &Path) -> Option<Vec<(String, String)>> {
    start_gdal();
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        allowed_drivers: Some(&["GPKG"]),
        ..DatasetOptions::default()
    };
    let dataset = Dataset::open_ex(std::path::absolute(path).ok()?, options).ok()?;

    let mut items = Vec::new();
    for item in dataset.metadata_domain("")? {
        if let Some((name, text)) = item.split_once('=') {
            items.push((name.to_owned(), text.to_owned()));
        }
    }
    Some(items)
}

fn in_english<S: Serializer>(text: &Option<TextBuf>, to: S) -> Result<S::Ok, S::Error> {
    text.as_ref().map(TextBuf::english).serialize(to)
}
