//! GLORYS and WAVERYS, through the user's own Copernicus Marine toolbox.
//!
//! A chunk of their stores holds years of a small area. So a piece is a tile with all the years.

mod holes;
mod subset;
mod toolbox;

use std::path::Path;
use std::time::Duration;

use holes::{Contents, Coverage};
use subset::SOUTHERN_EDGE_DEG;
pub(crate) use subset::Subset;

use super::extent::Extent;
use crate::calendar::{Calendar, Date, SECONDS_PER_DAY};
use crate::error::{Error, Result};
use crate::fetch::http::provider_fault;
use crate::fetch::job::Job;
use crate::fetch::route::{Delivery, Estimate, Order, Period, Route, Years};
use crate::grid::{Bounds, earth};
use crate::input::kinds::{CopernicusRequest, InputKind, Request, kind_of};
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::resource::wave::WAVES;

const MAX_TILE_DEG: f64 = 8.0;
/// A tile's edges are moved this far from the nodes, so that each node lies in one tile.
const EDGE_SHIFT_DEG: f64 = 0.01;
/// The toolbox tries each chunk nine times itself, so a whole tile is tried only this often.
const MAX_ATTEMPTS: u32 = 3;
/// Both products are stored as 16-bit integers.
const BYTES_PER_VALUE: f64 = 2.0;
/// GLORYS has this many levels down to the usual cold intake, and a few more to any other.
const GLORYS_LEVELS: f64 = 36.0;
/// The floor of GLORYS's deepest level.
const GLORYS_BOTTOM_M: f64 = 5727.0;
const WAVERYS_STEPS_PER_DAY: usize = 8;
const DEFAULT_YEARS: Years = 2011..=2020;
const TILE_FILE: &str = "tile.nc";

const TERMS: &str = "It is free under the Copernicus Marine licence, which asks for this credit.";
const NEEDS: &str = "a free account at Copernicus Marine, `pip install copernicusmarine` and \
                     `copernicusmarine login`";

pub(super) static GLORYS_ROUTE: Route = Route {
    input: OCEAN_TEMPERATURE.key(),
    name: "glorys",
    title: "GLORYS12 monthly means, 1/12°",
    terms: TERMS,
    credit: "Generated using E.U. Copernicus Marine Service Information: GLORYS12, \
             doi:10.48670/moi-00021.",
    needs: Some(NEEDS),
    address_keys: &[],
    connections: 1,
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: 1993..=u32::MAX,
    }),
    fallback: None,
    estimate: |order| Product::Glorys.estimate(order),
    probe: |_| Product::Glorys.probe(),
    download: |job| Product::Glorys.download(job),
};

pub(super) static WAVERYS_ROUTE: Route = Route {
    input: WAVES.key(),
    name: "waverys",
    title: "WAVERYS, 0.2°, every 3 hours",
    terms: TERMS,
    credit: "Generated using E.U. Copernicus Marine Service Information: WAVERYS, \
             doi:10.48670/moi-00022.",
    needs: Some(NEEDS),
    address_keys: &[],
    connections: 1,
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: 1980..=u32::MAX,
    }),
    fallback: None,
    estimate: |order| Product::Waverys.estimate(order),
    probe: |_| Product::Waverys.probe(),
    download: |job| Product::Waverys.download(job),
};

static WAVERYS: CopernicusRequest = CopernicusRequest {
    json_key: "waverys",
    title: "WAVERYS",
    dataset: "cmems_mod_glo_wav_my_0.2deg_PT3H-i",
    variables: &["VHM0", "VTM10", "VMDR"],
    variables_for_models: &[],
    reaches_cold_intake: false,
    file_stem: "waverys",
};

#[derive(Clone, Copy, PartialEq)]
enum Product {
    Glorys,
    Waverys,
}

