//! A pipeline as it was written, so that a fault can be traced to its line.

use std::path::PathBuf;

use toml::Table;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

const LARGEST_BYTES: usize = 4 << 20;

#[derive(Clone)]
pub(super) struct Written {
    pub(super) path: PathBuf,
    pub(super) text: String,
    /// What `--set` gave.
    pub(super) overrides: Table,
}

impl Written {
    pub(super) fn parse(&mut self) -> Result<Table> {
        if self.text.len() > LARGEST_BYTES {
            return Err(Error::file(
                &self.path,
                "it is past the limit of 4 MB for a pipeline. Name files by a pattern, as in \"era5_*.nc\"",
            ));
        }
        // What old editors and word processors leave, and TOML does not take.
        self.text = self
            .text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .trim_end_matches('\u{1a}')
            .to_owned();
        let error: toml::de::Error = match self.text.parse() {
            Ok(table) => return Ok(table),
            Err(error) => error,
        };
        let number = self.line_at(error.span().map_or(0, |span| span.start));
        let line: String = self
            .text
            .lines()
            .nth(number - 1)
            .unwrap_or_default()
            .trim()
            .chars()
            .take(200)
            .collect();
        let is_digit = |text: &str, last: bool| {
            if last {
                text.chars().next_back()
            } else {
                text.chars().next()
            }
            .is_some_and(|letter| letter.is_ascii_digit())
        };
        let remedy = if line.contains('\\') {
            let mended = line.replace('\\', "/");
            format!(
                "In double quotes a backslash is an escape. Write the path with forward slashes, or in single quotes: {mended}"
            )
        } else if line.contains(['“', '”', '‘', '’']) {
            "Replace the curly quotes with straight ones".to_owned()
        } else if line.contains('\u{a0}') {
            "Replace its non-breaking space with an ordinary one".to_owned()
        } else if line.split_once(',').is_some_and(|(before, after)| {
            is_digit(before, true) && is_digit(after, false) && !line.contains('[')
        }) {
            "Write numbers with a decimal point, and with no mark between thousands".to_owned()
        } else {
            "Text goes in quotes, numbers have no unit, and each key is given once".to_owned()
        };
        Err(Error::input(format!(
            "{}, line {number}: cannot read `{line}`: {}. {remedy}",
            self.path.display(),
            error.message()
        )))
    }

    fn line_at(&self, offset: usize) -> usize {
        self.text
            .bytes()
            .take(offset)
            .filter(|&byte| byte == b'\n')
            .count()
            + 1
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        let Some(key) = error.key() else { return error };
        let overridden = toml::to_string(&self.overrides).unwrap_or_default();
        let (written, set) = (trace(&self.text, key), trace(&overridden, key));
        let place = match written {
            _ if set.is_some_and(|(_, rest)| {
                rest == 0 || written.is_none_or(|(_, other)| rest < other)
            }) =>
            {
                format!("{} with --set", self.path.display())
            }
            Some((offset, _)) => format!("{}, line {}", self.path.display(), self.line_at(offset)),
            None => self.path.display().to_string(),
        };
        error.written_at(&place)
    }
}

/// Follows a key such as `exclude[0].path` into `text`. Gives the offset of the last part of it
/// that is there, and the length of what is left.
fn trace(text: &str, key: &str) -> Option<(usize, usize)> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let (mut value, mut rest, mut found) = (&root, key, None);
    loop {
        let step = match value {
            DeValue::Table(table) => {
                let entries = table.iter().filter_map(|(name, inner)| {
                    Some((
                        name.span().start,
                        inner,
                        rest.strip_prefix(name.get_ref().as_ref())?,
                    ))
                });
                entries
                    .filter(|(.., after)| after.is_empty() || after.starts_with(['.', '[']))
                    .min_by_key(|(.., after)| after.len())
            }
            DeValue::Array(items) => rest
                .strip_prefix('[')
                .and_then(|rest| rest.split_once(']'))
                .and_then(|(index, after)| {
                    let item = items.get(index.parse::<usize>().ok()?)?;
                    Some((item.span().start, item, after))
                }),
            _ => None,
        };
        let Some((offset, inner, after)) = step else {
            return found;
        };
        (value, rest) = (inner.get_ref(), after.trim_start_matches('.'));
        found = Some((offset, rest.len()));
    }
}
