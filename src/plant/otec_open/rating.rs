//! Sizing the warm flow and the pipes at the rating point, once for all cells.

use std::ops::Range;

use super::cycle::{CycleState, Inflow};
use super::messages;
use super::pumps::Bore;
use super::settings::{FlashCycle, OpenCycleSettings};
use super::water::Seawater;
use crate::error::{Error, Result};
use crate::numerics::min_max;
use crate::plant::Context;
use crate::plant::otec::WarmCold;
use crate::text::Text;

/// A plant is rated at these waters, which are assumed and are close to Cozumel's. Their salinities
/// also hold wherever the input has none.
pub(super) const RATING_WATER: WarmCold<Seawater> = WarmCold {
    warm: Seawater {
        temperature_c: 28.0,
        salinity_g_kg: 36.0,
    },
    cold: Seawater {
        temperature_c: 5.0,
        salinity_g_kg: 35.0,
    },
};
/// A pipe whose diameter is not given is sized for this assumed speed at the rating.
const RATED_SPEEDS_M_S: WarmCold<f64> = WarmCold {
    warm: 1.1,
    cold: 2.0,
};
/// Intake pipes are built for 0.5 to 2 m/s (Florido Ortega 2023). These speeds round to that range.
const CUSTOMARY_SPEEDS_M_S: Range<f64> = 0.45..2.05;

/// The search for the warm flow starts from this net power for each m³/s, which is about that of
/// the default plant.
const FIRST_GUESS_KW_PER_M3_S: f64 = 400.0;
/// The search ends when the net power is within this share of its target.
const NET_POWER_TOLERANCE: f64 = 1e-12;
/// Net power is nearly proportional to the flow, so a search that takes longer has no solution.
const MAX_ITERATIONS: usize = 200;

/// The inflow at the rating point, with pipes of a fixed diameter.
///
/// Its warm flow is that of the month with the highest demand, if there is a demand, and otherwise
/// the flow that gives `net_kw`.
pub(super) fn rate(
    cycle: &FlashCycle,
    settings: &OpenCycleSettings,
    depths_m: WarmCold<f64>,
    demand_m3_per_day: Option<[f64; 12]>,
) -> Result<Inflow> {
    // The cost curve is for plants without a brine pump, so one must not enlarge the plant that the
    // same money buys.
    let cycle = FlashCycle {
        brine_pump: false,
        ..cycle.clone()
    };
    let mut inflow = Inflow {
        water: RATING_WATER,
        warm_flow_m3_s: settings.net_kw / FIRST_GUESS_KW_PER_M3_S,
        bores: WarmCold {
            warm: bore(settings.warm_pipe_diameter_m, RATED_SPEEDS_M_S.warm),
            cold: bore(settings.cold_pipe_diameter_m, RATED_SPEEDS_M_S.cold),
        },
        depths_m,
    };

    let state = if let Some(demand_m3_per_day) = demand_m3_per_day {
        let (_, peak_m3_per_day) = min_max(demand_m3_per_day);
        inflow.warm_flow_m3_s = settings.warm_flow_for_demand_m3_s(peak_m3_per_day);
        cycle.run(&inflow)
    } else {
        adjust_flow_to_net_power(&cycle, &mut inflow, settings.net_kw)
    };
    let Some(state) = state else {
        return Err(Error::input(
            "with these settings the plant yields nothing even at 28 and 5 °C. Check its size, \
             pipes and pressures",
        ));
    };

    inflow.bores = WarmCold {
        warm: Bore::Diameter(state.pipes.warm.diameter_m),
        cold: Bore::Diameter(state.pipes.cold.diameter_m),
    };
    Ok(inflow)
}

fn bore(given_diameter_m: Option<f64>, rated_speed_m_s: f64) -> Bore {
    match given_diameter_m {
        Some(diameter_m) => Bore::Diameter(diameter_m),
        None => Bore::ForSpeed(rated_speed_m_s),
    }
}

/// Scales the warm flow of `inflow` until the plant makes `target_kw`, and returns its state there.
fn adjust_flow_to_net_power(
    cycle: &FlashCycle,
    inflow: &mut Inflow,
    target_kw: f64,
) -> Option<CycleState> {
    for _ in 0..MAX_ITERATIONS {
        let state = cycle.run(inflow)?;
        if (state.net_kw / target_kw - 1.0).abs() < NET_POWER_TOLERANCE {
            return Some(state);
        }
        inflow.warm_flow_m3_s *= target_kw / state.net_kw;
    }
    None
}

/// Warns of each pipe whose speed at the rating is outside the customary range.
pub(super) fn warn_of_unusual_speeds(context: &mut Context, cycle: &FlashCycle, rated: &Inflow) {
    // A brine pump may take all the power at the rating. The plant is then idle, with speeds of 0.
    let pipes = cycle.run(rated).unwrap_or_default().pipes;
    for (side, key, pipe) in [
        (
            Text::new("warm", "cálida"),
            "warm_pipe_diameter_m",
            pipes.warm,
        ),
        (
            Text::new("cold", "fría"),
            "cold_pipe_diameter_m",
            pipes.cold,
        ),
    ] {
        if !CUSTOMARY_SPEEDS_M_S.contains(&pipe.speed_m_s) {
            context.warn(messages::pipe_speed_unusual(side, pipe.speed_m_s, key));
        }
    }
}
