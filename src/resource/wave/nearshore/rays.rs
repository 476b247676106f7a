//! Tracing rays backwards from cells, until they meet land, leave the data or reach the open sea.
//!
//! This is the heaviest loop of the program. A packet of rays advances together, each in a *lane*
//! of the processor's vectors, and a lane whose ray has ended takes the next one. A ray gets the
//! same bits in any lane and beside any others. `plain.rs` has the same steps for one ray.

use super::depths::{PeriodTables, SLOWNESS_UNIT};
use super::seabed::{ON_LAND, Seabed, SeabedCell};
use super::{CellTables, PERIOD_COUNT, RayModel};
use crate::grid::NodeIndex;
use crate::numerics::vectorised;

/// The rays of a packet. They fill several vectors, so that one need not wait for another's reads.
const LANES: usize = 32;
/// Added to a smaller number of either sign, it leaves the nearest whole number in the lowest bits.
const ROUNDER: f32 = 1.5 * (1 << 23) as f32;

type Lanes<T> = [T; LANES];

/// The sides of a cell on the ground.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CellSize {
    pub(crate) width_m: f64,
    pub(crate) height_m: f64,
}

impl CellSize {
    /// The shorter side, which is the unit of length of the cell's rays.
    pub(super) fn unit_m(self) -> f64 {
        self.width_m.min(self.height_m)
    }
}

/// A cell at sea from which rays start. They run on a flat map of cells of its size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Launch {
    pub(crate) cell: NodeIndex,
    pub(crate) size: CellSize,
}

/// Where and how a ray ended. Lengths are in its cell's unit.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RayEnd {
    /// Its last bearing, as a unit vector.
    pub(super) east: f32,
    pub(super) north: f32,
    pub(super) length: f32,
    /// The sum along it of the friction per metre times the length.
    pub(super) friction: f32,
    /// The code of the shallowest floor that it crossed.
    pub(super) sill: u16,
    /// The slowness of the last cell at sea that it crossed.
    pub(super) last_slowness: u16,
    /// The stride of the cell in which it stopped, which may say land or the end of the data.
    pub(super) stop: u32,
}

impl RayModel {
    /// The tables of some cells, and the number of steps that their rays took.
    pub(crate) fn trace(&self, seabed: &Seabed, launches: &[Launch]) -> (Vec<CellTables>, u64) {
        let mut tables = vec![CellTables::EMPTY; launches.len()];
        let mut ends = Vec::new();
        let mut steps = 0;
        for period in 0..PERIOD_COUNT {
            steps += self.trace_period(seabed, launches, period, &mut ends);
            for ((tables, launch), ends) in
                tables.iter_mut().zip(launches).zip(ends.chunks(self.rays))
            {
                tables.add(self, seabed, launch, period, ends);
            }
        }
        (tables, steps)
    }

    /// Sets `ends` to those of the first launch's rays, then the next one's, and so on. Returns the
    /// number of steps.
    pub(super) fn trace_period(
        &self,
        seabed: &Seabed,
        launches: &[Launch],
        period: usize,
        ends: &mut Vec<RayEnd>,
    ) -> u64 {
        ends.resize(launches.len() * self.rays, RayEnd::default());
        let field = Field {
            cells: &seabed.cells,
            slowness: &seabed.slowness[period],
            width: seabed.window.width() as i32,
            period,
            tables: &self.periods()[period],
        };
        let bearings = Vec::from_iter((0..self.rays).map(|ray| {
            let (east, north) = self.first_bearing_deg(ray).to_radians().sin_cos();
            [east as f32, north as f32]
        }));
        let starts = launches
            .iter()
            .map(|it| Start::new(self, seabed, it, period));
        let starts = Vec::from_iter(starts);

        vectorised(
            #[inline(always)]
            || field.trace_all(&starts, &bearings, ends),
        )
    }

    pub(super) fn first_bearing_deg(&self, ray: usize) -> f64 {
        (ray as f64 + 0.5) * 360.0 / self.rays as f64
    }
}

