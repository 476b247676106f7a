//! The user's token for the Climate Data Store, found where cdsapi finds it.
//!
//! No message here quotes the settings, since any part of them may be the token.

use std::path::PathBuf;

use url::Url;

use crate::error::{Error, Result};
use crate::fetch::http::Token;
use crate::input::text;

const HEADER: &str = "PRIVATE-TOKEN";
const FILE_NAME: &str = ".cdsapirc";
/// Word processors and web pages put these around a value.
const ENCLOSING_MARKS: &[char] = &['"', '\'', '“', '”', '‘', '’', '<', '>'];

pub(super) struct Account {
    pub(super) token: Token,
    /// The variable or the file that holds the token.
    pub(super) place: String,
}

/// One of cdsapi's settings, and where it was found.
struct Setting {
    value: String,
    place: String,
}

impl Account {
    /// Finds the token, and fails unless it is meant for the `store`.
    pub(super) fn find(store: &Url) -> Result<Self> {
        let Some(key) = setting("CDSAPI_KEY", "key")? else {
            return Err(Error::input(format!(
                "ERA5 needs your token for the Climate Data Store, and there is none in \
                 CDSAPI_KEY or in {}. Copy it from {}/profile, and write it in that file as \
                 `key: TOKEN`",
                settings_path().display(),
                store.origin().ascii_serialization()
            )));
        };
        check_form(&key)?;
        if let Some(url) = setting("CDSAPI_URL", "url")? {
            check_home(&url, store)?;
        }
        Ok(Self {
            token: Token::new(HEADER, key.value, store),
            place: key.place,
        })
    }
}

fn settings_path() -> PathBuf {
    match std::env::var_os("CDSAPI_RC").filter(|path| !path.is_empty()) {
        Some(path) => path.into(),
        None => std::env::home_dir().unwrap_or_default().join(FILE_NAME),
    }
}

/// The value of an environment `variable`, or else that of `name` in the file of settings.
fn setting(variable: &str, name: &str) -> Result<Option<Setting>> {
    if let Some(value) = std::env::var(variable).ok().and_then(|text| bare(&text)) {
        let place = variable.to_owned();
        return Ok(Some(Setting { value, place }));
    }
    let path = settings_path();
    if !path.exists() {
        return Ok(None);
    }
    let value = value_in(&text::read(&path)?, name);
    let place = path.display().to_string();
    Ok(value.map(|value| Setting { value, place }))
}

/// The value of the last line such as `name: value`, which is the one that cdsapi takes.
fn value_in(text: &str, name: &str) -> Option<String> {
    text.rsplit(['\n', '\r']).find_map(|line| {
        let (found, value) = line.split_once([':', '='])?;
        let is_named = bare(found)?.eq_ignore_ascii_case(name);
        is_named.then(|| bare(value)).flatten()
    })
}

/// A value without blanks, quotes or a comment around it. It is `None` if nothing is left.
fn bare(text: &str) -> Option<String> {
    let before_comment = text.split('#').next()?;
    let is_padding = |letter: char| letter.is_whitespace() || ENCLOSING_MARKS.contains(&letter);
    let value = before_comment.trim_matches(is_padding);
    (!value.is_empty()).then(|| value.to_owned())
}

fn check_form(Setting { value, place }: &Setting) -> Result<()> {
    let fault = if value.contains(':') {
        "has the form `UID:KEY`, which the store no longer takes"
    } else if !value.bytes().all(|byte| byte.is_ascii_graphic()) {
        "holds a blank or a letter that no token has"
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "the key in {place} {fault}. Copy the token from your profile at the Climate Data Store"
    )))
}

/// A token that the user keeps for one host is never sent to another.
fn check_home(Setting { value, place }: &Setting, store: &Url) -> Result<()> {
    if Url::parse(value).is_ok_and(|home| home.origin() == store.origin()) {
        return Ok(());
    }
    Err(Error::input(format!(
        "the url in {place} is not on the host of {store}, so your token is not sent there. If \
         the token is meant for it, set CDSAPI_URL={store}. Otherwise give the token's own store \
         as `era5` with --sources"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_is_read_however_it_was_typed() {
        for text in [
            "url: https://store.test/api\nkey: ab-12\n",
            "key:ab-12\r\nurl:https://store.test/api",
            "url: https://store.test/api\rkey: ab-12\r",
            "  Key = \"ab-12\"  # mine\n",
            "key: old\nkey:\u{a0}<ab-12>\n# key: older\nkey:\n",
        ] {
            assert_eq!(value_in(text, "key").as_deref(), Some("ab-12"), "{text}");
        }
        assert_eq!(value_in("monkey: ab-12\nab-12", "key"), None);
    }
}
