//! The atlas's countries, zones, ports and towns against what is known of the world.

use std::collections::BTreeMap;

use gdal::vector::LayerAccess;
use geo::{
    Area, BooleanOps, BoundingRect, ChamberlainDuquetteArea, Contains, Geometry, LinesIter,
    MultiPolygon, Point,
};
use proptest::prelude::*;

use super::{Country, land, ports, towns};
use crate::grid::Bounds;
use crate::sea::join_edges;
use crate::testing::{assert_relative, seeded};

/// The states without a coast. Azerbaijan, Kazakhstan and Turkmenistan have the Caspian's.
const LANDLOCKED: &str = "AD AF AM AT BF BI BO BT BW BY CF CH CZ ET HU KG LA LI LS LU MD MK ML MN \
                          MW NE NP PY RS RW SK SM SS SZ TD TJ UG UZ VA XK ZM ZW";

fn country(code: &str) -> &'static Country {
    Country::find(code).unwrap()
}

fn area_km2(shape: &MultiPolygon) -> f64 {
    shape.chamberlain_duquette_unsigned_area() / 1e6
}

/// The codes of the zones that hold a place.
fn zones_at(lon: f64, lat: f64) -> Vec<&'static str> {
    Country::all()
        .iter()
        .filter(|country| country.bounds().contains(lon, lat))
        .filter(|country| country.zone().contains(&Point::new(lon, lat)))
        .map(|country| country.iso2.as_str())
        .collect()
}

#[test]
fn the_table_has_the_249_codes_of_iso_and_two_more_in_order() {
    assert_eq!(Country::all().len(), 251);
    assert!(Country::all().is_sorted_by(|one, next| one.iso2 < next.iso2));
}

#[test]
fn only_the_landlocked_states_have_no_coast() {
    let inland: Vec<&str> = Country::all()
        .iter()
        .filter(|country| !country.has_coast())
        .map(|country| country.iso2.as_str())
        .collect();
    assert_eq!(inland.join(" "), LANDLOCKED);
}

#[test]
fn land_has_its_known_area() {
    let known_km2 = [
        ("BO", 1_098_581.0),
        ("FJ", 18_274.0),
        ("FR", 551_695.0),
        ("RU", 17_098_246.0),
        ("UA", 603_628.0),
        ("EH", 266_000.0),
    ];
    for (code, expected) in known_km2 {
        assert_relative(area_km2(&country(code).land()), expected, 0.05, code);
    }
}

#[test]
fn a_lone_island_has_a_disc_of_200_nautical_miles() {
    // Clipperton's radius is about 2 km.
    let disc_km2 = std::f64::consts::PI * (200.0 * 1.852_f64 + 2.0).powi(2);
    assert_relative(area_km2(&country("CP").zone()), disc_km2, 0.02, "CP");
}

#[test]
fn places_lie_in_the_zones_of_their_countries() {
    let cases: [(f64, f64, &[&str]); 13] = [
        (179.9, -18.0, &["FJ"]),
        (-179.9, -18.0, &["FJ"]),
        // The sea around Kiritimati, Ujelang and Kapingamarangi.
        (-156.0, 2.0, &["KI"]),
        (160.5, 10.0, &["MH"]),
        (154.8, 1.5, &["FM"]),
        // The Caspian off Turkmenbashi, and the sea off Cayenne and Svalbard.
        (52.3, 39.8, &["TM"]),
        (-52.0, 6.0, &["GF"]),
        (8.0, 78.0, &["SJ"]),
        // The sea by Scarborough Reef, which has no zone.
        (118.0, 15.1, &["PH"]),
        // Lesotho is an enclave.
        (28.2, -29.6, &["LS"]),
        (0.0, -89.0, &["AQ"]),
        // The high seas.
        (0.0, 89.0, &[]),
        (-35.0, 20.0, &[]),
    ];
    for (lon, lat, expected) in cases {
        assert_eq!(zones_at(lon, lat), expected, "{lon}, {lat}");
    }
}

#[test]
fn a_box_takes_the_short_way_across_180() {
    for code in ["FJ", "KI", "NZ", "RU", "TV", "US"] {
        let bounds = country(code).bounds();
        assert!(bounds.west < 180.0 && bounds.east > 180.0, "{code}");
        assert!(bounds.east - bounds.west < 180.0, "{code}");
    }
    assert!(country("AQ").bounds().circles_globe());
}

#[test]
fn every_box_holds_its_zone() {
    for country in Country::all() {
        let bounds = country.bounds().widened_deg(1e-6, 1e-6);
        for part in country.zone() {
            let rect = part.bounding_rect().unwrap();
            for corner in [rect.min(), rect.center(), rect.max()] {
                assert!(corner.x.abs() <= 180.0, "{}", country.iso2);
                assert!(bounds.contains(corner.x, corner.y), "{}", country.iso2);
            }
        }
    }
}

