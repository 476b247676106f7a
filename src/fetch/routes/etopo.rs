//! NOAA's ETOPO 2022 at 15″, from ERDDAP, in tiles.

use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::error::Result;
use crate::fetch::dap::{self, Area, Axes, Cut, Dataset, Layers, Quantity};
use crate::fetch::http::provider_fault;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Route};
use crate::input::units::Unit;

pub(super) static ROUTE: Route = Route {
    input: "bathymetry",
    name: KEY,
    title: "ETOPO 2022, 15″",
    terms: "It is in the public domain, and not for navigation.",
    credit: "Relief: ETOPO 2022, NOAA National Centers for Environmental Information \
             (doi:10.25921/fd45-gt74).",
    needs: None,
    address_keys: &[KEY],
    // ERDDAP's keepers block those who make several requests at once.
    connections: 1,
    period: None,
    fallback: Some("gebco"),
    estimate,
    probe,
    download,
};

const KEY: &str = "etopo";
const STEP_DEG: f64 = 15.0 / 3600.0;
/// No tile is wider or taller than this, which makes a reply of 6 MB.
const MAX_TILE_DEG: f64 = 5.0;
/// The description, the attributes and the axes take a request each.
const OPENING_REQUESTS: usize = 3;
/// ETOPO covers the globe, so a tile that lacks more than a few stray nodes has failed.
const MAX_MISSING_SHARE: f64 = 0.01;

static ELEVATION: Quantity = Quantity {
    server_names: &["z", "elevation", "altitude"],
    contradictions: &["depth"],
    unit: Unit::Metre,
    name: "elevation",
    attributes: &[
        ("standard_name", "height_above_mean_sea_level"),
        ("units", "m"),
        ("positive", "up"),
    ],
};

/// One of the equal parts into which an order is cut along a side.
#[derive(Clone, Copy)]
struct Band {
    index: usize,
    count: usize,
}

impl Band {
    fn all_over(width_deg: f64) -> impl Iterator<Item = Self> + Clone {
        let count = (width_deg / MAX_TILE_DEG).ceil().max(1.0) as usize;
        (0..count).map(move |index| Self { index, count })
    }

    /// Its share of a side's nodes. Going by count lets no node fall between two tiles, even where
    /// the mirrors round their coordinates differently.
    fn places(self, nodes: usize) -> Range<usize> {
        nodes * self.index / self.count..nodes * (self.index + 1) / self.count
    }
}

struct Tile {
    row: Band,
    column: Band,
}

/// One mirror, and where the order lies on it. One counts longitudes from -180°, and one from 0°.
struct Mirror<'a> {
    dataset: Dataset<'a>,
    axes: Axes,
    area: Area,
}

fn tiles(order: &Order) -> Vec<Tile> {
    let columns = Band::all_over(order.area.east - order.area.west);
    let rows = Band::all_over(order.area.north - order.area.south);
    rows.flat_map(|row| columns.clone().map(move |column| Tile { row, column }))
        .collect()
}

fn estimate(order: &Order) -> Estimate {
    Estimate {
        bytes: dap::map_bytes(order, STEP_DEG),
        requests: (OPENING_REQUESTS + tiles(order).len()) as u64,
    }
}

fn probe(connection: &Connection) -> Result<String> {
    Dataset::open(&connection.client, connection.address(KEY), &[&ELEVATION])?.probe()
}

fn download(job: &Job) -> Result<Delivery> {
    // The axes take a megabyte, so they are read only when the mirror changes.
    let last_mirror: Mutex<Option<Mirror>> = Mutex::new(None);
    let read = |tile: &Tile, address: &str| {
        let mut last = last_mirror.lock().unwrap_or_else(PoisonError::into_inner);
        let mirror = match last.take() {
            Some(mirror) if mirror.dataset.address() == address => mirror,
            _ => Mirror::open(job, address)?,
        };
        last.insert(mirror).read(tile)
    };

    let files = job.for_each("tiles", &tiles(job.order), |tile| {
        let name = format!("etopo_{:02}_{:02}.nc", tile.row.index, tile.column.index);
        job.piece(&name, |path: &Path| {
            let cut = job
                .connection
                .with_mirrors(KEY, |address| read(tile, address))?;
            cut.write(path, job.route, None)?;
            Ok(cut.address)
        })?;
        Ok(name)
    })?;
    Ok(Delivery::of(files))
}

impl<'a> Mirror<'a> {
    fn open(job: &'a Job, address: &str) -> Result<Self> {
        let dataset = Dataset::open(&job.connection.client, address, &[&ELEVATION])?;
        let axes = dataset.axes()?;
        let area = axes.area(&job.order.area)?;
        Ok(Self {
            dataset,
            axes,
            area,
        })
    }

    fn read(&self, tile: &Tile) -> Result<Cut> {
        let Area { lat, lon } = &self.area;
        let area = Area {
            lat: lat.part(tile.row.places(lat.len())),
            lon: lon.part(tile.column.places(lon.len())),
        };
        let cut = self.dataset.read(&self.axes, &area, Layers::Single)?;

        let nodes = area.lat.len() * area.lon.len();
        let missing = cut.values().filter(|value| value.is_nan()).count();
        if cut.is_blank(0) || missing as f64 > MAX_MISSING_SHARE * nodes as f64 {
            return Err(provider_fault(format!(
                "{}: a tile is empty in whole or in part, which would make false land. Try again \
                 later, or use --source bathymetry=gebco",
                cut.address
            )));
        }
        Ok(cut)
    }
}
