//! The region: its grid, its boundary and its zones.

use super::inputs::{Inputs, opened};
use super::messages;
use crate::error::{Error, Result, ensure};
use crate::grid::projection::Projection;
use crate::grid::{Bounds, OutputGrid, PolygonSet, SourceGrid, earth};
use crate::input::InputSpec;
use crate::output::Crs;
use crate::pipeline::{Pipeline, RegionSettings};
use crate::text::Figure;
use crate::text::figures::plain;

/// The whole globe at GEBCO's 15″ has 3.7 billion.
const MAX_CELLS: f64 = 1e10;
const MAX_CELLS_A_SIDE: f64 = 2e6;

pub(crate) struct Region {
    pub(crate) grid: OutputGrid,
    pub(crate) crs: Crs,
    pub(crate) boundary: Option<PolygonSet>,
    /// Features of one name are one zone.
    pub(crate) zones: Vec<(String, PolygonSet)>,
}

impl Region {
    /// The box that the pipeline asks for, and its boundary's. Neither needs any grid.
    pub(crate) fn asked(pipeline: &Pipeline, boundary: Option<Bounds>) -> Result<Option<Bounds>> {
        match (pipeline.region.bounds(), boundary) {
            (Some(bbox), Some(boundary)) => {
                let apart = || {
                    Error::setting(
                        "region.bbox",
                        format!(
                            "it does not touch the boundary, which spans {boundary}. Mend or remove it"
                        ),
                    )
                };
                bbox.within(boundary).ok_or_else(apart).map(Some)
            }
            (bbox, boundary) => Ok(bbox.or(boundary)),
        }
    }

    pub(crate) fn new(pipeline: &Pipeline, inputs: &mut Inputs) -> Result<Self> {
        let (source_grid, provenance) = (inputs.bathymetry.source_grid(), &mut inputs.provenance);
        let boundary = pipeline.boundary.as_ref().map(|spec| {
            provenance
                .vectors("boundary", spec, pipeline)?
                .of_polygons()
        });
        let boundary = boundary
            .transpose()
            .map_err(|error| error.under("region.boundary"))?;
        let (known, asked) = (
            source_grid.bounds(),
            Self::asked(
                pipeline,
                boundary.as_ref().map(|boundary| boundary.bounds()),
            )?,
        );

        let key = if pipeline.region.bbox.is_some() {
            "region.bbox"
        } else {
            "region.boundary"
        };
        if let Some([west, _, east, _]) = pipeline
            .region
            .bbox
            .filter(|[west, _, east, _]| west > east && west - east < 180.0)
        {
            let notice = messages::box_crosses_180(Figure(360.0 - (west - east)), east);
            ensure(known.east - known.west > 180.0, key, notice.english())?;
            provenance.notices.push(notice.about("region"));
        }
        let bounds = asked
            .map_or(Some(known), |asked| asked.within(known))
            .filter(|bounds| {
                source_grid.window(*bounds, 0).len() > 0
                    || pipeline
                        .region
                        .resolution_deg
                        .or(pipeline.region.resolution_m)
                        .is_some()
            });
        let apart = || {
            format!(
                "the region ({}) holds no cell of the bathymetry, which covers {known}. The order is west, south, east, north, and western longitudes are negative",
                asked.unwrap_or(known)
            )
        };
        let bounds = bounds.ok_or_else(|| Error::setting(key, apart()))?;
        let is_cut = |asked: &Bounds| {
            (asked.east - asked.west) - (bounds.east - bounds.west) > source_grid.x.step()
                || (asked.north - asked.south) - (bounds.north - bounds.south)
                    > source_grid.y.step()
        };
        if asked.is_some_and(|asked| is_cut(&asked)) {
            provenance
                .notices
                .push(messages::region_cut(bounds).about("region"));
        }
        let (grid, crs) =
            grid(&pipeline.region, source_grid, bounds).map_err(|error| error.under("region"))?;
        if grid.is_torn() {
            provenance
                .notices
                .push(messages::crs_edge_in_region().about("region"));
        }

        let zones = opened(pipeline, "zones", |spec: &InputSpec| {
            let vectors = provenance.vectors("zones", spec, pipeline)?.of_polygons()?;
            let mut by_name = std::collections::BTreeMap::<String, Vec<_>>::new();
            for (name, feature) in vectors
                .names(spec.field.as_deref())?
                .into_iter()
                .zip(&vectors.features)
            {
                by_name.entry(name).or_default().extend(&feature.polygons);
            }
            let zones = by_name.into_iter().map(|(name, polygons)| {
                (name, PolygonSet::new(polygons.into_iter(), grid.bounds()))
            });
            Ok(zones
                .filter(|(_, areas)| areas.polygons().next().is_some())
                .collect::<Vec<_>>())
        })?;
        if zones.as_ref().is_some_and(Vec::is_empty) {
            provenance
                .notices
                .push(messages::no_zone_in_region().about("zones"));
        }
        let everywhere = grid.bounds().widened_deg(180.0, 180.0);
        Ok(Self {
            boundary: boundary.map(|boundary| PolygonSet::new(boundary.polygons(), everywhere)),
            zones: zones.unwrap_or_default(),
            grid,
            crs,
        })
    }
}

fn check_size(key: &str, width: f64, height: f64) -> Result<()> {
    let size = format!(
        "the grid would have {} × {} cells; the limit is 10 billion, and 2 million a side",
        plain(width.round()),
        plain(height.round())
    );
    ensure(
        width * height <= MAX_CELLS && width.max(height) <= MAX_CELLS_A_SIDE,
        key,
        &format!("{size}. Give larger cells or a smaller region"),
    )
}

fn grid(
    settings: &RegionSettings,
    source_grid: &SourceGrid,
    bounds: Bounds,
) -> Result<(OutputGrid, Crs)> {
    let crs = settings
        .crs
        .as_deref()
        .map_or_else(Crs::lon_lat, Crs::new)
        .map_err(|error| error.under("crs"))?;
    let Some(unit_m) = crs.unit_m else {
        ensure(
            settings.resolution_m.is_none(),
            "resolution_m",
            "it needs a projected `crs`, such as \"EPSG:6372\". Add one, or use `resolution_deg`",
        )?;
        let Some(step) = settings.resolution_deg else {
            let grid = OutputGrid::on(source_grid, bounds);
            return check_size("bbox", grid.width() as f64, grid.height() as f64)
                .map(|()| (grid, crs));
        };
        check_size(
            "resolution_deg",
            (bounds.east - bounds.west) / step,
            (bounds.north - bounds.south) / step,
        )?;
        return Ok((
            OutputGrid::in_degrees(step, bounds).map_err(|error| error.under("resolution_deg"))?,
            crs,
        ));
    };
    ensure(
        settings.resolution_deg.is_none(),
        "resolution_deg",
        "a projected `crs` takes `resolution_m`",
    )?;
    let own_m = (source_grid.y.step() * earth::MEAN_RADIUS_KM.to_radians() * 100.0)
        .round()
        .max(1.0)
        * 10.0;
    let step_m = settings.resolution_m.unwrap_or(own_m);
    ensure(
        (0.1..=1e6).contains(&step_m),
        "resolution_m",
        "give from 0.1 to 1000000 metres",
    )?;
    let grid = OutputGrid::projected(Projection::new(&crs.wkt), step_m, unit_m, bounds)
        .map_err(|error| error.under("crs"))?;
    check_size("resolution_m", grid.width() as f64, grid.height() as f64).map(|()| (grid, crs))
}
