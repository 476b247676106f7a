//! Holding radiation against the sun: the hours that are present, the clock, and the total.
//!
//! A fault is the end of a sentence whose subject is the file, so that grids and tables share it.

use std::f64::consts::{PI, TAU};

use super::StampAt;
use crate::calendar::{HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_HOUR};
use crate::conversions::DEGREES_PER_HOUR;
use crate::grid::LonLat;
use crate::record::{Quantity, Record, Step};
use crate::resource::solar::sun::{MEAN_DAYS, NOON_HOUR, Sun};
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL};
use crate::text::{Notice, notices};

/// A shorter record shows the weather, and not how it is read.
const MIN_DAYS: f64 = 7.0;

/// How far the hours that are present may lean to one side of the clock, as the length of their
/// mean vector. The total errs by up to π/2 times this: about 5 % and 15 %.
const NOTABLE_LEAN: f64 = 0.03;
const MAX_LEAN: f64 = 0.1;

/// Afternoon clouds move the middle of the sunshine by less than this.
const MAX_NOON_ERROR_HOURS: f64 = 1.75;
/// They seldom move it by this much.
const NOTABLE_NOON_ERROR_HOURS: f64 = 0.85;
/// They do not move dawn and dusk. If those agree, this shows the half hour of a wrong `stamp`.
const NOTABLE_DAYLIGHT_ERROR_HOURS: f64 = 0.35;
/// More than this is daylight, and not twilight or rounding.
const DAYLIGHT_W_M2: f64 = 5.0;

/// The sunniest places, in the Atacama, have a little less than these in a year.
const MAX_HORIZONTAL_KWH_M2: f64 = 3000.0;
const MAX_NORMAL_KWH_M2: f64 = 4000.0;
/// The dullest places have about 30 % of the light above the air in a year, and clear skies 80 %.
const MIN_YEARLY_CLEARNESS: f64 = 0.2;
const MAX_CLEARNESS: f64 = 0.9;
/// Even a dull week has more than this share. Hourly sums that are read as daily have half of it.
const MIN_CLEARNESS: f64 = 0.06;
/// The beam alone is more than this share in a year.
const MIN_BEAM_CLEARNESS: f64 = 0.035;
/// Near the polar night there is too little light above the air to judge by.
const MIN_EXTRATERRESTRIAL_W_M2: f64 = 50.0;

notices! {
    fn solar_hours_uneven(hour: f64) -> Caveat {
        en: "it has fewer values around {hour:02.0}:00 UTC than at other times of day, which \
             biases its totals. Give every hour, with 0 at night",
        es: "tiene menos valores hacia las {hour:02.0}:00 UTC que a otras horas del día, lo que \
             sesga sus totales. Proporcione todas las horas, con 0 por la noche",
    }

    fn solar_clock_off_noon(hours: f64, line: &str) -> Caveat {
        en: "the middle of its sunshine is {hours:+.1} h from solar noon, which distorts the beam. \
             If its clock is the cause, set {line} on this input",
        es: "el centro de su insolación dista {hours:+.1} h del mediodía solar, lo que distorsiona \
             la radiación directa. Si la causa es su reloj, indique {line} en este insumo",
    }

    fn solar_total_implausible(kwh_m2: f64, percent: f64) -> Caveat {
        en: "a sample of it comes to {kwh_m2:.0} kWh/m² a year, {percent:.0} % of the light above \
             the atmosphere, which no climate gives. Check its `units` and `accumulation`, and \
             that its means include the night",
        es: "una muestra equivale a {kwh_m2:.0} kWh/m² al año, el {percent:.0} % de la radiación \
             fuera de la atmósfera, lo que no se da en ningún clima. Revise `units` y \
             `accumulation`, y que sus promedios incluyan la noche",
    }
}

/// What the user should know, or else the fault for which the input is refused.
type Finding = Result<Option<Notice>, String>;

/// The choices with which the radiation was read.
pub(super) struct Reading {
    /// The hours that each value is taken to be a sum over. It is `None` for a rate.
    pub(super) sum_hours: Option<f64>,
    /// It is `None` for a table of days or months, which needs no clock.
    pub(super) clock: Option<Clock>,
    /// Whether the user can edit the file's rows, as those of a grid cannot be.
    pub(super) is_table: bool,
}

