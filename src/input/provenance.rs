//! What was read of each input, and how. `summary.json` and `seascreen check` show it.

use indexmap::IndexMap;
use serde::Serialize;

use super::FileIdentity;
use super::origin::Origin;
use super::tracks::TrackFacts;
use crate::grid::SourceGrid;
use crate::record::{PeriodKind, Record, Sampling};

/// One input as it was read. Each part is present only for the inputs that have it.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct InputProvenance {
    #[serde(flatten)]
    pub(crate) vectors: Option<VectorFacts>,
    #[serde(flatten)]
    pub(crate) station: Option<StationFacts>,
    #[serde(flatten)]
    pub(crate) grid: Option<GridFacts>,
    /// The first and last time stamps of a gridded series.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) period: Option<[String; 2]>,
    #[serde(flatten)]
    pub(crate) record: Option<RecordFacts>,
    /// The storms of the years that count.
    #[serde(flatten)]
    pub(crate) tracks: Option<TrackFacts>,
    pub(crate) files: Vec<FileIdentity>,
    /// What its first file says of its own source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) origin: Option<Origin>,
    /// It is known only after a run has visited the cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) valid_share: Option<ValidShare>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct VectorFacts {
    pub(crate) features: usize,
    pub(crate) extent: String,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct StationFacts {
    /// Longitude and latitude.
    pub(crate) at: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct GridFacts {
    #[serde(rename = "grid")]
    pub(crate) description: String,
    pub(crate) resolution_deg: f64,
    /// For each quantity, the variable that it is read from.
    pub(crate) variables: IndexMap<String, String>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct RecordFacts {
    pub(crate) steps: usize,
    pub(crate) sampling: Sampling,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) period_kind: Option<PeriodKind>,
}

/// Of the area in which an input was needed, the share in which it had data.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct ValidShare {
    pub(crate) sea: Option<f64>,
    pub(crate) land: Option<f64>,
}

impl InputProvenance {
    pub(crate) fn is_atlas(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.is_atlas)
    }

    /// An input of which only the files are recorded.
    pub(crate) fn of_files(files: Vec<FileIdentity>) -> Self {
        Self {
            files,
            ..Self::default()
        }
    }
}

impl GridFacts {
    pub(super) fn new(grid: &SourceGrid, variables: IndexMap<String, String>) -> Self {
        Self {
            description: grid.to_string(),
            resolution_deg: grid.x.step().max(grid.y.step()),
            variables,
        }
    }
}

impl RecordFacts {
    pub(super) fn new(record: &Record) -> Self {
        Self {
            steps: record.timeline.steps.len(),
            sampling: record.sampling,
            period_kind: record
                .quantities
                .iter()
                .find_map(|quantity| quantity.period_kind()),
        }
    }
}
