//! The CAWCR wave hindcast of Australia's Bureau of Meteorology and CSIRO, from THREDDS.

use super::wave_months::{self, DIRECTION, HEIGHT, Month};
use crate::error::Result;
use crate::fetch::dap::{self, Cut, Dataset, Quantity};
use crate::fetch::http::provider_fault;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Period, Route};
use crate::input::units::Unit;

pub(super) static ROUTE: Route = Route {
    input: "waves",
    name: KEY,
    title: "CAWCR wave hindcast, 0.4°, a step in 9 h",
    terms: "It must be credited, and passing its files on is restricted. Read its licence at \
            data.csiro.au before you share them.",
    credit: "Waves: CAWCR Wave Hindcast, Bureau of Meteorology and CSIRO © 2013.",
    needs: None,
    address_keys: &[KEY],
    connections: 1,
    period: Some(Period {
        default: FIRST_YEAR..=FIRST_YEAR + 9,
        available: FIRST_YEAR..=u32::MAX,
    }),
    fallback: Some("pacioos"),
    estimate,
    probe,
    download,
};

const KEY: &str = "cawcr";
/// The model and some of its names changed in June 2013.
const FIRST_YEAR: u32 = 2014;
const STEP_DEG: f64 = 0.4;
/// An address has this in the place of the year and the month.
const DATE_MARK: &str = "YYYYMM";
/// The description, the attributes, the axes and the values take a request each.
const REQUESTS_PER_MONTH: usize = 4;
/// A hindcast has no gaps, so a month with less than this share of its steps is unfinished.
const MIN_STEP_SHARE: f64 = 0.9;

/// WAVEWATCH III calls this the mean period T0m1, and its standard name speaks of the wind sea. It
/// is the energy period of the whole spectrum.
static ENERGY_PERIOD: Quantity = Quantity {
    server_names: &["t0m1", "tm0m1"],
    contradictions: &["density_maximum"],
    unit: Unit::Second,
    name: "te",
    attributes: &[
        (
            "standard_name",
            "sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment",
        ),
        ("units", "s"),
    ],
};

fn estimate(order: &Order) -> Estimate {
    Estimate {
        bytes: wave_months::bytes(order, STEP_DEG),
        requests: (REQUESTS_PER_MONTH * Month::all_of(order).len()) as u64,
    }
}

fn probe(connection: &Connection) -> Result<String> {
    let first = Month {
        year: FIRST_YEAR,
        number: 1,
    };
    open(connection, connection.address(KEY), first)?.probe()
}

fn download(job: &Job) -> Result<Delivery> {
    let files = job.for_each("months", &Month::all_of(job.order), |&month| {
        let name = month.file_name(job);
        job.piece(&name, |path| {
            let cut = job
                .connection
                .with_mirrors(KEY, |address| read(job, address, month))?;
            wave_months::tell_of_gaps(job, &cut, month);
            cut.write(path, job.route, None)?;
            Ok(cut.address)
        })?;
        Ok(name)
    })?;
    Ok(Delivery::of(files))
}

fn open<'a>(connection: &'a Connection, address: &str, month: Month) -> Result<Dataset<'a>> {
    let date = format!("{}{:02}", month.year, month.number);
    let address = dap::dated(address, DATE_MARK, &date)?;
    Dataset::open(
        &connection.client,
        &address,
        &[&HEIGHT, &ENERGY_PERIOD, &DIRECTION],
    )
}

/// Each month is described anew, since nothing promises that its packing is that of the last.
fn read(job: &Job, address: &str, month: Month) -> Result<Cut> {
    let dataset = open(&job.connection, address, month)?;
    let cut = wave_months::read(job, &dataset, &dataset.axes()?, month)?;

    let found = cut.layers.len();
    let full = month.full_steps();
    if (found as f64) < MIN_STEP_SHARE * full as f64 {
        return Err(provider_fault(format!(
            "{}: only {found} of the {full} steps of {month} have waves in the region. The file \
             may be unfinished, or the sea frozen or too small for the model. Choose other \
             --years, or another --source",
            cut.address
        )));
    }
    Ok(cut)
}
