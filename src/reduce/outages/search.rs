//! The reduction that finds a node's outages: its long runs of one value.

use super::{Outage, Symptom};
use crate::calendar::HOURS_PER_DAY;
use crate::conversions::DEGREES_PER_HOUR;
use crate::grid::{NodeField, earth};
use crate::input::family::{CONVINCING_STEPS, Family, MIN_RECORDED_SHARE};
use crate::numerics::vectorised;
use crate::record::{MIN_MONTH_HOURS, Quantity, Record, Source, Step};
use crate::resource::solar::GLOBAL_HORIZONTAL;
use crate::resource::sweep::{self, Lanes, Sweep};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// An outage for a smaller share of the time changes no mean by enough to matter.
const MIN_SHARE: f32 = 0.01;
/// Weather can hold one value for a day, but not for two, nor for this many steps.
const MIN_STUCK_HOURS: f64 = 2.0 * HOURS_PER_DAY;
const MIN_STUCK_STEPS: f64 = 8.0;
/// Coarse packing can hold a smaller value than this for days, as in a sheltered bay.
const MIN_STUCK_VALUE: f64 = 0.2;
/// A node that changes at a smaller share of its steps is made up, or coarsely packed.
const MIN_CHANGING_SHARE: f64 = 0.25;
/// Sunshine is judged within this many hours of solar noon.
const MIDDAY_HOURS: f64 = 3.0;
/// Nearer to a pole than this, the winter sun is too low at midday to be sure of.
const MAX_SUNNY_LAT: f64 = 60.0;

// The running sums of a node. Steps are numbered from 1 here, so that 0 means none.
/// The hours that have a value. It is also the clock by which a run is timed.
const RECORDED_HOURS: usize = 0;
/// The hours at which the value is near zero, and is not zero.
const FAINT_HOURS: usize = 1;
const PREVIOUS_VALUE: usize = 2;
/// The hours at which the value is zero, or is that of the step before.
const UNCHANGED_HOURS: usize = 3;
/// The latest run of one value: its hours, its first step, and the clock at its end.
const RUN: usize = 4;
/// The long runs of zeros: their hours, their first step and their last.
const ZEROS: usize = 7;
/// The same for the long runs of any other value.
const STUCK: usize = 10;
const SUMS: usize = 13;
/// The results of a node are the share of its outage, its first and last steps, and 1 if it is
/// stuck.
const RESULTS: usize = 4;

/// Looks for outages in one family of quantities.
#[derive(Debug)]
pub(in crate::reduce) struct OutageSearch {
    source: Source,
    family: Family,
    quantities: Vec<Quantity>,
    zeros_are: Symptom,
    record_hours: f64,
    sweeps: bool,
}

impl OutageSearch {
    /// The searches of the quantities that `reductions` read, so that nothing more has to be read.
    pub(in crate::reduce) fn beside(reductions: &[&dyn Reduction], record: &Record) -> Vec<Self> {
        let shapes: Vec<ReductionShape> = reductions.iter().map(|other| other.shape()).collect();
        let steps = &record.timeline.steps;
        if shapes.is_empty() || steps.len() < CONVINCING_STEPS {
            return Vec::new();
        }
        let read = Vec::from_iter(shapes.iter().flat_map(|shape| shape.quantities.clone()));
        let search = |family, quantities, zeros_are| Self {
            source: shapes[0].source,
            family,
            quantities,
            zeros_are,
            record_hours: record.timeline.hours(),
            // It takes the values in a form in which they are wanted anyway. A sweep has no places.
            sweeps: zeros_are != Symptom::DarkNoons && shapes.iter().any(|shape| shape.sweeps),
        };

        let are_months = steps.iter().all(|step| step.hours >= MIN_MONTH_HOURS);
        let mut searches = Vec::new();
        for (family, mut quantities) in Family::group(&read) {
            let is_sunshine = family == Family::Sunshine;
            // The beam is truly zero for days on end under cloud.
            if is_sunshine && !are_months {
                quantities.retain(|&quantity| quantity == GLOBAL_HORIZONTAL);
            }
            if quantities.is_empty() {
                continue;
            }
            if is_sunshine && record.interval_hours < HOURS_PER_DAY {
                searches.push(search(family, quantities, Symptom::DarkNoons));
            } else {
                searches.push(search(family, quantities, Symptom::Zeros));
            }
        }
        if let Some(&period) = read.iter().find(|other| other.period_kind().is_some()) {
            searches.push(search(Family::Waves, vec![period], Symptom::ZeroPeriods));
        }
        searches
    }

