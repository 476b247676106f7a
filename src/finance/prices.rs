//! Moving dollars between years by the US consumer price index (BLS series CUUR0000SA0).

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::de::{Deserialize, Deserializer, Error};

use crate::table::Table;

static INDEX: LazyLock<BTreeMap<u32, f64>> = LazyLock::new(|| {
    let rows = Table::built_in(
        include_str!("../../tables/us_cpi.csv"),
        ["year", "cpi_u_annual_average"],
    );
    rows.into_iter()
        .map(|[year, index]| (year as u32, index))
        .collect()
});

/// What a dollar of the year `from` is worth in the year `to`. Both have passed [`price_year`].
pub(super) fn factor(from: u32, to: u32) -> f64 {
    INDEX[&to] / INDEX[&from]
}

/// Reads a setting that must be a year of the index.
pub(crate) fn price_year<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let year = u32::deserialize(from)?;
    if INDEX.contains_key(&year) {
        return Ok(year);
    }
    let (first, last) = (
        INDEX.keys().min().unwrap_or(&0),
        INDEX.keys().max().unwrap_or(&0),
    );
    Err(D::Error::custom(format!(
        "found {year}; the price index runs from {first} to {last}, so give one of those years"
    )))
}
