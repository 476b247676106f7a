//! The country, the box or both that a study is of.

use std::path::Path;

use crate::atlas::Country;
use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::init::pipeline_text::{LANGUAGE_LINE, NAME_LINE, quoted};
use crate::pipeline::box_bounds;
use crate::text::{Language, slug};

const ATLAS_NOTE: &str = "\
# The inputs that are marked `atlas` are coarse, and fit for a first look only.
# `seascreen fetch` replaces them with finer data.
";
const SPANISH_LINE: &str = "\
# language = \"es\"  # quite el # inicial para tener el informe y las leyendas en español
";

/// A study is named after the whole country if its bathymetry covers this share of the zone's box.
const MIN_WHOLE_SHARE: f64 = 0.95;

pub(crate) struct Place {
    pub(super) country: Option<&'static Country>,
    /// West, south, east and north, as the user gave them.
    pub(super) bbox: Option<[f64; 4]>,
    /// The box around all of it.
    pub(super) bounds: Bounds,
    /// The language in which the user named the country.
    language: Language,
}

impl Place {
    /// It is `None` if there is neither a name nor a box.
    pub(crate) fn new(name: Option<&str>, bbox: Option<[f64; 4]>) -> Result<Option<Self>> {
        let country = name.map(Country::find).transpose()?;
        let bounds = match (country, bbox.map(box_bounds)) {
            (None, None) => return Ok(None),
            (None, Some(bounds)) => bounds,
            (Some(country), None) => country.bounds(),
            (Some(country), Some(bounds)) => {
                let shared = bounds.intersection(country.bounds());
                shared.ok_or_else(|| box_misses(country))?
            }
        };

        let mut language = Language::En;
        if let Some((name, country)) = name.zip(country) {
            let is_in = |language| slug(name) == slug(country.name(language));
            if is_in(Language::Es) && !is_in(Language::En) {
                language = Language::Es;
            }
        }
        Ok(Some(Self {
            country,
            bbox,
            bounds,
            language,
        }))
    }

    /// What a message calls it.
    pub(super) fn title(&self) -> &str {
        match self.country {
            Some(country) => country.name(Language::En),
            None => "the box",
        }
    }

    /// The folder of the atlas's files, from that of the pipeline file `out`.
    ///
    /// It is named after both, so that no other study in the same folder has it.
    pub(super) fn folder_for(&self, out: &Path) -> String {
        let stem = slug(&out.file_stem().unwrap_or_default().to_string_lossy());
        let place = match self.country {
            Some(country) => slug(country.name(Language::En)),
            None => "box".to_owned(),
        };
        if stem == place {
            format!("atlas/{place}")
        } else {
            format!("atlas/{stem}-{place}")
        }
    }

    /// The lines of the pipeline that follow its version, for a bathymetry of this `extent`.
    pub(super) fn head_lines(&self, extent: Bounds) -> String {
        let covered = self.bounds.intersection(extent);
        let covered_deg2 = covered.map_or(0.0, |covered| covered.area_deg2());
        let is_cut = covered_deg2 < MIN_WHOLE_SHARE * self.bounds.area_deg2();

        let name_line = match self.country {
            Some(country) if self.bbox.is_some() || is_cut => {
                let part = match self.language {
                    Language::En => "part",
                    Language::Es => "parte",
                };
                let name = format!("{} ({part})", country.name(self.language));
                format!("name = {}\n", quoted(&name))
            }
            Some(country) => format!("name = {}\n", quoted(country.name(self.language))),
            None => NAME_LINE.to_owned(),
        };
        let language_line = match self.language {
            Language::En => LANGUAGE_LINE,
            Language::Es => SPANISH_LINE,
        };
        format!("{name_line}{language_line}\n{ATLAS_NOTE}")
    }

    /// What the user should know of the region that was taken.
    pub(super) fn remarks(&self) -> Vec<String> {
        let Some(country) = self.country else {
            let mut remarks = vec![format!("Took the box of {}", self.bounds)];
            if self
                .bbox
                .is_some_and(|[west, _, east, _]| (0.0..180.0).contains(&(west - east)))
            {
                let doubt = "warning: that box goes over half way round the globe. If its west \
                             and east are swapped, run this again with --force";
                remarks.push(doubt.to_owned());
            }
            return remarks;
        };
        let mut remarks = vec![format!(
            "Took {} ({}): {}. The atlas's zones are approximate, and no legal boundaries",
            self.title(),
            country.iso3,
            self.bounds
        )];

        let territories = country.territories().into_iter();
        let names: Vec<&str> = territories.map(|it| it.name(Language::En)).collect();
        if !names.is_empty() {
            remarks.push(format!(
                "These territories have zones of their own, and are not included: {}. Give one as \
                 --country to study it",
                names.join("; ")
            ));
        }
        remarks
    }

    /// The error for a region that holds no place at all.
    pub(super) fn empty_region(&self) -> Error {
        match self.country.filter(|_| self.bbox.is_some()) {
            Some(country) => box_misses(country),
            None => Error::input(format!(
                "{} and the files that were given have no place in common. Check their extents \
                 with `seascreen inspect`",
                self.title()
            )),
        }
    }
}

fn box_misses(country: &Country) -> Error {
    Error::input(format!(
        "--bbox holds no part of the zone of {}, which spans {}. The order is west, south, east, \
         north, and western longitudes are negative",
        country.name(Language::En),
        country.bounds()
    ))
}
