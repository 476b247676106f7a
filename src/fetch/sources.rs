//! The table of addresses, and the user's changes to it.

use std::path::Path;

use indexmap::IndexMap;
use toml::{Table, Value};
use url::Url;

use crate::error::{Error, Result, ensure};
use crate::input::text;
use crate::settings::{self, List, settings, take_table, unknown};

const BUILT_IN: &str = include_str!("../../tables/sources.toml");
const MAX_ATTEMPTS: u32 = 100;
const MAX_SECONDS: f64 = 3600.0;
/// Someone is watching a probe, and it has a dozen addresses to try.
const MAX_PROBE_TIMEOUT_S: f64 = 30.0;

settings! {
    /// How patient the program is with a server. The built-in table gives the values.
    pub(crate) struct Patience {
        attempts: u32 = 1,
        first_wait_s: f64 = 0.0,
        timeout_s: f64 = 0.0,
    }
}

/// Where each source lies.
pub(crate) struct Sources {
    /// Each key has at least one address. Any further ones are mirrors.
    addresses: IndexMap<String, Vec<String>>,
    pub(crate) patience: Patience,
}

impl Sources {
    /// The built-in table, with the changes of the user's file if there is one.
    pub(crate) fn load(path: Option<&Path>) -> Result<Self> {
        let table: Table = BUILT_IN.parse().expect("the built-in table is TOML");
        let Some(path) = path else {
            return Self::read(table);
        };
        let text = text::read(path)?;
        Self::changed(table, &text).map_err(|error| error.written_at(&path.display().to_string()))
    }

    fn changed(mut table: Table, text: &str) -> Result<Self> {
        let changes: Table = crate::pipeline::plain_lines(text)
            .parse()
            .map_err(|error| {
                let message = format!(
                    "it is not TOML. Write lines such as `etopo = \"https://…\"`, with straight \
                 quotes. {error}"
                );
                Error::input(message.trim_end().replace('\n', " "))
            })?;
        if changes.is_empty() {
            return Err(Error::input(
                "it changes nothing. Write a line such as `etopo = \"https://…\"`, or leave \
                 --sources out",
            ));
        }
        let valid: Vec<&String> = table.keys().collect();
        if let Some(key) = changes.keys().find(|key| !valid.contains(key)) {
            return Err(Error::input(unknown("source", key, &valid)));
        }
        settings::merge(&mut table, changes);
        Self::read(table)
    }

    fn read(mut table: Table) -> Result<Self> {
        let network = take_table(&mut table, "network")?;
        let patience = read_patience(network).map_err(|error| error.under("network"))?;

        let mut addresses = IndexMap::new();
        for (key, value) in table {
            let mirrors = read_addresses(value).map_err(|error| error.under(&key))?;
            addresses.insert(key, mirrors);
        }
        Ok(Self {
            addresses,
            patience,
        })
    }

    /// The address under `key`, and then its mirrors.
    pub(crate) fn mirrors(&self, key: &str) -> &[String] {
        &self.addresses[key]
    }

    /// The table with only one `mirror` of each address, and no second attempt.
    pub(super) fn for_one_try(&self, mirror: usize) -> Self {
        let mut addresses = self.addresses.clone();
        for mirrors in addresses.values_mut() {
            *mirrors = vec![mirrors.swap_remove(mirror % mirrors.len())];
        }
        let patience = Patience {
            attempts: 1,
            timeout_s: self.patience.timeout_s.min(MAX_PROBE_TIMEOUT_S),
            ..self.patience
        };
        Self {
            addresses,
            patience,
        }
    }
}

fn read_patience(table: Table) -> Result<Patience> {
    let patience: Patience = settings::parse(table, &[])?;
    let is_duration = |seconds: f64| seconds > 0.0 && seconds <= MAX_SECONDS;
    let duration = format!("it must be above 0 and at most {MAX_SECONDS}");

    ensure(
        (1..=MAX_ATTEMPTS).contains(&patience.attempts),
        "attempts",
        &format!("it must be from 1 to {MAX_ATTEMPTS}"),
    )?;
    ensure(
        is_duration(patience.first_wait_s),
        "first_wait_s",
        &duration,
    )?;
    ensure(is_duration(patience.timeout_s), "timeout_s", &duration)?;
    Ok(patience)
}

fn read_addresses(value: Value) -> Result<Vec<String>> {
    match value.try_into::<List<String>>() {
        Ok(List(addresses)) if !addresses.is_empty() => {
            addresses.iter().map(|address| checked(address)).collect()
        }
        _ => Err(Error::input(
            "write an address in quotes, or a list of them",
        )),
    }
}

/// The address without blanks around it or a slash at its end.
fn checked(address: &str) -> Result<String> {
    let address = address.trim().trim_end_matches('/');
    let url = Url::parse(address).ok();
    let Some(url) = url.filter(|url| ["http", "https"].contains(&url.scheme())) else {
        return Err(Error::input(
            "an address must start with https:// or http://",
        ));
    };
    // Addresses are printed and recorded, so they must hold no secret.
    if !url.username().is_empty() || url.password().is_some() {
        return Err(Error::input(
            "an address must not hold a user's name or a password",
        ));
    }
    if url.query().is_some() || url.fragment().is_some() {
        return Err(Error::input(
            "write the address without the `?` or `#` and what follows it",
        ));
    }
    Ok(address.to_owned())
}
