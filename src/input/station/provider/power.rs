//! NASA POWER's CSV of one place: hourly, daily, monthly or a climatology.
//!
//! A block above the table gives the place, the clock and each parameter's unit, which depends on
//! the community that was chosen for the download.

use super::{ProviderSeries, SeriesColumn, place_at, place_in_columns, seconds_at};
use crate::calendar::{MONTH_NAMES, SECONDS_PER_DAY, SECONDS_PER_HOUR};
use crate::conversions::DEGREES_PER_HOUR;
use crate::error::Result;
use crate::input::station::marks;
use crate::input::units::{Affine, Unit};
use crate::record::Sampling;
use crate::table::Table;
use crate::text::slug;

/// Each parameter, with its heading and the kind of its unit.
const PARAMETERS: [(&str, &str, Unit); 7] = [
    ("allsky_sfc_sw_dwn", "ghi_w_m2", Unit::WattPerSquareMetre),
    ("allsky_sfc_sw_dni", "dni_w_m2", Unit::WattPerSquareMetre),
    ("ws50m", "speed50_m_s", Unit::MetrePerSecond),
    ("ws10m", "speed10_m_s", Unit::MetrePerSecond),
    ("ws2m", LOWEST_WIND, Unit::MetrePerSecond),
    ("t2m", "air_c", Unit::Celsius),
    ("ps", "pressure_pa", Unit::Pascal),
];
/// So near the ground, the wind says little of the shear above, and serves only if it is alone.
const LOWEST_WIND: &str = "speed2_m_s";
const END_OF_BLOCK: &str = "-END HEADER-";
const MISSING: f64 = -999.0;
/// A climatology has no year, and is put in this common one.
const NOMINAL_YEAR: f64 = 2001.0;
/// A mean is stamped in the middle of its day or month, so that no offset moves it to another.
const MIDDLE_HOUR: f64 = 12.0;
const MIDDLE_DAY: f64 = 15.0;

/// A parameter's name in lower case, and its values.
type Parameter = (String, Vec<f64>);

pub(super) fn parse(name: &str, text: &str) -> Result<Option<ProviderSeries>> {
    let (block, table) = match text.split_once(END_OF_BLOCK) {
        Some((block, rest)) => {
            // Empty lines stand in for the block, so that a message counts lines as the file does.
            let body = "\n".repeat(block.matches('\n').count()) + rest;
            let expected = "NASA POWER's columns, such as `YEAR,MO,DY` or `PARAMETER,YEAR,JAN`";
            (block, Table::parse(name, &body, is_header, expected)?)
        }
        None => match Table::parse(name, text, is_header_with_parameter, "") {
            Ok(table) => ("", table),
            Err(_) => return Ok(None),
        },
    };

    let is_hourly = table.find(&["hr"])?.is_some();
    let (times, parameters) = match table.find(&["parameter"])? {
        Some(column) => by_month(&table, column)?,
        None => by_row(&table)?,
    };
    let mut series = ProviderSeries {
        times,
        columns: columns(&table, block, parameters, is_hourly)?,
        place: place_in_columns(&table)?.or(place_in(block)),
        sampling: (!is_hourly).then_some(Sampling::Mean),
        is_stamped_at_start: is_hourly,
        ..ProviderSeries::default()
    };
    if is_hourly {
        set_clock(&mut series, block);
    }
    Ok(Some(series))
}

fn is_header(cells: &[String]) -> bool {
    let has = |name: &str| cells.iter().any(|cell| slug(cell) == name);
    (has("year") && (has("dy") || has("doy"))) || (has("parameter") && has("jan"))
}

/// Without the block, only its own names show a table to be POWER's.
fn is_header_with_parameter(cells: &[String]) -> bool {
    let is_own = |cell: &String| slug(cell) == "parameter" || is_parameter(&slug(cell));
    is_header(cells) && cells.iter().any(is_own)
}

fn is_parameter(name: &str) -> bool {
    PARAMETERS.iter().any(|parameter| parameter.0 == name)
}

