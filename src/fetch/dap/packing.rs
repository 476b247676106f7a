//! Turning a server's stored numbers into values, as the file readers do with a file's.

use std::ops::RangeInclusive;

use super::das::Attributes;
use super::dds::Type;
use crate::input::units::Affine;

/// Servers print a float's fill value with as few as six digits.
const FILL_TOLERANCE: f64 = 1e-5;
/// A float this large is a fill value, declared or not. The netCDF library's own is 9.97e36.
const LEAST_HUGE_FILL: f64 = 1e30;
/// The netCDF library writes this where a short without a `_FillValue` was never filled in.
const DEFAULT_I16_FILL: f64 = -32_767.0;

/// A variable's fill values, valid range, scale and offset.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Packing {
    /// Each range holds the stored numbers that stand for one fill value.
    fills: Vec<RangeInclusive<f64>>,
    valid: RangeInclusive<f64>,
    pub(super) unpacking: Affine,
}

impl Packing {
    pub(super) fn of(element: Type, attributes: &Attributes) -> Result<Self, String> {
        let first = |name| Ok::<_, String>(attributes.numbers(name)?.first().copied());
        let unpacking = Affine {
            scale: first("scale_factor")?.unwrap_or(1.0),
            offset: first("add_offset")?.unwrap_or(0.0),
        };
        if !unpacking.scale.is_normal() || !unpacking.offset.is_finite() {
            return Err("its `scale_factor` or `add_offset` makes no sense".to_owned());
        }

        Ok(Self {
            fills: fills(element, attributes)?,
            valid: valid_range(element, attributes)?,
            unpacking,
        })
    }

    /// The value of a stored number, or NaN if it marks missing data.
    pub(super) fn value(&self, stored: f64) -> f64 {
        let is_fill = self.fills.iter().any(|fill| fill.contains(&stored));
        if is_fill || !self.valid.contains(&stored) || stored.abs() >= LEAST_HUGE_FILL {
            return f64::NAN;
        }
        self.unpacking.apply(stored)
    }
}

fn fills(element: Type, attributes: &Attributes) -> Result<Vec<RangeInclusive<f64>>, String> {
    let mut fills = attributes.numbers("_FillValue")?;
    if fills.is_empty() && element == Type::Int16 {
        fills.push(DEFAULT_I16_FILL);
    }
    fills.extend(attributes.numbers("missing_value")?);

    let tolerance = if element.is_float() {
        FILL_TOLERANCE
    } else {
        0.0
    };
    let around = |fill: f64| fill - tolerance * fill.abs()..=fill + tolerance * fill.abs();
    Ok(fills.into_iter().map(around).collect())
}

/// Limits count only where they are the same kind of number as the data (CF 2.5.1). Others were
/// left behind when the variable was packed or unpacked.
fn valid_range(element: Type, attributes: &Attributes) -> Result<RangeInclusive<f64>, String> {
    let limits = |name| match attributes.element(name) {
        Some(Type::Other) | None => Ok(Vec::new()),
        Some(of_limit) if of_limit.is_float() != element.is_float() => Ok(Vec::new()),
        Some(_) => attributes.numbers(name),
    };
    if let [min, max] = limits("valid_range")?[..] {
        return Ok(min..=max);
    }
    let min = limits("valid_min")?.pop().unwrap_or(f64::NEG_INFINITY);
    let max = limits("valid_max")?.pop().unwrap_or(f64::INFINITY);
    Ok(min..=max)
}
