//! Boxes of longitude and latitude, which may cross 180° or circle the globe.

use std::fmt;

use geo::{BoundingRect, Coord, Polygon};

use super::{Edge, LonLat, earth};
use crate::numerics::nearest_whole;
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
    /// A wider box circles the globe. It is short of 360° since files round their coordinates.
    pub(crate) const GLOBAL_WIDTH_DEG: f64 = 359.9;

    /// The box that holds one place and nothing else.
    pub(crate) fn point(lon: f64, lat: f64) -> Self {
        Self {
            west: lon,
            south: lat,
            east: lon,
            north: lat,
        }
    }

    /// The box around some places that lie within half a turn of the longitude `middle`.
    ///
    /// Places that are NaN are left out. It is `None` if no other remains.
    pub(crate) fn around(places: impl Iterator<Item = LonLat>, middle: f64) -> Option<Self> {
        let reference = Self::point(middle, 0.0);
        places
            .filter(|place| !place.lon.is_nan())
            .map(|place| Self::point(reference.near(place.lon), place.lat))
            .reduce(Self::hull)
    }

    pub(crate) fn middle(&self) -> LonLat {
        LonLat {
            lon: self.west.midpoint(self.east),
            lat: self.south.midpoint(self.north),
        }
    }

    pub(crate) fn area_deg2(&self) -> f64 {
        (self.east - self.west) * (self.north - self.south)
    }

    pub(crate) fn circles_globe(&self) -> bool {
        self.east - self.west > Self::GLOBAL_WIDTH_DEG
    }

    /// How far from the equator the box reaches, in degrees north or south.
    pub(super) fn highest_latitude(&self) -> f64 {
        self.south.abs().max(self.north.abs())
    }

    /// The same meridian as `lon`, within half a turn of the box's middle.
    pub(crate) fn near(&self, lon: f64) -> f64 {
        let middle = (self.west + self.east) / 2.0;
        lon - 360.0 * nearest_whole((lon - middle) / 360.0)
    }

    /// Whether the box holds a place, whose longitude may follow any convention.
    pub(crate) fn contains(&self, lon: f64, lat: f64) -> bool {
        (self.west..=self.east).contains(&self.near(lon))
            && (self.south..=self.north).contains(&lat)
    }

    /// Whether the box around an edge overlaps this one.
    pub(crate) fn meets(&self, &[from, to]: &Edge) -> bool {
        let middle = (from + to) / 2.0;
        let half_width = (to.x - from.x).abs() / 2.0;
        let half_height = (to.y - from.y).abs() / 2.0;
        self.widened_deg(half_width, half_height)
            .contains(middle.x, middle.y)
    }

    /// Whether the box around a polygon overlaps this one.
    pub(crate) fn reaches(&self, polygon: &Polygon) -> bool {
        let rect = polygon.bounding_rect();
        rect.is_some_and(|rect| self.meets(&[rect.min(), rect.max()]))
    }

    /// Whether two boxes share any place.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let south_west = Coord {
            x: other.west,
            y: other.south,
        };
        let north_east = Coord {
            x: other.east,
            y: other.north,
        };
        self.meets(&[south_west, north_east])
    }

    /// A box that holds everything within `km` of this one.
    pub(crate) fn widened_km(self, km: f64) -> Self {
        let lat_margin = km / earth::MIN_KM_PER_DEGREE;

        // A circle of angular radius r around latitude φ reaches asin(sin r / cos φ) to the east
        // and west. If that has no solution, the circle holds a pole, and so every longitude.
        let cos_lat = self.highest_latitude().to_radians().cos();
        let sin_lon_margin = lat_margin.min(90.0).to_radians().sin() / cos_lat;
        let lon_margin = if sin_lon_margin < 1.0 {
            sin_lon_margin.asin().to_degrees()
        } else {
            180.0
        };

        self.widened_deg(lon_margin, lat_margin)
    }

    /// The box with margins in degrees on each side, of at most half a turn and up to the poles.
    pub(crate) fn widened_deg(self, lon_margin: f64, lat_margin: f64) -> Self {
        let lon_margin = lon_margin.min(180.0);
        Self {
            west: self.west - lon_margin,
            south: (self.south - lat_margin).max(-90.0),
            east: self.east + lon_margin,
            north: (self.north + lat_margin).min(90.0),
        }
    }

    /// The box around two, with their longitudes taken as they stand.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self {
            west: self.west.min(other.west),
            south: self.south.min(other.south),
            east: self.east.max(other.east),
            north: self.north.max(other.north),
        }
    }

    /// The same box, moved by whole turns to the longitudes that are nearest to those of `other`.
    pub(crate) fn beside(self, other: &Self) -> Self {
        let middle = self.middle().lon;
        let shift = other.near(middle) - middle;
        Self {
            west: self.west + shift,
            east: self.east + shift,
            ..self
        }
    }

    /// The intersection of two boxes, if they have one.
    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let other = other.beside(&self);
        let mut shared = Self {
            west: self.west.max(other.west),
            south: self.south.max(other.south),
            east: self.east.min(other.east),
            north: self.north.min(other.north),
        };

        // A box that circles the globe has no sides, so it cuts nothing off at its seam.
        if other.circles_globe() {
            shared.west = self.west;
            shared.east = self.east;
        } else if self.circles_globe() {
            shared.west = other.west;
            shared.east = other.east;
        }

        (shared.west <= shared.east && shared.south <= shared.north).then_some(shared)
    }

    /// The box as people read it: from -180° to 180°, and to a thousandth of a degree.
    fn rounded_for_display(&self) -> Self {
        // Adding zero turns -0 into 0.
        let round = |degrees: f64| (degrees * 1e3).round() / 1e3 + 0.0;
        let mut rounded = Self {
            west: round(earth::wrap(self.west)),
            south: round(self.south),
            // Wrapping the negative keeps an eastern side at 180° from becoming -180°.
            east: round(-earth::wrap(-self.east)),
            north: round(self.north),
        };
        if self.circles_globe() {
            rounded.west = -180.0;
            rounded.east = 180.0;
        }
        rounded
    }
}

impl Argument for Bounds {
    fn in_language(&self, language: Language) -> impl fmt::Display {
        let shown = self.rounded_for_display();
        let crossing = if shown.east < shown.west && self.east > self.west {
            Text::new(" across 180°", " cruzando los 180°")
        } else {
            Text::EMPTY
        };

        let wording = text!(
            "longitude {west} to {east}{crossing}, latitude {south} to {north}",
            "longitud {west} a {east}{crossing}, latitud {south} a {north}",
            crossing,
            west = shown.west,
            east = shown.east,
            south = shown.south,
            north = shown.north,
        );
        wording.get(language).to_owned()
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.in_language(Language::En))
    }
}
