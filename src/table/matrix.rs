//! A table of sea states: wave height down the first column, and period along the header.

use super::{PowerUnit, Table, is_numeric, matrix_doubts, matrix_heights};
use crate::error::Result;
use crate::record::PeriodKind;
use crate::text::{Notice, slug};

/// No sea state is higher or longer than these, so a larger value must be in another unit.
const MAX_HEIGHT_M: f64 = 35.0;
const MAX_PERIOD_S: f64 = 60.0;

/// The international foot.
const METRES_PER_FOOT: f64 = 0.3048;
const FOOT_WORDS: &[&str] = &["ft", "feet", "pies"];

/// The words by which a corner cell may name the wave height.
const HEIGHT_WORDS: &[&str] = &[
    "hs", "hm0", "height", "heights", "altura", "alturas", "hrms", "h10", "hmean",
];
/// The words by which it may name each period. If it names several, the first of these holds.
const PERIOD_WORDS: [(PeriodKind, &[&str]); 4] = [
    (PeriodKind::Te, &["te", "tm10"]),
    (PeriodKind::Tp, &["tp", "tpeak"]),
    (PeriodKind::Tm01, &["tm01", "t01"]),
    (PeriodKind::Tm02, &["tm02", "t02", "tz"]),
];
/// The phrases by which it may name them, as slugs.
const PERIOD_PHRASES: [(PeriodKind, [&str; 2]); 2] = [
    (PeriodKind::Te, ["energy_period", "periodo_de_energia"]),
    (PeriodKind::Tp, ["peak_period", "periodo_pico"]),
];
const ANY_PERIOD_WORDS: &[&str] = &["period", "periods", "periodo", "periodos"];

/// A value for each bin of wave height and period, such as a device's power.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SeaStateMatrix {
    /// The centres of the bins of height, in rising order.
    pub(crate) heights_m: Vec<f64>,
    /// The centres of the bins of period, in rising order.
    pub(crate) periods_s: Vec<f64>,
    /// The values of one height follow each other. A blank cell is 0.
    pub(crate) values: Vec<f64>,
    /// The period that the corner cell names, as in `kW:hs_m/te_s`, or else that a title does.
    pub(crate) period_kind: Option<PeriodKind>,
}

