//! What the steps of a table stand for, judged as those of a grid are.

use crate::calendar::Calendar;
use crate::input::series::{
    MIN_SERIES_STEPS, daily_components_taken_as_instants, daily_steps_taken_as_instants,
    steps_taken_as_mean_days,
};
use crate::record::{MIN_DAY_HOURS, MIN_MONTH_HOURS, Record, Sampling, Source};
use crate::resource::solar::SOLAR;
use crate::resource::wave::WAVES;
use crate::resource::wind::{WIND, wind_speed};
use crate::text::Notice;

/// Whether the power of `source` depends on the spread that a mean hides.
pub(in crate::input) fn depends_on_spread(source: Source) -> bool {
    [WAVES, WIND].contains(&source)
}

/// Weighs monthly means by hour of day, and tells what is assumed where nothing was `stated`.
pub(super) fn judge(
    record: &mut Record,
    source: Source,
    stated: Option<Sampling>,
) -> Option<Notice> {
    // Sunshine is weighed once its steps have been centred.
    if source == SOLAR || stated == Some(Sampling::Instant) {
        return None;
    }

    let timeline = &mut record.timeline;
    if timeline.has_one_day_a_month()
        && (stated.is_some() || timeline.has_only_first_days(Calendar::Gregorian))
    {
        timeline.weigh_mean_days(Calendar::Gregorian);
        record.sampling = Sampling::Mean;
        return stated.is_none().then(steps_taken_as_mean_days);
    }

    // The timeline itself warns of steps that are over a month apart.
    let are_days_apart = timeline
        .spacing_hours
        .is_some_and(|hours| (MIN_DAY_HOURS..MIN_MONTH_HOURS).contains(&hours));
    let is_in_doubt = are_days_apart
        && timeline.steps.len() >= MIN_SERIES_STEPS
        && record.sampling == Sampling::Instant
        && depends_on_spread(source);
    if !is_in_doubt {
        return None;
    }

    let mut quantities = record.quantities.iter();
    if source == WIND && !quantities.any(|it| it.height_as(wind_speed).is_some()) {
        Some(daily_components_taken_as_instants())
    } else {
        Some(daily_steps_taken_as_instants())
    }
}
