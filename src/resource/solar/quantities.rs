//! The names of the solar input and of its series. Each is in W/m², as a mean over its interval.

use crate::record::{Quantity, Source};

pub(crate) const SOLAR: Source = Source::atmospheric("solar");

pub(crate) const GLOBAL_HORIZONTAL: Quantity = Quantity::new("GlobalHorizontal");
pub(crate) const DIRECT_HORIZONTAL: Quantity = Quantity::new("DirectHorizontal");
pub(crate) const DIRECT_NORMAL: Quantity = Quantity::new("DirectNormal");
