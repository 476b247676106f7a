//! Runs the command in a folder of its own, and reads what it writes.

mod outcome;
mod raster;
mod results;
mod workspace;

pub use outcome::Outcome;
pub use raster::Raster;
pub use results::{Results, Row, csv_rows, number};
pub use workspace::Workspace;

/// The path of a file of this repository.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a provider's file in the folder that `make test-data` names.
pub fn real(path: &str) -> String {
    let folder = std::env::var("SEASCREEN_DATA").expect("run `make test-data DATA=FOLDER`");
    format!("{folder}/{path}")
}

/// Asserts that `found` differs from `expected` by at most the fraction `tolerance` of it.
#[track_caller]
pub fn assert_relative(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "found {found}, expected {expected}"
    );
}

/// The geodesic distance by Karney's method, which the program does not use.
pub fn geodesic_km(from: (f64, f64), to: (f64, f64)) -> f64 {
    geo::Distance::distance(&geo::Geodesic, geo::Point::from(from), geo::Point::from(to)) / 1000.0
}
