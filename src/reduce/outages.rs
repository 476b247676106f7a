//! Outages: times at which a gridded series holds zeros in place of its values.
//!
//! A failed download or a model's restart leaves them anywhere in a record, so they are counted
//! while it is read. Weather that truly comes down to zero is near zero more often than it is at
//! zero, and a fill is not. A made-up calm and sea ice look like a fill, so the zeros are kept and
//! the reader is warned.

use serde::{Deserialize, Serialize};

use crate::calendar::HOURS_PER_DAY;
use crate::grid::{NodeField, earth};
use crate::input::Series;
use crate::input::family::{CONVINCING_STEPS, Family, MIN_RECORDED_SHARE};
use crate::numerics::vectorised;
use crate::record::{MIN_MONTH_HOURS, Quantity, Record, Source, Step};
use crate::resource::solar::GLOBAL_HORIZONTAL;
use crate::resource::sweep::{self, Lanes, Sweep};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};
use crate::text::{Notice, notices};

/// Zeros for a smaller share of the time change no mean by enough to matter.
const MIN_ZERO_SHARE: f32 = 0.01;
/// Sunshine is judged within this many hours of solar noon.
const MIDDAY_HOURS: f64 = 3.0;
/// Nearer to a pole than this, the winter sun is too low at midday to be sure of.
const MAX_SUNNY_LAT: f64 = 60.0;
const DEGREES_PER_HOUR: f64 = 15.0;

// The running sums of a node. The first three are hours, and the steps count from 1.
const ZERO_HOURS: usize = 0;
const FAINT_HOURS: usize = 1;
const RECORDED_HOURS: usize = 2;
const FIRST_ZERO_STEP: usize = 3;
const LAST_ZERO_STEP: usize = 4;
const SUMS: usize = 5;
/// The results of a node are its share of zeros, and its first and last step with one.
const RESULTS: usize = 3;

notices! {
    fn zeros_in_time(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "it holds exactly 0 for {percent:.0} % of the time at {place}, first at {first} and \
             last at {last}, and seldom comes near 0 otherwise. The zeros count as true values, \
             and lower the means. If they stand for missing data, remove those steps from the \
             files, or add `missing_value = 0` to this input; a node that then lacks a fifth of \
             the record has no data",
        es: "vale exactamente 0 el {percent:.0} % del tiempo en {place}, por primera vez en \
             {first} y por última en {last}, y fuera de eso casi nunca se acerca a 0. Los ceros \
             cuentan como valores reales y bajan los promedios. Si representan datos faltantes, \
             quite esos pasos de los archivos o añada `missing_value = 0` a este insumo; un nodo \
             al que entonces le falte una quinta parte del registro queda sin datos",
    }

    fn zeros_at_midday(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "it holds exactly 0 for {percent:.0} % of the time around noon at {place}, first at \
             {first} and last at {last}. No sky is that dark, but the zeros count as true values, \
             and lower the totals. Remove those days from the files, or download them again",
        es: "vale exactamente 0 el {percent:.0} % del tiempo en torno al mediodía en {place}, por \
             primera vez en {first} y por última en {last}. Ningún cielo es tan oscuro, pero los \
             ceros cuentan como valores reales y bajan los totales. Quite esos días de los \
             archivos o descárguelos de nuevo",
    }
}

/// The node of an input that is zero for the longest, and when.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outage {
    share: f32,
    lon: f64,
    lat: f64,
    first_step: usize,
    last_step: usize,
    /// Whether the series has true zeros at night, so that 0 cannot be declared missing.
    has_nights: bool,
}

impl Outage {
    /// The longer of two. A tie goes by place, so that the order of the search does not matter.
    pub(crate) fn longer(self, other: Self) -> Self {
        let rank = |outage: &Self| (outage.share, -outage.lat, -outage.lon);
        if rank(&other) > rank(&self) {
            other
        } else {
            self
        }
    }

    /// The warning, for the `series` in which it was found.
    pub(crate) fn notice(&self, series: &Series) -> Notice {
        let percent = 100.0 * self.share;
        let place = format!("{:.3},{:.3}", self.lon, self.lat);
        let first = series.describe_step(self.first_step);
        let last = series.describe_step(self.last_step);
        if self.has_nights {
            zeros_at_midday(percent, &place, &first, &last)
        } else {
            zeros_in_time(percent, &place, &first, &last)
        }
    }
}

