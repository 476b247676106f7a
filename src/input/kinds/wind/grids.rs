//! Finds the wind in ERA5, MERRA-2, atlite cutouts, GRIB, climatologies and the Global Wind Atlas.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{PRESSURE, ROUGHNESS_LENGTH, SHAPE, WindKeys, WindVariable};
use crate::error::{Error, Result, ensure};
use crate::input::catalog::{Catalog, FileVariable, KnownNames};
use crate::input::field::Field;
use crate::input::kinds::air_temperature;
use crate::input::measure::Measure;
use crate::input::series::{Formula, Recognised};
use crate::input::units::Affine;
use crate::record::Sampling;
use crate::resource::atmosphere::SURFACE_PRESSURE;
use crate::resource::wind::{ROUGHNESS, WEIBULL_SHAPE};

const ANY: KnownNames = KnownNames {
    names: &[],
    standard_names: &[],
};
const PRESSURE_NAMES: KnownNames = KnownNames {
    names: &["sp", "ps"],
    standard_names: &["surface_air_pressure"],
};
const ROUGHNESS_NAMES: KnownNames = KnownNames {
    names: &["fsr", "roughness", "z0m"],
    standard_names: &["surface_roughness_length"],
};

/// A number in a name is taken for a height only within this range.
const NAMED_HEIGHTS_M: RangeInclusive<f64> = 2.0..=500.0;
/// A raster whose file name holds one of these is a layer of the atlas other than the speed.
const OTHER_ATLAS_LAYERS: [&str; 4] = ["power", "weibull", "density", "capacity"];

/// One variable of the wind at one height, from each file that has it.
struct WindAtHeight {
    variable: WindVariable,
    height_m: f64,
    members: Vec<FileVariable>,
}

pub(super) fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let keys: WindKeys = catalog.spec.own()?;
    let mut winds = given_winds(catalog, &keys)?;
    if winds.is_empty() {
        winds = known_winds(catalog, keys.height_m)?;
    }
    let first_variable = winds[0].variable;

    let mut required = Vec::new();
    for wind in winds {
        let (quantity, measure) = wind.variable.at_height(wind.height_m);
        // The atlas never states its unit.
        let measure = Measure {
            unit_is_evident: wind.members[0].is_band(),
            ..measure
        };
        let field = Field::main(catalog, wind.members, measure)?;
        field.check_depth(None)?;
        required.push((quantity, Formula::Plain(field)));
    }
    if let Some(members) = catalog.given("weibull_k", &keys.weibull_k, &ANY)? {
        let field = Field::converted(catalog, members, SHAPE, |_| Ok(Affine::IDENTITY))?;
        required.push((WEIBULL_SHAPE, Formula::Plain(field)));
    }

    let mut found = Recognised::new(required);
    match first_variable {
        WindVariable::East => found.sampling_without_time = Sampling::Instant,
        WindVariable::WeibullScale => found.sampling = Some(Sampling::Mean),
        WindVariable::Speed | WindVariable::North => {}
    }
    air_temperature::offer(&mut found, catalog);
    found.offer(catalog, SURFACE_PRESSURE, PRESSURE, &PRESSURE_NAMES);
    found.offer(catalog, ROUGHNESS, ROUGHNESS_LENGTH, &ROUGHNESS_NAMES);
    Ok(found)
}

/// The variables that the user has named.
fn given_winds(catalog: &Catalog, keys: &WindKeys) -> Result<Vec<WindAtHeight>> {
    ensure(
        keys.u.is_none() || keys.v.is_some(),
        "u",
        "it needs `v` beside it",
    )?;
    ensure(
        keys.v.is_none() || keys.u.is_some(),
        "v",
        "it needs `u` beside it",
    )?;
    ensure(
        keys.weibull_k.is_none() || keys.weibull_c.is_some(),
        "weibull_k",
        "it needs `weibull_c` beside it",
    )?;

    let mut winds = Vec::new();
    for (variable, key, given) in [
        (WindVariable::WeibullScale, "weibull_c", &keys.weibull_c),
        (WindVariable::Speed, "speed", &keys.speed),
        (WindVariable::Speed, "variable", &catalog.spec.variable),
        (WindVariable::East, "u", &keys.u),
        (WindVariable::North, "v", &keys.v),
    ] {
        if let Some(members) = catalog.given(key, given, &ANY)? {
            let height_m = required_height_m(&members[0], keys.height_m)?;
            winds.push(WindAtHeight {
                variable,
                height_m,
                members,
            });
        }
    }
    Ok(winds)
}

