//! A country's zone from a stand-in for Marine Regions' web feature service.

use std::sync::{Arc, Mutex};

use gdal::vector::LayerAccess;
use geo::{Contains, GeodesicArea, Geometry, Orient, Point, orient::Direction};
use serde_json::{Value, json};

use super::proxy::{Answer, Fault, Proxy};
use super::stand_in::{fetch, use_addresses};
use crate::harness::{Outcome, Results, Workspace, assert_relative, project, real};

/// A pipeline whose boundary names a country, and a service that gives one reply to any request.
struct Study {
    workspace: Workspace,
    proxy: Proxy,
    reply: Arc<Mutex<(u16, Vec<u8>)>>,
}

impl Study {
    fn of(code: &str) -> Self {
        let workspace = Workspace::new();
        let mut own = feature(
            code,
            json!({"type": "Polygon", "coordinates": [ring([0., 0., 1., 1.])]}),
        );
        own["properties"] = json!({"iso3": code});
        workspace.write("own.geojson", collection(&[own]));
        workspace.write(
            "p.toml",
            "version = 2\n[region]\nboundary = 'own.geojson'\n",
        );

        let reply = Arc::new(Mutex::new((200, Vec::new())));
        let shared = reply.clone();
        let proxy = Proxy::answering(move |_| {
            let (status, body) = shared.lock().unwrap().clone();
            Answer::new(status, body)
        });
        use_addresses(&workspace, &[("marine-regions", proxy.url("/ows"))]);
        Self {
            workspace,
            proxy,
            reply,
        }
    }

    fn fetch(&self, status: u16, body: impl Into<Vec<u8>>) -> Outcome {
        *self.reply.lock().unwrap() = (status, body.into());
        fetch(
            &self.workspace,
            &["--only", "boundary", "--source", "boundary=marine-regions"],
        )
    }

    #[track_caller]
    fn assert_fails(&self, status: u16, body: impl Into<Vec<u8>>, words: &str) {
        let pipeline = self.workspace.text("p.toml");
        let outcome = self.fetch(status, body);
        assert_eq!(outcome.code, Some(1), "{}", outcome.err);
        assert!(outcome.err.contains(words), "{}", outcome.err);
        assert_eq!(self.workspace.text("p.toml"), pipeline);
        assert!(Results(self.workspace.path("downloads")).files().is_empty());
    }

    /// The boundary that the pipeline now names, as GDAL reads it.
    fn zone(&self) -> geo::MultiPolygon {
        let pipeline: toml::Table = self.workspace.text("p.toml").parse().unwrap();
        let path = self
            .workspace
            .path(pipeline["region"]["boundary"].as_str().unwrap());
        let dataset = gdal::Dataset::open(path).unwrap();
        let mut layer = dataset.layer(0).unwrap();
        let feature = layer.features().next().unwrap();
        match feature.geometry().unwrap().to_geo().unwrap() {
            Geometry::MultiPolygon(zone) => zone,
            other => panic!("{other:?}"),
        }
    }
}

fn ring([west, south, east, north]: [f64; 4]) -> Value {
    json!([
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south]
    ])
}

fn feature(code: &str, geometry: Value) -> Value {
    let properties = json!({"iso_ter1": code, "iso_sov1": code, "pol_type": "200NM"});
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}

