//! The pipeline file, read into checked types.

mod schema;
mod source;
mod tables;

use std::path::{Path, PathBuf};

pub(crate) use schema::schema;
pub(crate) use tables::{Heading, RegionSettings};
use toml::{Table, Value};

use crate::cell::Reason;
use crate::error::{Error, Result, ensure};
use crate::exclusion::ExclusionSettings;
use crate::finance::Terms;
use crate::input::kinds::{EXCLUSION, KINDS};
use crate::input::{InputSpec, text};
use crate::plant::PlantConfig;
use crate::rank::{Ranking, Uncertainty};
use crate::resource::ResourceSettings;
use crate::settings::{self, Settings, take_table, unknown};

/// The version of the pipeline format, and of the outputs' layout.
pub(crate) const FORMAT_VERSION: u32 = 1;
const MAX_PLANTS: usize = 100;
const TABLES: [&str; 8] = [
    "region",
    "inputs",
    "resource",
    "finance",
    "plants",
    "exclude",
    "ranking",
    "uncertainty",
];

/// A pipeline file whose keys have been checked. Its input files are not opened until it is used.
///
/// ```no_run
/// use seascreen::{Pipeline, RunOptions};
///
/// let pipeline = Pipeline::load_with("pipelines/mexico.toml", &["finance.discount_rate=0.1"])?;
/// let summary = pipeline.run(&RunOptions::new("outputs/mexico"))?;
/// println!("{} km²", summary["plants"]["otec"]["feasible_km2"]);
/// # Ok::<(), seascreen::Error>(())
/// ```
pub struct Pipeline {
    source: source::Written,
    /// Every key as it was given, with the overrides.
    pub(crate) keys: Table,
    pub(crate) heading: Heading,
    pub(crate) region: RegionSettings,
    pub(crate) boundary: Option<InputSpec>,
    pub(crate) inputs: Vec<(String, InputSpec)>,
    pub(crate) resource: ResourceSettings,
    pub(crate) finance: Table,
    pub(crate) terms: Terms,
    pub(crate) plants: Vec<(String, PlantConfig)>,
    pub(crate) exclusions: Vec<(ExclusionSettings, InputSpec)>,
    pub(crate) ranking: Ranking,
    pub(crate) uncertainty: Option<Uncertainty>,
}

impl Pipeline {
    /// Reads the pipeline file at `path`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Reads the pipeline file at `path`, with `overrides` of the form `KEY=VALUE`, as `--set`
    /// takes them.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::from_text(path.as_ref(), text::read(path.as_ref())?, overrides)
    }

    /// As if `text` were the file at `path`.
    pub(crate) fn from_text(
        path: &Path,
        text: String,
        overrides: &[impl AsRef<str>],
    ) -> Result<Self> {
        let mut source = source::Written {
            path: path.to_owned(),
            text,
            overrides: Table::new(),
        };
        let mut keys = source.parse()?;
        for assignment in overrides {
            settings::merge(
                &mut source.overrides,
                settings::assignment(assignment.as_ref())?,
            );
        }
        settings::merge(&mut keys, source.overrides.clone());
        Self::read(keys, source.clone()).map_err(|error| source.locate(error))
    }

    fn read(keys: Table, source: source::Written) -> Result<Self> {
        settings::refuse_non_finite(&keys)?;
        let mut rest = keys.clone();
        let mut tables: Table = TABLES
            .iter()
            .filter_map(|key| rest.remove_entry(*key))
            .collect();
        let heading = Heading::read(rest, &TABLES)?;
        let uncertainty = tables.contains_key("uncertainty");
        let exclusions = read_exclusions(tables.remove("exclude"))?;
        let mut table = |key: &str| take_table(&mut tables, key);

        let (region, boundary) =
            RegionSettings::read(table("region")?).map_err(|error| error.under("region"))?;
        let finance = table("finance")?;
        let pipeline = Self {
            inputs: read_inputs(table("inputs")?).map_err(|error| error.under("inputs"))?,
            resource: settings::parse(table("resource")?, &[])
                .map_err(|error| error.under("resource"))?,
            terms: Terms::read(finance.clone()).map_err(|error| error.under("finance"))?,
            plants: read_plants(table("plants")?).map_err(|error| error.under("plants"))?,
            ranking: Ranking::read(table("ranking")?).map_err(|error| error.under("ranking"))?,
            uncertainty: Some(table("uncertainty")?)
                .filter(|_| uncertainty)
                .map(Uncertainty::read)
                .transpose()
                .map_err(|error| error.under("uncertainty"))?,
            source,
            keys,
            heading,
            region,
            boundary,
            finance,
            exclusions,
        };
        let names: Vec<&String> = pipeline.plants.iter().map(|(name, _)| name).collect();
        for (index, (exclusion, _)) in pipeline.exclusions.iter().enumerate() {
            if let Some(name) = exclusion
                .plants
                .iter()
                .flat_map(|list| &list.0)
                .find(|name| !names.contains(name))
            {
                return Err(Error::setting(
                    &format!("exclude[{index}].plants"),
                    unknown("plant", name, &names),
                ));
            }
        }
        Ok(pipeline)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.source.path
    }

    /// What its paths are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.path().parent().unwrap_or(Path::new(""))
    }

    pub(crate) fn stem(&self) -> String {
        self.path()
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(crate) fn name(&self) -> String {
        self.heading.name.clone().unwrap_or_else(|| self.stem())
    }

    /// Where a run writes unless it is told.
    pub(crate) fn usual_output(&self) -> PathBuf {
        Path::new("outputs").join(self.stem())
    }

    pub(crate) fn input(&self, key: &str) -> Option<&InputSpec> {
        self.inputs
            .iter()
            .find(|(held, _)| held == key)
            .map(|(_, spec)| spec)
    }

    /// Adds to a fault in a key the file and line where that was written.
    pub(crate) fn locate(&self, error: Error) -> Error {
        self.source.locate(error)
    }
}

