//! Waves as they reach the coast: from the sea states at a coarse node to those at one cell.
//!
//! A node's record is summed up in [`classes`]. From a cell, [`rays`] run backwards over the
//! [`seabed`], and their ends fill the cell's [`tables`]. With those, [`seas`] turns each class
//! into the sea at the cell, and [`node`] turns these into the cell's means.
//! `docs/models/nearshore.md` has the equations.

mod classes;
mod depths;
mod mean;
mod node;
mod packet;
#[cfg(test)]
mod plain;
mod rays;
mod seabed;
mod seas;
mod tables;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub(crate) use classes::{ClassSums, WaveClimate};
pub(crate) use depths::Floor;
use depths::PeriodTables;
pub(crate) use mean::{Correction, Depth, NearshoreMean, Seas};
pub(crate) use node::{CellSum, NodeGain, NodeWaves};
pub(crate) use rays::{CellSize, Launch};
pub(crate) use seabed::{SEABED_MARGIN_CELLS, Seabed};
use seas::SeaTables;
pub(crate) use tables::{COMPASS_POINTS, CellTables};

use crate::resource::{Derived, ResourceSettings};
use crate::settings::choice;

/// The periods at which rays are traced, in s.
const PERIODS_S: [f64; PERIOD_COUNT] = [3.0, 6.0, 9.0, 12.0, 16.0, 22.0];
const PERIOD_COUNT: usize = 6;
/// A cell with no land and no shallower water within reach is open, and needs no rays.
pub(crate) const OPEN_DEPTH_M: f32 = 400.0;

choice! {
    pub(crate) enum NearshoreMode {
        /// On for a coarse grid of waves with directions, over a fine bathymetry.
        Auto,
        /// Waves are traced to each cell.
        On,
        /// Waves are only interpolated between their nodes.
        Off,
    }
}

/// The model with its settings. Its `Debug` text is part of its key in the cache.
#[derive(Debug)]
pub(crate) struct RayModel {
    pub(crate) reach_m: f64,
    /// The number of rays for each period.
    rays: usize,
    spread_deg: f64,
    friction_m2_s3: f64,
    breaker_ratio: f64,
    gravity_m_s2: f64,
    jonswap_gamma: f64,
    /// The tables are filled when they are first needed.
    periods: Derived<OnceLock<Vec<PeriodTables>>>,
    sea_tables: Derived<OnceLock<SeaTables>>,
}

impl RayModel {
    pub(crate) fn new(settings: &ResourceSettings) -> Self {
        Self {
            reach_m: 1000.0 * settings.nearshore_reach_km,
            rays: settings.nearshore_rays as usize,
            spread_deg: settings.directional_spread_deg,
            friction_m2_s3: settings.bottom_friction_m2_s3,
            breaker_ratio: settings.breaker_ratio,
            gravity_m_s2: settings.gravity_m_s2,
            jonswap_gamma: settings.jonswap_gamma,
            periods: Derived(OnceLock::new()),
            sea_tables: Derived(OnceLock::new()),
        }
    }

    /// There is one for each of [`PERIODS_S`].
    fn periods(&self) -> &[PeriodTables] {
        self.periods.0.get_or_init(|| {
            let of_period = |period_s| PeriodTables::new(period_s, self);
            PERIODS_S.into_iter().map(of_period).collect()
        })
    }

    fn sea_tables(&self) -> &SeaTables {
        let tables = &self.sea_tables.0;
        tables.get_or_init(|| SeaTables::new(self.jonswap_gamma))
    }
}
