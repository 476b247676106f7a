//! The notices on a solar record.

use crate::text::notices;

notices! {
    pub(super) fn annual_irradiation_spread() -> Assumption {
        en: "the annual irradiation is spread over the months at a constant clearness index",
        es: "la irradiación anual se reparte entre los meses con un índice de claridad constante",
    }

    pub(super) fn annual_beam_in_every_month() -> Assumption {
        en: "the annual direct irradiation is taken to hold in every month, which errs by 10 % or \
             more beyond 45° of latitude",
        es: "se supone que la irradiación directa anual vale para todos los meses, lo que da un \
             error del 10 % o más a partir de los 45° de latitud",
    }

    pub(super) fn solar_record_lacks_months() -> Caveat {
        en: "the record lacks some calendar months, so the solar plants have no data. Give a \
             whole year",
        es: "al registro le faltan algunos meses del año, así que las plantas solares no tienen \
             datos. Proporcione un año completo",
    }

    pub(super) fn air_assumed(ambient_c: f64) -> Assumption {
        en: "with no air temperature among the inputs, the air is assumed to be at {ambient_c} °C \
             (`ambient_c`)",
        es: "como ningún insumo da la temperatura del aire, se supone que es de {ambient_c} °C \
             (`ambient_c`)",
    }

    pub(super) fn air_assumed_in_gaps(ambient_c: f64) -> Assumption {
        en: "where the air temperature has no data, the air is assumed to be at {ambient_c} °C \
             (`ambient_c`)",
        es: "donde no hay datos de la temperatura del aire, se supone que es de {ambient_c} °C \
             (`ambient_c`)",
    }
}
