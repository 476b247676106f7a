//! The rules and notices of a wind farm.

use crate::text::{messages, notices};

notices! {
    pub(super) fn power_curve_approximate() -> Assumption {
        en: "its power curve is approximate: a cubic between the published cut-in and rated \
             speeds",
        es: "su curva de potencia es aproximada: una cúbica entre las velocidades de arranque y \
             nominal publicadas",
    }

    pub(super) fn power_curve_exceeds_betz(speed_m_s: f64) -> Caveat {
        en: "at {speed_m_s} m/s its curve exceeds the Betz limit for its rotor; check that the \
             power is in kW",
        es: "a {speed_m_s} m/s su curva supera el límite de Betz de su rotor; compruebe que la \
             potencia está en kW",
    }

    pub(super) fn power_curve_too_weak(max_kw: f64, rotor_m: f64) -> Caveat {
        en: "its curve peaks at {max_kw} kW, far too little for a rotor of {rotor_m} m. If the \
             power is in MW, head its column `power_mw`",
        es: "su curva alcanza {max_kw} kW, muy poco para un rotor de {rotor_m} m. Si la potencia \
             está en MW, titule su columna `power_mw`",
    }

    pub(super) fn power_curve_peaks_late(speed_m_s: f64) -> Caveat {
        en: "its power curve nears its peak only at {speed_m_s:.0} m/s, where turbines do so at 9 \
             to 15. If its speeds are in knots, mph or km/h, convert them to m/s",
        es: "su curva de potencia solo se acerca a su máximo a {speed_m_s:.0} m/s, y los \
             aerogeneradores lo hacen entre 9 y 15. Si sus velocidades están en nudos, mph o km/h, \
             conviértalas a m/s",
    }

    pub(super) fn power_curve_below_rating(max_kw: f64, rated_kw: f64) -> Caveat {
        en: "its curve peaks at {max_kw} kW, far below the rating of {rated_kw} kW. Check \
             `rated_kw`, and that the curve is in kW and not in percent",
        es: "su curva alcanza {max_kw} kW, muy por debajo de la potencia nominal de {rated_kw} kW. \
             Revise `rated_kw`, y que la curva esté en kW y no en porcentaje",
    }

    pub(super) fn power_curve_slopes_to_zero(from_m_s: f64, to_m_s: f64) -> Caveat {
        en: "its power curve has no row between {from_m_s} m/s and the 0 at {to_m_s} m/s, so the \
             power falls steadily over that range. If the turbine keeps its power until it cuts \
             out, give the row of {to_m_s} m/s the same power as that of {from_m_s} m/s, and make \
             it the last",
        es: "su curva de potencia no tiene filas entre {from_m_s} m/s y el 0 de {to_m_s} m/s, así \
             que la potencia baja de forma continua en ese intervalo. Si el aerogenerador mantiene \
             su potencia hasta el corte, dé a la fila de {to_m_s} m/s la misma potencia que a la \
             de {from_m_s} m/s, y déjela como última",
    }

    pub(super) fn power_curve_ends_early(speed_m_s: f64) -> Caveat {
        en: "its power curve ends at {speed_m_s} m/s, and that last row is taken as the cut-out \
             speed, so stronger winds give no power. Add a row at the real cut-out speed, often \
             25 m/s, or a last row of 0 kW if the turbine does stop there",
        es: "su curva de potencia termina en {speed_m_s} m/s, y esa última fila se toma como la \
             velocidad de corte, así que los vientos más fuertes no dan potencia. Añada una fila \
             con la velocidad de corte real, a menudo 25 m/s, o una última fila de 0 kW si el \
             aerogenerador sí se detiene ahí",
    }

    pub(super) fn wind_unrelated_to_load() -> Assumption {
        en: "the wind has no hours, so it is taken to be unrelated to the hourly load and prices",
        es: "el viento no tiene datos horarios, así que se supone independiente de la demanda y \
             de los precios horarios",
    }

    pub(super) fn offshore_farm_size_differs() -> Caveat {
        en: "its cost per kW is that of 40 turbines of 15 MW, which other farms will not match; \
             give `capex_usd_per_kw` if you have it",
        es: "su costo por kW es el de 40 aerogeneradores de 15 MW, que otros parques no \
             igualarán; indique `capex_usd_per_kw` si lo conoce",
    }

    pub(super) fn construction_finance_counted_twice() -> Caveat {
        en: "its capital cost already holds construction finance, which `construction_months` \
             adds again",
        es: "su inversión ya incluye el financiamiento de la construcción, que \
             `construction_months` vuelve a sumar",
    }

    pub(super) fn limit_beyond_cost_fits(key: &str, fitted_to: f64) -> Caveat {
        en: "`{key}` is above {fitted_to}, where its cost fits end; costs beyond that are \
             unreliable",
        es: "`{key}` supera {fitted_to}, donde terminan los ajustes de sus costos; más allá, los \
             costos no son confiables",
    }

    pub(super) fn wave_height_assumed(height_m: f64) -> Assumption {
        en: "with no wave record of a year or more, its costs assume a mean wave height of \
             {height_m} m (`mean_hs_m`)",
        es: "sin un registro de oleaje de al menos un año, sus costos suponen una altura media de \
             ola de {height_m} m (`mean_hs_m`)",
    }

    pub(super) fn wave_height_assumed_in_gaps(height_m: f64) -> Assumption {
        en: "where the waves have no data, its costs assume a mean wave height of {height_m} m \
             (`mean_hs_m`)",
        es: "donde no hay datos de oleaje, sus costos suponen una altura media de ola de \
             {height_m} m (`mean_hs_m`)",
    }

    pub(super) fn tariff_replaces_contract() -> Caveat {
        en: "its own finance has a tariff, which is used in place of its `contract`",
        es: "su propio financiamiento tiene una tarifa, que se usa en lugar de su `contract`",
    }

    pub(super) fn wind_energy_given() -> Caveat {
        en: "its energy is given, so it does not depend on the wind",
        es: "su energía es un dato, así que no depende del viento",
    }

    pub(super) fn wind_scaled_to_mast(
        factor: f64,
        steps: f64,
        bias_m_s: f64,
        bias_pct: f64,
        rmse_m_s: f64,
        correlation: f64,
    ) -> Assumption {
        en: "speeds are scaled by {factor:.3} to the mast. Over {steps:.0} common steps the \
             input's bias is {bias_m_s:+.2} m/s ({bias_pct:+.1} %), its RMSE {rmse_m_s:.2} m/s \
             and its correlation {correlation:.2}. One mast's ratio holds only near it",
        es: "las velocidades se multiplican por {factor:.3} para ajustarlas a la torre de \
             medición. En {steps:.0} pasos comunes, el sesgo del insumo es de {bias_m_s:+.2} m/s \
             ({bias_pct:+.1} %), su error cuadrático medio de {rmse_m_s:.2} m/s y su correlación \
             de {correlation:.2}. El factor de una torre solo vale cerca de ella",
    }

    pub(super) fn wind_scaled_to_atlas(height_m: f64) -> Assumption {
        en: "speeds are scaled to the atlas's mean at {height_m} m, by 0.5 to 2, where it has \
             one; the layer `wind_bias` gives the input's bias",
        es: "las velocidades se ajustan a la media del atlas a {height_m} m, donde existe, con un \
             factor de 0.5 a 2; la capa `wind_bias` da el sesgo del insumo",
    }
}

messages! {
    pub(super) fn wind_known() {
        en: "the wind is known",
        es: "se conoce el viento",
    }

    pub(super) fn min_speed_at_100_m(value: f64, limit: f64) {
        en: "mean wind at 100 m {value:.2} m/s is at least {limit} m/s",
        es: "el viento medio a 100 m, {value:.2} m/s, es de {limit} m/s como mínimo",
    }

    pub(super) fn min_hub_speed(value: f64, limit: f64) {
        en: "mean speed at the hub {value:.1} m/s is at least {limit} m/s",
        es: "la velocidad media en el buje, {value:.1} m/s, es de {limit} m/s como mínimo",
    }
}