/// A reduction that counts the zeros of one family of quantities.
#[derive(Debug)]
pub(super) struct ZeroCount {
    source: Source,
    family: Family,
    quantities: Vec<Quantity>,
    has_nights: bool,
    record_hours: f64,
    sweeps: bool,
}

impl ZeroCount {
    /// The counts for the quantities that `reductions` read, so that nothing more has to be read.
    pub(super) fn beside(reductions: &[&dyn Reduction], record: &Record) -> Vec<Self> {
        let shapes: Vec<ReductionShape> = reductions.iter().map(|other| other.shape()).collect();
        let steps = &record.timeline.steps;
        if shapes.is_empty() || steps.len() < CONVINCING_STEPS {
            return Vec::new();
        }
        let are_months = steps.iter().all(|step| step.hours >= MIN_MONTH_HOURS);
        let read = shapes.iter().flat_map(|shape| shape.quantities.clone());

        let mut counts = Vec::new();
        for (family, mut quantities) in Family::group(&Vec::from_iter(read)) {
            let is_sunshine = family == Family::Sunshine;
            // The beam is truly zero for days on end under cloud.
            if is_sunshine && !are_months {
                quantities.retain(|&quantity| quantity == GLOBAL_HORIZONTAL);
            }
            if !quantities.is_empty() {
                counts.push(Self {
                    source: shapes[0].source,
                    family,
                    quantities,
                    has_nights: is_sunshine && record.interval_hours < HOURS_PER_DAY,
                    record_hours: record.timeline.hours(),
                    // It takes the values in a form in which they are wanted anyway.
                    sweeps: !is_sunshine && shapes.iter().any(|shape| shape.sweeps),
                });
            }
        }
        counts
    }

    /// The longest outage in `field`, which holds the results of this reduction.
    pub(super) fn longest_in(&self, field: &NodeField) -> Option<Outage> {
        let (nodes, _) = field.values.as_chunks::<RESULTS>();
        // A series that is zero throughout is made up, and leaves an empty map that says so.
        if !nodes.iter().any(|&[share, ..]| share < 1.0) {
            return None;
        }

        let width = field.window.width();
        let mut outages = Vec::new();
        for (index, &[share, first_step, last_step]) in nodes.iter().enumerate() {
            if share >= MIN_ZERO_SHARE {
                let column = field.window.columns.start + (index % width) as i64;
                let row = field.window.rows.start + (index / width) as i64;
                outages.push(Outage {
                    share,
                    lon: earth::wrap(field.source_grid.x.at(column)),
                    lat: field.source_grid.y.at(row),
                    first_step: first_step as usize,
                    last_step: last_step as usize,
                    has_nights: self.has_nights,
                });
            }
        }
        outages.into_iter().reduce(Outage::longer)
    }

    /// Whether a zero at this step and node would be no mere night.
    fn is_judged(&self, step: &Step, node: Node) -> bool {
        if !self.has_nights {
            return true;
        }
        step.time.is_some_and(|time| {
            let solar_hour = (time.hour + node.lon / DEGREES_PER_HOUR).rem_euclid(HOURS_PER_DAY);
            (solar_hour - HOURS_PER_DAY / 2.0).abs() <= MIDDAY_HOURS
        })
    }
}

