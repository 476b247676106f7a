//! The spellings of units that files use, and the way from each to the unit used here.

/// `value * scale + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Affine {
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl Affine {
    pub(super) const IDENTITY: Self = Self::times(1.0);

    pub(super) const fn times(scale: f64) -> Self {
        Self { scale, offset: 0.0 }
    }

    pub(super) fn then(self, next: Self) -> Self {
        Self {
            scale: self.scale * next.scale,
            offset: self.offset * next.scale + next.offset,
        }
    }
}

/// A kind of unit, named here by the unit that it is converted to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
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

const SPELLINGS: &[(Unit, f64, f64, &str)] = &[
    (
        Unit::Celsius,
        1.0,
        0.0,
        "c degc degreec degreesc celsius degreecelsius degreescelsius degcelsius centigrade degreescentigrade",
    ),
    (
        Unit::Celsius,
        1.0,
        -273.15,
        "k kelvin kelvins degk degreek degreesk degreekelvin degreeskelvin",
    ),
    (
        Unit::Celsius,
        5.0 / 9.0,
        -160.0 / 9.0,
        "f degf degreef degreesf fahrenheit degreesfahrenheit",
    ),
    (
        Unit::Metre,
        1.0,
        0.0,
        "m meter meters metre metres metro metros",
    ),
    (
        Unit::Metre,
        1000.0,
        0.0,
        "km kilometer kilometers kilometre kilometres",
    ),
    (
        Unit::Metre,
        0.01,
        0.0,
        "cm centimeter centimeters centimetre centimetres",
    ),
    (Unit::Metre, 0.3048, 0.0, "ft foot feet"),
    (Unit::Metre, 1.8288, 0.0, "fathom fathoms"),
    (Unit::Second, 1.0, 0.0, "s sec secs second seconds"),
    (Unit::Hertz, 1.0, 0.0, "hz s-1 1/s"),
    (
        Unit::Degree,
        1.0,
        0.0,
        "deg degree degrees degtrue degreetrue degreestrue",
    ),
    (
        Unit::Degree,
        180.0 / std::f64::consts::PI,
        0.0,
        "rad radian radians",
    ),
    (
        Unit::MetrePerSecond,
        1.0,
        0.0,
        "m/s ms-1 m/sec msec-1 metersecond-1 meterssecond-1 mps meter/second meters/second metres/second meterspersecond metrespersecond",
    ),
    (Unit::MetrePerSecond, 0.01, 0.0, "cm/s cms-1"),
    (Unit::MetrePerSecond, 1.0 / 3.6, 0.0, "km/h kmh-1 kph"),
    (
        Unit::MetrePerSecond,
        1852.0 / 3600.0,
        0.0,
        "kt kts kn knot knots",
    ),
    (Unit::MetrePerSecond, 0.44704, 0.0, "mph"),
    (Unit::Pascal, 1.0, 0.0, "pa pascal pascals"),
    (Unit::Pascal, 100.0, 0.0, "hpa mb mbar millibar millibars"),
    (Unit::Pascal, 1000.0, 0.0, "kpa"),
    (Unit::KilowattPerMetre, 1.0, 0.0, "kw/m kwm-1"),
    (Unit::KilowattPerMetre, 0.001, 0.0, "w/m wm-1"),
    (
        Unit::WattPerSquareMetre,
        1.0,
        0.0,
        "w/m2 wm-2 watt/m2 watts/m2 wattm-2 wattsm-2",
    ),
    (
        Unit::WattPerSquareMetre,
        1000.0 / 24.0,
        0.0,
        "kwh/m2/day kwh/m2/d kwhm-2day-1 kwhm2day kw-hr/m2/day",
    ),
    (
        Unit::WattPerSquareMetre,
        1.0 / 24.0,
        0.0,
        "wh/m2/day whm-2day-1",
    ),
    (
        Unit::WattPerSquareMetre,
        1e6 / 86_400.0,
        0.0,
        "mj/m2/day mjm-2day-1 mjm-2d-1",
    ),
    (
        Unit::WattPerSquareMetre,
        1000.0 / 8760.0,
        0.0,
        "kwh/m2/year kwh/m2/yr kwh/m2/a kwhm-2year-1 kwhm-2yr-1 kwhm2year",
    ),
    (Unit::JoulePerSquareMetre, 1.0, 0.0, "j/m2 jm-2 wm-2s ws/m2"),
    (Unit::JoulePerSquareMetre, 3600.0, 0.0, "wh/m2 whm-2"),
    (Unit::JoulePerSquareMetre, 1e3, 0.0, "kj/m2 kjm-2"),
    (Unit::JoulePerSquareMetre, 1e6, 0.0, "mj/m2 mjm-2"),
    (
        Unit::Plain,
        1.0,
        0.0,
        "1 - psu ppt pss-78 1e-3 0001 g/kg gkg-1",
    ),
];

impl Unit {
    /// The way from the unit spelt `text` to this one, if it is of this kind.
    pub(super) fn from(self, text: &str) -> Option<Affine> {
        let spelling = text
            .to_lowercase()
            .replace([' ', '_', '*', '^', '.', '°', 'º', '[', ']', '(', ')'], "")
            .replace('²', "2");
        let known = |(unit, .., spellings): &&(Self, f64, f64, &str)| {
            *unit == self && spellings.split(' ').any(|known| known == spelling)
        };
        SPELLINGS
            .iter()
            .find(known)
            .map(|&(_, scale, offset, _)| Affine { scale, offset })
    }

    /// How to write it in a pipeline file.
    pub(super) fn symbol(self) -> &'static str {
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
                assert_eq!(unit.from(text), Some(Affine::IDENTITY), "{text}");
            }
        }
        assert_eq!(Unit::Celsius.from("K").unwrap().offset, -273.15);
        assert_eq!(Unit::Metre.from("m/s"), None);
    }

    /// The same amount in another unit and in ours, by the units' definitions.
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
            let Affine { scale, offset } = unit.from(&text).unwrap();
            prop_assert!((amount * scale + offset - expected).abs() < 1e-9 * expected);
            prop_assert!(SPELLINGS.iter().all(|(other, ..)| *other == unit || other.from(&text).is_none()));
        }
    }
}
