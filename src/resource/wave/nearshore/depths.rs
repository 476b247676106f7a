//! Depths as small codes, and tables by those codes of what a wave of one period feels.

use std::f64::consts::TAU;

use super::RayModel;
use crate::resource::wave::dispersion::{group_speed_ratio, relative_depth};

/// Shallower water, and land, count as this deep.
pub(super) const MIN_DEPTH_M: f32 = 2.0;
/// Deeper water counts as this deep.
const MAX_DEPTH_M: f32 = 12_000.0;
/// A code drops this many of the 23 bits of a depth's fraction. Whole metres stay exact to 2048 m,
/// and no depth moves by more than 0.05 %.
const DROPPED_BITS: u32 = 13;
/// A unit of slowness is this share of the logarithm of the phase speed.
pub(super) const SLOWNESS_UNIT: f32 = 1.0 / 16_384.0;
/// Water is smooth where the logarithm of the phase speed varies by no more than this.
const MAX_SMOOTH_RANGE: f64 = 0.2;

/// What lies in a cell of the bathymetry. The codes rise from no sea to the deepest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Floor(pub(super) u16);

impl Floor {
    pub(crate) const LAND: Self = Self(0);
    /// The bathymetry has no value.
    pub(crate) const UNKNOWN: Self = Self(1);
    pub(super) const SHALLOWEST: Self = Self(2);
    const DEEPEST: Self = Self::sea(MAX_DEPTH_M);
    /// A code fits in this many bits.
    pub(super) const BITS: u32 = 14;

    #[inline(always)]
    pub(crate) const fn sea(depth_m: f32) -> Self {
        let bits = depth_m.clamp(MIN_DEPTH_M, MAX_DEPTH_M).to_bits() - MIN_DEPTH_M.to_bits();
        let rounded = (bits + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS;
        Self(Self::SHALLOWEST.0 + rounded as u16)
    }

    #[inline(always)]
    pub(super) fn depth_m(self) -> f32 {
        let above_shallowest = u32::from(self.0.saturating_sub(Self::SHALLOWEST.0));
        f32::from_bits(MIN_DEPTH_M.to_bits() + (above_shallowest << DROPPED_BITS))
    }
}

/// Tables for one period, with an entry for every number that fits in a [`Floor`]'s bits.
pub(super) struct PeriodTables {
    /// The logarithm of the phase speed in deep water less that here, in [`SLOWNESS_UNIT`]s.
    pub(super) slowness: Box<[u16; CODES]>,
    /// The share of the energy that friction takes in a metre.
    pub(super) friction_per_m: Box<[f32; CODES]>,
    /// The group speed in deep water over that here.
    pub(super) shoaling: Box<[f32; CODES]>,
    /// The deepest floor that is smooth beside this one.
    pub(super) smooth_until: Box<[u16; CODES]>,
}

const CODES: usize = 1 << Floor::BITS;

impl PeriodTables {
    pub(super) fn new(period_s: f64, model: &RayModel) -> Self {
        let omega = TAU / period_s;
        let gravity = model.gravity_m_s2;
        let mut slowness = Vec::with_capacity(CODES);
        let mut friction_per_m = Vec::with_capacity(CODES);
        let mut shoaling = Vec::with_capacity(CODES);

        for code in 0..CODES as u16 {
            let depth_m = f64::from(Floor(code).min(Floor::DEEPEST).depth_m());
            let k0h = omega * omega * depth_m / gravity;
            let kh = relative_depth(k0h);
            let speed_ratio = group_speed_ratio(k0h);
            let group_speed_m_s = speed_ratio * gravity / (2.0 * omega);
            let friction = model.friction_m2_s3 * (omega / (gravity * kh.sinh())).powi(2);

            slowness.push((kh / k0h).ln());
            friction_per_m.push(without_tiny(friction / group_speed_m_s));
            shoaling.push((1.0 / speed_ratio) as f32);
        }

        let in_units = |slowness: f64| (slowness / f64::from(SLOWNESS_UNIT)).round() as u16;
        let smooth_until = |own: f64| {
            let smooth_count = slowness.partition_point(|other| own - other <= MAX_SMOOTH_RANGE);
            smooth_count.saturating_sub(1) as u16
        };
        Self {
            slowness: table(slowness.iter().copied().map(in_units)),
            friction_per_m: table(friction_per_m.into_iter()),
            shoaling: table(shoaling.into_iter()),
            smooth_until: table(slowness.iter().copied().map(smooth_until)),
        }
    }
}

/// Processors are slow with numbers near the least that they can hold, so such a rate becomes 0.
fn without_tiny(friction_per_m: f64) -> f32 {
    const NEGLIGIBLE_PER_M: f64 = 1e-20;
    if friction_per_m > NEGLIGIBLE_PER_M {
        friction_per_m as f32
    } else {
        0.0
    }
}

fn table<T>(entries: impl Iterator<Item = T>) -> Box<[T; CODES]> {
    let table = Box::<[T]>::from_iter(entries).try_into();
    table.unwrap_or_else(|_| unreachable!("a table has an entry for each code"))
}
