//! A gridded input as one record: its quantities on one lattice and one timeline.

use std::path::Path;
use std::sync::Arc;

use ndarray::{Array3, Zip};

use super::InputSpec;
use super::catalog::{Catalog, Known};
use super::dataset::FileIdentity;
use super::field::{Field, mismatch};
use super::kinds::SeriesKind;
use super::measure::Measure;
use crate::error::{Error, Result};
use crate::grid::{SourceGrid, Window};
use crate::record::{Intake, Quantity, Record, Sampling, Timeline, Timestamp};
use crate::text::{Notice, Text, notices};

notices! {
    fn variables_cover_different_times(first: &str, second: &str) -> Caveat {
        en: "`{first}` and `{second}` cover different times; only the steps that both have are \
             used",
        es: "`{first}` y `{second}` abarcan periodos distintos; solo se usan los pasos que tienen \
             en común",
    }

    fn variable_does_not_line_up(variable: &str) -> Assumption {
        en: "`{variable}` is not used, since it has another grid or fewer time steps",
        es: "`{variable}` no se usa, porque tiene otra malla o menos pasos de tiempo",
    }

    fn variable_unreadable(quantity: Text, cause: &str) -> Assumption {
        en: "the {quantity} is not used: {cause}",
        es: "no se usa la variable de {quantity}. La causa, en inglés: {cause}",
    }
}

/// How a quantity is made from the files' variables.
#[derive(Clone)]
pub(super) enum Formula {
    Plain(Arc<Field>),
    /// A period from a frequency.
    Reciprocal(Arc<Field>),
    Sum(Arc<Field>, Arc<Field>),
    /// The growth since the step before, of a total that restarts after each midnight.
    Growth(Arc<Field>),
}

impl Formula {
    fn fields(&self) -> Vec<&Arc<Field>> {
        match self {
            Self::Plain(field) | Self::Reciprocal(field) | Self::Growth(field) => vec![field],
            Self::Sum(a, b) => vec![a, b],
        }
    }
}

/// What the recogniser of a kind has found in the files.
pub(super) struct Found {
    /// The record has the steps that all of these share.
    pub(super) required: Vec<(Quantity, Formula)>,
    /// Each is used if it has the same grid and every step.
    pub(super) optional: Vec<(Quantity, Formula)>,
    /// What a step without any time stands for.
    pub(super) timeless: Sampling,
    pub(super) sampling: Option<Sampling>,
    pub(super) interval_hours: f64,
    /// From each stamp to the middle of its interval.
    pub(super) shift_seconds: i64,
}

impl Found {
    pub(super) fn new(required: Vec<(Quantity, Formula)>) -> Self {
        Self {
            required,
            optional: Vec::new(),
            timeless: Sampling::Mean,
            sampling: None,
            interval_hours: 0.0,
            shift_seconds: 0,
        }
    }

    /// Adds a quantity that refines the result, if the files have it in a form that can be read.
    pub(super) fn offer(
        &mut self,
        catalog: &Catalog,
        quantity: Quantity,
        measure: Measure,
        known: &Known,
    ) {
        let field = match catalog.known("variable", known) {
            Ok(None) => return,
            Ok(Some(members)) => Field::new(catalog, members, measure, false),
            Err(error) => Err(error),
        };
        match field {
            Ok(field) => self.optional.push((quantity, Formula::Plain(field))),
            Err(error) => catalog.note(variable_unreadable(measure.name, &error.to_string())),
        }
    }
}

