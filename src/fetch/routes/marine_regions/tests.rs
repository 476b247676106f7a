//! A made-up country of one square degree, with a neighbour to its north and the sea to its east.

use geo::{BooleanOps, Contains, MultiPolygon, Point, Rect};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::join::Surroundings;
use super::reply::parse;
use super::zone::Zone;
use crate::grid::{Bounds, earth};
use crate::testing::seeded;

/// West, south, east and north, in degrees from the country's south-western corner.
type Sides = [f64; 4];

const SEA: Sides = [1.02, 0.0, 6.0, 1.0];
const SOUTH: f64 = 10.0;

/// The longitude of the country's western border.
#[derive(Clone, Copy)]
struct World(f64);

impl World {
    fn shape(self, [west, south, east, north]: Sides) -> MultiPolygon {
        let rect = Rect::new(
            (self.0 + west, SOUTH + south),
            (self.0 + east, SOUTH + north),
        );
        rect.to_polygon().into()
    }

    fn ring(self, sides: Sides) -> Vec<[f64; 2]> {
        let shape = self.shape(sides);
        let corners = shape.0[0].exterior().coords();
        corners.map(|at| [earth::wrap(at.x), at.y]).collect()
    }

    /// A feature whose first ring is its outline, and whose others are holes.
    fn feature(self, fields: Value, rings: &[Sides]) -> Value {
        let rings = Vec::from_iter(rings.iter().map(|&sides| self.ring(sides)));
        json!({"properties": fields, "geometry": {"type": "Polygon", "coordinates": rings}})
    }

    fn own(self, rings: &[Sides]) -> Value {
        self.feature(json!({"iso_ter1": "AAA", "pol_type": "200NM"}), rings)
    }

    fn zone(self, features: &[Value]) -> Result<Zone, String> {
        let enclave = self.shape([0.4, 0.4, 0.42, 0.42]);
        let foreign_island = self.shape([2.04, 0.44, 2.06, 0.46]);
        let atlas = Surroundings {
            frame: Bounds {
                west: self.0,
                south: SOUTH,
                east: self.0 + 6.0,
                north: SOUTH + 1.0,
            },
            land: self.shape([0.0, 0.0, 1.0, 1.0]).difference(&enclave),
            zone: self.shape([0.0, 0.0, 6.0, 1.0]).difference(&enclave),
            foreign_land: self
                .shape([0.0, 1.0, 1.0, 2.0])
                .union(&enclave)
                .union(&foreign_island),
        };
        let areas = parse(json!({"features": features}).to_string().as_bytes())?;
        Zone::new(&areas, &["AAA"], &atlas)
    }

    fn holds(self, zone: &Zone, east: f64, north: f64) -> bool {
        let place = Point::new(earth::wrap(self.0 + east), SOUTH + north);
        zone.shape.contains(&place)
    }
}

const WORLD: World = World(-100.0);

#[test]
fn areas_without_a_code_belong_only_where_the_atlas_has_the_country() {
    let uncoded = json!({"iso_ter1": null, "iso_sov1": "AAA", "pol_type": "200NM"});
    let zone = WORLD.zone(&[
        WORLD.own(&[[1.0, 0.0, 3.0, 1.0]]),
        WORLD.feature(uncoded.clone(), &[[4.0, 0.0, 6.0, 1.0]]),
        WORLD.feature(uncoded, &[[20.0, 0.0, 22.0, 1.0]]),
        WORLD.feature(json!({"iso_ter1": "BBB"}), &[[1.0, 1.0, 6.0, 2.0]]),
    ]);
    let zone = zone.unwrap();
    assert!(WORLD.holds(&zone, 5.0, 0.5));
    assert!(!WORLD.holds(&zone, 21.0, 0.5));
    assert!(!WORLD.holds(&zone, 3.0, 1.5));
}

