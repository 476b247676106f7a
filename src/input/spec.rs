//! One entry of `[inputs]`: its files, and what the user says about them.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::kinds::InputKind;
use super::text;
use crate::error::{Error, Result};
use crate::record::Sampling;
use crate::settings::{self, List, Settings, check, settings};

settings! {
    /// Coordinate variables that are not recognised by themselves.
    pub(crate) struct AxisNames {
        lon: Option<String> = None,
        lat: Option<String> = None,
        depth: Option<String> = None,
        time: Option<String> = None,
    }
}

/// Beside `path`, this is the name of a variable. Without `path`, it is the files that hold it.
pub(super) type VariableOrFiles = Option<List<String>>;

settings! {
    pub(crate) struct InputSpec {
        path: Option<List<String>> = None,
        variable: VariableOrFiles = None,
        units: Option<String> = None,
        missing_value: Option<f64> = None,
        axes: AxisNames = AxisNames::default(),
        sampling: Option<Sampling> = None,
        /// Longitude and latitude of a series in CSV.
        at: Option<[f64; 2]> = None => "check::degrees",
        /// The clock of a series in CSV less UTC, if its times carry no offset.
        utc_offset_hours: Option<f64> = None => "check::utc_offset",
        /// The layer of a vector file, or the sheet of a workbook.
        layer: Option<String> = None,
        /// The columns of a table of points: longitude or easting, and then latitude or northing.
        columns: Option<List<String>> = None,
        /// The CRS of a table of points, such as "EPSG:32614" or "UTM 14N".
        crs: Option<String> = None,
        /// The attribute that names a port or a zone.
        field: Option<String> = None,
        #[serde(rename = "where")]
        filter: Option<String> = None,
        /// Whether a row without a position gives a feature without a shape, for its reader to
        /// tell of. Otherwise a table's is an error, and a layer's is passed over.
        #[serde(skip)]
        keeps_unplaced_rows: bool = false,
        /// The keys that only its kind has.
        #[serde(skip)]
        own_keys: Table = Table::new(),
    }
}

/// The keys of [`InputSpec`] that apply to a gridded file.
pub(super) const GRID_KEYS: &[&str] = &["path", "variable", "units", "missing_value", "axes"];
/// The keys that apply to a table of one place's series.
pub(super) const STATION_KEYS: &[&str] = &["at", "utc_offset_hours", "layer"];
/// The keys that apply to a vector file.
pub(super) const VECTOR_KEYS: &[&str] = &["path", "layer", "where", "columns", "crs"];

impl InputSpec {
    /// Reads an entry of this `kind`: a path, a list of paths, or a table.
    pub(crate) fn read(kind: &InputKind, value: Value) -> Result<Self> {
        let mut table = match value {
            Value::Table(table) => table,
            paths => Table::from_iter([("path".to_owned(), paths)]),
        };
        let valid = kind.keys();
        if let Some(key) = table.keys().find(|key| !valid.contains(&key.as_str())) {
            return Err(Error::setting(key, settings::unknown("key", key, &valid)));
        }
        let names_files =
            table.contains_key("path") || kind.file_keys.iter().any(|key| table.contains_key(*key));

        let own_keys = match kind.own_keys {
            Some(group) => group.take_checked(&mut table)?,
            None => Table::new(),
        };
        let shared: Self = settings::parse(table, &[])?;
        if !names_files {
            return Err(Error::input("it names no file; add `path = \"…\"`"));
        }
        Self { own_keys, ..shared }.with_sheet_as_layer()
    }

    /// Turns a `path` such as `book.xlsx#Sheet` into the workbook's path and its `layer`.
    pub(crate) fn with_sheet_as_layer(mut self) -> Result<Self> {
        if let Some(List(paths)) = &mut self.path
            && let [path] = &mut paths[..]
            && let (file, Some(sheet)) = text::split_sheet(path)
        {
            if self.layer.is_some() {
                let fault = "the path names a sheet too, after its `#`. Remove one of them";
                return Err(Error::setting("layer", fault));
            }
            self.layer = Some(sheet.to_owned());
            *path = file.to_owned();
        }
        Ok(self)
    }

