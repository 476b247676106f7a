//! Drafting a pipeline for a country or a box, with the atlas wherever the user brings no file.

mod files;
mod place;
mod plants;
mod survey;

use std::path::{Path, PathBuf};

use files::{AtlasFile, Staging};
pub(crate) use place::Place;
use survey::Survey;

use super::download::Downloads;
use super::draft::{Draft, Drafter};
use super::pipeline_text::{PipelineCheck, Section, quoted};
use crate::atlas::Layer;
use crate::error::{Error, Result};
use crate::grid::{Bounds, PolygonSet};
use crate::input::Bathymetry;
use crate::input::kinds::{BATHYMETRY, COASTLINE, CYCLONES};
use crate::input::vector::Vectors;
use crate::pipeline::Pipeline;
use crate::plan::{CASPIAN_LEVEL_M, Region};
use crate::resource::atmosphere::AIR;
use crate::resource::solar::SOLAR;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::resource::wind::WIND;

/// The relief and the ports reach this far past the region. The edge of a zone lies 370 km from its
/// own shore, and a run must be able to tell that no other shore is nearer.
const MARGIN_KM: f64 = 400.0;
/// The land reaches further, or a run would take a reef of the relief that lies past the outermost
/// island for a sign that the coastline ends too soon.
const LAND_MARGIN_KM: f64 = 1500.0;
/// A bathymetry with cells of this size or more loses islands that the atlas's coastline has.
const COARSE_CELL_DEG: f64 = 0.05;
/// A user's boundary whose box is this many times the country's holds other countries too.
const MAX_BOUNDARY_AREA_RATIO: f64 = 4.0;
const PORTS: &str = "ports";

/// Drafts the pipeline file `out` for `place`, and cuts the files of the atlas that it reads.
///
/// Nothing is written but to a temporary folder.
pub(crate) fn draft_from_atlas(
    place: &Place,
    files: &[PathBuf],
    out: &Path,
    check: PipelineCheck,
) -> Result<(Draft, Vec<AtlasFile>)> {
    let folder = out.parent().unwrap_or(Path::new(""));
    let downloads = Downloads::inspect(files, folder)?;
    let mut study = Study {
        place,
        out,
        folder,
        staging: Staging::new(&place.folder_for(out))?,
        drafter: Drafter::new(&downloads, check),
        has_atlas_relief: false,
    };

    let bathymetry = study.add_bathymetry()?;
    let head = place.head_lines(bathymetry.source_grid().bounds());
    study.drafter.pipeline.set_head(head);
    let is_coarse = bathymetry.source_grid().coarser_step_deg() >= COARSE_CELL_DEG;
    study.drafter.add_series(Some(place.bounds));
    study.drafter.judge_layers(bathymetry);
    let survey = study.add_region()?;

    // The plants of the user's own series come first, before the atlas's series are among them.
    study.add_own_plants(&survey);
    study.add_atlas_series(&survey)?;
    study.add_atlas_plants(&survey)?;
    study.add_water_level(&survey);
    study.drafter.add_layers();
    study.add_ports(&survey)?;
    study.drafter.add_exclusions();
    study.drafter.add_layer(COASTLINE.key);
    study.add_coastline(&survey, is_coarse)?;
    study.drafter.add_input(CYCLONES.key, downloads.tracks());
    study.drafter.mention_unused_files();
    study.drafter.pipeline.check()?;
    study.finish()
}

struct Study<'a> {
    place: &'a Place,
    /// The pipeline file, and the folder that it is in.
    out: &'a Path,
    folder: &'a Path,
    staging: Staging,
    drafter: Drafter<'a>,
    has_atlas_relief: bool,
}