/// What all the rays of one cell and period start with.
#[derive(Clone, Copy)]
struct Start {
    /// The cell's place in the seabed's lists.
    origin: i32,
    /// The columns and the rows in a unit of length.
    columns_per_unit: f32,
    rows_per_unit: f32,
    reach: f32,
    stride: f32,
    floor: u32,
}

impl Start {
    fn new(model: &RayModel, seabed: &Seabed, launch: &Launch, period: usize) -> Self {
        let origin = seabed.index_of(launch.cell);
        let cell = seabed.cells[origin];
        let unit_m = launch.size.unit_m();
        Self {
            origin: origin as i32,
            columns_per_unit: (unit_m / launch.size.width_m) as f32,
            rows_per_unit: (unit_m / launch.size.height_m) as f32,
            reach: (model.reach_m / unit_m) as f32,
            stride: power_of_two(cell.stride_power(period)),
            floor: cell.floor_code(),
        }
    }

    /// The start of a ray that stays in this cell and never ends, for a lane with nothing to do.
    fn idle(self) -> Self {
        Self {
            columns_per_unit: 0.0,
            rows_per_unit: 0.0,
            reach: f32::INFINITY,
            ..self
        }
    }
}

/// The seabed as the rays of one period feel it.
struct Field<'a> {
    cells: &'a [SeabedCell],
    slowness: &'a [u16],
    width: i32,
    period: usize,
    tables: &'a PeriodTables,
}

/// The rays under way. Places are in columns and rows from each ray's own cell, so that no digit
/// depends on the window.
#[derive(Default)]
#[repr(C, align(64))]
struct Packet {
    origin: Lanes<i32>,
    columns_per_unit: Lanes<f32>,
    rows_per_unit: Lanes<f32>,
    reach: Lanes<f32>,
    column: Lanes<f32>,
    row: Lanes<f32>,
    east: Lanes<f32>,
    north: Lanes<f32>,
    length: Lanes<f32>,
    friction: Lanes<f32>,
    stride: Lanes<f32>,
    sill: Lanes<u32>,
    /// The place in the seabed's lists of the last cell at sea.
    last: Lanes<i32>,
    stop: Lanes<u32>,
}

/// What passes between the stages of one step. Stages of arithmetic alternate with stages that
/// only read the seabed, because only the former can be vectorised on every processor.
#[derive(Default)]
#[repr(C, align(64))]
struct Step {
    length: Lanes<f32>,
    /// The cell at the step's middle: its place, its word and its friction per metre.
    middle: Lanes<i32>,
    middle_cell: Lanes<u32>,
    friction_per_m: Lanes<f32>,
    left: Probe,
    right: Probe,
    /// The cell at the step's end: its place and its word.
    end: Lanes<i32>,
    end_cell: Lanes<u32>,
}

/// The slowness at a point beside each ray, between the centres of four cells.
#[derive(Default)]
#[repr(C, align(64))]
struct Probe {
    /// The place of the south-western cell.
    corner: Lanes<i32>,
    east_share: Lanes<f32>,
    north_share: Lanes<f32>,
    /// The two southern and the two northern values. The western one has the low half of the word.
    southern: Lanes<u32>,
    northern: Lanes<u32>,
}

