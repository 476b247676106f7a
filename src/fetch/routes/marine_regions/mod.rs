//! A country's exclusive economic zone from Marine Regions, joined with its land from the atlas.

mod join;
pub(crate) mod reply;
#[cfg(test)]
mod tests;
mod zone;

use std::fs;
use std::path::Path;

use geo::{LineString, Polygon};
use serde_json::json;
use url::form_urlencoded;

use self::join::{Surroundings, moved_into};
use self::reply::Area;
use self::zone::{MIN_NOTED_KM2, Zone};
use crate::atlas::Country;
use crate::error::{Error, Result};
use crate::fetch::http::{Fault, Request, provider_fault};
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Route};
use crate::input::vector::Vectors;
use crate::input::{InputSpec, kinds};
use crate::text::{Approximate, Language, Text, TextBuf, text};

const ADDRESS_KEY: &str = "marine-regions";
const FILE_NAME: &str = "zone.geojson";
const LEFT_OUT_FIELD: &str = "left_out_km2";
/// The service answers a request that it cannot serve with this status and an exception.
const BAD_REQUEST: u16 = 400;
/// A rough size of one zone. Palau's has 8000 corners, and those of ragged coasts have far more.
const TYPICAL_BYTES: f64 = 5e6;
/// A probe asks for Monaco's zone, which is among the smallest.
const PROBED_CODE: &str = "MCO";
/// ISO 3166 reserves these codes for parts of a territory, and a zone may be filed under either.
const RESERVED_CODES: [(&str, &str); 2] = [("SHN", "ASC"), ("SHN", "TAA")];
/// Neighbours matter only this near to the atlas's zone.
const NEIGHBOURHOOD_KM: f64 = 100.0;
/// Coordinates are written to a millionth of a degree, which is about 0.1 m.
const STEPS_PER_DEG: f64 = 1e6;

pub(super) static BOUNDARY: Route = Route {
    input: "boundary",
    name: "marine-regions",
    title: "Marine Regions, exclusive economic zone, joined with the atlas's land",
    terms: "CC BY 4.0. Its lines are not for legal use, navigation or the exploration of \
            resources. The provider asks that copies not be offered for download.",
    credit: "Flanders Marine Institute, Maritime Boundaries Geodatabase (marineregions.org), with \
             land from Natural Earth",
    needs: None,
    address_keys: &[ADDRESS_KEY],
    connections: 1,
    period: None,
    fallback: None,
    estimate: |_| Estimate {
        bytes: TYPICAL_BYTES,
        requests: 1,
    },
    probe,
    download,
};

fn probe(connection: &Connection) -> Result<String> {
    let areas = request_areas(connection, &[PROBED_CODE])?;
    if areas.is_empty() {
        let address = connection.address(ADDRESS_KEY);
        return Err(provider_fault(format!(
            "{address}: it has no zone for the code {PROBED_CODE}"
        )));
    }
    Ok(format!(
        "{} area(s) for the code {PROBED_CODE}",
        areas.len()
    ))
}

fn download(job: &Job) -> Result<Delivery> {
    let Some(code) = &job.order.country else {
        return Err(Error::input(
            "the pipeline names no country, so it has no zone to download. Start it with \
             `seascreen init --country NAME`",
        ));
    };
    let country = Country::find(code)?;
    if !country.has_coast() {
        let name = country.name(Language::En);
        return Err(Error::input(format!(
            "{name} has no coast, so it has no zone at sea. Keep its boundary as it is"
        )));
    }
    let reserved = RESERVED_CODES.iter().filter(|(whole, _)| whole == code);
    let codes = Vec::from_iter(
        [code.as_str()]
            .into_iter()
            .chain(reserved.map(|(_, part)| *part)),
    );

    let path = job.piece(FILE_NAME, |path| {
        let areas = request_areas(&job.connection, &codes)?;
        let address = job.connection.address(ADDRESS_KEY);
        let zone = Zone::new(&areas, &codes, &surroundings(country)).map_err(|cause| {
            provider_fault(format!(
                "{address}: {cause}. Keep the atlas's zone, or set `region.boundary` to a file of \
                 your own"
            ))
        })?;

        for note in &zone.notes {
            job.connection.progress.tell(&format!("boundary: {note}"));
        }
        write(path, country, &zone)?;
        Ok(format!("{address}?{}", query(&codes)))
    })?;
    Ok(Delivery {
        caveat: Some(caveat(&path)?),
        ..Delivery::of(vec![FILE_NAME.to_owned()])
    })
}