impl Study<'_> {
    /// Adds the user's bathymetry, or else the atlas's relief around the place.
    fn add_bathymetry(&mut self) -> Result<Bathymetry> {
        let candidates = self.drafter.likeliest_reliefs();
        self.has_atlas_relief = self
            .drafter
            .add_input(BATHYMETRY.key, candidates)
            .is_empty();
        if self.has_atlas_relief {
            let path = self.stage_relief(self.place.bounds)?;
            self.add_input(BATHYMETRY.key, &path, "cells of 11 km");
        }
        let pipeline = self.as_pipeline()?;
        let spec = pipeline.input(BATHYMETRY.key);
        Bathymetry::open(spec.expect("one was added"), self.folder)
    }

    fn stage_relief(&self, region: Bounds) -> Result<String> {
        self.staging
            .grid(Layer::Relief, BATHYMETRY.key, with_margin(region))
    }

    /// Adds the box and the boundary, and looks at what the atlas has within them.
    fn add_region(&mut self) -> Result<Survey> {
        let country = self.place.country;
        let has_own_boundary = self.add_own_boundary()?;
        if let Some(sides) = self.place.bbox {
            let line = format!("bbox = {sides:?}  # west, south, east, north\n");
            self.drafter.pipeline.add(Section::Region, &line);
        }
        if let Some(country) = country.filter(|_| !has_own_boundary) {
            let path = quoted(&self.staging.zone(country)?);
            let line = format!("boundary = {path}  # approximate, and no legal boundary\n");
            self.drafter.pipeline.add(Section::Region, &line);
        }

        let pipeline = self.as_pipeline()?;
        let mut boundary = None;
        if let Some(spec) = &pipeline.boundary {
            boundary = Some(Vectors::open(spec, self.folder)?);
        }
        if has_own_boundary && self.has_atlas_relief {
            let asked = Region::asked(&pipeline, boundary.as_ref().map(Vectors::bounds))?;
            self.stage_relief(asked.unwrap_or(self.place.bounds))?;
        }

        let bounds = self.drafter.pipeline.check().map_err(|error| {
            let fault = format!("these files do not fit {}: {error}", self.place.title());
            Error::input(fault).caused_by(error)
        })?;
        let polygons = boundary.map(|boundary| PolygonSet::new(boundary.polygons(), bounds));
        let is_whole_country = self.place.bbox.is_none() && !has_own_boundary;
        let has_coast = country
            .filter(|_| is_whole_country)
            .map(|it| it.has_coast());
        let survey = Survey::new(bounds, polygons.as_ref(), has_coast)?;
        if survey.is_empty() {
            return Err(self.place.empty_region());
        }
        Ok(survey)
    }

    /// Adds the user's boundary, unless it holds other countries too. Returns whether it did.
    fn add_own_boundary(&mut self) -> Result<bool> {
        let earlier_guesses = self.drafter.guesses.len();
        if !self.drafter.add_boundary(self.place.country) {
            return Ok(false);
        }
        let pipeline = self.as_pipeline()?;
        let Some((country, spec)) = self.place.country.zip(pipeline.boundary.as_ref()) else {
            return Ok(true);
        };
        let area_deg2 = Vectors::open(spec, self.folder)?.bounds().area_deg2();
        if area_deg2 <= MAX_BOUNDARY_AREA_RATIO * with_margin(country.bounds()).area_deg2() {
            return Ok(true);
        }

        self.drafter.guesses.truncate(earlier_guesses);
        let reason = format!(
            "the boundary reaches far past {}, so its totals would be other countries' too. The \
             atlas's zone is used. To use yours, choose its features with `where`",
            self.place.title()
        );
        self.drafter.pipeline.retract(Section::Region, &reason);
        Ok(false)
    }

    /// Adds each of the atlas's series that says something of the region, and that the user lacks.
    fn add_atlas_series(&mut self, survey: &Survey) -> Result<()> {
        if survey.has_deep_water() {
            let key = OCEAN_TEMPERATURE.key();
            self.add_series(Layer::OceanTemperature, key, survey, "months, at 1°")?;
        }
        if survey.has_sea {
            let remark = "at sea, at 2°; it is low, and misses jets";
            self.add_series(Layer::SeaWind, WIND.key(), survey, remark)?;
        }
        // The user's own sunshine may come with the air's temperature, which must then hold.
        if survey.has_sunshine()
            && self.add_series(
                Layer::Sunshine,
                SOLAR.key(),
                survey,
                "the year's mean on land",
            )?
        {
            let own_air = self.drafter.downloads.grids_for(AIR.key());
            self.drafter.add_input(AIR.key(), own_air);
            self.add_series(Layer::AirTemperature, AIR.key(), survey, "for solar plants")?;
        }
        Ok(())
    }

    /// Returns whether the atlas's `layer` has become the input `key`.
    fn add_series(
        &mut self,
        layer: Layer,
        key: &str,
        survey: &Survey,
        remark: &str,
    ) -> Result<bool> {
        if self.has_input(key) || !layer.has_data(survey.bounds) {
            return Ok(false);
        }
        let path = self.staging.grid(layer, key, survey.bounds)?;
        self.add_input(key, &path, remark);
        Ok(true)
    }

    fn add_water_level(&mut self, survey: &Survey) {
        // A user's own depths may already count from the water's surface.
        if survey.reaches_caspian && self.has_atlas_relief {
            let line = format!("water_level_m = {CASPIAN_LEVEL_M}  # of the Caspian Sea\n");
            self.drafter.pipeline.add(Section::Resource, &line);
        }
    }

    /// Adds the ports that lie on the bathymetry, since no route to any other is known.
    fn add_ports(&mut self, survey: &Survey) -> Result<()> {
        if self.has_input(PORTS) || !survey.has_sea {
            return Ok(());
        }
        let pipeline = self.as_pipeline()?;
        let spec = pipeline.input(BATHYMETRY.key).expect("one was added");
        let extent = Bathymetry::open(spec, self.folder)?.source_grid().bounds();
        if let Some(bounds) = with_margin(survey.bounds).intersection(extent)
            && let Some(path) = self.staging.ports(bounds)?
        {
            self.add_input(PORTS, &path, "the larger ones, of any country");
        }
        Ok(())
    }

    /// Adds the atlas's land beside a bathymetry that is too coarse to show small islands.
    fn add_coastline(&mut self, survey: &Survey, is_coarse: bool) -> Result<()> {
        if is_coarse
            && !self.has_input(COASTLINE.key)
            && let Some(path) = self.staging.land(widened(survey.bounds, LAND_MARGIN_KM))?
        {
            self.add_input(COASTLINE.key, &path, "with islands smaller than a cell");
        }
        if survey.has_only_islets {
            let line =
                "min_landing_area_km2 = 0  # all land here is small, so any islet is shore\n";
            self.drafter.pipeline.add(Section::Resource, line);
        }
        Ok(())
    }

    fn add_input(&mut self, key: &str, path: &str, remark: &str) {
        let line = format!("{key} = {}  # atlas: {remark}\n", quoted(path));
        self.drafter.pipeline.add(Section::Inputs, &line);
    }

    fn has_input(&self, key: &str) -> bool {
        self.drafter.pipeline.has_input(key)
    }

    fn say(&mut self, line: String) {
        self.drafter.guesses.push(line);
    }

    /// The text as it stands, read as a pipeline. No input is opened.
    fn as_pipeline(&self) -> Result<Pipeline> {
        let no_overrides: &[&str] = &[];
        Pipeline::from_text(self.out, self.drafter.pipeline.text(), no_overrides)
    }

    fn finish(self) -> Result<(Draft, Vec<AtlasFile>)> {
        let mut draft = self.drafter.finish();
        let files = self.staging.files_named_in(&draft.text, self.folder)?;
        draft.text = self.staging.with_final_paths(&draft.text);
        for reason in &mut draft.omissions {
            *reason = self.staging.with_final_paths(reason);
        }

        let mut opening = self.place.remarks();
        if !files.is_empty() {
            opening.push(format!(
                "Cut the coarse built-in atlas into {}. `seascreen fetch {}` brings finer data",
                self.folder.join(&self.staging.destination).display(),
                self.out.display()
            ));
        }
        draft.guesses.splice(0..0, opening);
        Ok((draft, files))
    }
}

fn with_margin(region: Bounds) -> Bounds {
    widened(region, MARGIN_KM)
}

/// The box with a margin, and no more than once round the globe.
fn widened(region: Bounds, margin_km: f64) -> Bounds {
    let mut bounds = region.widened_km(margin_km);
    if bounds.circles_globe() {
        bounds.west = -180.0;
        bounds.east = 180.0;
    }
    bounds
}
