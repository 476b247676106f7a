//! Totals that the resource can bear, and the potential under a cost.

use serde_json::Value;

use crate::fixtures::{Mesh, coast, write_grid, write_relief};
use crate::harness::{Results, Workspace, assert_relative, geodesic_km, number};

/// The flux in deep water, ρ g² Hs² Te / 64π, of waves of 2 m and 9 s.
const POWER_KW_M: f64 = 17.66;
const SHELF_M: f64 = -60.0;
const DEEP_M: f64 = -3000.0;
const LAND_M: f64 = 50.0;
/// A degree of latitude at the equator.
const DEGREE_KM: f64 = 110.57;
const AT_EQUATOR: [f64; 4] = [0.0, -1.0, 4.0, 1.0];

/// The energy that those waves carry in a year across a width.
fn crossing_twh(width_km: f64) -> f64 {
    POWER_KW_M * width_km * 8760.0 / 1e6
}

/// A sea of steady waves, with converters so dense that a few km of them would take half. The waves
/// come from each of `directions` in turn, or have none.
fn sea(mesh: Mesh, directions: &[f64], relief: impl Fn(f64, f64) -> f64) -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, mesh, relief);

    let Mesh([west, south, east, north], _) = mesh;
    let wide = Mesh([west - 1.0, south - 1.0, east + 1.0, north + 1.0], 1.0);
    let hours: Vec<f64> = (0..120).map(|step| f64::from(6 * step)).collect();
    // A record that never changes would be taken for a fault.
    let height = |_, _, _, step: usize| 2.0 + 0.01 * (step as f64).sin();
    let direction = |_, _, _, step: usize| directions[step % directions.len()];
    let variables: [crate::fixtures::Variable; 3] = [
        ("swh", "m", &height),
        ("mwp", "s", &|_, _, _, _| 9.0),
        ("mwd", "degree", &direction),
    ];
    let count = if directions.is_empty() { 2 } else { 3 };
    write_grid(
        &workspace,
        "waves.nc",
        wide,
        &[],
        &hours,
        &variables[..count],
    );

    workspace.write(
        "p.toml",
        "version = 1\n\
         [inputs]\n\
         bathymetry = 'relief.nc'\n\
         waves = 'waves.nc'\n\
         [resource]\n\
         flux_method = 'deep'\n\
         [plants.wave]\n\
         model = 'wave'\n\
         spacing_m = 100\n\
         layers = ['energy_density']\n",
    );
    workspace
}

/// The relief at a distance from the shore, with a shelf of some width.
fn shelf(offshore_deg: f64, width_deg: f64) -> f64 {
    if offshore_deg < 0.0 {
        LAND_M
    } else if offshore_deg < width_deg {
        SHELF_M
    } else {
        DEEP_M
    }
}

fn wave(results: &Results) -> Value {
    results.summary()["plants"]["wave"].clone()
}

fn figure(object: &Value, key: &str) -> f64 {
    object[key].as_f64().unwrap()
}

/// Asserts that the waves cross this width, and that the farms deliver half of their power.
#[track_caller]
fn assert_half_of(results: &Results, width_km: f64, tolerance: f64) {
    let plant = wave(results);
    let incoming_twh = figure(&plant, "incoming_twh_per_year");
    let energy_twh = figure(&plant, "energy_twh_per_year");
    assert_relative(incoming_twh, crossing_twh(width_km), tolerance);
    assert_relative(energy_twh, crossing_twh(width_km) / 2.0, tolerance);
    assert!(energy_twh <= incoming_twh / 2.0 * (1.0 + 1e-9));
    assert_eq!(plant["limited_by_incoming_power"], true);
}

