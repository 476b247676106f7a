//! One step of sixteen rays at once, each in a *lane* of the processor's vectors.
//!
//! Stages of arithmetic alternate with stages that only read the seabed. A ray gets the same bits
//! in any lane and beside any others. `plain.rs` has the same step for one ray.

use super::depths::{PeriodTables, SLOWNESS_UNIT};
use super::seabed::{FLOOR_SHIFT, ON_LAND, STRIDE_BITS, SeabedCell};
use crate::numerics::simd::{self, *};

/// The seabed as the rays of one period feel it.
pub(super) struct Field<'a> {
    pub(super) cells: &'a [SeabedCell],
    pub(super) slowness: &'a [u32],
    pub(super) width: u32,
    pub(super) period: usize,
    pub(super) tables: &'a PeriodTables,
}

/// What all the rays of one cell and period start with. Lengths are in the cell's shorter side.
#[derive(Clone, Copy)]
pub(super) struct Start {
    /// The cell's place in the seabed's lists.
    pub(super) origin: u32,
    /// The columns and the rows in a unit of length.
    pub(super) columns_per_unit: f32,
    pub(super) rows_per_unit: f32,
    pub(super) reach: f32,
    pub(super) stride: f32,
    pub(super) floor: u32,
}

/// Rays under way. Their places are in columns and rows from their own cells, so that no digit
/// depends on the window.
pub(super) struct Packet<S: Simd> {
    origin: Words<S>,
    columns_per_unit: Floats<S>,
    rows_per_unit: Floats<S>,
    reach: Floats<S>,
    column: Floats<S>,
    row: Floats<S>,
    stride: Floats<S>,
    /// The bearing, as a unit vector.
    pub(super) east: Floats<S>,
    pub(super) north: Floats<S>,
    pub(super) length: Floats<S>,
    /// The sum along the ray of the friction per metre times the length.
    pub(super) friction: Floats<S>,
    /// The code of the shallowest floor that the ray has crossed.
    pub(super) sill: Words<S>,
    /// The place in the seabed's lists of the last cell at sea.
    pub(super) last: Words<S>,
    /// The stride's power in the cell at the ray's tip, which may say land or the end of the data.
    pub(super) stop: Words<S>,

    // The rest only passes from one stage of a step to the next.
    step: Floats<S>,
    /// The cell at the ray's tip: its place, its word and its friction per metre.
    tip: Words<S>,
    tip_cell: Words<S>,
    friction_per_m: Floats<S>,
    left: Probe<S>,
    right: Probe<S>,
}

/// The slowness at a point beside each ray, between the centres of four cells.
#[derive(Clone, Copy)]
struct Probe<S: Simd> {
    /// The place of the south-western cell.
    corner: Words<S>,
    east_share: Floats<S>,
    north_share: Floats<S>,
    /// For each lane, the words of that cell and of the one to its east.
    squares: [[u32; 2]; LANES],
}

