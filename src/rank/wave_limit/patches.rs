//! The feasible cells of a wave farm, in squares, so that memory does not grow with the map.

use std::collections::BTreeMap;

use geo::Coord;
use serde::{Deserialize, Serialize};

use super::footprint::{Chart, Footprint};
use crate::grid::{CellIndex, LonLat, OutputGrid};
use crate::rank::{CostClass, Potential};

/// A grid is cut into about this many squares at most.
const MAX_PATCHES: usize = 100_000;

/// How the cells of a grid fall into patches.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PatchGrid {
    pub(super) chart: Chart,
    /// It is counted in cells, and is a power of two, so that patches line up with tiles.
    side: i64,
}

impl PatchGrid {
    pub(crate) fn of(grid: &OutputGrid) -> Self {
        let cells_per_patch = grid.width() as f64 * grid.height() as f64 / MAX_PATCHES as f64;
        let side = (cells_per_patch.sqrt().ceil() as usize).next_power_of_two();
        Self {
            chart: Chart::of(grid),
            side: side as i64,
        }
    }

    pub(super) fn key(&self, cell: CellIndex) -> PatchKey {
        PatchKey {
            row: cell.row.div_euclid(self.side),
            column: cell.column.div_euclid(self.side),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct PatchKey {
    row: i64,
    column: i64,
}

/// What the cells of one class of cost would hold if each had the waves to itself.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Claim {
    pub(super) class: CostClass,
    /// A cell is counted once with no zone, and again for each zone that it lies in.
    pub(super) zone: Option<usize>,
    pub(super) amount: Potential,
}

/// The feasible cells of one square.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Patch {
    pub(super) footprint: Footprint,
    /// The mean over its area.
    pub(super) power_kw_m: f64,
    /// The power rose of its first cell that has one. Each sector is a vector, east and north.
    pub(super) rose: Vec<[f32; 2]>,
    pub(super) claims: Vec<Claim>,
}

impl Patch {
    pub(super) fn cover(&mut self, footprint: &Footprint, power_kw_m: f64) {
        self.footprint.add(footprint);
        if self.footprint.area_km2 > 0.0 {
            let added = footprint.area_km2 / self.footprint.area_km2;
            self.power_kw_m += added * (power_kw_m - self.power_kw_m);
        }
    }

    pub(crate) fn has_rose(&self) -> bool {
        !self.rose.is_empty()
    }

    /// Keeps the results of a `PowerRose`, unless none of its power has a direction.
    pub(crate) fn set_rose(&mut self, results: &[f64]) {
        let is_known = results.iter().all(|value| value.is_finite());
        if is_known && results.iter().any(|&value| value as f32 != 0.0) {
            let sectors = results.chunks_exact(2);
            self.rose = Vec::from_iter(sectors.map(|pair| [pair[0] as f32, pair[1] as f32]));
        }
    }

    /// The power of one sector as a vector. It is zero if the patch has no rose.
    pub(super) fn sector(&self, sector: usize) -> Coord {
        let [east, north] = self.rose.get(sector).copied().unwrap_or_default();
        Coord {
            x: east.into(),
            y: north.into(),
        }
    }

    /// The claims that count each of its cells once, from the cheapest.
    pub(super) fn totals(&self) -> impl Iterator<Item = &Claim> {
        self.claims.iter().filter(|claim| claim.zone.is_none())
    }

    pub(crate) fn claim(&mut self, class: CostClass, zone: Option<usize>, amount: Potential) {
        let found = self
            .claims
            .binary_search_by_key(&(class, zone), |claim| (claim.class, claim.zone));
        match found {
            Ok(index) => self.claims[index].amount += amount,
            Err(index) => {
                let claim = Claim {
                    class,
                    zone,
                    amount,
                };
                self.claims.insert(index, claim);
            }
        }
    }
}

/// The patches of one plant, in a tile or in many.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Patches(pub(super) BTreeMap<PatchKey, Patch>);

/// A feasible cell, and the power of the open sea there.
pub(crate) struct WaveCell {
    pub(crate) index: CellIndex,
    pub(crate) centre: LonLat,
    pub(crate) area_km2: f64,
    pub(crate) power_kw_m: f64,
}

impl Patches {
    /// Adds a cell to its patch, and returns that patch for the cell's claims.
    pub(crate) fn cover(&mut self, grid: &PatchGrid, cell: &WaveCell) -> &mut Patch {
        let patch = self.0.entry(grid.key(cell.index)).or_default();
        let footprint = grid.chart.footprint(cell.centre, cell.area_km2);
        patch.cover(&footprint, cell.power_kw_m);
        patch
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        for (&key, other) in &other.0 {
            let patch = self.0.entry(key).or_default();
            patch.cover(&other.footprint, other.power_kw_m);
            if !patch.has_rose() {
                patch.rose.clone_from(&other.rose);
            }
            for claim in &other.claims {
                patch.claim(claim.class, claim.zone, claim.amount);
            }
        }
    }
}
