//! Tables that belong to a device or to a sea's statistics, and are no series.

use std::path::Path;

use serde::Serialize;

use super::sheets_of;
use crate::input::text;
use crate::table::{PowerUnit, SeaStateMatrix, Table};
use crate::text::slug;

const SPEED_WORDS: [&str; 8] = [
    "speed",
    "wind",
    "windspeed",
    "velocity",
    "velocidad",
    "viento",
    "ws",
    "v",
];
const POWER_WORDS: [&str; 2] = ["power", "potencia"];
/// A table with one of these is a turbine's log, or a list of sites.
const RECORD_WORDS: [&str; 8] = [
    "time",
    "date",
    "timestamp",
    "datetime",
    "month",
    "fecha",
    "mes",
    "lat",
];
/// Rounded percentages miss 100 by no more than this.
const TOTAL_TOLERANCE_PCT: f64 = 1.0;

/// A power curve, a power matrix or a scatter diagram.
#[derive(Serialize)]
pub(crate) struct DeviceFileDescription {
    file: String,
    format: &'static str,
    /// What it is, in words.
    pub(crate) holds: &'static str,
    /// Where a pipeline names it.
    pub(crate) use_as: &'static str,
    /// The first sheet that holds it, if the file is a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
}

impl DeviceFileDescription {
    pub(super) fn of(path: &Path) -> Option<Self> {
        let mut sheets = sheets_of(path).into_iter();
        sheets.find_map(|sheet| Self::of_sheet(path, sheet))
    }

    pub(super) fn of_sheet(path: &Path, sheet: Option<String>) -> Option<Self> {
        if !text::is_table(path) {
            return None;
        }
        let text = text::read_sheet(path, sheet.as_deref()).ok()?;
        let (holds, use_as) = if is_power_curve(&text) {
            ("a turbine's power curve", "`power_curve` of a wind plant")
        } else {
            matrix_kind(&text)?
        };
        Some(Self {
            file: path.display().to_string(),
            format: "table",
            holds,
            use_as,
            sheet,
        })
    }
}

/// Whether a table gives a power for each of some rising speeds.
fn is_power_curve(text: &str) -> bool {
    let is_header = |cells: &[String]| speed_column(cells).is_some();
    let Ok(table) = Table::parse("", text, is_header, "") else {
        return false;
    };
    let speeds = speed_column(table.header()).and_then(|column| table.numbers(column).ok());
    speeds.is_some_and(|speeds| speeds.is_sorted() && speeds.first() < speeds.last())
}

/// The column of speeds in a header that has one of power too, and none of times.
fn speed_column(header: &[String]) -> Option<usize> {
    let has =
        |heading: &str, words: &[&str]| slug(heading).split('_').any(|it| words.contains(&it));
    let is_power = |heading: &String| {
        let has_unit = slug(heading)
            .split('_')
            .any(|it| PowerUnit::named(it).is_some());
        has_unit || has(heading, &POWER_WORDS)
    };
    if !header.iter().any(is_power) || header.iter().any(|it| has(it, &RECORD_WORDS)) {
        return None;
    }
    let mut headings = header.iter();
    headings.position(|heading| has(heading, &SPEED_WORDS) && !is_power(heading))
}

/// What a table of sea states is, by its unit or else by its sum, and where it is named.
fn matrix_kind(text: &str) -> Option<(&'static str, &'static str)> {
    let matrix = SeaStateMatrix::parse("", text).ok()?;
    let total: f64 = matrix.values.iter().sum();
    if let Ok((_, Some(_), _)) = SeaStateMatrix::parse_power("", text) {
        return Some((
            "a wave device's power matrix",
            "`power_matrix` of a wave plant",
        ));
    }
    if (total - 100.0).abs() <= TOTAL_TOLERANCE_PCT {
        return Some((
            "a scatter diagram of sea states",
            "`scatter` of `seascreen plant wave`",
        ));
    }
    Some((
        "a power matrix that states no unit, or a scatter diagram that is not in percent",
        "`power_matrix` of a wave plant or, in percent, `scatter` of `seascreen plant wave`",
    ))
}