impl<S: Simd> Packet<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        let (floats, words) = (Floats::splat(simd, 0.0), Words::splat(simd, 0));
        let probe = Probe {
            corner: words,
            east_share: floats,
            north_share: floats,
            squares: [[0; 2]; LANES],
        };
        Self {
            origin: words,
            columns_per_unit: floats,
            rows_per_unit: floats,
            reach: floats,
            column: floats,
            row: floats,
            stride: floats,
            east: floats,
            north: floats,
            length: floats,
            friction: floats,
            sill: words,
            last: words,
            stop: words,
            step: floats,
            tip: words,
            tip_cell: words,
            friction_per_m: floats,
            left: probe,
            right: probe,
        }
    }

    #[inline(always)]
    pub(super) fn start(&mut self, lane: usize, start: &Start, [east, north]: [f32; 2]) {
        self.origin[lane] = start.origin;
        self.columns_per_unit[lane] = start.columns_per_unit;
        self.rows_per_unit[lane] = start.rows_per_unit;
        self.reach[lane] = start.reach;
        self.column[lane] = 0.0;
        self.row[lane] = 0.0;
        self.stride[lane] = start.stride;
        self.east[lane] = east;
        self.north[lane] = north;
        self.length[lane] = 0.0;
        self.friction[lane] = 0.0;
        self.sill[lane] = start.floor;
        self.last[lane] = start.origin;
    }

    /// Moves half a step, and aims a probe half a step to each side.
    #[inline(always)]
    pub(super) fn move_to_middle(&mut self, field: &Field) {
        self.step = self.stride.min(self.reach - self.length);
        let half_in_columns = 0.5 * self.step * self.columns_per_unit;
        let half_in_rows = 0.5 * self.step * self.rows_per_unit;
        self.column += self.east * half_in_columns;
        self.row += self.north * half_in_rows;
        self.find_tip(field);

        let columns_right = self.north * half_in_columns;
        let rows_left = self.east * half_in_rows;
        let left = [self.column - columns_right, self.row + rows_left];
        let right = [self.column + columns_right, self.row - rows_left];
        self.left.aim(self.origin, left, field);
        self.right.aim(self.origin, right, field);
    }

    #[inline(always)]
    fn find_tip(&mut self, field: &Field) {
        let (_, column) = simd::nearest(self.column);
        let (_, row) = simd::nearest(self.row);
        self.tip = self.origin + row * field.width + column;
    }

    #[inline(always)]
    pub(super) fn read_middle(&mut self, field: &Field) {
        for lane in 0..LANES {
            let cell = field.cells[self.tip[lane] as usize];
            self.tip_cell[lane] = cell.0;
            self.friction_per_m[lane] = field.tables.friction_per_m[cell.floor_code() as usize];
        }
        self.left.read(field);
        self.right.read(field);
    }

    /// Turns towards the slower side, and moves the other half of the step. A ray whose middle is
    /// not at sea stays there, so that [`arrive`](Self::arrive) stops it.
    #[inline(always)]
    pub(super) fn turn_and_move_on(&mut self, field: &Field) {
        let zero = Floats::splat(self.step.simd, 0.0);
        let is_at_sea = self.stride_power(field).simd_lt(ON_LAND);

        // This is the tangent of half the turn, from which its sine and cosine follow.
        let slower_on_right = self.right.slowness() - self.left.slowness();
        let tangent = is_at_sea.select(0.5 * SLOWNESS_UNIT * slower_on_right, zero);
        let scale = 1.0 / (1.0 + tangent * tangent);
        let cosine = (1.0 - tangent * tangent) * scale;
        let sine = 2.0 * tangent * scale;
        (self.east, self.north) = (
            self.east * cosine + self.north * sine,
            self.north * cosine - self.east * sine,
        );

        self.sill = is_at_sea.select(self.sill.min(self.tip_cell >> FLOOR_SHIFT), self.sill);
        self.friction += is_at_sea.select(self.friction_per_m * self.step, zero);
        self.last = is_at_sea.select(self.tip, self.last);

        let first_half = 0.5 * self.step;
        let second_half = is_at_sea.select(first_half, zero);
        self.length += first_half + second_half;
        self.column += self.east * second_half * self.columns_per_unit;
        self.row += self.north * second_half * self.rows_per_unit;
        self.find_tip(field);
    }

    #[inline(always)]
    pub(super) fn read_end(&mut self, field: &Field) {
        for lane in 0..LANES {
            self.tip_cell[lane] = field.cells[self.tip[lane] as usize].0;
        }
    }

    /// Takes the stride of each ray's new cell. Returns a bit for each lane whose ray has ended.
    #[inline(always)]
    pub(super) fn arrive(&mut self, field: &Field) -> u64 {
        self.stop = self.stride_power(field);
        let is_at_sea = self.stop.simd_lt(ON_LAND);
        self.last = is_at_sea.select(self.tip, self.last);
        self.stride = simd::power_of_two(self.stop);
        (!is_at_sea | self.length.simd_ge(self.reach)).to_bitmask()
    }

    /// Does as [`SeabedCell::stride_power`] does, at the rays' tips.
    #[inline(always)]
    fn stride_power(&self, field: &Field) -> Words<S> {
        (self.tip_cell >> (STRIDE_BITS * field.period as u32)) & ((1 << STRIDE_BITS) - 1)
    }
}

impl<S: Simd> Probe<S> {
    #[inline(always)]
    fn aim(&mut self, origin: Words<S>, [column, row]: [Floats<S>; 2], field: &Field) {
        let (western, western_offset) = simd::nearest(column - 0.5);
        let (southern, southern_offset) = simd::nearest(row - 0.5);
        self.corner = origin + southern_offset * field.width + western_offset;
        self.east_share = column - western;
        self.north_share = row - southern;
    }

    #[inline(always)]
    fn read(&mut self, field: &Field) {
        for lane in 0..LANES {
            let corner = self.corner[lane] as usize;
            self.squares[lane].copy_from_slice(&field.slowness[corner..corner + 2]);
        }
    }

    #[inline(always)]
    fn slowness(&self) -> Floats<S> {
        let simd = self.corner.simd;
        let (first, second) = self.squares.as_flattened().split_at(LANES);
        let (first, second) = (
            Words::from_slice(simd, first),
            Words::from_slice(simd, second),
        );
        let (western, eastern) = first.deinterleave(second);
        let (western, eastern) = (self.along_column(western), self.along_column(eastern));
        western + (eastern - western) * self.east_share
    }

    #[inline(always)]
    fn along_column(&self, pair: Words<S>) -> Floats<S> {
        let southern = simd::to_floats(pair & u32::from(u16::MAX));
        let northern = simd::to_floats(pair >> u16::BITS);
        southern + (northern - southern) * self.north_share
    }
}
