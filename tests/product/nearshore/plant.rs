//! The wave plant, its sites, its areas and its totals, under each cell's own waves.

use super::scene::{
    DEEP_M, EAST_SIDE, LAND_M, OFF, SEA, WEST_SIDE, assert_is_part_of, figure, island, west_swell,
};
use crate::harness::{Results, assert_relative, number};

/// The open sea brings about 23 kW/m, so only shelter can break this rule.
const LEAST_KW_M: f64 = 15.0;

fn total(results: &Results, key: &str) -> f64 {
    figure(&results.summary()["plants"]["wave"], key)
}

#[test]
fn the_lee_is_too_weak_for_the_plant_its_sites_and_its_areas() {
    let workspace = west_swell(SEA, island);
    let rule = format!("plants.wave.min_wave_power_kw_m={LEAST_KW_M}");
    let set = [rule.as_str(), "ranking.min_spacing_km=5"];
    let on = workspace.run("on", &set);
    let off = workspace.run("off", &[&set[..], &[OFF]].concat());

    let power = on.raster("resource/wave_power");
    let costs = on.raster("wave/lcoe");
    for (place, _) in off.raster("wave/lcoe").valid() {
        let is_strong = power.at(place).unwrap() >= LEAST_KW_M;
        assert_eq!(costs.at(place).is_some(), is_strong, "at {place:?}");
    }
    assert!(off.raster("wave/lcoe").at(EAST_SIDE).is_some());
    assert!(costs.at(EAST_SIDE).is_none() && costs.at(WEST_SIDE).is_some());
    for (place, plants_kw_m) in on.raster("wave/wave_power").valid() {
        assert_eq!(Some(plants_kw_m), power.at(place));
    }

    let sites = on.table("sites.csv");
    assert!(sites.len() > 5 && number(&sites[0], "lon") < 0.0);
    for site in &sites {
        let place = (number(site, "lon"), number(site, "lat"));
        let listed_kw_m = number(site, "wave_power_kw_per_m");
        assert_relative(listed_kw_m, power.at(place).unwrap(), 1e-6);
        let listed_cost = number(site, "lcoe_usd_per_mwh");
        assert_relative(listed_cost, costs.at(place).unwrap(), 1e-6);
    }

    let areas = on.table("areas.csv");
    let least_cost = costs.valid().map(|cell| cell.1).fold(f64::MAX, f64::min);
    assert_relative(number(&areas[0], "min_lcoe_usd_per_mwh"), least_cost, 1e-6);
    for area in &areas {
        let place = (number(area, "lon"), number(area, "lat"));
        assert!(power.at(place).unwrap() >= LEAST_KW_M);
    }
    assert!(total(&on, "feasible_km2") < 0.9 * total(&off, "feasible_km2"));
}

#[test]
fn a_sheltered_converter_yields_what_the_local_sea_would_give_it() {
    let workspace = west_swell(SEA, island);
    let header = "time,hs_m,te_s,wave_direction_deg";
    let site_under = |hs_m: f64, te_s: f64, mode: &str| {
        let series = format!("{header}\n2021-01-01T00:00,{hs_m},{te_s},270\n");
        workspace.write("series.csv", series);
        let any_cost = "plants.wave.max_lcoe_usd_per_mwh=100000";
        let any_power = "plants.wave.min_wave_power_kw_m=0";
        let set = ["inputs.waves=series.csv", mode, any_cost, any_power];
        workspace.site(EAST_SIDE, &set)
    };

    let traced = site_under(3.0, 11.0, "resource.nearshore=on");
    let hs_m = figure(&traced["resource"], "wave_height_m");
    let te_s = figure(&traced["resource"], "wave_period_s");
    assert!(hs_m < 2.0, "{hs_m}");
    let stated = site_under(hs_m, te_s, OFF);
    for key in ["device_mean_kw", "energy_mwh_per_year", "lcoe_usd_per_mwh"] {
        let expected = figure(&stated["plants"]["wave"], key);
        assert_relative(figure(&traced["plants"]["wave"], key), expected, 1e-3);
    }
}

#[test]
fn focusing_does_not_raise_the_power_that_limits_the_totals() {
    // A ridge that points into the swell gathers it along its crest.
    let ridge = |lon: f64, lat: f64| {
        if lon > 0.9 {
            LAND_M
        } else if lon.abs() < 0.3 {
            (-12.0 - 900.0 * lat.abs() - 60.0 * (0.3 - lon)).max(DEEP_M)
        } else {
            DEEP_M
        }
    };
    let workspace = west_swell(SEA, ridge);
    let set = [
        "region.bbox=[-0.4, -0.2, 0.4, 0.2]",
        "plants.wave.min_depth_m=10",
        "plants.wave.spacing_m=100",
    ];
    let on = workspace.run("on", &set);
    let off = workspace.run("off", &[&set[..], &[OFF]].concat());

    // The same cells are feasible in both, and some have far more power with the rays.
    let layer = "wave/feasibility";
    assert_is_part_of(&on.raster(layer), &off.raster(layer), layer);
    let ratios = on.raster("resource/wave_power_ratio");
    let costs = on.raster("wave/lcoe");
    assert!(costs.valid().any(|(place, _)| ratios.at(place) > Some(1.2)));

    let incoming_twh = total(&on, "incoming_twh_per_year");
    assert!(incoming_twh <= total(&off, "incoming_twh_per_year") * (1.0 + 1e-6));
    assert_relative(total(&on, "energy_twh_per_year"), incoming_twh / 2.0, 1e-3);
}
