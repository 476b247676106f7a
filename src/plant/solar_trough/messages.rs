//! The rules and notices of the parabolic trough.

use crate::text::{messages, notices};

notices! {
    pub(super) fn beam_from_hourly_global() -> Caveat {
        en: "its beam is modelled from hourly global irradiation, which at three test sites gave \
             3 to 16 % too little heat. Under haze or dust the beam can be 40 % too high; give \
             `dni` too",
        es: "su radiación directa se estima a partir de la irradiación global horaria, lo que en \
             tres sitios de prueba dio entre un 3 y un 16 % menos de calor. Con bruma o polvo, la \
             directa puede resultar un 40 % más alta que la real; proporcione también `dni`",
    }

    pub(super) fn beam_from_mean_global() -> Caveat {
        en: "its beam is modelled from mean global irradiation, which at three test sites gave 1 \
             to 18 % too much heat. Under haze or dust the beam can be 40 % too high; give `dni` \
             too",
        es: "su radiación directa se estima a partir de la irradiación global media, lo que en \
             tres sitios de prueba dio entre un 1 y un 18 % más de calor. Con bruma o polvo, la \
             directa puede resultar un 40 % más alta que la real; proporcione también `dni`",
    }

    pub(super) fn beam_from_mean_direct() -> Assumption {
        en: "its beam is modelled from mean direct irradiation, which at three test sites gave \
             within 12 % of the hourly heat",
        es: "su radiación directa se estima a partir de la irradiación directa media, lo que en \
             tres sitios de prueba dio un calor a menos de un 12 % del calculado por horas",
    }

    pub(super) fn oil_too_hot() -> Caveat {
        en: "`oil_out_c` is above 300 °C, the limit of the oil that it is modelled and priced \
             with",
        es: "`oil_out_c` supera los 300 °C, el límite del aceite con el que se calculan su \
             rendimiento y su costo",
    }
}

messages! {
    pub(super) fn min_dni(value: f64, limit: f64) {
        en: "DNI {value:.1} kWh/m² is at least {limit} kWh/m²",
        es: "la irradiación directa normal, {value:.1} kWh/m², es de {limit} kWh/m² como mínimo",
    }
}
