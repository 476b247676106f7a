//! Units as the reader of each language expects them.

use crate::text::Language;

/// Translates the words in a unit such as `MWh/year`. Symbols are the same in both languages.
pub(super) fn unit_in(unit: &str, language: Language) -> String {
    match language {
        Language::En => unit.to_owned(),
        Language::Es => unit.replace("year", "año").replace("day", "día"),
    }
}
