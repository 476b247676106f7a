//! How much tracing some cells will take, without reading their waves.

use std::ops::Add;

use super::Coast;
use super::coast::groups;
use super::lattice::Lattice;
use crate::error::Result;
use crate::grid::NodeIndex;
use crate::numerics::scattered_indices;

/// The rays of this many cells of a group are traced, to count their steps.
const SAMPLED_CELLS: usize = 32;
/// One core of the machine in `docs/performance.md` takes this long for a step of a ray.
const SECONDS_PER_STEP: f64 = 7e-9;
/// It takes this long for the rest of a cell's work, with a year of hours and one converter.
const SECONDS_PER_CELL: f64 = 40e-6;

#[derive(Clone, Copy, Default)]
pub(crate) struct Work {
    pub(crate) traced_cells: f64,
    steps: f64,
}

impl Work {
    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            traced_cells: factor * self.traced_cells,
            steps: factor * self.steps,
        }
    }

    /// The time that it takes on one core.
    pub(crate) fn seconds(self) -> f64 {
        SECONDS_PER_STEP * self.steps + SECONDS_PER_CELL * self.traced_cells
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            traced_cells: self.traced_cells + other.traced_cells,
            steps: self.steps + other.steps,
        }
    }
}

impl Coast<'_> {
    /// The work for some `cells` at sea, if all have waves.
    pub(crate) fn work_for(&self, cells: impl Iterator<Item = NodeIndex>) -> Result<Work> {
        let mut work = Work::default();
        for group in groups(cells.map(|cell| ((), cell)).collect()) {
            let mut lattice = Lattice::new(&group.window);
            let open = self.open_cells(&lattice.window);
            let seabed = self.seabed(&lattice.window)?;
            for ((), cell) in group.members {
                lattice.add(cell, &seabed, |_| true);
            }
            let mut traced = lattice.worked_cells();
            traced.retain(|&cell| !open.contains(cell));

            let sample = scattered_indices(SAMPLED_CELLS, traced.len()).into_iter();
            let launches = Vec::from_iter(sample.map(|index| self.launch(traced[index])));
            let (_, steps) = self.model.trace(&seabed, &launches);
            work.traced_cells += traced.len() as f64;
            work.steps += steps as f64 * traced.len() as f64 / launches.len().max(1) as f64;
        }
        Ok(work)
    }
}
