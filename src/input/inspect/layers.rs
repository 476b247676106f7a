//! The description of a vector file, or of a table of points.

use std::path::Path;

use indexmap::IndexMap;
use serde::Serialize;

use super::footprint::Footprint;
use super::layer_role::{Verdict, judge};
use super::words::stem;
use crate::error::Result;
use crate::grid::Bounds;
use crate::input::vector::{self, Feature};
use crate::input::{Bathymetry, InputSpec, text};

#[derive(Serialize)]
pub(crate) struct VectorFileDescription {
    pub(crate) file: String,
    pub(crate) format: &'static str,
    /// The keys of the inputs that its layers could be, each with the grounds.
    pub(crate) usable_as: IndexMap<&'static str, Vec<String>>,
    /// Why a layer is not taken for an input that it resembles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) doubts: Vec<String>,
    /// There is at least one.
    pub(crate) layers: Vec<LayerDescription>,
}

#[derive(Serialize)]
pub(crate) struct LayerDescription {
    /// It is `None` where a file that is no workbook leaves no layer to choose.
    pub(crate) name: Option<String>,
    #[serde(flatten)]
    pub(crate) contents: LayerContents,
    #[serde(skip)]
    pub(crate) verdict: Verdict,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum LayerContents {
    Features(LayerSummary),
    Unreadable {
        #[serde(rename = "unreadable")]
        reason: String,
    },
}

/// The numbers of a layer's features and of their shapes.
#[derive(Serialize)]
pub(crate) struct LayerSummary {
    pub(crate) features: usize,
    pub(crate) polygons: usize,
    lines: usize,
    pub(crate) points: usize,
    /// The box around the features in words, if there are any.
    extent: Option<String>,
    /// The names of the first feature's attributes, if there is one.
    pub(crate) fields: Option<Vec<String>>,
    #[serde(skip)]
    pub(super) bounds: Option<Bounds>,
}

impl VectorFileDescription {
    /// A layer that cannot be read is an error only if the file has no other.
    pub(super) fn of(path: &Path) -> Result<Self> {
        let names = vector::layer_choices(path)?;
        let has_one_layer = names.len() == 1;

        let mut description = Self {
            file: path.display().to_string(),
            format: "vector",
            usable_as: IndexMap::new(),
            doubts: Vec::new(),
            layers: Vec::new(),
        };
        for name in names {
            let (contents, verdict) = match read_layer(path, name.clone()) {
                Ok(features) => (
                    LayerContents::Features(LayerSummary::of(&features)),
                    judge_by_names(path, name.as_deref(), &features),
                ),
                Err(error) if has_one_layer => return Err(error),
                Err(error) => (
                    LayerContents::Unreadable {
                        reason: error.to_string(),
                    },
                    Verdict::InDoubt("it cannot be read".to_owned()),
                ),
            };
            description.add(LayerDescription {
                name,
                contents,
                verdict,
            });
        }
        Ok(description)
    }

    fn add(&mut self, layer: LayerDescription) {
        let about_layer = |text: &str| match &layer.name {
            Some(name) => format!("layer `{name}`: {text}"),
            None => text.to_owned(),
        };
        match &layer.verdict {
            Verdict::Fits(role) => {
                let grounds = self.usable_as.entry(role.key).or_default();
                grounds.push(about_layer(&role.ground));
            }
            Verdict::InDoubt(reason) => self.doubts.push(about_layer(reason)),
            Verdict::Unknown => {}
        }
        self.layers.push(layer);
    }
}

impl LayerDescription {
    /// Its summary, unless it cannot be read.
    pub(crate) fn summary(&self) -> Option<&LayerSummary> {
        match &self.contents {
            LayerContents::Features(summary) => Some(summary),
            LayerContents::Unreadable { .. } => None,
        }
    }

    /// Where its polygons lie, if it has any. The layer is read again from `path`.
    pub(crate) fn footprint(&self, path: &Path, bathymetry: &Bathymetry) -> Option<Footprint> {
        if self.summary()?.polygons == 0 {
            return None;
        }
        let features = read_layer(path, self.name.clone()).ok()?;
        Footprint::of(&features, bathymetry).ok()
    }
}

impl LayerSummary {
    fn of(features: &[Feature]) -> Self {
        let mut summary = Self {
            features: features.len(),
            polygons: 0,
            lines: 0,
            points: 0,
            extent: None,
            fields: None,
            bounds: None,
        };
        for feature in features {
            summary.polygons += feature.polygons.len();
            summary.lines += feature.lines.len();
            summary.points += feature.points.len();
        }
        if let Some(first) = features.first() {
            let bounds = vector::bounds(features);
            summary.bounds = Some(bounds);
            summary.extent = Some(bounds.to_string());
            summary.fields = Some(first.field_names());
        }
        summary
    }
}

/// Judges a layer by its own name. A sheet whose name says nothing goes by its workbook's.
fn judge_by_names(path: &Path, layer: Option<&str>, features: &[Feature]) -> Verdict {
    match layer.map(|name| judge(name, features)) {
        Some(Verdict::Unknown) if text::is_workbook(path) => judge(&stem(path), features),
        Some(verdict) => verdict,
        None => judge(&stem(path), features),
    }
}

/// All the features of one of the [`vector::layer_choices`].
pub(super) fn read_layer(path: &Path, layer: Option<String>) -> Result<Vec<Feature>> {
    let spec = InputSpec {
        layer,
        keeps_unplaced_rows: text::is_table(path),
        ..InputSpec::default()
    };
    vector::read(path, &spec)
}
