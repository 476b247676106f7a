//! Tables of settings: declaring them, layering them, and reading them into checked types.
//!
//! A table is declared once, with [`settings!`]. Its defaults, its bounds, its JSON Schema and what
//! `seascreen list` says of it all come from that declaration.

mod bound;
pub(crate) mod check;
mod layering;
mod list;
mod read;
pub(crate) mod schema;
mod units;
mod wording;

pub(crate) use layering::{assignment, merge, nested};
pub(crate) use list::List;
pub(crate) use read::{parse, refuse_non_finite, take, take_keys, take_table};
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Table;
pub(crate) use wording::unknown;

use crate::error::Result;

/// Declares a table of settings.
///
/// Each line gives a key, its type, its default and, after `=>`, the function of [`check`] that
/// bounds it. The bound is enforced when the key is read, and is stated in the key's schema. Doc
/// comments are shown to users, by `seascreen list` and `seascreen schema`.
///
/// ```text
/// settings! {
///     struct Pump {
///         /// From the motor to the water.
///         efficiency: f64 = 0.9 => "check::efficiency",
///         name: Option<String> = None,
///     }
/// }
/// ```
macro_rules! settings {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident {
            $(
                $(#[$field_meta:meta])*
                $field:ident : $type:ty = $default:expr $(=> $check:literal)?
            ),* $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(default, deny_unknown_fields, expecting = "a table of settings")]
        $vis struct $name {
            $(
                $(#[$field_meta])*
                $(
                    #[serde(deserialize_with = $check)]
                    #[schemars(transform = $crate::settings::check::state_in_schema($check))]
                )?
                $vis $field: $type
            ),*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $( $field: $default ),* }
            }
        }

        impl $crate::settings::Settings for $name {
            const KEYS: &[&str] = &[$( stringify!($field) ),*];
        }
    };
}
pub(crate) use settings;

/// Declares a setting that is one of a few words. A variant's word is its name in snake case.
macro_rules! choice {
    (
        $(#[$meta:meta])*
        $vis:vis enum $name:ident { $($variants:tt)* }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[derive(serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(rename_all = "snake_case")]
        $vis enum $name { $($variants)* }
    };
}
pub(crate) use choice;

/// A type declared with [`settings!`].
pub(crate) trait Settings:
    DeserializeOwned + Serialize + Default + schemars::JsonSchema
{
    /// Its keys, in the order of their declaration.
    const KEYS: &[&str];
}

/// A table of settings with its type erased, so that several can be listed together.
///
/// Several groups often share one table of a pipeline. Their keys tell which entries are whose.
#[derive(Clone, Copy)]
pub(crate) struct SettingsGroup {
    pub(crate) keys: &'static [&'static str],
    pub(crate) schema: fn() -> serde_json::Value,
    pub(crate) defaults: fn() -> serde_json::Value,
    check: fn(Table) -> Result<()>,
}

impl SettingsGroup {
    pub(crate) const fn of<T: Settings>() -> Self {
        Self {
            keys: T::KEYS,
            schema: schema::of::<T>,
            defaults: || to_json(&T::default()),
            check: |table| parse::<T>(table, &[]).map(drop),
        }
    }

    /// Takes the group's keys out of `table`, and checks that they can be read.
    pub(crate) fn take_checked(&self, table: &mut Table) -> Result<Table> {
        let taken = take_keys(table, self.keys);
        (self.check)(taken.clone())?;
        Ok(taken)
    }
}

/// The word that stands for a [`choice!`] in a pipeline file.
pub(crate) fn word(choice: impl Serialize) -> String {
    match to_json(&choice) {
        serde_json::Value::String(word) => word,
        // An optional choice that is not set has no word.
        _ => String::new(),
    }
}

/// Resolved settings as they are recorded in the outputs, or null if JSON cannot hold them.
pub(crate) fn to_json(settings: &impl Serialize) -> serde_json::Value {
    serde_json::to_value(settings).unwrap_or(serde_json::Value::Null)
}
