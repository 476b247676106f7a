//! Names for areas: from a port, or else from a grid point, or else from their positions.
//!
//! The atlas has few ports, so a run with those takes one of its towns where that is nearer.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::f64::consts::TAU;

use geo::{Bearing, Destination, Distance, Haversine, InterpolatePoint, Intersects, Point};

use crate::atlas;
use crate::grid::{LonLat, NearestIndex, PolygonSet, earth};
use crate::input::vector::rings;
use crate::output::{CandidateArea, NearestHarbour, SiteRecord};
use crate::plan::Plan;
use crate::resource::DEPTH;
use crate::screen::terrain::Terrain;
use crate::sea::Harbour;
use crate::text::{Text, TextBuf, text};

/// An area this near to its port has the port's bare name, unless it shares the port.
const AT_PORT_KM: f64 = 30.0;
/// A port of the region names an area if it is at most this much further than the nearest of all.
const MAX_DETOUR_KM: f64 = 500.0;
/// The way to a port counts its part over land this many times, so that a port on the same
/// coast beats one across an isthmus.
const LAND_WEIGHT: f64 = 5.0;
/// A way that stands off the coast sets out at this angle to the straight line.
const STAND_OFF_DEG: f64 = 30.0;
/// The sea is looked for at steps of this length.
const STEP_KM: f64 = 2.0;
/// A river port may lie this far from the sea.
const MAX_INLAND_KM: f64 = 100.0;
/// A boundary that follows the coast may miss a port by this much.
const COAST_SLACK_KM: f64 = 5.0;
/// A boundary with less than this share of land, or of sea, is taken to follow the coast.
const STRAY_SHARE: f64 = 0.05;

const COMPASS_POINTS: [Text; 8] = [
    Text::new("N", "N"),
    Text::new("NE", "NE"),
    Text::new("E", "E"),
    Text::new("SE", "SE"),
    Text::new("S", "S"),
    Text::new("SW", "SO"),
    Text::new("W", "O"),
    Text::new("NW", "NO"),
];

/// The places of a run that can lend their names.
pub(super) struct Gazetteer<'a> {
    plan: &'a Plan<'a>,
    terrain: &'a Terrain,
    /// The share of the region that is sea.
    sea_share: f64,
    /// The edges of the boundary, which are indexed only if some port lies outside it.
    border: OnceCell<NearestIndex>,
    /// It is empty unless the ports are the atlas's.
    towns: Vec<Harbour>,
}

impl<'a> Gazetteer<'a> {
    pub(super) fn new(plan: &'a Plan, terrain: &'a Terrain, sea_share: f64) -> Self {
        let mut towns = Vec::new();
        if plan.inputs.provenance.is_atlas("ports") {
            for town in atlas::towns(plan.bounds()) {
                towns.push(Harbour {
                    name: town.name.to_string(),
                    lon: town.position.lon,
                    lat: town.position.lat,
                });
            }
        }
        Self {
            plan,
            terrain,
            sea_share,
            border: OnceCell::new(),
            towns,
        }
    }

    /// Gives each of one plant's areas a name that none of the others has.
    pub(super) fn name(&self, areas: &mut [CandidateArea]) {
        let namesakes: Vec<Option<&Harbour>> = areas
            .iter()
            .map(|area| self.namesake(&area.middle))
            .collect();
        let is_shared = |harbour: &Harbour| {
            let others = namesakes.iter().flatten();
            others.filter(|other| other.name == harbour.name).count() > 1
        };

        let mut used = HashSet::new();
        for (area, namesake) in areas.iter_mut().zip(&namesakes) {
            let place = area.middle.centre;
            let name = match namesake {
                Some(harbour) if !is_shared(harbour) && km_to(harbour, place) < AT_PORT_KM => {
                    TextBuf::verbatim(&harbour.name)
                }
                Some(harbour) => from_harbour(harbour, place),
                None => from_position(place),
            };

            area.name = name.clone();
            let mut number: usize = 1;
            while !used.insert(area.name.english().to_owned()) {
                number += 1;
                area.name = text!("{name} {number}", "{name} {number}", name = &name, number);
            }
        }
    }

    fn namesake(&self, middle: &SiteRecord) -> Option<&Harbour> {
        let inputs = &self.plan.inputs;
        let facts = &middle.facts;
        let kinds = [
            (&inputs.ports, &facts.nearest_port),
            (&inputs.grid_points, &facts.nearest_grid_point),
        ];
        let harbour = kinds.into_iter().find_map(|(harbours, by_sea)| {
            self.choose(harbours.as_deref()?, by_sea.as_ref()?, middle)
        });

        let town = self.choose(&self.towns, &NearestHarbour::OutOfReach, middle);
        let km = |place: &Harbour| km_to(place, middle.centre);
        match (harbour, town) {
            (Some(harbour), Some(town)) if km(harbour) <= km(town) + AT_PORT_KM => Some(harbour),
            _ => town.or(harbour),
        }
    }

