//! One cell as the models see it, and the outputs in which they write what they find.

mod layer;
mod outputs;
mod reason;

pub(crate) use layer::{Layer, Ramp, choose_layers, layers};
pub(crate) use outputs::{CellOutputs, Trace};
pub(crate) use reason::{FEASIBLE, FEASIBLE_COLOUR, OUTSIDE, Reason, Ruling};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Surface {
    Sea,
    Land,
}

/// Stands for a reduction that a model has asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) usize);

/// The results of the reductions at one cell.
pub(crate) trait Samples {
    fn get(&self, slot: Slot) -> Option<&[f64]>;
}

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// `None` where the bathymetry has no value.
    pub(crate) surface: Option<Surface>,
    /// Positive down. `None` on land, or where it is not stated.
    pub(crate) depth_m: Option<f64>,
    /// 0 at sea.
    pub(crate) elevation_m: f64,
    /// `None` at sea, or where no plant needs it.
    pub(crate) slope_pct: Option<f64>,
    /// `None` on land, or where no shore is known.
    pub(crate) distance_to_shore_km: Option<f64>,
    /// By sea. `None` without ports, and infinite where the sea leads to none.
    pub(crate) distance_to_port_km: Option<f64>,
    /// The same for the points where a cable can join the grid. On land it is straight, and known
    /// only if a rule needs it.
    pub(crate) distance_to_grid_km: Option<f64>,
    pub(crate) samples: &'a dyn Samples,
}

impl<'a> Cell<'a> {
    /// A reduction's results here, if the input has any.
    pub(crate) fn get(&self, slot: Slot) -> Option<&'a [f64]> {
        self.samples.get(slot)
    }

    /// How far the power must go by cable: to the grid where that is given, or else to the shore.
    pub(crate) fn cable_km(&self) -> Option<f64> {
        self.distance_to_grid_km
            .or(self.distance_to_shore_km)
            .filter(|_| self.surface != Some(Surface::Land))
    }
}
