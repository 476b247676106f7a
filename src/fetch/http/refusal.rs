//! Telling a reply that is no data, and putting its fault in words.

use std::error::Error as _;
use std::io::{self, Read};
use std::time::{Duration, SystemTime};

use ureq::Body;
use ureq::http::{HeaderMap, Response, StatusCode, header};

use super::{Fault, Request};
use crate::error::Error;
use crate::text::printable;

/// A message quotes no more of a server's words than this.
const MAX_QUOTED_LETTERS: usize = 240;
/// No more of a reply that is refused is read than this.
const MAX_REFUSAL_BYTES: u64 = 16_384;
/// A web page shows itself within this many bytes.
const PAGE_START_BYTES: usize = 256;

/// Marks the errors that another provider might not have.
#[derive(Debug)]
struct ProviderFault;

impl std::fmt::Display for ProviderFault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the provider failed")
    }
}

impl std::error::Error for ProviderFault {}

/// The error for a server that cannot be reached, or whose data are wrong.
pub(crate) fn provider_fault(message: impl Into<String>) -> Error {
    Error::system(message).caused_by(ProviderFault)
}

pub(crate) fn is_provider_fault(error: &Error) -> bool {
    error
        .source()
        .is_some_and(|cause| cause.is::<ProviderFault>())
}

/// Names the address with the `cause`. The query is left out, since it is long and may be signed.
pub(super) fn describe(request: &Request, cause: &str) -> String {
    let address = request.address.split('?').next().unwrap_or_default();
    let text = format!("{address}: {}", cause.trim_end_matches('.'));
    match request.token {
        Some(token) => token.hidden_in(&text),
        None => text,
    }
}

pub(super) fn lasting(request: &Request, cause: &str) -> Fault {
    Fault::Lasting(provider_fault(describe(request, cause)))
}

/// The fault of a request that got no reply.
pub(super) fn unanswered(request: &Request, error: &ureq::Error) -> Fault {
    let is_untrusted = match error {
        ureq::Error::Io(cause) => cause
            .get_ref()
            .is_some_and(|inner| inner.is::<rustls::Error>()),
        other => matches!(other, ureq::Error::Rustls(_) | ureq::Error::Tls(_)),
    };
    match error {
        _ if is_untrusted => lasting(
            request,
            &format!(
                "no secure connection could be made ({error}). Check this computer's clock and \
                 its certificates, and add that of your office's proxy if it has one"
            ),
        ),
        ureq::Error::Http(_) | ureq::Error::BadUri(_) => {
            lasting(request, &format!("the request cannot be sent ({error})"))
        }
        ureq::Error::Timeout(_) => Fault::Passing("it did not answer in time".to_owned()),
        _ => Fault::Passing(format!("it cannot be reached ({error})")),
    }
}

pub(super) fn broken_off(error: io::Error) -> String {
    match ureq::Error::from(error) {
        ureq::Error::Timeout(_) => "the reply stalled".to_owned(),
        other => format!("the reply broke off ({other})"),
    }
}

/// Passes a reply on if its status is success, or one that the caller handles.
pub(super) fn check_head(
    request: &Request,
    response: Response<Body>,
) -> Result<Response<Body>, Fault> {
    let status = response.status();
    if request.handled_statuses.contains(&status.as_u16()) {
        return Ok(response);
    }
    if status.is_success() {
        check_range(request, &response)?;
        return Ok(response);
    }

    let mut body = Vec::new();
    let mut reader = response.into_body().into_reader().take(MAX_REFUSAL_BYTES);
    // The status is the fault, whether or not its explanation arrives.
    let _ = reader.read_to_end(&mut body);
    let cause = format!("it answered {status}{}", quotation(request, &body));

    let may_pass = [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status);
    if may_pass || status.is_server_error() {
        Err(Fault::Passing(cause))
    } else {
        Err(lasting(request, &cause))
    }
}

/// Fails unless a reply to a request for some bytes holds those, and any other reply a whole file.
fn check_range(request: &Request, response: &Response<Body>) -> Result<(), Fault> {
    let is_partial = response.status() == StatusCode::PARTIAL_CONTENT;
    let Some(range) = &request.range else {
        if is_partial {
            return Err(Fault::Passing(
                "it sent only a part of the reply".to_owned(),
            ));
        }
        return Ok(());
    };

    let expected = format!("bytes {}-{}/", range.start, range.end.saturating_sub(1));
    let sent = response.headers().get(header::CONTENT_RANGE);
    if is_partial && sent.is_some_and(|sent| sent.as_bytes().starts_with(expected.as_bytes())) {
        Ok(())
    } else {
        let cause = "it did not send the range of bytes that was asked for";
        Err(Fault::Passing(cause.to_owned()))
    }
}

/// Fails if a body that was read into memory cannot be what was asked for.
pub(super) fn check_body(request: &Request, status: StatusCode, body: &[u8]) -> Result<(), Fault> {
    if body.len() as u64 > request.max_bytes {
        return Err(lasting(
            request,
            "the reply is far longer than it should be",
        ));
    }
    if status.is_success() {
        check_is_no_page(body)?;
        if let Some(range) = &request.range {
            check_length(body.len() as u64, range.end - range.start)?;
        }
    }
    Ok(())
}

pub(super) fn check_length(found: u64, expected: u64) -> Result<(), String> {
    if found == expected {
        Ok(())
    } else {
        Err(format!(
            "the reply has {found} bytes in place of {expected}"
        ))
    }
}

/// Hotel networks and servers under maintenance answer with a web page, and call it success.
pub(super) fn check_is_no_page(body: &[u8]) -> Result<(), String> {
    if is_page(body) {
        Err(
            "it sent a web page in place of data. It may be under maintenance, or your network \
             may want you to sign in"
                .to_owned(),
        )
    } else {
        Ok(())
    }
}

fn is_page(body: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&body[..body.len().min(PAGE_START_BYTES)]);
    let start = start
        .trim_start_matches('\u{feff}')
        .trim_start()
        .to_lowercase();
    let tags = ["<!doctype html", "<html", "<head", "<body"];
    start.starts_with('<') && tags.iter().any(|tag| start.contains(tag))
}

/// A server's explanation on one line, after a colon. A web page gives none.
fn quotation(request: &Request, body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    // This comes before the text is cut, which could leave half of the token.
    if let Some(token) = request.token {
        text = token.hidden_in(&text);
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    if words.is_empty() || is_page(body) {
        return String::new();
    }
    let start: String = words.join(" ").chars().take(MAX_QUOTED_LETTERS).collect();
    format!(": {}", printable(&start))
}

/// The wait that a server asks for, in seconds or until a date.
pub(super) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = headers.get(header::RETRY_AFTER)?.to_str().ok()?.trim();
    if let Ok(seconds) = value.parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = httpdate::parse_http_date(value).ok()?;
    date.duration_since(SystemTime::now()).ok()
}
