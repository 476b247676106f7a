//! Line and tornado charts, as SVG.

use maud::{Markup, html};

use crate::numerics::min_max;
use crate::output::legend::hex;
use crate::text::figures::{rounded, ticks, typeset};

const WIDTH: f64 = 460.0;
const HEIGHT: f64 = 290.0;
/// Left, top, right and bottom of the plot.
const PLOT: [f64; 4] = [66.0, 28.0, 446.0, 242.0];

pub(super) struct Line {
    pub(super) name: String,
    pub(super) colour: [u8; 3],
    /// A NaN leaves a gap.
    pub(super) points: Vec<(f64, f64)>,
}

/// What the horizontal axis shows.
pub(super) enum Across<'a> {
    /// A quantity from 0, with its title.
    Quantity(&'a str),
    /// A quantity whose points are given in powers of ten above this one.
    Decades(&'a str, i32),
    /// The names of 0, 1, 2 and so on.
    Steps(&'a [&'a str]),
}

fn tick_label(value: f64) -> String {
    rounded(value, 6, "\u{202f}")
}

/// The vertical axis runs from 0, or from below it, to `ceiling` or the highest point. Lines are
/// cut off there.
pub(super) fn lines(
    title: &str,
    across: &Across,
    up: &str,
    lines: &[Line],
    ceiling: f64,
) -> Markup {
    let [left, top, right, bottom] = PLOT;
    let points = || {
        lines
            .iter()
            .flat_map(|line| &line.points)
            .filter(|point| !point.1.is_nan())
    };
    let (lowest, highest) = min_max(points().map(|point| point.1.min(ceiling)).chain([0.0]));
    let step = ticks(lowest, highest, 5.0).1;
    let (lowest, highest) = (
        (lowest / step).floor() * step,
        (highest / step).floor() * step + step,
    );
    let (last, marks): (f64, Vec<(f64, String)>) = match across {
        Across::Steps(names) => (
            (names.len() - 1) as f64,
            (0..)
                .map(f64::from)
                .zip(names.iter().map(|name| name.to_string()))
                .collect(),
        ),
        Across::Decades(_, first) => {
            let last = min_max(points().map(|point| point.0)).1.max(1.0);
            (
                last,
                (0..=last as i32)
                    .map(|decade| (f64::from(decade), tick_label(10f64.powi(first + decade))))
                    .collect(),
            )
        }
        Across::Quantity(_) => {
            let last = min_max(points().map(|point| point.0)).1.max(1e-12);
            (
                last,
                ticks(0.0, last, 5.0)
                    .0
                    .into_iter()
                    .map(|tick| (tick, tick_label(tick)))
                    .collect(),
            )
        }
    };
    let x = |value: f64| format!("{:.1}", left + (right - left) * value / last);
    let y = |value: f64| {
        format!(
            "{:.1}",
            bottom - (bottom - top) * (value.min(highest) - lowest) / (highest - lowest)
        )
    };
    let path = |line: &Line| {
        let within = line
            .points
            .iter()
            .position(|point| point.1 > highest)
            .map_or(line.points.len(), |at| at + 1);
        let parts = line.points[..within]
            .split(|point| point.1.is_nan())
            .filter(|part| !part.is_empty());
        parts
            .map(|part| {
                format!(
                    "M{}h0",
                    part.iter()
                        .map(|point| format!("{} {}", x(point.0), y(point.1)))
                        .collect::<Vec<_>>()
                        .join("L")
                )
            })
            .collect::<String>()
    };
    html! { figure.chart {
        figcaption { (title) }
        svg viewBox=(format!("0 0 {WIDTH} {HEIGHT}")) role="img" aria-label=(title) {
            text x="4" y="14" { (up) }
            @for tick in ticks(lowest, highest, (highest - lowest) / step).0 {
                line.rule x1=(left) x2=(right) y1=(y(tick)) y2=(y(tick)) {}
                text x=(left - 6.0) y=(y(tick)) dy="4" text-anchor="end" { (tick_label(tick)) }
            }
            @for (value, label) in &marks { text x=(x(*value)) y=(bottom + 18.0) text-anchor="middle" { (label) } }
            @if let Across::Quantity(name) | Across::Decades(name, _) = across { text x=(left.midpoint(right)) y=(HEIGHT - 8.0) text-anchor="middle" { (name) } }
            @for line in lines.iter().rev() { path.line d=(path(line)) stroke=(hex(line.colour)) {} }
        }
        @if lines.len() > 1 { p.keys { @for line in lines { span { i style=(format!("background:{}", hex(line.colour))) {} (line.name) } " " } } }
    } }
}

/// Each bar has a name, and the cost with the assumption lowered and raised.
pub(super) fn tornado(
    title: &str,
    base: f64,
    bars: &[(&str, [f64; 2])],
    sides: [&str; 2],
) -> Markup {
    const COLOURS: [&str; 2] = ["#0072b2", "#e69f00"];
    let (middle, half, pitch) = (295.0, 115.0, 34.0);
    let reach = min_max(
        bars.iter()
            .flat_map(|bar| bar.1)
            .map(|cost| (cost - base).abs()),
    )
    .1
    .max(1e-12);
    let height = 30.0 + pitch * bars.len() as f64;
    html! { figure.chart {
        figcaption { (title) }
        svg viewBox=(format!("0 0 {WIDTH} {height}")) role="img" aria-label=(title) {
            text x=(middle) y="14" text-anchor="middle" { (typeset(base)) " USD/MWh" }
            @for (index, (name, costs)) in bars.iter().enumerate() {
                @let y = 26.0 + pitch * index as f64;
                text x="4" y=(y + 15.0) { (name) }
                @for (cost, colour) in costs.iter().zip(COLOURS) {
                    @let length = half * (cost - base) / reach;
                    rect x=(format!("{:.1}", middle + length.min(0.0))) y=(y) width=(format!("{:.1}", length.abs())) height="22" fill=(colour) {}
                    text x=(format!("{:.1}", middle + length + 4f64.copysign(length))) y=(y + 15.0) text-anchor=(if length < 0.0 { "end" } else { "start" }) { (typeset(*cost)) }
                }
            }
            line x1=(middle) x2=(middle) y1="20" y2=(height - 8.0) stroke="#222" {}
        }
        p.keys { @for (side, colour) in sides.iter().zip(COLOURS) { span { i style=(format!("background:{colour}")) {} (side) } " " } }
    } }
}
