//! A raster's colours. QGIS and the report share them.

use colorous::Gradient;

use super::cog::Statistics;
use super::{Class, Raster};
use crate::cell::Ramp;
use crate::text::figures::{rounded, ticks};

/// A value with its colour and its label.
#[derive(Debug, Clone)]
pub(crate) struct Stop {
    pub(crate) value: f64,
    pub(crate) colour: [u8; 3],
    pub(crate) label: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Legend {
    /// Evenly spaced and rising. Values beyond them take the end's colour.
    Ramp(Vec<Stop>),
    /// Those that the raster holds.
    Classes(Vec<Class>),
}

impl Legend {
    /// Over the robust range, widened to round numbers.
    pub(crate) fn new(raster: &Raster, statistics: &Statistics) -> Self {
        // Each ramp's lightness runs one way, or out from the middle, so it reads in any colour
        // vision.
        let (gradient, ends): (Gradient, _) = match raster.ramp {
            Ramp::Classes(_) => {
                return Self::Classes(
                    raster
                        .classes
                        .iter()
                        .filter(|class| statistics.codes.contains(&class.code))
                        .cloned()
                        .collect(),
                );
            }
            Ramp::Gain => (colorous::VIRIDIS, [0.0, 1.0]),
            Ramp::Cost => (colorous::VIRIDIS, [1.0, 0.0]),
            Ramp::Depth => (colorous::BLUES, [0.15, 1.0]),
            Ramp::Heat => (colorous::PLASMA, [0.0, 1.0]),
            Ramp::Balance => (colorous::RED_BLUE, [0.0, 1.0]),
            Ramp::Compass => (colorous::CIVIDIS, [0.0, 1.0]),
        };
        let [mut low, mut high] = statistics.robust;
        let [lower, upper] = statistics.quartiles;
        if raster.ramp == Ramp::Cost && upper > lower {
            // Costs have a long tail, and it is their low end that matters: stop at Tukey's fence.
            high = high.min(upper + 1.5 * (upper - lower)).min(if low > 0.0 {
                lower.max(4.0 * low)
            } else {
                high
            });
        }
        if raster.ramp == Ramp::Balance {
            high = high.abs().max(low.abs());
            low = -high;
        }
        if raster.name == crate::plant::results::CHANCE_TO_PAY.name
            || (low, high) == (0.0, 0.0) && raster.ramp != Ramp::Balance
        {
            (low, high) = (0.0, 1.0);
        }
        if high - low <= 1e-5 * high.abs() {
            let spread = if high == 0.0 { 1.0 } else { 0.01 * high.abs() };
            (low, high) = (low - spread, high + spread);
        }
        let step = ticks(low, high, 7.0).1;
        let (low, high, step) = if raster.ramp == Ramp::Compass {
            (0.0, 360.0, 45.0)
        } else {
            (
                (low / step).floor() * step,
                (high / step).ceil() * step,
                step,
            )
        };
        let count = ((high - low) / step).round();
        let stop = |index: u32| {
            let (share, value) = (f64::from(index) / count, low + f64::from(index) * step);
            let value = if value.abs() < 1e-6 * step {
                0.0
            } else {
                value
            };
            let beyond = match index {
                0 if statistics.least < low => "≤ ",
                _ if share == 1.0 && statistics.greatest > high => "≥ ",
                _ => "",
            };
            let colour = gradient
                .eval_continuous(crate::numerics::lerp(ends[0], ends[1], share))
                .into_array();
            Stop {
                value,
                colour,
                label: format!("{beyond}{}", rounded(value, 7, "\u{202f}")),
            }
        };
        Self::Ramp((0..=count as u32).map(stop).collect())
    }

    pub(crate) fn colour(&self, value: f32) -> Option<[u8; 3]> {
        match self {
            Self::Classes(classes) => classes
                .iter()
                .find(|class| f32::from(class.code) == value)
                .map(|class| class.colour),
            Self::Ramp(stops) => {
                let last = stops.len() - 1;
                let place = ((f64::from(value) - stops[0].value)
                    / (stops[last].value - stops[0].value))
                    .clamp(0.0, 1.0)
                    * last as f64;
                let below = (place as usize).min(last - 1);
                let channel = |at: usize| {
                    crate::numerics::lerp(
                        stops[below].colour[at].into(),
                        stops[below + 1].colour[at].into(),
                        place - below as f64,
                    )
                };
                Some([0, 1, 2].map(|at| (channel(at) + 0.5) as u8))
            }
        }
    }
}

/// As `#rrggbb`.
pub(super) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
