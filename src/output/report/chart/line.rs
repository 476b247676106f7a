//! A chart of lines, such as the supply curve or the output in each month.

use maud::{Markup, html};

use super::{HEADING_BASELINE, MIN_AXIS_SPAN, TEXT_LEFT, figure, key_entry, svg_length};
use crate::numerics::min_max;
use crate::output::legend::{THOUSANDS_GAP, hex};
use crate::output::raster::Rgb;
use crate::text::figures::{rounded, ticks};

const HEIGHT: f64 = 290.0;
// These are the edges of the plot. The margins around it hold the labels.
const PLOT_LEFT: f64 = 66.0;
const PLOT_TOP: f64 = 28.0;
const PLOT_RIGHT: f64 = 446.0;
const PLOT_BOTTOM: f64 = 242.0;
/// The labels of the vertical axis end here.
const Y_LABEL_RIGHT: f64 = PLOT_LEFT - 6.0;
const X_LABEL_BASELINE: f64 = PLOT_BOTTOM + 18.0;
const X_TITLE_BASELINE: f64 = HEIGHT - 8.0;
/// An axis has about this many steps between its ticks.
const STEP_COUNT: f64 = 5.0;
/// A tick's label has up to this many significant digits.
const LABEL_DIGITS: i32 = 6;

/// One series of a chart.
pub(crate) struct Line {
    pub(crate) name: String,
    pub(crate) colour: Rgb,
    /// Each point is its x and its y. A y of NaN leaves a gap.
    pub(crate) points: Vec<(f64, f64)>,
}

/// What the horizontal axis shows.
pub(crate) enum HorizontalScale<'a> {
    /// A quantity that starts at 0, with its title.
    Quantity(&'a str),
    /// A quantity on a logarithmic axis, with its title and the power of ten at which it starts.
    /// The points give their x in decades above that.
    Decades(&'a str, i32),
    /// Named steps, at an x of 0, 1, 2 and so on.
    Steps(&'a [&'a str]),
}

/// Draws `lines` over shared axes.
///
/// The vertical axis runs from 0, or from below it, to `ceiling` or the highest point. Lines are
/// cut off at its top.
pub(crate) fn lines(
    title: &str,
    across: &HorizontalScale,
    y_title: &str,
    lines: &[Line],
    ceiling: f64,
) -> Markup {
    let x_axis = HorizontalAxis::new(across, lines);
    let y_axis = VerticalAxis::new(lines, ceiling);

    let drawing = html! {
        (y_axis.draw(y_title))
        (x_axis.draw())
        // The first line is drawn last, so that it lies on top.
        @for line in lines.iter().rev() {
            path.line d=(path_data(line, &x_axis, &y_axis)) stroke=(hex(line.colour)) {}
        }
    };
    let key = html! {
        @if lines.len() > 1 {
            p.keys {
                @for line in lines {
                    (key_entry(&hex(line.colour), &line.name))
                }
            }
        }
    };
    figure(title, HEIGHT, &drawing, &key)
}

/// An axis that runs from 0 to `max`.
struct HorizontalAxis<'a> {
    max: f64,
    ticks: Vec<AxisTick>,
    title: Option<&'a str>,
}

struct AxisTick {
    value: f64,
    label: String,
}

impl<'a> HorizontalAxis<'a> {
    fn new(across: &HorizontalScale<'a>, lines: &[Line]) -> Self {
        let (_, largest_x) = min_max(drawn_points(lines).map(|(x, _)| x));
        match *across {
            HorizontalScale::Quantity(title) => Self::linear(title, largest_x.max(MIN_AXIS_SPAN)),
            HorizontalScale::Decades(title, first_power) => {
                Self::logarithmic(title, first_power, largest_x.max(1.0))
            }
            HorizontalScale::Steps(names) => Self::of_steps(names),
        }
    }

    fn linear(title: &'a str, max: f64) -> Self {
        let (values, _) = ticks(0.0, max, STEP_COUNT);
        let ticks = values.into_iter().map(|value| AxisTick {
            value,
            label: tick_label(value),
        });
        Self {
            max,
            ticks: ticks.collect(),
            title: Some(title),
        }
    }

