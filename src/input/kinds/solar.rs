//! Radiation from ERA5, MERRA-2, atlite cutouts, monthly means and the Global Solar Atlas.

use std::sync::Arc;

use super::{
    Content, Era5Request, InputKind, Request, SeriesKind, Starter, StatedForm, TableForm,
    air_temperature,
};
use crate::error::{Error, Result, ensure};
use crate::input::catalog::{Catalog, Known, Member};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Found};
use crate::input::spec::{GRID_KEYS, Part, STATION_KEYS};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Station, StationFile};
use crate::input::units::{Affine, Unit};
use crate::record::{Quantity, Record, Sampling, Timeline};
use crate::resource::solar;
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR};
use crate::settings::{Group, choice, settings};
use crate::table::TIME;
use crate::text::{Notice, Text, notices};

pub(super) static KIND: InputKind = InputKind {
    key: SOLAR.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS],
    own_keys: Some(Group::of::<SolarKeys>()),
    file_keys: &["ghi", "dni", "direct"],
    content: Content::TimeSeries(&SERIES),
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 1,
        variables: &[
            "surface_solar_radiation_downwards",
            "total_sky_direct_solar_radiation_at_surface",
        ],
    })),
};

static SERIES: SeriesKind = SeriesKind {
    source: SOLAR,
    recognise,
    is_detected: true,
    is_complete: |quantities| quantities.iter().any(is_radiation),
    table: TableForm {
        columns: COLUMNS,
        patterned_column: None,
        adjust: Some(centre_station_steps),
        check_for_map: Some(require_station_place),
    },
    stated: Some(StatedForm {
        keys: Group::of::<SolarConditions>(),
        weather_keys: &["ghi_kwh_m2_day", "dni_kwh_m2_day", "direct_kwh_m2_day"],
        remedy: "`lat` and `ghi_kwh_m2_day` or `dni_kwh_m2_day`, or `series=FILE`",
        example: "lat = 20\nghi_kwh_m2_day = 6\ndni_kwh_m2_day = 6",
        read: read_stated,
    }),
    layers: Some(&solar::INPUT_LAYERS),
    starters: &[
        Starter {
            name: "solar_water",
            model: "solar-water",
            hint: None,
        },
        Starter {
            name: "solar_trough",
            model: "solar-trough",
            hint: None,
        },
    ],
    only_beside: None,
    is_used_at_sea: false,
};

settings! {
    struct SolarKeys {
        ghi: Part = None,
        dni: Part = None,
        direct: Part = None,
        // Another spelling of `units`.
        dni_units: Option<String> = None,
        accumulation: Option<Accumulation> = None,
        stamp: Option<StampAt> = None,
    }
}

settings! {
    struct SolarConditions {
        ghi_kwh_m2_day: Steps = None,
        dni_kwh_m2_day: Steps = None,
        direct_kwh_m2_day: Steps = None,
        /// Where in its interval the series stamps radiation.
        stamp: Option<StampAt> = None,
    }
}

choice! {
    /// The time that a radiation value in J/m² is summed over.
    enum Accumulation {
        Hourly,
        ThreeHourly,
        Daily,
        #[serde(rename = "since_00utc")]
        SinceMidnight,
    }
}
choice! {
    /// Where in its interval a radiation value is stamped.
    enum StampAt {
        End,
        #[serde(alias = "center")]
        Centre,
        Start,
    }
}

impl StampAt {
    fn seconds_to_centre(self, interval_hours: f64) -> i64 {
        let half = (interval_hours * 1800.0) as i64;
        match self {
            Self::End => -half,
            Self::Centre => 0,
            Self::Start => half,
        }
    }
}

notices! {
    fn solar_sums_taken_as_hourly() -> Assumption {
        en: "its steps are hours apart; each is taken as the sum over one hour, as ERA5's are",
        es: "sus pasos distan varias horas; cada uno se toma como la suma de una hora, como en ERA5",
    }

    fn solar_unit_inferred(file: &str, largest: f32, unit: &str) -> Assumption {
        en: "{file} has no units; by its largest value, {largest:.1}, it is taken to be in {unit}",
        es: "{file} no indica sus unidades; por su valor máximo, {largest:.1}, se supone que está \
             en {unit}",
    }
}

