//! The cells that are worked out, and how the others are interpolated between them.
//!
//! Where the water is smooth the waves change slowly, so only every second, fourth or eighth column
//! and row is worked out. These count from the file's south-western cell, so no box moves them.

use serde::{Deserialize, Serialize};

use crate::grid::{NodeIndex, Window};
use crate::resource::wave::nearshore::Seabed;

pub(super) const MAX_SPACING: i64 = 8;

/// How a cell gets its waves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Recipe {
    /// They were not asked for.
    Unwanted,
    /// The cell and its nodes are open, so it keeps the waves that interpolation gives it.
    Unchanged,
    /// No node serves it.
    NoWaves,
    /// They are interpolated on a lattice with this spacing. With 1, the cell itself is worked out.
    Lattice(u8),
}

/// What casts doubt on a cell's waves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Caveats {
    /// Whether the bathymetry ends so near that land beyond it could shelter the cell.
    pub(crate) has_unknown_shelter: bool,
    /// Whether a node had too few directions, so that its waves were not traced.
    pub(crate) lacks_directions: bool,
}

/// The cells of a lattice around `cell`, with their bilinear weights, if these are above 0.
#[inline]
fn corners(cell: NodeIndex, spacing: i64) -> impl Iterator<Item = (NodeIndex, f64)> {
    let sides = move |index: i64| {
        // A spacing is a power of two.
        let past = index & (spacing - 1);
        let share = past as f64 / spacing as f64;
        let both = [(index - past, 1.0 - share), (index - past + spacing, share)];
        both.into_iter().take(if past == 0 { 1 } else { 2 })
    };
    sides(cell.row).flat_map(move |(row, row_share)| {
        let columns = sides(cell.column);
        columns.map(move |(column, share)| (NodeIndex { column, row }, share * row_share))
    })
}

/// Chooses the cells to work out for some cells of a window.
pub(super) struct Lattice {
    /// It holds every corner of those cells.
    pub(super) window: Window,
    /// For each cell of that window, whether it has waves, once that has been asked.
    has_waves: Vec<Option<bool>>,
    is_worked: Vec<bool>,
}

impl Lattice {
    pub(super) fn new(window: &Window) -> Self {
        let window = window.widened(MAX_SPACING, MAX_SPACING);
        Self {
            has_waves: vec![None; window.len()],
            is_worked: vec![false; window.len()],
            window,
        }
    }

    /// Marks the cells that `cell` needs. If one of its corners has no waves, it needs itself.
    pub(super) fn add(
        &mut self,
        cell: NodeIndex,
        seabed: &Seabed,
        has_waves: impl Fn(NodeIndex) -> bool,
    ) -> Recipe {
        let mut spacing = seabed.stride(cell).unwrap_or(1).min(MAX_SPACING);
        let is_usable = |(corner, _)| {
            let known = &mut self.has_waves[self.window.index_of(corner)];
            *known.get_or_insert_with(|| seabed.stride(corner).is_some() && has_waves(corner))
        };
        if spacing > 1 && !corners(cell, spacing).all(is_usable) {
            spacing = 1;
        }

        for (corner, _) in corners(cell, spacing) {
            self.is_worked[self.window.index_of(corner)] = true;
        }
        Recipe::Lattice(spacing as u8)
    }

    /// The marked cells, row by row.
    pub(super) fn worked_cells(&self) -> Vec<NodeIndex> {
        let cells = self.window.nodes().zip(&self.is_worked);
        cells
            .filter(|(_, is_worked)| **is_worked)
            .map(|(cell, _)| cell)
            .collect()
    }
}

/// The waves of a list of cells. This is what the cache keeps for a tile.
#[derive(Serialize, Deserialize)]
pub(crate) struct TracedCells {
    /// There is one for each cell of the list.
    pub(crate) recipes: Vec<Recipe>,
    /// They are in the order of their keys.
    worked: Vec<WorkedCell>,
    /// The results of the first cell that was worked out, then those of the next, and so on.
    results: Vec<f32>,
}

#[derive(Serialize, Deserialize)]
struct WorkedCell {
    key: u64,
    /// Its turn among the cells that were worked out.
    turn: u32,
    caveats: Caveats,
}

#[inline]
fn key_of(cell: NodeIndex) -> u64 {
    ((cell.row as u64) << u32::BITS) | cell.column as u64
}

impl TracedCells {
    pub(super) fn new(count: usize) -> Self {
        Self {
            recipes: vec![Recipe::Unwanted; count],
            worked: Vec::new(),
            results: Vec::new(),
        }
    }

    /// Adds some cells that have been worked out, and their `results`.
    pub(super) fn extend(&mut self, cells: &[(NodeIndex, Caveats)], results: &[f32]) {
        for &(cell, caveats) in cells {
            self.worked.push(WorkedCell {
                key: key_of(cell),
                turn: self.worked.len() as u32,
                caveats,
            });
        }
        self.results.extend(results);
    }

    /// Makes it ready for [`interpolate`](Self::interpolate).
    pub(super) fn sort(&mut self) {
        self.worked.sort_by_key(|cell| cell.key);
    }

    /// Writes the `results` of one of its cells, whose recipe has this `spacing`.
    #[inline]
    pub(crate) fn interpolate(&self, cell: NodeIndex, spacing: u8, results: &mut [f64]) -> Caveats {
        let mut caveats = Caveats::default();
        results.fill(0.0);
        for (corner, weight) in corners(cell, spacing.into()) {
            let index = self.worked.partition_point(|it| it.key < key_of(corner));
            let worked = &self.worked[index];
            caveats.has_unknown_shelter |= worked.caveats.has_unknown_shelter;
            caveats.lacks_directions |= worked.caveats.lacks_directions;

            let own = &self.results[worked.turn as usize * results.len()..];
            for (result, &own) in results.iter_mut().zip(own) {
                *result += weight * f64::from(own);
            }
        }
        // A raster stores single precision, and an explanation is to show the very same number.
        for result in results {
            *result = f64::from(*result as f32);
        }
        caveats
    }
}
