//! Moving dollars between years by the US consumer price index.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::de::{Deserialize, Deserializer, Error};

use crate::table::Table;

/// The yearly mean of the index, from series CUUR0000SA0 of the US Bureau of Labor Statistics.
static PRICE_INDEX: LazyLock<BTreeMap<u32, f64>> = LazyLock::new(|| {
    let rows = Table::built_in(
        include_str!("../../tables/us_cpi.csv"),
        ["year", "cpi_u_annual_average"],
    );
    rows.into_iter()
        .map(|[year, index]| (year as u32, index))
        .collect()
});

/// What a dollar of `from_year` is worth in `to_year`. Both must have passed [`price_year`].
pub(super) fn factor(from_year: u32, to_year: u32) -> f64 {
    PRICE_INDEX[&to_year] / PRICE_INDEX[&from_year]
}

/// Reads a setting that must be a year of the index.
pub(crate) fn price_year<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    let year = u32::deserialize(deserializer)?;
    if PRICE_INDEX.contains_key(&year) {
        return Ok(year);
    }

    let first = PRICE_INDEX.keys().min().expect("a table has rows");
    let last = PRICE_INDEX.keys().max().expect("a table has rows");
    Err(D::Error::custom(format!(
        "found {year}; the price index runs from {first} to {last}, so give one of those years"
    )))
}
