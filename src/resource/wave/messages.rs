//! The notices on a wave record.

use crate::text::notices;

notices! {
    pub(super) fn wave_period_derived(wanted: &str, factor: f64, held: &str) -> Assumption {
        en: "the input has no {wanted}, so the period is derived as {wanted} = {factor:.4} × \
             {held}, which holds only for single-peaked seas",
        es: "el insumo no tiene {wanted}, así que el periodo se obtiene como {wanted} = \
             {factor:.4} × {held}, lo que solo vale para espectros de un solo pico",
    }

    pub(super) fn waves_are_means() -> Caveat {
        en: "the steps are daily or monthly means, which understate wave power by 10 % or more",
        es: "los pasos son promedios diarios o mensuales, que subestiman la potencia del oleaje \
             en un 10 % o más",
    }

    pub(super) fn wave_record_short() -> Assumption {
        en: "the record is shorter than the 10 years that a resource assessment asks for",
        es: "el registro dura menos de los 10 años que exige una evaluación del recurso",
    }
}
