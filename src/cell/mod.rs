//! One cell as the models see it, and the outputs in which they write what they find.

mod hazard;
mod layer;
mod outputs;
mod reason;

pub(crate) use hazard::CycloneHazard;
pub(crate) use layer::{Better, Layer, Ramp, choose_layers, layers};
pub(crate) use outputs::{CellOutputs, Trace};
pub(crate) use reason::{Destination, FEASIBLE, FEASIBLE_COLOUR, OUTSIDE, Reason, Ruling};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Surface {
    Sea,
    Land,
    /// No plant stands in a lake.
    Lake,
}

/// The handle of a reduction that a model has asked for. [`Cell::get`] gives its results.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) usize);

/// The results of the reductions at one cell.
pub(crate) trait Samples {
    fn get(&self, slot: Slot) -> Option<&[f64]>;

    /// A reduction's results once the waves have been traced to the cell, if that changes them.
    /// They are NaN if no waves could be traced.
    fn nearshore(&self, _slot: Slot) -> Option<&[f64]> {
        None
    }

    fn cyclones(&self) -> Option<&CycloneHazard>;
}

/// One cell of the output grid, or the site that `seascreen plant` is given.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// It is `None` where the bathymetry has no value.
    pub(crate) surface: Option<Surface>,
    /// The water depth is positive down. It is `None` on land, or where it is not stated.
    pub(crate) depth_m: Option<f64>,
    /// The elevation is 0 at sea.
    pub(crate) elevation_m: f64,
    /// The slope is `None` at sea, or where no plant needs it.
    pub(crate) slope_pct: Option<f64>,
    /// It is `None` on land, or where no shore is known.
    pub(crate) distance_to_shore_km: Option<f64>,
    /// The length of the route by sea. It is `None` without ports, and infinite with no route.
    pub(crate) distance_to_port_km: Option<f64>,
    /// At sea, this is the route to the nearest grid connection point, measured as that to a port.
    /// On land it is a straight line, and is known only if a rule needs it.
    pub(crate) distance_to_grid_km: Option<f64>,
    pub(crate) samples: &'a dyn Samples,
}

impl<'a> Cell<'a> {
    /// A reduction's results here, if the input has any.
    pub(crate) fn get(&self, slot: Slot) -> Option<&'a [f64]> {
        self.samples.get(slot)
    }

    /// Does as [`get`](Self::get) does, but for the waves as they reach this cell.
    pub(crate) fn get_nearshore(&self, slot: Slot) -> Option<&'a [f64]> {
        let offshore = self.get(slot)?;
        let results = self.samples.nearshore(slot).unwrap_or(offshore);
        (!results[0].is_nan()).then_some(results)
    }

    /// The hazard of cyclones here, if the run has cyclones and its tracks cover the cell.
    pub(crate) fn cyclones(&self) -> Option<&'a CycloneHazard> {
        self.samples.cyclones()
    }

    /// How far the power must go by cable: to the grid where that is given, or else to the shore.
    pub(crate) fn cable_km(&self) -> Option<f64> {
        if self.surface == Some(Surface::Land) {
            return None;
        }
        self.distance_to_grid_km.or(self.distance_to_shore_km)
    }
}
