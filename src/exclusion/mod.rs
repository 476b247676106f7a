//! The pipeline's exclusions: vector features with a buffer, and rasters by value or range.

mod areas;
mod faces;
mod features;
mod narrow;
mod outlines;
mod reported;
mod settings;

use std::path::Path;

use features::BufferedFeatures;
pub(crate) use settings::ExclusionSettings;
use settings::Uncovered;

use crate::error::{Result, ensure};
use crate::grid::{Bounds, OutputGrid, Places, Tile};
use crate::input::vector::Vectors;
use crate::input::{FileIdentity, InputSpec, Mask};
use crate::text::Notice;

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

impl Coverage {
    fn excluded_if(is_excluded: bool) -> Self {
        if is_excluded {
            Self::Excluded
        } else {
            Self::Free
        }
    }
}

/// The data that tell which cells are excluded.
enum ExclusionData {
    Vector(BufferedFeatures),
    Raster(Mask),
}

/// One `[[exclude]]` of the pipeline, with its file open.
pub(crate) struct Exclusion {
    pub(crate) name: String,
    pub(crate) settings: ExclusionSettings,
    pub(crate) files: Vec<FileIdentity>,
    /// What the user should know of it.
    pub(crate) notices: Vec<Notice>,
    data: ExclusionData,
}

impl Exclusion {
    /// Reads as much of an exclusion as can touch `bounds`, for the cells of `grid`.
    pub(crate) fn open(
        settings: &ExclusionSettings,
        spec: &InputSpec,
        folder: &Path,
        bounds: Bounds,
        grid: &OutputGrid,
    ) -> Result<Self> {
        settings.check_selection()?;

        if settings.selects_values() || !Vectors::are_in(spec, folder)? {
            ensure(
                settings.buffer_km == 0.0,
                "buffer_km",
                "a raster takes no buffer. Turn it into polygons, as with gdal_polygonize",
            )?;
            let mask = Mask::open(spec, folder)?;
            let files = mask.files();
            return Ok(Self::new(settings, files, ExclusionData::Raster(mask)));
        }

        let vectors = Vectors::open(spec, folder)?;
        let (features, notices) = BufferedFeatures::new(&vectors, settings, bounds, grid)?;
        let mut exclusion = Self::new(settings, vectors.files, ExclusionData::Vector(features));
        exclusion.notices = notices;
        Ok(exclusion)
    }

    fn new(settings: &ExclusionSettings, files: Vec<FileIdentity>, data: ExclusionData) -> Self {
        let name = match &settings.name {
            Some(name) => name.clone(),
            None => match files[0].path.file_stem() {
                Some(stem) => stem.to_string_lossy().into_owned(),
                None => String::new(),
            },
        };
        Self {
            name,
            settings: settings.clone(),
            files,
            notices: Vec::new(),
            data,
        }
    }

    pub(crate) fn applies_to(&self, plant: &str) -> bool {
        match &self.settings.plants {
            Some(plants) => plants.0.iter().any(|name| name == plant),
            None => true,
        }
    }

    /// Whether a cell with this verdict is rejected for want of data.
    pub(crate) fn lacks_data(&self, verdict: Coverage) -> bool {
        verdict == Coverage::Uncovered && self.settings.uncovered == Uncovered::NoData
    }

    /// The verdict on each cell of `tile`. It holds only for the cells that are `wanted`.
    ///
    /// The `places` and the `bounds` are the tile's.
    pub(crate) fn verdicts(
        &self,
        grid: &OutputGrid,
        tile: &Tile,
        places: &Places,
        bounds: Bounds,
        wanted: &[bool],
    ) -> Result<Vec<Coverage>> {
        match &self.data {
            ExclusionData::Raster(mask) => {
                let values = mask.values(places)?;
                if !self.settings.selects_values() {
                    mask.refuse_marks(&values)?;
                }
                Ok(values
                    .into_iter()
                    .map(|value| self.verdict_on(value))
                    .collect())
            }
            ExclusionData::Vector(features) => {
                let covered = features.cover(grid, tile, places, bounds, wanted);
                Ok(covered.into_iter().map(Coverage::excluded_if).collect())
            }
        }
    }

    /// The verdict on a raster's value, which is NaN where it is masked and `None` past its edge.
    fn verdict_on(&self, value: Option<f32>) -> Coverage {
        match value {
            None => Coverage::Uncovered,
            Some(value) if value.is_nan() => Coverage::Masked,
            Some(value) => Coverage::excluded_if(self.settings.excludes(value)),
        }
    }
}
