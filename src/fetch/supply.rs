//! Carrying out the plan, one input after another.

use super::describe::{DownloadPlan, InputPlan, PlanDescription};
use super::http::is_provider_fault;
use super::job::{Connection, Job};
use super::needs;
use super::plan::{self, Choices, DEFAULTS, Download, Holding, Step};
use super::route::Delivery;
use super::sources::Sources;
use super::store::Store;
use super::study::Study;
use crate::error::{Error, Result};
use crate::input::Receipt;
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::text::Language;

pub(crate) struct Supplier<'a> {
    pub(crate) study: &'a Study,
    pub(crate) sources: &'a Sources,
    pub(crate) choices: &'a Choices,
    pub(crate) progress: &'a dyn Progress,
}

/// What came of a plan.
#[derive(Default)]
pub(crate) struct Supplied {
    pub(crate) inputs: PlanDescription,
    /// A sentence on each change to the pipeline, beyond its inputs.
    pub(crate) changes: Vec<String>,
    /// Each input that was left as it was, with the cause.
    pub(crate) failures: Vec<(&'static str, Error)>,
}

/// An order whose files are all there.
struct Arrival {
    entry: toml::Value,
    is_new: bool,
}

/// An order that was not delivered.
struct Failure {
    error: Error,
    /// Whether its provider failed before it had given anything, so that nothing is lost by
    /// turning to another.
    is_unanswered: bool,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            error,
            is_unanswered: false,
        }
    }
}

impl Supplier<'_> {
    /// Gets every input that it can. One that fails does not stop the others.
    pub(crate) fn supply(&self) -> Result<Supplied> {
        self.study.check_is_writable()?;
        let mut supplied = Supplied::default();
        for (input, _) in DEFAULTS {
            // Each step is planned anew, since a downloaded boundary moves the region.
            let pipeline = self.study.load()?;
            let region = needs::region(&pipeline)?;
            let plan = match plan::step(input, &pipeline, region, self.choices)? {
                Some(Step::Download(download)) => {
                    InputPlan::Download(self.supply_input(&pipeline, download, &mut supplied))
                }
                Some(Step::Keep) => InputPlan::Keep,
                None => continue,
            };
            supplied.inputs.insert(input, plan);
        }
        Ok(supplied)
    }

    fn supply_input(
        &self,
        pipeline: &Pipeline,
        mut download: Download,
        supplied: &mut Supplied,
    ) -> Box<DownloadPlan> {
        let input = download.route.input;
        let mut outcome = self.receive(pipeline, &download, None);
        if let Err(failure) = &outcome
            && failure.is_unanswered
            && let Some(fallback) = self.fallback(pipeline, &download)
        {
            let (failed, route) = (download.route, fallback.route);
            self.progress.tell(&format!(
                "warning: {input}: {}. {} stands in for it, and is different data. {} Credit: {}",
                failure.error, route.title, route.terms, route.credit
            ));
            let first_cause = failure.error.to_string();
            outcome = self.receive(pipeline, &fallback, Some(failed.title));
            if let Err(failure) = &mut outcome {
                let second_cause = &failure.error;
                let both = format!("{first_cause}. Its fallback failed too: {second_cause}");
                failure.error = Error::system(both);
            }
            download = fallback;
        }

        let outcome = outcome
            .map_err(|failure| failure.error)
            .and_then(|arrival| {
                supplied
                    .changes
                    .extend(self.study.point(input, &arrival.entry)?);
                Ok(arrival.is_new)
            });
        let mut plan = DownloadPlan::new(&download, self.sources);
        plan.outcome = Some(match outcome {
            Ok(true) => "downloaded",
            Ok(false) => "up to date",
            Err(error) => {
                self.progress
                    .tell(&format!("warning: {input} is left as it was: {error}"));
                supplied.failures.push((input, error));
                "failed"
            }
        });
        plan
    }

    /// The download that may stand in for one which has failed.
    fn fallback(&self, pipeline: &Pipeline, failed: &Download) -> Option<Download> {
        let input = failed.route.input;
        let name = failed.route.fallback.filter(|_| !failed.is_chosen)?;
        // What the better source gave earlier is worth more than other years from the fallback.
        if let Holding::Downloaded(receipt) = plan::holding(input, pipeline)
            && receipt.source == failed.route.name
        {
            return None;
        }
        let route = plan::route_named(input, name).ok()?;
        let region = needs::region(pipeline).ok()?;
        plan::download(route, pipeline, region, self.choices.years.clone()).ok()
    }

    fn receive(
        &self,
        pipeline: &Pipeline,
        download: &Download,
        stands_in_for: Option<&str>,
    ) -> std::result::Result<Arrival, Failure> {
        let Download { route, order, .. } = download;
        let store = Store::open(pipeline.folder(), download, self.sources)?;
        let earlier = store.delivered();
        let delivery = match &earlier {
            Some(receipt) => Ok(Delivery {
                files: receipt.files.clone(),
                keys: receipt.keys.clone(),
                caveat: receipt.caveat(),
            }),
            None => (route.download)(&Job {
                route,
                order,
                connection: Connection::new(self.sources, self.progress),
                pieces: &store.pieces,
                parts: &store.parts,
            }),
        };
        let delivery = match delivery {
            Ok(delivery) => delivery,
            Err(error) => {
                let is_unanswered = is_provider_fault(&error) && store.is_empty();
                store.tidy();
                return Err(Failure {
                    error,
                    is_unanswered,
                });
            }
        };

        let entry = store.entry(&delivery);
        if earlier.is_none()
            && let Err(error) = super::verify::verify(route.input, &entry, pipeline)
        {
            let aside = store.reject()?;
            return Err(Error::system(format!(
                "what {} sent cannot be right: {}. Check its address, or choose another --source. \
                 Its files are in {}; if you find them right, name them in the pipeline",
                route.title,
                error.to_string().trim_end_matches('.'),
                aside.display()
            ))
            .into());
        }

        let mut receipt = receipt(download, delivery, stands_in_for);
        if let Some(earlier) = &earlier {
            receipt.date.clone_from(&earlier.date);
        }
        store.finish(&receipt)?;
        Ok(Arrival {
            entry,
            is_new: earlier.is_none(),
        })
    }
}

fn receipt(download: &Download, delivery: Delivery, stands_in_for: Option<&str>) -> Receipt {
    let Download { route, order, .. } = download;
    Receipt {
        source: route.name.to_owned(),
        title: route.title.to_owned(),
        credit: route.credit.to_owned(),
        terms: route.terms.to_owned(),
        years: order
            .years
            .as_ref()
            .map(|years| [*years.start(), *years.end()]),
        date: super::today().day_text(),
        is_chosen: download.is_chosen,
        stands_in_for: stands_in_for.map(str::to_owned),
        caveat: delivery
            .caveat
            .map(|text| [Language::En, Language::Es].map(|language| text.get(language).to_owned())),
        files: delivery.files,
        keys: delivery.keys,
    }
}
