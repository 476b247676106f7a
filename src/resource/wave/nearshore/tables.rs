//! What a cell's rays found: how much of the sea from each direction and period reaches it.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use super::depths::{Floor, SLOWNESS_UNIT};
use super::rays::{Launch, RayEnd};
use super::seabed::{OFF_THE_DATA, ON_LAND, Seabed};
use super::{PERIOD_COUNT, RayModel};
use crate::numerics::{exp, vectorised};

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
/// The ends of this many rays are weighed together.
const BATCH: usize = 24;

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

/// What some rays add to the tables of swell.
#[derive(Default)]
struct Weighed {
    gain: [f32; BATCH],
    /// The last bearing, in steps of the tables' directions.
    direction: [f32; BATCH],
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
        ends: &[RayEnd],
    ) {
        let origin = seabed.index_of(launch.cell);
        let floor = seabed.cells[origin].floor_code() as usize;
        let cell = CellOfRays {
            unit_m: launch.size.unit_m() as f32,
            reach: (model.reach_m / launch.size.unit_m()) as f32,
            slowness: seabed.slowness[period][origin].into(),
            gain_of_one_ray: model.periods()[period].shoaling[floor] / ends.len() as f32,
        };

        let mut weighed = Weighed::default();
        for ends in ends.chunks(BATCH) {
            vectorised(
                #[inline(always)]
                || cell.weigh(ends, &mut weighed),
            );
            for (ray, end) in ends.iter().enumerate() {
                let sill_m = Floor(end.sill).depth_m();
                let (direction, gain) = (weighed.direction[ray], weighed.gain[ray]);
                share_out(&mut self.swell[period], direction, gain, sill_m);
            }
        }
        if period == SHORTEST {
            self.add_shadows(&cell, ends);
        }
    }

    fn add_shadows(&mut self, cell: &CellOfRays, ends: &[RayEnd]) {
        let rays = ends.len() as f32;
        for (ray, end) in ends.iter().enumerate() {
            if end.stop == ON_LAND {
                let direction = (ray as f32 + 0.5) * DIRECTIONS as f32 / rays;
                let share = (1.0 - cell.passing_share(end)) / rays;
                share_out(&mut self.shadow, direction, share, end.length * cell.unit_m);
            }
            self.leaves_the_data |= end.stop == OFF_THE_DATA && end.length < cell.reach / 2.0;
        }
    }
}

/// What the weights of a cell's rays of one period depend on.
struct CellOfRays {
    unit_m: f32,
    reach: f32,
    slowness: f32,
    /// The gain of a ray that neither bends nor loses energy.
    gain_of_one_ray: f32,
}

impl CellOfRays {
    #[inline(always)]
    fn weigh(&self, ends: &[RayEnd], weighed: &mut Weighed) {
        let results = weighed.gain.iter_mut().zip(&mut weighed.direction);
        for (end, (gain, direction)) in ends.iter().zip(results) {
            let refraction = SLOWNESS_UNIT * (self.slowness - f32::from(end.last_slowness));
            let (share, refraction) = if end.stop == ON_LAND {
                (self.passing_share(end), 0.0)
            } else {
                (1.0, refraction)
            };
            let exponent = (refraction - end.friction * self.unit_m).max(MIN_EXPONENT);
            *gain = share * exp(exponent.into()) as f32 * self.gain_of_one_ray;
            *direction = bearing(end.east, end.north) * (DIRECTIONS as f32 / TAU);
        }
    }

    /// The share of a blocked ray that counts as open, so that a shadow fades and has no edge.
    #[inline(always)]
    fn passing_share(&self, end: &RayEnd) -> f32 {
        (2.0 * end.length / self.reach - 1.0).clamp(0.0, 1.0)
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

/// The angle of a vector clockwise from north, from 0 to 2π, to 2e-5.
///
/// The arctangent is the polynomial 4.4.47 of Abramowitz and Stegun, which vectorises.
#[inline(always)]
pub(super) fn bearing(east: f32, north: f32) -> f32 {
    const SERIES: [f32; 5] = [0.999_866, -0.330_299_5, 0.180_141, -0.085_133, 0.020_835_1];

    let (across, along) = (east.abs(), north.abs());
    let is_steep = across > along;
    let tangent = if is_steep { along } else { across } / if is_steep { across } else { along };
    let square = tangent * tangent;
    let [a, b, c, d, e] = SERIES;
    let in_octant = tangent * (a + square * (b + square * (c + square * (d + square * e))));

    let in_quadrant = if is_steep {
        FRAC_PI_2 - in_octant
    } else {
        in_octant
    };
    let in_half = if north < 0.0 {
        PI - in_quadrant
    } else {
        in_quadrant
    };
    if east < 0.0 { TAU - in_half } else { in_half }
}

impl RayModel {
    /// For each of a cell's shortest rays, its first bearing in degrees and whether land stops it.
    pub(crate) fn lines_of_sight(&self, seabed: &Seabed, launch: Launch) -> Vec<(f64, bool)> {
        let mut ends = Vec::new();
        self.trace_period(seabed, &[launch], SHORTEST, &mut ends);
        let ends = ends.iter().enumerate();
        ends.map(|(ray, end)| (self.first_bearing_deg(ray), end.stop == ON_LAND))
            .collect()
    }
}
