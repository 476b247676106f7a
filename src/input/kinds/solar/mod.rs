//! The solar input.

mod grids;
mod meanings;
mod sample;
mod station;
mod stored_steps;
mod sums;
mod sunshine;
mod timing;

pub(crate) use sunshine::extraterrestrial_w_m2;
pub(in crate::input) use sunshine::is_sunlit;

use super::{
    Content, Era5Request, InputKind, RasterSigns, Request, SeriesKind, Starter, StatedForm,
    TableForm, air_temperature,
};
use crate::error::{Result, ensure};
use crate::input::measure::Measure;
use crate::input::spec::{GRID_KEYS, STATION_KEYS, VariableOrFiles};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Reading};
use crate::input::units::{Affine, Unit};
use crate::record::{Quantity, Sampling};
use crate::resource::solar;
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR};
use crate::settings::{SettingsGroup, choice, settings};
use crate::text::Text;

pub(super) static KIND: InputKind = InputKind {
    key: SOLAR.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS],
    own_keys: Some(SettingsGroup::of::<SolarKeys>()),
    file_keys: &["ghi", "dni", "direct"],
    content: Content::TimeSeries(&SERIES),
    raster_signs: Some(&RASTER_SIGNS),
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 1,
        variables: &[
            "surface_solar_radiation_downwards",
            "total_sky_direct_solar_radiation_at_surface",
        ],
    })),
};

static RASTER_SIGNS: RasterSigns = RasterSigns {
    quantity: "sunshine",
    words: &["ghi", "dni", "direct"],
    hints: &[],
    range: 0.0..=f32::MAX,
};

static SERIES: SeriesKind = SeriesKind {
    source: SOLAR,
    recognise: grids::recognise,
    is_detected: true,
    is_complete: |quantities| quantities.iter().any(is_radiation),
    table: TableForm {
        columns: COLUMNS,
        patterned_column: None,
        adjust: Some(station::centre_steps),
        check_for_map: Some(station::check_for_map),
    },
    stated: Some(StatedForm {
        keys: SettingsGroup::of::<SolarConditions>(),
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
        ghi: VariableOrFiles = None,
        dni: VariableOrFiles = None,
        direct: VariableOrFiles = None,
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
        /// The time that each of its values covers, if that is less than its step.
        accumulation: Option<Accumulation> = None,
    }
}

choice! {
    /// The time that a radiation value is summed or averaged over, however far apart the steps are.
    enum Accumulation {
        Hourly,
        ThreeHourly,
        Daily,
        #[serde(rename = "since_00utc")]
        SinceMidnight,
        /// The whole of each step, whatever its length.
        Step,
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

const RADIATION: Measure = Measure::new(
    Text::new("radiation", "radiación"),
    Unit::WattPerSquareMetre,
    -20.0,
    1500.0,
);
/// No mean over a day or more is higher than this, in W/m².
const MAX_MEAN_RADIATION: f32 = 600.0;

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
    Column::new(&["ssrd_j_m2"], GLOBAL_HORIZONTAL, RADIATION)
        .converted_by(HOURLY_JOULES)
        .prepared_by(sums::to_hourly),
    Column::new(&["ghi_kwh_m2_day"], GLOBAL_HORIZONTAL, RADIATION).converted_by(DAILY_KWH),
    Column::new(&["dni_w_m2", "dni", "dni_wh_m2"], DIRECT_NORMAL, RADIATION),
    Column::new(&["dni_kwh_m2_day"], DIRECT_NORMAL, RADIATION).converted_by(DAILY_KWH),
    Column::new(&["direct_w_m2"], DIRECT_HORIZONTAL, RADIATION),
    Column::new(&["fdir_j_m2"], DIRECT_HORIZONTAL, RADIATION)
        .converted_by(HOURLY_JOULES)
        .prepared_by(sums::to_hourly),
    Column::new(&["direct_kwh_m2_day"], DIRECT_HORIZONTAL, RADIATION).converted_by(DAILY_KWH),
    air_temperature::CELSIUS_COLUMN,
    air_temperature::KELVIN_COLUMN,
];

fn is_radiation(quantity: &Quantity) -> bool {
    [GLOBAL_HORIZONTAL, DIRECT_HORIZONTAL, DIRECT_NORMAL].contains(quantity)
}

fn read_stated(conditions: &Conditions) -> Result<Option<Reading>> {
    let own: SolarConditions = conditions.own()?;
    let file_keys = SolarKeys {
        stamp: own.stamp,
        accumulation: own.accumulation,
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
    let listed = Reading::from_lists(&SERIES, &lists, ListedSteps::YearOrMonths)?;

    let Some(reading) = from_file.or(listed) else {
        return Ok(None);
    };
    let site = &conditions.site;
    ensure(
        site.lat.is_some(),
        "lat",
        "the sun's position needs it; add --set lat=…",
    )?;
    ensure(
        site.lon.is_some() || reading.station.record.sampling == Sampling::Mean,
        "lon",
        "the sun's position needs it; add --set lon=…",
    )?;
    Ok(Some(reading))
}
