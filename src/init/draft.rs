//! Drafting a commented pipeline for some downloads.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::download::{Candidate, Download, Downloads};
use super::entries::{MAX_LISTED_FILES, guesses, input_line, label, layer_keys, starter_lines};
use super::groups::Groups;
use super::layers::{JudgedLayer, Scene};
use super::pipeline_text::{PipelineCheck, PipelineText, Section, quoted};
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::kinds::{
    BATHYMETRY, COASTLINE, CYCLONES, Content, EXCLUSION, KINDS, SeriesKind, series_kinds,
};
use crate::input::{Bathymetry, InputSpec};

/// A pipeline that runs as it is.
pub(crate) struct Draft {
    pub(crate) text: String,
    /// What each file was taken for, and on what ground.
    pub(crate) guesses: Vec<String>,
    /// The reason for each thing that had to be left out of it.
    pub(crate) omissions: Vec<String>,
}

/// Drafts a pipeline for `files`, to be saved in `folder`. Each addition must pass `check`.
pub(crate) fn draft(files: &[PathBuf], folder: &Path, check: PipelineCheck) -> Result<Draft> {
    let downloads = Downloads::inspect(files, folder)?;
    let mut drafter = Drafter::new(&downloads, check);

    let bathymetry = drafter.add_bathymetry(folder)?;
    drafter.add_series(None);
    drafter.judge_layers(bathymetry);
    drafter.add_layers();
    drafter.add_region()?;
    drafter.add_plants();
    drafter.add_exclusions();
    // Every later check would read the coastline again, and that of the world takes seconds.
    drafter.add_layer(COASTLINE.key);
    drafter.add_input(CYCLONES.key, downloads.tracks());
    drafter.mention_unused_files();
    Ok(drafter.finish())
}

pub(super) struct Drafter<'a> {
    pub(super) downloads: &'a Downloads,
    pub(super) pipeline: PipelineText<'a>,
    /// The inputs that vary in time and have been added.
    pub(super) input_keys: Vec<&'static str>,
    /// The extent of each gridded file in those inputs.
    pub(super) input_extents: Vec<Bounds>,
    /// Every vector layer, with the best grounded first.
    layers: Vec<JudgedLayer<'a>>,
    /// Why files that share a grid made no input together.
    group_faults: Vec<String>,
    pub(super) guesses: Vec<String>,
}

