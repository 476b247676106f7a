//! The height of the land and the depth of the sea, at 0.1°.

use std::sync::LazyLock;

use super::climate::has_ocean_near;
use super::packed::PackedGrid;
use crate::grid::{Bounds, LonLat};
use crate::numerics::min_max;

pub(crate) const RELIEF_STEP_DEG: f64 = 0.1;

pub(super) static RELIEF: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/relief.bin")));

/// Metres above sea level at the nearest node. It is never 0.
pub(crate) fn elevation_m(place: LonLat) -> f64 {
    f64::from(RELIEF.value(0, RELIEF.nearest_node(place)))
}

/// The lowest and the highest elevation among the nodes that enclose `bounds`.
pub(crate) fn elevation_range_m(bounds: Bounds) -> (f64, f64) {
    let window = RELIEF.window(bounds, 0);
    min_max(RELIEF.values(0, &window).map(f64::from))
}

/// Whether any node that encloses `bounds` lies below sea level, as those of a few lakes and
/// depressions do too.
pub(crate) fn has_sea(bounds: Bounds) -> bool {
    let window = RELIEF.window(bounds, 0);
    RELIEF.values(0, &window).any(|metres| metres < 0.0)
}

/// Whether all of `bounds` is sea that any model of the world's ocean covers.
///
/// Lakes, depressions, the Caspian and the Black Sea are not.
pub(crate) fn is_open_sea(bounds: Bounds) -> bool {
    let window = RELIEF.window(bounds, 0);
    RELIEF.values(0, &window).all(|metres| metres < 0.0) && has_ocean_near(bounds.middle())
}
