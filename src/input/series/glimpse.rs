//! A few nodes of a series at a few times, chosen so that they cost little to read.
//!
//! A file is inflated a whole chunk at a time, so the choice goes by how it is stored.

use std::ops::Range;

use ndarray::{Array2, Axis, s};

use super::Series;
use crate::calendar::{HOURS_PER_DAY, SECONDS_PER_DAY};
use crate::grid::{Bounds, LonLat, NodeIndex, Window, earth};
use crate::numerics::{scattered_indices, scattered_pairs};
use crate::record::{Quantity, Step};

/// The chunks that are read hold about this many values, unless one alone holds more.
const MAX_INFLATED_VALUES: usize = 8 << 20;
/// However small the chunks are, no more than this many are read.
const MAX_CHUNKS: usize = 2000;
/// Times are given up to reach this many chunks of a map.
const MIN_CHUNKS_OF_MAP: usize = 6;
/// One read returns no more values than this, which take 8 MB.
const MAX_READ_VALUES: usize = 2 << 20;
/// The steps of long chunks come free, and up to a year of hours is taken.
const MAX_STEPS: usize = 8784;
const MAX_NODES: usize = 240;
/// So many nodes are taken if each must be read by itself.
const MAX_LONE_NODES: usize = 32;

/// Which steps a glimpse should have.
#[derive(Clone, Copy)]
pub(crate) struct Visits {
    /// How many parts of the record are visited, if that is cheap.
    pub(crate) count: usize,
    /// Each visit takes a multiple of this many steps in a row, such as those of a day.
    pub(crate) steps: usize,
}

pub(crate) struct Glimpse<'a> {
    series: &'a Series,
    runs: Vec<Range<usize>>,
    nodes: Vec<NodeIndex>,
    /// The window that holds all the nodes, if it is read whole.
    whole: Option<Window>,
}

impl Series {
    /// The depths of its levels, in the order of its first file.
    pub(crate) fn depths_m(&self) -> &[f64] {
        &self.lead().first_layout().depths_m
    }

    /// Chooses nodes in and around `bounds`. If it can afford only a few, those are `useful` ones.
    pub(crate) fn glimpse(
        &self,
        bounds: Bounds,
        visits: Visits,
        is_useful: impl Fn(LonLat) -> bool,
    ) -> Option<Glimpse<'_>> {
        let window = self.source_grid.window(bounds, 1);
        if window.len() == 0 {
            return None;
        }
        let chunk = self.lead().first_layout().chunk;
        let chunk_values = chunk.steps.saturating_mul(chunk.rows * chunk.columns);
        let affordable = (MAX_INFLATED_VALUES / chunk_values).clamp(1, MAX_CHUNKS);
        let of_map = window.height().div_ceil(chunk.rows) * window.width().div_ceil(chunk.columns);
        let of_visit = visits.steps.div_ceil(chunk.steps);

        let count = affordable / (of_visit * of_map.min(MIN_CHUNKS_OF_MAP));
        let count = count.clamp(1, visits.count);
        let runs = self.runs(Visits { count, ..visits });
        let longest = runs.iter().map(Range::len).max()?;
        let per_visit = (affordable / (runs.len() * of_visit)).max(1);

        let pairs = scattered_pairs(MAX_NODES, window.width(), window.height());
        let node = |[east, north]: [usize; 2]| NodeIndex {
            column: window.columns.start + east as i64,
            row: window.rows.start + north as i64,
        };
        let mut nodes = Vec::from_iter(pairs.into_iter().map(node));
        let is_whole = of_map <= per_visit && window.len() * longest <= MAX_READ_VALUES;
        if !is_whole {
            nodes.retain(|&node| is_useful(self.place(node)));
            nodes.truncate(per_visit.min(MAX_LONE_NODES));
        }
        Some(Glimpse {
            series: self,
            runs,
            nodes,
            whole: is_whole.then_some(window),
        })
    }

    /// Runs of steps from all over the record, in order, each from the start of a stored chunk.
    fn runs(&self, visits: Visits) -> Vec<Range<usize>> {
        let chunks = self.stored_order();
        let mut runs = Vec::new();
        for index in scattered_indices(visits.count, chunks.len()) {
            let length = chunks[index]
                .len()
                .min(MAX_STEPS / visits.count.min(chunks.len()));
            let start = chunks[index][0] / visits.steps * visits.steps;
            let end = start + (length / visits.steps).max(1) * visits.steps;
            if end <= self.stamps.len() {
                runs.push(start..end);
            }
        }
        runs.sort_by_key(|run| run.start);
        runs.dedup_by_key(|run| run.start);
        runs
    }

    fn place(&self, node: NodeIndex) -> LonLat {
        LonLat {
            lon: earth::wrap(self.source_grid.x.at(node.column)),
            lat: self.source_grid.y.at(node.row),
        }
    }
}

impl Glimpse<'_> {
    pub(crate) fn places(&self) -> Vec<LonLat> {
        let nodes = self.nodes.iter();
        nodes.map(|&node| self.series.place(node)).collect()
    }

    pub(crate) fn steps(&self) -> Vec<Step> {
        let indices = self.runs.iter().flat_map(Range::clone);
        let steps = &self.series.record.timeline.steps;
        indices.map(|index| steps[index]).collect()
    }

    /// How many days' weather it shows. A day counts if it has any step.
    pub(crate) fn days(&self) -> f64 {
        let mut days = 0.0;
        let mut last_day = None;
        for step in self.steps() {
            let day = step
                .time
                .map(|time| time.seconds.div_euclid(SECONDS_PER_DAY));
            if step.hours >= HOURS_PER_DAY || day != last_day {
                days += (step.hours / HOURS_PER_DAY).max(1.0);
            }
            last_day = day;
        }
        days
    }

    /// Whether its record covers a year, and its steps lie in every quarter of one.
    pub(crate) fn shows_all_seasons(&self) -> bool {
        let steps = self.steps();
        let has_quarter = |quarter: usize| {
            let mut months = steps.iter().map(|step| step.month);
            months.any(|month| month.is_none_or(|month| month / 3 == quarter))
        };
        self.series.record.timeline.spans_a_year() && (0..4).all(has_quarter)
    }

    /// The values by step and place.
    ///
    /// A fault in reading is left for the run to report, since it may lie outside the region.
    pub(crate) fn read(&self, quantity: Quantity) -> Option<Array2<f32>> {
        let channel = self.series.channel(quantity).ok()?;
        let mut values = Array2::zeros((0, self.nodes.len()));
        for run in &self.runs {
            let steps = Vec::from_iter(run.clone());
            let mut part = Array2::zeros((steps.len(), self.nodes.len()));
            let mut maps = None;
            for (mut column, node) in part.columns_mut().into_iter().zip(&self.nodes) {
                let lone = Window {
                    columns: node.column..node.column + 1,
                    rows: node.row..node.row + 1,
                };
                let window = self.whole.as_ref().unwrap_or(&lone);
                if maps.is_none() || self.whole.is_none() {
                    maps = Some(channel.read(&steps, window).ok()?);
                }

                let row = if self.series.runs_southward() {
                    window.rows.end - 1 - node.row
                } else {
                    node.row - window.rows.start
                };
                let east = node.column - window.columns.start;
                let at_node = s![.., row as usize, east as usize];
                column.assign(&maps.as_ref()?.slice(at_node));
            }
            values.append(Axis(0), part.view()).ok()?;
        }
        Some(values)
    }
}
