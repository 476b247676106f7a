//! Wind from ERA5, MERRA-2, atlite cutouts, GRIB, climatologies and the Global Wind Atlas.

use std::collections::BTreeMap;

use super::{
    Content, Era5Request, InputKind, Request, SeriesKind, Starter, StatedForm, TableForm,
    air_temperature,
};
use crate::error::{Error, Result};
use crate::input::InputSpec;
use crate::input::catalog::{Catalog, Known, Member};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Found};
use crate::input::spec::{GRID_KEYS, Part, STATION_KEYS};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Station};
use crate::input::units::{Affine, Unit};
use crate::record::{AT_ANY_HEIGHT, Quantity, Sampling};
use crate::resource::atmosphere::SURFACE_PRESSURE;
use crate::resource::wind;
use crate::resource::wind::{
    ROUGHNESS, WEIBULL_SHAPE, WIND, WIND_ATLAS, weibull_scale, wind_east, wind_north, wind_speed,
};
use crate::settings::{Group, check, settings};
use crate::text::{Notice, Text, notices};

pub(super) static KIND: InputKind = InputKind {
    key: WIND.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS, &["sampling"]],
    own_keys: Some(Group::of::<WindKeys>()),
    file_keys: &["u", "speed", "weibull_c"],
    content: Content::TimeSeries(&SERIES),
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 1,
        variables: &[
            "100m_u_component_of_wind",
            "100m_v_component_of_wind",
            "10m_u_component_of_wind",
            "10m_v_component_of_wind",
        ],
    })),
};

