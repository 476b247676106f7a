//! The way that waves are taken to run where the record has no direction: square to each coast.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use geo::Coord;

use super::footprint::{Footprint, distance_km, place_of};
use super::lanes::{self, heading_of};
use super::patches::Patch;
use super::{RENEWAL_KM, Shoreline};
use crate::grid::runs::UnionFind;

/// Patches look for each other along this many bearings over half a turn.
const SIGHT_LINES: usize = 8;
/// Land between two patches is looked for at steps of this length.
const LAND_STEP_KM: f64 = 1.0;
/// The way to the shore is taken from its distance at this step to either side.
const SLOPE_STEP_KM: f64 = 0.5;
/// Land that is wider than this has a coast on either side, each with waves of its own, even where
/// farms go all the way round it. The figure is assumed.
const WIDE_LAND_KM: f64 = 200.0;

/// The indices of the patches off each coast. Patches with only sea between them share a coast.
pub(super) fn group(patches: &[&Patch], shoreline: &dyn Shoreline) -> Vec<Vec<usize>> {
    let everyone: Vec<usize> = (0..patches.len()).collect();
    let mut sets = UnionFind::new(patches.len());

    for line in 0..SIGHT_LINES {
        let heading = heading_of(PI * line as f64 / SIGHT_LINES as f64);
        for lane in lanes::lay(patches, &everyone, heading) {
            for pair in lane.windows(2) {
                let first = pair[0].patch;
                let second = pair[1].patch;
                let from = &patches[first].footprint;
                let to = &patches[second].footprint;
                if sets.find(first) != sets.find(second)
                    && distance_km(from, to) <= RENEWAL_KM
                    && land_between(from, to, shoreline).next().is_none()
                {
                    sets.join(first, second);
                }
            }
        }
    }

    let mut coasts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for index in everyone {
        coasts.entry(sets.find(index)).or_default().push(index);
    }
    coasts.into_values().collect()
}

pub(super) fn has_wide_land_between(
    from: &Footprint,
    to: &Footprint,
    shoreline: &dyn Shoreline,
) -> bool {
    distance_km(from, to) > WIDE_LAND_KM
        && land_between(from, to, shoreline).count() as f64 * LAND_STEP_KM > WIDE_LAND_KM
}

/// Those steps of the straight way between two footprints that are on land.
fn land_between(
    from: &Footprint,
    to: &Footprint,
    shoreline: &dyn Shoreline,
) -> impl Iterator<Item = Coord> {
    let start = from.centre();
    let way = to.centre() - start;
    let steps = (distance_km(from, to) / LAND_STEP_KM).ceil() as usize;
    (1..steps)
        .map(move |step| start + way * (step as f64 / steps as f64))
        .filter(|&point| shoreline.is_land(place_of(point)))
}

/// The unit vector that is square to the coast of `members`, on the whole.
///
/// Every patch points away from its nearest shore, so bays and capes cancel however finely they are
/// drawn. The two sides of a strait cancel too, which the mean of the doubled bearings makes good.
pub(super) fn normal(patches: &[&Patch], members: &[usize], shoreline: &dyn Shoreline) -> Coord {
    let mut area_km2 = 0.0;
    let mut seaward_sum = Coord::zero();
    let mut doubled_sum = Coord::zero();
    for &index in members {
        let footprint = &patches[index].footprint;
        if let Some(seaward) = seaward(footprint, shoreline) {
            area_km2 += footprint.area_km2;
            seaward_sum = seaward_sum + seaward * footprint.area_km2;
            doubled_sum = doubled_sum + doubled(seaward) * footprint.area_km2;
        }
    }
    if area_km2 == 0.0 {
        return heading_of(0.0);
    }

    let axis = doubled(seaward_sum / area_km2) + doubled_sum / area_km2;
    heading_of(axis.x.atan2(axis.y) / 2.0)
}

/// The vector with twice the bearing, and the square of the length.
fn doubled(Coord { x, y }: Coord) -> Coord {
    Coord {
        x: 2.0 * x * y,
        y: y * y - x * x,
    }
}

/// The gradient of the distance to the shore. It is shorter than 1 midway between two shores.
fn seaward(footprint: &Footprint, shoreline: &dyn Shoreline) -> Option<Coord> {
    let step = SLOPE_STEP_KM / footprint.km_per_unit();
    let slope = |offset: Coord| {
        let ahead_km = shoreline.distance_km(place_of(footprint.centre() + offset))?;
        let behind_km = shoreline.distance_km(place_of(footprint.centre() - offset))?;
        Some((ahead_km - behind_km) / (2.0 * SLOPE_STEP_KM))
    };
    Some(Coord {
        x: slope(Coord { x: step, y: 0.0 })?,
        y: slope(Coord { x: 0.0, y: step })?,
    })
}
