//! Choosing the part of a large grid on which its values are judged.

use crate::grid::Window;

/// A window that is too large to read whole is judged by this many of its rows.
const SAMPLED_ROWS: usize = 48;

/// The whole `window` if it has no more than `max_nodes`, or else evenly spaced rows of it.
pub(super) fn strips(window: &Window, max_nodes: usize) -> Vec<Window> {
    if window.len() == 0 {
        return Vec::new();
    }
    if window.len() <= max_nodes {
        return vec![window.clone()];
    }

    let stride = window.height().div_ceil(SAMPLED_ROWS);
    let rows = window.rows.clone().skip(stride / 2).step_by(stride);
    rows.map(|row| Window {
        columns: window.columns.clone(),
        rows: row..row + 1,
    })
    .collect()
}
