//! What the steps, bounds and names of gridded radiation say of the time that each value covers.

use std::sync::Arc;

use super::{Accumulation, StampAt};
use crate::calendar::HOURS_PER_DAY;
use crate::error::Result;
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::field::Field;
use crate::numerics::{median, min_max};
use crate::record::{MIN_DAY_HOURS, Timeline, Timestamp};
use crate::text::notices;

/// Single hours that are further apart than this miss the shape of the day.
pub(super) const MAX_SPACING_HOURS: f64 = 6.0;
/// Two lengths of time are the same if they differ by less than this factor.
const SAME_LENGTH_FACTOR: f64 = 1.1;
/// These are the sums of ERA5, each over one hour however many hours were downloaded.
const HOURLY_SUMS: [&str; 2] = ["ssrd", "fdir"];
/// These are the mean rates of ERA5, MERRA-2 and atlite, which are over one hour too.
const HOURLY_RATES: [&str; 4] = ["avg_sdswrf", "msdwswrf", "swgdn", "influx_direct"];

notices! {
    fn solar_sums_taken_as_hourly() -> Assumption {
        en: "its steps are hours apart; each is taken as the sum over one hour, as ERA5's are",
        es:
            "sus pasos distan varias horas; cada uno se toma como la suma de una hora, como en \
             ERA5",
    }

    fn solar_rates_taken_as_hourly() -> Assumption {
        en: "its steps are hours apart; each is taken as the mean over one hour, as its provider's \
             are. If each is the mean of its whole step, add `accumulation = \"step\"` to this \
             input",
        es: "sus pasos distan varias horas; cada uno se toma como el promedio de una hora, como \
             los de su proveedor. Si cada uno es el promedio de todo su paso, añada `accumulation \
             = \"step\"` a este insumo",
    }

    fn solar_stamps_taken_as_centres() -> Assumption {
        en: "its stamps lie halfway through each interval of the day, and are taken as the middles \
             of its steps. If they are not, set `stamp` on this input",
        es: "sus marcas de tiempo caen a la mitad de cada intervalo del día, y se toman como los \
             centros de sus pasos. Si no lo son, indique `stamp` en este insumo",
    }
}

/// What the files say of the steps of a variable.
pub(super) struct StoredSteps<'a> {
    pub(super) first: &'a FileVariable,
    field: Arc<Field>,
    pub(super) timeline: Timeline,
    /// The hours between the bounds of each step, if those are all alike and do not overlap.
    pub(super) bounded_hours: Option<f64>,
}

impl<'a> StoredSteps<'a> {
    pub(super) fn of(first: &'a FileVariable, field: Arc<Field>) -> Self {
        let timeline = Timeline::new(&field.stamps, field.calendar);
        Self {
            first,
            bounded_hours: common_bounded_hours(&field, &timeline),
            field,
            timeline,
        }
    }

    fn is_named(&self, names: &[&str]) -> bool {
        names.contains(&self.first.variable().name.to_ascii_lowercase().as_str())
    }

    /// The hours from step to step, if there are several in a day.
    fn hours_within_day(&self) -> Option<f64> {
        let spacing_hours = self.timeline.spacing_hours;
        spacing_hours.filter(|&hours| hours < MIN_DAY_HOURS)
    }

    pub(super) fn hours_of(&self, accumulation: Accumulation) -> f64 {
        match accumulation {
            Accumulation::Hourly | Accumulation::SinceMidnight => 1.0,
            Accumulation::ThreeHourly => 3.0,
            Accumulation::Daily => HOURS_PER_DAY,
            Accumulation::Step => {
                let spacing_hours = self.timeline.spacing_hours;
                let alone_hours = self.field.interval(0).map(|interval| interval.hours);
                let hours = spacing_hours.or(alone_hours);
                hours.unwrap_or(self.timeline.steps[0].hours)
            }
        }
    }

    /// The period that the sums of a variable cover, where the user does not say.
    pub(super) fn infer_sum_hours(&self, catalog: &Catalog) -> Result<f64> {
        // The bounds of a mean of sums are those of the mean, and not of the sums.
        if let Some(hours) = self.bounded_hours
            && hours < MIN_DAY_HOURS
            && !(self.is_named(&HOURLY_SUMS) && self.first.variable().is_time_mean)
        {
            return Ok(hours);
        }
        if self.timeline.spacing_hours == Some(1.0) {
            return Ok(1.0);
        }

        // If these were sums over a longer period after all, their total would be too high.
        let is_thinned = self
            .hours_within_day()
            .is_some_and(|hours| hours <= MAX_SPACING_HOURS);
        if is_thinned && self.is_named(&HOURLY_SUMS) {
            catalog.note(solar_sums_taken_as_hourly());
            return Ok(1.0);
        }

        let has_daily_bounds = self
            .bounded_hours
            .is_some_and(|hours| (MIN_DAY_HOURS..=HOURS_PER_DAY).contains(&hours));
        if has_daily_bounds || self.timeline.is_monthly() || !self.timeline.is_dated() {
            return Ok(HOURS_PER_DAY);
        }
        Err(self.first.error(
            "its sums could cover any of several periods. Add `accumulation = \"hourly\"` (ERA5, \
             even if thinned or averaged), \"three_hourly\", \"daily\" (monthly means), \"step\" \
             (totals over each step) or \"since_00utc\" (ERA5-Land) to this input",
        ))
    }