    /// Reads the keys that only its kind has.
    pub(super) fn own<T: Settings>(&self) -> Result<T> {
        settings::parse(self.own_keys.clone(), &[])
    }

    /// The files under `path`. There are none if each variable names its own files.
    pub(crate) fn files(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let Some(List(patterns)) = &self.path else {
            return Ok(Vec::new());
        };
        let files = expand(patterns, folder)?;

        let describes_table = self.columns.is_some() || self.crs.is_some();
        if describes_table && let Some(other) = files.iter().find(|file| !text::is_table(file)) {
            let fault = "`columns` and `crs` apply only to a table of points. Remove them";
            return Err(Error::file(other, fault));
        }
        Ok(files)
    }
}

/// The files that `patterns` name, relative to `folder`, each once.
pub(crate) fn expand(patterns: &[String], folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for pattern in patterns {
        let literal = resolve(pattern, folder)?;
        if literal.exists() || !pattern.contains(['*', '?', '[']) {
            files.push(literal);
            continue;
        }

        let matches = glob_matches(pattern, folder)?;
        if matches.is_empty() {
            return Err(Error::file(
                &literal,
                "no file matches. Check the pattern; it is relative to the pipeline file",
            ));
        }
        files.extend(matches);
    }

    let mut seen = HashSet::new();
    files.retain(|path| seen.insert(path.clone()));
    Ok(files)
}

/// The files that a glob matches, in natural order.
fn glob_matches(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>> {
    /// GDAL and QGIS leave files with these extensions beside the files that they open.
    const SIDECARS: [&str; 7] = ["xml", "ovr", "idx", "qml", "msk", "prj", "tfw"];

    let escaped_folder = glob::Pattern::escape(&folder.to_string_lossy());
    let full_pattern = resolve(pattern, Path::new(&escaped_folder))?;
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let paths = glob::glob_with(&full_pattern.to_string_lossy(), options).map_err(|error| {
        Error::input(format!("`{pattern}` is not a valid pattern: {}", error.msg)).caused_by(error)
    })?;

    let mut files = Vec::new();
    for path in paths.flatten() {
        let extension = path.extension().and_then(OsStr::to_str);
        let is_sidecar = extension.is_some_and(|extension| SIDECARS.contains(&extension));
        // Excel keeps such a file beside a workbook that is open.
        let name = path.file_name().and_then(OsStr::to_str);
        let is_lock = name.is_some_and(|name| name.starts_with("~$"));
        if !is_sidecar && !is_lock {
            files.push(path);
        }
    }
    files.sort_by_cached_key(|path| natural_order(path));
    Ok(files)
}

/// Resolves a path as a pipeline gives it: relative to `folder`, or to the home folder after `~/`.
pub(crate) fn resolve(path: &str, folder: &Path) -> Result<PathBuf> {
    let joined = match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => folder.join(path),
    };

    // In double quotes, TOML has read the `\t` of `C:\temp` as a tab.
    let had_backslashes = path.contains(|letter: char| letter == '\\' || letter.is_control());
    if had_backslashes && !joined.exists() {
        let mended = path
            .replace('\\', "/")
            .replace('\t', "/t")
            .replace('\n', "/n")
            .replace('\r', "/r")
            .replace('\u{8}', "/b")
            .replace('\u{c}', "/f");
        return Err(Error::input(format!(
            "the path {path:?} has backslashes. Write it with forward slashes: \"{mended}\""
        )));
    }
    Ok(joined)
}

/// A name with its numbers padded, so that `month_2` sorts before `month_10`.
fn natural_order(path: &Path) -> String {
    let name: Vec<char> = path.to_string_lossy().chars().collect();
    let mut padded = String::new();
    for run in name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let text = String::from_iter(run);
        let width = if run[0].is_ascii_digit() { 20 } else { 0 };
        padded += &format!("{text:0>width$}");
    }
    padded
}
