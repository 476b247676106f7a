//! The codes, the impact and the language of a run's notices and of a site's verdicts.

use serde_json::Value;

use crate::fixtures::{BOX, Mesh, coast, write_grid};
use crate::harness::Workspace;

/// The coast with two days of waves, which are weather and not climate, and with wind at 10 m
/// only, so that the shear up to the hub must be assumed.
fn coast_with_thin_records() -> Workspace {
    let workspace = coast(0.25);
    let mesh = Mesh(BOX, 0.5);

    write_grid(
        &workspace,
        "waves.nc",
        mesh,
        &[],
        &[0.0, 12.0, 24.0, 36.0],
        &[
            ("swh", "m", &|_, _, _, _| 2.0),
            ("mwp", "s", &|_, _, _, _| 9.0),
        ],
    );

    let hours: Vec<f64> = (0..730).map(|step| f64::from(12 * step)).collect();
    write_grid(
        &workspace,
        "wind.nc",
        mesh,
        &[],
        &hours,
        &[
            ("u10", "m s-1", &|_, _, _, _| 6.0),
            ("v10", "m s-1", &|_, _, _, _| 5.0),
        ],
    );
    workspace
}

/// The value of `key` in each of a summary's notices.
fn of_each_notice<'a>(summary: &'a Value, key: &str) -> Vec<&'a Value> {
    let notices = summary["notices"].as_array().unwrap();
    notices.iter().map(|notice| &notice[key]).collect()
}

#[track_caller]
fn notice<'a>(summary: &'a Value, code: &str) -> &'a Value {
    let notices = summary["notices"].as_array().unwrap();
    let found = notices.iter().find(|notice| notice["code"] == code);
    found.unwrap_or_else(|| panic!("no notice has the code {code}: {notices:#?}"))
}

/// Asserts that `entry` has a `code` in snake case.
#[track_caller]
fn assert_has_code(entry: &Value) {
    let is_allowed = |letter| matches!(letter, 'a'..='z' | '0'..='9' | '_');
    let Some(code) = entry["code"].as_str() else {
        panic!("there is no code in {entry}");
    };
    assert!(!code.is_empty() && code.chars().all(is_allowed), "{entry}");
}

/// Writes a JSON string as the report holds it.
fn as_html(text: &Value) -> String {
    maud::html! { (text.as_str().unwrap()) }.into_string()
}

#[test]
fn each_warning_has_a_notice_in_the_same_order() {
    let summary = coast_with_thin_records().run("out", &[]).summary();
    let warnings = summary["warnings"].as_array().unwrap();
    let notices = summary["notices"].as_array().unwrap();

    assert!(warnings.len() >= 2, "{warnings:?}");
    assert_eq!(notices.len(), warnings.len());

    for (notice, warning) in notices.iter().zip(warnings) {
        assert_has_code(notice);
        assert_eq!(&notice["text"], warning);
        assert!(notice["can_change_conclusion"].is_boolean(), "{notice}");
    }
}

#[test]
fn a_caveat_can_change_a_conclusion_and_an_assumption_cannot() {
    let summary = coast_with_thin_records().run("out", &[]).summary();

    let caveat = notice(&summary, "illustrative");
    assert_eq!(caveat["can_change_conclusion"], true);

    let assumption = notice(&summary, "wind_shear_assumed");
    assert_eq!(assumption["can_change_conclusion"], false);
}

#[test]
fn spanish_changes_the_notices_and_the_report_but_not_the_warnings() {
    let workspace = coast_with_thin_records();
    let english_run = workspace.run("english", &[]);
    let spanish_run = workspace.run("spanish", &["language=es"]);
    let english = english_run.summary();
    let spanish = spanish_run.summary();

    // What a script reads is the same in both languages.
    assert_eq!(spanish["warnings"], english["warnings"]);

    for key in ["code", "can_change_conclusion"] {
        assert_eq!(of_each_notice(&spanish, key), of_each_notice(&english, key));
    }

    let english_report = english_run.text("report.html");
    let spanish_report = spanish_run.text("report.html");

    for (code, words) in [
        ("illustrative", "es solo ilustrativa"),
        ("wind_shear_assumed", "exponente de cizalladura"),
    ] {
        let text = notice(&spanish, code)["text"].as_str().unwrap();
        assert!(text.contains(words), "{text}");
        assert!(spanish_report.contains(words), "{words}");
    }

    // Finding each warning in the English report shows that the search of the Spanish one could
    // find it too.
    let translations = of_each_notice(&spanish, "text");

    for warning in spanish["warnings"].as_array().unwrap() {
        let html = as_html(warning);
        assert!(english_report.contains(&html), "{warning}");
        assert!(!spanish_report.contains(&html), "{warning}");
        for translation in &translations {
            assert!(!as_html(translation).contains(&html), "{translation}");
        }
    }
}

#[test]
fn each_verdict_of_a_site_has_a_code() {
    let workspace = coast(0.25);
    let mut outcomes = Vec::new();

    // The first place is near the shore and shallow, and the second is far out and deep.
    for place in [(-91.1, 13.9), (-91.1, 11.1)] {
        let site = workspace.site(place, &[]);
        for plant in ["otec", "wave", "wind"] {
            let verdicts = site["plants"][plant]["rules"].as_array().unwrap();
            assert!(!verdicts.is_empty(), "{plant} has no verdict at {place:?}");
            for verdict in verdicts {
                assert_has_code(verdict);
                outcomes.push(verdict["passed"].as_bool().unwrap());
            }
        }
    }

    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}
