//! Reading a window of a field from whichever of its files hold it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array2, Array3, Array4, Axis, Zip, s};

use super::fragment::{Fragment, LevelBracket, StoredRectangle};
use super::{Field, range};
use crate::error::Result;
use crate::grid::{LonLat, SourceGrid, Window};
use crate::input::reader::{Format, Hyperslab, PickedValues, Pixel, PixelBox, Reader, pick};

/// A field keeps this many of its files open between reads.
const MAX_OPEN_FILES: usize = 4;
/// Steps no further apart than this in a file are read together, along with any between them.
const MAX_STEP_STRIDE: usize = 2;

// The axes of the array that a reader returns. Its first axis is the step.
const LEVEL_AXIS: Axis = Axis(1);
const ROW_AXIS: Axis = Axis(2);
const COLUMN_AXIS: Axis = Axis(3);

impl Field {
    /// The values at `steps` in a `window` of `source_grid`, by step, row and column.
    ///
    /// The rows run from south to north. A step that is `None` stays NaN.
    pub(in crate::input) fn read(
        &self,
        source_grid: &SourceGrid,
        window: &Window,
        steps: &[Option<usize>],
        depth_m: Option<f64>,
    ) -> Result<Array3<f32>> {
        self.read_rows(source_grid, window, steps, depth_m, false)
    }

    /// Reads as [`Self::read`] does, but gives the rows from north to south if `southward`.
    pub(in crate::input) fn read_rows(
        &self,
        source_grid: &SourceGrid,
        window: &Window,
        steps: &[Option<usize>],
        depth_m: Option<f64>,
        southward: bool,
    ) -> Result<Array3<f32>> {
        let shape = (steps.len(), window.height(), window.width());
        let steps_by_fragment = self.steps_by_fragment(steps);

        let mut assembled = None;
        for (&index, wanted) in &steps_by_fragment {
            let fragment = &self.fragments[index];
            for plan in ReadPlan::all(fragment, source_grid, window, wanted, depth_m) {
                let stored = self.read_checked(index, &plan.hyperslab())?;

                // As a rule one read holds all that is wanted, and need not be copied.
                if steps_by_fragment.len() == 1 && plan.gives_whole_result(&stored, shape) {
                    let mut values = stored.remove_axis(LEVEL_AXIS);
                    if plan.rectangle.rows.reversed != southward {
                        reverse_rows(&mut values);
                    }
                    return Ok(values);
                }

                let values = assembled.get_or_insert_with(|| Array3::from_elem(shape, f32::NAN));
                plan.fill_gaps(values, stored);
            }
        }

        let mut values = assembled.unwrap_or_else(|| Array3::from_elem(shape, f32::NAN));
        if southward {
            reverse_rows(&mut values);
        }
        Ok(values)
    }

    /// Up to `rows` evenly spaced rows of the first step, at the first file's top level.
    pub(in crate::input) fn sample(
        &self,
        rows: usize,
    ) -> impl Iterator<Item = Result<Array3<f32>>> {
        let width = self.source_grid.x.len() as i64;
        let height = self.source_grid.y.len();
        let first_fragment = &self.fragments[self.sources[0][0].fragment];
        let top_m = first_fragment
            .layout
            .depths_m
            .iter()
            .copied()
            .reduce(f64::min);

        let sampled_rows = (0..height as i64).step_by(height.div_ceil(rows));
        sampled_rows.map(move |row| {
            let window = Window {
                columns: 0..width,
                rows: row..row + 1,
            };
            self.read(&self.source_grid, &window, &[Some(0)], top_m)
        })
    }

    /// The stored value under each place, at the first step.
    pub(in crate::input) fn read_places(&self, places: &[LonLat]) -> Result<PickedValues> {
        // A projected file can give its own pixels, which is more exact than going by the nodes.
        if let [only] = &self.fragments[..] {
            let reader = self.reader(0)?;
            if let Some(values) = reader.read_places(only.member.index, 0, places, only.decoding) {
                return values;
            }
        }

        let nodes: Vec<_> = places
            .iter()
            .map(|&place| self.nearest_node(place))
            .collect();
        pick(&nodes, |strip| self.read_first_map(strip))
    }

    fn nearest_node(&self, place: LonLat) -> Option<Pixel> {
        if place.lon.is_nan() {
            return None;
        }
        let SourceGrid { x, y } = &self.source_grid;
        Some(Pixel {
            row: y.nearest(place.lat)? as usize,
            column: x.nearest(place.lon)?.rem_euclid(x.len() as i64) as usize,
        })
    }

    fn read_first_map(&self, PixelBox { rows, columns }: PixelBox) -> Result<Array2<f32>> {
        let window = Window {
            columns: columns.start as i64..columns.end as i64,
            rows: rows.start as i64..rows.end as i64,
        };
        let values = self.read(&self.source_grid, &window, &[Some(0)], None)?;
        Ok(values.remove_axis(Axis(0)))
    }

    /// For each fragment that holds any of `steps`, those steps in the order of its file.
    fn steps_by_fragment(&self, steps: &[Option<usize>]) -> BTreeMap<usize, Vec<WantedStep>> {
        let mut by_fragment: BTreeMap<usize, Vec<WantedStep>> = BTreeMap::new();
        for (in_result, step) in steps.iter().enumerate() {
            let Some(step) = *step else {
                continue;
            };
            for source in &self.sources[step] {
                by_fragment
                    .entry(source.fragment)
                    .or_default()
                    .push(WantedStep {
                        in_file: source.index,
                        in_result,
                    });
            }
        }

        for wanted in by_fragment.values_mut() {
            wanted.sort_unstable();
        }
        by_fragment
    }