fn collection(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

/// Every shape of a file, as the service would send it for the country with this `code`.
fn reply_from(path: &str, code: &str) -> String {
    let dataset = gdal::Dataset::open(path).unwrap();
    let mut layer = dataset.layer(0).unwrap();
    let shapes = layer
        .features()
        .map(|shape| shape.geometry().unwrap().json().unwrap());
    collection(&Vec::from_iter(
        shapes.map(|text| feature(code, serde_json::from_str(&text).unwrap())),
    ))
}

/// Two boxes that meet at 180°, with holes around Fiji's two large islands.
fn fiji() -> String {
    let viti_levu = ring([177.2, -18.3, 178.7, -17.3]);
    let vanua_levu = ring([178.75, -17.0, 179.9, -16.1]);
    let west = json!([ring([173.5, -24.0, 180.0, -11.0]), viti_levu, vanua_levu]);
    let east = json!([ring([-180.0, -22.0, -177.0, -15.5])]);
    collection(&[feature(
        "FJI",
        json!({"type": "MultiPolygon", "coordinates": [west, east]}),
    )])
}

fn area_km2(zone: &geo::MultiPolygon) -> f64 {
    zone.orient(Direction::Default).geodesic_area_unsigned() / 1e6
}

#[test]
#[ignore = "starts a server"]
fn a_zone_across_180_has_its_islands_whatever_faults_pass() {
    let study = Study::of("FJI");
    let mut faults = Fault::passing();
    // The time that a stall takes is spent once, in the tests of the grids.
    faults.retain(|fault| !matches!(fault, Fault::Stall));
    for pair in faults.chunks(2) {
        let _ = std::fs::remove_dir_all(study.workspace.path("downloads"));
        study.workspace.write(
            "p.toml",
            "version = 2\n[region]\nboundary = 'own.geojson'\n",
        );
        pair.iter()
            .for_each(|fault| study.proxy.inject("", 1, fault.clone()));
        study.fetch(200, fiji()).succeeds();

        let zone = study.zone();
        assert_eq!(zone.0.len(), 2);
        assert!(zone.iter().all(|polygon| polygon.interiors().is_empty()));
        for place in [(178.0, -17.8), (177.25, -17.35), (-178.0, -18.0)] {
            assert!(zone.contains(&Point::from(place)), "{place:?}");
        }
    }
    assert_eq!(study.proxy.faults_given(), faults.len());
    assert!(
        !study
            .proxy
            .requests("cql_filter=iso_ter1%3D%27FJI%27")
            .is_empty()
    );
}

#[test]
#[ignore = "starts a server"]
fn a_reply_that_is_not_the_countrys_zone_leaves_the_boundary() {
    let study = Study::of("FJI");
    let exception = "<ows:ExceptionReport><ows:ExceptionText>Illegal property name\
                     </ows:ExceptionText></ows:ExceptionReport>";
    study.assert_fails(200, collection(&[]), "no zone for the code FJI");
    study.assert_fails(400, exception, "Illegal property name");
    study.assert_fails(200, exception, "Illegal property name");
    study.assert_fails(200, &fiji()[..200], "cut short");

    let elsewhere = reply_from(&project("grids/zones.geojson"), "FJI");
    study.assert_fails(200, elsewhere, "cannot be this country's");
}

#[test]
#[ignore = "needs real files, and starts a server"]
fn served_real_zones_join_the_land_without_holes() {
    let palau = Study::of("PLW");
    let refusal = std::fs::read(real("data/remote/marine-regions/400-unknown-field.xml")).unwrap();
    palau.assert_fails(400, refusal, "Illegal property name: notvalidparameter");

    let reply = reply_from(&real("data/vectors/palau-eez/eez.shp"), "PLW");
    palau.fetch(200, reply).succeeds();
    let zone = palau.zone();
    assert!(zone.0.len() == 1 && zone.0[0].interiors().is_empty());
    // The file gives 616 431 km² of sea, and Palau has 459 km² of land.
    assert_relative(area_km2(&zone), 616_890.0, 0.005);

    let mexico = Study::of("MEX");
    let reply = reply_from(&real("data/vectors/mexico_fishing_regions.gpkg"), "MEX");
    mexico.fetch(200, reply).succeeds();
    let zone = mexico.zone();
    // The atlas's Belize reaches across the channel north of Ambergris Caye, and is not taken.
    let mut corners = zone.iter().flat_map(|it| it.interiors()).flatten();
    assert!(corners.all(|at| (at.x + 87.88).hypot(at.y - 18.19) < 0.05));
    // Marine Regions' own union of land and sea measures this much.
    assert_relative(area_km2(&zone), 5_138_000.0, 0.005);
    for foreign in [
        (-117.16, 32.72),
        (-117.2, 32.6),
        (-88.4, 18.35),
        (-92.2, 14.45),
    ] {
        assert!(!zone.contains(&Point::from(foreign)), "{foreign:?}");
    }
}