const RADIATION: Measure = Measure::new(
    Text::new("radiation", "radiación"),
    Unit::WattPerSquareMetre,
    -20.0,
    1500.0,
);
/// No mean over a day or more is higher than this, in W/m².
const MAX_MEAN_RADIATION: f32 = 600.0;
/// Afternoon clouds move the middle of the sunshine by less than this.
const MAX_NOON_ERROR_HOURS: f64 = 1.75;

/// From J/m² in an hour to W/m².
const HOURLY_JOULES: Affine = Affine::times(1.0 / 3600.0);
/// From kWh/m² in a day to W/m².
const DAILY_KWH: Affine = Affine::times(1000.0 / 24.0);

const COLUMNS: &[Column] = &[
    Column::new(
        &["ghi_w_m2", "ghi", "ghi_wh_m2"],
        GLOBAL_HORIZONTAL,
        RADIATION,
    ),
    Column::new(&["ssrd_j_m2"], GLOBAL_HORIZONTAL, RADIATION).converted_by(HOURLY_JOULES),
    Column::new(&["ghi_kwh_m2_day"], GLOBAL_HORIZONTAL, RADIATION).converted_by(DAILY_KWH),
    Column::new(&["dni_w_m2", "dni", "dni_wh_m2"], DIRECT_NORMAL, RADIATION),
    Column::new(&["dni_kwh_m2_day"], DIRECT_NORMAL, RADIATION).converted_by(DAILY_KWH),
    Column::new(&["direct_w_m2"], DIRECT_HORIZONTAL, RADIATION),
    Column::new(&["fdir_j_m2"], DIRECT_HORIZONTAL, RADIATION).converted_by(HOURLY_JOULES),
    Column::new(&["direct_kwh_m2_day"], DIRECT_HORIZONTAL, RADIATION).converted_by(DAILY_KWH),
    air_temperature::CELSIUS_COLUMN,
    air_temperature::KELVIN_COLUMN,
];

const GLOBAL: Known = Known {
    names: &[
        "ssrd",
        "SWGDN",
        "ghi",
        "rsds",
        "SIS",
        "avg_sdswrf",
        "msdwswrf",
        "FSR",
    ],
    standard_names: &[
        "surface_downwelling_shortwave_flux_in_air",
        "surface_incoming_shortwave_flux",
    ],
};
const DIRECT: Known = Known {
    names: &["fdir", "influx_direct", "SID"],
    standard_names: &[],
};
const NORMAL: Known = Known {
    names: &["dni"],
    standard_names: &[],
};
const DIFFUSE: Known = Known {
    names: &["influx_diffuse"],
    standard_names: &[],
};
const NET: Known = Known {
    names: &["ssr", "SWGNT", "rss", "msnswrf", "avg_snswrf"],
    standard_names: &["surface_net_downward_shortwave_flux"],
};

/// Sparser samples of single hours miss the shape of the day.
const WIDEST_SAMPLING_HOURS: f64 = 6.0;

fn recognise(catalog: &Catalog) -> Result<Found> {
    let spec = catalog.spec;
    let keys: SolarKeys = spec.own()?;
    ensure(
        spec.units.is_none() || keys.dni_units.is_none(),
        "dni_units",
        "give either it or `units`",
    )?;
    let ghi = if keys.ghi.is_some() {
        &keys.ghi
    } else {
        &spec.variable
    };
    let parts = [
        (GLOBAL_HORIZONTAL, find(catalog, "ghi", ghi, &GLOBAL)?),
        (
            DIRECT_HORIZONTAL,
            find(catalog, "direct", &keys.direct, &DIRECT)?,
        ),
        (DIRECT_NORMAL, find(catalog, "dni", &keys.dni, &NORMAL)?),
    ];
    let parts: Vec<(Quantity, Vec<Member>)> = parts
        .into_iter()
        .filter_map(|(quantity, members)| Some((quantity, members?)))
        .collect();
    let chosen: Vec<Member> = if parts.is_empty() {
        catalog.members().collect()
    } else {
        parts
            .iter()
            .flat_map(|(_, members)| members.clone())
            .collect()
    };
    if let Some(net) = chosen.iter().find(|member| NET.matches(member.variable())) {
        return Err(net.error("it is net radiation, from which the reflected part is missing. Download the downward radiation: `ssrd` and `fdir` in ERA5"));
    }
    let Some((_, lead)) = parts.first() else {
        return Err(catalog.missing(
            "downward solar radiation",
            "Name it by adding `ghi = \"…\"`, `dni = \"…\"` or `direct = \"…\"` to this input",
        ));
    };

    let timing = Timing::of(catalog, &keys, lead)?;
    let mut required = Vec::new();
    for (quantity, members) in parts {
        required.push((quantity, timing.formula(timing.field(catalog, members)?)));
    }
    if let [(DIRECT_HORIZONTAL, Formula::Plain(direct))] = &required[..]
        && let Some(diffuse) = catalog.known("ghi", &DIFFUSE)?
    {
        required.push((
            GLOBAL_HORIZONTAL,
            Formula::Sum(direct.clone(), timing.field(catalog, diffuse)?),
        ));
    }
    let mut found = Found::new(required);
    found.sampling = Some(if timing.interval_hours < 24.0 {
        Sampling::Instant
    } else {
        Sampling::Mean
    });
    found.interval_hours = timing.interval_hours;
    found.shift_seconds = timing.shift_seconds;
    air_temperature::offer(&mut found, catalog);
    Ok(found)
}

