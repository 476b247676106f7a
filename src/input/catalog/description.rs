//! What a file says of a variable in words, beside its short name.

use std::fmt;

use crate::input::dataset::Variable;
use crate::text::slug;

/// A standard name or a long name. It is shown as the attribute that it comes from.
#[derive(Clone)]
pub(in crate::input) struct Description {
    pub(in crate::input) is_standard_name: bool,
    text: String,
    /// Its words in lower case, each between underscores.
    words: String,
}

impl Description {
    /// The standard name and then the long name, where they say more than the short name does.
    pub(in crate::input) fn all_of(variable: &Variable) -> Vec<Self> {
        let mut descriptions = Vec::new();
        for (is_standard_name, text) in [
            (true, &variable.standard_name),
            (false, &variable.long_name),
        ] {
            let words = spaced_slug(text);
            // The Climate Data Store writes `unknown` where CF has no standard name.
            if !["", "unknown", "none", &spaced_slug(&variable.name)].contains(&words.as_str()) {
                descriptions.push(Self {
                    is_standard_name,
                    text: text.clone(),
                    words: format!("_{words}_"),
                });
            }
        }
        descriptions
    }

    /// Whether it holds one of `phrases`, whose whole words are joined by underscores.
    pub(in crate::input) fn says(&self, phrases: &[&str]) -> bool {
        phrases
            .iter()
            .any(|phrase| self.words.contains(&format!("_{phrase}_")))
    }

    pub(in crate::input) fn text(&self) -> &str {
        &self.text
    }
}

/// The words of a text joined by underscores, with a number parted from its unit, as in `850_hpa`.
fn spaced_slug(text: &str) -> String {
    let mut words = String::new();
    for word in slug(text).split('_') {
        let unit = word.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number = &word[..word.len() - unit.len()];
        for part in [number, unit] {
            if !part.is_empty() && !words.is_empty() {
                words.push('_');
            }
            words += part;
        }
    }
    words
}

impl fmt::Display for Description {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let attribute = if self.is_standard_name {
            "standard_name"
        } else {
            "long_name"
        };
        write!(formatter, "`{attribute} = \"{}\"`", self.text)
    }
}
