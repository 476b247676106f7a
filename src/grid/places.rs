//! Where the cells of a tile lie on the Earth, and how large they are.

use super::earth::{self, Ecef, Meridian, Parallel};
use super::projection::Projector;
use super::{Bounds, LonLat, NodeIndex, SourceGrid, Window};

/// The centre and the area of each cell of a tile, row by row from the north.
///
/// A cell that lies off the globe has NaN.
#[derive(Default)]
pub(crate) struct Places {
    pub(crate) lon: Vec<f64>,
    pub(crate) lat: Vec<f64>,
    pub(crate) position: Vec<Ecef>,
    pub(crate) area_km2: Vec<f64>,
}

impl Places {
    /// The cells of a window of a grid in longitude and latitude.
    pub(super) fn geographic(grid: &SourceGrid, window: &Window) -> Self {
        let mut lons = Vec::with_capacity(window.width());
        let mut meridians = Vec::with_capacity(window.width());
        for column in window.columns.clone() {
            let lon = longitude_of(grid, column);
            lons.push(lon);
            meridians.push(Meridian::at(lon));
        }

        let mut places = Self::default();
        for row in window.rows.clone().rev() {
            let node_lat = grid.y.at(row);
            let area_km2 = earth::cell_area_km2(node_lat, grid.x.step(), grid.y.step());
            let lat = node_lat.clamp(-90.0, 90.0);
            let parallel = Parallel::at(lat);
            let positions = meridians
                .iter()
                .map(|&meridian| Ecef::at(parallel, meridian));

            places.lon.extend(&lons);
            places.lat.resize(places.lon.len(), lat);
            places.area_km2.resize(places.lon.len(), area_km2);
            places.position.extend(positions);
        }
        places
    }

    /// The cells of a window of a projected grid, whose cells are `step` of the CRS's units a side.
    ///
    /// A projection distorts areas, so a cell's true area is taken from the ground. It is that of
    /// the parallelogram spanned by half the way between the cell's neighbours on each axis.
    pub(super) fn projected(projector: &Projector, step: f64, window: &Window) -> Self {
        let padded = window.with_rim();
        let centres: Vec<LonLat> = padded
            .nodes()
            .map(|node| projected_centre(projector, step, node))
            .collect();
        let positions: Vec<Ecef> = centres
            .iter()
            .map(|centre| earth::position(centre.lon, centre.lat))
            .collect();

        let width = padded.width();
        let mut places = Self::default();
        for row in (1..padded.height() - 1).rev() {
            for column in 1..width - 1 {
                let index = row * width + column;
                let eastward = (positions[index + 1] - positions[index - 1]) / 2.0;
                let northward = (positions[index + width] - positions[index - width]) / 2.0;
                let area_km2 = eastward.cross(northward).length_squared().sqrt();

                // A cell with a neighbour off the globe has no area, and counts as off it too.
                let centre = if area_km2.is_nan() {
                    LonLat::NOWHERE
                } else {
                    centres[index]
                };
                places.lon.push(centre.lon);
                places.lat.push(centre.lat);
                places.position.push(positions[index]);
                places.area_km2.push(area_km2);
            }
        }
        places
    }

    pub(crate) fn centres(&self) -> impl Iterator<Item = LonLat> {
        let pairs = self.lon.iter().zip(&self.lat);
        pairs.map(|(&lon, &lat)| LonLat { lon, lat })
    }

    /// The box around the centres. It is `None` if they all lie off the globe.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        let first = self.centres().find(|centre| !centre.lon.is_nan())?;
        let bounds = Bounds::around(self.centres(), first.lon)?;

        // So wide a tile may really go round the other way, so it is given every longitude.
        if bounds.east - bounds.west > 180.0 {
            return Some(bounds.widened_deg(180.0, 0.0));
        }
        Some(bounds)
    }
}

/// The longitude of a column, from -180° to below 180°.
///
/// It is worked out from the column's index on the first lap, so that the way in which a region
/// counts its longitudes cannot change the rounding.
pub(super) fn longitude_of(grid: &SourceGrid, column: i64) -> f64 {
    earth::wrap(grid.x.at(grid.x.on_first_lap(column)))
}

/// The centre of a cell of a projected grid, or NaN if it lies off the globe.
pub(super) fn projected_centre(projector: &Projector, step: f64, node: NodeIndex) -> LonLat {
    let easting = (node.column as f64 + 0.5) * step;
    let northing = (node.row as f64 + 0.5) * step;
    match projector.unproject(easting, northing) {
        Some(LonLat { lon, lat }) if lat.abs() <= 90.0 => LonLat {
            lon: earth::wrap(lon),
            lat,
        },
        _ => LonLat::NOWHERE,
    }
}
