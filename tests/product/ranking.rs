//! Ranked sites, candidates, totals and the cheapest technology.

use gdal::vector::LayerAccess;

use crate::fixtures::coast;
use crate::harness::{Outcome, Raster, Row, assert_relative, csv_rows, geodesic_km, number};
use crate::siting::{box_km2, layer, square};

fn place(row: &Row) -> (f64, f64) {
    (number(row, "lon"), number(row, "lat"))
}

/// The first `top` cells by score, in the rasters' own order among equals, that keep their
/// distance.
fn greedy(mut cells: Vec<((f64, f64), f64)>, top: usize, spacing_km: f64) -> Vec<(f64, f64)> {
    cells.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut sites: Vec<(f64, f64)> = Vec::new();
    for (cell, _) in cells {
        if sites.len() < top
            && sites
                .iter()
                .all(|site| geodesic_km(*site, cell) >= spacing_km)
        {
            sites.push(cell);
        }
    }

    sites
}

#[track_caller]
fn assert_same_places(rows: &[Row], plant: &str, expected: &[(f64, f64)]) {
    let found: Vec<(f64, f64)> = rows
        .iter()
        .filter(|row| row["plant"] == plant)
        .map(place)
        .collect();
    assert!(
        found.len() == expected.len()
            && found
                .iter()
                .zip(expected)
                .all(|(a, b)| geodesic_km(*a, *b) < 0.01),
        "{found:?}\n{expected:?}"
    );
}

#[test]
fn sites_are_the_cheapest_cells_at_their_spacing() {
    let workspace = coast(0.02);
    let results = workspace.run("out", &["ranking.top=12", "ranking.min_spacing_km=60"]);
    let rows = results.table("sites.csv");

    for plant in ["otec", "wave", "wind"] {
        let costs = results.raster(&format!("{plant}/lcoe"));
        assert_same_places(&rows, plant, &greedy(costs.valid().collect(), 12, 60.0));
        for (rank, row) in (1..).zip(rows.iter().filter(|row| row["plant"] == plant)) {
            assert_eq!(
                (
                    number(row, "rank"),
                    Some(number(row, "lcoe_usd_per_mwh") as f32)
                ),
                (
                    f64::from(rank),
                    costs.at(place(row)).map(|cost| cost as f32)
                )
            );
        }
    }

    Outcome::of(&mut workspace.program(
        "/usr/bin/python3",
        &["-m", "osgeo_utils.samples.validate_gpkg", "out/sites.gpkg"],
    ))
    .succeeds();
    let package = gdal::Dataset::open(results.0.join("sites.gpkg")).unwrap();
    let points: Vec<_> = package
        .layer(0)
        .unwrap()
        .features()
        .map(|site| site.geometry().unwrap().get_point(0))
        .collect();
    assert!(
        points.len() == rows.len()
            && points
                .iter()
                .zip(&rows)
                .all(|(point, row)| geodesic_km((point.0, point.1), place(row)) < 0.01)
    );
}

#[test]
fn weights_scale_each_criterion_over_the_feasible_cells() {
    let workspace = coast(0.02);
    let results = workspace.run(
        "out",
        &["ranking={ top = 5, weights = { depth = 1, energy = 3 } }"],
    );
    let energy = results.raster("otec/energy");
    let depth = results.raster("resource/depth");
    let scaled = |raster: &Raster| {
        let values: Vec<f64> = energy
            .valid()
            .map(|(place, _)| raster.at(place).unwrap())
            .collect();
        let low = values.iter().copied().fold(f64::MAX, f64::min);
        let high = values.iter().copied().fold(f64::MIN, f64::max);
        values
            .into_iter()
            .map(move |value| (value - low) / (high - low))
    };
    let scores = scaled(&depth)
        .zip(scaled(&energy))
        .map(|(depth, energy)| depth - 3.0 * energy);
    assert_same_places(
        &results.table("sites.csv"),
        "otec",
        &greedy(
            energy.valid().map(|(place, _)| place).zip(scores).collect(),
            5,
            25.0,
        ),
    );

    workspace
        .try_run("out", &["ranking.weights.distance_to_port=1"])
        .is_refused(&["inputs.ports"]);
    workspace
        .try_run("out", &["ranking.weights.dept=1"])
        .is_refused(&["ranking.weights.dept", "`depth`"]);
}

