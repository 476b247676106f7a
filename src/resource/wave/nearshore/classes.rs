//! A node's wave climate as classes of direction, period and height.
//!
//! A record has up to a million sea states and fills some hundreds of classes, so the classes are
//! what is brought to each cell. They keep the mean power in deep water exactly.

use serde::{Deserialize, Serialize};

use crate::record::Step;

/// The first sector is centred on north.
pub(super) const SECTORS: usize = 16;
const SECTOR_DEG: f64 = 360.0 / SECTORS as f64;
/// A bin runs from one edge to just below the next.
const PERIOD_EDGES_S: [f64; BINS - 1] = [4.0, 5.5, 7.0, 8.5, 10.0, 12.0, 14.0];
const HEIGHT_EDGES_M: [f64; BINS - 1] = [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0];
const BINS: usize = 8;
const CLASSES: usize = SECTORS * BINS * BINS;
/// A node needs a direction in this share of its valid hours.
const MIN_DIRECTED_SHARE: f64 = 0.9;
/// Lets a node with exactly that share pass, however its hours were rounded in the sum.
const ROUNDING_ALLOWANCE: f64 = 1e-12;

/// One sea state that stands for many.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct WaveClass {
    pub(super) sector: u8,
    /// It is 0 for a calm.
    pub(super) height_m: f32,
    pub(super) period_s: f32,
    /// The direction that the waves come from.
    pub(super) direction_deg: f32,
    /// Its share of the hours that have a direction.
    pub(super) share: f32,
}

/// What the step needs to know of a node's record.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct WaveClimate {
    /// The filled classes, by sector.
    pub(super) classes: Vec<WaveClass>,
    /// For each month, the share of its deep-water power that comes from each sector.
    pub(super) sectors_by_month: [[f32; SECTORS]; 12],
    /// The mean depth of the bathymetry around the node, if it is known.
    pub(crate) depth_m: Option<f64>,
    /// The mean of the wave model's own depth, if the record has it.
    pub(crate) model_depth_m: Option<f64>,
}

/// The running sums of one class. Each sea state is weighted by its hours.
#[derive(Default, Clone, Copy)]
struct Sums {
    hours: f64,
    /// Of Te, which only a calm needs.
    period: f64,
    /// Of Hs².
    energy: f64,
    /// Of Hs² Te.
    power: f64,
    /// Of Hs² Te times the angle from the centre of the sector.
    turned_power: f64,
}

/// The running sums of one node. Only the classes that occur take room.
pub(crate) struct ClassSums {
    /// For each class, its place in `filled` plus one, or 0 while it is empty.
    places: [u16; CLASSES],
    filled: Vec<Sums>,
    power_by_month: [[f64; SECTORS]; 12],
    valid_hours: f64,
    model_depth_hours: f64,
    model_depth: f64,
}

impl ClassSums {
    pub(crate) fn new() -> Self {
        Self {
            places: [0; CLASSES],
            filled: Vec::new(),
            power_by_month: [[0.0; SECTORS]; 12],
            valid_hours: 0.0,
            model_depth_hours: 0.0,
            model_depth: 0.0,
        }
    }

    /// Adds a valid sea state. Its direction is NaN if it has none.
    pub(crate) fn add(&mut self, step: &Step, height_m: f64, period_s: f64, direction_deg: f64) {
        self.valid_hours += step.hours;
        let direction_deg = match direction_deg.is_finite() {
            true => direction_deg,
            // A calm needs no direction.
            false if height_m == 0.0 => 0.0,
            false => return,
        };

        let sectors_from_north = (direction_deg / SECTOR_DEG + 0.5).floor();
        let off_centre_deg = direction_deg - sectors_from_north * SECTOR_DEG;
        let sector = (sectors_from_north as i64).rem_euclid(SECTORS as i64) as usize;
        let period_bin = bin_of(period_s, &PERIOD_EDGES_S);
        let class = (sector * BINS + period_bin) * BINS + bin_of(height_m, &HEIGHT_EDGES_M);

        if self.places[class] == 0 {
            self.filled.push(Sums::default());
            self.places[class] = self.filled.len() as u16;
        }
        let energy = step.hours * height_m * height_m;
        let power = energy * period_s;
        let sums = &mut self.filled[usize::from(self.places[class]) - 1];
        sums.hours += step.hours;
        sums.period += step.hours * period_s;
        sums.energy += energy;
        sums.power += power;
        sums.turned_power += power * off_centre_deg;

        if let Some(month) = step.month {
            self.power_by_month[month][sector] += power;
        }
    }

    /// Adds the wave model's own depth at one step, if it is valid.
    pub(crate) fn add_model_depth(&mut self, step: &Step, depth_m: f64) {
        if depth_m > 0.0 {
            self.model_depth_hours += step.hours;
            self.model_depth += step.hours * depth_m;
        }
    }

    /// The climate of a node in water of `depth_m`. It is `None` if too few hours had a direction.
    pub(crate) fn finish(&self, depth_m: Option<f64>) -> Option<WaveClimate> {
        let directed_hours: f64 = self.filled.iter().map(|sums| sums.hours).sum();
        let needed_hours = MIN_DIRECTED_SHARE * self.valid_hours * (1.0 - ROUNDING_ALLOWANCE);
        if directed_hours == 0.0 || directed_hours < needed_hours {
            return None;
        }

        let mut classes = Vec::with_capacity(self.filled.len());
        for (class, &place) in self.places.iter().enumerate() {
            if place > 0 {
                let sums = self.filled[usize::from(place) - 1];
                classes.push(sums.to_class(class / (BINS * BINS), directed_hours));
            }
        }
        let has_model_depth = self.model_depth_hours > 0.0;
        Some(WaveClimate {
            classes,
            sectors_by_month: self.power_by_month.map(shares),
            depth_m,
            model_depth_m: has_model_depth.then(|| self.model_depth / self.model_depth_hours),
        })
    }
}

impl Sums {
    fn to_class(self, sector: usize, total_hours: f64) -> WaveClass {
        let (period_s, off_centre_deg) = if self.power > 0.0 {
            (self.power / self.energy, self.turned_power / self.power)
        } else {
            (self.period / self.hours, 0.0)
        };
        WaveClass {
            sector: sector as u8,
            height_m: (self.energy / self.hours).sqrt() as f32,
            period_s: period_s as f32,
            direction_deg: (sector as f64 * SECTOR_DEG + off_centre_deg) as f32,
            share: (self.hours / total_hours) as f32,
        }
    }
}

#[inline]
fn bin_of(value: f64, edges: &[f64; BINS - 1]) -> usize {
    edges.iter().filter(|&&edge| value >= edge).count()
}

/// Each amount over the sum of all, or nothing but 0 if that sum is 0.
fn shares(amounts: [f64; SECTORS]) -> [f32; SECTORS] {
    let total: f64 = amounts.iter().sum();
    amounts.map(|amount| (amount / total.max(f64::MIN_POSITIVE)) as f32)
}