#[test]
fn shared_sea_is_named_and_left_out_unless_there_is_no_other() {
    let joint_sides = [3.0, 0.4, 3.05, 0.45];
    let joint = json!({
        "geoname": "Joint area", "pol_type": "Joint regime", "iso_ter1": "BBB", "iso_ter2": "AAA",
    });
    let features = [
        WORLD.own(&[SEA, joint_sides]),
        WORLD.feature(joint, &[joint_sides]),
    ];
    let zone = WORLD.zone(&features).unwrap();
    assert!(!WORLD.holds(&zone, 3.02, 0.42));
    // A square of 0.05° at 10.4° N has sides of 5.56 and 5.47 km.
    assert_eq!(
        zone.notes,
        ["30 km² are shared or disputed, and left out: Joint area."]
    );

    let claim = json!({"geoname": "Claim", "pol_type": "Overlapping claim", "iso_ter1": "AAA"});
    let zone = WORLD.zone(&[WORLD.feature(claim, &[SEA])]).unwrap();
    assert!(WORLD.holds(&zone, 3.0, 0.5));
    assert_eq!(zone.notes, ["Its sea is not the country's alone: Claim."]);
}

#[test]
fn swapped_axes_are_put_back() {
    let mut feature = WORLD.own(&[SEA]);
    for position in feature["geometry"]["coordinates"][0]
        .as_array_mut()
        .unwrap()
    {
        position.as_array_mut().unwrap().reverse();
    }
    assert!(WORLD.holds(&WORLD.zone(&[feature]).unwrap(), 3.0, 0.5));
}

#[test]
fn a_zone_unlike_the_atlas_is_refused_or_noted() {
    let fault = |features: &[Value]| WORLD.zone(features).err().unwrap();
    assert!(fault(&[]).contains("no zone for the code AAA"));
    for sides in [
        [30.0, 0.0, 35.0, 1.0],
        [1.0, 0.0, 1.2, 1.0],
        [1.0, -9.0, 9.0, 9.0],
    ] {
        assert!(fault(&[WORLD.own(&[sides])]).contains("cannot be this country's"));
    }

    let halved = WORLD.zone(&[WORLD.own(&[[1.0, 0.0, 3.5, 1.0]])]).unwrap();
    assert!(halved.notes[0].contains("in common"));
}

#[test]
fn a_reply_that_is_not_whole_is_refused() {
    let whole = json!({"features": [WORLD.own(&[SEA])], "numberMatched": 1}).to_string();
    assert!(parse(whole.as_bytes()).is_ok());
    for length in 0..whole.len() {
        assert!(parse(&whole.as_bytes()[..length]).is_err());
    }

    let fault = |text: &str| parse(text.as_bytes()).err().unwrap();
    assert!(fault(&whole.replace(":1}", ":3}")).contains("only 1 of the zone's 3"));
    assert!(fault(&whole.replace("-94.0", "-1e7")).contains("no longitude"));
    assert!(fault("<ows:ExceptionText>No such layer</ows:ExceptionText>").ends_with("such layer"));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn gaps_are_filled_and_what_is_not_the_countrys_stays_out(
        west in prop_oneof![-180.0..170.0, 174.0..180.0, Just(178.99)],
        gap in 0.001..0.06,
    ) {
        let world = World(west);
        let islet = [1.5, 0.2, 1.6, 0.3];
        let foreign_waters = [2.0, 0.4, 2.1, 0.5];
        let high_seas = [4.0, 0.2, 5.0, 0.8];
        let sea = [1.0 + gap, 0.0, 6.0, 1.0];
        let zone = world.zone(&[world.own(&[sea, islet, foreign_waters, high_seas])]).unwrap();

        let in_gap = 1.0 + gap / 2.0;
        for (east, north) in [(0.7, 0.5), (in_gap, 0.5), (in_gap, 0.95), (1.55, 0.25)] {
            prop_assert!(world.holds(&zone, east, north), "{east}, {north}");
        }
        let in_holes = [(0.41, 0.41), (2.05, 0.45), (2.02, 0.45), (4.5, 0.5)];
        let past_border = [(0.99, 1.001), (1.01, 1.001)];
        for (east, north) in in_holes.into_iter().chain(past_border) {
            prop_assert!(!world.holds(&zone, east, north), "{east}, {north}");
        }
        prop_assert!(zone.notes.is_empty());
    }
}