static SERIES: SeriesKind = SeriesKind {
    source: WIND,
    recognise,
    is_detected: true,
    is_complete,
    table: TableForm {
        columns: &[
            air_temperature::CELSIUS_COLUMN,
            air_temperature::KELVIN_COLUMN,
            Column::new(&["sp_pa", "pressure_pa"], SURFACE_PRESSURE, PRESSURE),
        ],
        patterned_column: Some(wind_column),
        adjust: None,
        check_for_map: Some(check_station_height),
    },
    stated: Some(StatedForm {
        keys: Group::of::<WindConditions>(),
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
    own_keys: Some(Group::of::<AtlasKeys>()),
    file_keys: &[],
    content: Content::TimeSeries(&ATLAS_SERIES),
    request: None,
};

static ATLAS_SERIES: SeriesKind = SeriesKind {
    source: WIND_ATLAS,
    recognise,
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
        u: Part = None,
        v: Part = None,
        speed: Part = None,
        weibull_c: Part = None,
        weibull_k: Part = None,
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
             input",
        es: "la serie no indica su altura, y se supone que es la del buje. Añada `height_m` a este \
             insumo",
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

const ANY: Known = Known {
    names: &[],
    standard_names: &[],
};
const PRESSURE_NAMES: Known = Known {
    names: &["sp", "ps"],
    standard_names: &["surface_air_pressure"],
};
const ROUGHNESS_NAMES: Known = Known {
    names: &["fsr", "roughness", "z0m"],
    standard_names: &["surface_roughness_length"],
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Speed,
    East,
    North,
    WeibullScale,
}

impl Kind {
    fn at_height(self, height_m: f64) -> (Quantity, Measure) {
        match self {
            Self::Speed => (wind_speed(height_m), SPEED),
            Self::East => (wind_east(height_m), COMPONENT),
            Self::North => (wind_north(height_m), COMPONENT),
            Self::WeibullScale => (weibull_scale(height_m), SPEED),
        }
    }
}

/// What a variable is, going by its name with any height taken out: `u100` and `100u` are both `u`.
fn kind(member: &Member) -> Option<Kind> {
    let variable = member.variable();
    let letters: String = variable
        .name
        .to_lowercase()
        .chars()
        .filter(|letter| !letter.is_ascii_digit())
        .collect();
    match (
        letters.trim_end_matches('_'),
        variable.standard_name.as_str(),
    ) {
        ("u" | "um" | "ugrd" | "uwnd" | "uas", _) | (_, "eastward_wind") => Some(Kind::East),
        ("v" | "vm" | "vgrd" | "vwnd" | "vas", _) | (_, "northward_wind") => Some(Kind::North),
        ("wndm" | "si" | "ws" | "wsm" | "wspd" | "wind" | "wind_speed" | "sfcwind", _)
        | (_, "wind_speed") => Some(Kind::Speed),
        _ if member.is_band()
            && !["power", "weibull", "density", "capacity"]
                .iter()
                .any(|word| member.file_name().contains(word)) =>
        {
            Some(Kind::Speed)
        }
        _ => None,
    }
}

/// A variable's height above the surface, from a coordinate, its name, or an atlas's file name.
fn height_m(member: &Member) -> Option<f64> {
    let variable = member.variable();
    let number = |digits: &str| {
        digits
            .parse()
            .ok()
            .filter(|height| (2.0..=500.0).contains(height))
    };
    if member.is_band() {
        let name = member.file_name();
        return name
            .split(['_', '.', '-'])
            .find_map(|word| number(word.strip_suffix('m')?));
    }
    let in_name = || {
        number(
            variable
                .name
                .trim_matches(|letter: char| !letter.is_ascii_digit()),
        )
        .filter(|_| kind(member).is_some())
    };
    variable.height_m.or_else(in_name)
}

fn recognise(catalog: &Catalog) -> Result<Found> {
    let keys: WindKeys = catalog.spec.own()?;
    let mut levels = given_levels(catalog, &keys)?;
    if levels.is_empty() {
        levels = known_levels(catalog, keys.height_m)?;
    }
    let first_kind = levels[0].0;
    let mut required = Vec::new();
    for (kind, height, members) in levels {
        let (quantity, measure) = kind.at_height(height);
        // The atlas never states its unit.
        let measure = Measure {
            unit_is_evident: members[0].is_band(),
            ..measure
        };
        let field = Field::new(catalog, members, measure, true)?;
        field.check_depth(None)?;
        required.push((quantity, Formula::Plain(field)));
    }
    if let Some(members) = catalog.given("weibull_k", &keys.weibull_k, &ANY)? {
        required.push((
            WEIBULL_SHAPE,
            Formula::Plain(Field::converted(catalog, members, SHAPE, |_| {
                Ok(Affine::IDENTITY)
            })?),
        ));
    }
    let mut found = Found::new(required);
    match first_kind {
        Kind::East => found.timeless = Sampling::Instant,
        Kind::WeibullScale => found.sampling = Some(Sampling::Mean),
        _ => {}
    }
    air_temperature::offer(&mut found, catalog);
    found.offer(catalog, SURFACE_PRESSURE, PRESSURE, &PRESSURE_NAMES);
    found.offer(catalog, ROUGHNESS, ROUGHNESS_LENGTH, &ROUGHNESS_NAMES);
    Ok(found)
}

type Level = (Kind, f64, Vec<Member>);

fn no_height(member: &Member) -> Error {
    member.error("its height above the surface is not stated. Add `height_m = 10`, or whichever it is, to this input")
}

/// The variables that the user has named.
fn given_levels(catalog: &Catalog, keys: &WindKeys) -> Result<Vec<Level>> {
    let spec = catalog.spec;
    for (has, key, lacks, other) in [
        (&keys.u, "u", &keys.v, "v"),
        (&keys.v, "v", &keys.u, "u"),
        (&keys.weibull_k, "weibull_k", &keys.weibull_c, "weibull_c"),
    ] {
        if has.is_some() && lacks.is_none() {
            return Err(Error::setting(key, format!("it needs `{other}` beside it")));
        }
    }
    let parts = [
        (Kind::WeibullScale, "weibull_c", &keys.weibull_c),
        (Kind::Speed, "speed", &keys.speed),
        (Kind::Speed, "variable", &spec.variable),
        (Kind::East, "u", &keys.u),
        (Kind::North, "v", &keys.v),
    ];
    let mut levels = Vec::new();
    for (kind, key, part) in parts {
        if let Some(members) = catalog.given(key, part, &ANY)? {
            let height = keys
                .height_m
                .or_else(|| height_m(&members[0]))
                .ok_or_else(|| no_height(&members[0]))?;
            levels.push((kind, height, members));
        }
    }
    Ok(levels)
}

/// The variables that are wind by their names, at each height that has a speed or both components.
fn known_levels(catalog: &Catalog, stated: Option<f64>) -> Result<Vec<Level>> {
    let winds: Vec<(Kind, Member)> = catalog
        .members()
        .filter_map(|member| Some((kind(&member)?, member)))
        .collect();
    let any_height = winds
        .iter()
        .any(|(_, member)| height_m(member).is_some() && !member.is_band());
    let mut by_level: BTreeMap<(u64, Kind), Vec<Member>> = BTreeMap::new();
    for (kind, member) in winds {
        let height = if any_height {
            height_m(&member)
        } else {
            Some(
                stated
                    .or(height_m(&member))
                    .ok_or_else(|| no_height(&member))?,
            )
        };
        if let Some(height) = height.filter(|height| stated.is_none_or(|stated| stated == *height))
        {
            let members = by_level.entry((height.to_bits(), kind)).or_default();
            if let Some(twin) = members
                .iter()
                .find(|held| std::sync::Arc::ptr_eq(&held.dataset, &member.dataset))
            {
                let name = &twin.variable().name;
                return Err(member.error(format!(
                    "it or `{name}` could be meant. Choose by adding `speed = \"…\"`, or `u` and `v`, to this input"
                )));
            }
            members.push(member);
        }
    }
    let held: Vec<(u64, Kind)> = by_level.keys().copied().collect();
    by_level.retain(|&(height, kind), _| {
        kind == Kind::Speed
            || [Kind::East, Kind::North]
                .iter()
                .all(|part| held.contains(&(height, *part)))
    });
    if by_level.is_empty() {
        let what = stated.map_or("wind speed, or pair of components".to_owned(), |height| {
            format!("wind at {height} m")
        });
        return Err(catalog.missing(
            &what,
            "Name it by adding `speed = \"…\"`, or `u` and `v`, with `height_m`, to this input",
        ));
    }
    Ok(by_level
        .into_iter()
        .map(|((height, kind), members)| (kind, f64::from_bits(height), members))
        .collect())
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
    let kind = match stem.trim_end_matches('_') {
        "u" => Kind::East,
        "v" => Kind::North,
        "speed" | "wind_speed" | "velocidad" => Kind::Speed,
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
    let (quantity, measure) = kind.at_height(height_m);
    Some(Column::new(&[], quantity, measure))
}

fn check_station_height(station: &Station) -> Result<Vec<Notice>> {
    let record = &station.record;
    let lacks_height =
        record.has(wind_speed(AT_ANY_HEIGHT)) || record.has(wind_east(AT_ANY_HEIGHT));
    Ok(Vec::from_iter(lacks_height.then(station_height_unknown)))
}

fn read_stated(conditions: &Conditions) -> Result<Option<Station>> {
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
    Ok(from_file.or(Station::from_lists(&SERIES, &lists, steps)?))
}
