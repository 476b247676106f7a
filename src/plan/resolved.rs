//! The pipeline as a run resolved it. It is only recorded and listed, so it is kept as JSON.

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Plan;
use crate::exclusion::ExclusionSettings;
use crate::finance::Terms;
use crate::input::InputSpec;
use crate::pipeline::{Heading, RegionSettings};
use crate::rank::{Ranking, ReportSettings, Uncertainty};
use crate::resource::ResourceSettings;
use crate::resource::cyclone::CycloneSettings;

#[derive(Serialize)]
struct ResolvedPipeline<'a> {
    #[serde(flatten)]
    heading: Heading,
    region: ResolvedRegion<'a>,
    /// The inputs are recorded as they were written. The summary says elsewhere how they were
    /// read.
    inputs: Option<&'a toml::Value>,
    resource: ResourceSettings,
    #[serde(skip_serializing_if = "Option::is_none")]
    cyclones: Option<&'a CycloneSettings>,
    finance: &'a Terms,
    plants: IndexMap<&'a str, &'a Map<String, Value>>,
    exclude: Vec<ResolvedExclusion>,
    ranking: &'a Ranking,
    uncertainty: Option<&'a Uncertainty>,
    report: &'a ReportSettings,
}

#[derive(Serialize)]
struct ResolvedRegion<'a> {
    #[serde(flatten)]
    settings: &'a RegionSettings,
    boundary: Option<&'a toml::Value>,
}

#[derive(Serialize)]
struct ResolvedExclusion {
    #[serde(flatten)]
    settings: ExclusionSettings,
    #[serde(flatten)]
    files: Map<String, Value>,
}

pub(super) fn to_json(plan: &Plan) -> Value {
    let pipeline = plan.pipeline;
    let mut plants = IndexMap::new();
    for planned in &plan.plants {
        plants.insert(planned.plant.name.as_str(), &planned.plant.settings);
    }

    let mut exclude = Vec::new();
    for (exclusion, (_, spec)) in plan.exclusions.iter().zip(&pipeline.exclusions) {
        exclude.push(ResolvedExclusion {
            settings: ExclusionSettings {
                name: Some(exclusion.name.clone()),
                ..exclusion.settings.clone()
            },
            files: given_keys(spec),
        });
    }

    json!(ResolvedPipeline {
        heading: Heading {
            name: Some(pipeline.name()),
            ..pipeline.heading.clone()
        },
        region: ResolvedRegion {
            settings: &pipeline.region,
            boundary: pipeline
                .keys
                .get("region")
                .and_then(|region| region.get("boundary")),
        },
        inputs: pipeline.keys.get("inputs"),
        resource: ResourceSettings {
            nearshore: Some(pipeline.nearshore()),
            ..pipeline.resource.clone()
        },
        cyclones: plan.inputs.cyclones.as_ref().map(|it| &it.climate.settings),
        finance: &pipeline.terms,
        plants,
        exclude,
        ranking: &pipeline.ranking,
        uncertainty: pipeline.uncertainty.as_ref(),
        report: &pipeline.report,
    })
}

/// The keys of `spec` that have a value, apart from the names of the axes.
fn given_keys(spec: &InputSpec) -> Map<String, Value> {
    let Value::Object(mut keys) = json!(spec) else {
        unreachable!("a table of settings is a JSON object");
    };
    keys.retain(|key, value| !value.is_null() && key != "axes");
    keys
}
