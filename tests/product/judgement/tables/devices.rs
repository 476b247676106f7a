//! Power matrices and power curves.

use serde_json::Value;

use super::workbook::{ods, xlsx};
use crate::harness::{Outcome, Workspace, assert_relative};

const CURVE_TO_RATED: &str = "wind_speed_m_s,power_kw\n3,50\n7,1300\n11,3370\n";

/// Runs `plant` with the file `name` as the last of its `settings`.
fn plant(model: &str, settings: &[&str], name: &str, contents: impl AsRef<[u8]>) -> Outcome {
    let workspace = Workspace::new();
    workspace.write(name, contents);
    let mut command = workspace.command(&["plant", model, "--json"]);
    let (file_key, others) = settings.split_last().unwrap();
    command.args(others.iter().flat_map(|setting| ["--set", setting]));
    Outcome::of(command.args(["--set", &format!("{file_key}={name}")]))
}

fn wave(name: &str, contents: impl AsRef<[u8]>) -> Outcome {
    let settings = ["hs_m=2.5", "te_s=8.5", "power_matrix"];
    plant("wave", &settings, name, contents)
}

fn wind(name: &str, contents: impl AsRef<[u8]>) -> Value {
    let settings = [
        "wind_speed_m_s=7.5",
        "siting=onshore",
        "rotor_m=130",
        "hub_height_m=110",
        "power_curve",
    ];
    plant("wind", &settings, name, contents).json()
}

/// The first number called `key`, at any depth.
fn figure(json: &Value, key: &str) -> Option<f64> {
    let mut children = json.as_object()?.values();
    json[key]
        .as_f64()
        .or_else(|| children.find_map(|child| figure(child, key)))
}

/// A matrix that gives 180 kW at 2.5 m and 8.5 s, in a unit of which there are `per_kw` to the kW.
fn matrix(corner: &str, per_kw: f64) -> String {
    let [low, middle, high] = [70.0, 180.0, 286.0].map(|kw| kw * per_kw);
    format!("{corner},6.5,8.5\n1.5,0,{low}\n2.5,0,{middle}\n3.5,0,{high}\n")
}

#[test]
fn a_matrix_gives_the_same_power_in_any_unit_that_it_states() {
    for (corner, per_kw) in [
        ("kW:hs_m/te_s", 1.0),
        ("MW:hs_m/te_s", 0.001),
        ("Potencia (W) Hs/Te", 1000.0),
        ("Power matrix [MW]\nHs/Te", 0.001),
        ("Potencia en W\n\nHs/Te", 1000.0),
        ("A 0.3 MW device\nRated power (MW)\nkW:hs_m/te_s", 1.0),
    ] {
        let result = wave("m.csv", matrix(corner, per_kw)).json();
        assert_relative(figure(&result, "device_mean_kw").unwrap(), 180.0, 1e-6);
        assert!(!result.to_string().contains("states no unit"), "{corner}");
    }
}

#[test]
fn a_matrix_whose_unit_is_absent_or_in_doubt_says_so() {
    let unstated = wave("m.csv", matrix("Hs/Te", 1.0)).json();
    assert!(unstated.to_string().contains("states no unit"));

    wave("m.csv", matrix("Power (MW)\nkW:hs_m/te_s", 1.0)).is_refused(&["two units", "(MW)"]);
    wave("m.csv", matrix("MWh:hs_m/te_s", 1.0)).is_refused(&["MWh", "not a device's power"]);
}

#[test]
fn power_that_belies_its_stated_unit_draws_a_warning() {
    let watts_as_kw = wave("m.csv", matrix("kW:hs_m/te_s", 1000.0)).json();
    assert!(watts_as_kw.to_string().contains("If it is in W"));
    let megawatts_as_kw = wind("c.csv", "speed,power_kw\n3,0.05\n11,3.37\n25,3.37");
    assert!(megawatts_as_kw.to_string().contains("`power_mw`"));
}

#[test]
fn a_matrix_may_stand_anywhere_on_a_sheet() {
    let rows = "Power (MW)\n\n|Hs/Te|6.5|8.5\n|1.5|0|0.07\n|2.5|0|0.18\n|3.5||1.286";
    let sheets = [("Notes", "From the maker"), ("Matrix", rows)];
    for (name, book) in [("m.xlsx", xlsx(&sheets)), ("m.ods", ods(&sheets))] {
        let result = wave(name, book).json();
        assert_relative(figure(&result, "device_mean_kw").unwrap(), 180.0, 1e-6);
        assert_relative(figure(&result, "rated_kw").unwrap(), 1286.0, 1e-6);
    }
}

#[test]
fn a_curve_that_ends_near_its_rated_speed_draws_a_warning() {
    for (more_rows, is_cut_short) in [
        ("", true),
        ("12,3370\n14,3370\n", true),
        ("25,3370\n", false),
        ("11.1,0\n", false),
    ] {
        let result = wind("c.csv", format!("{CURVE_TO_RATED}{more_rows}"));
        let warns = result.to_string().contains("taken as the cut-out speed");
        assert_eq!(warns, is_cut_short, "{more_rows}");
    }
}

#[test]
fn a_curve_is_the_same_in_any_unit_and_in_a_workbook() {
    let factor = |result: Value| figure(&result, "capacity_factor").unwrap();
    let expected = factor(wind("c.csv", format!("{CURVE_TO_RATED}25,3370")));

    let in_mw = "Speed (m/s)|Power (MW)\n3|0.05\n7|1.3\n11|3.37\n25|3.37";
    let in_w = "speed,Potencia (W)\n3,50000\n7,1300000\n11,3370000\n25,3370000";
    for result in [
        wind("c.xlsx", xlsx(&[("Curve", in_mw)])),
        wind("c.csv", in_w),
    ] {
        assert_relative(figure(&result, "rated_kw").unwrap(), 3370.0, 1e-6);
        assert_relative(factor(result), expected, 1e-6);
    }
}