/// Reads the layout with a row for each hour or day, and a column for each parameter.
fn by_row(table: &Table) -> Result<(Vec<i64>, Vec<Parameter>)> {
    let year = table.require(&["year"])?;
    let hour = table.find(&["hr"])?;
    let day_of_year = table.find(&["doy"])?;
    let (month, day) = match day_of_year {
        Some(column) => (None, column),
        None => (Some(table.require(&["mo"])?), table.require(&["dy"])?),
    };

    let mut times = Vec::with_capacity(table.len());
    for row in 0..table.len() {
        let year = table.number(row, year)?;
        let day = table.number(row, day)?;
        let hour = hour.map_or(Ok(MIDDLE_HOUR), |column| table.number(row, column))?;
        let seconds = match month {
            Some(month) => seconds_at([year, table.number(row, month)?, day, hour, 0.0]),
            None => seconds_at([year, 1.0, 1.0, hour, 0.0])
                .filter(|_| (1.0..=366.0).contains(&day))
                .map(|new_year| new_year + (day as i64 - 1) * SECONDS_PER_DAY),
        };
        times.push(seconds.ok_or_else(|| table.row_error(row, "has no valid date. Mend it"))?);
    }

    let mut parameters = Vec::new();
    for (column, heading) in table.header().iter().enumerate() {
        if is_parameter(&slug(heading)) {
            parameters.push((slug(heading), table.numbers_with_gaps(column)?));
        }
    }
    Ok((times, parameters))
}

/// Reads the layout with a row for each parameter and year, and a column for each month. The
/// column of the whole year is no thirteenth month, and is left out.
fn by_month(table: &Table, name_column: usize) -> Result<(Vec<i64>, Vec<Parameter>)> {
    let year_column = table.find(&["year"])?;
    let mut times = Vec::new();
    let mut parameters: Vec<Parameter> = Vec::new();

    for row in 0..table.len() {
        let name = slug(table.text(row, name_column));
        if !is_parameter(&name) {
            continue;
        }
        let held = parameters.iter().position(|(held, _)| *held == name);
        let index = held.unwrap_or_else(|| {
            parameters.push((name, Vec::new()));
            parameters.len() - 1
        });
        let year = year_column.map_or(Ok(NOMINAL_YEAR), |column| table.number(row, column))?;

        let values = &mut parameters[index].1;
        values.resize(times.len(), f64::NAN);
        for (month, month_name) in (1..).zip(MONTH_NAMES) {
            let column = table.require(&[&month_name.to_lowercase()[..3]])?;
            let seconds = seconds_at([year, f64::from(month), MIDDLE_DAY, MIDDLE_HOUR, 0.0]);
            times.push(seconds.ok_or_else(|| table.row_error(row, "has no valid year. Mend it"))?);
            values.push(table.optional_number(row, column)?.unwrap_or(f64::NAN));
        }
    }
    for (_, values) in &mut parameters {
        values.resize(times.len(), f64::NAN);
    }
    Ok((times, parameters))
}

fn columns(
    table: &Table,
    block: &str,
    mut parameters: Vec<Parameter>,
    is_hourly: bool,
) -> Result<Vec<SeriesColumn>> {
    let mut columns: Vec<SeriesColumn> = Vec::new();
    for (name, heading, unit) in PARAMETERS {
        let Some((_, stored)) = parameters.iter_mut().find(|(held, _)| held == name) else {
            continue;
        };
        if heading == LOWEST_WIND && columns.iter().any(|it| it.heading.starts_with("speed")) {
            continue;
        }

        let units = units_in(block, name).or(only_units(unit));
        let Some(conversion) = units.and_then(|units| conversion(unit, units, is_hourly)) else {
            return Err(table.error(&format!(
                "gives no known unit for `{}` in a block that ends with `{END_OF_BLOCK}`. Download \
                 it again with its header, and leave that in place",
                name.to_uppercase()
            )));
        };
        marks::blank(stored, MISSING);
        let stored = std::mem::take(stored);
        columns.push(SeriesColumn::new(heading, stored, conversion));
    }
    Ok(columns)
}

