//! The description of a vector file, or of a table of points.

use std::path::Path;

use serde::Serialize;

use crate::error::Result;
use crate::input::InputSpec;
use crate::input::vector::{self, Feature};

#[derive(Serialize)]
pub(crate) struct VectorFileDescription {
    pub(crate) file: String,
    pub(crate) format: &'static str,
    /// There is at least one.
    pub(crate) layers: Vec<LayerDescription>,
}

#[derive(Serialize)]
pub(crate) struct LayerDescription {
    /// It is `None` where the file leaves no layer to choose.
    pub(crate) name: Option<String>,
    #[serde(flatten)]
    pub(crate) contents: LayerContents,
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
}

impl VectorFileDescription {
    /// A layer that cannot be read is an error only if the file has no other.
    pub(super) fn of(path: &Path) -> Result<Self> {
        let names = vector::layer_choices(path)?;
        let has_one_layer = names.len() == 1;

        let mut layers = Vec::new();
        for name in names {
            let contents = match read_layer(path, name.clone()) {
                Ok(features) => LayerContents::Features(LayerSummary::of(&features)),
                Err(error) if has_one_layer => return Err(error),
                Err(error) => LayerContents::Unreadable {
                    reason: error.to_string(),
                },
            };
            layers.push(LayerDescription { name, contents });
        }

        Ok(Self {
            file: path.display().to_string(),
            format: "vector",
            layers,
        })
    }

    /// The summary of the first layer, unless that cannot be read.
    pub(crate) fn first_layer(&self) -> Option<&LayerSummary> {
        match &self.layers.first()?.contents {
            LayerContents::Features(summary) => Some(summary),
            LayerContents::Unreadable { .. } => None,
        }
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
        };
        for feature in features {
            summary.polygons += feature.polygons.len();
            summary.lines += feature.lines.len();
            summary.points += feature.points.len();
        }
        if let Some(first) = features.first() {
            summary.extent = Some(vector::bounds(features).to_string());
            summary.fields = Some(first.field_names());
        }
        summary
    }
}

/// All the features of one of the [`vector::layer_choices`].
pub(super) fn read_layer(path: &Path, layer: Option<String>) -> Result<Vec<Feature>> {
    let spec = InputSpec {
        layer,
        ..InputSpec::default()
    };
    vector::read(path, &spec)
}
