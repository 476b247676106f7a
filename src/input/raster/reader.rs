//! Reading the values of a raster's bands.

use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array2, Array4};

use super::projected::ProjectedRaster;
use super::{damaged, locked};
use crate::error::Result;
use crate::grid::LonLat;
use crate::input::file::Location;
use crate::input::reader::{
    Decoding, Format, Hyperslab, PickedValues, Pixel, PixelBox, Reader, pick,
};
use crate::input::units::Affine;
use crate::text::Notice;

/// The value that a mask band has at an empty pixel.
const MASKED_OUT: u8 = 0;

#[derive(Clone)]
pub(super) struct RasterFormat {
    pub(super) location: Location,
    /// The number of each band, by variable and step.
    pub(super) bands: Arc<[Vec<usize>]>,
    pub(super) projected: Option<Arc<ProjectedRaster>>,
    /// What was assumed in placing it.
    pub(super) assumptions: Vec<Notice>,
}

impl Format for RasterFormat {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        let dataset = locked(|| super::open(&self.location))?;
        Ok(Arc::new(RasterReader {
            dataset: Mutex::new(Some(dataset)),
            format: self.clone(),
        }))
    }

    fn assumptions(&self, _variable: usize) -> &[Notice] {
        &self.assumptions
    }
}

struct RasterReader {
    /// It is taken out only when the reader is dropped, so that it closes under the lock.
    dataset: Mutex<Option<gdal::Dataset>>,
    format: RasterFormat,
}

impl Drop for RasterReader {
    fn drop(&mut self) {
        let dataset = self.dataset.get_mut();
        let dataset = dataset.unwrap_or_else(PoisonError::into_inner).take();
        locked(|| drop(dataset));
    }
}

/// A box of a band as it is stored.
pub(super) struct StoredPixels {
    /// They lie row by row, and are NaN where the dataset's mask says that they are empty.
    numbers: Vec<f64>,
    no_data: Option<f64>,
    unpacking: Affine,
}

impl StoredPixels {
    /// Stores `constant` in every pixel that is not empty.
    pub(super) fn fill(&mut self, constant: f64) {
        for number in &mut self.numbers {
            if !number.is_nan() && Some(*number) != self.no_data {
                *number = constant;
            }
        }
    }

    pub(super) fn decode(self, decoding: Decoding) -> Vec<f32> {
        let conversion = self.unpacking.then(decoding.unit);
        // Fill values are compared as float32, since a float32 band's pixels were rounded to that.
        // NaN equals nothing, so it stands for a fill value that is not given.
        let no_data = self.no_data.unwrap_or(f64::NAN) as f32;
        let missing_value = decoding.missing_value.unwrap_or(f64::NAN) as f32;

        let values = self.numbers.into_iter().map(|number| {
            if number as f32 == no_data || number as f32 == missing_value {
                f32::NAN
            } else {
                conversion.apply(number) as f32
            }
        });
        values.collect()
    }

    /// The caller must be [`locked`].
    pub(super) fn read(
        dataset: &gdal::Dataset,
        band: usize,
        pixels: &PixelBox,
    ) -> gdal::errors::Result<Self> {
        let band = dataset.rasterband(band)?;
        let corner = (pixels.columns.start as isize, pixels.rows.start as isize);
        let size = (pixels.columns.len(), pixels.rows.len());
        let buffer = band.read_as::<f64>(corner, size, size, None)?;
        let (_, mut numbers) = buffer.into_shape_and_vec();

        // A clipped raster may mark its empty pixels in a mask, and hold zeros in them.
        if band.mask_flags()?.is_per_dataset() {
            let mask = band
                .open_mask_band()?
                .read_as::<u8>(corner, size, size, None)?;
            for (number, &flag) in numbers.iter_mut().zip(mask.data()) {
                if flag == MASKED_OUT {
                    *number = f64::NAN;
                }
            }
        }

        Ok(Self {
            numbers,
            no_data: band.no_data_value(),
            unpacking: Affine {
                scale: band.scale().unwrap_or(1.0),
                offset: band.offset().unwrap_or(0.0),
            },
        })
    }
}

impl RasterReader {
    /// The caller must be [`locked`].
    fn read_stored(&self, band: usize, pixels: &PixelBox) -> gdal::errors::Result<StoredPixels> {
        let dataset = self.dataset.lock().unwrap_or_else(PoisonError::into_inner);
        let dataset = dataset
            .as_ref()
            .expect("it is open until the reader is dropped");
        StoredPixels::read(dataset, band, pixels)
    }

    fn read_box(&self, band: usize, pixels: &PixelBox, decoding: Decoding) -> Result<Array2<f32>> {
        let location = &self.format.location;
        let stored =
            locked(|| self.read_stored(band, pixels)).map_err(|error| damaged(location, error))?;

        let shape = (pixels.rows.len(), pixels.columns.len());
        Array2::from_shape_vec(shape, stored.decode(decoding))
            .map_err(|error| location.damaged_by(error))
    }

    fn read_scattered(
        &self,
        band: usize,
        pixels: &[Option<Pixel>],
        decoding: Decoding,
    ) -> Result<PickedValues> {
        pick(pixels, |strip| self.read_box(band, &strip, decoding))
    }
}

impl Reader for RasterReader {
    fn read(&self, variable: usize, slab: &Hyperslab, decoding: Decoding) -> Result<Array4<f32>> {
        let bands = &self.format.bands[variable][slab.steps.clone()];
        let nodes = PixelBox {
            rows: slab.rows.clone(),
            columns: slab.columns.clone(),
        };
        let mut values = Array4::zeros((bands.len(), 1, nodes.rows.len(), nodes.columns.len()));
        let maps = bands.iter().zip(values.outer_iter_mut());

        if let Some(projected) = &self.format.projected {
            let pixels = projected.pixels_under_nodes(&nodes)?;
            for (&band, mut map) in maps {
                let picked = self.read_scattered(band, &pixels, decoding)?;
                for (value, picked) in map.iter_mut().zip(picked) {
                    *value = picked.unwrap_or(f32::NAN);
                }
            }
        } else {
            for (&band, mut map) in maps {
                map.assign(&self.read_box(band, &nodes, decoding)?);
            }
        }
        Ok(values)
    }

    fn read_places(
        &self,
        variable: usize,
        step: usize,
        places: &[LonLat],
        decoding: Decoding,
    ) -> Option<Result<PickedValues>> {
        let projected = self.format.projected.as_ref()?;
        let band = self.format.bands[variable][step];
        let pixels = projected.pixels_under(places);
        Some(pixels.and_then(|pixels| self.read_scattered(band, &pixels, decoding)))
    }
}
