//! Turning stored numbers into values. A number is masked as it is stored, and otherwise unpacked.

use netcdf::types::{FloatType, IntType, NcVariableType};

use super::attributes;
use super::valid_range::ValidRange;
use crate::input::reader::Decoding;
use crate::input::units::{Affine, Unit};
use crate::numerics::vectorised;

// The netCDF library writes these where a variable without a `_FillValue` was never filled in.
const DEFAULT_FLOAT_FILL: f64 = 9.969_209_968_386_869e36;
const DEFAULT_I16_FILL: f64 = -32_767.0;
const DEFAULT_U16_FILL: f64 = 65_535.0;
const DEFAULT_I32_FILL: f64 = -2_147_483_647.0;
const DEFAULT_U32_FILL: f64 = 4_294_967_295.0;

/// A type holds a fill value if rounding to it changes the value by no more than this share. That
/// lets a fill value that was written as a double mask a variable of floats.
const FILL_TOLERANCE: f64 = 1e-6;
/// This many values stay in the processor's cache while each fill value is looked for.
const VALUES_PER_PASS: usize = 4096;

/// The type in which a variable's numbers are stored.
#[derive(Debug, Clone, Copy, PartialEq)]
enum NumberType {
    Int(IntType),
    Float(FloatType),
}

/// A variable's type, fill values, valid range, scale and offset.
#[derive(Debug, Clone)]
pub(super) struct Packing {
    number_type: NumberType,
    /// The stored numbers that mark missing data.
    fills: Vec<f64>,
    valid_range: Option<ValidRange>,
    unpacking: Affine,
}

impl Packing {
    /// The result is `None` for a variable that is not numeric.
    pub(super) fn of(variable: &netcdf::Variable) -> Option<Self> {
        // NetCDF-3 has no unsigned types. Writers store them as signed ones with this attribute,
        // and a large fill value then reads as a negative number.
        let is_unsigned = attributes::text(variable, "_Unsigned") == "true";
        let (number_type, modulus) = match variable.vartype() {
            NcVariableType::Int(IntType::I8) if is_unsigned => {
                (NumberType::Int(IntType::U8), 256.0)
            }
            NcVariableType::Int(IntType::I16) if is_unsigned => {
                (NumberType::Int(IntType::U16), 65_536.0)
            }
            NcVariableType::Int(kind) => (NumberType::Int(kind), 0.0),
            NcVariableType::Float(kind) => (NumberType::Float(kind), 0.0),
            _ => return None,
        };
        let unpacking = attributes::unpacking(variable);

        let mut fills = attributes::numbers(variable, "_FillValue");
        let has_fill_value = !fills.is_empty();
        fills.extend(attributes::numbers(variable, "missing_value"));
        // Read as unsigned, the default fill of a signed type lies amid the values.
        if !has_fill_value
            && !is_unsigned
            && let Some(fill) = default_fill(&variable.vartype())
            && !is_night(variable, unpacking, fill)
        {
            fills.push(fill);
        }
        for fill in &mut fills {
            if *fill < 0.0 {
                *fill += modulus;
            }
        }

        Some(Self {
            number_type,
            fills,
            valid_range: ValidRange::of(variable, unpacking, modulus),
            unpacking,
        })
    }

    /// The least and the greatest valid value, unpacked.
    pub(super) fn valid_values(&self) -> Option<(f64, f64)> {
        let range = self.valid_range?;
        let first = self.unpacking.apply(range.min);
        let second = self.unpacking.apply(range.max);
        Some((first.min(second), first.max(second)))
    }

    pub(super) fn bytes_per_value(&self) -> usize {
        match self.number_type {
            NumberType::Int(kind) => NcVariableType::Int(kind).size(),
            NumberType::Float(kind) => NcVariableType::Float(kind).size(),
        }
    }

