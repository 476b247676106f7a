//! The area and the depths that a pipeline needs of its inputs.

use crate::error::{Error, Result};
use crate::grid::{Bounds, earth};
use crate::input::Bathymetry;
use crate::input::kinds::BATHYMETRY;
use crate::input::vector::Vectors;
use crate::pipeline::Pipeline;
use crate::plan::Region;

/// The bathymetry reaches this far past the region, for the shores and ports outside it.
pub(crate) const RELIEF_MARGIN_DEG: f64 = 2.0;
/// A series reaches this far past the region, which is two of ERA5's wave nodes.
pub(crate) const SERIES_MARGIN_DEG: f64 = 1.0;
/// A request for depth levels always serves the usual cold intake.
const USUAL_COLD_INTAKE_M: f64 = 1000.0;

/// The region's bounds. The pipeline's own box comes first, since its files may not exist yet.
pub(crate) fn region(pipeline: &Pipeline) -> Result<Bounds> {
    let mut boundary = None;
    if let Some(spec) = &pipeline.boundary {
        match Vectors::open(spec, pipeline.folder()) {
            Ok(vectors) => boundary = Some(vectors.bounds()),
            Err(_) if pipeline.region.bbox.is_some() => {}
            Err(error) => return Err(error.under("region.boundary")),
        }
    }
    if let Some(bounds) = Region::asked(pipeline, boundary)? {
        return Ok(bounds);
    }

    if let Some(spec) = pipeline.input(BATHYMETRY.key)
        && let Ok(bathymetry) = Bathymetry::open(spec, pipeline.folder())
    {
        return Ok(bathymetry.source_grid().bounds());
    }
    Err(Error::setting(
        "region.bbox",
        "the region is not known until there is a bathymetry. Under [region], add `bbox = [west, \
         south, east, north]`",
    ))
}

/// Adds a margin, and rounds outward to half degrees.
///
/// The west edge is from -180 on, and the east edge passes 180 where the box does.
pub(crate) fn widened(region: Bounds, margin_deg: f64) -> Bounds {
    /// An edge this near to a half degree is on it, whatever the rounding of its sum.
    const SLACK: f64 = 1e-6;
    let round_down = |degrees: f64| (2.0 * degrees + SLACK).floor() / 2.0;
    // Adding zero turns -0 into 0.
    let round_up = |degrees: f64| (2.0 * degrees - SLACK).ceil() / 2.0 + 0.0;

    let wider = region.widened_deg(margin_deg, margin_deg);
    let south = round_down(wider.south);
    let north = round_up(wider.north);
    if wider.east - wider.west > 359.0 {
        return Bounds {
            west: -180.0,
            south,
            east: 180.0,
            north,
        };
    }

    let west = earth::wrap(round_down(wider.west));
    let width = round_up(wider.east) - round_down(wider.west);
    Bounds {
        west,
        south,
        east: west + width,
        north,
    }
}

/// The deepest cold intake that `[resource]` or any plant asks for.
pub(crate) fn deepest_intake_m(pipeline: &Pipeline) -> f64 {
    let mut deepest_m = pipeline.resource.cold_depth_m.max(USUAL_COLD_INTAKE_M);
    for (_, plant) in &pipeline.plants {
        let depths = match plant.keys.get("cold_depth_m") {
            Some(toml::Value::Array(depths)) => depths.as_slice(),
            Some(depth) => std::slice::from_ref(depth),
            None => &[],
        };
        for depth in depths {
            if let Ok(depth_m) = depth.clone().try_into() {
                deepest_m = deepest_m.max(depth_m);
            }
        }
    }
    deepest_m
}