    /// The longest outage in `field`, which holds the results of this reduction.
    pub(in crate::reduce) fn longest_in(&self, field: &NodeField) -> Option<Outage> {
        let (nodes, _) = field.values.as_chunks::<RESULTS>();
        // A series that is zero throughout is made up, and leaves an empty map that says so.
        if !nodes.iter().any(|&[share, ..]| share < 1.0) {
            return None;
        }

        let width = field.window.width();
        let mut outages = Vec::new();
        for (index, &[share, first_step, last_step, is_stuck]) in nodes.iter().enumerate() {
            if share >= MIN_SHARE {
                let column = field.window.columns.start + (index % width) as i64;
                let row = field.window.rows.start + (index / width) as i64;
                outages.push(Outage {
                    symptom: if is_stuck == 1.0 {
                        Symptom::Stuck
                    } else {
                        self.zeros_are
                    },
                    share,
                    lon: earth::wrap(field.source_grid.x.at(column)),
                    lat: field.source_grid.y.at(row),
                    first_step: first_step as usize,
                    last_step: last_step as usize,
                });
            }
        }
        outages.into_iter().reduce(Outage::longer)
    }

    /// Whether a zero at this step and node would be no mere night.
    fn is_judged(&self, step: &Step, node: Node) -> bool {
        if self.zeros_are != Symptom::DarkNoons {
            return true;
        }
        step.time.is_some_and(|time| {
            let solar_hour = (time.hour + node.lon / DEGREES_PER_HOUR).rem_euclid(HOURS_PER_DAY);
            (solar_hour - HOURS_PER_DAY / 2.0).abs() <= MIDDAY_HOURS
        })
    }

    /// Adds a step whose `value` is zero, or is the previous one, before the clock has moved on.
    fn add_unchanged(&self, sums: &mut [f64], step: &Step, value: f64) {
        let number = (step.index + 1) as f64;
        let clock = sums[RECORDED_HOURS];
        let [mut run_hours, mut run_first, run_end] = [sums[RUN], sums[RUN + 1], sums[RUN + 2]];
        if run_first == 0.0 || run_end != clock || value != sums[PREVIOUS_VALUE] {
            run_hours = 0.0;
            run_first = number;
        }
        let hours_before = run_hours;
        run_hours += step.hours;
        sums[RUN..RUN + 3].copy_from_slice(&[run_hours, run_first, clock + step.hours]);
        sums[UNCHANGED_HOURS] += step.hours;

        let (runs, min_hours) = if value == 0.0 && self.zeros_are == Symptom::DarkNoons {
            (ZEROS, 2.0 * MIDDAY_HOURS)
        } else if value == 0.0 {
            (ZEROS, HOURS_PER_DAY)
        } else {
            (STUCK, MIN_STUCK_HOURS.max(MIN_STUCK_STEPS * step.hours))
        };
        if run_hours < min_hours || (runs == STUCK && value < MIN_STUCK_VALUE) {
            return;
        }

        let was_long = hours_before >= min_hours;
        sums[runs] += if was_long { step.hours } else { run_hours };
        if sums[runs + 1] == 0.0 || run_first < sums[runs + 1] {
            sums[runs + 1] = run_first;
        }
        sums[runs + 2] = sums[runs + 2].max(number);
    }

    /// Does [`add_unchanged`](Self::add_unchanged) in each lane that needs it.
    fn add_unchanged_lanes(&self, sums: &mut [Lanes], step: &Step, values: &Lanes) {
        for (lane, &value) in values.iter().enumerate() {
            if is_unchanged(value, sums[PREVIOUS_VALUE][lane]) {
                let mut of_node: [f64; SUMS] = std::array::from_fn(|sum| sums[sum][lane]);
                self.add_unchanged(&mut of_node, step, value);
                for (sum, number) in sums.iter_mut().zip(of_node) {
                    sum[lane] = number;
                }
            }
        }
    }

    /// Weather that truly comes down to zero is near zero more often than it is at zero. No wind
    /// is calm for a whole day, however light it is otherwise.
    fn has_false_zeros(&self, sums: &[f64]) -> bool {
        let faint_hours = match self.family {
            Family::Wind(_) => 0.0,
            _ => sums[FAINT_HOURS],
        };
        // A node that never has a period is a model's land, which is rightly skipped.
        let is_land = self.zeros_are == Symptom::ZeroPeriods && sums[ZEROS] == sums[RECORDED_HOURS];
        sums[ZEROS] > faint_hours && !is_land
    }

    /// Temperatures can truly stay at one value, as deep water and freezing water do.
    fn is_stuck(&self, sums: &[f64]) -> bool {
        let is_restless = matches!(self.family, Family::Wind(_) | Family::Waves);
        let changing_hours = sums[RECORDED_HOURS] - sums[UNCHANGED_HOURS];
        let briefly_unchanged_hours = sums[UNCHANGED_HOURS] - sums[STUCK] - sums[ZEROS];
        is_restless
            && self.zeros_are == Symptom::Zeros
            && sums[STUCK] > sums[ZEROS]
            && changing_hours > briefly_unchanged_hours
            && changing_hours > MIN_CHANGING_SHARE * sums[RECORDED_HOURS]
    }
}

/// The larger magnitude of two values, which is NaN if the second is.
#[inline(always)]
fn larger_magnitude(magnitude: f64, value: f64) -> f64 {
    if magnitude > value.abs() {
        magnitude
    } else {
        value.abs()
    }
}

