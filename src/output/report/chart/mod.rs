//! The report's charts, as SVG.
//!
//! Lengths are in the units of a chart's `viewBox`, with y growing downward.

mod line;
mod tornado;

pub(super) use line::{HorizontalScale, Line, lines};
use maud::{Markup, html};
pub(super) use tornado::tornado;

/// The width of every chart.
const WIDTH: f64 = 460.0;
/// The left end of the text that starts at a chart's edge.
const TEXT_LEFT: f64 = 4.0;
/// The baseline of the text above the plot.
const HEADING_BASELINE: f64 = 14.0;
/// No axis is shorter than this, so that data that are all 0 cause no division by 0.
const MIN_AXIS_SPAN: f64 = 1e-12;

/// A chart with its caption above it and its key below.
fn figure(title: &str, height: f64, drawing: &Markup, key: &Markup) -> Markup {
    html! {
        figure.chart {
            figcaption { (title) }
            svg viewBox=(format!("0 0 {WIDTH} {height}")) role="img" aria-label=(title) {
                (drawing)
            }
            (key)
        }
    }
}

/// A swatch of a CSS colour, with what it stands for.
fn key_entry(colour: &str, name: &str) -> Markup {
    html! {
        span {
            i style=(format!("background:{colour}")) {}
            (name)
        }
        " "
    }
}

/// Writes a length to a tenth of a unit, which is finer than a pixel.
fn svg_length(length: f64) -> String {
    format!("{length:.1}")
}
