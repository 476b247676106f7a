//! The attributes of a variable, whatever type its writer gave them.

use netcdf::{AttributeValue, Variable};

use crate::input::units::Affine;

/// A text attribute, or an empty string if there is none.
pub(super) fn text(variable: &Variable, name: &str) -> String {
    match variable.attribute_value(name) {
        Some(Ok(AttributeValue::Str(text))) => text.trim_matches(['\0', ' ']).to_owned(),
        Some(Ok(AttributeValue::Strs(texts))) => texts.concat().trim().to_owned(),
        _ => String::new(),
    }
}

/// The values of a numeric attribute, or no values if there is none.
pub(super) fn numbers(variable: &Variable, name: &str) -> Vec<f64> {
    let Some(Ok(value)) = variable.attribute_value(name) else {
        return Vec::new();
    };
    match value {
        AttributeValue::Uchar(number) => vec![number.into()],
        AttributeValue::Schar(number) => vec![number.into()],
        AttributeValue::Ushort(number) => vec![number.into()],
        AttributeValue::Short(number) => vec![number.into()],
        AttributeValue::Uint(number) => vec![number.into()],
        AttributeValue::Int(number) => vec![number.into()],
        AttributeValue::Ulonglong(number) => vec![number as f64],
        AttributeValue::Longlong(number) => vec![number as f64],
        AttributeValue::Float(number) => vec![number.into()],
        AttributeValue::Double(number) => vec![number],

        AttributeValue::Uchars(list) => widened(list),
        AttributeValue::Schars(list) => widened(list),
        AttributeValue::Ushorts(list) => widened(list),
        AttributeValue::Shorts(list) => widened(list),
        AttributeValue::Uints(list) => widened(list),
        AttributeValue::Ints(list) => widened(list),
        AttributeValue::Ulonglongs(list) => list.iter().map(|&number| number as f64).collect(),
        AttributeValue::Longlongs(list) => list.iter().map(|&number| number as f64).collect(),
        AttributeValue::Floats(list) => widened(list),
        AttributeValue::Doubles(list) => list,

        AttributeValue::Str(text) => text.trim().parse().into_iter().collect(),
        AttributeValue::Strs(_) => Vec::new(),
    }
}

fn widened(list: Vec<impl Into<f64>>) -> Vec<f64> {
    list.into_iter().map(Into::into).collect()
}

/// The first value of a numeric attribute.
pub(super) fn number(variable: &Variable, name: &str) -> Option<f64> {
    numbers(variable, name).first().copied()
}

pub(super) fn units(variable: &Variable) -> Option<String> {
    let units = text(variable, "units");
    if units.is_empty() { None } else { Some(units) }
}

pub(super) fn is_positive_down(variable: &Variable) -> bool {
    text(variable, "positive").eq_ignore_ascii_case("down")
}

/// The names in a variable's `coordinates` attribute.
pub(super) fn listed_coordinates(variable: &Variable) -> Vec<String> {
    let list = text(variable, "coordinates");
    let names = list.split([' ', ',']).filter(|name| !name.is_empty());
    names.map(str::to_owned).collect()
}

/// The conversion from a variable's stored numbers to its values, by the CF conventions.
pub(super) fn unpacking(variable: &Variable) -> Affine {
    Affine {
        scale: number(variable, "scale_factor").unwrap_or(1.0),
        offset: number(variable, "add_offset").unwrap_or(0.0),
    }
}
