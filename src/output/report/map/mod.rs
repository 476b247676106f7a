//! A raster as a finished map: with coast, graticule, scale and legend, as a PNG.
//!
//! A map has three layers. The cells are set pixel by pixel. Over them goes the furniture, which
//! all the maps of a run share and which is drawn once. The title, sites and legend come last.
//!
//! Lengths are in the units of the [`page`], with y growing downward.

mod areas;
mod footnote;
mod frame;
mod furniture;
mod graticule;
mod key;
mod sites;

use std::iter::zip;

use footnote::Footnote;
use frame::MapFrame;
use geo::LineString;
use key::MapKey;
use maud::{Markup, html};
use resvg::tiny_skia::{Color, Pixmap};

use super::page::{self, PIXELS_PER_UNIT, RGB_BYTES, RGBA_BYTES};
use crate::error::Result;
use crate::grid::{CellIndex, OutputGrid};
use crate::output::raster::Rgb;
use crate::output::{CandidateArea, Legend, Site};
use crate::text::{Language, TextBuf, printable};

/// A raster is shown with at most this many cells a side, about one for each pixel of the frame.
const MAX_CELLS_A_SIDE: f64 = 1300.0;
// These colours show where a raster has no value.
const SEA: Rgb = [243, 248, 251];
const LAND: Rgb = [230, 226, 216];
const UNKNOWN_SURFACE: Rgb = [255, 255, 255];
/// The room between the frame and the legend, which holds the meridians' labels.
const GAP_ABOVE_KEY: f64 = 36.0;
const TITLE_BASELINE: f64 = 29.0;
const MAX_TITLE_FONT_SIZE: f64 = 19.0;
/// A title fits the page while its font size times its count of letters is no more than this.
const TITLE_ROOM: f64 = 1500.0;

/// The base map: what all the maps of a run share.
pub(crate) struct BaseMap<'a> {
    frame: MapFrame<'a>,
    /// The columns and the rows of a raster as it is shown.
    pub(crate) cells: (usize, usize),
    /// The colour of the sea or the land in each of those cells, row by row.
    background: Vec<Rgb>,
    /// The coast, boundary, graticule, outline and scale, on a transparent page.
    furniture: Pixmap,
}

/// One map's own content.
pub(crate) struct MapSheet<'a> {
    pub(crate) title: String,
    pub(crate) unit: String,
    pub(crate) legend: &'a Legend,
    /// The value of each of [`BaseMap::cells`], row by row, with NaN where there is none.
    pub(crate) values: &'a [f32],
    /// The sites to mark, best first.
    pub(crate) sites: &'a [Site],
    /// The areas to outline, best first.
    pub(crate) areas: &'a [CandidateArea],
    /// The sentences that go under the legend.
    pub(crate) caveats: &'a [TextBuf],
}

impl<'a> BaseMap<'a> {
    /// `is_sea` takes a longitude and a latitude, and gives `None` where the surface is not known.
    pub(crate) fn new(
        grid: &'a OutputGrid,
        is_sea: &dyn Fn(f64, f64) -> Option<bool>,
        coast: &[LineString],
        boundary: &[&LineString],
        language: Language,
    ) -> Result<Self> {
        let width = grid.width() as f64;
        let height = grid.height() as f64;
        let shrink = (MAX_CELLS_A_SIDE / width.max(height)).min(1.0);
        let columns = (width * shrink).ceil() as usize;
        let rows = (height * shrink).ceil() as usize;

        let mut background = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            for column in 0..columns {
                let place = grid.place(CellIndex {
                    row: index_in_grid(row, rows, height),
                    column: index_in_grid(column, columns, width),
                })?;
                background.push(match is_sea(place.lon, place.lat) {
                    Some(true) => SEA,
                    Some(false) => LAND,
                    None => UNKNOWN_SURFACE,
                });
            }
        }

