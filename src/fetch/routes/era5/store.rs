//! The Climate Data Store's protocol: a request becomes a job, which waits in a queue for its file.

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use url::Url;

use super::account::Account;
use super::form::ERA5_DATASET;
use crate::error::{Error, Result};
use crate::fetch::http::{Fault, Reply, Request, provider_fault};
use crate::fetch::job::Connection;
use crate::text::printable;

/// The store's key in the table of addresses.
pub(super) const KEY: &str = "era5";
/// The store explains these statuses in JSON.
const REFUSALS: &[u16] = &[400, 401, 403, 404, 410, 422];
const MAX_REPLY_BYTES: u64 = 4 << 20;
const MAX_QUOTED_LETTERS: usize = 300;
/// The pace of polling is that of the store's own client.
const FIRST_PAUSE_S: f64 = 1.0;
const PAUSE_GROWTH: f64 = 1.5;
const MAX_PAUSE: Duration = Duration::from_secs(120);
/// A run waits no longer than this for one job.
const MAX_WAIT: Duration = Duration::from_secs(48 * 3600);
/// The values of a request take at most this many bytes each, with the file's axes and metadata.
const MAX_BYTES_PER_VALUE: f64 = 16.0;
const MAX_HEADER_BYTES: f64 = 64e6;

pub(super) struct Store<'a> {
    connection: &'a Connection<'a>,
    pub(super) address: String,
    home: Url,
    account: Account,
}

/// The file of a job that has succeeded.
pub(super) struct Asset {
    address: Url,
    bytes: u64,
}

/// Why a request gave no file. Any other fault is an error at once.
pub(super) enum Setback {
    TooCostly,
    /// The store no longer has the job or its file.
    Lost(Error),
    /// The job failed, or someone dismissed it.
    Failed(Error),
}

pub(super) type Outcome<T> = std::result::Result<T, Setback>;

/// A reply in JSON.
struct Answer {
    status: u16,
    address: Url,
    json: Value,
}

impl Answer {
    fn read(reply: Reply) -> std::result::Result<Self, Fault> {
        let json = match serde_json::from_slice(&reply.body) {
            Ok(json @ Value::Object(_)) => json,
            // A gateway in front of the store refuses in its own way.
            _ if REFUSALS.contains(&reply.status) => Value::Null,
            _ => return Err("its reply is not the JSON of the store".to_owned().into()),
        };
        Ok(Self {
            status: reply.status,
            address: reply.address,
            json,
        })
    }

    fn is_refusal(&self) -> bool {
        REFUSALS.contains(&self.status)
    }

    fn state(&self) -> &str {
        self.json["status"].as_str().unwrap_or_default()
    }

    fn link(&self, relation: &str) -> Option<Url> {
        let links = self.json["links"].as_array()?;
        let link = links.iter().find(|link| link["rel"] == relation)?;
        self.address.join(link["href"].as_str()?).ok()
    }

    /// The store's own words on a failure.
    fn explanation(&self) -> String {
        let parts = ["title", "detail", "traceback"].map(|key| self.json[key].as_str());
        let text = parts.into_iter().flatten().collect::<Vec<_>>().join(": ");
        printable(text.trim().trim_end_matches('.'))
    }

    fn says(&self, words: &str) -> bool {
        self.explanation().to_lowercase().contains(words)
    }

    fn is_about_cost(&self) -> bool {
        self.says("cost limits exceeded") || self.says("too large")
    }
}

impl<'a> Store<'a> {
    pub(super) fn open(connection: &'a Connection<'a>) -> Result<Self> {
        let address = connection.address(KEY).to_owned();
        let home = Url::parse(&address).map_err(|error| Error::setting(KEY, error.to_string()))?;
        Ok(Self {
            connection,
            account: Account::find(&home)?,
            address,
            home,
        })
    }

    /// Asks for the dataset's description and has the token checked, which starts no job.
    pub(super) fn probe(&self) -> Result<String> {
        let dataset = self.ask(Request::get(self.dataset_address()))?;
        if dataset.is_refusal() {
            return Err(self.refusal(&dataset));
        }
        let address = format!("{}/profiles/v1/account/verification/pat", self.address);
        let verdict = self.ask(Request::post(address, &json!({})))?;
        match verdict.status {
            401 | 403 => Err(self.wrong_token(&verdict)),
            _ if verdict.is_refusal() => {
                Ok("it offers ERA5, but did not check your token".to_owned())
            }
            _ => Ok("it offers ERA5, and takes your token".to_owned()),
        }
    }

    /// Submits a request, and returns the address of its job.
    pub(super) fn submit(&self, form: &Value) -> Result<Outcome<String>> {
        let address = format!("{}/execution", self.dataset_address());
        let answer = self.ask(Request::post(address, &json!({ "inputs": form })))?;
        if answer.is_refusal() && answer.is_about_cost() {
            return Ok(Err(Setback::TooCostly));
        }
        if answer.is_refusal() {
            return Err(self.refusal(&answer));
        }

        // A job is shown only to its token, so a link to another host would be of no use.
        let link = answer
            .link("monitor")
            .filter(|link| link.origin() == self.home.origin());
        match (link, answer.json["jobID"].as_str()) {
            (Some(link), _) => Ok(Ok(link.into())),
            (None, Some(id)) => Ok(Ok(format!("{}/retrieve/v1/jobs/{id}", self.address))),
            (None, None) => Err(self.fault("it took the request, but named no job of its own")),
        }
    }

