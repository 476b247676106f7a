//! The nodes of the waves: which of them serve a cell, and how sheltered each is itself.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::coast::groups;
use super::{Climates, Tracer, WaveOrigin};
use crate::error::Result;
use crate::grid::{Barrier, LonLat, NodeField, NodeIndex, NodeStep, Window};
use crate::reduce::Reduced;
use crate::resource::wave::nearshore::{CellTables, NodeGain, NodeWaves, OPEN_DEPTH_M};
use crate::sea::Waters;

/// A node's points lie at these shares of its spacing from it, along each axis.
const POINT_OFFSETS: [f64; 5] = [-0.4, -0.2, 0.0, 0.2, 0.4];

/// Some nodes, each by its place in the window, with weights that sum to 1.
pub(super) type Weights = SmallVec<[(usize, f64); 4]>;

/// What a run knows of each node. Points and gains are found when they are first needed.
pub(crate) struct WaveNodes {
    climates: Climates,
    points: Vec<OnceLock<Points>>,
    gains: Vec<OnceLock<NodeGain>>,
}

/// The cells at sea that stand for a node.
#[derive(Default)]
struct Points {
    open_count: usize,
    sheltered: Vec<NodeIndex>,
}

/// A node with all that its cells need.
pub(super) struct ReadyNode<'a> {
    /// The results of each mean's reduction.
    pub(super) exact: Vec<Vec<f64>>,
    /// It is `None` for a node with no climate.
    pub(super) waves: Option<(NodeWaves<'a>, &'a NodeGain)>,
    pub(super) is_open: bool,
}

impl WaveNodes {
    pub(crate) fn new(climates: Climates) -> Self {
        let nodes = || climates.by_node.iter();
        Self {
            points: nodes().map(|_| OnceLock::new()).collect(),
            gains: nodes().map(|_| OnceLock::new()).collect(),
            climates,
        }
    }
}