/// The km² and the TWh a year of a plant's cells that cost no more than `ceiling`.
fn sum_of_rasters(results: &Results, plant: &str, ceiling: f64) -> (f64, f64) {
    let costs = results.raster(&format!("{plant}/lcoe"));
    let densities = results.raster(&format!("{plant}/energy_density"));
    let half = costs.transform[1] / 2.0;
    let mut km2 = 0.0;
    let mut twh = 0.0;
    for ((lon, lat), _) in costs.valid().filter(|&(_, cost)| cost <= ceiling) {
        let width_km = geodesic_km((lon - half, lat), (lon + half, lat));
        let cell_km2 = width_km * geodesic_km((lon, lat - half), (lon, lat + half));
        km2 += cell_km2;
        twh += cell_km2 * densities.at((lon, lat)).unwrap() / 1e6;
    }
    (km2, twh)
}

#[test]
fn a_shelf_yields_half_of_what_crosses_it_whatever_its_width_and_its_cells() {
    for (width_deg, step) in [(0.4, 0.05), (1.6, 0.2)] {
        let workspace = sea(Mesh(AT_EQUATOR, step), &[], |lon, _| {
            shelf(lon - 1.0, width_deg)
        });
        assert_half_of(&workspace.run("out", &[]), 2.0 * DEGREE_KM, 0.01);
    }
}

#[test]
fn an_oblique_coast_counts_by_its_length() {
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    let workspace = sea(Mesh([-2.0, -2.0, 2.0, 2.0], 0.04), &[], |lon, lat| {
        let is_beside_farms = (lon * sin + lat * cos).abs() < 1.0;
        let width_deg = if is_beside_farms { 0.8 } else { 0.0 };
        shelf(lon * cos - lat * sin, width_deg)
    });
    assert_half_of(&workspace.run("out", &[]), 2.0 * DEGREE_KM, 0.04);
}

#[test]
fn a_ragged_coast_counts_as_a_straight_one() {
    let workspace = sea(Mesh(AT_EQUATOR, 0.04), &[], |lon, lat| {
        let shore = 1.0 + 0.2 * (20.0 * lat).sin() + 0.1 * (55.0 * lat).sin();
        shelf(lon - shore, 2.0 - shore)
    });
    assert_half_of(&workspace.run("out", &[]), 2.0 * DEGREE_KM, 0.04);
}

#[test]
fn the_waves_cross_an_island_by_its_diameter() {
    let workspace = sea(Mesh([-2.0, -2.0, 2.0, 2.0], 0.05), &[], |lon, lat| {
        shelf(lon.hypot(lat) - 0.4, 0.6)
    });
    assert_half_of(&workspace.run("out", &[]), 2.0 * DEGREE_KM, 0.04);
}

#[test]
fn two_coasts_have_waves_of_their_own_but_a_bank_shades_its_shore() {
    let two_coasts = sea(Mesh(AT_EQUATOR, 0.1), &[], |lon, _| {
        shelf((lon - 2.0).abs() - 0.5, 0.5)
    });
    assert_half_of(&two_coasts.run("out", &[]), 4.0 * DEGREE_KM, 0.01);

    let bank = sea(Mesh(AT_EQUATOR, 0.1), &[], |lon, _| {
        let is_bank = (2.0..2.4).contains(&lon);
        if is_bank {
            SHELF_M
        } else {
            shelf(lon - 1.0, 0.3)
        }
    });
    assert_half_of(&bank.run("out", &[]), 2.0 * DEGREE_KM, 0.01);
}

#[test]
fn waves_with_a_direction_cross_the_width_that_faces_them() {
    let across = |bearing_deg: f64| {
        let (sin, cos) = bearing_deg.to_radians().sin_cos();
        DEGREE_KM * (2.0 * sin.abs() + cos.abs())
    };
    // The last pair has a mean direction that runs along the coast.
    for directions in [&[90.0][..], &[0.0], &[50.0], &[60.0, 300.0]] {
        let workspace = sea(Mesh(AT_EQUATOR, 0.05), directions, |lon, _| {
            shelf(lon - 1.0, 1.0)
        });
        assert_half_of(&workspace.run("out", &[]), across(directions[0]), 0.03);
    }
}

