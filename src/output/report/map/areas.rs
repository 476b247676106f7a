//! The outlines of a plant's candidate areas.

use geo::Coord;
use maud::{Markup, html};

use super::frame::MapFrame;
use crate::grid::LonLat;
use crate::output::CandidateArea;
use crate::output::report::areas::MAX_AREAS;

const OUTLINE_COLOUR: &str = "#111";
// This is the room that a label takes.
const LABEL_WIDTH: f64 = 28.0;
const LABEL_HEIGHT: f64 = 14.0;

/// Draws each area's outer edge over the `markers` of the sites, which would hide the best areas.
///
/// A white line under both sets the edge off from the darkest cells.
pub(super) fn outlines_around(
    frame: &MapFrame,
    areas: &[CandidateArea],
    markers: &Markup,
) -> Markup {
    let polygons = areas.iter().flat_map(|area| &area.outline);
    let data = frame.path_data(polygons.map(|polygon| polygon.exterior()));
    let edges = |colour: &str, width: f64| {
        html! {
            path d=(data) fill="none" stroke=(colour) stroke-width=(width)
                stroke-linejoin="round" stroke-linecap="round" {}
        }
    };
    html! {
        (edges("white", 2.4))
        (markers)
        (edges(OUTLINE_COLOUR, 1.1))
    }
}

/// Labels the areas that the report lists, unless a better one's label is in the way.
///
/// A label hangs under its area, since the numbers of the sites stand above theirs.
pub(super) fn labels(frame: &MapFrame, areas: &[CandidateArea]) -> Markup {
    let mut labels: Vec<(Coord, String)> = Vec::new();
    for area in areas.iter().take(MAX_AREAS) {
        let Some(point) = baseline(frame, area) else {
            continue;
        };
        let is_clear = labels.iter().all(|(other, _)| {
            (other.x - point.x).abs() > LABEL_WIDTH || (other.y - point.y).abs() > LABEL_HEIGHT
        });
        if is_clear {
            labels.push((point, area.label()));
        }
    }

    html! {
        @for (point, label) in &labels {
            text x=(point.x) y=(point.y) text-anchor="middle" font-size="13" fill=(OUTLINE_COLOUR)
                stroke="white" stroke-width="3" paint-order="stroke" { (label) }
        }
    }
}

/// The middle of the baseline of an area's label, which stays inside the frame.
fn baseline(frame: &MapFrame, area: &CandidateArea) -> Option<Coord> {
    let middle = frame.to_page(area.middle.centre)?;
    let corners = area.outline.iter().flat_map(|part| part.exterior());
    let bottom = corners
        .filter_map(|&Coord { x: lon, y: lat }| frame.to_page(LonLat { lon, lat }))
        .fold(middle.y, |bottom, corner| bottom.max(corner.y));

    Some(Coord {
        x: middle.x,
        y: (bottom + LABEL_HEIGHT).min(frame.bottom() - LABEL_HEIGHT / 4.0),
    })
}
