//! The markers of a plant's best sites.

use geo::Coord;
use maud::{Markup, html};

use super::frame::MapFrame;
use crate::grid::LonLat;
use crate::output::Site;

const MARKER_COLOUR: &str = "#b3001b";
/// Only the best sites have their rank written beside them.
const MAX_NUMBERED_RANK: usize = 10;
// This is the room that a number takes.
const NUMBER_WIDTH: f64 = 18.0;
const NUMBER_HEIGHT: f64 = 14.0;
// A number stands this far to the right of its marker and above it.
const NUMBER_SHIFT: f64 = 6.0;
const NUMBER_RISE: f64 = 5.0;

/// A site on the page.
#[derive(Clone, Copy)]
struct SiteMarker {
    /// The best site has rank 1.
    rank: usize,
    point: Coord,
}

/// Draws `sites`, which come best first.
pub(super) fn markers(frame: &MapFrame, sites: &[Site]) -> Markup {
    let mut markers = Vec::new();
    for (rank, site) in (1..).zip(sites) {
        let place = LonLat {
            lon: site.lon,
            lat: site.lat,
        };
        if let Some(point) = frame.to_page(place) {
            markers.push(SiteMarker { rank, point });
        }
    }

    html! {
        // The best site is drawn last, so that it lies on top.
        @for marker in markers.iter().rev() {
            circle cx=(marker.point.x) cy=(marker.point.y) r="3.2"
                fill="white" stroke=(MARKER_COLOUR) stroke-width="1.5" {}
        }
        @for marker in numbered(&markers) {
            text x=(marker.point.x + NUMBER_SHIFT) y=(marker.point.y - NUMBER_RISE) font-size="14"
                fill=(MARKER_COLOUR) stroke="white" stroke-width="3" paint-order="stroke" {
                (marker.rank)
            }
        }
    }
}

/// The markers that get a number: the best ones, unless a better one's number is in the way.
fn numbered(markers: &[SiteMarker]) -> Vec<SiteMarker> {
    let mut numbered: Vec<SiteMarker> = Vec::new();
    for &marker in markers {
        if marker.rank <= MAX_NUMBERED_RANK
            && numbered.iter().all(|better| marker.is_clear_of(better))
        {
            numbered.push(marker);
        }
    }
    numbered
}

impl SiteMarker {
    /// Whether the numbers of two markers would not overlap.
    fn is_clear_of(&self, other: &Self) -> bool {
        let offset = other.point - self.point;
        offset.x.abs() > NUMBER_WIDTH || offset.y.abs() > NUMBER_HEIGHT
    }
}
