//! A message as a value: a code that never changes, and its wording in both languages.

use super::TextBuf;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Message {
    /// Scripts may rely on the code. The wording may be improved in any version.
    pub(crate) code: &'static str,
    pub(crate) text: TextBuf,
}

/// Declares messages, each as a function from its typed arguments to a [`Message`].
///
/// The function's name is the message's code, so it must be unique and must never change.
///
/// ```text
/// messages! {
///     fn min_depth(depth_m: f64, limit_m: f64) {
///         en: "depth {depth_m:.1} m is at least {limit_m} m",
///         es: "la profundidad, {depth_m:.1} m, es de al menos {limit_m} m",
///     }
/// }
/// ```
macro_rules! messages {
    ($(
        $(#[$meta:meta])*
        $vis:vis fn $code:ident($($name:ident: $type:ty),* $(,)?) {
            en: $en:literal,
            es: $es:literal $(,)?
        }
    )*) => {$(
        $(#[$meta])*
        $vis fn $code($($name: $type),*) -> $crate::text::Message {
            $crate::text::Message {
                code: stringify!($code),
                text: $crate::text::text!($en, $es, $($name),*),
            }
        }

        #[cfg(test)]
        inventory::submit! {
            $crate::text::Declaration { code: stringify!($code), en: $en, es: $es }
        }
    )*};
}
pub(crate) use messages;

/// A message or a notice as it is declared. The tests collect those of every module.
#[cfg(test)]
pub(crate) struct Declaration {
    pub(crate) code: &'static str,
    pub(crate) en: &'static str,
    pub(crate) es: &'static str,
}

#[cfg(test)]
inventory::collect!(Declaration);

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Declaration;

    fn declarations() -> impl Iterator<Item = &'static Declaration> {
        inventory::iter::<Declaration>.into_iter()
    }

    /// The parts of a wording that stand between backticks: the keys and lines that a user types.
    fn literal_parts(wording: &str) -> BTreeSet<&str> {
        wording.split('`').skip(1).step_by(2).collect()
    }

    #[test]
    fn no_two_messages_share_a_code() {
        let mut codes = BTreeSet::new();
        for Declaration { code, .. } in declarations() {
            assert!(codes.insert(code), "`{code}` is declared twice");
        }
    }

    #[test]
    fn no_published_code_is_lost() {
        let declared: BTreeSet<&str> = declarations().map(|message| message.code).collect();
        for code in include_str!("published_codes.txt").lines() {
            assert!(declared.contains(code), "scripts may rely on `{code}`");
        }
    }

    #[test]
    fn the_spanish_is_a_translation_that_names_the_same_keys() {
        for Declaration { code, en, es } in declarations() {
            assert_ne!(en, es, "{code}");
            assert_eq!(literal_parts(en), literal_parts(es), "{code}");
        }
    }
}
