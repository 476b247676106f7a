//! The area and the depths that a pipeline needs of its inputs.

use crate::error::{Error, Result};
use crate::grid::{Bounds, earth};
use crate::input::kinds::{BATHYMETRY, series_kinds};
use crate::input::vector::Vectors;
use crate::input::{Bathymetry, TimeSeriesInput};
use crate::pipeline::Pipeline;
use crate::plan::Region;
use crate::resource::wave::WAVES;
use crate::resource::wave::nearshore::NearshoreMode;

/// The bathymetry reaches at least this far past the region, for the shores and ports outside it.
const RELIEF_MARGIN_DEG: f64 = 2.0;
/// Rays start up to this many node spacings past the region: a cell's wave nodes lie within one,
/// and each node's own shelter is sampled within half of one more.
const RAY_START_SPACINGS: f64 = 1.5;
/// The spacing of ERA5's and PacIOOS's waves, which are the coarsest that can be downloaded.
const COARSEST_WAVE_DOWNLOAD_DEG: f64 = 0.5;
/// A series reaches this far past the region, which is two of ERA5's wave nodes.
const SERIES_MARGIN_DEG: f64 = 1.0;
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

/// The area to ask of a bathymetry. `has_waves` tells whether the pipeline has waves or will get
/// them.
pub(crate) fn relief_area(pipeline: &Pipeline, region: Bounds, has_waves: bool) -> Bounds {
    let mut area = region.widened_deg(RELIEF_MARGIN_DEG, RELIEF_MARGIN_DEG);
    if has_waves && pipeline.nearshore() != NearshoreMode::Off {
        // Land past the bathymetry's edge casts no shadow, so the file must hold every ray.
        let start_deg = RAY_START_SPACINGS * wave_spacing_deg(pipeline);
        let starts = region.widened_deg(start_deg, start_deg);
        area = area.hull(starts.widened_km(pipeline.resource.nearshore_reach_km));
    }
    rounded_outward(area)
}

/// The widest spacing that the waves' nodes may have.
///
/// A finer grid does not lower it, or downloading the waves would change the bathymetry's order.
fn wave_spacing_deg(pipeline: &Pipeline) -> f64 {
    let own_deg = own_wave_spacing_deg(pipeline).unwrap_or(0.0);
    own_deg.max(COARSEST_WAVE_DOWNLOAD_DEG)
}

/// It is `None` unless the pipeline's waves are a grid that can be opened already.
fn own_wave_spacing_deg(pipeline: &Pipeline) -> Option<f64> {
    let kind = series_kinds().find(|kind| kind.source == WAVES)?;
    let spec = pipeline.input(WAVES.key())?;
    let waves = TimeSeriesInput::open(kind, spec, pipeline.folder()).ok()?;
    Some(waves.grid()?.source_grid.coarser_step_deg())
}

/// The area to ask of any series.
pub(crate) fn series_area(region: Bounds) -> Bounds {
    rounded_outward(region.widened_deg(SERIES_MARGIN_DEG, SERIES_MARGIN_DEG))
}

/// Rounds a box outward to half degrees.
///
/// The west edge is from -180 on, and the east edge passes 180 where the box does.
fn rounded_outward(area: Bounds) -> Bounds {
    /// An edge this near to a half degree is on it, whatever the rounding of its sum.
    const SLACK: f64 = 1e-6;
    let round_down = |degrees: f64| (2.0 * degrees + SLACK).floor() / 2.0;
    // Adding zero turns -0 into 0.
    let round_up = |degrees: f64| (2.0 * degrees - SLACK).ceil() / 2.0 + 0.0;

    let south = round_down(area.south);
    let north = round_up(area.north);
    if area.east - area.west > 359.0 {
        return Bounds {
            west: -180.0,
            south,
            east: 180.0,
            north,
        };
    }

    let west = earth::wrap(round_down(area.west));
    let width = round_up(area.east) - round_down(area.west);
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
