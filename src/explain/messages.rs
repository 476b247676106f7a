//! The rules that a pipeline adds to a plant's own, and the notices on the user's sites.

use crate::text::{messages, notices};

notices! {
    pub(super) fn points_may_be_swapped(points: usize) -> Caveat {
        en: "{points} point(s) lie outside the region, and would lie in it with longitude and \
             latitude swapped. Check the columns",
        es: "{points} punto(s) quedan fuera de la región, y quedarían dentro si se intercambiaran \
             la longitud y la latitud. Revise las columnas",
    }
}

messages! {
    pub(super) fn exclusion_covers_cell(exclusion: &str) {
        en: "the raster of {exclusion} covers the cell",
        es: "el ráster de {exclusion} cubre la celda",
    }

    pub(super) fn clear_of_exclusion(exclusion: &str) {
        en: "the cell is clear of {exclusion}",
        es: "la celda está fuera de {exclusion}",
    }

    pub(super) fn min_patch_area(limit_km2: f64) {
        en: "its patch of feasible cells is at least {limit_km2} km²",
        es: "su zona de celdas factibles mide {limit_km2} km² como mínimo",
    }
}
