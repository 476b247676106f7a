//! From cells to decisions: the best sites, supply curves, and how sure they are.

mod criteria;
mod sites;
mod supply;
mod uncertainty;

pub(crate) use criteria::{Criteria, Ranking};
pub(crate) use sites::{Scored, pick_sites};
pub(crate) use supply::{Amount, Curve};
pub(crate) use uncertainty::{Draws, Memo, Uncertainty, top_ten_shares};
