//! A map's meridians and parallels, each labelled where it meets the frame's foot or left side.

use geo::{Coord, LineString};
use maud::{Markup, html};

use super::frame::MapFrame;
use crate::grid::{Bounds, earth};
use crate::text::figures::{rounded, ticks};
use crate::text::{Language, Text};

/// Each line has this many segments, so that it curves smoothly in any projection.
const SEGMENTS: u32 = 800;
/// A projected grid has corners outside the region, so the lines run past it by this share of its
/// size on each side.
const PROJECTED_MARGIN: f64 = 0.3;
// The lines are about this far apart on the page.
const MERIDIAN_SPACING: f64 = 130.0;
const PARALLEL_SPACING: f64 = 110.0;
/// Even a narrow frame is about this many steps of the graticule across.
const MIN_STEP_COUNT: f64 = 1.5;
/// A line is labelled only if it enters the frame this near to the side that has its labels.
const LABEL_REACH: f64 = 4.0;
/// A meridian's label stands this far under the frame.
const MERIDIAN_LABEL_DROP: f64 = 17.0;
/// A parallel's label ends this far to the left of the frame.
const PARALLEL_LABEL_GAP: f64 = 6.0;
/// A parallel's label stands this far under its line, which centres it on the line.
const PARALLEL_LABEL_DROP: f64 = 4.0;
const LABEL_DIGITS: i32 = 6;
/// An angle that is this small is only rounding.
const NEGLIGIBLE_DEG: f64 = 1e-9;
const WEST: Text = Text::new("W", "O");

pub(super) struct Graticule {
    /// The lines, in longitude and latitude.
    pub(super) lines: Vec<LineString>,
    pub(super) labels: Vec<Markup>,
}

impl Graticule {
    pub(super) fn new(frame: &MapFrame, language: Language) -> Self {
        let margin = if frame.grid.is_projected() {
            PROJECTED_MARGIN
        } else {
            0.0
        };
        let region = frame.grid.bounds();
        let extent = region.widened_deg(
            margin * (region.east - region.west),
            margin * (region.north - region.south),
        );

        let widening = 1.0 + 2.0 * margin;
        let steps_across = widening * (frame.width / MERIDIAN_SPACING).max(MIN_STEP_COUNT);
        let steps_down = widening * (frame.height / PARALLEL_SPACING).max(MIN_STEP_COUNT);
        let (longitudes, _) = ticks(extent.west, extent.east, steps_across);
        let (latitudes, _) = ticks(extent.south, extent.north, steps_down);

        let mut graticule = Self {
            lines: Vec::new(),
            labels: Vec::new(),
        };
        for lon in longitudes {
            graticule.add_meridian(frame, &extent, lon, language);
        }
        for lat in latitudes {
            graticule.add_parallel(frame, &extent, lat);
        }
        graticule
    }

    fn add_meridian(&mut self, frame: &MapFrame, extent: &Bounds, lon: f64, language: Language) {
        let line: LineString = evenly_spaced(extent.south, extent.north)
            .map(|lat| Coord { x: lon, y: lat })
            .collect();

        if let Some(entry) = frame.entry_of(&line)
            && entry.y > frame.bottom() - LABEL_REACH
        {
            self.labels.push(html! {
                text x=(entry.x) y=(frame.bottom() + MERIDIAN_LABEL_DROP) text-anchor="middle" {
                    (angle_label(earth::wrap(lon), WEST.get(language), "E"))
                }
            });
        }
        self.lines.push(line);
    }

    fn add_parallel(&mut self, frame: &MapFrame, extent: &Bounds, lat: f64) {
        // The ends are drawn in, since on a map of the whole globe they would be the same place.
        let west = extent.west + NEGLIGIBLE_DEG;
        let east = extent.east - NEGLIGIBLE_DEG;
        let line: LineString = evenly_spaced(west, east)
            .map(|lon| Coord { x: lon, y: lat })
            .collect();

        if let Some(entry) = frame.entry_of(&line)
            && entry.x < frame.left + LABEL_REACH
        {
            self.labels.push(html! {
                text x=(frame.left - PARALLEL_LABEL_GAP) y=(entry.y + PARALLEL_LABEL_DROP)
                    text-anchor="end" {
                    (angle_label(lat, "S", "N"))
                }
            });
        }
        self.lines.push(line);
    }
}

/// The ends of the [`SEGMENTS`] from `start` to `end`.
fn evenly_spaced(start: f64, end: f64) -> impl Iterator<Item = f64> {
    (0..=SEGMENTS).map(move |index| start + (end - start) * f64::from(index) / f64::from(SEGMENTS))
}

/// Writes an angle as `90°W`. Those of 0° and 180° lie in neither hemisphere, and have no letter.
fn angle_label(degrees: f64, negative_letter: &str, positive_letter: &str) -> String {
    let hemisphere = if degrees.abs() < NEGLIGIBLE_DEG || degrees.abs() == 180.0 {
        ""
    } else if degrees > 0.0 {
        positive_letter
    } else {
        negative_letter
    };
    format!("{}°{hemisphere}", rounded(degrees.abs(), LABEL_DIGITS, ""))
}