    /// Decodes native-endian `bytes` into `values`.
    pub(super) fn decode(&self, bytes: &[u8], decoding: Decoding, values: &mut [f32]) {
        let passes = bytes.chunks(VALUES_PER_PASS * self.bytes_per_value());
        for (bytes, values) in passes.zip(values.chunks_mut(VALUES_PER_PASS)) {
            vectorised(
                #[inline(always)]
                || self.decode_pass(bytes, decoding, values),
            );
        }
    }

    #[inline(always)]
    fn decode_pass(&self, bytes: &[u8], decoding: Decoding, values: &mut [f32]) {
        match self.number_type {
            NumberType::Int(IntType::U8) => self.decode_as::<u8>(bytes, decoding, values),
            NumberType::Int(IntType::I8) => self.decode_as::<i8>(bytes, decoding, values),
            NumberType::Int(IntType::U16) => self.decode_as::<u16>(bytes, decoding, values),
            NumberType::Int(IntType::I16) => self.decode_as::<i16>(bytes, decoding, values),
            NumberType::Int(IntType::U32) => self.decode_as::<u32>(bytes, decoding, values),
            NumberType::Int(IntType::I32) => self.decode_as::<i32>(bytes, decoding, values),
            NumberType::Int(IntType::U64) => self.decode_as::<u64>(bytes, decoding, values),
            NumberType::Int(IntType::I64) => self.decode_as::<i64>(bytes, decoding, values),
            NumberType::Float(FloatType::F32) => self.decode_as::<f32>(bytes, decoding, values),
            NumberType::Float(FloatType::F64) => self.decode_as::<f64>(bytes, decoding, values),
        }
    }

    /// Unpacks every number, and then applies the valid range and each fill in a loop of its own.
    ///
    /// None of these loops branches, so all of them vectorise. `decode_one` shows the model.
    #[inline(always)]
    fn decode_as<T: StoredNumber>(&self, bytes: &[u8], decoding: Decoding, values: &mut [f32]) {
        let conversion = self.unpacking.then(decoding.unit);
        for (value, stored) in values.iter_mut().zip(T::all_in(bytes)) {
            *value = conversion.apply(stored.to_f64()) as f32;
        }

        if let Some(range) = self.valid_range
            && decoding.applies_valid_range
        {
            let min = T::from_f64(range.min);
            let max = T::from_f64(range.max);
            for (value, stored) in values.iter_mut().zip(T::all_in(bytes)) {
                let is_invalid = (stored < min) | (stored > max);
                *value = if is_invalid { f32::NAN } else { *value };
            }
        }

        for &fill in self.fills.iter().chain(&decoding.missing_value) {
            let Some(fill) = stored_fill::<T>(fill) else {
                continue;
            };
            for (value, stored) in values.iter_mut().zip(T::all_in(bytes)) {
                *value = if stored == fill { f32::NAN } else { *value };
            }
        }
    }

    /// The value of one stored number. This is the scalar twin of [`Self::decode_as`].
    #[cfg(test)]
    fn decode_one<T: StoredNumber>(&self, stored: T, decoding: Decoding) -> f32 {
        if let Some(range) = self.valid_range
            && decoding.applies_valid_range
            && !(range.min..=range.max).contains(&stored.to_f64())
        {
            return f32::NAN;
        }
        for &fill in self.fills.iter().chain(&decoding.missing_value) {
            if stored_fill(fill) == Some(stored) {
                return f32::NAN;
            }
        }
        let Affine { scale, offset } = self.unpacking.then(decoding.unit);
        (stored.to_f64() * scale + offset) as f32
    }
}

/// A byte has no default fill, since its few numbers are all needed.
fn default_fill(stored_type: &NcVariableType) -> Option<f64> {
    match stored_type {
        NcVariableType::Float(_) => Some(DEFAULT_FLOAT_FILL),
        NcVariableType::Int(IntType::I16) => Some(DEFAULT_I16_FILL),
        NcVariableType::Int(IntType::U16) => Some(DEFAULT_U16_FILL),
        NcVariableType::Int(IntType::I32) => Some(DEFAULT_I32_FILL),
        NcVariableType::Int(IntType::U32) => Some(DEFAULT_U32_FILL),
        _ => None,
    }
}