    /// Reads part of the fragment at `index`, and fails for a value outside the physical range.
    fn read_checked(&self, index: usize, slab: &Hyperslab) -> Result<Array4<f32>> {
        let fragment = &self.fragments[index];
        let reader = self.reader(index)?;
        let values = reader.read(fragment.member.index, slab, fragment.decoding)?;
        // Every reader returns its values in one piece of memory, in whatever order.
        if let Some(values) = values.as_slice_memory_order() {
            range::check(&self.measure, fragment, values)?;
        }
        Ok(values)
    }

    fn reader(&self, fragment: usize) -> Result<Arc<dyn Reader>> {
        let format = &self.fragments[fragment].member.dataset.format;
        self.readers.get_or_open(fragment, format.as_ref())
    }
}

/// The files of a field that are open. The one that was opened last comes first.
#[derive(Default)]
pub(super) struct OpenReaders(Mutex<Vec<OpenReader>>);

struct OpenReader {
    fragment: usize,
    reader: Arc<dyn Reader>,
}

impl OpenReaders {
    fn get_or_open(&self, fragment: usize, format: &dyn Format) -> Result<Arc<dyn Reader>> {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = open.iter().find(|open| open.fragment == fragment) {
            return Ok(found.reader.clone());
        }

        let reader = format.open()?;
        open.truncate(MAX_OPEN_FILES - 1);
        open.insert(0, OpenReader { fragment, reader });
        Ok(open[0].reader.clone())
    }
}

/// The index of a step in its file, and the index that it has in the result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WantedStep {
    in_file: usize,
    in_result: usize,
}

/// One read from one file, and the place of its values in the result.
struct ReadPlan<'a> {
    /// They are in the order of the file, and there is at least one.
    steps: &'a [WantedStep],
    bracket: LevelBracket,
    rectangle: StoredRectangle,
}

impl<'a> ReadPlan<'a> {
    /// The reads that fetch the `wanted` steps of a window from one fragment.
    fn all(
        fragment: &Fragment,
        source_grid: &SourceGrid,
        window: &Window,
        wanted: &'a [WantedStep],
        depth_m: Option<f64>,
    ) -> Vec<Self> {
        // `check_depth` has made sure that another fragment has any levels that this one lacks.
        let Ok(bracket) = fragment.levels(depth_m) else {
            return Vec::new();
        };

        let mut plans = Vec::new();
        for rectangle in fragment.rectangles(source_grid, window) {
            for steps in wanted.chunk_by(|a, b| b.in_file - a.in_file <= MAX_STEP_STRIDE) {
                plans.push(Self {
                    steps,
                    bracket: bracket.clone(),
                    rectangle: rectangle.clone(),
                });
            }
        }
        plans
    }

    fn first_step(&self) -> usize {
        self.steps[0].in_file
    }

    fn hyperslab(&self) -> Hyperslab {
        let last_step = self.steps[self.steps.len() - 1].in_file;
        Hyperslab {
            steps: self.first_step()..last_step + 1,
            levels: self.bracket.levels.clone(),
            rows: self.rectangle.rows.stored.clone(),
            columns: self.rectangle.columns.stored.clone(),
        }
    }

    /// Whether `stored` is already a result of this shape, but for the order of its rows.
    fn gives_whole_result(
        &self,
        stored: &Array4<f32>,
        (steps, rows, columns): (usize, usize, usize),
    ) -> bool {
        let in_order = (0..steps).map(|in_result| WantedStep {
            in_file: self.first_step() + in_result,
            in_result,
        });
        stored.dim() == (steps, 1, rows, columns)
            && stored.is_standard_layout()
            && !self.rectangle.columns.reversed
            && in_order.eq(self.steps.iter().copied())
    }

    /// Copies `stored` to the nodes of `values` that have no value yet.
    ///
    /// Between two levels, the value is interpolated linearly in depth.
    fn fill_gaps(&self, values: &mut Array3<f32>, mut stored: Array4<f32>) {
        let StoredRectangle { rows, columns } = &self.rectangle;
        if rows.reversed {
            stored.invert_axis(ROW_AXIS);
        }
        if columns.reversed {
            stored.invert_axis(COLUMN_AXIS);
        }

        let share = self.bracket.share;
        let last_level = self.bracket.levels.len() - 1;
        for step in self.steps {
            let index = step.in_file - self.first_step();
            let target = values.slice_mut(s![step.in_result, rows.at.clone(), columns.at.clone()]);
            // `Zip` walks arrays of any layout far faster than their iterators do.
            Zip::from(target)
                .and(stored.slice(s![index, 0, .., ..]))
                .and(stored.slice(s![index, last_level, .., ..]))
                .for_each(|value, &first, &last| {
                    let interpolated = first + share * (last - first);
                    *value = if value.is_nan() { interpolated } else { *value };
                });
        }
    }
}

/// Reverses the rows of each map by moving them, so that the array keeps its standard layout.
fn reverse_rows(values: &mut Array3<f32>) {
    if values.is_empty() {
        return;
    }
    let (_, height, width) = values.dim();
    let values = values.as_slice_mut().expect("the layout is standard");

    for map in values.chunks_mut(height * width) {
        let (upper_half, lower_half) = map.split_at_mut(height / 2 * width);
        for (upper, lower) in upper_half
            .chunks_mut(width)
            .zip(lower_half.rchunks_mut(width))
        {
            upper.swap_with_slice(lower);
        }
    }
}
