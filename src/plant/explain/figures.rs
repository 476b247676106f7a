//! The values of layers in one cell.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::cell::{CellOutputs, Layer};

/// The value of one layer. In JSON a class appears by its name, and NaN as null.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LayerValue {
    pub(crate) layer: &'static Layer,
    pub(crate) value: f64,
}

impl Serialize for LayerValue {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.layer.to_json(self.value).serialize(to)
    }
}

/// The values of some layers, in the order in which they were first written.
///
/// Layers that share a [key](Layer::key) are one figure here. The resource and a plant may each
/// declare a layer for the same quantity, and a table has only one column for it.
#[derive(Debug, Clone, Default, Serialize)]
#[serde(transparent)]
pub(crate) struct Figures(IndexMap<String, LayerValue>);

impl Figures {
    /// Every figure that has been written so far to the outputs of an explanation.
    pub(crate) fn written_to(outputs: &CellOutputs) -> Self {
        let mut figures = Self::default();
        for &(layer, value) in &super::trace_of(outputs).figures {
            figures.set(layer, value);
        }
        figures
    }

    /// Writes a figure. One that exists already keeps its place in the order.
    pub(crate) fn set(&mut self, layer: &'static Layer, value: f64) {
        self.0.insert(layer.key(), LayerValue { layer, value });
    }

    /// The figure as it was written, which may be NaN.
    pub(crate) fn get(&self, layer: &Layer) -> Option<f64> {
        self.0.get(&layer.key()).map(|figure| figure.value)
    }

    /// Each figure with its key.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, LayerValue)> {
        self.0.iter().map(|(key, figure)| (key.as_str(), *figure))
    }
}
