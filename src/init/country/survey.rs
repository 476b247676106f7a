//! A look at the atlas within a region, to tell which inputs and plants make sense there.

use geo::{ChamberlainDuquetteArea, Intersects, Polygon};
use ndarray::Axis;

use crate::atlas::{self, Layer};
use crate::conversions::M2_PER_KM2;
use crate::error::Result;
use crate::grid::{Bounds, LonLat, PolygonSet};
use crate::input::{CASPIAN_BASIN, Series};
use crate::plan::{CASPIAN_LEVEL_M, Lattice};
use crate::record::Intake;
use crate::resource::ResourceSettings;
use crate::resource::thermal::sea_temperature;

/// Where no island is larger than this, people live on islets, and any of those is a shore. The
/// largest atoll, Kiritimati, is smaller even with its lagoon.
const MAX_ISLET_KM2: f64 = 1000.0;
/// The sunshine is looked for at no more than about this many places on land.
const MAX_SUN_PLACES: usize = 200;

pub(super) struct Survey {
    /// The box around the region's cells.
    pub(super) bounds: Bounds,
    pub(super) has_sea: bool,
    pub(super) reaches_caspian: bool,
    /// Whether it has sea, and no land but small islands.
    pub(super) has_only_islets: bool,
    /// Whether any of the atlas's cells in it is sea. A short coast may have none.
    pub(super) shows_sea: bool,
    land: Vec<LonLat>,
    /// The places that are as deep as OTEC's usual cold intake.
    deep: Vec<LonLat>,
}

impl Survey {
    /// `has_coast` is known of a whole country. Otherwise the relief tells.
    pub(super) fn new(
        bounds: Bounds,
        boundary: Option<&PolygonSet>,
        has_coast: Option<bool>,
    ) -> Result<Self> {
        let cold_depth_m = ResourceSettings::default().cold_depth_m;
        let mut land = Vec::new();
        let mut deep = Vec::new();
        let mut shows_sea = false;
        let mut reaches_caspian = false;
        for place in Lattice::new(bounds, boundary)?.places {
            let elevation_m = atlas::elevation_m(place);
            let is_in_basin = CASPIAN_BASIN.contains(place.lon, place.lat);
            let level_m = if is_in_basin { CASPIAN_LEVEL_M } else { 0.0 };
            reaches_caspian |= is_in_basin && elevation_m < 0.0;
            if elevation_m >= level_m {
                land.push(place);
                continue;
            }
            shows_sea = true;
            if !is_in_basin && -elevation_m >= cold_depth_m {
                deep.push(place);
            }
        }

        // A depression or a deep lake lies below sea level too, and has no climate of the ocean.
        let near_ocean = Layer::OceanTemperature.has_data(bounds);
        let has_sea = has_coast.unwrap_or(shows_sea && (near_ocean || reaches_caspian));
        if !has_sea {
            deep.clear();
        }
        Ok(Self {
            bounds,
            has_sea,
            reaches_caspian,
            has_only_islets: has_sea && has_only_islets(bounds, boundary),
            shows_sea,
            land,
            deep,
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.land.is_empty() && !self.shows_sea
    }

    pub(super) fn has_deep_water(&self) -> bool {
        !self.deep.is_empty()
    }

    /// The atlas has no sunshine on small islands, though the box may hold a neighbour's land.
    pub(super) fn has_sunshine(&self) -> bool {
        let stride = self.land.len() / MAX_SUN_PLACES + 1;
        let mut places = self.land.iter().step_by(stride);
        places.any(|place| Layer::Sunshine.has_data(Bounds::point(place.lon, place.lat)))
    }

    /// The largest yearly mean difference between OTEC's usual intakes, at the nodes of
    /// `temperature` around the region's deep water. It is `None` if none of them has both.
    pub(super) fn best_gradient_k(&self, temperature: &Series) -> Result<Option<f64>> {
        let settings = ResourceSettings::default();
        let grid = &temperature.source_grid;
        let window = grid.window(self.bounds, 1);
        let steps = Vec::from_iter(0..temperature.record.timeline.steps.len());
        let read = |intake| {
            let channel = temperature.channel(sea_temperature(intake))?;
            channel.read(&steps, &window)
        };
        let warm_c = read(Intake::Warm(settings.warm_depth_m))?;
        let cold_c = read(Intake::Cold(settings.cold_depth_m))?;
        let mut gradients_k = (warm_c - cold_c).sum_axis(Axis(0)) / steps.len() as f32;
        if temperature.runs_southward() {
            gradients_k.invert_axis(Axis(0));
        }

        // A cell draws on the four nodes around it, since the nearest may lack deep water.
        let half_step = grid.coarser_step_deg() / 2.0;
        let mut best_k = f32::NAN;
        for place in &self.deep {
            for [east, north] in [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]] {
                let node =
                    grid.nearest_node(place.lon + east * half_step, place.lat + north * half_step);
                if let Some(offset) = node.and_then(|node| grid.offset_in(&window, node)) {
                    best_k = best_k.max(gradients_k[[offset.row, offset.column]]);
                }
            }
        }
        Ok((!best_k.is_nan()).then_some(best_k.into()))
    }
}

/// Whether the region has land, and all of it is small islands.
fn has_only_islets(bounds: Bounds, boundary: Option<&PolygonSet>) -> bool {
    let is_in_region = |land: &Polygon| match boundary {
        Some(boundary) => boundary.polygons().any(|part| part.intersects(land)),
        None => land
            .exterior()
            .lines()
            .any(|line| bounds.meets(&[line.start, line.end])),
    };
    let is_large =
        |land: &Polygon| land.chamberlain_duquette_unsigned_area() / M2_PER_KM2 > MAX_ISLET_KM2;

    let land = atlas::land(bounds);
    let (large, small): (Vec<Polygon>, Vec<Polygon>) = land.into_iter().partition(is_large);
    !large.iter().any(is_in_region) && small.iter().any(is_in_region)
}