/// How the stamps of a file were turned into the middles of its intervals, in UTC.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) stamp: StampAt,
    pub(super) utc_offset_hours: f64,
    /// Whether nothing but the spacing of the steps says how long each value lasts.
    pub(super) may_be_thinned: bool,
}

/// The radiation at one place, in some or all of the steps of a record.
pub(super) struct Sunshine<'a> {
    pub(super) record: &'a Record,
    pub(super) quantity: Quantity,
    pub(super) place: Option<LonLat>,
    /// Each step with its value in W/m², which is NaN if it is missing.
    pub(super) values: Vec<(Step, f64)>,
}

/// The radiation of a record that clouds disturb the least.
pub(super) fn judged_quantity(record: &Record) -> Option<Quantity> {
    [GLOBAL_HORIZONTAL, DIRECT_HORIZONTAL, DIRECT_NORMAL]
        .into_iter()
        .find(|&quantity| record.has(quantity))
}

/// A weighted mean of times of day, as a vector on the face of a 24-hour clock.
#[derive(Default)]
struct ClockMean {
    sines: f64,
    cosines: f64,
    weight: f64,
}

impl ClockMean {
    fn add(&mut self, hour: f64, weight: f64) {
        let (sin, cos) = (TAU * hour / HOURS_PER_DAY).sin_cos();
        self.sines += weight * sin;
        self.cosines += weight * cos;
        self.weight += weight;
    }

    /// The mean time, from -12 to 12.
    fn hour(&self) -> f64 {
        self.sines.atan2(self.cosines).to_degrees() / DEGREES_PER_HOUR
    }

    /// It is 0 for times that are spread evenly, and 1 for a single time.
    fn length(&self) -> f64 {
        self.sines.hypot(self.cosines) / self.weight.max(f64::MIN_POSITIVE)
    }
}