/// An atlas raster says what it holds only in its file name.
fn find(catalog: &Catalog, key: &str, part: &Part, known: &Known) -> Result<Option<Vec<Member>>> {
    const ATLAS_LAYERS: [&str; 7] = ["ghi", "dni", "dif", "gti", "pvout", "opta", "temp"];
    let is_named = |member: &Member, layer: &str| {
        member.is_band()
            && member
                .file_name()
                .split(|letter: char| !letter.is_alphabetic())
                .any(|word| word == layer)
    };
    // ERA5's `fsr` is a roughness length.
    let found = catalog
        .find(key, part, known)?
        .filter(|members| part.is_some() || !members[0].is_in(Unit::Metre));
    for member in found
        .iter()
        .flatten()
        .filter(|member| !is_named(member, key))
    {
        if let Some(layer) = ATLAS_LAYERS.iter().find(|layer| is_named(member, layer)) {
            let layer = layer.to_uppercase();
            return Err(member.error(format!(
                "by its name it is the atlas's {layer}, and it is given as `{key}`. Give that layer, or rename the file"
            )));
        }
    }
    let by_file_name = || {
        Some(Vec::from_iter(
            catalog.members().filter(|member| is_named(member, key)),
        ))
    };
    Ok(found
        .or_else(by_file_name)
        .filter(|members| !members.is_empty()))
}

/// What time each value covers.
struct Timing {
    /// The unit that the user gave, which tells a sum from a rate.
    stated_units: Option<String>,
    accumulation: Option<Accumulation>,
    interval_hours: f64,
    shift_seconds: i64,
}

fn units<'a>(stated: &'a Option<String>, member: &'a Member) -> Option<&'a String> {
    stated.as_ref().or(member.variable().units.as_ref())
}

fn as_stored(catalog: &Catalog, members: &[Member]) -> Result<Arc<Field>> {
    Field::converted(
        catalog,
        members.to_vec(),
        RADIATION.up_to(f32::INFINITY),
        |_| Ok(Affine::IDENTITY),
    )
}

