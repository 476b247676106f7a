//! A few days of gridded radiation at a few nodes, which is enough to judge how it is read.

use ndarray::Axis as ArrayAxis;

use super::sunshine::{Reading, Sunshine, judged_quantity};
use crate::calendar::{HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_DAY};
use crate::error::Result;
use crate::grid::{Axis, LonLat, Window};
use crate::input::catalog::FileVariable;
use crate::input::series::Series;
use crate::record::{Record, Step};
use crate::text::Notice;

/// One day for each month shows the seasons, and reads a thirtieth of one year.
const SAMPLED_DAYS: usize = 12;
/// The nodes of a sample are a square of this many a side.
const SIDE_NODES: i64 = 4;
/// Where to look for data, as shares of the grid's width and height. Some products lack the sea.
const PLACES: [(f64, f64); 5] = [(0.5, 0.5), (0.25, 0.7), (0.75, 0.7), (0.3, 0.3), (0.8, 0.3)];

/// Fails, or warns, if the sun contradicts the way in which `series` is read.
pub(super) fn check(
    series: &Series,
    lead: &FileVariable,
    reading: &Reading,
) -> Result<Vec<Notice>> {
    let steps = sampled_steps(&series.record);
    let sample = PLACES
        .iter()
        .find_map(|&place| read_near(series, &steps, place));
    let Some(sunshine) = sample else {
        return Ok(Vec::new());
    };
    sunshine
        .judge(reading)
        .map_err(|fault| lead.error(format!("it {fault}")))
}

/// The steps of some days, evenly spread over the record's first year.
fn sampled_steps(record: &Record) -> Vec<Step> {
    let steps = &record.timeline.steps;
    let mut elapsed_hours = 0.0;
    let in_first_year = steps.iter().take_while(|step| {
        let is_within = elapsed_hours < HOURS_PER_YEAR;
        elapsed_hours += step.hours;
        is_within
    });
    let first_year = in_first_year.count();

    let mut sampled: Vec<Step> = Vec::new();
    for day in 0..SAMPLED_DAYS {
        let middle = (2 * day + 1) * first_year / (2 * SAMPLED_DAYS);
        let unread = sampled.last().map_or(0, |step| step.index + 1);
        if middle < unread {
            continue;
        }
        if record.interval_hours >= HOURS_PER_DAY {
            sampled.push(steps[middle]);
        } else {
            sampled.extend(day_around(steps, middle).filter(|step| step.index >= unread));
        }
    }
    sampled
}

/// The steps of 24 hours that hold the one at `index`.
fn day_around(steps: &[Step], index: usize) -> impl Iterator<Item = Step> {
    let seconds = |step: &Step| step.time.map_or(0, |time| time.seconds);
    let day_before = seconds(&steps[index]) - SECONDS_PER_DAY;
    let start = steps.partition_point(|step| seconds(step) <= day_before);
    let day_after = seconds(&steps[start]) + SECONDS_PER_DAY;
    let end = steps.partition_point(|step| seconds(step) < day_after);
    steps[start..end].iter().copied()
}

/// The mean of the nodes at some shares of the grid's width and height, if they have data.
///
/// A fault in reading is left for the run to report, since it may lie outside the region.
fn read_near<'a>(
    series: &'a Series,
    steps: &[Step],
    (x_share, y_share): (f64, f64),
) -> Option<Sunshine<'a>> {
    let grid = &series.source_grid;
    let window = Window {
        columns: nodes_near(&grid.x, x_share),
        rows: nodes_near(&grid.y, y_share),
    };
    let quantity = judged_quantity(&series.record)?;
    let indices: Vec<usize> = steps.iter().map(|step| step.index).collect();
    let channel = series.channel(quantity).ok()?;
    let maps = channel.read(&indices, &window).ok()?;

    let mut values = Vec::with_capacity(steps.len());
    for (step, map) in steps.iter().zip(maps.axis_iter(ArrayAxis(0))) {
        let valid = map.iter().filter(|value| !value.is_nan());
        let total: f64 = valid.clone().copied().map(f64::from).sum();
        values.push((*step, total / valid.count() as f64));
    }

    let middle = |axis: &Axis, nodes: &std::ops::Range<i64>| {
        axis.at(nodes.start).midpoint(axis.at(nodes.end - 1))
    };
    let has_data = values.iter().any(|(_, value)| !value.is_nan());
    has_data.then(|| Sunshine {
        record: &series.record,
        quantity,
        place: Some(LonLat {
            lon: middle(&grid.x, &window.columns),
            lat: middle(&grid.y, &window.rows),
        }),
        values,
    })
}

/// Some neighbouring nodes at a `share` of the way along an axis.
fn nodes_near(axis: &Axis, share: f64) -> std::ops::Range<i64> {
    /// Nodes that are further apart than this do not have the same sun.
    const MAX_SPAN_DEG: f64 = 2.0;

    let len = axis.len() as i64;
    let count = ((MAX_SPAN_DEG / axis.step()) as i64).clamp(1, SIDE_NODES.min(len));
    let start = (share * (len - count) as f64).round() as i64;
    start..start + count
}
