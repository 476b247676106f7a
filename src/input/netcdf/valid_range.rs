//! The stored numbers that `valid_range`, `valid_min` and `valid_max` allow (CF 2.5.1).

use netcdf::types::NcVariableType;
use netcdf::{AttributeValue, Variable};

use super::attributes;
use crate::input::units::{Affine, Unit};

// No writer packs a quantity into so few of its type's numbers, and so small a range of values.
// Limits that would mean that, such as -10 and 40 on a packed temperature, are in unpacked units.
const FEW_STORED_NUMBERS: f64 = 400.0;
const SMALL_UNPACKED_RANGE: f64 = 5.0;
/// No sea or air is as hot as this in degrees Celsius, nor as cold in kelvins.
const BETWEEN_CELSIUS_AND_KELVINS: f64 = 100.0;

/// The least and the greatest stored number that is a value. Either may be infinite.
#[derive(Debug, Clone, Copy)]
pub(super) struct ValidRange {
    pub(super) min: f64,
    pub(super) max: f64,
}

/// The kind of number in which a limit is written.
#[derive(Clone, Copy, PartialEq)]
enum LimitType {
    /// An integer of the sizes that values are packed into.
    Short,
    Long,
    Float,
}

impl ValidRange {
    /// The range that a variable declares, unless it is stale or makes no sense.
    ///
    /// `modulus` is added to a negative limit of a variable that is stored signed and is unsigned.
    pub(super) fn of(variable: &Variable, unpacking: Affine, modulus: f64) -> Option<Self> {
        let (declared, limit_type) = Self::declared(variable)?;
        let is_packed = unpacking != Affine::IDENTITY;
        let range = if matches!(variable.vartype(), NcVariableType::Float(_)) {
            // Tools that unpack or convert a variable leave it its earlier limits.
            if !is_packed && (limit_type == LimitType::Short || declared.is_in_kelvins(variable)) {
                return None;
            }
            declared
        } else if is_packed && (limit_type == LimitType::Float || declared.is_narrow(unpacking)) {
            declared.packed(unpacking)
        } else {
            declared.whole(modulus)
        };
        (range.min < range.max).then_some(range)
    }

    fn declared(variable: &Variable) -> Option<(Self, LimitType)> {
        if let [min, max] = limits(variable, "valid_range")[..] {
            return Some((Self { min, max }, limit_type(variable, "valid_range")?));
        }
        let range = Self {
            min: limit(variable, "valid_min").unwrap_or(f64::NEG_INFINITY),
            max: limit(variable, "valid_max").unwrap_or(f64::INFINITY),
        };
        let of_min = limit_type(variable, "valid_min");
        Some((range, of_min.or(limit_type(variable, "valid_max"))?))
    }

    /// Whether the limits are in kelvins, although the variable is in degrees Celsius.
    fn is_in_kelvins(self, variable: &Variable) -> bool {
        let conversion = Unit::Celsius.conversion_from(&attributes::text(variable, "units"));
        conversion == Some(Affine::IDENTITY) && self.min > BETWEEN_CELSIUS_AND_KELVINS
    }

    fn is_narrow(self, unpacking: Affine) -> bool {
        let numbers = self.max - self.min;
        (0.0..=FEW_STORED_NUMBERS).contains(&numbers)
            && numbers * unpacking.scale.abs() < SMALL_UNPACKED_RANGE
    }

    /// The integers to which limits in unpacked units are packed.
    fn packed(self, Affine { scale, offset }: Affine) -> Self {
        let min = ((self.min - offset) / scale).round();
        let max = ((self.max - offset) / scale).round();
        if scale < 0.0 {
            Self { min: max, max: min }
        } else {
            Self { min, max }
        }
    }

    /// The integers within limits that are given as stored numbers.
    fn whole(self, modulus: f64) -> Self {
        let unsigned = |limit: f64| if limit < 0.0 { limit + modulus } else { limit };
        Self {
            min: unsigned(self.min).ceil(),
            max: unsigned(self.max).floor(),
        }
    }
}

fn limit(variable: &Variable, name: &str) -> Option<f64> {
    match limits(variable, name)[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// The numbers of an attribute, which some writers give as text.
fn limits(variable: &Variable, name: &str) -> Vec<f64> {
    match variable.attribute_value(name) {
        Some(Ok(AttributeValue::Str(text))) => leading_numbers(&text),
        Some(Ok(AttributeValue::Strs(texts))) => leading_numbers(&texts.join(" ")),
        _ => attributes::numbers(variable, name),
    }
}

/// The numbers that start a text such as `0, 50`, `[0.f 50.f]`, `0-50` or `0 to 50 m/s`.
fn leading_numbers(text: &str) -> Vec<f64> {
    /// CDL writes a number's type after it.
    const TYPE_SUFFIXES: [char; 8] = ['f', 'F', 'd', 'D', 's', 'S', 'b', 'L'];

    let mut spaced = String::new();
    for letter in text.replace("..", " ").chars() {
        let is_dash = letter == '-' && spaced.ends_with(|last: char| last.is_ascii_digit());
        let is_separator = is_dash || ",;:[]()–\0".contains(letter);
        spaced.push(if is_separator { ' ' } else { letter });
    }
    spaced
        .split_whitespace()
        .filter(|word| !["to", "a", "-"].contains(word))
        .map_while(|word| word.trim_end_matches(TYPE_SUFFIXES).parse().ok())
        .collect()
}

fn limit_type(variable: &Variable, name: &str) -> Option<LimitType> {
    use AttributeValue as Value;

    Some(match variable.attribute_value(name)?.ok()? {
        Value::Schar(_) | Value::Schars(_) | Value::Uchar(_) | Value::Uchars(_) => LimitType::Short,
        Value::Short(_) | Value::Shorts(_) | Value::Ushort(_) | Value::Ushorts(_) => {
            LimitType::Short
        }
        Value::Float(_) | Value::Floats(_) | Value::Double(_) | Value::Doubles(_) => {
            LimitType::Float
        }
        Value::Str(text) if text.replace("..", " ").contains('.') => LimitType::Float,
        _ => LimitType::Long,
    })
}
