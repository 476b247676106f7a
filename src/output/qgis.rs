//! QGIS styles and the project. A project ignores the style beside a raster, so it holds its own
//! copy.

use maud::{Markup, html};

use super::legend::hex;
use super::{COASTLINE, Crs, Legend, Raster, SITES_GPKG, Summary};
use crate::grid::OutputGrid;
use crate::text::{Language, Text, printable};

const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// The oldest QGIS that these files are tested with.
const VERSION: &str = "3.22.0";

fn pipe(raster: &Raster, legend: &Legend, language: Language) -> Markup {
    html! { pipe { @match legend {
        Legend::Classes(classes) => rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1" { colorPalette {
            @for class in classes {
                paletteEntry value=(class.code) color=(hex(class.colour)) alpha="255" label=(class.name.get(language)) {}
            }
        } },
        Legend::Ramp(stops) => {
            @let (low, high, unit) = (stops[0].value, stops[stops.len() - 1].value, raster.unit_in(language));
            rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin=(low) classificationMax=(high) {
                rastershader { colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue=(low) maximumValue=(high) {
                    @for stop in stops {
                        item value=(stop.value) color=(hex(stop.colour)) alpha="255" label=(format!("{} {unit}", stop.label).trim_end()) {}
                    }
                    rampLegendSettings useContinuousLegend="0" suffix=(format!(" {unit}")) {}
                } }
            }
        }
    } } }
}

/// The `.qml` beside a raster.
pub(crate) fn style(raster: &Raster, legend: &Legend, language: Language) -> String {
    format!(
        "{HEAD}{}\n",
        html! { qgis version=(VERSION) { (pipe(raster, legend, language)) } }.0
    )
}

/// The `.aux.xml` in which GDAL looks for the names of a GeoTIFF's classes.
pub(crate) fn category_names(raster: &Raster) -> String {
    let name = |code: u8| {
        raster
            .classes
            .iter()
            .find(|class| class.code == code)
            .map_or("", |class| class.name.english())
    };
    let last = raster
        .classes
        .iter()
        .map(|class| class.code)
        .max()
        .unwrap_or(0);
    html! { PAMDataset { PAMRasterBand band="1" { CategoryNames { @for code in 0..=last { Category { (name(code)) } } } } } }.0 + "\n"
}

fn reference_system(crs: &Crs) -> Markup {
    html! { spatialrefsys { wkt { (crs.wkt) } authid { (crs.code) } description { (crs.name) } geographicflag { (crs.unit_m.is_none()) } } }
}

fn symbol(kind: &str, class: &str, options: &[(&str, &str)]) -> Markup {
    html! { renderer-v2 type="singleSymbol" { symbols { symbol type=(kind) name="0" alpha="1" clip_to_extent="1" {
        layer class=(class) enabled="1" { Option type="Map" { @for (name, value) in options { Option type="QString" name=(name) value=(value) {} } } }
    } } } }
}

/// One layer of the project.
struct Entry {
    id: String,
    name: String,
    source: String,
    is_raster: bool,
    is_shown: bool,
    style: Markup,
}

impl Entry {
    fn provider(&self) -> &'static str {
        if self.is_raster { "gdal" } else { "ogr" }
    }

    fn of_sites(index: usize, plant: &str, name: String, is_shown: bool) -> Self {
        let [red, green, blue] = super::Class::colour_of(index);
        let fill = format!("{red},{green},{blue},255");
        let marker = [
            ("name", "circle"),
            ("color", &fill),
            ("outline_color", "255,255,255,255"),
            ("outline_width", "0.4"),
            ("size", "2.8"),
        ];
        let style = html! {
            (symbol("marker", "SimpleMarker", &marker))
            labeling type="simple" { settings {
                text-style fieldName="rank" isExpression="0" fontSize="9" fontSizeUnit="Point" fontWeight="75" textColor="20,20,20,255" textOpacity="1" {
                    text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1" {}
                }
                placement placement="0" dist="1.5" distUnits="MM" {}
                rendering drawLabels="1" {}
            } }
        };
        let source = format!(
            "./{SITES_GPKG}|layername=sites|subset=\"plant\" = '{}'",
            plant.replace('\'', "''")
        );
        Self {
            id: format!("sites_of_plant_{index}"),
            name,
            source,
            is_raster: false,
            is_shown,
            style,
        }
    }
}

