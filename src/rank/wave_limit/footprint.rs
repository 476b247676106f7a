//! Where some cells lie and how far they spread, on Mercator's chart.
//!
//! A constant bearing is a straight line on that chart, whatever the run's own grid. Its lengths
//! are in radians of the equator.

use geo::Coord;
use serde::{Deserialize, Serialize};

use crate::grid::{Bounds, LonLat, OutputGrid, earth};

/// The chart has no poles, so places beyond this latitude are drawn on it.
const MAX_LAT: f64 = 89.5;
/// The variance of an even spread over a width is the width squared over this.
const WIDTH_SQUARED_PER_VARIANCE: f64 = 12.0;

/// Puts the cells of one grid on the chart.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chart {
    /// Longitudes are counted near its middle, so that 180° makes no break.
    bounds: Bounds,
    /// A cell's degrees of longitude over its degrees of latitude. A projected cell is square.
    degree_ratio: Option<f64>,
}

impl Chart {
    pub(super) fn of(grid: &OutputGrid) -> Self {
        let [_, width, _, _, _, height] = grid.transform();
        Self {
            bounds: grid.bounds(),
            degree_ratio: (!grid.is_projected()).then_some((width / height).abs()),
        }
    }

    /// The footprint of one cell, or of a block with the shape of one.
    pub(super) fn footprint(&self, centre: LonLat, area_km2: f64) -> Footprint {
        let (sin, cos) = centre.lat.clamp(-MAX_LAT, MAX_LAT).to_radians().sin_cos();
        let chart_area = area_km2 / (earth::MEAN_RADIUS_KM * cos).powi(2);
        let aspect = self.degree_ratio.map_or(1.0, |ratio| ratio * cos);
        Footprint {
            area_km2,
            x: self.bounds.near(centre.lon).to_radians(),
            y: sin.atanh(),
            x_variance: chart_area * aspect / WIDTH_SQUARED_PER_VARIANCE,
            y_variance: chart_area / aspect / WIDTH_SQUARED_PER_VARIANCE,
            covariance: 0.0,
        }
    }
}

/// The centre and the second moments of an area.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Footprint {
    pub(super) area_km2: f64,
    x: f64,
    y: f64,
    x_variance: f64,
    y_variance: f64,
    covariance: f64,
}

impl Footprint {
    pub(super) fn add(&mut self, other: &Self) {
        self.area_km2 += other.area_km2;
        if self.area_km2 <= 0.0 {
            return;
        }
        let added = other.area_km2 / self.area_km2;
        let kept = 1.0 - added;
        let dx = other.x - self.x;
        let dy = other.y - self.y;

        self.x += added * dx;
        self.y += added * dy;
        self.x_variance = kept * (self.x_variance + added * dx * dx) + added * other.x_variance;
        self.y_variance = kept * (self.y_variance + added * dy * dy) + added * other.y_variance;
        self.covariance = kept * (self.covariance + added * dx * dy) + added * other.covariance;
    }

    pub(super) fn centre(&self) -> Coord {
        Coord {
            x: self.x,
            y: self.y,
        }
    }

    /// The length on the ground of one unit of the chart here.
    pub(super) fn km_per_unit(&self) -> f64 {
        earth::MEAN_RADIUS_KM / self.y.cosh()
    }

    /// Its width along a unit vector: that of an even spread with the same variance.
    pub(super) fn width(&self, Coord { x, y }: Coord) -> f64 {
        let variance =
            x * x * self.x_variance + 2.0 * x * y * self.covariance + y * y * self.y_variance;
        (WIDTH_SQUARED_PER_VARIANCE * variance.max(0.0)).sqrt()
    }
}

/// The place on the Earth of a point of the chart.
pub(super) fn place_of(point: Coord) -> LonLat {
    LonLat {
        lon: earth::wrap(point.x.to_degrees()),
        lat: point.y.sinh().atan().to_degrees(),
    }
}

/// The distance between the centres of two footprints, along the bearing that joins them.
pub(super) fn distance_km(from: &Footprint, to: &Footprint) -> f64 {
    let step = to.centre() - from.centre();
    step.x.hypot(step.y) * from.km_per_unit().midpoint(to.km_per_unit())
}
