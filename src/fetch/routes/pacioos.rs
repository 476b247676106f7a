//! PacIOOS's global WAVEWATCH III, from ERDDAP. It is stitched from forecasts, and has gaps.
//!
//! Its time axis runs on into next week. No order passes the last year that has ended, so no step
//! that is still a forecast is taken.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::wave_months::{self, DIRECTION, HEIGHT, Month};
use crate::error::Result;
use crate::fetch::dap::{Axes, Dataset, Quantity};
use crate::fetch::http::provider_fault;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Period, Route};
use crate::input::units::Unit;

pub(super) static ROUTE: Route = Route {
    input: "waves",
    name: KEY,
    title: "PacIOOS WAVEWATCH III, 0.5°, a step in 9 h",
    terms: "It is free to use and to pass on.",
    credit: "Waves: WAVEWATCH III global model, University of Hawaii, provided by PacIOOS.",
    needs: None,
    address_keys: &[KEY],
    // ERDDAP's keepers block those who make several requests at once.
    connections: 1,
    period: Some(Period {
        default: FIRST_YEAR..=2024,
        available: FIRST_YEAR..=u32::MAX,
    }),
    fallback: None,
    estimate,
    probe,
    download,
};

const KEY: &str = "pacioos";
const FIRST_YEAR: u32 = 2017;
const STEP_DEG: f64 = 0.5;
/// The description, the attributes and the axes take a request each.
const OPENING_REQUESTS: usize = 3;
/// One month in this many may be missing. More would tilt the means toward some seasons.
const MONTHS_PER_MISSING: usize = 12;

static PEAK_PERIOD: Quantity = Quantity {
    server_names: &["Tper"],
    contradictions: &["mean_period"],
    unit: Unit::Second,
    name: "tp",
    attributes: &[
        (
            "standard_name",
            "sea_surface_wave_period_at_variance_spectral_density_maximum",
        ),
        ("units", "s"),
    ],
};

fn estimate(order: &Order) -> Estimate {
    Estimate {
        bytes: wave_months::bytes(order, STEP_DEG),
        requests: (OPENING_REQUESTS + Month::all_of(order).len()) as u64,
    }
}

fn probe(connection: &Connection) -> Result<String> {
    open(connection, connection.address(KEY))?.probe()
}

fn open<'a>(connection: &'a Connection, address: &str) -> Result<Dataset<'a>> {
    Dataset::open(
        &connection.client,
        address,
        &[&HEIGHT, &PEAK_PERIOD, &DIRECTION],
    )
}

fn download(job: &Job) -> Result<Delivery> {
    job.connection
        .with_mirrors(KEY, |address| download_from(job, address))
}

fn download_from(job: &Job, address: &str) -> Result<Delivery> {
    let dataset = open(&job.connection, address)?;
    let axes = dataset.axes()?;
    let months = Month::all_of(job.order);
    let max_missing = months.len() / MONTHS_PER_MISSING;

    let missing = AtomicUsize::new(0);
    let files = job.for_each("months", &months, |&month| {
        let file = download_month(job, &dataset, &axes, month)?;
        if file.is_none() && missing.fetch_add(1, Ordering::Relaxed) >= max_missing {
            return Err(provider_fault(format!(
                "{address}: {month} has no waves in the region, which makes too many months \
                 without. The model leaves out enclosed seas, such as the Mediterranean. Choose \
                 other --years, or another --source"
            )));
        }
        Ok(file)
    })?;
    Ok(Delivery::of(files.into_iter().flatten().collect()))
}

/// Gives the name of a month's file, unless the month has no steps.
fn download_month(
    job: &Job,
    dataset: &Dataset,
    axes: &Axes,
    month: Month,
) -> Result<Option<String>> {
    let name = month.file_name(job);
    let read = || {
        let cut = wave_months::read(job, dataset, axes, month)?;
        wave_months::tell_of_gaps(job, &cut, month);
        Ok(cut)
    };

    // An empty month must get no file, and that is known only once it has been read.
    let fresh = if job.has_piece(&name) {
        None
    } else {
        Some(read()?)
    };
    if fresh.as_ref().is_some_and(|cut| cut.layers.len() == 0) {
        return Ok(None);
    }
    job.piece(&name, |path| {
        let cut = fresh.map_or_else(read, Ok)?;
        cut.write(path, job.route, None)?;
        Ok(cut.address)
    })?;
    Ok(Some(name))
}
