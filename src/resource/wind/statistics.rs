//! Reductions of the wind record.

use serde_json::{Value, json};

use super::profile::Profile;
use super::weibull::{Estimator, Likelihood, Moments, Weibull};
use super::{WIND, air, wind_east, wind_north};
use crate::calendar::MONTH_NAMES;
use crate::cell::Cell;
use crate::numerics::vectorised;
use crate::record::{Record, Sampling, Source};
use crate::resource::sweep::{LANES, Lanes, Sweep, add, of_lane};
use crate::resource::{ByMonth, Node, Reduction, ReductionShape, SeriesChunk};

/// A fit needs this many speeds above zero.
const MIN_FITTED: f64 = 30.0;

/// Mean speed, power density and the Weibull fit at one height.
#[derive(Debug, Clone)]
pub(crate) struct WindStatistics {
    pub(crate) source: Source,
    pub(crate) profile: Profile,
    /// If the fit is wanted.
    pub(crate) estimator: Option<Estimator>,
}

/// Where each running sum is.
mod sum {
    pub(super) const HOURS: usize = super::Profile::SUMS;
    /// Σv, Σv² and Σv³, then Σρv³ and Σρ if the record has the air.
    pub(super) const POWERS: usize = HOURS + 1;
    pub(super) const WINDY_HOURS: usize = POWERS + 5;
    pub(super) const WINDY_STEPS: usize = WINDY_HOURS + 1;
    pub(super) const MONTHS: usize = WINDY_STEPS + 1;
    pub(super) const LIKELIHOOD: usize = MONTHS + super::ByMonth::SUMS;
}

impl WindStatistics {
    pub(crate) const SPEED: usize = 0;
    pub(super) const POWER_DENSITY: usize = 1;
    pub(super) const AIR_DENSITY: usize = 2;
    pub(super) const SHEAR: usize = 3;
    pub(super) const SHAPE: usize = 4;
    pub(super) const SCALE: usize = 5;
    pub(super) const CALM: usize = 6;
    pub(super) const VALID_SHARE: usize = 7;
    pub(crate) const MONTHS: usize = 8;

    fn uses_likelihood(&self) -> bool {
        self.estimator == Some(Estimator::Mle) && self.profile.is_series()
    }

    /// The fit from the first pass.
    fn fit(&self, sums: &[f64]) -> Option<Weibull> {
        let (estimator, hours, count) = (
            self.estimator?,
            sums[sum::WINDY_HOURS],
            sums[sum::WINDY_STEPS],
        );
        let [mean, mean_square, mean_cube] =
            [0, 1, 2].map(|power| sums[sum::POWERS + power] / hours);
        let variance = (mean_square - mean * mean).max(0.0);
        if !self.profile.is_series() {
            return Moments {
                mean,
                deviation: variance.sqrt(),
                mean_cube,
            }
            .fit(Estimator::Moment);
        }
        Moments {
            mean,
            deviation: (variance * count / (count - 1.0)).sqrt(),
            mean_cube,
        }
        .fit(estimator)
        .filter(|_| count >= MIN_FITTED)
    }

    /// The second pass, around the fit from the first.
    fn add_likelihood(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        let mut nodes: Vec<_> = (0..LANES)
            .map(|lane| of_lane(sums, lane))
            .map(|own| (self.fit(&own).map(Likelihood), own))
            .collect();
        self.profile.each_step(sweep, |_, winds| {
            for ((likelihood, own), (&hours, &speed)) in nodes
                .iter_mut()
                .zip(winds.hours.iter().zip(winds.speeds.iter()))
            {
                if let Some(likelihood) = likelihood.as_ref().filter(|_| speed > 0.0) {
                    likelihood.add(&mut own[sum::LIKELIHOOD..], hours, speed);
                }
            }
        });
        for (lane, (_, own)) in nodes.iter().enumerate() {
            sums.iter_mut()
                .zip(own)
                .for_each(|(sum, value)| sum[lane] = *value);
        }
    }

    /// The air's density at a cell, and its ratio to the one that the `results` were worked out
    /// with.
    pub(super) fn air_at(
        results: &[f64],
        has_air: bool,
        cell: &Cell,
        height_m: f64,
        at_sea: f64,
    ) -> (f64, f64) {
        if has_air {
            return (results[Self::AIR_DENSITY], 1.0);
        }
        let density = if cell.elevation_m == 0.0 {
            at_sea
        } else {
            air::standard_density(cell.elevation_m + height_m)
        };
        (density, density / air::STANDARD_DENSITY)
    }
}