    fn logarithmic(title: &'a str, first_power: i32, decades: f64) -> Self {
        let ticks = (0..=decades as i32).map(|decade| AxisTick {
            value: f64::from(decade),
            label: tick_label(10f64.powi(first_power + decade)),
        });
        Self {
            max: decades,
            ticks: ticks.collect(),
            title: Some(title),
        }
    }

    fn of_steps(names: &[&str]) -> Self {
        let ticks = names.iter().enumerate().map(|(step, name)| AxisTick {
            value: step as f64,
            label: name.to_string(),
        });
        Self {
            max: (names.len() - 1) as f64,
            ticks: ticks.collect(),
            title: None,
        }
    }

    fn position(&self, value: f64) -> String {
        svg_length(PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * value / self.max)
    }

    fn draw(&self) -> Markup {
        let middle = PLOT_LEFT.midpoint(PLOT_RIGHT);
        html! {
            @for tick in &self.ticks {
                text x=(self.position(tick.value)) y=(X_LABEL_BASELINE) text-anchor="middle" {
                    (tick.label)
                }
            }
            @if let Some(title) = self.title {
                text x=(middle) y=(X_TITLE_BASELINE) text-anchor="middle" { (title) }
            }
        }
    }
}

/// An axis whose ends are multiples of its step.
struct VerticalAxis {
    min: f64,
    max: f64,
    step: f64,
}

impl VerticalAxis {
    fn new(lines: &[Line], ceiling: f64) -> Self {
        let values = drawn_points(lines).map(|(_, y)| y.min(ceiling));
        let (lowest, highest) = min_max(values.chain([0.0]));
        let (_, step) = ticks(lowest, highest, STEP_COUNT);
        Self {
            min: (lowest / step).floor() * step,
            max: (highest / step).floor() * step + step,
            step,
        }
    }

    /// A value above the axis is drawn at its top.
    fn position(&self, value: f64) -> String {
        let above_min = value.min(self.max) - self.min;
        svg_length(PLOT_BOTTOM - (PLOT_BOTTOM - PLOT_TOP) * above_min / (self.max - self.min))
    }

    /// Draws the title, and a rule across the plot at each tick.
    fn draw(&self, title: &str) -> Markup {
        let (values, _) = ticks(self.min, self.max, (self.max - self.min) / self.step);
        html! {
            text x=(TEXT_LEFT) y=(HEADING_BASELINE) { (title) }
            @for value in values {
                @let y = self.position(value);
                line.rule x1=(PLOT_LEFT) x2=(PLOT_RIGHT) y1=(y) y2=(y) {}
                text x=(Y_LABEL_RIGHT) y=(y) dy="4" text-anchor="end" { (tick_label(value)) }
            }
        }
    }
}

/// The points of all lines, without their gaps.
fn drawn_points(lines: &[Line]) -> impl Iterator<Item = (f64, f64)> {
    let points = lines.iter().flat_map(|line| &line.points);
    points.copied().filter(|(_, y)| !y.is_nan())
}

/// A line as SVG path data. It ends at its first point above the vertical axis.
fn path_data(line: &Line, x_axis: &HorizontalAxis, y_axis: &VerticalAxis) -> String {
    let shown = match line.points.iter().position(|&(_, y)| y > y_axis.max) {
        Some(first_above) => &line.points[..=first_above],
        None => &line.points,
    };

    let mut data = String::new();
    for part in shown.split(|(_, y)| y.is_nan()) {
        let mut vertices = Vec::new();
        for &(x, y) in part {
            vertices.push(format!("{} {}", x_axis.position(x), y_axis.position(y)));
        }
        if !vertices.is_empty() {
            // The closing step of no length makes a lone point show as a dot.
            data += &format!("M{}h0", vertices.join("L"));
        }
    }
    data
}

fn tick_label(value: f64) -> String {
    rounded(value, LABEL_DIGITS, THOUSANDS_GAP)
}