/// The variables that are wind by their names, at each height that has a speed or both components.
fn known_winds(catalog: &Catalog, stated_height_m: Option<f64>) -> Result<Vec<WindAtHeight>> {
    let by_height = group_by_height(catalog, stated_height_m)?;
    let mut winds = Vec::new();
    for (&(height_bits, variable), members) in &by_height {
        let has = |variable| by_height.contains_key(&(height_bits, variable));
        if variable == WindVariable::Speed || (has(WindVariable::East) && has(WindVariable::North))
        {
            winds.push(WindAtHeight {
                variable,
                height_m: f64::from_bits(height_bits),
                members: members.clone(),
            });
        }
    }

    if winds.is_empty() {
        let wanted = match stated_height_m {
            Some(height_m) => format!("wind at {height_m} m"),
            None => "wind speed, or pair of components".to_owned(),
        };
        return Err(catalog.missing(
            &wanted,
            "Name it by adding `speed = \"…\"`, or `u` and `v`, with `height_m`, to this input",
        ));
    }
    Ok(winds)
}

/// Variables by their height and meaning. The bits of a positive height sort as the height does.
type ByHeight = BTreeMap<(u64, WindVariable), Vec<FileVariable>>;

fn group_by_height(catalog: &Catalog, stated_height_m: Option<f64>) -> Result<ByHeight> {
    // Where the files give heights, a stated height chooses among them. Otherwise it supplies one.
    let files_give_heights = catalog.members().any(|member| {
        !member.is_band() && classify(&member).is_some() && height_m(&member).is_some()
    });

    let mut by_height = ByHeight::new();
    for member in catalog.members() {
        let Some(variable) = classify(&member) else {
            continue;
        };
        let height_m = match height_m(&member) {
            _ if !files_give_heights => required_height_m(&member, stated_height_m)?,
            Some(height_m) if stated_height_m.is_none_or(|stated| stated == height_m) => height_m,
            _ => continue,
        };

        let members = by_height.entry((height_m.to_bits(), variable)).or_default();
        refuse_twin(&member, members)?;
        members.push(member);
    }
    Ok(by_height)
}

/// Fails if one of `others`, which mean the same as `member`, is in the same file.
fn refuse_twin(member: &FileVariable, others: &[FileVariable]) -> Result<()> {
    match others
        .iter()
        .find(|other| Arc::ptr_eq(&other.dataset, &member.dataset))
    {
        Some(twin) => Err(member.error(format!(
            "it or `{}` could be meant. Choose by adding `speed = \"…\"`, or `u` and `v`, to \
             this input",
            twin.variable().name
        ))),
        None => Ok(()),
    }
}

/// What a variable is, going by its name with any height taken out: `u100` and `100u` are both `u`.
fn classify(member: &FileVariable) -> Option<WindVariable> {
    let variable = member.variable();
    let letters = variable
        .name
        .to_lowercase()
        .replace(|letter: char| letter.is_ascii_digit(), "");
    match (
        letters.trim_end_matches('_'),
        variable.standard_name.as_str(),
    ) {
        ("u" | "um" | "ugrd" | "uwnd" | "uas", _) | (_, "eastward_wind") => {
            Some(WindVariable::East)
        }
        ("v" | "vm" | "vgrd" | "vwnd" | "vas", _) | (_, "northward_wind") => {
            Some(WindVariable::North)
        }
        ("wndm" | "si" | "ws" | "wsm" | "wspd" | "wind" | "wind_speed" | "sfcwind", _)
        | (_, "wind_speed") => Some(WindVariable::Speed),
        _ if is_atlas_speed(member) => Some(WindVariable::Speed),
        _ => None,
    }
}

fn is_atlas_speed(member: &FileVariable) -> bool {
    let name = member.file_name();
    member.is_band() && !OTHER_ATLAS_LAYERS.iter().any(|layer| name.contains(layer))
}

/// A variable's height above the surface, from a coordinate, its name, or an atlas's file name.
fn height_m(member: &FileVariable) -> Option<f64> {
    if member.is_band() {
        let name = member.file_name();
        return name
            .split(['_', '.', '-'])
            .find_map(|word| parse_height_m(word.strip_suffix('m')?));
    }

    let variable = member.variable();
    if variable.height_m.is_none() && classify(member).is_some() {
        return parse_height_m(
            variable
                .name
                .trim_matches(|letter: char| !letter.is_ascii_digit()),
        );
    }
    variable.height_m
}

fn parse_height_m(digits: &str) -> Option<f64> {
    let height_m = digits.parse().ok()?;
    NAMED_HEIGHTS_M.contains(&height_m).then_some(height_m)
}

/// The height that the user stated, or else the variable's own.
fn required_height_m(member: &FileVariable, stated_height_m: Option<f64>) -> Result<f64> {
    stated_height_m
        .or(height_m(member))
        .ok_or_else(|| no_height(member))
}

fn no_height(member: &FileVariable) -> Error {
    member.error(
        "its height above the surface is not stated. Add `height_m = 10`, or whichever it \
             is, to this input",
    )
}
