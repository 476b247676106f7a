//! Turns the JSON Schema of a table into a row for each of its settings.
//!
//! This is the only part of `seascreen list` that knows the keywords of JSON Schema.

use serde::Serialize;
use serde_json::Value;

use crate::cli::text;
use crate::settings::schema::unit_of;

/// Only a table of finance terms has this key. Such a table gets a single row, because the topic
/// `finance` lists its keys.
const FINANCE_ONLY_KEY: &str = "discount_at_wacc";

/// One setting, as it is listed.
#[derive(Serialize)]
pub(super) struct SettingRow {
    /// A key of an inner table is dotted, as in `capm.beta`.
    key: String,
    /// It may be any value that a pipeline can hold, and is null if the setting has no default.
    default: Value,
    unit: String,
    description: String,
}

/// The schema of a table or of one key. A keyword that it lacks reads as null.
#[derive(Clone, Copy)]
pub(super) struct SchemaNode<'a>(pub(super) &'a Value);

impl<'a> SchemaNode<'a> {
    /// The schema of the table `name`, where this is the schema of a whole pipeline.
    pub(super) fn table(self, name: &str) -> Self {
        let property = self.child("properties").child(name);
        if property.is_table() {
            property
        } else if property.has("items") {
            // It is a list of tables, as `[[exclude]]` is.
            property.child("items")
        } else {
            // It is defined apart and referred to, as `[finance]` is.
            self.child("definitions").child(name)
        }
    }

    /// A row for each key of this table, and of the tables in it.
    pub(super) fn rows(self) -> Vec<SettingRow> {
        self.rows_with_defaults(&Value::Null)
    }

    /// The same rows, in which the values of `resolved` take the place of the schema's defaults.
    pub(super) fn rows_with_defaults(self, resolved: &Value) -> Vec<SettingRow> {
        let mut rows = Vec::new();
        self.push_rows("", resolved, &mut rows);
        rows
    }

    fn push_rows(self, prefix: &str, resolved: &Value, rows: &mut Vec<SettingRow>) {
        let Value::Object(properties) = self.keyword("properties") else {
            return;
        };

        for (name, schema) in properties {
            let node = SchemaNode(schema);
            // A reference is a topic of its own, and a constant leaves nothing to choose.
            if node.has("$ref") || node.has("const") {
                continue;
            }

            let key = format!("{prefix}{name}");
            if node.is_table() && !node.child("properties").has(FINANCE_ONLY_KEY) {
                let inner_defaults = match &resolved[name] {
                    table @ Value::Object(_) => table,
                    _ => node.keyword("default"),
                };
                node.push_rows(&format!("{key}."), inner_defaults, rows);
            } else {
                rows.push(node.row(key, &resolved[name]));
            }
        }
    }

    fn row(self, key: String, resolved: &Value) -> SettingRow {
        let default = match resolved {
            Value::Null => self.keyword("default"),
            value => value,
        };
        SettingRow {
            default: default.clone(),
            unit: unit_of(&key),
            description: self.description(),
            key,
        }
    }

    /// The key's doc comment on one line, and then any words that it can be set to.
    fn description(self) -> String {
        let comment = self.keyword("description").as_str().unwrap_or("");
        let comment = comment.replace('\n', " ");

        let choices = text::brief("", &Value::Array(self.choices()));
        if choices.is_empty() {
            comment
        } else {
            format!("{comment} [{choices}]").trim().to_owned()
        }
    }

    /// Words that have no doc comment stand together in an `enum`. Each of the others is the
    /// `const` of an alternative.
    fn choices(self) -> Vec<Value> {
        let mut choices = self.list("enum").to_vec();
        for alternative in self.list("oneOf").iter().map(SchemaNode) {
            if alternative.has("enum") {
                choices.extend_from_slice(alternative.list("enum"));
            } else {
                choices.push(alternative.keyword("const").clone());
            }
        }
        choices
    }

    fn is_table(self) -> bool {
        self.has("properties")
    }

    fn has(self, keyword: &str) -> bool {
        self.0.get(keyword).is_some()
    }

    fn keyword(self, keyword: &str) -> &'a Value {
        &self.0[keyword]
    }

    fn child(self, keyword: &str) -> Self {
        Self(self.keyword(keyword))
    }

    fn list(self, keyword: &str) -> &'a [Value] {
        match self.keyword(keyword) {
            Value::Array(items) => items,
            _ => &[],
        }
    }
}
