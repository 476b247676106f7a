//! Against pvlib 0.16.1 and Dimas Valle, Flores Escamilla and Guardado Alvarenga (2020).

use super::collector::{Incidence, modifier};
use super::*;
use crate::calendar::{Calendar, Date, MONTH_DAYS};
use crate::finance::Engine;
use crate::resource::atmosphere::AIR_TEMPERATURE;
use crate::resource::solar::sun::{Direction, Sun};
use crate::resource::solar::{GLOBAL_HORIZONTAL, SOLAR};
use crate::testing::{self, StatedClimate, Trial, assert_near, assert_relative, column, rows};

const NEJAPA: (f64, f64) = (13.779_63, -89.202_209);

fn dimas(settings: &str) -> Trial {
    Trial::of(
        "solar-trough",
        &format!("preset = 'dimas-2020'\n{settings}"),
    )
}

fn sun_at(day: f64, sun_hour: f64, hour: f64, (lat, lon): (f64, f64)) -> Direction {
    let sun = Sun::at(day, sun_hour);
    sun.direction(
        lat.to_radians().sin_cos(),
        (sun.hour_angle(hour) + lon.to_radians()).sin_cos(),
    )
}

#[test]
fn the_collectors_curves() {
    for row in rows("solar-trough/collector_curves.csv") {
        row.expect_relative("iam", modifier(row.get("theta_deg")), 1e-5);
        row.expect_relative(
            "loss_W_per_m2_aperture",
            Field::default().loss_at(row.get("t_fluid_C"), row.get("t_amb_C")),
            1e-5,
        );
    }
}

#[test]
fn position_tracking_and_shading_match_pvlib() {
    for row in rows("solar-trough/pvlib_sun_tracking.csv") {
        let date = Date::parse(row.text("time_utc")).unwrap();
        let (day, hour) = (
            Calendar::Gregorian.day_of_year(Calendar::Gregorian.seconds(date).unwrap()) as f64,
            date.second as f64 / 3600.0,
        );
        let own = sun_at(day, hour, hour, (row.get("lat_deg"), row.get("lon_deg")));
        row.expect_near("zenith_deg", own.up.acos().to_degrees(), 0.5);
        if row.optional("incidence_ns_deg").is_none() {
            continue;
        }
        let [(sin_zenith, up), (sin, cos)] =
            ["zenith_deg", "azimuth_deg"].map(|name| row.get(name).to_radians().sin_cos());
        let theirs = Direction {
            east: sin_zenith * sin,
            north: sin_zenith * cos,
            up,
        };
        for (column, azimuth) in [
            ("incidence_ns_deg", 0f64),
            ("incidence_ew_deg", 90.0),
            ("incidence_az30_deg", 30.0),
        ] {
            let incidence = |sun: Direction| {
                Field::default()
                    .incidence(
                        Direction {
                            up: sun.up.max(1e-9),
                            ..sun
                        },
                        azimuth.to_radians().sin_cos(),
                    )
                    .0
                    .acos()
                    .to_degrees()
            };
            row.expect_near(column, incidence(theirs), 1e-3);
            row.expect_near(column, incidence(own), 0.5);
        }
        row.expect_near(
            "shaded_fraction_ns_pitch2",
            1.0 - Field::default().incidence(theirs, (0.0, 1.0)).1,
            1e-3,
        );
    }
}

