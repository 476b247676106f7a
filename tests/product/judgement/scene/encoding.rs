//! The many ways in which a file can store the same values.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::inputs::writer::Role;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Classic,
    Netcdf4,
    Deflated,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Packing {
    FloatWithNan,
    FloatWithFill,
    Short,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Units {
    /// Degrees Celsius, metres and metres a second.
    Usual,
    /// Kelvin, centimetres and kilometres an hour.
    Metric,
    /// Degrees Fahrenheit, feet and knots.
    Imperial,
    /// The values are metric, and the file does not say so.
    Unstated,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Naming {
    /// The names of ERA5, and of GLORYS for the sea's temperature.
    Ecmwf,
    /// The names of HYCOM, WAVERYS and MERRA-2.
    Other,
    /// Names of nobody, each with its CF standard name.
    Standard,
    /// Names of nobody, and nothing else.
    Opaque,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Vertical {
    MetresDown,
    MetresUp,
    DeepestFirst,
    Centimetres,
}

/// A unit of time, and how to write the hours since the start of 2021 in it.
#[derive(Debug, Clone, Copy)]
pub struct TimeEncoding {
    pub attributes: &'static str,
    pub start_of_2021: f64,
    pub per_hour: f64,
}

const fn time(attributes: &'static str, start_of_2021: f64, per_hour: f64) -> TimeEncoding {
    TimeEncoding {
        attributes,
        start_of_2021,
        per_hour,
    }
}

// The start of 2021 is 44,195 days after that of 1900, and 18,628 days after that of 1970.
const HOURS_SINCE_1900: TimeEncoding = time(
    "units=hours since 1900-01-01 00:00:00.0;calendar=gregorian",
    1_060_680.0,
    1.0,
);
const SECONDS_SINCE_1970: TimeEncoding = time(
    "units=seconds since 1970-01-01;calendar=proleptic_gregorian",
    1_609_459_200.0,
    3600.0,
);
const HOURS_SINCE_2000: TimeEncoding =
    time("units=hours since 2000-01-01 00:00:00", 184_104.0, 1.0);
const MINUTES_SINCE_2021: TimeEncoding = time("units=minutes since 2021-01-01 00:00:00", 0.0, 60.0);
const TIME_ENCODINGS: [TimeEncoding; 6] = [
    HOURS_SINCE_1900,
    SECONDS_SINCE_1970,
    HOURS_SINCE_2000,
    MINUTES_SINCE_2021,
    time(
        "units=days since 2020-01-01;calendar=noleap",
        365.0,
        1.0 / 24.0,
    ),
    time("units=hours since 2020-12-31T18:00:00-06:00", 0.0, 1.0),
];

const USUAL_ORDER: [Role; 4] = [Role::Time, Role::Depth, Role::Lat, Role::Lon];

#[derive(Debug, Clone, Copy)]
pub struct Encoding {
    pub format: Format,
    pub packing: Packing,
    pub units: Units,
    pub naming: Naming,
    pub vertical: Vertical,
    pub time: TimeEncoding,
    /// The dimensions, from the one that varies slowest.
    pub order: [Role; 4],
    /// The names of the longitude and the latitude.
    pub axis_names: [&'static str; 2],
    pub north_first: bool,
    pub longitudes_to_360: bool,
}

impl Encoding {
    /// ERA5 as the Climate Data Store has written it since 2024.
    pub const NEW_ERA5: Self = Self {
        format: Format::Deflated,
        packing: Packing::FloatWithNan,
        units: Units::Usual,
        naming: Naming::Ecmwf,
        vertical: Vertical::MetresDown,
        time: SECONDS_SINCE_1970,
        order: USUAL_ORDER,
        axis_names: ["longitude", "latitude"],
        north_first: true,
        longitudes_to_360: false,
    };

    /// The layouts of providers, which must never be refused.
    pub const PROVIDERS: [Self; 5] = [
        Self::NEW_ERA5,
        // ERA5 before 2024.
        Self {
            format: Format::Classic,
            packing: Packing::Short,
            time: HOURS_SINCE_1900,
            longitudes_to_360: true,
            ..Self::NEW_ERA5
        },
        // Copernicus Marine.
        Self {
            format: Format::Netcdf4,
            packing: Packing::Short,
            north_first: false,
            ..Self::NEW_ERA5
        },
        // HYCOM.
        Self {
            packing: Packing::Short,
            naming: Naming::Other,
            time: HOURS_SINCE_2000,
            axis_names: ["lon", "lat"],
            north_first: false,
            longitudes_to_360: true,
            ..Self::NEW_ERA5
        },
        // MERRA-2.
        Self {
            packing: Packing::FloatWithFill,
            naming: Naming::Other,
            time: MINUTES_SINCE_2021,
            axis_names: ["lon", "lat"],
            north_first: false,
            ..Self::NEW_ERA5
        },
    ];

    pub fn random(seed: u64) -> Self {
        fn pick<T: Copy>(random: &mut ChaCha8Rng, choices: &[T]) -> T {
            *choices.choose(random).unwrap()
        }

        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut order = USUAL_ORDER;
        order.shuffle(random);
        // The choices that withhold a fact are rare, so that most files can be read.
        let units = if random.random_ratio(1, 8) {
            Units::Unstated
        } else {
            pick(random, &[Units::Usual, Units::Metric, Units::Imperial])
        };
        let naming = if random.random_ratio(1, 8) {
            Naming::Opaque
        } else {
            pick(random, &[Naming::Ecmwf, Naming::Other, Naming::Standard])
        };

        Self {
            format: pick(
                random,
                &[Format::Classic, Format::Netcdf4, Format::Deflated],
            ),
            packing: pick(
                random,
                &[
                    Packing::FloatWithNan,
                    Packing::FloatWithFill,
                    Packing::Short,
                ],
            ),
            units,
            naming,
            vertical: pick(
                random,
                &[
                    Vertical::MetresDown,
                    Vertical::MetresUp,
                    Vertical::DeepestFirst,
                    Vertical::Centimetres,
                ],
            ),
            time: pick(random, &TIME_ENCODINGS),
            order,
            axis_names: pick(
                random,
                &[["longitude", "latitude"], ["lon", "lat"], ["x", "y"]],
            ),
            north_first: random.random(),
            longitudes_to_360: random.random(),
        }
    }

    /// Whether the file leaves out a fact that is needed to read it.
    pub fn withholds_a_fact(&self) -> bool {
        self.units == Units::Unstated || self.naming == Naming::Opaque
    }
}
