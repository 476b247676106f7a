//! Working out the waves of a list of cells.

use rayon::prelude::*;

use super::coast::{Group, groups};
use super::lattice::Lattice;
use super::nodes::{ReadyNode, Weights};
use super::{Caveats, Coast, NODE_REACH_SPACINGS, NearshoreStep, Recipe, TracedCells};
use super::{WaveNodes, WaveOrigin};
use crate::error::Result;
use crate::grid::{Bounds, NodeIndex};
use crate::reduce::Reduced;
use crate::resource::wave::nearshore::{CellSum, NearshoreMean, Seabed};
use crate::sea::Waters;

/// The rays of this many cells are traced together. Their tables still fit the processor's cache,
/// and few lanes stand idle while the longest rays end.
const BATCH_CELLS: usize = 128;

/// All that the step needs of a run.
#[derive(Clone, Copy)]
pub(crate) struct Tracer<'a> {
    pub(crate) step: &'a NearshoreStep,
    pub(crate) coast: Coast<'a>,
    /// The results of all the plan's reductions.
    pub(crate) reduced: &'a [Reduced],
    pub(crate) nodes: &'a WaveNodes,
}

/// A cell of the lattice.
struct Target {
    cell: NodeIndex,
    is_open: bool,
    weights: Weights,
}

/// Some nodes in the order of their places, and each of them made ready.
struct NodesAtHand<'a> {
    places: Vec<usize>,
    ready: Vec<ReadyNode<'a>>,
}

impl<'a> Tracer<'a> {
    pub(super) fn means(&self) -> Vec<&'a dyn NearshoreMean> {
        self.step.means.iter().map(|it| it.mean.as_ref()).collect()
    }

    /// Whether every cell in `bounds` is sure to keep the waves that interpolation gives it.
    pub(crate) fn changes_nothing_in(&self, bounds: Bounds) -> bool {
        match self.step.origin {
            WaveOrigin::Grid { spacing_deg } => {
                let reach_deg = NODE_REACH_SPACINGS * spacing_deg;
                self.coast
                    .is_far_from(bounds.widened_deg(reach_deg, reach_deg))
            }
            _ => self.is_open_node(0) && self.coast.is_far_from(bounds),
        }
    }

    /// The waves of some `cells` at sea, each on the first lap of the globe. `None` asks for none.
    pub(crate) fn trace(&self, cells: &[Option<NodeIndex>]) -> Result<TracedCells> {
        let mut traced = TracedCells::new(cells.len());
        let wanted = cells.iter().enumerate();
        for group in groups(
            wanted
                .filter_map(|(index, cell)| Some((index, (*cell)?)))
                .collect(),
        ) {
            self.trace_group(&group, &mut traced)?;
        }
        traced.sort();
        Ok(traced)
    }

    fn trace_group(&self, group: &Group<usize>, traced: &mut TracedCells) -> Result<()> {
        let mut lattice = Lattice::new(&group.window);
        let open = self.coast.open_cells(&lattice.window);
        let waters = Waters::new(self.coast.sea);

        let mut changed = Vec::new();
        for &(index, cell) in &group.members {
            let weights = self.weights(cell, &waters);
            if weights.is_empty() {
                traced.recipes[index] = Recipe::NoWaves;
            } else if open.contains(cell) && weights.iter().all(|it| self.is_open_node(it.0)) {
                traced.recipes[index] = Recipe::Unchanged;
            } else {
                changed.push((index, cell));
            }
        }
        if changed.is_empty() {
            return Ok(());
        }

        let seabed = self.coast.seabed(&lattice.window)?;
        let has_waves = |corner| !self.weights(corner, &waters).is_empty();
        for (index, cell) in changed {
            traced.recipes[index] = lattice.add(cell, &seabed, has_waves);
        }
        let targets = Vec::from_iter(lattice.worked_cells().into_iter().map(|cell| Target {
            cell,
            is_open: open.contains(cell),
            weights: self.weights(cell, &waters),
        }));

        let nodes = self.nodes_of(&targets)?;
        let batches = targets.par_chunks(BATCH_CELLS);
        let batches: Vec<_> = batches
            .map(|it| self.work_out(it, &seabed, &nodes))
            .collect();
        for (cells, results) in batches {
            traced.extend(&cells, &results);
        }
        Ok(())
    }

    fn nodes_of(&self, targets: &[Target]) -> Result<NodesAtHand<'a>> {
        let weights = targets.iter().flat_map(|target| &target.weights);
        let mut places = Vec::from_iter(weights.map(|&(node, _)| node));
        places.sort_unstable();
        places.dedup();
        let ready = self.prepare(&places)?;
        Ok(NodesAtHand { places, ready })
    }

    /// Each of the `targets` with its caveats, and the results of one after another.
    fn work_out(
        &self,
        targets: &[Target],
        seabed: &Seabed,
        nodes: &NodesAtHand,
    ) -> (Vec<(NodeIndex, Caveats)>, Vec<f32>) {
        let sheltered = targets.iter().filter(|target| !target.is_open);
        let launches = Vec::from_iter(sheltered.map(|target| self.coast.launch(target.cell)));
        let (tables, _) = self.step.model.trace(seabed, &launches);
        let mut tables = tables.iter();

        let means = self.means();
        let mut sum = CellSum::new(&means, self.step.month_hours);
        let mut cells = Vec::with_capacity(targets.len());
        let mut results = Vec::with_capacity(targets.len() * self.step.results_per_cell());
        for target in targets {
            let tables = if target.is_open { None } else { tables.next() };
            let mut caveats = Caveats {
                has_unknown_shelter: tables.is_some_and(|tables| tables.leaves_the_data),
                lacks_directions: false,
            };

            sum.begin(seabed.depth_m(target.cell), tables);
            for &(place, weight) in &target.weights {
                let node = &nodes.ready[nodes.places.partition_point(|&it| it < place)];
                match &node.waves {
                    _ if target.is_open && node.is_open => sum.add_unchanged(weight, &node.exact),
                    Some((waves, own)) => sum.add(weight, &node.exact, waves, own),
                    None => {
                        caveats.lacks_directions = true;
                        sum.add_unchanged(weight, &node.exact);
                    }
                }
            }
            sum.finish(&mut results);
            cells.push((target.cell, caveats));
        }
        (cells, results)
    }
}
