//! The rules and notices of the open cycle.

use crate::text::{Text, messages, notices};

notices! {
    pub(super) fn osmosis_too_small(capacity_m3: f64, peak_m3: f64) -> Caveat {
        en: "its reverse osmosis is priced for {capacity_m3} m³ a day, and its busiest month \
             needs {peak_m3:.0} (`capacity_m3_per_day`)",
        es: "el costo de su ósmosis inversa corresponde a {capacity_m3} m³ al día, y su mes de \
             mayor demanda necesita {peak_m3:.0} (`capacity_m3_per_day`)",
    }

    pub(super) fn pipe_speed_unusual(side: Text, speed_m_s: f64, key: &str) -> Assumption {
        en: "at its peak flow and 28 and 5 °C, the {side} water runs at {speed_m_s:.1} m/s, \
             outside the usual 0.5 to 2 (`{key}`)",
        es: "con su caudal máximo y a 28 y 5 °C, el agua {side} circula a {speed_m_s:.1} m/s, \
             fuera del intervalo habitual de 0.5 a 2 (`{key}`)",
    }

    pub(super) fn open_cycle_size_outside_fit() -> Caveat {
        en: "`net_kw` is outside 1.4 to 100 MW, the sizes that its cost curve was fitted to",
        es: "`net_kw` está fuera del intervalo de 1.4 a 100 MW, los tamaños con los que se ajustó \
             su curva de costos",
    }
}

messages! {
    pub(super) fn min_gradient_for_open_cycle(value: f64, limit: f64) {
        en: "mean gradient, for the model to hold, {value:.1} K is at least {limit} K",
        es: "el gradiente medio para que el modelo sea válido, {value:.1} K, es de {limit} K como \
             mínimo",
    }
}
