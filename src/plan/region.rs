//! The region: its grid, its boundary and its zones.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use geo::Polygon;

use super::inputs::{Inputs, Provenance, opened};
use super::messages;
use super::small_region::divided_cells;
use crate::error::{Error, Result, ensure};
use crate::grid::projection::Projection;
use crate::grid::{Bounds, OutputGrid, PolygonSet, SourceGrid, earth};
use crate::input::InputSpec;
use crate::input::kinds::BATHYMETRY;
use crate::input::vector::Vectors;
use crate::output::Crs;
use crate::pipeline::{Pipeline, RegionSettings};
use crate::text::figures::plain;
use crate::text::{Figure, Notice, Text};

/// The whole globe at GEBCO's 15″ has 3.7 billion cells.
const MAX_CELLS: f64 = 1e10;
const MAX_CELLS_A_SIDE: f64 = 2e6;
const RESOLUTIONS_M: RangeInclusive<f64> = 0.1..=1e6;

pub(crate) struct Region {
    pub(crate) grid: OutputGrid,
    pub(crate) crs: Crs,
    pub(crate) boundary: Option<PolygonSet>,
    /// Each zone has its name. Features of the same name are one zone.
    pub(crate) zones: Vec<(String, PolygonSet)>,
}

impl Region {
    /// What the pipeline's box and the bounds of its `boundary` share. This needs no grid.
    pub(crate) fn asked(pipeline: &Pipeline, boundary: Option<Bounds>) -> Result<Option<Bounds>> {
        let bbox = pipeline.region.bounds();
        let Some((bbox, boundary)) = bbox.zip(boundary) else {
            return Ok(bbox.or(boundary));
        };
        match bbox.intersection(boundary) {
            Some(shared) => Ok(Some(shared)),
            None => Err(Error::setting(
                "region.bbox",
                format!(
                    "it does not touch the boundary, which spans {boundary}. Mend or remove it"
                ),
            )),
        }
    }

    pub(super) fn new(pipeline: &Pipeline, inputs: &mut Inputs) -> Result<Self> {
        let bathymetry = inputs.bathymetry.source_grid();
        let provenance = &mut inputs.provenance;

        let mut boundary = None;
        if let Some(spec) = &pipeline.boundary {
            let polygons = provenance
                .vectors("boundary", spec, pipeline)
                .and_then(Vectors::of_polygons);
            boundary = Some(polygons.map_err(|error| error.under("region.boundary"))?);
        }
        let asked = Self::asked(pipeline, boundary.as_ref().map(Vectors::bounds))?;

        let mut notices = Vec::from_iter(check_antimeridian(&pipeline.region, bathymetry)?);
        let mut settings = pipeline.region.clone();
        if provenance.is_atlas(BATHYMETRY.key)
            && let Some(asked) = asked
            && let Some((step_deg, notice)) =
                divided_cells(&settings, bathymetry, asked, boundary.as_ref())?
        {
            settings.resolution_deg = Some(step_deg);
            notices.push(notice);
        }
        let bounds = within_bathymetry(&settings, asked, bathymetry)?;
        if asked.is_some_and(|asked| is_cut(asked, bounds, bathymetry)) {
            notices.push(messages::region_cut(bounds));
        }
        let (grid, crs) =
            grid(&settings, bathymetry, bounds).map_err(|error| error.under("region"))?;
        if grid.is_torn() {
            notices.push(messages::crs_edge_in_region());
        }
        for notice in notices {
            provenance
                .notices
                .push(notice.about(Text::new("region", "región")));
        }

        let zones = opened(pipeline, "zones", |spec| {
            read_zones(pipeline, spec, grid.bounds(), provenance)
        })?;
        let whole_globe = grid.bounds().widened_deg(180.0, 180.0);
        Ok(Self {
            boundary: boundary.map(|boundary| PolygonSet::new(boundary.polygons(), whole_globe)),
            zones: zones.unwrap_or_default(),
            grid,
            crs,
        })
    }
}

/// A box whose west lies a little beyond its east goes nearly round the globe. That is more often
/// a slip than meant, so it is an error unless the bathymetry is wide enough for it.
fn check_antimeridian(
    settings: &RegionSettings,
    bathymetry: &SourceGrid,
) -> Result<Option<Notice>> {
    let Some([west, _, east, _]) = settings.bbox else {
        return Ok(None);
    };
    if west <= east || west - east >= 180.0 {
        return Ok(None);
    }

    let notice = messages::box_crosses_180(Figure(360.0 - (west - east)), east);
    let extent = bathymetry.bounds();
    ensure(
        extent.east - extent.west > 180.0,
        "region.bbox",
        notice.english(),
    )?;
    Ok(Some(notice))
}

