//! The notices on a wind record.

use crate::text::notices;

notices! {
    pub(super) fn wind_shear_assumed(level_m: f64, at_sea: f64, on_land: f64) -> Assumption {
        en: "the input has one level, at {level_m} m, so speeds at other heights assume a shear \
             exponent of {at_sea} at sea and {on_land} on land",
        es: "el insumo tiene un solo nivel, a {level_m} m, así que para otras alturas se supone \
             un exponente de cizalladura de {at_sea} en el mar y de {on_land} en tierra",
    }

    pub(super) fn wind_spread_assumed(shape: f64) -> Assumption {
        en: "the input holds means, so the spread of speeds is assumed to be Weibull with k = \
             {shape}",
        es: "el insumo contiene promedios, así que se supone que las velocidades siguen una \
             distribución de Weibull con k = {shape}",
    }

    pub(super) fn wind_from_mean_components() -> Caveat {
        en: "speeds come from mean components, which understate them wherever the wind turns. \
             Give mean speeds or hourly data",
        es: "las velocidades se obtienen de componentes promedio, que las subestiman donde el \
             viento cambia de dirección. Proporcione velocidades medias o datos horarios",
    }
}