pub(crate) struct Series {
    pub(crate) record: Record,
    pub(crate) source_grid: SourceGrid,
    /// How it was read, where that rests on an assumption.
    pub(crate) notes: Vec<Notice>,
    formulas: Vec<(Quantity, Formula)>,
    stamps: Vec<Timestamp>,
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
        Self::recognise(kind, &Catalog::open(spec, folder)?)
    }

    pub(super) fn recognise(kind: &SeriesKind, catalog: &Catalog) -> Result<Self> {
        let found = (kind.recognise)(catalog)?;
        let lead = found.required[0].1.fields()[0].clone();
        let mut stamps = lead.stamps.clone();
        for field in found
            .required
            .iter()
            .flat_map(|(_, formula)| formula.fields())
        {
            if !field.source_grid.matches(&lead.source_grid) {
                return Err(mismatch(
                    field.first(),
                    &field.source_grid,
                    lead.first(),
                    &lead.source_grid,
                ));
            }
            stamps.retain(|stamp| step_of(field, *stamp).is_some());
            let (name, lead_name) = (
                &field.first().variable().name,
                &lead.first().variable().name,
            );
            if stamps.is_empty() {
                return Err(field.first().error(format!(
                    "it shares no time step with `{lead_name}`. Download both for the same dates"
                )));
            }
            if stamps.len() < field.stamps.len().max(lead.stamps.len()) {
                catalog.note(variables_cover_different_times(lead_name, name));
            }
        }
        let mut formulas = found.required;
        for (quantity, formula) in found.optional {
            let field = formula.fields()[0];
            if field.source_grid.matches(&lead.source_grid)
                && stamps.iter().all(|stamp| step_of(field, *stamp).is_some())
            {
                formulas.push((quantity, formula));
            } else {
                catalog.note(variable_does_not_line_up(&field.first().variable().name));
            }
        }

        let shifted = stamps.iter().map(|stamp| {
            if let Timestamp::At(at) = stamp {
                Timestamp::At(at + found.shift_seconds)
            } else {
                *stamp
            }
        });
        let mut timeline = Timeline::new(&shifted.collect::<Vec<_>>(), lead.calendar);
        let bounded: Option<Vec<f64>> = stamps
            .iter()
            .map(|stamp| lead.hours(step_of(&lead, *stamp)?))
            .collect();
        let is_mean =
            lead.first().variable().is_time_mean || catalog.spec.sampling == Some(Sampling::Mean);
        timeline.take_as_long_means(bounded, is_mean);
        let sampling = found
            .sampling
            .or(catalog.spec.sampling)
            .unwrap_or(match stamps[0] {
                Timestamp::None => found.timeless,
                Timestamp::Month(_) => Sampling::Mean,
                Timestamp::At(_) => {
                    let daily_means = lead.first().variable().is_time_mean
                        && timeline.spacing_hours.is_some_and(|hours| hours >= 23.0);
                    if timeline.holds_long_means() || daily_means {
                        Sampling::Mean
                    } else {
                        Sampling::Instant
                    }
                }
            });
        if stamps == [Timestamp::None] && sampling == Sampling::Instant {
            timeline = Timeline::snapshot();
        }
        let quantities = formulas.iter().map(|(quantity, _)| *quantity).collect();
        let record = Record {
            quantities,
            timeline,
            sampling,
            interval_hours: found.interval_hours,
        };
        let mut series = Self {
            record,
            source_grid: lead.source_grid.clone(),
            notes: Vec::new(),
            formulas,
            stamps,
        };
        series.notes = catalog.take_notes(&series.files());
        Ok(series)
    }

    /// The files that it reads.
    pub(crate) fn files(&self) -> Vec<FileIdentity> {
        let fields = self
            .formulas
            .iter()
            .flat_map(|(_, formula)| formula.fields());
        let mut files: Vec<FileIdentity> = fields
            .flat_map(|field| field.identities().cloned())
            .collect();
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files.dedup();
        files
    }

    /// Each quantity, with the variable that it is read from.
    pub(crate) fn variables(&self) -> Vec<(Quantity, String)> {
        let names = |formula: &Formula| {
            formula
                .fields()
                .iter()
                .map(|field| field.first().variable().name.clone())
                .collect::<Vec<_>>()
                .join(" + ")
        };
        self.formulas
            .iter()
            .map(|(quantity, formula)| (*quantity, names(formula)))
            .collect()
    }

    /// Its first and last stamps.
    pub(crate) fn period(&self) -> [String; 2] {
        [0, self.stamps.len() - 1].map(|at| self.stamps[at].describe(self.lead().calendar))
    }

    fn lead(&self) -> &Field {
        self.formulas[0].1.fields()[0]
    }

    pub(crate) fn channel(&self, quantity: Quantity) -> Result<Channel<'_>> {
        let held = self
            .formulas
            .iter()
            .find(|(held, _)| held.is_like(quantity));
        let (_, formula) = held.ok_or_else(|| {
            Error::system(format!("{quantity:?} was asked of a record that lacks it"))
        })?;
        let depth_m = quantity.intake().map(Intake::depth_m);
        formula
            .fields()
            .iter()
            .try_for_each(|field| field.check_depth(depth_m))?;
        Ok(Channel {
            series: self,
            formula,
            depth_m,
        })
    }

    /// The record's steps as they are stored: each inner list is one chunk's worth of one file.
    pub(crate) fn stored_order(&self) -> Vec<Vec<usize>> {
        let lead = self.lead();
        let chunk_of = |step: usize| {
            let ((piece, stored), layout) =
                lead.storage(step_of(lead, self.stamps[step]).unwrap_or_default());
            (piece, stored / layout.chunk[0])
        };
        let mut steps: Vec<usize> = (0..self.stamps.len()).collect();
        steps.sort_by_cached_key(|&step| chunk_of(step));
        steps
            .chunk_by(|&a, &b| chunk_of(a) == chunk_of(b))
            .map(<[usize]>::to_vec)
            .collect()
    }

    /// Whether its rows are stored, and so are read, from north to south.
    pub(crate) fn runs_southward(&self) -> bool {
        self.lead().storage(0).1.source_grid.y.stored(0) != Some(0)
    }

    /// The chunk that a row (`axis` 1) or a column (`axis` 2) is stored in.
    pub(crate) fn chunk_of(&self, axis: usize, index: i64) -> Option<usize> {
        let layout = self.lead().storage(0).1;
        let (joint, own) = if axis == 1 {
            (&self.source_grid.y, &layout.source_grid.y)
        } else {
            (&self.source_grid.x, &layout.source_grid.x)
        };
        Some(own.stored(index - joint.offset_of(own)?)? / layout.chunk[axis])
    }
}