/// What the outputs must say of the zone at `path`, which an earlier run may have written.
fn caveat(path: &Path) -> Result<TextBuf> {
    const NOT_LEGAL: Text = Text::new(
        "the lines of Marine Regions are no legal boundary",
        "las líneas de Marine Regions no son un límite legal",
    );

    let spec = InputSpec::read(&kinds::BOUNDARY, FILE_NAME.into())?;
    let zone = Vectors::open(&spec, path.parent().unwrap_or(path))?;
    let left_out_km2 = zone.features[0]
        .field(LEFT_OUT_FIELD)
        .and_then(|km2| km2.as_f64());
    Ok(match left_out_km2.filter(|&km2| km2 >= MIN_NOTED_KM2) {
        Some(km2) => text!(
            "{not_legal}, and {km2} km² of shared or disputed sea are left out",
            "{not_legal}, y se omiten {km2} km² de mar compartido o en disputa",
            not_legal = NOT_LEGAL,
            km2 = Approximate(km2),
        ),
        None => NOT_LEGAL.into(),
    })
}

fn request_areas(connection: &Connection, codes: &[&str]) -> Result<Vec<Area>> {
    connection.with_mirrors(ADDRESS_KEY, |address| {
        let request = Request::get(format!("{address}?{}", query(codes))).handling(&[BAD_REQUEST]);
        connection.client.send(&request, |reply| {
            if reply.status == BAD_REQUEST {
                let cause = reply::exception(&reply.body);
                let cause = cause.as_deref().unwrap_or("it refused the request");
                return Err(Fault::Lasting(provider_fault(format!(
                    "{address}: {cause} (400)"
                ))));
            }
            Ok(reply::parse(&reply.body)?)
        })
    })
}

/// Asks for every area in which a territory with one of the `codes` has a part.
fn query(codes: &[&str]) -> String {
    // Alaska, the Azores and the Galápagos have no code of their own, and only their state's.
    let filter_of = |code: &&str| {
        format!(
            "iso_ter1='{code}' OR iso_ter2='{code}' OR iso_ter3='{code}' OR (iso_ter1 IS NULL AND \
             iso_sov1='{code}')"
        )
    };
    let filter = Vec::from_iter(codes.iter().map(filter_of)).join(" OR ");
    form_urlencoded::Serializer::new(String::new())
        .append_pair("service", "wfs")
        .append_pair("version", "2.0.0")
        .append_pair("request", "GetFeature")
        .append_pair("typeName", "MarineRegions:eez")
        .append_pair("cql_filter", &filter)
        .append_pair("outputFormat", "application/json")
        .finish()
}

fn surroundings(country: &Country) -> Surroundings {
    let frame = country.bounds();
    let near = frame.widened_km(NEIGHBOURHOOD_KM);
    let neighbours = Country::all()
        .iter()
        .filter(|other| other.iso3 != country.iso3 && other.bounds().overlaps(&near));
    let foreign_land = neighbours.flat_map(|other| other.land());

    Surroundings {
        frame,
        land: moved_into(frame, country.land()),
        zone: moved_into(frame, country.zone()),
        foreign_land: moved_into(frame, foreign_land.filter(|polygon| near.reaches(polygon))),
    }
}

/// Writes the zone as one feature, with the fields by which `fetch` knows its country.
fn write(path: &Path, country: &Country, zone: &Zone) -> Result<()> {
    let properties = json!({
        "name": country.name(Language::En),
        "iso3": country.iso3,
        "source": BOUNDARY.credit,
        "terms": BOUNDARY.terms,
        "notes": zone.notes.join(" "),
        LEFT_OUT_FIELD: zone.left_out_km2.round(),
    });
    let polygons = Vec::from_iter(zone.shape.iter().map(positions));
    let coordinates =
        serde_json::to_string(&polygons).map_err(|error| Error::writing(path, error))?;

    let geometry = format!(r#"{{"type":"MultiPolygon","coordinates":{coordinates}}}"#);
    let feature =
        format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#);
    let text = format!(r#"{{"type":"FeatureCollection","features":[{feature}]}}"#);
    fs::write(path, text).map_err(|error| Error::writing(path, error))
}

/// The rings of a polygon as GeoJSON nests them.
fn positions(polygon: &Polygon) -> Vec<Vec<[f64; 2]>> {
    let round = |degrees: f64| (degrees * STEPS_PER_DEG).round() / STEPS_PER_DEG;
    let of_ring = |ring: &LineString| ring.coords().map(|at| [at.x, at.y].map(round)).collect();
    let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
    rings.map(of_ring).collect()
}
