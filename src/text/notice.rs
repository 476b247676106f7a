//! Notices: what a run tells its reader about the data and the assumptions behind a result.

use super::{Argument, Message, TextBuf, text};

/// How much a notice matters to the reader of a map.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Impact {
    /// The results may be wrong or incomplete by enough to change a conclusion.
    Caveat,
    /// It only records how a file was read, or which ordinary assumption was made.
    Assumption,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Notice {
    pub(crate) message: Message,
    pub(crate) impact: Impact,
}

impl Notice {
    /// Puts the input or the plant that it concerns before its wording.
    pub(crate) fn about(mut self, subject: impl Argument) -> Self {
        let wording = &self.message.text;
        self.message.text = text!(
            "{subject}: {wording}",
            "{subject}: {wording}",
            subject,
            wording
        );
        self
    }

    pub(crate) fn text(&self) -> &TextBuf {
        &self.message.text
    }

    pub(crate) fn english(&self) -> &str {
        self.text().english()
    }
}

/// Declares notices as [`messages!`](super::messages) declares messages, with an [`Impact`] each.
///
/// ```text
/// notices! {
///     fn wave_record_short(years: f64) -> Caveat {
///         en: "the record is shorter than {years} years",
///         es: "el registro dura menos de {years} años",
///     }
/// }
/// ```
macro_rules! notices {
    ($(
        $(#[$meta:meta])*
        $vis:vis fn $code:ident($($name:ident: $type:ty),* $(,)?) -> $impact:ident {
            en: $en:literal,
            es: $es:literal $(,)?
        }
    )*) => {$(
        $(#[$meta])*
        $vis fn $code($($name: $type),*) -> $crate::text::Notice {
            $crate::text::messages! {
                fn $code($($name: $type),*) { en: $en, es: $es }
            }
            $crate::text::Notice {
                message: $code($($name),*),
                impact: $crate::text::Impact::$impact,
            }
        }
    )*};
}
pub(crate) use notices;