/// The groups of layers, from the top of the map down. The first plant that is feasible anywhere is
/// shown.
fn groups(
    summary: &Summary,
    rasters: &[(&Raster, Legend)],
    language: Language,
) -> Vec<(String, Vec<Entry>)> {
    let shown = summary
        .plants
        .iter()
        .find(|plant| plant.feasible_km2 > 0.0 && !plant.illustrative)
        .or(summary.plants.first());
    let is_shown = |name: &str| shown.is_some_and(|plant| plant.name == name);
    let in_folder = |folder: &str| {
        let mut own: Vec<_> = rasters
            .iter()
            .enumerate()
            .filter(|(_, (raster, _))| raster.folder == folder)
            .collect();
        // A plant's reasons lie under its figures, which exist only where it is feasible.
        own.sort_by_key(|(_, (raster, _))| raster.name == "feasibility");
        let entry = |(place, (index, (raster, legend))): (usize, (usize, &(&Raster, Legend)))| {
            let (title, unit) = (raster.title(language), raster.unit_in(language));
            Entry {
                id: format!("raster_{index:03}_{}", raster.name),
                name: if unit.is_empty() {
                    title
                } else {
                    format!("{title} ({unit})")
                },
                source: format!("./{}", raster.path("tif")),
                is_raster: true,
                is_shown: if is_shown(folder) {
                    place == 0 || raster.name == "feasibility"
                } else {
                    folder == "resource" && place == 0
                },
                style: pipe(raster, legend, language),
            }
        };
        own.into_iter().enumerate().map(entry).collect::<Vec<_>>()
    };
    let name_of = |plant: &super::PlantSummary| {
        format!(
            "{}{}",
            plant.name,
            if plant.illustrative {
                Text::new(" (illustrative)", " (ilustrativo)").get(language)
            } else {
                ""
            }
        )
    };
    let with_sites = summary
        .plants
        .iter()
        .enumerate()
        .filter(|(_, plant)| !plant.sites.is_empty());
    let sites = with_sites.map(|(index, plant)| {
        Entry::of_sites(index, &plant.name, name_of(plant), is_shown(&plant.name))
    });
    let coast = Entry {
        id: "coastline_of_region".to_owned(),
        name: Text::new("Coastline", "Línea de costa")
            .get(language)
            .to_owned(),
        source: format!("./{COASTLINE}|layername=coastline"),
        is_raster: false,
        is_shown: true,
        style: symbol(
            "line",
            "SimpleLine",
            &[("line_color", "60,60,60,255"), ("line_width", "0.2")],
        ),
    };
    let mut groups = vec![
        (
            Text::new("Best sites", "Mejores sitios")
                .get(language)
                .to_owned(),
            sites.collect(),
        ),
        (
            Text::new("Overview", "Vista general")
                .get(language)
                .to_owned(),
            [coast].into_iter().chain(in_folder("")).collect(),
        ),
    ];
    groups.extend(
        summary
            .plants
            .iter()
            .map(|plant| (name_of(plant), in_folder(&plant.name))),
    );
    groups.push((
        Text::new("Resource", "Recurso").get(language).to_owned(),
        in_folder("resource"),
    ));
    groups.retain(|(_, entries): &(_, Vec<Entry>)| !entries.is_empty());
    groups
}

/// `project.qgs`. Its paths are relative, so the folder can be moved.
pub(crate) fn project(
    summary: &Summary,
    rasters: &[(&Raster, Legend)],
    grid: &OutputGrid,
    [crs, lon_lat]: [&Crs; 2],
    language: Language,
) -> String {
    let (groups, title) = (groups(summary, rasters, language), printable(&summary.name));
    let [west, dx, _, north, _, dy] = grid.transform();
    let (east, south) = (
        west + dx * grid.width() as f64,
        north + dy * grid.height() as f64,
    );
    let check = |is_shown: bool| {
        if is_shown {
            "Qt::Checked"
        } else {
            "Qt::Unchecked"
        }
    };
    let project = html! { qgis version=(VERSION) projectname=(title) {
        title { (title) }
        projectCrs { (reference_system(crs)) }
        layer-tree-group { @for (name, entries) in &groups {
            layer-tree-group name=(name) checked="Qt::Checked" expanded=(u8::from(entries.iter().any(|entry| entry.is_shown))) { @for entry in entries {
                layer-tree-layer id=(entry.id) name=(entry.name) source=(entry.source) providerKey=(entry.provider()) checked=(check(entry.is_shown)) expanded=(u8::from(entry.is_shown)) {}
            } }
        } }
        mapcanvas name="theMapCanvas" {
            units { (if crs.unit_m.is_some() { "meters" } else { "degrees" }) }
            extent { xmin { (west) } ymin { (south) } xmax { (east) } ymax { (north) } }
            destinationsrs { (reference_system(crs)) }
        }
        projectlayers { @for entry in groups.iter().flat_map(|(_, entries)| entries) {
            maplayer type=(if entry.is_raster { "raster" } else { "vector" }) labelsEnabled="1" {
                id { (entry.id) }
                datasource { (entry.source) }
                layername { (entry.name) }
                srs { (reference_system(if entry.is_raster { crs } else { lon_lat })) }
                provider encoding="UTF-8" { (entry.provider()) }
                (entry.style)
            }
        } }
        properties {
            Paths { Absolute type="bool" { "false" } }
            SpatialRefSys { ProjectionsEnabled type="int" { "1" } }
        }
    } };
    format!("{HEAD}{}\n", project.0)
}