#[test]
fn neighbours_zones_do_not_overlap() {
    for (one, other) in [("GT", "SV"), ("FJ", "TO"), ("SG", "MY")] {
        let shared = country(one).zone().intersection(&country(other).zone());
        assert!(shared.unsigned_area() < 1e-3, "{one} and {other}");
    }
}

#[test]
fn a_land_border_is_no_shore() {
    // Straight borders, and the one that the script draws between Morocco and Western Sahara.
    for (lon, lat) in [(24.0, 20.0), (20.0, -25.0), (-8.7, 27.6)] {
        let around = Bounds::point(lon, lat).widened_deg(1.0, 1.0);
        let edges = land(around)
            .iter()
            .flat_map(LinesIter::lines_iter)
            .map(|line| [line.start, line.end])
            .filter(|edge| around.meets(edge))
            .collect();
        assert_eq!(join_edges(edges), [], "{lon}, {lat}");
    }
}

#[test]
fn a_state_lists_its_territories() {
    let norway = country("Norway").territories();
    assert_eq!(norway, [country("Bouvet"), country("Svalbard")]);
    assert!(country("France").territories().contains(&country("GF")));
    assert!(country("Fiji").territories().is_empty());
}

#[test]
fn a_box_across_180_has_the_land_and_ports_of_both_sides() {
    let fiji = country("FJ").bounds();
    let islands = MultiPolygon(land(fiji));
    // Viti Levu, and the east of Taveuni.
    assert!(islands.contains(&Point::new(178.0, -17.8)));
    assert!(islands.contains(&Point::new(-179.93, -16.8)));

    let suva = ports(fiji).into_iter().find(|port| port.name == "Suva");
    assert_eq!(suva.unwrap().country, country("FJ"));
    assert!(towns(fiji).iter().any(|town| town.position.lon < 0.0));
}

#[test]
fn every_inhabited_coast_has_a_town() {
    for country in Country::all().iter().filter(|country| country.has_coast()) {
        let near = towns(country.bounds().widened_km(20.0));
        let has_town = near.iter().any(|town| town.country == country);
        let is_unsettled = ["AQ", "BV", "CP", "HM", "IO", "UM"].contains(&country.iso2.as_str());
        assert!(has_town || is_unsettled, "{}", country.iso2);
    }
}

#[test]
fn every_port_and_town_belongs_to_a_coastal_country() {
    let world = Bounds::point(0.0, 0.0).widened_deg(180.0, 90.0);
    assert!(ports(world).iter().all(|port| port.country.has_coast()));
    assert!(towns(world).iter().all(|town| town.country.has_coast()));
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn no_place_lies_in_two_zones(lon in -180.0..180.0, lat in -70.0..80.0) {
        prop_assert!(zones_at(lon, lat).len() <= 1);
    }
}

/// The area of each state's land and exclusive economic zones, with its territories'.
fn marine_regions_km2() -> BTreeMap<String, f64> {
    let folder = std::env::var("SEASCREEN_DATA").expect("run `make test-data DATA=FOLDER`");
    let file = gdal::Dataset::open(format!("{folder}/data/world/eez_land.gpkg")).unwrap();
    let mut layer = file.layer(0).unwrap();

    let mut areas = BTreeMap::new();
    for feature in layer.features() {
        let field = feature.field_index("iso2").unwrap();
        let code = feature.field_as_string(field).unwrap().unwrap_or_default();
        let shape: Geometry = feature.geometry().unwrap().to_geo().unwrap();
        *areas.entry(code).or_default() += shape.chamberlain_duquette_unsigned_area() / 1e6;
    }
    areas
}

#[test]
#[ignore = "needs real files"]
fn zones_lie_within_a_fifth_of_marine_regions_but_for_treaties_and_disputes() {
    /// `docs/atlas.md` gives the cause of each.
    const FURTHER_OFF: &str = "BN DM DO GM GW MC MT MU NI NL NO TW";

    let reference = marine_regions_km2();
    let mut further_off = Vec::new();
    for (code, expected) in &reference {
        let Some(state) = Country::with_iso2(code).filter(|state| state.has_coast()) else {
            continue;
        };
        let mut members = state.territories();
        members.retain(|territory| !reference.contains_key(&territory.iso2));
        members.push(state);
        // The reference counts these two states, which are in free association, with New Zealand.
        if code == "NZ" {
            members.extend([country("CK"), country("NU")]);
        }

        let found: f64 = members.iter().map(|member| area_km2(&member.zone())).sum();
        if (found / expected - 1.0).abs() > 0.2 {
            further_off.push(code.as_str());
        }
    }
    assert!(reference.len() > 190);
    assert_eq!(further_off.join(" "), FURTHER_OFF);
}