/// The part of the bathymetry that was `asked` for, or all of it.
fn within_bathymetry(
    settings: &RegionSettings,
    asked: Option<Bounds>,
    bathymetry: &SourceGrid,
) -> Result<Bounds> {
    let extent = bathymetry.bounds();
    let shared = match asked {
        Some(asked) => asked.intersection(extent),
        None => Some(extent),
    };

    // With cells of its own, a region may be smaller than one cell of the bathymetry.
    let has_own_cells = settings.resolution_deg.is_some() || settings.resolution_m.is_some();
    if let Some(bounds) = shared
        && (has_own_cells || bathymetry.window(bounds, 0).len() > 0)
    {
        return Ok(bounds);
    }

    let key = if settings.bbox.is_some() {
        "region.bbox"
    } else {
        "region.boundary"
    };
    let asked = asked.unwrap_or(extent);
    Err(Error::setting(
        key,
        format!(
            "the region ({asked}) holds no cell of the bathymetry, which covers {extent}. The \
             order is west, south, east, north, and western longitudes are negative"
        ),
    ))
}

/// Whether the bounds that are `kept` fall short of those `asked` for by more than one cell.
fn is_cut(asked: Bounds, kept: Bounds, bathymetry: &SourceGrid) -> bool {
    let lost_width = (asked.east - asked.west) - (kept.east - kept.west);
    let lost_height = (asked.north - asked.south) - (kept.north - kept.south);
    lost_width > bathymetry.x.step() || lost_height > bathymetry.y.step()
}

/// The zones that reach into `bounds`, in the order of their names.
fn read_zones(
    pipeline: &Pipeline,
    spec: &InputSpec,
    bounds: Bounds,
    provenance: &mut Provenance,
) -> Result<Vec<(String, PolygonSet)>> {
    let vectors = provenance.vectors("zones", spec, pipeline)?.of_polygons()?;
    let names = vectors.names(spec.field.as_deref())?;
    let mut by_name: BTreeMap<String, Vec<&Polygon>> = BTreeMap::new();
    for (name, feature) in names.into_iter().zip(&vectors.features) {
        by_name.entry(name).or_default().extend(&feature.polygons);
    }

    let mut zones = Vec::new();
    for (name, polygons) in by_name {
        let zone = PolygonSet::new(polygons.into_iter(), bounds);
        if zone.polygons().next().is_some() {
            zones.push((name, zone));
        }
    }
    if zones.is_empty() {
        provenance
            .notices
            .push(messages::no_zone_in_region().about("zones"));
    }
    Ok(zones)
}

fn grid(
    settings: &RegionSettings,
    bathymetry: &SourceGrid,
    bounds: Bounds,
) -> Result<(OutputGrid, Crs)> {
    let crs = match &settings.crs {
        Some(name) => Crs::new(name),
        None => Crs::lon_lat(),
    };
    let crs = crs.map_err(|error| error.under("crs"))?;

    let grid = match crs.unit_m {
        Some(unit_m) => projected_grid(settings, bathymetry, bounds, &crs, unit_m)?,
        None => geographic_grid(settings, bathymetry, bounds)?,
    };
    Ok((grid, crs))
}

fn geographic_grid(
    settings: &RegionSettings,
    bathymetry: &SourceGrid,
    bounds: Bounds,
) -> Result<OutputGrid> {
    ensure(
        settings.resolution_m.is_none(),
        "resolution_m",
        "it needs a projected `crs`, such as \"EPSG:6372\". Add one, or use `resolution_deg`",
    )?;
    let Some(step_deg) = settings.resolution_deg else {
        let grid = OutputGrid::on(bathymetry, bounds);
        check_size("bbox", grid.width() as f64, grid.height() as f64)?;
        return Ok(grid);
    };

    let width = (bounds.east - bounds.west) / step_deg;
    let height = (bounds.north - bounds.south) / step_deg;
    check_size("resolution_deg", width, height)?;
    OutputGrid::in_degrees(step_deg, bounds).map_err(|error| error.under("resolution_deg"))
}

/// A grid in a `crs` whose unit is `unit_m` long.
fn projected_grid(
    settings: &RegionSettings,
    bathymetry: &SourceGrid,
    bounds: Bounds,
    crs: &Crs,
    unit_m: f64,
) -> Result<OutputGrid> {
    ensure(
        settings.resolution_deg.is_none(),
        "resolution_deg",
        "a projected `crs` takes `resolution_m`",
    )?;
    // By default a cell is as tall as the bathymetry's, to the nearest 10 m.
    let bathymetry_km = bathymetry.y.step() * earth::MEAN_KM_PER_DEGREE;
    let default_m = (bathymetry_km * 100.0).round().max(1.0) * 10.0;
    let step_m = settings.resolution_m.unwrap_or(default_m);
    ensure(
        RESOLUTIONS_M.contains(&step_m),
        "resolution_m",
        "give from 0.1 to 1000000 metres",
    )?;

    let grid = OutputGrid::projected(Projection::new(&crs.wkt), step_m, unit_m, bounds)
        .map_err(|error| error.under("crs"))?;
    check_size("resolution_m", grid.width() as f64, grid.height() as f64)?;
    Ok(grid)
}

fn check_size(key: &str, width: f64, height: f64) -> Result<()> {
    if width * height <= MAX_CELLS && width.max(height) <= MAX_CELLS_A_SIDE {
        return Ok(());
    }
    let width = plain(width.round());
    let height = plain(height.round());
    Err(Error::setting(
        key,
        format!(
            "the grid would have {width} × {height} cells; the limit is 10 billion, and 2 \
             million a side. Give larger cells or a smaller region"
        ),
    ))
}
