//! Tracing rays backwards from cells, until they meet land, leave the data or reach the open sea.
//!
//! This is the heaviest loop of the program. Rays advance together in [packets](Packet), and a lane
//! whose ray has ended takes the next one.

use super::packet::{Field, Packet, Start};
use super::seabed::Seabed;
use super::{CellTables, PERIOD_COUNT, RayModel};
use crate::grid::NodeIndex;
use crate::numerics::simd::*;

/// This many packets take each stage in turn, so that none has to wait for its own reads.
const PACKETS: usize = 4;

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

/// Where and how up to [`LANES`] rays of one cell ended. The fields are those of a [`Packet`].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RayEnds {
    pub(super) east: Lanes,
    pub(super) north: Lanes,
    pub(super) length: Lanes,
    pub(super) friction: Lanes,
    pub(super) sill: [u32; LANES],
    pub(super) last_slowness: [u32; LANES],
    pub(super) stop: [u32; LANES],
}

impl RayModel {
    /// The tables of some cells, and the number of steps that their rays took.
    pub(crate) fn trace(&self, seabed: &Seabed, launches: &[Launch]) -> (Vec<CellTables>, u64) {
        let mut tables = vec![CellTables::EMPTY; launches.len()];
        let mut ends = Vec::new();
        let mut steps = 0;
        for period in 0..PERIOD_COUNT {
            steps += self.trace_period(seabed, launches, period, &mut ends);
            let cells = launches.iter().zip(ends.chunks(self.rays.div_ceil(LANES)));
            for (tables, (launch, ends)) in tables.iter_mut().zip(cells) {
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
        ends: &mut Vec<RayEnds>,
    ) -> u64 {
        ends.resize(
            launches.len() * self.rays.div_ceil(LANES),
            RayEnds::default(),
        );
        let field = Field {
            cells: &seabed.cells,
            slowness: &seabed.slowness[period],
            width: seabed.window.width() as u32,
            period,
            tables: &self.periods()[period],
        };
        let bearings = Vec::from_iter((0..self.rays).map(|ray| {
            let (east, north) = self.first_bearing_deg(ray).to_radians().sin_cos();
            [east as f32, north as f32]
        }));
        let starts = Vec::from_iter(launches.iter().map(|it| self.start(seabed, it, period)));

        dispatch!(Level::new(), simd => trace_all(simd, &field, &starts, &bearings, ends))
    }

    pub(super) fn first_bearing_deg(&self, ray: usize) -> f64 {
        (ray as f64 + 0.5) * 360.0 / self.rays as f64
    }

    fn start(&self, seabed: &Seabed, launch: &Launch, period: usize) -> Start {
        let origin = seabed.index_of(launch.cell);
        let cell = seabed.cells[origin];
        let unit_m = launch.size.unit_m();
        Start {
            origin: origin as u32,
            columns_per_unit: (unit_m / launch.size.width_m) as f32,
            rows_per_unit: (unit_m / launch.size.height_m) as f32,
            reach: (self.reach_m / unit_m) as f32,
            stride: (1 << cell.stride_power(period)) as f32,
            floor: cell.floor_code(),
        }
    }
}

/// Traces a ray from each of `starts` at each of `bearings`, and returns the number of steps.
#[inline(always)]
fn trace_all<S: Simd>(
    simd: S,
    field: &Field,
    starts: &[Start],
    bearings: &[[f32; 2]],
    ends: &mut [RayEnds],
) -> u64 {
    let Some(&first) = starts.first() else {
        return 0;
    };
    // A lane with nothing to do has a ray that stays in its cell and never ends.
    let idle = Start {
        columns_per_unit: 0.0,
        rows_per_unit: 0.0,
        reach: f32::INFINITY,
        ..first
    };
    let mut packets: [Packet<S>; PACKETS] = std::array::from_fn(|_| Packet::new(simd));
    // For each lane, the place of its ray among all the lanes of `ends`.
    let mut rays: [Option<usize>; PACKETS * LANES] = [None; PACKETS * LANES];
    let places_per_start = bearings.len().next_multiple_of(LANES);
    let (mut next_start, mut next_bearing) = (0, 0);
    let (mut under_way, mut steps) = (0, 0);

    let mut free_lanes = u64::MAX >> (u64::BITS as usize - rays.len());
    loop {
        while free_lanes != 0 {
            let index = free_lanes.trailing_zeros() as usize % rays.len();
            free_lanes &= free_lanes - 1;
            let (packet, lane) = (&mut packets[index / LANES], index % LANES);
            if let Some(place) = rays[index].take() {
                ends[place / LANES].set(place % LANES, packet, lane, field);
                under_way -= 1;
            }

            let Some(&bearing) = bearings.get(next_bearing) else {
                packet.start(lane, &idle, bearings[0]);
                continue;
            };
            packet.start(lane, &starts[next_start], bearing);
            rays[index] = Some(next_start * places_per_start + next_bearing);
            under_way += 1;
            // Neighbours' rays of one bearing cross the same cells, so they are traced together.
            next_start += 1;
            if next_start == starts.len() {
                (next_start, next_bearing) = (0, next_bearing + 1);
            }
        }
        if under_way == 0 {
            return steps;
        }

        free_lanes = step(&mut packets, field);
        steps += under_way;
    }
}

/// Moves every ray one step on. Returns a bit for each lane whose ray has ended.
#[inline(always)]
fn step<S: Simd>(packets: &mut [Packet<S>; PACKETS], field: &Field) -> u64 {
    for packet in packets.iter_mut() {
        packet.move_to_middle(field);
    }
    for packet in packets.iter_mut() {
        packet.read_middle(field);
    }
    for packet in packets.iter_mut() {
        packet.turn_and_move_on(field);
    }
    for packet in packets.iter_mut() {
        packet.read_end(field);
    }
    let mut ended = 0;
    for (index, packet) in packets.iter_mut().enumerate() {
        ended |= packet.arrive(field) << (index * LANES);
    }
    ended
}

impl RayEnds {
    /// Sets its ray number `ray` to the one in a `lane` of a packet.
    #[inline(always)]
    fn set<S: Simd>(&mut self, ray: usize, packet: &Packet<S>, lane: usize, field: &Field) {
        self.east[ray] = packet.east[lane];
        self.north[ray] = packet.north[lane];
        self.length[ray] = packet.length[lane];
        self.friction[ray] = packet.friction[lane];
        self.sill[ray] = packet.sill[lane];
        self.last_slowness[ray] = (field.slowness[packet.last[lane] as usize] as u16).into();
        self.stop[ray] = packet.stop[lane];
    }
}
