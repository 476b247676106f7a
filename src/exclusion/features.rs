//! The cells that vector features exclude: those inside a polygon, and those near any feature.

use std::f64::consts::FRAC_1_SQRT_2;

use geo::{Coord, LineString, Polygon};

use super::narrow::{NarrowCells, SMALL_CELLS};
use super::outlines::outlined_areas;
use super::settings::ExclusionSettings;
use super::{areas, reported};
use crate::error::Result;
use crate::grid::{Bounds, Edge, NearestIndex, OutputGrid, Places, PolygonSet, Tile};
use crate::input::vector::{Feature, Vectors, rings};
use crate::text::{Figure, Notice, Text, notices, slug};

notices! {
    fn exclusion_far_from_region(extent: Bounds) -> Caveat {
        en: "none of its features lies near the region; they span {extent}",
        es: "ninguno de sus elementos está cerca de la región; abarcan {extent}",
    }

    fn buffer_narrower_than_cells(cell_km: f64) -> Caveat {
        en: "its buffer is narrower than the {cell_km:.1} km cells, and adds only those whose \
             centre it holds",
        es: "su franja de amortiguamiento es más angosta que las celdas de {cell_km:.1} km, y \
             solo suma aquellas cuyo centro contiene",
    }

    fn points_taken_as_circles(count: usize, area_km2: f64) -> Assumption {
        en: "{count} point(s) report an area, of {area_km2:.0} km² in all. Each excludes a circle \
             of its area, since its true outline is not given",
        es: "{count} punto(s) declaran un área, de {area_km2:.0} km² en total. Cada uno excluye un \
             círculo de su área, pues no se da su contorno real",
    }

    fn point_areas_unread(count: usize, field: &str) -> Caveat {
        en: "{count} point(s) seem to report an area in `{field}`, but its unit or its figure is \
             unclear, so they are taken as bare points. Name the field `area_km2`, `area_ha` or \
             `radius_km`, and write plain numbers in it",
        es: "{count} punto(s) parecen declarar un área en `{field}`, pero su unidad o su cifra no \
             es clara, así que se toman como simples puntos. Llame al campo `area_km2`, \
             `area_ha` o `radius_km`, y escriba en él números sin separadores",
    }

    fn points_exclude_no_area(count: usize) -> Caveat {
        en: "{count} point(s) have no area and no buffer, so they remove only the cells at them. \
             Give `buffer_km`, or a field `area_km2`. If they are the corners of an area, give it \
             as a polygon: in a table, a column `WKT` with \"POLYGON ((lon lat, lon lat, …))\"",
        es: "{count} punto(s) no tienen área ni franja de amortiguamiento, así que solo excluyen \
             sus propias celdas. Indique `buffer_km`, o un campo `area_km2`. Si son los vértices \
             de un área, dela como polígono: en una tabla, una columna `WKT` con \
             \"POLYGON ((lon lat, lon lat, …))\"",
    }

    fn corners_taken_as_points(field: &str) -> Caveat {
        en: "its field `{field}` suggests that its points are the corners of an area, but each is \
             taken alone. To exclude the area, give it as a polygon: in a table, a column `WKT` \
             with \"POLYGON ((lon lat, lon lat, …))\"",
        es: "su campo `{field}` sugiere que sus puntos son los vértices de un área, pero cada uno \
             se toma por separado. Para excluir el área, dela como polígono: en una tabla, una \
             columna `WKT` con \"POLYGON ((lon lat, lon lat, …))\"",
    }

    fn buffer_field_unread(field: &str) -> Caveat {
        en: "its field `{field}` widens only points, so its lines and polygons have no buffer. \
             Give `buffer_km` in the [[exclude]]",
        es: "su campo `{field}` solo ensancha los puntos, así que sus líneas y polígonos no \
             tienen franja de amortiguamiento. Indique `buffer_km` en el [[exclude]]",
    }

    fn thin_polygons_taken_as_lines(
        count: usize,
        cell_km: f64,
        own_km2: Figure,
        taken_km2: Figure,
        of_buffer: Text,
    ) -> Assumption {
        en: "{count} feature(s) are in whole or in part thinner than the {cell_km:.1} km cells, \
             and whole cells stand for them. In the region the layer's polygons cover {own_km2} \
             km², and take {taken_km2} km² of cells{of_buffer}. For a closer fit, give finer \
             cells with `region.resolution_deg`, or `region.resolution_m` in a projected CRS",
        es: "{count} elemento(s) son, en todo o en parte, más angostos que las celdas de \
             {cell_km:.1} km, y los representan celdas enteras. En la región los polígonos de la \
             capa cubren {own_km2} km², y excluyen {taken_km2} km² de celdas{of_buffer}. Para un \
             mejor ajuste, use celdas más finas con `region.resolution_deg`, o \
             `region.resolution_m` en un SRC proyectado",
    }
}

