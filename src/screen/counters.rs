//! The areas of one block that are not any one plant's.
//!
//! A [`Tally`] keeps them in a map, which would be too slow to update at every cell. They are
//! counted in plain fields here, and added to the tally once for each block.

use super::context::CellBlock;
use super::quality::Quality;
use super::sampler::Sampler;
use super::tally::{Counted, Tally};
use crate::cell::{Cell, Surface};
use crate::exclusion::Coverage;
use crate::plan::Plan;

/// Each area is that of the [`Counted`] of the same name.
#[derive(Default)]
pub(super) struct AreaCounters {
    region_km2: f64,
    sea_km2: f64,
    lake_km2: f64,
    no_elevation_km2: f64,
    basin_km2: f64,
    filled_km2: f64,
    unsure_shore_km2: f64,
    unknown_shelter_km2: f64,
    no_wave_direction_km2: f64,
    no_route_to_port_km2: f64,
    no_route_to_grid_km2: f64,
    /// For each of the plan's time series, its areas at sea.
    inputs_at_sea: Vec<InputAreas>,
    /// For each of the plan's time series, its areas in all other cells.
    inputs_elsewhere: Vec<InputAreas>,
    exclusions: Vec<ExclusionAreas>,
    /// For each plant, the area in which it is the cheapest.
    cheapest_km2: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct InputAreas {
    wanted_km2: f64,
    lacking_km2: f64,
}

#[derive(Clone, Copy, Default)]
struct ExclusionAreas {
    masked_km2: f64,
    uncovered_km2: f64,
}

impl AreaCounters {
    pub(super) fn new(plan: &Plan) -> Self {
        let input_count = plan.inputs.time_series.len();
        Self {
            inputs_at_sea: vec![InputAreas::default(); input_count],
            inputs_elsewhere: vec![InputAreas::default(); input_count],
            exclusions: vec![ExclusionAreas::default(); plan.exclusions.len()],
            cheapest_km2: vec![0.0; plan.plants.len()],
            ..Self::default()
        }
    }

    /// Counts a cell by its surface, its caveats and its routes.
    #[inline]
    pub(super) fn count_surface(&mut self, cell: &Cell, quality: Quality, area_km2: f64) {
        self.region_km2 += area_km2;
        match cell.surface {
            Some(Surface::Sea) => self.sea_km2 += area_km2,
            Some(Surface::Lake) => self.lake_km2 += area_km2,
            Some(Surface::Land) if cell.elevation_m < 0.0 => self.basin_km2 += area_km2,
            Some(Surface::Land) => {}
            None => self.no_elevation_km2 += area_km2,
        }

        if quality.is_filled {
            self.filled_km2 += area_km2;
        }
        if quality.has_unsure_shore {
            self.unsure_shore_km2 += area_km2;
        }
        if quality.waves.has_unknown_shelter {
            self.unknown_shelter_km2 += area_km2;
        }
        if quality.waves.lacks_directions {
            self.no_wave_direction_km2 += area_km2;
        }

        if cell.distance_to_port_km == Some(f64::INFINITY) {
            self.no_route_to_port_km2 += area_km2;
        }
        if cell.distance_to_grid_km == Some(f64::INFINITY) {
            self.no_route_to_grid_km2 += area_km2;
        }
    }

    /// Counts a cell for each input that a layer or a plant asked for there.
    #[inline]
    pub(super) fn count_inputs(&mut self, cell: &Cell, sampler: &Sampler, area_km2: f64) {
        let inputs = if cell.surface == Some(Surface::Sea) {
            &mut self.inputs_at_sea
        } else {
            &mut self.inputs_elsewhere
        };
        for (areas, input) in inputs.iter_mut().zip(sampler.inputs()) {
            if input.is_wanted() {
                areas.wanted_km2 += area_km2;
            }
            if input.is_lacking() {
                areas.lacking_km2 += area_km2;
            }
        }
    }

    /// Counts the block's cell number `index` for each exclusion that has no value there.
    #[inline]
    pub(super) fn count_exclusions(&mut self, block: &CellBlock, index: usize, area_km2: f64) {
        for (areas, verdicts) in self.exclusions.iter_mut().zip(&block.verdicts) {
            match verdicts[index] {
                Coverage::Masked => areas.masked_km2 += area_km2,
                Coverage::Uncovered => areas.uncovered_km2 += area_km2,
                Coverage::Free | Coverage::Excluded => {}
            }
        }
    }

    /// Counts a cell for the plant that is the cheapest there, if any is.
    #[inline]
    pub(super) fn count_cheapest(&mut self, plant: Option<usize>, area_km2: f64) {
        if let Some(plant) = plant {
            self.cheapest_km2[plant] += area_km2;
        }
    }

    pub(super) fn add_to(self, tally: &mut Tally) {
        tally.count(Counted::Region, self.region_km2);
        tally.count(Counted::Sea, self.sea_km2);
        tally.count(Counted::Lake, self.lake_km2);
        tally.count(Counted::NoElevation, self.no_elevation_km2);
        tally.count(Counted::Basin, self.basin_km2);
        tally.count(Counted::Filled, self.filled_km2);
        tally.count(Counted::UnsureShore, self.unsure_shore_km2);
        tally.count(Counted::UnknownShelter, self.unknown_shelter_km2);
        tally.count(Counted::NoWaveDirection, self.no_wave_direction_km2);
        tally.count(Counted::NoRouteToPort, self.no_route_to_port_km2);
        tally.count(Counted::NoRouteToGrid, self.no_route_to_grid_km2);

        for (at_sea, inputs) in [(true, self.inputs_at_sea), (false, self.inputs_elsewhere)] {
            for (input, areas) in inputs.into_iter().enumerate() {
                tally.count(Counted::Wanted { input, at_sea }, areas.wanted_km2);
                tally.count(Counted::Lacking { input, at_sea }, areas.lacking_km2);
            }
        }
        for (exclusion, areas) in self.exclusions.into_iter().enumerate() {
            tally.count(Counted::Masked(exclusion), areas.masked_km2);
            tally.count(Counted::Uncovered(exclusion), areas.uncovered_km2);
        }
        for (plant, km2) in self.cheapest_km2.into_iter().enumerate() {
            tally.count(Counted::Cheapest(plant), km2);
        }
    }
}