#[test]
fn the_design_day() {
    let horizontal = Field {
        incidence: Incidence::Horizontal,
        ..Field::default()
    };
    let fields = [
        ("horizontal", &horizontal),
        (
            "ns_unshaded",
            &Field {
                row_pitch_ratio: 0.0,
                ..Field::default()
            },
        ),
        ("ns_pitch2", &Field::default()),
    ];
    let (mut day_kwh, mut sun_kwh, mut absorbed_kwh) = (0.0, 0.0, 0.0);
    for row in rows("solar-trough/design_day.csv") {
        let (sun, air_c) = (
            sun_at(105.0, 12.0, row.get("hour_utc_minus_6") + 6.0, NEJAPA),
            row.get("t_amb_C"),
        );
        let absorbed = |field: &Field| row.get("dni_W_m2") * field.absorbed_share(sun, (0.0, 1.0));
        let field_kw = |field: &Field| {
            (absorbed(field) - field.loss_w_m2(air_c)).max(0.0) * field.area_m2() / 1000.0
        };
        row.expect_near("printed_theta_deg", sun.up.acos().to_degrees(), 0.06);
        for (name, field) in fields {
            row.expect_relative(&format!("calc_p_field_{name}_kW"), field_kw(field), 1e-4);
        }
        row.expect_relative("printed_p_field_kW", field_kw(&horizontal), 0.01);
        if (7.0..=17.0).contains(&row.get("hour_utc_minus_6")) {
            row.expect_near(
                "printed_t_out_C",
                horizontal.outlet_c(
                    absorbed(&horizontal),
                    air_c,
                    row.get("printed_oil_flow_loop_kg_s"),
                ),
                0.25,
            );
        }
        day_kwh += field_kw(&horizontal);
        sun_kwh += row.get("dni_W_m2") * sun.up.max(0.0) * horizontal.area_m2() / 1000.0;
        absorbed_kwh += absorbed(&horizontal) * horizontal.area_m2() / 1000.0;
    }
    assert_near(
        Sun::at(105.0, 12.0).equation_of_time_min,
        -0.2364,
        0.0001,
        "equation of time",
    );
    assert_relative(sun_kwh / 6.0, 507.36, 0.002, "the sun on one loop");
    assert_relative(absorbed_kwh / 6.0, 321.87, 0.002, "what one loop absorbs");
    assert_near(absorbed_kwh / sun_kwh, 0.6344, 0.002, "optical efficiency");
    assert_near(day_kwh / absorbed_kwh, 0.9227, 0.002, "thermal efficiency");
    assert_near(day_kwh / sun_kwh, 0.5854, 0.002, "overall efficiency");
    assert_relative(day_kwh, 1781.9, 0.003, "the day's heat");
    assert_near(
        horizontal.oil_flow_kg_s(500.0 * 2364.14 / 3600.0 / 0.85),
        7.83,
        0.005,
        "oil for 500 kg/h of steam",
    );
}

#[test]
fn the_hours_of_greensboro_match_pvlib() {
    let name = "solar-trough/greensboro_hourly.csv";
    let conditions = format!(
        "series = {:?}\nlat = 36.1\nlon = -79.95",
        testing::path(name)
    );
    let climate = StatedClimate::of(&conditions);
    let heat = Heat::new(Field::default(), climate.record(SOLAR).unwrap(), 25.0, true);
    let place = [36.1f64, -79.95].map(|degrees| degrees.to_radians().sin_cos());
    for (step, row) in rows(name).iter().enumerate() {
        row.expect_near(
            "pvlib_geometry_heat_W_m2",
            heat.hour(
                step,
                place,
                row.get("fdir_J_m2") / 3600.0,
                row.get("t2m_K") - 273.15,
            )[1],
            6.0,
        );
    }
    let annual = &rows("solar-trough/weather_annual.csv")[0];
    let year_kwh_m2 =
        Trial::of("solar-trough", &conditions).get("oil_heat_mwh_per_year") / NEJAPA_M2 * 1000.0;
    annual.expect_relative("pvlib_geometry_heat_kWh_m2", year_kwh_m2, 0.002);
    annual.expect_relative("a_hourly_beam_heat_kWh_m2", year_kwh_m2, 0.002);

    let mut global = heat;
    (global.beam, global.more) = (GLOBAL_HORIZONTAL, vec![AIR_TEMPERATURE]);
    annual.expect_relative(
        "b_hourly_ghi_heat_kWh_m2",
        climate.at(&global, -79.95, 36.1).unwrap().unwrap()[1],
        0.002,
    );
}

#[test]
fn the_hours_of_miami_match_pvlib_and_the_start_rule_costs_heat() {
    let weather = format!(
        "series = '{}/grids/miami_tmy.csv'\nlat = 25.8\nlon = -80.2667\n",
        env!("CARGO_MANIFEST_DIR")
    );
    let heat = |rule: &str| {
        Trial::of("solar-trough", &format!("{weather}{rule}")).get("oil_heat_mwh_per_year")
            / NEJAPA_M2
            * 1000.0
    };
    let annual = rows("solar-trough/weather_annual.csv")
        .into_iter()
        .find(|row| row.text("site") == "miami")
        .unwrap();
    annual.expect_relative("pvlib_geometry_heat_kWh_m2", heat(""), 0.002);
    assert!(
        (0.845..0.925).contains(&(heat("dni_start_w_m2 = 350") / heat(""))),
        "it costs 8 to 15 %"
    );
}

