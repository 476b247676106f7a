//! The caveats on one cell's data, which `quality.tif` records.

use crate::nearshore::Caveats;

/// What the class of a cell in `quality.tif` gains from each caveat.
const FILLED_FLAG: u8 = 1;
const UNSURE_SHORE_FLAG: u8 = 2;
const UNKNOWN_SHELTER_FLAG: u8 = 4;
const NO_DIRECTION_FLAG: u8 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Quality {
    /// Whether some of its values came from a nearby node, since those around it had none.
    pub(crate) is_filled: bool,
    /// Whether the data on land end nearer to it than its shore, so that a nearer one may exist.
    pub(crate) has_unsure_shore: bool,
    pub(crate) waves: Caveats,
}

impl From<Quality> for f64 {
    /// The cell's class in `quality.tif`.
    #[inline]
    fn from(quality: Quality) -> Self {
        let mut class = 0;
        if quality.is_filled {
            class |= FILLED_FLAG;
        }
        if quality.has_unsure_shore {
            class |= UNSURE_SHORE_FLAG;
        }
        if quality.waves.has_unknown_shelter {
            class |= UNKNOWN_SHELTER_FLAG;
        }
        if quality.waves.lacks_directions {
            class |= NO_DIRECTION_FLAG;
        }
        Self::from(class)
    }
}
