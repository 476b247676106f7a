//! From cells to decisions: the best sites and areas, supply curves, and how sure they are.

mod areas;
mod ceilings;
mod criteria;
mod sites;
mod supply;
mod uncertainty;
mod wave_limit;

pub(crate) use areas::{ScoredMap, ScoredTile, Stretch, pick_areas};
pub(crate) use ceilings::{Ceilings, ReportSettings};
pub(crate) use criteria::{Criteria, Ranking};
pub(crate) use sites::{ScoredCell, pick_sites};
pub(crate) use supply::{CostClass, Potential, SupplyCurve};
pub(crate) use uncertainty::{DrawOrderMemo, Draws, Uncertainty, top_ten_shares};
pub(crate) use wave_limit::{Patch, PatchGrid, Patches, Shoreline, WaveCell};
