//! The bounds that a numeric setting can have. Each is declared once, with its range and wording.
//!
//! A line of [`settings!`](super::settings) names one as `=> "check::positive"`. That is the path
//! of a function here, with which serde reads the key. [`state_in_schema`] finds the same bound by
//! the same path, so the schema cannot disagree with the reader.

use schemars::Schema;
use schemars::transform::Transform;
use serde::{Deserialize, Deserializer};

use super::bound::Interval::{Closed, HalfOpen};
use super::bound::{Bound, Numbers};

/// Larger numbers mean nothing in any setting, and their products could overflow.
const MAX_MAGNITUDE: f64 = 1e15;
/// Smaller numbers mean nothing either, and dividing by them could overflow.
const MIN_POSITIVE: f64 = 1e-12;

/// Declares a function for each bound, and `bound_named` to find the bound from that function's
/// path.
macro_rules! bounds {
    ($( $name:ident: $interval:expr, $wording:literal; )*) => {
        $(
            #[doc = concat!("Reads ", $wording, ".")]
            pub(crate) fn $name<'de, D, T>(deserializer: D) -> Result<T, D::Error>
            where
                D: Deserializer<'de>,
                T: Deserialize<'de> + Numbers,
            {
                Bound { interval: $interval, wording: $wording }.read(deserializer)
            }
        )*

        fn bound_named(path: &str) -> Option<Bound> {
            match path.rsplit_once("check::")? {
                $(
                    (_, stringify!($name)) => {
                        Some(Bound { interval: $interval, wording: $wording })
                    }
                )*
                _ => None,
            }
        }
    };
}

bounds! {
    positive: Closed(MIN_POSITIVE..=MAX_MAGNITUDE), "a number above 0";
    non_negative: Closed(0.0..=MAX_MAGNITUDE), "a number that is 0 or more";
    signed: Closed(-MAX_MAGNITUDE..=MAX_MAGNITUDE), "a number within ±1e15";
    share: Closed(0.0..=1.0), "a fraction from 0 to 1 (5 % is 0.05)";
    loss: HalfOpen(0.0..1.0), "a fraction from 0 to below 1 (5 % is 0.05)";
    efficiency: Closed(MIN_POSITIVE..=1.0), "a fraction above 0 and up to 1 (90 % is 0.9)";
    rate: Closed(-0.99..=1.0), "a yearly rate as a fraction above -1 and up to 1 (8 % is 0.08)";
    count: Closed(1.0..=100_000.0), "a whole number from 1 to 100000";
    one_to_hundred: Closed(1.0..=100.0), "a number from 1 to 100";
    years: Closed(0.0..=100.0), "a number of years from 0 to 100";
    hours: Closed(1.0..=8760.0), "a number of hours from 1 to 8760";
    months: Closed(0.0..=600.0), "a number of months from 0 to 600";
    celsius: Closed(-90.0..=70.0), "a temperature in °C, from -90 to 70";
    depth: Closed(0.0..=11_000.0), "a depth in metres, positive down, from 0 to 11000";
    elevation: Closed(-500.0..=9000.0), "an elevation in metres from -500 to 9000";
    distance: Closed(0.0..=20_000.0), "a distance in km from 0 to 20000";
    height: Closed(1.0..=1000.0), "a height in metres from 1 to 1000";
    latitude: Closed(-90.0..=90.0), "a latitude from -90 to 90";
    degrees: Closed(-360.0..=360.0), "an angle in degrees from -360 to 360";
    wave_height: Closed(0.0..=20.0), "a wave height in metres from 0 to 20";
    hot_water: Closed(30.0..=100.0), "a temperature in °C from 30 to 100";
    tilt: Closed(0.0..=90.0), "an angle in degrees from 0 to 90";
    oil: Closed(0.0..=600.0), "a temperature in °C from 0 to 600";
    ratio: Closed(0.1..=10.0), "a ratio from 0.1 to 10";
    roughness: Closed(1e-6..=0.99), "a roughness length in metres, above 0 and below 1";
    utc_offset: Closed(-14.0..=14.0), "hours from -14 to 14";
    calendar_year: Closed(1.0..=9999.0), "a year, such as 1980";
    return_period: Closed(10.0..=100.0), "a number of years from 10 to 100";
    pool_radius: Closed(50.0..=300.0), "a distance in km from 50 to 300";
    ray_reach: Closed(20.0..=300.0), "a distance in km from 20 to 300";
    ray_count: Closed(36.0..=360.0), "a whole number from 36 to 360";
    spread: Closed(10.0..=60.0), "an angle in degrees from 10 to 60";
    friction: Closed(0.0..=1.0), "a coefficient in m²/s³ from 0 to 1 (0.038 is usual)";
    breaker_ratio: Closed(0.1..=10.0), "a wave height over depth from 0.1 to 10 (0.45 is usual)";
    weibull_shape: Closed(0.5..=20.0), "a Weibull shape from 0.5 to 20";
}

/// Returns what adds a bound to a key's schema. `path` names the function that reads the key.
///
/// A function from another module adds nothing, since its bounds are not known here.
pub(crate) fn state_in_schema(path: &'static str) -> impl Transform {
    move |schema: &mut Schema| {
        if let Some(mut bound) = bound_named(path) {
            bound.transform(schema);
        }
    }
}