#[test]
fn a_boilers_demand_caps_the_steam() {
    // 1 kW is met whenever the sun shines, so for less than half of the year.
    let capped = Trial::of(
        "solar-trough",
        "lat = 14\ndni_kwh_m2_day = 6\ndemand_kw = 1",
    );
    assert!((2.0..4.38).contains(&capped.get("energy_mwh_per_year")));
}

#[test]
fn the_monthly_routes_at_three_sites() {
    let weather = rows("solar-trough/weather_monthly.csv");
    for annual in rows("solar-trough/weather_annual.csv") {
        let months: Vec<_> = weather
            .iter()
            .filter(|row| row.text("site") == annual.text("site"))
            .collect();
        let run = |key: &str, values: Vec<f64>, air_c: Vec<f64>| {
            let climate = StatedClimate::of(&format!(
                "lat = {}\n{key} = {values:?}\nair_c = {air_c:?}",
                annual.text("lat_deg")
            ));
            let heat = Heat::new(Field::default(), climate.record(SOLAR).unwrap(), 25.0, true);
            climate
                .at(&heat, 0.0, annual.get("lat_deg"))
                .unwrap()
                .unwrap()
        };
        for (route, total, key, input) in [
            (
                "c",
                "c_monthly_beam",
                "direct_kwh_m2_day",
                "beam_horizontal_Wh_m2_day",
            ),
            ("d", "d_monthly_ghi", "ghi_kwh_m2_day", "ghi_Wh_m2_day"),
            ("e", "e_monthly_dni", "dni_kwh_m2_day", "dni_Wh_m2_day"),
        ] {
            let found = run(
                key,
                months.iter().map(|row| row.get(input) / 1000.0).collect(),
                months.iter().map(|row| row.get("t_amb_C")).collect(),
            );
            annual.expect_relative(&format!("{total}_heat_kWh_m2"), found[1], 5e-4);
            for (month, row) in months.iter().enumerate() {
                row.expect_relative(
                    &format!("calc_heat_{route}_kWh_m2"),
                    found[Heat::MONTHS + month] / 0.85 * 0.024 * MONTH_DAYS[month] as f64,
                    5e-4,
                );
            }
        }
        let found = run(
            "dni_kwh_m2_day",
            vec![annual.get("dni_kWh_m2") / 365.0],
            vec![annual.get("t_amb_mean_C")],
        );
        annual.expect_relative("f_annual_dni_heat_kWh_m2", found[1], 5e-4);
    }
}

#[test]
fn the_months_of_nejapa() {
    let months = rows("solar-trough/nejapa_monthly.csv");
    let sun = format!(
        "direct_kwh_m2_day = {:?}\n",
        column(&months, "calc_beam_horizontal_kWh_m2_day")
    );
    for (name, geometry) in [
        ("horizontal", ""),
        ("ns_unshaded", "incidence = 'tracking'\nrow_pitch_ratio = 0"),
        ("ns_pitch2", "incidence = 'tracking'"),
        ("ew_pitch2", "incidence = 'tracking'\naxis_azimuth_deg = 90"),
    ] {
        for ((row, kw), days) in months
            .iter()
            .zip(dimas(&format!("{sun}{geometry}")).column("monthly", "mean_kw"))
            .zip(MONTH_DAYS)
        {
            row.expect_relative(
                &format!("calc_heat_{name}_MWh"),
                kw * 0.024 * days as f64,
                1e-4,
            );
            if name == "horizontal" {
                row.expect_relative("printed_heat_MWh", kw * 0.024 * days as f64, 0.10);
            }
        }
    }
    let corrected = dimas(&format!(
        "{sun}incidence = 'tracking'\nkettle_loss_in_savings = true"
    ));
    // The flat cost: under this finance the real one is a price that rises by 1 % a year.
    assert_near(
        corrected.get("flat_levelised_cost_usd_per_mwh"),
        32.7,
        0.05,
        "cost of heat",
    );
    assert_near(corrected.get("irr"), 0.1381, 0.0001, "IRR");
    assert_relative(
        dimas(&sun).get("oil_heat_mwh_per_year"),
        394.12,
        0.05,
        "the printed year",
    );
    assert_relative(corrected.get("npv_usd"), 120_523.0, 1e-4, "NPV");
    assert_near(corrected.get("co2_avoided_t_per_year"), 171.5, 0.05, "CO2");
}