    /// Waits until the job has ended, and finds its file.
    pub(super) fn wait_for(&self, job: &str) -> Result<Outcome<Asset>> {
        let last = self.poll(job)?;
        if last.is_refusal() {
            return self.lost(&last).map(Err);
        }
        if !["successful", "failed", "rejected"].contains(&last.state()) {
            let state = self.quoted(last.state());
            let fault = format!("the job ended as `{state}`. Fetch again to submit a new one");
            return Ok(Err(Setback::Failed(self.fault(&fault))));
        }

        let path = job.split('?').next().unwrap_or(job);
        let results = self.ask(Request::get(format!("{path}/results")))?;
        if last.state() != "successful" {
            return Ok(Err(self.failure(&results)));
        }
        if results.is_refusal() {
            return self.lost(&results).map(Err);
        }

        let asset = &results.json["asset"]["value"];
        let address = asset["href"]
            .as_str()
            .and_then(|href| results.address.join(href).ok());
        match address.zip(asset["file:size"].as_u64()) {
            Some((address, bytes)) => Ok(Ok(Asset { address, bytes })),
            None => Ok(Err(Setback::Lost(
                self.fault("its results name no file and size"),
            ))),
        }
    }

    /// Saves the file of a request for this many `values`.
    pub(super) fn save(&self, asset: &Asset, values: f64, path: &Path) -> Result<()> {
        if asset.bytes as f64 > values * MAX_BYTES_PER_VALUE + MAX_HEADER_BYTES {
            return Err(self.fault("the job's file is far larger than what was asked for"));
        }
        if ![self.home.scheme(), "https"].contains(&asset.address.scheme()) {
            return Err(self.fault("the job's file is at an insecure address"));
        }
        // The client sends the token to its own host only, and keeps it out of its messages.
        let request = Request::get(asset.address.as_str()).token(&self.account.token);
        self.connection.client.save(&request, asset.bytes, path)
    }

    pub(super) fn fault(&self, what: &str) -> Error {
        provider_fault(
            self.account
                .token
                .hidden_in(&format!("{}: {what}", self.address)),
        )
    }

    fn dataset_address(&self) -> String {
        format!("{}/retrieve/v1/processes/{ERA5_DATASET}", self.address)
    }

    fn ask(&self, request: Request) -> Result<Answer> {
        let request = request.token(&self.account.token).handling(REFUSALS);
        self.connection
            .client
            .send(&request.max_bytes(MAX_REPLY_BYTES), Answer::read)
    }

    /// The first answer that does not show the job as waiting or running.
    fn poll(&self, job: &str) -> Result<Answer> {
        let start = Instant::now();
        let first_pause_s = FIRST_PAUSE_S.min(self.connection.sources.patience.first_wait_s);
        let mut pause = Duration::from_secs_f64(first_pause_s);
        loop {
            let answer = self.ask(Request::get(job))?;
            if !["accepted", "running"].contains(&answer.state()) {
                return Ok(answer);
            }
            if start.elapsed() > MAX_WAIT {
                let fault = "the job has not ended in two days. Fetch again to wait on for it";
                return Err(self.fault(fault));
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(PAUSE_GROWTH).min(MAX_PAUSE);
        }
    }

    /// A refusal to show a job. It has expired, or it belongs to a token that the user had before.
    fn lost(&self, answer: &Answer) -> Result<Setback> {
        if answer.status == 401 {
            return Err(self.wrong_token(answer));
        }
        let fault = format!("{}. Fetch again to submit a new job", self.answered(answer));
        Ok(Setback::Lost(self.fault(&fault)))
    }

    fn failure(&self, results: &Answer) -> Setback {
        if results.is_about_cost() {
            return Setback::TooCostly;
        }
        Setback::Failed(self.fault(&format!(
            "the job failed: {}. Fetch again later, or choose other --years",
            self.quoted(&results.explanation())
        )))
    }

    fn refusal(&self, answer: &Answer) -> Error {
        if answer.status == 401 {
            return self.wrong_token(answer);
        }
        if answer.says("licence") {
            return Error::input(format!(
                "you have not accepted ERA5's licence. Log in at {}/datasets/{ERA5_DATASET}, \
                 accept it at the foot of the tab Download, and fetch again",
                self.home.origin().ascii_serialization()
            ));
        }
        self.fault(&self.answered(answer))
    }

    fn wrong_token(&self, answer: &Answer) -> Error {
        Error::input(format!(
            "the Climate Data Store does not take the token in {}: {}. Copy it again from \
             {}/profile",
            self.account.place,
            self.answered(answer),
            self.home.origin().ascii_serialization()
        ))
    }

    fn answered(&self, answer: &Answer) -> String {
        let words = self.quoted(&answer.explanation());
        format!("it answered {} {words}", answer.status)
            .trim_end()
            .to_owned()
    }

    /// The start of the server's `words`. JSON's escapes can hide a token until it is decoded.
    fn quoted(&self, words: &str) -> String {
        let words = self.account.token.hidden_in(words);
        printable(&words).chars().take(MAX_QUOTED_LETTERS).collect()
    }
}