impl<'a> Drafter<'a> {
    pub(super) fn new(downloads: &'a Downloads, check: PipelineCheck<'a>) -> Self {
        Self {
            downloads,
            pipeline: PipelineText::new(check),
            input_keys: Vec::new(),
            input_extents: Vec::new(),
            layers: Vec::new(),
            group_faults: Vec::new(),
            guesses: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Draft {
        Draft {
            text: self.pipeline.text(),
            guesses: self.guesses,
            omissions: self.pipeline.omissions,
        }
    }

    fn add_bathymetry(&mut self, folder: &Path) -> Result<Bathymetry> {
        let candidates = self.likeliest_reliefs();
        let files = self.add_input(BATHYMETRY.key, candidates);
        if files.is_empty() {
            return Err(self.no_bathymetry());
        }
        let paths: Vec<&str> = files.iter().map(|file| file.path.as_str()).collect();
        Bathymetry::open(&InputSpec::read(&BATHYMETRY, paths.into())?, folder)
    }

    /// The files that show the most signs of a bathymetry, and any tiles beside them.
    pub(super) fn likeliest_reliefs(&mut self) -> Vec<Candidate<'a>> {
        let mut candidates = self.downloads.grids_for(BATHYMETRY.key);
        let mut best: Vec<&Download> = candidates.iter().map(|one| one.files[0]).collect();
        let most_signs = best.iter().map(|file| file.relief_signs()).max();
        best.retain(|file| Some(file.relief_signs()) == most_signs);

        candidates.retain(|candidate| {
            let file = candidate.files[0];
            let is_kept = Some(file.relief_signs()) == most_signs
                || best.iter().all(|other| file.is_tile_beside(other));
            if !is_kept {
                let reason = format!(
                    "{}: {}, but {} is more surely the bathymetry",
                    file.path, candidate.ground, best[0].path
                );
                let line = input_line(BATHYMETRY.key, std::slice::from_ref(candidate));
                self.pipeline.omit(Section::Inputs, &line, &reason);
            }
            is_kept
        });
        candidates
    }

    fn no_bathymetry(&self) -> Error {
        let mut causes = self.pipeline.omissions.clone();
        for file in &self.downloads.readable {
            if let Some(doubt) = file.grids().and_then(|grids| grids.doubts.last()) {
                causes.push(format!("{}: {doubt}", file.path));
            }
        }
        let unreadable = self.downloads.unreadable.iter();
        causes.extend(unreadable.map(|file| file.error.to_string()));
        causes.truncate(MAX_LISTED_FILES);

        let likely_causes = if causes.is_empty() {
            String::new()
        } else {
            format!(" ({})", causes.join("; "))
        };
        Error::input(format!(
            "none of these files is a bathymetry{likely_causes}. Add one, such as a GEBCO grid \
             from download.gebco.net"
        ))
    }

    /// Adds the inputs that vary in time, without any that lies wholly outside a known `region`.
    pub(super) fn add_series(&mut self, region: Option<Bounds>) {
        for kind in series_kinds().filter(|kind| kind.is_detected) {
            if let Some(other) = kind.only_beside
                && !self.input_keys.contains(&other.key())
            {
                continue;
            }
            let key = kind.source.key();
            let groups = Groups::of(kind, &self.downloads.readable);
            self.group_faults.extend(groups.faults);
            let mut candidates = self.downloads.grids_for(key);
            candidates.extend(groups.candidates);
            if let Some(region) = region {
                candidates.retain(|candidate| self.keeps_within(region, key, candidate));
            }

            let files = self.add_input(key, candidates);
            if !files.is_empty() {
                self.input_keys.push(key);
            }
            self.input_extents
                .extend(files.into_iter().filter_map(Download::bounds));
        }
    }

    /// Whether a candidate may have data in `region`. If not, it is left out.
    fn keeps_within(&mut self, region: Bounds, key: &str, candidate: &Candidate) -> bool {
        let file = candidate.files[0];
        let Some(extent) = file.bounds().filter(|extent| !extent.overlaps(&region)) else {
            return true;
        };
        let reason = format!("{}: it spans {extent}, outside the region", file.path);
        let line = input_line(key, std::slice::from_ref(candidate));
        self.pipeline.omit(Section::Inputs, &line, &reason);
        false
    }

    pub(super) fn judge_layers(&mut self, bathymetry: Bathymetry) {
        let mut marine_kinds = series_kinds().filter(|kind| kind.is_used_at_sea);
        let scene = Scene {
            bathymetry,
            is_at_sea: marine_kinds.any(|kind| self.input_keys.contains(&kind.source.key())),
        };
        for file in &self.downloads.readable {
            for layer in file.layers() {
                self.layers.push(JudgedLayer::new(file, layer, &scene));
            }
        }
        self.layers
            .sort_by_key(|layer| Reverse(layer.role.as_ref().ok().map(|guess| guess.evidence)));
    }

    pub(super) fn layers_for(&self, key: &str) -> Vec<Candidate<'a>> {
        let layers = self.layers.iter();
        layers
            .filter_map(|layer| layer.candidate_for(key))
            .collect()
    }

    /// Adds the vector inputs other than the coastline.
    pub(super) fn add_layers(&mut self) {
        for kind in KINDS {
            if matches!(kind.content, Content::Features(_)) && kind.key != COASTLINE.key {
                self.add_layer(kind.key);
            }
        }
    }

