//! Keeping a plant's output within its capacity, so that no capacity factor passes 1, and none of
//! an OTEC plant passes its availability.
//!
//! An energy that the user gives is the same in every cell, so one that is too large is refused.
//! What a multiplier makes of a cell's energy differs from cell to cell, so that is limited.

use super::{ConfiguredPlant, PlantResult, yearly_mwh};
use crate::cell::Cell;
use crate::error::{Result, ensure};
use crate::text::{Notice, notices};

/// A larger `energy_multiplier` takes a capacity factor of 0.8 past 1. No wind, wave or solar
/// plant is assumed to do better than that.
const MAX_HARMLESS_MULTIPLIER: f64 = 1.25;
/// A power that passes the capacity by no more than this share does so by a rounding error.
const ROUNDING_SHARE: f64 = 1e-9;

notices! {
    fn energy_capped(asked_factor: f64) -> Caveat {
        en: "its settings ask for a capacity factor of {asked_factor:.2}, so its energy is capped \
             at a whole year at its rating. Check `energy_multiplier`",
        es: "sus ajustes piden un factor de planta de {asked_factor:.2}, así que su energía se \
             limita a la de un año entero a potencia nominal. Revise `energy_multiplier`",
    }

    fn energy_may_be_capped(multiplier: f64) -> Caveat {
        en: "`energy_multiplier` reaches {multiplier:.2}. Wherever that would take the capacity \
             factor past 1, the energy is capped at a whole year at its rating",
        es: "`energy_multiplier` llega a {multiplier:.2}. Donde eso llevaría el factor de planta \
             por encima de 1, la energía se limita a la de un año entero a potencia nominal",
    }

    fn capacity_follows_output() -> Assumption {
        en: "where its mean power while it runs passes its rated net power, that power is given \
             as its capacity, at no further cost, so that its capacity factor is at most its \
             availability",
        es: "donde su potencia media en operación supera su potencia neta nominal, esa potencia \
             se da como su capacidad, sin costo adicional, de modo que su factor de planta no \
             supera su disponibilidad",
    }
}

/// What a plant's capacity stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rating {
    /// It is the most that the machines can make, so it caps the output.
    Nameplate,
    /// It is the net power in one sea, which a warmer sea exceeds, so it rises with the output.
    Nominal,
}

impl Rating {
    /// The most that a plant of `capacity_kw` can yield in a year.
    pub(crate) fn max_output_mwh(self, capacity_kw: f64) -> f64 {
        match self {
            Self::Nameplate => yearly_mwh(capacity_kw),
            Self::Nominal => f64::INFINITY,
        }
    }

    /// Brings a result's capacity factor down to its availability, if it is higher.
    #[inline]
    pub(super) fn limit(self, mut result: PlantResult) -> PlantResult {
        let output_mwh = result.project.output;
        if self == Self::Nominal {
            return result.with_capacity_for(output_mwh / yearly_mwh(result.availability));
        }

        let full_year_mwh = yearly_mwh(result.capacity_kw);
        if output_mwh > full_year_mwh {
            result.project.output = full_year_mwh;
            result.capped_mwh = output_mwh - full_year_mwh;
        }
        result
    }

    /// The notice for a map whose energy is scaled by `multiplier`, and in its draws by up to
    /// `drawn_factor` more, if that may reach the limit.
    pub(crate) fn notice_of_multiplier(self, multiplier: f64, drawn_factor: f64) -> Option<Notice> {
        let highest = multiplier * drawn_factor.max(1.0);
        match self {
            Self::Nameplate if highest > MAX_HARMLESS_MULTIPLIER => {
                Some(energy_may_be_capped(highest))
            }
            // A draw gives only a cost, which a nominal capacity has no bearing on.
            Self::Nominal if multiplier > 1.0 => Some(capacity_follows_output()),
            _ => None,
        }
    }
}

impl PlantResult {
    /// Raises the capacity to `running_kw`, a mean power while the plant runs, if that is higher.
    #[inline]
    pub(super) fn with_capacity_for(mut self, running_kw: f64) -> Self {
        if running_kw > self.capacity_kw * (1.0 + ROUNDING_SHARE) {
            self.capacity_kw = running_kw;
            self.is_uprated = true;
        }
        self
    }

    /// The yearly output before any cap.
    pub(crate) fn uncapped_mwh(&self) -> f64 {
        self.project.output + self.capped_mwh
    }
}

impl ConfiguredPlant {
    /// The notice that the plant's output has reached its capacity in `cell`, if it has.
    pub(crate) fn notice_of_rating(&self, cell: &Cell) -> Option<Notice> {
        let result = self.plant_result(cell)?;
        let asked_factor = result.uncapped_mwh() / yearly_mwh(result.capacity_kw);
        let notice = match self.traits.rating {
            Rating::Nameplate if result.capped_mwh > 0.0 => energy_capped(asked_factor),
            Rating::Nominal if result.is_uprated => capacity_follows_output(),
            _ => return None,
        };
        Some(notice.about(&self.name))
    }
}

/// Fails if the energy that the setting `key` gives is more than `capacity_kw` makes in a year.
pub(super) fn check_given_energy(
    key: &str,
    given_mwh: Option<f64>,
    capacity_kw: f64,
) -> Result<()> {
    let Some(given_mwh) = given_mwh else {
        return Ok(());
    };
    let full_year_mwh = yearly_mwh(capacity_kw);
    let fault = format!(
        "{given_mwh} MWh is a capacity factor of {:.2}: a plant of {capacity_kw:.1} kW makes at \
         most {full_year_mwh:.1} MWh a year. Check that it is in MWh, and give the size of the \
         plant that it is for",
        given_mwh / full_year_mwh
    );
    ensure(given_mwh <= full_year_mwh, key, &fault)
}
