//! Leaving out of a station the steps in which its logger had stopped.

use super::provider::{MIN_VALID_SHARE, series_column_left_out};
use super::{Station, StationFile, marks};
use crate::input::kinds::{SeriesKind, is_sunlit};
use crate::input::units::Unit;
use crate::record::{Gauge, Stalls, Step};
use crate::resource::solar::GLOBAL_HORIZONTAL;
use crate::resource::wind::{wind_east, wind_north};
use crate::text::Notice;

/// The Bohai Sea, at this latitude, is the nearest to the equator that freezes.
const MIN_ICE_LAT_DEG: f64 = 37.0;
/// Beyond this latitude there may be ice in any month.
const POLAR_LAT_DEG: f64 = 60.0;
/// The months of most ice, from 0: January to April, and July to October.
const NORTHERN_ICE_MONTHS: std::ops::Range<usize> = 0..4;
const SOUTHERN_ICE_MONTHS: std::ops::Range<usize> = 6..10;

/// Where the values of a stopped logger were blanked.
pub(super) struct Stopped {
    /// There is one flag for each step.
    steps: Vec<bool>,
    /// There is one flag for each column.
    columns: Vec<bool>,
}

impl Station {
    /// Blanks the stretches in which an instrument had stopped, and any zeros that the user has
    /// named as missing. The night's zeros are always kept.
    pub(super) fn blank_stalls(
        &mut self,
        file: &StationFile,
        notices: &mut Vec<Notice>,
    ) -> Stopped {
        let zero_is_missing = file.spec.missing_value == Some(0.0);
        let lat_deg = self.place.map(|[_, lat]| lat);
        let is_sunlit = &|step: &Step| lat_deg.is_some_and(|lat| is_sunlit(step, lat));
        let may_be_frozen =
            &|step: &Step| !zero_is_missing && lat_deg.is_some_and(|lat| may_be_frozen(step, lat));

        let steps = &self.record.timeline.steps;
        let mut stretches = Vec::new();
        let mut iced = Vec::new();
        for (index, &quantity) in self.record.quantities.iter().enumerate() {
            let gauge = match file.columns[index].measure.unit {
                Unit::Metre => Gauge::Waves { may_be_frozen },
                Unit::WattPerSquareMetre if quantity == GLOBAL_HORIZONTAL => {
                    Gauge::GlobalRadiation { is_sunlit }
                }
                Unit::WattPerSquareMetre => Gauge::Beam { is_sunlit },
                Unit::MetrePerSecond if quantity.height_as(wind_north).is_none() => Gauge::Wind,
                Unit::Celsius => Gauge::Temperature,
                _ => continue,
            };
            let mut stalls = Stalls::find(steps, &self.readings(index), gauge);
            if zero_is_missing {
                stalls.settle_zeros_as_missing();
            }
            notices.extend(stalls.notices(file.headings[index]));
            stretches.extend(stalls.missing().map(|stretch| (index, stretch)));
            iced.extend(stalls.iced().flatten());
        }

        let mut stopped = Stopped {
            steps: vec![false; steps.len()],
            columns: vec![false; self.columns.len()],
        };
        for (stalled, stretch) in stretches {
            stopped.steps[stretch.clone()].fill(true);
            for (index, values) in self.columns.iter_mut().enumerate() {
                // An instrument of the same kind that stood still as long had stopped with it.
                let values = &mut values[stretch.clone()];
                let unit = file.columns[index].measure.unit;
                let is_alike = unit == file.columns[stalled].measure.unit;
                let stood_still = !varies(values) && (values.len() > 1 || values[0] == 0.0);
                if index == stalled || (is_alike && stood_still) {
                    values.fill(f64::NAN);
                    stopped.columns[index] = true;
                }
            }
        }

        self.fill_periods(&iced, file);
        if zero_is_missing {
            self.blank_zeros(file);
        }
        stopped
    }

    /// Gives the mean period to the `iced` steps that have none, since they would count as missing.
    fn fill_periods(&mut self, iced: &[usize], file: &StationFile) {
        for (periods_s, column) in self.columns.iter_mut().zip(&file.columns) {
            if column.measure.unit != Unit::Second {
                continue;
            }
            let valid = periods_s.iter().filter(|&&period_s| period_s > 0.0);
            let mean_s = valid.clone().sum::<f64>() / valid.count() as f64;
            for &step in iced {
                if periods_s[step].is_nan() || periods_s[step] <= 0.0 {
                    periods_s[step] = mean_s;
                }
            }
        }
    }

    fn blank_zeros(&mut self, file: &StationFile) {
        for (values, column) in self.columns.iter_mut().zip(&file.columns) {
            if column.measure.unit != Unit::WattPerSquareMetre {
                marks::blank(values, 0.0);
            }
        }
    }

    /// The values of the column at `index`. One component of the wind may truly be 0, so the two
    /// are judged together, by their speed.
    fn readings(&self, index: usize) -> Vec<f64> {
        let values = &self.columns[index];
        let Some(height_m) = self.record.quantities[index].height_as(wind_east) else {
            return values.clone();
        };
        let north = self.values(wind_north(height_m)).unwrap_or_default();
        let pairs = values.iter().zip(north);
        pairs.map(|(east, north)| east.hypot(*north)).collect()
    }

    /// Makes a gap of the `stopped` steps that no longer hold enough for `kind`, and drops each
    /// stopped column that has become too sparse and is not needed.
    pub(super) fn leave_out(
        &mut self,
        stopped: &Stopped,
        kind: &SeriesKind,
        file: &StationFile,
        notices: &mut Vec<Notice>,
    ) {
        let is_kept = |&step: &usize| {
            let held = self.record.quantities.iter().zip(&self.columns);
            let valid = held.filter(|(_, values)| !values[step].is_nan());
            !stopped.steps[step] || (kind.is_complete)(&Vec::from_iter(valid.map(|it| *it.0)))
        };
        let kept: Vec<usize> = (0..stopped.steps.len()).filter(is_kept).collect();
        if kept.is_empty() {
            return;
        }
        if kept.len() < stopped.steps.len() {
            self.record.timeline.keep(&kept);
            for values in &mut self.columns {
                *values = kept.iter().map(|&step| values[step]).collect();
            }
        }

        for index in (0..self.columns.len()).rev() {
            let valid = self.columns[index].iter().filter(|value| !value.is_nan());
            let share = valid.count() as f64 / kept.len() as f64;
            let mut rest = self.record.quantities.clone();
            rest.remove(index);
            if stopped.columns[index] && share < MIN_VALID_SHARE && (kind.is_complete)(&rest) {
                self.record.quantities = rest;
                self.columns.remove(index);
                notices.push(series_column_left_out(file.headings[index], 100.0 * share));
            }
        }
    }
}

fn varies(values: &[f64]) -> bool {
    let mut valid = values.iter().filter(|value| !value.is_nan());
    let first = valid.next();
    valid.any(|value| Some(value) != first)
}

fn may_be_frozen(step: &Step, lat_deg: f64) -> bool {
    let months = if lat_deg > 0.0 {
        NORTHERN_ICE_MONTHS
    } else {
        SOUTHERN_ICE_MONTHS
    };
    let is_winter = step.month.is_none_or(|month| months.contains(&month));
    lat_deg.abs() >= POLAR_LAT_DEG || (lat_deg.abs() >= MIN_ICE_LAT_DEG && is_winter)
}
