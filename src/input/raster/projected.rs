//! A projected raster seen as a lattice of longitudes and latitudes, by nearest pixel.

use super::Pixels;
use crate::error::Result;
use crate::grid::projection::{Projection, Projector};
use crate::grid::{Axis, SourceGrid, earth};
use crate::numerics::min_max;

/// The raster's extent is found from this many steps along each side.
const EXTENT_STEPS: usize = 64;

pub(super) struct Projected {
    projection: Projection,
    transform: [f64; 6],
    size: (usize, usize),
    /// As fine as the raster's middle pixel, and stored from south to north.
    pub(super) source_grid: SourceGrid,
}

impl Projected {
    pub(super) fn new(
        proj_string: &str,
        transform: [f64; 6],
        size: (usize, usize),
    ) -> std::result::Result<Self, String> {
        let projection = Projection::unwrapped(proj_string);
        let projector = projection.projector().map_err(|error| error.to_string())?;
        let place = |column: f64, row: f64| {
            projector
                .unproject(
                    transform[0] + column * transform[1],
                    transform[3] + row * transform[5],
                )
                .map(|place| (place.lon, place.lat))
        };
        let (width, height) = (size.0 as f64, size.1 as f64);
        let off_globe = || "its middle is not on the globe".to_owned();
        let middle = place(width / 2.0, height / 2.0).ok_or_else(off_globe)?;
        let diagonal = place(width / 2.0 + 1.0, height / 2.0 + 1.0).ok_or_else(off_globe)?;
        let pixel_km = earth::distance_km(
            earth::position(middle.0, middle.1),
            earth::position(diagonal.0, diagonal.1),
        ) / 2f64.sqrt();
        let step = pixel_km / earth::MEAN_RADIUS_KM.to_radians();

        let shares = || (0..=EXTENT_STEPS).map(|at| at as f64 / EXTENT_STEPS as f64);
        let places: Vec<(f64, f64)> = shares()
            .flat_map(|x| shares().filter_map(move |y| place(x * width, y * height)))
            .collect();
        let lon = min_max(
            places
                .iter()
                .map(|place| middle.0 + earth::wrap(place.0 - middle.0)),
        );
        let lat = min_max(places.iter().map(|place| place.1));
        let axis = |(low, high): (f64, f64), is_longitude: bool| {
            let len = ((high - low) / step).ceil().max(1.0);
            if len > 2e7 {
                return Err("its pixels are too small".to_owned());
            }
            Axis::even(
                low + (high - low) / len / 2.0,
                (high - low) / len,
                len as usize,
                is_longitude,
            )
        };
        Ok(Self {
            projection,
            transform,
            size,
            source_grid: SourceGrid {
                x: axis(lon, true)?,
                y: axis(lat, false)?,
            },
        })
    }

    /// The row and column under each place.
    pub(super) fn pixels(
        &self,
        places: impl Iterator<Item = (f64, f64)>,
    ) -> Result<Vec<Option<(usize, usize)>>> {
        let [left, dx, _, top, _, dy] = self.transform;
        let index =
            |value: f64, len: usize| (0.0..len as f64).contains(&value).then_some(value as usize);
        let pixel = |projector: &Projector, (lon, lat): (f64, f64)| {
            let geo::Coord { x, y } = projector.project(self.source_grid.x.near(lon), lat)?;
            Some((
                index((y - top) / dy, self.size.1)?,
                index((x - left) / dx, self.size.0)?,
            ))
        };
        self.projection
            .with(|projector| places.map(|place| pixel(projector, place)).collect())
    }

    /// The same for a block of the lattice's nodes, row by row.
    pub(super) fn pixels_of(&self, [rows, columns]: Pixels) -> Result<Vec<Option<(usize, usize)>>> {
        let SourceGrid { x, y } = &self.source_grid;
        self.pixels(rows.flat_map(|row| {
            columns
                .clone()
                .map(move |column| (x.at(column as i64), y.at(row as i64)))
        }))
    }
}
