//! Choosing a country's own areas from a reply, and holding them against the atlas.

use geo::{BooleanOps, Coord, MapCoords, MultiPolygon, Polygon};

use super::join::{Surroundings, area_km2, cut_at_180, merged, moved_into};
use super::reply::{Area, quoted};
use crate::grid::Bounds;
use crate::input::vector::unwrap_polygon;

/// An area lies where the atlas has the country if this share of it does.
const MIN_SHARE_IN_ATLAS: f64 = 0.25;
/// Treaties move lines by tens of miles, so two seas may differ by this much whatever their size.
const ORDINARY_DIFFERENCE_KM2: f64 = 20_000.0;
/// Beyond that, two seas are not the same country's if they share less than this of the larger.
const MIN_AGREEMENT: f64 = 0.2;
/// The user is told if they share less than this.
const CLOSE_AGREEMENT: f64 = 0.8;
/// A shared area that adds less than this to the zone is not worth a word.
pub(super) const MIN_NOTED_KM2: f64 = 1.0;

/// A country's land and sea, and what its user should know of them.
pub(super) struct Zone {
    pub(super) shape: MultiPolygon,
    pub(super) notes: Vec<String>,
    /// The sea that is shared or disputed, and is no part of the shape.
    pub(super) left_out_km2: f64,
}

/// An area of the reply, in the longitudes of the atlas's zone.
struct Placed {
    name: String,
    shape: MultiPolygon,
    is_shared: bool,
    /// Whether the country is the first that it names.
    is_first_named: bool,
}

impl Zone {
    /// The zone of the country that has these `codes`. It fails if `areas` cannot be that zone.
    pub(super) fn new(
        areas: &[Area],
        codes: &[&str],
        atlas: &Surroundings,
    ) -> Result<Self, String> {
        let placed = place(areas, codes, atlas);
        // All the sea of some territories is claimed by another state, as that of Taiwan is.
        let has_undisputed = placed.iter().any(|area| !area.is_shared);
        let is_taken = |area: &Placed| !area.is_shared || (!has_undisputed && area.is_first_named);
        let (taken, left): (Vec<Placed>, Vec<Placed>) = placed.into_iter().partition(is_taken);
        if taken.is_empty() {
            return Err(format!("it has no zone for the code {}", codes[0]));
        }

        let sea = merged(taken.iter().flat_map(|area| area.shape.clone()));
        let shared_sea = merged(left.iter().flat_map(|area| area.shape.clone()));
        let mut notes = Vec::from_iter(compare(&sea, &shared_sea, atlas)?);
        for area in taken.iter().filter(|area| area.is_shared) {
            notes.push(format!(
                "Its sea is not the country's alone: {}.",
                area.name
            ));
        }
        for area in &left {
            let km2 = area_km2(&area.shape.difference(&sea));
            if km2 >= MIN_NOTED_KM2 {
                let name = &area.name;
                notes.push(format!(
                    "{km2:.0} km² are shared or disputed, and left out: {name}."
                ));
            }
        }

        let shape = cut_at_180(&atlas.joined(&sea, &shared_sea));
        Ok(Self {
            shape,
            notes,
            left_out_km2: area_km2(&shared_sea.difference(&sea)),
        })
    }
}

/// The areas in which the country has a part, with their axes in the order that fits the atlas.
fn place(areas: &[Area], codes: &[&str], atlas: &Surroundings) -> Vec<Placed> {
    let is_ours = |code: &Option<String>| code.as_deref().is_some_and(|code| codes.contains(&code));
    let are_swapped = has_swapped_axes(areas, atlas);

    let mut placed = Vec::new();
    for area in areas {
        let fields = &area.fields;
        let shape = shape_of(&area.polygons, are_swapped, atlas.frame);
        // An area with no code of its own is as likely a remote territory as a part of the country.
        let is_uncoded_part = fields.iso_ter1.as_deref().is_none_or(str::is_empty)
            && is_ours(&fields.iso_sov1)
            && share_within(&shape, &atlas.zone) >= MIN_SHARE_IN_ATLAS;
        let is_first_named = is_ours(&fields.iso_ter1) || is_uncoded_part;

        if is_first_named || is_ours(&fields.iso_ter2) || is_ours(&fields.iso_ter3) {
            placed.push(Placed {
                name: quoted(fields.geoname.as_deref().unwrap_or("an area with no name")),
                shape,
                is_shared: !is_first_named || fields.pol_type.as_deref().is_some_and(is_shared),
                is_first_named,
            });
        }
    }
    placed
}

fn is_shared(pol_type: &str) -> bool {
    pol_type.starts_with("Joint") || pol_type.starts_with("Overlapping")
}

/// Whether the reply has latitudes first, as a service of version 2 may write them.
fn has_swapped_axes(areas: &[Area], atlas: &Surroundings) -> bool {
    let share = |are_swapped: bool| {
        let polygons = areas.iter().flat_map(|area| &area.polygons);
        share_within(&shape_of(polygons, are_swapped, atlas.frame), &atlas.zone)
    };
    // Near the diagonal of the map both orders lie on the country, so the other must be far better.
    let as_sent = share(false);
    as_sent < 0.5 && share(true) > MIN_SHARE_IN_ATLAS.max(2.0 * as_sent)
}

fn shape_of<'a>(
    polygons: impl IntoIterator<Item = &'a Polygon>,
    are_swapped: bool,
    frame: Bounds,
) -> MultiPolygon {
    let ordered = |Coord { x, y }| {
        if are_swapped {
            Coord { x: y, y: x }
        } else {
            Coord { x, y }
        }
    };
    let polygons = polygons
        .into_iter()
        .map(|polygon| polygon.map_coords(ordered));
    moved_into(frame, polygons.map(unwrap_polygon))
}

/// The share of `shape` that lies in `zone`. It is 0 for a shape with no area.
fn share_within(shape: &MultiPolygon, zone: &MultiPolygon) -> f64 {
    area_km2(&shape.intersection(zone)) / area_km2(shape).max(f64::MIN_POSITIVE)
}

/// Fails if `sea` is grossly unlike the atlas's, and gives a note if it is notably so.
fn compare(
    sea: &MultiPolygon,
    shared_sea: &MultiPolygon,
    atlas: &Surroundings,
) -> Result<Option<String>, String> {
    let atlas_sea = atlas
        .zone
        .difference(&atlas.land)
        .difference(&shared_sea.difference(sea));
    let atlas_km2 = area_km2(&atlas_sea);
    let sea_km2 = area_km2(sea);
    let common_km2 = area_km2(&sea.intersection(&atlas.zone));
    let larger_km2 = sea_km2.max(atlas_km2);

    let figures = format!(
        "{sea_km2:.0} km² of sea and the atlas's approximate zone {atlas_km2:.0} km², with \
         {common_km2:.0} km² in common"
    );
    let is_ordinary = larger_km2 - common_km2 < ORDINARY_DIFFERENCE_KM2;
    if common_km2 == 0.0 || (!is_ordinary && common_km2 < MIN_AGREEMENT * larger_km2) {
        return Err(format!(
            "its zone cannot be this country's: it has {figures}"
        ));
    }
    let is_notable = common_km2 < CLOSE_AGREEMENT * larger_km2;
    Ok(is_notable.then(|| format!("Marine Regions' zone has {figures}.")))
}
