//! The areas that an exclusion's lines stand for, and the warnings of those that they may.

use geo::{
    BoundingRect, ChamberlainDuquetteArea, Distance, Euclidean, InteriorPoint, LineString, Point,
    Polygon,
};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::areas::{self, SNAP_DEG};
use super::faces;
use super::settings::{ClosedLines, ExclusionSettings};
use crate::conversions::M2_PER_KM2;
use crate::grid::Bounds;
use crate::text::{Notice, notices};

notices! {
    fn closed_lines_taken_as_areas(count: usize) -> Caveat {
        en: "{count} closed line(s) are taken as outlines, and all that lies inside is excluded. \
             To exclude the lines alone, add `closed_lines = \"line\"`",
        es: "{count} línea(s) cerrada(s) se toman como contornos, y se excluye todo su interior. \
             Para excluir solo las líneas, añada `closed_lines = \"line\"`",
    }

    fn lines_taken_as_network(count: usize) -> Caveat {
        en: "its lines meet or cross around {count} area(s), which are not excluded, since the \
             lines are taken as a network of routes. If they are outlines, add \
             `closed_lines = \"area\"`; if they are routes, `closed_lines = \"line\"`",
        es: "sus líneas se unen o se cruzan en torno a {count} área(s), que no se excluyen, pues \
             las líneas se toman como una red de rutas. Si son contornos, añada \
             `closed_lines = \"area\"`; si son rutas, `closed_lines = \"line\"`",
    }

    fn open_lines_exclude_no_area(count: usize) -> Caveat {
        en: "{count} line(s) do not close, so they remove only the cells that they cross, and \
             any buffer. To exclude an area that they bound, as with the shore, close its \
             outline or give it as a polygon. For routes, give `buffer_km` or \
             `closed_lines = \"line\"`",
        es: "{count} línea(s) no se cierran, así que solo excluyen las celdas que cruzan, y la \
             franja de amortiguamiento si la hay. Para excluir un área que delimitan, por ejemplo \
             con la costa, cierre su contorno o dela como polígono. Si son rutas, indique \
             `buffer_km` o `closed_lines = \"line\"`",
    }
}

/// Lines with more pairs of nearby segments than this are tracks or roads. They are not searched
/// for faces unless the user asks, since that would take seconds.
const MAX_UNASKED_PAIRS: usize = 300_000;
/// A line is compared with the areas at about this many places.
const SAMPLES_PER_LINE: usize = 8;

/// The areas in `bounds` that `lines` stand for.
pub(super) fn outlined_areas(
    lines: &[&LineString],
    settings: &ExclusionSettings,
    bounds: Bounds,
    cell_km: f64,
    notices: &mut Vec<Notice>,
) -> Vec<Polygon> {
    if settings.closed_lines == Some(ClosedLines::Line) {
        return Vec::new();
    }
    let are_outlines = settings.closed_lines == Some(ClosedLines::Area);
    let mut areas = areas::enclosed_by(lines);
    areas.retain(|area| bounds.reaches(area));

    if are_outlines {
        areas.extend(further_faces(lines, &areas, bounds, usize::MAX));
    } else {
        if !areas.is_empty() {
            notices.push(closed_lines_taken_as_areas(areas.len()));
        }
        let mut faces = further_faces(lines, &areas, bounds, MAX_UNASKED_PAIRS);
        // The lines themselves take the cells of a face that is smaller than one.
        let cell_m2 = cell_km * cell_km * M2_PER_KM2;
        faces.retain(|face| face.chamberlain_duquette_unsigned_area() > cell_m2);
        if !faces.is_empty() {
            notices.push(lines_taken_as_network(faces.len()));
            return areas;
        }
    }

    if are_outlines || settings.buffer_km == 0.0 {
        let count = count_open(lines, &areas, bounds);
        if count > 0 {
            notices.push(open_lines_exclude_no_area(count));
        }
    }
    areas
}

/// The faces in `bounds` that `lines` enclose, besides those inside the `known` areas.
fn further_faces(
    lines: &[&LineString],
    known: &[Polygon],
    bounds: Bounds,
    max_pairs: usize,
) -> Vec<Polygon> {
    let known = AreaIndex::new(known);
    let mut faces = faces::of(lines, max_pairs).unwrap_or_default();
    faces.retain(|face| bounds.reaches(face) && !known.holds_face(face));
    faces
}

/// The number of lines in `bounds` that for the most part bound none of the `areas`.
fn count_open(lines: &[&LineString], areas: &[Polygon], bounds: Bounds) -> usize {
    let areas = AreaIndex::new(areas);
    let is_open = |line: &LineString| {
        let samples = line.lines().step_by(1 + line.0.len() / SAMPLES_PER_LINE);
        let middles = samples.map(|edge| Point::from((edge.start + edge.end) / 2.0));
        let (held, free): (Vec<_>, Vec<_>) = middles.partition(|&middle| areas.holds(middle));
        free.len() >= held.len()
    };
    let is_near = |line: &LineString| line.lines().any(|it| bounds.meets(&[it.start, it.end]));
    let near = lines.iter().filter(|line| is_near(line));
    near.filter(|line| is_open(line)).count()
}

/// Some areas, found by their boxes.
struct AreaIndex<'a>(RTree<GeomWithData<Rectangle<[f64; 2]>, &'a Polygon>>);

impl<'a> AreaIndex<'a> {
    fn new(areas: &'a [Polygon]) -> Self {
        let boxes = areas.iter().filter_map(|area| {
            let rect = area.bounding_rect()?;
            let corners = Rectangle::from_corners(rect.min().into(), rect.max().into());
            Some(GeomWithData::new(corners, area))
        });
        Self(RTree::bulk_load(boxes.collect()))
    }

    /// Whether a place lies in an area or on its outline.
    fn holds(&self, place: Point) -> bool {
        let mut near = self
            .0
            .locate_within_distance(place.into(), SNAP_DEG * SNAP_DEG);
        near.any(|area| Euclidean.distance(&place, area.data) <= SNAP_DEG)
    }

    /// No line runs through a face, so one place on its outline and one inside settle this. The
    /// first is needed since a face is given without its holes.
    fn holds_face(&self, face: &Polygon) -> bool {
        let on_outline = face.exterior().points().next();
        let holds = |place: Option<Point>| place.is_some_and(|place| self.holds(place));
        holds(on_outline) && holds(face.interior_point())
    }
}
