//! The defaults of each version of the pipeline, and the rules of siting.

use serde_json::{Value, json};

use crate::fixtures::{Mesh, SHORE_LAT, coast, write_grid, write_relief};
use crate::harness::{Results, Workspace, assert_relative, geodesic_km, number};
use crate::inputs::write_pipeline;

const SHELF: Mesh = Mesh([-92.0, 13.0, -91.0, 14.2], 0.02);
const LATEST: &str = "version=2";
const EARLIER: &str = "keeps the defaults of version 1";

/// A shelf that deepens by `m_per_degree` from [`SHORE_LAT`], under one wind at 100 m.
fn shelf(m_per_degree: f64, wind_m_s: f64, plant: &str) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, SHELF, |_, lat| m_per_degree * (lat - SHORE_LAT));
    let months = (1..=12).map(|month| format!("{month},{wind_m_s}\n"));
    let rows = String::from_iter(months);
    workspace.write("wind.csv", format!("month,wind_speed_m_s\n{rows}"));
    let wind = "wind = { path = 'wind.csv', height_m = 100 }";
    write_pipeline(
        &workspace,
        &format!("{wind}\n[plants.farm]\nmodel = 'wind'\n{plant}"),
    );
    workspace
}

fn farm(results: &Results) -> Value {
    results.summary()["plants"]["farm"].clone()
}

fn density_mw_per_km2(results: &Results) -> f64 {
    let farm = farm(results);
    1000.0 * farm["capacity_gw"].as_f64().unwrap() / farm["feasible_km2"].as_f64().unwrap()
}

#[test]
fn a_weak_wind_is_feasible_only_in_version_1_which_says_what_would_change() {
    // At the hub of 150 m this is 7.2 m/s.
    let workspace = shelf(2000.0, 6.9, "");
    let first = workspace.run("first", &[]);
    assert!(farm(&first)["feasible_km2"].as_f64() > Some(0.0));
    let warnings = first.summary()["warnings"].to_string();
    assert_eq!(warnings.matches(EARLIER).count(), 1, "{warnings}");
    assert!(first.warns_of("7 m/s at 100 m, 10 m of depth and 5 km from shore, at 4 MW/km²"));

    let second = workspace.run("second", &[LATEST]);
    assert_eq!(farm(&second)["feasible_km2"], 0.0);
    assert!(!second.warns_of(EARLIER));
    // More of the sea is too deep than is left for the rule on the wind.
    let reasons = &farm(&second)["reasons"];
    assert!(reasons["4"]["km2"].as_f64() > reasons["6"]["km2"].as_f64().map(|km2| 0.9 * km2));
    assert!(second.warns_of("The rule that emptied the map: resource too weak"));

    let is_feasible =
        |set: &[&str]| workspace.site((-91.5, 13.8), set)["plants"]["farm"]["feasible"] == true;
    assert!(is_feasible(&[
        LATEST,
        "plants.farm.min_wind_speed_100m_m_s=0"
    ]));
    assert!(is_feasible(&[LATEST, "plants.farm.speed_scale=1.02"]));
    assert!(is_feasible(&["plants.farm.min_wind_speed_m_s=7"]));
    assert!(!is_feasible(&["plants.farm.min_wind_speed_100m_m_s=7"]));
}

#[test]
fn a_farm_keeps_off_the_beach_and_out_of_the_shallows() {
    for m_per_degree in [60.0, 900.0] {
        let workspace = shelf(m_per_degree, 9.0, "");
        let results = workspace.run("out", &[LATEST]);
        for ((lon, lat), code) in results.raster("farm/feasibility").valid() {
            let expected = if lat > SHORE_LAT {
                2.0
            } else if m_per_degree * (SHORE_LAT - lat) < 10.0 {
                3.0
            } else if geodesic_km((lon, lat), (lon, SHORE_LAT)) < 5.0 {
                13.0
            } else {
                1.0
            };
            assert_eq!(code, expected, "at {lat}");
        }
        assert!(number(&results.table("sites.csv")[0], "distance_to_shore_km") >= 5.0);
    }
}

#[test]
fn any_turbine_is_spaced_for_four_megawatts_a_square_kilometre() {
    for turbine in ["iea_15mw", "nrel_5mw"] {
        let workspace = shelf(100.0, 9.0, &format!("turbine = '{turbine}'"));
        let results = workspace.run("out", &[LATEST]);
        assert_relative(density_mw_per_km2(&results), 4.0, 0.02);
    }

    let workspace = shelf(100.0, 9.0, "");
    let at_seven_by_seven = 15.0 / (7.0_f64 * 0.24).powi(2);
    for set in [&[][..], &[LATEST, "plants.farm.spacing_diameters=[7,7]"]] {
        let results = workspace.run("out", set);
        assert_relative(density_mw_per_km2(&results), at_seven_by_seven, 1e-9);
    }
}

#[test]
fn onshore_turbines_need_the_wind_of_their_class() {
    let reason = |wind_m_s: f64, turbine: &str| {
        let workspace = shelf(100.0, wind_m_s, &format!("turbine = '{turbine}'"));
        workspace.site((-91.5, 14.1), &[LATEST])["plants"]["farm"]["reason_code"].clone()
    };
    assert_eq!(reason(5.7, "iea_3p4mw"), 6);
    assert_eq!(reason(5.9, "iea_3p4mw"), 1);
    // With a shear of 1/7, the wind at this hub of 22 m is 0.805 of that at 100 m.
    assert_eq!(reason(4.9, "enair_200l"), 6);
    assert_eq!(reason(5.1, "enair_200l"), 1);
}

