//! GEBCO's global grid, of which only the region's part of each row is read.

mod remote;

use std::ops::Range;
use std::path::Path;

use remote::{RemoteFile, RemoteMap, unfit};

use crate::error::Result;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Route};
use crate::grid::Bounds;
use crate::grid_file::{Axes, GridFile, Storage};
use crate::input::ContiguousMap;

const KEY: &str = "gebco";
const VARIABLE: &str = "elevation";
/// The grid has a node every 15″.
const NODES_PER_DEG: f64 = 240.0;
/// The file's axes and metadata, which are read whole.
const HEADER_BYTES: f64 = 1.1e6;
/// A piece is a band of at most this many rows, which is 1° of the grid.
const MAX_BAND_ROWS: usize = 240;
/// NetCDF's default fill value. GEBCO has no gaps, but a copy of a part of it may.
const FILL: i16 = -32767;
/// Axes in single precision are uneven by less than this share of their step.
const STEP_TOLERANCE: f64 = 0.05;
/// This many hexadecimal digits of a hash keep the versions of the file apart.
const TAG_DIGITS: usize = 8;

pub(super) static ROUTE: Route = Route {
    input: "bathymetry",
    name: KEY,
    title: "GEBCO's global grid, 15″",
    terms: "It is in the public domain, and must not be used for navigation.",
    credit: "GEBCO Bathymetric Compilation Group: the GEBCO Grid.",
    needs: None,
    address_keys: &[KEY],
    connections: 4,
    period: None,
    fallback: None,
    estimate,
    probe,
    download,
};

fn estimate(order: &Order) -> Estimate {
    let area = order.area;
    let rows = (area.north - area.south) * NODES_PER_DEG;
    let columns = (area.east - area.west) * NODES_PER_DEG;
    let ranges_per_row = if area.east > 180.0 { 2 } else { 1 };
    Estimate {
        bytes: rows * columns * ContiguousMap::BYTES_PER_VALUE as f64 + HEADER_BYTES,
        requests: rows.round() as u64 * ranges_per_row,
    }
}

fn probe(connection: &Connection) -> Result<String> {
    let file = RemoteFile::open(&connection.client, connection.address(KEY))?;
    let megabytes = file.version.length as f64 / 1e6;
    Ok(format!(
        "a NetCDF-4 file of {megabytes:.0} MB, which can be read by ranges"
    ))
}

fn download(job: &Job) -> Result<Delivery> {
    let connection = &job.connection;
    connection.with_mirrors(KEY, |address| {
        let file = RemoteFile::open(&connection.client, address)?;
        let map = file.map(VARIABLE)?;
        let window = Window::new(&map, job.order.area);
        let window = window.ok_or_else(|| unfit(address, "its axes do not cover the region"))?;

        // The names hold the version, so that a run which resumes never joins two versions.
        let version = blake3::hash(format!("{:?}", file.version).as_bytes()).to_string();
        let bands: Vec<_> = bands(&window.rows).into_iter().enumerate().collect();
        let names = job.for_each("bands of rows", &bands, |(number, rows)| {
            let name = format!("gebco_{}_{number:03}.nc", &version[..TAG_DIGITS]);
            job.piece(&name, |path| {
                write_band(path, &file, &map, &window, rows.clone())?;
                Ok(address.to_owned())
            })?;
            Ok(name)
        })?;
        Ok(Delivery::of(names))
    })
}

/// The nodes of the map that lie in an area.
struct Window {
    rows: Range<usize>,
    /// There are two runs of columns where the area crosses the edge of the map.
    runs: Vec<Range<usize>>,
    /// The longitudes of those columns, which may pass 180°.
    lon: Vec<f64>,
}

impl Window {
    /// It is `None` unless the map's axes are even, and reach over the area.
    fn new(map: &RemoteMap, area: Bounds) -> Option<Self> {
        let lat_step = even_step(&map.lat)?.abs();
        let lon_step = even_step(&map.lon).filter(|&step| step > 0.0)?;
        let rows = indices_where(&map.lat, |lat| (area.south..=area.north).contains(&lat));

        let mut runs = Vec::new();
        let mut lon: Vec<f64> = Vec::new();
        for turn in [-360.0, 0.0, 360.0] {
            // A map may repeat its first meridian as its last.
            let west = lon.last().map_or(area.west, |last| last + lon_step / 2.0);
            let run = indices_where(&map.lon, |lon| (west..=area.east).contains(&(lon + turn)));
            lon.extend(map.lon[run.clone()].iter().map(|lon| lon + turn));
            runs.push(run);
        }
        runs.retain(|run| !run.is_empty());

        let spans = |nodes: usize, step: f64, extent_deg: f64| {
            nodes >= 2 && (nodes + 1) as f64 * step >= extent_deg
        };
        let is_covered = spans(rows.len(), lat_step, area.north - area.south)
            && spans(lon.len(), lon_step, area.east - area.west);
        is_covered.then_some(Self { rows, runs, lon })
    }
}

/// The step of an axis, if it has one throughout.
fn even_step(axis: &[f64]) -> Option<f64> {
    let step = (axis.last()? - axis.first()?) / (axis.len() - 1) as f64;
    let is_even = |pair: &[f64]| (pair[1] - pair[0] - step).abs() < STEP_TOLERANCE * step.abs();
    (step.is_finite() && axis.windows(2).all(is_even)).then_some(step)
}

/// The one run of an ordered axis for which `holds` is true.
fn indices_where(axis: &[f64], holds: impl Fn(f64) -> bool) -> Range<usize> {
    let first = axis.iter().position(|&value| holds(value)).unwrap_or(0);
    first
        ..first
            + axis[first..]
                .iter()
                .take_while(|&&value| holds(value))
                .count()
}

/// Divides the rows evenly, since a band of one row would not tell its own height.
fn bands(rows: &Range<usize>) -> Vec<Range<usize>> {
    let count = rows.len().div_ceil(MAX_BAND_ROWS);
    let edge = |band: usize| rows.start + band * rows.len() / count;
    (0..count).map(|band| edge(band)..edge(band + 1)).collect()
}

fn write_band(
    path: &Path,
    file: &RemoteFile,
    map: &RemoteMap,
    window: &Window,
    rows: Range<usize>,
) -> Result<()> {
    let metres = |stored: i16| {
        if stored <= FILL {
            f32::NAN
        } else {
            f32::from(stored)
        }
    };
    let mut values = Vec::new();
    for row in rows.clone() {
        for run in &window.runs {
            let bytes = file.read(map.layout.bytes_of(row, run))?;
            values.extend(map.layout.decode(&bytes).into_iter().map(metres));
        }
    }

    let axes = Axes {
        time: None,
        depth_m: None,
        lat: &map.lat[rows],
        lon: &window.lon,
    };
    let about = [
        ("title", ROUTE.title),
        ("source", file.address.as_str()),
        ("license", ROUTE.terms),
    ];
    let meaning = [
        ("standard_name", "height_above_mean_sea_level"),
        ("units", "m"),
    ];
    let whole_metres = Storage::Packed {
        scale: 1.0,
        offset: 0.0,
    };
    let mut band = GridFile::create(path, &axes, &about)?;
    band.add(VARIABLE, whole_metres, &meaning)?;
    band.put(VARIABLE, 0, &values)?;
    band.close()
}
