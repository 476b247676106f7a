//! Finding a country from what a person typed.
//!
//! Only a code or a whole name finds one. A near miss is never taken, since Niger is not Nigeria.

use super::Country;
use crate::error::{Error, Result};
use crate::text::{Language, printable, slug};

/// Articles and joining words, which people put in or leave out as they please.
const SMALL_WORDS: [&str; 11] = [
    "the", "of", "and", "el", "la", "los", "las", "de", "del", "y", "e",
];

/// Short forms of words, each with the word that it stands for.
const SHORT_WORDS: [(&str, &str); 3] = [("st", "saint"), ("sta", "santa"), ("is", "islands")];

/// No name has this many letters, so longer text is cut before it is compared or shown.
const MAX_LETTERS: usize = 100;
const MAX_SUGGESTIONS: usize = 4;
/// A name is worth suggesting from this likeness, which is two slips in five letters.
const MIN_LIKENESS: f64 = 0.6;
/// A name is left out if it is this much less alike than the best.
const LIKENESS_SPREAD: f64 = 0.1;
/// The likeness of a name that holds all the words that were typed, or starts with them.
const LIKENESS_OF_A_PART: f64 = 0.75;
/// Shorter text is part of too many names to point to any.
const MIN_LETTERS_OF_A_PART: usize = 4;

/// A name without its capitals, accents, punctuation and small words.
struct Spelling {
    /// The words run together, so that `EE. UU.` is `EEUU` and `Viet Nam` is `Vietnam`.
    letters: String,
    /// The words in alphabetical order, so that `Korea, South` is `South Korea`.
    words: Vec<String>,
}

impl Spelling {
    fn of(name: &str) -> Self {
        let slug = slug(name);
        let mut words: Vec<&str> = slug.split_terminator('_').collect();
        // Initials such as `U.A.E.` have no small words.
        if words.iter().any(|word| word.len() > 1) {
            words.retain(|word| !SMALL_WORDS.contains(word));
        } else {
            return Self {
                letters: words.concat(),
                words: vec![words.concat()],
            };
        }

        let mut words: Vec<String> = words.into_iter().map(in_full).collect();
        let letters = words.concat();
        words.sort();
        Self { letters, words }
    }

    fn matches(&self, name: &str) -> bool {
        let name = Self::of(name);
        self.letters == name.letters || self.words == name.words
    }

    /// How likely it is that `name` was meant, from 0 to 1.
    fn likeness(&self, name: &str) -> f64 {
        let name = Self::of(name);
        let by_slips = strsim::normalized_damerau_levenshtein(&self.letters, &name.letters);
        if self.is_part_of(&name) || name.is_part_of(self) {
            by_slips.max(LIKENESS_OF_A_PART)
        } else {
            by_slips
        }
    }

    fn is_part_of(&self, other: &Self) -> bool {
        let shares_words = self.words.iter().all(|word| other.words.contains(word));
        self.letters.len() >= MIN_LETTERS_OF_A_PART
            && (shares_words || other.letters.starts_with(&self.letters))
    }
}

fn in_full(word: &str) -> String {
    let known = SHORT_WORDS.iter().find(|(short, _)| *short == word);
    known.map_or(word, |(_, full)| full).to_owned()
}

pub(super) fn find(text: &str) -> Result<&'static Country> {
    let text: String = text.trim().chars().take(MAX_LETTERS).collect();
    if let Some(country) = with_code(&text) {
        return Ok(country);
    }

    let typed = Spelling::of(&text);
    let named: Vec<&Country> = Country::all()
        .iter()
        .filter(|country| country.names().any(|name| typed.matches(name)))
        .collect();
    let shown = printable(&text);
    match named[..] {
        [country] => Ok(country),
        [] => Err(not_found(&shown, &typed)),
        _ => Err(Error::input(format!(
            "`{shown}` can mean {}; give one of those names or codes",
            choices(&named)
        ))),
    }
}

/// The country whose code `text` is, as in `fj`, `FJI` or `U.S.`.
fn with_code(text: &str) -> Option<&'static Country> {
    let code = text.replace(['.', ' '], "").to_ascii_uppercase();
    Country::all()
        .iter()
        .find(|country| country.iso2 == code || country.iso3 == code)
}

fn not_found(shown: &str, typed: &Spelling) -> Error {
    let holds_it = |country: &&Country| country.parts().any(|part| typed.matches(part));
    if let Some(country) = Country::all().iter().find(holds_it) {
        return Error::input(format!(
            "the atlas follows ISO 3166-1, and has `{shown}` within {}; give that name or code, \
             or a box around the place with --bbox",
            choices(&[country])
        ));
    }

    let nearest = nearest(typed);
    if nearest.is_empty() {
        return Error::input(format!(
            "unknown country `{shown}`; give its name in English or Spanish, or its ISO 3166-1 \
             code, such as Fiji, Fiyi, FJ or FJI"
        ));
    }
    Error::input(format!(
        "unknown country `{shown}`; did you mean {}?",
        choices(&nearest)
    ))
}

/// The countries that may have been meant, with the likeliest first.
fn nearest(typed: &Spelling) -> Vec<&'static Country> {
    let likeness = |country: &Country| {
        let names = country.names().chain(country.parts());
        names.map(|name| typed.likeness(name)).fold(0.0, f64::max)
    };
    let mut ranked: Vec<(f64, &Country)> = Country::all()
        .iter()
        .map(|country| (likeness(country), country))
        .collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));

    let least = MIN_LIKENESS.max(ranked[0].0 - LIKENESS_SPREAD);
    ranked
        .into_iter()
        .take_while(|&(likeness, _)| likeness >= least)
        .take(MAX_SUGGESTIONS)
        .map(|(_, country)| country)
        .collect()
}

