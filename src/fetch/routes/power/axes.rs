//! Choosing the nodes and the hours of an order on the axes of a store.

use std::ops::Range;

use crate::calendar::{Calendar, Date, SECONDS_PER_HOUR};
use crate::fetch::route::Years;
use crate::input::cf_time::{self, Encoded};
use crate::numerics::median;

pub(super) const HOUR_S: i64 = SECONDS_PER_HOUR as i64;
/// A chunk is not worth its download for this many hours at an end of the period. A record counts
/// as whole years if it lacks less than a week.
const MAX_SPARED_HOURS: usize = 48;
/// Coordinates that are stored in 32 bits are off by less than this share of a step.
const STEP_TOLERANCE: f64 = 1e-3;
/// POWER's grids are much coarser. The limit bounds the memory that one hour's map takes.
const MIN_STEP_DEG: f64 = 0.09;

/// Some nodes of an axis, in rising order of their coordinates.
pub(super) struct Nodes {
    /// The index of each in the store.
    pub(super) indices: Vec<usize>,
    pub(super) degrees: Vec<f64>,
}

impl Nodes {
    /// The latitudes from the last at or below `south` to the first at or above `north`.
    pub(super) fn of_latitude(axis: &[f64], south: f64, north: f64) -> Result<Self, String> {
        Self::around(axis, south, north, &[0.0])
    }

    /// The same for longitudes, which run on past 180° whichever way the store counts them.
    pub(super) fn of_longitude(axis: &[f64], west: f64, east: f64) -> Result<Self, String> {
        Self::around(axis, west, east, &[-720.0, -360.0, 0.0, 360.0, 720.0])
    }

    fn around(axis: &[f64], low: f64, high: f64, turns_deg: &[f64]) -> Result<Self, String> {
        let mut steps = Vec::from_iter(axis.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        let step = if steps.is_empty() {
            0.0
        } else {
            median(&mut steps)
        };
        if step < MIN_STEP_DEG {
            return Err(format!(
                "its nodes are {step}° apart, unlike those of NASA POWER"
            ));
        }
        let tolerance = STEP_TOLERANCE * step;
        let reach = low - step + tolerance..high + step - tolerance;

        let mut nodes = Vec::new();
        for turn_deg in turns_deg {
            let turned = axis.iter().map(|degrees| degrees + turn_deg).enumerate();
            nodes.extend(turned.filter(|(_, degrees)| reach.contains(degrees)));
        }
        nodes.sort_by(|one, other| one.1.total_cmp(&other.1));
        // No meridian is taken twice, whether the store repeats it or the box circles the globe.
        nodes.dedup_by(|one, other| one.1 - other.1 < tolerance);
        let first = nodes.first().map_or(0.0, |node| node.1);
        nodes.retain(|node| node.1 < first + 360.0 - tolerance);

        let is_one_step = |pair: &[(usize, f64)]| (pair[1].1 - pair[0].1 - step).abs() < tolerance;
        if nodes.len() < 2 || !nodes.windows(2).all(is_one_step) {
            return Err(format!(
                "it has no even row of nodes from {low:.2}° to {high:.2}°"
            ));
        }
        let (indices, degrees) = nodes.into_iter().unzip();
        Ok(Self { indices, degrees })
    }

    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    /// Cuts the nodes wherever they pass from one chunk to another.
    pub(super) fn by_chunk(&self, chunk_length: usize) -> Vec<Range<usize>> {
        let share_a_chunk = |one: &usize, other: &usize| one / chunk_length == other / chunk_length;
        let mut start = 0;
        let mut runs = Vec::new();
        for run in self.indices.chunk_by(share_a_chunk) {
            runs.push(start..start + run.len());
            start += run.len();
        }
        runs
    }
}

/// A time axis whose steps are the hours, one after another. Steps are indices in the store.
#[derive(Clone, Copy)]
pub(super) struct Hours {
    first_start_s: i64,
    count: usize,
}

impl Hours {
    pub(super) fn decode(time: &Encoded) -> Result<Self, String> {
        let (stamps, calendar) = cf_time::decode(time)?;
        let instants: Option<Vec<i64>> = stamps.iter().map(|stamp| stamp.instant()).collect();
        let instants = instants.unwrap_or_default();
        let is_hourly = instants.windows(2).all(|pair| pair[1] - pair[0] == HOUR_S);

        match instants.first() {
            // POWER stamps the mean of an hour at its start, and MERRA-2 itself at its middle.
            Some(first) if is_hourly && calendar == Calendar::Gregorian => Ok(Self {
                first_start_s: first - first.rem_euclid(HOUR_S),
                count: instants.len(),
            }),
            _ => Err("its steps are not one hour after another. Give an hourly store".to_owned()),
        }
    }

