//! Solar hot water against the thesis of Florido Ortega (2023), an independent recomputation of
//! f-chart, and the hourly simulation of NREL's System Advisor Model.

use proptest::prelude::*;

use crate::testing::{
    self, ReferenceRow, Trial, assert_near, assert_relative, column, rows, seeded,
};

const MXN_PER_USD: f64 = 19.0;
const MIAMI_CLIMATE: &str = "solar-water-heating/miami_climate.csv";
const THESIS_PRESET: &str = "preset = 'florido-2023'";

/// A plant in the typical year of Miami.
fn miami(settings: &str) -> Trial {
    let series = testing::path(MIAMI_CLIMATE);
    let mains_c = column(&rows(MIAMI_CLIMATE), "t_mains_c");
    let settings = format!("lat = 25.8\nseries = {series:?}\nmains_c = {mains_c:?}\n{settings}");
    Trial::of("solar-water", &settings)
}

/// The thesis's plant, corrected, in a climate with no seasons. Its collectors are level, so they
/// get the irradiation as it is stated.
fn flat_climate(kwh_m2_day: f64, settings: &str) -> Trial {
    let months = [kwh_m2_day; 12];
    let settings = format!(
        "{THESIS_PRESET}
         heat_capacity_j_kg_k = 4186
         water_heating_correction = true
         tilt_deg = 0
         air_c = 27
         ghi_kwh_m2_day = {months:?}
         {settings}"
    );
    Trial::of("solar-water", &settings)
}

/// The months of one profile and one use in the thesis's demand of the hotels.
fn hotel_demand(profile: &str, water_use: &str) -> Vec<ReferenceRow> {
    let mut months = rows("otec-open-cycle/hotel_demand.csv");
    months.retain(|row| row.text("profile") == profile && row.text("use") == water_use);
    months
}

fn capex_mxn(trial: &Trial) -> f64 {
    MXN_PER_USD * trial.get("capex_usd")
}

fn lcoh_mxn_kwh(trial: &Trial) -> f64 {
    MXN_PER_USD * trial.get("lcoh_usd_per_mwh") / 1000.0
}

#[test]
fn irradiation_on_the_tilted_collector() {
    let months = miami("").column("f_chart", "tilted_kwh_m2_day");
    for (found, row) in months.into_iter().zip(rows(MIAMI_CLIMATE)) {
        row.expect_relative("h_tilt20_kwh_m2_day", found, 1e-4);
        row.expect_relative("h_tilt20_hourly_perez_kwh_m2_day", found, 0.023);
    }
}

#[test]
fn f_chart_in_miami() {
    for row in rows("solar-water-heating/fchart_miami_expected.csv") {
        let preset = match row.text("case") {
            "default" => "",
            _ => THESIS_PRESET,
        };
        let collectors = row.text("collectors");
        let trial = miami(&format!("{preset}\ncollectors = {collectors}"));

        let month = row.get("month") as usize - 1;
        let found = |key: &str| trial.column("f_chart", key)[month];
        for column in ["load_kwh", "x", "y"] {
            row.expect_relative(column, found(column), 1e-3);
        }
        row.expect_near("f", found("solar_fraction"), 0.001);
        row.expect_near("annual_f", trial.get("solar_fraction"), 0.001);
    }
}

#[test]
fn f_chart_is_near_a_sound_hourly_simulation() {
    for row in rows("solar-water-heating/sam_miami_check.csv") {
        // The other rows have the thesis's wrong incidence coefficient.
        if row.get("iam_b0") == 0.1 {
            let trial = miami(&format!("collectors = {}", row.text("collectors")));
            row.expect_near("solar_fraction", trial.get("solar_fraction"), 0.07);
        }
    }
}

#[test]
fn a_flat_climate_and_its_cost() {
    for row in rows("solar-water-heating/fchart_flat_climate_expected.csv") {
        let collectors = format!("collectors = {}", row.text("collectors"));
        let trial = flat_climate(row.get("h_tilt_kwh_m2_day"), &collectors);

        let solar_kwh = 1000.0 * trial.get("energy_mwh_per_year");
        row.expect_near("annual_f", trial.get("solar_fraction"), 0.001);
        row.expect_relative("solar_kwh_yr", solar_kwh, 1e-4);
        row.expect_near("capex_mxn", capex_mxn(&trial), 1.0);
        row.expect_relative("lcoh_mxn_kwh", lcoh_mxn_kwh(&trial), 1e-4);
    }

    let sunny = flat_climate(5.5, "target_fraction = 0.7");
    assert_eq!(sunny.get("collectors"), 54.0);
    let dull = flat_climate(2.0, "target_fraction = 0.9");
    assert_eq!(dull.0["reason"], "resource too weak");
}

