//! What is drawn over every map of a run: graticule, coast, boundary, scale bar and outline.

use geo::LineString;
use maud::{Markup, html};
use resvg::tiny_skia::Pixmap;

use super::frame::MapFrame;
use super::graticule::Graticule;
use crate::error::Result;
use crate::grid::{CellIndex, OutputGrid, earth};
use crate::output::report::page::{self, INK};
use crate::text::Language;
use crate::text::figures::{rounded, ticks};

/// The room under the frame for the meridians' labels.
const BOTTOM_MARGIN: f64 = 30.0;

/// The scale bar has a round length, of which about this many would span the frame.
const BARS_ACROSS_FRAME: f64 = 5.0;
/// A wider frame does not make the bar any longer.
const MAX_WIDTH_FOR_BAR: f64 = 600.0;
// The bar stands this far from the frame's left side and its foot.
const BAR_INSET_LEFT: f64 = 14.0;
const BAR_INSET_BOTTOM: f64 = 12.0;
/// The height of the ticks at the bar's ends.
const BAR_TICK: f64 = 5.0;
/// The bar's label stands this far above it.
const BAR_LABEL_RISE: f64 = 9.0;
const BAR_LABEL_DIGITS: i32 = 3;
/// The room that the label needs, however short the bar is.
const BAR_LABEL_WIDTH: f64 = 56.0;
/// A pale panel behind the bar reaches this far past its ends and under it.
const PANEL_PADDING: f64 = 7.0;
/// The panel reaches this far above the bar, to take in the label.
const PANEL_RISE: f64 = 23.0;

/// Draws the furniture on a transparent page. The lines are in longitude and latitude.
pub(super) fn draw(
    frame: &MapFrame,
    coast: &[LineString],
    boundary: &[&LineString],
    language: Language,
) -> Result<Pixmap> {
    let graticule = Graticule::new(frame, language);
    let outline = html! {
        rect x=(frame.left) y=(frame.top) width=(frame.width) height=(frame.height)
            fill="none" stroke=(INK) stroke-width="0.8" {}
    };

    let drawing = html! {
        clipPath id="frame" { (outline) }
        g clip-path="url(#frame)" fill="none" stroke-linejoin="round" {
            path d=(frame.path_data(&graticule.lines))
                stroke="#5b6b78" stroke-opacity="0.35" stroke-width="0.5" {}
            path d=(frame.path_data(coast))
                stroke="#3c3c3c" stroke-width="0.55" {}
            path d=(frame.path_data(boundary.iter().copied()))
                stroke="#3c3c3c" stroke-width="0.8" stroke-dasharray="4 3" {}
        }
        g font-size="12" fill="#555" {
            @for label in &graticule.labels { (label) }
        }
        (scale_bar(frame)?)
        (outline)
    };

    let mut page = page::blank_page(frame.bottom() + BOTTOM_MARGIN)?;
    page::render(&drawing, &mut page)?;
    Ok(page)
}

/// A bar that is true from east to west at the map's middle.
///
/// There is none if the middle lies off the globe.
fn scale_bar(frame: &MapFrame) -> Result<Markup> {
    let km_per_unit = middle_cell_width_km(frame.grid)? * frame.grid.width() as f64 / frame.width;
    let frame_km = km_per_unit * frame.width.min(MAX_WIDTH_FOR_BAR);
    let (_, bar_km) = ticks(0.0, frame_km, BARS_ACROSS_FRAME);
    let length = bar_km / km_per_unit;
    if !length.is_finite() {
        return Ok(html! {});
    }

    let x = frame.left + BAR_INSET_LEFT;
    let y = frame.bottom() - BAR_INSET_BOTTOM;
    let bar = format!("M{x} {}v{BAR_TICK}h{length}v-{BAR_TICK}", y - BAR_TICK);
    let panel_width = length.max(BAR_LABEL_WIDTH) + 2.0 * PANEL_PADDING;

    Ok(html! {
        rect x=(x - PANEL_PADDING) y=(y - PANEL_RISE)
            width=(panel_width) height=(PANEL_RISE + PANEL_PADDING)
            rx="3" fill="white" fill-opacity="0.8" {}
        path d=(bar) fill="none" stroke=(INK) stroke-width="1.3" {}
        text x=(x) y=(y - BAR_LABEL_RISE) font-size="12" {
            (rounded(bar_km, BAR_LABEL_DIGITS, "")) " km"
        }
    })
}

/// The distance from the grid's middle cell to the next one in its row.
fn middle_cell_width_km(grid: &OutputGrid) -> Result<f64> {
    let row = grid.height() as i64 / 2;
    let column = grid.width() as i64 / 2;
    let middle = grid.place(CellIndex { row, column })?;
    let next = grid.place(CellIndex {
        row,
        column: column + 1,
    })?;

    Ok(earth::distance_km(
        earth::position(middle.lon, middle.lat),
        earth::position(next.lon, next.lat),
    ))
}
