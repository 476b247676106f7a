//! Reading the values of GRIB messages, each through a dataset that has the message's own grid.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array2, Array4};

use super::obstacle::{Obstacle, unexplained};
use super::{GridPart, open_bytes};
use crate::error::{Error, Result};
use crate::gdal_setup::gdal_cause;
use crate::grid::{Axis, LonLat, SourceGrid};
use crate::input::file::Location;
use crate::input::raster::georeference::Placement;
use crate::input::raster::locked;
use crate::input::raster::reader::StoredPixels;
use crate::input::reader::{
    Decoding, Format, Hyperslab, PickedValues, Pixel, PixelBox, Reader, pick,
};

/// A reader keeps the datasets of this many grids open, since each holds a file and a cache.
const MAX_OPEN_PARTS: usize = 8;

pub(super) struct GribFormat {
    pub(super) location: Location,
    pub(super) parts: Vec<GridPart>,
    pub(super) variables: Vec<StoredVariable>,
}

/// Where the values of a variable are stored.
pub(super) struct StoredVariable {
    /// The nodes of all its messages together, or the reason why it cannot be read.
    pub(super) source_grid: std::result::Result<SourceGrid, String>,
    /// The fields that hold each step. As a rule there is one.
    pub(super) steps: Vec<Vec<Piece>>,
}

/// One field of one message.
pub(super) struct Piece {
    /// The index of the part that has its grid.
    pub(super) part: usize,
    /// Its number among the bands of that part's bytes.
    pub(super) band: usize,
    /// Its packing, if this GDAL lacks it.
    pub(super) rare_packing: Option<Obstacle>,
    /// The value that it has everywhere, which GDAL would wrongly multiply by the binary scale.
    pub(super) constant: Option<f64>,
}

impl Format for Arc<GribFormat> {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        Ok(Arc::new(GribReader {
            format: self.clone(),
            datasets: Mutex::default(),
        }))
    }
}

struct GribReader {
    format: Arc<GribFormat>,
    /// The parts that have been opened, by their index.
    datasets: Mutex<BTreeMap<usize, gdal::Dataset>>,
}

impl Drop for GribReader {
    fn drop(&mut self) {
        let datasets = self.datasets.get_mut();
        let datasets = datasets.unwrap_or_else(PoisonError::into_inner);
        locked(|| datasets.clear());
    }
}

impl GribReader {
    fn error(&self, why: impl std::fmt::Display) -> Error {
        Error::file(&self.format.location.shown, why)
    }

    fn placement(&self, piece: &Piece) -> Result<&Placement> {
        let placement = self.format.parts[piece.part].placement.as_ref();
        placement.map_err(|why| self.error(why))
    }

    /// The caller must be [`locked`]. The error is in GDAL's words.
    fn read_stored(
        &self,
        piece: &Piece,
        pixels: &PixelBox,
    ) -> std::result::Result<StoredPixels, String> {
        let mut datasets = self.datasets.lock().unwrap_or_else(PoisonError::into_inner);
        if datasets.len() >= MAX_OPEN_PARTS && !datasets.contains_key(&piece.part) {
            datasets.pop_last();
        }
        let bytes = &self.format.parts[piece.part].bytes;
        let dataset = match datasets.entry(piece.part) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(open_bytes(&self.format.location, bytes)?),
        };
        StoredPixels::read(dataset, piece.band, pixels).map_err(|error| gdal_cause(&error))
    }

    fn read_box(
        &self,
        piece: &Piece,
        pixels: &PixelBox,
        decoding: Decoding,
    ) -> Result<Array2<f32>> {
        let mut stored = locked(|| self.read_stored(piece, pixels))
            .map_err(|cause| self.error(unexplained(&cause)))?;
        if let Some(constant) = piece.constant {
            stored.fill(constant);
        }
        let shape = (pixels.rows.len(), pixels.columns.len());
        Array2::from_shape_vec(shape, stored.decode(decoding))
            .map_err(|error| self.format.location.damaged_by(error))
    }

    /// The pixel of a piece's grid under each of some places.
    fn pixels_under(&self, piece: &Piece, places: &[LonLat]) -> Result<Vec<Option<Pixel>>> {
        let placement = self.placement(piece)?;
        if let Some(projected) = &placement.projected {
            return projected.pixels_under(places);
        }

        let SourceGrid { x, y } = &placement.source_grid;
        let pixel_under = |place: &LonLat| {
            Some(Pixel {
                row: y.stored(y.nearest(place.lat)?)?,
                column: x.stored(x.nearest(place.lon)?)?,
            })
        };
        Ok(places.iter().map(pixel_under).collect())
    }

    /// The only piece of a step, if it stores the very nodes of `source_grid`.
    fn stored_as<'a>(&self, pieces: &'a [Piece], source_grid: &SourceGrid) -> Option<&'a Piece> {
        let [only] = pieces else {
            return None;
        };
        let placement = self.placement(only).ok()?;
        (placement.projected.is_none() && placement.source_grid == *source_grid).then_some(only)
    }
}