impl<'a> Tracer<'a> {
    /// Every reduction of the waves has data at the same nodes, so the first stands for all.
    fn first_reduced(&self) -> &'a Reduced {
        &self.reduced[self.step.means[0].slot.0]
    }

    /// The nodes that serve a cell at sea. There are none if it has no waves.
    #[inline]
    pub(super) fn weights(&self, cell: NodeIndex, waters: &Waters) -> Weights {
        match self.first_reduced() {
            Reduced::Field(field) => {
                field.weights(self.coast.centre(cell), &waters.around(Some(cell)))
            }
            Reduced::Everywhere(Some(_)) => smallvec![(0, 1.0)],
            Reduced::Everywhere(None) => Weights::new(),
        }
    }

    /// Where a node lies, unless it is the open sea.
    pub(super) fn place_of(&self, node: usize) -> Option<LonLat> {
        match (self.first_reduced(), &self.step.origin) {
            (Reduced::Field(field), _) => {
                let NodeIndex { column, row } = field.node(node);
                let grid = &field.source_grid;
                let (lon, lat) = (grid.x.at(column), grid.y.at(row));
                Some(LonLat { lon, lat })
            }
            (_, WaveOrigin::Place(place)) => Some(*place),
            _ => None,
        }
    }

    /// Whether all of a node's points are open, so that it has no gain of its own.
    #[inline]
    pub(super) fn is_open_node(&self, node: usize) -> bool {
        self.points(node).sheltered.is_empty()
    }

    fn points(&self, node: usize) -> &'a Points {
        self.nodes.points[node].get_or_init(|| {
            let cells = match self.first_reduced() {
                _ if !self.step.feels_coast => Vec::new(),
                Reduced::Field(field) => self.cells_around(field, field.node(node)),
                Reduced::Everywhere(_) => Vec::from_iter(
                    self.place_of(node)
                        .and_then(|it| self.coast.sea_cell_at(it)),
                ),
            };

            let mut points = Points::default();
            for cell in cells {
                if self.coast.open_cells(&Window::of(cell)).contains(cell) {
                    points.open_count += 1;
                } else {
                    points.sheltered.push(cell);
                }
            }
            points
        })
    }

    /// The cells at sea under a node's points, without those that land keeps it from serving.
    fn cells_around(&self, field: &NodeField, node: NodeIndex) -> Vec<NodeIndex> {
        let grid = &field.source_grid;
        let waters = Waters::new(self.coast.sea);
        let mut cells = Vec::new();
        for north in POINT_OFFSETS {
            for east in POINT_OFFSETS {
                let Some(cell) = self.coast.sea_cell_at(LonLat {
                    lon: grid.x.at(node.column) + east * grid.x.step(),
                    lat: grid.y.at(node.row) + north * grid.y.step(),
                }) else {
                    continue;
                };
                let to_node = NodeStep::new((east < 0.0).into(), (north < 0.0).into());
                let corner = node.moved(NodeStep::new(-to_node.east, -to_node.north));
                if waters
                    .around(Some(cell))
                    .reachable(grid, corner)
                    .contains(to_node)
                {
                    cells.push(cell);
                }
            }
        }
        cells
    }

    /// Makes some `nodes` ready. The points of those whose gain is not known yet are traced.
    pub(super) fn prepare(&self, nodes: &[usize]) -> Result<Vec<ReadyNode<'a>>> {
        let climate_of = |node: usize| self.nodes.climates.by_node[node].as_deref();
        let mut untraced = Vec::new();
        for (index, &node) in nodes.iter().enumerate() {
            if climate_of(node).is_some() && self.nodes.gains[node].get().is_none() {
                untraced.extend(
                    self.points(node)
                        .sheltered
                        .iter()
                        .map(|&cell| (index, cell)),
                );
            }
        }
        let traced = self.trace_points(untraced)?;

        let means = self.means();
        let mut ready = Vec::new();
        for (index, &node) in nodes.iter().enumerate() {
            let waves = climate_of(node).map(|climate| {
                let waves = NodeWaves::new(&self.step.model, climate, &means);
                let gain = self.nodes.gains[node].get_or_init(|| {
                    let mut points = vec![(OPEN_DEPTH_M, None); self.points(node).open_count];
                    let own = traced.iter().filter(|point| point.node == index);
                    points.extend(own.map(|point| (point.depth_m, Some(&point.tables))));
                    waves.own_gain(&points)
                });
                (waves, gain)
            });
            ready.push(ReadyNode {
                exact: self.exact(node),
                waves,
                is_open: self.is_open_node(node),
            });
        }
        Ok(ready)
    }

    /// The points come back in the order in which they were given, however they were grouped.
    fn trace_points(&self, points: Vec<(usize, NodeIndex)>) -> Result<Vec<TracedPoint>> {
        let numbered = points.iter().map(|&(_, cell)| cell).enumerate();
        let mut traced = Vec::new();
        for group in groups(numbered.collect()) {
            let seabed = self.coast.seabed(&group.window)?;
            let cells = group.members.iter().map(|&(_, cell)| cell);
            let launches = Vec::from_iter(cells.map(|cell| self.coast.launch(cell)));
            let (tables, _) = self.step.model.trace(&seabed, &launches);
            for ((number, cell), tables) in group.members.into_iter().zip(tables) {
                traced.push(TracedPoint {
                    number,
                    node: points[number].0,
                    depth_m: seabed.depth_m(cell),
                    tables,
                });
            }
        }
        traced.sort_by_cached_key(|point| point.number);
        Ok(traced)
    }

    fn exact(&self, node: usize) -> Vec<Vec<f64>> {
        let results = |reduced: &Reduced| match reduced {
            Reduced::Field(field) => field.values_of(node).iter().map(|&it| it.into()).collect(),
            Reduced::Everywhere(results) => results.clone().unwrap_or_default(),
        };
        let means = self.step.means.iter();
        means
            .map(|mean| results(&self.reduced[mean.slot.0]))
            .collect()
    }
}

struct TracedPoint {
    number: usize,
    /// Its node's place among those that are being made ready.
    node: usize,
    depth_m: f32,
    tables: CellTables,
}
