//! A projected raster, seen as a grid of longitudes and latitudes by taking the nearest pixel.
//!
//! Longitudes and latitudes on another datum, meridian or unit are read as a projection too.

use std::f64::consts::SQRT_2;

use super::georeference::RasterGeometry;
use crate::error::{Error, Result};
use crate::grid::projection::{Projection, Projector};
use crate::grid::{Axis, LonLat, SourceGrid, earth};
use crate::input::reader::{MAX_AXIS_NODES, Pixel, PixelBox};
use crate::numerics::min_max;

/// The raster's extent is found from a mesh with this many steps along each side.
const EXTENT_STEPS: usize = 64;

pub(super) struct ProjectedRaster {
    projection: Projection,
    geometry: RasterGeometry,
    /// A whole turn in the raster's unit, if that is an angle.
    turn: Option<f64>,
    /// It is as fine as the raster's middle pixel, and its rows run from south to north.
    pub(super) source_grid: SourceGrid,
}

impl ProjectedRaster {
    /// The error does not name the file.
    pub(super) fn new(projection: Projection, geometry: RasterGeometry) -> Result<Self> {
        let source_grid = covering_grid(&projection.projector()?, &geometry)?;
        Ok(Self {
            projection,
            geometry,
            turn: None,
            source_grid,
        })
    }

    /// A raster of longitudes and latitudes, of whose unit `turn` make a whole turn.
    ///
    /// Each pixel gets a node, moved as the raster's middle is. The error does not name the file.
    pub(super) fn shifted(
        projection: Projection,
        geometry: RasterGeometry,
        turn: f64,
    ) -> Result<Self> {
        let middle_column = geometry.columns as f64 / 2.0;
        let middle_row = geometry.rows as f64 / 2.0;
        let middle = projection
            .with(|projector| unproject(projector, &geometry, middle_column, middle_row))?
            .ok_or_else(|| Error::input("its middle is not on the globe"))?;

        let mut in_degrees = geometry;
        in_degrees.column_step = geometry.column_step.abs() * 360.0 / turn;
        in_degrees.row_step = geometry.row_step.abs() * 360.0 / turn;
        in_degrees.left = middle.lon - middle_column * in_degrees.column_step;
        in_degrees.top = middle.lat - middle_row * in_degrees.row_step;
        Ok(Self {
            projection,
            geometry,
            turn: Some(turn),
            source_grid: in_degrees.source_grid().map_err(Error::input)?,
        })
    }

    pub(super) fn is_geographic(&self) -> bool {
        self.turn.is_some()
    }

    /// The stored pixel under each place, or `None` for a place past the raster's edge.
    pub(super) fn pixels_under(&self, places: &[LonLat]) -> Result<Vec<Option<Pixel>>> {
        self.projection.with(|projector| {
            let pixels = places
                .iter()
                .map(|&place| self.pixel_under(projector, place));
            pixels.collect()
        })
    }

    /// The stored pixel under each node in a box of the source grid, row by row.
    pub(super) fn pixels_under_nodes(&self, nodes: &PixelBox) -> Result<Vec<Option<Pixel>>> {
        let mut pixels = Vec::with_capacity(nodes.rows.len() * nodes.columns.len());
        self.projection.with(|projector| {
            for row in nodes.rows.clone() {
                let lat = self.source_grid.y.at(row as i64);
                for column in nodes.columns.clone() {
                    let lon = self.source_grid.x.at(column as i64);
                    pixels.push(self.pixel_under(projector, LonLat { lon, lat }));
                }
            }
        })?;
        Ok(pixels)
    }

    fn pixel_under(&self, projector: &Projector, place: LonLat) -> Option<Pixel> {
        let geometry = &self.geometry;
        let point = projector.project(self.source_grid.x.near(place.lon), place.lat)?;
        let row = (point.y - geometry.top) / geometry.row_step;
        let mut column = (point.x - geometry.left) / geometry.column_step;
        if let Some(turn) = self.turn {
            column = column.rem_euclid(turn / geometry.column_step.abs());
        }

        let is_inside = (0.0..geometry.rows as f64).contains(&row)
            && (0.0..geometry.columns as f64).contains(&column);
        is_inside.then_some(Pixel {
            row: row as usize,
            column: column as usize,
        })
    }
}

/// The place at a fractional `column` and `row`, counted from the raster's outer corner.
fn unproject(
    projector: &Projector,
    geometry: &RasterGeometry,
    column: f64,
    row: f64,
) -> Option<LonLat> {
    let point = geometry.point(column, row);
    projector.unproject(point.x, point.y)
}

/// A grid of longitudes and latitudes that covers the raster, and is as fine as its middle pixel.
fn covering_grid(projector: &Projector, geometry: &RasterGeometry) -> Result<SourceGrid> {
    let middle_column = geometry.columns as f64 / 2.0;
    let middle_row = geometry.rows as f64 / 2.0;
    let off_globe = || Error::input("its middle is not on the globe");
    let middle = unproject(projector, geometry, middle_column, middle_row).ok_or_else(off_globe)?;
    let next_corner = unproject(projector, geometry, middle_column + 1.0, middle_row + 1.0)
        .ok_or_else(off_globe)?;

    let diagonal_km = earth::distance_km(
        earth::position(middle.lon, middle.lat),
        earth::position(next_corner.lon, next_corner.lat),
    );
    let pixel_km = diagonal_km / SQRT_2;
    let km_per_degree = earth::MEAN_RADIUS_KM.to_radians();
    let step_deg = pixel_km / km_per_degree;

    // Longitudes are counted from the middle, so that a raster across 180° stays in one piece.
    let mesh = mesh(projector, geometry);
    let unwrapped = |place: &LonLat| middle.lon + earth::wrap(place.lon - middle.lon);
    let (west, east) = min_max(mesh.iter().map(unwrapped));
    let (south, north) = min_max(mesh.iter().map(|place| place.lat));
    Ok(SourceGrid {
        x: covering_axis(west, east, step_deg, true)?,
        y: covering_axis(south, north, step_deg, false)?,
    })
}

/// Places spread evenly over the raster and its edges, without those that are off the globe.
fn mesh(projector: &Projector, geometry: &RasterGeometry) -> Vec<LonLat> {
    let mut places = Vec::new();
    for across in 0..=EXTENT_STEPS {
        let column = across as f64 / EXTENT_STEPS as f64 * geometry.columns as f64;
        for down in 0..=EXTENT_STEPS {
            let row = down as f64 / EXTENT_STEPS as f64 * geometry.rows as f64;
            if let Some(place) = unproject(projector, geometry, column, row) {
                places.push(place);
            }
        }
    }
    places
}

/// The centres of equal cells that fill the span from `low_deg` to `high_deg`.
fn covering_axis(
    low_deg: f64,
    high_deg: f64,
    max_step_deg: f64,
    is_longitude: bool,
) -> Result<Axis> {
    let cells = ((high_deg - low_deg) / max_step_deg).ceil().max(1.0);
    if cells > MAX_AXIS_NODES as f64 {
        return Err(Error::input("its pixels are too small"));
    }

    let step_deg = (high_deg - low_deg) / cells;
    let first_deg = low_deg + step_deg / 2.0;
    Axis::even(first_deg, step_deg, cells as usize, is_longitude).map_err(Error::input)
}
