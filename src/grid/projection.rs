//! Moving between longitude and latitude and a projected CRS, through PROJ.

use std::cell::RefCell;

use geo::Coord;
use proj::Proj;

use super::LonLat;
use crate::error::{Error, Result};

/// A thread keeps this many projectors, since a tile takes turns between the output's CRS and
/// those of its inputs.
const MAX_CACHED_PROJECTORS: usize = 8;

thread_local! {
    /// This thread's projectors, with the most recently used first.
    static PROJECTORS: RefCell<Vec<CachedProjector>> = const { RefCell::new(Vec::new()) };
}

struct CachedProjector {
    projection: Projection,
    projector: Projector,
}

/// A projected CRS. PROJ's objects stay on one thread, so each thread makes its own [`Projector`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Projection {
    geographic: &'static str,
    projected: String,
}

impl Projection {
    /// The `definition` is anything that PROJ takes for a CRS, such as `EPSG:6372` or WKT.
    pub(crate) fn new(definition: &str) -> Self {
        Self {
            geographic: "EPSG:4326",
            projected: definition.to_owned(),
        }
    }

    /// The projection of a PROJ string, for a grid whose eastings may run on past 180°.
    pub(crate) fn unwrapped(proj_string: &str) -> Self {
        Self {
            geographic: "+proj=longlat +datum=WGS84 +over +type=crs",
            projected: format!("{proj_string} +over +type=crs"),
        }
    }

    /// Runs `work` with this thread's cached projector, since making one searches PROJ's database.
    pub(crate) fn with<T>(&self, work: impl FnOnce(&Projector) -> T) -> Result<T> {
        // The projector leaves the cache while it is in use, so that `work` may use the cache too.
        let cached = match PROJECTORS.with_borrow_mut(|cache| self.take_from(cache)) {
            Some(cached) => cached,
            None => CachedProjector {
                projection: self.clone(),
                projector: self.projector()?,
            },
        };

        let result = work(&cached.projector);

        PROJECTORS.with_borrow_mut(|cache| {
            cache.insert(0, cached);
            cache.truncate(MAX_CACHED_PROJECTORS);
        });
        Ok(result)
    }

    fn take_from(&self, cache: &mut Vec<CachedProjector>) -> Option<CachedProjector> {
        let index = cache.iter().position(|cached| cached.projection == *self)?;
        Some(cache.remove(index))
    }

    /// Makes a new projector, which is slow.
    pub(crate) fn projector(&self) -> Result<Projector> {
        Ok(Projector {
            forward: transformation(self.geographic, &self.projected)?,
            inverse: transformation(&self.projected, self.geographic)?,
        })
    }
}

/// PROJ's transformations to and from one projected CRS.
pub(crate) struct Projector {
    forward: Proj,
    inverse: Proj,
}

impl Projector {
    /// The easting and northing of a place, if it has any.
    pub(crate) fn project(&self, lon: f64, lat: f64) -> Option<Coord> {
        convert(&self.forward, Coord { x: lon, y: lat })
    }

    /// The longitude and latitude of a point, if it is on the globe.
    pub(crate) fn unproject(&self, x: f64, y: f64) -> Option<LonLat> {
        let place = convert(&self.inverse, Coord { x, y })?;
        Some(LonLat {
            lon: place.x,
            lat: place.y,
        })
    }
}

fn transformation(from_crs: &str, to_crs: &str) -> Result<Proj> {
    Proj::new_known_crs(from_crs, to_crs, None).map_err(|error| {
        Error::input(format!("PROJ cannot use this CRS: {error}")).caused_by(error)
    })
}

/// Transforms a point. PROJ tells of one that it cannot transform by an error or by infinities.
fn convert(transformation: &Proj, point: Coord) -> Option<Coord> {
    let (x, y) = transformation.convert(point.x_y()).ok()?;
    (x.is_finite() && y.is_finite()).then_some(Coord { x, y })
}
