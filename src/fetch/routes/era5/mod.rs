//! ERA5, from the Climate Data Store, with the user's own token.

mod account;
mod form;
mod span;
mod store;

use std::path::PathBuf;

pub(crate) use form::{ERA5_DATASET, Era5Form};
use span::Span;
use store::{Asset, KEY, Outcome, Setback, Store};

use super::extent::Extent;
use crate::atomic_file;
use crate::error::{Error, Result};
use crate::fetch::http::is_provider_fault;
use crate::fetch::job::{Connection, Job};
use crate::fetch::route::{Delivery, Estimate, Order, Period, Route};
use crate::input::kinds::{Era5Request, InputKind, Request, kind_of};
use crate::resource::atmosphere::AIR;
use crate::resource::solar::SOLAR;
use crate::resource::wave::WAVES;
use crate::resource::wind::WIND;

const WAVE_STEP_DEG: f64 = 0.5;
const AIR_STEP_DEG: f64 = 0.25;
/// The store deflates values that have 16 bits of precision.
const BYTES_PER_VALUE: f64 = 2.0;
/// Users report that a request for this many fields is granted. It only serves the estimate.
const KNOWN_FIELDS_PER_REQUEST: f64 = 5952.0;
/// The start of the name of a file that holds the address of a job in the queue.
const QUEUED: &str = "queued-";

pub(super) static WAVE_ROUTE: Route = route(WAVES.key(), "ERA5 waves, 0.5°, every 3 hours");
pub(super) static WIND_ROUTE: Route = route(
    WIND.key(),
    "ERA5 wind at 10 m and 100 m, with the air's density, 0.25°, hourly",
);
pub(super) static SOLAR_ROUTE: Route = route(SOLAR.key(), "ERA5 sunshine, 0.25°, hourly");
pub(super) static AIR_ROUTE: Route = route(AIR.key(), "ERA5 air temperature, 0.25°, every 3 hours");

const fn route(input: &'static str, title: &'static str) -> Route {
    Route {
        input,
        name: KEY,
        title,
        terms: "It is under CC BY 4.0, which you accept once at the Climate Data Store.",
        credit: "Contains modified Copernicus Climate Change Service information: ERA5, by ECMWF.",
        needs: Some("a free account at the Climate Data Store, with its token in ~/.cdsapirc"),
        address_keys: &[KEY],
        connections: 1,
        period: Some(Period {
            default: 2011..=2020,
            // The first hours of 1940 have no radiation.
            available: 1941..=u32::MAX,
        }),
        fallback: None,
        estimate,
        probe,
        download,
    }
}

/// What an order asks of the store.
struct Wish<'a> {
    order: &'a Order,
    kind: &'static InputKind,
    request: &'static Era5Request,
    period: Span,
}

impl<'a> Wish<'a> {
    fn new(order: &'a Order) -> Self {
        let kind = kind_of(order.input);
        let (Some(kind), Some(years)) = (kind, &order.years) else {
            unreachable!("an order of ERA5 has a kind and years");
        };
        let Some(Request::Era5(request)) = &kind.request else {
            unreachable!("each input of ERA5 declares its request");
        };
        Self {
            order,
            kind,
            request,
            period: Span::of_years((*years.start()).into(), (*years.end()).into()),
        }
    }

    fn file_name(&self, span: Span) -> String {
        let Span { first, last } = span;
        format!(
            "era5_{}_{}_{}.nc",
            self.order.input,
            first.day_text(),
            last.day_text()
        )
    }

    fn steps(&self, span: Span) -> usize {
        span.days() as usize * 24 / self.request.hours_between_steps
    }

    /// A field is the map of one variable at one step.
    fn fields(&self, span: Span) -> f64 {
        (self.steps(span) * self.request.variables.len()) as f64
    }

    fn values(&self, span: Span) -> f64 {
        let area = self.order.area;
        let is_waves = self.order.input == WAVES.key();
        let step_deg = if is_waves {
            WAVE_STEP_DEG
        } else {
            AIR_STEP_DEG
        };
        let rows = (area.north - area.south) / step_deg + 1.0;
        let columns = (area.east - area.west) / step_deg + 1.0;
        self.fields(span) * rows * columns
    }
}

fn estimate(order: &Order) -> Estimate {
    let wish = Wish::new(order);
    Estimate {
        bytes: wish.values(wish.period) * BYTES_PER_VALUE,
        requests: (wish.fields(wish.period) / KNOWN_FIELDS_PER_REQUEST).ceil() as u64,
    }
}

fn probe(connection: &Connection) -> Result<String> {
    Store::open(connection)?.probe()
}

fn download(job: &Job) -> Result<Delivery> {
    let wish = Wish::new(job.order);
    let (mut spans, gaps) = wish
        .period
        .divide(|span| job.has_piece(&wish.file_name(span)));
    for &span in &spans {
        // This takes a piece over, if it lies with an order for other years.
        let name = wish.file_name(span);
        job.piece(&name, |_| {
            Err(Error::input(format!("{name} has gone. Fetch again")))
        })?;
    }

    if !gaps.is_empty() {
        let progress = job.connection.progress;
        let task = format!("{}: days, through the store's queue", job.order.input);
        progress.begin(&task, gaps.iter().map(|gap| gap.days() as u64).sum());
        let mut requester = Requester {
            job,
            wish: &wish,
            store: Store::open(&job.connection)?,
            limit: i64::MAX,
        };
        for gap in gaps {
            spans.extend(requester.fill(gap)?);
        }
    }
    spans.sort_by_key(|span| span.first);
    Ok(Delivery::of(
        spans.into_iter().map(|span| wish.file_name(span)).collect(),
    ))
}

