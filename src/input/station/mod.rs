//! The series of one place, from a typed table or from a provider's file.

mod contents;
mod file_name;
mod marks;
mod point;
mod provider;
mod reading;
mod sampling;
mod stopped;
#[cfg(test)]
mod tests;

use std::path::Path;

use contents::Contents;
pub(crate) use reading::Reading;
pub(super) use sampling::depends_on_spread;

use super::InputSpec;
use super::kinds::{SeriesKind, series_kinds};
use super::measure::Measure;
use super::units::Affine;
use crate::calendar::Calendar;
use crate::error::Result;
use crate::record::{Quantity, Record, Sampling, Timeline, Timestamp};
use crate::table::{MONTH, Names, TIME, Table};
use crate::text::{Notice, slug};

/// A record of one place, with its values.
#[derive(Debug, Clone)]
pub(crate) struct Station {
    pub(crate) record: Record,
    /// There is one column for each of the record's quantities.
    pub(super) columns: Vec<Vec<f64>>,
    /// Longitude and latitude.
    pub(crate) place: Option<[f64; 2]>,
}

/// A column that a table may have.
#[derive(Clone, Copy)]
pub(super) struct Column {
    names: Names<'static>,
    quantity: Quantity,
    measure: Measure,
    /// Converts the column's values to the unit of its measure.
    conversion: Affine,
    /// Rewrites the stored values before they are converted.
    prepare: Option<PrepareColumn>,
}

/// It is given a column's heading, and its values in the order of the table's rows.
type PrepareColumn = fn(&StationFile, &str, &mut [f64]) -> Result<()>;

/// The table that a station is being read from.
pub(super) struct StationFile<'a> {
    pub(super) table: &'a Table,
    pub(super) spec: &'a InputSpec,
    /// The columns that were read, and the heading of each.
    columns: Vec<Column>,
    headings: Vec<&'a str>,
    origin: Origin,
}

/// Who wrote a table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// It may hold marks of missing values.
    Typed,
    /// It was made from a provider's file, whose marks are already blank.
    Provided,
}

impl Column {
    /// A column that goes by any of `names`, and is in the unit of its `measure`.
    pub(super) const fn new(names: Names<'static>, quantity: Quantity, measure: Measure) -> Self {
        Self {
            names,
            quantity,
            measure,
            conversion: Affine::IDENTITY,
            prepare: None,
        }
    }

    pub(super) const fn converted_by(self, conversion: Affine) -> Self {
        Self { conversion, ..self }
    }

    pub(super) const fn prepared_by(self, prepare: PrepareColumn) -> Self {
        Self {
            prepare: Some(prepare),
            ..self
        }
    }

    /// The column of `kind` that has this `heading`.
    fn find(kind: &SeriesKind, heading: &str, spec: &InputSpec) -> Option<Self> {
        let name = slug(heading);
        let mut listed = kind.table.columns.iter();
        match listed.find(|column| column.names.contains(&name.as_str())) {
            Some(column) => Some(*column),
            None => kind.table.patterned_column?(&name, spec),
        }
    }

    /// Reads the table's column at `index`, converts it and checks its range.
    fn read(
        &self,
        file: &StationFile,
        index: usize,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<f64>> {
        let table = file.table;
        let heading = &table.header()[index];
        let mut stored = table.numbers_with_gaps(index)?;
        let is_typed = file.origin == Origin::Typed;
        if is_typed {
            marks::blank_stated(&mut stored, self, file.spec);
            // One impossible value throughout may as well be in a wrong unit, and is refused below.
            let is_constant = stored.iter().all(|&value| value == stored[0]);
            if !is_constant || self.measure.allows(self.conversion.apply(stored[0]) as f32) {
                notices.extend(marks::blank_usual(&mut stored, self, heading));
            }
        }
        if let Some(prepare) = self.prepare {
            prepare(file, heading, &mut stored)?;
        }
        let values: Vec<f64> = stored.iter().map(|&it| self.conversion.apply(it)).collect();

        if values.iter().all(|value| value.is_nan()) {
            return Err(table.error(&format!(
                "has no value under `{heading}`. Fill that column in, or remove it"
            )));
        }
        if let Some(row) = values
            .iter()
            .position(|&value| !self.measure.allows(value as f32))
        {
            let fault = format!(
                "gives {:.1} {} under `{heading}`, outside the physical range. Check the unit, \
                 and leave missing values blank, or name their mark with `missing_value`",
                values[row],
                self.measure.unit.symbol()
            );
            if is_typed {
                return Err(table.row_error(row, &fault));
            }
            return Err(table.error(&format!("at {} {fault}", table.text(row, 0))));
        }
        Ok(values)
    }
}

impl Station {
    /// Reads a provider's file of one place, or a table that has a column for each quantity and
    /// perhaps one of times or months.
    ///
    /// The result is `None` if the file does not hold enough for `kind`.
    pub(crate) fn read(path: &Path, kind: &SeriesKind, spec: &InputSpec) -> Result<Option<Self>> {
        let reading = Reading::of_files(&[path.to_owned()], kind, spec)?;
        Ok(reading.map(|reading| reading.station))
    }

    /// Whether a file is one that [`read`](Self::read) takes, and no grid.
    pub(crate) fn may_be_in(path: &Path) -> bool {
        contents::is_text(path) || contents::is_point(path)
    }

    /// The longitude and latitude that a provider's file gives, if it can be read.
    pub(super) fn place_in(path: &Path, sheet: Option<&str>) -> Option<[f64; 2]> {
        match Contents::of_files(&[path.to_owned()], sheet).ok()? {
            Contents::Provided(series) => series.place,
            Contents::Typed(_) => None,
        }
    }

