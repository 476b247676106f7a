//! The unit that a setting's key carries in its name.

/// The word after one of these names a quantity or an amount, and no unit: `weibull_k` is not in
/// kelvin.
const NAMING_WORDS: [&str; 3] = ["delta", "weibull", "one"];

/// The unit that a key's name ends in, such as `USD/km` for `cable.supply_usd_per_km`.
///
/// It is empty for a fraction, a count or a word.
pub(crate) fn unit_of(key: &str) -> String {
    let name = match key.rsplit_once('.') {
        Some((_, name)) => name,
        None => key,
    };
    let words: Vec<&str> = name.split('_').collect();
    let unit_words = unit_words(&words);

    // Each unit divides the one before it, with or without a `per` between them.
    let symbols: Vec<&str> = unit_words.iter().copied().filter_map(symbol).collect();
    let mut unit = symbols.join("/");
    if unit_words.first() == Some(&"per") {
        unit.insert_str(0, "per ");
    }

    // A key such as `price_year` is a date, and not a length of time.
    if unit == "year" {
        return String::new();
    }
    // The unit of viscosity is the only product.
    unit.replace("Pa/s", "Pa·s")
}

/// The words at the end of a name that spell its unit.
fn unit_words<'a>(words: &'a [&'a str]) -> &'a [&'a str] {
    let is_plain_word = |word: &&str| *word != "per" && symbol(word).is_none();
    let Some(last_plain) = words.iter().rposition(is_plain_word) else {
        return words;
    };

    match &words[last_plain + 1..] {
        [_quantity, rest @ ..] if NAMING_WORDS.contains(&words[last_plain]) => rest,
        rest => rest,
    }
}

/// The symbol of the unit that a word of a key stands for, if it stands for one.
fn symbol(word: &str) -> Option<&'static str> {
    Some(match word {
        "m" => "m",
        "km" => "km",
        "m2" => "m²",
        "m3" => "m³",
        "km2" => "km²",
        "ft2" => "ft²",
        "l" => "L",
        "gal" => "gal",
        "kg" => "kg",
        "t" => "t",
        "lb" => "lb",
        "s" => "s",
        "s2" => "s²",
        "hour" | "hours" => "h",
        "day" => "day",
        "days" => "days",
        "months" => "months",
        "yr" | "year" => "year",
        "years" => "years",
        "k" => "K",
        "c" => "°C",
        "w" => "W",
        "kw" => "kW",
        "mw" => "MW",
        "kwh" => "kWh",
        "mwh" => "MWh",
        "j" => "J",
        "kj" => "kJ",
        "gj" => "GJ",
        "btu" => "Btu",
        "pa" => "Pa",
        "psi" => "psi",
        "v" => "V",
        "kv" => "kV",
        "hz" => "Hz",
        "usd" => "USD",
        "pct" => "%",
        "deg" => "°",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::unit_of;

    #[test]
    fn keys_carry_their_units() {
        assert_eq!(unit_of("cable.supply_usd_per_km"), "USD/km");
        assert_eq!(unit_of("min_wave_power_kw_m"), "kW/m");
        assert_eq!(unit_of("gravity_m_s2"), "m/s²");
        assert_eq!(unit_of("min_delta_t_k"), "K");
        assert_eq!(unit_of("weibull_k"), "");
        assert_eq!(unit_of("price_year"), "");
        assert_eq!(unit_of("stages"), "");
    }
}
