//! The rules and notices of a wave farm.

use crate::text::{messages, notices};

notices! {
    pub(super) fn wave_energy_given() -> Caveat {
        en: "its energy is given, so it does not depend on the waves",
        es: "su energía es un dato, así que no depende del oleaje",
    }

    pub(super) fn power_matrix_unit_assumed(peak_kw: f64) -> Assumption {
        en: "its power matrix states no unit, so it is read as kW, with a peak of {peak_kw} kW. \
             State W, kW or MW in its corner cell, as in `kW:hs_m/te_s`",
        es: "su matriz de potencia no indica la unidad, así que se lee en kW, con un máximo de \
             {peak_kw} kW. Indique W, kW o MW en la celda de la esquina, como en `kW:hs_m/te_s`",
    }

    pub(super) fn power_matrix_too_strong(peak_kw: f64) -> Caveat {
        en: "its power matrix peaks at {peak_kw} kW, far above any one converter. If it is in W, \
             say so in its corner cell: `W:hs_m/te_s`",
        es: "su matriz de potencia alcanza {peak_kw} kW, muy por encima de cualquier convertidor. \
             Si está en W, indíquelo en la celda de la esquina: `W:hs_m/te_s`",
    }

    pub(super) fn device_costs_unknown() -> Caveat {
        en: "no costs are known for this device, so it has energy and no LCOE. Add \
             `capex_usd_per_kw` and `opex_usd_per_kw_year`",
        es: "no se conocen los costos de este dispositivo, así que tiene energía pero no costo \
             nivelado. Añada `capex_usd_per_kw` y `opex_usd_per_kw_year`",
    }

    pub(super) fn device_costs_too_low(capex_usd_per_kw: f64, opex_usd_per_kw: f64) -> Caveat {
        en: "its costs are far below any built design: {capex_usd_per_kw:.0} USD/kW and \
             {opex_usd_per_kw:.0} USD/kW a year, against 15,749 and 190 for 100 RM3 in NREL's SAM",
        es: "sus costos están muy por debajo de los de cualquier diseño construido: \
             {capex_usd_per_kw:.0} USD/kW y {opex_usd_per_kw:.0} USD/kW al año, frente a 15749 y \
             190 de 100 RM3 en el modelo SAM del NREL",
    }

    pub(super) fn wave_farm_size_outside_fit(farm_mw: f64, min_mw: f64, max_mw: f64) -> Caveat {
        en: "its built-in costs are those of farms of 1 to 100 converters ({min_mw:.2} to \
             {max_mw:.1} MW), and are extrapolated to its size of {farm_mw:.2} MW. Give \
             `capex_usd_per_kw` and `opex_usd_per_kw_year` if you have them",
        es: "sus costos incorporados son los de parques de 1 a 100 convertidores (de {min_mw:.2} a \
             {max_mw:.1} MW), y se extrapolan a su tamaño de {farm_mw:.2} MW. Indique \
             `capex_usd_per_kw` y `opex_usd_per_kw_year` si los conoce",
    }

    pub(super) fn device_depths_unknown() -> Caveat {
        en: "its depth range is not known, so only `min_depth_m` and `max_depth_m` limit it",
        es: "no se conoce su intervalo de profundidades, así que solo lo limitan `min_depth_m` y \
             `max_depth_m`",
    }
}

messages! {
    pub(super) fn wave_climate_known() {
        en: "the wave climate is known",
        es: "se conoce el clima de oleaje",
    }

    pub(super) fn extreme_wave_height_known() {
        en: "the 50-year wave height is known",
        es: "se conoce la altura de ola de 50 años",
    }

    pub(super) fn min_wave_power(value: f64, limit: f64) {
        en: "wave power {value:.1} kW/m is at least {limit} kW/m",
        es: "la potencia del oleaje, {value:.1} kW/m, es de {limit} kW/m como mínimo",
    }

    pub(super) fn max_extreme_wave_height(value: f64, limit: f64) {
        en: "50-year wave height {value:.1} m is at most {limit} m",
        es: "la altura de ola de 50 años, {value:.1} m, es de {limit} m como máximo",
    }
}
