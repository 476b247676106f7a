//! The wind of single storms against CLIMADA, and the statistics against a program in NumPy.

use std::path::Path;

use proptest::prelude::*;

use super::lattice::degrees;
use super::peaks::Peaks;
use super::*;
use crate::cell::CycloneHazard;
use crate::grid::{Bounds, LonLat, NodeIndex};
use crate::input::tracks::{self, Tracks};
use crate::testing::{ReferenceRow, assert_near, rows, seeded};

const BUILT_IN: &str = "tracks_1980_2024";
const HURDAT2: &str = "hurdat2-nepac";

/// The storms of the provider's file whose name starts with `name`.
fn provided(name: &str) -> Vec<Storm> {
    let folder = std::env::var("SEASCREEN_DATA").expect("run `make test-data DATA=FOLDER`");
    let mut paths = glob::glob(&format!("{folder}/data/cyclones/{name}*")).unwrap();
    let path = paths.next().unwrap().unwrap();
    Tracks::read(&[path]).unwrap().storms
}

fn rows_of(table: &str, file: &str) -> Vec<ReferenceRow> {
    let mut rows = rows(&format!("cyclones/{table}.csv"));
    rows.retain(|row| row.text("file").starts_with(file));
    assert!(!rows.is_empty());
    rows
}

fn place_of(row: &ReferenceRow) -> LonLat {
    LonLat {
        lon: row.get("lon"),
        lat: row.get("lat"),
    }
}

fn hazard_at(storms: &[Storm], settings: &CycloneSettings, place: LonLat) -> CycloneHazard {
    let climate = CycloneClimate::new(storms.to_vec(), settings).unwrap();
    let nodes = NodeBox::around(Bounds::point(place.lon, place.lat));
    climate.field(nodes, None).at(place).unwrap()
}

fn check_counts(file: &str, storms: &[Storm]) {
    let fixes = || storms.iter().flat_map(|storm| &storm.fixes);
    let years = || storms.iter().map(Storm::year);
    let strongest_m_s = fixes().map(|fix| fix.wind_m_s).fold(0.0, f64::max);

    let row = &rows_of("files", file)[0];
    row.expect_near("storms", storms.len() as f64, 0.0);
    row.expect_near("fixes_with_wind", fixes().count() as f64, 0.0);
    row.expect_near("first_year", years().min().unwrap().into(), 0.0);
    row.expect_near("last_year", years().max().unwrap().into(), 0.0);
    row.expect_near("strongest_1min_kt", strongest_m_s / M_S_PER_KNOT, 1e-9);
}

fn check_peaks(file: &str, storms: &[Storm]) {
    for row in rows_of("storm_peaks", file) {
        let storm = storms.iter().find(|storm| storm.id == row.text("storm"));
        let storm = storm.unwrap();
        assert_eq!(storm.name.as_deref(), Some(row.text("name")));
        let peak = storm.peak_at(place_of(&row)).unwrap();
        row.expect_near("climada_peak_1min_m_s", peak.wind_m_s, 0.1);
    }
}

fn check_sites(file: &str, storms: &[Storm]) {
    let settings = CycloneSettings {
        return_period_years: 100.0,
        ..CycloneSettings::default()
    };
    for row in rows_of("sites", file) {
        let hazard = hazard_at(storms, &settings, place_of(&row));
        let at_hub_m_s = hazard.wind_50_years_m_s * settings.shear_factor(150.0);
        row.expect_near("cyclone_wind_m_s", hazard.wind_50_years_m_s, 0.2);
        row.expect_near("cyclone_wind_100y_m_s", hazard.wind_m_s, 0.2);
        row.expect_near("cyclone_max_wind_m_s", hazard.max_wind_m_s, 0.2);
        row.expect_near("hub150_m_s", at_hub_m_s, 0.2);
        for (column, rate) in [
            ("storm_rate", hazard.storms_per_year),
            ("hurricane_rate", hazard.hurricanes_per_year),
            ("major_hurricane_rate", hazard.major_hurricanes_per_year),
        ] {
            row.expect_near(column, rate, f64::max(0.02 * row.get(column), 0.001));
        }
        row.expect_relative("loss_no_yaw", hazard.loss_without_yaw, 0.03);
        row.expect_relative("loss_yaw", hazard.loss_with_yaw, 0.03);
    }
}