    /// The nearest harbour, unless that is abroad and one of the region's own is not much further.
    fn choose<'h>(
        &self,
        harbours: &'h [Harbour],
        by_sea: &NearestHarbour,
        middle: &SiteRecord,
    ) -> Option<&'h Harbour> {
        let place = middle.centre;
        let is_at_sea = middle.figure(&DEPTH).is_some();
        let mut by_distance: Vec<&Harbour> = harbours.iter().collect();
        by_distance.retain(|harbour| km_to(harbour, place).is_finite());
        by_distance.sort_by(|a, b| km_to(a, place).total_cmp(&km_to(b, place)));

        let nearest = match by_sea {
            NearestHarbour::Named(name) => by_distance.iter().find(|near| near.name == *name),
            NearestHarbour::OutOfReach if is_at_sea => None,
            NearestHarbour::OutOfReach => by_distance.first(),
        };
        let mut chosen = nearest.copied();
        if chosen.is_some_and(|harbour| self.is_at_home(harbour)) {
            return chosen;
        }

        let mut shortest_km = MAX_DETOUR_KM + chosen.map_or(0.0, |near| km_to(near, place));
        for harbour in by_distance {
            let mut length_km = km_to(harbour, place);
            if length_km >= shortest_km {
                break;
            }
            if is_at_sea {
                length_km += (LAND_WEIGHT - 1.0) * self.land_between_km(harbour, place);
            }
            if length_km < shortest_km && self.is_at_home(harbour) {
                chosen = Some(harbour);
                shortest_km = length_km;
            }
        }
        chosen
    }

    /// The least land on the way to a harbour, going straight or standing off a coast on one side.
    fn land_between_km(&self, harbour: &Harbour, place: LonLat) -> f64 {
        let from = Point::new(place.lon, place.lat);
        let to = point_of(harbour);
        let land_km = |from, to| {
            let points = Haversine.points_along_line(from, to, 1000.0 * STEP_KM, false);
            let on_land = points.filter(|&point| self.is_sea(point) == Some(false));
            STEP_KM * on_land.count() as f64
        };

        let bearing = Haversine.bearing(from, to);
        let half_way_m = Haversine.distance(from, to) / 2.0;
        let ways = [0.0, -STAND_OFF_DEG, STAND_OFF_DEG].map(|turn| {
            let bend = Haversine.destination(from, bearing + turn, half_way_m);
            land_km(from, bend) + land_km(bend, to)
        });
        ways.into_iter().fold(f64::INFINITY, f64::min)
    }

    /// Whether a harbour belongs to the region. Without a boundary, all do.
    fn is_at_home(&self, harbour: &Harbour) -> bool {
        let Some(boundary) = &self.plan.region.boundary else {
            return true;
        };
        if holds(boundary, harbour) {
            return true;
        }

        // A boundary of the sea alone leaves its ports outside, and one of the land alone may too.
        let slack_km = if self.sea_share > 1.0 - STRAY_SHARE {
            COAST_SLACK_KM + self.inland_km(harbour)
        } else if self.sea_share < STRAY_SHARE {
            COAST_SLACK_KM
        } else {
            return false;
        };
        let border = self.border.get_or_init(|| {
            let rings = boundary.polygons().flat_map(rings);
            let lines = rings.flat_map(|ring| ring.lines());
            NearestIndex::new(lines.map(|line| [line.start, line.end]))
        });
        let border_km = border.distance_km(earth::position(harbour.lon, harbour.lat));
        border_km.is_some_and(|km| km <= slack_km)
    }

    /// About how far a harbour is from the sea. It is 0 if none is near.
    fn inland_km(&self, harbour: &Harbour) -> f64 {
        let sees_sea = |&radius_km: &f64| {
            let steps = (TAU * radius_km / STEP_KM) as usize + 1;
            (0..steps).any(|step| {
                let bearing = 360.0 * step as f64 / steps as f64;
                let point = Haversine.destination(point_of(harbour), bearing, 1000.0 * radius_km);
                self.is_sea(point) == Some(true)
            })
        };
        let radii_km = (0_u32..).map(|step| STEP_KM * f64::from(step));
        let mut radii_km = radii_km.take_while(|&km| km <= MAX_INLAND_KM);
        radii_km.find(sees_sea).unwrap_or(0.0)
    }

    fn is_sea(&self, point: Point) -> Option<bool> {
        self.terrain.sea.is_sea(point.x(), point.y())
    }
}

/// Polygons across 180° may count their longitudes from either side.
fn holds(boundary: &PolygonSet, harbour: &Harbour) -> bool {
    [0.0, 360.0, -360.0].into_iter().any(|turn| {
        let point = Point::new(earth::wrap(harbour.lon) + turn, harbour.lat);
        let mut polygons = boundary.polygons();
        polygons.any(|polygon| polygon.intersects(&point))
    })
}

fn point_of(harbour: &Harbour) -> Point {
    Point::new(harbour.lon, harbour.lat)
}

fn km_to(harbour: &Harbour, place: LonLat) -> f64 {
    earth::distance_km(
        earth::position(harbour.lon, harbour.lat),
        earth::position(place.lon, place.lat),
    )
}

/// A name such as `Acapulco (65 km SE)`, which leads from the harbour to the area.
fn from_harbour(harbour: &Harbour, place: LonLat) -> TextBuf {
    let bearing = Haversine.bearing(point_of(harbour), Point::new(place.lon, place.lat));
    let sector = (bearing / 360.0 * COMPASS_POINTS.len() as f64).round() as usize;
    text!(
        "{name} ({km} km {point})",
        "{name} ({km} km {point})",
        name = &harbour.name,
        km = km_to(harbour, place).round() as u32,
        point = COMPASS_POINTS[sector % COMPASS_POINTS.len()],
    )
}

/// A name such as `16.50° N, 99.42° W`.
fn from_position(place: LonLat) -> TextBuf {
    let [north, _, east, _, south, _, west, _] = COMPASS_POINTS;
    text!(
        "{lat}° {north_or_south}, {lon}° {east_or_west}",
        "{lat}° {north_or_south}, {lon}° {east_or_west}",
        lat = format!("{:.2}", place.lat.abs()),
        north_or_south = if place.lat < 0.0 { south } else { north },
        lon = format!("{:.2}", place.lon.abs()),
        east_or_west = if place.lon < 0.0 { west } else { east },
    )
}
