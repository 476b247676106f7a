//! A NetCDF file of one place, whose variables vary only in time.

use netcdf::{AttributeValue, File, Variable};

use super::provider::{ProviderSeries, SeriesColumn, place_at};
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::input::cf_time::{self, Encoded};
use crate::input::file::{Location, Signature};
use crate::input::spec::AxisNames;
use crate::input::units::{Affine, Unit};
use crate::record::Timestamp;
use crate::text::{Notice, notices};

notices! {
    fn point_height_differs(variable: &str, height_m: f64) -> Caveat {
        en: "the file puts `{variable}` at {height_m} m, and its name says otherwise. The file's \
             height is used",
        es: "el archivo sitúa `{variable}` a {height_m} m, y su nombre indica otra altura. Se usa \
             la del archivo",
    }

    fn point_variable_unread(variable: &str, units: &str) -> Caveat {
        en: "`{variable}` is left out, since `{units}` is not a known unit of it",
        es: "se omite `{variable}`, pues `{units}` no es una unidad conocida para esa variable",
    }
}

/// A quantity that such a file may hold.
struct Known {
    /// Its heading in a typed table. For the wind, that is before its height is put in.
    heading: &'static str,
    unit: Unit,
    /// Its names in ERA5, Copernicus Marine, WAVEWATCH III and NDBC, in lower case.
    names: &'static str,
    /// How its CF standard name ends.
    standard_ending: &'static str,
}

const fn known(heading: &'static str, unit: Unit, names: [&'static str; 2]) -> Known {
    Known {
        heading,
        unit,
        names: names[0],
        standard_ending: names[1],
    }
}

#[rustfmt::skip]
const KNOWN: [Known; 14] = [
    known("hs_m", Unit::Metre, ["swh vhm0 hs hm0 wave_height", "surface_wave_significant_height"]),
    known("te_s", Unit::Second, ["mwp vtm10 t0m1 te", "inverse_frequency_moment"]),
    known("tp_s", Unit::Second, ["pp1d vtpk tp dominant_wpd", "spectral_density_maximum"]),
    known("tm01_s", Unit::Second, ["mp1 vtm01 t01 tm01", "first_frequency_moment"]),
    known("tm02_s", Unit::Second, ["mp2 vtm02 t02 tm02 average_wpd", "second_frequency_moment"]),
    known("wave_direction_deg", Unit::Degree, ["mwd vmdr dir", "surface_wave_from_direction"]),
    known("u_m_s", Unit::MetrePerSecond, ["u10 u100", "eastward_wind"]),
    known("v_m_s", Unit::MetrePerSecond, ["v10 v100", "northward_wind"]),
    known("speed_m_s", Unit::MetrePerSecond, ["si10 si100 wind_spd wind_speed", "wind_speed"]),
    known("air_c", Unit::Celsius, ["t2m air_temperature", "air_temperature"]),
    known("pressure_pa", Unit::Pascal, ["sp", "surface_air_pressure"]),
    known("ssrd_j_m2", Unit::JoulePerSquareMetre, ["ssrd", "downwelling_shortwave_flux_in_air"]),
    known("fdir_j_m2", Unit::JoulePerSquareMetre, ["fdir", "direct_shortwave_flux_in_air"]),
    known("ghi_w_m2", Unit::WattPerSquareMetre, ["ghi", "downwelling_shortwave_flux_in_air"]),
];
/// Standard names with these words are of a part of the sea, and not of all of it.
const PARTITIONS: [&str; 2] = ["swell_wave_", "surface_wind_wave"];
/// The units in which whole numbers are stored, which only files of one place have shown.
const FINE_UNITS: [(&str, Unit, f64); 3] = [
    ("millimet", Unit::Metre, 1e-3),
    ("millisec", Unit::Second, 1e-3),
    ("centi deg", Unit::Degree, 1e-2),
];

const LONGITUDE: [&str; 3] = ["longitude", "lon", "Longitude"];
const LATITUDE: [&str; 3] = ["latitude", "lat", "Latitude"];
const TIME: [&str; 2] = ["valid_time", "time"];
/// MATLAB's number for 1 January 1970.
const DATENUM_OF_1970: f64 = 719_529.0;
/// A typed table is limited to as many rows.
const MAX_STEPS: usize = 3_000_000;
/// What the library fills the unwritten steps of 16-bit whole numbers with.
const DEFAULT_FILLS: [f64; 2] = [-32_767.0, 65_535.0];
/// The library's fill for a float, and any other that a writer chooses so large, lies past this.
const MAX_MAGNITUDE: f64 = 1e15;