    /// Reads `text` as a file of every kind of input, and drops the results.
    #[cfg(any(fuzzing, test))]
    pub(crate) fn parse_every_way(text: &str) {
        if let Ok(contents) = Contents::of_text("series", text.to_owned()) {
            for kind in series_kinds() {
                let _ = Reading::of("series", &contents, kind, &InputSpec::default());
            }
        }
    }

    /// What is assumed on the way is added to `notices`.
    fn from_table(
        table: &Table,
        kind: &SeriesKind,
        spec: &InputSpec,
        origin: Origin,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Self>> {
        let mut file = StationFile {
            table,
            spec,
            columns: Vec::new(),
            headings: Vec::new(),
            origin,
        };

        let mut quantities = Vec::new();
        let mut columns = Vec::new();
        for (index, heading) in table.header().iter().enumerate() {
            let Some(column) = Column::find(kind, heading, spec) else {
                continue;
            };
            if quantities.contains(&column.quantity) {
                return Err(table.error(&format!(
                    "has two columns for the same quantity; the second is `{heading}`. Keep one"
                )));
            }
            columns.push(column.read(&file, index, notices)?);
            quantities.push(column.quantity);
            file.columns.push(column);
            file.headings.push(heading);
        }
        if !(kind.is_complete)(&quantities) {
            return Ok(None);
        }

        if origin == Origin::Typed {
            notices.extend(file_name::other_unit(&file));
        }

        let (timeline, rows_in_time_order) = file.timeline(0)?;
        for values in &mut columns {
            *values = rows_in_time_order.iter().map(|&row| values[row]).collect();
        }
        let mut station = Self {
            record: file.record(quantities, timeline),
            columns,
            place: spec.at,
        };
        let stopped = station.blank_stalls(&file, notices);
        notices.extend(sampling::judge(
            &mut station.record,
            kind.source,
            spec.sampling,
        ));
        if let Some(adjust) = kind.table.adjust {
            notices.extend(adjust(&mut station, &file)?);
        }
        station.leave_out(&stopped, kind, &file, notices);
        Ok(Some(station))
    }

    /// The values of `quantity`, at whatever depth it is asked for.
    pub(crate) fn values(&self, quantity: Quantity) -> Option<&[f64]> {
        let mut held = self.record.quantities.iter();
        let index = held.position(|held| held.is_at_same_intake(quantity))?;
        Some(&self.columns[index])
    }
}

/// Finds the header by a column of any kind, since one table may serve several kinds.
fn parse_table(name: &str, text: &str) -> Result<Table> {
    const WANTED: &str = "a header with columns such as `time`, `hs_m`, `te_s`, `wind_speed_m_s`, \
                          `ghi_w_m2`, `dni_w_m2` or `air_c`";

    let is_header = |cells: &[String]| cells.iter().any(|cell| is_known_heading(cell));
    Table::parse(name, text, is_header, WANTED)
}

fn is_known_heading(heading: &str) -> bool {
    let spec = InputSpec::default();
    series_kinds().any(|kind| Column::find(kind, heading, &spec).is_some())
}

impl StationFile<'_> {
    /// Whether any of its columns was converted by `conversion`.
    pub(super) fn has_conversion(&self, conversion: Affine) -> bool {
        self.columns.iter().any(|it| it.conversion == conversion)
    }

    /// The table's steps, with each time moved by `shift_seconds`.
    pub(super) fn shifted_timeline(&self, shift_seconds: i64) -> Result<Timeline> {
        self.timeline(shift_seconds).map(|(timeline, _)| timeline)
    }

    /// The table's steps in time order, and the row that each comes from.
    fn timeline(&self, shift_seconds: i64) -> Result<(Timeline, Vec<usize>)> {
        let table = self.table;
        let utc_offset_seconds = (3600.0 * self.spec.utc_offset_hours.unwrap_or(0.0)) as i64;
        let to_stamp = |seconds| Timestamp::At(seconds - utc_offset_seconds + shift_seconds);

        let mut rows: Vec<usize> = (0..table.len()).collect();
        let stamps: Vec<Timestamp> = match (table.find(TIME)?, table.find(MONTH)?) {
            (Some(column), _) => table.times(column)?.into_iter().map(to_stamp).collect(),
            (None, Some(column)) if table.len() <= 12 => table
                .months(column)?
                .into_iter()
                .map(Timestamp::Month)
                .collect(),
            _ => return Ok((Timeline::even(table.len()), rows)),
        };

        rows.sort_by_key(|&row| stamps[row]);
        if let Some(pair) = rows
            .windows(2)
            .find(|pair| stamps[pair[0]] == stamps[pair[1]])
        {
            return Err(table.row_error(
                pair[1],
                "repeats an earlier time. Give each once, with the date and the time of day in \
                 one column",
            ));
        }
        let sorted: Vec<Timestamp> = rows.iter().map(|&row| stamps[row]).collect();
        Ok((Timeline::new(&sorted, Calendar::Gregorian), rows))
    }

    fn record(&self, quantities: Vec<Quantity>, mut timeline: Timeline) -> Record {
        let interval_hours = timeline.spacing_hours.unwrap_or(24.0).min(24.0);
        timeline.weigh_long_means(None, self.spec.sampling == Some(Sampling::Mean));

        let is_year_or_months = !timeline.is_dated() && matches!(self.table.len(), 1 | 12);
        let inferred = if timeline.is_monthly() || is_year_or_months {
            Sampling::Mean
        } else {
            Sampling::Instant
        };
        Record {
            quantities,
            timeline,
            sampling: self.spec.sampling.unwrap_or(inferred),
            interval_hours,
        }
    }
}
