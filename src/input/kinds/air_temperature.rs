//! The air's temperature, as an input of its own and as a series of the wind and solar inputs.

use super::{
    Content, Era5Request, InputKind, RasterSigns, Request, SeriesKind, StatedForm, TableForm,
};
use crate::error::Result;
use crate::input::catalog::{Catalog, EXTREMES, FileVariable, KnownNames, Meaning, UPPER_AIR};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Recognised};
use crate::input::spec::{GRID_KEYS, STATION_KEYS};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::Column;
use crate::input::units::{Affine, Unit};
use crate::resource::atmosphere::{AIR, AIR_TEMPERATURE};
use crate::resource::solar::SOLAR;
use crate::settings::{SettingsGroup, settings};
use crate::text::Text;

pub(super) static KIND: InputKind = InputKind {
    key: AIR.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS],
    own_keys: None,
    file_keys: &[],
    content: Content::TimeSeries(&SERIES),
    raster_signs: Some(&RASTER_SIGNS),
    request: Some(Request::Era5(Era5Request {
        hours_between_steps: 3,
        variables: &["2m_temperature"],
    })),
};

static RASTER_SIGNS: RasterSigns = RasterSigns {
    quantity: "air temperatures",
    words: &["air", "aire"],
    hints: &["temp", "temperature", "temperatura"],
    range: -100.0..=345.0,
};

static SERIES: SeriesKind = SeriesKind {
    source: AIR,
    recognise,
    is_detected: true,
    is_complete: |quantities| quantities.contains(&AIR_TEMPERATURE),
    table: TableForm::of(&[CELSIUS_COLUMN, KELVIN_COLUMN]),
    stated: Some(StatedForm {
        keys: SettingsGroup::of::<AirConditions>(),
        weather_keys: &[],
        remedy: "`air_c`",
        example: "",
        read: |conditions| {
            conditions.station(&SERIES, &[listed(conditions)?], ListedSteps::YearOrMonths)
        },
    }),
    layers: None,
    starters: &[],
    only_beside: Some(SOLAR),
    is_used_at_sea: false,
};

settings! {
    struct AirConditions {
        air_c: Steps = None,
    }
}

const TEMPERATURE: Measure = Measure::new(
    Text::new("air temperature", "temperatura del aire"),
    Unit::Celsius,
    -100.0,
    70.0,
)
.with_evident_unit();

pub(super) const CELSIUS_COLUMN: Column = Column::new(
    &["air_c", "t_air_c", "temperature_c", "temperatura_c"],
    AIR_TEMPERATURE,
    TEMPERATURE,
);
pub(super) const KELVIN_COLUMN: Column = Column::new(&["t2m_k"], AIR_TEMPERATURE, TEMPERATURE)
    .converted_by(Affine {
        scale: 1.0,
        offset: -273.15,
    });

const MEANING: Meaning = Meaning {
    marks: &["air", "aire", "2_m", "2_metre", "2_meter"],
    others: &["sea", "water", "seawater", "ocean", "mar", "agua", "ice"],
    variants: &[
        UPPER_AIR,
        EXTREMES,
        &["soil", "skin", "sst", "land_surface_temperature"],
        &["dew", "dewpoint", "wet_bulb", "potential"],
    ],
    parts: &[],
};

const NAMES: KnownNames = KnownNames {
    names: &["t2m", "2t", "tas", "airt", "temperature"],
    standard_names: &["air_temperature"],
    meaning: Some(&MEANING),
};

fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let field = Field::main(catalog, find_temperature(catalog)?, TEMPERATURE)?;
    field.check_depth(None)?;
    Ok(Recognised::new(vec![(
        AIR_TEMPERATURE,
        Formula::Plain(field),
    )]))
}

fn find_temperature(catalog: &Catalog) -> Result<Vec<FileVariable>> {
    if let Some(members) = catalog.find("variable", &catalog.spec.variable, &NAMES)? {
        return Ok(members);
    }
    // A raster of the Global Solar Atlas says what it holds only in its file name.
    if let Some(members) = catalog.sole()
        && members[0].is_band()
        && members[0].file_name().contains("temp")
    {
        return Ok(members);
    }
    Err(catalog.missing(
        "air temperature",
        "Name it by adding `variable = \"…\"` to this input",
    ))
}

/// Adds the air's temperature to another input, if the files of that input hold it.
pub(super) fn offer(found: &mut Recognised, catalog: &Catalog) {
    found.offer(catalog, AIR_TEMPERATURE, TEMPERATURE, &NAMES);
}

/// The air's temperature as `seascreen plant` was given it.
pub(super) fn listed(conditions: &Conditions) -> Result<Listed> {
    let own: AirConditions = conditions.own()?;
    Ok(Listed::new(
        "air_c",
        own.air_c,
        AIR_TEMPERATURE,
        TEMPERATURE,
    ))
}
