//! Stored numbers into values: masking first, then unpacking.

use netcdf::types::{FloatType, IntType, NcVariableType};

use super::{numbers, text};
use crate::input::dataset::Decoding;
use crate::input::units::Affine;

/// The library's fill for floats that were never written.
const DEFAULT_FLOAT_FILL: f64 = 9.969_209_968_386_869e36;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stored {
    Int(IntType),
    Float(FloatType),
}

/// A variable's type, fill values, scale and offset.
#[derive(Debug, Clone)]
pub(super) struct Packing {
    stored: Stored,
    fills: Vec<f64>,
    unpack: Affine,
}

impl Packing {
    /// `None` for a variable that is not numeric.
    pub(super) fn of(variable: &netcdf::Variable) -> Option<Self> {
        let unsigned = text(variable, "_Unsigned") == "true";
        let (stored, wrap) = match variable.vartype() {
            NcVariableType::Int(IntType::I8) if unsigned => (Stored::Int(IntType::U8), 256.0),
            NcVariableType::Int(IntType::I16) if unsigned => (Stored::Int(IntType::U16), 65_536.0),
            NcVariableType::Int(kind) => (Stored::Int(kind), 0.0),
            NcVariableType::Float(kind) => (Stored::Float(kind), 0.0),
            _ => return None,
        };
        let first = |name: &str| numbers(variable, name).first().copied();
        let unpack = Affine {
            scale: first("scale_factor").unwrap_or(1.0),
            offset: first("add_offset").unwrap_or(0.0),
        };
        let mut fills = [
            numbers(variable, "_FillValue"),
            numbers(variable, "missing_value"),
        ]
        .concat();
        fills
            .iter_mut()
            .filter(|fill| **fill < 0.0)
            .for_each(|fill| *fill += wrap);
        if first("_FillValue").is_none() {
            match stored {
                Stored::Float(_) => fills.push(DEFAULT_FLOAT_FILL),
                // Packed values may use the whole range of their type.
                Stored::Int(IntType::I16) if unpack == Affine::IDENTITY => fills.push(-32_767.0),
                Stored::Int(IntType::I32) => fills.push(-2_147_483_647.0),
                Stored::Int(_) => {}
            }
        }
        Some(Self {
            stored,
            fills,
            unpack,
        })
    }

    pub(super) fn bytes_per_value(&self) -> usize {
        match self.stored {
            Stored::Int(kind) => NcVariableType::Int(kind).size(),
            Stored::Float(kind) => NcVariableType::Float(kind).size(),
        }
    }

    /// Decodes native-endian `bytes` into `values`.
    pub(super) fn decode(&self, bytes: &[u8], decoding: Decoding, values: &mut [f32]) {
        // So many stay in the processor's cache while each fill value is looked for.
        const AT_ONCE: usize = 4096;
        for (bytes, values) in bytes
            .chunks(AT_ONCE * self.bytes_per_value())
            .zip(values.chunks_mut(AT_ONCE))
        {
            crate::numerics::vectorised(
                #[inline(always)]
                || self.decode_some(bytes, decoding, values),
            );
        }
    }

    #[inline(always)]
    fn decode_some(&self, bytes: &[u8], decoding: Decoding, values: &mut [f32]) {
        let Affine { scale, offset } = self.unpack.then(decoding.unit);
        macro_rules! decode_as {
            ($type:ty) => {{
                let stored = bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|bytes| <$type>::from_ne_bytes(*bytes));
                for (value, stored) in values.iter_mut().zip(stored.clone()) {
                    *value = (stored as f64 * scale + offset) as f32;
                }
                // A fill value that the type cannot hold, such as NaN for an integer, masks
                // nothing.
                let holds =
                    |fill: &&f64| (**fill as $type as f64 - **fill).abs() <= 1e-6 * fill.abs();
                for fill in self
                    .fills
                    .iter()
                    .chain(&decoding.missing_value)
                    .filter(holds)
                    .map(|&fill| fill as $type)
                {
                    for (value, stored) in values.iter_mut().zip(stored.clone()) {
                        *value = if stored == fill { f32::NAN } else { *value };
                    }
                }
            }};
        }
        match self.stored {
            Stored::Int(IntType::U8) => decode_as!(u8),
            Stored::Int(IntType::I8) => decode_as!(i8),
            Stored::Int(IntType::U16) => decode_as!(u16),
            Stored::Int(IntType::I16) => decode_as!(i16),
            Stored::Int(IntType::U32) => decode_as!(u32),
            Stored::Int(IntType::I32) => decode_as!(i32),
            Stored::Int(IntType::U64) => decode_as!(u64),
            Stored::Int(IntType::I64) => decode_as!(i64),
            Stored::Float(FloatType::F32) => decode_as!(f32),
            Stored::Float(FloatType::F64) => decode_as!(f64),
        }
    }
}
