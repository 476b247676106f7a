//! Geometry: the grids of the inputs and of the output, distances, areas and resampling.

mod areas;
mod axis;
pub(crate) mod earth;
mod nearest;
mod output;
mod position;
pub(crate) mod projection;
mod resample;
pub(crate) mod runs;

use std::ops::Range;

pub(crate) use areas::PolygonSet;
pub(crate) use axis::{Axis, Run};
pub(crate) use nearest::NearestIndex;
pub(crate) use output::{OutputGrid, Places, Tile};
pub(crate) use position::{CellIndex, LonLat};
pub(crate) use resample::{Barrier, NodeField, OpenSea, Origin, Square, Stencil};

use crate::text::{Argument, Language, Text, text};

/// A box of longitudes and latitudes. `east` passes 180 where the box crosses that meridian.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) west: f64,
    pub(crate) south: f64,
    pub(crate) east: f64,
    pub(crate) north: f64,
}

impl Bounds {
    pub(crate) fn point(lon: f64, lat: f64) -> Self {
        Self {
            west: lon,
            south: lat,
            east: lon,
            north: lat,
        }
    }

    /// A box that holds everything within `km` of this one.
    pub(crate) fn widened_km(self, km: f64) -> Self {
        let degrees = km / earth::MIN_KM_PER_DEGREE;
        let parallel = self.south.abs().max(self.north.abs()).to_radians().cos();
        let reach = degrees.min(90.0).to_radians().sin() / parallel;
        self.widened_deg(
            if reach < 1.0 {
                reach.asin().to_degrees()
            } else {
                180.0
            },
            degrees,
        )
    }

    pub(crate) fn widened_deg(self, lon: f64, lat: f64) -> Self {
        let lon = lon.min(180.0);
        Self {
            west: self.west - lon,
            south: (self.south - lat).max(-90.0),
            east: self.east + lon,
            north: (self.north + lat).min(90.0),
        }
    }

    /// The same meridian as `lon`, within half a turn of the box's middle.
    pub(crate) fn near(&self, lon: f64) -> f64 {
        lon - 360.0 * crate::numerics::nearest_whole((lon - (self.west + self.east) / 2.0) / 360.0)
    }

    /// Whether the box around an edge overlaps this one.
    pub(crate) fn meets(&self, [from, to]: &[geo::Coord; 2]) -> bool {
        let middle = (*from + *to) / 2.0;
        let (half_width, half_height) = ((to.x - from.x).abs() / 2.0, (to.y - from.y).abs() / 2.0);
        self.widened_deg(half_width, half_height)
            .contains(middle.x, middle.y)
    }

    /// Whether two boxes share any place.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.meets(&[
            (other.west, other.south).into(),
            (other.east, other.north).into(),
        ])
    }

    /// The box around some places that lie within half a turn of `middle`. Those that are NaN are
    /// left out.
    pub(crate) fn around(places: impl Iterator<Item = LonLat>, middle: f64) -> Option<Self> {
        let near = Self::point(middle, 0.0);
        let points = places
            .filter(|place| !place.lon.is_nan())
            .map(|LonLat { lon, lat }| Self::point(near.near(lon), lat));
        points.reduce(Self::hull)
    }

    /// The box around two, with their longitudes as they stand.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self {
            west: self.west.min(other.west),
            south: self.south.min(other.south),
            east: self.east.max(other.east),
            north: self.north.max(other.north),
        }
    }

    /// The same box, in the longitudes that are nearest to those of `other`.
    pub(crate) fn beside(self, other: &Self) -> Self {
        let shift = other.near(self.middle().lon) - self.middle().lon;
        Self {
            west: self.west + shift,
            east: self.east + shift,
            ..self
        }
    }

    /// What two boxes share, if anything.
    pub(crate) fn within(self, other: Self) -> Option<Self> {
        let other = other.beside(&self);
        let (west, east) = match (self.circles_globe(), other.circles_globe()) {
            (_, true) => (self.west, self.east),
            (true, false) => (other.west, other.east),
            _ => (self.west.max(other.west), self.east.min(other.east)),
        };
        let (south, north) = (self.south.max(other.south), self.north.min(other.north));
        (west <= east && south <= north).then_some(Self {
            west,
            south,
            east,
            north,
        })
    }

    pub(crate) fn circles_globe(&self) -> bool {
        self.east - self.west > 359.9
    }

    pub(crate) fn middle(&self) -> LonLat {
        LonLat {
            lon: self.west.midpoint(self.east),
            lat: self.south.midpoint(self.north),
        }
    }

    pub(crate) fn contains(&self, lon: f64, lat: f64) -> bool {
        (self.west..=self.east).contains(&self.near(lon))
            && (self.south..=self.north).contains(&lat)
    }
}

