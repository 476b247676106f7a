//! The model written plainly: one ray and one sea state at a time, in double precision and with no
//! tables. It is the oracle of the fast code.

use std::f64::consts::{PI, TAU};

use super::depths::MIN_DEPTH_M;
use super::rays::CellSize;
use super::{PERIOD_COUNT, PERIODS_S, RayModel};
use crate::numerics::{bracket, lerp, min_max};
use crate::resource::wave::dispersion::{group_speed_ratio, relative_depth};
use crate::resource::wave::spectrum::Spectrum;

const DIRECTIONS: usize = 36;

/// A whole bathymetry, row by row from the south. Land has no depth.
pub(super) struct Chart {
    pub(super) depths_m: Vec<Vec<Option<f64>>>,
    pub(super) size: CellSize,
}

/// A column and a row.
type Cell = (i64, i64);

impl Chart {
    /// It is `None` off the file.
    fn is_land(&self, (column, row): Cell) -> Option<bool> {
        let row = self.depths_m.get(usize::try_from(row).ok()?)?;
        Some(row.get(usize::try_from(column).ok()?)?.is_none())
    }

    /// Off the file, it is the depth at the file's edge.
    fn depth_m(&self, (column, row): Cell) -> f64 {
        let row = &self.depths_m[row.clamp(0, self.depths_m.len() as i64 - 1) as usize];
        let depth_m = row[column.clamp(0, row.len() as i64 - 1) as usize];
        depth_m.unwrap_or(0.0).max(MIN_DEPTH_M.into())
    }
}

/// Waves of one period over a chart.
pub(super) struct Waves<'a> {
    pub(super) model: &'a RayModel,
    pub(super) chart: &'a Chart,
    pub(super) period_s: f64,
}

#[derive(Debug)]
pub(super) struct Ray {
    pub(super) bearing: f64,
    pub(super) length_m: f64,
    pub(super) is_blocked: bool,
    friction: f64,
    sill_m: f64,
    last: Cell,
}

fn group_speed_m_s(model: &RayModel, period_s: f64, depth_m: f64) -> f64 {
    let omega = TAU / period_s;
    let gravity = model.gravity_m_s2;
    group_speed_ratio(omega * omega * depth_m / gravity) * gravity / (2.0 * omega)
}

