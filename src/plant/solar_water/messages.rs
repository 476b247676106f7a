//! The rules and notices of solar hot water.

use crate::text::{messages, notices};

notices! {
    pub(super) fn outside_fchart_range() -> Assumption {
        en: "f-chart was fitted to tilts of 30 to 90°, up to 120 m² of collectors, and 37.5 to \
             300 litres of storage for each m²; this plant is outside that range",
        es: "f-chart se ajustó para inclinaciones de 30 a 90°, hasta 120 m² de colectores y de \
             37.5 a 300 litros de almacenamiento por m²; esta planta queda fuera de ese intervalo",
    }
}

messages! {
    pub(super) fn min_solar_fraction(value: f64, limit: f64) {
        en: "solar fraction {value:.1} % is at least {limit} %",
        es: "la fracción solar, {value:.1} %, es de {limit} % como mínimo",
    }
}
