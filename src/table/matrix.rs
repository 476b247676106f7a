//! A table of sea states: wave height down the first column, and period along the header.

use super::{PowerUnit, Table, is_numeric};
use crate::error::Result;
use crate::record::PeriodKind;
use crate::text::slug;

/// No sea state is higher or longer than these, so a larger value must be in another unit.
const MAX_HEIGHT_M: f64 = 35.0;
const MAX_PERIOD_S: f64 = 60.0;

/// The international foot.
const METRES_PER_FOOT: f64 = 0.3048;
const FOOT_WORDS: &[&str] = &["ft", "feet", "pies"];

/// The words by which a corner cell may name the significant wave height.
const HEIGHT_WORDS: &[&str] = &["hs", "hm0"];
/// The words by which it may name each period. If it names several, the first of these holds.
const PERIOD_WORDS: [(PeriodKind, &[&str]); 4] = [
    (PeriodKind::Te, &["te"]),
    (PeriodKind::Tp, &["tp"]),
    (PeriodKind::Tm01, &["tm01"]),
    (PeriodKind::Tm02, &["tm02", "tz"]),
];

/// A value for each bin of wave height and period, such as a device's power.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SeaStateMatrix {
    /// The centres of the bins of height, in rising order.
    pub(crate) heights_m: Vec<f64>,
    /// The centres of the bins of period, in rising order.
    pub(crate) periods_s: Vec<f64>,
    /// The values of one height follow each other. A blank cell is 0.
    pub(crate) values: Vec<f64>,
    /// The period that the corner cell names, as in `kW:hs_m/te_s`.
    pub(crate) period_kind: Option<PeriodKind>,
}

impl SeaStateMatrix {
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self> {
        Self::from_table(&parse_table(name, text)?)
    }

    /// Reads a matrix of power as kW. It also gives the unit that the file states, if any.
    pub(crate) fn parse_power(name: &str, text: &str) -> Result<(Self, Option<PowerUnit>)> {
        let table = parse_table(name, text)?;
        let unit = PowerUnit::of_matrix(&table)?;
        let mut matrix = Self::from_table(&table)?;
        if let Some(unit) = unit {
            for value in &mut matrix.values {
                *value = unit.to_kw(*value);
            }
        }
        Ok((matrix, unit))
    }

    fn from_table(table: &Table) -> Result<Self> {
        let period_kind = period_in_corner(table)?;
        let is_in_feet = position_of(FOOT_WORDS, &slug(&table.header()[0])).is_some();
        let metres_per_unit = if is_in_feet { METRES_PER_FOOT } else { 1.0 };
        let periods_s = table.header_numbers()?;

        let mut heights_m = Vec::new();
        let mut rows = Vec::new();
        for row in 0..table.len() {
            rows.push(read_values(table, row)?);
            heights_m.push(table.number(row, 0)? * metres_per_unit);
        }

        // A matrix may be printed like a chart, with the highest waves at the top.
        if heights_m.first() > heights_m.last() {
            heights_m.reverse();
            rows.reverse();
        }
        check_axis(table, &heights_m, "heights, in metres,", MAX_HEIGHT_M)?;
        check_axis(table, &periods_s, "periods, in seconds,", MAX_PERIOD_S)?;

        Ok(Self {
            heights_m,
            periods_s,
            values: rows.concat(),
            period_kind,
        })
    }
}

fn parse_table(name: &str, text: &str) -> Result<Table> {
    let expected = "a header of a corner cell such as `kW:hs_m/te_s` and then the periods";
    Table::parse(name, text, is_matrix_header, expected)
}

/// Whether `cells` are a corner cell and then two or more numbers, after any empty margin.
fn is_matrix_header(cells: &[String]) -> bool {
    let Some(first_period) = cells.iter().position(|cell| is_numeric(cell)) else {
        return false;
    };
    let (labels, periods) = cells.split_at(first_period);
    let Some((_corner, margin)) = labels.split_last() else {
        return false;
    };
    let has_periods = periods.len() >= 2 && periods.iter().all(|cell| is_numeric(cell));
    has_periods && margin.iter().all(String::is_empty)
}

/// The period that the corner cell names. It fails if that cell shows the axes to be swapped.
fn period_in_corner(table: &Table) -> Result<Option<PeriodKind>> {
    let corner = slug(&table.header()[0]);
    for (kind, words) in PERIOD_WORDS {
        let Some(period_position) = position_of(words, &corner) else {
            continue;
        };
        if let Some(height_position) = position_of(HEIGHT_WORDS, &corner)
            && period_position < height_position
        {
            return Err(table.error(
                "names the period before the height in its corner cell. Put heights down the \
                 first column and periods along the header, under `hs_m/te_s`",
            ));
        }
        return Ok(Some(kind));
    }
    Ok(None)
}

/// Where the first of `words` stands among the words of a slug.
fn position_of(words: &[&str], slug: &str) -> Option<usize> {
    slug.split('_').position(|word| words.contains(&word))
}

/// The values of one height. A blank or a dash is 0.
fn read_values(table: &Table, row: usize) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for column in 1..table.header().len() {
        if table.text(row, column) == "-" {
            values.push(0.0);
        } else {
            values.push(table.optional_number(row, column)?.unwrap_or(0.0));
        }
    }

    if values.iter().any(|&value| value < 0.0) {
        return Err(table.row_error(row, "has a negative value. Give 0 or more"));
    }
    Ok(values)
}

fn check_axis(table: &Table, centres: &[f64], description: &str, max: f64) -> Result<()> {
    if let [first, .., last] = *centres
        && first >= 0.0
        && last <= max
        && centres.is_sorted_by(|lower, higher| lower < higher)
    {
        return Ok(());
    }
    Err(table.error(&format!(
        "needs two or more {description} in order, each once, from 0 to {max}"
    )))
}
