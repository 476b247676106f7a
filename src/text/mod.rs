//! What the program says to people: its two languages, its messages, and numbers as they are read.

pub(crate) mod figures;
mod language;
mod message;
mod notice;

pub(crate) use figures::{Approximate, Exact, Figure};
pub(crate) use language::{Argument, Language, Text, TextBuf, text};
#[cfg(test)]
pub(crate) use message::Declaration;
pub(crate) use message::{Message, messages};
pub(crate) use notice::{Impact, Notice, notices};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Replaces the characters that XML cannot hold, or that would drive a terminal, with spaces.
pub(crate) fn printable(text: &str) -> String {
    let is_unsafe = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unsafe, " ")
}

/// Reduces a name to lower-case words without accents, joined by `_`.
///
/// Names that people type are compared in this form, so `Año (m²)` matches `ano_m2`.
pub(crate) fn slug(name: &str) -> String {
    let unaccented: String = name.nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let lower_case = unaccented.to_lowercase();
    let words: Vec<&str> = lower_case
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.join("_")
}

/// Breaks a paragraph between its words, into lines no wider than `columns` if the words allow.
pub(crate) fn wrap(paragraph: &str, columns: usize) -> Vec<String> {
    use unicode_width::UnicodeWidthStr;

    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn a_slug_has_no_accents_capitals_or_punctuation() {
        assert_eq!(slug(" Año (m²) "), "ano_m2");
        assert_eq!(slug("Estação de Côte-d'Ivoire"), "estacao_de_cote_d_ivoire");
        assert_eq!(slug("Juchita\u{301}n"), "juchitan");
    }
}
