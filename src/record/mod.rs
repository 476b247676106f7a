//! What a time series holds and when: the common ground of files, stated conditions and reductions.

mod cautions;
mod mean_days;
mod plateau;
mod quantity;
mod stalls;
mod step;
mod timeline;
mod weights;

pub(crate) use quantity::{AT_ANY_HEIGHT, Intake, PeriodKind, Qualifier, Quantity};
pub(crate) use stalls::{Gauge, Stalls};
pub(crate) use step::{Step, Time, Timestamp};
pub(crate) use timeline::Timeline;
pub(crate) use weights::{MIN_DAY_HOURS, MIN_MONTH_HOURS, is_a_month, is_seasonal_or_yearly};

use crate::settings::choice;

/// A record shorter than the shortest month shows weather, and not climate.
const MIN_CLIMATE_DAYS: f64 = 28.0;
/// The sum of a record's steps may fall this far short of its true length through rounding.
const ROUNDING_DAYS: f64 = 1e-6;

/// The name by which a model asks for an input that varies in time, such as the waves.
///
/// Each module under `resource` declares its own. How its files are read is no concern of a model:
/// that stands in the input's descriptor, under `input/kinds`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Source {
    key: &'static str,
    is_marine: bool,
}

impl Source {
    /// An input of the sea. Land bars it, since one sea's values say nothing of the next sea's.
    pub(crate) const fn marine(key: &'static str) -> Self {
        Self {
            key,
            is_marine: true,
        }
    }

    /// An input of the air, which is interpolated over land and sea alike.
    pub(crate) const fn atmospheric(key: &'static str) -> Self {
        Self {
            key,
            is_marine: false,
        }
    }

    /// Its key under `[inputs]`.
    pub(crate) const fn key(self) -> &'static str {
        self.key
    }

    pub(crate) fn is_marine(self) -> bool {
        self.is_marine
    }
}

choice! {
    /// What one step of a record stands for.
    pub(crate) enum Sampling {
        /// A state of the sea or the air: an instant, or a mean over less than a day.
        Instant,
        /// A mean over a day or more, which hides the spread of the states.
        Mean,
    }
}

/// What is known of a series before its values are read.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub(crate) quantities: Vec<Quantity>,
    pub(crate) timeline: Timeline,
    pub(crate) sampling: Sampling,
    /// Each value of radiation is a mean over this many hours, centred on its step.
    pub(crate) interval_hours: f64,
}

impl Record {
    /// Whether it holds `quantity`. One that is taken at an intake counts at any intake.
    pub(crate) fn has(&self, quantity: Quantity) -> bool {
        self.quantities.iter().any(|other| other.is_like(quantity))
    }

    /// Whether it is weather and not climate, so that a map from it only illustrates the method.
    pub(crate) fn is_too_short(&self) -> bool {
        self.timeline.days() < MIN_CLIMATE_DAYS - ROUNDING_DAYS
    }
}
