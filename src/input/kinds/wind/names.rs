//! Telling from its names whether a variable is a wind, and which part of it.

use super::height::{letters_of, tokens};
use super::{WindVariable, meanings};
use crate::input::catalog::{Catalog, Description, FileVariable};
use crate::text::notices;

notices! {
    fn wind_by_standard_name(variable: &str, standard_name: &str) -> Assumption {
        en: "`{variable}` is read as `{standard_name}`, its standard name, though its name \
             suggests another part of the wind",
        es: "`{variable}` se lee como `{standard_name}`, su nombre estándar, aunque su nombre \
             sugiere otra parte del viento",
    }
}

/// A raster with one of these words in its file's name or its band's description holds wind.
const WIND_WORDS: [&str; 12] = [
    "wind",
    "winds",
    "windspeed",
    "viento",
    "vientos",
    "vento",
    "speed",
    "velocidad",
    "ws",
    "wspd",
    "wnd",
    "gwa",
];
/// A raster whose file name holds one of these is a layer of the atlas other than the speed.
const OTHER_ATLAS_LAYERS: [&str; 4] = ["power", "weibull", "density", "capacity"];
/// Nor does a raster hold a mean wind speed if its file name has one of these words.
const OTHER_RASTER_WORDS: [&str; 14] = [
    "potencia",
    "densidad",
    "direction",
    "direccion",
    "gust",
    "gusts",
    "racha",
    "rachas",
    "current",
    "currents",
    "corriente",
    "corrientes",
    "roughness",
    "rugosidad",
];

const EAST_PHRASES: &[&str] = &["eastward", "zonal", "u_component", "u_wind"];
const NORTH_PHRASES: &[&str] = &["northward", "meridional", "v_component", "v_wind"];

/// The variables that are named as wind, with the part of it that each holds.
pub(super) fn candidates(catalog: &Catalog) -> Vec<(WindVariable, FileVariable)> {
    // A raster that does not say what it holds is wind only on the user's word, and only if no
    // other raster of the input says so.
    let takes_any_raster = catalog.is_named_by_user()
        && !catalog
            .members()
            .any(|member| may_be_speed_raster(&member) && says_wind(&member));

    let mut found = Vec::new();
    for member in catalog.members() {
        if may_be_speed_raster(&member) && (takes_any_raster || says_wind(&member)) {
            found.push((WindVariable::Speed, member));
        } else if let Some(variable) = by_standard_name(&member).or(by_short_name(&member)) {
            found.push((variable, member));
        }
    }
    found
}

fn by_short_name(member: &FileVariable) -> Option<WindVariable> {
    match letters_of(&member.variable().name).as_str() {
        "u" | "um" | "u_m" | "ugrd" | "uwnd" | "uas" => Some(WindVariable::East),
        "v" | "vm" | "v_m" | "vgrd" | "vwnd" | "vas" => Some(WindVariable::North),
        "wndm" | "si" | "ws" | "wsm" | "ws_m" | "wspd" | "wind" | "wind_speed" | "wind_speed_m"
        | "sfcwind" => Some(WindVariable::Speed),
        _ => None,
    }
}

fn by_standard_name(member: &FileVariable) -> Option<WindVariable> {
    match member.variable().standard_name.as_str() {
        "eastward_wind" => Some(WindVariable::East),
        "northward_wind" => Some(WindVariable::North),
        "wind_speed" => Some(WindVariable::Speed),
        _ => None,
    }
}

/// Says so if a variable's standard name has overruled its short name.
pub(super) fn note_overruled_name(catalog: &Catalog, member: &FileVariable) {
    if let (Some(standard), Some(short)) = (by_standard_name(member), by_short_name(member))
        && standard != short
    {
        let variable = member.variable();
        let standard_name = &variable.standard_name;
        catalog.note(wind_by_standard_name(&variable.name, standard_name));
    }
}

/// The standard name or long name by which `member` is not this `variable` of a wind near the
/// surface.
pub(super) fn objection(member: &FileVariable, variable: WindVariable) -> Option<Description> {
    meanings::WIND
        .objection(member.variable())
        .or_else(|| stating_another_part(member, variable))
}

fn stating_another_part(member: &FileVariable, variable: WindVariable) -> Option<Description> {
    let mut descriptions = Description::all_of(member.variable()).into_iter();
    descriptions.find(|description| {
        match (
            description.says(EAST_PHRASES),
            description.says(NORTH_PHRASES),
        ) {
            (true, false) => variable != WindVariable::East,
            (false, true) => variable != WindVariable::North,
            _ => false,
        }
    })
}

/// Whether a raster's file name, or its band's description, says that it holds wind.
pub(super) fn says_wind(member: &FileVariable) -> bool {
    has_word(&member.file_name(), &WIND_WORDS)
        || has_word(&member.variable().long_name, &WIND_WORDS)
}

fn may_be_speed_raster(member: &FileVariable) -> bool {
    let name = member.file_name();
    member.is_band()
        && !OTHER_ATLAS_LAYERS.iter().any(|layer| name.contains(layer))
        && !has_word(&name, &OTHER_RASTER_WORDS)
}

fn has_word(text: &str, words: &[&str]) -> bool {
    tokens(text)
        .iter()
        .any(|token| words.contains(&token.as_str()))
}