/// Whether the variable is sunshine, and `stored` unpacks to none of it.
///
/// Packing over the whole range of a short stores the least value as the default fill. Most
/// quantities lose one value by that, but sunshine would lose every night.
fn is_night(variable: &netcdf::Variable, unpacking: Affine, stored: f64) -> bool {
    let units = attributes::text(variable, "units");
    let is_radiation = [Unit::WattPerSquareMetre, Unit::JoulePerSquareMetre]
        .iter()
        .any(|unit| unit.conversion_from(&units).is_some());
    is_radiation && unpacking.apply(stored).abs() <= 2.0 * unpacking.scale.abs()
}

/// A fill value as the type `T` stores it.
///
/// One that the type cannot hold, such as NaN for an integer, masks nothing.
#[inline(always)]
fn stored_fill<T: StoredNumber>(fill: f64) -> Option<T> {
    let stored = T::from_f64(fill);
    let is_representable = (stored.to_f64() - fill).abs() <= FILL_TOLERANCE * fill.abs();
    is_representable.then_some(stored)
}

/// A primitive type in which NetCDF stores numbers.
trait StoredNumber: Copy + PartialOrd {
    /// The numbers that native-endian `bytes` hold.
    fn all_in(bytes: &[u8]) -> impl Iterator<Item = Self>;
    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
}

macro_rules! stored_numbers {
    ($($type:ty),*) => {$(
        impl StoredNumber for $type {
            #[inline(always)]
            fn all_in(bytes: &[u8]) -> impl Iterator<Item = Self> {
                let (numbers, _) = bytes.as_chunks();
                numbers.iter().map(|bytes| Self::from_ne_bytes(*bytes))
            }

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
        }
    )*};
}

stored_numbers!(u8, i8, u16, i16, u32, i32, u64, i64, f32, f64);

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn assert_twins_agree<T: StoredNumber + bytemuck::Pod>(number_type: NumberType) {
        let packing = Packing {
            number_type,
            fills: vec![7.0, -99.0, f64::NAN, DEFAULT_FLOAT_FILL],
            valid_range: Some(ValidRange {
                min: -110.0,
                max: 110.0,
            }),
            unpacking: Affine {
                scale: 0.003,
                offset: 21.0,
            },
        };
        let decoding = Decoding {
            unit: Affine::times(0.3048),
            missing_value: Some(100.0),
            applies_valid_range: true,
        };

        // The numbers fill more than one pass, and end in the middle of a vector.
        let mut random = ChaCha8Rng::seed_from_u64(2017);
        let mut stored = vec![T::from_f64(DEFAULT_FLOAT_FILL)];
        for _ in 0..VALUES_PER_PASS + 36 {
            stored.push(T::from_f64(random.random_range(-120..120).into()));
        }
        let mut values = vec![0.0; stored.len()];
        packing.decode(bytemuck::cast_slice(&stored), decoding, &mut values);

        assert!(values.iter().any(|value| value.is_nan()));
        for (number, value) in stored.into_iter().zip(values) {
            let expected = packing.decode_one(number, decoding);
            assert_eq!(value.to_bits(), expected.to_bits(), "{number_type:?}");
        }
    }

    #[test]
    fn every_type_decodes_as_it_does_one_number_at_a_time() {
        assert_twins_agree::<u8>(NumberType::Int(IntType::U8));
        assert_twins_agree::<i8>(NumberType::Int(IntType::I8));
        assert_twins_agree::<u16>(NumberType::Int(IntType::U16));
        assert_twins_agree::<i16>(NumberType::Int(IntType::I16));
        assert_twins_agree::<u32>(NumberType::Int(IntType::U32));
        assert_twins_agree::<i32>(NumberType::Int(IntType::I32));
        assert_twins_agree::<u64>(NumberType::Int(IntType::U64));
        assert_twins_agree::<i64>(NumberType::Int(IntType::I64));
        assert_twins_agree::<f32>(NumberType::Float(FloatType::F32));
        assert_twins_agree::<f64>(NumberType::Float(FloatType::F64));
    }
}