#[test]
fn a_matrix_is_turned_if_its_labels_say_so_and_refused_if_only_its_axes_do() {
    let power = |text: &str| figure(&wave("m.csv", text).json(), "energy_mwh_per_year").unwrap();
    let expected = power("kW:hs_m/te_s,6.5,8.5\n1.5,10,70\n2.5,30,180\n3.5,50,286");

    let turned = ",1.5,2.5,3.5\n6.5,10,30,50\n8.5,70,180,286";
    for labels in ["kW:te_s/hs_m", "Power (kW)\n,Hs (m)\nTe (s)"] {
        assert_relative(power(&format!("{labels}{turned}")), expected, 1e-9);
    }
    wave("m.csv", format!("kW:hs_m/te_s{turned}")).is_refused(&["no sea has", "`te_s/hs_m`"]);
    wave("m.csv", matrix("kW:te_s/hs_m", 1.0)).is_refused(&["no sea has", "`hs_m/te_s`"]);

    let in_titles = "# Power, MW\nHs in feet\n,Energy period (s)\n\
                     Hs,8.5,6.5\n4.92126,0.07,0.01\n8.2021,0.18,0.03\n11.48294,0.286,0.05";
    assert_relative(power(in_titles), expected, 1e-4);
}

#[test]
fn a_curve_in_knots_or_in_percent_draws_a_warning() {
    let in_knots = wind("c.csv", "speed,power_kw\n6,50\n14,1300\n21,3370\n49,3370");
    assert!(in_knots["warnings"].to_string().contains("knots"));
    let in_m_s = wind("c.csv", format!("{CURVE_TO_RATED}25,3370"));
    assert!(!in_m_s["warnings"].to_string().contains("knots"));

    let settings = [
        "wind_speed_m_s=7.5",
        "siting=onshore",
        "rotor_m=130",
        "hub_height_m=110",
        "rated_kw=3370",
        "power_curve",
    ];
    let in_percent = plant("wind", &settings, "c.csv", "speed,kw\n3,1\n11,100\n25,100").json();
    assert!(in_percent["warnings"].to_string().contains("percent"));
}

#[test]
fn a_matrix_by_another_height_is_converted_or_refused() {
    for (labels, per_hs) in [
        ("kW: Hrms (m) / Te (s)", 0.5_f64.sqrt()),
        ("Power (kW) by H1/10\nH/Te", 1.27),
        ("Survives Hmax of 12 m\nkW:height/te_s", 1.0),
    ] {
        let [low, middle, high] = [1.5, 2.5, 3.5].map(|hs_m| hs_m * per_hs);
        let text = format!("{labels},6.5,8.5\n{low},0,70\n{middle},0,180\n{high},0,286");
        let result = wave("m.csv", text).json();
        assert_relative(figure(&result, "device_mean_kw").unwrap(), 180.0, 1e-6);
    }
    for corner in ["kW:Hmax/Te", "kW: Amplitude (m) / Te"] {
        wave("m.csv", matrix(corner, 1.0)).is_refused(&["no fixed ratio", "`hs_m`"]);
    }
}

#[test]
fn a_matrix_is_weighed_against_its_titles() {
    for title in ["Wave power (kW/m)", "Power in kW per metre", "Energy (MWh)"] {
        let text = matrix(&format!("{title}\nHs/Te"), 1.0);
        wave("m.csv", text).is_refused(&[title, "not a device's power"]);
    }
    for (title, conflicts) in [
        ("Power (kW) by peak period Tp", true),
        ("Power by Hrms", true),
        ("Te is 0.9 Tp", false),
        ("For a site of 30 kW/m", false),
    ] {
        let result = wave("m.csv", matrix(&format!("{title}\nkW:hs_m/te_s"), 1.0)).json();
        assert_eq!(result.to_string().contains("another period"), conflicts);
    }
    let flux = wave("m.csv", "Hs/Te,6,10\n2,11.8,19.6\n3,26.5,44.1").json();
    assert!(flux.to_string().contains("per metre of crest"));
}

#[test]
fn labels_may_stand_beside_a_matrix_and_below_it() {
    let rows = "||Energy period Te (s)\n||6.5|8.5\nHs (m)|1.5|0|70000\n|2.5|0|180000\n\
                |3.5|0|286000\n\nValues in W";
    let result = wave("m.xlsx", xlsx(&[("Matrix", rows)])).json();
    assert_relative(figure(&result, "device_mean_kw").unwrap(), 180.0, 1e-6);
}

#[test]
fn a_formula_with_no_saved_value_is_named() {
    let rows = "kW:hs_m/te_s|6.5|8.5\n1.5|0|70\n2.5|0|=90*2";
    wave("m.xlsx", xlsx(&[("Matrix", rows)])).is_refused(&["line 3", "no saved value"]);
}

#[test]
fn a_curve_that_slopes_from_full_power_to_zero_draws_a_warning() {
    for (more_rows, slopes) in [("25,0", true), ("25,3370", false), ("24,3370\n25,0", false)] {
        let result = wind("c.csv", format!("{CURVE_TO_RATED}{more_rows}"));
        assert_eq!(result.to_string().contains("falls steadily"), slopes);
    }
}
