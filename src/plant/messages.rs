//! The rules and notices that several models share.

use crate::text::{Text, messages, notices};

notices! {
    pub(super) fn setting_does_not_apply(place: Text, key: &str) -> Caveat {
        en: "it stands {place}, where `{key}` does not apply",
        es: "se ubica {place}, donde `{key}` no se aplica",
    }

    pub(super) fn debt_and_tax_ignored() -> Caveat {
        en: "the `discounted` method gives costs before debt and tax; set `finance.method = \
             \"equity\"` to include them",
        es: "el método `discounted` da los costos antes de deuda e impuestos; indique \
             `finance.method = \"equity\"` para incluirlos",
    }

    pub(super) fn illustrative() -> Caveat {
        en: "it is illustrative only: a record of under 28 days is weather, not climate. It is \
             left out of totals and comparisons",
        es: "es solo ilustrativa: un registro de menos de 28 días describe el tiempo, no el \
             clima. Queda fuera de los totales y de las comparaciones",
    }

    pub(super) fn heat_given() -> Caveat {
        en: "its heat is given, so it does not depend on the sun",
        es: "su producción de calor es un dato, así que no depende del sol",
    }
}

messages! {
    pub(super) fn elevation_known() {
        en: "the elevation is known",
        es: "se conoce la elevación",
    }

    pub(super) fn distance_to_shore_known() {
        en: "the distance to shore is known",
        es: "se conoce la distancia a la costa",
    }

    pub(super) fn cell_is_land() {
        en: "the cell is land",
        es: "la celda es tierra",
    }

    pub(super) fn cell_is_sea() {
        en: "the cell is sea",
        es: "la celda es mar",
    }

    pub(super) fn cell_is_not_lake() {
        en: "the cell is not in a lake (see `inputs.lakes`)",
        es: "la celda no está en un lago (vea `inputs.lakes`)",
    }

    pub(super) fn grid_reachable() {
        en: "a grid connection point can be reached",
        es: "se puede llegar a un punto de conexión a la red",
    }

    pub(super) fn delivers_energy() {
        en: "the plant delivers energy",
        es: "la planta entrega energía",
    }

    pub(super) fn intake_temperatures_known() {
        en: "the temperature at both intakes is known",
        es: "se conoce la temperatura en las dos tomas",
    }

    pub(super) fn monthly_irradiation_known() {
        en: "every month's irradiation is known",
        es: "se conoce la irradiación de todos los meses",
    }

    pub(super) fn min_depth(value: f64, limit: f64) {
        en: "depth {value:.1} m is at least {limit} m",
        es: "la profundidad, {value:.1} m, es de {limit} m como mínimo",
    }

    pub(super) fn max_depth(value: f64, limit: f64) {
        en: "depth {value:.1} m is at most {limit} m",
        es: "la profundidad, {value:.1} m, es de {limit} m como máximo",
    }

    pub(super) fn min_elevation(value: f64, limit: f64) {
        en: "elevation {value:.1} m is at least {limit} m",
        es: "la elevación, {value:.1} m, es de {limit} m como mínimo",
    }

    pub(super) fn min_distance_to_shore(value: f64, limit: f64) {
        en: "distance to shore {value:.1} km is at least {limit} km",
        es: "la distancia a la costa, {value:.1} km, es de {limit} km como mínimo",
    }

    pub(super) fn max_distance_to_shore(value: f64, limit: f64) {
        en: "distance to shore {value:.1} km is at most {limit} km",
        es: "la distancia a la costa, {value:.1} km, es de {limit} km como máximo",
    }

    pub(super) fn max_distance_to_port(value: f64, limit: f64) {
        en: "distance to port {value:.1} km is at most {limit} km",
        es: "la distancia al puerto, {value:.1} km, es de {limit} km como máximo",
    }

    pub(super) fn max_distance_to_grid(value: f64, limit: f64) {
        en: "distance to the grid {value:.1} km is at most {limit} km",
        es: "la distancia a la red, {value:.1} km, es de {limit} km como máximo",
    }

    pub(super) fn max_slope(value: f64, limit: f64) {
        en: "slope {value:.1} % is at most {limit} %",
        es: "la pendiente, {value:.1} %, es de {limit} % como máximo",
    }

    pub(super) fn max_levelised_cost(value: f64, limit: f64) {
        en: "levelised cost {value:.1} USD/MWh is at most {limit} USD/MWh",
        es: "el costo nivelado, {value:.1} USD/MWh, es de {limit} USD/MWh como máximo",
    }

    pub(super) fn max_cable_span(value: f64, limit: f64) {
        en: "AC cable's span {value:.1} km is at most {limit} km",
        es: "el tramo del cable de CA, {value:.1} km, es de {limit} km como máximo",
    }

    pub(super) fn min_depth_for_cold_intake(value: f64, limit: f64) {
        en: "depth, for the cold intake, {value:.1} m is at least {limit} m",
        es: "la profundidad para la toma fría, {value:.1} m, es de {limit} m como mínimo",
    }

    pub(super) fn min_mean_gradient(value: f64, limit: f64) {
        en: "mean gradient {value:.1} K is at least {limit} K",
        es: "el gradiente medio, {value:.1} K, es de {limit} K como mínimo",
    }

    pub(super) fn min_monthly_gradient(value: f64, limit: f64) {
        en: "least gradient {value:.1} K is at least {limit} K",
        es: "el gradiente del peor mes, {value:.1} K, es de {limit} K como mínimo",
    }
}
