//! The unit and the physical range of a quantity.

use super::catalog::{Catalog, FileVariable};
use super::named_unit;
use super::units::{Affine, Unit};
use crate::error::Result;
use crate::text::{Text, notices};

notices! {
    fn unit_assumed(variable: &str, unit: &str) -> Assumption {
        en: "`{variable}` has no units, and is taken to be in {unit}",
        es: "`{variable}` no indica sus unidades, y se supone que está en {unit}",
    }
}

/// The numbers that people and programs write for a missing value, without always declaring them.
pub(super) const SENTINELS: [f32; 22] = [
    -9999.9, -9999.0, -9998.0, -999.99, -999.9, -999.0, -99.99, -99.9, -99.0, -9.999, -9.99, 9.99,
    9.999, 99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 8888.0, 9999.0, 9999.9,
];

/// A physical quantity's unit, and the values that it can take.
///
/// A range is a little wider than anything on record. It catches a wrong unit or an undeclared fill
/// value, and never rare weather.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measure {
    pub(super) name: Text,
    pub(super) unit: Unit,
    pub(super) min: f32,
    pub(super) max: f32,
    /// Whether the unit can be assumed where a file gives none, since a wrong one would leave the
    /// range.
    pub(super) unit_is_evident: bool,
    /// What to try when a value is out of range, besides `units` and `missing_value`.
    pub(super) hint: &'static str,
}

impl Measure {
    pub(super) const fn new(name: Text, unit: Unit, min: f32, max: f32) -> Self {
        Self {
            name,
            unit,
            min,
            max,
            unit_is_evident: false,
            hint: "",
        }
    }

    pub(super) const fn with_evident_unit(self) -> Self {
        Self {
            unit_is_evident: true,
            ..self
        }
    }

    pub(super) fn up_to(self, max: f32) -> Self {
        Self { max, ..self }
    }

    /// Whether `value` is in range, or missing. It has no branch, so a loop over it vectorises.
    #[inline(always)]
    pub(super) fn allows(&self, value: f32) -> bool {
        !((value < self.min) | (value > self.max))
    }

    /// The conversion of an input's main quantity, whose unit the input's `units` settles.
    pub(super) fn main_conversion(
        &self,
        catalog: &Catalog,
        member: &FileVariable,
    ) -> Result<Affine> {
        let stated = catalog.spec.units.as_ref();
        if stated.is_none() {
            named_unit::check(catalog, member, self.unit)?;
        }
        self.conversion(catalog, member, stated)
    }

    /// The conversion to this measure's unit from the one `stated`, or else from the variable's.
    pub(super) fn conversion(
        &self,
        catalog: &Catalog,
        member: &FileVariable,
        stated: Option<&String>,
    ) -> Result<Affine> {
        let symbol = self.unit.symbol();
        let remedy =
            format!("add `units = \"{symbol}\"`, or whichever unit it is in, to this input");

        if let Some(units) = stated.or(member.variable().units.as_ref()) {
            let name = self.name.english();
            return self.unit.conversion_from(units).ok_or_else(|| {
                member.error(format!(
                    "`{units}` is not a known unit of {name}. If it is the right variable, {remedy}"
                ))
            });
        }
        if !self.unit_is_evident {
            return Err(member.error(format!("it has no units. To say what they are, {remedy}")));
        }
        if self.unit != Unit::Plain {
            catalog.note(unit_assumed(&member.variable().name, symbol));
        }
        Ok(Affine::IDENTITY)
    }
}