impl Product {
    fn kind(self) -> &'static InputKind {
        let source = match self {
            Self::Glorys => OCEAN_TEMPERATURE,
            Self::Waverys => WAVES,
        };
        let kind = kind_of(source.key());
        kind.expect("each source has its kind")
    }

    fn request(self) -> &'static CopernicusRequest {
        match (self, &self.kind().request) {
            (Self::Waverys, _) => &WAVERYS,
            (Self::Glorys, Some(Request::CopernicusMarine(request))) => request,
            (Self::Glorys, _) => unreachable!("the ocean's temperature declares its request"),
        }
    }

    fn subset(self, order: &Order) -> Subset<'static> {
        let request = self.request();
        let mut variables = request.variables.to_vec();
        if order.wants_salinity {
            variables.extend(
                request
                    .variables_for_models
                    .iter()
                    .map(|&(variable, _)| variable),
            );
        }
        let mut area = order.area;
        area.south = area.south.max(SOUTHERN_EDGE_DEG);
        Subset {
            request,
            variables,
            area,
            years: order.years.clone().unwrap_or(DEFAULT_YEARS),
            deepest_intake_m: order.deepest_intake_m,
        }
    }

    fn extent(self, subset: &Subset) -> Extent {
        let new_year = |year: u32| Calendar::Gregorian.seconds(Date::midnight(year.into(), 1, 1));
        let start = new_year(*subset.years.start()).unwrap_or_default();
        let end = new_year(subset.years.end() + 1).unwrap_or_default();
        let days = ((end - start) / SECONDS_PER_DAY) as usize;
        Extent {
            area: subset.area,
            period: start..end,
            min_steps: match self {
                Self::Glorys => 12 * subset.years.clone().count(),
                // The record may start or end within a day.
                Self::Waverys => days.saturating_sub(1) * WAVERYS_STEPS_PER_DAY,
            },
        }
    }

    fn estimate(self, order: &Order) -> Estimate {
        let subset = self.subset(order);
        let (nodes_per_deg, levels) = match self {
            Self::Glorys => (12.0, GLORYS_LEVELS),
            Self::Waverys => (5.0, 1.0),
        };
        let rows = (subset.area.north - subset.area.south).max(0.0) * nodes_per_deg;
        let columns = (subset.area.east - subset.area.west) * nodes_per_deg;
        let maps = (self.extent(&subset).min_steps * subset.variables.len()) as f64 * levels;
        Estimate {
            bytes: maps * rows * columns * BYTES_PER_VALUE,
            requests: tiles(subset.area).len() as u64,
        }
    }

    /// Has the toolbox log in and find the dataset, in a dry run.
    fn probe(self) -> Result<String> {
        let request = self.request();
        let subset = Subset {
            request,
            variables: request.variables.to_vec(),
            area: Bounds::point(0.0, 0.0),
            years: DEFAULT_YEARS,
            deepest_intake_m: 1.0,
        };
        let mut arguments = subset.arguments(TILE_FILE);
        arguments.push("--dry-run".to_owned());
        toolbox::run(&arguments, &std::env::temp_dir())?;
        Ok(format!(
            "your toolbox logs in, and finds {}",
            request.dataset
        ))
    }

    fn download(self, job: &Job) -> Result<Delivery> {
        let whole = self.subset(job.order);
        let tiles: Vec<_> = tiles(whole.area).into_iter().enumerate().collect();
        if tiles.is_empty() {
            let fault = format!("{} ends at 80° S. Choose another --source", job.route.title);
            return Err(Error::input(fault));
        }

        let stem = whole.request.file_stem;
        let (first, last) = (whole.years.start(), whole.years.end());
        let names = job.for_each("tiles, through the toolbox", &tiles, |&(number, area)| {
            let name = format!("{stem}_{first}_{last}_{number:03}.nc");
            let tile = Subset {
                area,
                ..whole.clone()
            };
            job.piece(&name, |path| {
                self.get_tile(job, &tile, path)?;
                Ok(format!(
                    "{} {}",
                    Subset::PROGRAM,
                    tile.arguments(&name).join(" ")
                ))
            })?;
            Ok(name)
        })?;
        Ok(Delivery::of(names))
    }

    /// Runs the toolbox until it has written a tile without holes, and moves that to `path`.
    fn get_tile(self, job: &Job, tile: &Subset, path: &Path) -> Result<()> {
        let patience = &job.connection.sources.patience;
        let attempts = patience.attempts.min(MAX_ATTEMPTS);
        let mut wait = Duration::from_secs_f64(patience.first_wait_s);
        let mut attempt = 1;
        loop {
            // The toolbox of a killed run may still be writing, so each has a folder of its own.
            let folder = tempfile::tempdir_in(job.working_folder());
            let folder = folder.map_err(|error| Error::writing(job.working_folder(), error))?;
            let file = folder.path().join(TILE_FILE);
            let outcome = toolbox::run(&tile.arguments(TILE_FILE), folder.path());
            let error = match outcome.and_then(|()| self.check(tile, &file)) {
                Ok(()) => return keep(&file, path),
                Err(error) => error,
            };

            if error.is_bad_input() || attempt == attempts {
                return Err(error);
            }
            job.connection
                .progress
                .tell(&format!("{error}. Trying the tile again."));
            std::thread::sleep(wait);
            wait *= 2;
            attempt += 1;
        }
    }

    fn check(self, tile: &Subset, path: &Path) -> Result<()> {
        let title = tile.request.title;
        let wrong = |fault: String| format!("the toolbox's file of {title} is wrong: {fault}");
        // Another attempt would give the same dates.
        let series = self.extent(tile).check(self.kind(), path);
        let series = series.map_err(|fault| Error::input(wrong(fault)))?;

        let contents = Contents {
            variables: &tile.variables,
            steps: &series.record.timeline.steps,
            ends_at_ice: self == Self::Waverys,
        };
        let file = netcdf::open(path).map_err(|error| error.to_string());
        let coverage = file.and_then(|file| Coverage::read(&file, &contents));
        let coverage = coverage.map_err(|fault| provider_fault(wrong(fault)))?;

        let deepest_m = coverage.depth_m.iter().copied().fold(0.0, f64::max);
        if deepest_m < tile.deepest_intake_m.min(GLORYS_BOTTOM_M) {
            let fault = format!("its levels end at {deepest_m:.0} m, above the cold intake");
            return Err(Error::input(wrong(fault)));
        }
        match coverage.find_hole() {
            None => Ok(()),
            Some((place, depth_m)) => Err(provider_fault(wrong(format!(
                "it has no values around {:.2}, {:.2} at a depth of {depth_m:.0} m, where there is \
                 sea. The toolbox writes land when its server refuses a request, so fetch again \
                 later",
                place.lon, place.lat
            )))),
        }
    }
}