impl Sunshine<'_> {
    /// Gives what the user should know, or the first fault.
    pub(super) fn judge(&self, reading: &Reading) -> Result<Vec<Notice>, String> {
        let mut notices = Vec::new();
        if let Some(clock) = reading.clock
            && self.record.interval_hours < HOURS_PER_DAY
        {
            notices.extend(self.check_hours(reading)?);
            notices.extend(self.check_clock(clock, reading)?);
        }
        notices.extend(self.check_total(reading)?);
        Ok(notices)
    }

    fn valid(&self) -> impl Iterator<Item = &(Step, f64)> {
        self.values.iter().filter(|(_, value)| !value.is_nan())
    }

    /// A mean over the steps is the day's mean only if they go evenly round the clock.
    fn check_hours(&self, reading: &Reading) -> Finding {
        let steps = self.record.timeline.steps.iter();
        let (lean, sparse_hour) = lean_of(steps, 1.0);
        // A sample may also have lost a day at each end of the record, or to a gap.
        let (valid_lean, blank_hour) = lean_of(self.valid().map(|(step, _)| step), 3.0);
        let (lean, hour) = if valid_lean > lean {
            (valid_lean, blank_hour)
        } else {
            (lean, sparse_hour)
        };

        if lean > MAX_LEAN {
            let remedy = if reading.is_table {
                "Give every hour, with 0 at night, or means over whole days"
            } else {
                "Download every hour, with 0 at night and not a missing value, or the provider's \
                 daily or monthly means"
            };
            return Err(format!(
                "lacks the hours around {hour:02.0}:00 UTC on most days, so the mean of the others \
                 is not the day's. {remedy}"
            ));
        }
        Ok((lean > NOTABLE_LEAN).then(|| solar_hours_uneven(hour)))
    }

    fn check_clock(&self, clock: Clock, reading: &Reading) -> Finding {
        /// Under the midnight sun the day has no clear middle, and the mean vector is shorter.
        const MIN_MEAN_LENGTH: f64 = 0.3;
        /// Steps that are further apart than this do not show the middle of the day.
        const MAX_SPACING_HOURS: f64 = 6.0;

        let timeline = &self.record.timeline;
        let (Some(place), Some(spacing_hours)) = (self.place, timeline.spacing_hours) else {
            return Ok(None);
        };
        let sunshine = self.hours_after_noon(place, |w_m2| w_m2.max(0.0));
        if spacing_hours > MAX_SPACING_HOURS
            || timeline.days() < MIN_DAYS
            || sunshine.length() <= MIN_MEAN_LENGTH
        {
            return Ok(None);
        }

        let hours = sunshine.hour();
        let line = self.line_that_mends(hours, clock);
        if hours.abs() > MAX_NOON_ERROR_HOURS {
            let other_remedy = if reading.is_table {
                ", or write local times with their offset, as in 2019-01-31 06:00 -06:00"
            } else {
                ". If its times are right, check the sign of its longitudes"
            };
            return Err(format!(
                "has its sunshine {:.1} h from the sun's own noon at that longitude. If its clock \
                 is the cause, set {line} on this input{other_remedy}",
                hours.abs()
            ));
        }

        let daylight = self.hours_after_noon(place, |w_m2| f64::from(w_m2 > DAYLIGHT_W_M2));
        let agreed_hours = hours.abs().min(hours.signum() * daylight.hour());
        let is_notable = hours.abs() > NOTABLE_NOON_ERROR_HOURS
            || (spacing_hours <= 1.0 && agreed_hours > NOTABLE_DAYLIGHT_ERROR_HOURS);
        Ok(is_notable.then(|| solar_clock_off_noon(hours, &line)))
    }

    /// The mean time after solar noon, with each step given the `weight` of its radiation.
    fn hours_after_noon(&self, place: LonLat, weight: impl Fn(f64) -> f64) -> ClockMean {
        let mut mean = ClockMean::default();
        for (step, w_m2) in self.valid() {
            if let Some(time) = step.time {
                let sun = Sun::at(time.day_of_year, time.hour);
                let angle_deg = sun.greenwich_hour_angle_rad(time.hour).to_degrees() + place.lon;
                mean.add(angle_deg / DEGREES_PER_HOUR, step.hours * weight(*w_m2));
            }
        }
        mean
    }

    /// The line that best moves sunshine that is `late_hours` after noon back to it.
    fn line_that_mends(&self, late_hours: f64, clock: Clock) -> String {
        /// Another stamp is the likelier cause if it leaves less than this.
        const MAX_REMAINDER_HOURS: f64 = 0.5;
        /// This is half of the half hour by which thinned means differ from centred ones.
        const MAX_THINNED_HOURS: f64 = 0.25;

        let to_centre_hours = |stamp: StampAt| {
            stamp.seconds_to_centre(self.record.interval_hours) as f64 / SECONDS_PER_HOUR
        };
        // Hourly means that were thinned, and are read as means of whole steps, seem early.
        let thinned_hours = to_centre_hours(clock.stamp) * (1.0 / self.record.interval_hours - 1.0);
        if clock.may_be_thinned && (late_hours + thinned_hours).abs() < MAX_THINNED_HOURS {
            return "`accumulation = \"hourly\"`".to_owned();
        }

        let mut best = None;
        let mut least_hours = MAX_REMAINDER_HOURS.min(late_hours.abs());
        for (stamp, name) in [
            (StampAt::End, "end"),
            (StampAt::Centre, "centre"),
            (StampAt::Start, "start"),
        ] {
            let moved_hours = to_centre_hours(stamp) - to_centre_hours(clock.stamp);
            let remainder_hours = (late_hours + moved_hours).abs();
            if remainder_hours < least_hours {
                least_hours = remainder_hours;
                best = Some(name);
            }
        }
        if let Some(name) = best {
            return format!("`stamp = \"{name}\"`");
        }

        // Most clocks are whole hours from UTC, so halves are offered only for the least errors.
        let clock_hours = if late_hours.abs() < NOTABLE_NOON_ERROR_HOURS {
            0.5 * late_hours.signum()
        } else {
            late_hours.round()
        };
        let from_west_hours = clock.utc_offset_hours + clock_hours + NOON_HOUR;
        let offset_hours = from_west_hours.rem_euclid(HOURS_PER_DAY) - NOON_HOUR;
        format!("`utc_offset_hours = {offset_hours}`")
    }

    /// A sum that no climate gives is refused, since its period is what is in doubt. A rate may be
    /// made up for a study, and only draws a warning.
    fn check_total(&self, reading: &Reading) -> Finding {
        let Some(place) = self.place else {
            return Ok(None);
        };
        let mut hours = 0.0;
        let mut received_wh_m2 = 0.0;
        let mut above_air_wh_m2 = 0.0;
        for (step, w_m2) in self.valid() {
            hours += step.hours;
            received_wh_m2 += step.hours * w_m2;
            above_air_wh_m2 += step.hours * extraterrestrial_w_m2(step, place.lat);
        }
        if self.record.timeline.days() < MIN_DAYS
            || above_air_wh_m2 <= MIN_EXTRATERRESTRIAL_W_M2 * hours
        {
            return Ok(None);
        }

        let kwh_m2 = received_wh_m2 / hours * HOURS_PER_YEAR / 1000.0;
        let clearness = received_wh_m2 / above_air_wh_m2;
        let percent = 100.0 * clearness;
        let is_year = self.record.timeline.spans_a_year();
        let is_global = self.quantity == GLOBAL_HORIZONTAL;
        let is_normal = self.quantity == DIRECT_NORMAL;

        let max_kwh_m2 = if is_normal {
            MAX_NORMAL_KWH_M2
        } else {
            MAX_HORIZONTAL_KWH_M2
        };
        let is_too_high = is_year && kwh_m2 > max_kwh_m2;
        let is_too_low = if is_global {
            clearness < MIN_CLEARNESS
        } else {
            is_year && clearness < MIN_BEAM_CLEARNESS
        };
        if let Some(sum_hours) = reading.sum_hours
            && (is_too_high || is_too_low)
            && clearness > 0.0
        {
            let remedy = period_remedy(sum_hours, is_too_low);
            return Err(format!(
                "comes to {kwh_m2:.0} kWh/m² a year if each value is a sum over {sum_hours:.0} h. \
                 That is {percent:.0} % of the light above the atmosphere, which no climate gives. \
                 {remedy}"
            ));
        }

        let is_dull = is_global && is_year && clearness < MIN_YEARLY_CLEARNESS;
        let is_bright = !is_normal && clearness > MAX_CLEARNESS;
        let is_notable = is_too_high || is_too_low || is_dull || is_bright;
        Ok(is_notable.then(|| solar_total_implausible(kwh_m2, percent)))
    }
}

