//! The forms in which a table may be written, and the errors of those that cannot be read.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// The letters of the western hemisphere, in English and Spanish, and of the eastern one.
const WEST_AND_EAST: [&str; 2] = ["WO", "E"];

fn power_column(text: &str) -> Result<Vec<f64>> {
    let table = Table::with_columns("t.csv", text, &[&["power_kw"]])?;
    table.numbers(table.require(&["power_kw"])?)
}

fn times(cells: &str) -> Result<Vec<i64>> {
    Table::with_columns("t.csv", &format!("time,x\n{cells}"), &[&["time"]])?.times(0)
}

#[test]
fn saved_forms_read_as_the_clean_one() {
    for text in [
        "speed,power_kw\n3,1.5\n4,1200\n",
        "Curve of a turbine, 2024\n\n Speed ; Power [kW] ;\r\n3;1,5;\r\n;;\r\n4;1.200;\r\n",
        "sep=;\nspeed;POWER_KW\r3;1,5\r4;1 200",
        "power_kw\tspeed\n1.5\t3\n1,200\t4",
        "speed, \"power_kw\"\n3,\"1,5\"\n4,1.2e3",
        "power_kw\n1,5\n1200",
        "seas,power_kw\nBanda; Java,1.5\nCoral; Tasman,1200",
        "name,power_kw\na,1.5\nb,1200\nTOTAL,1201.5",
        "name,power_kw\nShell,1.5\nTotal,1200",
    ] {
        assert_eq!(power_column(text).unwrap(), [1.5, 1200.0], "{text}");
    }
}

#[test]
fn faults_name_the_line_and_the_cause() {
    for (text, words) in [
        (
            "speed;power_kw\n3;1.200",
            "line 2 has `1.200` under `power_kw`, which is ambiguous",
        ),
        ("speed,power_kw\n3,\"1,200\"", "ambiguous"),
        ("speed,power_kw\n\n\n3,12 kW", "line 4 has `12 kW`"),
        ("speed,power_kw\n3,1,5", "more cells than the header"),
        ("speed,power_kw\n3,", "no value"),
        ("speed,power_mw\n3,1", "found `speed, power_mw` on line 1"),
        ("power_kw,Power kW\n3,1", "two columns"),
        ("", "found nothing"),
    ] {
        let message = power_column(text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_order_of_a_date_comes_from_its_column_or_is_ambiguous() {
    let iso = times("2019-02-01 06:00,0\n2019-02-13T00Z,0").unwrap();
    let day_first = times("01/02/2019 6:00,0\n13/02/2019,0").unwrap();
    let month_first = times("2/1/2019 6:00 AM,0\n2/13/2019 12:00 AM,0").unwrap();
    assert_eq!(day_first, iso);
    assert_eq!(month_first, iso);

    let undecided = times("01/02/2019,0").unwrap_err();
    assert!(undecided.to_string().contains("ambiguous"));
    assert!(times("01/02/19,0").is_err());
}

/// A separator, and a decimal mark that can go with it.
fn any_dialect() -> impl Strategy<Value = (&'static str, &'static str)> {
    let dialects = vec![(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")];
    prop::sample::select(dialects)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_dialect_gives_the_numbers_back(
        cents in prop::collection::vec(-9_000_000..9_000_000i32, 1..8),
        (separator, decimal_mark) in any_dialect(),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\n\n"]),
    ) {
        let numbers: Vec<f64> = cents.iter().map(|&cents| f64::from(cents) / 100.0).collect();
        let mut text = format!("name{separator}Power (kW){line_end}");
        for number in &numbers {
            let written = format!("{number:.2}").replace('.', decimal_mark);
            text += &format!("a{separator}{written}{line_end}");
        }
        prop_assert_eq!(power_column(&text).unwrap(), numbers);
    }

    #[test]
    fn minutes_and_seconds_are_the_same_angle(
        seconds in 0..180 * 3600u32,
        is_west in any::<bool>(),
        marks in prop::sample::select(vec!["°'\"", "   ", "º′″"]),
    ) {
        let parts = [seconds / 3600, seconds / 60 % 60, seconds % 60];
        let mut text = String::new();
        for (part, mark) in parts.iter().zip(marks.chars()) {
            text += &format!("{part}{mark}");
        }
        let hemisphere = if is_west { 'W' } else { 'E' };
        let sign = if is_west { -1.0 } else { 1.0 };

        let found = parse_degrees(&format!("{text}{hemisphere}"), WEST_AND_EAST).unwrap();
        prop_assert!((found * 3600.0 - sign * f64::from(seconds)).abs() < 1e-6);
        prop_assert_eq!(parse_degrees(&format!("{text}N"), WEST_AND_EAST), None);
    }

    #[test]
    fn no_text_yields_a_number_that_is_not_finite(text in "(power_kw|[-0-9,;.\"e \n\té])*") {
        if let Ok(numbers) = power_column(&text) {
            prop_assert!(numbers.iter().all(|number| number.is_finite()));
        }
    }
}
