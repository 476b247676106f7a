//! The one way to the network. It retries what may pass, and hands on only whole replies.

mod refusal;
mod request;

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use refusal::{is_provider_fault, provider_fault};
pub(crate) use request::{Fault, Reply, Request, Token};
use ureq::http::{self, Response};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body};
use url::{Host, Url};

use super::sources::Patience;
use crate::error::{Error, Result};
use crate::progress::Progress;

const USER_AGENT: &str = concat!("seascreen/", env!("CARGO_PKG_VERSION"));
const MAX_REDIRECTS: usize = 5;
/// The waits grow no longer than this. Rate limits last about as long.
const MAX_BACKOFF: Duration = Duration::from_secs(120);
/// A server that asks for a longer wait than this is better tried another time.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(1800);

pub(crate) struct Client<'a> {
    agent: Agent,
    patience: Patience,
    progress: &'a dyn Progress,
}

impl<'a> Client<'a> {
    pub(crate) fn new(patience: Patience, progress: &'a dyn Progress) -> Self {
        let timeout = Some(Duration::from_secs_f64(patience.timeout_s));
        // The other provider adds post-quantum key exchange, and minutes to every build.
        #[allow(deprecated)]
        let cryptography = rustls::crypto::ring::default_provider();
        // An office's proxy may sign with a certificate that only the system knows.
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(cryptography))
            .build();
        let config = Agent::config_builder()
            .user_agent(USER_AGENT)
            .tls_config(tls)
            .http_status_as_error(false)
            // Redirects are followed here, so that a token stays with its host.
            .max_redirects(0)
            .timeout_resolve(timeout)
            .timeout_connect(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout)
            .build();
        Self {
            agent: config.new_agent(),
            patience,
            progress,
        }
    }

    /// Sends a request until `read` accepts its reply.
    pub(crate) fn send<T>(
        &self,
        request: &Request,
        read: impl Fn(Reply) -> std::result::Result<T, Fault>,
    ) -> Result<T> {
        self.persist(request, |address, response| {
            let (head, body) = response.into_parts();
            let mut bytes = Vec::new();
            let mut reader = body.into_reader().take(request.max_bytes.saturating_add(1));
            reader
                .read_to_end(&mut bytes)
                .map_err(refusal::broken_off)?;

            refusal::check_body(request, head.status, &bytes)?;
            if let Some(token) = request.token
                && let Ok(text) = str::from_utf8(&bytes)
            {
                bytes = token.hidden_in(text).into_bytes();
            }
            read(Reply {
                status: head.status.as_u16(),
                address,
                headers: head.headers,
                body: bytes,
            })
        })
    }

    /// Saves a reply of a known `length` in the file at `path`, without holding it in memory.
    pub(crate) fn save(&self, request: &Request, length: u64, path: &Path) -> Result<()> {
        self.persist(request, |_, response| {
            let body = response.into_body().into_reader();
            let mut reader = BufReader::new(body.take(length.saturating_add(1)));
            refusal::check_is_no_page(reader.fill_buf().map_err(refusal::broken_off)?)?;

            let saved_bytes = copy_to_file(&mut reader, path)?;
            Ok(refusal::check_length(saved_bytes, length)?)
        })
    }

    /// Makes attempts, with growing waits between them, until `take` gives a result.
    fn persist<T>(
        &self,
        request: &Request,
        take: impl Fn(Url, Response<Body>) -> std::result::Result<T, Fault>,
    ) -> Result<T> {
        let mut backoff = Duration::from_secs_f64(self.patience.first_wait_s);
        let mut attempts = 0;
        loop {
            attempts += 1;
            let mut asked_wait = Duration::ZERO;
            let outcome = self
                .follow_redirects(request)
                .and_then(|(address, response)| {
                    asked_wait = refusal::retry_after(response.headers()).unwrap_or_default();
                    take(address, refusal::check_head(request, response)?)
                });
            let cause = match outcome {
                Ok(result) => return Ok(result),
                Err(Fault::Lasting(error)) => return Err(error),
                Err(Fault::Passing(cause)) => refusal::describe(request, &cause),
            };

            if asked_wait > MAX_RETRY_AFTER {
                let minutes = asked_wait.as_secs() / 60;
                return Err(provider_fault(format!(
                    "{cause}. It asks to wait {minutes} minutes"
                )));
            }
            if attempts == self.patience.attempts {
                return Err(provider_fault(format!(
                    "{cause} (attempt {attempts} of {attempts})"
                )));
            }
            let wait = backoff.max(asked_wait);
            let seconds = wait.as_secs_f64().ceil();
            self.progress
                .tell(&format!("{cause}. Trying again in {seconds} s."));
            std::thread::sleep(wait);
            backoff = (2 * backoff).min(MAX_BACKOFF);
        }
    }

    fn follow_redirects(
        &self,
        request: &Request,
    ) -> std::result::Result<(Url, Response<Body>), Fault> {
        let mut address = Url::parse(&request.address)
            .map_err(|error| refusal::lasting(request, &format!("it is no address ({error})")))?;
        for _ in 0..=MAX_REDIRECTS {
            let response = self.send_once(request, &address)?;
            let location = response.headers().get(http::header::LOCATION);
            let Some(location) = location.filter(|_| response.status().is_redirection()) else {
                return Ok((address, response));
            };

            let next = location
                .to_str()
                .ok()
                .and_then(|text| address.join(text).ok());
            address = match next {
                Some(next) if next.scheme() == "https" || next.scheme() == address.scheme() => next,
                _ => {
                    return Err(refusal::lasting(
                        request,
                        "it redirects to an insecure address",
                    ));
                }
            };
        }
        Err(refusal::lasting(request, "it redirects without end"))
    }

    fn send_once(
        &self,
        request: &Request,
        address: &Url,
    ) -> std::result::Result<Response<Body>, Fault> {
        let mut builder = http::Request::builder().uri(address.as_str());
        if let Some(range) = &request.range {
            let last = range.end.saturating_sub(1);
            builder = builder
                .header(http::header::RANGE, format!("bytes={}-{last}", range.start))
                .header(http::header::ACCEPT_ENCODING, "identity");
        }
        if let Some(token) = request.token
            && let Some(secret) = token.secret_for(address)
        {
            builder = builder.header(token.header, secret);
        }

        let outcome = match request.json {
            Some(json) => {
                let post = builder.method(http::Method::POST);
                let post = post.header(http::header::CONTENT_TYPE, "application/json");
                self.run(post.body(json.to_string()), address)
            }
            None => self.run(builder.body(()), address),
        };
        outcome.map_err(|error| refusal::unanswered(request, &error))
    }

    fn run(
        &self,
        request: http::Result<http::Request<impl ureq::AsSendBody>>,
        address: &Url,
    ) -> std::result::Result<Response<Body>, ureq::Error> {
        let mut config = self.agent.configure_request(request?);
        // A proxy would take the address of this machine for its own.
        if is_this_machine(address) {
            config = config.proxy(None);
        }
        self.agent.run(config.build())
    }
}

fn is_this_machine(address: &Url) -> bool {
    match address.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(number)) => number.is_loopback(),
        Some(Host::Ipv6(number)) => number.is_loopback(),
        None => false,
    }
}

/// Copies a body and counts its bytes. A failure to read may pass, but one to write will not.
fn copy_to_file(reader: &mut impl BufRead, path: &Path) -> std::result::Result<u64, Fault> {
    let mut file = File::create(path).map_err(|error| Error::writing(path, error))?;
    let mut saved_bytes = 0;
    loop {
        let bytes = reader.fill_buf().map_err(refusal::broken_off)?;
        let count = bytes.len();
        if count == 0 {
            return Ok(saved_bytes);
        }
        file.write_all(bytes)
            .map_err(|error| Error::writing(path, error))?;
        reader.consume(count);
        saved_bytes += count as u64;
    }
}
