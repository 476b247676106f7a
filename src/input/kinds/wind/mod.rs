//! The wind input, and the wind atlas.

mod climate;
mod grids;
mod height;
mod meanings;
mod names;
mod station;

use super::{
    Content, Era5Request, InputKind, RasterSigns, Request, SeriesKind, Starter, StatedForm,
    TableForm, air_temperature,
};
use crate::error::Result;
use crate::input::InputSpec;
use crate::input::measure::Measure;
use crate::input::spec::{GRID_KEYS, STATION_KEYS, VariableOrFiles};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Reading, Station};
use crate::input::units::Unit;
use crate::record::{AT_ANY_HEIGHT, Quantity};
use crate::resource::atmosphere::SURFACE_PRESSURE;
use crate::resource::wind;
use crate::resource::wind::{WIND, WIND_ATLAS, weibull_scale, wind_east, wind_north, wind_speed};
use crate::settings::{SettingsGroup, check, settings};
use crate::text::{Notice, Text, notices};
pub(crate) use climate::MEAN_PER_WEIBULL_SCALE;

pub(super) static KIND: InputKind = InputKind {
    key: WIND.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS, &["sampling"]],
    own_keys: Some(SettingsGroup::of::<WindKeys>()),
    file_keys: &["u", "speed", "weibull_c"],
    content: Content::TimeSeries(&SERIES),
    raster_signs: Some(&RASTER_SIGNS),
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 1,
        variables: &[
            "100m_u_component_of_wind",
            "100m_v_component_of_wind",
            "10m_u_component_of_wind",
            "10m_v_component_of_wind",
            // These give the air's density, which is used only if it has the wind's own steps.
            "2m_temperature",
            "surface_pressure",
        ],
    })),
};

static RASTER_SIGNS: RasterSigns = RasterSigns {
    quantity: "mean wind speeds",
    words: &["wind", "windspeed", "viento", "wspd", "wnd", "gwa"],
    hints: &["speed", "velocidad", "ws", "vel"],
    // The windiest coasts, in Antarctica, average half of this.
    range: 0.0..=45.0,
};

static SERIES: SeriesKind = SeriesKind {
    source: WIND,
    recognise: grids::recognise,
    is_detected: true,
    is_complete,
    table: TableForm {
        columns: &[
            air_temperature::CELSIUS_COLUMN,
            air_temperature::KELVIN_COLUMN,
            Column::new(&["sp_pa", "pressure_pa"], SURFACE_PRESSURE, PRESSURE),
        ],
        patterned_column: Some(wind_column),
        adjust: Some(|station, _| Ok(check_station(station))),
        check_for_map: None,
    },
    stated: Some(StatedForm {
        keys: SettingsGroup::of::<WindConditions>(),
        weather_keys: &["wind_speed_m_s", "weibull_c_m_s"],
        remedy: "`wind_speed_m_s` or `weibull_c_m_s`, or `series=FILE`",
        example: "wind_speed_m_s = 9",
        read: read_stated,
    }),
    layers: Some(&wind::INPUT_LAYERS),
    starters: &[Starter {
        name: "offshore_wind",
        model: "wind",
        hint: Some("# turbine = \"iea_3p4mw\"  # on land; iea_15mw, at sea, by default"),
    }],
    only_beside: None,
    is_used_at_sea: true,
};

/// A wind atlas is read as the wind is, but only where a pipeline names it.
pub(super) static ATLAS_KIND: InputKind = InputKind {
    key: WIND_ATLAS.key(),
    shared_keys: &[GRID_KEYS],
    own_keys: Some(SettingsGroup::of::<AtlasKeys>()),
    file_keys: &[],
    content: Content::TimeSeries(&ATLAS_SERIES),
    raster_signs: None,
    request: None,
};

static ATLAS_SERIES: SeriesKind = SeriesKind {
    source: WIND_ATLAS,
    recognise: grids::recognise,
    is_detected: false,
    is_complete,
    table: TableForm::of(&[]),
    stated: None,
    layers: None,
    starters: &[],
    only_beside: Some(WIND),
    is_used_at_sea: false,
};

settings! {
    struct WindKeys {
        u: VariableOrFiles = None,
        v: VariableOrFiles = None,
        speed: VariableOrFiles = None,
        weibull_c: VariableOrFiles = None,
        weibull_k: VariableOrFiles = None,
        height_m: Option<f64> = None => "check::height",
    }
}

settings! {
    struct AtlasKeys {
        height_m: Option<f64> = None => "check::height",
    }
}

settings! {
    struct WindConditions {
        /// One number or twelve are means; any other count is a series of instants.
        wind_speed_m_s: Steps = None,
        weibull_c_m_s: Steps = None,
        /// The height of the wind that is stated; the hub's by default.
        wind_height_m: Option<f64> = None => "check::height",
    }
}

