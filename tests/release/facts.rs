//! Compares what the program does now with the lists in `recorded/`.
//!
//! Each line of a list is `name = value`. Every recorded name must still be found, with a value
//! that agrees. Names that were not recorded are additions, and pass.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::workspace::fixture_lines;

/// The share by which a result may differ. A median cost is only resolved to 0.1 %.
const RESULT_TOLERANCE: f64 = 2e-3;
/// The share by which a setting may differ, since some are worked out from others.
const SETTING_TOLERANCE: f64 = 1e-9;

pub(crate) type Facts = BTreeMap<String, String>;

/// What a list holds, which decides when two values agree.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    /// Text that must stay the same.
    Names,
    /// Comma-separated columns, to which others may be appended.
    Columns,
    /// The JSON types of a key, joined by bars.
    Types,
    /// Resolved settings as JSON, which `corrections.txt` may replace.
    Settings,
    /// Computed results as JSON, which `corrections.txt` may replace.
    Results,
}

impl Kind {
    fn agrees(self, released: &str, found: &str) -> bool {
        match self {
            Self::Names => released == found,
            Self::Columns => format!("{found},").starts_with(&format!("{released},")),
            Self::Types => types_agree(released, found),
            Self::Settings => values_agree(released, found, SETTING_TOLERANCE),
            Self::Results => values_agree(released, found, RESULT_TOLERANCE),
        }
    }
}

/// A key that was only ever null has shown no type, so it need only exist.
fn types_agree(released: &str, found: &str) -> bool {
    let is_found = |name: &str| found.split('|').any(|other| other == name);
    released
        .split('|')
        .all(|name| name == "null" || is_found(name) || (name == "number" && is_found("integer")))
}

fn values_agree(released: &str, found: &str, tolerance: f64) -> bool {
    let parse = |text| serde_json::from_str::<Value>(text).unwrap();
    are_close(&parse(released), &parse(found), tolerance)
}

fn are_close(released: &Value, found: &Value, tolerance: f64) -> bool {
    if let Some((released, found)) = released.as_f64().zip(found.as_f64()) {
        return (found - released).abs() <= tolerance * released.abs();
    }
    if let Some((released, found)) = released.as_array().zip(found.as_array()) {
        let mut pairs = released.iter().zip(found);
        return released.len() == found.len() && pairs.all(|(a, b)| are_close(a, b, tolerance));
    }
    released == found
}

fn read(name: &str) -> Facts {
    let split = |line: &String| {
        let (name, value) = line
            .split_once(" = ")
            .unwrap_or_else(|| panic!("no value: {line}"));
        (name.to_owned(), value.to_owned())
    };
    fixture_lines(name).iter().map(split).collect()
}

/// Fails unless `found` bears out every line of `recorded/<list>.txt`.
#[track_caller]
pub(crate) fn assert_kept(list: &str, kind: Kind, found: &Facts) {
    let released = read(&format!("recorded/{list}.txt"));
    assert!(!released.is_empty(), "recorded/{list}.txt is empty");
    let corrections = match kind {
        Kind::Settings | Kind::Results => read("corrections.txt"),
        Kind::Names | Kind::Columns | Kind::Types => Facts::new(),
    };
    let mut breaks = Vec::new();
    for (name, value) in &released {
        let expected = corrections.get(name).unwrap_or(value);
        match found.get(name) {
            None => breaks.push(format!("# Lost: {name} = {expected}")),
            Some(now) if !kind.agrees(expected, now) => {
                breaks.push(format!("# Expected {expected}\n{name} = {now}"));
            }
            Some(_) => {}
        }
    }
    assert!(
        breaks.is_empty(),
        "{} lines of recorded/{list}.txt no longer hold. See tests/release/README.md.\n{}",
        breaks.len(),
        breaks.join("\n")
    );
}

#[test]
fn additions_pass_and_changes_do_not() {
    assert!(Kind::Columns.agrees("a,b", "a,b,c"));
    assert!(!Kind::Columns.agrees("a,b", "a,c,b"));
    assert!(!Kind::Columns.agrees("a,b", "a,b_km"));
    assert!(Kind::Types.agrees("null", "string"));
    assert!(!Kind::Types.agrees("null|number", "null"));
    assert!(!Kind::Types.agrees("integer", "number"));
    assert!(Kind::Settings.agrees("[7, 7]", "[7.0, 7.0]"));
    assert!(!Kind::Settings.agrees("null", "7"));
    assert!(!Kind::Results.agrees("100", "101"));
}