#[test]
fn the_built_in_tracks_give_the_reference_tables() {
    let storms = tracks::built_in();
    check_counts(BUILT_IN, storms);
    check_peaks(BUILT_IN, storms);
    check_sites(BUILT_IN, storms);
}

#[test]
fn the_built_in_tracks_pass_the_checks_of_a_users_file() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let path = folder.join("tables/cyclone_tracks_1980_2024.csv.gz");
    let tracks = Tracks::read(&[path]).unwrap();
    check_counts(BUILT_IN, &tracks.storms);
    assert_eq!(tracks.notices, []);
}

#[test]
#[ignore = "needs SEASCREEN_DATA"]
fn real_tracks_give_the_reference_tables() {
    let storms = provided(HURDAT2);
    check_counts(HURDAT2, &storms);
    check_peaks(HURDAT2, &storms);
    check_sites(HURDAT2, &storms);
    for file in ["ibtracs.ACTIVE", "IBTrACS.last3years"] {
        check_counts(file, &provided(file));
    }
}

#[test]
fn a_node_has_the_same_hazard_in_any_box_and_on_either_side_of_180_degrees() {
    let settings = CycloneSettings::default();
    let climate = CycloneClimate::new(tracks::built_in().to_vec(), &settings).unwrap();
    let place = LonLat {
        lon: -179.625,
        lat: -17.125,
    };
    let hazard_in = |west, east| {
        let bounds = Bounds {
            west,
            south: -17.5,
            east,
            north: -17.0,
        };
        climate.field(NodeBox::around(bounds), None).at(place)
    };

    let expected = hazard_in(-179.7, -179.6);
    assert!(expected.unwrap().wind_m_s > 40.0);
    assert_eq!(hazard_in(177.0, 183.0), expected);
    assert_eq!(hazard_in(-180.0, 180.0), expected);
}

proptest! {
    #![proptest_config(seeded(48))]

    /// The maps skip the steps that cannot raise a peak, and a single place skips none.
    #[test]
    fn skipping_steps_changes_no_peak(
        lon in 176.0..184.0,
        lat in -88.0..88.0,
        east_deg in -3.0..3.0,
        north_deg in -2.0..2.0,
        winds_m_s in [10.0..90.0, 10.0..90.0],
        radius_km in proptest::option::of(2.0..250.0),
    ) {
        let fix = |index: usize| Fix {
            minute: 360 * index as i64,
            eye: LonLat {
                lon: lon + east_deg * index as f64,
                lat: lat + north_deg * index as f64,
            },
            wind_m_s: winds_m_s[index],
            radius_km,
        };
        let storms = [Storm {
            id: String::new(),
            name: None,
            is_provisional: false,
            fixes: vec![fix(0), fix(1)],
        }];
        let nodes = NodeBox::around(Bounds::point(lon, lat).widened_deg(4.0, 3.0));
        let peaks = Peaks::new(&storms, nodes);

        for row in nodes.rows() {
            for column in nodes.columns() {
                let place = LonLat { lon: degrees(column), lat: degrees(row) };
                let plain_m_s = storms[0].peak_at(place).map_or(0.0, |peak| peak.wind_m_s);
                prop_assert!(plain_m_s <= f64::max(winds_m_s[0], winds_m_s[1]) + 1e-9);

                let index = nodes.index_of(NodeIndex { column, row }).unwrap();
                let found_m_s = peaks.at(index).first().map_or(0.0, |peak| peak.wind_m_s);
                let expected_m_s = if plain_m_s < STORM_M_S { 0.0 } else { plain_m_s };
                assert_near(found_m_s.into(), expected_m_s, 1e-4, "peak");
            }
        }
    }
}
