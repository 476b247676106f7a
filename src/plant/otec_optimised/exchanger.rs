//! The evaporator and the condenser, by the method of transfer units (Langer and Blok 2023).
//!
//! Away from the design point, an exchanger needs the share `s` of its design flow of seawater that
//! solves the equation below. `N` is its number of transfer units at the design point.
//!
//! ```text
//! s (1 − exp(−N s^(0.65 − 1))) = heat / (design flow × heat capacity × inlet difference)
//! ```
//!
//! The right-hand side is called the relative duty here.

use std::sync::OnceLock;

use super::tenths::Tenths;
use crate::numerics::{lerp, root};

/// The source gives both waters this heat capacity.
pub(super) const SEAWATER_KJ_KG_K: f64 = 4.0;
/// In the source, the seawater leaves both exchangers this far from the ammonia's temperature.
pub(super) const PINCH: Tenths = Tenths(10);
pub(super) const PINCH_K: f64 = PINCH.degrees();
/// A design may change a water's temperature by up to this much, which is about a whole gradient.
pub(super) const MAX_CHANGE: Tenths = Tenths(200);

/// In the source, the heat-transfer coefficient grows as the seawater's flow to this power.
const TRANSFER_EXPONENT: f64 = 0.65;
/// The search for a flow ends at this multiple of the design flow, which no pump could drive.
const MAX_FLOW_SHARE: f64 = 100.0;
/// The tables end here. At the design point the relative duty is below 1, so few periods go beyond.
const MAX_TABULATED_DUTY: f64 = 1.25;
/// With this many steps, interpolation errs by less than a millionth of the gross power.
const TABLE_STEPS: usize = 8192;

/// The transfer units of an exchanger that is designed to change its water by `change`.
pub(super) fn transfer_units(change: Tenths) -> f64 {
    (change.degrees() / PINCH_K).ln_1p()
}

/// Solves for the share of the design flow that carries a relative duty, if any share does.
pub(super) fn solve_flow_share(transfer_units: f64, relative_duty: f64) -> Option<f64> {
    // The effectiveness is below 1, so the share is no less than the relative duty.
    root(relative_duty, MAX_FLOW_SHARE, |share| {
        let units_at_share = transfer_units * share.powf(TRANSFER_EXPONENT - 1.0);
        let effectiveness = -(-units_at_share).exp_m1();
        share * effectiveness - relative_duty
    })
}

/// The solutions of [`solve_flow_share`] for one exchanger, at evenly spaced relative duties.
pub(super) struct FlowTable {
    transfer_units: f64,
    shares: &'static [f64],
}

impl FlowTable {
    /// The transfer units depend only on the water's design change, so one table serves every plant
    /// with that change. Each table is made when it is first needed.
    pub(super) fn for_change(change: Tenths) -> Self {
        const COUNT: usize = MAX_CHANGE.0 as usize + 1;
        static TABLES: [OnceLock<Vec<f64>>; COUNT] = [const { OnceLock::new() }; COUNT];

        let transfer_units = transfer_units(change);
        Self {
            transfer_units,
            shares: TABLES[change.0 as usize].get_or_init(|| tabulate(transfer_units)),
        }
    }

    /// The share of the design flow that carries a relative duty. It is NaN if no share does.
    #[inline(always)]
    pub(super) fn flow_share(&self, relative_duty: f64) -> f64 {
        let position = relative_duty * (TABLE_STEPS as f64 / MAX_TABULATED_DUTY);
        let step = position as u32;
        match self.shares.get(step as usize..) {
            Some([below, above, ..]) => lerp(*below, *above, position - f64::from(step)),
            _ => solve_flow_share(self.transfer_units, relative_duty).unwrap_or(f64::NAN),
        }
    }
}

fn tabulate(transfer_units: f64) -> Vec<f64> {
    let mut shares = Vec::with_capacity(TABLE_STEPS + 1);
    for step in 0..=TABLE_STEPS {
        let relative_duty = MAX_TABULATED_DUTY * step as f64 / TABLE_STEPS as f64;
        shares.push(solve_flow_share(transfer_units, relative_duty).unwrap_or(0.0));
    }
    shares
}