#[test]
fn the_preset_gives_the_printed_year() {
    // For the boiler the thesis rounds the fuel's heating value, to 150,420 kJ a gallon.
    let boiler = dimas(&format!(
        "boiler = {{}}\nfuel_lhv_kwh_per_gal = {}",
        150_420.0 / 3600.0
    ));
    assert_relative(
        boiler.get("boiler_rating_kg_per_h") / 0.453_592_37,
        4156.25,
        5e-4,
        "boiler rating",
    );
    assert_near(
        boiler.get("steam_demand_kg_per_h"),
        766.34,
        0.01,
        "steam demand",
    );

    let trial = dimas("");
    assert_near(trial.get("solar_share"), 0.160, 0.0005, "share of the fuel");
    assert_near(
        trial.get("flat_levelised_cost_usd_per_mwh"),
        42.7,
        0.05,
        "cost of heat",
    );
    assert_eq!(trial.get("payback_years").ceil(), 10.0);
    assert_near(
        dimas("kettle_loss_in_savings = true").get("npv_usd"),
        9604.0,
        1.0,
        "NPV with the kettle's loss",
    );
    assert_near(trial.get("steam_t_per_year"), 510.12, 0.02, "steam");
    assert_near(trial.get("fuel_saved_gal_per_year"), 11_096.0, 1.0, "fuel");
    assert_relative(trial.get("npv_usd"), 44_502.0, 0.002, "NPV");
    assert_near(trial.get("irr"), 0.0896, 0.0001, "IRR");
    assert_relative(trial.get("equity_npv_usd"), 19_646.0, 0.001, "owner's NPV");
    assert_near(trial.get("equity_irr"), 0.4101, 0.0001, "owner's IRR");
}

#[test]
fn trough_photovoltaic_and_hybrid_cash_flows() {
    let terms = MODEL.preset.1.split_once("[finance]").unwrap().1;
    let (trough, roof) = (dimas(""), Project::new(156_000.0, 3039.2, 227.76 * 0.99));
    let roof_engine = Engine::from_toml(&format!("{terms}degradation = 0.001")).unwrap();
    let (flows, balances) = (
        trough.column("cash_flow", "project_flow"),
        trough.column("cash_flow", "debt_balance"),
    );
    let mut hybrid = Vec::new();
    for (row, year) in rows("solar-trough/cash_flows.csv")
        .iter()
        .zip(roof_engine.ledger(&roof, 100.0))
    {
        row.expect_near("printed_trough_USD", flows[year.year as usize], 2.0);
        row.expect_near(
            "calc_trough_debt_balance_USD",
            balances[year.year as usize],
            2.0,
        );
        row.expect_near("calc_trough_USD", flows[year.year as usize], 2.0);
        row.expect_near("printed_pv_USD", year.project_flow, 2.0);
        row.expect_near("calc_pv_USD", year.project_flow, 2.0);
        hybrid.push(flows[year.year as usize] + year.project_flow);
    }
    let (whole, owner) = (
        roof_engine.appraise(&roof, 100.0),
        roof_engine.appraise_equity(&roof, 100.0),
    );
    assert_relative(whole.npv, 85_462.0, 0.002, "photovoltaic NPV");
    assert_near(whole.irr.unwrap(), 0.1162, 0.0001, "photovoltaic IRR");
    assert_relative(owner.npv, 37_435.0, 0.001, "owner's NPV");
    assert_near(owner.irr.unwrap(), 0.5696, 0.0001, "owner's IRR");
    let both = roof_engine.appraise_flows(&hybrid).unwrap();
    assert_relative(both.npv, 131_229.0, 0.012, "hybrid NPV");
    assert_near(both.irr.unwrap(), 0.1035, 0.0005, "hybrid IRR");
    assert_eq!(
        [whole, both].map(|case| case.payback_years.unwrap().ceil()),
        [8.0, 9.0]
    );
}