impl Reduction for WindStatistics {
    fn shape(&self) -> ReductionShape {
        let (more_sums, passes) = if self.uses_likelihood() {
            (Likelihood::SUMS, 2)
        } else {
            (0, 1)
        };
        ReductionShape {
            passes,
            ..self
                .profile
                .shape(self.source, sum::LIKELIHOOD + more_sums, Self::MONTHS)
                .and_months()
        }
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        if sweep.pass > 0 {
            return self.add_likelihood(sweep, sums);
        }
        vectorised(
            #[inline(always)]
            || {
                self.profile.measure_shear(sweep, sums);
                let (totals, months) = sums[sum::HOURS..].split_at_mut(sum::MONTHS - sum::HOURS);
                let [
                    all,
                    firsts,
                    seconds,
                    thirds,
                    fluxes,
                    masses,
                    windy_hours,
                    windy_steps,
                ] = totals
                else {
                    unreachable!("these are the sums from `HOURS` to `MONTHS`")
                };
                let mut room = Lanes::all(0.0);
                self.profile.each_step(
                    sweep,
                    #[inline(always)]
                    |step, winds| {
                        let (hours, means) = (&winds.hours, winds.moments(1, &mut room));
                        add(all, |lane| hours[lane]);
                        add(firsts, |lane| hours[lane] * means[lane]);
                        add(windy_hours, |lane| {
                            if means[lane] > 0.0 { hours[lane] } else { 0.0 }
                        });
                        add(
                            windy_steps,
                            |lane| if means[lane] > 0.0 { 1.0 } else { 0.0 },
                        );
                        ByMonth::add_across(months, step, hours, means);
                        let squares = winds.moments(2, &mut room);
                        add(seconds, |lane| hours[lane] * squares[lane]);
                        let cubes = winds.moments(3, &mut room);
                        add(thirds, |lane| hours[lane] * cubes[lane]);
                        if let Some(densities) = &winds.densities {
                            add(fluxes, |lane| hours[lane] * densities[lane] * cubes[lane]);
                            add(masses, |lane| hours[lane] * densities[lane]);
                        }
                    },
                );
            },
        );
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[sum::HOURS];
        let Some(valid_share) = self.profile.valid_share(hours) else {
            return;
        };
        let factor = self.profile.factor(sums);
        results[Self::SPEED] = factor * sums[sum::POWERS] / hours;
        let in_standard_air = [sums[sum::POWERS + 2], hours].map(|sum| sum * air::STANDARD_DENSITY);
        let [flux, density] = if self.profile.has_air() {
            [3, 4].map(|at| sums[sum::POWERS + at])
        } else {
            in_standard_air
        };
        results[Self::POWER_DENSITY] = 0.5 * factor.powi(3) * flux / hours;
        results[Self::AIR_DENSITY] = density / hours;
        results[Self::SHEAR] = self.profile.shear_exponent(sums);
        let refine = |first: Weibull| {
            if self.uses_likelihood() {
                Likelihood(first).fit(&sums[sum::LIKELIHOOD..])
            } else {
                Some(first)
            }
        };
        if let Some(fit) = self.fit(sums).and_then(refine) {
            (results[Self::SHAPE], results[Self::SCALE]) = (fit.shape, factor * fit.scale_m_s);
        }
        results[Self::CALM] = 1.0 - sums[sum::WINDY_HOURS] / hours;
        results[Self::VALID_SHARE] = valid_share;
        results[Self::MONTHS..]
            .copy_from_slice(&ByMonth::means(&sums[sum::MONTHS..]).map(|mean| factor * mean));
    }
}

/// The percent of time that the wind comes from each of 16 sectors, in classes of speed. Calms are
/// left out.
#[derive(Debug, Clone)]
pub(crate) struct Rose {
    pub(crate) level_m: f64,
}

impl Rose {
    pub(super) const SECTORS: [&str; 16] = [
        "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW",
        "NW", "NNW",
    ];
    const CLASSES: [&str; 5] = ["0-5 m/s", "5-10 m/s", "10-15 m/s", "15-20 m/s", "20+ m/s"];

