//! The ports and grid points that a run cannot use, and the slips that may have misplaced them.

use std::collections::BTreeSet;

use super::messages;
use crate::grid::{Bounds, earth};
use crate::input::vector::Vectors;
use crate::sea::Harbour;
use crate::text::{Notice, notices};

notices! {
    fn harbours_without_position(rows: usize, names: &str) -> Caveat {
        en: "{rows} row(s) are not used, since a coordinate is blank or holds no number: {names}. \
             Fill in their positions",
        es: "{rows} fila(s) no se usan, pues una coordenada está en blanco o no contiene un \
             número: {names}. Complete sus posiciones",
    }
}

/// A harbour this near to the region would probably be used if a route to it were known.
const NEAR_REGION_KM: f64 = 200.0;
/// A mended position is plausible within this distance of the region.
const PLAUSIBLE_KM: f64 = 1000.0;
/// No route by sea is followed further than this.
const OUT_OF_REACH_KM: f64 = 3000.0;
/// A list with more places than this off the bathymetry was made for a wider area.
const MAX_STRAYS: usize = 20;
/// The globe is divided into sectors of this size, to tell how far a list is spread.
const SECTOR_DEG: f64 = 45.0;
/// A list is worldwide if its places off the bathymetry lie in this many sectors.
const WORLDWIDE_SECTORS: usize = 4;
/// In a list for a wider area, only a place this far from all the other strays is suspect.
const LONELY_KM: f64 = 1000.0;
/// No more than this many places get a notice of their own.
const MAX_HINTS: usize = 10;
/// No more than this many rows without a position are named.
const MAX_UNPLACED_NAMES: usize = 20;

/// The notice on the features that have no position. Each of the `names` is a feature's.
pub(super) fn without_position(vectors: &Vectors, names: &[String]) -> Option<Notice> {
    let mut labels = Vec::new();
    for (feature, name) in vectors.features.iter().zip(names) {
        if !feature.has_shape() {
            labels.push(match (feature.line, vectors.files.len()) {
                (Some(line), 1) => format!("{name} ({}:{line})", file_name(vectors)),
                _ => name.clone(),
            });
        }
    }

    let rows = labels.len();
    if rows > MAX_UNPLACED_NAMES {
        labels.truncate(MAX_UNPLACED_NAMES);
        labels.push("…".to_owned());
    }
    (rows > 0).then(|| harbours_without_position(rows, &labels.join(", ")))
}

fn file_name(vectors: &Vectors) -> String {
    let name = vectors.files[0].path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The notices on those of `harbours` from which no route leads to a `region`.
pub(super) fn unused(harbours: &[Harbour], region: Bounds, bathymetry: Bounds) -> Vec<Notice> {
    let near = region.widened_km(NEAR_REGION_KM);
    let plausible = region.widened_km(PLAUSIBLE_KM);
    let within_reach = region.widened_km(OUT_OF_REACH_KM);
    let is_plausible = |lon, lat| bathymetry.contains(lon, lat) && plausible.contains(lon, lat);

    let mut at_edge = Vec::new();
    let mut slipped = Vec::new();
    let mut strays = Vec::new();
    for harbour in harbours {
        let is_on_grid = harbour.lies_in(bathymetry);
        if is_on_grid && harbour.lies_in(within_reach) {
            continue;
        }
        match hint(harbour, is_plausible) {
            _ if harbour.lies_in(near) => at_edge.push(harbour),
            Some(notice) => slipped.push((harbour, notice)),
            None => strays.push(harbour),
        }
    }

    let is_worldwide = sectors(&strays) >= WORLDWIDE_SECTORS;
    if is_worldwide {
        slipped.clear();
    }
    if is_worldwide || strays.len() > MAX_STRAYS {
        slipped.retain(|(harbour, _)| is_lonely(harbour, &strays));
        strays.clear();
    }
    // A far place that lies on the bathymetry is simply not the nearest.
    strays.retain(|harbour| !harbour.lies_in(bathymetry));

    let mut notices = Vec::new();
    for (index, (harbour, notice)) in slipped.into_iter().enumerate() {
        if index < MAX_HINTS {
            notices.push(notice);
        } else {
            strays.push(harbour);
        }
    }
    if !at_edge.is_empty() {
        let names = Harbour::names(&at_edge);
        notices.push(messages::harbours_off_bathymetry(at_edge.len(), &names));
    }
    if !strays.is_empty() {
        let names = Harbour::names(&strays);
        notices.push(messages::harbours_elsewhere(
            strays.len(),
            harbours.len(),
            &names,
        ));
    }
    notices
}

/// The notice that names the slip without which a harbour would be at a plausible place.
pub(super) fn hint(harbour: &Harbour, is_plausible: impl Fn(f64, f64) -> bool) -> Option<Notice> {
    let lon = earth::wrap(harbour.lon);
    let lat = harbour.lat;
    let mendings = [
        (messages::OPPOSITE_LONGITUDE, -lon, lat),
        (messages::OPPOSITE_LATITUDE, lon, -lat),
        (messages::SWAPPED, lat, lon),
        (messages::OPPOSITE_SIGNS, -lon, -lat),
        (messages::SWAPPED_AND_OPPOSITE, -lat, lon),
    ];
    let (mending, mended_lon, mended_lat) = mendings
        .into_iter()
        .find(|&(_, lon, lat)| is_plausible(lon, lat))?;
    Some(messages::harbour_misplaced(
        &harbour.name,
        lon,
        lat,
        mending,
        mended_lon,
        mended_lat,
    ))
}

/// The number of the globe's sectors that hold any of `harbours`.
fn sectors(harbours: &[&Harbour]) -> usize {
    let index = |degrees: f64| (degrees / SECTOR_DEG).floor() as i64;
    let sector = |harbour: &&Harbour| [index(earth::wrap(harbour.lon)), index(harbour.lat)];
    harbours.iter().map(sector).collect::<BTreeSet<_>>().len()
}

fn is_lonely(harbour: &Harbour, others: &[&Harbour]) -> bool {
    let around = Bounds::point(harbour.lon, harbour.lat).widened_km(LONELY_KM);
    !others.iter().any(|other| other.lies_in(around))
}