notices! {
    fn station_height_unknown() -> Caveat {
        en: "the series states no height, and is taken to be at the hub's. Add `height_m` to this \
             input, or `--set wind_height_m=…` to `seascreen plant`. A buoy's is about 4 m",
        es: "la serie no indica su altura, y se supone que es la del buje. Añada `height_m` a este \
             insumo, o `--set wind_height_m=…` a `seascreen plant`. La de una boya es de unos 4 m",
    }
}

const COMPONENT: Measure = Measure::new(
    Text::new("wind component", "componente del viento"),
    Unit::MetrePerSecond,
    -120.0,
    120.0,
);
const SPEED: Measure = Measure::new(
    Text::new("wind speed", "velocidad del viento"),
    Unit::MetrePerSecond,
    -0.1,
    120.0,
);
const SHAPE: Measure = Measure::new(
    Text::new("Weibull shape", "forma de Weibull"),
    Unit::Plain,
    0.0,
    20.0,
)
.with_evident_unit();
const ROUGHNESS_LENGTH: Measure = Measure::new(
    Text::new("roughness length", "longitud de rugosidad"),
    Unit::Metre,
    -0.01,
    20.0,
)
.with_evident_unit();
const PRESSURE: Measure = Measure::new(
    Text::new("surface pressure", "presión en superficie"),
    Unit::Pascal,
    25_000.0,
    115_000.0,
)
.with_evident_unit();

/// What a variable says of the wind at its height.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WindVariable {
    Speed,
    East,
    North,
    WeibullScale,
}

impl WindVariable {
    fn at_height(self, height_m: f64) -> (Quantity, Measure) {
        match self {
            Self::Speed => (wind_speed(height_m), SPEED),
            Self::East => (wind_east(height_m), COMPONENT),
            Self::North => (wind_north(height_m), COMPONENT),
            Self::WeibullScale => (weibull_scale(height_m), SPEED),
        }
    }
}

/// A record needs a speed, a Weibull scale, or both components at one height.
fn is_complete(quantities: &[Quantity]) -> bool {
    quantities
        .iter()
        .any(|quantity| match quantity.height_as(wind_east) {
            Some(height_m) => quantities.contains(&wind_north(height_m)),
            None => quantity
                .height_as(wind_speed)
                .or(quantity.height_as(weibull_scale))
                .is_some(),
        })
}

/// Recognises `u100_m_s`, `v100_m_s` and `speed80_m_s`, and `wind_speed_m_s` at `height_m`.
fn wind_column(name: &str, spec: &InputSpec) -> Option<Column> {
    const CREDIBLE_HEIGHTS_M: std::ops::RangeInclusive<f64> = 1.0..=1000.0;

    let name = name.strip_suffix("_m_s")?;
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let variable = match stem.trim_end_matches('_') {
        "u" => WindVariable::East,
        "v" => WindVariable::North,
        "speed" | "wind_speed" | "velocidad" => WindVariable::Speed,
        _ => return None,
    };
    let height_m = match name[stem.len()..].parse() {
        Ok(height_m) if CREDIBLE_HEIGHTS_M.contains(&height_m) => height_m,
        _ => spec
            .own::<WindKeys>()
            .ok()?
            .height_m
            .unwrap_or(AT_ANY_HEIGHT),
    };
    let (quantity, measure) = variable.at_height(height_m);
    Some(Column::new(&[], quantity, measure))
}

fn check_station(station: &Station) -> Vec<Notice> {
    let record = &station.record;
    let lacks_height =
        record.has(wind_speed(AT_ANY_HEIGHT)) || record.has(wind_east(AT_ANY_HEIGHT));
    let mut notices = Vec::from_iter(lacks_height.then(station_height_unknown));
    notices.extend(station::judge_mean(station));
    notices
}

fn read_stated(conditions: &Conditions) -> Result<Option<Reading>> {
    let own: WindConditions = conditions.own()?;
    let height_m = own.wind_height_m.unwrap_or(AT_ANY_HEIGHT);
    let steps = match own.weibull_c_m_s {
        Some(_) => ListedSteps::Means,
        None => ListedSteps::MeansOrInstants,
    };
    let lists = [
        Listed::new(
            "wind_speed_m_s",
            own.wind_speed_m_s,
            wind_speed(height_m),
            SPEED,
        ),
        Listed::new(
            "weibull_c_m_s",
            own.weibull_c_m_s,
            weibull_scale(height_m),
            SPEED,
        ),
    ];

    let file_keys = WindKeys {
        height_m: own.wind_height_m,
        ..WindKeys::default()
    };
    let from_file = conditions.station_from_file(&SERIES, &file_keys)?;
    Ok(from_file.or(Reading::from_lists(&SERIES, &lists, steps)?))
}