    pub(super) fn start_s(self, step: usize) -> i64 {
        self.first_start_s + HOUR_S * step as i64
    }

    pub(super) fn date(self, step: usize) -> Date {
        Calendar::Gregorian.date(self.start_s(step))
    }

    /// The first and the last day of some steps, in words.
    pub(super) fn days(self, steps: &Range<usize>) -> String {
        let first = self.date(steps.start).day_text();
        let last = self.date(steps.end.saturating_sub(1)).day_text();
        format!("{first} to {last}")
    }

    pub(super) fn all(self) -> Range<usize> {
        0..self.count
    }

    /// The steps that the axis has in these years.
    pub(super) fn within(self, years: &Years) -> Range<usize> {
        let step_at = |year: i64| {
            let hours = (new_year_s(year) - self.first_start_s) / HOUR_S;
            hours.clamp(0, self.count as i64) as usize
        };
        step_at(i64::from(*years.start()))..step_at(i64::from(*years.end()) + 1)
    }
}

/// The instant at which a year begins.
pub(super) fn new_year_s(year: i64) -> i64 {
    let seconds = Calendar::Gregorian.seconds(Date::midnight(year, 1, 1));
    seconds.expect("every year has a first day")
}

/// `steps` without a few hours at either end for which a whole further chunk would be downloaded.
pub(super) fn without_stray_hours(steps: Range<usize>, chunk_length: usize) -> Range<usize> {
    // With short chunks there is little to save, and a short record has no hours to spare.
    let is_stray =
        |hours: usize| hours <= MAX_SPARED_HOURS && 100 * hours < chunk_length.min(steps.len());
    let leading = steps.start.next_multiple_of(chunk_length) - steps.start;
    let trailing = steps.end % chunk_length;
    let [leading, trailing] =
        [leading, trailing].map(|hours| if is_stray(hours) { hours } else { 0 });
    steps.start + leading..steps.end - trailing
}

/// What two ranges share. It is empty if they do not meet.
pub(super) fn overlap(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    let start = one.start.max(other.start);
    start..one.end.min(other.end).max(start)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn hours(values: &[f64]) -> Result<Hours, String> {
        Hours::decode(&Encoded {
            values,
            units: "hours since 1980-12-31 00:00:00",
            calendar: "proleptic_gregorian",
            is_climatology: false,
        })
    }

    #[test]
    fn the_default_years_are_one_chunk_of_the_real_axis() {
        const CHUNK_HOURS: usize = 70_128;
        let axis = hours(&Vec::from_iter((0..429_000).map(f64::from))).unwrap();
        let steps = without_stray_hours(axis.within(&(2013..=2020)), CHUNK_HOURS);

        assert_eq!(axis.days(&steps), "2013-01-01 to 2020-12-30");
        assert_eq!(steps.start / CHUNK_HOURS, (steps.end - 1) / CHUNK_HOURS);

        let across = axis.within(&(2020..=2021));
        assert_eq!(without_stray_hours(across.clone(), CHUNK_HOURS), across);
    }

    #[test]
    fn days_are_not_taken_for_hours() {
        assert!(hours(&[0.0, 24.0, 48.0]).is_err());
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_nodes_enclose_any_box_however_the_store_counts_longitudes(
            first in prop::sample::select(&[-180.0, 0.0][..]),
            is_falling in any::<bool>(),
            west in -180.0..180.0,
            width in 0.7..358.0,
        ) {
            let mut axis = Vec::from_iter((0..576).map(|index| first + 0.625 * f64::from(index)));
            if is_falling {
                axis.reverse();
            }
            let nodes = Nodes::of_longitude(&axis, west, west + width).unwrap();

            prop_assert!((-0.001..0.625).contains(&(west - nodes.degrees[0])));
            let beyond = nodes.degrees[nodes.len() - 1] - (west + width);
            prop_assert!((-0.001..0.625).contains(&beyond));
            for (&index, degrees) in nodes.indices.iter().zip(&nodes.degrees) {
                prop_assert_eq!((degrees - axis[index]).rem_euclid(360.0), 0.0);
            }
        }
    }
}
