//! Changing the text of a pipeline, and keeping its comments.

use toml_edit::{DocumentMut, Item, Key, Table, Value};

use crate::error::{Error, Result};
use crate::pipeline::plain_lines;

/// `seascreen init` leaves the wave plant as a comment that starts with this line.
const WAVE_PLANT: &str = "# [plants.wave]";
/// It says why in a line above, which starts with these words.
const NO_WAVES: &str = "# The atlas has no waves";
/// These words start the comment that keeps an entry which has been replaced or removed.
const EARLIER: &str = "# Before `seascreen fetch`:";

/// A pipeline that is being changed.
pub(super) struct Draft {
    document: DocumentMut,
    has_windows_lines: bool,
}

impl Draft {
    pub(super) fn new(text: &str) -> Result<Self> {
        Ok(Self {
            document: parse(&plain_lines(text))?,
            has_windows_lines: text.contains("\r\n"),
        })
    }

    pub(super) fn text(&self) -> String {
        let text = self.document.to_string();
        if self.has_windows_lines {
            text.replace('\n', "\r\n")
        } else {
            text
        }
    }

    /// Sets `key` in a table at the top of the file. An earlier entry stays, as a comment.
    pub(super) fn set(&mut self, table: &str, key: &str, value: &toml::Value) {
        let value: Value = value
            .to_string()
            .parse()
            .expect("a TOML value prints as one");
        let table = self.table(table);
        let comments = comments_for(table, key);
        let new_key = Key::new(key).with_leaf_decor(toml_edit::Decor::new(comments, " "));
        if table.get(key).is_some_and(Item::is_table) {
            table.remove(key);
        }
        table.insert_formatted(&new_key, Item::Value(value));
    }

    /// Turns the entry `key` into a comment above the entry `other`.
    pub(super) fn remove(&mut self, table: &str, key: &str, other: &str) {
        let table = self.table(table);
        let comments = comments_for(table, key);
        if let Some(mut other) = table.key_mut(other) {
            let decor = other.leaf_decor_mut();
            decor.set_prefix(comments + prefix(decor));
            table.remove(key);
        }
    }

    /// Turns on the wave plant that `seascreen init` left as a comment, and says whether it did.
    pub(super) fn turn_on_wave_plant(&mut self) -> bool {
        let text = self.document.to_string();
        let mut lines: Vec<&str> = text.lines().collect();
        let Some(start) = lines.iter().position(|line| line.trim() == WAVE_PLANT) else {
            return false;
        };
        // A plant that the user has turned off lacks the line that `init` writes above it.
        if start == 0 || !lines[start - 1].trim().starts_with(NO_WAVES) {
            return false;
        }

        lines[start] = uncommented(lines[start]);
        for line in &mut lines[start + 1..] {
            let keys = uncommented(line).parse::<toml::Table>().unwrap_or_default();
            let is_setting = line.trim().starts_with('#') && !uncommented(line).starts_with('[');
            if !is_setting || keys.is_empty() {
                break;
            }
            *line = uncommented(line);
        }
        lines.remove(start - 1);

        // This fails if the user has written a plant of that name.
        let changed = parse(&(lines.join("\n") + "\n"));
        changed.map(|document| self.document = document).is_ok()
    }

    /// The table `name`, in a form that can hold comments.
    fn table(&mut self, name: &str) -> &mut Table {
        let item = self.document.entry(name).or_insert_with(toml_edit::table);
        if let Some(inline) = item.as_inline_table() {
            let remark = suffix(inline.decor()).to_owned();
            let mut table = inline.clone().into_table();
            table.decor_mut().set_suffix(remark);
            *item = Item::Table(table);

            let mut key = self.document.key_mut(name).expect("it has just been set");
            let comments = prefix(key.leaf_decor()).to_owned();
            key.leaf_decor_mut().clear();
            let table = self.document[name]
                .as_table_mut()
                .expect("it is a table now");
            table.decor_mut().set_prefix(format!("\n{comments}"));
        }
        let table = self.document[name].as_table_mut();
        let table = table.expect("the pipeline has been read, so this is a table");
        table.set_implicit(false);
        table
    }
}

