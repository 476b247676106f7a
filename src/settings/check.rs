//! Bounds on numeric settings, applied as they are read.

use serde::de::{Deserialize, Deserializer, Error};

use super::List;

/// Larger numbers mean nothing in any setting, and their products could overflow.
const LARGEST: f64 = 1e15;
/// The same for numbers that are divided by.
const SMALLEST: f64 = 1e-12;

/// A value that holds numbers to be bounded.
pub(crate) trait Numbers {
    fn numbers(&self) -> Vec<f64>;
}

impl Numbers for f64 {
    fn numbers(&self) -> Vec<f64> {
        vec![*self]
    }
}

impl Numbers for u32 {
    fn numbers(&self) -> Vec<f64> {
        vec![f64::from(*self)]
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for List<T> {
    fn numbers(&self) -> Vec<f64> {
        self.0.numbers()
    }
}

macro_rules! bounds {
    ($( $name:ident: $range:expr, $wanted:literal; )*) => {$(
        #[doc = $wanted]
        pub(crate) fn $name<'de, D, T>(from: D) -> Result<T, D::Error>
        where
            D: Deserializer<'de>,
            T: Deserialize<'de> + Numbers,
        {
            let value = T::deserialize(from)?;
            match value.numbers().into_iter().find(|number| !$range.contains(number)) {
                Some(number) => Err(D::Error::custom(format!("found {number}; give {}", $wanted))),
                None => Ok(value),
            }
        }
    )*};
}

bounds! {
    positive: (SMALLEST..=LARGEST), "a number above 0";
    non_negative: (0.0..=LARGEST), "a number that is 0 or more";
    signed: (-LARGEST..=LARGEST), "a number within ±1e15";
    share: (0.0..=1.0), "a fraction from 0 to 1 (5 % is 0.05)";
    loss: (0.0..1.0), "a fraction from 0 to below 1 (5 % is 0.05)";
    efficiency: (SMALLEST..=1.0), "a fraction above 0 and up to 1 (90 % is 0.9)";
    rate: (-0.99..=1.0), "a yearly rate as a fraction above -1 and up to 1 (8 % is 0.08)";
    count: (1.0..=100_000.0), "a whole number from 1 to 100000";
    one_to_hundred: (1.0..=100.0), "a number from 1 to 100";
    years: (0.0..=100.0), "a number of years from 0 to 100";
    hours: (1.0..=8760.0), "a number of hours from 1 to 8760";
    months: (0.0..=600.0), "a number of months from 0 to 600";
    celsius: (-90.0..=70.0), "a temperature in °C, from -90 to 70";
    depth: (0.0..=11_000.0), "a depth in metres, positive down, from 0 to 11000";
    elevation: (-500.0..=9000.0), "an elevation in metres from -500 to 9000";
    distance: (0.0..=20_000.0), "a distance in km from 0 to 20000";
    height: (1.0..=1000.0), "a height in metres from 1 to 1000";
    latitude: (-90.0..=90.0), "a latitude from -90 to 90";
    degrees: (-360.0..=360.0), "an angle in degrees from -360 to 360";
    wave_height: (0.0..=20.0), "a wave height in metres from 0 to 20";
    hot_water: (30.0..=100.0), "a temperature in °C from 30 to 100";
    tilt: (0.0..=90.0), "an angle in degrees from 0 to 90";
    oil: (0.0..=600.0), "a temperature in °C from 0 to 600";
    ratio: (0.1..=10.0), "a ratio from 0.1 to 10";
    roughness: (1e-6..=0.99), "a roughness length in metres, above 0 and below 1";
    utc_offset: (-14.0..=14.0), "hours from -14 to 14";
    weibull_shape: (0.5..=20.0), "a Weibull shape from 0.5 to 20";
}