fn read_inputs(table: Table) -> Result<Vec<(String, InputSpec)>> {
    let valid: Vec<&str> = KINDS.iter().map(|kind| kind.key).collect();
    let read = |(key, value): (String, Value)| {
        let Some(kind) = KINDS.iter().find(|kind| kind.key == key) else {
            return Err(Error::setting(&key, unknown("input", &key, &valid)));
        };
        let spec = InputSpec::read(kind, value).map_err(|error| error.under(&key))?;
        Ok((key, spec))
    };
    let inputs: Vec<_> = table.into_iter().map(read).collect::<Result<_>>()?;
    let missing = "it is required. Under [inputs], add `bathymetry = \"gebco.nc\"`, with the path of your own file";
    ensure(
        inputs.iter().any(|(key, _)| key == "bathymetry"),
        "bathymetry",
        missing,
    )?;
    Ok(inputs)
}

fn read_plants(mut table: Table) -> Result<Vec<(String, PlantConfig)>> {
    if table.len() > MAX_PLANTS {
        return Err(Error::input(format!(
            "found {} plants; the limit is {MAX_PLANTS}. Split them between pipelines",
            table.len()
        )));
    }
    let mut plants: Vec<(String, PlantConfig)> = Vec::new();
    for name in table.keys().cloned().collect::<Vec<_>>() {
        check_plant_name(&name)?;
        // Many file systems take two spellings for one folder.
        let is_new = plants
            .iter()
            .all(|(other, _)| other.to_lowercase() != name.to_lowercase());
        ensure(
            is_new,
            &name,
            "another plant has the same name but for its capitals; rename one",
        )?;
        let plant = PlantConfig::new(take_table(&mut table, &name)?, None)
            .and_then(|plant| plant.check_keys(&[]).map(|()| plant));
        plants.push((name.clone(), plant.map_err(|error| error.under(&name))?));
    }
    Ok(plants)
}

/// A plant's name is its folder's.
fn check_plant_name(name: &str) -> Result<()> {
    const FILE_ENDINGS: [&str; 8] = [
        ".tif", ".qml", ".xml", ".csv", ".gpkg", ".json", ".html", ".qgs",
    ];
    let lower = name.to_lowercase();
    ensure(
        lower != "resource",
        name,
        "that name is kept for the resource layers; rename the plant",
    )?;
    let is_folder_name = !name.trim().is_empty()
        && name.len() <= 100
        && !name.starts_with('.')
        && !name.contains(|letter: char| letter.is_control() || "/\\|".contains(letter))
        && !FILE_ENDINGS.iter().any(|ending| lower.ends_with(ending));
    let remedy = "a plant's name becomes its folder's name. Give up to 100 letters, with no slash, bar, leading dot or file extension";
    ensure(is_folder_name, name, remedy)
}

fn read_exclusions(value: Option<Value>) -> Result<Vec<(ExclusionSettings, InputSpec)>> {
    let entries = match value {
        None => Vec::new(),
        Some(Value::Array(entries)) => entries,
        Some(one) => vec![one],
    };
    let limit = format!(
        "found {}; the limit is {}. Name several files in one `path`",
        entries.len(),
        Reason::MAX_EXCLUSIONS
    );
    ensure(entries.len() <= Reason::MAX_EXCLUSIONS, "exclude", &limit)?;
    let read = |entry: Value| {
        let Value::Table(mut table) = entry else {
            return Err(Error::input("write [[exclude]], and its `path` under it"));
        };
        let valid = [ExclusionSettings::KEYS, &EXCLUSION.keys()].concat();
        if let Some(key) = table.keys().find(|key| !valid.contains(&key.as_str())) {
            return Err(Error::setting(key, unknown("key", key, &valid)));
        }
        Ok((
            settings::take(&mut table)?,
            InputSpec::read(&EXCLUSION, table.into())?,
        ))
    };
    let placed =
        |(index, entry)| read(entry).map_err(|error| error.under(&format!("exclude[{index}]")));
    entries.into_iter().enumerate().map(placed).collect()
}