impl Argument for Bounds {
    fn in_language(&self, language: Language) -> impl std::fmt::Display {
        // Adding zero turns -0 into 0.
        let round = |degrees: f64| (degrees * 1e3).round() / 1e3 + 0.0;
        let (west, east) = if self.circles_globe() {
            (-180.0, 180.0)
        } else {
            (
                round(earth::wrap(self.west)),
                round(-earth::wrap(-self.east)),
            )
        };
        let crossing = if east < west && self.east > self.west {
            Text::new(" across 180°", " cruzando los 180°")
        } else {
            Text::EMPTY
        };

        let wording = text!(
            "longitude {west} to {east}{crossing}, latitude {south} to {north}",
            "longitud {west} a {east}{crossing}, latitud {south} a {north}",
            west,
            east,
            crossing,
            south = round(self.south),
            north = round(self.north),
        );
        wording.get(language).to_owned()
    }
}

impl std::fmt::Display for Bounds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.in_language(Language::En))
    }
}

/// The nodes of an input: columns from west to east, and rows from south to north.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SourceGrid {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
}

/// Some of a lattice's columns and rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Window {
    pub(crate) columns: Range<i64>,
    pub(crate) rows: Range<i64>,
}

impl Window {
    pub(crate) fn width(&self) -> usize {
        (self.columns.end - self.columns.start).max(0) as usize
    }

    pub(crate) fn height(&self) -> usize {
        (self.rows.end - self.rows.start).max(0) as usize
    }

    pub(crate) fn len(&self) -> usize {
        self.width() * self.height()
    }

    /// Each node's column and row, row by row.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (i64, i64)> + use<> {
        let columns = self.columns.clone();
        self.rows
            .clone()
            .flat_map(move |row| columns.clone().map(move |column| (column, row)))
    }
}

impl SourceGrid {
    /// An axis with one node takes its cell size from the other.
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        let (dx, dy) = (x.step(), y.step());
        Self {
            x: x.or_step(dy),
            y: y.or_step(dx),
        }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds_of(&Window {
            columns: 0..self.x.len() as i64,
            rows: 0..self.y.len() as i64,
        })
    }

    /// The outer edges of the cells of `window`.
    pub(crate) fn bounds_of(&self, window: &Window) -> Bounds {
        let edge = |axis: &Axis, index: i64| (axis.at(index - 1) + axis.at(index)) / 2.0;
        Bounds {
            west: edge(&self.x, window.columns.start),
            south: edge(&self.y, window.rows.start).max(-90.0),
            east: edge(&self.x, window.columns.end),
            north: edge(&self.y, window.rows.end).min(90.0),
        }
    }

    /// The nodes inside `bounds`, and `margin` more on each side.
    pub(crate) fn window(&self, bounds: Bounds, margin: i64) -> Window {
        Window {
            columns: self.x.window(bounds.west, bounds.east, margin),
            rows: self.y.window(bounds.south, bounds.north, margin),
        }
    }

    /// Whether the two have the same nodes, whatever order their files keep.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        let same = |a: &Axis, b: &Axis| {
            a.len() == b.len()
                && a.offset_of(b)
                    .is_some_and(|offset| offset == 0 || a.wraps())
        };
        same(&self.x, &other.x) && same(&self.y, &other.y)
    }
}

impl std::fmt::Display for SourceGrid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let round = |degrees: f64| (degrees * 1e5).round() / 1e5;
        let (x, y) = (&self.x, &self.y);
        write!(
            f,
            "{} × {} nodes of {}° × {}°, {}",
            x.len(),
            y.len(),
            round(x.step()),
            round(y.step()),
            self.bounds()
        )
    }
}
