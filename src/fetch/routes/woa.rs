//! The monthly means of NOAA's World Ocean Atlas 2023, from THREDDS, a month to a file.

use crate::calendar::MONTH_NAMES;
use crate::error::{Error, Result};
use crate::fetch::dap::{self, Cut, Dataset, Layers, Quantity};
use crate::fetch::http::provider_fault;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Route};
use crate::input::units::Unit;

pub(super) static QUARTER_DEGREE: Route = Route {
    name: "woa",
    title: "World Ocean Atlas 2023, monthly, 0.25°",
    address_keys: &["woa"],
    fallback: Some("woa-1deg"),
    estimate: |order| estimate(order, 0.25),
    probe: |connection| probe(connection, "woa"),
    ..COMMON
};

pub(super) static ONE_DEGREE: Route = COMMON;

const COMMON: Route = Route {
    input: "ocean_temperature",
    name: "woa-1deg",
    title: "World Ocean Atlas 2023, monthly, 1°",
    terms: "It is in the public domain.",
    credit: "Ocean temperature: World Ocean Atlas 2023, NOAA National Centers for Environmental \
             Information.",
    needs: None,
    address_keys: &["woa-1deg"],
    connections: 1,
    period: None,
    fallback: None,
    estimate: |order| estimate(order, 1.0),
    probe: |connection| probe(connection, "woa-1deg"),
    download,
};

/// An address has this in the place of the month's number.
const MONTH_MARK: &str = "MM";
/// The description, the attributes, the axes and the values take a request each.
const REQUESTS_PER_FILE: u64 = 4;
/// The monthly levels are this far apart, down to each depth: every 5 m to 100 m, and so on.
const LEVEL_SPACINGS_M: [(f64, f64); 3] = [(5.0, 100.0), (25.0, 500.0), (50.0, 1500.0)];
/// The analysis has values under the ice of the Arctic, but none under Antarctica's shelves.
const MAX_COMPLETE_LAT: f64 = 65.0;

/// `t_an` is the gap-free analysis. `t_mn` has the same standard name, and only sampled cells.
static TEMPERATURE: Quantity = Quantity {
    server_names: &["t_an"],
    contradictions: &["salinity"],
    unit: Unit::Celsius,
    name: "temperature",
    attributes: &[
        ("standard_name", "sea_water_temperature"),
        ("units", "degree_Celsius"),
        (
            "cell_methods",
            "time: mean within years time: mean over years",
        ),
    ],
};

static SALINITY: Quantity = Quantity {
    server_names: &["s_an"],
    contradictions: &["temperature"],
    unit: Unit::Plain,
    name: "salinity",
    attributes: &[
        ("standard_name", "sea_water_salinity"),
        ("units", "1e-3"),
        (
            "cell_methods",
            "time: mean within years time: mean over years",
        ),
    ],
};

fn estimate(order: &Order, step_deg: f64) -> Estimate {
    // The surface is one level, and another lies past the intake.
    let mut levels = 2.0;
    let mut top_m = 0.0;
    for (spacing_m, bottom_m) in LEVEL_SPACINGS_M {
        levels += ((order.deepest_intake_m.clamp(top_m, bottom_m) - top_m) / spacing_m).floor();
        top_m = bottom_m;
    }

    let files = MONTH_NAMES.len() as u64 * (1 + u64::from(order.wants_salinity));
    Estimate {
        bytes: files as f64 * levels * dap::map_bytes(order, step_deg),
        requests: files * REQUESTS_PER_FILE,
    }
}

fn probe(connection: &Connection, key: &str) -> Result<String> {
    let january = dap::dated(connection.address(key), MONTH_MARK, "01")?;
    Dataset::open(&connection.client, &january, &[&TEMPERATURE])?.probe()
}

fn download(job: &Job) -> Result<Delivery> {
    let key = job.route.address_keys[0];
    let months = Vec::from_iter(0..MONTH_NAMES.len());
    let files = job.for_each("months", &months, |&month| {
        let name = format!("woa_month_{:02}.nc", month + 1);
        job.piece(&name, |path| {
            let cut = job
                .connection
                .with_mirrors(key, |address| read_month(job, address, month))?;
            cut.write(path, job.route, Some(month))?;
            Ok(cut.address)
        })?;
        Ok(name)
    })?;
    Ok(Delivery::of(files))
}

fn read_month(job: &Job, address: &str, month: usize) -> Result<Cut> {
    let mut cut = read(job, address, month, &TEMPERATURE)?;
    if job.order.wants_salinity {
        let salinity = read(job, &salinity_address(address), month, &SALINITY)?;
        if !cut.join(salinity) {
            let cause = "its salinity is on another grid than its temperature";
            return Err(provider_fault(format!(
                "{}: {cause}. Check its address",
                cut.address
            )));
        }
    }
    Ok(cut)
}

/// The salinity lies beside the temperature, so that one address serves for both.
fn salinity_address(address: &str) -> String {
    address
        .replace("/temperature/", "/salinity/")
        .replace("_tMM", "_sMM")
}

fn read(job: &Job, address: &str, month: usize, quantity: &'static Quantity) -> Result<Cut> {
    let address = dap::dated(address, MONTH_MARK, &format!("{:02}", month + 1))?;
    let dataset = Dataset::open(&job.connection.client, &address, &[quantity])?;
    let axes = dataset.axes()?;

    let intake_m = job.order.deepest_intake_m;
    let levels = axes.levels(intake_m)?;
    let depths_m = levels.values();
    if let Some(bottom_m) = depths_m.last().filter(|&&bottom_m| bottom_m < intake_m) {
        return Err(Error::input(format!(
            "the months of the World Ocean Atlas end at {bottom_m} m, and the pipeline has an \
             intake at {intake_m} m. Make `cold_depth_m` shallower, or use --source \
             ocean_temperature=glorys"
        )));
    }

    let cut = dataset.read(&axes, &axes.area(&job.order.area)?, Layers::Levels(levels))?;
    check_is_filled(&cut, &depths_m)?;
    Ok(cut)
}

/// A month with a hole would leave the means there to the other months.
fn check_is_filled(cut: &Cut, depths_m: &[f64]) -> Result<()> {
    let address = &cut.address;
    if cut.is_blank(0) {
        return Err(provider_fault(format!(
            "{address}: it is empty over the whole region. Check that the region has open sea. If \
             it has, try again later"
        )));
    }
    for (level, &depth_m) in depths_m.iter().enumerate() {
        if let Some(hole) = cut.hole(level, depth_m, MAX_COMPLETE_LAT) {
            return Err(provider_fault(format!(
                "{address}: it is empty at {depth_m} m in deep water ({hole}). Try again later, or \
                 choose another --source"
            )));
        }
    }
    Ok(())
}
