//! The layers of the QGIS project: their groups, their order, and which are shown at first.

use maud::Markup;

use super::style::{areas_style, coastline_style, raster_style, sites_style};
use crate::output::{
    AREAS_GPKG, COASTLINE, Class, FEASIBILITY_RASTER, RESOURCE_FOLDER, SITES_GPKG, StyledRaster,
    Summary, TOP_FOLDER,
};
use crate::text::{Language, Text};

const BEST_SITES: Text = Text::new("Best sites", "Mejores sitios");
const AREAS: Text = Text::new("Candidate areas", "Áreas candidatas");
const OVERVIEW: Text = Text::new("Overview", "Vista general");
const COASTLINE_NAME: Text = Text::new("Coastline", "Línea de costa");
const RESOURCE: Text = Text::new("Resource", "Recurso");

pub(super) struct LayerGroup {
    pub(super) name: String,
    /// The layers are in order from the top of the map down.
    pub(super) layers: Vec<MapLayer>,
}

pub(super) struct MapLayer {
    pub(super) id: String,
    pub(super) name: String,
    /// Its file from the project's folder, with the layer and the filter of a vector file.
    pub(super) source: String,
    pub(super) kind: LayerKind,
    pub(super) is_shown: bool,
    pub(super) style: Markup,
}

#[derive(Clone, Copy)]
pub(super) enum LayerKind {
    Raster,
    Vector,
}

impl LayerKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Raster => "raster",
            Self::Vector => "vector",
        }
    }

    /// The library with which QGIS reads such a layer.
    pub(super) fn provider(self) -> &'static str {
        match self {
            Self::Raster => "gdal",
            Self::Vector => "ogr",
        }
    }
}

/// The groups that have any layer, from the top of the map down.
pub(super) fn groups(
    summary: &Summary,
    rasters: &[StyledRaster],
    language: Language,
) -> Vec<LayerGroup> {
    let tree = LayerTree {
        summary,
        rasters,
        shown_plant: shown_plant(summary),
        language,
    };

    let mut overview = vec![tree.coastline()];
    overview.extend(tree.rasters_in(TOP_FOLDER));
    let mut groups = vec![
        tree.group(BEST_SITES, tree.sites()),
        tree.group(AREAS, tree.areas()),
        tree.group(OVERVIEW, overview),
    ];
    for plant in &summary.plants {
        groups.push(LayerGroup {
            name: plant.title(language),
            layers: tree.rasters_in(&plant.name),
        });
    }
    groups.push(tree.group(RESOURCE, tree.rasters_in(RESOURCE_FOLDER)));

    groups.retain(|group| !group.layers.is_empty());
    groups
}

/// The project opens on the first plant that is feasible anywhere and is not illustrative, or
/// else on the first plant.
fn shown_plant(summary: &Summary) -> Option<&str> {
    let mut plants = summary.plants.iter();
    let feasible = plants.find(|plant| plant.feasible_km2 > 0.0 && !plant.illustrative);
    Some(&feasible.or(summary.plants.first())?.name)
}

/// The source of a layer that shows one plant's rows of a GeoPackage.
fn rows_of_plant(file: &str, layer: &str, plant: &str) -> String {
    let sql_name = plant.replace('\'', "''");
    format!("./{file}|layername={layer}|subset=\"plant\" = '{sql_name}'")
}

struct LayerTree<'a> {
    summary: &'a Summary,
    rasters: &'a [StyledRaster<'a>],
    shown_plant: Option<&'a str>,
    language: Language,
}

impl LayerTree<'_> {
    fn group(&self, name: Text, layers: Vec<MapLayer>) -> LayerGroup {
        LayerGroup {
            name: name.get(self.language).to_owned(),
            layers,
        }
    }

    /// One layer for each plant that has sites. All are filtered from the same file.
    fn sites(&self) -> Vec<MapLayer> {
        let mut layers = Vec::new();
        for (index, plant) in self.summary.plants.iter().enumerate() {
            if plant.sites.is_empty() {
                continue;
            }
            layers.push(MapLayer {
                id: format!("sites_of_plant_{index}"),
                name: plant.title(self.language),
                source: rows_of_plant(SITES_GPKG, "sites", &plant.name),
                kind: LayerKind::Vector,
                is_shown: self.shown_plant == Some(&plant.name),
                style: sites_style(Class::colour_of(index)),
            });
        }
        layers
    }

    /// One layer for each plant that has areas, as for the sites.
    fn areas(&self) -> Vec<MapLayer> {
        let mut layers = Vec::new();
        for (index, plant) in self.summary.plants.iter().enumerate() {
            if plant.areas.is_empty() {
                continue;
            }
            layers.push(MapLayer {
                id: format!("areas_of_plant_{index}"),
                name: plant.title(self.language),
                source: rows_of_plant(AREAS_GPKG, "areas", &plant.name),
                kind: LayerKind::Vector,
                is_shown: self.shown_plant == Some(&plant.name),
                style: areas_style(Class::colour_of(index)),
            });
        }
        layers
    }

    fn coastline(&self) -> MapLayer {
        MapLayer {
            id: "coastline_of_region".to_owned(),
            name: COASTLINE_NAME.get(self.language).to_owned(),
            source: format!("./{COASTLINE}|layername=coastline"),
            kind: LayerKind::Vector,
            is_shown: true,
            style: coastline_style(),
        }
    }

    fn rasters_in(&self, folder: &str) -> Vec<MapLayer> {
        let mut layers = Vec::new();
        let mut feasibility = None;
        for (index, styled) in self.rasters.iter().enumerate() {
            if styled.raster.folder != folder {
                continue;
            }
            let layer = self.raster(index, styled);
            if styled.raster.name == FEASIBILITY_RASTER {
                feasibility = Some(layer);
            } else {
                layers.push(layer);
            }
        }

        // A plant's reasons lie under its figures, which exist only where it is feasible.
        let is_shown_plant = self.shown_plant == Some(folder);
        if let Some(mut layer) = feasibility {
            layer.is_shown = is_shown_plant;
            layers.push(layer);
        }
        if let Some(top) = layers.first_mut() {
            top.is_shown = is_shown_plant || folder == RESOURCE_FOLDER;
        }
        layers
    }

    /// The hidden layer of the run's raster number `index`.
    fn raster(&self, index: usize, styled: &StyledRaster) -> MapLayer {
        let raster = styled.raster;
        let mut name = raster.title(self.language);
        let unit = raster.unit_in(self.language);
        if !unit.is_empty() {
            name += &format!(" ({unit})");
        }

        MapLayer {
            id: format!("raster_{index:03}_{}", raster.name),
            name,
            source: format!("./{}", raster.path("tif")),
            kind: LayerKind::Raster,
            is_shown: false,
            style: raster_style(styled, self.language),
        }
    }
}
