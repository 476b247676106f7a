<<<<<<< Updated upstream
//! Running the command in a folder of its own, and reading what it writes.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A file of this repository.
=======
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
>>>>>>> Stashed changes
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

<<<<<<< Updated upstream
/// A file of the folder that `make test-data` names.
pub fn real(path: &str) -> String {
    format!(
        "{}/{path}",
        std::env::var("SEASCREEN_DATA").expect("run `make test-data DATA=FOLDER`")
    )
}

=======
/// The path of a provider's file in the folder that `make test-data` names.
pub fn real(path: &str) -> String {
    let folder = std::env::var("SEASCREEN_DATA").expect("run `make test-data DATA=FOLDER`");
    format!("{folder}/{path}")
}

/// Asserts that `found` differs from `expected` by at most the fraction `tolerance` of it.
>>>>>>> Stashed changes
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
<<<<<<< Updated upstream

pub struct Outcome {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let is_noise = |line: &str| line.starts_with("HDF5");
        assert!(
            !text(&output.stderr).lines().any(is_noise),
            "{}",
            text(&output.stderr)
        );
        Self {
            code: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}\n{}", self.out, self.err);
        self
    }

    /// It must exit with 2, and say each of `words`.
    #[track_caller]
    pub fn is_refused(&self, words: &[&str]) {
        assert_eq!(self.code, Some(2), "{}\n{}", self.out, self.err);
        let error = self
            .err
            .lines()
            .skip_while(|line| !line.starts_with("error"))
            .collect::<String>();
        assert!(
            words.iter().all(|word| error.contains(word)),
            "{words:?} are not all in: {}",
            self.err
        );
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.succeeds().out).unwrap()
    }
}

/// A temporary working folder.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Self {
        static GDAL: std::sync::Once = std::sync::Once::new();
        GDAL.call_once(gdal::DriverManager::register_all);
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, to be run here.
    pub fn program(&self, name: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(name);
        // A child that another test is starting may hold the lock of a file that this one has just
        // written.
        command
            .args(arguments)
            .current_dir(self.path(""))
            .env("HDF5_USE_FILE_LOCKING", "FALSE");
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.program(env!("CARGO_BIN_EXE_seascreen"), arguments)
    }

    pub fn seascreen(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs `p.toml` into `out`, with each of `set` as a `--set`.
    pub fn try_run(&self, out: &str, set: &[&str]) -> Outcome {
        Outcome::of(
            self.command(&["run", "p.toml", "--out", out])
                .args(set.iter().flat_map(|set| ["--set", set])),
        )
    }

    /// The same, for a run that must succeed.
    #[track_caller]
    pub fn run(&self, out: &str, set: &[&str]) -> Results {
        self.try_run(out, set).succeeds();
        Results(self.path(out))
    }

    /// What `site --json` says of a place of `p.toml`.
    #[track_caller]
    pub fn site(&self, (lon, lat): (f64, f64), set: &[&str]) -> Value {
        let mut command =
            self.command(&["site", "p.toml", "--json", "--at", &format!("{lon},{lat}")]);
        Outcome::of(command.args(set.iter().flat_map(|set| ["--set", set]))).json()
    }
}

/// An output folder.
pub struct Results(pub PathBuf);

pub type Row = HashMap<String, String>;

pub fn csv_rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

impl Results {
    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    #[track_caller]
    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.text("summary.json")).unwrap()
    }

    pub fn warns_of(&self, words: &str) -> bool {
        self.summary()["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .any(|warning| warning.as_str().unwrap().contains(words))
    }

    #[track_caller]
    pub fn table(&self, name: &str) -> Vec<Row> {
        csv_rows(&self.text(name))
    }

    /// The layer `name`, such as `otec/lcoe`.
    #[track_caller]
    pub fn raster(&self, name: &str) -> Raster {
        let dataset = gdal::Dataset::open(self.0.join(format!("{name}.tif"))).unwrap();
        let band = dataset.rasterband(1).unwrap();
        let ((width, height), values) = band.read_band_as::<f64>().unwrap().into_shape_and_vec();
        assert!(
            values.iter().all(|value| value.is_finite()),
            "{name} holds NaN or infinity"
        );
        let none = band.no_data_value().unwrap();
        let values = values
            .into_iter()
            .map(|value| (value != none).then_some(value))
            .collect();
        Raster {
            transform: dataset.geo_transform().unwrap(),
            width,
            height,
            values,
        }
    }

    /// Every file that is not hidden, with its bytes.
    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let found = glob::glob(&format!(
            "{}/**/*",
            glob::Pattern::escape(self.0.to_str().unwrap())
        ))
        .unwrap()
        .flatten();
        let name = |path: &Path| {
            path.strip_prefix(&self.0)
                .unwrap()
                .to_str()
                .unwrap()
                .to_owned()
        };
        let files = found.filter(|path| path.is_file() && !name(path).starts_with('.'));
        files
            .map(|path| (name(&path), std::fs::read(path).unwrap()))
            .collect()
    }

    /// The names of the files that are not the same in both.
    pub fn differences(&self, other: &BTreeMap<String, Vec<u8>>) -> Vec<String> {
        let own = self.files();
        let names: std::collections::BTreeSet<&String> = own.keys().chain(other.keys()).collect();
        names
            .into_iter()
            .filter(|name| own.get(*name) != other.get(*name))
            .cloned()
            .collect()
    }
}

pub struct Raster {
    pub transform: [f64; 6],
    pub width: usize,
    pub height: usize,
    /// Row by row from the north; `None` for nodata.
    pub values: Vec<Option<f64>>,
}

impl Raster {
    /// The value at a place in the raster's own CRS, which must lie on it.
    #[track_caller]
    pub fn at(&self, (x, y): (f64, f64)) -> Option<f64> {
        let [west, dx, _, north, _, dy] = self.transform;
        let column = (x - west) / dx;
        let row = (y - north) / dy;
        assert!(
            (0.0..self.width as f64).contains(&column) && (0.0..self.height as f64).contains(&row),
            "{x}, {y} is off the raster"
        );
        self.values[row as usize * self.width + column as usize]
    }

    /// Each cell's centre and value.
    pub fn cells(&self) -> impl Iterator<Item = ((f64, f64), Option<f64>)> {
        let [west, dx, _, north, _, dy] = self.transform;
        let centre = move |at: usize| {
            (
                west + dx * ((at % self.width) as f64 + 0.5),
                north + dy * ((at / self.width) as f64 + 0.5),
            )
        };
        self.values
            .iter()
            .enumerate()
            .map(move |(at, value)| (centre(at), *value))
    }

    pub fn valid(&self) -> impl Iterator<Item = ((f64, f64), f64)> {
        self.cells()
            .filter_map(|(place, value)| Some((place, value?)))
    }
}
=======
>>>>>>> Stashed changes
