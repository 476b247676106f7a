//! Correcting the wind's level to a mast's measurements.

use serde::Serialize;

use super::curve::SPEED_COLUMN;
use super::{MAX_SPEED_CORRECTION, MIN_SPEED_CORRECTION, messages};
use crate::calendar::{Calendar, SECONDS_PER_HOUR};
use crate::cell::Surface;
use crate::error::{Error, Result};
use crate::plant::Context;
use crate::record::{Gauge, Stalls, Step, Timeline, Timestamp};
use crate::resource::sweep::{LANES, Lanes, Sweep};
use crate::resource::wind::{Profile, WIND};
use crate::resource::{Node, Reduction, ReductionShape, ResourceSettings};
use crate::settings::{check, settings};
use crate::table::{TIME, Table};
use crate::text::Notice;

/// No mast has measured a mean this high, so it is a code for a missing value, such as 99.9.
const MAX_SPEED_M_S: f64 = 90.0;
/// A comparison needs this many common steps, which are one day of an hourly record.
const MIN_COMMON_STEPS: f64 = 24.0;

settings! {
    pub(super) struct Mast {
        /// A CSV file with `time` and `wind_speed_m_s`.
        path: String = String::new(),
        height_m: Option<f64> = None => "check::height",
        /// Longitude and latitude.
        at: Option<[f64; 2]> = None => "check::degrees",
        /// The file's clock less UTC, if its times carry no offset.
        utc_offset_hours: f64 = 0.0 => "check::utc_offset",
    }
}

/// One measurement at a mast.
struct MastSample {
    /// The time since 1970, in UTC.
    seconds: i64,
    speed_m_s: f64,
}

/// The record's wind against a mast's, over their common steps. It is the row of a site's table.
#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct MastComparison {
    steps: f64,
    mast_mean_m_s: f64,
    record_mean_m_s: f64,
    bias_m_s: f64,
    rmse_m_s: f64,
    correlation: f64,
    /// The mast's mean over the record's.
    pub(super) ratio: f64,
}

impl Mast {
    /// Compares the wind input with the mast, at the mast's place and height, and tells the user.
    pub(super) fn compare(
        &self,
        context: &mut Context,
        settings: &ResourceSettings,
        surface: Surface,
    ) -> Result<MastComparison> {
        let (height_m, [lon, lat]) = match self.height_m.zip(self.at) {
            Some(place) if !self.path.is_empty() => place,
            _ => {
                let message = "it needs `path`, `height_m` and `at = [lon, lat]`";
                return Err(Error::input(message));
            }
        };
        let mut samples = context.file("path", &self.path, |name, text| self.parse(name, text))?;
        for notice in drop_stalls(&mut samples, &self.path) {
            context.warn(notice);
        }

        let profile = Profile::new(context.registry, WIND, settings, height_m, surface)?;
        let mut mast_m_s = Vec::new();
        for step in &context.registry.record(WIND)?.timeline.steps {
            mast_m_s.push(mean_over_step(&samples, step, profile.is_instantaneous()));
        }
        let pairing = MastPairing {
            profile: profile.without_air(),
            mast_m_s,
        };

        let results = context.registry.climate.at(&pairing, lon, lat)?;
        let means = match results.as_deref().map(PairedMoments::from_slice) {
            Some(means) if means.count.round() >= MIN_COMMON_STEPS => means,
            _ => {
                return Err(Error::input(
                    "the mast and the wind input share fewer than 24 steps at that place. Check \
                     `at`, and that both cover the same dates",
                ));
            }
        };
        let comparison = MastComparison::new(means);
        comparison.check_ratio()?;

        context.warn(messages::wind_scaled_to_mast(
            comparison.ratio,
            means.count,
            comparison.bias_m_s,
            100.0 * (comparison.record_mean_m_s / comparison.mast_mean_m_s - 1.0),
            comparison.rmse_m_s,
            comparison.correlation,
        ));
        Ok(comparison)
    }

