//! A pipeline's inputs, opened and recognised.

use indexmap::IndexMap;

use super::harbours::{hint, without_position};
use super::waters::open_lakes;
use super::{Cyclones, nearshore};
use crate::error::{Error, Result};
use crate::grid::{Barrier, Bounds, OpenSea};
use crate::input::kinds::{BATHYMETRY, series_kinds};
use crate::input::origin::Origin;
use crate::input::provenance::{InputProvenance, VectorFacts};
use crate::input::vector::Vectors;
use crate::input::{Bathymetry, FileIdentity, InputSpec, Series, TimeSeriesInput};
use crate::pipeline::Pipeline;
use crate::progress::NoProgress;
use crate::record::{Record, Source};
use crate::reduce::Reducer;
use crate::resource::{Climate, Reduction};
use crate::sea::{Coastline, Harbour, Lakes};
use crate::text::{Notice, TextBuf};

pub(crate) struct Inputs {
    pub(crate) bathymetry: Bathymetry,
    /// They are in the order of their descriptors.
    pub(crate) time_series: Vec<TimeSeriesInput>,
    pub(crate) coastline: Option<Coastline>,
    pub(crate) lakes: Lakes,
    pub(crate) ports: Option<Vec<Harbour>>,
    pub(crate) grid_points: Option<Vec<Harbour>>,
    /// It is `None` in a run that has no use for cyclones.
    pub(crate) cyclones: Option<Cyclones>,
    pub(crate) provenance: Provenance,
}

/// What was read, and which assumptions were made in reading it.
#[derive(Default)]
pub(crate) struct Provenance {
    /// Each input is under its name.
    pub(crate) entries: IndexMap<String, InputProvenance>,
    pub(crate) notices: Vec<Notice>,
}

impl Provenance {
    pub(super) fn record(
        &mut self,
        name: &TextBuf,
        mut entry: InputProvenance,
        notices: &[Notice],
    ) {
        entry.origin = entry.files.first().and_then(|file| Origin::of(&file.path));
        self.entries.insert(name.english().to_owned(), entry);
        for notice in notices {
            self.notices.push(notice.clone().about(name));
        }
    }

    /// Opens the vector input `key`, and records it.
    pub(super) fn vectors(
        &mut self,
        key: &str,
        spec: &InputSpec,
        pipeline: &Pipeline,
    ) -> Result<Vectors> {
        let vectors = Vectors::open(spec, pipeline.folder())?;
        let entry = InputProvenance {
            vectors: Some(VectorFacts {
                features: vectors.features.len(),
                extent: vectors.bounds().to_string(),
            }),
            ..InputProvenance::of_files(vectors.files.clone())
        };
        self.record(&TextBuf::verbatim(key), entry, &[]);
        Ok(vectors)
    }

    /// Whether the input `key` was cut from the built-in atlas.
    pub(crate) fn is_atlas(&self, key: &str) -> bool {
        self.entries.get(key).is_some_and(InputProvenance::is_atlas)
    }

    /// Every file that was read.
    pub(super) fn files(&self) -> Vec<&FileIdentity> {
        self.entries
            .values()
            .flat_map(|entry| &entry.files)
            .collect()
    }
}

/// Opens the input `key`, if the pipeline has it.
pub(super) fn opened<T>(
    pipeline: &Pipeline,
    key: &str,
    open: impl FnOnce(&InputSpec) -> Result<T>,
) -> Result<Option<T>> {
    let Some(spec) = pipeline.input(key) else {
        return Ok(None);
    };
    open(spec)
        .map(Some)
        .map_err(|error| error.under(&format!("inputs.{key}")))
}

