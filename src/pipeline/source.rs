//! A pipeline as it was written, so that a fault can be traced to its line.

use std::path::{Path, PathBuf};

use toml::Table;
use toml::de::{DeArray, DeTable, DeValue};

use crate::error::{Error, Result};

/// A larger file is no pipeline that anyone wrote by hand.
const MAX_BYTES: usize = 4 << 20;
/// A message quotes no more of a faulty line than this.
const MAX_QUOTED_LETTERS: usize = 200;
/// Old editors end a file with this character, Ctrl-Z.
const END_OF_FILE_MARK: char = '\u{1a}';
const NON_BREAKING_SPACE: char = '\u{a0}';
const CURLY_QUOTES: [char; 4] = ['“', '”', '‘', '’'];

/// Mends the endings that old editors and word processors leave, and that TOML does not take.
pub(crate) fn plain_lines(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.trim_end_matches(END_OF_FILE_MARK).to_owned()
}

/// The text of a pipeline file, and the overrides that came with it.
#[derive(Clone)]
pub(super) struct PipelineSource {
    pub(super) path: PathBuf,
    text: String,
    /// The keys that `--set` gave.
    pub(super) overrides: Table,
}

impl PipelineSource {
    /// Takes the text of the file at `path`, with no overrides yet.
    pub(super) fn new(path: &Path, text: &str) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(Error::file(
                path,
                "it is past the limit of 4 MB for a pipeline. \
                 Name files by a pattern, as in \"era5_*.nc\"",
            ));
        }

        Ok(Self {
            path: path.to_owned(),
            text: plain_lines(text),
            overrides: Table::new(),
        })
    }

    /// The file's keys, without the overrides.
    pub(super) fn parse(&self) -> Result<Table> {
        self.text.parse().map_err(|error| self.syntax_error(error))
    }

    fn syntax_error(&self, error: toml::de::Error) -> Error {
        let offset = error.span().map_or(0, |span| span.start);
        let line_number = self.line_number_at(offset);
        // The fault may be at the very end, after the last line.
        let line = self.text.lines().nth(line_number - 1).unwrap_or("");
        let line: String = line.trim().chars().take(MAX_QUOTED_LETTERS).collect();

        let message = format!(
            "{}, line {line_number}: cannot read `{line}`: {}. {}",
            self.path.display(),
            error.message(),
            remedy_for(&line)
        );
        Error::input(message).caused_by(error)
    }

    /// The line that holds a byte of the text, counted from 1.
    fn line_number_at(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        before.filter(|&byte| byte == b'\n').count() + 1
    }

    /// Adds to a fault in a key where that key was written: on which line, or in `--set`.
    pub(super) fn locate(&self, error: Error) -> Error {
        let Some(key) = error.key() else {
            return error;
        };
        let path = self.path.display();
        let in_file = find_key(&self.text, key);

        let place = if self.is_overridden(key, in_file) {
            format!("{path} with --set")
        } else if let Some(found) = in_file {
            format!("{path}, line {}", self.line_number_at(found.offset))
        } else {
            path.to_string()
        };
        error.written_at(&place)
    }

    /// Whether the overrides have all of `key`, or at least more of it than the file has.
    fn is_overridden(&self, key: &str, in_file: Option<KeyMatch>) -> bool {
        let Ok(overrides) = toml::to_string(&self.overrides) else {
            return false;
        };
        let Some(in_overrides) = find_key(&overrides, key) else {
            return false;
        };

        match in_file {
            Some(in_file) => {
                in_overrides.unmatched_bytes == 0
                    || in_overrides.unmatched_bytes < in_file.unmatched_bytes
            }
            None => true,
        }
    }
}

/// The advice for a line that is not TOML, by the slip that it most likely holds.
fn remedy_for(line: &str) -> String {
    if line.contains('\\') {
        return format!(
            "In double quotes a backslash is an escape. \
             Write the path with forward slashes, or in single quotes: {}",
            line.replace('\\', "/")
        );
    }

    let remedy = if line.contains(CURLY_QUOTES) {
        "Replace the curly quotes with straight ones"
    } else if line.contains(NON_BREAKING_SPACE) {
        "Replace its non-breaking space with an ordinary one"
    } else if has_comma_in_number(line) {
        "Write numbers with a decimal point, and with no mark between thousands"
    } else {
        "Text goes in quotes, numbers have no unit, and each key is given once"
    };
    remedy.to_owned()
}

/// Whether a line's first comma stands between two digits. In a list it may rightly do so.
fn has_comma_in_number(line: &str) -> bool {
    let Some((before, after)) = line.split_once(',') else {
        return false;
    };
    let is_digit = |letter: char| letter.is_ascii_digit();
    before.ends_with(is_digit) && after.starts_with(is_digit) && !line.contains('[')
}

/// How far a key could be followed into a TOML text.
#[derive(Clone, Copy)]
struct KeyMatch {
    /// Where the text has the last part of the key that was found.
    offset: usize,
    /// The length of the rest of the key, which the text does not have.
    unmatched_bytes: usize,
}

/// One part of a key, followed into a table or a list.
struct KeyStep<'a> {
    offset: usize,
    value: &'a DeValue<'a>,
    rest_of_key: &'a str,
}

/// Follows a key such as `exclude[0].path` into `text`. Returns `None` if none of it is there.
fn find_key(text: &str, key: &str) -> Option<KeyMatch> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());

    let mut value = &root;
    let mut rest_of_key = key;
    let mut found = None;
    while let Some(step) = step_into(value, rest_of_key) {
        value = step.value;
        rest_of_key = step.rest_of_key.trim_start_matches('.');
        found = Some(KeyMatch {
            offset: step.offset,
            unmatched_bytes: rest_of_key.len(),
        });
    }
    found
}

fn step_into<'a>(value: &'a DeValue<'a>, key: &'a str) -> Option<KeyStep<'a>> {
    match value {
        DeValue::Table(table) => step_into_table(table, key),
        DeValue::Array(items) => step_into_list(items, key),
        _ => None,
    }
}

/// A quoted name may itself hold dots, so this takes the longest name that `key` starts with.
fn step_into_table<'a>(table: &'a DeTable<'a>, key: &'a str) -> Option<KeyStep<'a>> {
    let mut steps = Vec::new();
    for (name, value) in table {
        if let Some(rest_of_key) = key.strip_prefix(name.get_ref().as_ref())
            && (rest_of_key.is_empty() || rest_of_key.starts_with(['.', '[']))
        {
            steps.push(KeyStep {
                offset: name.span().start,
                value: value.get_ref(),
                rest_of_key,
            });
        }
    }
    steps.into_iter().min_by_key(|step| step.rest_of_key.len())
}

/// Follows the index, such as `[0]`, that `key` starts with.
fn step_into_list<'a>(items: &'a DeArray<'a>, key: &'a str) -> Option<KeyStep<'a>> {
    let (index, rest_of_key) = key.strip_prefix('[')?.split_once(']')?;
    let item = items.get(index.parse::<usize>().ok()?)?;
    Some(KeyStep {
        offset: item.span().start,
        value: item.get_ref(),
        rest_of_key,
    })
}