    /// The period that a rate is a mean over, where the user does not say.
    pub(super) fn infer_rate_hours(&self, catalog: &Catalog) -> f64 {
        match (self.bounded_hours, self.hours_within_day()) {
            (Some(hours), _) => hours,
            (None, Some(hours)) if hours > 1.0 && self.is_named(&HOURLY_RATES) => {
                catalog.note(solar_rates_taken_as_hourly());
                1.0
            }
            (None, Some(hours)) => hours,
            (None, None) => HOURS_PER_DAY,
        }
    }

    /// The hours that each value tells of, which are more than its period in a mean of sums.
    pub(super) fn interval_hours(&self, stated: Option<Accumulation>, period_hours: f64) -> f64 {
        if stated == Some(Accumulation::SinceMidnight) {
            return period_hours;
        }
        match (self.bounded_hours, self.hours_within_day()) {
            (Some(hours), _) if hours < MIN_DAY_HOURS => hours,
            (_, Some(spacing_hours)) => period_hours.min(spacing_hours),
            (_, None) => HOURS_PER_DAY,
        }
    }

    /// Fails if the values of two files cover different times, since a record has one interval.
    pub(super) fn check_files_agree(&self, stated: Option<Accumulation>) -> Result<()> {
        /// A file with fewer steps in a row does not show its own spacing.
        const MIN_STEPS: usize = 3;

        let has_own_period = stated.is_some_and(|stated| stated != Accumulation::Step)
            || self.is_named(&HOURLY_SUMS)
            || self.is_named(&HOURLY_RATES);
        let member = |index: usize| self.field.member_of_step(index);
        let runs = self.timeline.steps.chunk_by(|earlier, later| {
            Arc::ptr_eq(&member(earlier.index).dataset, &member(later.index).dataset)
        });

        let mut first = None;
        for run in runs.filter(|run| run.len() >= MIN_STEPS) {
            let hours = median(&mut Vec::from_iter(run.iter().map(|step| step.hours)));
            let member = member(run[0].index);
            let (first_member, first_hours) = *first.get_or_insert((member, hours));
            let (shorter, longer) = min_max([first_hours, hours]);
            let is_alike = shorter >= MIN_DAY_HOURS
                || longer <= SAME_LENGTH_FACTOR * shorter
                || (has_own_period && longer <= MAX_SPACING_HOURS);
            if !is_alike {
                return Err(member.error(format!(
                    "its steps are {hours} h apart, and those of {} are {first_hours} h apart, so \
                     their values cover different times. Name files of one step only in `path`",
                    first_member.dataset.path.display()
                )));
            }
        }
        Ok(())
    }

    pub(super) fn stamp_in_bounds(&self) -> StampAt {
        match self.field.interval(0) {
            Some(interval) if interval.to_centre_seconds < 0 => StampAt::End,
            Some(interval) if interval.to_centre_seconds > 0 => StampAt::Start,
            _ => StampAt::Centre,
        }
    }

    /// MERRA-2 stamps the middle of the hour, and most other products stamp its end.
    pub(super) fn infer_stamp(&self, catalog: &Catalog, interval_hours: f64) -> StampAt {
        if self.first.variable().name == "SWGDN" {
            return StampAt::Centre;
        }

        // Thinned hours fall anywhere, but whole intervals are counted from midnight.
        let half_s = StampAt::Start.seconds_to_centre(interval_hours).max(1);
        let is_halfway = |stamp: &Timestamp| match *stamp {
            Timestamp::At(seconds) => seconds.rem_euclid(2 * half_s) == half_s,
            Timestamp::None | Timestamp::Month(_) => false,
        };
        if self.field.stamps.iter().all(is_halfway) {
            catalog.note(solar_stamps_taken_as_centres());
            return StampAt::Centre;
        }
        StampAt::End
    }
}

fn common_bounded_hours(field: &Field, timeline: &Timeline) -> Option<f64> {
    let lengths: Option<Vec<f64>> = (0..field.stamps.len())
        .map(|step| Some(field.interval(step)?.hours))
        .collect();
    let (shortest, longest) = min_max(lengths?);
    let is_usable = longest <= SAME_LENGTH_FACTOR * shortest.min(timeline.spacing_hours?);
    // Bounds that are stored in days are not exact, and no product counts less than minutes.
    let minutes = (60.0 * shortest.midpoint(longest)).round().max(1.0);
    is_usable.then_some(minutes / 60.0)
}