impl Inputs {
    pub(super) fn open(pipeline: &Pipeline) -> Result<Self> {
        let folder = pipeline.folder();
        let mut provenance = Provenance::default();

        let mut bathymetry = opened(pipeline, BATHYMETRY.key, |spec| {
            Bathymetry::open(spec, folder)
        })?
        .ok_or_else(|| Error::system("a pipeline was accepted with no bathymetry"))?;
        provenance.record(
            &TextBuf::verbatim(BATHYMETRY.key),
            bathymetry.provenance(),
            &bathymetry.notices,
        );

        let mut time_series = Vec::new();
        for kind in series_kinds() {
            let key = kind.source.key();
            if let Some(input) = opened(pipeline, key, |spec| {
                nearshore::as_sea_state(pipeline, spec, TimeSeriesInput::open(kind, spec, folder)?)
            })? {
                provenance.record(
                    &TextBuf::verbatim(key),
                    input.provenance.clone(),
                    &input.notices,
                );
                time_series.push(input);
            }
        }

        let coastline = opened(pipeline, "coastline", |spec| {
            let vectors = provenance.vectors("coastline", spec, pipeline)?;
            Ok(Coastline::new(vectors.of_polygons()?))
        })?;
        let lakes = open_lakes(pipeline, &mut provenance)?;
        if let Some(level_m) = pipeline.resource.water_level_m {
            bathymetry = bathymetry
                .with_water_level(level_m, lakes.polygons())
                .map_err(|error| error.under("inputs.bathymetry"))?;
        }

        let mut open_harbours = |key: &str| {
            opened(pipeline, key, |spec| {
                let mut spec = spec.clone();
                spec.keeps_unplaced_rows = true;
                let vectors = provenance.vectors(key, &spec, pipeline)?;
                let names = vectors.names(spec.field.as_deref())?;
                if let Some(notice) = without_position(&vectors, &names) {
                    provenance
                        .notices
                        .push(notice.about(TextBuf::verbatim(key)));
                }
                harbours(&vectors, names, bathymetry.source_grid().bounds())
            })
        };
        let ports = open_harbours("ports")?;
        let grid_points = open_harbours("grid_points")?;
        let cyclones = Cyclones::open(pipeline, &mut provenance)?;

        Ok(Self {
            bathymetry,
            time_series,
            coastline,
            lakes,
            ports,
            grid_points,
            cyclones,
            provenance,
        })
    }

    /// The place of `source` among [`time_series`](Self::time_series), if the pipeline has it.
    pub(crate) fn index_of(&self, source: Source) -> Option<usize> {
        self.time_series
            .iter()
            .position(|input| input.source() == source)
    }

    /// The time series that are gridded.
    pub(crate) fn series(&self) -> impl Iterator<Item = (Source, &Series)> {
        self.time_series
            .iter()
            .filter_map(|input| Some((input.source(), input.grid()?)))
    }

    /// The climate of a cell that `barrier` cuts off from some of the nodes.
    pub(crate) fn seen<'a>(&'a self, barrier: &'a dyn Barrier) -> impl Climate + 'a {
        GriddedClimate {
            inputs: self,
            barrier,
        }
    }

    pub(super) fn climate(&self) -> impl Climate {
        self.seen(&OpenSea)
    }
}

/// The named places of a layer. At least one must lie within the bathymetry's `bounds`.
fn harbours(vectors: &Vectors, names: Vec<String>, bounds: Bounds) -> Result<Vec<Harbour>> {
    let mut harbours = Vec::new();
    for (name, feature) in names.into_iter().zip(&vectors.features) {
        for place in feature.places() {
            harbours.push(Harbour {
                name: name.clone(),
                lon: place.x(),
                lat: place.y(),
            });
        }
    }

    if harbours.iter().any(|harbour| harbour.lies_in(bounds)) {
        return Ok(harbours);
    }

    let mut message = format!(
        "none of its places ({}) lies on the bathymetry ({bounds}), so no route by sea is known. \
         Check that longitude and latitude are not swapped, or give a bathymetry that reaches them",
        vectors.bounds()
    );
    let is_on_grid = |lon, lat| bounds.contains(lon, lat);
    if let Some(hint) = harbours.iter().find_map(|each| hint(each, is_on_grid)) {
        message += &format!(". {}", hint.english());
    }
    Err(vectors.error(&message))
}

struct GriddedClimate<'a> {
    inputs: &'a Inputs,
    barrier: &'a dyn Barrier,
}

impl GriddedClimate<'_> {
    fn input(&self, source: Source) -> Option<&TimeSeriesInput> {
        Some(&self.inputs.time_series[self.inputs.index_of(source)?])
    }
}

impl Climate for GriddedClimate<'_> {
    fn record(&self, source: Source) -> Option<&Record> {
        self.input(source).map(TimeSeriesInput::record)
    }

    fn remedy(&self, source: Source) -> String {
        format!(
            "Under [inputs], add `{} = \"…\"` with the path of your files",
            source.key()
        )
    }

    fn at(&self, reduction: &dyn Reduction, lon: f64, lat: f64) -> Result<Option<Vec<f64>>> {
        let Some(input) = self.input(reduction.shape().source) else {
            return Ok(None);
        };
        let reducer = Reducer {
            bathymetry: &self.inputs.bathymetry,
            bounds: Bounds::point(lon, lat),
            cache_folder: None,
            progress: &NoProgress,
            listener: None,
        };
        let reduced = reducer.reduce(input, &[reduction])?;
        Ok(reduced[0].at(lon, lat, self.barrier))
    }
}
