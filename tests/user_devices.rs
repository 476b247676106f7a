//! Wave converters whose power matrices have no open licence, loaded as a user's own files.
//!
//! `SEASCREEN_DATA` names a folder that holds `reference/wave/power_matrix_<device>.csv`.

use std::path::{Path, PathBuf};

use serde_json::Value;

const DEVICES: [&str; 5] = ["aws", "wave_dragon", "pelamis", "aquabuoy", "oyster"];

fn matrix(device: &str) -> PathBuf {
    let data =
        std::env::var_os("SEASCREEN_DATA").expect("set SEASCREEN_DATA to the folder of test data");
    let path = Path::new(&data).join(format!("reference/wave/power_matrix_{device}.csv"));
    assert!(path.is_file(), "{} is missing", path.display());

    path
}

fn reference(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/reference/wave")
        .join(name)
}

fn wave(settings: &str) -> Value {
    seascreen::plant("wave", settings).unwrap_or_else(|error| panic!("{error}\n{settings}"))
}

#[track_caller]
fn expect(plant: &Value, key: &str, expected: f64, tolerance: f64) {
    let found = plant[key].as_f64().unwrap_or_else(|| panic!("no {key}"));
    assert!(
        (found - expected).abs() <= tolerance,
        "{key}: found {found}, expected {expected} ± {tolerance}"
    );
}

/// The independent recomputation's value of `quantity` on SAM's series.
fn on_the_series(quantity: &str) -> f64 {
    let mut table = csv::Reader::from_path(reference("expected_series_stats.csv")).unwrap();
    let mut rows = table
        .deserialize::<(String, String, f64)>()
        .map(Result::unwrap);
    rows.find(|(name, ..)| name == quantity)
        .unwrap_or_else(|| panic!("no {quantity}"))
        .2
}

#[test]
#[ignore = "needs SEASCREEN_DATA"]
fn each_matrix_on_the_sam_series() {
    let series = reference("series_sam_2010.csv");

    for device in DEVICES {
        let path = matrix(device);
        // By its name with the matrix beside it, and as a file that stands alone.
        for named in [
            format!("device = '{device}'\npower_matrix = {path:?}"),
            format!("device = {path:?}"),
        ] {
            for lookup in ["bilinear", "nearest"] {
                let plant = wave(&format!(
                    "{named}\nlookup = '{lookup}'\nseries = {series:?}"
                ));
                let [power, outside] = [
                    format!("mean_power_{lookup}"),
                    "outside_fraction".to_owned(),
                ]
                .map(|quantity| on_the_series(&format!("{device}_{quantity}")));
                expect(&plant, "device_mean_kw", power, 1e-4 * power);
                expect(&plant, "outside_fraction", outside, 1e-4 * outside);
            }
        }
    }
}

#[test]
#[ignore = "needs SEASCREEN_DATA"]
fn the_farms_of_sanchez_carranza_run_from_their_matrices() {
    let scatter = reference("scatter_todos_santos.csv");

    for (device, unit_kw, units, shadowed) in [
        ("aws", 225.0, 54.0, 0.746_799),
        ("wave_dragon", 801.0, 5.0, 0.803_924),
    ] {
        // The diagram's period goes straight into either matrix.
        let farm = wave(&format!(
            "preset = 'sanchez-2022'\n\
             device = '{device}'\n\
             power_matrix = {:?}\n\
             period_kind = 'te'\n\
             scatter = {scatter:?}",
            matrix(device)
        ));
        let mwh_per_kw = units * shadowed * 0.975 * 8.76;
        expect(&farm, "wave_power_kw_per_m", 15.537, 0.001);
        expect(&farm, "device_mean_kw", unit_kw, 0.5);
        expect(
            &farm,
            "energy_mwh_per_year",
            unit_kw * mwh_per_kw,
            0.5 * mwh_per_kw,
        );
        assert!(
            farm["lcoe_usd_per_mwh"]
                .as_f64()
                .is_some_and(|lcoe| lcoe > 0.0)
        );
    }
}

#[test]
#[ignore = "needs SEASCREEN_DATA"]
fn the_7_mw_matrix_is_refused_for_the_4_mw_wave_dragon() {
    let settings = format!(
        "device = {:?}\nrated_kw = 4000\nhs_m = 2\nte_s = 9",
        matrix("wave_dragon")
    );
    let error = seascreen::plant("wave", &settings).unwrap_err();
    assert!(
        error.is_bad_input() && error.to_string().contains("`rated_kw`"),
        "{error}"
    );
}
