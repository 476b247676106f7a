//! The replies of Marine Regions' web feature service: GeoJSON, or an exception in XML.

use std::fmt;

use geo::{Coord, LineString, Polygon};
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};

use crate::text::printable;

/// A message quotes no more of the service's words than this.
const MAX_QUOTED_LETTERS: usize = 240;
/// No longitude or latitude is larger, whichever comes first.
const MAX_DEGREES: f64 = 360.0;
/// A ring repeats its first corner, and has at least three.
const MIN_RING_POSITIONS: usize = 4;

/// One feature of the layer of exclusive economic zones.
pub(crate) struct Area {
    pub(super) fields: Fields,
    pub(crate) polygons: Vec<Polygon>,
}

#[derive(Default, Deserialize)]
pub(super) struct Fields {
    pub(super) geoname: Option<String>,
    /// It is `200NM`, `Joint regime` or `Overlapping claim`.
    pub(super) pol_type: Option<String>,
    /// The code of the territory. One with no code of its own, such as Alaska, has none.
    pub(super) iso_ter1: Option<String>,
    pub(super) iso_sov1: Option<String>,
    /// The further parties of an area that is shared.
    pub(super) iso_ter2: Option<String>,
    pub(super) iso_ter3: Option<String>,
}

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
    /// It is a count, or the word `unknown`.
    #[serde(rename = "numberMatched", default)]
    matched: serde_json::Value,
}

#[derive(Deserialize)]
struct Feature {
    properties: Option<Fields>,
    geometry: Geometry,
}

#[derive(Deserialize)]
struct Geometry {
    coordinates: Nest,
}

/// Coordinates at any depth. A zone has millions, which a tree of JSON values would hold in ten
/// times the memory.
enum Nest {
    Number(f64),
    Position(Coord),
    Ring(LineString),
    Polygon(Polygon),
    Polygons(Vec<Polygon>),
}

/// The areas of a whole reply, with their coordinates in the order in which they came.
pub(crate) fn parse(body: &[u8]) -> Result<Vec<Area>, String> {
    let collection: Collection = serde_json::from_slice(body).map_err(|error| {
        exception(body).unwrap_or_else(|| {
            let cause = quoted(&error.to_string());
            format!("its reply is cut short, or is not the GeoJSON of some zones ({cause})")
        })
    })?;
    let count = collection.features.len();
    if let Some(matched) = collection.matched.as_u64()
        && matched > count as u64
    {
        return Err(format!(
            "it sent only {count} of the zone's {matched} areas"
        ));
    }

    let mut areas = Vec::new();
    for feature in collection.features {
        let polygons = match feature.geometry.coordinates {
            Nest::Polygon(polygon) => vec![polygon],
            Nest::Polygons(polygons) => polygons,
            _ => return Err("its reply holds a feature that is no polygon".to_owned()),
        };
        let fields = feature.properties.unwrap_or_default();
        areas.push(Area { fields, polygons });
    }
    Ok(areas)
}

/// What the service says is wrong, if the reply holds an exception.
pub(super) fn exception(body: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(body);
    let (_, rest) = text.split_once("ExceptionText>")?;
    let (words, _) = rest.split_once('<')?;
    Some(format!("it refused the request: {}", quoted(words)))
}

/// The start of a server's words, on one line.
pub(super) fn quoted(words: &str) -> String {
    let start: String = words.trim().chars().take(MAX_QUOTED_LETTERS).collect();
    printable(&start)
}

impl<'de> Deserialize<'de> for Nest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NestVisitor)
    }
}

struct NestVisitor;

impl<'de> Visitor<'de> for NestVisitor {
    type Value = Nest;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the coordinates of polygons")
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Nest, E> {
        if number.abs() > MAX_DEGREES {
            return Err(E::custom(format!("{number} is no longitude or latitude")));
        }
        Ok(Nest::Number(number))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Nest, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Nest, E> {
        self.visit_f64(number as f64)
    }

    /// The first item of a list shows how deep the list lies.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Nest, A::Error> {
        match items.next_element()? {
            Some(Nest::Number(x)) => {
                let Some(Nest::Number(y)) = items.next_element()? else {
                    return Err(uneven());
                };
                while items.next_element::<IgnoredAny>()?.is_some() {}
                Ok(Nest::Position(Coord { x, y }))
            }
            Some(Nest::Position(first)) => {
                let positions = gather(vec![first], items, |item| match item {
                    Nest::Position(position) => Some(position),
                    _ => None,
                })?;
                if positions.len() < MIN_RING_POSITIONS {
                    return Err(de::Error::custom("a ring has under three corners"));
                }
                Ok(Nest::Ring(LineString(positions)))
            }
            Some(Nest::Ring(exterior)) => {
                let holes = gather(Vec::new(), items, |item| match item {
                    Nest::Ring(ring) => Some(ring),
                    _ => None,
                })?;
                Ok(Nest::Polygon(Polygon::new(exterior, holes)))
            }
            Some(Nest::Polygon(first)) => {
                let polygons = gather(vec![first], items, |item| match item {
                    Nest::Polygon(polygon) => Some(polygon),
                    _ => None,
                })?;
                Ok(Nest::Polygons(polygons))
            }
            Some(Nest::Polygons(_)) | None => Err(uneven()),
        }
    }
}

/// Adds the rest of a list's `items` to `gathered`. Each must be of the kind that `pick` takes.
fn gather<'de, A: SeqAccess<'de>, T>(
    mut gathered: Vec<T>,
    mut items: A,
    pick: fn(Nest) -> Option<T>,
) -> Result<Vec<T>, A::Error> {
    while let Some(item) = items.next_element()? {
        gathered.push(pick(item).ok_or_else(uneven::<A::Error>)?);
    }
    Ok(gathered)
}

fn uneven<E: de::Error>() -> E {
    E::custom("the coordinates are not nested as those of polygons are")
}
