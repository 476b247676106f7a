//! What is asked of a server, and what it answers.

use std::ops::Range;

use ureq::http::HeaderMap;
use url::{Origin, Url};

use crate::error::Error;

/// A reply that is read into memory may be this long, unless its request says otherwise.
const DEFAULT_MAX_BYTES: u64 = 256 << 20;

/// One request. It is a GET unless it has a body.
pub(crate) struct Request<'a> {
    pub(super) address: String,
    pub(super) range: Option<Range<u64>>,
    pub(super) json: Option<&'a serde_json::Value>,
    pub(super) token: Option<&'a Token>,
    pub(super) handled_statuses: &'a [u16],
    pub(super) max_bytes: u64,
}

impl<'a> Request<'a> {
    pub(crate) fn get(address: impl Into<String>) -> Self {
        Self {
            address: address.into(),
            range: None,
            json: None,
            token: None,
            handled_statuses: &[],
            max_bytes: DEFAULT_MAX_BYTES,
        }
    }

    pub(crate) fn post(address: impl Into<String>, json: &'a serde_json::Value) -> Self {
        Self {
            json: Some(json),
            ..Self::get(address)
        }
    }

    /// Asks for some bytes of a file. A reply that holds any others is refused.
    pub(crate) fn range(self, range: Range<u64>) -> Self {
        Self {
            range: Some(range),
            ..self
        }
    }

    /// Sends the token along, if the request goes to the token's own host.
    pub(crate) fn token(self, token: &'a Token) -> Self {
        Self {
            token: Some(token),
            ..self
        }
    }

    /// Passes replies with these statuses on to the caller, as those of success are.
    pub(crate) fn handling(self, statuses: &'a [u16]) -> Self {
        Self {
            handled_statuses: statuses,
            ..self
        }
    }

    pub(crate) fn max_bytes(self, max_bytes: u64) -> Self {
        Self { max_bytes, ..self }
    }
}

/// A whole reply. Any token that the server echoed has been blanked in its body.
pub(crate) struct Reply {
    pub(crate) status: u16,
    /// The address that answered, after any redirects.
    pub(crate) address: Url,
    pub(super) headers: HeaderMap,
    pub(crate) body: Vec<u8>,
}

impl Reply {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }
}

/// Why an attempt gave no result.
pub(crate) enum Fault {
    /// Another attempt may do better. The text says what was wrong.
    Passing(String),
    Lasting(Error),
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Passing(cause)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Lasting(error)
    }
}

/// A user's secret, and the one origin that may see it. It has no `Debug`, so it cannot be logged.
pub(crate) struct Token {
    pub(super) header: &'static str,
    secret: String,
    origin: Origin,
}

impl Token {
    /// A token that goes in `header`, to the scheme, host and port of `home`.
    pub(crate) fn new(header: &'static str, secret: String, home: &Url) -> Self {
        Self {
            header,
            secret,
            origin: home.origin(),
        }
    }

    /// The secret, if `address` may see it.
    pub(super) fn secret_for(&self, address: &Url) -> Option<&str> {
        (address.origin() == self.origin).then_some(&self.secret)
    }

    /// `text` without the secret.
    pub(crate) fn hidden_in(&self, text: &str) -> String {
        text.replace(&self.secret, "(your token)")
    }
}