impl SeaStateMatrix {
    /// Its largest value.
    pub(crate) fn peak(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    pub(crate) fn parse(name: &str, text: &str) -> Result<Self> {
        Self::from_table(&parse_table(name, text)?)
    }

    /// Reads a matrix of power as kW. It also gives the unit that the file states, if any, and
    /// what is in doubt.
    pub(crate) fn parse_power(
        name: &str,
        text: &str,
    ) -> Result<(Self, Option<PowerUnit>, Vec<Notice>)> {
        let table = parse_table(name, text)?;
        let unit = PowerUnit::of_matrix(&table)?;
        let mut matrix = Self::from_table(&table)?;
        if let Some(unit) = unit {
            for value in &mut matrix.values {
                *value = unit.to_kw(*value);
            }
        }
        let doubts = matrix_doubts::of(&table, &matrix);
        Ok((matrix, unit, doubts))
    }

    fn from_table(table: &Table) -> Result<Self> {
        let mut periods_s = table.header_numbers()?;
        let mut heights = Vec::new();
        let mut rows = Vec::new();
        for row in 0..table.len() {
            rows.push(read_values(table, row)?);
            heights.push(table.number(row, 0)?);
        }

        let has_periods_first = names_period_first(table);
        if has_periods_first {
            let column = |index| rows.iter().map(|row| row[index]).collect();
            rows = (0..periods_s.len()).map(column).collect();
            std::mem::swap(&mut heights, &mut periods_s);
        }
        let metres_per_unit = if is_in_feet(table) {
            METRES_PER_FOOT
        } else {
            1.0
        };
        let scale = metres_per_unit * matrix_heights::significant_per_stated(table)?;
        let mut heights_m: Vec<f64> = heights.iter().map(|it| it * scale).collect();

        // A matrix may be printed like a chart, with the highest waves at the top.
        if heights_m.first() > heights_m.last() {
            heights_m.reverse();
            rows.reverse();
        }
        if periods_s.first() > periods_s.last() {
            periods_s.reverse();
            rows.iter_mut().for_each(|row| row.reverse());
        }
        check_axis(table, &heights_m, "heights, in metres,", MAX_HEIGHT_M)?;
        check_axis(table, &periods_s, "periods, in seconds,", MAX_PERIOD_S)?;
        check_orientation(table, &heights_m, &periods_s, has_periods_first)?;

        Ok(Self {
            heights_m,
            periods_s,
            values: rows.concat(),
            period_kind: period_kind(table),
        })
    }
}

fn parse_table(name: &str, text: &str) -> Result<Table> {
    let expected = "a header of a corner cell such as `kW:hs_m/te_s` and then the periods";
    let mut table = Table::parse(name, text, is_matrix_header, expected)?;
    table.lift_footnotes();
    table.lift_side_labels();
    Ok(table)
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

/// The periods that a label names.
pub(super) fn periods_in(label: &str) -> Vec<PeriodKind> {
    let label = slug(label);
    let mut kinds = Vec::new();
    for (kind, words) in PERIOD_WORDS {
        kinds.extend(position_of(words, &label).map(|_| kind));
    }
    for (kind, phrases) in PERIOD_PHRASES {
        if phrases.iter().any(|phrase| label.contains(phrase)) {
            kinds.push(kind);
        }
    }
    kinds
}

/// The period that the corner cell names, or else the only one that the titles name.
fn period_kind(table: &Table) -> Option<PeriodKind> {
    if let Some(&kind) = periods_in(&table.header()[0]).first() {
        return Some(kind);
    }
    let kinds = periods_in(&table.titles.join(" "));
    let first = *kinds.first()?;
    kinds.iter().all(|&kind| kind == first).then_some(first)
}

/// Whether the corner cell puts the periods down the first column, by naming them first or alone
/// under a title that names the heights.
fn names_period_first(table: &Table) -> bool {
    let corner = slug(&table.header()[0]);
    let names = PERIOD_WORDS.iter().map(|(_, words)| *words);
    let positions = names.chain([ANY_PERIOD_WORDS]);
    let period = positions
        .filter_map(|words| position_of(words, &corner))
        .min();
    match (period, position_of(HEIGHT_WORDS, &corner)) {
        (Some(period), Some(height)) => period < height,
        (Some(_), None) => table.titles.last().is_some_and(|title| {
            position_of(HEIGHT_WORDS, &slug(title)).is_some() && periods_in(title).is_empty()
        }),
        (None, _) => false,
    }
}

/// Whether the corner cell gives the heights in feet, or leaves their unit to a title that does.
fn is_in_feet(table: &Table) -> bool {
    let has = |words, label: &str| position_of(words, &slug(label)).is_some();
    // A title with a number, as in `Hs up to 30 ft`, gives a limit and not the unit of the axis.
    let gives_feet = |title: &String| {
        let has_number = slug(title).split('_').any(is_numeric);
        has(HEIGHT_WORDS, title) && has(FOOT_WORDS, title) && !has_number
    };
    let corner = &table.header()[0];
    has(FOOT_WORDS, corner) || (!has(&["m"], corner) && table.titles.iter().any(gives_feet))
}

/// Fails if the axes are the other way round. The middle of a matrix is a sea whose period in
/// seconds is well above its height in metres, since steeper waves would break.
fn check_orientation(
    table: &Table,
    heights_m: &[f64],
    periods_s: &[f64],
    has_periods_first: bool,
) -> Result<()> {
    let middle = |axis: &[f64]| axis[0].midpoint(axis[axis.len() - 1]);
    if middle(heights_m) <= middle(periods_s) {
        return Ok(());
    }
    let remedy = if has_periods_first {
        "It names the period before the height in its corner cell. If the heights run down the \
         first column, write `hs_m/te_s` there, or `hs_m/tp_s`"
    } else {
        "If the periods run down the first column, write `te_s/hs_m` in its corner cell, or \
         `tp_s/hs_m`; for heights in feet, write `hs_ft`"
    };
    Err(table.error(&format!(
        "is read as heights up to {} m at periods up to {} s, which no sea has. {remedy}",
        heights_m[heights_m.len() - 1],
        periods_s[periods_s.len() - 1]
    )))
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
