//! The waves that bring a farm's power, which limit its totals over an area.

use crate::cell::{Cell, Slot};
use crate::resource::wave::MeanPower;

/// Where a wave farm finds the power of the open sea.
///
/// Both reductions are of the record itself. Whatever bends the waves near the shore only moves
/// their power about, so it must not enter here.
#[derive(Debug, Clone, Copy)]
pub(crate) struct IncomingWaves {
    /// The results of [`MeanPower`].
    pub(super) mean_power: Slot,
    /// The results of [`PowerRose`](crate::resource::wave::PowerRose), if there are directions.
    pub(super) rose: Option<Slot>,
}

impl IncomingWaves {
    /// Farms deliver no more than this share of the power that crosses them. It is all that a row
    /// of symmetric bodies can absorb in one mode of motion; the rest is reflected or passes.
    pub(crate) const MAX_SHARE: f64 = 0.5;

    pub(crate) fn power_kw_m(&self, cell: &Cell) -> f64 {
        cell.get(self.mean_power)
            .map_or(0.0, |means| means[MeanPower::POWER])
    }

    pub(crate) fn rose<'a>(&self, cell: &Cell<'a>) -> Option<&'a [f64]> {
        cell.get(self.rose?)
    }
}
