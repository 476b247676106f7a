//! What the reader of a map should know about the length of a record and its gaps.

use super::Timeline;
use super::weights::MONTHLY_DAYS;
use crate::calendar::{HOURS_PER_DAY, SECONDS_PER_DAY, SECONDS_PER_HOUR};
use crate::numerics::min_max;
use crate::text::{Notice, notices};

/// The Julian year, which allows for leap days.
const DAYS_PER_YEAR: f64 = 365.25;
/// A record this near to a whole number of years weighs the seasons evenly. It is nine days.
const WHOLE_YEARS_TOLERANCE: f64 = 0.025;
/// Two steps have a gap between them if they are this many times their length apart.
const GAP_FACTOR: f64 = 1.5;

notices! {
    fn record_mixes_steps() -> Caveat {
        en: "the record mixes steps of hours with steps of months, and takes all as one kind. \
             Give one kind only",
        es: "el registro mezcla pasos de horas con pasos de meses, y todos se toman como de un \
             mismo tipo. Proporcione un solo tipo",
    }

    fn record_sparse(spacing_days: f64) -> Caveat {
        en: "its steps are {spacing_days:.0} days apart and are not marked as means, so each \
             counts as a day: the record is shorter than a year. For seasonal or yearly means of \
             waves or wind, add `sampling = \"mean\"` to this input",
        es: "sus pasos distan {spacing_days:.0} días y no están marcados como promedios, así que \
             cada uno cuenta como un día y el registro dura menos de un año. Para promedios \
             estacionales o anuales de oleaje o de viento, añada `sampling = \"mean\"` a este \
             insumo",
    }

    fn record_single_step() -> Caveat {
        en: "the record is a single step, shorter than a year, so the seasons are not represented",
        es: "el registro tiene un solo paso, de menos de un año, así que no representa las \
             estaciones del año",
    }

    fn record_under_a_year(steps: usize, days: f64) -> Caveat {
        en: "the record is shorter than a year ({steps} steps, {days:.1} days), so the seasons \
             are not represented evenly",
        es: "el registro dura menos de un año ({steps} pasos, {days:.1} días), así que no \
             representa por igual las estaciones del año",
    }

    fn record_not_whole_years(years: f64) -> Caveat {
        en: "the record is not whole years ({years:.2}), so some seasons weigh more than others",
        es: "el registro no abarca años completos ({years:.2}), así que unas estaciones del año \
             pesan más que otras",
    }

    fn record_has_gaps(gaps: usize, days: f64) -> Assumption {
        en: "the record has {gaps} gap(s), {days:.1} days in all; means are over the steps that \
             exist",
        es: "el registro tiene {gaps} hueco(s), de {days:.1} días en total; los promedios se \
             calculan con los pasos que existen",
    }
}

impl Timeline {
    /// The notices on its length, the evenness of its seasons and its gaps.
    pub(crate) fn cautions(&self) -> Vec<Notice> {
        let mut cautions = Vec::new();
        let (shortest_days, longest_days) =
            min_max(self.steps.iter().map(|step| step.hours / HOURS_PER_DAY));
        if shortest_days < 1.0 && longest_days >= *MONTHLY_DAYS.start() {
            cautions.push(record_mixes_steps());
        }

        // Steps of over a month that are not means were each given the weight of one day.
        if let Some(spacing_hours) = self.spacing_hours
            && spacing_hours / HOURS_PER_DAY > *MONTHLY_DAYS.end()
            && longest_days == 1.0
        {
            cautions.push(record_sparse(spacing_hours / HOURS_PER_DAY));
            return cautions;
        }

        cautions.extend(self.length_caution(longest_days));
        cautions.extend(self.gap_caution());
        cautions
    }

    fn length_caution(&self, longest_step_days: f64) -> Option<Notice> {
        if !self.spans_a_year() {
            return Some(match self.steps.len() {
                1 => record_single_step(),
                steps => record_under_a_year(steps, self.days()),
            });
        }

        let years = self.days() / DAYS_PER_YEAR;
        let has_part_year = (years - years.round()).abs() > WHOLE_YEARS_TOLERANCE;
        let empty_months = self
            .month_hours()
            .iter()
            .filter(|&&hours| hours == 0.0)
            .count();
        let lacks_months =
            longest_step_days <= *MONTHLY_DAYS.end() && (1..12).contains(&empty_months);
        (has_part_year || lacks_months).then(|| record_not_whole_years(years))
    }

    fn gap_caution(&self) -> Option<Notice> {
        let mut gaps = 0;
        let mut missing_days = 0.0;
        for pair in self.steps_with_mean_days_joined().windows(2) {
            let Some(apart_s) = pair[0].seconds_until(&pair[1]) else {
                continue;
            };
            let covered_s = SECONDS_PER_HOUR * pair[0].hours.max(pair[1].hours);
            if apart_s > GAP_FACTOR * covered_s {
                gaps += 1;
                missing_days += (apart_s - covered_s) / SECONDS_PER_DAY as f64;
            }
        }
        (gaps > 0).then(|| record_has_gaps(gaps, missing_days))
    }
}