    pub(super) fn add_layer(&mut self, key: &str) {
        let mut candidates = self.layers_for(key);
        // An entry names one layer for all its files.
        if candidates.iter().any(|one| one.layer_name().is_some()) {
            self.keep_first(Section::Inputs, key, &mut candidates);
        }
        self.add_input(key, candidates);
    }

    /// Leaves out all but the first of the candidates for `key`.
    pub(super) fn keep_first(
        &mut self,
        section: Section,
        key: &str,
        candidates: &mut Vec<Candidate>,
    ) {
        for other in candidates.iter().skip(1) {
            let reason = format!(
                "{}: it could be `{key}` too, but {} is taken for that",
                label(other.files[0], other.layer_name()),
                label(candidates[0].files[0], candidates[0].layer_name()),
            );
            let line = input_line(key, std::slice::from_ref(other));
            self.pipeline.omit(section, &line, &reason);
        }
        candidates.truncate(1);
    }

    /// Writes the input `key` with as many candidates as go together, and returns their files.
    pub(super) fn add_input(
        &mut self,
        key: &str,
        mut candidates: Vec<Candidate<'a>>,
    ) -> Vec<&'a Download> {
        if candidates.is_empty() {
            return Vec::new();
        }

        let line = input_line(key, &candidates);
        if self.pipeline.check_with(Section::Inputs, &line).is_err() {
            candidates = self.compatible(key, candidates);
        }
        if !candidates.is_empty() {
            self.pipeline
                .add(Section::Inputs, &input_line(key, &candidates));
            self.guesses.extend(guesses(key, &candidates));
        }
        candidates.into_iter().flat_map(|one| one.files).collect()
    }

    /// Tries the candidates in turn, and leaves out each that does not go with those before it.
    fn compatible(&mut self, key: &str, mut candidates: Vec<Candidate<'a>>) -> Vec<Candidate<'a>> {
        // Of two products, the finer is tried first and so is kept.
        candidates.sort_by_key(|candidate| candidate.files[0].coarseness());

        let mut kept = Vec::new();
        for candidate in candidates {
            kept.push(candidate);
            let line = input_line(key, &kept);
            if let Err(error) = self.pipeline.check_with(Section::Inputs, &line) {
                let line = input_line(key, kept.pop().as_slice());
                self.pipeline.omit_failed(Section::Inputs, &line, &error);
            }
        }
        kept
    }

    fn add_plants(&mut self) {
        for kind in series_kinds() {
            if self.input_keys.contains(&kind.source.key()) {
                self.add_starters(kind);
            }
        }
    }

    pub(super) fn add_starters(&mut self, kind: &SeriesKind) {
        for starter in kind.starters {
            self.pipeline
                .try_add(Section::Tables, &starter_lines(starter));
        }
    }

    pub(super) fn add_exclusions(&mut self) {
        for candidate in self.layers_for(EXCLUSION.key) {
            let keys = layer_keys(&candidate).join("\n");
            let lines = format!("\n[[exclude]]\n{keys}\nbuffer_km = 0\n");
            if self.pipeline.try_add(Section::Tables, &lines) {
                self.guesses.extend(guesses(EXCLUSION.key, &[candidate]));
            }
        }
    }

    /// Adds a comment for each layer that has no role, and each file that the text does not name.
    pub(super) fn mention_unused_files(&mut self) {
        for judged in std::mem::take(&mut self.layers) {
            if let Err(reason) = &judged.role {
                let reason = format!(
                    "{}: {reason}. To use it, add it as `boundary` under [region], as \
                     `coastline`, `lakes`, `ports` or `zones` under [inputs], or as the `path` of \
                     an [[exclude]]",
                    label(judged.file, judged.layer.name.as_deref())
                );
                self.omit_file(&judged.file.path, &reason);
            }
        }
        let text = self.pipeline.text();
        for file in &self.downloads.readable {
            if !text.contains(&quoted(&file.path))
                && let Some(remedy) = file.remedy(&self.group_faults)
            {
                self.omit_file(&file.path, &format!("{}: {remedy}", file.path));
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
