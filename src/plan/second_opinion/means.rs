//! Holding the long-term means of an input against the atlas's, as a ratio.

use ndarray::ArrayView1;

use super::verdict::{differs_from_atlas, unexplained};
use crate::input::Glimpse;
use crate::record::Step;
use crate::text::{Figure, Notice, TextBuf, text};

/// A shorter record may be that of one storm, or of one calm.
pub(super) const MIN_RECORD_DAYS: f64 = 27.0;
/// A sample of fewer days is as little of a climate.
pub(super) const MIN_SAMPLED_DAYS: f64 = 7.0;
/// One day's wind or sunshine differs from the mean by about this share.
const DAILY_SPREAD: f64 = 0.5;
/// A slip fits if undoing it brings the ratio within this factor of 1.
const MAX_REMAINDER: f64 = 1.35;

/// The mean at one place, and what the atlas expects of the same months there.
#[derive(Clone, Copy)]
pub(super) struct Means {
    pub(super) given: f64,
    pub(super) atlas: f64,
}

/// A slip that multiplies true values by `factor`.
pub(super) struct Scaling {
    pub(super) factor: f64,
    pub(super) wording: TextBuf,
}

/// The ratios to the atlas that true data can have.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) lowest: f64,
    pub(super) highest: f64,
}

impl Limits {
    /// The limits for a sample of weather. Part of a year may differ by `seasonal_factor` more.
    pub(super) fn widened_for(self, glimpse: &Glimpse, seasonal_factor: f64) -> Self {
        let mut factor = 1.0 + DAILY_SPREAD / glimpse.days().sqrt();
        if !glimpse.shows_all_seasons() {
            factor *= seasonal_factor;
        }
        Self {
            lowest: self.lowest / factor,
            highest: self.highest * factor,
        }
    }
}

impl Means {
    /// The means of one place's `values`, and of what is `expected` in a month or in the year.
    ///
    /// It is `None` for a place that lacks half of its steps, or that a clip has set to zero.
    pub(super) fn of(
        values: ArrayView1<f32>,
        steps: &[Step],
        expected: impl Fn(Option<usize>) -> Option<f64>,
    ) -> Option<Self> {
        const NO_MONTH: usize = 12;

        let mut month_hours = [0.0; NO_MONTH + 1];
        let mut given = 0.0;
        for (&value, step) in values.iter().zip(steps) {
            if !value.is_nan() {
                month_hours[step.month.unwrap_or(NO_MONTH)] += step.hours;
                given += f64::from(value) * step.hours;
            }
        }
        let hours: f64 = month_hours.iter().sum();
        if given <= 0.0 || 2.0 * hours < steps.iter().map(|step| step.hours).sum() {
            return None;
        }

        let mut atlas = 0.0;
        for (month, &weight) in month_hours.iter().enumerate() {
            if weight > 0.0 {
                atlas += weight * expected((month != NO_MONTH).then_some(month))?;
            }
        }
        Some(Self {
            given: given / hours,
            atlas: atlas / hours,
        })
    }

    fn ratio(self) -> f64 {
        self.given / self.atlas
    }
}

/// The notice on an input whose median place lies outside the `limits`.
pub(super) fn verdict(
    mut places: Vec<Means>,
    limits: Limits,
    unit: &str,
    slips: Vec<Scaling>,
) -> Option<Notice> {
    places.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    let typical = *places.get(places.len() / 2)?;
    if (limits.lowest..=limits.highest).contains(&typical.ratio()) {
        return None;
    }

    let remainder = |slip: &Scaling| (typical.ratio() / slip.factor).ln().abs();
    let fitting = slips
        .into_iter()
        .filter(|slip| remainder(slip) <= MAX_REMAINDER.ln());
    let best = fitting.min_by(|a, b| remainder(a).total_cmp(&remainder(b)));
    let rounded = |value: f64| Figure((value * 100.0).round() / 100.0);
    let finding = text!(
        "a typical place has a mean of {given} {unit}, where the atlas has {atlas}",
        "un lugar típico tiene una media de {given} {unit}, donde el atlas tiene {atlas}",
        given = rounded(typical.given),
        atlas = rounded(typical.atlas),
        unit,
    );
    let cause = best.map_or_else(unexplained, |slip| slip.wording);
    Some(differs_from_atlas(&finding, &cause))
}