    /// At the level nearest to `height_m`, if the record has the instants' components.
    pub(crate) fn new(record: &Record, height_m: f64) -> Option<Self> {
        let levels = record
            .quantities
            .iter()
            .filter_map(|quantity| quantity.height_as(wind_east));
        let level_m =
            levels.min_by(|a, b| (a - height_m).abs().total_cmp(&(b - height_m).abs()))?;
        (record.sampling == Sampling::Instant).then_some(Self { level_m })
    }

    pub(super) fn by_sector(percent: &[f64]) -> impl Iterator<Item = f64> {
        percent
            .chunks(Self::CLASSES.len())
            .map(|classes| classes.iter().sum())
    }

    pub(crate) fn table(percent: &[f64]) -> Vec<Value> {
        let row = |((sector, classes), total): ((&str, &[f64]), f64)| {
            let mut row = json!({ "from": sector, "percent": total });
            Self::CLASSES
                .into_iter()
                .zip(classes)
                .for_each(|(class, percent)| row[class] = json!(percent));
            row
        };
        Self::SECTORS
            .into_iter()
            .zip(percent.chunks(Self::CLASSES.len()))
            .zip(Self::by_sector(percent))
            .map(row)
            .collect()
    }
}

impl Reduction for Rose {
    fn shape(&self) -> ReductionShape {
        let bins = Self::SECTORS.len() * Self::CLASSES.len();
        ReductionShape::new(
            WIND,
            vec![wind_east(self.level_m), wind_north(self.level_m)],
            bins,
            bins,
        )
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for ((step, east), north) in chunk.steps.iter().zip(chunk.series[0]).zip(chunk.series[1]) {
            let speed = east.hypot(*north);
            if speed > 0.0 {
                let sector = ((-east).atan2(-north).to_degrees().rem_euclid(360.0) / 22.5 + 0.5)
                    as usize
                    % 16;
                sums[sector * Self::CLASSES.len()
                    + ((speed / 5.0) as usize).min(Self::CLASSES.len() - 1)] += step.hours;
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours: f64 = sums.iter().sum();
        results
            .iter_mut()
            .zip(sums)
            .for_each(|(percent, bin)| *percent = 100.0 * bin / hours);
    }
}

/// Mean speed by month and local hour.
#[derive(Debug, Clone)]
pub(crate) struct ByHour {
    pub(crate) profile: Profile,
    pub(crate) utc_offset_hours: f64,
}

impl ByHour {
    /// A row for each hour that the record has.
    pub(crate) fn table(results: &[f64]) -> Vec<Value> {
        let row = |(hour, months): (usize, &[f64])| {
            let mut row = json!({ "local_hour": hour });
            MONTH_NAMES
                .into_iter()
                .zip(months)
                .for_each(|(month, speed)| row[month] = json!(speed));
            months.iter().any(|speed| !speed.is_nan()).then_some(row)
        };
        results[1..]
            .chunks(12)
            .enumerate()
            .filter_map(row)
            .collect()
    }
}

impl Reduction for ByHour {
    fn shape(&self) -> ReductionShape {
        self.profile
            .shape(WIND, Profile::SUMS + 1 + 24 * ByMonth::SUMS, 1 + 24 * 12)
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        self.profile.measure_shear(sweep, sums);
        self.profile.each_step(sweep, |step, winds| {
            let Some(time) = step.time.filter(|_| self.profile.is_series()) else {
                return;
            };
            let hour = (time.hour + self.utc_offset_hours).rem_euclid(24.0) as usize % 24;
            add(&mut sums[Profile::SUMS], |lane| winds.hours[lane]);
            let months = &mut sums[Profile::SUMS + 1 + hour * ByMonth::SUMS..];
            ByMonth::add_across(months, step, &winds.hours, &winds.speeds);
        });
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let Some(valid_share) = self.profile.valid_share(sums[Profile::SUMS]) else {
            return;
        };
        let means = sums[Profile::SUMS + 1..]
            .chunks(ByMonth::SUMS)
            .flat_map(ByMonth::means);
        results[0] = valid_share;
        results[1..]
            .iter_mut()
            .zip(means)
            .for_each(|(result, mean)| *result = self.profile.factor(sums) * mean);
    }
}
