//! A year's heat from each kind of record, on three of NREL's typical years.

use crate::calendar::MONTH_DAYS;
use crate::numerics::lerp;
use crate::plant::solar_trough::collector::TroughField;
use crate::plant::solar_trough::flows::{BeamSource, COLDER_AIR_K, HeatFlows, SolarWeather};
use crate::plant::solar_trough::heat::FieldHeat;
use crate::plant::solar_trough::hourly::{Observer, SunTable};
use crate::plant::solar_trough::settings::NEJAPA_APERTURE_M2;
use crate::resource::Climate;
use crate::resource::solar::SOLAR;
use crate::testing::{self, StatedClimate, Trial, assert_relative, column, rows};

/// The default field's reduction.
fn field_heat(climate: &StatedClimate) -> FieldHeat {
    FieldHeat::new(TroughField::default(), climate.record(SOLAR).unwrap(), 25.0)
}

/// The default plant's yearly heat in the oil.
fn oil_heat_kwh_m2(settings: &str) -> f64 {
    let oil_heat_mwh = Trial::of("solar-trough", settings).get("oil_heat_mwh_per_year");
    oil_heat_mwh / NEJAPA_APERTURE_M2 * 1000.0
}

/// The results of [`FieldHeat`] for one or twelve means of the irradiation that `key` names.
fn from_means(lat_deg: f64, key: &str, kwh_m2_day: &[f64], air_c: &[f64]) -> Vec<f64> {
    let conditions = format!("lat = {lat_deg}\n{key} = {kwh_m2_day:?}\nair_c = {air_c:?}");
    let climate = StatedClimate::of(&conditions);
    let results = climate.at(&field_heat(&climate), 0.0, lat_deg);
    results.unwrap().unwrap()
}

#[test]
fn the_hours_of_greensboro_match_pvlib() {
    let name = "solar-trough/greensboro_hourly.csv";
    let conditions = format!(
        "series = {:?}\nlat = 36.1\nlon = -79.95",
        testing::path(name)
    );
    let climate = StatedClimate::of(&conditions);

    let field = TroughField::default();
    let table = SunTable::new(climate.record(SOLAR).unwrap());
    let observer = Observer::new(36.1, -79.95);
    for (step, row) in rows(name).iter().enumerate() {
        let weather = SolarWeather {
            irradiance_w_m2: row.get("fdir_J_m2") / 3600.0,
            air_c: row.get("t2m_K") - 273.15,
        };
        let flows = table.flows(
            step,
            observer,
            &field,
            BeamSource::DirectHorizontal,
            weather,
        );
        row.expect_near("pvlib_geometry_heat_W_m2", flows.oil, 6.0);
    }

    let annual = &rows("solar-trough/weather_annual.csv")[0];
    let year_kwh_m2 = oil_heat_kwh_m2(&conditions);
    annual.expect_relative("pvlib_geometry_heat_kWh_m2", year_kwh_m2, 0.002);
    annual.expect_relative("a_hourly_beam_heat_kWh_m2", year_kwh_m2, 0.002);

    let mut from_global = field_heat(&climate);
    from_global.source = BeamSource::GlobalHorizontal;
    from_global.caps_at_global = false;
    let results = climate.at(&from_global, -79.95, 36.1).unwrap().unwrap();
    let year_kwh_m2 = HeatFlows::read(&results).oil;
    annual.expect_relative("b_hourly_ghi_heat_kWh_m2", year_kwh_m2, 0.002);
}

#[test]
fn the_hours_of_miami_match_pvlib_and_the_start_rule_costs_heat() {
    let root = env!("CARGO_MANIFEST_DIR");
    let weather = format!("series = '{root}/grids/miami_tmy.csv'\nlat = 25.8\nlon = -80.2667");
    let sites = rows("solar-trough/weather_annual.csv");
    let miami = sites
        .iter()
        .find(|row| row.text("site") == "miami")
        .unwrap();

    let year_kwh_m2 = oil_heat_kwh_m2(&weather);
    miami.expect_relative("pvlib_geometry_heat_kWh_m2", year_kwh_m2, 0.002);

    let with_rule_kwh_m2 = oil_heat_kwh_m2(&format!("{weather}\ndni_start_w_m2 = 350"));
    let share_left = with_rule_kwh_m2 / year_kwh_m2;
    assert!((0.845..0.925).contains(&share_left), "it costs 8 to 15 %");
}

#[test]
fn a_boilers_demand_caps_the_steam() {
    // 1 kW is met whenever the sun shines, so for less than half of the year.
    let settings = "lat = 14\ndni_kwh_m2_day = 6\ndemand_kw = 1";
    let heat_mwh = Trial::of("solar-trough", settings).get("energy_mwh_per_year");
    assert!((2.0..4.38).contains(&heat_mwh));
}

#[test]
fn the_monthly_routes_at_three_sites() {
    for annual in rows("solar-trough/weather_annual.csv") {
        let lat_deg = annual.get("lat_deg");
        let mut months = rows("solar-trough/weather_monthly.csv");
        months.retain(|row| row.text("site") == annual.text("site"));
        let air_c = column(&months, "t_amb_C");

        for (route, kind, key, input) in [
            (
                "c",
                "beam",
                "direct_kwh_m2_day",
                "beam_horizontal_Wh_m2_day",
            ),
            ("d", "ghi", "ghi_kwh_m2_day", "ghi_Wh_m2_day"),
            ("e", "dni", "dni_kwh_m2_day", "dni_Wh_m2_day"),
        ] {
            let kwh_m2_day: Vec<f64> = months.iter().map(|row| row.get(input) / 1000.0).collect();
            let results = from_means(lat_deg, key, &kwh_m2_day, &air_c);
            let year_column = format!("{route}_monthly_{kind}_heat_kWh_m2");
            annual.expect_relative(&year_column, HeatFlows::read(&results).oil, 5e-4);

            for (month, row) in months.iter().enumerate() {
                let oil_w_m2 = results[FieldHeat::MONTHS + month] / 0.85;
                let oil_kwh_m2 = oil_w_m2 * 0.024 * MONTH_DAYS[month] as f64;
                row.expect_relative(&format!("calc_heat_{route}_kWh_m2"), oil_kwh_m2, 5e-4);
            }
        }

        let dni_kwh_m2_day = annual.get("dni_kWh_m2") / 365.0;
        let air_c = annual.get("t_amb_mean_C");
        let results = from_means(lat_deg, "dni_kwh_m2_day", &[dni_kwh_m2_day], &[air_c]);
        let year_kwh_m2 = HeatFlows::read(&results).oil;
        annual.expect_relative("f_annual_dni_heat_kWh_m2", year_kwh_m2, 5e-4);
    }
}

#[test]
fn interpolating_to_other_air_is_near_computing_in_it() {
    let in_air = |air_c| HeatFlows::read(&from_means(20.0, "dni_kwh_m2_day", &[5.0], &[air_c]));
    let node = in_air(25.0);
    for air_c in [0.0, 10.0, 18.0, 35.0] {
        let colder = (25.0 - air_c) / COLDER_AIR_K;
        let interpolated = lerp(node.oil, node.oil_in_colder_air, colder);
        assert_relative(interpolated, in_air(air_c).oil, 0.002, "heat in the oil");
    }
}
