//! What each step of a gridded record stands for: how long it lasts, and whether it is a mean.

use super::found::{Recognised, step_of};
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::cf_time::Interval;
use crate::input::field::Field;
use crate::record::{
    MIN_DAY_HOURS, MIN_MONTH_HOURS, Sampling, Source, Timeline, Timestamp, is_seasonal_or_yearly,
};
use crate::resource::wave::WAVES;
use crate::resource::wind::WIND;
use crate::text::notices;

/// Fewer steps than this are a few snapshots, of which the length of the record already warns.
pub(in crate::input) const MIN_SERIES_STEPS: usize = 7;
/// A sea breeze turns by 45° in this time, which takes 2.5 % off the length of its mean.
const MIN_TURNING_HOURS: f64 = 3.0;
/// A name says that its steps are means if it has one of these and one of [`PERIOD_WORDS`].
const MEAN_WORDS: [&str; 3] = ["mean", "avg", "average"];
const PERIOD_WORDS: [&str; 4] = ["daily", "day", "week", "pentad"];

notices! {
    pub(in crate::input) fn steps_taken_as_mean_days() -> Assumption {
        en: "its steps all fall on the first of a month, so they are taken as monthly means by \
             hour of day. For instants of waves or wind, add `sampling = \"instant\"` to this \
             input",
        es: "todos sus pasos caen en el primer día del mes, así que se toman como promedios \
             mensuales por hora del día. Para valores instantáneos de oleaje o de viento, añada \
             `sampling = \"instant\"` a este insumo",
    }

    fn steps_named_as_means(name: &str) -> Assumption {
        en: "by the name `{name}`, its steps are taken as means. If they are instants, add \
             `sampling = \"instant\"` to this input",
        es: "por el nombre `{name}`, sus pasos se toman como promedios. Si son valores \
             instantáneos, añada `sampling = \"instant\"` a este insumo",
    }

    pub(in crate::input) fn daily_steps_taken_as_instants() -> Assumption {
        en: "its steps are a day or more apart and are not marked as means, so they are taken as \
             instants. Means would understate the power. Say which they are with `sampling = \
             \"mean\"` or `sampling = \"instant\"` on this input",
        es: "sus pasos distan un día o más y no están marcados como promedios, así que se toman \
             como valores instantáneos. Unos promedios subestimarían la potencia. Indique qué son \
             con `sampling = \"mean\"` o `sampling = \"instant\"` en este insumo",
    }

    pub(in crate::input) fn daily_components_taken_as_instants() -> Caveat {
        en: "its components are a day or more apart, and are taken as instants. As such they miss \
             the course of the day, and as daily means they would understate the speed. Give \
             hourly data, or say which they are with `sampling = \"mean\"` or `sampling = \
             \"instant\"` on this input",
        es: "sus componentes distan un día o más, y se toman como valores instantáneos. Como \
             tales omiten el ciclo diario, y como promedios diarios subestimarían la velocidad. \
             Proporcione datos horarios, o indique qué son con `sampling = \"mean\"` o `sampling \
             = \"instant\"` en este insumo",
    }

    fn components_are_means_of_hours(hours: f64) -> Caveat {
        en: "speeds come from mean components over {hours:.0} h, which understate them wherever \
             the wind turns in that time. Give mean speeds or hourly data",
        es: "las velocidades se obtienen de componentes promedio de {hours:.0} h, que las \
             subestiman donde el viento cambia de dirección en ese lapso. Proporcione velocidades \
             medias o datos horarios",
    }

    fn record_mixes_means_and_instants(means: &str, instants: &str) -> Caveat {
        en: "{means} holds means over a day or more and {instants} does not, but all steps are \
             taken as the kind that covers more time. Give one kind only",
        es: "{means} contiene promedios de un día o más y {instants} no, pero todos los pasos se \
             toman como del tipo que abarca más tiempo. Proporcione un solo tipo",
    }
}

