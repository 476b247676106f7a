//! The pipeline file, read into checked types.

mod heading;
mod inputs;
mod plants;
mod region;
mod schema;
mod source;
mod version;

use std::path::{Path, PathBuf};

pub(crate) use heading::Heading;
pub(crate) use region::{RegionSettings, box_bounds, box_fault};
pub(crate) use schema::schema;
use source::PipelineSource;
pub(crate) use source::plain_lines;
use toml::Table;
pub(crate) use version::Version;

use crate::error::{Error, Result};
use crate::exclusion::ExclusionSettings;
use crate::finance::Terms;
use crate::input::{self, InputSpec};
use crate::plant::PlantConfig;
use crate::rank::{Ranking, ReportSettings, Uncertainty};
use crate::resource::ResourceSettings;
use crate::resource::cyclone::CycloneSettings;
use crate::resource::wave::nearshore::NearshoreMode;
use crate::settings::{self, take_table, unknown};

/// The version of the outputs' layout. The pipeline file has a [`Version`] of its own.
pub(crate) const FORMAT_VERSION: u32 = 1;
/// The tables of a pipeline. Every other key at its top belongs to the [`Heading`].
const TABLES: [&str; 10] = [
    "region",
    "inputs",
    "resource",
    "cyclones",
    "finance",
    "plants",
    "exclude",
    "ranking",
    "uncertainty",
    "report",
];

/// A pipeline file whose keys have been checked. Its input files are not opened until it is used.
///
/// ```
/// use seascreen::{Pipeline, RunOptions};
///
/// let pipeline = Pipeline::load("pipelines/guatemala.toml")?;
/// let out = tempfile::tempdir()?;
/// let summary = pipeline.run(&RunOptions::new(out.path()))?;
///
/// let feasible_km2 = summary["plants"]["otec"]["feasible_km2"].as_f64();
/// assert!(feasible_km2 > Some(0.0));
/// assert!(out.path().join("otec/lcoe.tif").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Pipeline {
    source: PipelineSource,
    /// Every key as it was given, with the overrides.
    pub(crate) keys: Table,
    pub(crate) heading: Heading,
    pub(crate) version: &'static Version,
    pub(crate) region: RegionSettings,
    /// The polygons that `region.boundary` names.
    pub(crate) boundary: Option<InputSpec>,
    /// Each input with its key, in the file's order.
    pub(crate) inputs: Vec<(String, InputSpec)>,
    pub(crate) resource: ResourceSettings,
    /// It is `None` unless the pipeline has the table.
    pub(crate) cyclones: Option<CycloneSettings>,
    /// `[finance]` as it was given, since each plant may override some of its keys.
    pub(crate) finance: Table,
    /// `[finance]` as it reads with no plant's overrides.
    pub(crate) terms: Terms,
    /// Each plant with its name, in the file's order.
    pub(crate) plants: Vec<(String, PlantConfig)>,
    /// Each `[[exclude]]` with its files, in the file's order.
    pub(crate) exclusions: Vec<(ExclusionSettings, InputSpec)>,
    pub(crate) ranking: Ranking,
    /// It is `None` unless the pipeline has the table.
    pub(crate) uncertainty: Option<Uncertainty>,
    pub(crate) report: ReportSettings,
}

