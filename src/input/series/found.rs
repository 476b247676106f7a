//! What a recogniser finds in the files of an input, and the steps that make one record of it.

use std::sync::Arc;

use super::Series;
use crate::error::Result;
use crate::input::catalog::{Catalog, KnownNames};
use crate::input::field::{Field, mismatch};
use crate::input::measure::Measure;
use crate::record::{Quantity, Sampling, Timestamp};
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
pub(in crate::input) enum Formula {
    Plain(Arc<Field>),
    /// A period from a frequency.
    Reciprocal(Arc<Field>),
    Sum(Arc<Field>, Arc<Field>),
    /// The growth since the step before, of a total that restarts after each midnight.
    Growth(Arc<Field>),
    /// A rate from a total over each step, in a field that takes all steps to last these hours.
    OverStep(Arc<Field>, f64),
}

/// A test of a sample of a series' values, which fails or gives what the user should know.
pub(in crate::input) type ValueCheck = Box<dyn FnOnce(&Series) -> Result<Vec<Notice>>>;

impl Formula {
    pub(super) fn fields(&self) -> Vec<&Field> {
        match self {
            Self::Plain(field)
            | Self::Reciprocal(field)
            | Self::Growth(field)
            | Self::OverStep(field, _) => vec![field],
            Self::Sum(a, b) => vec![a, b],
        }
    }
}

/// What the recogniser of a kind has found in the files.
pub(in crate::input) struct Recognised {
    /// The record has the steps that all of these share.
    pub(in crate::input) required: Vec<(Quantity, Formula)>,
    /// Each is used if it has the same grid and every step.
    pub(in crate::input) optional: Vec<(Quantity, Formula)>,
    /// What the step of a file with no time stands for.
    pub(in crate::input) sampling_without_time: Sampling,
    /// What the steps stand for, if the product settles that.
    pub(in crate::input) sampling: Option<Sampling>,
    /// For radiation, the hours that each value is a mean over.
    pub(in crate::input) interval_hours: f64,
    /// The time from each stamp to the middle of its interval.
    pub(in crate::input) shift_seconds: i64,
    /// Whether each stamp is first moved to the middle of its bounds, where it has any.
    pub(in crate::input) centres_on_bounds: bool,
    /// It is run on an input, and not on a file that is only being identified.
    pub(in crate::input) value_check: Option<ValueCheck>,
}

impl Recognised {
    pub(in crate::input) fn new(required: Vec<(Quantity, Formula)>) -> Self {
        Self {
            required,
            optional: Vec::new(),
            sampling_without_time: Sampling::Mean,
            sampling: None,
            interval_hours: 0.0,
            shift_seconds: 0,
            centres_on_bounds: true,
            value_check: None,
        }
    }

    /// Adds a quantity that refines the result, if the files have it in a form that can be read.
    pub(in crate::input) fn offer(
        &mut self,
        catalog: &Catalog,
        quantity: Quantity,
        measure: Measure,
        known: &KnownNames,
    ) {
        let field = match catalog.known("variable", known) {
            Ok(None) => return,
            Ok(Some(members)) => Field::secondary(catalog, members, measure),
            Err(error) => Err(error),
        };
        match field {
            Ok(field) => self.optional.push((quantity, Formula::Plain(field))),
            Err(error) => catalog.note(variable_unreadable(measure.name, &error.to_string())),
        }
    }

    /// The first required field, which the others must agree with.
    pub(super) fn lead(&self) -> &Field {
        let (_, formula) = &self.required[0];
        formula.fields()[0]
    }

    /// The time stamps that every required field has. All must be on the lead's grid.
    pub(super) fn shared_stamps(&self, catalog: &Catalog) -> Result<Vec<Timestamp>> {
        let lead = self.lead();
        let mut stamps = lead.stamps.clone();
        for field in self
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
            let lead_name = variable_name(lead);
            if stamps.is_empty() {
                return Err(field.first().error(format!(
                    "it shares no time step with `{lead_name}`. Download both for the same dates"
                )));
            }
            if stamps.len() < field.stamps.len().max(lead.stamps.len()) {
                catalog.note(variables_cover_different_times(
                    lead_name,
                    variable_name(field),
                ));
            }
        }
        Ok(stamps)
    }

    /// The required quantities, and the optional ones that have the lead's grid and all `stamps`.
    pub(super) fn usable_formulas(
        &self,
        catalog: &Catalog,
        stamps: &[Timestamp],
    ) -> Vec<(Quantity, Formula)> {
        let mut formulas = self.required.clone();
        for (quantity, formula) in &self.optional {
            let field = formula.fields()[0];
            let has_every_step = stamps.iter().all(|stamp| step_of(field, *stamp).is_some());
            if has_every_step && field.source_grid.matches(&self.lead().source_grid) {
                formulas.push((*quantity, formula.clone()));
            } else {
                catalog.note(variable_does_not_line_up(variable_name(field)));
            }
        }
        formulas
    }
}

pub(super) fn variable_name(field: &Field) -> &str {
    &field.first().variable().name
}

/// A field's step for `stamp`. A field with no time serves every step.
pub(super) fn step_of(field: &Field, stamp: Timestamp) -> Option<usize> {
    if field.stamps == [Timestamp::None] {
        Some(0)
    } else {
        field.stamps.binary_search(&stamp).ok()
    }
}
