//! GDMTH, CFE's hourly medium-voltage tariff, with the periods and the energy charges of 2022 that
//! Ángeles Pérez (2023) gives. Holidays are ignored.

use std::ops::Range;

use super::MXN_PER_USD;
use crate::calendar::{Calendar, Date, HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_HOUR, weekday};
use crate::conversions::KWH_PER_MWH;
use crate::table::Table;

const YEAR: i64 = 2022;
const SUNDAY: i64 = 0;
const SATURDAY: i64 = 6;

/// The periods of one day, in local hours. Any other hour is intermediate.
struct DaySchedule {
    base: Range<i64>,
    peak: Range<i64>,
}

impl DaySchedule {
    fn new(is_summer: bool, weekday: i64) -> Self {
        let no_peak = 0..0;
        let (base, peak) = match (is_summer, weekday) {
            (true, SUNDAY) => (0..19, no_peak),
            (true, SATURDAY) => (0..7, no_peak),
            (true, _) => (0..6, 20..22),
            (false, SUNDAY) => (0..18, no_peak),
            (false, SATURDAY) => (0..8, 19..21),
            (false, _) => (0..6, 18..22),
        };
        Self { base, peak }
    }
}

/// The energy charge of each hour of the year.
pub(super) fn prices_usd_per_mwh() -> Vec<f64> {
    let charges_by_month = Table::built_in(
        include_str!("../../../tables/gdmth_2022.csv"),
        [
            "base_mxn_per_kwh",
            "intermediate_mxn_per_kwh",
            "peak_mxn_per_kwh",
        ],
    );
    let new_year = midnight(1, 1);
    // Summer runs from the first Sunday of April to the eve of the last Sunday of October.
    let summer = midnight(4, 3)..midnight(10, 30);

    let mut prices = Vec::new();
    for hour_of_year in 0..HOURS_PER_YEAR as i64 {
        let seconds = new_year + SECONDS_PER_HOUR as i64 * hour_of_year;
        let month = Calendar::Gregorian.date(seconds).month as usize;
        let [base, intermediate, peak] = charges_by_month[month - 1];

        let schedule = DaySchedule::new(summer.contains(&seconds), weekday(seconds));
        let hour = hour_of_year % HOURS_PER_DAY as i64;
        let mxn_per_kwh = if schedule.base.contains(&hour) {
            base
        } else if schedule.peak.contains(&hour) {
            peak
        } else {
            intermediate
        };
        prices.push(KWH_PER_MWH * mxn_per_kwh / MXN_PER_USD);
    }
    prices
}

/// The start of a day of the tariff's year, in seconds since 1970.
fn midnight(month: i64, day: i64) -> i64 {
    Calendar::Gregorian
        .seconds(Date::midnight(YEAR, month, day))
        .expect("the tariff's dates are in the calendar")
}