impl Field<'_> {
    #[inline(always)]
    fn trace_all(&self, starts: &[Start], bearings: &[[f32; 2]], ends: &mut [RayEnd]) -> u64 {
        let Some(idle) = starts.first().map(|start| start.idle()) else {
            return 0;
        };
        let mut packet = Packet::default();
        let mut step = Step::default();
        // Rays are numbered as their ends are. A lane with no ray has `None`.
        let mut ray_in_lane: Lanes<Option<usize>> = [None; LANES];
        let (mut next_ray, mut next_start, mut next_bearing) = (0, 0, 0);
        let mut under_way = 0;
        let mut steps = 0;

        let mut free_lanes = u32::MAX;
        loop {
            while free_lanes != 0 {
                let lane = free_lanes.trailing_zeros() as usize % LANES;
                free_lanes &= free_lanes - 1;
                if let Some(ray) = ray_in_lane[lane].take() {
                    ends[ray] = packet.end(lane, self);
                    under_way -= 1;
                }

                let Some(start) = starts.get(next_start) else {
                    packet.start(lane, &idle, bearings[0]);
                    continue;
                };
                packet.start(lane, start, bearings[next_bearing]);
                ray_in_lane[lane] = Some(next_ray);
                under_way += 1;
                next_ray += 1;
                next_bearing += 1;
                if next_bearing == bearings.len() {
                    (next_start, next_bearing) = (next_start + 1, 0);
                }
            }
            if under_way == 0 {
                return steps;
            }

            packet.move_to_middle(&mut step, self.width);
            self.read_middle(&mut step);
            packet.turn_and_move_on(&mut step, self);
            self.read_end(&mut step);
            free_lanes = packet.arrive(&step, self.period);
            steps += under_way;
        }
    }

    #[inline(always)]
    fn read_middle(&self, step: &mut Step) {
        for lane in 0..LANES {
            let cell = self.cells[step.middle[lane] as usize];
            step.middle_cell[lane] = cell.0;
            step.friction_per_m[lane] = self.tables.friction_per_m[cell.floor_code() as usize];
        }
        self.read_probe(&mut step.left);
        self.read_probe(&mut step.right);
    }

    #[inline(always)]
    fn read_probe(&self, probe: &mut Probe) {
        let width = self.width as usize;
        let pair = |values: &[u16]| u32::from(values[0]) | (u32::from(values[1]) << u16::BITS);
        for lane in 0..LANES {
            let corner = probe.corner[lane] as u32 as usize;
            let square = &self.slowness[corner..corner + width + 2];
            probe.southern[lane] = pair(square);
            probe.northern[lane] = pair(&square[width..]);
        }
    }

    #[inline(always)]
    fn read_end(&self, step: &mut Step) {
        for lane in 0..LANES {
            step.end_cell[lane] = self.cells[step.end[lane] as usize].0;
        }
    }
}

impl Packet {
    #[inline(always)]
    fn start(&mut self, lane: usize, start: &Start, [east, north]: [f32; 2]) {
        self.origin[lane] = start.origin;
        self.columns_per_unit[lane] = start.columns_per_unit;
        self.rows_per_unit[lane] = start.rows_per_unit;
        self.reach[lane] = start.reach;
        self.column[lane] = 0.0;
        self.row[lane] = 0.0;
        self.east[lane] = east;
        self.north[lane] = north;
        self.length[lane] = 0.0;
        self.friction[lane] = 0.0;
        self.stride[lane] = start.stride;
        self.sill[lane] = start.floor;
        self.last[lane] = start.origin;
    }

    #[inline(always)]
    fn end(&self, lane: usize, field: &Field) -> RayEnd {
        RayEnd {
            east: self.east[lane],
            north: self.north[lane],
            length: self.length[lane],
            friction: self.friction[lane],
            sill: self.sill[lane] as u16,
            last_slowness: field.slowness[self.last[lane] as usize],
            stop: self.stop[lane],
        }
    }

    /// Moves half a step, and aims a probe half a step to each side.
    #[inline(always)]
    fn move_to_middle(&mut self, step: &mut Step, width: i32) {
        for lane in 0..LANES {
            let remaining = self.reach[lane] - self.length[lane];
            let stride = self.stride[lane];
            step.length[lane] = if stride < remaining {
                stride
            } else {
                remaining
            };

            let half_in_columns = 0.5 * step.length[lane] * self.columns_per_unit[lane];
            let half_in_rows = 0.5 * step.length[lane] * self.rows_per_unit[lane];
            let column = self.column[lane] + self.east[lane] * half_in_columns;
            let row = self.row[lane] + self.north[lane] * half_in_rows;
            self.column[lane] = column;
            self.row[lane] = row;

            let origin = self.origin[lane];
            let columns_right = self.north[lane] * half_in_columns;
            let rows_right = -self.east[lane] * half_in_rows;
            let left = [column - columns_right, row - rows_right];
            let right = [column + columns_right, row + rows_right];
            step.middle[lane] = place(origin, [column, row], width);
            step.left.aim(lane, origin, left, width);
            step.right.aim(lane, origin, right, width);
        }
    }