/// Widens the span from the `first` to the `last` step with a zero, so that it takes in `step`.
fn note_zero(first: &mut f64, last: &mut f64, step: &Step) {
    let number = (step.index + 1) as f64;
    if *first == 0.0 || number < *first {
        *first = number;
    }
    *last = last.max(number);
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

impl Reduction for ZeroCount {
    fn shape(&self) -> ReductionShape {
        ReductionShape {
            sweeps: self.sweeps,
            ..ReductionShape::new(self.source, self.quantities.clone(), SUMS, RESULTS)
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let faint = f64::from(self.family.faint());
        for (position, step) in chunk.steps.iter().enumerate() {
            let values = chunk.series.iter().map(|series| series[position]);
            let magnitude = values.fold(0.0, larger_magnitude);
            if magnitude.is_nan() || !self.is_judged(step, chunk.node) {
                continue;
            }

            sums[RECORDED_HOURS] += step.hours;
            if magnitude == 0.0 {
                sums[ZERO_HOURS] += step.hours;
                let (before, last) = sums.split_at_mut(LAST_ZERO_STEP);
                note_zero(&mut before[FIRST_ZERO_STEP], &mut last[0], step);
            } else if magnitude < faint {
                sums[FAINT_HOURS] += step.hours;
            }
        }
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        let [zero_hours, faint_hours, recorded_hours, first, last] = sums else {
            unreachable!("the shape has five sums");
        };
        let faint = f64::from(self.family.faint());
        vectorised(
            #[inline(always)]
            || {
                for (position, step) in sweep.steps.iter().enumerate() {
                    let mut magnitudes = Lanes::all(0.0);
                    for quantity in 0..self.quantities.len() {
                        sweep.apply(quantity, position, &mut magnitudes, larger_magnitude);
                    }

                    let hours_if = |holds: bool| if holds { step.hours } else { 0.0 };
                    sweep::add(recorded_hours, |lane| hours_if(magnitudes[lane] >= 0.0));
                    sweep::add(faint_hours, |lane| {
                        hours_if((magnitudes[lane] > 0.0) & (magnitudes[lane] < faint))
                    });

                    let zeros = magnitudes.iter().filter(|&&magnitude| magnitude == 0.0);
                    if zeros.count() == 0 {
                        continue;
                    }
                    for (lane, &magnitude) in magnitudes.iter().enumerate() {
                        if magnitude == 0.0 {
                            zero_hours[lane] += step.hours;
                            note_zero(&mut first[lane], &mut last[lane], step);
                        }
                    }
                }
            },
        );
    }

    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]) {
        let is_too_far_north_or_south =
            self.family == Family::Sunshine && node.lat.abs() > MAX_SUNNY_LAT;
        let is_too_sparse =
            !self.has_nights && sums[RECORDED_HOURS] < MIN_RECORDED_SHARE * self.record_hours;
        if is_too_far_north_or_south || is_too_sparse || sums[RECORDED_HOURS] == 0.0 {
            return;
        }

        if sums[ZERO_HOURS] > sums[FAINT_HOURS] {
            results[0] = sums[ZERO_HOURS] / sums[RECORDED_HOURS];
            results[1] = sums[FIRST_ZERO_STEP] - 1.0;
            results[2] = sums[LAST_ZERO_STEP] - 1.0;
        } else {
            results.fill(0.0);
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

    const STEPS: usize = 9;

    fn plane() -> impl Strategy<Value = Vec<f32>> {
        let value = prop::sample::select(vec![0.0, 0.0, 0.0, -0.4, 7.0, f32::NAN]);
        prop::collection::vec(value, STEPS * LANES)
    }

    proptest! {
        #![proptest_config(seeded(4))]

        #[test]
        fn each_lane_counts_as_one_node_does(east in plane(), north in plane()) {
            let count = ZeroCount {
                source: WIND,
                family: Family::Wind(10.0),
                quantities: vec![wind_east(10.0), wind_north(10.0)],
                has_nights: false,
                record_hours: STEPS as f64,
                sweeps: true,
            };
            let steps = &Timeline::even(STEPS).steps;
            let values = Values::Planes { planes: &[&east, &north], nodes: LANES, stride: LANES };
            let mut swept = [Lanes::all(0.0); SUMS];
            count.sweep(&Sweep { pass: 0, steps, values }, &mut swept);

            for lane in 0..LANES {
                let of_node = |plane: &[f32]| -> Vec<f64> {
                    plane[lane..].iter().step_by(LANES).map(|&value| value.into()).collect()
                };
                let node = Node { lon: 0.0, lat: 0.0, depth_m: None };
                let series: &[&[f64]] = &[&of_node(&east), &of_node(&north)];
                let mut plain = [0.0; SUMS];
                count.add(SeriesChunk { node, pass: 0, steps, series }, &mut plain);
                prop_assert_eq!(sweep::of_lane(&swept, lane), plain);
            }
        }
    }
}