#[test]
fn totals_come_from_density_times_area() {
    let workspace = coast(0.05);
    workspace.write(
        "zones.geojson",
        layer(&[
            ("West", square(-95.0, 9.0, -91.0, 16.0)),
            ("East", square(-91.0, 9.0, -87.0, 16.0)),
        ]),
    );
    let results = workspace.run(
        "out",
        &[
            "inputs.zones=zones.geojson",
            "plants.otec.layers=['energy_density']",
            "plants.wind.layers=['energy_density']",
        ],
    );
    let totals = results.table("totals.csv");
    let curve = results.table("supply_curve.csv");
    let sum = |layer: &str| {
        results
            .raster(layer)
            .valid()
            .map(|((lon, lat), value)| {
                value * box_km2(lon - 0.025, lat - 0.025, lon + 0.025, lat + 0.025)
            })
            .sum::<f64>()
    };

    for plant in ["otec", "wind"] {
        let twh = |zone: &str| {
            number(
                totals
                    .iter()
                    .find(|row| row["plant"] == plant && row["zone"] == zone)
                    .unwrap(),
                "energy_twh_per_year",
            )
        };
        assert_relative(twh(""), sum(&format!("{plant}/energy_density")) / 1e6, 1e-5);
        assert_relative(twh("West") + twh("East"), twh(""), 1e-9);
        let steps: Vec<[f64; 2]> = curve
            .iter()
            .filter(|row| row["plant"] == plant)
            .map(|row| {
                ["lcoe_usd_per_mwh", "cumulative_energy_twh_per_year"].map(|key| number(row, key))
            })
            .collect();
        assert!(steps.len() > 10 && steps.is_sorted_by(|a, b| a[0] < b[0] && a[1] < b[1]));
        assert_relative(steps[steps.len() - 1][1], twh(""), 1e-9);
    }

    // One plant in each cell would claim far more than the cold water can give.
    let otec = &results.summary()["plants"]["otec"];
    assert!(otec["capacity_gw"].as_f64().unwrap() <= 1.000_01 * sum("otec/power_density") / 1e6);

    let mut costs: Vec<f64> = results
        .raster("otec/lcoe")
        .valid()
        .map(|(_, cost)| cost)
        .collect();
    costs.sort_by(f64::total_cmp);
    assert_eq!(otec["best_usd_per_mwh"], costs[0]);
    assert_relative(
        otec["median_usd_per_mwh"].as_f64().unwrap(),
        costs[costs.len() / 2],
        0.005,
    );
}

#[test]
fn the_best_technology_is_the_cheapest() {
    let workspace = coast(0.05);
    let results = workspace.run(
        "out",
        &[
            "plants.otec.size_factor=10",
            "plants.wave.capex_multiplier=0.01",
            "plants.wave.opex_multiplier=0.01",
        ],
    );
    let costs = ["otec", "wave", "wind"].map(|plant| results.raster(&format!("{plant}/lcoe")));
    let best = results.raster("best_technology");

    for (place, code) in best.valid() {
        let cheapest = (1..)
            .zip(&costs)
            .filter_map(|(code, costs)| Some((f64::from(code), costs.at(place)?)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        assert_eq!(code, cheapest.map_or(0.0, |(code, _)| code));
    }

    assert!((0..4).all(|code| best.values.contains(&Some(f64::from(code)))));
}

#[test]
fn candidates_keep_their_columns_and_their_reasons() {
    let workspace = coast(0.05);
    workspace.write(
        "mine.csv",
        "Nombre,rank,y,x\n\
         Lejos,a,11.6,-90.5\n\
         Playa,b,13.9,-90.5\n\
         =Cerca,c,12.8,-90.5\n\
         Atlántico,d,20,-40\n",
    );
    let rows = csv_rows(
        &workspace
            .seascreen(&["site", "p.toml", "--points", "mine.csv"])
            .succeeds()
            .out,
    );
    let brief = |row: &Row| {
        ["Nombre", "input_rank", "rank", "reason"]
            .map(|key| row[key].clone())
            .join("|")
    };
    let otec: Vec<String> = rows
        .iter()
        .filter(|row| row["plant"] == "otec")
        .map(brief)
        .collect();
    assert_eq!(
        otec,
        [
            "'=Cerca|c|1|",
            "Lejos|a|2|",
            "Playa|b||too shallow",
            "Atlántico|d||outside the region"
        ]
    );
    assert_relative(
        number(&rows[0], "lcoe_usd_per_mwh"),
        workspace.site((-90.5, 12.8), &[])["plants"]["otec"]["lcoe_usd_per_mwh"]
            .as_f64()
            .unwrap(),
        1e-6,
    );

    workspace
        .seascreen(&[
            "site",
            "p.toml",
            "--points",
            "mine.csv",
            "--out",
            "ranked.gpkg",
        ])
        .succeeds();
    let again = csv_rows(
        &workspace
            .seascreen(&["site", "p.toml", "--points", "ranked.gpkg"])
            .succeeds()
            .out,
    );
    assert_eq!(
        (again.len(), &again[0]["lcoe_usd_per_mwh"]),
        (3 * rows.len(), &rows[0]["lcoe_usd_per_mwh"])
    );
}

#[test]
fn candidates_are_told_what_stands_in_for_waves_and_a_run_only_if_it_does() {
    const WARNING: &str = "where the waves have no data";
    let workspace = coast(0.1);
    workspace.write("candidates.csv", "lon,lat\n-91,13.5\n");
    assert!(
        workspace
            .seascreen(&["site", "p.toml", "--points", "candidates.csv"])
            .succeeds()
            .err
            .contains(WARNING)
    );
    assert!(!workspace.run("out", &[]).warns_of(WARNING));
}
