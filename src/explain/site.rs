//! The explanation of one place, as `seascreen site --at` prints it.

use std::convert::identity;

use indexmap::IndexMap;
use serde::Serialize;

use super::cell::{CellFacts, CellReport, Scope};
use super::messages;
use super::misplaced::sign_hint;
use crate::error::{Error, Result};
use crate::grid::{CellIndex, LonLat};
use crate::nearshore::NearshoreExplanation;
use crate::pipeline::Pipeline;
use crate::plan::Plan;
use crate::plant::explain::{Feasibility, Figures, PlantExplanation};
use crate::progress::Progress;
use crate::resource::cyclone::{self, StormAtPlace};
use crate::sea::ice;
use crate::text::Notice;

/// This many of the storms that have passed a place are listed.
const STORMS_LISTED: usize = 5;

/// The cell that holds a place, and each of the pipeline's plants in it.
#[derive(Serialize)]
pub(crate) struct SiteExplanation {
    #[serde(flatten)]
    pub(crate) cell: CellDescription,
    pub(crate) plants: IndexMap<String, PlantAtSite>,
    #[serde(serialize_with = "super::in_english")]
    pub(crate) warnings: Vec<Notice>,
}

/// A cell of the grid, apart from its plants. The longitude and latitude are those of its centre.
#[derive(Serialize)]
pub(crate) struct CellDescription {
    lon: f64,
    lat: f64,
    row: i64,
    column: i64,
    /// A cell of the grid may lie outside the boundary, and then nothing more is known of it.
    in_region: bool,
    #[serde(flatten)]
    facts: Option<CellFacts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resource: Option<Figures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearshore: Option<NearshoreExplanation>,
    /// They are at the very place that was asked for. A run without cyclones has no list.
    #[serde(skip_serializing_if = "Option::is_none")]
    strongest_storms: Option<Vec<StormAtPlace>>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum PlantAtSite {
    Explained(Box<PlantExplanation>),
    OutsideRegion(Feasibility),
}

impl SiteExplanation {
    /// Fails if no cell of the grid holds `place`.
    pub(crate) fn new(pipeline: &Pipeline, place: LonLat, progress: &dyn Progress) -> Result<Self> {
        let plan = Plan::for_sites(pipeline)?;
        let index = cell_holding(&plan, place)?;
        let centre = plan.region.grid.place(index)?;
        let scope = Scope::FiguresAndTables;
        let (mut reports, mut on_data) =
            CellReport::at_places(&plan, &[place], scope, progress, identity)?;
        let report = reports.remove(0);

        let mut cell = CellDescription {
            lon: centre.lon,
            lat: centre.lat,
            row: index.row,
            column: index.column,
            in_region: report.is_some(),
            facts: None,
            resource: None,
            nearshore: None,
            strongest_storms: None,
        };
        let mut plants = IndexMap::new();
        if let Some(report) = report {
            on_data.extend(of_ice(&plan, centre, &report));
            cell.facts = Some(report.facts);
            // Tracks that give the cell no hazard would list only the wrong basin's storms.
            if let Some(cyclones) = &plan.inputs.cyclones
                && report.resource.get(&cyclone::WIND).is_some()
            {
                cell.strongest_storms = Some(cyclones.climate.strongest_at(place, STORMS_LISTED));
            }
            cell.resource = Some(report.resource);
            cell.nearshore = report.nearshore;
            for (plant_plan, plant_report) in plan.plants.iter().zip(report.plants) {
                let explained = PlantAtSite::Explained(Box::new(plant_report.explanation));
                plants.insert(plant_plan.plant.name.clone(), explained);
            }
        } else {
            for plant_plan in &plan.plants {
                let outside = PlantAtSite::OutsideRegion(Feasibility::outside_region());
                plants.insert(plant_plan.plant.name.clone(), outside);
            }
        }

        Ok(Self {
            cell,
            plants,
            warnings: plan.possible_notices().cloned().chain(on_data).collect(),
        })
    }
}

/// A notice for each marine plant that is feasible at a place where the sea freezes.
fn of_ice(plan: &Plan, place: LonLat, report: &CellReport) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (planned, plant_report) in plan.plants.iter().zip(&report.plants) {
        let is_feasible = plant_report.explanation.feasibility.feasible;
        if is_feasible && !planned.plant.is_on_land() && ice::freezes(place) {
            notices.push(messages::site_in_sea_ice().about(&planned.plant.name));
        }
    }
    notices
}

fn cell_holding(plan: &Plan, place: LonLat) -> Result<CellIndex> {
    let LonLat { lon, lat } = place;
    if let Some(index) = plan.region.grid.cell_at(lon, lat)
        && lon.is_finite()
        && lat.is_finite()
    {
        return Ok(index);
    }

    let bounds = plan.bounds();
    let mut message = format!(
        "{lon},{lat} lies outside the region, which covers {bounds}. Give the longitude first, \
         negative in the west"
    );
    if let Some(hint) = sign_hint(&bounds, place) {
        message += &format!("; {hint}");
    }
    Err(Error::input(message))
}
