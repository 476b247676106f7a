//! Ocean temperature from GLORYS, HYCOM and the World Ocean Atlas.

use super::{
    Content, CopernicusRequest, InputKind, Request, SeriesKind, Starter, StatedForm, TableForm,
};
use crate::error::{Result, ensure};
use crate::input::catalog::{Catalog, FileVariable, KnownNames, Meaning};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Recognised};
use crate::input::series_fills::MIN_SEA_C;
use crate::input::spec::{GRID_KEYS, STATION_KEYS};
use crate::input::stated::{Conditions, Listed, ListedSteps, Steps};
use crate::input::station::{Column, Reading};
use crate::input::units::Unit;
use crate::record::{Intake, Quantity};
use crate::resource::thermal;
use crate::resource::thermal::{OCEAN_TEMPERATURE, salinity, sea_temperature};
use crate::settings::{SettingsGroup, settings};
use crate::text::Text;

pub(super) static KIND: InputKind = InputKind {
    key: OCEAN_TEMPERATURE.key(),
    shared_keys: &[GRID_KEYS, STATION_KEYS],
    own_keys: None,
    file_keys: &[],
    content: Content::TimeSeries(&SERIES),
    raster_signs: None,
    request: Some(Request::CopernicusMarine(CopernicusRequest {
        json_key: "copernicusmarine",
        title: "GLORYS monthly means",
        dataset: "cmems_mod_glo_phy_my_0.083deg_P1M-m",
        variables: &["thetao"],
        variables_for_models: &[("so", "otec-open")],
        reaches_cold_intake: true,
        file_stem: "glorys",
    })),
};

static SERIES: SeriesKind = SeriesKind {
    source: OCEAN_TEMPERATURE,
    recognise,
    is_detected: true,
    is_complete,
    table: TableForm::of(&[
        Column::new(&["warm_c"], sea_temperature(WARM), TEMPERATURE),
        Column::new(&["cold_c"], sea_temperature(COLD), TEMPERATURE),
    ]),
    stated: Some(StatedForm {
        keys: SettingsGroup::of::<OceanConditions>(),
        weather_keys: &["warm_c", "cold_c"],
        remedy: "`warm_c` and `cold_c`",
        example: "warm_c = 28\ncold_c = 4",
        read: read_stated,
    }),
    layers: Some(&thermal::INPUT_LAYERS),
    starters: &[Starter {
        name: "otec",
        model: "otec-closed",
        hint: Some("# size_factor = 10  # ten times the 10 MW plant, which costs far less a MWh"),
    }],
    only_beside: None,
    is_used_at_sea: true,
};

settings! {
    struct OceanConditions {
        warm_c: Steps = None,
        cold_c: Steps = None,
        warm_salinity: Steps = None,
        cold_salinity: Steps = None,
    }
}

// A record serves its intakes at whatever depth a plant asks for, so the depths here are not used.
const WARM: Intake = Intake::Warm(0.0);
const COLD: Intake = Intake::Cold(0.0);

const TEMPERATURE: Measure = Measure::new(
    Text::new("sea temperature", "temperatura del mar"),
    Unit::Celsius,
    MIN_SEA_C,
    45.0,
)
.with_evident_unit();
/// Ocean models overshoot the freezing point under ice, so a grid is judged with its latitudes.
const GRIDDED_TEMPERATURE: Measure = Measure {
    min: -6.0,
    ..TEMPERATURE
};
const SALINITY: Measure =
    Measure::new(Text::new("salinity", "salinidad"), Unit::Plain, -1.0, 70.0).with_evident_unit();

const TEMPERATURE_MEANING: Meaning = Meaning {
    marks: &["temperature", "temp"],
    others: &["salinity", "density"],
    variants: &[&["air", "aire", "soil", "dew", "dewpoint", "ice_temperature"]],
    parts: &[],
};

const SALINITY_MEANING: Meaning = Meaning {
    marks: &["salinity", "salt"],
    others: &["temperature", "density"],
    variants: &[&["ice_salinity", "flux"]],
    parts: &[],
};

/// `t_an` is the atlas's gap-free analysis; its `t_mn` has the same standard name.
const TEMPERATURE_NAMES: KnownNames = KnownNames {
    names: &[
        "thetao",
        "water_temp",
        "t_an",
        "votemper",
        "temp",
        "pottmp",
        "theta",
        "temperature",
    ],
    standard_names: &[
        "sea_water_temperature",
        "sea_water_potential_temperature",
        "sea_water_conservative_temperature",
    ],
    meaning: Some(&TEMPERATURE_MEANING),
};

const SALINITY_NAMES: KnownNames = KnownNames {
    names: &["so", "salinity", "s_an", "salt"],
    standard_names: &["sea_water_salinity"],
    meaning: Some(&SALINITY_MEANING),
};

fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let members = find_temperature(catalog)?;
    if !has_depth(&members[0]) {
        return Err(members[0].error(
            "it has no depth axis. Give a product with depth levels, such as GLORYS, HYCOM \
                 or the World Ocean Atlas",
        ));
    }
    let field = Field::main(catalog, members, GRIDDED_TEMPERATURE)?;

    let mut found = Recognised::new(vec![(sea_temperature(WARM), Formula::Plain(field))]);
    found.offer(catalog, salinity(WARM), SALINITY, &SALINITY_NAMES);
    Ok(found)
}

fn find_temperature(catalog: &Catalog) -> Result<Vec<FileVariable>> {
    if let Some(members) = catalog.find("variable", &catalog.spec.variable, &TEMPERATURE_NAMES)? {
        return Ok(members);
    }
    // A file's only variable is a temperature if its unit says so, and no standard name objects.
    if let Some(members) = catalog.sole()
        && has_depth(&members[0])
        && members[0].is_in(Unit::Celsius)
        && members[0].variable().standard_name.is_empty()
    {
        return Ok(members);
    }
    Err(catalog.missing(
        "sea temperature at depth",
        "Name it by adding `variable = \"…\"` to this input",
    ))
}

/// A variable whose axes cannot be read passes here, so that its own fault is the one reported.
fn has_depth(member: &FileVariable) -> bool {
    match &member.variable().layout {
        Ok(layout) => !layout.depths_m.is_empty(),
        Err(_) => true,
    }
}

fn is_complete(quantities: &[Quantity]) -> bool {
    quantities.contains(&sea_temperature(WARM)) && quantities.contains(&sea_temperature(COLD))
}

fn read_stated(conditions: &Conditions) -> Result<Option<Reading>> {
    let own: OceanConditions = conditions.own()?;
    ensure(
        own.warm_salinity.is_some() == own.cold_salinity.is_some(),
        "warm_salinity",
        "give both it and `cold_salinity`, or neither",
    )?;

    let lists = [
        Listed::new("warm_c", own.warm_c, sea_temperature(WARM), TEMPERATURE),
        Listed::new("cold_c", own.cold_c, sea_temperature(COLD), TEMPERATURE),
        Listed::new("warm_salinity", own.warm_salinity, salinity(WARM), SALINITY),
        Listed::new("cold_salinity", own.cold_salinity, salinity(COLD), SALINITY),
    ];
    conditions.station(&SERIES, &lists, ListedSteps::MeansOrInstants)
}