impl Timing {
    fn of(catalog: &Catalog, keys: &SolarKeys, members: &[Member]) -> Result<Self> {
        let lead = &members[0];
        let stated_units = catalog.spec.units.clone().or(keys.dni_units.clone());
        let stored = as_stored(catalog, members)?;
        let timeline = Timeline::new(&stored.stamps, stored.calendar);
        let is_sum = units(&stated_units, lead)
            .is_some_and(|units| Unit::JoulePerSquareMetre.from(units).is_some());
        let is_era5 = ["ssrd", "fdir"]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&lead.variable().name));
        let accumulation = match keys.accumulation {
            _ if !is_sum => None,
            Some(stated) => Some(stated),
            None if timeline.spacing_hours == Some(1.0) => Some(Accumulation::Hourly),
            // Sums over any longer period would leave the physical range.
            None if is_era5
                && timeline
                    .spacing_hours
                    .is_some_and(|hours| hours <= WIDEST_SAMPLING_HOURS) =>
            {
                catalog.note(solar_sums_taken_as_hourly());
                Some(Accumulation::Hourly)
            }
            None if timeline.is_monthly() || !timeline.is_dated() => Some(Accumulation::Daily),
            None => {
                return Err(lead.error(
                    "its sums could cover any of several periods. Add `accumulation = \"hourly\"` (ERA5, even if thinned), \
                     \"three_hourly\", \"daily\" (monthly means) or \"since_00utc\" (ERA5-Land) to this input",
                ));
            }
        };
        let interval_hours = match accumulation {
            Some(Accumulation::Hourly | Accumulation::SinceMidnight) => 1.0,
            Some(Accumulation::ThreeHourly) => 3.0,
            Some(Accumulation::Daily) => 24.0,
            None => timeline.spacing_hours.unwrap_or(24.0).min(24.0),
        };
        let widest = if accumulation == Some(Accumulation::SinceMidnight) {
            1.0
        } else {
            WIDEST_SAMPLING_HOURS.max(interval_hours)
        };
        if interval_hours < 24.0 && timeline.spacing_hours.is_none_or(|hours| hours > widest) {
            return Err(lead.error(format!("its steps are more than {widest} h apart, too few to show the day's course. Download every hour, or monthly means")));
        }
        // MERRA-2 stamps the middle of the hour.
        let usual = if lead.variable().name == "SWGDN" {
            StampAt::Centre
        } else {
            StampAt::End
        };
        let shift_seconds = if interval_hours < 24.0 {
            keys.stamp
                .unwrap_or(usual)
                .seconds_to_centre(interval_hours)
        } else {
            0
        };
        Ok(Self {
            stated_units,
            accumulation,
            interval_hours,
            shift_seconds,
        })
    }

    /// The variable in W/m².
    fn field(&self, catalog: &Catalog, members: Vec<Member>) -> Result<Arc<Field>> {
        let radiation = RADIATION;
        let most = match self.accumulation {
            Some(Accumulation::SinceMidnight) => 24.0 * MAX_MEAN_RADIATION,
            _ if self.interval_hours < 24.0 => radiation.max,
            _ => MAX_MEAN_RADIATION,
        };
        let hint = "If its values are sums over another period, set `accumulation` on this input. ";
        let measure = Measure {
            hint,
            ..radiation.up_to(most)
        };
        let atlas_unit = if units(&self.stated_units, &members[0]).is_none() && members[0].is_band()
        {
            Some(atlas_unit(catalog, &members)?)
        } else {
            None
        };
        Field::converted(catalog, members, measure, |member| {
            let stated = atlas_unit.as_ref().or(units(&self.stated_units, member));
            match stated
                .and_then(|units| Unit::JoulePerSquareMetre.from(units))
                .filter(|_| self.accumulation.is_some())
            {
                Some(to_joules) => {
                    Ok(to_joules.then(Affine::times(1.0 / (3600.0 * self.interval_hours))))
                }
                None => measure.conversion(catalog, member, stated),
            }
        })
    }

    fn formula(&self, field: Arc<Field>) -> Formula {
        if self.accumulation == Some(Accumulation::SinceMidnight) {
            Formula::Growth(field)
        } else {
            Formula::Plain(field)
        }
    }
}

/// The atlas gives daily and yearly totals the same names and no unit, but their ranges are far
/// apart.
fn atlas_unit(catalog: &Catalog, members: &[Member]) -> Result<String> {
    const SAMPLED_ROWS: usize = 200;
    let field = as_stored(catalog, members)?;
    let mut largest = f32::NAN;
    for row in field.sample(SAMPLED_ROWS) {
        largest = row?.fold(largest, |largest, &value| largest.max(value));
    }
    let unit = match largest {
        ..15.0 => "kWh/m2/day",
        // A month's total can pass 100 too.
        400.0..4500.0 if field.stamps.len() == 1 => "kWh/m2/year",
        _ => {
            let remedy = "Add `units = \"kWh/m2/day\"`, \"kWh/m2/year\" or \"W/m2\" to this input";
            return Err::<_, Error>(members[0].error(format!(
                "it has no units, and its largest value, {largest}, does not tell them. {remedy}"
            )));
        }
    };
    catalog.note(solar_unit_inferred(&members[0].file_name(), largest, unit));
    Ok(unit.to_owned())
}

fn is_radiation(quantity: &Quantity) -> bool {
    [GLOBAL_HORIZONTAL, DIRECT_HORIZONTAL, DIRECT_NORMAL].contains(quantity)
}

