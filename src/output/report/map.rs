//! A raster as a finished map: with coast, graticule, scale and legend, as a PNG.

use std::fmt::Write;

use geo::{Coord, LineString, Simplify};
use maud::{Markup, PreEscaped, html};
use resvg::tiny_skia;

use super::page::{INK, PIXELS, WIDTH, blank_page, png, render};
use crate::error::Result;
use crate::grid::{CellIndex, LonLat, OutputGrid, earth};
use crate::output::legend::hex;
use crate::output::{Legend, Site};
use crate::text::figures::{rounded, ticks};
use crate::text::{Language, Text, printable};

const TOP: f64 = 46.0;
/// The frame is no larger than this.
const FRAME: [f64; 2] = [810.0, 640.0];
/// A raster is shown with no more cells a side.
const MAX_CELLS: f64 = 1300.0;
const SEA: [u8; 3] = [243, 248, 251];
const LAND: [u8; 3] = [230, 226, 216];

/// What all the maps of a run share.
pub(crate) struct Base<'a> {
    grid: &'a OutputGrid,
    /// The frame's left edge, width and height.
    frame: [f64; 3],
    /// The columns and rows of a raster as it is shown.
    pub(crate) cells: (usize, usize),
    ground: Vec<[u8; 3]>,
    /// Coast, boundary, graticule, frame and scale, on a clear page.
    furniture: Option<tiny_skia::Pixmap>,
}

/// One map's own content.
pub(crate) struct MapSheet<'a> {
    pub(crate) title: String,
    pub(crate) unit: String,
    pub(crate) legend: &'a Legend,
    /// Of [`Base::cells`]; NaN where there is none.
    pub(crate) values: &'a [f32],
    pub(crate) sites: &'a [Site],
}

impl<'a> Base<'a> {
    /// `is_sea` is `None` where that is not known.
    pub(crate) fn new(
        grid: &'a OutputGrid,
        is_sea: &dyn Fn(f64, f64) -> Option<bool>,
        coast: &[LineString],
        boundary: &[&LineString],
        language: Language,
    ) -> Result<Self> {
        let ([_, dx, _, _, _, dy], (width, height)) = (
            grid.transform(),
            (grid.width() as f64, grid.height() as f64),
        );
        let squeeze = if grid.is_projected() {
            1.0
        } else {
            grid.bounds().middle().lat.to_radians().cos().max(0.2)
        };
        let aspect = (width * dx * squeeze / (height * -dy)).clamp(0.15, 12.0);
        let frame_width = FRAME[0].min(FRAME[1] * aspect);
        let shrink = (MAX_CELLS / width.max(height)).min(1.0);
        let cells = (
            (width * shrink).ceil() as usize,
            (height * shrink).ceil() as usize,
        );

        let mut ground = Vec::new();
        for (row, column) in
            (0..cells.1).flat_map(|row| (0..cells.0).map(move |column| (row, column)))
        {
            let at = |index: usize, count: usize, len: f64| {
                ((index as f64 + 0.5) / count as f64 * len) as i64
            };
            let LonLat { lon, lat } = grid.place(CellIndex {
                row: at(row, cells.1, height),
                column: at(column, cells.0, width),
            })?;
            ground
                .push(is_sea(lon, lat).map_or([255; 3], |is_sea| if is_sea { SEA } else { LAND }));
        }
        let frame = [
            (WIDTH - frame_width) / 2.0 + 20.0,
            frame_width,
            frame_width / aspect,
        ];
        let mut base = Self {
            grid,
            frame,
            cells,
            ground,
            furniture: None,
        };
        let (lines, labels) = base.graticule(language);
        let [left, width, height] = frame;
        let outline = html! { rect x=(left) y=(TOP) width=(width) height=(height) fill="none" stroke=(INK) stroke-width="0.8" {} };
        let furniture = html! {
            clipPath id="frame" { (outline) }
            g clip-path="url(#frame)" fill="none" stroke-linejoin="round" {
                path d=(base.path(lines.iter())) stroke="#5b6b78" stroke-opacity="0.35" stroke-width="0.5" {}
                path d=(base.path(coast.iter())) stroke="#3c3c3c" stroke-width="0.55" {}
                path d=(base.path(boundary.iter().copied())) stroke="#3c3c3c" stroke-width="0.8" stroke-dasharray="4 3" {}
            }
            (labels)
            (base.scale()?)
            (outline)
        };
        let mut page = blank_page(TOP + height + 30.0)?;
        render(&furniture, &mut page)?;
        base.furniture = Some(page);
        Ok(base)
    }

