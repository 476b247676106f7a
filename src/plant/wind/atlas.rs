//! Correcting the wind's level to an atlas of the mean speed.

use super::messages;
use crate::cell::{Cell, Slot, Surface};
use crate::error::Result;
use crate::plant::Context;
use crate::record::Source;
use crate::resource::ResourceSettings;
use crate::resource::wind::{Profile, WIND, WIND_ATLAS, WindStatistics, WindSummary, wind_speed};

/// The statistics of an atlas, and those of the wind input at the same height.
#[derive(Debug, Clone, Copy)]
pub(super) struct Atlas {
    atlas: Slot,
    record: Slot,
}

impl Atlas {
    /// It is `None` without the input `wind_atlas`.
    pub(super) fn new(
        context: &mut Context,
        settings: &ResourceSettings,
        surface: Surface,
    ) -> Result<Option<Self>> {
        let Some(atlas) = context.registry.climate.record(WIND_ATLAS) else {
            return Ok(None);
        };
        let mut quantities = atlas.quantities.iter();
        let Some(height_m) = quantities.find_map(|quantity| quantity.height_as(wind_speed)) else {
            return Ok(None);
        };
        context.warn(messages::wind_scaled_to_atlas(height_m));

        let mut request_statistics = |source: Source| -> Result<Slot> {
            let profile = Profile::new(context.registry, source, settings, height_m, surface)?;
            Ok(context.registry.add(WindStatistics {
                source,
                profile,
                estimator: None,
            }))
        };
        Ok(Some(Self {
            atlas: request_statistics(WIND_ATLAS)?,
            record: request_statistics(WIND)?,
        }))
    }

    /// The atlas's mean speed over the record's, where both have wind.
    pub(super) fn ratio(self, cell: &Cell) -> Option<f64> {
        let atlas = WindSummary::from_results(cell.get(self.atlas)?);
        let record = WindSummary::from_results(cell.get(self.record)?);
        let ratio = atlas.mean_speed_m_s / record.mean_speed_m_s;
        (ratio.is_finite() && ratio > 0.0).then_some(ratio)
    }
}