    /// The samples of a mast's file in time order, without those that are blank or negative.
    fn parse(&self, name: &str, text: &str) -> Result<Vec<MastSample>> {
        let table = Table::with_columns(name, text, &[TIME, SPEED_COLUMN])?;
        let speeds = table.numbers_with_gaps(table.require(SPEED_COLUMN)?)?;
        if let Some(row) = speeds.iter().position(|&speed| speed > MAX_SPEED_M_S) {
            return Err(
                table.row_error(row, "has a speed above 90 m/s. Leave missing values blank")
            );
        }
        let times = table.times(table.require(TIME)?)?;

        let offset_seconds = (SECONDS_PER_HOUR * self.utc_offset_hours) as i64;
        let mut samples = Vec::new();
        for (time, speed_m_s) in times.into_iter().zip(speeds) {
            if speed_m_s >= 0.0 {
                samples.push(MastSample {
                    seconds: time - offset_seconds,
                    speed_m_s,
                });
            }
        }
        samples.sort_by_key(|sample| sample.seconds);
        Ok(samples)
    }
}

/// Drops the samples of a stopped logger from the mast's file `name`, and tells of them.
fn drop_stalls(samples: &mut Vec<MastSample>, name: &str) -> Vec<Notice> {
    // A clock that is set back in autumn gives an hour twice.
    let at_one_time = || samples.chunk_by(|earlier, later| earlier.seconds == later.seconds);
    let seconds: Vec<i64> = at_one_time().map(|same| same[0].seconds).collect();
    let speeds: Vec<f64> = at_one_time().map(|same| same[0].speed_m_s).collect();
    let stamps: Vec<Timestamp> = seconds.iter().copied().map(Timestamp::At).collect();
    let timeline = Timeline::new(&stamps, Calendar::Gregorian);

    let stalls = Stalls::find(&timeline.steps, &speeds, Gauge::Wind);
    for stretch in stalls.missing() {
        let stopped = seconds[stretch.start]..=seconds[stretch.end - 1];
        samples.retain(|sample| !stopped.contains(&sample.seconds));
    }
    stalls.notices(name)
}

/// The mast's mean speed over a step of the record, or NaN if it has no sample then.
///
/// An instant is compared with the hour around it, and a mean with its whole step.
fn mean_over_step(samples: &[MastSample], step: &Step, is_instant: bool) -> f64 {
    let Some(middle) = step.time else {
        return f64::NAN;
    };
    let window_hours = if is_instant { 1.0 } else { step.hours };
    let half_window = (SECONDS_PER_HOUR / 2.0 * window_hours) as i64;

    let start = samples.partition_point(|sample| sample.seconds < middle.seconds - half_window);
    let end = samples.partition_point(|sample| sample.seconds < middle.seconds + half_window);
    let within = &samples[start..end];
    within.iter().map(|sample| sample.speed_m_s).sum::<f64>() / within.len() as f64
}

impl MastComparison {
    fn new(means: PairedMoments) -> Self {
        let PairedMoments {
            count,
            x,
            y,
            xx,
            yy,
            xy,
        } = means;
        Self {
            steps: count.round(),
            mast_mean_m_s: y,
            record_mean_m_s: x,
            bias_m_s: x - y,
            rmse_m_s: (xx - 2.0 * xy + yy).max(0.0).sqrt(),
            correlation: (xy - x * y) / ((xx - x * x) * (yy - y * y)).sqrt(),
            ratio: y / x,
        }
    }

    fn check_ratio(&self) -> Result<()> {
        if (MIN_SPEED_CORRECTION..=MAX_SPEED_CORRECTION).contains(&self.ratio) {
            return Ok(());
        }
        Err(Error::input(format!(
            "the mast's mean is {:.2} m/s and the wind input's {:.2}, too far apart to correct. \
             Check the mast's unit and place",
            self.mast_mean_m_s, self.record_mean_m_s
        )))
    }
}

/// The count of common steps, and the sums or the means over them of the record's speed x, the
/// mast's speed y, and their products.
#[derive(Debug, Clone, Copy)]
struct PairedMoments {
    count: f64,
    x: f64,
    y: f64,
    xx: f64,
    yy: f64,
    xy: f64,
}