#[inline(always)]
fn is_unchanged(value: f64, previous: f64) -> bool {
    (value == 0.0) | (value == previous)
}

impl Reduction for OutageSearch {
    fn shape(&self) -> ReductionShape {
        ReductionShape {
            sweeps: self.sweeps,
            ..ReductionShape::new(self.source, self.quantities.clone(), SUMS, RESULTS)
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let faint = f64::from(self.family.faint());
        for (position, step) in chunk.steps.iter().enumerate() {
            if !self.is_judged(step, chunk.node) {
                continue;
            }
            let values = chunk.series.iter().map(|series| series[position]);
            let value = values.fold(0.0, larger_magnitude);
            if is_unchanged(value, sums[PREVIOUS_VALUE]) {
                self.add_unchanged(sums, step, value);
            }

            sums[PREVIOUS_VALUE] = value;
            if !value.is_nan() {
                sums[RECORDED_HOURS] += step.hours;
            }
            if value > 0.0 && value < faint {
                sums[FAINT_HOURS] += step.hours;
            }
        }
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        let faint = f64::from(self.family.faint());
        vectorised(
            #[inline(always)]
            || {
                for (position, step) in sweep.steps.iter().enumerate() {
                    let mut values = Lanes::all(0.0);
                    for quantity in 0..self.quantities.len() {
                        sweep.apply(quantity, position, &mut values, larger_magnitude);
                    }

                    // Weather seldom repeats a value, so as a rule no lane needs a closer look.
                    let pairs = values.iter().zip(sums[PREVIOUS_VALUE].iter());
                    let unchanged = pairs.filter(|&(&value, &last)| is_unchanged(value, last));
                    if unchanged.count() > 0 {
                        self.add_unchanged_lanes(sums, step, &values);
                    }

                    let hours_if = |holds: bool| if holds { step.hours } else { 0.0 };
                    sums[PREVIOUS_VALUE] = values;
                    sweep::add(&mut sums[RECORDED_HOURS], |lane| {
                        hours_if(values[lane] >= 0.0)
                    });
                    sweep::add(&mut sums[FAINT_HOURS], |lane| {
                        hours_if((values[lane] > 0.0) & (values[lane] < faint))
                    });
                }
            },
        );
    }

    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]) {
        let has_polar_night = self.family == Family::Sunshine && node.lat.abs() > MAX_SUNNY_LAT;
        let is_too_sparse = self.zeros_are != Symptom::DarkNoons
            && sums[RECORDED_HOURS] < MIN_RECORDED_SHARE * self.record_hours;
        if has_polar_night || is_too_sparse || sums[RECORDED_HOURS] == 0.0 {
            return;
        }

        results.fill(0.0);
        let is_stuck = self.is_stuck(sums);
        if is_stuck || self.has_false_zeros(sums) {
            let runs = if is_stuck { STUCK } else { ZEROS };
            results[0] = sums[runs] / sums[RECORDED_HOURS];
            results[1] = sums[runs + 1] - 1.0;
            results[2] = sums[runs + 2] - 1.0;
            results[3] = f64::from(u8::from(is_stuck));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::record::Timeline;
    use crate::resource::sweep::{LANES, Values};
    use crate::resource::wind::{WIND, wind_east, wind_north};
    use crate::testing::seeded;

    const STEPS: usize = 24;

    fn plane() -> impl Strategy<Value = Vec<f32>> {
        let value = prop::sample::select(vec![0.0, 0.0, 0.0, -0.4, 7.0, 7.0, f32::NAN]);
        prop::collection::vec(value, STEPS * LANES)
    }

    proptest! {
        #![proptest_config(seeded(4))]

        #[test]
        fn each_lane_counts_as_one_node_does(east in plane(), north in plane()) {
            let search = OutageSearch {
                source: WIND,
                family: Family::Wind(10.0),
                quantities: vec![wind_east(10.0), wind_north(10.0)],
                zeros_are: Symptom::Zeros,
                record_hours: STEPS as f64,
                sweeps: true,
            };
            let steps = &Timeline::even(STEPS).steps;
            let values = Values::Planes { planes: &[&east, &north], nodes: LANES, stride: LANES };
            let mut swept = [Lanes::all(0.0); SUMS];
            search.sweep(&Sweep { pass: 0, steps, values }, &mut swept);

            for lane in 0..LANES {
                let of_node = |plane: &[f32]| -> Vec<f64> {
                    plane[lane..].iter().step_by(LANES).map(|&value| value.into()).collect()
                };
                let node = Node { lon: 0.0, lat: 0.0, depth_m: None };
                let series: &[&[f64]] = &[&of_node(&east), &of_node(&north)];
                let mut plain = [0.0; SUMS];
                search.add(SeriesChunk { node, pass: 0, steps, series }, &mut plain);
                let bits = |sums: &[f64]| Vec::from_iter(sums.iter().map(|sum| sum.to_bits()));
                prop_assert_eq!(bits(&sweep::of_lane(&swept, lane)), bits(&plain));
            }
        }
    }
}
