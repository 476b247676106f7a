//! The area that a point's attributes report for it.

use std::f64::consts::PI;

use serde_json::Value;

use crate::input::vector::Feature;
use crate::text::slug;

/// WDPA's fields, which are in km², with the likeliest first.
const WDPA_FIELDS: [&str; 4] = ["rep_area", "rep_m_area", "gis_area", "gis_m_area"];
/// A shapefile cuts a name to ten letters, so `sup` and `superf` stand for *superficie*.
const AREA_WORDS: [&str; 6] = ["area", "superficie", "superf", "surface", "sup", "size"];
/// The words that may stand beside those, and leave the field that of the whole area.
const QUALIFIERS: [&str; 7] = ["gis", "rep", "reported", "total", "tot", "in", "en"];
/// Units of area, each in km². The acre is the international one.
const AREA_UNITS: [(&[&str], f64); 4] = [
    (&["km2", "sqkm", "kmsq", "skm"], 1.0),
    (&["ha", "has", "hectares", "hectareas"], 0.01),
    (&["m2", "sqm"], 1e-6),
    (&["acres", "ac"], 0.004_046_856_422_4),
];
const RADIUS_WORDS: [&str; 2] = ["radius", "radio"];
/// Units of length, each in km. At sea `nm` is the nautical mile.
const RADIUS_UNITS: [(&[&str], f64); 3] = [(&["km"], 1.0), (&["m"], 1e-3), (&["nm", "nmi"], 1.852)];
/// No protected area comes near this size, so a larger figure is a mark or in another unit.
const MAX_AREA_KM2: f64 = 1e7;
/// A comma before this many digits may set thousands apart.
const GROUP_DIGITS: usize = 3;

/// The area in the first of a feature's fields that gives one in a known unit.
pub(super) fn reported_km2(feature: &Feature) -> Option<f64> {
    let of_wdpa = WDPA_FIELDS
        .iter()
        .filter_map(|name| number(feature.field(name)?));
    let fields = feature.fields.iter();
    let of_others = fields.filter_map(|(name, value)| in_km2(name, number(value)?));
    of_wdpa
        .chain(of_others)
        .find(|&area_km2| area_km2 > 0.0 && area_km2 <= MAX_AREA_KM2)
}

/// The name of a field that seems to give a point's area, if no area can be taken from any.
pub(super) fn unread_field(feature: &Feature) -> Option<&str> {
    if feature.points.is_empty() || !feature.polygons.is_empty() {
        return None;
    }
    let (name, _) = feature.fields.iter().find(|(name, value)| {
        let is_figure = match value {
            Value::String(text) => text.trim().starts_with(|it: char| it.is_ascii_digit()),
            other => other.is_number(),
        };
        is_figure && number(value).is_none_or(|figure| figure > 0.0) && names_area(name)
    })?;
    reported_km2(feature).is_none().then_some(name)
}

fn names_area(name: &str) -> bool {
    let plain = plain_name(name);
    let is_bare = plain != "size" && AREA_WORDS.contains(&plain.as_str());
    is_bare || RADIUS_WORDS[0] == plain || in_km2(name, 1.0).is_some()
}

/// A field's name without its qualifiers, and with its words run together.
fn plain_name(name: &str) -> String {
    let name = slug(name);
    let words = name.split('_').filter(|word| !QUALIFIERS.contains(word));
    words.collect()
}

/// The area that a `figure` stands for, if its field's `name` gives a quantity and a unit.
fn in_km2(name: &str, figure: f64) -> Option<f64> {
    let name = plain_name(name);
    let unit_after = |words: &[&str], units: &[(&[&str], f64)]| {
        let mut rests = words.iter().filter_map(|word| name.strip_prefix(word));
        rests.find_map(|rest| Some(units.iter().find(|(names, _)| names.contains(&rest))?.1))
    };
    if let Some(unit_km) = unit_after(&RADIUS_WORDS, &RADIUS_UNITS) {
        return (figure > 0.0).then_some(PI * (figure * unit_km).powi(2));
    }

    // A unit that is spelt out needs no word before it.
    let is_spelt_out = ["hectares", "hectareas", "acres", "km2", "sqkm"].contains(&name.as_str());
    let words: &[&str] = if is_spelt_out { &[""] } else { &AREA_WORDS };
    Some(figure * unit_after(words, &AREA_UNITS)?)
}

/// A number, or a text that has one reading as a number. So `5,000` is none.
fn number(value: &Value) -> Option<f64> {
    let Value::String(text) = value else {
        return value.as_f64();
    };
    let text = text.trim();
    let Some(comma) = text.rfind(',') else {
        return text.parse().ok();
    };

    let has_decimal_comma = match text.rfind('.') {
        Some(point) => point < comma,
        None if text.matches(',').count() > 1 => false,
        None if text.len() - comma - 1 == GROUP_DIGITS && comma <= GROUP_DIGITS => return None,
        None => true,
    };
    if has_decimal_comma {
        return text.replace('.', "").replace(',', ".").parse().ok();
    }
    text.replace(',', "").parse().ok()
}