/// A field's step for `stamp`. A field with no time serves every step.
fn step_of(field: &Field, stamp: Timestamp) -> Option<usize> {
    if field.stamps == [Timestamp::None] {
        Some(0)
    } else {
        field.stamps.binary_search(&stamp).ok()
    }
}

impl Channel<'_> {
    /// All that its values depend on.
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

    /// The values at the record's `steps`, by step, row and column. The rows may [run
    /// southward](Series::runs_southward).
    pub(crate) fn read(&self, steps: &[usize], window: &Window) -> Result<Array3<f32>> {
        let stamps: Vec<Timestamp> = steps.iter().map(|&step| self.series.stamps[step]).collect();
        let read = |field: &Field, stamps: &[Timestamp]| {
            let steps: Vec<Option<usize>> =
                stamps.iter().map(|stamp| step_of(field, *stamp)).collect();
            field.read_rows(
                &self.series.source_grid,
                window,
                &steps,
                self.depth_m,
                self.series.runs_southward(),
            )
        };
        Ok(match self.formula {
            Formula::Plain(field) => read(field, &stamps)?,
            Formula::Reciprocal(field) => read(field, &stamps)?
                .mapv_into(|value| if value > 0.0 { 1.0 / value } else { f32::NAN }),
            Formula::Sum(a, b) => read(a, &stamps)? + read(b, &stamps)?,
            Formula::Growth(field) => {
                let seconds = |stamp: &Timestamp| {
                    if let Timestamp::At(at) = stamp {
                        *at
                    } else {
                        0
                    }
                };
                let before = read(
                    field,
                    &stamps
                        .iter()
                        .map(|stamp| Timestamp::At(seconds(stamp) - 3600))
                        .collect::<Vec<_>>(),
                )?;
                let mut values = read(field, &stamps)?;
                for ((now, before), stamp) in values
                    .outer_iter_mut()
                    .zip(before.outer_iter())
                    .zip(&stamps)
                {
                    if seconds(stamp).rem_euclid(86_400) != 3600 {
                        Zip::from(now)
                            .and(before)
                            .for_each(|now, before| *now -= before);
                    }
                }
                values
            }
        })
    }
}
