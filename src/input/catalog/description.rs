//! What a file says of a variable in words, beside its short name.

use std::fmt;

use crate::input::dataset::Variable;
use crate::text::slug;

const STANDARD_NAME: &str = "standard_name";

/// A standard name, a long name or the cell methods. It is shown as the attribute that it is.
#[derive(Clone)]
pub(in crate::input) struct Description {
    attribute: &'static str,
    text: String,
    /// Its words in lower case, each between underscores.
    words: String,
}

impl Description {
    fn new(attribute: &'static str, text: &str) -> Self {
        Self {
            attribute,
            text: text.to_owned(),
            words: format!("_{}_", spaced_slug(text)),
        }
    }

    pub(super) fn cell_methods_of(variable: &Variable) -> Self {
        Self::new("cell_methods", &variable.cell_methods)
    }

    pub(in crate::input) fn is_standard_name(&self) -> bool {
        self.attribute == STANDARD_NAME
    }

    /// The standard name and then the long name, where they say more than the short name does.
    pub(in crate::input) fn all_of(variable: &Variable) -> Vec<Self> {
        let mut descriptions = Vec::new();
        for (attribute, text) in [
            (STANDARD_NAME, &variable.standard_name),
            ("long_name", &variable.long_name),
        ] {
            let words = spaced_slug(text);
            // The Climate Data Store writes `unknown` where CF has no standard name.
            if !["", "unknown", "none", &spaced_slug(&variable.name)].contains(&words.as_str()) {
                descriptions.push(Self::new(attribute, text));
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
        write!(formatter, "`{} = \"{}\"`", self.attribute, self.text)
    }
}
