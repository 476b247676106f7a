//! The whole words of a name, such as that of a file.

use std::path::Path;

use crate::input::catalog::FileVariable;
use crate::input::has_extension;
use crate::text::slug;

/// These hold a telling word and mean something else by it, so they are passed over.
const MISLEADING_PHRASES: &[&str] = &[
    "costa_rica",
    "costa_de_marfil",
    "ivory_coast",
    "puerto_rico",
    "land_use",
    "land_cover",
    "wind_park",
    "solar_park",
    "parque_eolico",
    "parque_solar",
    "non_protected",
    "not_protected",
    "no_protegida",
    "continental_slope",
    "below_geoid",
    "above_geoid",
    "below_sea_surface",
    "ft_lauderdale",
    "ft_myers",
    "ft_pierce",
];

/// A name as words in lower case and without accents. A phrase joins its words with `_`.
pub(in crate::input) struct Words {
    /// A capital may start a word, as in `MexicoEEZ`, or not, as in `EEZs`. So both are kept.
    readings: [Vec<String>; 2],
}

/// The words of a name before and after a phrase.
pub(in crate::input) struct Surroundings<'a> {
    pub(in crate::input) before: &'a [String],
    pub(in crate::input) after: &'a [String],
}

impl Words {
    pub(in crate::input) fn of(name: &str) -> Self {
        Self {
            readings: [split(name), split(&spaced_at_capitals(name))],
        }
    }

    /// The first of `phrases` that the name holds, in the singular or the plural.
    pub(in crate::input) fn find(&self, phrases: &[&'static str]) -> Option<&'static str> {
        let holds = |phrase: &&str| {
            let mut readings = self.readings.iter();
            readings.any(|words| position(words, phrase).is_some())
        };
        phrases.iter().copied().find(holds)
    }

    /// The words on either side of each place at which the name holds `phrase`.
    pub(in crate::input) fn around(&self, phrase: &str) -> Vec<Surroundings<'_>> {
        let mut found = Vec::new();
        for words in &self.readings {
            let mut end = 0;
            while let Some(offset) = position(&words[end..], phrase) {
                let start = end + offset;
                end = start + phrase.split('_').count();
                found.push(Surroundings {
                    before: &words[..start],
                    after: &words[end..],
                });
            }
        }
        found
    }

    /// Each number that stands before `m`, with the word before it.
    pub(super) fn lengths_m(&self) -> Vec<(&str, f64)> {
        let words = &self.readings[0];
        let mut lengths = Vec::new();
        for (index, pair) in words.windows(2).enumerate() {
            if let (Ok(length_m), "m") = (pair[0].parse(), pair[1].as_str()) {
                lengths.push((words[index.saturating_sub(1)].as_str(), length_m));
            }
        }
        lengths
    }
}

/// A file's name without its folder and its extension.
pub(super) fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

/// The name of a variable's file, and that of the archive if it is in one.
pub(in crate::input) fn file_names(member: &FileVariable) -> String {
    file_stems(member).join(" ")
}

/// As [`file_names`], with each name apart.
pub(in crate::input) fn file_stems(member: &FileVariable) -> Vec<String> {
    let dataset = &member.dataset;
    let mut stems = vec![stem(&dataset.path)];
    if has_extension(&dataset.identity.path, &["zip"]) {
        stems.push(stem(&dataset.identity.path));
    }
    stems
}

/// A phrase as a message quotes it.
pub(in crate::input) fn quoted(phrase: &str) -> String {
    format!("\"{}\"", phrase.replace('_', " "))
}

/// Splits at punctuation and between letters and digits, and drops the misleading phrases.
fn split(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in slug(name).split('_') {
        let letters: Vec<char> = part.chars().collect();
        let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        words.extend(runs.map(String::from_iter));
    }
    for phrase in MISLEADING_PHRASES {
        while let Some(start) = position(&words, phrase) {
            words.drain(start..start + phrase.split('_').count());
        }
    }
    words
}

fn spaced_at_capitals(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut spaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let follows_small = index > 0 && letters[index - 1].is_lowercase();
        let precedes_small = letters
            .get(index + 1)
            .is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && (follows_small || precedes_small) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced
}

/// The index of the word at which `phrase` starts.
fn position(words: &[String], phrase: &str) -> Option<usize> {
    let wanted: Vec<&str> = phrase.split('_').collect();
    let is_form_of = |(word, singular): (&String, &&str)| {
        matches!(word.strip_prefix(singular), Some("" | "s" | "es"))
    };
    let mut runs = words.windows(wanted.len());
    runs.position(|run| run.iter().zip(&wanted).all(is_form_of))
}

#[cfg(test)]
mod tests {
    use super::Words;

    #[test]
    fn only_whole_words_count() {
        for (name, phrase, is_held) in [
            ("thailand_eez", "land", false),
            ("CostaRica", "costa", false),
            ("airports", "port", false),
            ("Áreas Protegidas", "area_protegida", true),
            ("MexicoEEZ", "eez", true),
            ("EEZs", "eez", true),
            ("UpdatedPub150", "pub_150", true),
        ] {
            let found = Words::of(name).find(&[phrase]);
            assert_eq!(found.is_some(), is_held, "{name}");
        }
    }
}