#[test]
fn the_limit_holds_across_the_antimeridian_and_on_a_projected_grid() {
    let workspace = sea(Mesh([178.0, 49.0, 182.0, 51.0], 0.1), &[], |lon, _| {
        shelf(lon - 179.5, 1.0)
    });
    let coast_km = geodesic_km((180.0, 49.0), (180.0, 51.0));
    assert_half_of(&workspace.run("out", &[]), coast_km, 0.01);

    let projected = ["region.crs='EPSG:32660'", "region.resolution_m=4000"];
    assert_half_of(&workspace.run("projected", &projected), coast_km, 0.04);
}

#[test]
fn a_narrow_band_is_not_limited() {
    let workspace = sea(Mesh([-2.0, -2.0, 2.0, 2.0], 0.05), &[], |lon, lat| {
        shelf(lon.abs().max(lat.abs()) - 0.7, 0.05)
    });
    let results = workspace.run("out", &["plants.wave.spacing_m=600"]);
    let plant = wave(&results);
    let (_, twh) = sum_of_rasters(&results, "wave", f64::INFINITY);
    assert_relative(figure(&plant, "energy_twh_per_year"), twh, 1e-5);
    assert_eq!(plant["limited_by_incoming_power"], false);
}

#[test]
fn a_candidate_area_yields_half_of_what_crosses_it() {
    // There are two banks of 0.2° a side, and the area is one of them.
    let workspace = sea(Mesh([0.0, -1.0, 2.0, 1.0], 0.04), &[90.0], |lon, lat| {
        let has_bank = (0.4..0.6).contains(&lat.abs());
        shelf(lon - 1.0, if has_bank { 0.2 } else { 0.0 })
    });
    let areas = workspace
        .run("out", &["ranking.areas=1"])
        .table("areas.csv");
    let energy_twh = number(&areas[0], "energy_twh_per_year");
    assert_relative(energy_twh, crossing_twh(0.2 * DEGREE_KM) / 2.0, 0.02);
}

#[test]
fn the_cheapest_cells_are_served_first_and_every_total_agrees() {
    let workspace = sea(Mesh([0.0, -1.5, 2.0, 1.5], 0.01), &[], |lon, _| {
        shelf(lon - 0.5, 1.2)
    });
    workspace.write(
        "zones.geojson",
        r#"{"type": "FeatureCollection", "features": [{"type": "Feature",
            "properties": {"name": "north"}, "geometry": {"type": "Polygon",
            "coordinates": [[[0, 0.5], [2, 0.5], [2, 2], [0, 2], [0, 0.5]]]}}]}"#,
    );
    let pipeline = workspace.text("p.toml").replace("= 100", "= 300");
    let pipeline = pipeline.replace("[resource]", "zones = 'zones.geojson'\n[resource]");
    workspace.write("p.toml", &pipeline);
    let cost_at = |lon| {
        let site = workspace.site((lon, 0.005), &[]);
        figure(&site["plants"]["wave"], "lcoe_usd_per_mwh")
    };
    let ceilings = [cost_at(0.555), cost_at(1.205)];
    let report = format!("[report]\ncost_ceilings_usd_per_mwh = {ceilings:?}\n");
    workspace.write("p.toml", pipeline + &report);

    let results = workspace.run("out", &[]);
    assert_half_of(&results, 3.0 * DEGREE_KM, 0.01);
    let plant = wave(&results);
    let total_twh = figure(&plant, "energy_twh_per_year");

    // The first few km get all that they ask for, and the outer half of the shelf gets nothing.
    let (_, inshore_twh) = sum_of_rasters(&results, "wave", ceilings[0]);
    let energy_under = |row: usize| figure(&plant["potential"][row], "energy_twh_per_year");
    assert_relative(energy_under(0), inshore_twh, 1e-5);
    assert_relative(energy_under(1), total_twh, 1e-6);

    let zone_twh = figure(&plant["zones"][0], "energy_twh_per_year");
    assert_relative(zone_twh, total_twh / 3.0, 0.01);
    let curve = results.table("supply_curve.csv");
    let curve_twh = number(curve.last().unwrap(), "cumulative_energy_twh_per_year");
    assert_relative(curve_twh, total_twh, 1e-6);
    let factor = total_twh * 1000.0 / 8760.0 / figure(&plant, "capacity_gw");
    let best = &results.table("sites.csv")[0];
    assert_relative(factor, number(best, "capacity_factor"), 0.02);

    for shard in ["0/2", "1/2"] {
        let arguments = ["run", "p.toml", "--out", "cut", "--shard", shard];
        workspace.seascreen(&arguments).succeeds();
    }
    let arguments = ["merge", "p.toml", "--out", "cut", "--threads", "1"];
    workspace.seascreen(&arguments).succeeds();
    assert_eq!(wave(&Results(workspace.path("cut"))), plant);
}

