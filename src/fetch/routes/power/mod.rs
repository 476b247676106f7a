//! NASA POWER: hourly wind and air from MERRA-2, and sunshine from CERES, in two Zarr stores.
//!
//! A chunk of these stores holds years of a few nodes, and the readers want hours of many. So each
//! chunk is first kept as a part, and the parts are then joined into one file for each year.

mod axes;
mod parts;
mod products;
mod record;

use self::products::{AIR_PRODUCT, Product, SUNSHINE_PRODUCT, WIND_AND_AIR_PRODUCT, WIND_PRODUCT};
use self::record::Record;
use crate::error::Result;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Period, Route, Years};
use crate::fetch::zarr::Store;

/// These years are one chunk of MERRA-2's store, but for their last day.
const DEFAULT_YEARS: Years = 2013..=2020;

pub(super) static WIND: Route = Route {
    input: "wind",
    name: "power",
    title: "NASA POWER (MERRA-2), hourly speed at 10 and 50 m, 0.5° by 0.625°",
    terms: "CC BY 4.0. It may be used and passed on freely, with its credit.",
    credit: "NASA Langley Research Center, POWER project; MERRA-2 by NASA GMAO",
    needs: None,
    address_keys: &[products::MERRA_2.address_key],
    connections: 4,
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: products::MERRA_2.first_year..=u32::MAX,
    }),
    fallback: None,
    estimate: |order| WIND_PRODUCT.estimate(order),
    probe: |connection| probe(connection, &WIND_PRODUCT),
    download: |job| download(job, &WIND_PRODUCT),
};

/// The turbines take the air's density from the wind's own files, which doubles their size.
pub(super) static WIND_AND_AIR: Route = Route {
    name: "power-air",
    title: "NASA POWER (MERRA-2), hourly speed at 10 and 50 m with the air's temperature and \
            pressure, 0.5° by 0.625°",
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: products::MERRA_2.first_year..=u32::MAX,
    }),
    estimate: |order| WIND_AND_AIR_PRODUCT.estimate(order),
    probe: |connection| probe(connection, &WIND_AND_AIR_PRODUCT),
    download: |job| download(job, &WIND_AND_AIR_PRODUCT),
    ..WIND
};

pub(super) static AIR: Route = Route {
    input: "air_temperature",
    title: "NASA POWER (MERRA-2), hourly temperature at 2 m, 0.5° by 0.625°",
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: products::MERRA_2.first_year..=u32::MAX,
    }),
    estimate: |order| AIR_PRODUCT.estimate(order),
    probe: |connection| probe(connection, &AIR_PRODUCT),
    download: |job| download(job, &AIR_PRODUCT),
    ..WIND
};

pub(super) static SUNSHINE: Route = Route {
    input: "solar",
    title: "NASA POWER (CERES SYN1deg), hourly global and direct normal irradiance, 1°",
    credit: "NASA Langley Research Center, POWER project; CERES SYN1deg",
    address_keys: &[products::CERES.address_key],
    period: Some(Period {
        default: DEFAULT_YEARS,
        available: products::CERES.first_year..=u32::MAX,
    }),
    estimate: |order| SUNSHINE_PRODUCT.estimate(order),
    probe: |connection| probe(connection, &SUNSHINE_PRODUCT),
    download: |job| download(job, &SUNSHINE_PRODUCT),
    ..WIND
};

/// Reads the description of each variable, and the latitudes, which tries the compressor too.
fn probe(connection: &Connection, product: &Product) -> Result<String> {
    let store = Store::open(connection, product.collection.address_key)?;
    let variables = product.variables_in(&store)?;
    let first = &variables[0];
    let latitudes = store.array(&first.array.dimensions[first.axes.lat])?;
    store.coordinates(&latitudes)?;

    let described = variables.iter().map(|variable| {
        let name = &variable.array.name;
        format!("{name} in {}", variable.units)
    });
    Ok(format!(
        "{}; shape {:?}, in chunks of {:?}",
        Vec::from_iter(described).join(", "),
        first.array.shape,
        first.array.chunk_shape
    ))
}

fn download(job: &Job, product: &Product) -> Result<Delivery> {
    let store = Store::open(&job.connection, product.collection.address_key)?;
    let record = Record::open(job, &store, product)?;
    record.write_years().map(Delivery::of)
}
