//! The keys at the head of a pipeline, before its first table.

use toml::{Table, Value};

use super::Version;
use crate::error::{Error, Result};
use crate::settings::{self, settings};
use crate::text::Language;

settings! {
    pub(crate) struct Heading {
        /// The version of the format, which chooses the defaults: 2, or 1 for an earlier study.
        version: Option<u32> = None,
        /// The title of the report and the QGIS project; the file's name by default.
        name: Option<String> = None,
        /// Of the report and the QGIS legends: en or es.
        language: Language = Language::En,
        /// Lines that credit the data, for the report.
        credits: Vec<String> = Vec::new(),
    }
}

impl Heading {
    /// `table_names` are the pipeline's tables, one of which a misspelt key may have meant.
    pub(super) fn read(keys: Table, table_names: &[&str]) -> Result<(Self, &'static Version)> {
        let latest = Version::latest().number;
        // The version comes first, since a later format's other keys would confuse the message.
        if let Some(&Value::Integer(number)) = keys.get("version")
            && Version::numbered(number).is_none()
        {
            let message = format!(
                "found {number}, and this seascreen reads versions 1 to {latest}. Mend it, or \
                 update seascreen"
            );
            return Err(Error::setting("version", message));
        }

        let heading: Self = settings::parse(keys, table_names)?;
        let number = heading.version.map(i64::from);
        let Some(version) = number.and_then(Version::numbered) else {
            let message =
                format!("it is required. Make `version = {latest}` the file's first line");
            return Err(Error::setting("version", message));
        };
        Ok((heading, version))
    }
}