/// Such as `North Korea (KP) or South Korea (KR)`.
fn choices(countries: &[&Country]) -> String {
    let labels: Vec<String> = countries
        .iter()
        .map(|country| format!("{} ({})", country.name(Language::En), country.iso2))
        .collect();
    labels.join(" or ")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn refusal(text: &str) -> String {
        let error = find(text).expect_err(text);
        assert!(error.is_bad_input());
        error.to_string()
    }

    #[test]
    fn names_and_codes_are_found_however_they_are_typed() {
        let cases = [
            ("FJ", "Fiji|fiyi| FIJI |fj|FJI|Republic of Fiji"),
            ("MX", "México|MEXICO|Me\u{301}xico|Estados Unidos Mexicanos"),
            ("US", "USA|U.S.A.|u.s.|EE. UU.|eeuu|los Estados Unidos"),
            ("GB", "UK|U.K.|the United Kingdom|Reino Unido|Great Britain"),
            ("AE", "UAE|U.A.E.|E.A.U.|emiratos arabes unidos"),
            ("KR", "South Korea|Korea, South|Corea del Sur"),
            (
                "CI",
                "Ivory Coast|Cote d’Ivoire|cote divoire|Costa de Marfil",
            ),
            ("NL", "Holanda|The Netherlands|paises bajos"),
            ("TR", "Turkey|Türkiye|turkiye|Turquía"),
            ("CV", "Cape Verde|cabo-verde"),
            ("KN", "St. Kitts & Nevis|San Cristóbal y Nieves"),
            ("VN", "Viet Nam|vietnam"),
            ("SV", "El Salvador|salvador"),
            ("NA", "NA|Namibia"),
            ("LA", "la"),
            ("DE", "de"),
            ("IS", "is"),
            ("NE", "Niger|Níger"),
            ("NG", "Nigeria"),
            ("GN", "Guinea"),
            ("GW", "Guinea Bissau"),
            ("DM", "Dominica"),
            ("DO", "Dominican Republic|República Dominicana"),
            ("GD", "Granada|Grenada"),
            ("CD", "DR Congo|Democratic Republic of Congo"),
            ("CG", "Republic of Congo|Congo-Brazzaville"),
            ("GF", "French Guiana|Guayana Francesa|GUF"),
            ("RE", "La Réunion"),
            ("SJ", "Svalbard"),
            ("XK", "Kosovo"),
        ];
        for (code, texts) in cases {
            for text in texts.split('|') {
                assert_eq!(find(text).unwrap().iso2, code, "{text}");
            }
        }
    }

    #[test]
    fn every_country_is_found_by_its_own_names_and_codes() {
        for country in Country::all() {
            let names = [Language::En, Language::Es].map(|language| country.name(language));
            for text in [names[0], names[1], &country.iso2, &country.iso3] {
                assert_eq!(find(text).unwrap(), country, "{text}");
            }
        }
    }

    #[test]
    fn a_shared_name_lists_the_choices() {
        let cases = [
            ("Congo", ["(CD)", "(CG)"]),
            ("corea", ["North Korea (KP)", "South Korea (KR)"]),
            ("Virgin Islands", ["(VG)", "(VI)"]),
            ("San Martín", ["(MF)", "(SX)"]),
        ];
        for (text, choices) in cases {
            let message = refusal(text);
            assert!(message.contains("can mean"), "{message}");
            assert!(choices.iter().all(|choice| message.contains(choice)));
        }
    }

    #[test]
    fn a_slip_is_refused_with_the_nearest_name_first() {
        let cases = [
            ("Fijji", "Fiji"),
            ("Phillipines", "Philippines"),
            ("Guatemla", "Guatemala"),
            ("Columbia", "Colombia"),
            ("Nigerria", "Nigeria"),
            ("Dominica Republic", "Dominican Republic"),
            ("Noruga", "Norway"),
            ("Papua", "Papua New Guinea"),
        ];
        for (text, meant) in cases {
            let message = refusal(text);
            let suggestion = format!("did you mean {meant} (");
            assert!(message.contains(&suggestion), "{message}");
        }
    }

    #[test]
    fn a_part_of_a_country_is_not_taken_for_the_whole() {
        assert!(refusal("Hawaii").contains("within United States (US)"));
        assert!(refusal("somaliland").contains("within Somalia (SO)"));
    }

    #[test]
    fn text_that_is_like_no_name_is_told_what_to_give() {
        for text in ["", " ", "the", "ZZ", "12345", "日本", &"x".repeat(100_000)] {
            let message = refusal(text);
            assert!(message.contains("ISO 3166-1 code"), "{message}");
            assert!(message.len() < 300);
        }
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn a_doubled_letter_never_finds_another_country(
            country in prop::sample::select(Country::all().iter().collect::<Vec<_>>()),
            place in any::<prop::sample::Index>(),
        ) {
            let mut letters: Vec<char> = country.name(Language::En).chars().collect();
            let place = place.index(letters.len());
            letters.insert(place, letters[place]);
            match find(&String::from_iter(letters)) {
                Ok(found) => prop_assert_eq!(found, country),
                Err(error) => prop_assert!(error.to_string().contains(&choices(&[country]))),
            }
        }
    }
}
