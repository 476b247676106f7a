//! A turbine's yield over a Weibull distribution of speeds.
//!
//! ```text
//! mean P = Σ P(middle of a bin) × (F(upper edge) − F(lower edge))
//! ```

use super::{PowerModel, TurbineYield};
use crate::numerics::lerp;
use crate::resource::wind::{Profile, Weibull};

/// The bins are no wider than this, which keeps the error of the sum under 0.01 %.
const MAX_BIN_WIDTH_M_S: f64 = 0.1;
/// This keeps rounding from adding a bin to a curve that spans a whole number of them.
const BIN_COUNT_TOLERANCE: f64 = 1e-9;

/// Where every step has the same shape, the sum is tabulated at this step of the scale.
const TABLE_STEP_M_S: f64 = 0.02;
/// The table ends at this scale, which no real wind is expected to reach.
const TABLE_MAX_SCALE_M_S: f64 = 50.0;

/// The values of a [`TurbineYield`].
type YieldValues = [f64; TurbineYield::VALUES];

/// The power curve, made ready to be summed over many distributions.
#[derive(Clone)]
pub(super) struct WeibullYield {
    /// It is empty for a record of instants, which has no distributions.
    bins: Vec<SpeedBin>,
    /// The yield at each step of the scale. It is empty unless all steps share a shape.
    by_scale: Vec<YieldValues>,
}

#[derive(Clone)]
struct SpeedBin {
    upper_edge_m_s: f64,
    /// The yield at the bin's middle.
    values: YieldValues,
}

impl WeibullYield {
    pub(super) fn new(model: &PowerModel, profile: &Profile) -> Self {
        let bins = if profile.is_instantaneous() {
            Vec::new()
        } else {
            speed_bins(model)
        };

        let mut by_scale = Vec::new();
        if let Some(shape) = profile.common_shape() {
            for entry in 0..=(TABLE_MAX_SCALE_M_S / TABLE_STEP_M_S) as usize {
                let scale_m_s = entry as f64 * TABLE_STEP_M_S;
                by_scale.push(integrate(&bins, Weibull { shape, scale_m_s }));
            }
        }
        Self { bins, by_scale }
    }

    /// The yield over one distribution, from the table if that covers it.
    pub(super) fn over(&self, distribution: Weibull) -> TurbineYield {
        let place = distribution.scale_m_s / TABLE_STEP_M_S;
        let values = match self.by_scale.get(place as usize..) {
            Some([below, above, ..]) => {
                std::array::from_fn(|value| lerp(below[value], above[value], place.fract()))
            }
            _ => integrate(&self.bins, distribution),
        };
        TurbineYield::from_array(values)
    }
}

/// Equal bins from cut-in to cut-out, after one of no power that holds all lower speeds.
fn speed_bins(model: &PowerModel) -> Vec<SpeedBin> {
    let cut_in_m_s = model.curve.cut_in_m_s();
    let cut_out_m_s = model.curve.cut_out_m_s();
    let count = ((cut_out_m_s - cut_in_m_s) / MAX_BIN_WIDTH_M_S - BIN_COUNT_TOLERANCE).ceil();
    let speed_at = |edge: f64| lerp(cut_in_m_s, cut_out_m_s, edge / count);

    let mut bins = Vec::new();
    for edge in 0..=count as usize {
        let middle_m_s = speed_at(edge as f64 - 0.5);
        bins.push(SpeedBin {
            upper_edge_m_s: speed_at(edge as f64),
            values: model.steady_yield(middle_m_s).to_array(),
        });
    }
    bins
}

fn integrate(bins: &[SpeedBin], distribution: Weibull) -> YieldValues {
    let mut means = [0.0; TurbineYield::VALUES];
    let mut share_above = 1.0;
    for bin in bins {
        let share = share_above - distribution.exceedance(bin.upper_edge_m_s);
        for (mean, value) in means.iter_mut().zip(bin.values) {
            *mean += share * value;
        }
        share_above -= share;
    }
    means
}
