//! The table `[region]`, which says where to screen and on what grid.

use toml::Table;

use crate::error::{Error, Result, ensure};
use crate::grid::Bounds;
use crate::input::InputSpec;
use crate::input::kinds::BOUNDARY;
use crate::settings::{self, check, settings};

const FULL_TURN_DEG: f64 = 360.0;
const MAX_LATITUDE_DEG: f64 = 90.0;
/// A box may go a full turn past 180°, in either direction.
const MAX_LONGITUDE_DEG: f64 = 180.0 + FULL_TURN_DEG;

settings! {
    pub(crate) struct RegionSettings {
        /// West, south, east, north, in degrees. West beyond east crosses 180°.
        bbox: Option<[f64; 4]> = None,
        /// Cells of this size, in place of the bathymetry's.
        resolution_deg: Option<f64> = None => "check::positive",
        /// A projected CRS for the outputs, such as "EPSG:6372".
        crs: Option<String> = None,
        /// The cell size in that CRS; about the bathymetry's by default.
        resolution_m: Option<f64> = None => "check::positive",
    }
}

impl RegionSettings {
    /// Returns the settings, and the files of the boundary if there is one.
    pub(super) fn read(mut table: Table) -> Result<(Self, Option<InputSpec>)> {
        let boundary = take_boundary(&mut table).map_err(|error| error.under("boundary"))?;
        if let Some(bbox) = table.get("bbox") {
            ensure(
                bbox.as_array().is_some_and(|sides| sides.len() == 4),
                "bbox",
                "give four numbers: [west, south, east, north]",
            )?;
        }

        let region: Self = settings::parse(table, &["boundary"])?;
        if let Some(bbox) = region.bbox {
            check_bbox(bbox)?;
        }
        ensure(
            region.resolution_deg.is_none() || region.resolution_m.is_none(),
            "resolution_m",
            "give either it or `resolution_deg`",
        )?;
        Ok((region, boundary))
    }

    /// The box, if one is given.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        self.bbox.map(box_bounds)
    }
}

/// The bounds of a `bbox`. Their east lies beyond their west, by a full turn at most.
pub(crate) fn box_bounds([west, south, east, north]: [f64; 4]) -> Bounds {
    let width_deg = if east > west {
        (east - west).min(FULL_TURN_DEG)
    } else {
        // The box crosses 180°.
        FULL_TURN_DEG - (west - east).rem_euclid(FULL_TURN_DEG)
    };

    Bounds {
        west,
        south,
        east: west + width_deg,
        north,
    }
}

fn take_boundary(table: &mut Table) -> Result<Option<InputSpec>> {
    match table.remove("boundary") {
        Some(value) => Ok(Some(InputSpec::read(&BOUNDARY, value)?)),
        None => Ok(None),
    }
}

fn check_bbox(bbox: [f64; 4]) -> Result<()> {
    let Some(fault) = box_fault(bbox) else {
        return Ok(());
    };
    let message = format!("{fault}. Give [west, south, east, north] in degrees");
    Err(Error::setting("bbox", message))
}

/// Why four numbers are no `bbox`, if they are none.
pub(crate) fn box_fault([west, south, east, north]: [f64; 4]) -> Option<&'static str> {
    let is_on_globe = south.abs().max(north.abs()) <= MAX_LATITUDE_DEG
        && west.abs().max(east.abs()) <= MAX_LONGITUDE_DEG;

    if !is_on_globe {
        Some("it lies off the globe")
    } else if south >= north {
        Some("its south is not below its north")
    } else if west == east {
        Some("its west and east are the same")
    } else {
        None
    }
}
