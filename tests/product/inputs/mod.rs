//! Files as providers and people write them.

mod ambiguous;
mod layouts;
mod places;
mod products;
mod streaming;
mod times;
mod typed;
pub mod writer;

pub use products::write_grib;
use serde_json::Value;

use crate::fixtures::{BOX, Mesh, SHORE_LAT, write_relief};
use crate::harness::{Outcome, Workspace};

/// The centre of a cell of [`sea`], where it is 1875 m deep.
const PLACE: (f64, f64) = (-91.125, 12.125);
const HOURS: &str = "units=hours since 2021-01-01";

const GRADIENT: &str = "delta_t_mean_k";
const WARM: &str = "warm_temperature_c";
const HEIGHT: &str = "wave_height_m";
const PERIOD: &str = "wave_period_s";
pub const SPEED: &str = "wind_speed_m_per_s";
pub const GHI: &str = "ghi_kwh_per_m2_per_year";

fn elevation_m(lat: f64) -> f64 {
    if lat < SHORE_LAT {
        1000.0 * (lat - SHORE_LAT)
    } else {
        50.0
    }
}

/// A folder with the relief of a straight coast.
fn sea() -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, lat| elevation_m(lat));
    workspace
}

/// Gives `count` evenly spaced values from `first` on.
fn steps(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|at| first + step * at as f64).collect()
}

/// Writes `p.toml`, in which `inputs` follow `[inputs]`. The bathymetry is `relief.nc` unless they
/// name one.
pub fn write_pipeline(workspace: &Workspace, inputs: &str) {
    let relief = if inputs.contains("bathymetry =") {
        ""
    } else {
        "bathymetry = 'relief.nc'\n"
    };
    workspace.write(
        "p.toml",
        format!("version = 1\n[inputs]\n{relief}{inputs}\n"),
    );
}

pub fn try_site(workspace: &Workspace, inputs: &str, (lon, lat): (f64, f64)) -> Outcome {
    write_pipeline(workspace, inputs);
    workspace.seascreen(&["site", "p.toml", "--json", "--at", &format!("{lon},{lat}")])
}

/// What `site` finds at one place.
pub struct Reading {
    pub site: Value,
    pub warnings: String,
}

impl Reading {
    #[track_caller]
    pub fn at(workspace: &Workspace, inputs: &str, place: (f64, f64)) -> Self {
        let outcome = try_site(workspace, inputs, place);
        Self {
            warnings: outcome.err.clone(),
            site: outcome.json(),
        }
    }

    #[track_caller]
    fn of(workspace: &Workspace, inputs: &str) -> Self {
        Self::at(workspace, inputs, PLACE)
    }

    pub fn get(&self, figure: &str) -> Option<f64> {
        self.site["resource"][figure].as_f64()
    }

    #[track_caller]
    pub fn has(self, figure: &str, expected: f64, within: f64) -> Self {
        let found = self.get(figure);
        assert!(
            found.is_some_and(|found| (found - expected).abs() <= within),
            "{figure} is {found:?}, not {expected}\n{}",
            self.warnings
        );
        self
    }

    #[track_caller]
    pub fn warns(self, words: &str) -> Self {
        assert!(
            self.warnings.contains(words),
            "`{words}` is not in: {}",
            self.warnings
        );
        self
    }

    #[track_caller]
    fn assumes_nothing(self) -> Self {
        let is_on_version = |line: &str| line.contains("keeps the defaults of version 1");
        // These tests make up their worlds, and the atlas rightly says so.
        let is_on_atlas = |line: &str| line.contains("differs grossly from the built-in atlas");
        let lines = self.warnings.lines();
        let warnings = lines.filter(|line| !is_on_version(line) && !is_on_atlas(line));
        assert_eq!(Vec::from_iter(warnings), [""; 0]);
        self
    }
}

#[track_caller]
fn refused(workspace: &Workspace, inputs: &str, words: &[&str]) {
    try_site(workspace, inputs, PLACE).is_refused(words);
}

/// Runs one of GDAL's programs, with arguments that hold no spaces.
#[track_caller]
pub fn gdal(workspace: &Workspace, line: &str) {
    let words: Vec<&str> = line.split(' ').collect();
    Outcome::of(&mut workspace.program(words[0], &words[1..])).succeeds();
}
