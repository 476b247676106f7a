//! The area that a point's attributes report for it.

use std::f64::consts::PI;

use serde_json::Value;

use crate::input::vector::Feature;
use crate::table::Names;
use crate::text::slug;

/// WDPA's fields, which are in km², with the likeliest first.
const WDPA_FIELDS: [&str; 4] = ["rep_area", "rep_m_area", "gis_area", "gis_m_area"];
/// A shapefile cuts a name to ten letters, so `sup` and `superf` stand for *superficie*.
const AREA_WORDS: Names = &[
    "area",
    "superficie",
    "superf",
    "surface",
    "sup",
    "size",
    "extension",
    "extent",
    "ext",
];
const RADIUS_WORDS: Names = &["radius", "radio", "rad", "r"];
const DIAMETER_WORDS: Names = &["diameter", "diametro", "diam", "dia"];
const BUFFER_WORDS: Names = &["buffer", "buff", "buf", "setback", "amortiguamiento"];
/// Without a unit these as often mean something else, such as a day or a telephone's extension.
const VAGUE_WORDS: Names = &["size", "ext", "radio", "rad", "r", "dia"];
/// A field with one of these words labels an area, and does not measure it.
const LABEL_WORDS: Names = &[
    "id", "code", "cod", "codigo", "clave", "no", "num", "name", "nombre", "type", "tipo",
];
/// The words that may stand beside a quantity, and leave the field that of the whole area.
const QUALIFIERS: Names = &[
    "gis",
    "rep",
    "reported",
    "total",
    "tot",
    "in",
    "en",
    "de",
    "of",
    "protected",
    "protegida",
    "site",
    "zone",
    "zona",
    "official",
    "oficial",
    "approx",
    "aprox",
    "dist",
    "distance",
];
/// Units of area that are no square of a length, each in km². The acre is the international one.
const LAND_UNITS: [(Names, f64); 3] = [
    (
        &[
            "ha",
            "has",
            "hect",
            "hectare",
            "hectares",
            "hectarea",
            "hectareas",
        ],
        0.01,
    ),
    (&["acres", "acre", "ac"], 0.004_046_856_422_4),
    (&["skm"], 1.0),
];
/// Alone, these are too short to be sure that they are units.
const VAGUE_UNITS: Names = &["has", "ac", "m2"];
/// Units of length, each in km. At sea `nm` is the nautical mile, and `millas` may be either mile.
const LENGTH_UNITS: [(Names, f64); 5] = [
    (
        &["km", "kms", "kilometres", "kilometers", "kilometros"],
        1.0,
    ),
    (&["m", "metres", "meters", "metros"], 1e-3),
    (
        &["nm", "nmi", "mn", "nauticalmiles", "millasnauticas"],
        1.852,
    ),
    (&["mi", "mile", "miles"], 1.609_344),
    (&["ft", "feet", "pies"], 0.000_304_8),
];
/// What stands before or after a length to square it.
const SQUARE_WORDS: Names = &["2", "sq", "square", "cuadrados", "cuadradas"];
/// No protected area comes near this size, so a larger figure is a mark or in another unit.
const MAX_AREA_KM2: f64 = 1e7;
/// A comma before this many digits may set thousands apart.
const GROUP_DIGITS: usize = 3;

/// What a field measures, in km² or km for each unit of its figure.
#[derive(Clone, Copy)]
enum Measure {
    Area(f64),
    Radius(f64),
    Buffer(f64),
}

/// The area of the circle around each of a feature's points.
///
/// The points share an area equally, but each has the whole of a radius. A buffer widens either.
pub(super) fn km2_per_point(feature: &Feature) -> Option<f64> {
    let of_wdpa = WDPA_FIELDS
        .iter()
        .filter_map(|name| Some((Measure::Area(1.0), number(feature.field(name)?)?)));
    let fields = feature.fields.iter();
    let of_others = fields.filter_map(|(name, value)| Some((measure(name)?, number(value)?)));

    let mut own_km = None;
    let mut buffer_km = None;
    for (measure, figure) in of_wdpa.chain(of_others) {
        let count = feature.points.len() as f64;
        let (slot, radius_km) = match measure {
            Measure::Area(unit_km2) => (&mut own_km, (figure * unit_km2 / count / PI).sqrt()),
            Measure::Radius(unit_km) => (&mut own_km, figure * unit_km),
            Measure::Buffer(unit_km) => (&mut buffer_km, figure * unit_km),
        };
        if radius_km > 0.0 && PI * radius_km * radius_km <= MAX_AREA_KM2 {
            slot.get_or_insert(radius_km);
        }
    }
    let radius_km: f64 = own_km.into_iter().chain(buffer_km).sum();
    (radius_km > 0.0).then_some(PI * radius_km * radius_km)
}

