//! The cells that vector features exclude: those inside a polygon, and those near any feature.

use std::f64::consts::FRAC_1_SQRT_2;

use geo::{LineString, Polygon};

use super::areas;
use super::settings::{ClosedLines, ExclusionSettings};
use crate::grid::{Bounds, Edge, NearestIndex, OutputGrid, Places, PolygonSet, Tile, thin_outline};
use crate::input::vector::{Vectors, rings};
use crate::text::{Notice, notices};

notices! {
    fn exclusion_far_from_region(extent: Bounds) -> Caveat {
        en: "none of its features lies near the region; they span {extent}",
        es: "ninguno de sus elementos está cerca de la región; abarcan {extent}",
    }

    fn buffer_narrower_than_cells(cell_km: f64) -> Caveat {
        en: "its buffer is narrower than the {cell_km:.1} km cells, and takes only those whose \
             centre it holds",
        es: "su franja de amortiguamiento es más angosta que las celdas de {cell_km:.1} km, y \
             solo excluye aquellas cuyo centro contiene",
    }

    fn points_taken_as_circles(count: usize, area_km2: f64) -> Assumption {
        en: "{count} point(s) report an area, of {area_km2:.0} km² in all. Each excludes a circle \
             of its area, since its true outline is not given",
        es: "{count} punto(s) declaran un área, de {area_km2:.0} km² en total. Cada uno excluye un \
             círculo de su área, pues no se da su contorno real",
    }

    fn closed_lines_taken_as_areas(count: usize) -> Caveat {
        en: "{count} closed line(s) are taken as outlines, and all that lies inside is excluded. \
             To exclude the lines alone, add `closed_lines = \"line\"`",
        es: "{count} línea(s) cerrada(s) se toman como contornos, y se excluye todo su interior. \
             Para excluir solo las líneas, añada `closed_lines = \"line\"`",
    }

    fn thin_polygons_taken_as_lines(count: usize, cell_km: f64) -> Assumption {
        en: "{count} polygon(s) are in whole or in part thinner than the {cell_km:.1} km cells. \
             There they take every cell that they touch, which is more than their own area",
        es: "{count} polígono(s) son, en todo o en parte, más angostos que las celdas de \
             {cell_km:.1} km. Allí excluyen cada celda que tocan, que es más que su propia área",
    }
}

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
        cell_km: f64,
    ) -> (Self, Vec<Notice>) {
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
        if buffer_km < touch_km {
            traced.extend(thin_parts(vectors, bounds, cell_km, &mut notices));
        }

        let mut implied = reported_circles(vectors, bounds, &mut notices);
        implied.extend(outlined_areas(&lines, settings, bounds, &mut notices));
        let polygons = PolygonSet::new(vectors.polygons().chain(&implied), bounds);

        let mut bands = Vec::new();
        bands.extend(Band::new(traced.into_iter(), line_reach_km, bounds));
        if buffer_km > 0.0 {
            let outlines = polygons.polygons().flat_map(rings).flat_map(edges_of);
            bands.extend(Band::new(outlines, buffer_km, bounds));
        }

        if bands.is_empty() && polygons.is_empty() {
            notices.push(exclusion_far_from_region(vectors.bounds()));
        } else if buffer_km > 0.0 && 2.0 * buffer_km < cell_km {
            notices.push(buffer_narrower_than_cells(cell_km));
        }
        (Self { polygons, bands }, notices)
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

/// The outline of the polygons in `bounds`, wherever they could slip between the cells' centres.
fn thin_parts(
    vectors: &Vectors,
    bounds: Bounds,
    cell_km: f64,
    notices: &mut Vec<Notice>,
) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut count = 0;
    for polygon in vectors.polygons().filter(|it| bounds.reaches(it)) {
        let thin = thin_outline(polygon, bounds, cell_km);
        count += usize::from(!thin.is_empty());
        edges.extend(thin);
    }
    if count > 0 {
        notices.push(thin_polygons_taken_as_lines(count, cell_km));
    }
    edges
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

/// The areas in `bounds` that closed lines stand for.
fn outlined_areas(
    lines: &[&LineString],
    settings: &ExclusionSettings,
    bounds: Bounds,
    notices: &mut Vec<Notice>,
) -> Vec<Polygon> {
    if settings.closed_lines == Some(ClosedLines::Line) {
        return Vec::new();
    }
    let mut areas = areas::enclosed_by(lines);
    areas.retain(|area| bounds.reaches(area));
    if !areas.is_empty() && settings.closed_lines.is_none() {
        notices.push(closed_lines_taken_as_areas(areas.len()));
    }
    areas
}

fn edges_of(line: &LineString) -> impl Iterator<Item = Edge> {
    line.lines().map(|segment| [segment.start, segment.end])
}
