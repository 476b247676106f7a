//! Reading a coordinate that has its own column, or one for each of its parts.

use super::headings::{Axis, words};
use crate::error::Result;
use crate::table::{Names, Table, is_numeric, parse_degrees};

const MINUTES: Names = &["m", "min", "mins", "minute", "minutes", "minuto", "minutos"];
const SECONDS: Names = &["s", "sec", "secs", "seg", "second", "seconds", "segundos"];
const HEMISPHERE: Names = &[
    "",
    "hem",
    "hemi",
    "hemisphere",
    "hemisferio",
    "dir",
    "ns",
    "ew",
    "eo",
];

/// The columns of one coordinate.
pub(super) struct Coordinate<'a> {
    table: &'a Table,
    axis: &'static Axis,
    /// The first column. Those of any minutes, seconds and hemisphere follow it.
    pub(super) first: usize,
    /// The column after the last.
    pub(super) end: usize,
    /// Whether the heading makes the angles negative that have no sign of their own.
    is_negated: bool,
}

/// The column whose heading best names `axis`. It fails if two do so equally well.
pub(super) fn find(table: &Table, axis: &Axis, prefers_planar: bool) -> Result<usize> {
    let header = table.header();
    let mut fits = Vec::new();
    for (column, heading) in header.iter().enumerate() {
        let holds_seconds =
            column > 0 && has_word(table, column, SECONDS) && has_word(table, column - 1, MINUTES);
        if let Some(fit) = axis.fit(heading)
            && !holds_seconds
        {
            fits.push(((fit.is_planar != prefers_planar, fit.rank), column));
        }
    }
    fits.sort_unstable();

    match fits[..] {
        [(best, first), (next, second), ..] if best == next => Err(table.error(&format!(
            "has two columns for one coordinate, `{}` and `{}`. Rename one, or choose with {}",
            header[first],
            header[second],
            super::NAMING_COLUMNS
        ))),
        [(_, column), ..] => Ok(column),
        [] => Err(table.error("needs the columns `lon` and `lat`. Add them")),
    }
}

fn has_word(table: &Table, column: usize, names: Names) -> bool {
    let Some(heading) = table.header().get(column) else {
        return false;
    };
    words(heading)
        .iter()
        .any(|word| names.contains(&word.as_str()))
}

/// A cell without a digit is blank, or says something like "pending".
pub(super) fn has_digit(cell: &str) -> bool {
    cell.contains(char::is_numeric)
}

impl<'a> Coordinate<'a> {
    /// The angle that starts in the column `first`.
    pub(super) fn angle(table: &'a Table, axis: &'static Axis, first: usize) -> Result<Self> {
        let mut coordinate = Self {
            table,
            axis,
            first,
            end: first + 1,
            is_negated: axis.is_negative(&table.header()[first]),
        };
        coordinate.take_minutes_and_seconds()?;
        coordinate.take_hemisphere();
        coordinate.check_signs()?;
        Ok(coordinate)
    }

    /// The cells of `column` in the rows that have this coordinate.
    fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        let table = self.table;
        let first = self.first;
        (0..table.len())
            .filter(move |&row| has_digit(table.text(row, first)))
            .map(move |row| table.text(row, column))
    }

    /// Whole degrees are no position if the next columns hold their minutes and seconds.
    fn take_minutes_and_seconds(&mut self) -> Result<()> {
        let is_whole = |cell: &str| cell.trim_end_matches(['°', 'º']).parse::<i32>().is_ok();
        let Some(next_heading) = self.table.header().get(self.end) else {
            return Ok(());
        };
        if !self.cells(self.first).all(is_whole) {
            return Ok(());
        }

        if next_heading.is_empty() && self.cells(self.end).any(is_numeric) {
            let heading = &self.table.header()[self.first];
            return Err(self.table.error(&format!(
                "has whole degrees under `{heading}`, and then numbers under no heading. If those \
                 are minutes and seconds, head them `min` and `sec`"
            )));
        }
        if self.is_part_next(MINUTES) {
            self.end += 1;
            if self.is_part_next(SECONDS) {
                self.end += 1;
            }
        }
        Ok(())
    }

    /// Whether the next heading is one of `names`, with no word that the first heading lacks. So
    /// `lat_m` may follow `lat_d`, but `depth_m` and `Longitud (m)` hold no minutes of `Latitud`.
    fn is_part_next(&self, names: Names) -> bool {
        if !has_word(self.table, self.end, names) {
            return false;
        }
        let header = self.table.header();
        let own_words = words(&header[self.first]);
        let belongs = |word: &String| names.contains(&word.as_str()) || own_words.contains(word);
        words(&header[self.end]).iter().all(belongs)
    }

    /// Takes a column of `N` and `S`. Its heading must agree, since they also mean *no* and *sí*.
    fn take_hemisphere(&mut self) {
        let Some(heading) = self.table.header().get(self.end) else {
            return;
        };
        let run_together = words(heading).concat();
        let is_named = has_word(self.table, self.end, HEMISPHERE)
            || HEMISPHERE.contains(&run_together.as_str());
        let letters = self.axis.letters.concat();
        let is_letter = |cell: &str| cell.len() == 1 && letters.contains(&cell.to_uppercase());
        if is_named && self.cells(self.end).all(is_letter) {
            self.end += 1;
        }
    }

    /// Under `Longitud Oeste`, 99 and -99 are both in the west, unless the column has both signs.
    fn check_signs(&self) -> Result<()> {
        if !self.is_negated {
            return Ok(());
        }
        let mut has_negative = false;
        let mut has_positive = false;
        for row in 0..self.table.len() {
            let text = self.text(row);
            if let Some(degrees) = parse_degrees(&text, self.axis.letters)
                && !self.has_letter(&text)
            {
                has_negative |= degrees < 0.0;
                has_positive |= degrees > 0.0;
            }
        }

        if has_negative && has_positive {
            let heading = &self.table.header()[self.first];
            return Err(self.table.error(&format!(
                "has both signs under `{heading}`, which names a hemisphere. Take the hemisphere \
                 out of the heading, and write the west and the south as negative"
            )));
        }
        Ok(())
    }

    fn has_letter(&self, text: &str) -> bool {
        let letters = self.axis.letters.concat();
        let is_letter = |letter: char| letters.contains(letter.to_ascii_uppercase());
        text.starts_with(is_letter) || text.ends_with(is_letter)
    }

    fn text(&self, row: usize) -> String {
        let parts: Vec<&str> = (self.first..self.end)
            .map(|column| self.table.text(row, column))
            .collect();
        parts.join(" ").trim().to_owned()
    }

    /// The angle in a row, in degrees that are negative in the west and south.
    pub(super) fn degrees(&self, row: usize) -> Result<f64> {
        let text = self.text(row);
        let degrees = if self.end == self.first + 1 {
            self.table.degrees(row, self.first, self.axis.letters)?
        } else {
            parse_degrees(&text, self.axis.letters).ok_or_else(|| {
                let fault = format!("has `{text}` for degrees, minutes and seconds. Mend them");
                self.table.row_error(row, &fault)
            })?
        };

        if self.is_negated && degrees > 0.0 && !self.has_letter(&text) {
            return Ok(-degrees);
        }
        Ok(degrees)
    }
}
