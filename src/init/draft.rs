//! Drafting a commented pipeline for some downloads.

use std::path::{Path, PathBuf};

use super::download::{Download, Downloads};
use super::pipeline_text::{PipelineCheck, PipelineText, Section, quoted};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::kinds::{BATHYMETRY, BOUNDARY, Content, EXCLUSION, KINDS, series_kinds};
use crate::text::printable;

/// A comment lists no more of a boundary's fields than this, to stay readable.
const MAX_LISTED_FIELDS: usize = 12;
/// The region is cut down to the other inputs if the bathymetry exceeds their area by this factor.
const MAX_BATHYMETRY_AREA_RATIO: f64 = 4.0;
/// A `bbox` is rounded outward to tenths of a degree.
const BBOX_STEPS_PER_DEGREE: f64 = 10.0;

/// A pipeline that runs as it is.
pub(crate) struct Draft {
    pub(crate) text: String,
    /// The reason for each thing that had to be left out of it.
    pub(crate) omissions: Vec<String>,
}

/// Drafts a pipeline for `files`, to be saved in `folder`. Each addition must pass `check`.
pub(crate) fn draft(files: &[PathBuf], folder: &Path, check: PipelineCheck) -> Result<Draft> {
    let downloads = Downloads::inspect(files, folder)?;
    let mut drafter = Drafter {
        downloads: &downloads,
        pipeline: PipelineText::new(check),
        input_keys: Vec::new(),
        input_extents: Vec::new(),
    };

    drafter.add_bathymetry()?;
    drafter.add_other_inputs();
    drafter.add_region()?;
    drafter.add_plants();
    drafter.add_exclusions();
    drafter.mention_unused_files();

    Ok(Draft {
        text: drafter.pipeline.text(),
        omissions: drafter.pipeline.omissions,
    })
}

struct Drafter<'a> {
    downloads: &'a Downloads,
    pipeline: PipelineText<'a>,
    /// The inputs that have been added, besides the bathymetry.
    input_keys: Vec<&'static str>,
    /// The extent of each gridded file in those inputs.
    input_extents: Vec<Bounds>,
}

impl<'a> Drafter<'a> {
    fn add_bathymetry(&mut self) -> Result<()> {
        if !self.add_files(BATHYMETRY.key).is_empty() {
            return Ok(());
        }

        let likely_cause = if let Some(reason) = self.pipeline.omissions.first() {
            format!(" ({reason})")
        } else if let Some(file) = self.downloads.unreadable.first() {
            format!(" ({})", file.error)
        } else {
            String::new()
        };
        Err(Error::input(format!(
            "none of these files is a bathymetry{likely_cause}. Add one, such as a GEBCO grid from \
             download.gebco.net"
        )))
    }

    /// Adds the inputs that vary in time, and then the vector layers.
    fn add_other_inputs(&mut self) {
        for kind in series_kinds() {
            let has_use = match kind.only_beside {
                Some(other) => self.input_keys.contains(&other.key()),
                None => true,
            };
            if has_use {
                self.add_input(kind.source.key());
            }
        }
        for kind in KINDS {
            if matches!(kind.content, Content::Features { .. }) {
                self.add_input(kind.key);
            }
        }
    }

    fn add_input(&mut self, key: &'static str) {
        let files = self.add_files(key);
        if !files.is_empty() {
            self.input_keys.push(key);
        }
        self.input_extents
            .extend(files.into_iter().filter_map(Download::bounds));
    }

    /// Writes the input `key` with as many of its files as go together, and returns those.
    fn add_files(&mut self, key: &str) -> Vec<&'a Download> {
        let mut files = self.downloads.usable_as(key);
        if files.is_empty() {
            return files;
        }

