//! A bound on a numeric setting, which both checks a value and states itself in the JSON Schema.

use std::ops::{Range, RangeInclusive};

use schemars::Schema;
use schemars::transform::{Transform, transform_subschemas};
use serde::de::{Deserialize, Deserializer, Error};
use serde_json::Value;

use super::List;

/// The numbers that a setting allows, and how they are described to someone who gave another.
pub(super) struct Bound {
    pub(super) interval: Interval,
    /// It completes the sentence "found 90; give …".
    pub(super) wording: &'static str,
}

pub(super) enum Interval {
    /// Both ends are allowed.
    Closed(RangeInclusive<f64>),
    /// The upper end is not allowed.
    HalfOpen(Range<f64>),
}

impl Interval {
    fn contains(&self, number: f64) -> bool {
        match self {
            Self::Closed(range) => range.contains(&number),
            Self::HalfOpen(range) => range.contains(&number),
        }
    }
}

impl Bound {
    /// Reads a value, and fails on the first number in it that lies outside the bound.
    pub(super) fn read<'de, D, T>(&self, deserializer: D) -> Result<T, D::Error>
    where
        D: Deserializer<'de>,
        T: Deserialize<'de> + Numbers,
    {
        let value = T::deserialize(deserializer)?;
        for number in value.numbers() {
            if !self.interval.contains(number) {
                let message = format!("found {number}; give {}", self.wording);
                return Err(D::Error::custom(message));
            }
        }
        Ok(value)
    }
}

/// States the bound wherever a key's schema takes a number: in the key itself, in the items of a
/// list, or in its alternatives. These are the numbers that [`Bound::read`] checks.
impl Transform for Bound {
    fn transform(&mut self, schema: &mut Schema) {
        if takes_number(schema) {
            match &self.interval {
                Interval::Closed(range) => {
                    raise_minimum(schema, *range.start());
                    schema.insert("maximum".to_owned(), (*range.end()).into());
                }
                Interval::HalfOpen(range) => {
                    raise_minimum(schema, range.start);
                    schema.insert("exclusiveMaximum".to_owned(), range.end.into());
                }
            }
        }
        transform_subschemas(self, schema);
    }
}

fn takes_number(schema: &Schema) -> bool {
    let is_numeric = |name: &Value| name == "number" || name == "integer";
    match schema.get("type") {
        // An optional setting has a list of types, of which one is null.
        Some(Value::Array(names)) => names.iter().any(is_numeric),
        Some(name) => is_numeric(name),
        None => false,
    }
}

/// An unsigned type has a minimum of its own, which stays unless the bound's is higher.
fn raise_minimum(schema: &mut Schema, minimum: f64) {
    let type_minimum = schema.get("minimum").and_then(Value::as_f64);
    if type_minimum.is_none_or(|type_minimum| type_minimum < minimum) {
        schema.insert("minimum".to_owned(), minimum.into());
    }
}

/// A value that holds numbers to be bounded.
pub(crate) trait Numbers {
    fn numbers(&self) -> Vec<f64>;
}

impl Numbers for f64 {
    fn numbers(&self) -> Vec<f64> {
        vec![*self]
    }
}

impl Numbers for u32 {
    fn numbers(&self) -> Vec<f64> {
        vec![f64::from(*self)]
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for List<T> {
    fn numbers(&self) -> Vec<f64> {
        self.0.numbers()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::settings::{check, nested, parse, schema, settings};

    settings! {
        struct TestPipe {
            leakage: f64 = 0.0 => "check::loss",
            tilt_deg: Option<f64> = None => "check::tilt",
            sections: u32 = 1 => "check::count",
            spares: u32 = 0 => "check::signed",
            depths_m: Option<List<f64>> = None => "check::depth",
            bends: Vec<[f64; 2]> = Vec::new() => "check::share",
            unbounded: f64 = 0.0,
        }
    }

    /// The keywords that bound a number, at a JSON pointer into the schema's properties.
    fn limits(pointer: &str) -> Value {
        let schema = schema::of::<TestPipe>();
        let node = schema.pointer(&format!("/properties/{pointer}")).unwrap();
        let mut keywords = node.as_object().unwrap().clone();
        keywords.retain(|name, _| ["minimum", "maximum", "exclusiveMaximum"].contains(&&**name));
        keywords.into()
    }

    fn accepts(key: &str, number: f64) -> bool {
        parse::<TestPipe>(nested(key, number.into()), &[]).is_ok()
    }

    #[test]
    fn the_schema_has_the_ends_that_the_reader_enforces() {
        let closed = json!({ "minimum": 0.0, "maximum": 90.0 });
        assert_eq!(limits("tilt_deg"), closed);
        assert!(accepts("tilt_deg", 0.0) && !accepts("tilt_deg", 0f64.next_down()));
        assert!(accepts("tilt_deg", 90.0) && !accepts("tilt_deg", 90f64.next_up()));

        let half_open = json!({ "minimum": 0.0, "exclusiveMaximum": 1.0 });
        assert_eq!(limits("leakage"), half_open);
        assert!(accepts("leakage", 1f64.next_down()) && !accepts("leakage", 1.0));

        assert_eq!(limits("unbounded"), json!({}));
    }

    #[test]
    fn a_whole_number_keeps_the_higher_minimum() {
        assert_eq!(limits("sections")["minimum"], 1.0);
        assert_eq!(limits("spares")["minimum"], 0);
    }

    #[test]
    fn a_list_is_bounded_in_its_items() {
        let depth = json!({ "minimum": 0.0, "maximum": 11_000.0 });
        assert_eq!(limits("depths_m/anyOf/0"), depth);
        assert_eq!(limits("depths_m/anyOf/1/items"), depth);

        let share = json!({ "minimum": 0.0, "maximum": 1.0 });
        assert_eq!(limits("bends/items/items"), share);
        assert_eq!(limits("bends"), json!({}));
    }
}