/// How far `steps` lean to one side of the clock, and the UTC hour that they lean away from.
///
/// What `part_days` incomplete days could explain is taken off.
fn lean_of<'a>(steps: impl Iterator<Item = &'a Step>, part_days: f64) -> (f64, f64) {
    let mut mean = ClockMean::default();
    for step in steps {
        if let Some(time) = step.time {
            mean.add(time.hour, step.hours);
        }
    }
    let allowance = part_days * HOURS_PER_DAY / PI / mean.weight;
    let opposite_hour = (mean.hour() + NOON_HOUR).round().rem_euclid(HOURS_PER_DAY);
    (mean.length() - allowance, opposite_hour)
}

/// Whether the sun rises far enough, on the day of a step, for any instrument to show it.
pub(in crate::input) fn is_sunlit(step: &Step, lat_deg: f64) -> bool {
    extraterrestrial_w_m2(step, lat_deg) > MIN_EXTRATERRESTRIAL_W_M2
}

/// The mean irradiance above the atmosphere on the day, in the month or in the year of a step.
pub(crate) fn extraterrestrial_w_m2(step: &Step, lat_deg: f64) -> f64 {
    let on_day = |day_of_year: f64| {
        let sun = Sun::at(day_of_year, NOON_HOUR);
        let lat_rad = lat_deg.to_radians();
        sun.daily_extraterrestrial_wh_m2(lat_rad, sun.sunset_rad(lat_rad)) / HOURS_PER_DAY
    };
    match (step.month, step.time) {
        (Some(_), Some(time)) if step.hours <= HOURS_PER_DAY => on_day(time.day_of_year),
        (Some(month), _) => on_day(MEAN_DAYS[month]),
        (None, _) => MEAN_DAYS.into_iter().map(on_day).sum::<f64>() / MEAN_DAYS.len() as f64,
    }
}

fn period_remedy(sum_hours: f64, is_too_low: bool) -> &'static str {
    if !is_too_low {
        "If each is the total of its whole step, add `accumulation = \"step\"` to this input; \
         other periods are \"three_hourly\", \"daily\" and \"since_00utc\" (ERA5-Land). Values \
         for one time of day cannot be used"
    } else if sum_hours > HOURS_PER_DAY {
        "If they are means of daily or of hourly sums, set `accumulation = \"daily\"` or \
         \"hourly\" on this input"
    } else if sum_hours > 1.0 {
        "If they are hourly sums, or means of them over whole days, set `accumulation = \
         \"hourly\"` on this input"
    } else {
        "If they are rates, add `units = \"W/m2\"` to this input, or else whichever unit they \
         are in"
    }
}
