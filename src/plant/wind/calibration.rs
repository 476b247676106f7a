//! Offshore, `capex_multiplier` replaces a calibration, where for any other plant it scales a cost.

use super::settings::{ByFoundation, WindSettings};
use super::turbine::Siting;
use crate::plant::{ConfiguredPlant, Context};
use crate::settings::word;
use crate::text::{Notice, notices};

/// The notices show the values that would raise the default cost by this factor.
const EXAMPLE_FACTOR: f64 = 1.2;

notices! {
    fn multiplier_replaces_calibration(
        fixed: f64,
        floating: f64,
        default_fixed: f64,
        default_floating: f64,
        raised_fixed: f64,
        raised_floating: f64,
    ) -> Caveat {
        en: "`capex_multiplier` does not scale the default cost at sea: {fixed} replaces the \
             calibration of {default_fixed} for fixed foundations, and {floating} replaces \
             {default_floating} for floating ones. Values of {raised_fixed:.2} and \
             {raised_floating:.2} would add 20 %",
        es: "`capex_multiplier` no multiplica el costo predeterminado en el mar: {fixed} sustituye \
             la calibración de {default_fixed} de las cimentaciones fijas, y {floating} sustituye \
             el {default_floating} de las flotantes. Los valores {raised_fixed:.2} y \
             {raised_floating:.2} añadirían un 20 %",
    }

    fn draws_replace_calibration(key: &str, fixed: f64, floating: f64) -> Caveat {
        en: "each draw of `{key}` replaces the calibration, which is {fixed} for fixed \
             foundations and {floating} for floating ones, and does not scale it. To scale the \
             cost, vary `capex_multiplier` without the plant's name",
        es: "cada muestra de `{key}` sustituye la calibración, que es de {fixed} para las \
             cimentaciones fijas y de {floating} para las flotantes, y no la multiplica. Para \
             multiplicar el costo, varíe `capex_multiplier` sin el nombre de la planta",
    }
}

/// Warns if the `factors` in use have taken the place of the calibration.
pub(super) fn warn_if_replaced(
    context: &mut Context,
    settings: &WindSettings,
    siting: Siting,
    factors: &ByFoundation,
) {
    let default = ByFoundation::default();
    let is_calibrated = siting == Siting::Offshore && settings.capex_usd_per_kw.is_none();
    let is_default = factors.fixed == default.fixed && factors.floating == default.floating;
    if is_calibrated && !is_default {
        context.warn(multiplier_replaces_calibration(
            factors.fixed,
            factors.floating,
            default.fixed,
            default.floating,
            EXAMPLE_FACTOR * default.fixed,
            EXAMPLE_FACTOR * default.floating,
        ));
    }
}

impl ConfiguredPlant {
    /// The notice for draws of the plant's own `key`, if they take the place of the calibration.
    pub(crate) fn notice_of_drawn_calibration(&self, key: &str) -> Option<Notice> {
        let is_offshore_wind = *self.settings.get("siting")? == word(Siting::Offshore);
        let is_calibrated = is_offshore_wind && self.settings.get("capex_usd_per_kw")?.is_null();
        if !is_calibrated || !key.starts_with("capex_multiplier") {
            return None;
        }

        let default = ByFoundation::default();
        let varied_key = format!("plants.{}.{key}", self.name);
        Some(draws_replace_calibration(
            &varied_key,
            default.fixed,
            default.floating,
        ))
    }
}
