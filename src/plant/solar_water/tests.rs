//! Against Florido Ortega (2023), an independent recomputation of f-chart, and NREL's hourly SAM.

use proptest::prelude::*;

use crate::testing::{self, Trial, assert_near, assert_relative, column, rows, seeded};

const MXN_PER_USD: f64 = 19.0;

fn miami(settings: &str) -> Trial {
    let climate = "solar-water-heating/miami_climate.csv";
    Trial::of(
        "solar-water",
        &format!(
            "lat = 25.8\nseries = {:?}\nmains_c = {:?}\n{settings}",
            testing::path(climate),
            column(&rows(climate), "t_mains_c")
        ),
    )
}

/// A level collector gets the irradiation as it is stated.
fn flat(irradiation: f64, settings: &str) -> Trial {
    let corrected = "heat_capacity_j_kg_k = 4186\nwater_heating_correction = true";
    Trial::of(
        "solar-water",
        &format!(
            "preset = 'florido-2023'\n{corrected}\ntilt_deg = 0\nair_c = 27\nghi_kwh_m2_day = {:?}\n{settings}",
            [irradiation; 12]
        ),
    )
}

#[test]
fn irradiation_on_the_tilted_collector() {
    for (found, row) in miami("")
        .column("f_chart", "tilted_kwh_m2_day")
        .into_iter()
        .zip(rows("solar-water-heating/miami_climate.csv"))
    {
        row.expect_relative("h_tilt20_kwh_m2_day", found, 1e-4);
        row.expect_relative("h_tilt20_hourly_perez_kwh_m2_day", found, 0.023);
    }
}

#[test]
fn f_chart_in_miami() {
    for row in rows("solar-water-heating/fchart_miami_expected.csv") {
        let preset = if row.text("case") == "default" {
            ""
        } else {
            "preset = 'florido-2023'"
        };
        let trial = miami(&format!(
            "{preset}\ncollectors = {}",
            row.text("collectors")
        ));
        let found = |key: &str| trial.column("f_chart", key)[row.get("month") as usize - 1];
        for column in ["load_kwh", "x", "y"] {
            row.expect_relative(column, found(column), 1e-3);
        }
        row.expect_near("f", found("solar_fraction"), 0.001);
        row.expect_near("annual_f", trial.get("solar_fraction"), 0.001);
    }
}

#[test]
fn f_chart_is_near_a_sound_hourly_simulation() {
    for row in rows("solar-water-heating/sam_miami_check.csv")
        .iter()
        .filter(|row| row.get("iam_b0") == 0.1)
    {
        row.expect_near(
            "solar_fraction",
            miami(&format!("collectors = {}", row.text("collectors"))).get("solar_fraction"),
            0.07,
        );
    }
}

#[test]
fn a_flat_climate_and_its_cost() {
    for row in rows("solar-water-heating/fchart_flat_climate_expected.csv") {
        let trial = flat(
            row.get("h_tilt_kwh_m2_day"),
            &format!("collectors = {}", row.text("collectors")),
        );
        row.expect_near("annual_f", trial.get("solar_fraction"), 0.001);
        row.expect_relative(
            "solar_kwh_yr",
            1000.0 * trial.get("energy_mwh_per_year"),
            1e-4,
        );
        row.expect_near("capex_mxn", MXN_PER_USD * trial.get("capex_usd"), 1.0);
        row.expect_relative(
            "lcoh_mxn_kwh",
            MXN_PER_USD * trial.get("lcoh_usd_per_mwh") / 1000.0,
            1e-4,
        );
    }
    assert_eq!(flat(5.5, "target_fraction = 0.7").get("collectors"), 54.0);
    assert_eq!(
        flat(2.0, "target_fraction = 0.9").0["reason"],
        "resource too weak"
    );
}