        let with_all = self
            .pipeline
            .check_with(Section::Inputs, &input_line(key, &files));
        if with_all.is_err() {
            files = self.compatible_files(key, files);
        }
        if !files.is_empty() {
            self.pipeline.add(Section::Inputs, &input_line(key, &files));
        }
        files
    }

    /// Tries the files one at a time, and leaves out each that does not go with those before it.
    fn compatible_files(&mut self, key: &str, mut files: Vec<&'a Download>) -> Vec<&'a Download> {
        // Of two products, the finer is tried first and so is kept.
        files.sort_by_key(|file| file.coarseness());

        let mut kept = Vec::new();
        for file in files {
            kept.push(file);
            let outcome = self
                .pipeline
                .check_with(Section::Inputs, &input_line(key, &kept));
            if let Err(error) = outcome {
                kept.pop();
                let line = input_line(key, &[file]);
                self.pipeline
                    .omit(Section::Inputs, &line, &error.to_string());
            }
        }
        kept
    }

    /// Adds a boundary if there is one, and a `bbox`, which is a comment unless it saves much.
    fn add_region(&mut self) -> Result<()> {
        let has_boundary = match self.downloads.usable_as(BOUNDARY.key).first() {
            Some(file) => self
                .pipeline
                .try_add(Section::Region, &boundary_lines(file)),
            None => false,
        };

        let region = self.pipeline.check()?;
        let line = if !has_boundary
            && let Some(covered) = self.covered_part(region)
            && MAX_BATHYMETRY_AREA_RATIO * area_deg2(covered) < area_deg2(region)
        {
            format!("{}: where the other inputs have data\n", bbox_line(covered))
        } else {
            format!("# {}\n", bbox_line(region))
        };
        self.pipeline.add(Section::Region, &line);
        Ok(())
    }

    /// The box around the parts of `region` in which the inputs have data.
    fn covered_part(&self, region: Bounds) -> Option<Bounds> {
        let extents = self.input_extents.iter();
        let parts = extents.filter_map(|&extent| region.intersection(extent));
        parts.reduce(|hull, part| hull.hull(part.beside(&hull)))
    }

    fn add_plants(&mut self) {
        for kind in series_kinds() {
            if !self.input_keys.contains(&kind.source.key()) {
                continue;
            }
            for starter in kind.starters {
                let name = starter.name;
                let model = starter.model;
                let mut lines = format!("\n[plants.{name}]\nmodel = \"{model}\"\n");
                if let Some(hint) = starter.hint {
                    lines += &format!("{hint}\n");
                }
                self.pipeline.try_add(Section::Tables, &lines);
            }
        }
    }

    fn add_exclusions(&mut self) {
        for file in self.downloads.usable_as(EXCLUSION.key) {
            let path = quoted(&file.path);
            let lines = format!("\n[[exclude]]\npath = {path}\nbuffer_km = 0\n");
            self.pipeline.try_add(Section::Tables, &lines);
        }
    }

    /// Adds a comment for each file that the text does not name yet.
    fn mention_unused_files(&mut self) {
        let text = self.pipeline.text();
        for file in &self.downloads.readable {
            if !text.contains(&quoted(&file.path)) {
                self.omit_file(&file.path, &format!("{}: {}", file.path, file.remedy()));
            }
        }
        for file in &self.downloads.unreadable {
            self.omit_file(&file.path, &file.error.to_string());
        }
    }

    fn omit_file(&mut self, path: &str, reason: &str) {
        let line = format!("… = {}", quoted(path));
        self.pipeline.omit(Section::Inputs, &line, reason);
    }
}

/// The entry of an input, with one path or a list of them.
fn input_line(key: &str, files: &[&Download]) -> String {
    if let [only] = files {
        return format!("{key} = {}\n", quoted(&only.path));
    }

    let mut list = String::new();
    for file in files {
        list += &format!("  {},\n", quoted(&file.path));
    }
    format!("{key} = [\n{list}]\n")
}

/// The entry of a boundary. If the file has several features, a comment says how to choose.
fn boundary_lines(file: &Download) -> String {
    let mut lines = format!("boundary = {{ path = {} }}\n", quoted(&file.path));
    if let Some(layer) = file.first_layer()
        && let Some(fields) = &layer.fields
        && layer.features != 1
        && !fields.is_empty()
    {
        let listed = &fields[..fields.len().min(MAX_LISTED_FIELDS)];
        lines += &format!(
            "# To choose features, add `where = \"FIELD = 'value'\"`. Its fields: {}\n",
            printable(&listed.join(", "))
        );
    }
    lines
}

fn area_deg2(bounds: Bounds) -> f64 {
    (bounds.east - bounds.west) * (bounds.north - bounds.south)
}

/// The setting `bbox` for `bounds`, without an end of line.
fn bbox_line(bounds: Bounds) -> String {
    let bounds = bounds.beside(&Bounds::point(0.0, 0.0));
    let corners = [
        rounded_down(bounds.west),
        rounded_down(bounds.south),
        rounded_up(bounds.east),
        rounded_up(bounds.north),
    ];
    format!("bbox = {corners:?}  # west, south, east, north")
}

fn rounded_down(degrees: f64) -> f64 {
    (degrees * BBOX_STEPS_PER_DEGREE).floor() / BBOX_STEPS_PER_DEGREE
}

fn rounded_up(degrees: f64) -> f64 {
    (degrees * BBOX_STEPS_PER_DEGREE).ceil() / BBOX_STEPS_PER_DEGREE
}
