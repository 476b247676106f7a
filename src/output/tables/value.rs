//! The value in one row and column of a table.

use std::fmt;

use serde::Serialize;
use serde_json::Value;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum TableValue {
    Empty,
    Boolean(bool),
    Integer(i64),
    /// It is finite, since converting any other number gives [`Empty`](Self::Empty).
    Real(f64),
    Text(String),
}

impl fmt::Display for TableValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Boolean(boolean) => boolean.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            // It has the digits that it has in JSON: `2.0` and `1e-7`, and not `2` and `0.0000001`.
            Self::Real(real) => Value::from(*real).fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl From<bool> for TableValue {
    fn from(boolean: bool) -> Self {
        Self::Boolean(boolean)
    }
}

impl From<usize> for TableValue {
    fn from(count: usize) -> Self {
        Self::Integer(count as i64)
    }
}

impl From<f64> for TableValue {
    fn from(real: f64) -> Self {
        if real.is_finite() {
            Self::Real(real)
        } else {
            Self::Empty
        }
    }
}

impl From<&str> for TableValue {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Into<Self>> From<Option<T>> for TableValue {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<&Value> for TableValue {
    fn from(value: &Value) -> Self {
        match value {
            Value::Null => Self::Empty,
            Value::Bool(boolean) => Self::Boolean(*boolean),
            Value::Number(number) => match number.as_i64() {
                Some(integer) => Self::Integer(integer),
                None => number.as_f64().into(),
            },
            Value::String(text) => Self::Text(text.clone()),
            Value::Array(_) | Value::Object(_) => Self::Text(value.to_string()),
        }
    }
}

/// The shortest decimal that a float32 raster would store as `value`, if that is finite.
///
/// Widening the float32 itself would show digits that mean nothing: 0.1 would become
/// 0.10000000149011612.
pub(crate) fn raster_precision(value: f64) -> Option<f64> {
    let shortest: f64 = (value as f32).to_string().parse().ok()?;
    shortest.is_finite().then_some(shortest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_keeps_its_point_and_a_missing_number_is_empty() {
        assert_eq!(TableValue::from(2.0).to_string(), "2.0");
        assert_eq!(TableValue::from(2_usize).to_string(), "2");
        assert_eq!(TableValue::from(f64::NAN), TableValue::Empty);
    }

    #[test]
    fn a_figure_has_the_digits_of_its_raster() {
        assert_eq!(raster_precision(f64::from(0.1_f32)), Some(0.1));
        assert_eq!(raster_precision(311.912_345_678), Some(311.912_35));
        assert_eq!(raster_precision(f64::INFINITY), None);
    }
}
