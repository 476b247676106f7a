//! Counting each node's classes of sea states, in the same pass that reduces its record.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::{Coast, NODE_REACH_SPACINGS, NearshoreStep};
use crate::atomic_file;
use crate::error::Result;
use crate::grid::{Bounds, SourceGrid, Window};
use crate::input::TimeSeriesInput;
use crate::reduce::{self, Reducer};
use crate::resource::wave::nearshore::{ClassSums, WaveClimate};
use crate::resource::wave::{MODEL_DEPTH, SeaStates, WAVE_DIRECTION, WAVES};
use crate::resource::{Node, Reduction, ReductionShape, SeriesChunk};

/// The climate of each node of a window, row by row, or of the one place of a table.
///
/// It is `None` for a node that has too few directions, or is too far from the coast to need one.
pub(crate) struct Climates {
    pub(super) by_node: Vec<Option<Box<WaveClimate>>>,
    /// A hash of the record and of how it is read, whatever the window.
    pub(crate) fingerprint: String,
}

impl Climates {
    /// Takes them from the cache, or else counts them. `read` must reduce the waves, and feed them
    /// also to the reduction that it is given, if any.
    pub(crate) fn gather<T>(
        step: &NearshoreStep,
        coast: Coast,
        reducer: &Reducer,
        waves: &TimeSeriesInput,
        read: impl FnOnce(Option<&dyn Reduction>) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut counter = ClassCounter {
            states: step.states.clone(),
            has_model_depth: waves.record().has(MODEL_DEPTH),
            nodes: None,
            counts: vec![Mutex::new(Count::Nothing)],
        };
        let fingerprint = reduce::fingerprint(reducer.bathymetry, waves, &counter)?;
        let Some(series) = waves.grid() else {
            let reduced = read(Some(&counter))?;
            return Ok((counter.into_climates(fingerprint), reduced));
        };

        // Which nodes are counted depends on the coast, and on nothing else of the run.
        let window = reduce::window(series, reducer.bounds);
        let is_needed = needed_nodes(coast, &series.source_grid, &window);
        let key = blake3::hash(format!("{fingerprint} {window:?} {is_needed:?}").as_bytes());
        let key = key.to_hex();
        let path = |folder: &Path| reduce::cache_path(folder, "wave-classes", &key);
        let path = reducer.cache_folder.map(path);
        if let Some(by_node) = path.as_ref().and_then(|it| atomic_file::read(it, &key)) {
            return Ok((
                Self {
                    by_node,
                    fingerprint,
                },
                read(None)?,
            ));
        }

        let count = |&is_needed| {
            Mutex::new(if is_needed {
                Count::Nothing
            } else {
                Count::Done(None)
            })
        };
        counter.counts = is_needed.iter().map(count).collect();
        counter.nodes = Some((series.source_grid.clone(), window));
        let reduced = read(is_needed.contains(&true).then_some(&counter))?;
        let climates = counter.into_climates(fingerprint);
        if let Some(path) = path {
            atomic_file::write(&path, &key, &climates.by_node)?;
        }
        Ok((climates, reduced))
    }
}

/// For each node, whether it may serve a cell that is not open, or have such a cell as a point.
fn needed_nodes(coast: Coast, grid: &SourceGrid, window: &Window) -> Vec<bool> {
    let reach_deg = NODE_REACH_SPACINGS * grid.coarser_step_deg();
    let nodes = Vec::from_iter(window.nodes()).into_par_iter();
    let places = nodes.map(|node| Bounds::point(grid.x.at(node.column), grid.y.at(node.row)));
    places
        .map(|place| !coast.is_far_from(place.widened_deg(reach_deg, reach_deg)))
        .collect()
}

/// It is fed as a reduction is, but keeps its sums to itself.
///
/// Room for every class at every node would take 34 kB a node, and so cut a record into many more
/// blocks. Here only the nodes near a coast take room, and only for the classes that they fill.
struct ClassCounter {
    states: SeaStates,
    has_model_depth: bool,
    /// It is `None` for the series of one place.
    nodes: Option<(SourceGrid, Window)>,
    /// There is one for each node. No two threads ever feed the same node at once.
    counts: Vec<Mutex<Count>>,
}

impl std::fmt::Debug for ClassCounter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "ClassCounter({:?}, {})",
            self.states, self.has_model_depth
        )
    }
}

enum Count {
    /// The node has had no valid sea state yet.
    Nothing,
    Running(Box<ClassSums>),
    Done(Option<Box<WaveClimate>>),
}

impl ClassCounter {
    fn with_count(&self, node: Node, work: impl FnOnce(&mut Count)) {
        let index = match &self.nodes {
            Some((grid, window)) => grid
                .nearest_node(node.lon, node.lat)
                .and_then(|node| grid.offset_in(window, node))
                .map(|offset| offset.row * window.width() + offset.column),
            None => Some(0),
        };
        if let Some(index) = index {
            work(
                &mut self.counts[index]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner),
            );
        }
    }

    fn into_climates(self, fingerprint: String) -> Climates {
        let climate_of = |count: Mutex<Count>| match count.into_inner() {
            Ok(Count::Done(climate)) => climate,
            _ => None,
        };
        Climates {
            by_node: self.counts.into_iter().map(climate_of).collect(),
            fingerprint,
        }
    }
}

impl Reduction for ClassCounter {
    fn shape(&self) -> ReductionShape {
        let mut quantities = self.states.quantities();
        quantities.extend(self.has_model_depth.then_some(MODEL_DEPTH));
        quantities.push(WAVE_DIRECTION);
        // The stream needs one sum and one result of every reduction. Both stay unused.
        ReductionShape {
            needs_depth: true,
            ..ReductionShape::new(WAVES, quantities, 1, 1)
        }
    }

    fn add(&self, chunk: SeriesChunk, _: &mut [f64]) {
        let [.., model_depths_m, directions_deg] = chunk.series else {
            return;
        };
        self.with_count(chunk.node, |count| {
            if matches!(count, Count::Nothing) && self.states.valid(chunk).next().is_some() {
                *count = Count::Running(Box::new(ClassSums::new()));
            }
            let Count::Running(sums) = count else {
                return;
            };
            for state in self.states.valid(chunk) {
                let direction_deg = directions_deg[state.index];
                sums.add(state.step, state.height_m, state.period_s, direction_deg);
                if self.has_model_depth {
                    sums.add_model_depth(state.step, model_depths_m[state.index]);
                }
            }
        });
    }

    fn finish(&self, node: Node, _: &[f64], _: &mut [f64]) {
        self.with_count(node, |count| {
            if let Count::Running(sums) = count {
                *count = Count::Done(sums.finish(node.depth_m).map(Box::new));
            }
        });
    }
}
