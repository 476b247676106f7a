//! What a source must tell of itself, and what it is asked for.

use std::ops::RangeInclusive;

use super::job::{Connection, Job};
use crate::error::Result;
use crate::grid::Bounds;
use crate::text::TextBuf;

/// The first and the last year.
pub(crate) type Years = RangeInclusive<u32>;

/// One input from one source.
pub(crate) struct Route {
    /// The input's key in a pipeline, or `boundary`.
    pub(crate) input: &'static str,
    /// The name that `--source` takes.
    pub(crate) name: &'static str,
    /// The product and its resolution.
    pub(crate) title: &'static str,
    /// The licence or the terms of use, in whole sentences.
    pub(crate) terms: &'static str,
    /// The line that every output must carry.
    pub(crate) credit: &'static str,
    /// What the user must have before it works, such as an account.
    pub(crate) needs: Option<&'static str>,
    /// Its keys in the table of addresses.
    pub(crate) address_keys: &'static [&'static str],
    /// The most requests that it may have under way, from 1 to 4.
    pub(crate) connections: usize,
    /// It is `None` if the source has no years to choose from.
    pub(crate) period: Option<Period>,
    /// The name of the route that stands in if this one gives nothing.
    pub(crate) fallback: Option<&'static str>,
    /// Works out the size of an order. It touches neither the network nor the disk.
    pub(crate) estimate: fn(&Order) -> Estimate,
    /// Tries the source with a few kB, and says what it found.
    pub(crate) probe: fn(&Connection) -> Result<String>,
    /// Gets an order, as pieces of its job. It is called again after any stop.
    pub(crate) download: fn(&Job) -> Result<Delivery>,
}

/// The years of a source.
pub(crate) struct Period {
    pub(crate) default: Years,
    /// The last year may be `u32::MAX`. No order passes the last year that has ended.
    pub(crate) available: Years,
}

/// What a pipeline needs of one input.
#[derive(Debug, Clone)]
pub(crate) struct Order {
    pub(crate) input: &'static str,
    /// The region with its margin. The west edge is from -180° on, and the east may pass 180°.
    pub(crate) area: Bounds,
    /// They are `None` if the route has no period.
    pub(crate) years: Option<Years>,
    /// The ocean's levels must reach or pass this depth. It is 0 for any other input.
    pub(crate) deepest_intake_m: f64,
    /// Whether a plant can use the salinity that comes with the ocean's temperature.
    pub(crate) wants_salinity: bool,
    /// The ISO 3166 code of three letters, for a boundary.
    pub(crate) country: Option<String>,
}

/// The size of a download, as the source's layout gives it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) bytes: f64,
    pub(crate) requests: u64,
}

/// The files that make an input.
#[derive(Debug, Clone, Default)]
pub(crate) struct Delivery {
    /// The names of the job's pieces.
    pub(crate) files: Vec<String>,
    /// Any keys that the pipeline's entry needs beside `path`.
    pub(crate) keys: toml::Table,
    /// A sentence without its full stop, which every output repeats.
    pub(crate) caveat: Option<TextBuf>,
}

impl Delivery {
    pub(crate) fn of(files: Vec<String>) -> Self {
        Self {
            files,
            ..Self::default()
        }
    }
}
