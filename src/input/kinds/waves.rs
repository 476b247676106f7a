//! Waves from ERA5, Copernicus Marine and WAVEWATCH III.

use std::path::Path;

use super::{Content, Era5Request, InputKind, Request, SeriesKind, Starter, StatedForm, TableForm};
use crate::calendar::{Calendar, HOURS_PER_YEAR};
use crate::error::{Error, Result};
use crate::input::catalog::{Catalog, Known, Member};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Found};
use crate::input::spec::{GRID_KEYS, Part, STATION_KEYS};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Station};
use crate::input::units::Unit;
use crate::input::{resolve, text};
use crate::record::{PeriodKind, Quantity, Record, Sampling, Timeline, Timestamp};
use crate::resource::wave;
use crate::resource::wave::{
    MODEL_DEPTH, WAVE_DIRECTION, WAVE_FLUX, WAVE_HEIGHT, WAVES, wave_period,
};
use crate::settings::{Group, check, settings};
use crate::table::Matrix;
use crate::text::Text;

pub(super) static KIND: InputKind = InputKind {
    key: WAVES.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS, &["sampling"]],
    own_keys: Some(Group::of::<WaveKeys>()),
    file_keys: &["hs"],
    content: Content::TimeSeries(&SERIES),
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
    recognise,
    is_detected: true,
    is_complete,
    table: TableForm::of(COLUMNS),
    stated: Some(StatedForm {
        keys: Group::of::<WaveConditions>(),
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
        hs: Part = None,
        period: Part = None,
        period_kind: Option<PeriodKind> = None,
        direction: Part = None,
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

const HEIGHT_NAMES: Known = Known {
    names: &["swh", "VHM0", "hs", "HTSGW", "hm0", "WaveHeight"],
    standard_names: &["sea_surface_wave_significant_height"],
};

/// In the order in which they are preferred. ERA5 calls its energy period a mean period.
const PERIODS: [(PeriodKind, Known); 4] = [
    (
        PeriodKind::Te,
        Known {
            names: &["mwp", "VTM10", "t0m1", "te"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment",
            ],
        },
    ),
    (
        PeriodKind::Tp,
        Known {
            names: &["pp1d", "VTPK", "tp", "PERPW", "fp"],
            standard_names: &["sea_surface_wave_period_at_variance_spectral_density_maximum"],
        },
    ),
    (
        PeriodKind::Tm01,
        Known {
            names: &["mp1", "t01", "VTM01", "tm01"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_first_frequency_moment",
            ],
        },
    ),
    (
        PeriodKind::Tm02,
        Known {
            names: &["mp2", "VTM02", "t02", "tm02"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_second_frequency_moment",
            ],
        },
    ),
];

const DIRECTION_NAMES: Known = Known {
    names: &["mwd", "VMDR", "dir", "DIRPW"],
    standard_names: &["sea_surface_wave_from_direction"],
};
const FLUX_NAMES: Known = Known {
    names: &["cge"],
    standard_names: &[],
};
const DEPTH_NAMES: Known = Known {
    names: &["dpt", "wmb"],
    standard_names: &[],
};

fn recognise(catalog: &Catalog) -> Result<Found> {
    let spec = catalog.spec;
    let keys: WaveKeys = spec.own()?;
    let height = catalog.find(
        "hs",
        if keys.hs.is_some() {
            &keys.hs
        } else {
            &spec.variable
        },
        &HEIGHT_NAMES,
    )?;
    let height = height.ok_or_else(|| {
        catalog.missing(
            "significant wave height",
            "Name it by adding `hs = \"…\"` to this input",
        )
    })?;
    let height = Field::new(catalog, height, HEIGHT, true)?;

    let mut periods = match catalog.given("period", &keys.period, &PERIODS[0].1)? {
        Some(members) => vec![(stated_kind(catalog, &members[0])?, members)],
        None => known_periods(catalog)?,
    };
    if let (Some(kind), None) = (keys.period_kind, &keys.period) {
        periods.retain(|(held, _)| *held == kind);
    }
    if periods.is_empty() {
        let remedy = "Wave power needs one. Name it by adding `period = \"…\"` and `period_kind = \"te\"` (or \"tp\", \"tm01\", \"tm02\") to this input";
        return Err(catalog.missing("wave period of a known kind", remedy));
    }
    let (kind, members) = periods.remove(0);
    let mut found = Found::new(vec![
        (WAVE_HEIGHT, Formula::Plain(height)),
        period(catalog, kind, members)?,
    ]);
    found.timeless = Sampling::Instant;

    // A device whose matrix is by peak period is fed the file's own.
    if let Some((kind, members)) = periods
        .into_iter()
        .find(|(kind, _)| *kind == PeriodKind::Tp)
    {
        found.optional.push(period(catalog, kind, members)?);
    }
    match catalog.given("direction", &keys.direction, &DIRECTION_NAMES)? {
        Some(members) => found.required.push((
            WAVE_DIRECTION,
            Formula::Plain(Field::new(catalog, members, DIRECTION, false)?),
        )),
        None => found.offer(catalog, WAVE_DIRECTION, DIRECTION, &DIRECTION_NAMES),
    }
    found.offer(catalog, WAVE_FLUX, FLUX, &FLUX_NAMES);
    found.offer(catalog, MODEL_DEPTH, DEPTH, &DEPTH_NAMES);
    Ok(found)
}

fn known_periods(catalog: &Catalog) -> Result<Vec<(PeriodKind, Vec<Member>)>> {
    let mut periods = Vec::new();
    for (kind, known) in &PERIODS {
        // ERA5 has a `tp` too: total precipitation, in metres.
        periods.extend(
            catalog
                .known("period", known)?
                .filter(|members| !members[0].is_in(Unit::Metre))
                .map(|members| (*kind, members)),
        );
    }
    // Where files differ in what they offer, the kind that most of them have comes first.
    periods.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    Ok(periods)
}

/// The kind of a period that the user has named. It is never guessed.
fn stated_kind(catalog: &Catalog, member: &Member) -> Result<PeriodKind> {
    let known = PERIODS
        .iter()
        .find(|(_, known)| known.matches(member.variable()))
        .map(|(kind, _)| *kind);
    catalog.spec.own::<WaveKeys>()?.period_kind.or(known).ok_or_else(|| -> Error {
        member.error(
            "it is not known which period this is, and power differs by up to 30 % between them. Add `period_kind = \"te\"` \
             (energy), \"tp\" (peak), \"tm01\" (mean) or \"tm02\" (zero-crossing) to this input",
        )
    })
}

fn period(
    catalog: &Catalog,
    kind: PeriodKind,
    members: Vec<Member>,
) -> Result<(Quantity, Formula)> {
    let variable = members[0].variable();
    let is_frequency = variable
        .units
        .as_ref()
        .map_or(variable.name == "fp", |units| {
            Unit::Hertz.from(units).is_some()
        });
    let formula = if is_frequency {
        Formula::Reciprocal(Field::new(catalog, members, FREQUENCY, false)?)
    } else {
        Formula::Plain(Field::new(catalog, members, PERIOD, false)?)
    };
    Ok((wave_period(kind), formula))
}

fn is_complete(quantities: &[Quantity]) -> bool {
    let has_period = quantities
        .iter()
        .any(|quantity| quantity.period_kind().is_some());
    quantities.contains(&WAVE_HEIGHT) && has_period
}

fn read_stated(conditions: &Conditions) -> Result<Option<Station>> {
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
    let path = resolve(&path, Path::new(""))?;
    scatter(&path)
        .map(Some)
        .map_err(|error| error.under("scatter"))
}

/// A scatter diagram as a record: a step for each sea state, as long as its share of the year.
///
/// Like NREL's System Advisor Model, this does not rescale the shares to 100 %: what they lack is
/// calm.
fn scatter(path: &Path) -> Result<Station> {
    let matrix = Matrix::parse(&path.display().to_string(), &text::read(path)?)?;
    let total: f64 = matrix.values.iter().sum();
    if !(99.0..=101.0).contains(&total) {
        return Err(Error::file(
            path,
            format!(
                "its cells sum to {total:.2}. Give the percent of time in each sea state, summing to 99 to 101"
            ),
        ));
    }
    let states = matrix
        .heights_m
        .iter()
        .flat_map(|&height| matrix.periods_s.iter().map(move |&period| (height, period)));
    let calm = ((0.0, matrix.periods_s[0]), 100.0 - total);
    let (states, percents): (Vec<(f64, f64)>, Vec<f64>) = states
        .zip(matrix.values.iter().copied())
        .chain([calm])
        .filter(|(_, percent)| *percent != 0.0)
        .unzip();
    let mut timeline = Timeline::new(&vec![Timestamp::None; percents.len()], Calendar::Gregorian);
    timeline
        .steps
        .iter_mut()
        .zip(percents)
        .for_each(|(step, percent)| step.hours = percent / 100.0 * HOURS_PER_YEAR);
    let quantities = vec![
        WAVE_HEIGHT,
        wave_period(matrix.period_kind.unwrap_or(PeriodKind::Te)),
    ];
    let (heights, periods) = states.into_iter().unzip();
    Ok(Station {
        record: Record {
            quantities,
            timeline,
            sampling: Sampling::Instant,
            interval_hours: 0.0,
        },
        columns: vec![heights, periods],
        place: None,
    })
}
