//! The firm comparisons with measurements and published costs.

use super::{figure, outside, outside_path, plant};
use crate::harness::{assert_relative, number};

#[test]
fn height_and_period_give_the_power_of_a_buoys_spectra() {
    let series = outside_path("ndbc_46042_1996_hourly");
    for row in outside("ndbc_46042_1996") {
        if row["quantity"] == "spectral_power_kw_m" {
            let settings = format!("series = {series:?}\ndepth_m = {}", row["depth_m"]);
            let found_kw_m = figure(&plant("wave", &settings), "wave_power_kw_per_m");
            assert_relative(found_kw_m, number(&row, "value"), 0.05);
        }
    }
}

#[test]
fn horns_rev_yields_about_what_it_has_metered() {
    let curve = outside_path("horns_rev_1_curve");
    let mut capacity_factor = 0.0;
    for sector in outside("horns_rev_1_wind") {
        let settings = format!(
            "power_curve = {curve:?}\nsiting = 'offshore'\nturbines = 80\nrotor_m = 80
            hub_height_m = 70\nwind_height_m = 70\ndepth_m = 10\ndistance_to_shore_km = 15
            wind_speed_m_s = {}\nweibull_k = {}",
            sector["mean_m_s"], sector["weibull_k"]
        );
        let farm = plant("wind", &settings);
        capacity_factor += number(&sector, "share") * figure(&farm, "capacity_factor");
    }

    let metered = number(&outside("horns_rev")[0], "lifetime_capacity_factor");
    assert_relative(capacity_factor, metered, 0.1);
}

#[test]
fn laying_a_cable_costs_about_what_orbit_finds() {
    for row in outside("orbit_cable_installation") {
        let laying = "cable = { route_factor = 1, supply_usd_per_km = 0 }";
        let settings = format!("distance_to_shore_km = {}\n{laying}", row["length_km"]);
        let found_usd = figure(&plant("otec-closed", &settings), "cable_cost_usd");
        assert_relative(found_usd, number(&row, "usd_2024_example_weather"), 0.3);
    }
}

#[test]
fn offshore_wind_costs_what_it_is_calibrated_to() {
    let baseline = outside("atb_2024_offshore");
    for (foundation, year, depth_m) in [("fixed", "2022", 30), ("floating", "2030", 100)] {
        let mut rows = baseline.iter();
        let row = rows.find(|row| row["foundation"] == foundation && row["year"] == year);
        let site = format!(
            "wind_speed_m_s = 9\ndepth_m = {depth_m}\ndistance_to_shore_km = 30
            distance_to_port_km = 50\nfinance.price_year = 2022"
        );
        let found = figure(&plant("wind", &site), "unit_capex_usd_per_kw");
        assert_relative(
            found,
            number(row.unwrap(), "overnight_usd_2022_per_kw"),
            0.01,
        );
    }
}
