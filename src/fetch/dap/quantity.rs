//! What a route wants of a server, and the variable there that holds it.

use std::collections::HashMap;

use super::das::Attributes;
use super::dds::{Declaration, Type};
use super::packing::Packing;
use crate::grid_file::{self, Storage};
use crate::input::units::{Affine, Unit};

/// One variable that a route downloads.
pub(crate) struct Quantity {
    /// The names that it may have on the server, with the best first.
    pub(crate) server_names: &'static [&'static str],
    /// Any of these in its standard name shows that it is not what its name suggests.
    pub(crate) contradictions: &'static [&'static str],
    pub(crate) unit: Unit,
    /// Its name in the file that is written.
    pub(crate) name: &'static str,
    /// Its attributes there, by which the readers know it. Their `units` are those of `unit`.
    pub(crate) attributes: grid_file::Attributes<'static>,
}

/// A quantity as one server has it.
pub(super) struct Variable {
    pub(super) quantity: &'static Quantity,
    pub(super) declaration: Declaration,
    packing: Packing,
    conversion: Affine,
}

impl Variable {
    pub(super) fn find(
        quantity: &'static Quantity,
        declarations: &[Declaration],
        attributes: &HashMap<String, Attributes>,
    ) -> Result<Self, String> {
        let named = |name: &&str| {
            let mut declarations = declarations.iter();
            declarations.find(|declaration| declaration.name.eq_ignore_ascii_case(name))
        };
        let Some(declaration) = quantity.server_names.iter().find_map(named) else {
            let names = quantity.server_names.join("` or `");
            return Err(format!("it has no variable `{names}`"));
        };

        let name = &declaration.name;
        // Without its attributes, a packed number would pass for a value.
        let Some(attributes) = attributes.get(name) else {
            return Err(format!("it gives no attributes for `{name}`"));
        };
        let in_variable = |fault: String| format!("`{name}` cannot be used: {fault}");
        check_meaning(quantity, attributes).map_err(in_variable)?;
        Ok(Self {
            quantity,
            declaration: declaration.clone(),
            packing: Packing::of(declaration.element, attributes).map_err(in_variable)?,
            conversion: conversion(quantity.unit, attributes).map_err(in_variable)?,
        })
    }

    /// The value of a stored number in the quantity's unit, or NaN if it marks missing data.
    pub(super) fn value(&self, stored: f64) -> f32 {
        self.conversion.apply(self.packing.value(stored)) as f32
    }

    /// Shorts are kept as shorts, which holds the same values in half the room.
    pub(super) fn storage(&self) -> Storage {
        if self.declaration.element != Type::Int16 {
            return Storage::Float;
        }
        let Affine { scale, offset } = self.packing.unpacking.then(self.conversion);
        Storage::Packed { scale, offset }
    }
}

fn check_meaning(quantity: &Quantity, attributes: &Attributes) -> Result<(), String> {
    let standard_name = attributes.text("standard_name");
    let mut contradictions = quantity.contradictions.iter();
    if contradictions.any(|words| standard_name.contains(words)) {
        return Err(format!("its standard name is `{standard_name}`"));
    }
    Ok(())
}

/// A variable that states no unit is taken to be in the usual one.
pub(super) fn conversion(unit: Unit, attributes: &Attributes) -> Result<Affine, String> {
    match attributes.text("units") {
        "" => Ok(Affine::IDENTITY),
        units => unit.conversion_from(units).ok_or_else(|| {
            format!(
                "its unit is `{units}`, where `{}` was expected",
                unit.symbol()
            )
        }),
    }
}
