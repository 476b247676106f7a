//! A raster's colours. QGIS and the report share them.

use colorous::Gradient;

use super::cog::{Statistics, ValueRange};
use super::raster::Rgb;
use super::{Class, Raster};
use crate::cell::Ramp;
use crate::numerics::lerp;
use crate::plant::results::CHANCE_TO_PAY;
use crate::text::figures::{rounded, ticks};

/// A ramp has about this many steps between its labels.
const STEP_COUNT: f64 = 7.0;
/// A label has up to this many significant digits, which is about all that a raster holds.
const LABEL_DIGITS: i32 = 7;
/// A narrow space sets thousands apart, because it means the same in every language.
pub(super) const THOUSANDS_GAP: &str = "\u{202f}";
/// Tukey's fence lies this many interquartile ranges above the upper quartile.
const TUKEY_FENCE: f64 = 1.5;
/// A ramp of costs stops at this multiple of its low end, so the cheap cells can be told apart.
const MAX_COST_RATIO: f64 = 4.0;
/// A range that is no wider than this share of its values is taken for a single value.
const MIN_RELATIVE_WIDTH: f64 = 1e-5;
/// The ramp of a single value reaches this share of it to each side.
const SINGLE_VALUE_MARGIN: f64 = 0.01;
/// A stop that is within this share of a step from 0 is 0, but for rounding.
const ZERO_TOLERANCE: f64 = 1e-6;
/// The palest blues are left out of the ramp of depths, which starts this far along them.
const FIRST_BLUE: f64 = 0.15;
/// The range of a share or a probability.
const UNIT_RANGE: ValueRange = ValueRange {
    low: 0.0,
    high: 1.0,
};
/// Directions have a stop at each of the eight points of the compass.
const COMPASS_SCALE: LegendScale = LegendScale {
    low: 0.0,
    high: 360.0,
    step: 45.0,
};

/// A value with its colour and its label.
#[derive(Debug, Clone)]
pub(crate) struct Stop {
    pub(crate) value: f64,
    pub(crate) colour: Rgb,
    pub(crate) label: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Legend {
    /// The stops rise in even steps. Values beyond them take the colour of the nearer end.
    Ramp(Vec<Stop>),
    /// Only the classes that occur in the raster are listed.
    Classes(Vec<Class>),
}

impl Legend {
    /// A ramp covers the raster's robust range, widened to round numbers.
    pub(crate) fn new(raster: &Raster, statistics: &Statistics) -> Self {
        let Some(colours) = ColourScale::of(raster.ramp) else {
            let mut classes = raster.classes.clone();
            classes.retain(|class| statistics.codes.contains(&class.code));
            return Self::Classes(classes);
        };

        let scale = if raster.ramp == Ramp::Compass {
            COMPASS_SCALE
        } else {
            LegendScale::around(shown_range(raster, statistics))
        };
        Self::Ramp(scale.stops(&colours, statistics))
    }

    /// The colour of a value, or `None` for a code that is no class of this legend.
    pub(crate) fn colour(&self, value: f32) -> Option<Rgb> {
        match self {
            Self::Classes(classes) => {
                let class = classes
                    .iter()
                    .find(|class| f32::from(class.code) == value)?;
                Some(class.colour)
            }
            Self::Ramp(stops) => Some(interpolate_colour(stops, f64::from(value))),
        }
    }
}

/// The part of a gradient that a ramp runs through, from its lowest value to its highest.
struct ColourScale {
    gradient: Gradient,
    start: f64,
    end: f64,
}

impl ColourScale {
    /// Returns `None` for classes, which have their own colours.
    ///
    /// Each gradient's lightness runs one way, or out from the middle, so it can be read with any
    /// colour vision.
    fn of(ramp: Ramp) -> Option<Self> {
        Some(match ramp {
            Ramp::Classes(_) => return None,
            Ramp::Gain => Self::new(colorous::VIRIDIS, 0.0, 1.0),
            Ramp::Cost => Self::new(colorous::VIRIDIS, 1.0, 0.0),
            Ramp::Depth => Self::new(colorous::BLUES, FIRST_BLUE, 1.0),
            Ramp::Heat => Self::new(colorous::PLASMA, 0.0, 1.0),
            Ramp::Balance => Self::new(colorous::RED_BLUE, 0.0, 1.0),
            Ramp::Compass => Self::new(colorous::CIVIDIS, 0.0, 1.0),
        })
    }

    fn new(gradient: Gradient, start: f64, end: f64) -> Self {
        Self {
            gradient,
            start,
            end,
        }
    }

