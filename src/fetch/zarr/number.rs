//! The types of number that an array may hold.

/// A type of number, which Zarr spells as NumPy does: `<f4` is a little-endian float of 4 bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct NumberType {
    kind: Kind,
    pub(super) bytes: usize,
    is_big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Float,
    Signed,
    Unsigned,
}

impl NumberType {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        Self::known(text.as_bytes())
            .ok_or_else(|| format!("its type `{text}` is no integer or float that can be read"))
    }

    fn known(spelling: &[u8]) -> Option<Self> {
        let &[order, letter, digit] = spelling else {
            return None;
        };
        let kind = match (letter, digit) {
            (b'f', b'4' | b'8') => Kind::Float,
            (b'i', b'1' | b'2' | b'4' | b'8') => Kind::Signed,
            (b'u', b'1' | b'2' | b'4' | b'8') => Kind::Unsigned,
            _ => return None,
        };
        let is_big_endian = match (order, digit) {
            (b'<', _) | (b'|', b'1') => false,
            (b'>', _) => true,
            _ => return None,
        };
        Some(Self {
            kind,
            bytes: usize::from(digit - b'0'),
            is_big_endian,
        })
    }

    /// The number at `index` of those that lie end to end in `bytes`.
    #[inline]
    pub(super) fn read(self, bytes: &[u8], index: usize) -> f64 {
        let own = &bytes[index * self.bytes..][..self.bytes];
        let append = |bits: u64, byte: &u8| (bits << 8) | u64::from(*byte);
        let bits = if self.is_big_endian {
            own.iter().fold(0, append)
        } else {
            own.iter().rev().fold(0, append)
        };

        let unused_bits = 64 - 8 * self.bytes;
        match self.kind {
            Kind::Float if self.bytes == 4 => f64::from(f32::from_bits(bits as u32)),
            Kind::Float => f64::from_bits(bits),
            // Shifting up and down again spreads the sign over the unused bits.
            Kind::Signed => (((bits << unused_bits) as i64) >> unused_bits) as f64,
            Kind::Unsigned => bits as f64,
        }
    }

    /// What `value` becomes when it is stored in this type.
    #[inline]
    pub(super) fn cast(self, value: f64) -> f64 {
        match self.kind {
            Kind::Float if self.bytes == 4 => f64::from(value as f32),
            Kind::Float => value,
            Kind::Signed | Kind::Unsigned => value.trunc(),
        }
    }
}