/// Moves each step of a table to the middle of its interval, and checks the clock by the sun.
fn centre_station_steps(station: &mut Station, file: &StationFile) -> Result<()> {
    let record = &mut station.record;
    if file.conversions.contains(&HOURLY_JOULES) {
        record.interval_hours = 1.0;
    }
    if record.interval_hours >= 24.0 {
        record.sampling = Sampling::Mean;
        return Ok(());
    }
    if file.table.find(TIME)?.is_none() {
        return Err(file.table.error(
            "has no `time` column, which the sun's position needs. Add one, in UTC or with its offset",
        ));
    }

    let keys: SolarKeys = file.spec.own()?;
    let stamp = keys.stamp.unwrap_or(StampAt::End);
    record.timeline = file.shifted_timeline(stamp.seconds_to_centre(record.interval_hours))?;

    match noon_error_hours(station) {
        Some(hours) if hours.abs() > MAX_NOON_ERROR_HOURS => Err(file.table.error(&format!(
            "has its sunshine {:.1} h from the sun's own noon at that longitude. Its times are read as UTC: if they are local, \
             write them as 2019-01-31 06:00 -06:00, or in a pipeline add `utc_offset_hours = {hours:.0}` to this input",
            hours.abs()
        ))),
        _ => Ok(()),
    }
}

/// How long after solar noon the middle of the day's radiation falls, over a week or more of hours.
fn noon_error_hours(station: &Station) -> Option<f64> {
    let Record {
        quantities,
        timeline,
        interval_hours,
        ..
    } = &station.record;
    let sun = quantities.iter().position(is_radiation)?;
    let [lon, _] = station
        .place
        .filter(|_| *interval_hours <= 3.0 && timeline.days() >= 7.0)?;
    let (mut east, mut north, mut total) = (0.0, 0.0, 0.0);
    for (step, value) in timeline
        .steps
        .iter()
        .zip(&station.columns[sun])
        .filter(|(_, value)| **value > 0.0)
    {
        let (sine, cosine) = (15.0 * (step.time?.hour - 12.0) + lon)
            .to_radians()
            .sin_cos();
        (east, north, total) = (east + value * sine, north + value * cosine, total + value);
    }
    // Under the midnight sun the day has no clear middle.
    (east.hypot(north) > 0.3 * total).then(|| east.atan2(north).to_degrees() / 15.0)
}

fn require_station_place(station: &Station) -> Result<Vec<Notice>> {
    ensure(
        station.place.is_some(),
        "at",
        "the sun's position needs the series' place; add `at = [lon, lat]` beside its `path`",
    )?;
    Ok(Vec::new())
}

fn read_stated(conditions: &Conditions) -> Result<Option<Station>> {
    let own: SolarConditions = conditions.own()?;
    let file_keys = SolarKeys {
        stamp: own.stamp,
        ..SolarKeys::default()
    };
    let from_file = conditions.station_from_file(&SERIES, &file_keys)?;

    let daily = |key, values, quantity| {
        Listed::new(key, values, quantity, RADIATION.up_to(MAX_MEAN_RADIATION))
            .times(DAILY_KWH.scale)
    };
    let mut lists = vec![
        daily("ghi_kwh_m2_day", own.ghi_kwh_m2_day, GLOBAL_HORIZONTAL),
        daily("dni_kwh_m2_day", own.dni_kwh_m2_day, DIRECT_NORMAL),
        daily(
            "direct_kwh_m2_day",
            own.direct_kwh_m2_day,
            DIRECT_HORIZONTAL,
        ),
    ];
    // The air goes with the sun where both are given month by month, or both for the year.
    let air = air_temperature::listed(conditions)?;
    if lists.iter().any(|sun| sun.len() >= air.len()) {
        lists.push(air);
    }
    let listed = Station::from_lists(&SERIES, &lists, ListedSteps::YearOrMonths)?;

    let Some(station) = from_file.or(listed) else {
        return Ok(None);
    };
    let site = &conditions.site;
    ensure(
        site.lat.is_some(),
        "lat",
        "the sun's position needs it; add --set lat=…",
    )?;
    ensure(
        site.lon.is_some() || station.record.sampling == Sampling::Mean,
        "lon",
        "the sun's position needs it; add --set lon=…",
    )?;
    Ok(Some(station))
}
