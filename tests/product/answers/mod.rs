//! Answers that could be true in the world: where plants stand, and what they add up to.

mod areas;
mod costs;
mod cyclones;
mod totals;
mod versions;
mod waters;
mod world_bank;
