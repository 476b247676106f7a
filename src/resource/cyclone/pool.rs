//! A node's statistics, from the peaks at all the nodes around it.
//!
//! The swath of a storm is narrow, so the peaks of one node alone would make a map of streaks. No
//! distribution is fitted: with `N` nodes and `Y` years, the pool is a record of `N Y` years.

use rayon::prelude::*;

use super::basin::Basin;
use super::lattice::{NodeBox, PoolShape};
use super::peaks::{NodePeak, Peaks};
use super::track::Storm;
use super::{CycloneSettings, M_S_PER_KNOT, TEN_MINUTE_FACTOR};
use crate::cell::CycloneHazard;
use crate::grid::NodeIndex;
use crate::numerics::lerp;

// The least 1-minute winds of categories 1 and 3 of the Saffir-Simpson scale.
const HURRICANE_M_S: f64 = 64.0 * M_S_PER_KNOT;
const MAJOR_HURRICANE_M_S: f64 = 96.0 * M_S_PER_KNOT;
/// IEC 61400-1 classes a turbine by the wind of this return period.
const CLASS_PERIOD_YEARS: f64 = 50.0;

/// The chance that the tower of a 5 MW turbine buckles (Rose et al. 2012).
struct Fragility {
    /// Half of the towers buckle in this 10-minute wind.
    median_kt: f64,
    steepness: f64,
}

/// The curves take the wind at this height, whatever a turbine's own.
const FRAGILITY_HEIGHT_M: f64 = 90.0;
const WITHOUT_YAW: Fragility = Fragility {
    median_kt: 140.0,
    steepness: 18.6,
};
const WITH_YAW: Fragility = Fragility {
    median_kt: 174.0,
    steepness: 19.3,
};

impl Fragility {
    fn chance(&self, wind_kt: f64) -> f64 {
        1.0 / (1.0 + (self.median_kt / wind_kt).powf(self.steepness))
    }
}

/// The towers that some peaks buckle, as a share of a farm.
#[derive(Clone, Copy, Default)]
struct Damage {
    without_yaw: f64,
    with_yaw: f64,
}

/// The peaks around one node.
#[derive(Default)]
pub(super) struct Pool {
    /// The years of the record, times the nodes.
    node_years: f64,
    peaks: Vec<NodePeak>,
    damage: Damage,
}

/// Gives `describe` the pool of each of `nodes`, and returns its results in the box's order.
pub(super) fn describe_pools<T: Send>(
    storms: &[Storm],
    years: u32,
    settings: &CycloneSettings,
    nodes: NodeBox,
    describe: impl Fn(&mut Pool) -> T + Sync,
) -> Vec<T> {
    let peaks = Peaks::new(storms, nodes.with_pools(settings.pool_radius_km));
    let damages = damage_at_each_node(&peaks, settings);

    let describe_row = |row: i64| {
        let shape = PoolShape::new(row, settings.pool_radius_km);
        let mut pool = Pool::default();
        let mut results = Vec::new();
        for column in nodes.columns() {
            pool.clear();
            let members = shape.around(NodeIndex { column, row });
            for index in members.filter_map(|node| peaks.nodes.index_of(node)) {
                pool.add(years, peaks.at(index), damages[index]);
            }
            results.push(describe(&mut pool));
        }
        results
    };
    let rows = nodes.rows().into_par_iter();
    rows.flat_map_iter(describe_row).collect()
}

fn damage_at_each_node(peaks: &Peaks, settings: &CycloneSettings) -> Vec<Damage> {
    let kt_per_m_s = TEN_MINUTE_FACTOR * settings.shear_factor(FRAGILITY_HEIGHT_M) / M_S_PER_KNOT;
    let damage_at = |index: usize| {
        let mut damage = Damage::default();
        for peak in peaks.at(index) {
            let wind_kt = kt_per_m_s * f64::from(peak.wind_m_s);
            damage.without_yaw += WITHOUT_YAW.chance(wind_kt);
            damage.with_yaw += WITH_YAW.chance(wind_kt);
        }
        damage
    };
    let indices = (0..peaks.nodes.len()).into_par_iter();
    indices.map(damage_at).collect()
}

impl Pool {
    fn clear(&mut self) {
        self.node_years = 0.0;
        self.peaks.clear();
        self.damage = Damage::default();
    }

    /// Takes in one node.
    fn add(&mut self, years: u32, peaks: &[NodePeak], damage: Damage) {
        self.node_years += f64::from(years);
        self.peaks.extend_from_slice(peaks);
        self.damage.without_yaw += damage.without_yaw;
        self.damage.with_yaw += damage.with_yaw;
    }

    pub(super) fn hazard(&mut self, return_period_years: f64) -> CycloneHazard {
        let wind_50_years_m_s = self.level_m_s(CLASS_PERIOD_YEARS);
        let wind_m_s = if return_period_years == CLASS_PERIOD_YEARS {
            wind_50_years_m_s
        } else {
            self.level_m_s(return_period_years)
        };
        let strongest_m_s = winds(&self.peaks).fold(0.0, f64::max);

        CycloneHazard {
            wind_m_s: TEN_MINUTE_FACTOR * wind_m_s,
            wind_50_years_m_s: TEN_MINUTE_FACTOR * wind_50_years_m_s,
            max_wind_m_s: TEN_MINUTE_FACTOR * strongest_m_s,
            storms_per_year: self.storms_per_year(),
            hurricanes_per_year: self.rate_per_year(HURRICANE_M_S),
            major_hurricanes_per_year: self.rate_per_year(MAJOR_HURRICANE_M_S),
            loss_without_yaw: self.damage.without_yaw / self.node_years,
            loss_with_yaw: self.damage.with_yaw / self.node_years,
        }
    }

    pub(super) fn storms_per_year(&self) -> f64 {
        self.peaks.len() as f64 / self.node_years
    }

    /// The basin that most of its peaks come from, if it has any.
    pub(super) fn main_basin(&self) -> Option<Basin> {
        let mut counts = [0; Basin::ALL.len()];
        for peak in &self.peaks {
            counts[peak.basin as usize] += 1;
        }
        let basins = Basin::ALL.into_iter();
        let main = basins.max_by_key(|&basin| counts[basin as usize]);
        main.filter(|_| !self.peaks.is_empty())
    }

    fn rate_per_year(&self, least_m_s: f64) -> f64 {
        let strong = winds(&self.peaks).filter(|&wind_m_s| wind_m_s >= least_m_s);
        strong.count() as f64 / self.node_years
    }

    /// The 1-minute wind that is exceeded once in `period_years`, or 0 if storms are rarer.
    fn level_m_s(&mut self, period_years: f64) -> f64 {
        let rank = self.node_years / period_years;
        if (self.peaks.len() as f64) < rank {
            return 0.0;
        }

        // The strongest peak has the rank 0.5, the next 1.5, and so on.
        let position = (rank - 0.5).max(0.0);
        let strongest_first = |a: &NodePeak, b: &NodePeak| b.wind_m_s.total_cmp(&a.wind_m_s);
        let (_, above, weaker) = self
            .peaks
            .select_nth_unstable_by(position as usize, strongest_first);
        let above_m_s = f64::from(above.wind_m_s);
        let below_m_s = winds(weaker).reduce(f64::max).unwrap_or(above_m_s);
        lerp(above_m_s, below_m_s, position.fract())
    }
}

fn winds(peaks: &[NodePeak]) -> impl Iterator<Item = f64> {
    peaks.iter().map(|peak| f64::from(peak.wind_m_s))
}
