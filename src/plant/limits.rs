//! The siting rules that every plant has.

use super::messages;
use crate::cell::{Cell, CellOutputs, Destination, Reason, Surface};
use crate::settings::{check, settings};

settings! {
    /// The siting rules that are open to every plant.
    pub(crate) struct Limits {
        /// Shallower water is rejected.
        min_depth_m: Option<f64> = None => "check::depth",
        /// Deeper water is rejected.
        max_depth_m: Option<f64> = None => "check::depth",
        /// Cells nearer to shore are rejected.
        min_distance_km: Option<f64> = None => "check::non_negative",
        /// Cells further from shore are rejected.
        max_distance_km: Option<f64> = None => "check::non_negative",
        /// Cells further from a port are rejected.
        max_distance_to_port_km: Option<f64> = None => "check::non_negative",
        /// Cells further from a grid connection point are rejected.
        max_distance_to_grid_km: Option<f64> = None => "check::non_negative",
        /// Steeper land is rejected.
        max_slope_pct: Option<f64> = None => "check::non_negative",
        /// Lower land is rejected.
        min_elevation_m: Option<f64> = None => "check::elevation",
        /// Cells with a higher levelised cost, of electricity or of heat, are rejected.
        max_lcoe_usd_per_mwh: Option<f64> = None => "check::signed",
    }
}

impl Limits {
    /// The limits that mean nothing for a plant on `surface`.
    pub(super) fn idle_on(surface: Surface) -> &'static [&'static str] {
        match surface {
            Surface::Sea | Surface::Lake => &["max_slope_pct", "min_elevation_m"],
            Surface::Land => &[
                "min_depth_m",
                "max_depth_m",
                "min_distance_km",
                "max_distance_km",
                "max_distance_to_port_km",
            ],
        }
    }

    /// Tests the limits on depth, elevation, distance and slope, in a cell of this `surface`.
    #[inline(always)]
    pub(super) fn test(&self, cell: &Cell, surface: Surface, outputs: &mut CellOutputs) {
        if let Some(depth_m) = cell.depth_m {
            outputs.at_least(
                Reason::TooShallow,
                depth_m,
                self.min_depth_m,
                messages::min_depth,
            );
            outputs.at_most(
                Reason::TooDeep,
                depth_m,
                self.max_depth_m,
                messages::max_depth,
            );
        }
        if surface == Surface::Land {
            outputs.at_least(
                Reason::TooDeep,
                cell.elevation_m,
                self.min_elevation_m,
                messages::min_elevation,
            );
        } else if let Some(km) =
            outputs.needs(cell.distance_to_shore_km, messages::distance_to_shore_known)
        {
            outputs.within(
                Destination::Shore,
                km,
                self.max_distance_km,
                messages::max_distance_to_shore,
            );
            outputs.at_least(
                Reason::TooNear,
                km,
                self.min_distance_km,
                messages::min_distance_to_shore,
            );
        }

        if let Some(km) = cell.distance_to_port_km {
            outputs.within(
                Destination::Port,
                km,
                self.max_distance_to_port_km,
                messages::max_distance_to_port,
            );
        }
        if let Some(km) = cell.distance_to_grid_km {
            outputs.reaches(Destination::Grid, km.is_finite(), messages::grid_reachable);
            outputs.within(
                Destination::Grid,
                km,
                self.max_distance_to_grid_km,
                messages::max_distance_to_grid,
            );
        }

        if let Some(slope_pct) = cell.slope_pct {
            outputs.at_most(
                Reason::TooSteep,
                slope_pct,
                self.max_slope_pct,
                messages::max_slope,
            );
        }
    }
}
