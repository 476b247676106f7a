//! The two languages. Everything that exists in both is [`Bilingual`].

use std::fmt::Display;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, serde::Serialize, schemars::JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Language {
    En,
    Es,
}

/// One wording in English and in Spanish.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bilingual<S> {
    en: S,
    es: S,
}

/// A wording that is fixed, such as the title of a layer.
pub(crate) type Text = Bilingual<&'static str>;
/// A wording that is made at run time, as a rule by [`text!`].
pub(crate) type TextBuf = Bilingual<String>;

impl<S> Bilingual<S> {
    fn pick(&self, language: Language) -> &S {
        match language {
            Language::En => &self.en,
            Language::Es => &self.es,
        }
    }
}

impl Text {
    pub(crate) const EMPTY: Self = Self::new("", "");

    pub(crate) const fn new(en: &'static str, es: &'static str) -> Self {
        Self { en, es }
    }

    pub(crate) fn get(self, language: Language) -> &'static str {
        self.pick(language)
    }

    /// The wording for the terminal and for files that programs read, which are always English.
    pub(crate) fn english(self) -> &'static str {
        self.en
    }
}

impl TextBuf {
    /// Calls `word` once for each language.
    pub(crate) fn from_fn(word: impl Fn(Language) -> String) -> Self {
        Self {
            en: word(Language::En),
            es: word(Language::Es),
        }
    }

    /// Text that is never translated, such as a key or a name that the user gave.
    pub(crate) fn verbatim(text: &str) -> Self {
        Self::from_fn(|_| text.to_owned())
    }

    pub(crate) fn join(parts: &[Self], separator: &str) -> Self {
        Self::from_fn(|language| {
            let parts: Vec<&str> = parts.iter().map(|part| part.get(language)).collect();
            parts.join(separator)
        })
    }

    pub(crate) fn get(&self, language: Language) -> &str {
        self.pick(language)
    }

    pub(crate) fn english(&self) -> &str {
        &self.en
    }
}

impl From<Text> for TextBuf {
    fn from(text: Text) -> Self {
        Self::from_fn(|language| text.get(language).to_owned())
    }
}

/// A value that can stand in a wording.
pub(crate) trait Argument {
    fn in_language(&self, language: Language) -> impl Display;
}

impl<S: Display> Argument for Bilingual<S> {
    fn in_language(&self, language: Language) -> impl Display {
        self.pick(language)
    }
}

impl<T: Argument + ?Sized> Argument for &T {
    fn in_language(&self, language: Language) -> impl Display {
        T::in_language(self, language)
    }
}

/// Implements [`Argument`] for types that are written alike in both languages.
macro_rules! untranslated {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            fn in_language(&self, _: Language) -> impl Display {
                self
            }
        }
    )*};
}
untranslated!(str, String, f32, f64, u32, usize);

/// Formats a [`TextBuf`] from its English wording, its Spanish wording and their arguments.
///
/// Write each argument as `name`, or as `name = value`. The compiler refuses a wording that leaves
/// one out.
macro_rules! text {

    ($en:literal, $es:literal, $($name:ident $(= $value:expr)?),* $(,)?) => {{
        $($(let $name = $value;)?)*
        $crate::text::TextBuf::from_fn(|language| {
            $(let $name = $crate::text::Argument::in_language(&$name, language);)*
            match language {
                $crate::text::Language::En => format!($en, $($name = $name),*),
                $crate::text::Language::Es => format!($es, $($name = $name),*),
            }
        })
    }};
}
pub(crate) use text;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Figure;

    #[test]
    fn each_argument_is_worded_in_the_language_of_its_sentence() {
        let surface = Text::new("sea", "mar");
        let sentence = text!(
            "{area} km² of {surface}, {share:.1} %",
            "{area} km² de {surface}, {share:.1} %",
            area = Figure(12_345.0),
            share = 2.46,
            surface,
        );

        assert_eq!(sentence.get(Language::En), "12,345 km² of sea, 2.5 %");
        assert_eq!(
            sentence.get(Language::Es),
            "12\u{202f}345 km² de mar, 2.5 %"
        );
    }
}
