//! The example pipeline of the ocean and solar system of Florido Ortega (2023).

use serde_json::Value;

fn plant_at(name: &str, lon: f64, lat: f64) -> Value {
    let pipeline = seascreen::Pipeline::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/pipelines/cozumel.toml"
    ));
    let plant = pipeline.unwrap().site(lon, lat).unwrap()["plants"][name].take();
    assert_eq!(plant["feasible"], true, "{}", plant["rules"]);

    plant
}

fn column(plant: &Value, table: &str, key: &str) -> Vec<f64> {
    plant[table]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row[key].as_f64().unwrap())
        .collect()
}

#[test]
fn the_ocean_plant_meets_every_months_demand_at_dollars_a_cubic_metre() {
    let plant = plant_at("fresh_water", -86.75, 20.25);
    let coverage = column(&plant, "operation", "coverage_pct");
    assert!(
        coverage.len() == 12 && coverage.iter().all(|percent| *percent >= 100.0),
        "{coverage:?}"
    );

    let [sold, financed] =
        ["lcow_cogen_usd_per_m3", "water_price_usd_per_m3"].map(|key| plant[key].as_f64().unwrap());
    assert!(
        3.0 < sold && sold < financed && financed < 20.0,
        "{sold}, {financed}"
    );
}

#[test]
fn the_solar_plants_heat_the_small_hotels_share_of_the_same_demand() {
    let plant = plant_at("hot_water", -86.92, 20.42);

    // The thesis prints 0.63 litres a second for January.
    assert!((column(&plant, "f_chart", "hot_demand_l_per_day")[0] / 86_400.0 - 0.63).abs() < 0.005);
    assert!(plant["solar_fraction"].as_f64().unwrap() >= 0.7);
}
