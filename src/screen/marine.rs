//! The areas that show a marine plant in ice, or on cells too coarse for its band of depth.

use super::context::CellBlock;
use super::plant::PlantEvaluator;
use super::sampler::Sampler;
use super::tally::{Counted, Tally};
use crate::cell::{Cell, Slot, Surface};
use crate::grid::LonLat;
use crate::plan::Plan;
use crate::record::Intake;
use crate::resource::thermal::sea_temperature;
use crate::sea::ice::{self, FREEZING_MONTH_C, LOWEST_ICE_LAT};

/// Counts each plant's feasible area in water that freezes, in one block.
pub(super) struct IceCounter {
    /// The temperatures at the warm intake through the seasons, if the run has them.
    warm_water: Option<Slot>,
    km2_by_plant: Vec<f64>,
}

impl IceCounter {
    pub(super) fn new(plan: &Plan) -> Self {
        let temperature = sea_temperature(Intake::Warm(plan.pipeline.resource.warm_depth_m));
        let mut shapes = plan.reductions.iter().map(|reduction| reduction.shape());
        let warm_water = shapes.position(|shape| shape.quantities == [temperature]);
        Self {
            warm_water: warm_water.map(Slot),
            km2_by_plant: vec![0.0; plan.plants.len()],
        }
    }

    /// Counts a cell in which the `plants` have just been evaluated.
    #[inline]
    pub(super) fn count(
        &mut self,
        cell: &Cell,
        sampler: &Sampler,
        plants: &[PlantEvaluator],
        area_km2: f64,
    ) {
        let may_count = cell.lat.abs() >= LOWEST_ICE_LAT
            && cell.surface == Some(Surface::Sea)
            && plants.iter().any(PlantEvaluator::is_feasible);
        if !may_count || !self.freezes(cell, sampler) {
            return;
        }
        for (km2, plant) in self.km2_by_plant.iter_mut().zip(plants) {
            if plant.is_feasible() {
                *km2 += area_km2;
            }
        }
    }

    fn freezes(&self, cell: &Cell, sampler: &Sampler) -> bool {
        let place = LonLat {
            lon: cell.lon,
            lat: cell.lat,
        };
        if ice::freezes(place) {
            return true;
        }
        let coldest_c = self.warm_water.and_then(|slot| sampler.least(slot));
        coldest_c.is_some_and(|coldest_c| coldest_c <= FREEZING_MONTH_C)
    }

    pub(super) fn add_to(self, tally: &mut Tally) {
        for (plant, km2) in self.km2_by_plant.into_iter().enumerate() {
            tally.count(Counted::InIce(plant), km2);
        }
    }
}

/// Counts the neighbouring cells of a block between which the floor passes a plant's greatest
/// depth, and those of them between which it falls by more than the plant's whole band.
pub(super) fn count_band_edges(plan: &Plan, block: &CellBlock, tally: &mut Tally) {
    let mut depths_m = None;
    for (index, planned) in plan.plants.iter().enumerate() {
        let Some(band_m) = planned.plant.depth_band_m() else {
            continue;
        };
        let depths_m = depths_m.get_or_insert_with(|| depths_in(block));
        let deepest_m = *band_m.end() as f32;
        let span_m = (band_m.end() - band_m.start()) as f32;

        let mut edge_km2 = 0.0;
        let mut steep_km2 = 0.0;
        let mut compare = |cell: usize, neighbour: usize| {
            let here_m = depths_m[cell];
            let there_m = depths_m[neighbour];
            let fall_m = (here_m - there_m).abs();
            if (here_m > deepest_m) != (there_m > deepest_m) && !fall_m.is_nan() {
                edge_km2 += block.places.area_km2[cell];
                if fall_m > span_m {
                    steep_km2 += block.places.area_km2[cell];
                }
            }
        };
        let width = block.tile.width();
        for first in (0..depths_m.len()).step_by(width) {
            for cell in first + 1..first + width {
                compare(cell, cell - 1);
            }
        }
        for cell in width..depths_m.len() {
            compare(cell, cell - width);
        }

        tally.count(Counted::BandEdge(index), edge_km2);
        tally.count(Counted::SteepBandEdge(index), steep_km2);
    }
}

/// The depth in each cell of a block. It is 0 on land, and NaN where it is unknown or not wanted.
fn depths_in(block: &CellBlock) -> Vec<f32> {
    let ground = &block.ground;
    let depth_m = |cell: usize| match ground.surface[cell] {
        Some(Surface::Sea) if block.is_inside[cell] => -ground.elevation_m[cell],
        Some(Surface::Land | Surface::Lake) => 0.0,
        _ => f32::NAN,
    };
    (0..ground.surface.len()).map(depth_m).collect()
}