impl Waves<'_> {
    fn kh(&self, depth_m: f64) -> f64 {
        relative_depth((TAU / self.period_s).powi(2) * depth_m / self.model.gravity_m_s2)
    }

    fn log_speed_at(&self, depth_m: f64) -> f64 {
        (TAU / self.period_s * depth_m / self.kh(depth_m)).ln()
    }

    fn log_speed(&self, cell: Cell) -> f64 {
        self.log_speed_at(self.chart.depth_m(cell))
    }

    fn log_speed_between(&self, column: f64, row: f64) -> f64 {
        let (west, south) = (column.floor() as i64, row.floor() as i64);
        let along = |row| {
            let (western, eastern) = (self.log_speed((west, row)), self.log_speed((west + 1, row)));
            lerp(western, eastern, column - west as f64)
        };
        lerp(along(south), along(south + 1), row - south as f64)
    }

    fn friction_per_m(&self, depth_m: f64) -> f64 {
        let model = self.model;
        let orbit = TAU / self.period_s / (model.gravity_m_s2 * self.kh(depth_m).sinh());
        model.friction_m2_s3 * orbit * orbit / group_speed_m_s(model, self.period_s, depth_m)
    }

    /// The largest stride whose square has no land and little change of speed.
    pub(super) fn stride(&self, (column, row): Cell) -> i64 {
        let is_smooth = |n: i64| {
            let rows = row - n..=row + n;
            let square = rows.flat_map(|row| (column - n..=column + n).map(move |it| (it, row)));
            let mut in_file = square.filter(|&cell| self.chart.is_land(cell).is_some());
            let (least_m, greatest_m) = min_max(in_file.clone().map(|it| self.chart.depth_m(it)));
            in_file.all(|cell| self.chart.is_land(cell) == Some(false))
                && self.log_speed_at(greatest_m) - self.log_speed_at(least_m) <= 0.2
        };
        let strides = [2, 4, 8, 16, 32].into_iter();
        strides.take_while(|&n| is_smooth(n)).last().unwrap_or(1)
    }

    pub(super) fn trace(&self, from: Cell, bearing: f64) -> Ray {
        let CellSize { width_m, height_m } = self.chart.size;
        let moved = |(column, row): (f64, f64), bearing: f64, length_m: f64| {
            let (east, north) = bearing.sin_cos();
            (
                column + length_m * east / width_m,
                row + length_m * north / height_m,
            )
        };
        let mut place = (from.0 as f64, from.1 as f64);
        let mut ray = Ray {
            bearing,
            length_m: 0.0,
            is_blocked: false,
            friction: 0.0,
            sill_m: self.chart.depth_m(from),
            last: from,
        };

        while ray.length_m < self.model.reach_m {
            let stride_m = self.stride(ray.last) as f64 * width_m.min(height_m);
            let step_m = stride_m.min(self.model.reach_m - ray.length_m);
            place = moved(place, ray.bearing, step_m / 2.0);
            if !self.enter(&mut ray, place) {
                ray.length_m += step_m / 2.0;
                break;
            }

            let left = moved(place, ray.bearing - PI / 2.0, step_m / 2.0);
            let right = moved(place, ray.bearing + PI / 2.0, step_m / 2.0);
            let faster_on_left =
                self.log_speed_between(left.0, left.1) - self.log_speed_between(right.0, right.1);
            ray.bearing += 2.0 * (faster_on_left / 2.0).atan();
            let depth_m = self.chart.depth_m(ray.last);
            ray.friction += self.friction_per_m(depth_m) * step_m;
            ray.sill_m = ray.sill_m.min(depth_m);

            place = moved(place, ray.bearing, step_m / 2.0);
            ray.length_m += step_m;
            if !self.enter(&mut ray, place) {
                break;
            }
        }
        ray
    }

    /// Moves a ray into the cell at `place`, and returns whether that is sea.
    fn enter(&self, ray: &mut Ray, place: (f64, f64)) -> bool {
        let cell = (place.0.round() as i64, place.1.round() as i64);
        match self.chart.is_land(cell) {
            Some(false) => ray.last = cell,
            Some(true) => ray.is_blocked = true,
            None => return false,
        }
        !ray.is_blocked
    }
}

/// The tables of one cell.
pub(super) struct Tables {
    depth_m: f64,
    gain: [[f64; DIRECTIONS]; PERIOD_COUNT],
    sill_m: [[f64; DIRECTIONS]; PERIOD_COUNT],
    shadow: [f64; DIRECTIONS],
    fetch_m: [f64; DIRECTIONS],
}

fn share_out(table: &mut [f64; DIRECTIONS], bearing: f64, amount: f64) {
    let position = bearing.rem_euclid(TAU) / TAU * DIRECTIONS as f64;
    table[position as usize % DIRECTIONS] += amount * (1.0 - position.fract());
    table[(position as usize + 1) % DIRECTIONS] += amount * position.fract();
}

