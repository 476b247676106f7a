//! The second opinion on a coastline: whether the outlines of its land follow the atlas's shores.
//!
//! An outline that runs inland says nothing, since a border or the edge of a clip does so too.

use super::misplacement::Misplacement;
use super::verdict::{Comparison, Fit, Tally, count_cells};
use crate::atlas::{self, RELIEF_STEP_DEG};
use crate::grid::{Bounds, Edge, LonLat, earth};
use crate::numerics::lerp;
use crate::sea::Coastline;
use crate::text::{Figure, Notice, text};

const PROBES: usize = 200;
/// The atlas's relief may lack a smaller land mass than this, which covers about 8 of its cells.
const MIN_LAND_KM2: f64 = 1000.0;
/// A shore lies within this distance of the atlas's.
const REACH_DEG: f64 = 0.15;
/// The atlas has some low islands and deltas as shoals of up to this depth.
const SHOAL_M: f64 = 10.0;
/// Outlines in fewer of the atlas's cells have their like in too many places.
const MIN_CELLS: usize = 25;
/// A slip fits only if it brings this share of the outlines to a shore.
const MIN_SHARE_ON_SHORE: f64 = 0.4;
/// Beyond this, land is drawn with or without the shelves of ice, and down to the pole.
const ANTARCTIC_LAT: f64 = -63.0;

/// Judges the outlines in `bounds`, or all of them if none is there.
pub(super) fn judge(coastline: &Coastline, bounds: Bounds) -> Option<Notice> {
    let mut edges = coastline.shore(bounds, MIN_LAND_KM2);
    if edges.is_empty() {
        edges = coastline.shore(coastline.land.bounds(), MIN_LAND_KM2);
    }
    let places = evenly_along(&edges);

    let candidates = || {
        if count_cells(places.iter().copied(), RELIEF_STEP_DEG) < MIN_CELLS {
            return Vec::new();
        }
        let undone = |slip: Misplacement| {
            let moved = tally(places.iter().filter_map(|&place| slip.true_place(place)));
            let is_on_shore = moved.0.len() as f64 >= MIN_SHARE_ON_SHORE * places.len() as f64;
            is_on_shore.then(|| slip.candidate(moved))
        };
        let slips = Misplacement::OF_COORDINATES.into_iter();
        slips.filter_map(undone).collect()
    };
    tally(places.iter().copied()).verdict(candidates, |example| {
        text!(
            "it has a shore and the atlas open sea, {metres} m deep",
            "tiene una costa y el atlas, mar abierto de {metres} m de profundidad",
            metres = Figure(-example.atlas),
        )
    })
}

/// Places at equal distances along some edges.
fn evenly_along(edges: &[Edge]) -> Vec<LonLat> {
    let length = |[from, to]: &Edge| (to.x - from.x).hypot(to.y - from.y);
    let spacing = edges.iter().map(length).sum::<f64>() / PROBES as f64;

    let mut places = Vec::new();
    let mut ahead = spacing / 2.0;
    for edge @ [from, to] in edges {
        while ahead < length(edge) && places.len() < PROBES {
            let share = ahead / length(edge);
            places.push(LonLat {
                lon: earth::wrap(lerp(from.x, to.x, share)),
                lat: lerp(from.y, to.y, share),
            });
            ahead += spacing;
        }
        ahead -= length(edge);
    }
    places
}

fn tally(places: impl Iterator<Item = LonLat>) -> Tally {
    Tally(places.filter_map(compare).collect())
}

fn compare(place: LonLat) -> Option<Comparison> {
    let around = Bounds::point(place.lon, place.lat).widened_deg(REACH_DEG, REACH_DEG);
    let (lowest_m, highest_m) = atlas::elevation_range_m(around);
    if lowest_m > 0.0 || place.lat < ANTARCTIC_LAT {
        return None;
    }
    let is_at_sea = highest_m < -SHOAL_M;
    Some(Comparison {
        place,
        fit: if is_at_sea { Fit::Gross } else { Fit::Close },
        given: 0.0,
        atlas: atlas::elevation_m(place),
        error: f64::from(is_at_sea),
    })
}
