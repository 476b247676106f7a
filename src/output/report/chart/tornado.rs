//! A tornado chart, which shows how far each assumption moves the cost.

use std::iter::zip;

use maud::{Markup, html};

use super::{HEADING_BASELINE, MIN_AXIS_SPAN, TEXT_LEFT, figure, key_entry, svg_length};
use crate::numerics::min_max;
use crate::text::figures::typeset;

/// The colours of a lowered and of a raised assumption: Okabe and Ito's blue and orange.
const COLOURS: [&str; 2] = ["#0072b2", "#e69f00"];
/// The bars start from an upright line at the base cost. The names stand to the left of them.
const BASE_X: f64 = 295.0;
const BASE_LINE_TOP: f64 = 20.0;
/// The upright line stops this far above the chart's foot.
const BASE_LINE_INSET: f64 = 8.0;
const MAX_BAR_LENGTH: f64 = 115.0;
const BAR_HEIGHT: f64 = 22.0;
const FIRST_ROW_TOP: f64 = 26.0;
/// The distance from the top of one row to the top of the next.
const ROW_PITCH: f64 = 34.0;
/// The height that the chart has besides its rows.
const MARGINS: f64 = 30.0;
/// A row's text stands this far below its top.
const TEXT_DROP: f64 = 15.0;
/// The gap between a bar and its cost.
const LABEL_GAP: f64 = 4.0;

/// Draws a pair of bars for each assumption, to either side of `base_cost`.
///
/// Each row has a name, and the cost in USD/MWh with the assumption lowered and raised.
/// `side_names` name those two cases in the key.
pub(crate) fn tornado(
    title: &str,
    base_cost: f64,
    rows: &[(&str, [f64; 2])],
    side_names: [&str; 2],
) -> Markup {
    let costs = rows.iter().flat_map(|&(_, costs)| costs);
    let (_, largest_change) = min_max(costs.map(|cost| (cost - base_cost).abs()));
    let largest_change = largest_change.max(MIN_AXIS_SPAN);
    let height = MARGINS + ROW_PITCH * rows.len() as f64;

    let drawing = html! {
        text x=(BASE_X) y=(HEADING_BASELINE) text-anchor="middle" {
            (typeset(base_cost)) " USD/MWh"
        }
        @for (index, &(name, costs)) in rows.iter().enumerate() {
            @let top = FIRST_ROW_TOP + ROW_PITCH * index as f64;
            text x=(TEXT_LEFT) y=(top + TEXT_DROP) { (name) }
            @for (cost, colour) in zip(costs, COLOURS) {
                @let length = MAX_BAR_LENGTH * (cost - base_cost) / largest_change;
                (bar(top, length, colour, cost))
            }
        }
        line x1=(BASE_X) x2=(BASE_X) y1=(BASE_LINE_TOP) y2=(height - BASE_LINE_INSET)
            stroke="#222" {}
    };
    let key = html! {
        p.keys {
            @for (colour, name) in zip(COLOURS, side_names) {
                (key_entry(colour, name))
            }
        }
    };
    figure(title, height, &drawing, &key)
}

/// One bar, with its cost at its free end. A negative `length` points to the left.
fn bar(top: f64, length: f64, colour: &str, cost: f64) -> Markup {
    let left = BASE_X + length.min(0.0);
    let label_x = BASE_X + length + LABEL_GAP.copysign(length);
    let anchor = if length < 0.0 { "end" } else { "start" };

    html! {
        rect x=(svg_length(left)) y=(top) width=(svg_length(length.abs())) height=(BAR_HEIGHT)
            fill=(colour) {}
        text x=(svg_length(label_x)) y=(top + TEXT_DROP) text-anchor=(anchor) {
            (typeset(cost))
        }
    }
}
