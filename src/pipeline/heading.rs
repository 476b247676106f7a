//! The keys at the head of a pipeline, before its first table.

use toml::{Table, Value};

use super::FORMAT_VERSION;
use crate::error::{Error, Result, ensure};
use crate::settings::{self, settings};
use crate::text::Language;

settings! {
    pub(crate) struct Heading {
        /// The version of the format: 1.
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
    pub(super) fn read(keys: Table, table_names: &[&str]) -> Result<Self> {
        // The version comes first, since a later format's other keys would confuse the message.
        if let Some(&Value::Integer(version)) = keys.get("version")
            && version != i64::from(FORMAT_VERSION)
        {
            let message = format!(
                "found {version}, and this seascreen reads version {FORMAT_VERSION}. \
                 Mend it, or update seascreen"
            );
            return Err(Error::setting("version", message));
        }

        let heading: Self = settings::parse(keys, table_names)?;
        ensure(
            heading.version.is_some(),
            "version",
            "it is required. Make `version = 1` the file's first line",
        )?;
        Ok(heading)
    }
}
