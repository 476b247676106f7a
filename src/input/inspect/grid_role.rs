//! The inputs that gridded files could be, alone or together.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::map_role::{Ground, MapEvidence};
use super::{GridFileDescription, spec_without_overrides};
use crate::error::Result;
use crate::input::Series;
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::dataset::Dataset;
use crate::input::kinds::{BATHYMETRY, SeriesKind, recognise_bathymetry, series_kinds};

/// What one file could be without overrides.
#[derive(Default)]
pub(crate) struct GridRoles {
    /// The variables that each input would read.
    pub(super) variables: IndexMap<&'static str, Vec<String>>,
    /// The ground for each of those inputs.
    pub(crate) grounds: IndexMap<&'static str, String>,
    /// Why it is not taken for an input that it resembles.
    pub(crate) doubts: Vec<String>,
    /// How many signs of a bathymetry it shows: a name that says so, and a deep sea.
    pub(crate) relief_signs: usize,
}

impl GridRoles {
    pub(super) fn of(datasets: &[Arc<Dataset>]) -> Self {
        let mut roles = Self::default();
        for kind in series_kinds().filter(|kind| kind.is_detected) {
            roles.try_series(kind, datasets);
        }
        // Almost any single map could pass for a bathymetry, so that is the last resort.
        if roles.variables.is_empty() {
            roles.try_bathymetry(datasets);
        }
        if !roles.variables.is_empty() {
            roles.doubts.clear();
        }
        roles
    }

    fn try_series(&mut self, kind: &SeriesKind, datasets: &[Arc<Dataset>]) {
        let key = kind.source.key();
        let series = match recognise(kind, datasets) {
            Ok(series) => series,
            Err(error) => {
                let bands = members(datasets).filter(FileVariable::is_band).take(1);
                if bands
                    .filter_map(|band| MapEvidence::of(&band))
                    .any(|map| map.names(key))
                {
                    self.doubts.push(format!("as `{key}`, {error}"));
                }
                return;
            }
        };

        let names = variable_names(&series);
        let files = series.files();
        let band = members(datasets).find(|member| {
            member.is_band()
                && member.variable().name == names[0]
                && files.contains(&member.dataset.identity)
                && (datasets.len() == 1
                    || MapEvidence::of(member).is_some_and(|map| map.names(key)))
        });
        let ground = match band.as_ref().and_then(MapEvidence::of) {
            Some(map) => match map.doubt_of_height(&series.record) {
                Some(doubt) => map.judge(key).and(Err(doubt)),
                None => map.judge(key),
            },
            None if names[0].starts_with("band") => {
                Err(format!("nothing says that its bands are `{key}`"))
            }
            None => Ok(format!("it holds {}", listed(&names))),
        };
        self.record(key, names, ground);
    }

    fn try_bathymetry(&mut self, datasets: &[Arc<Dataset>]) {
        let spec = spec_without_overrides();
        let catalog = Catalog::of(&spec, Path::new(""), datasets.to_vec());
        let key = BATHYMETRY.key;
        let bathymetry = match recognise_bathymetry(&catalog) {
            Ok(bathymetry) => bathymetry,
            Err(error) => {
                let sole = catalog.sole().and_then(|sole| MapEvidence::of(&sole[0]));
                if sole.is_some_and(|map| map.names(key)) {
                    self.doubts.push(format!("as `{key}`, {error}"));
                }
                return;
            }
        };

        // An archive may hold several tiles, and other grids beside them.
        let name = bathymetry.variable();
        let tiles = catalog
            .members()
            .filter(|tile| tile.variable().name == name);
        let maps: Vec<MapEvidence> = tiles.filter_map(|tile| MapEvidence::of(&tile)).collect();
        let Some(map) = maps.iter().max_by_key(|map| map.is_deep()) else {
            return;
        };

        let mut ground = map.judge(key);
        // Most maps are no bathymetry, which is worth saying only of one that resembles it.
        if ground.is_err() && !map.names(key) && !map.is_deep() {
            return;
        }
        if ground.is_ok() && !matches!(bathymetry.has_sea(), Ok(true)) {
            let doubt = "none of it lies below sea level. If it holds depths, it needs `positive \
                         = \"down\"`";
            ground = Err(doubt.to_owned());
        }
        let is_of_depths = catalog.members().any(|member| {
            let variable = member.variable();
            variable.positive_down || variable.standard_name.starts_with("sea_floor_depth")
        });
        self.relief_signs =
            usize::from(map.names(key)) + usize::from(map.is_deep() || is_of_depths);
        self.record(key, vec![name.to_owned()], ground);
    }

    fn record(&mut self, key: &'static str, variables: Vec<String>, ground: Ground) {
        match ground {
            Ok(ground) => {
                self.variables.insert(key, variables);
                self.grounds.insert(key, ground);
            }
            Err(doubt) => self.doubts.push(doubt),
        }
    }
}

/// What some files make when they are read as one input.
pub(crate) struct JointSeries {
    /// Whether each of the files is read.
    pub(crate) is_used: Vec<bool>,
    pub(crate) steps: usize,
    pub(crate) ground: String,
}

impl JointSeries {
    pub(crate) fn of(kind: &SeriesKind, files: &[&GridFileDescription]) -> Result<Self> {
        let datasets = files.iter().flat_map(|file| file.datasets.iter().cloned());
        let series = recognise(kind, &Vec::from_iter(datasets))?;
        let used = series.files();
        let is_used = |file: &&GridFileDescription| used.contains(&file.datasets[0].identity);
        Ok(Self {
            is_used: files.iter().map(is_used).collect(),
            steps: series.record.timeline.steps.len(),
            ground: format!(
                "the files on this grid together hold {}",
                listed(&variable_names(&series))
            ),
        })
    }
}

/// A catalog collects notes, so each attempt gets a new one.
fn recognise(kind: &SeriesKind, datasets: &[Arc<Dataset>]) -> Result<Series> {
    let spec = spec_without_overrides();
    Series::recognise(kind, &Catalog::of(&spec, Path::new(""), datasets.to_vec()))
}

pub(super) fn members(datasets: &[Arc<Dataset>]) -> impl Iterator<Item = FileVariable> {
    let spec = spec_without_overrides();
    let catalog = Catalog::of(&spec, Path::new(""), datasets.to_vec());
    Vec::from_iter(catalog.members()).into_iter()
}

fn variable_names(series: &Series) -> Vec<String> {
    let variables = series.variables().into_iter();
    variables.map(|(_, name)| name).collect()
}

fn listed(names: &[String]) -> String {
    format!("`{}`", names.join("`, `"))
}
