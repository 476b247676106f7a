//! The part of a provider's series that one kind of input uses, as the text of a table.

use std::fmt::Write;

use super::ProviderSeries;
use crate::calendar::Calendar;
use crate::input::InputSpec;
use crate::input::kinds::SeriesKind;
use crate::input::station::{Column, marks};
use crate::record::Quantity;
use crate::text::{Notice, notices};

notices! {
    pub(in crate::input::station) fn series_column_left_out(
        heading: &str,
        percent: f64,
    ) -> Assumption {
        en: "`{heading}` has a value at only {percent:.0} % of the steps, and is left out",
        es: "`{heading}` tiene valor en solo el {percent:.0} % de los pasos, y se omite",
    }
}

/// A column that the kind can do without is kept if it has this share of the steps. No reduction
/// asks for more.
pub(in crate::input::station) const MIN_VALID_SHARE: f64 = 0.9;

/// One quantity at each of the distinct times, in the unit that its heading names.
struct Selected<'a> {
    heading: &'a str,
    quantity: Quantity,
    values: Vec<f64>,
}

impl ProviderSeries {
    /// A CSV table of the columns that `kind` reads, or `None` if they are not enough for it.
    ///
    /// A provider writes a row whenever any instrument reports: a buoy has waves in one row of six.
    /// So the rows that lack what the kind needs are no steps of its record.
    pub(in crate::input::station) fn table_for(
        &self,
        kind: &SeriesKind,
        spec: &InputSpec,
        notices: &mut Vec<Notice>,
    ) -> Option<String> {
        let mut times = self.times.clone();
        times.sort_unstable();
        times.dedup();

        let mut columns = self.select(kind, spec, &times, notices);
        let rows = complete_rows(&columns, kind, times.len());
        drop_sparse(&mut columns, &rows, kind, notices);
        let rows = complete_rows(&columns, kind, times.len());
        if rows.is_empty() {
            return None;
        }

        let headings: Vec<&str> = columns.iter().map(|column| column.heading).collect();
        let mut text = format!("time,{}", headings.join(","));
        for row in rows {
            // Writing to a string cannot fail.
            let _ = write!(text, "\n{}", Calendar::Gregorian.date(times[row]));
            for column in &columns {
                let _ = write!(text, ",{}", column.values[row]);
            }
        }
        Some(text)
    }

    /// The columns that `kind` knows. Where a time is given twice, its first value counts.
    fn select(
        &self,
        kind: &SeriesKind,
        spec: &InputSpec,
        times: &[i64],
        notices: &mut Vec<Notice>,
    ) -> Vec<Selected<'_>> {
        let mut selected: Vec<Selected> = Vec::new();
        for column in &self.columns {
            let heading = column.heading.as_str();
            let Some(known) = Column::find(kind, heading, spec) else {
                continue;
            };
            let quantity = known.quantity;
            let held = selected.iter().position(|it| it.quantity == quantity);
            let index = held.unwrap_or_else(|| {
                selected.push(Selected {
                    heading,
                    quantity,
                    values: vec![f64::NAN; times.len()],
                });
                selected.len() - 1
            });
            if selected[index].heading != heading {
                continue;
            }

            let mut stored = column.stored.clone();
            let as_stored = known.converted_by(column.conversion.then(known.conversion));
            marks::blank_stated(&mut stored, &as_stored, spec);
            // In a finer unit, such as millimetres, a run of nines is an ordinary value.
            if column.conversion.scale >= 1.0 {
                notices.extend(marks::blank_usual(&mut stored, &as_stored, heading));
            }

            let values = &mut selected[index].values;
            for (time, value) in self.times.iter().zip(stored) {
                let row = times.partition_point(|earlier| earlier < time);
                if values[row].is_nan() {
                    values[row] = column.conversion.apply(value);
                }
            }
        }
        selected.retain(|column| column.values.iter().any(|value| !value.is_nan()));
        selected
    }
}

/// The rows whose values are enough for `kind`.
fn complete_rows(columns: &[Selected], kind: &SeriesKind, count: usize) -> Vec<usize> {
    let mut present = Vec::new();
    let is_complete = |&row: &usize| {
        let valid = columns.iter().filter(|it| !it.values[row].is_nan());
        present.clear();
        present.extend(valid.map(|column| column.quantity));
        (kind.is_complete)(&present)
    };
    (0..count).filter(is_complete).collect()
}

/// Drops the columns that lack many of the `rows`, sparsest first, while the rest are enough.
fn drop_sparse(
    columns: &mut Vec<Selected>,
    rows: &[usize],
    kind: &SeriesKind,
    notices: &mut Vec<Notice>,
) {
    let mut shares = Vec::new();
    for column in columns.iter() {
        let valid = rows.iter().filter(|&&row| !column.values[row].is_nan());
        let share = valid.count() as f64 / rows.len() as f64;
        if share < MIN_VALID_SHARE {
            shares.push((share, column.heading));
        }
    }
    shares.sort_by(|first, second| first.0.total_cmp(&second.0));

    for (share, heading) in shares {
        let others = columns.iter().filter(|column| column.heading != heading);
        let rest: Vec<Quantity> = others.map(|column| column.quantity).collect();
        if (kind.is_complete)(&rest) {
            columns.retain(|column| column.heading != heading);
            notices.push(series_column_left_out(heading, 100.0 * share));
        }
    }
}