    /// The colour that lies `share` of the way along the ramp.
    fn colour_at(&self, share: f64) -> Rgb {
        let position = lerp(self.start, self.end, share);
        self.gradient.eval_continuous(position).into_array()
    }
}

/// The values at which a ramp has its stops.
struct LegendScale {
    low: f64,
    high: f64,
    step: f64,
}

impl LegendScale {
    /// Widens `range` to multiples of a round step.
    fn around(range: ValueRange) -> Self {
        let (_, step) = ticks(range.low, range.high, STEP_COUNT);
        Self {
            low: (range.low / step).floor() * step,
            high: (range.high / step).ceil() * step,
            step,
        }
    }

    fn stops(&self, colours: &ColourScale, statistics: &Statistics) -> Vec<Stop> {
        let step_count = ((self.high - self.low) / self.step).round();

        let mut stops = Vec::new();
        for index in 0..=step_count as u32 {
            let share = f64::from(index) / step_count;
            let mut value = self.low + f64::from(index) * self.step;
            if value.abs() < ZERO_TOLERANCE * self.step {
                value = 0.0;
            }

            // The label of an end says so if the raster has values beyond it.
            let sign = if index == 0 && statistics.min < self.low {
                "≤ "
            } else if share == 1.0 && statistics.max > self.high {
                "≥ "
            } else {
                ""
            };
            stops.push(Stop {
                value,
                colour: colours.colour_at(share),
                label: format!("{sign}{}", rounded(value, LABEL_DIGITS, THOUSANDS_GAP)),
            });
        }
        stops
    }
}

/// The values that a raster's ramp has to cover.
fn shown_range(raster: &Raster, statistics: &Statistics) -> ValueRange {
    let range = match raster.ramp {
        Ramp::Cost => without_costly_tail(statistics),
        Ramp::Balance => centred_on_zero(statistics.robust_range),
        _ => statistics.robust_range,
    };

    let is_probability = raster.name == CHANCE_TO_PAY.name;
    let is_all_zero = range.low == 0.0 && range.high == 0.0;
    if is_probability || (is_all_zero && raster.ramp != Ramp::Balance) {
        UNIT_RANGE
    } else {
        with_some_width(range)
    }
}

/// Costs have a long tail, and it is their low end that matters.
///
/// The range therefore stops at Tukey's fence, or sooner at [`MAX_COST_RATIO`], though that limit
/// never cuts into the cheapest quarter of the cells.
fn without_costly_tail(statistics: &Statistics) -> ValueRange {
    let mut range = statistics.robust_range;
    let quartiles = statistics.quartiles;

    if quartiles.high > quartiles.low {
        let fence = quartiles.high + TUKEY_FENCE * (quartiles.high - quartiles.low);
        range.high = range.high.min(fence);
        if range.low > 0.0 {
            let ceiling = quartiles.low.max(MAX_COST_RATIO * range.low);
            range.high = range.high.min(ceiling);
        }
    }
    range
}

/// Widens a range so that 0 takes the middle colour of a diverging gradient.
fn centred_on_zero(range: ValueRange) -> ValueRange {
    let reach = range.high.abs().max(range.low.abs());
    ValueRange {
        low: -reach,
        high: reach,
    }
}

/// Widens the range of a raster that holds a single value, since a ramp needs two ends.
fn with_some_width(range: ValueRange) -> ValueRange {
    let ValueRange { low, high } = range;
    let is_single_value = high - low <= MIN_RELATIVE_WIDTH * high.abs();
    if !is_single_value {
        return range;
    }

    let margin = if high == 0.0 {
        1.0
    } else {
        SINGLE_VALUE_MARGIN * high.abs()
    };
    ValueRange {
        low: low - margin,
        high: high + margin,
    }
}

/// Blends the colours of the two stops that `value` lies between.
fn interpolate_colour(stops: &[Stop], value: f64) -> Rgb {
    let last = stops.len() - 1;
    let share_of_ramp = (value - stops[0].value) / (stops[last].value - stops[0].value);
    let position = share_of_ramp.clamp(0.0, 1.0) * last as f64;

    let index_below = (position as usize).min(last - 1);
    let share_of_step = position - index_below as f64;
    let below = stops[index_below].colour;
    let above = stops[index_below + 1].colour;

    std::array::from_fn(|channel| {
        let blend = lerp(below[channel].into(), above[channel].into(), share_of_step);
        (blend + 0.5) as u8
    })
}

/// Writes a colour as `#rrggbb`.
pub(super) fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
