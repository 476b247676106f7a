//! A gridded input as one record: its quantities on one grid and one timeline.

mod found;
mod glimpse;
mod steps;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

pub(super) use found::{Formula, Recognised};
use found::{step_of, variable_name};
pub(crate) use glimpse::{Glimpse, Visits};
use ndarray::Array3;
use steps::Steps;

pub(super) use steps::{
    MIN_SERIES_STEPS, daily_components_taken_as_instants, daily_steps_taken_as_instants,
    steps_taken_as_mean_days,
};

use super::InputSpec;
use super::catalog::Catalog;
use super::dataset::FileIdentity;
use super::field::Field;
use super::kinds::SeriesKind;
use super::series_fills::FirstMap;
use crate::calendar::SECONDS_PER_DAY;
use crate::error::{Error, Result};
use crate::grid::{Axis, SourceGrid, Window};
use crate::record::{Intake, Quantity, Record, Timestamp};
use crate::text::Notice;

pub(crate) struct Series {
    pub(crate) record: Record,
    pub(crate) source_grid: SourceGrid,
    /// The assumptions that were made in reading it.
    pub(crate) notices: Vec<Notice>,
    formulas: Vec<(Quantity, Formula)>,
    stamps: Vec<Timestamp>,
    pub(super) first_map: OnceLock<Box<FirstMap>>,
}

/// One quantity of a series, ready to be read.
pub(crate) struct Channel<'a> {
    series: &'a Series,
    formula: &'a Formula,
    depth_m: Option<f64>,
}

impl Series {
    /// Opens the files of an input and works out what they hold.
    pub(crate) fn open(kind: &SeriesKind, spec: &InputSpec, folder: &Path) -> Result<Self> {
        let catalog = Catalog::open(spec, folder)?;
        let mut found = (kind.recognise)(&catalog)?;
        let value_check = found.value_check.take();
        let mut series = Self::assemble(kind, &catalog, &found)?;
        if let Some(check) = value_check {
            let notices = check(&series)?;
            series.notices.extend(notices);
        }
        Ok(series)
    }

    /// As [`Self::open`], for a piece that may be too small for its values to be judged.
    pub(crate) fn open_unjudged(
        kind: &SeriesKind,
        spec: &InputSpec,
        folder: &Path,
    ) -> Result<Self> {
        Self::recognise(kind, &Catalog::open(spec, folder)?)
    }

    /// Works out what some files hold, and does not judge their values.
    pub(super) fn recognise(kind: &SeriesKind, catalog: &Catalog) -> Result<Self> {
        Self::assemble(kind, catalog, &(kind.recognise)(catalog)?)
    }

    fn assemble(kind: &SeriesKind, catalog: &Catalog, found: &Recognised) -> Result<Self> {
        let lead = found.lead();
        let stamps = found.shared_stamps(catalog)?;
        let formulas = found.usable_formulas(catalog, &stamps);
        let (timeline, sampling) = Steps::new(kind.source, catalog, found, &stamps).judge();

        let record = Record {
            quantities: formulas.iter().map(|(quantity, _)| *quantity).collect(),
            timeline,
            sampling,
            interval_hours: found.interval_hours,
        };
        let mut series = Self {
            record,
            source_grid: lead.source_grid.clone(),
            notices: Vec::new(),
            formulas,
            stamps,
            first_map: OnceLock::new(),
        };
        series.notices = catalog.take_notices(&series.files());
        Ok(series)
    }

    /// The files that it reads, each once.
    pub(crate) fn files(&self) -> Vec<FileIdentity> {
        let mut files = Vec::new();
        for (_, formula) in &self.formulas {
            for field in formula.fields() {
                files.extend(field.identities().cloned());
            }
        }
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files.dedup();
        files
    }

    /// Each quantity, with the variable that it is read from.
    pub(crate) fn variables(&self) -> Vec<(Quantity, String)> {
        let mut variables = Vec::new();
        for (quantity, formula) in &self.formulas {
            let names: Vec<&str> = formula.fields().into_iter().map(variable_name).collect();
            variables.push((*quantity, names.join(" + ")));
        }
        variables
    }

    /// Its time stamps, as its files have them.
    pub(crate) fn stamps(&self) -> &[Timestamp] {
        &self.stamps
    }

    /// Its first and last time stamps.
    pub(crate) fn period(&self) -> [String; 2] {
        [0, self.stamps.len() - 1].map(|step| self.describe_step(step))
    }

    /// The time stamp of a step, as its file has it.
    pub(crate) fn describe_step(&self, step: usize) -> String {
        self.stamps[step].describe(self.lead().calendar)
    }

    /// The first field, whose storage decides the order in which the series is read.
    fn lead(&self) -> &Field {
        self.formulas[0].1.fields()[0]
    }