impl Reader for GribReader {
    fn read(&self, variable: usize, slab: &Hyperslab, decoding: Decoding) -> Result<Array4<f32>> {
        let variable = &self.format.variables[variable];
        let source_grid = variable
            .source_grid
            .as_ref()
            .map_err(|why| self.error(why))?;
        let steps = &variable.steps[slab.steps.clone()];
        let nodes = PixelBox {
            rows: slab.rows.clone(),
            columns: slab.columns.clone(),
        };
        let shape = (steps.len(), 1, nodes.rows.len(), nodes.columns.len());
        let mut values = Array4::from_elem(shape, f32::NAN);

        let mut pixels_by_part = BTreeMap::new();
        for (pieces, mut map) in steps.iter().zip(values.outer_iter_mut()) {
            if let Some(piece) = self.stored_as(pieces, source_grid) {
                map.assign(&self.read_box(piece, &nodes, decoding)?);
                continue;
            }
            for piece in pieces {
                let pixels = match pixels_by_part.entry(piece.part) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => {
                        entry.insert(self.pixels_under(piece, &places(source_grid, &nodes))?)
                    }
                };
                let picked = pick(pixels, |strip| self.read_box(piece, &strip, decoding))?;
                for (value, picked) in map.iter_mut().zip(picked) {
                    // Where messages overlap, the values of the earlier one are kept.
                    if value.is_nan() {
                        *value = picked.unwrap_or(f32::NAN);
                    }
                }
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
        let [piece] = &self.format.variables[variable].steps[step][..] else {
            return None;
        };
        let pixels = self
            .placement(piece)
            .ok()?
            .projected
            .as_ref()?
            .pixels_under(places);
        let read_box = |strip| self.read_box(piece, &strip, decoding);
        Some(pixels.and_then(|pixels| pick(&pixels, read_box)))
    }
}

/// The places of a box of a grid's stored nodes, row by row.
fn places(source_grid: &SourceGrid, nodes: &PixelBox) -> Vec<LonLat> {
    let lons = stored_coordinates(&source_grid.x, &nodes.columns);
    let lats = stored_coordinates(&source_grid.y, &nodes.rows);
    let mut places = Vec::with_capacity(nodes.rows.len() * nodes.columns.len());
    for lat in lats {
        places.extend(lons.iter().map(|&lon| LonLat { lon, lat }));
    }
    places
}

/// The coordinates of the nodes that an axis stores at `indices`.
fn stored_coordinates(axis: &Axis, indices: &Range<usize>) -> Vec<f64> {
    let mut coordinates = vec![0.0; indices.len()];
    for index in 0..axis.len() as i64 {
        if let Some(stored) = axis.stored(index).filter(|stored| indices.contains(stored)) {
            coordinates[stored - indices.start] = axis.at(index);
        }
    }
    coordinates
}
