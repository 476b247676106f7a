//! What a cell's rays found: how much of the sea from each direction and period reaches it.

use std::f32::consts::TAU;
use std::ops::Range;

use super::depths::{Floor, SLOWNESS_UNIT};
use super::rays::{Launch, RayEnds};
use super::seabed::{OFF_THE_DATA, ON_LAND, Seabed};
use super::{PERIOD_COUNT, RayModel};
use crate::numerics::simd::{self, *};

/// The tables' directions are 10° apart, from north.
pub(super) const DIRECTIONS: usize = 36;
/// The sectors by which a cell is said to be open or closed, clockwise from north.
pub(crate) const COMPASS_POINTS: [&str; 16] = [
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW",
    "NNW",
];
/// The shortest period's rays run nearly straight, so they tell where land lies.
const SHORTEST: usize = 0;
/// Friction leaves no less than e to this power, since still smaller numbers are slow to work with.
const MIN_EXPONENT: f32 = -30.0;

/// Two sums over the rays of one direction: of a weight, and of that weight times a length in m.
pub(super) type Entry = [f32; 2];

#[derive(Debug, Clone)]
pub(crate) struct CellTables {
    /// For each period, by the rays' last bearing: their gain, and their sill.
    pub(super) swell: [[Entry; DIRECTIONS]; PERIOD_COUNT],
    /// By their first bearing: the share of the shortest rays that land stops, and their fetch.
    pub(super) shadow: [Entry; DIRECTIONS],
    /// Whether one of the shortest rays left the bathymetry before half of its reach.
    pub(crate) leaves_the_data: bool,
}

impl CellTables {
    pub(super) const EMPTY: Self = Self {
        swell: [[[0.0; 2]; DIRECTIONS]; PERIOD_COUNT],
        shadow: [[0.0; 2]; DIRECTIONS],
        leaves_the_data: false,
    };

    /// Adds the `ends` of all the cell's rays of one period.
    pub(super) fn add(
        &mut self,
        model: &RayModel,
        seabed: &Seabed,
        launch: &Launch,
        period: usize,
        ends: &[RayEnds],
    ) {
        let origin = seabed.index_of(launch.cell);
        let floor = seabed.cells[origin].floor_code() as usize;
        let cell = CellOfRays {
            rays: model.rays,
            unit_m: launch.size.unit_m() as f32,
            reach: (model.reach_m / launch.size.unit_m()) as f32,
            slowness: (seabed.slowness[period][origin] as u16).into(),
            shoaling: model.periods()[period].shoaling[floor],
        };
        let swell = &mut self.swell[period];
        dispatch!(Level::new(), simd => cell.add_swell(simd, ends, swell));
        if period != SHORTEST {
            return;
        }

        for ray in 0..cell.rays {
            let (ends, lane) = (&ends[ray / LANES], ray % LANES);
            let length_m = ends.length[lane] * cell.unit_m;
            if ends.stop[lane] == ON_LAND {
                let direction = (ray as f32 + 0.5) * DIRECTIONS as f32 / cell.rays as f32;
                let blocked_share = (2.0 - 2.0 * ends.length[lane] / cell.reach).clamp(0.0, 1.0);
                share_out(
                    &mut self.shadow,
                    direction,
                    blocked_share / cell.rays as f32,
                    length_m,
                );
            } else if ends.stop[lane] == OFF_THE_DATA {
                // A long stride may have carried it far past the file's edge.
                let edge_m = to_edge_m(seabed, launch, [ends.east[lane], ends.north[lane]]);
                self.leaves_the_data |= edge_m.min(length_m.into()) < model.reach_m / 2.0;
            }
        }
    }
}

/// The distance from a cell to the edge of the seabed's data, in a straight line along a bearing.
fn to_edge_m(seabed: &Seabed, launch: &Launch, [east, north]: [f32; 2]) -> f64 {
    let along = |cells: &Range<i64>, own: i64, share: f32| {
        let to_last_cell = if share > 0.0 {
            cells.end - 1 - own
        } else {
            own - cells.start
        };
        (to_last_cell as f64 + 0.5) / f64::from(share.abs())
    };
    let Launch { cell, size } = launch;
    let to_side_m = size.width_m * along(&seabed.in_file.columns, cell.column, east);
    to_side_m.min(size.height_m * along(&seabed.in_file.rows, cell.row, north))
}

/// What the weights of a cell's rays of one period depend on.
struct CellOfRays {
    rays: usize,
    unit_m: f32,
    reach: f32,
    slowness: f32,
    shoaling: f32,
}

impl CellOfRays {
    #[inline(always)]
    fn add_swell<S: Simd>(&self, simd: S, ends: &[RayEnds], table: &mut [Entry; DIRECTIONS]) {
        for (ends, first_ray) in ends.iter().zip((0..self.rays).step_by(LANES)) {
            let floats = |lanes| Floats::load_array(simd, lanes);
            let is_blocked = Words::load_array(simd, ends.stop).simd_eq(ON_LAND);
            let last_slowness = simd::to_floats(Words::load_array(simd, ends.last_slowness));

            // Part of a ray that land stops far away counts as open, so that no shadow has an edge.
            let passing = (2.0 * floats(ends.length) / self.reach - 1.0).clamp(0.0, 1.0);
            let refraction = simd::exp(SLOWNESS_UNIT * (self.slowness - last_slowness));
            let friction = simd::exp((floats(ends.friction) * -self.unit_m).max(MIN_EXPONENT));
            let arriving = is_blocked.select(passing, refraction) * friction;
            let gains = arriving * (self.shoaling / self.rays as f32);
            let bearings = simd::bearing(floats(ends.east), floats(ends.north));
            let directions = bearings * (DIRECTIONS as f32 / TAU);

            for lane in 0..LANES.min(self.rays - first_ray) {
                let sill_m = Floor(ends.sill[lane] as u16).depth_m();
                share_out(table, directions[lane], gains[lane], sill_m);
            }
        }
    }
}

/// Shares a ray's `weight` linearly between the two entries nearest to its `direction`.
#[inline(always)]
fn share_out(table: &mut [Entry; DIRECTIONS], direction: f32, weight: f32, length_m: f32) {
    let below = direction as u32;
    let upper_weight = weight * (direction - below as f32);
    for (index, weight) in [(below, weight - upper_weight), (below + 1, upper_weight)] {
        let entry = &mut table[index as usize % DIRECTIONS];
        entry[0] += weight;
        entry[1] += weight * length_m;
    }
}

impl RayModel {
    /// For each of a cell's shortest rays, its first bearing in degrees and whether land stops it.
    pub(crate) fn lines_of_sight(&self, seabed: &Seabed, launch: Launch) -> Vec<(f64, bool)> {
        let mut ends = Vec::new();
        self.trace_period(seabed, &[launch], SHORTEST, &mut ends);
        let stops = ends.iter().flat_map(|ends| ends.stop).take(self.rays);
        let sight = |(ray, stop)| (self.first_bearing_deg(ray), stop == ON_LAND);
        stops.enumerate().map(sight).collect()
    }
}
