//! The resource layers: those of the bathymetry, and those of each input that is given.

use super::wave::NEARSHORE_LAYERS;
use super::{ReductionRegistry, cyclone};
use crate::cell::{Cell, CellOutputs, Layer, choose_layers, layers};
use crate::error::Result;
use crate::record::{Record, Source};

layers!(pub(crate) TERRAIN_LAYERS {
    DEPTH: "depth", "m", Lower, Depth,
        en: "Water depth",
        es: "Profundidad";
    DISTANCE_TO_SHORE: "distance_to_shore", "km", Lower, Depth,
        en: "Distance to shore",
        es: "Distancia a la costa";
    DISTANCE_TO_PORT: "distance_to_port", "km", Lower, Depth,
        en: "Distance to the nearest port",
        es: "Distancia al puerto más cercano";
    DISTANCE_TO_GRID: "distance_to_grid", "km", Lower, Depth,
        en: "Distance to the nearest grid connection point",
        es: "Distancia al punto de conexión más cercano";
});

/// The resource layers of one input, and how they are computed.
pub(crate) struct InputLayers {
    pub(crate) source: Source,
    /// Every layer that a pipeline can ask for.
    pub(crate) offered: fn() -> Vec<&'static Layer>,
    /// The layers that are written without being asked for.
    pub(crate) default: fn(&Record) -> Vec<&'static Layer>,
    /// The layers of which the report shows a map.
    pub(crate) in_report: &'static [&'static Layer],
    /// Registers the reductions that the wanted layers need.
    pub(crate) build: fn(&mut ReductionRegistry, Wanted) -> Result<Box<dyn ResourceMap>>,
}

/// Computes the resource layers of one input.
pub(crate) trait ResourceMap: Send + Sync {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs);
}

/// Says whether a layer is to be written or explained.
pub(crate) type Wanted<'a> = &'a dyn Fn(&Layer) -> bool;

/// The resource layers of a run.
pub(crate) struct ResourceMaps {
    /// The layers that are written.
    pub(crate) layers: Vec<&'static Layer>,
    in_report: Vec<&'static Layer>,
    maps: Vec<Box<dyn ResourceMap>>,
}

impl ResourceMaps {
    /// Prepares the layers of those `inputs` that the run has.
    ///
    /// It writes the default layers, those of `[resource]`, and those of `also` that are resource
    /// layers. With `everything`, it computes the layers that are not written as well.
    pub(crate) fn new(
        registry: &mut ReductionRegistry,
        inputs: &[&InputLayers],
        also: &[String],
        everything: bool,
    ) -> Result<Self> {
        let mut default = vec![&DEPTH, &DISTANCE_TO_SHORE];
        let mut offered = TERRAIN_LAYERS.to_vec();
        let mut in_report = vec![&DEPTH];
        let mut given = Vec::new();
        for input in inputs {
            if let Some(record) = registry.climate.record(input.source) {
                default.extend((input.default)(record));
                offered.extend((input.offered)());
                in_report.extend(input.in_report);
                given.push(input);
            }
        }
        offered.retain(|layer| registry.offers(layer));
        if registry.nearshore.is_some() {
            default.extend(NEARSHORE_LAYERS);
            in_report.extend(NEARSHORE_LAYERS);
        }

        let mut maps: Vec<Box<dyn ResourceMap>> = Vec::new();
        if registry.cyclones.is_some() {
            default.extend(cyclone::DEFAULT_LAYERS);
            offered.extend(cyclone::LAYERS);
            in_report.push(&cyclone::WIND);
            maps.push(Box::new(cyclone::CycloneMap));
        }

        let mut asked = registry.settings.layers.clone();
        for name in also {
            if offered.iter().any(|layer| layer.is_called(name)) {
                asked.push(name.clone());
            }
        }
        let layers = choose_layers(default, &offered, &asked)?;

        let wanted = |layer: &Layer| everything || layer.is_among(&layers);
        for input in given {
            maps.push((input.build)(registry, &wanted)?);
        }
        Ok(Self {
            layers,
            in_report,
            maps,
        })
    }

    /// Whether the report shows a map of `layer`.
    pub(crate) fn is_in_report(&self, layer: &Layer) -> bool {
        layer.is_among(&self.in_report)
    }

    pub(crate) fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        outputs.set(&DEPTH, cell.depth_m);
        outputs.set(&DISTANCE_TO_SHORE, cell.distance_to_shore_km);
        outputs.set(&DISTANCE_TO_PORT, cell.distance_to_port_km);
        outputs.set(&DISTANCE_TO_GRID, cell.distance_to_grid_km);
        for map in &self.maps {
            map.fill(cell, outputs);
        }
    }
}
