//! The spellings of units that files use, and the conversion from each to the unit used here.

use crate::calendar::{HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_DAY, SECONDS_PER_HOUR};

// These are exact by the definitions of the units.
const ABSOLUTE_ZERO_C: f64 = -273.15;
const ZERO_FAHRENHEIT_C: f64 = -160.0 / 9.0;
const KELVIN_PER_DEGREE_FAHRENHEIT: f64 = 5.0 / 9.0;
pub(crate) const METRES_PER_FOOT: f64 = 0.3048;
pub(crate) const METRES_PER_FATHOM: f64 = 1.8288;
const METRES_PER_NAUTICAL_MILE: f64 = 1852.0;
const M_S_PER_MILE_PER_HOUR: f64 = 0.44704;
const KM_H_PER_M_S: f64 = 3.6;
const DEGREES_PER_RADIAN: f64 = 180.0 / std::f64::consts::PI;

/// Writers scatter these through a unit's spelling, as in `m s**-1` and `[W/(m^2)]`.
const IGNORED_CHARACTERS: [char; 11] = [' ', '_', '*', '^', '.', '°', 'º', '[', ']', '(', ')'];

/// The conversion `value * scale + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Affine {
    pub(crate) scale: f64,
    pub(crate) offset: f64,
}

impl Affine {
    pub(crate) const IDENTITY: Self = Self::times(1.0);

    pub(crate) const fn times(scale: f64) -> Self {
        Self { scale, offset: 0.0 }
    }

    /// The one conversion that does this one first and then `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            scale: self.scale * next.scale,
            offset: self.offset * next.scale + next.offset,
        }
    }

    #[inline(always)]
    pub(crate) fn apply(self, value: f64) -> f64 {
        value * self.scale + self.offset
    }
}

/// A kind of quantity, named by the unit that it is converted to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Celsius,
    Metre,
    Second,
    Hertz,
    Degree,
    MetrePerSecond,
    Pascal,
    KilowattPerMetre,
    WattPerSquareMetre,
    JoulePerSquareMetre,
    /// Salinity, or a pure number.
    Plain,
}

/// A unit that a file may use.
struct FileUnit {
    target: Unit,
    conversion: Affine,
    /// Its spellings, separated by spaces, in lower case and without [`IGNORED_CHARACTERS`].
    spellings: &'static str,
}

impl FileUnit {
    /// A unit that is `scale` times the `target`.
    const fn new(target: Unit, scale: f64, spellings: &'static str) -> Self {
        Self {
            target,
            conversion: Affine::times(scale),
            spellings,
        }
    }

    /// Sets the value that this unit's zero has in the target unit.
    const fn with_zero_at(mut self, offset: f64) -> Self {
        self.conversion.offset = offset;
        self
    }

    fn is_spelt(&self, spelling: &str) -> bool {
        self.spellings.split(' ').any(|known| known == spelling)
    }
}

const FILE_UNITS: &[FileUnit] = &[
    FileUnit::new(
        Unit::Celsius,
        1.0,
        "c degc degreec degreesc celsius degreecelsius degreescelsius degcelsius centigrade \
         degreescentigrade",
    ),
    FileUnit::new(
        Unit::Celsius,
        1.0,
        "k kelvin kelvins degk degreek degreesk degreekelvin degreeskelvin",
    )
    .with_zero_at(ABSOLUTE_ZERO_C),
    FileUnit::new(
        Unit::Celsius,
        KELVIN_PER_DEGREE_FAHRENHEIT,
        "f degf degreef degreesf fahrenheit degreesfahrenheit",
    )
    .with_zero_at(ZERO_FAHRENHEIT_C),
    FileUnit::new(Unit::Metre, 1.0, "m meter meters metre metres metro metros"),
    FileUnit::new(
        Unit::Metre,
        1000.0,
        "km kilometer kilometers kilometre kilometres",
    ),
    FileUnit::new(
        Unit::Metre,
        0.01,
        "cm centimeter centimeters centimetre centimetres",
    ),
    FileUnit::new(Unit::Metre, METRES_PER_FOOT, "ft foot feet"),
    FileUnit::new(Unit::Metre, METRES_PER_FATHOM, "fathom fathoms"),
    FileUnit::new(Unit::Second, 1.0, "s sec secs second seconds"),
    FileUnit::new(Unit::Hertz, 1.0, "hz s-1 1/s"),
    FileUnit::new(
        Unit::Degree,
        1.0,
        "deg degree degrees degtrue degreetrue degreestrue",
    ),
    FileUnit::new(Unit::Degree, DEGREES_PER_RADIAN, "rad radian radians"),
    FileUnit::new(
        Unit::MetrePerSecond,
        1.0,
        "m/s ms-1 m/sec msec-1 metersecond-1 meterssecond-1 mps meter/second meters/second \
         metres/second meterspersecond metrespersecond",
    ),
    FileUnit::new(Unit::MetrePerSecond, 0.01, "cm/s cms-1"),
    FileUnit::new(Unit::MetrePerSecond, 1.0 / KM_H_PER_M_S, "km/h kmh-1 kph"),
    FileUnit::new(
        Unit::MetrePerSecond,
        METRES_PER_NAUTICAL_MILE / SECONDS_PER_HOUR,
        "kt kts kn knot knots",
    ),
    FileUnit::new(Unit::MetrePerSecond, M_S_PER_MILE_PER_HOUR, "mph"),
    FileUnit::new(Unit::Pascal, 1.0, "pa pascal pascals"),
    FileUnit::new(Unit::Pascal, 100.0, "hpa mb mbar millibar millibars"),
    FileUnit::new(Unit::Pascal, 1000.0, "kpa"),
    FileUnit::new(Unit::Pascal, 1e4, "dbar dbars db decibar decibars"),
    FileUnit::new(Unit::Pascal, 1e5, "bar bars"),
    FileUnit::new(Unit::KilowattPerMetre, 1.0, "kw/m kwm-1"),
    FileUnit::new(Unit::KilowattPerMetre, 0.001, "w/m wm-1"),
    FileUnit::new(
        Unit::WattPerSquareMetre,
        1.0,
        "w/m2 wm-2 watt/m2 watts/m2 wattm-2 wattsm-2",
    ),
    FileUnit::new(
        Unit::WattPerSquareMetre,
        1000.0 / HOURS_PER_DAY,
        "kwh/m2/day kwh/m2/d kwhm-2day-1 kwhm2day kw-hr/m2/day",
    ),
    FileUnit::new(
        Unit::WattPerSquareMetre,
        1.0 / HOURS_PER_DAY,
        "wh/m2/day whm-2day-1",
    ),
    FileUnit::new(
        Unit::WattPerSquareMetre,
        1e6 / SECONDS_PER_DAY as f64,
        "mj/m2/day mjm-2day-1 mjm-2d-1",
    ),
    FileUnit::new(
        Unit::WattPerSquareMetre,
        1000.0 / HOURS_PER_YEAR,
        "kwh/m2/year kwh/m2/yr kwh/m2/a kwhm-2year-1 kwhm-2yr-1 kwhm2year",
    ),
    FileUnit::new(Unit::JoulePerSquareMetre, 1.0, "j/m2 jm-2 wm-2s ws/m2"),
    FileUnit::new(Unit::JoulePerSquareMetre, SECONDS_PER_HOUR, "wh/m2 whm-2"),
    FileUnit::new(Unit::JoulePerSquareMetre, 1e3, "kj/m2 kjm-2"),
    FileUnit::new(Unit::JoulePerSquareMetre, 1e6, "mj/m2 mjm-2"),
    FileUnit::new(Unit::Plain, 1.0, "1 - psu ppt pss-78 1e-3 0001 g/kg gkg-1"),
];

