//! The pipeline's exclusions: vector features with a buffer, and rasters by value or range.

use std::path::Path;

use crate::error::{Result, ensure};
use crate::grid::{Bounds, NearestIndex, OutputGrid, Places, PolygonSet, Tile};
use crate::input::vector::Vectors;
use crate::input::{FileIdentity, InputSpec, Mask};
use crate::settings::{List, check, choice, settings};
use crate::text::{Notice, notices};

notices! {
    fn exclusion_far_from_region(extent: Bounds) -> Caveat {
        en: "none of its features lies near the region; they span {extent}",
        es: "ninguno de sus elementos está cerca de la región; abarcan {extent}",
    }

    fn buffer_narrower_than_cells(cell_km: f64) -> Caveat {
        en: "its buffer is narrower than the {cell_km:.1} km cells, and takes only those whose \
             centre it holds",
        es: "su franja de amortiguamiento es más angosta que las celdas de {cell_km:.1} km, y \
             solo excluye aquellas cuyo centro contiene",
    }
}

choice! {
    /// What becomes of the cells that an exclusion raster does not reach.
    pub(crate) enum Uncovered { NoData, Allow }
}

settings! {
    /// The keys of one `[[exclude]]`, besides those of its file.
    pub(crate) struct ExclusionSettings {
        /// What the outputs call it; its file's name by default.
        name: Option<String> = None,
        /// The plants that it applies to; all by default.
        plants: Option<List<String>> = None,
        /// Cells this near a vector feature are excluded too.
        buffer_km: f64 = 0.0 => "check::distance",
        /// The raster's values that exclude a cell. With no values or range, all but 0 do.
        values: Option<List<f64>> = None,
        /// The lowest and highest of the raster's values that exclude a cell.
        range: Option<[f64; 2]> = None,
        /// The raster's values from this one up exclude a cell.
        min: Option<f64> = None,
        /// The raster's values up to this one exclude a cell.
        max: Option<f64> = None,
        /// Past the raster's edge: no_data, which rejects the cell, or allow.
        uncovered: Uncovered = Uncovered::NoData,
    }
}

impl ExclusionSettings {
    fn range(&self) -> Option<[f64; 2]> {
        let open = (self.min.is_some() || self.max.is_some())
            .then(|| [self.min.unwrap_or(f64::MIN), self.max.unwrap_or(f64::MAX)]);
        self.range.or(open)
    }

    /// Compared as the raster stores them, so that 0.1 is 0.1.
    fn matches(&self, value: f32) -> bool {
        let is_listed = self
            .values
            .as_ref()
            .map(|values| values.0.iter().any(|&listed| listed as f32 == value));
        let is_within = self
            .range()
            .map(|[low, high]| (low as f32..=high as f32).contains(&value));
        is_listed.or(is_within).map_or(value != 0.0, |_| {
            is_listed == Some(true) || is_within == Some(true)
        })
    }
}

/// What an exclusion says of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    Free,
    Excluded,
    /// The raster masks the cell, which excludes nothing.
    Masked,
    /// The cell lies past the raster's edge.
    Uncovered,
}

enum Shape {
    /// Polygons, and all edges and points with the distance within which they exclude.
    Vectors(PolygonSet, Vec<(NearestIndex, f64)>),
    Raster(Mask),
}

pub(crate) struct Exclusion {
    pub(crate) name: String,
    pub(crate) settings: ExclusionSettings,
    pub(crate) files: Vec<FileIdentity>,
    /// What the user should know of it.
    pub(crate) notes: Vec<Notice>,
    shape: Shape,
}

