//! Moving between longitude and latitude and a projected CRS, through PROJ.

use std::cell::RefCell;

use geo::Coord;
use proj::Proj;

use super::LonLat;
use crate::error::{Error, Result};

/// A projected CRS. PROJ's objects stay on one thread, so each user makes its own [`Projector`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Projection {
    geographic: &'static str,
    projected: String,
}

pub(crate) struct Projector {
    forward: Proj,
    inverse: Proj,
}

impl Projection {
    /// From anything that PROJ takes for a CRS, such as `EPSG:6372` or WKT.
    pub(crate) fn new(definition: &str) -> Self {
        Self {
            geographic: "EPSG:4326",
            projected: definition.to_owned(),
        }
    }

    /// From a PROJ string, for a grid whose eastings may run on past 180°.
    pub(crate) fn unwrapped(proj_string: &str) -> Self {
        Self {
            geographic: "+proj=longlat +datum=WGS84 +over +type=crs",
            projected: format!("{proj_string} +over +type=crs"),
        }
    }

    /// Runs `work` with this thread's projector, since making one searches PROJ's database.
    pub(crate) fn with<T>(&self, work: impl FnOnce(&Projector) -> T) -> Result<T> {
        // A tile takes turns between the output's CRS and those of its inputs.
        const KEPT: usize = 8;
        thread_local!(static RECENT: RefCell<Vec<(Projection, Projector)>> = const { RefCell::new(Vec::new()) });
        let held = RECENT.with_borrow_mut(|recent| {
            Some(recent.remove(recent.iter().position(|(held, _)| held == self)?))
        });
        let (projection, projector) = match held {
            Some(held) => held,
            None => (self.clone(), self.projector()?),
        };
        let result = work(&projector);
        RECENT.with_borrow_mut(|recent| {
            recent.insert(0, (projection, projector));
            recent.truncate(KEPT);
        });
        Ok(result)
    }

    pub(crate) fn projector(&self) -> Result<Projector> {
        let between = |from: &str, to: &str| {
            Proj::new_known_crs(from, to, None)
                .map_err(|error| Error::input(format!("PROJ cannot use this CRS: {error}")))
        };
        Ok(Projector {
            forward: between(self.geographic, &self.projected)?,
            inverse: between(&self.projected, self.geographic)?,
        })
    }
}

impl Projector {
    /// Easting and northing, if the place has any.
    pub(crate) fn project(&self, lon: f64, lat: f64) -> Option<Coord> {
        let (x, y) = finite(self.forward.convert((lon, lat)).ok()?)?;
        Some(Coord { x, y })
    }

    /// Longitude and latitude, if the point is on the globe.
    pub(crate) fn unproject(&self, x: f64, y: f64) -> Option<LonLat> {
        let (lon, lat) = finite(self.inverse.convert((x, y)).ok()?)?;
        Some(LonLat { lon, lat })
    }
}

fn finite((a, b): (f64, f64)) -> Option<(f64, f64)> {
    (a.is_finite() && b.is_finite()).then_some((a, b))
}