/// The steps of a record, with all that its files and its user say of them.
pub(super) struct Steps<'a> {
    source: Source,
    catalog: &'a Catalog<'a>,
    found: &'a Recognised,
    stamps: &'a [Timestamp],
    /// The index of each step in the lead field.
    in_lead: Vec<usize>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(
        source: Source,
        catalog: &'a Catalog<'a>,
        found: &'a Recognised,
        stamps: &'a [Timestamp],
    ) -> Self {
        let in_lead = |stamp| step_of(found.lead(), stamp).expect("the lead has every shared step");
        Self {
            source,
            catalog,
            found,
            stamps,
            in_lead: stamps.iter().copied().map(in_lead).collect(),
        }
    }

    /// Weighs the steps, and tells whether they are instants or means: by the product, by the user,
    /// or else by the files.
    pub(super) fn judge(&self) -> (Timeline, Sampling) {
        let settled = self.found.sampling.or(self.catalog.spec.sampling);
        let calendar = self.lead().calendar;
        let mut timeline = Timeline::new(&self.centres(), calendar);
        if self.are_mean_days(&timeline) {
            timeline.weigh_mean_days(calendar);
            return (timeline, settled.unwrap_or(Sampling::Mean));
        }

        timeline.weigh_long_means(None, self.is_declared_mean(0));
        timeline.weigh_as_stated(&self.stated_hours(&timeline));
        let sampling = settled.unwrap_or_else(|| match self.stamps[0] {
            Timestamp::None => self.found.sampling_without_time,
            Timestamp::Month(_) => Sampling::Mean,
            Timestamp::At(_) => self.sampling_of_dates(&timeline),
        });
        if self.stamps == [Timestamp::None] && sampling == Sampling::Instant {
            timeline = Timeline::snapshot();
        }
        (timeline, sampling)
    }

    fn lead(&self) -> &Field {
        self.found.lead()
    }

    fn member(&self, step: usize) -> &FileVariable {
        self.lead().member_of_step(self.in_lead[step])
    }

    fn interval(&self, step: usize) -> Option<Interval> {
        self.lead().interval(self.in_lead[step])
    }

    fn is_declared_mean(&self, step: usize) -> bool {
        self.member(step).variable().is_time_mean
            || self.catalog.spec.sampling == Some(Sampling::Mean)
    }

    /// Of the variables of wind, only components are instants when they have no time.
    fn are_components(&self) -> bool {
        self.source == WIND && self.found.sampling_without_time == Sampling::Instant
    }

    fn has_bounds_of_days(&self, step: usize) -> bool {
        self.interval(step)
            .is_some_and(|interval| interval.hours >= MIN_DAY_HOURS)
    }

    /// The middle of each step. Bounds that would put the steps out of order are not used.
    fn centres(&self) -> Vec<Timestamp> {
        let moved = |uses_bounds: bool| {
            let mut centres = self.stamps.to_vec();
            for (step, stamp) in centres.iter_mut().enumerate() {
                let Timestamp::At(seconds) = stamp else {
                    continue;
                };
                *seconds += self.found.shift_seconds;
                if uses_bounds && let Some(interval) = self.interval(step) {
                    *seconds += interval.to_centre_seconds;
                }
            }
            centres
        };

        let centres = moved(self.found.centres_on_bounds);
        if centres.is_sorted_by(|earlier, later| earlier < later) {
            centres
        } else {
            moved(false)
        }
    }

    /// Whether the steps are monthly means by hour of day.
    fn are_mean_days(&self, timeline: &Timeline) -> bool {
        if self.catalog.spec.sampling == Some(Sampling::Instant) || !timeline.has_one_day_a_month()
        {
            return false;
        }
        if self.is_declared_mean(0) || self.has_bounds_of_days(0) {
            return true;
        }

        let is_like_era5 = timeline.has_only_first_days(self.lead().calendar);
        if is_like_era5 {
            self.catalog.note(steps_taken_as_mean_days());
        }
        is_like_era5
    }

    /// The length of each step by its bounds, or by its own file if that has seasonal or yearly
    /// means among the shorter steps of others.
    fn stated_hours(&self, timeline: &Timeline) -> Vec<Option<f64>> {
        let mut lengths = Vec::with_capacity(timeline.steps.len());
        for step in &timeline.steps {
            let mut hours = self.interval(step.index).map(|interval| interval.hours);
            if hours.is_none() && self.is_declared_mean(step.index) {
                let in_file = self.lead().spacing_in_file_hours(self.in_lead[step.index]);
                hours = in_file.filter(|&hours| {
                    is_seasonal_or_yearly(hours) && !is_seasonal_or_yearly(step.hours)
                });
            }
            lengths.push(hours);
        }
        lengths
    }

    fn sampling_of_dates(&self, timeline: &Timeline) -> Sampling {
        if timeline.holds_long_means() {
            return Sampling::Mean;
        }

        let mut mean_hours = 0.0;
        let mut a_mean = None;
        let mut an_instant = None;
        for step in &timeline.steps {
            let is_mean = step.hours >= MIN_MONTH_HOURS
                || self.has_bounds_of_days(step.index)
                || (step.hours >= MIN_DAY_HOURS && self.is_declared_mean(step.index));
            if is_mean {
                mean_hours += step.hours;
                a_mean.get_or_insert(step.index);
            } else {
                an_instant.get_or_insert(step.index);
            }
        }

        // Only the power of waves and wind depends on the spread that a mean hides.
        if [WAVES, WIND].contains(&self.source) {
            match (a_mean, an_instant) {
                (None, _) => {
                    self.note_means_of_hours(timeline);
                    return self.sampling_of_unmarked(timeline);
                }
                (Some(mean), Some(instant)) => self.catalog.note(record_mixes_means_and_instants(
                    &self.member(mean).file_name(),
                    &self.member(instant).file_name(),
                )),
                (Some(_), None) => {}
            }
        }
        if 2.0 * mean_hours > timeline.hours() {
            Sampling::Mean
        } else {
            Sampling::Instant
        }
    }

    /// A mean over some hours passes for a state of the air, though the wind may turn within it.
    fn note_means_of_hours(&self, timeline: &Timeline) {
        let hours = match self.interval(0) {
            Some(interval) => interval.hours,
            None => timeline.spacing_hours.unwrap_or(0.0),
        };
        if self.are_components() && self.is_declared_mean(0) && hours >= MIN_TURNING_HOURS {
            self.catalog.note(components_are_means_of_hours(hours));
        }
    }

    /// Steps a day or more apart are often means that have lost their mark.
    fn sampling_of_unmarked(&self, timeline: &Timeline) -> Sampling {
        let is_long = |hours: &f64| *hours >= MIN_DAY_HOURS;
        let hours = timeline.steps.iter().map(|step| step.hours);
        let long_hours: Vec<f64> = hours.filter(is_long).collect();
        // The timeline itself warns of steps that are over a month apart.
        let is_sparse = timeline
            .spacing_hours
            .is_some_and(|hours| hours >= MIN_MONTH_HOURS);
        if long_hours.len() < MIN_SERIES_STEPS || is_sparse {
            return Sampling::Instant;
        }

        let is_as_provided = self.lead().first_layout().bounds.are_as_provided;
        if is_as_provided && !self.are_components() {
            return Sampling::Instant;
        }

        let member = self.member(0);
        let names = [member.variable().long_name.clone(), member.file_name()];
        if long_hours.len() == timeline.steps.len()
            && let Some(name) = names.iter().find(|name| speaks_of_means(name))
        {
            self.catalog.note(steps_named_as_means(name));
            return Sampling::Mean;
        }

        self.catalog.note(if self.are_components() {
            daily_components_taken_as_instants()
        } else {
            daily_steps_taken_as_instants()
        });
        Sampling::Instant
    }
}

/// Whether a name has words such as `daily mean` or `daymean`. The mean of `mean wave period` is
/// over waves, and not over time.
fn speaks_of_means(name: &str) -> bool {
    let letters: String = name
        .to_lowercase()
        .chars()
        .filter(char::is_ascii_alphabetic)
        .collect();
    MEAN_WORDS.iter().any(|mean| {
        PERIOD_WORDS.iter().any(|period| {
            let phrases = [
                format!("{period}{mean}"),
                format!("{period}ly{mean}"),
                format!("{mean}{period}"),
            ];
            phrases.iter().any(|phrase| letters.contains(phrase))
        })
    })
}