    /// Turns towards the slower side, and moves the other half of the step. A ray whose middle is
    /// not at sea stays there, so that [`arrive`](Self::arrive) stops it.
    #[inline(always)]
    fn turn_and_move_on(&mut self, step: &mut Step, field: &Field) {
        for lane in 0..LANES {
            let middle = SeabedCell(step.middle_cell[lane]);
            let is_at_sea = middle.stride_power(field.period) < ON_LAND;
            let at_sea = |value: f32| if is_at_sea { value } else { 0.0 };

            // This is the tangent of half the turn, from which its sine and cosine follow.
            let slower_on_right = step.right.slowness(lane) - step.left.slowness(lane);
            let tangent = at_sea(0.5 * SLOWNESS_UNIT * slower_on_right);
            let scale = 1.0 / (1.0 + tangent * tangent);
            let cosine = (1.0 - tangent * tangent) * scale;
            let sine = 2.0 * tangent * scale;
            let east = self.east[lane] * cosine + self.north[lane] * sine;
            let north = self.north[lane] * cosine - self.east[lane] * sine;
            self.east[lane] = east;
            self.north[lane] = north;

            let sill = self.sill[lane];
            let lower_sill = sill.min(middle.floor_code());
            self.sill[lane] = if is_at_sea { lower_sill } else { sill };
            self.friction[lane] += at_sea(step.friction_per_m[lane] * step.length[lane]);
            let (last, middle) = (self.last[lane], step.middle[lane]);
            self.last[lane] = if is_at_sea { middle } else { last };

            let first_half = 0.5 * step.length[lane];
            let second_half = at_sea(first_half);
            self.length[lane] += first_half + second_half;
            self.column[lane] += east * second_half * self.columns_per_unit[lane];
            self.row[lane] += north * second_half * self.rows_per_unit[lane];
            let end = [self.column[lane], self.row[lane]];
            step.end[lane] = place(self.origin[lane], end, field.width);
        }
    }

    /// Takes the stride of each ray's new cell. Returns a bit for each lane whose ray has ended.
    #[inline(always)]
    fn arrive(&mut self, step: &Step, period: usize) -> u32 {
        let mut ended = 0;
        for lane in 0..LANES {
            let power = SeabedCell(step.end_cell[lane]).stride_power(period);
            let is_at_sea = power < ON_LAND;
            let (last, end) = (self.last[lane], step.end[lane]);
            self.last[lane] = if is_at_sea { end } else { last };
            self.stride[lane] = power_of_two(power);
            self.stop[lane] = power;

            let has_ended = !is_at_sea | (self.length[lane] >= self.reach[lane]);
            ended |= u32::from(has_ended) << lane;
        }
        ended
    }
}

impl Probe {
    #[inline(always)]
    fn aim(&mut self, lane: usize, origin: i32, [column, row]: [f32; 2], width: i32) {
        let corner = [column - 0.5, row - 0.5];
        self.corner[lane] = place(origin, corner, width);
        self.east_share[lane] = column - ((corner[0] + ROUNDER) - ROUNDER);
        self.north_share[lane] = row - ((corner[1] + ROUNDER) - ROUNDER);
    }

    #[inline(always)]
    fn slowness(&self, lane: usize) -> f32 {
        let along_row = |pair: u32| {
            let western = (pair & u32::from(u16::MAX)) as i32;
            let eastern = (pair >> u16::BITS) as i32;
            western as f32 + (eastern - western) as f32 * self.east_share[lane]
        };
        let southern = along_row(self.southern[lane]);
        let northern = along_row(self.northern[lane]);
        southern + (northern - southern) * self.north_share[lane]
    }
}

/// The place in the seabed's lists of the cell nearest to a point, which counts from `origin`.
#[inline(always)]
fn place(origin: i32, [column, row]: [f32; 2], width: i32) -> i32 {
    let nearest = |value: f32| (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i32;
    let offset = nearest(row).wrapping_mul(width);
    origin.wrapping_add(offset).wrapping_add(nearest(column))
}

#[inline(always)]
fn power_of_two(power: u32) -> f32 {
    let fraction_bits = f32::MANTISSA_DIGITS - 1;
    f32::from_bits(1f32.to_bits().wrapping_add(power << fraction_bits))
}