impl Tables {
    pub(super) fn new(model: &RayModel, chart: &Chart, cell: Cell) -> Self {
        let depth_m = chart.depth_m(cell);
        let mut tables = Self {
            depth_m,
            gain: [[0.0; DIRECTIONS]; PERIOD_COUNT],
            sill_m: [[0.0; DIRECTIONS]; PERIOD_COUNT],
            shadow: [0.0; DIRECTIONS],
            fetch_m: [0.0; DIRECTIONS],
        };
        let rays = model.rays as f64;
        for (period, period_s) in PERIODS_S.into_iter().enumerate() {
            let waves = Waves {
                model,
                chart,
                period_s,
            };
            let deep_speed_m_s = model.gravity_m_s2 * period_s / (4.0 * PI);
            let shoaling = deep_speed_m_s / group_speed_m_s(model, period_s, depth_m);

            for index in 0..model.rays {
                let first_bearing = (index as f64 + 0.5) * TAU / rays;
                let ray = waves.trace(cell, first_bearing);
                let passing = (2.0 * ray.length_m / model.reach_m - 1.0).max(0.0);
                let arriving = if ray.is_blocked {
                    passing
                } else {
                    (waves.log_speed(ray.last) - waves.log_speed(cell)).exp()
                };
                let weight = arriving * (-ray.friction).exp() * shoaling / rays;
                share_out(&mut tables.gain[period], ray.bearing, weight);
                share_out(&mut tables.sill_m[period], ray.bearing, weight * ray.sill_m);

                if ray.is_blocked && period == 0 {
                    let shadow = (1.0 - passing) / rays;
                    share_out(&mut tables.shadow, first_bearing, shadow);
                    share_out(&mut tables.fetch_m, first_bearing, shadow * ray.length_m);
                }
            }
        }
        tables
    }

    /// The height and the energy period at the cell of a sea state of the open sea.
    pub(super) fn sea(&self, model: &RayModel, hs_m: f64, te_s: f64, from_deg: f64) -> (f64, f64) {
        let spread: [f64; DIRECTIONS] = std::array::from_fn(|direction| {
            let angle_deg = (10.0 * direction as f64 - from_deg + 180.0).rem_euclid(360.0) - 180.0;
            (-angle_deg.powi(2) / (2.0 * model.spread_deg.powi(2))).exp()
        });
        let mean_spread = spread.iter().sum::<f64>() / DIRECTIONS as f64;
        let spread_over = |table: &[f64; DIRECTIONS]| {
            let terms = table.iter().zip(spread);
            terms
                .map(|(entry, spread)| entry * spread / mean_spread)
                .sum::<f64>()
        };

        let shadow = spread_over(&self.shadow);
        let full_fetch_m =
            0.00468 * model.gravity_m_s2.powi(3) * (te_s / 0.9033).powi(6) / hs_m.powi(2);
        let mut grown = 0.0;
        if shadow > 0.0 {
            grown = (spread_over(&self.fetch_m) / (shadow * full_fetch_m)).min(1.0);
        }

        let shares = energy_shares(model, te_s);
        let mean_period_s: f64 = shares.iter().zip(PERIODS_S).map(|(w, t)| w * t).sum();
        let mut energy_gain = shadow * grown;
        let mut power_gain = shadow * grown.powf(4.0 / 3.0);
        let mut sill_m = shadow * grown * self.depth_m;
        for (period, share) in shares.into_iter().enumerate() {
            let energy = share * spread_over(&self.gain[period]);
            energy_gain += energy;
            power_gain += energy * PERIODS_S[period] / mean_period_s;
            sill_m += share * spread_over(&self.sill_m[period]);
        }
        sill_m /= energy_gain;

        let speed_ratio =
            group_speed_m_s(model, te_s, sill_m) / group_speed_m_s(model, te_s, self.depth_m);
        let limit_m = model.breaker_ratio * sill_m * speed_ratio.sqrt();
        let height_m = (hs_m * energy_gain.sqrt()).min(limit_m);
        (height_m, te_s * power_gain / energy_gain)
    }
}

fn energy_shares(model: &RayModel, te_s: f64) -> [f64; PERIOD_COUNT] {
    let spectrum = Spectrum::jonswap(model.jonswap_gamma);
    let tp_s = te_s / spectrum.period_ratios().te_over_tp;
    std::array::from_fn(|traced| {
        spectrum.mean(|relative_frequency| {
            let mut shares = [0.0; PERIOD_COUNT];
            let (below, above, share) = bracket(&PERIODS_S, tp_s / relative_frequency);
            shares[below] += 1.0 - share;
            shares[above] += share;
            shares[traced]
        })
    })
}
