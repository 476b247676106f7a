//! Runs the cases of `tests/reference/nearshore-waves`, and measures how far they miss.
//!
//! The validation page includes this file too, so it uses nothing else of the tests.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs a pipeline file into a folder.
pub type Runner = fn(&Path, &Path) -> Result<()>;

/// One line of a reference table, by column name.
type Row = HashMap<String, f64>;

/// The columns that give the deep open sea of a line.
const OPEN_SEA: [&str; 3] = ["open_hs_m", "open_te_s", "open_direction_deg"];
/// A run covers the listed cells and this much more, which is under half of any case's cell.
const BOX_MARGIN_DEG: f64 = 0.001;

pub struct Case {
    /// The name of the table, without its extension.
    pub table: &'static str,
    /// What the names of the oracle's columns start with.
    pub oracle: &'static str,
    pub bathymetry: PathBuf,
    /// Without a file, each line is driven by its own open sea.
    pub waves: Option<PathBuf>,
    /// It keeps only the lines whose open sea has this period.
    pub period_s: Option<f64>,
    /// Lines of the pipeline, with dotted keys.
    pub settings: &'static str,
}

/// A listed cell, with what seascreen gives there.
pub struct Cell {
    pub row: Row,
    pub hs_m: f64,
    pub te_s: f64,
    pub power_kw_m: f64,
    /// The mean output of a converter, if the case has a plant named `wave`.
    pub device_kw: Option<f64>,
}

pub fn reference(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference/nearshore-waves");
    folder.join(name)
}

impl Case {
    /// A case against SWAN, over the made-up bathymetry of the same name.
    pub fn named(table: &'static str) -> Self {
        Self {
            table,
            oracle: "swan",
            bathymetry: reference(&format!("{table}.nc")),
            waves: None,
            period_s: None,
            settings: "resource.nearshore = 'on'",
        }
    }

    /// Snell's law knows no friction.
    pub fn beach() -> Self {
        Self {
            oracle: "snell",
            settings: "resource.nearshore = 'on'\nresource.bottom_friction_m2_s3 = 0",
            ..Self::named("beach")
        }
    }

    pub fn island(period_s: f64) -> Self {
        Self {
            period_s: Some(period_s),
            ..Self::named("island")
        }
    }

    pub fn gulf() -> Self {
        Self {
            waves: Some(reference("gulf_waves.nc")),
            settings: "resource.nearshore = 'on'\nresource.min_enclosed_sea_km2 = 0",
            ..Self::named("gulf")
        }
    }

    /// Runs the case with its own settings.
    pub fn by_rays(&self, run: Runner) -> Result<Vec<Cell>> {
        self.cells(self.settings, run)
    }

    /// Runs the case with `nearshore = "off"`.
    pub fn plain(&self, run: Runner) -> Result<Vec<Cell>> {
        let mut settings: Vec<&str> = self.settings.lines().collect();
        settings.retain(|line| !line.starts_with("resource.nearshore ="));
        settings.push("resource.nearshore = 'off'");
        self.cells(&settings.join("\n"), run)
    }

    /// The column of the oracle's wave power.
    pub fn oracle_power(&self) -> String {
        format!("{}_power_kw_m", self.oracle)
    }

    fn cells(&self, settings: &str, run: Runner) -> Result<Vec<Cell>> {
        let mut reader = csv::Reader::from_path(reference(&format!("{}.csv", self.table)))?;
        let mut rows: Vec<Row> = reader.deserialize().collect::<csv::Result<_>>()?;
        if let Some(period_s) = self.period_s {
            rows.retain(|row| row["open_te_s"] == period_s);
        }

        let open_sea = |row: &Row| OPEN_SEA.map(|column| row.get(column).copied());
        let mut cells = Vec::new();
        for rows in rows.chunk_by(|one, other| open_sea(one) == open_sea(other)) {
            let folder = tempfile::tempdir()?;
            let pipeline = self.write_pipeline(folder.path(), rows, settings)?;
            let out = folder.path().join("out");
            run(&pipeline, &out)?;
            cells.extend(read_cells(&out, rows)?);
        }
        Ok(cells)
    }

    /// Writes the pipeline for lines that share their waves, and returns its path.
    fn write_pipeline(&self, folder: &Path, rows: &[Row], settings: &str) -> Result<PathBuf> {
        let waves = match &self.waves {
            Some(path) => path.clone(),
            None => write_open_sea(folder, &rows[0])?,
        };
        let (west, east) = span(rows, "lon");
        let (south, north) = span(rows, "lat");
        let bathymetry = &self.bathymetry;
        let text = format!(
            "version = 2\n\
             region.bbox = [{west}, {south}, {east}, {north}]\n\
             inputs.bathymetry = {bathymetry:?}\n\
             inputs.waves = {waves:?}\n\
             resource.layers = ['wave_height', 'wave_period']\n\
             {settings}\n"
        );
        let path = folder.join("case.toml");
        std::fs::write(&path, text)?;
        Ok(path)
    }
}