impl PairedMoments {
    const VALUES: usize = 6;

    fn of_one_step(x: f64, y: f64) -> Self {
        Self {
            count: 1.0,
            x,
            y,
            xx: x * x,
            yy: y * y,
            xy: x * y,
        }
    }

    fn from_slice(values: &[f64]) -> Self {
        let &[count, x, y, xx, yy, xy] = values else {
            unreachable!("the reduction has one value for each field")
        };
        Self {
            count,
            x,
            y,
            xx,
            yy,
            xy,
        }
    }

    fn to_array(self) -> [f64; Self::VALUES] {
        [self.count, self.x, self.y, self.xx, self.yy, self.xy]
    }
}

/// The reduction that pairs the record's speeds with a mast's, and gives their [`PairedMoments`].
#[derive(Debug)]
struct MastPairing {
    profile: Profile,
    /// The mast's mean over each step of the record, which is NaN where it has none.
    mast_m_s: Vec<f64>,
}

impl Reduction for MastPairing {
    fn shape(&self) -> ReductionShape {
        let sums = Profile::SHEAR_SUMS + PairedMoments::VALUES;
        self.profile
            .reduction_shape(WIND, sums, PairedMoments::VALUES)
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        self.profile.measure_shear(sweep, sums);

        let sums = &mut sums[Profile::SHEAR_SUMS..];
        let mut scratch = Lanes::all(0.0);
        self.profile.each_step(sweep, |step, winds| {
            let mast_m_s = self.mast_m_s[step.index];
            let speeds = winds.moments(1, &mut scratch);
            for lane in 0..LANES {
                if winds.hours[lane] > 0.0 && !mast_m_s.is_nan() {
                    let moments = PairedMoments::of_one_step(speeds[lane], mast_m_s);
                    for (sum, value) in sums.iter_mut().zip(moments.to_array()) {
                        sum[lane] += value;
                    }
                }
            }
        });
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let totals = PairedMoments::from_slice(&sums[Profile::SHEAR_SUMS..]);
        let count = totals.count;
        if count > 0.0 {
            // The record's speeds are carried to the mast's height only now.
            let factor = self.profile.height_factor(sums);
            let means = PairedMoments {
                count,
                x: factor * totals.x / count,
                y: totals.y / count,
                xx: factor * factor * totals.xx / count,
                yy: totals.yy / count,
                xy: factor * totals.xy / count,
            };
            results.copy_from_slice(&means.to_array());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resource::wind::Observation;
    use crate::resource::wind::test_records::{SyntheticRecord, assert_agrees};

    /// The scalar twin: the means over the steps that both the record and the mast have.
    fn paired_means(pairing: &MastPairing, record: &[Observation]) -> PairedMoments {
        let mut pairs = Vec::new();
        for wind in pairing.profile.extrapolate(record) {
            let mast_m_s = pairing.mast_m_s[wind.step.index];
            if !mast_m_s.is_nan() {
                pairs.push((wind.moment(1), mast_m_s));
            }
        }

        let count = pairs.len() as f64;
        let mean = |value: fn(f64, f64) -> f64| {
            pairs.iter().map(|&(x, y)| value(x, y)).sum::<f64>() / count
        };
        PairedMoments {
            count,
            x: mean(|x, _| x),
            y: mean(|_, y| y),
            xx: mean(|x, _| x * x),
            yy: mean(|_, y| y * y),
            xy: mean(|x, y| x * y),
        }
    }

    #[test]
    fn the_kernel_matches_its_scalar_twin() {
        for record in SyntheticRecord::of_every_kind() {
            let speeds = [4.0, 9.5, f64::NAN, 7.0, 12.0].into_iter().cycle();
            let pairing = MastPairing {
                profile: record.profile().without_air(),
                mast_m_s: speeds.take(record.steps().len()).collect(),
            };
            for node in SyntheticRecord::SAMPLE_NODES {
                let found = record.reduce(&pairing, node);
                let expected = paired_means(&pairing, &record.observations(&pairing.shape(), node));
                assert_agrees(&found, &expected.to_array(), 1e-12, record.name);
            }
        }
    }
}
