//! Finds the wind in ERA5, MERRA-2, atlite cutouts, GRIB, climatologies and the Global Wind Atlas.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::height::Height;
use super::{PRESSURE, ROUGHNESS_LENGTH, SHAPE, WindKeys, WindVariable, climate, meanings, names};
use crate::error::{Result, ensure};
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
    meaning: None,
};
const PRESSURE_NAMES: KnownNames = KnownNames {
    names: &["sp", "ps"],
    standard_names: &["surface_air_pressure"],
    meaning: Some(&meanings::PRESSURE),
};
const ROUGHNESS_NAMES: KnownNames = KnownNames {
    names: &["fsr", "roughness", "z0m"],
    standard_names: &["surface_roughness_length"],
    meaning: Some(&meanings::ROUGHNESS),
};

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
        if field.first().is_band() && !catalog.is_named_by_user() {
            check_could_be_mean_speeds(&field)?;
        }
        required.push((quantity, Formula::Plain(field)));
    }
    if let Some(members) = catalog.given("weibull_k", &keys.weibull_k, &ANY)? {
        let members = at_height(members, keys.height_m);
        let field = Field::converted(catalog, members, SHAPE, |_| Ok(Affine::IDENTITY))?;
        required.push((WEIBULL_SHAPE, Formula::Plain(field)));
    }

    let mut found = Recognised::new(required);
    match first_variable {
        WindVariable::East => found.sampling_without_time = Sampling::Instant,
        WindVariable::WeibullScale => found.sampling = Some(Sampling::Mean),
        WindVariable::Speed | WindVariable::North => {}
    }
    found.value_check = Some(Box::new(|series| {
        Ok(Vec::from_iter(climate::judge(series)))
    }));
    air_temperature::offer(&mut found, catalog);
    found.offer(catalog, SURFACE_PRESSURE, PRESSURE, &PRESSURE_NAMES);
    found.offer(catalog, ROUGHNESS, ROUGHNESS_LENGTH, &ROUGHNESS_NAMES);
    Ok(found)
}

/// Fails unless a raster's values could be mean speeds, since its name alone is weak evidence.
fn check_could_be_mean_speeds(field: &Field) -> Result<()> {
    const SAMPLED_ROWS: usize = 8;
    /// The windiest coast, in Antarctica, has monthly means of about 25 m/s.
    const MAX_MEAN_SPEED_M_S: f32 = 40.0;

    for row in field.sample(SAMPLED_ROWS) {
        if row?.iter().any(|&speed| speed > MAX_MEAN_SPEED_M_S) {
            return Err(field
                .first()
                .error("its values are too high for mean wind speeds"));
        }
    }
    Ok(())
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
            let members = at_height(members, keys.height_m);
            let first = &members[0];
            if let Some(description) = names::objection(first, variable) {
                catalog.note_overruled(first, &description);
            }
            let height_m = Height::of(first).settle(catalog, first, keys.height_m)?;
            winds.push(WindAtHeight {
                variable,
                height_m,
                members,
            });
        }
    }
    Ok(winds)
}

/// Takes the level at the stated height from each variable that has several along an axis.
fn at_height(members: Vec<FileVariable>, stated_m: Option<f64>) -> Vec<FileVariable> {
    let level_of = |member: FileVariable| {
        let level = stated_m.and_then(|height_m| member.level_at(height_m));
        level.unwrap_or(member)
    };
    members.into_iter().map(level_of).collect()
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
        refuse_contradicted(catalog)?;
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
    let winds = uncontradicted(catalog);
    let has_metres = winds.iter().any(|(.., height)| height.is_in_metres());
    // Where the files give heights, a stated height chooses among them. Otherwise it supplies one.
    let files_give_heights = winds
        .iter()
        .any(|(_, member, height)| !member.is_band() && !matches!(height, Height::Unstated));
    let is_choice = |stated_m| winds.iter().any(|(.., height)| height.may_be(stated_m));

    let mut by_height = ByHeight::new();
    for (variable, member, height) in &winds {
        match stated_height_m {
            Some(stated_m) if height.may_be(stated_m) => {}
            Some(_) if files_give_heights => continue,
            Some(stated_m) if height.is_in_metres() && is_choice(stated_m) => continue,
            None if files_give_heights && has_metres && !height.is_in_metres() => {
                height.note_left_out(catalog, member);
                continue;
            }
            _ => {}
        }
        let height_m = height.settle(catalog, member, stated_height_m)?;
        names::note_overruled_name(catalog, member);

        let members = by_height
            .entry((height_m.to_bits(), *variable))
            .or_default();
        refuse_twin(member, members)?;
        members.push(member.clone());
    }
    Ok(by_height)
}

/// The variables that are named as wind, and that their files do not describe as something else.
fn uncontradicted(catalog: &Catalog) -> Vec<(WindVariable, FileVariable, Height)> {
    let mut winds = Vec::new();
    for (variable, member) in names::candidates(catalog) {
        match names::objection(&member, variable) {
            // Nothing is assumed in leaving out the pressure levels of a whole MERRA-2 file.
            Some(description) if description.says(&["hpa"]) => {}
            Some(description) => catalog.note_left_out(&member, &description),
            None => {
                let height = Height::of(&member);
                winds.push((variable, member, height));
            }
        }
    }
    winds
}

/// Fails if a variable is named as wind, and described as something else.
fn refuse_contradicted(catalog: &Catalog) -> Result<()> {
    for (variable, member) in names::candidates(catalog) {
        if let Some(description) = names::objection(&member, variable) {
            let line = match variable {
                WindVariable::East | WindVariable::North => {
                    "`u = \"…\"`, `v = \"…\"` and `height_m`".to_owned()
                }
                _ => format!("`variable = \"{}\"` and `height_m`", member.variable().name),
            };
            return Err(member.contradicted(&description, &line));
        }
    }
    Ok(())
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
