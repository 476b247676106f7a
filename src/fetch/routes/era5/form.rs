//! The form that the Climate Data Store takes for ERA5. `seascreen data` prints the same one.

use serde::Serialize;
use serde_json::{Value, json};

use super::span::Span;
use crate::grid::Bounds;
use crate::input::kinds::Era5Request;

pub(crate) const ERA5_DATASET: &str = "reanalysis-era5-single-levels";

/// A request without its years and months.
#[derive(Serialize)]
pub(crate) struct Era5Form {
    product_type: [&'static str; 1],
    variable: &'static [&'static str],
    day: Vec<String>,
    time: Vec<String>,
    /// North, west, south and east.
    area: [f64; 4],
    data_format: &'static str,
    download_format: &'static str,
}

impl Era5Form {
    pub(crate) fn new(request: &Era5Request, bounds: Bounds) -> Self {
        let hours = (0..24).step_by(request.hours_between_steps);
        Self {
            product_type: ["reanalysis"],
            variable: request.variables,
            day: two_digits(1..=31),
            time: hours.map(|hour| format!("{hour:02}:00")).collect(),
            area: [bounds.north, bounds.west, bounds.south, bounds.east],
            data_format: "netcdf",
            download_format: "unarchived",
        }
    }

    /// The whole request for the days of `span`.
    pub(super) fn for_span(&self, span: Span) -> Value {
        let Span { first, last } = span;
        let mut form = json!(self);
        form["year"] = json!(two_digits(first.year..=last.year));
        form["month"] = json!(two_digits(first.month..=last.month));
        if (first.year, first.month) == (last.year, last.month) {
            form["day"] = json!(two_digits(first.day..=last.day));
        }
        form
    }
}

fn two_digits(numbers: impl Iterator<Item = i64>) -> Vec<String> {
    numbers.map(|number| format!("{number:02}")).collect()
}