/// The name of a field that seems to give a point's area, if no area can be taken from any.
pub(super) fn unread_field(feature: &Feature) -> Option<&str> {
    if feature.points.is_empty() || !feature.polygons.is_empty() {
        return None;
    }
    let mut fields = feature.fields.iter();
    let (name, _) = fields.find(|(name, value)| is_figure(value) && names_size(name))?;
    km2_per_point(feature).is_none().then_some(name)
}

/// Whether nothing in a point's fields speaks of its size.
pub(super) fn is_bare(feature: &Feature) -> bool {
    km2_per_point(feature).is_none() && unread_field(feature).is_none()
}

/// The name of a field that gives a buffer to a line or a polygon.
pub(super) fn unread_buffer(feature: &Feature) -> Option<&str> {
    feature.outlines().next()?;
    // This spares the many fields of a large layer the slower test.
    let may_be_buffer = |name: &str| {
        let name = name.to_lowercase();
        BUFFER_WORDS.iter().any(|word| name.contains(word))
    };
    let (name, _) = feature.fields.iter().find(|(name, value)| {
        is_figure(value) && may_be_buffer(name) && matches!(measure(name), Some(Measure::Buffer(_)))
    })?;
    Some(name)
}

/// Whether a value starts with a number, and is not plainly zero or less.
fn is_figure(value: &Value) -> bool {
    let has_number = match value {
        Value::String(text) => text.trim().starts_with(|it: char| it.is_ascii_digit()),
        other => other.is_number(),
    };
    has_number && number(value).is_none_or(|figure| figure > 0.0)
}

/// Whether any word of a field's name speaks of a size.
fn names_size(name: &str) -> bool {
    let plain = slug(name);
    let words: Vec<&str> = plain.split('_').collect();
    if words.iter().any(|word| LABEL_WORDS.contains(word)) {
        return false;
    }
    let quantities = [AREA_WORDS, RADIUS_WORDS, DIAMETER_WORDS, BUFFER_WORDS].concat();
    let is_telling = |word: &&str| {
        let is_quantity = quantities.contains(word) && !VAGUE_WORDS.contains(word);
        is_quantity || (area_unit_km2(word).is_some() && !VAGUE_UNITS.contains(word))
    };
    words.iter().any(is_telling) || measure(name).is_some()
}

/// What a field measures, if its name gives a quantity and a unit and nothing else.
fn measure(name: &str) -> Option<Measure> {
    let name = slug(name);
    let words = name.split('_').filter(|word| !QUALIFIERS.contains(word));
    let name: String = words.collect();

    if let Some(unit_km2) = beside(&name, AREA_WORDS).find_map(area_unit_km2) {
        return Some(Measure::Area(unit_km2));
    }
    let length_beside = |words| beside(&name, words).find_map(|it| unit_in(&LENGTH_UNITS, it));
    if let Some(unit_km) = length_beside(RADIUS_WORDS) {
        return Some(Measure::Radius(unit_km));
    }
    if let Some(unit_km) = length_beside(DIAMETER_WORDS) {
        return Some(Measure::Radius(unit_km / 2.0));
    }
    if let Some(unit_km) = length_beside(BUFFER_WORDS) {
        return Some(Measure::Buffer(unit_km));
    }

    // A unit of area needs no word beside it.
    if VAGUE_UNITS.contains(&name.as_str()) {
        return None;
    }
    area_unit_km2(&name).map(Measure::Area)
}

/// What is left of `name` without each of the `words` that it starts or ends with.
fn beside<'a>(name: &'a str, words: Names<'a>) -> impl Iterator<Item = &'a str> {
    let rests = words
        .iter()
        .map(move |word| [name.strip_prefix(word), name.strip_suffix(word)]);
    rests.flatten().flatten()
}

fn area_unit_km2(unit: &str) -> Option<f64> {
    let side_km = beside(unit, SQUARE_WORDS).find_map(|side| unit_in(&LENGTH_UNITS, side));
    side_km.map(|km| km * km).or(unit_in(&LAND_UNITS, unit))
}

fn unit_in(units: &[(Names, f64)], name: &str) -> Option<f64> {
    let (_, size) = units.iter().find(|(names, _)| names.contains(&name))?;
    Some(*size)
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