    /// Where a place is on the page.
    fn at(&self, lon: f64, lat: f64) -> Option<Coord> {
        let ([west, dx, _, north, _, dy], [left, width, height]) =
            (self.grid.transform(), self.frame);
        let Coord { x, y } = self.grid.project(lon, lat)?;
        Some(Coord {
            x: left + (x - west) / dx / self.grid.width() as f64 * width,
            y: TOP + (y - north) / dy / self.grid.height() as f64 * height,
        })
    }

    fn is_in_frame(&self, Coord { x, y }: Coord) -> bool {
        let [left, width, height] = self.frame;
        (left - 0.01..=left + width + 0.01).contains(&x)
            && (TOP - 0.01..=TOP + height + 0.01).contains(&y)
    }

    /// Lines in longitude and latitude as SVG path data, with no detail finer than a pixel.
    fn path<'b>(&self, lines: impl Iterator<Item = &'b LineString>) -> String {
        let (mut data, far) = (String::new(), self.grid.bounds().widened_deg(30.0, 30.0));
        for line in lines {
            let near = line.0.iter().filter(|coord| far.contains(coord.x, coord.y));
            let points: Vec<(f64, Coord)> = near
                .filter_map(|coord| Some((far.near(coord.x), self.at(coord.x, coord.y)?)))
                .collect();
            // A line that leaves by one side of the globe does not come back across the map.
            for part in points
                .chunk_by(|a, b| (a.0 - b.0).abs() < 180.0)
                .filter(|part| part.len() > 1)
            {
                for (index, point) in LineString::from_iter(part.iter().map(|point| point.1))
                    .simplify(0.35)
                    .0
                    .iter()
                    .enumerate()
                {
                    let _ = write!(
                        data,
                        "{}{:.1} {:.1}",
                        if index == 0 { 'M' } else { 'L' },
                        point.x,
                        point.y
                    );
                }
            }
        }
        data
    }

    /// Meridians and parallels, each named where it meets the frame's foot or left side.
    fn graticule(&self, language: Language) -> (Vec<LineString>, Markup) {
        const POINTS: u32 = 800;
        let (bounds, [left, width, height]) = (self.grid.bounds(), self.frame);
        let margin = if self.grid.is_projected() { 0.3 } else { 0.0 };
        let wide = bounds.widened_deg(
            margin * (bounds.east - bounds.west),
            margin * (bounds.north - bounds.south),
        );
        let along = |low: f64, high: f64| {
            (0..=POINTS).map(move |at| low + (high - low) * f64::from(at) / f64::from(POINTS))
        };
        let name = |degrees: f64, sides: [&str; 2]| {
            let side = if degrees.abs() < 1e-9 || degrees.abs() == 180.0 {
                ""
            } else {
                sides[usize::from(degrees > 0.0)]
            };
            format!("{}°{side}", rounded(degrees.abs(), 6, ""))
        };
        let (mut lines, mut labels) = (Vec::new(), String::new());
        let mut add = |line: LineString, label: &dyn Fn(Coord) -> Option<Markup>| {
            let entry = line
                .0
                .iter()
                .filter_map(|coord| self.at(coord.x, coord.y))
                .find(|&point| self.is_in_frame(point));
            labels.extend(entry.and_then(label).map(|label| label.0));
            lines.push(line);
        };
        for lon in ticks(
            wide.west,
            wide.east,
            (1.0 + 2.0 * margin) * (width / 130.0).max(1.5),
        )
        .0
        {
            let text = name(earth::wrap(lon), [Text::new("W", "O").get(language), "E"]);
            let label = |at: Coord| {
                (at.y > TOP + height - 4.0)
                    .then(|| html! { text x=(at.x) y=(TOP + height + 17.0) text-anchor="middle" { (text) } })
            };
            add(
                along(wide.south, wide.north)
                    .map(|lat| (lon, lat))
                    .collect(),
                &label,
            );
        }
        for lat in ticks(
            wide.south,
            wide.north,
            (1.0 + 2.0 * margin) * (height / 110.0).max(1.5),
        )
        .0
        {
            let label = |at: Coord| {
                (at.x < left + 4.0)
                    .then(|| html! { text x=(left - 6.0) y=(at.y + 4.0) text-anchor="end" { (name(lat, ["S", "N"])) } })
            };
            add(
                along(wide.west + 1e-9, wide.east - 1e-9)
                    .map(|lon| (lon, lat))
                    .collect(),
                &label,
            );
        }
        (
            lines,
            html! { g font-size="12" fill="#555" { (PreEscaped(labels)) } },
        )
    }

    /// A bar that is true from east to west at the map's middle.
    fn scale(&self) -> Result<Markup> {
        let ([left, width, height], middle) = (
            self.frame,
            (self.grid.height() as i64 / 2, self.grid.width() as i64 / 2),
        );
        let position = |column: i64| {
            self.grid
                .place(CellIndex {
                    row: middle.0,
                    column,
                })
                .map(|LonLat { lon, lat }| earth::position(lon, lat))
        };
        let km_per_unit = earth::distance_km(position(middle.1)?, position(middle.1 + 1)?)
            * self.grid.width() as f64
            / width;
        let km = ticks(0.0, km_per_unit * width.min(600.0), 5.0).1;
        let (x, y, length) = (left + 14.0, TOP + height - 12.0, km / km_per_unit);
        Ok(html! { @if length.is_finite() {
            rect x=(x - 7.0) y=(y - 23.0) width=(length.max(56.0) + 14.0) height="30" rx="3" fill="white" fill-opacity="0.8" {}
            path d=(format!("M{x} {}v5h{length}v-5", y - 5.0)) fill="none" stroke=(INK) stroke-width="1.3" {}
            text x=(x) y=(y - 9.0) font-size="12" { (rounded(km, 3, "")) " km" }
        } })
    }

    /// The legend under the frame, and its height.
    fn legend(&self, sheet: &MapSheet, language: Language) -> (Markup, f64) {
        let top = TOP + self.frame[2] + 36.0;
        if sheet.values.iter().all(|value| value.is_nan()) {
            let none =
                Text::new("No cell has a value.", "Ninguna celda tiene valor.").get(language);
            return (
                html! { text x=(WIDTH / 2.0) y=(top + 14.0) text-anchor="middle" { (none) } },
                30.0,
            );
        }
        match sheet.legend {
            Legend::Ramp(stops) => {
                let (left, width, last) = (110.0, 620.0, (stops.len() - 1) as f64);
                let legend = html! {
                    linearGradient id="ramp" { @for (index, stop) in stops.iter().enumerate() { stop offset=(index as f64 / last) stop-color=(hex(stop.colour)) {} } }
                    rect x=(left) y=(top) width=(width) height="16" fill="url(#ramp)" {}
                    @for (index, stop) in stops.iter().enumerate() {
                        text x=(left + width * index as f64 / last) y=(top + 35.0) text-anchor="middle" { (stop.label) }
                    }
                    text x=(left + width + 14.0) y=(top + 13.0) { (sheet.unit) }
                };
                (legend, 48.0)
            }
            Legend::Classes(classes) => {
                let classes: Vec<_> = classes
                    .iter()
                    .filter(|class| sheet.values.contains(&f32::from(class.code)))
                    .collect();
                let legend = html! { @for (index, class) in classes.iter().enumerate() {
                    @let (x, y) = (65.0 + 270.0 * (index % 3) as f64, top + 24.0 * (index / 3) as f64);
                    rect x=(x) y=(y) width="22" height="16" fill=(hex(class.colour)) stroke="#777" stroke-width="0.5" {}
                    text x=(x + 29.0) y=(y + 13.0) { (class.name.get(language).chars().take(31).collect::<String>()) }
                } };
                (legend, 24.0 * classes.len().div_ceil(3) as f64 + 8.0)
            }
        }
    }

    /// The best sites, numbered unless a better one's number is in the way.
    fn sites(&self, sites: &[Site]) -> Markup {
        const NUMBERED: usize = 10;
        let (mut numbered, mut dots) = (Vec::<(usize, Coord)>::new(), Vec::new());
        for (rank, at) in (1..)
            .zip(sites)
            .filter_map(|(rank, site)| Some((rank, self.at(site.lon, site.lat)?)))
        {
            dots.push(at);
            if rank <= NUMBERED
                && numbered.iter().all(|(_, other)| {
                    (other.x - at.x).abs() > 18.0 || (other.y - at.y).abs() > 14.0
                })
            {
                numbered.push((rank, at));
            }
        }
        html! {
            @for at in dots.iter().rev() { circle cx=(at.x) cy=(at.y) r="3.2" fill="white" stroke="#b3001b" stroke-width="1.5" {} }
            @for (rank, at) in numbered {
                text x=(at.x + 6.0) y=(at.y - 5.0) font-size="14" fill="#b3001b" stroke="white" stroke-width="3" paint-order="stroke" { (rank) }
            }
        }
    }

    pub(crate) fn draw(&self, sheet: &MapSheet, language: Language) -> Result<Vec<u8>> {
        let (legend, legend_height) = self.legend(sheet, language);
        let mut page = blank_page(TOP + self.frame[2] + 36.0 + legend_height)?;
        page.fill(tiny_skia::Color::WHITE);
        self.paint_cells(sheet, &mut page);
        let over = self
            .furniture
            .iter()
            .flat_map(|furniture| furniture.data().as_chunks::<4>().0);
        for (pixel, over) in page
            .data_mut()
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .zip(over)
            .filter(|(_, over)| over[3] > 0)
        {
            (0..3).for_each(|at| {
                pixel[at] = over[at] + (u16::from(pixel[at]) * u16::from(255 - over[3]) / 255) as u8
            });
        }
        let title = printable(&sheet.title);
        let size = (1500.0 / title.chars().count() as f64).min(19.0);
        render(
            &html! { text x=(WIDTH / 2.0) y="29" text-anchor="middle" font-size=(size) { (title) } (self.sites(sheet.sites)) (legend) },
            &mut page,
        )?;
        png(&page)
    }

    /// Each pixel of the frame takes the colour of the cell under its middle.
    fn paint_cells(&self, sheet: &MapSheet, page: &mut tiny_skia::Pixmap) {
        let colour = |(&value, &ground): (&f32, &[u8; 3])| {
            if value.is_nan() {
                ground
            } else {
                sheet.legend.colour(value).unwrap_or(ground)
            }
        };
        let colours: Vec<[u8; 3]> = sheet.values.iter().zip(&self.ground).map(colour).collect();
        let under = |start: f64, length: f64, cells: usize| {
            let [start, length] = [start, length].map(|units| units * f64::from(PIXELS));
            let cell = move |pixel: usize| {
                (((pixel as f64 + 0.5 - start) / length * cells as f64) as usize).min(cells - 1)
            };
            (start.round() as usize..(start + length).round() as usize)
                .map(move |pixel| (pixel, cell(pixel)))
        };
        let ([left, width, height], stride) = (self.frame, page.width() as usize);
        let (columns, pixels): (Vec<_>, _) = (
            under(left, width, self.cells.0).collect(),
            page.data_mut().as_chunks_mut::<4>().0,
        );
        for (y, row) in under(TOP, height, self.cells.1) {
            columns.iter().for_each(|&(x, column)| {
                pixels[y * stride + x][..3].copy_from_slice(&colours[row * self.cells.0 + column])
            });
        }
    }
}