fn parse(text: &str) -> Result<DocumentMut> {
    let document = text.parse::<DocumentMut>();
    document.map_err(|error| Error::input(format!("it is not TOML: {}", error.message())))
}

fn uncommented(line: &str) -> &str {
    line.trim().strip_prefix('#').unwrap_or(line).trim_start()
}

fn prefix(decor: &toml_edit::Decor) -> &str {
    decor
        .prefix()
        .and_then(|text| text.as_str())
        .unwrap_or_default()
}

fn suffix(decor: &toml_edit::Decor) -> &str {
    decor
        .suffix()
        .and_then(|text| text.as_str())
        .unwrap_or_default()
}

/// The comments above the entry `key`, and then the entry itself as a comment.
fn comments_for(table: &Table, key: &str) -> String {
    let Some((key, item)) = table.get_key_value(key) else {
        return String::new();
    };
    let mut alone = DocumentMut::new();
    alone.insert_formatted(key, item.clone());

    let text = alone.to_string();
    let mut comments = String::new();
    let mut lead = EARLIER;
    for line in text.lines() {
        if line.trim().is_empty() || line.trim().starts_with('#') {
            comments += &format!("{line}\n");
        } else {
            comments += &format!("{lead} {}\n", line.trim_start());
            lead = "#";
        }
    }
    comments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_wind(text: &str) -> String {
        let mut draft = Draft::new(text).unwrap();
        draft.set("inputs", "wind", &"new.nc".into());
        draft.text()
    }

    #[test]
    fn an_entry_is_replaced_in_every_form_and_no_comment_is_lost() {
        for text in [
            "# one\n[inputs] # two\n# three\nwind = 'old.nc' # four\nports = 'p.csv'\n",
            "# one\r\n[inputs] # two\r\n# three\r\nwind = 'old.nc' # four\r\nports = 'p.csv'\r\n",
            "# one\ninputs.ports = 'p.csv' # two\n# three\ninputs.wind = 'old.nc' # four\n",
            "# one\n# two\n# three\ninputs = { wind = 'old.nc', ports = 'p.csv' } # four\n",
            "[inputs]\nports = 'p.csv'\n# one\n[inputs.wind] # two\n# three\n\
             path = 'old.nc' # four",
            "[inputs]\n# one\nwind.path = 'old.nc' # two\n# three\nwind.height_m = 10 # four\n\
             ports = 'p.csv'",
            "[inputs]\nports = 'p.csv'\nwind = [ # one\n  'old.nc', # two\n  # three\n] # four\n",
        ] {
            let changed = with_wind(text);

            let keys: toml::Table = changed.parse().unwrap();
            let expected: toml::Table = "inputs = { wind = 'new.nc', ports = 'p.csv' }"
                .parse()
                .unwrap();
            assert_eq!(keys, expected, "{changed}");
            for words in ["# one", "# two", "# three", "# four", "old.nc"] {
                assert_eq!(changed.matches(words).count(), 1, "{words} in:\n{changed}");
            }
            assert_eq!(changed.contains('\r'), text.contains('\r'));
        }
    }

    #[test]
    fn only_the_wave_plant_that_init_left_is_turned_on() {
        let plant = "# [plants.wave]\n# model = \"wave\"\n# device = \"rm3\" # or rm5\n";
        let rest = "# A remark.\n# size = 2\n";
        let is_turned_on = |text: String| {
            let mut draft = Draft::new(&text).unwrap();
            draft.turn_on_wave_plant().then(|| draft.text())
        };

        assert_eq!(
            is_turned_on(format!("{NO_WAVES}.\n{plant}{rest}")).unwrap(),
            format!("[plants.wave]\nmodel = \"wave\"\ndevice = \"rm3\" # or rm5\n{rest}")
        );
        assert_eq!(is_turned_on(format!("\n{plant}")), None);
        assert_eq!(
            is_turned_on(format!("[plants.wave]\n{NO_WAVES}.\n{plant}")),
            None
        );
    }
}
