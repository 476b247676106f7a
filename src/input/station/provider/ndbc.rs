//! The standard meteorological text of NOAA's National Data Buoy Center, in all its editions.
//!
//! Its times are UTC. It gives neither the station's place nor the height of its anemometer.

use super::{ProviderSeries, SeriesColumn, seconds_at};
use crate::error::{Error, Result};
use crate::input::units::{Affine, Unit};

/// A column of the format, as <https://www.ndbc.noaa.gov/measdes.shtml> describes it.
struct Measurement {
    names: &'static [&'static str],
    heading: &'static str,
    unit: Unit,
    /// Its unit in the files before 2007, which have no line of units.
    usual_unit: &'static str,
    /// What the historical files write where it is missing. It differs between columns, since 99 is
    /// a direction and 999 is a pressure.
    mark: f64,
}

impl Measurement {
    const fn new(
        names: &'static [&'static str],
        heading: &'static str,
        (unit, usual_unit): (Unit, &'static str),
        mark: f64,
    ) -> Self {
        Self {
            names,
            heading,
            unit,
            usual_unit,
            mark,
        }
    }
}

const SECONDS: (Unit, &str) = (Unit::Second, "s");
const DEGREES: (Unit, &str) = (Unit::Degree, "deg");
const SPEED: (Unit, &str) = (Unit::MetrePerSecond, "m/s");
const PRESSURE: (Unit, &str) = (Unit::Pascal, "hPa");
const MEASUREMENTS: [Measurement; 7] = [
    Measurement::new(&["WVHT"], "hs_m", (Unit::Metre, "m"), 99.0),
    Measurement::new(&["DPD"], "tp_s", SECONDS, 99.0),
    Measurement::new(&["APD"], "tm02_s", SECONDS, 99.0),
    Measurement::new(&["MWD"], "wave_direction_deg", DEGREES, 999.0),
    Measurement::new(&["WSPD", "SPD"], "wind_speed_m_s", SPEED, 99.0),
    Measurement::new(&["ATMP"], "air_c", (Unit::Celsius, "degC"), 999.0),
    Measurement::new(&["PRES", "BAR", "BARO"], "pressure_pa", PRESSURE, 9999.0),
];
/// What the real-time files write for any missing value.
const MISSING: &str = "MM";
/// The files before 1999 write their years with two digits.
const CENTURY_OF_SHORT_YEARS: f64 = 1900.0;

pub(super) fn parse(name: &str, text: &str) -> Result<Option<ProviderSeries>> {
    let numbered = (1..).zip(text.lines());
    let mut lines = numbered.filter(|(_, line)| !line.trim().is_empty());
    let Some(mut layout) = lines.next().and_then(|(_, line)| Layout::of(line)) else {
        return Ok(None);
    };
    if layout.places.iter().all(Option::is_none) {
        return Err(Error::input(format!(
            "{name} is from NDBC, but has neither `WVHT` nor `WSPD`. Download the station's \
             standard meteorological data"
        )));
    }

    let mut times = Vec::new();
    let mut columns = [const { Vec::new() }; MEASUREMENTS.len()];
    for (number, line) in lines {
        let error = |fault: String| Error::input(format!("{name}, line {number} {fault}"));
        let cells: Vec<&str> = line.split_whitespace().collect();
        // The files of several years may have been joined, each with its own header.
        if let Some(next) = Layout::of(line) {
            layout = next;
        } else if cells[0] == "#yr" {
            layout.read_units(&cells).map_err(error)?;
        } else if !cells[0].starts_with('#') {
            times.push(layout.time(&cells).map_err(error)?);
            for (index, values) in columns.iter_mut().enumerate() {
                values.push(layout.value(&cells, index).map_err(error)?);
            }
        }
    }

    let columns = MEASUREMENTS.iter().zip(columns);
    let columns =
        columns.map(|(it, values)| SeriesColumn::new(it.heading, values, Affine::IDENTITY));
    Ok(Some(ProviderSeries {
        times,
        columns: columns.collect(),
        ..ProviderSeries::default()
    }))
}

/// What a header says of the rows under it.
struct Layout {
    width: usize,
    has_minutes: bool,
    /// The column of each of the [`MEASUREMENTS`].
    places: [Option<usize>; MEASUREMENTS.len()],
    conversions: [Affine; MEASUREMENTS.len()],
}

impl Layout {
    fn of(line: &str) -> Option<Self> {
        let header = line.trim_start_matches(['#', ' ']);
        if !header.starts_with("YY") {
            return None;
        }
        let names: Vec<&str> = header.split_whitespace().collect();
        let ["YY" | "YYYY", "MM", "DD", "hh", after_hour, ..] = names[..] else {
            return None;
        };

        let place = |it: Measurement| names.iter().position(|name| it.names.contains(name));
        let usual = |it: Measurement| it.unit.conversion_from(it.usual_unit);
        Some(Self {
            width: names.len(),
            has_minutes: after_hour == "mm",
            places: MEASUREMENTS.map(place),
            conversions: MEASUREMENTS.map(|it| usual(it).unwrap_or(Affine::IDENTITY)),
        })
    }

    fn read_units(&mut self, cells: &[&str]) -> std::result::Result<(), String> {
        for (index, measurement) in MEASUREMENTS.iter().enumerate() {
            let Some(units) = self.places[index].and_then(|place| cells.get(place)) else {
                continue;
            };
            // NDBC writes degrees from true north as `degT`.
            let conversion = measurement
                .unit
                .conversion_from(units.trim_end_matches('T'));
            self.conversions[index] = conversion.ok_or_else(|| {
                let name = measurement.names[0];
                format!("gives `{name}` in `{units}`, which is not a known unit of it. Mend it")
            })?;
        }
        Ok(())
    }

    fn time(&self, cells: &[&str]) -> std::result::Result<i64, String> {
        // The last column, of the tide, came into use in the middle of a year.
        if cells.len().abs_diff(self.width) > 1 {
            return Err(format!(
                "has {} values under {} headings. Download the file again",
                cells.len(),
                self.width
            ));
        }

        let mut parts = [0.0; 5];
        let count = if self.has_minutes { 5 } else { 4 };
        for (part, cell) in parts.iter_mut().zip(cells).take(count) {
            *part = cell.parse().unwrap_or(f64::NAN);
        }
        if parts[0] < 100.0 {
            parts[0] += CENTURY_OF_SHORT_YEARS;
        }
        seconds_at(parts).ok_or_else(|| "does not start with a date. Remove it".to_owned())
    }

    /// The value of the measurement at `index`, in the unit of its heading.
    fn value(&self, cells: &[&str], index: usize) -> std::result::Result<f64, String> {
        let measurement = &MEASUREMENTS[index];
        let cell = self.places[index].and_then(|place| cells.get(place));
        let Some(cell) = cell.filter(|&&cell| cell != MISSING) else {
            return Ok(f64::NAN);
        };
        match cell.parse::<f64>() {
            Ok(value) if value == measurement.mark => Ok(f64::NAN),
            Ok(value) => Ok(self.conversions[index].apply(value)),
            Err(_) => Err(format!(
                "has `{cell}` under `{}`, which is not a number. Write {MISSING} for none",
                measurement.names[0]
            )),
        }
    }
}