/// Opens a file if it is NetCDF, is whole, and holds the series of one place.
pub(super) fn open(location: &Location) -> Option<File> {
    if !Signature::Netcdf.begins(&location.disk) {
        return None;
    }
    // This checks the header, which the library must not be given if it is damaged.
    crate::input::netcdf::describe(location, &AxisNames::default()).ok()?;
    let file = netcdf::open(std::path::absolute(&location.disk).ok()?).ok()?;

    // A single node that states its size is a grid of one cell.
    let is_single = |it: Variable| it.len() == 1 && it.attribute("step").is_none();
    let is_one_place = [LONGITUDE, LATITUDE]
        .iter()
        .all(|names| variable_named(&file, names).is_none_or(is_single));
    let has_series = variable_named(&file, &TIME).is_some_and(|time| {
        let mut variables = file.variables();
        variables.any(|it| follows(&it, &time) && candidates(&it).next().is_some())
    });
    (is_one_place && has_series).then_some(file)
}

pub(super) fn read(file: &File, location: &Location) -> Result<ProviderSeries> {
    let error = |fault: String| Error::file(&location.shown, fault);
    let time = variable_named(file, &TIME).ok_or_else(|| location.damaged("it has no time"))?;
    let mut series = ProviderSeries {
        times: times(&time).map_err(error)?,
        place: coordinate(file, &LONGITUDE)
            .zip(coordinate(file, &LATITUDE))
            .and_then(|(lon, lat)| place_at(lon, lat)),
        ..ProviderSeries::default()
    };

    for variable in file.variables().filter(|it| follows(it, &time)) {
        let name = variable.name();
        let units = text(&variable, "units");
        let mut with_units = candidates(&variable).map(|it| (it, conversion(it.unit, &units)));
        let Some((known, Some(conversion))) = with_units.find(|(_, found)| found.is_some()) else {
            // ERA5's `tp` is rain, in metres, and no peak period.
            if candidates(&variable).next().is_some() && name != "tp" {
                series.notices.push(point_variable_unread(&name, &units));
            }
            continue;
        };

        let heading = match known.heading.strip_suffix("_m_s") {
            Some(stem) => wind_heading(stem, file, &variable, &mut series.notices),
            None => known.heading.to_owned(),
        };
        let stored = values(&variable).map_err(error)?;
        series
            .columns
            .push(SeriesColumn::new(&heading, stored, conversion));
    }
    series.scale_monthly_sums();
    Ok(series)
}

fn variable_named<'a>(file: &'a File, names: &[&str]) -> Option<Variable<'a>> {
    let mut variables = names.iter().filter_map(|name| file.variable(name));
    variables.next()
}

/// Whether a variable has one value for each step of `time`.
fn follows(variable: &Variable, time: &Variable) -> bool {
    let [steps] = time.dimensions() else {
        return false;
    };
    let mut long = variable.dimensions().iter().filter(|it| it.len() != 1);
    long.next().is_some_and(|it| it.name() == steps.name()) && long.next().is_none()
}

/// What a variable may be: by its standard name if that is known, and otherwise by its name.
fn candidates(variable: &Variable) -> impl Iterator<Item = &'static Known> {
    let name = variable.name().to_lowercase();
    let standard_name = text(variable, "standard_name");
    let is_partition = PARTITIONS.iter().any(|word| standard_name.contains(word));
    let by_standard = |known: &Known| standard_name.ends_with(known.standard_ending);
    let has_standard = KNOWN.iter().any(by_standard);

    let all: &'static [Known] = &KNOWN;
    let matching = all.iter().filter(|known| {
        if has_standard {
            by_standard(known) && !is_partition
        } else {
            known.names.split(' ').any(|known| known == name)
        }
    });
    matching.collect::<Vec<_>>().into_iter()
}

fn conversion(unit: Unit, units: &str) -> Option<Affine> {
    let mut fine = FINE_UNITS.iter().filter(|fine| fine.1 == unit);
    match fine.find(|fine| units.starts_with(fine.0)) {
        Some(&(.., scale)) => Some(Affine::times(scale)),
        None => unit.conversion_from(units),
    }
}

/// The heading of a wind, with the height from its coordinates or else from ERA5's name for it.
fn wind_heading(stem: &str, file: &File, variable: &Variable, notices: &mut Vec<Notice>) -> String {
    let name = variable.name();
    let named_m = match name.trim_start_matches(char::is_alphabetic) {
        "10" => Some(10.0),
        "100" => Some(100.0),
        _ => None,
    };
    let coordinates = text(variable, "coordinates");
    let heights = coordinates.split(' ').filter(|it| it.starts_with("height"));
    let stated_m = coordinate(file, &heights.collect::<Vec<_>>());

    if let (Some(named_m), Some(stated_m)) = (named_m, stated_m)
        && named_m != stated_m
    {
        notices.push(point_height_differs(&name, stated_m));
    }
    match stated_m.or(named_m) {
        Some(height_m) => format!("{stem}{height_m:.0}_m_s"),
        None => format!("{stem}_m_s"),
    }
}