#[test]
fn the_preset_gives_the_printed_plant() {
    let items = rows("solar-water-heating/cost_items.csv");
    let quoted: f64 = items
        .iter()
        .map(|item| {
            item.get("unit_cost_mxn_feb2023")
                * if item.text("per") == "collector" {
                    84.0
                } else {
                    1.0
                }
        })
        .sum();
    let as_simulated = "preset = 'florido-2023'\noptical_efficiency = 0.7458\nloss_w_m2_k = 3.4287";
    let smaller = Trial::of("solar-water", &format!("{as_simulated}\ncollectors = 56"));
    assert_near(
        MXN_PER_USD * smaller.get("capex_usd"),
        1_599_611.24,
        1.0,
        "capital cost of 56",
    );
    assert_near(smaller.get("pipe_length_m"), 56.0, 0.5, "pipe of 56");
    assert_near(smaller.get("pump_w"), 220.725, 1.5, "pump of 56");
    assert_near(smaller.get("capacity_kw"), 90.732, 0.01, "rating of 56");

    let trial = Trial::of("solar-water", as_simulated);
    assert_near(
        MXN_PER_USD * trial.get("opex_usd_per_year"),
        43_684.86,
        1.0,
        "running cost",
    );
    assert_near(
        MXN_PER_USD * trial.get("capex_usd"),
        2_184_242.85,
        1.0,
        "capital cost",
    );
    assert_relative(
        MXN_PER_USD * trial.get("capex_usd"),
        1.002_674_8 * quoted,
        1e-9,
        "the quotation",
    );
    assert_near(
        MXN_PER_USD * trial.get("lcoh_usd_per_mwh") / 1000.0,
        2.75,
        0.01,
        "cost of heat",
    );
    assert_near(trial.get("pipe_length_m"), 79.0, 0.5, "pipe");
    assert_near(trial.get("pump_w"), 310.0, 1.5, "pump");
    assert_near(
        100.0 * trial.get("capacity_factor"),
        9.14,
        0.01,
        "capacity factor",
    );
}

#[test]
fn the_hotels_hot_water() {
    let printed = rows("solar-water-heating/cozumel_printed.csv");
    let hot_m3: Vec<f64> = printed
        .iter()
        .map(|row| 86.4 * row.get("hot_demand_p95_l_s") * row.get("days"))
        .collect();
    let tanks = flat(
        5.5,
        &format!("plants = 10\nhot_share = 1\ndemand.monthly_m3 = {hot_m3:?}"),
    );
    for (found, row) in tanks
        .column("f_chart", "tanks_over_demand_pct")
        .into_iter()
        .zip(&printed)
    {
        row.expect_near("coverage_pct", found, 2.0);
    }

    let hotels = rows("otec-open-cycle/hotel_demand.csv");
    let months = hotels
        .iter()
        .filter(|row| (row.text("profile"), row.text("use")) == ("capped", "total"));
    let all_m3: Vec<f64> = months
        .map(|row| 1000.0 * (row.get("star1_dam3") + row.get("star2_dam3")))
        .collect();
    let at_real_load = flat(
        5.5,
        &format!("follow_demand = true\nplants = 10\ndemand.monthly_m3 = {all_m3:?}"),
    );
    assert_near(
        MXN_PER_USD * at_real_load.get("lcoh_usd_per_mwh") / 1000.0,
        3.2,
        0.05,
        "cost at the real load",
    );
}

#[test]
fn the_hot_share_of_the_printed_demand() {
    let hotels = rows("otec-open-cycle/hotel_demand.csv");
    let of_use = |kind: &'static str| {
        hotels
            .iter()
            .filter(move |row| (row.text("profile"), row.text("use")) == ("p95", kind))
    };
    let all_m3: Vec<f64> = of_use("total")
        .map(|row| 1000.0 * row.get("all_dam3"))
        .collect();
    // The thesis takes January's mains water for every month.
    let plant = format!(
        "lat = 20.29\nghi_kwh_m2_day = 5.5\nmains_c = 25.5\ndemand.monthly_m3 = {all_m3:?}"
    );
    for (litres, row) in Trial::of("solar-water", &plant)
        .column("f_chart", "hot_demand_l_per_day")
        .into_iter()
        .zip(of_use("hot"))
    {
        row.expect_printed("all_dam3", litres * row.get("days") / 1e6, 0.0);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn more_sun_heats_more_at_any_latitude(lat in -89.0..89.0f64, irradiation in 1.0..6.0f64) {
        let fraction = |irradiation: f64| Trial::of("solar-water", &format!("lat = {lat}\nghi_kwh_m2_day = {irradiation}")).get("solar_fraction");
        prop_assert!((fraction(irradiation)..=1.0).contains(&fraction(irradiation + 0.5)));
    }
}