        let frame = MapFrame::new(grid);
        let furniture = furniture::draw(&frame, coast, boundary, language)?;
        Ok(Self {
            frame,
            cells: (columns, rows),
            background,
            furniture,
        })
    }

    /// Draws one map, and returns it as a PNG.
    pub(crate) fn draw(&self, map: &MapSheet, language: Language) -> Result<Vec<u8>> {
        let key_top = self.frame.bottom() + GAP_ABOVE_KEY;
        let key = MapKey::new(map, key_top, language);
        let footnote_top = key_top + key.height;
        let footnote = Footnote::new(map.caveats, language);

        let mut page = page::blank_page(footnote_top + footnote.height())?;
        page.fill(Color::WHITE);
        self.fill_frame(&self.cell_colours(map), &mut page);
        overlay(&self.furniture, &mut page);

        let markers = sites::markers(&self.frame, map.sites);
        let annotations = html! {
            (title(&map.title))
            (areas::outlines_around(&self.frame, map.areas, &markers))
            (areas::labels(&self.frame, map.areas))
            (key.drawing)
            (footnote.drawing(footnote_top))
        };
        page::render(&annotations, &mut page)?;
        page::encode_png(&page)
    }

    /// The colour of each shown cell. The background shows where the legend gives none.
    fn cell_colours(&self, map: &MapSheet) -> Vec<Rgb> {
        let mut colours = self.background.clone();
        for (colour, &value) in zip(&mut colours, map.values) {
            if !value.is_nan()
                && let Some(value_colour) = map.legend.colour(value)
            {
                *colour = value_colour;
            }
        }
        colours
    }

    /// Gives each pixel of the frame the colour of the cell under its middle.
    fn fill_frame(&self, cell_colours: &[Rgb], page: &mut Pixmap) {
        let (columns, rows) = self.cells;
        let across = cells_under_pixels(self.frame.left, self.frame.width, columns);
        let down = cells_under_pixels(self.frame.top, self.frame.height, rows);

        let page_width = page.width() as usize;
        let (pixels, _) = page.data_mut().as_chunks_mut::<RGBA_BYTES>();
        for y in &down {
            let row_of_pixels = &mut pixels[y.pixel * page_width..];
            let row_of_colours = &cell_colours[y.cell * columns..];
            for x in &across {
                row_of_pixels[x.pixel][..RGB_BYTES].copy_from_slice(&row_of_colours[x.cell]);
            }
        }
    }
}

/// The grid's row or column that lies under the middle of a shown one.
fn index_in_grid(shown_index: usize, shown_count: usize, grid_count: f64) -> i64 {
    ((shown_index as f64 + 0.5) / shown_count as f64 * grid_count) as i64
}

/// A row or a column of the page's pixels, with that of the shown cells that lies under it.
struct CellUnderPixel {
    pixel: usize,
    cell: usize,
}

/// Matches pixels with cells along one side of the frame, whose `start` and `length` are in units.
fn cells_under_pixels(start: f64, length: f64, cell_count: usize) -> Vec<CellUnderPixel> {
    let start_px = start * f64::from(PIXELS_PER_UNIT);
    let length_px = length * f64::from(PIXELS_PER_UNIT);

    let mut matches = Vec::new();
    for pixel in start_px.round() as usize..(start_px + length_px).round() as usize {
        let share = (pixel as f64 + 0.5 - start_px) / length_px;
        let cell = ((share * cell_count as f64) as usize).min(cell_count - 1);
        matches.push(CellUnderPixel { pixel, cell });
    }
    matches
}

/// Lays `layer` over the top of an opaque `page` of the same width.
fn overlay(layer: &Pixmap, page: &mut Pixmap) {
    let (layer_pixels, _) = layer.data().as_chunks::<RGBA_BYTES>();
    let (page_pixels, _) = page.data_mut().as_chunks_mut::<RGBA_BYTES>();

    for (pixel, &[red, green, blue, alpha]) in zip(page_pixels, layer_pixels) {
        if alpha == 0 {
            continue;
        }
        // A pixmap's colours are already multiplied by their alpha.
        let transparency = u16::from(u8::MAX - alpha);
        for (below, above) in zip(pixel, [red, green, blue]) {
            *below = above + (u16::from(*below) * transparency / u16::from(u8::MAX)) as u8;
        }
    }
}

/// The map's title. A long one is set smaller, so that it fits.
fn title(title: &str) -> Markup {
    let title = printable(title);
    let font_size = (TITLE_ROOM / title.chars().count() as f64).min(MAX_TITLE_FONT_SIZE);
    html! {
        text x=(page::WIDTH / 2.0) y=(TITLE_BASELINE) text-anchor="middle" font-size=(font_size) {
            (title)
        }
    }
}