/// Copies the toolbox's file, since only its owner may read that one.
fn keep(file: &Path, path: &Path) -> Result<()> {
    let copy = || {
        std::io::copy(
            &mut std::fs::File::open(file)?,
            &mut std::fs::File::create(path)?,
        )
    };
    copy()
        .map(drop)
        .map_err(|error| Error::writing(path, error))
}

/// Divides an area into tiles of nearly one size. The toolbox takes an east edge past 180°.
fn tiles(area: Bounds) -> Vec<Bounds> {
    let mut meridians = edges(area.west, area.east);
    if area.circles_globe() {
        meridians.pop();
        meridians.push(meridians[0] + 360.0);
    }
    let mut tiles = Vec::new();
    for rows in edges(area.south, area.north).windows(2) {
        for columns in meridians.windows(2) {
            let west = earth::wrap(columns[0]);
            tiles.push(Bounds {
                west: hundredths(west),
                south: hundredths(rows[0]).max(-90.0),
                east: hundredths(west + columns[1] - columns[0]),
                north: hundredths(rows[1]).min(90.0),
            });
        }
    }
    tiles
}

/// The edges of the tiles along one side. They lie just off half degrees, and take in both ends.
fn edges(start: f64, end: f64) -> Vec<f64> {
    let count = ((end - start) / MAX_TILE_DEG).ceil().max(0.0) as usize;
    let half_degrees = |tile: usize| (2.0 * (end - start) * tile as f64 / count as f64).round();
    let starts = (0..count).map(|tile| start + half_degrees(tile) / 2.0 - EDGE_SHIFT_DEG);
    starts.chain([end + EDGE_SHIFT_DEG]).collect()
}

fn hundredths(degrees: f64) -> f64 {
    (degrees * 100.0).round() / 100.0
}