impl Unit {
    /// The conversion to this unit from the one that is spelt `text`, if that is of the same kind.
    pub(crate) fn conversion_from(self, text: &str) -> Option<Affine> {
        let spelling = text
            .to_lowercase()
            .replace(IGNORED_CHARACTERS, "")
            .replace('²', "2");
        let file_unit = FILE_UNITS
            .iter()
            .find(|unit| unit.target == self && unit.is_spelt(&spelling))?;
        Some(file_unit.conversion)
    }

    /// How to write it in a pipeline file.
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Celsius => "degC",
            Self::Metre => "m",
            Self::Second => "s",
            Self::Hertz => "Hz",
            Self::Degree => "degrees",
            Self::MetrePerSecond => "m/s",
            Self::Pascal => "Pa",
            Self::KilowattPerMetre => "kW/m",
            Self::WattPerSquareMetre => "W/m2",
            Self::JoulePerSquareMetre => "J/m2",
            Self::Plain => "1",
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn the_spellings_of_real_files_are_known() {
        for (unit, spellings) in [
            (
                Unit::Celsius,
                "degC|degrees_C|degree_Celsius|degrees Celsius|degrees_celsius|DEG C|Deg C|°C|[C]",
            ),
            (Unit::Metre, "m|meters|METERS"),
            (Unit::MetrePerSecond, "m s**-1|m s-1|m/s|M/S|[m/s]|m.s^-1"),
            (
                Unit::WattPerSquareMetre,
                "W m**-2|W m-2|W/M2|W/m²|[W/(m^2)]",
            ),
            (Unit::JoulePerSquareMetre, "J m**-2"),
        ] {
            for text in spellings.split('|').chain([unit.symbol()]) {
                assert_eq!(unit.conversion_from(text), Some(Affine::IDENTITY), "{text}");
            }
        }
        assert_eq!(Unit::Celsius.conversion_from("K").unwrap().offset, -273.15);
        assert_eq!(Unit::Metre.conversion_from("m/s"), None);
    }

    /// Each row has our unit, another unit, an amount in that one, and the same amount in ours.
    /// The amounts follow from the definitions of the units.
    const AMOUNTS: [(Unit, &str, f64, f64); 8] = [
        (Unit::Celsius, "degrees F", 212.0, 100.0),
        (Unit::Celsius, "deg K", 300.0, 26.85),
        (Unit::Metre, "feet", 1000.0, 304.8),
        (Unit::MetrePerSecond, "km h-1", 36.0, 10.0),
        (Unit::MetrePerSecond, "knots", 3600.0, 1852.0),
        (Unit::Pascal, "hPa", 1013.25, 101_325.0),
        (Unit::WattPerSquareMetre, "kWh m-2 day-1", 6.0, 250.0),
        (Unit::JoulePerSquareMetre, "MJ m-2", 1.5, 1.5e6),
    ];

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_spelling_converts_by_the_definition_and_to_one_kind_only(
            (unit, text, amount, expected) in prop::sample::select(&AMOUNTS[..]),
            gap in "[ _.*]{1,2}",
            power in r"(\^|\*\*)?-",
            upper in any::<bool>(),
        ) {
            let text = text.replace(' ', &gap).replace('-', &power);
            let text = if upper { format!("[{}]", text.to_uppercase()) } else { text };

            let converted = unit.conversion_from(&text).unwrap().apply(amount);
            prop_assert!((converted - expected).abs() < 1e-9 * expected);
            for FileUnit { target, .. } in FILE_UNITS {
                prop_assert!(*target == unit || target.conversion_from(&text).is_none());
            }
        }
    }
}