    /// Prepares one quantity for reading. It fails if the files lack the depth of an intake.
    pub(crate) fn channel(&self, quantity: Quantity) -> Result<Channel<'_>> {
        let Some((_, formula)) = self
            .formulas
            .iter()
            .find(|(other, _)| other.is_like(quantity))
        else {
            return Err(Error::system(format!(
                "{quantity:?} was asked of a record that lacks it"
            )));
        };
        let depth_m = quantity.intake().map(Intake::depth_m);
        for field in formula.fields() {
            field.check_depth(depth_m)?;
        }
        Ok(Channel {
            series: self,
            formula,
            depth_m,
        })
    }

    /// The record's steps as they are stored. Each inner list is one chunk of one file.
    pub(crate) fn stored_order(&self) -> Vec<Vec<usize>> {
        let mut chunks: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        for (step, stamp) in self.stamps.iter().enumerate() {
            let lead_step = step_of(self.lead(), *stamp).expect("the lead has every shared step");
            let chunk = self.lead().chunk_of_step(lead_step);
            chunks.entry(chunk).or_default().push(step);
        }
        chunks.into_values().collect()
    }

    /// Whether its rows are stored, and so are read, from north to south.
    pub(crate) fn runs_southward(&self) -> bool {
        self.lead().first_layout().source_grid.y.stored(0) != Some(0)
    }

    /// The stored chunk that a row lies in.
    pub(crate) fn chunk_of_row(&self, row: i64) -> Option<usize> {
        let layout = self.lead().first_layout();
        Some(stored_index(&self.source_grid.y, &layout.source_grid.y, row)? / layout.chunk.rows)
    }

    /// The stored chunk that a column lies in.
    pub(crate) fn chunk_of_column(&self, column: i64) -> Option<usize> {
        let layout = self.lead().first_layout();
        Some(
            stored_index(&self.source_grid.x, &layout.source_grid.x, column)?
                / layout.chunk.columns,
        )
    }
}

/// Where one file stores the node that has `index` on the `joint` axis of all the files.
fn stored_index(joint: &Axis, in_file: &Axis, index: i64) -> Option<usize> {
    in_file.stored(index - joint.offset_of(in_file)?)
}

impl Channel<'_> {
    /// Text that changes whenever its values may have changed.
    pub(crate) fn fingerprint(&self) -> String {
        let fields: String = self
            .formula
            .fields()
            .iter()
            .map(|field| field.fingerprint())
            .collect();
        format!(
            "{:?} {:?} {fields}",
            std::mem::discriminant(self.formula),
            self.depth_m
        )
    }

    /// Reads the values at the record's `steps`, by step, row and column.
    ///
    /// The rows may [run southward](Series::runs_southward).
    pub(crate) fn read(&self, steps: &[usize], window: &Window) -> Result<Array3<f32>> {
        let stamps: Vec<Timestamp> = steps.iter().map(|&step| self.series.stamps[step]).collect();
        Ok(match self.formula {
            Formula::Plain(field) => self.read_field(field, &stamps, window)?,
            Formula::Reciprocal(field) => self
                .read_field(field, &stamps, window)?
                .mapv_into(|value| if value > 0.0 { 1.0 / value } else { f32::NAN }),
            Formula::Sum(first, second) => {
                self.read_field(first, &stamps, window)?
                    + self.read_field(second, &stamps, window)?
            }
            Formula::Growth(field) => self.read_growth(field, &stamps, window)?,
            Formula::OverStep(field, nominal_hours) => {
                let mut rates = self.read_field(field, &stamps, window)?;
                for (mut map, &step) in rates.outer_iter_mut().zip(steps) {
                    map *= (nominal_hours / self.series.record.timeline.steps[step].hours) as f32;
                }
                rates
            }
        })
    }

    fn read_field(
        &self,
        field: &Field,
        stamps: &[Timestamp],
        window: &Window,
    ) -> Result<Array3<f32>> {
        let steps: Vec<Option<usize>> = stamps.iter().map(|stamp| step_of(field, *stamp)).collect();
        field.read_rows(
            &self.series.source_grid,
            window,
            &steps,
            self.depth_m,
            self.series.runs_southward(),
        )
    }

    /// Reads each hour's increase in a total that restarts after midnight UTC.
    fn read_growth(
        &self,
        field: &Field,
        stamps: &[Timestamp],
        window: &Window,
    ) -> Result<Array3<f32>> {
        const HOUR_S: i64 = 3600;
        let seconds = |stamp: Timestamp| match stamp {
            Timestamp::At(seconds) => seconds,
            Timestamp::None | Timestamp::Month(_) => 0,
        };

        let hour_before: Vec<Timestamp> = stamps
            .iter()
            .map(|&stamp| Timestamp::At(seconds(stamp) - HOUR_S))
            .collect();
        let before = self.read_field(field, &hour_before, window)?;
        let mut totals = self.read_field(field, stamps, window)?;

        let maps = totals.outer_iter_mut().zip(before.outer_iter());
        for ((mut total, before), &stamp) in maps.zip(stamps) {
            // The total at 01:00 is the first of its day, and so is its own increase.
            if seconds(stamp).rem_euclid(SECONDS_PER_DAY) != HOUR_S {
                total -= &before;
            }
        }
        Ok(totals)
    }
}
