//! Whether a run maps cyclones, and from which storms.

use super::inputs::{Provenance, opened};
use crate::error::Result;
use crate::input::kinds::CYCLONES;
use crate::input::provenance::InputProvenance;
use crate::input::tracks::{self, TrackFacts, Tracks};
use crate::pipeline::Pipeline;
use crate::plant;
use crate::resource::cyclone::{CycloneClimate, CycloneSettings, HazardField, NodeBox};
use crate::text::TextBuf;

/// The storms of a run.
pub(crate) struct Cyclones {
    pub(crate) climate: CycloneClimate,
    /// The built-in tracks, where the user's take their place. They show what those lack.
    reference: Option<CycloneClimate>,
    /// All that the hazard at a node depends on, for the cache.
    pub(crate) fingerprint: String,
}

impl Cyclones {
    /// Reads the tracks and records them. It is `None` for a pipeline that has no use for them.
    pub(super) fn open(pipeline: &Pipeline, provenance: &mut Provenance) -> Result<Option<Self>> {
        if !are_wanted(pipeline) {
            return Ok(None);
        }
        let settings = pipeline.cyclones.clone().unwrap_or_default();
        let given = opened(pipeline, CYCLONES.key, |spec| {
            Tracks::read(&spec.files(pipeline.folder())?)
        })?;

        let reference = match given {
            Some(_) => Some(whole_built_in_record(&settings)?),
            None => None,
        };
        let tracks = given.unwrap_or_else(|| Tracks {
            storms: tracks::built_in().to_vec(),
            files: Vec::new(),
            notices: Vec::new(),
        });
        let climate = CycloneClimate::new(tracks.storms, &settings)?;
        let fingerprint = format!("{:?} {:?}", climate.settings, tracks.files);

        let entry = InputProvenance {
            tracks: Some(TrackFacts {
                first_year: *climate.years.start(),
                last_year: *climate.years.end(),
                ..TrackFacts::of(&climate.storms)
            }),
            ..InputProvenance::of_files(tracks.files)
        };
        let notices = [tracks.notices, climate.notices.clone()].concat();
        provenance.record(&TextBuf::verbatim(CYCLONES.key), entry, &notices);
        Ok(Some(Self {
            climate,
            reference,
            fingerprint,
        }))
    }

    pub(crate) fn are_built_in(&self) -> bool {
        self.reference.is_none()
    }

    pub(crate) fn field(&self, nodes: NodeBox) -> HazardField {
        self.climate.field(nodes, self.reference.as_ref())
    }
}

/// Whether the pipeline's version maps cyclones, or any of its keys speaks of them.
fn are_wanted(pipeline: &Pipeline) -> bool {
    let ranked_layers = pipeline.ranking.weights.keys();
    let mut named_layers = pipeline.resource.layers.iter().chain(ranked_layers);
    let mut plants = pipeline.plants.iter();

    pipeline.version.maps_cyclones
        || pipeline.cyclones.is_some()
        || pipeline.input(CYCLONES.key).is_some()
        || named_layers.any(|name| plant::cyclones::is_layer(name))
        || plants.any(|(_, config)| config.needs_cyclones())
}

fn whole_built_in_record(settings: &CycloneSettings) -> Result<CycloneClimate> {
    let all_years = CycloneSettings {
        first_year: None,
        last_year: None,
        ..settings.clone()
    };
    CycloneClimate::new(tracks::built_in().to_vec(), &all_years)
}