const NO_BUFFER: Text = Text::new("", "");
const BUFFER_ADDS: Text = Text::new(
    ", to which the buffer adds any cell whose centre it holds",
    ", a las que la franja de amortiguamiento suma toda celda cuyo centro contiene",
);
/// The words of a field that numbers the corners of an outline.
const CORNER_WORDS: [&str; 5] = ["vertex", "vertice", "vertices", "corner", "esquina"];
/// A cell's own centre is found again within this share of a cell.
const AT_CENTRE_CELLS: f64 = 0.01;

/// The features of a vector file that can touch the region.
pub(super) struct BufferedFeatures {
    polygons: PolygonSet,
    bands: Vec<Band>,
}

/// The cells whose centres are within `reach_km` of some edges.
struct Band {
    edges: NearestIndex,
    reach_km: f64,
}

impl BufferedFeatures {
    /// The features, and what the user should know of how they were taken.
    pub(super) fn new(
        vectors: &Vectors,
        settings: &ExclusionSettings,
        region: Bounds,
        grid: &OutputGrid,
    ) -> Result<(Self, Vec<Notice>)> {
        let cell_km = grid.cell_km();
        // Whatever its buffer, a line or a point takes the cells that it passes through. Their
        // centres lie within half a diagonal of it.
        let buffer_km = settings.buffer_km;
        let touch_km = cell_km * FRAC_1_SQRT_2;
        let line_reach_km = buffer_km.max(touch_km);
        let bounds = region.widened_km(line_reach_km + cell_km);
        let mut notices = Vec::new();

        let features = vectors.features.iter();
        let lines: Vec<&LineString> = features.clone().flat_map(|it| &it.lines).collect();
        let points = features.flat_map(|feature| &feature.points);
        let mut traced: Vec<Edge> = lines.iter().copied().flat_map(edges_of).collect();
        traced.extend(points.map(|point| [point.0, point.0]));

        // A wider buffer holds every cell that a narrow polygon could take.
        let mut narrow = NarrowCells::default();
        if buffer_km < SMALL_CELLS * cell_km {
            narrow = NarrowCells::of(vectors, grid, region)?;
        }
        let tells_of_narrow = narrow.features > 0 && buffer_km < touch_km;
        if tells_of_narrow {
            notices.push(narrow_notice(&narrow, cell_km, buffer_km));
        }

        let mut implied = reported_circles(vectors, bounds, &mut notices);
        notices.extend(unread_areas(vectors, bounds));
        notices.extend(lone_points(vectors, buffer_km, bounds));
        if buffer_km == 0.0 {
            let mut features = vectors.features.iter();
            let field = features.find_map(reported::unread_buffer);
            notices.extend(field.map(buffer_field_unread));
        }
        implied.extend(outlined_areas(
            &lines,
            settings,
            bounds,
            cell_km,
            &mut notices,
        ));
        let polygons = PolygonSet::new(vectors.polygons().chain(&implied), bounds);

        let mut bands = Vec::new();
        bands.extend(Band::new(traced.into_iter(), line_reach_km, bounds));
        let centres = narrow.centres.iter();
        let dots = centres.map(|centre| [Coord::from((centre.lon, centre.lat)); 2]);
        bands.extend(Band::new(dots, AT_CENTRE_CELLS * cell_km, bounds));
        if buffer_km > 0.0 {
            let outlines = polygons.polygons().flat_map(rings).flat_map(edges_of);
            bands.extend(Band::new(outlines, buffer_km, bounds));
        }

        if bands.is_empty() && polygons.is_empty() {
            notices.push(exclusion_far_from_region(vectors.bounds()));
        } else if buffer_km > 0.0 && 2.0 * buffer_km < cell_km && !tells_of_narrow {
            notices.push(buffer_narrower_than_cells(cell_km));
        }
        Ok((Self { polygons, bands }, notices))
    }

