//! The words that stand below a matrix and beside it.

use super::rows::TextRow;
use super::{Table, UNSAVED_FORMULA, is_numeric};

impl Table {
    /// Moves the notes below the last row of figures to the titles, where they count as those do.
    pub(super) fn lift_footnotes(&mut self) {
        let last_figures = self.rows.iter().rposition(|row| !is_note(row));
        let Some(last_figures) = last_figures else {
            return;
        };
        let mut notes = Vec::new();
        for mut row in self.rows.split_off(last_figures + 1) {
            row.cells.retain(|cell| !cell.is_empty());
            notes.push(row.cells.join(", "));
        }
        // The last title stays the one that stands over the header.
        self.titles.splice(..0, notes);
    }

    /// Drops the columns to the left of the corner cell if they hold only the label of an axis,
    /// which an empty corner then takes.
    pub(super) fn lift_side_labels(&mut self) {
        let first_number = self.header().iter().position(|cell| is_numeric(cell));
        let margin = first_number.unwrap_or(0).saturating_sub(1);
        let beside = self
            .rows
            .iter()
            .flat_map(|row| row.cells.iter().take(margin));
        let mut labels: Vec<String> = beside.filter(|it| !it.is_empty()).cloned().collect();
        if margin == 0 || labels.iter().any(|label| is_numeric(label)) {
            return;
        }

        for row in self.rows.iter_mut().chain([&mut self.header]) {
            row.cells.drain(..margin.min(row.cells.len()));
        }
        labels.dedup();
        if self.header.cells[0].is_empty() {
            self.header.cells[0] = labels.join(" ");
        } else {
            self.titles.splice(..0, labels);
        }
    }
}

fn is_note(row: &TextRow) -> bool {
    let is_figure = |cell: &String| is_numeric(cell) || cell == UNSAVED_FORMULA;
    let has_words = row.cells.concat().split(' ').any(|word| {
        let letters = word.chars().filter(|letter| letter.is_alphabetic());
        // One letter may be the unit of a height, as in `6 m`.
        letters.count() > 1
    });
    has_words && !row.cells.iter().any(is_figure)
}