/// The unit that every community uses. Radiation has none.
fn only_units(unit: Unit) -> Option<&'static str> {
    match unit {
        Unit::MetrePerSecond => Some("m/s"),
        Unit::Celsius => Some("C"),
        Unit::Pascal => Some("kPa"),
        _ => None,
    }
}

/// The unit in the last brackets of a parameter's line, as in `T2M  Temperature at 2 Meters (C)`.
fn units_in<'a>(block: &'a str, name: &str) -> Option<&'a str> {
    let starts_with_name =
        |line: &&str| line.split_whitespace().next().map(slug) == Some(name.into());
    let line = block.lines().find(starts_with_name)?;
    let (_, bracketed) = line.rsplit_once('(')?;
    Some(bracketed.split_once(')')?.0)
}

/// The conversion from `units`, which for radiation may be a sum over the hour or the day.
fn conversion(unit: Unit, units: &str, is_hourly: bool) -> Option<Affine> {
    if let Some(conversion) = unit.conversion_from(units) {
        return Some(conversion);
    }
    if unit != Unit::WattPerSquareMetre {
        return None;
    }

    let joules = match slug(units).as_str() {
        // The agricultural community leaves out the square metre.
        "mj_hr" | "mj_m_2_hr" | "mj_m_2_hour" if is_hourly => 1e6,
        "kw_hr_m_2" | "kwh_m_2" => 1000.0 * SECONDS_PER_HOUR,
        _ => Unit::JoulePerSquareMetre.conversion_from(units)?.scale,
    };
    let seconds = if is_hourly {
        SECONDS_PER_HOUR
    } else {
        SECONDS_PER_DAY as f64
    };
    Some(Affine::times(joules / seconds))
}

/// Reads `Location: Latitude  13.5   Longitude -91.5`.
fn place_in(block: &str) -> Option<[f64; 2]> {
    let block = block.to_lowercase();
    let number_after = |word: &str| {
        let (_, rest) = block.split_once(word)?;
        let mut words = rest.split([' ', '\t', ',', ';', ':', '"', '\r', '\n']);
        words.find(|word| !word.is_empty())?.parse().ok()
    };
    place_at(number_after("longitude")?, number_after("latitude")?)
}

/// Sets the clock. POWER's local solar time, its default, is that of the nearest meridian of a
/// whole hour. Older files do not name their clock, and there the sunshine shows it.
fn set_clock(series: &mut ProviderSeries, block: &str) {
    let names = |clock: &str| slug(block).split('_').any(|word| word == clock);
    if names("utc") {
        return;
    }
    // Adding zero turns -0 into 0.
    let local_hours = series
        .place
        .map(|[lon, _]| (lon / DEGREES_PER_HOUR).round() + 0.0);
    if let Some(hours) = local_hours
        && names("lst")
    {
        series.utc_offset_hours = hours;
        return;
    }

    if let Some(hours) = local_hours
        && sunshine_around(series, MIDDLE_HOUR) >= sunshine_around(series, MIDDLE_HOUR - hours)
    {
        series.utc_offset_hours = hours;
    }
    series.is_clock_assumed = true;
}

/// How well the sunshine gathers around `noon_hour` of the file's clock. It is 0 if there is none.
fn sunshine_around(series: &ProviderSeries, noon_hour: f64) -> f64 {
    let mut columns = series.columns.iter();
    let Some(sunshine) = columns.find(|column| column.heading.ends_with("_w_m2")) else {
        return 0.0;
    };

    let mut sum = 0.0;
    for (&start, &value) in series.times.iter().zip(&sunshine.stored) {
        let middle_hour = start.rem_euclid(SECONDS_PER_DAY) as f64 / SECONDS_PER_HOUR + 0.5;
        let hour_angle = (DEGREES_PER_HOUR * (middle_hour - noon_hour)).to_radians();
        sum += value.max(0.0) * hour_angle.cos();
    }
    sum
}