/// Gets the days that are missing, one job at a time.
struct Requester<'a> {
    job: &'a Job<'a>,
    wish: &'a Wish<'a>,
    store: Store<'a>,
    /// No request is larger than this. It falls whenever one is refused for its cost.
    limit: i64,
}

impl Requester<'_> {
    /// Gets the days of `gap`, and returns the spans of their pieces.
    fn fill(&mut self, gap: Span) -> Result<Vec<Span>> {
        let mut spans = Vec::new();
        let mut remainder = Some(gap);
        while let Some(rest) = remainder {
            let span = match self.take_up(rest)? {
                Some(span) => span,
                None => self.request_start_of(rest)?,
            };
            self.job.connection.progress.advance(span.days() as u64);
            spans.push(span);
            remainder = rest.after(span.last);
        }
        Ok(spans)
    }

    /// Collects any job that an earlier run left in the queue for the start of `rest`.
    fn take_up(&mut self, rest: Span) -> Result<Option<Span>> {
        let queued = |span| Some((span, self.queued_job(span)?));
        let Some((span, (address, limit))) = rest.requests().find_map(queued) else {
            return Ok(None);
        };
        self.limit = self.limit.min(limit);
        self.tell(span, "going on with the job of an earlier run");
        let Ok(asset) = self.wait_for(span, &address)? else {
            return Ok(None);
        };

        match self.keep(span, &asset) {
            Ok(()) => Ok(Some(span)),
            // The store may have dropped the file since, and still name it.
            Err(error) if is_provider_fault(&error) => {
                self.forget_job(span);
                self.tell(span, &format!("{error}. Asking anew"));
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// Gets as much of the start of `rest` as the store accepts, and returns that span.
    fn request_start_of(&mut self, rest: Span) -> Result<Span> {
        let mut has_lost_a_job = false;
        loop {
            let mut requests = rest.requests();
            let span = requests.find(|span| span.size() <= self.limit);
            let span = span.expect("one day is within any limit");
            match self.request(span)? {
                Ok(asset) => return self.keep(span, &asset).map(|()| span),
                Err(Setback::TooCostly) => self.limit = self.halve(span)?,
                Err(Setback::Lost(_)) if !has_lost_a_job => {
                    self.tell(span, "the store has lost the job or its file. Asking anew");
                    has_lost_a_job = true;
                }
                Err(Setback::Lost(error) | Setback::Failed(error)) => return Err(error),
            }
        }
    }

    fn request(&self, span: Span) -> Result<Outcome<Asset>> {
        let form = Era5Form::new(self.wish.request, self.wish.order.area);
        let address = match self.store.submit(&form.for_span(span))? {
            Ok(address) => address,
            Err(setback) => return Ok(Err(setback)),
        };
        atomic_file::write(
            &self.job_path(span),
            &self.store.address,
            &(&address, self.limit),
        )?;
        self.wait_for(span, &address)
    }

    fn wait_for(&self, span: Span, address: &str) -> Result<Outcome<Asset>> {
        let outcome = self.store.wait_for(address)?;
        if outcome.is_err() {
            self.forget_job(span);
        }
        Ok(outcome)
    }

    fn halve(&self, span: Span) -> Result<i64> {
        let Some(size) = span.half_size() else {
            return Err(Error::input(
                "the Climate Data Store refuses even one day for its cost. Make the region smaller",
            ));
        };
        self.tell(span, "it costs too much at once. Asking for half");
        Ok(size)
    }

    /// Makes a piece of a job's file, if that holds what was asked for. It may be a ZIP.
    fn keep(&self, span: Span, asset: &Asset) -> Result<()> {
        let extent = Extent {
            area: self.wish.order.area,
            period: span.seconds(),
            min_steps: self.wish.steps(span),
        };
        self.job.piece(&self.wish.file_name(span), |path| {
            self.store.save(asset, self.wish.values(span), path)?;
            if let Err(fault) = extent.check(self.wish.kind, path) {
                self.forget_job(span);
                return Err(self
                    .store
                    .fault(&format!("its file for {span} is wrong: {fault}")));
            }
            Ok(self.store.address.clone())
        })?;
        self.forget_job(span);
        Ok(())
    }

    /// The address of the job for `span` at this store, and the limit under which it was submitted.
    fn queued_job(&self, span: Span) -> Option<(String, i64)> {
        atomic_file::read(&self.job_path(span), &self.store.address)
    }

    fn forget_job(&self, span: Span) {
        // A record that stays only costs the next run one look at its job.
        let _ = std::fs::remove_file(self.job_path(span));
    }

    fn job_path(&self, span: Span) -> PathBuf {
        let name = format!("{QUEUED}{}_{}", span.first.day_text(), span.last.day_text());
        self.job.working_folder().join(name)
    }

    fn tell(&self, span: Span, news: &str) {
        let input = self.wish.order.input;
        self.job
            .connection
            .progress
            .tell(&format!("{input}, {span}: {news}."));
    }
}