#[test]
fn the_potential_under_a_ceiling_is_a_sum_over_the_raster() {
    let workspace = coast(0.1);
    let first = workspace.run("out", &[]);
    let defaults = &first.summary()["plants"]["wind"]["potential"];
    let ceilings = defaults.as_array().unwrap().iter();
    let ceilings = Vec::from_iter(ceilings.map(|row| figure(row, "max_lcoe_usd_per_mwh")));
    assert_eq!(ceilings, [100.0, 150.0, 200.0, 300.0, 500.0, 1000.0]);

    // Each of these is some cell's very cost, and lies inside a bin of the supply curve.
    let mut costs = Vec::from_iter(first.raster("wind/lcoe").valid().map(|(_, cost)| cost));
    costs.sort_by(f64::total_cmp);
    let [low, price, high] = [1, 2, 3].map(|quarter| costs[quarter * costs.len() / 4]);
    let set = [
        &format!("report.cost_ceilings_usd_per_mwh=[{high}, {low}, 1]"),
        &format!("report.reference_price_usd_per_mwh={price}"),
        "plants.wind.layers=['energy_density']",
        "plants.otec.finance.price_year=2010",
    ];
    let printed = workspace.try_run("out", &set).succeeds().out;

    let plants = &first.summary()["plants"];
    let rows = &plants["wind"]["potential"];
    let reference = &plants["wind"]["at_reference_price"];
    for (row, ceiling) in [
        (&rows[0], 1.0),
        (&rows[1], low),
        (reference, price),
        (&rows[2], high),
    ] {
        let (km2, twh) = sum_of_rasters(&first, "wind", ceiling);
        assert_relative(figure(row, "km2"), km2, 1e-5);
        assert_relative(figure(row, "energy_twh_per_year"), twh, 1e-5);
    }

    // The consumer price index was 218.056 in 2010, and 313.689 in 2024.
    let in_2010 = figure(
        &plants["otec"]["at_reference_price"],
        "max_lcoe_usd_per_mwh",
    );
    assert_relative(in_2010, price * 218.056 / 313.689, 1e-4);

    assert!(printed.lines().all(|line| line.chars().count() <= 80));
    let printed = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    let report = first.text("report.html");
    for words in [
        "reference",
        "MW/km²",
        "cold water",
        "no exclusion",
        "2010 dollars",
    ] {
        assert!(printed.contains(words), "{words} is not in {printed}");
        assert!(report.contains(words), "{words} is not in the report");
    }
}

#[test]
fn ceilings_that_mean_nothing_are_refused() {
    let workspace = coast(0.5);
    for (key, value) in [
        ("cost_ceilings_usd_per_mwh", "[]"),
        ("cost_ceilings_usd_per_mwh", "[100, -5]"),
        ("reference_price_usd_per_mwh", "0"),
    ] {
        let set = format!("report.{key}={value}");
        workspace.try_run("out", &[&set]).is_refused(&[key]);
    }
}
