//! The rules that a pipeline adds to a plant's own, and the notices on the user's sites.

use crate::text::{messages, notices};

notices! {
    pub(super) fn site_in_sea_ice() -> Caveat {
        en: "sea ice forms here in an ordinary winter. Its costs and its yield allow for no ice \
             loads, icing or lost access",
        es: "aquí se forma hielo marino en un invierno normal. Sus costos y su producción no \
             consideran las cargas del hielo, el engelamiento ni la falta de acceso",
    }

    pub(super) fn points_may_be_swapped(points: usize) -> Caveat {
        en: "{points} point(s) lie outside the region, and would lie in it with longitude and \
             latitude swapped. Check the columns",
        es: "{points} punto(s) quedan fuera de la región, y quedarían dentro si se intercambiaran \
             la longitud y la latitud. Revise las columnas",
    }

    pub(super) fn points_may_lack_sign(points: usize, first: &str) -> Caveat {
        en: "{points} point(s) lie outside the region, and would lie inside it with the opposite \
             sign. The first is {first}. Write the west and the south with a minus sign",
        es: "{points} punto(s) quedan fuera de la región, y quedarían dentro con el signo \
             opuesto. El primero es {first}. Escriba el oeste y el sur con signo menos",
    }

    pub(super) fn points_without_position(rows: usize, first: &str) -> Caveat {
        en: "{rows} row(s) have no position, so they are listed but not ranked. The first is \
             {first}",
        es: "{rows} fila(s) no tienen posición, así que aparecen sin clasificar. La primera es \
             {first}",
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
