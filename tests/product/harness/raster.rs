//! A GeoTIFF of the results, as GDAL reads it.

use std::path::Path;

/// The first band of a north-up raster.
pub struct Raster {
    /// GDAL's affine transform from columns and rows to coordinates.
    pub transform: [f64; 6],
    pub width: usize,
    pub height: usize,
    /// The cells run row by row from the north, with `None` for nodata.
    pub values: Vec<Option<f64>>,
}

impl Raster {
    /// Reads a raster, and asserts that all its values are finite.
    #[track_caller]
    pub fn read(path: &Path) -> Self {
        let dataset = gdal::Dataset::open(path).unwrap();
        let band = dataset.rasterband(1).unwrap();
        let ((width, height), values) = band.read_band_as::<f64>().unwrap().into_shape_and_vec();
        assert!(
            values.iter().all(|value| value.is_finite()),
            "{} holds NaN or infinity",
            path.display()
        );

        let nodata = band.no_data_value().unwrap();
        let values = values
            .into_iter()
            .map(|value| (value != nodata).then_some(value))
            .collect();
        Self {
            transform: dataset.geo_transform().unwrap(),
            width,
            height,
            values,
        }
    }

    /// The value at a place in the raster's own CRS, which must lie on it.
    #[track_caller]
    pub fn at(&self, (x, y): (f64, f64)) -> Option<f64> {
        let [west, dx, _, north, _, dy] = self.transform;
        let column = (x - west) / dx;
        let row = (y - north) / dy;
        assert!(
            (0.0..self.width as f64).contains(&column) && (0.0..self.height as f64).contains(&row),
            "{x}, {y} is off the raster"
        );
        self.values[row as usize * self.width + column as usize]
    }

    /// Gives the centre and the value of each cell.
    pub fn cells(&self) -> impl Iterator<Item = ((f64, f64), Option<f64>)> {
        let cells = self.values.iter().enumerate();
        cells.map(|(index, value)| (self.centre(index), *value))
    }

    /// Gives the centre and the value of each cell that is not nodata.
    pub fn valid(&self) -> impl Iterator<Item = ((f64, f64), f64)> {
        self.cells()
            .filter_map(|(place, value)| Some((place, value?)))
    }

    fn centre(&self, index: usize) -> (f64, f64) {
        let [west, dx, _, north, _, dy] = self.transform;
        let column = (index % self.width) as f64;
        let row = (index / self.width) as f64;
        (west + dx * (column + 0.5), north + dy * (row + 0.5))
    }
}
