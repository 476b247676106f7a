//! The wave input.

mod grids;
mod meanings;
mod periods;
mod scatter;

use std::path::Path;

use super::{Content, Era5Request, InputKind, Request, SeriesKind, Starter, StatedForm, TableForm};
use crate::error::Result;
use crate::input::measure::Measure;
use crate::input::spec::{GRID_KEYS, STATION_KEYS, VariableOrFiles};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Reading};
use crate::input::units::Unit;
use crate::input::{resolve, text};
use crate::record::{PeriodKind, Quantity};
use crate::resource::wave;
use crate::resource::wave::{WAVE_DIRECTION, WAVE_HEIGHT, WAVES, wave_period};
use crate::settings::{SettingsGroup, check, settings};
use crate::text::Text;

pub(super) static KIND: InputKind = InputKind {
    key: WAVES.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS, &["sampling"]],
    own_keys: Some(SettingsGroup::of::<WaveKeys>()),
    file_keys: &["hs"],
    content: Content::TimeSeries(&SERIES),
    raster_signs: None,
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 3,
        variables: &[
            "significant_height_of_combined_wind_waves_and_swell",
            "mean_wave_period",
            "peak_wave_period",
            "mean_wave_direction",
        ],
    })),
};

static SERIES: SeriesKind = SeriesKind {
    source: WAVES,
    recognise: grids::recognise,
    is_detected: true,
    is_complete,
    table: TableForm::of(COLUMNS),
    stated: Some(StatedForm {
        keys: SettingsGroup::of::<WaveConditions>(),
        weather_keys: &["hs_m", "te_s", "tp_s", "scatter"],
        remedy: "`hs_m` and `te_s`, or `scatter=FILE`, or `series=FILE`",
        example: "hs_m = 2\nte_s = 9",
        read: read_stated,
    }),
    layers: Some(&wave::INPUT_LAYERS),
    starters: &[Starter {
        name: "wave",
        model: "wave",
        hint: Some("# device = \"rm5\"  # rm3 by default"),
    }],
    only_beside: None,
    is_used_at_sea: true,
};

settings! {
    struct WaveKeys {
        hs: VariableOrFiles = None,
        period: VariableOrFiles = None,
        period_kind: Option<PeriodKind> = None,
        direction: VariableOrFiles = None,
    }
}

settings! {
    struct WaveConditions {
        hs_m: Steps = None => "check::non_negative",
        te_s: Steps = None => "check::positive",
        tp_s: Steps = None => "check::positive",
        /// A CSV file of the percent of time in each sea state.
        scatter: Option<String> = None,
    }
}

/// A negative height, period, flux or depth marks a missing value, and is skipped like any other.
const NO_MIN: f32 = f32::NEG_INFINITY;
const HEIGHT: Measure = Measure::new(
    Text::new("wave height", "altura de ola"),
    Unit::Metre,
    NO_MIN,
    35.0,
);
const PERIOD: Measure = Measure::new(
    Text::new("wave period", "periodo de ola"),
    Unit::Second,
    NO_MIN,
    60.0,
)
.with_evident_unit();
const FREQUENCY: Measure = Measure::new(
    Text::new("wave frequency", "frecuencia de ola"),
    Unit::Hertz,
    NO_MIN,
    5.0,
)
.with_evident_unit();
const FLUX: Measure = Measure::new(
    Text::new("wave energy flux", "flujo de energía del oleaje"),
    Unit::KilowattPerMetre,
    NO_MIN,
    20_000.0,
);
const DEPTH: Measure = Measure::new(
    Text::new("model depth", "profundidad del modelo"),
    Unit::Metre,
    NO_MIN,
    12_000.0,
)
.with_evident_unit();
const DIRECTION: Measure = Measure::new(
    Text::new("wave direction", "dirección del oleaje"),
    Unit::Degree,
    -361.0,
    721.0,
)
.with_evident_unit();

const COLUMNS: &[Column] = &[
    Column::new(
        &[
            "hs_m",
            "hs",
            "hm0_m",
            "hm0",
            "swh",
            "significant_wave_height",
            "significant_wave_height_0",
        ],
        WAVE_HEIGHT,
        HEIGHT,
    ),
    Column::new(
        &["te_s", "te", "energy_period", "energy_period_0"],
        wave_period(PeriodKind::Te),
        PERIOD,
    ),
    Column::new(&["tp_s", "tp"], wave_period(PeriodKind::Tp), PERIOD),
    Column::new(&["tm01_s"], wave_period(PeriodKind::Tm01), PERIOD),
    Column::new(&["tm02_s", "tz_s"], wave_period(PeriodKind::Tm02), PERIOD),
    Column::new(&["wave_direction_deg"], WAVE_DIRECTION, DIRECTION),
];

fn is_complete(quantities: &[Quantity]) -> bool {
    let has_period = quantities
        .iter()
        .any(|quantity| quantity.period_kind().is_some());
    quantities.contains(&WAVE_HEIGHT) && has_period
}

fn read_stated(conditions: &Conditions) -> Result<Option<Reading>> {
    let own: WaveConditions = conditions.own()?;
    let lists = [
        Listed::new("hs_m", own.hs_m, WAVE_HEIGHT, HEIGHT),
        Listed::new("te_s", own.te_s, wave_period(PeriodKind::Te), PERIOD),
        Listed::new("tp_s", own.tp_s, wave_period(PeriodKind::Tp), PERIOD),
    ];
    let station = conditions.station(&SERIES, &lists, ListedSteps::Instants)?;

    let Some(path) = own.scatter else {
        return Ok(station);
    };
    let (file, sheet) = text::split_sheet(&path);
    let path = resolve(file, Path::new(""))?;
    scatter::read(&path, sheet)
        .map(|station| Some(station.into()))
        .map_err(|error| error.under("scatter"))
}
