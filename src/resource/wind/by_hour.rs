//! The mean speed by month and local hour.

use indexmap::IndexMap;
use serde::Serialize;

use super::{Profile, WIND};
use crate::calendar::{HOURS_PER_DAY, MONTH_NAMES};
use crate::record::Time;
use crate::resource::sweep::{Lanes, Sweep, add};
use crate::resource::{ByMonth, Node, Reduction, ReductionShape};

const HOURS_IN_DAY: usize = HOURS_PER_DAY as usize;
const MONTHS: usize = MONTH_NAMES.len();

// The running sums are the profile's, the valid hours, and the months' for each hour of the day.
const VALID_HOURS_SUM: usize = Profile::SHEAR_SUMS;
const SPEED_SUMS_START: usize = VALID_HOURS_SUM + 1;

// The results start with the valid share, because a node whose first result is NaN has no data.
// Then come the twelve months of each hour of the day.
const VALID_SHARE: usize = 0;
const SPEEDS_START: usize = 1;

/// The reduction that gives the mean speed by month and local hour, from a record of instants.
#[derive(Debug, Clone)]
pub(crate) struct SpeedByHour {
    pub(crate) profile: Profile,
    pub(crate) utc_offset_hours: f64,
}

/// The mean speeds at one hour of the day.
#[derive(Debug, Serialize)]
pub(crate) struct SpeedByHourRow {
    local_hour: usize,
    /// Each month is a column.
    #[serde(flatten)]
    speeds_m_s: IndexMap<&'static str, f64>,
}

impl SpeedByHour {
    /// A row for each hour that the record has.
    pub(crate) fn table(results: &[f64]) -> Vec<SpeedByHourRow> {
        let mut rows = Vec::new();
        for (local_hour, speeds) in results[SPEEDS_START..].chunks(MONTHS).enumerate() {
            if speeds.iter().any(|speed| !speed.is_nan()) {
                let by_month = MONTH_NAMES.into_iter().zip(speeds.iter().copied());
                rows.push(SpeedByHourRow {
                    local_hour,
                    speeds_m_s: by_month.collect(),
                });
            }
        }
        rows
    }

    fn local_hour(&self, time: Time) -> usize {
        let hour = (time.hour + self.utc_offset_hours).rem_euclid(HOURS_PER_DAY);
        // The remainder of a tiny negative number rounds to a whole day.
        hour as usize % HOURS_IN_DAY
    }
}

impl Reduction for SpeedByHour {
    fn shape(&self) -> ReductionShape {
        let sums = SPEED_SUMS_START + HOURS_IN_DAY * ByMonth::SUMS;
        let results = SPEEDS_START + HOURS_IN_DAY * MONTHS;
        self.profile.reduction_shape(WIND, sums, results)
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        if !self.profile.is_instantaneous() {
            return;
        }
        self.profile.measure_shear(sweep, sums);
        self.profile.each_step(sweep, |step, winds| {
            if let Some(time) = step.time {
                add(&mut sums[VALID_HOURS_SUM], |lane| winds.hours[lane]);
                let months = &mut sums[SPEED_SUMS_START + self.local_hour(time) * ByMonth::SUMS..];
                ByMonth::add_across(months, step, &winds.hours, &winds.speeds);
            }
        });
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let Some(valid_share) = self.profile.valid_share(sums[VALID_HOURS_SUM]) else {
            return;
        };
        results[VALID_SHARE] = valid_share;

        let factor = self.profile.height_factor(sums);
        let means = sums[SPEED_SUMS_START..]
            .chunks(ByMonth::SUMS)
            .flat_map(ByMonth::means);
        for (result, mean) in results[SPEEDS_START..].iter_mut().zip(means) {
            *result = factor * mean;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::wind::Wind;
    use crate::resource::wind::test_records::{SyntheticRecord, assert_agrees};

    /// The scalar twin: the mean speed over the steps of one month and one hour of UTC.
    fn mean_speed(winds: &[Wind], month: usize, utc_hour: usize) -> f64 {
        let mut winds = Wind::in_month(winds, month);
        winds.retain(|wind| wind.step.time.unwrap().hour == utc_hour as f64);
        Wind::mean(&winds, |wind| wind.speed_m_s)
    }

    #[test]
    fn the_kernel_matches_its_scalar_twin() {
        for record in SyntheticRecord::of_every_kind() {
            let profile = record.profile();
            let by_hour = SpeedByHour {
                profile: profile.clone(),
                utc_offset_hours: -6.0,
            };
            for node in SyntheticRecord::SAMPLE_NODES {
                let found = record.reduce(&by_hour, node);
                let winds = profile.extrapolate(&record.observations(&by_hour.shape(), node));
                let valid_share = profile.valid_share(Wind::hours(&winds));
                if valid_share.is_none() || !profile.is_instantaneous() {
                    assert!(found.iter().all(|value| value.is_nan()));
                    continue;
                }

                let mut expected = Vec::from_iter(valid_share);
                for local_hour in 0..HOURS_IN_DAY {
                    for month in 0..MONTHS {
                        expected.push(mean_speed(&winds, month, (local_hour + 6) % HOURS_IN_DAY));
                    }
                }
                assert_agrees(&found, &expected, 1e-12, record.name);
            }
        }
    }
}
