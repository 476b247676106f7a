//! Printed yields, and the limit on the capacity factor.

use super::{SEA_WIND, WAVES, figure, plant, warns_of};
use crate::fixtures::coast;
use crate::harness::assert_relative;

#[track_caller]
fn refusal(model: &str, settings: &str) -> String {
    seascreen::plant(model, settings).unwrap_err().to_string()
}

#[test]
fn a_printed_yield_is_only_for_its_own_plant() {
    let cases = [
        ("wind", "angeles-2023", "turbines = 20", "turbines = 2"),
        (
            "wind",
            "angeles-2023",
            "hub_height_m = 22",
            "hub_height_m = 40",
        ),
        ("wave", "sanchez-2022", "layout.rows = 2", "layout.rows = 3"),
        ("wave", "sanchez-2022", "rated_kw = 4000", "rated_kw = 500"),
        ("solar-trough", "dimas-2020", "loops = 6", "loops = 1"),
        (
            "solar-water",
            "florido-2023",
            "collectors = 84",
            "collectors = 8",
        ),
    ];
    for (model, preset, same, other) in cases {
        let preset = format!("preset = '{preset}'\n");
        let energy = |settings: &str| figure(&plant(model, settings), "energy_mwh_per_year");
        assert_eq!(energy(&format!("{preset}{same}")), energy(&preset));

        let error = refusal(model, &format!("{preset}{other}"));
        assert!(error.contains("printed yield"), "{error}");

        // The error's own line mends it.
        let (_, line) = error.split_once("`--set ").unwrap();
        let (key, _) = line.split_once('=').unwrap();
        assert!(energy(&format!("{preset}{other}\n{key} = 10")) > 0.0);
    }

    let windy = "preset = 'angeles-2023'\nturbines = 2\nwind_speed_m_s = 6";
    assert!(figure(&plant("wind", windy), "capacity_factor") < 0.6);
}

#[test]
fn a_given_energy_beyond_the_rating_is_refused() {
    for (model, key, site) in [
        ("wind", "energy_mwh_per_year", ""),
        ("wave", "energy_mwh_per_year", ""),
        ("solar-water", "energy_mwh_per_year", "lat = 20"),
        ("solar-trough", "oil_heat_mwh_per_year", "lat = 20"),
    ] {
        let error = refusal(model, &format!("{key} = 6e6\n{site}"));
        assert!(
            error.contains(key) && error.contains("capacity factor"),
            "{error}"
        );
    }
}

#[test]
fn no_multiplier_takes_a_capacity_factor_past_one() {
    for (model, site) in [
        ("wave", WAVES),
        ("wind", SEA_WIND),
        ("solar-trough", "lat = 14\ndni_kwh_m2_day = 5.5\n"),
        ("solar-water", "lat = 20\nghi_kwh_m2_day = 5.5\n"),
    ] {
        let plant = plant(model, &format!("{site}energy_multiplier = 30"));
        let full_year_mwh = 8.76 * figure(&plant, "capacity_kw");
        assert_relative(figure(&plant, "energy_mwh_per_year"), full_year_mwh, 1e-12);
        assert!(figure(&plant, "capacity_factor") <= 1.0);
        assert!(warns_of(&plant, "capacity factor"), "{model}");
    }
}

#[test]
fn a_curve_above_its_rating_and_a_sensitivity_stay_within_it() {
    let gale = "wind_speed_m_s = [14, 15]\nwind_height_m = 150\ndepth_m = 30\nrated_kw = 13500
        wake_loss = 0\nother_loss = 0";
    let farm = plant("wind", gale);
    assert_eq!(figure(&farm, "gross_capacity_factor"), 1.0);

    let mut bars = farm["sensitivity"].as_array().unwrap().iter();
    let energy = bars.find(|bar| bar["setting"] == "energy_mwh_per_year");
    let full_year_mwh = 8.76 * figure(&farm, "capacity_kw");
    assert_relative(figure(energy.unwrap(), "high"), full_year_mwh, 1e-12);
}

#[test]
fn draws_of_the_energy_stop_at_the_rating() {
    let workspace = coast(0.25);
    let capped = workspace.run("capped", &["plants.wind.energy_multiplier=5"]);
    assert!(capped.warns_of("capped"));

    // Over a third of the draws pass the rating, whether or not the plain run does.
    let vary = "uncertainty.vary={ 'plants.wind.energy_multiplier' = { uniform = [0.5, 4] } }";
    for own in [
        "plants.wind.energy_multiplier=1",
        "plants.wind.energy_multiplier=5",
    ] {
        let drawn = workspace.run("drawn", &[vary, own]);
        assert!(drawn.warns_of("capped"));

        let lowest = drawn.raster("wind/lcoe_p10");
        let at_rating = capped.raster("wind/lcoe");
        assert!(lowest.valid().count() > 10);
        for ((_, found), (_, expected)) in lowest.valid().zip(at_rating.valid()) {
            assert_relative(found, expected, 1e-6);
        }
    }
}
