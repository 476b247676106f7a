//! Downloading a pipeline's inputs. No other module touches the network.
//!
//! The `plan` gives each input a route and an order. The route gets the order as a `job`, and
//! writes it a piece at a time into its `store`. Only when all of it is there, and the atlas finds
//! it plausible, is the `study` pointed at it.

mod dap;
mod describe;
mod http;
mod job;
pub(crate) mod needs;
mod pieces;
mod plan;
mod probe;
mod rewrite;
mod route;
mod routes;
mod sources;
mod store;
mod study;
mod supply;
mod verify;
mod zarr;

use std::time::{SystemTime, UNIX_EPOCH};

#[cfg(any(fuzzing, test))]
pub(crate) use dap::parse_every_way as parse_dap_every_way;
pub(crate) use describe::{DownloadPlan, InputPlan, PlanDescription, describe};
pub(crate) use plan::{Choices, input_named, route_named, steps};
pub(crate) use probe::{Trial, Verdict, probe};
pub(crate) use route::{Route, Years};
pub(crate) use routes::{ERA5_DATASET, Era5Form, Subset};
pub(crate) use sources::Sources;
pub(crate) use study::Study;
pub(crate) use supply::{Supplied, Supplier};

use crate::calendar::{Calendar, Date};

/// The parsers of Zarr stores and of zones, which the fuzz target calls.
#[cfg(any(fuzzing, test))]
pub(crate) mod store_parsers {
    pub(crate) use super::routes::marine_regions::reply::parse as zone_areas;
    pub(crate) use super::zarr::Metadata as ZarrMetadata;
}

/// The date in UTC.
fn today() -> Date {
    let elapsed = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default();
    Calendar::Gregorian.date(elapsed.as_secs() as i64)
}