/// The one value of a variable or of a global attribute with one of these `names`.
fn coordinate(file: &File, names: &[&str]) -> Option<f64> {
    if let Some(variable) = variable_named(file, names) {
        return values(&variable).ok()?.first().copied();
    }
    let attribute = names.iter().find_map(|name| file.attribute(name))?;
    numbers_in(attribute.value().ok()?).first().copied()
}

fn times(time: &Variable) -> std::result::Result<Vec<i64>, String> {
    let mut values = values(time)?;
    let mut units = text(time, "units");
    if units == "datenum" {
        values.iter_mut().for_each(|day| *day -= DATENUM_OF_1970);
        units = "days since 1970-01-01".to_owned();
    }
    let (stamps, calendar) = cf_time::decode(&Encoded {
        values: &values,
        units: &units,
        calendar: &text(time, "calendar"),
        is_climatology: false,
    })?;

    let fault = "its times are not Gregorian dates. Save its series as a CSV table";
    let instants = stamps.iter().map(|stamp| match *stamp {
        Timestamp::At(seconds) if calendar == Calendar::Gregorian => Some(seconds),
        Timestamp::At(seconds) => Calendar::Gregorian.seconds(calendar.date(seconds)),
        _ => None,
    });
    // A time that was stored as a fraction of a day may miss its minute by a little.
    let to_minute = |seconds: i64| (seconds + 30).div_euclid(60) * 60;
    let minutes: Option<Vec<i64>> = instants.map(|instant| instant.map(to_minute)).collect();
    minutes.ok_or_else(|| fault.to_owned())
}

/// A variable's values, unpacked, and NaN where they are missing.
fn values(variable: &Variable) -> std::result::Result<Vec<f64>, String> {
    let name = variable.name();
    let mut lengths = variable.dimensions().iter().map(|it| it.len());
    if lengths.any(|length| length > MAX_STEPS) || variable.len() > MAX_STEPS {
        return Err(format!("`{name}` has over 3 million steps. Keep fewer"));
    }
    let stored = variable.get_values::<f64, _>(..);
    let mut values = stored.map_err(|error| format!("`{name}` cannot be read: {error}"))?;
    let is_time = TIME.contains(&name.as_str());

    let first = |name: &str| numbers(variable, name).first().copied();
    let mut fills = [
        numbers(variable, "_FillValue"),
        numbers(variable, "missing_value"),
    ]
    .concat();
    if fills.is_empty() && !is_time && variable.vartype().size() <= 2 {
        fills.extend(DEFAULT_FILLS);
    }
    let (min, max) = match numbers(variable, "valid_range")[..] {
        [min, max] => (Some(min), Some(max)),
        _ => (first("valid_min"), first("valid_max")),
    };
    let limit = if is_time { f64::MAX } else { MAX_MAGNITUDE };
    let valid = min.unwrap_or(-limit)..=max.unwrap_or(limit);
    let unpacking = Affine {
        scale: first("scale_factor").unwrap_or(1.0),
        offset: first("add_offset").unwrap_or(0.0),
    };

    for value in &mut values {
        let is_fill = fills.iter().any(|&fill| fill as f32 == *value as f32);
        *value = if valid.contains(value) && !is_fill {
            unpacking.apply(*value)
        } else {
            f64::NAN
        };
    }
    Ok(values)
}

fn text(variable: &Variable, name: &str) -> String {
    match variable.attribute_value(name) {
        Some(Ok(AttributeValue::Str(text))) => text.trim_matches(['\0', ' ']).to_owned(),
        Some(Ok(AttributeValue::Strs(texts))) => texts.concat(),
        _ => String::new(),
    }
}

fn numbers(variable: &Variable, name: &str) -> Vec<f64> {
    match variable.attribute_value(name) {
        Some(Ok(value)) => numbers_in(value),
        _ => Vec::new(),
    }
}

fn numbers_in(value: AttributeValue) -> Vec<f64> {
    match value {
        AttributeValue::Str(text) => text.trim().parse().into_iter().collect(),
        AttributeValue::Shorts(list) => list.into_iter().map(f64::from).collect(),
        AttributeValue::Ints(list) => list.into_iter().map(f64::from).collect(),
        AttributeValue::Floats(list) => list.into_iter().map(f64::from).collect(),
        AttributeValue::Doubles(list) => list,
        single => f64::try_from(single).into_iter().collect(),
    }
}