/// The supplier's quotation for a plant of 84 collectors, in February 2023 pesos.
fn quoted_mxn() -> f64 {
    let mut total_mxn = 0.0;
    for item in rows("solar-water-heating/cost_items.csv") {
        let count = match item.text("per") {
            "collector" => 84.0,
            _ => 1.0,
        };
        total_mxn += item.get("unit_cost_mxn_feb2023") * count;
    }
    total_mxn
}

#[test]
fn the_preset_gives_the_printed_plant() {
    let simulated = format!(
        "{THESIS_PRESET}
         optical_efficiency = 0.7458
         loss_w_m2_k = 3.4287
         energy_mwh_per_year = 108.959"
    );

    let smaller = Trial::of("solar-water", &format!("{simulated}\ncollectors = 56"));
    assert_near(capex_mxn(&smaller), 1_599_611.24, 1.0, "capital cost of 56");
    assert_near(smaller.get("pipe_length_m"), 56.0, 0.5, "pipe of 56");
    assert_near(smaller.get("pump_w"), 220.725, 1.5, "pump of 56");
    assert_near(smaller.get("capacity_kw"), 90.732, 0.01, "rating of 56");

    let trial = Trial::of("solar-water", &simulated);
    let opex_mxn = MXN_PER_USD * trial.get("opex_usd_per_year");
    let quoted_in_march_mxn = 1.002_674_8 * quoted_mxn();
    let capacity_factor_pct = 100.0 * trial.get("capacity_factor");
    assert_near(opex_mxn, 43_684.86, 1.0, "running cost");
    assert_near(capex_mxn(&trial), 2_184_242.85, 1.0, "capital cost");
    assert_relative(capex_mxn(&trial), quoted_in_march_mxn, 1e-9, "quotation");
    assert_near(lcoh_mxn_kwh(&trial), 2.75, 0.01, "cost of heat");
    assert_near(trial.get("pipe_length_m"), 79.0, 0.5, "pipe");
    assert_near(trial.get("pump_w"), 310.0, 1.5, "pump");
    assert_near(capacity_factor_pct, 9.14, 0.01, "capacity factor");
}

#[test]
fn the_tanks_cover_the_printed_share_of_the_hotels_hot_water() {
    let printed = rows("solar-water-heating/cozumel_printed.csv");
    let hot_m3: Vec<f64> = printed
        .iter()
        .map(|row| 86.4 * row.get("hot_demand_p95_l_s") * row.get("days"))
        .collect();

    let settings = format!("plants = 10\nhot_share = 1\ndemand.monthly_m3 = {hot_m3:?}");
    let coverage_pct = flat_climate(5.5, &settings).column("f_chart", "tanks_over_demand_pct");
    for (found, row) in coverage_pct.into_iter().zip(&printed) {
        row.expect_near("coverage_pct", found, 2.0);
    }
}

#[test]
fn heat_costs_more_at_the_hotels_real_load() {
    let all_m3: Vec<f64> = hotel_demand("capped", "total")
        .iter()
        .map(|row| 1000.0 * (row.get("star1_dam3") + row.get("star2_dam3")))
        .collect();

    let settings = format!("follow_demand = true\nplants = 10\ndemand.monthly_m3 = {all_m3:?}");
    let trial = flat_climate(5.5, &settings);
    assert_near(lcoh_mxn_kwh(&trial), 3.2, 0.05, "cost at the real load");
}

#[test]
fn the_hot_share_of_the_printed_demand() {
    let all_m3: Vec<f64> = hotel_demand("p95", "total")
        .iter()
        .map(|row| 1000.0 * row.get("all_dam3"))
        .collect();

    // The thesis takes January's mains water for every month.
    let settings = format!(
        "lat = 20.29
         ghi_kwh_m2_day = 5.5
         mains_c = 25.5
         demand.monthly_m3 = {all_m3:?}"
    );
    let hot_l_day = Trial::of("solar-water", &settings).column("f_chart", "hot_demand_l_per_day");
    for (l_day, row) in hot_l_day.into_iter().zip(hotel_demand("p95", "hot")) {
        row.expect_printed("all_dam3", l_day * row.get("days") / 1e6, 0.0);
    }
}

/// The default plant's solar fraction, from a yearly mean irradiation.
fn solar_fraction(lat_deg: f64, kwh_m2_day: f64) -> f64 {
    let conditions = format!("lat = {lat_deg}\nghi_kwh_m2_day = {kwh_m2_day}");
    Trial::of("solar-water", &conditions).get("solar_fraction")
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn more_sun_heats_more_at_any_latitude(lat_deg in -89.0..89.0f64, kwh_m2_day in 1.0..6.0f64) {
        let with_less_sun = solar_fraction(lat_deg, kwh_m2_day);
        let with_more_sun = solar_fraction(lat_deg, kwh_m2_day + 0.5);
        prop_assert!((with_less_sun..=1.0).contains(&with_more_sun));
    }
}
