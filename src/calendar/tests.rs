//! The calendars against known instants, and against themselves.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn unix_time(text: &str) -> Option<i64> {
    Calendar::Gregorian.seconds(Date::parse(text)?)
}

#[test]
fn known_instants() {
    // The expected values are those that `date -u -d … +%s` gives.
    assert_eq!(unix_time("2021-08-26T12:00:00Z"), Some(1_629_979_200));
    assert_eq!(unix_time("2021/8/26 6:00 -06:00"), Some(1_629_979_200));
    assert_eq!(unix_time("2021-08-26 12:00 PM"), Some(1_629_979_200));
    assert_eq!(unix_time("1900-1-1 0:0:0.0"), Some(-2_208_988_800));
    assert_eq!(unix_time("1900-02-29"), None);
    assert_eq!(weekday(1_629_979_200), 4);
}

#[test]
fn the_day_after_4_october_1582_was_15_october() {
    let julian = Calendar::Julian.seconds(Date::midnight(1582, 10, 5));
    assert_eq!(julian, unix_time("1582-10-15"));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn dates_survive_the_round_trip(seconds in -70_000_000_000..70_000_000_000i64) {
        use Calendar::*;
        for calendar in [Gregorian, Julian, NoLeap, AllLeap, Day360] {
            prop_assert_eq!(calendar.seconds(calendar.date(seconds)), Some(seconds));
        }
    }

    #[test]
    fn what_parses_is_a_date(
        text in "[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,2}[-0-9:TZ+. apmé]{0,14}",
    ) {
        if let Some(date) = Date::parse(&text) {
            prop_assert!((1..=12).contains(&date.month));
            prop_assert!(date.second.abs() <= 3 * SECONDS_PER_DAY);
        }
    }
}