impl Exclusion {
    /// Reads as much of it as can touch `bounds`.
    pub(crate) fn open(
        settings: &ExclusionSettings,
        spec: &InputSpec,
        folder: &Path,
        bounds: Bounds,
        cell_km: f64,
    ) -> Result<Self> {
        let selects = settings.values.is_some() || settings.range().is_some();
        ensure(
            settings.range.is_none() || settings.min.or(settings.max).is_none(),
            "range",
            "give either it, or `min` and `max`",
        )?;
        ensure(
            settings.range().is_none_or(|[low, high]| low <= high),
            "range",
            "give the lower value first",
        )?;
        ensure(
            settings
                .values
                .iter()
                .flat_map(|values| &values.0)
                .all(|value| value.abs() < 16_777_216.0 || value.abs() > 1e19),
            "values",
            "values of 16,777,216 or more cannot be told from their neighbours. Turn them into 1 first, as with gdal_calc.py",
        )?;
        let mut notes = Vec::new();
        let (shape, files) = if selects || !Vectors::are_in(spec, folder)? {
            ensure(
                settings.buffer_km == 0.0,
                "buffer_km",
                "a raster takes no buffer. Turn it into polygons, as with gdal_polygonize",
            )?;
            let mask = Mask::open(spec, folder)?;
            let files = mask.files();
            (Shape::Raster(mask), files)
        } else {
            let vectors = Vectors::open(spec, folder)?;
            (
                near(&vectors, settings.buffer_km, bounds, cell_km, &mut notes),
                vectors.files,
            )
        };
        let stem = || {
            files[0]
                .path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        Ok(Self {
            name: settings.name.clone().unwrap_or_else(stem),
            settings: settings.clone(),
            files,
            notes,
            shape,
        })
    }

    pub(crate) fn applies_to(&self, plant: &str) -> bool {
        self.settings
            .plants
            .as_ref()
            .is_none_or(|plants| plants.0.iter().any(|name| name == plant))
    }

    /// Whether a cell with this verdict is rejected for want of data.
    pub(crate) fn lacks_data(&self, verdict: Coverage) -> bool {
        verdict == Coverage::Uncovered && self.settings.uncovered == Uncovered::NoData
    }

    /// The verdict on each cell of `tile` that is `wanted`. `bounds` are the tile's.
    pub(crate) fn verdicts(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
        wanted: &[bool],
    ) -> Result<Vec<Coverage>> {
        let verdict = |excluded| {
            if excluded {
                Coverage::Excluded
            } else {
                Coverage::Free
            }
        };
        match &self.shape {
            Shape::Raster(mask) => {
                let judge = |value: Option<f32>| match value {
                    None => Coverage::Uncovered,
                    Some(value) if value.is_nan() => Coverage::Masked,
                    Some(value) => verdict(self.settings.matches(value)),
                };
                Ok(mask.values(places)?.into_iter().map(judge).collect())
            }
            Shape::Vectors(areas, buffers) => {
                let mut excluded = areas
                    .cover(grid, tile, places, bounds)
                    .unwrap_or_else(|| vec![false; tile.len()]);
                for (features, reach_km) in buffers {
                    let open: Vec<bool> = wanted
                        .iter()
                        .zip(&excluded)
                        .map(|(wanted, excluded)| wanted & !excluded)
                        .collect();
                    let distances =
                        features.distances_km(&places.position, tile.width(), &open, *reach_km);
                    excluded
                        .iter_mut()
                        .zip(distances)
                        .for_each(|(excluded, km)| *excluded |= km <= *reach_km);
                }
                Ok(excluded.into_iter().map(verdict).collect())
            }
        }
    }
}

fn near(
    vectors: &Vectors,
    buffer_km: f64,
    bounds: Bounds,
    cell_km: f64,
    notes: &mut Vec<Notice>,
) -> Shape {
    // With no buffer, a line or a point still takes the cells that it passes through.
    let reach_km = if buffer_km > 0.0 {
        buffer_km
    } else {
        cell_km * std::f64::consts::FRAC_1_SQRT_2
    };
    let bounds = bounds.widened_km(reach_km + cell_km);
    let areas = PolygonSet::new(vectors.polygons(), bounds);
    let rings = areas
        .polygons()
        .flat_map(crate::input::vector::rings)
        .filter(|_| buffer_km > 0.0);
    let lines = vectors
        .features
        .iter()
        .flat_map(|feature| &feature.lines)
        .chain(rings);
    let points = vectors
        .features
        .iter()
        .flat_map(|feature| &feature.points)
        .map(|point| [point.0; 2]);
    let edges = lines
        .flat_map(|line| line.lines())
        .map(|line| [line.start, line.end])
        .chain(points);
    let features = NearestIndex::new(edges.filter(|edge| bounds.meets(edge)));
    if features.is_empty() && areas.polygons().next().is_none() {
        notes.push(exclusion_far_from_region(vectors.bounds()));
    } else if buffer_km > 0.0 && 2.0 * buffer_km < cell_km {
        notes.push(buffer_narrower_than_cells(cell_km));
    }
    Shape::Vectors(
        areas,
        if features.is_empty() {
            Vec::new()
        } else {
            vec![(features, reach_km)]
        },
    )
}