#[test]
fn absurd_costs_are_too_costly_unless_the_user_allows_them() {
    let workspace = shelf(100.0, 9.0, "capex_usd_per_kw = 500000");
    let farm = |set: &[&str]| workspace.site((-91.5, 13.5), set)["plants"]["farm"].clone();
    assert!(farm(&[])["lcoe_usd_per_mwh"].as_f64() > Some(5000.0));
    assert_eq!(farm(&[LATEST])["reason"], "too costly");
    let allowed = farm(&[LATEST, "plants.farm.max_lcoe_usd_per_mwh=1e6"]);
    assert_eq!(allowed["feasible"], true);
}

#[test]
fn too_far_says_from_what() {
    let workspace = shelf(
        100.0,
        9.0,
        "max_distance_km = 80\nmax_distance_to_port_km = 90",
    );
    workspace.write("ports.csv", "name,lon,lat\nWest,-91.985,13.985\n");
    let ports = "inputs.ports=ports.csv";
    let results = workspace.run("out", &[ports]);
    let too_far = &farm(&results)["reasons"]["7"];
    assert_eq!(too_far["name"], "too far");

    // The last 14 of the 50 rows of sea lie over 80 km out, and a degree is 108 km wide there.
    let km2 = |from: &str| too_far["too_far_from"][from].as_f64().unwrap();
    assert_relative(km2("shore"), 0.28 * 110.6 * 108.4, 0.005);
    assert_relative(
        km2("shore") + km2("port"),
        too_far["km2"].as_f64().unwrap(),
        1e-9,
    );

    let emptied = workspace.run("emptied", &[ports, "plants.farm.max_distance_to_port_km=0"]);
    assert!(emptied.warns_of("emptied the map: too far from a port, in the last 8,6"));
    assert!(emptied.warns_of("Rejected before that: too far from shore (3,3"));

    for (place, from) in [((-91.9, 13.1), "shore"), ((-91.05, 13.9), "port")] {
        let farm = &workspace.site(place, &[ports])["plants"]["farm"];
        assert_eq!(farm["reason"], "too far");
        assert_eq!(farm["too_far_from"], from);
    }
    let site = ["site", "p.toml", "--at", "-91.05,13.9", "--set", ports];
    let printed = workspace.seascreen(&site).succeeds().out;
    assert!(printed.contains("too far from a port"), "{printed}");
}

#[test]
fn limits_that_leave_no_band_are_refused() {
    let workspace = shelf(100.0, 9.0, "max_distance_km = 3");
    let outcome = workspace.try_run("out", &[LATEST]);
    outcome.is_refused(&["max_distance_km", "`min_distance_km`, 5"]);
    let outcome = workspace.try_run("out", &["version=3"]);
    outcome.is_refused(&["found 3", "versions 1 to 2"]);
}

#[test]
fn two_plants_of_one_technology_are_one_competitor() {
    let workspace = coast(0.25);
    let larger = [
        "plants.large.model=otec-closed",
        "plants.large.size_factor=10",
    ];
    let first = workspace.run("first", &larger);
    assert_eq!(first.summary()["best_technology"]["4"]["name"], "large");
    assert!(first.warns_of("plants of one technology as one"));

    let second = workspace.run("second", &[larger[0], larger[1], LATEST]);
    let classes = &second.summary()["best_technology"];
    assert_eq!(classes["1"]["name"], "OTEC");
    assert_eq!(classes["1"]["plants"], json!(["otec", "large"]));
    assert!(classes["4"].is_null());

    let costs =
        ["otec", "wave", "wind", "large"].map(|name| second.raster(&format!("{name}/lcoe")));
    let mut won_by_large = 0;
    for (place, code) in second.raster("best_technology").valid() {
        let feasible = (0..4).filter_map(|plant| Some((plant, costs[plant].at(place)?)));
        let cheapest = feasible.min_by(|a, b| a.1.total_cmp(&b.1));
        let expected = cheapest.map_or(0.0, |(plant, _)| [1.0, 2.0, 3.0, 1.0][plant]);
        assert_eq!(code, expected);
        won_by_large += usize::from(cheapest.is_some_and(|(plant, _)| plant == 3));
    }
    assert!(won_by_large > 0);
}

#[test]
fn colder_deep_water_ranks_first() {
    let workspace = Workspace::new();
    write_relief(&workspace, SHELF, |_, lat| 9000.0 * (lat - SHORE_LAT));
    let celsius = |lon: f64, _, depth: f64, _| if depth < 100.0 { 28.0 } else { 96.0 + lon };
    let nodes = Mesh([-92.5, 12.5, -90.5, 14.5], 0.5);
    let variables = [("thetao", "degC", &celsius as _)];
    write_grid(
        &workspace,
        "ocean.nc",
        nodes,
        &[20.0, 1000.0],
        &[],
        &variables,
    );
    let inputs = "ocean_temperature = 'ocean.nc'\n[plants.otec]\nmodel = 'otec-closed'";
    write_pipeline(&workspace, inputs);

    let best_lon = |results: &Results| number(&results.table("sites.csv")[0], "lon");
    let colder = workspace.run("out", &["ranking.weights.cold_temperature=1"]);
    assert!(best_lon(&colder) < -91.98 && !colder.warns_of("ranking prefers"));
    let warmer = workspace.run("out", &["ranking.weights.cold_temperature=-1"]);
    assert!(best_lon(&warmer) > -91.02 && warmer.warns_of("ranking prefers higher values"));
}
