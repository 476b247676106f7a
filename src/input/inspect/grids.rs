//! The description of a gridded file.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::grid_role::{GridRoles, members};
use crate::grid::Bounds;
use crate::input::dataset::{Dataset, GridLayout, Variable};
use crate::numerics::min_max;
use crate::record::Timestamp;

/// A gridded file, or an archive of them.
#[derive(Serialize)]
pub(crate) struct GridFileDescription {
    pub(crate) file: String,
    pub(crate) format: String,
    /// The keys of the inputs that it can be without overrides, each with the variables that it
    /// would read.
    pub(crate) usable_as: IndexMap<&'static str, Vec<String>>,
    /// Why it is not taken for an input that it resembles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) doubts: Vec<String>,
    pub(crate) variables: Vec<VariableDescription>,
    #[serde(skip)]
    pub(crate) roles: GridRoles,
    /// There is at least one.
    #[serde(skip)]
    pub(super) datasets: Vec<Arc<Dataset>>,
}

#[derive(Serialize)]
pub(crate) struct VariableDescription {
    pub(crate) name: String,
    pub(crate) long_name: String,
    pub(crate) units: Option<String>,
    pub(crate) height_m: Option<f64>,
    #[serde(flatten)]
    pub(crate) axes: VariableAxes,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum VariableAxes {
    Grid(GridDescription),
    Unreadable {
        #[serde(rename = "unreadable")]
        reason: String,
    },
}

#[derive(Serialize)]
pub(crate) struct GridDescription {
    /// The size, spacing and extent in words.
    #[serde(rename = "grid")]
    pub(crate) summary: String,
    pub(crate) size: GridSize,
    #[serde(serialize_with = "serialize_bounds")]
    pub(crate) bounds: Bounds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) depth: Option<DepthSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time: Option<TimeSummary>,
}

/// It is serialised as `[columns, rows]`.
pub(crate) struct GridSize {
    pub(crate) columns: usize,
    pub(crate) rows: usize,
}

#[derive(Serialize)]
pub(crate) struct DepthSummary {
    levels: usize,
    top_m: f64,
    bottom_m: f64,
}

#[derive(Serialize)]
pub(crate) struct TimeSummary {
    steps: usize,
    first: String,
    last: String,
}

impl Serialize for GridSize {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.columns, self.rows].serialize(serializer)
    }
}

fn serialize_bounds<S: Serializer>(bounds: &Bounds, serializer: S) -> Result<S::Ok, S::Error> {
    [bounds.west, bounds.south, bounds.east, bounds.north].serialize(serializer)
}

impl GridFileDescription {
    pub(super) fn of(path: &Path, datasets: &[Arc<Dataset>]) -> Self {
        let roles = GridRoles::of(datasets);
        let variables = datasets.iter().flat_map(|dataset| &dataset.variables);
        Self {
            file: path.display().to_string(),
            format: datasets[0].format_name.clone(),
            usable_as: roles.variables.clone(),
            doubts: roles.doubts.clone(),
            variables: variables.map(VariableDescription::of).collect(),
            roles,
            datasets: datasets.to_vec(),
        }
    }

    /// Whether any of its variables is a raster's band, which has no name of its own.
    pub(crate) fn has_bands(&self) -> bool {
        members(&self.datasets).any(|member| member.is_band())
    }

    /// The grid of the first variable that can be read.
    pub(crate) fn first_grid(&self) -> Option<&GridDescription> {
        self.variables
            .iter()
            .find_map(|variable| match &variable.axes {
                VariableAxes::Grid(grid) => Some(grid),
                VariableAxes::Unreadable { .. } => None,
            })
    }
}

impl VariableDescription {
    fn of(variable: &Variable) -> Self {
        Self {
            name: variable.name.clone(),
            long_name: variable.long_name.clone(),
            units: variable.units.clone(),
            height_m: variable.height_m,
            axes: match &variable.layout {
                Ok(layout) => VariableAxes::Grid(GridDescription::of(layout)),
                Err(reason) => VariableAxes::Unreadable {
                    reason: reason.clone(),
                },
            },
        }
    }
}

impl GridDescription {
    fn of(layout: &GridLayout) -> Self {
        let source_grid = &layout.source_grid;
        Self {
            summary: source_grid.to_string(),
            size: GridSize {
                columns: source_grid.x.len(),
                rows: source_grid.y.len(),
            },
            bounds: source_grid.bounds(),
            depth: DepthSummary::of(&layout.depths_m),
            time: TimeSummary::of(layout),
        }
    }
}

impl DepthSummary {
    fn of(depths_m: &[f64]) -> Option<Self> {
        if depths_m.is_empty() {
            return None;
        }
        let (top_m, bottom_m) = min_max(depths_m.iter().copied());
        Some(Self {
            levels: depths_m.len(),
            top_m,
            bottom_m,
        })
    }
}

impl TimeSummary {
    fn of(layout: &GridLayout) -> Option<Self> {
        let stamps = &*layout.stamps;
        if stamps == [Timestamp::None] {
            return None;
        }
        Some(Self {
            steps: stamps.len(),
            first: stamps.iter().min()?.describe(layout.calendar),
            last: stamps.iter().max()?.describe(layout.calendar),
        })
    }
}
