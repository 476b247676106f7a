//! The plan of a download, as it is shown before anything is asked of a server.

use indexmap::IndexMap;
use serde::Serialize;

use super::plan::{Download, Step, route_named};
use super::sources::Sources;
use super::store;
use crate::grid::Bounds;
use crate::text::figures::to_three_digits;

const BYTES_PER_MEGABYTE: f64 = 1e6;

/// The plan, by the key of each input.
pub(crate) type PlanDescription = IndexMap<&'static str, InputPlan>;

#[derive(Serialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum InputPlan {
    Download(Box<DownloadPlan>),
    /// The pipeline has the user's own files.
    Keep,
}

#[derive(Serialize)]
pub(crate) struct DownloadPlan {
    pub(crate) source: &'static str,
    pub(crate) title: &'static str,
    pub(crate) addresses: Vec<String>,
    #[serde(skip)]
    pub(crate) area: Bounds,
    /// West, south, east and north. The east passes 180° where the box does.
    bbox: [f64; 4],
    pub(crate) years: Option<[u32; 2]>,
    /// It is an estimate, as the number of requests is.
    pub(crate) size_mb: f64,
    pub(crate) requests: u64,
    pub(crate) terms: &'static str,
    pub(crate) credit: &'static str,
    pub(crate) needs: Option<&'static str>,
    /// The source that stands in if this one gives nothing.
    pub(crate) fallback: Option<FallbackPlan>,
    pub(crate) remark: Option<String>,
    /// It is relative to the pipeline file.
    pub(crate) folder: String,
    /// What came of it: `downloaded`, `up to date` or `failed`. A dry run has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) outcome: Option<&'static str>,
}

#[derive(Serialize)]
pub(crate) struct FallbackPlan {
    pub(crate) source: &'static str,
    pub(crate) title: &'static str,
    terms: &'static str,
    credit: &'static str,
}

pub(crate) fn describe(steps: &[(&'static str, Step)], sources: &Sources) -> PlanDescription {
    let mut description = PlanDescription::new();
    for (input, step) in steps {
        let plan = match step {
            Step::Download(download) => InputPlan::Download(DownloadPlan::new(download, sources)),
            Step::Keep => InputPlan::Keep,
        };
        description.insert(input, plan);
    }
    description
}

impl DownloadPlan {
    pub(super) fn new(download: &Download, sources: &Sources) -> Box<Self> {
        let Download { route, order, .. } = download;
        let estimate = (route.estimate)(order);
        let addresses = route
            .address_keys
            .iter()
            .flat_map(|key| sources.mirrors(key));
        let fallback = route.fallback.filter(|_| !download.is_chosen);
        let fallback = fallback.and_then(|name| route_named(route.input, name).ok());
        let area = order.area;

        Box::new(Self {
            source: route.name,
            title: route.title,
            addresses: addresses.cloned().collect(),
            area,
            bbox: [area.west, area.south, area.east, area.north],
            years: order
                .years
                .as_ref()
                .map(|years| [*years.start(), *years.end()]),
            size_mb: to_three_digits(estimate.bytes / BYTES_PER_MEGABYTE),
            requests: estimate.requests,
            terms: route.terms,
            credit: route.credit,
            needs: route.needs,
            fallback: fallback.map(|route| FallbackPlan {
                source: route.name,
                title: route.title,
                terms: route.terms,
                credit: route.credit,
            }),
            remark: download.remark.clone(),
            folder: store::folder_name(download, sources),
            outcome: None,
        })
    }
}
