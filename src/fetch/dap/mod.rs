//! A client for DAP2, which ERDDAP and THREDDS serve.
//!
//! A route opens a `Dataset`, chooses nodes on its `Axes`, and reads them as a `Cut`, which it
//! checks and writes. The parsers are pure, and take nothing in a reply on trust.

mod axes;
mod cut;
mod das;
mod dataset;
mod dds;
mod dods;
mod packing;
mod quantity;
mod selection;
#[cfg(test)]
mod tests;
mod tokens;

pub(super) use axes::{Area, Axes, Layers};
pub(super) use cut::Cut;
pub(super) use dataset::Dataset;
pub(super) use quantity::Quantity;

use super::route::Order;
use crate::error::{Error, Result};

/// DAP2 sends a short in as many bytes as a float.
const BYTES_PER_VALUE: f64 = 4.0;

/// The bytes of one map of an order's area, on a grid with this spacing.
pub(super) fn map_bytes(order: &Order, step_deg: f64) -> f64 {
    let columns = (order.area.east - order.area.west) / step_deg + 2.0;
    let rows = (order.area.north - order.area.south) / step_deg + 2.0;
    BYTES_PER_VALUE * columns * rows
}

/// An address with `date` in the place of its `mark`, such as `MM`.
///
/// Without the mark, one month's file would stand for every month.
pub(super) fn dated(address: &str, mark: &str, date: &str) -> Result<String> {
    match address.rsplit_once(mark) {
        Some((before, after)) => Ok(format!("{before}{date}{after}")),
        None => Err(Error::input(format!(
            "{address}: this source has a file for each month. In the file of --sources, write \
             {mark} where the date goes in its address"
        ))),
    }
}

/// Gives `bytes` to each parser, and panics if one of them breaks its promise.
#[cfg(any(fuzzing, test))]
pub(crate) fn parse_every_way(bytes: &[u8]) {
    for array in dods::parse(bytes).unwrap_or_default() {
        let shape = array.declaration.shape();
        assert_eq!(array.numbers.len(), shape.iter().product::<usize>());
        assert!(array.numbers.len() <= bytes.len());
    }
    if let Some(message) = dods::error_message(bytes) {
        assert!(!message.contains(char::is_control));
    }

    let text = String::from_utf8_lossy(bytes);
    assert!(dds::parse(&text).unwrap_or_default().len() <= text.len());
    for attributes in das::parse(&text).unwrap_or_default().values() {
        if let Ok(packing) = packing::Packing::of(dds::Type::Int16, attributes) {
            assert!(packing.value(f64::NAN).is_nan());
        }
    }
}