fn write_open_sea(folder: &Path, row: &Row) -> Result<PathBuf> {
    let [hs_m, te_s, from_deg] = OPEN_SEA.map(|column| row[column]);
    let path = folder.join("open_sea.csv");
    let header = "time,hs_m,te_s,wave_direction_deg";
    std::fs::write(
        &path,
        format!("{header}\n2021-01-01T00:00,{hs_m},{te_s},{from_deg}\n"),
    )?;
    Ok(path)
}

fn span(rows: &[Row], column: &str) -> (f64, f64) {
    let values = rows.iter().map(|row| row[column]);
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(f64::NEG_INFINITY, f64::max);
    (least - BOX_MARGIN_DEG, most + BOX_MARGIN_DEG)
}

fn read_cells(out: &Path, rows: &[Row]) -> Result<Vec<Cell>> {
    let open = |layer: &str| gdal::Dataset::open(out.join(format!("{layer}.tif")));
    let heights = open("resource/wave_height")?;
    let periods = open("resource/wave_period")?;
    let powers = open("resource/wave_power")?;
    let has_plant = out.join("wave").exists();
    let outputs = has_plant.then(|| open("wave/device_mean")).transpose()?;

    let cell = |row: &Row| {
        Ok(Cell {
            row: row.clone(),
            hs_m: value_at(&heights, row)?,
            te_s: value_at(&periods, row)?,
            power_kw_m: value_at(&powers, row)?,
            device_kw: outputs.as_ref().map(|it| value_at(it, row)).transpose()?,
        })
    };
    rows.iter().map(cell).collect()
}

/// A listed cell without a value is an error, so that no case can pass by leaving cells out.
fn value_at(raster: &gdal::Dataset, row: &Row) -> Result<f64> {
    let (lon, lat) = (row["lon"], row["lat"]);
    let [west, dx, _, north, _, dy] = raster.geo_transform()?;
    let pixel = (((lon - west) / dx) as isize, ((lat - north) / dy) as isize);
    let band = raster.rasterband(1)?;
    let value = band.read_as::<f64>(pixel, (1, 1), (1, 1), None)?.data()[0];
    if Some(value) == band.no_data_value() {
        return Err(format!("the cell at {lon},{lat} has no value").into());
    }
    Ok(value)
}

pub fn mean(cells: &[Cell], value: impl Fn(&Cell) -> f64) -> f64 {
    cells.iter().map(value).sum::<f64>() / cells.len() as f64
}

/// The mean absolute error of the power against a column, as a share of that column's mean.
pub fn power_error(cells: &[Cell], column: &str) -> f64 {
    let miss_kw_m = mean(cells, |cell| (cell.power_kw_m - cell.row[column]).abs());
    miss_kw_m / mean(cells, |cell| cell.row[column])
}

/// Spearman's correlation of the power with a column. It is 0 if the power is the same everywhere.
pub fn rank_correlation(cells: &[Cell], column: &str) -> f64 {
    let ours = centred_ranks(&Vec::from_iter(cells.iter().map(|cell| cell.power_kw_m)));
    let theirs = centred_ranks(&Vec::from_iter(cells.iter().map(|cell| cell.row[column])));
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    let scale = (dot(&ours, &ours) * dot(&theirs, &theirs)).sqrt();
    if scale == 0.0 {
        return 0.0;
    }
    dot(&ours, &theirs) / scale
}

/// Each value's rank less the mean rank. Equal values share theirs.
fn centred_ranks(values: &[f64]) -> Vec<f64> {
    let rank = |value: &f64| {
        let below = values.iter().filter(|other| *other < value).count();
        let above = values.iter().filter(|other| *other > value).count();
        (below as f64 - above as f64) / 2.0
    };
    values.iter().map(rank).collect()
}

/// The figures that the validation page prints for a case. Powers are means over its cells.
#[derive(Debug, serde::Deserialize)]
pub struct Figures {
    pub table: String,
    pub cells: usize,
    pub oracle_kw_m: f64,
    pub plain_kw_m: f64,
    pub rays_kw_m: f64,
    pub plain_error_pct: f64,
    pub rays_error_pct: f64,
    pub plain_rank_correlation: f64,
    pub rays_rank_correlation: f64,
}

impl Figures {
    pub fn new(case: &Case, plain: &[Cell], rays: &[Cell]) -> Self {
        let oracle = case.oracle_power();
        Self {
            table: case.table.to_owned(),
            cells: rays.len(),
            oracle_kw_m: mean(rays, |cell| cell.row[&oracle]),
            plain_kw_m: mean(plain, |cell| cell.power_kw_m),
            rays_kw_m: mean(rays, |cell| cell.power_kw_m),
            plain_error_pct: 100.0 * power_error(plain, &oracle),
            rays_error_pct: 100.0 * power_error(rays, &oracle),
            plain_rank_correlation: rank_correlation(plain, &oracle),
            rays_rank_correlation: rank_correlation(rays, &oracle),
        }
    }

    /// The stored figures of a case whose inputs do not ship with the project.
    pub fn on_real_files(table: &str) -> Result<Self> {
        let mut reader = csv::Reader::from_path(reference("on_real_files.csv"))?;
        let all: Vec<Self> = reader.deserialize().collect::<csv::Result<_>>()?;
        let found = all.into_iter().find(|figures| figures.table == table);
        Ok(found.ok_or(format!("on_real_files.csv has no {table}"))?)
    }
}
