//! What a farm loses between its turbines' gross output and the grid.

use super::settings::WindSettings;
use super::turbine::Turbine;

/// The losses of a utility farm on land. The wake loss is assumed, and the others are grouped from
/// PySAM's defaults.
const UTILITY_LOSSES: Losses = Losses {
    wake: 0.10,
    availability: 0.055,
    electrical: 0.02,
    other: 0.089,
};

/// Each loss is a share of what the others leave.
#[derive(Debug, Clone, Copy)]
pub(super) struct Losses {
    pub(super) wake: f64,
    pub(super) availability: f64,
    pub(super) electrical: f64,
    pub(super) other: f64,
}

impl Losses {
    /// The default losses on land.
    pub(super) fn on_land(turbine: &Turbine) -> Self {
        let Some(farm) = turbine.small_farm else {
            return UTILITY_LOSSES;
        };
        Self {
            wake: farm.wake_loss,
            availability: 0.0,
            electrical: 1.0 - (1.0 - farm.system_loss) / (1.0 - farm.wake_loss),
            other: 0.0,
        }
    }

    /// Replaces each loss that the settings give.
    pub(super) fn overridden_by(self, settings: &WindSettings) -> Self {
        Self {
            wake: settings.wake_loss.unwrap_or(self.wake),
            availability: settings.availability_loss.unwrap_or(self.availability),
            electrical: settings.electrical_loss.unwrap_or(self.electrical),
            other: settings.other_loss.unwrap_or(self.other),
        }
    }

    /// The share of the gross output that is left after all of them.
    pub(super) fn net_share(self) -> f64 {
        [self.wake, self.availability, self.electrical, self.other]
            .iter()
            .map(|loss| (1.0 - loss).max(0.0))
            .product()
    }
}
