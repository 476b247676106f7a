//! The atlas's grids against what is known of the world.

use proptest::prelude::*;

use super::climate::AIR_TEMPERATURE;
use super::relief::RELIEF;
use super::*;
use crate::grid::{Bounds, LonLat};
use crate::testing::seeded;

fn at(lon: f64, lat: f64) -> LonLat {
    LonLat { lon, lat }
}

fn around(lon: f64, lat: f64) -> Bounds {
    Bounds::point(lon, lat).widened_deg(0.2, 0.2)
}

#[test]
fn the_relief_has_the_worlds_heights_and_depths() {
    for (name, place, metres) in [
        ("Challenger Deep", at(142.4, 11.35), -11_000.0..-9500.0),
        ("Tonga Trench", at(-174.7, -23.3), -11_000.0..-8500.0),
        ("Dogger Bank", at(2.0, 54.7), -35.0..-15.0),
        ("Tibet", at(88.0, 33.0), 4500.0..5600.0),
        ("North Pole", at(0.0, 90.0), -4400.0..-4000.0),
        ("South Pole's ice", at(0.0, -90.0), 2600.0..3000.0),
        ("Greenland's summit", at(-38.5, 72.6), 2900.0..3400.0),
    ] {
        let found = elevation_m(place);
        assert!(metres.contains(&found), "{name}: {found}");
    }
}

#[test]
fn only_the_ocean_is_open_sea() {
    assert!(is_open_sea(around(180.0, 0.0)));
    let caspian = around(50.5, 38.5);
    assert!(has_sea(caspian) && !is_open_sea(caspian));
    let dover = around(1.4, 51.1);
    assert!(has_sea(dover) && !is_open_sea(dover));
    assert!(!has_sea(around(-40.0, 72.0)));
}

#[test]
fn each_basin_has_its_own_deep_water() {
    for (name, place, celsius) in [
        ("Hawaii", at(-157.5, 19.5), 4.0),
        ("Celebes Sea", at(122.5, 3.5), 4.5),
        ("Sulu Sea", at(120.5, 8.5), 10.1),
        ("Ionian Sea", at(18.5, 35.5), 13.7),
        ("Red Sea", at(38.5, 20.5), 21.6),
    ] {
        let found = ocean_temperature_c(place, 1000.0, Some(0)).unwrap().nearest;
        assert!((found - celsius).abs() < 0.4, "{name}: {found}");
    }
}

#[test]
fn the_hemispheres_have_opposite_summers() {
    let august_less_february = |place| {
        let celsius = |month| {
            ocean_temperature_c(place, 0.0, Some(month))
                .unwrap()
                .nearest
        };
        celsius(7) - celsius(1)
    };
    // Bermuda swings by about 8 K, and the Tasman Sea by about 5 K.
    assert!((6.5..9.5).contains(&august_less_february(at(-64.5, 31.5))));
    assert!((-6.5..-3.5).contains(&august_less_february(at(160.5, -35.5))));
}

#[test]
fn the_monsoon_blows_off_somalia_in_july() {
    let speed_m_s = |month| sea_wind_m_s(at(55.0, 11.0), Some(month)).unwrap();
    assert!(speed_m_s(6) > 12.0 && speed_m_s(3) < 5.0);
}

/// The source's table rounds longitudes beyond 100° to whole degrees.
#[test]
fn sunshine_and_air_cover_the_land_at_every_longitude() {
    for column in 0..16 {
        let place = at(130.125 + 0.25 * f64::from(column), -23.875);
        let air_c = AIR_TEMPERATURE.value(0, AIR_TEMPERATURE.nearest_node(place));
        assert!((5.7..6.7).contains(&sunshine_kwh_m2_day(place).unwrap()));
        assert!((19.0..26.0).contains(&air_c));
    }
    assert!(!Layer::Sunshine.has_data(around(-140.0, 0.0)));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_window_encloses_its_box_on_any_lap(
        west in -360.0..360.0,
        width in 0.0..350.0,
        south in -90.0..90.0_f64,
    ) {
        let north = (south + 5.0).min(90.0);
        let bounds = Bounds { west, south, east: west + width, north };
        let window = RELIEF.window(bounds, 0);
        let first = RELIEF.place(window.first_node());

        let steps = |count: usize| (count - 1) as f64 * RELIEF_STEP_DEG + 1e-6;
        prop_assert!(first.lon <= west + 1e-6 && first.lon + steps(window.width()) >= bounds.east);
        prop_assert!(first.lat <= south + 1e-6 && first.lat + steps(window.height()) >= north);
        prop_assert_eq!(elevation_m(first), f64::from(RELIEF.value(0, window.first_node())));
    }
}