    /// For each cell of `tile`, whether it is excluded. Only `wanted` cells are measured to edges.
    pub(super) fn cover(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
        wanted: &[bool],
    ) -> Vec<bool> {
        let mut excluded = match self.polygons.cover(grid, tile, places, bounds) {
            Some(covered) => covered,
            None => vec![false; tile.len()],
        };

        for Band { edges, reach_km } in &self.bands {
            let undecided: Vec<bool> = wanted
                .iter()
                .zip(&excluded)
                .map(|(&is_wanted, &is_excluded)| is_wanted && !is_excluded)
                .collect();
            let distances_km =
                edges.distances_km(&places.position, tile.width(), &undecided, *reach_km);
            for (is_excluded, distance_km) in excluded.iter_mut().zip(distances_km) {
                *is_excluded |= distance_km <= *reach_km;
            }
        }
        excluded
    }
}

impl Band {
    /// The band around those of `edges` that meet `bounds`, if any does.
    fn new(edges: impl Iterator<Item = Edge>, reach_km: f64, bounds: Bounds) -> Option<Self> {
        let edges = NearestIndex::new(edges.filter(|edge| bounds.meets(edge)));
        (!edges.is_empty()).then_some(Self { edges, reach_km })
    }
}

fn narrow_notice(narrow: &NarrowCells, cell_km: f64, buffer_km: f64) -> Notice {
    let of_buffer = if buffer_km > 0.0 {
        BUFFER_ADDS
    } else {
        NO_BUFFER
    };
    let own_km2 = Figure(narrow.own_km2);
    let taken_km2 = Figure(narrow.taken_km2);
    thin_polygons_taken_as_lines(narrow.features, cell_km, own_km2, taken_km2, of_buffer)
}

/// The circles in `bounds` that points with a reported area stand for.
fn reported_circles(vectors: &Vectors, bounds: Bounds, notices: &mut Vec<Notice>) -> Vec<Polygon> {
    let circles: Vec<areas::Circle> = vectors
        .features
        .iter()
        .flat_map(areas::circles)
        .filter(|circle| bounds.reaches(&circle.outline))
        .collect();
    if !circles.is_empty() {
        let area_km2 = circles.iter().map(|circle| circle.area_km2).sum();
        notices.push(points_taken_as_circles(circles.len(), area_km2));
    }
    circles.into_iter().map(|circle| circle.outline).collect()
}

/// The notice on the points in `bounds` whose reported area cannot be used.
fn unread_areas(vectors: &Vectors, bounds: Bounds) -> Option<Notice> {
    let mut fields = Vec::new();
    for feature in &vectors.features {
        let mut points = feature.points.iter();
        if points.any(|point| bounds.contains(point.x(), point.y())) {
            fields.extend(reported::unread_field(feature));
        }
    }
    Some(point_areas_unread(fields.len(), fields.first()?))
}

/// The notice on the points in `bounds` that may stand for more than they exclude.
fn lone_points(vectors: &Vectors, buffer_km: f64, bounds: Bounds) -> Option<Notice> {
    let mut count = 0;
    let mut corner_field = None;
    for feature in vectors.features.iter().filter(|it| it.polygons.is_empty()) {
        let points = feature.points.iter();
        let near = points.filter(|it| bounds.contains(it.x(), it.y())).count();
        if near == 0 {
            continue;
        }
        corner_field = corner_field.or_else(|| field_of_corners(feature));
        if buffer_km == 0.0 && reported::is_bare(feature) {
            count += near;
        }
    }
    if count > 0 {
        return Some(points_exclude_no_area(count));
    }
    corner_field.map(corners_taken_as_points)
}

fn field_of_corners(feature: &Feature) -> Option<&str> {
    let mut names = feature.fields.iter().map(|(name, _)| name.as_str());
    names.find(|name| slug(name).split('_').any(|it| CORNER_WORDS.contains(&it)))
}

fn edges_of(line: &LineString) -> impl Iterator<Item = Edge> {
    line.lines().map(|segment| [segment.start, segment.end])
}