impl Pipeline {
    /// Reads the pipeline file at `path`. The paths in it are relative to its own folder.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, is not TOML, or has a key that is unknown or out of range.
    /// The message gives the line and the remedy.
    ///
    /// ```
    /// let pipeline = seascreen::Pipeline::load("pipelines/guatemala.toml")?;
    ///
    /// // A place in the Pacific, off Guatemala.
    /// let site = pipeline.site(-90.5, 12.8)?;
    /// assert!(site["plants"]["otec"].is_object());
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let no_overrides: &[&str] = &[];
        Self::load_with(path, no_overrides)
    }

    /// Reads the pipeline file at `path`, with `overrides` of the form `KEY=VALUE`, as `--set`
    /// takes them.
    ///
    /// # Errors
    ///
    /// Fails as [`load`](Self::load) does. An override is checked like any key of the file.
    ///
    /// ```
    /// use seascreen::Pipeline;
    ///
    /// let path = "pipelines/guatemala.toml";
    /// Pipeline::load_with(path, &["finance.discount_rate=0.1", "language=es"])?;
    ///
    /// // A rate is a fraction, so 10 is refused.
    /// let error = Pipeline::load_with(path, &["finance.discount_rate=10"]).err().unwrap();
    /// assert!(error.to_string().contains("`finance.discount_rate`: found 10"));
    /// # Ok::<(), seascreen::Error>(())
    /// ```
    pub fn load_with(path: impl AsRef<Path>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let path = path.as_ref();
        Self::from_text(path, input::text::read(path)?, overrides)
    }

    /// Reads `text` as if it were the file at `path`.
    pub(crate) fn from_text(
        path: &Path,
        text: String,
        overrides: &[impl AsRef<str>],
    ) -> Result<Self> {
        let mut source = PipelineSource::new(path, &text)?;
        let mut keys = source.parse()?;

        for assignment in overrides {
            let table = settings::assignment(assignment.as_ref())?;
            settings::merge(&mut source.overrides, table);
        }
        settings::merge(&mut keys, source.overrides.clone());

        Self::read(keys, source.clone()).map_err(|error| source.locate(error))
    }

    fn read(keys: Table, source: PipelineSource) -> Result<Self> {
        settings::refuse_non_finite(&keys)?;
        let mut heading_keys = keys.clone();
        let mut tables = settings::take_keys(&mut heading_keys, &TABLES);

        let (heading, version) = Heading::read(heading_keys, &TABLES)?;
        let exclusions = inputs::read_exclusions(tables.remove("exclude"))?;
        let (region, boundary) = read_table(&mut tables, "region", RegionSettings::read)?;
        let finance = take_table(&mut tables, "finance")?;
        let inputs = read_table(&mut tables, "inputs", inputs::read_inputs)?;
        let resource = read_table(&mut tables, "resource", |table| settings::parse(table, &[]))?;
        let cyclones = if tables.contains_key("cyclones") {
            Some(read_table(&mut tables, "cyclones", |table| {
                settings::parse(table, &[])
            })?)
        } else {
            None
        };
        let terms = Terms::read(finance.clone()).map_err(|error| error.under("finance"))?;
        let mut plants = read_table(&mut tables, "plants", plants::read_plants)?;
        for (_, plant) in &mut plants {
            plant.siting = version.siting;
        }
        let ranking = read_table(&mut tables, "ranking", Ranking::read)?;
        let report = read_table(&mut tables, "report", ReportSettings::read)?;
        let uncertainty = if tables.contains_key("uncertainty") {
            Some(read_table(&mut tables, "uncertainty", Uncertainty::read)?)
        } else {
            None
        };

        let pipeline = Self {
            source,
            keys,
            heading,
            version,
            region,
            boundary,
            inputs,
            resource,
            cyclones,
            finance,
            terms,
            plants,
            exclusions,
            ranking,
            uncertainty,
            report,
        };
        pipeline.check_excluded_plants()?;
        Ok(pipeline)
    }

    /// Fails if an exclusion names a plant that the pipeline does not have.
    fn check_excluded_plants(&self) -> Result<()> {
        let plant_names: Vec<&String> = self.plants.iter().map(|(name, _)| name).collect();
        for (index, (exclusion, _)) in self.exclusions.iter().enumerate() {
            if let Some(named) = &exclusion.plants
                && let Some(name) = named.0.iter().find(|name| !plant_names.contains(name))
            {
                let key = format!("exclude[{index}].plants");
                return Err(Error::setting(&key, unknown("plant", name, &plant_names)));
            }
        }
        Ok(())
    }

    /// Whether waves are to be traced to each cell, by the pipeline's word or else its version's.
    pub(crate) fn nearshore(&self) -> NearshoreMode {
        self.resource.nearshore.unwrap_or(self.version.nearshore)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.source.path
    }

    /// The folder that its paths are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.path().parent().unwrap_or(Path::new(""))
    }

    /// The file's name, without its extension.
    pub(crate) fn stem(&self) -> String {
        match self.path().file_stem() {
            Some(stem) => stem.to_string_lossy().into_owned(),
            None => String::new(),
        }
    }

    /// The title of the report and the QGIS project.
    pub(crate) fn name(&self) -> String {
        match &self.heading.name {
            Some(name) => name.clone(),
            None => self.stem(),
        }
    }

    /// Where a run writes unless it is given `--out`.
    pub(crate) fn default_output_folder(&self) -> PathBuf {
        Path::new("outputs").join(self.stem())
    }

    /// The input that stands under `key` in `[inputs]`, if there is one.
    pub(crate) fn input(&self, key: &str) -> Option<&InputSpec> {
        let (_, spec) = self.inputs.iter().find(|(given, _)| given == key)?;
        Some(spec)
    }

    /// Whether `[inputs]` says `false` for `key`, which does without the built-in data.
    pub(crate) fn turns_off(&self, key: &str) -> bool {
        let value = self.keys.get("inputs").and_then(|inputs| inputs.get(key));
        value.and_then(toml::Value::as_bool) == Some(false)
    }

    /// Adds to a fault in a key the file and line where that key was written.
    pub(crate) fn locate(&self, error: Error) -> Error {
        self.source.locate(error)
    }
}

/// Takes the table `key` out of `tables` and reads it. A table that is absent is read as empty.
fn read_table<T>(tables: &mut Table, key: &str, read: fn(Table) -> Result<T>) -> Result<T> {
    let table = take_table(tables, key)?;
    read(table).map_err(|error| error.under(key))
}
