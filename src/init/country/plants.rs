//! The plants of a study from the atlas. One that makes no sense there is left as a comment.

use super::Study;
use super::survey::Survey;
use crate::error::Result;
use crate::init::entries::starter_lines;
use crate::init::pipeline_text::Section;
use crate::input::Series;
use crate::input::kinds::{SeriesKind, series_kinds};
use crate::record::Source;
use crate::resource::solar::SOLAR;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::resource::wave::WAVES;
use crate::resource::wind::WIND;

/// The closed cycle needs a mean gradient of 20 K. The atlas's two sources differ by 0.3 K, so a
/// sea that is a little short of that still gets the plant, for finer data to decide.
const MIN_GRADIENT_K: f64 = 19.5;

/// `seascreen fetch` looks for these very lines, and turns the plant on.
const WAVE_COMMENT: &str = "
# The atlas has no waves. They come with `seascreen fetch`, which turns this plant on.
# [plants.wave]
# model = \"wave\"
";

const SOLAR_COMMENT: &str = "
# The sunshine is mapped with no plant. This one would map the cost of solar hot water, but its
# totals would cover all land with collectors, far beyond any demand for heat.
# [plants.solar_water]
# model = \"solar-water\"
";

const ONSHORE_WIND: &str = "
[plants.onshore_wind]
model = \"wind\"
turbine = \"iea_3p4mw\"
";

impl Study<'_> {
    /// Adds the plants that the user's own series serve.
    pub(super) fn add_own_plants(&mut self, survey: &Survey) {
        for kind in series_kinds() {
            if !self.is_own(kind.source) {
                continue;
            }
            if kind.source == WIND && !survey.has_sea {
                self.drafter.pipeline.try_add(Section::Tables, ONSHORE_WIND);
            } else {
                self.drafter.add_starters(kind);
            }
        }
    }

    /// Adds the plants that the atlas serves, and says why there are no others.
    pub(super) fn add_atlas_plants(&mut self, survey: &Survey) -> Result<()> {
        if survey.has_sea {
            self.add_otec(survey)?;
            self.add_offshore_wind();
            if !self.is_own(WAVES) {
                self.drafter.pipeline.add(Section::Tables, WAVE_COMMENT);
                self.say("The atlas has no waves. They come with `seascreen fetch`".to_owned());
            }
        } else {
            self.explain_lack_of_sea();
        }
        if survey.has_sea && !survey.shows_sea {
            self.say(format!(
                "The sea of {} is narrower than the atlas's cells, so no site will be found there \
                 without a finer bathymetry",
                self.place.title()
            ));
        }
        if self.is_atlas(SOLAR) {
            self.drafter.pipeline.add(Section::Tables, SOLAR_COMMENT);
        }
        Ok(())
    }

    fn add_otec(&mut self, survey: &Survey) -> Result<()> {
        if self.is_own(OCEAN_TEMPERATURE) {
            return Ok(());
        }
        let kind = kind_of(OCEAN_TEMPERATURE);
        let mut gradient_k = None;
        if let Some(spec) = self.as_pipeline()?.input(OCEAN_TEMPERATURE.key()) {
            gradient_k = survey.best_gradient_k(&Series::open(kind, spec, self.folder)?)?;
        }

        let reason = match gradient_k {
            Some(gradient_k) if gradient_k >= MIN_GRADIENT_K => {
                self.add_starters(kind);
                return Ok(());
            }
            Some(gradient_k) => format!(
                "the surface is at most {gradient_k:.0} K warmer than the deep water, and it needs \
                 20 K"
            ),
            None if survey.has_deep_water() => {
                "the atlas has no temperature of the deep water here".to_owned()
            }
            None => "the atlas has no water here that is 1000 m deep".to_owned(),
        };
        self.leave_out(kind, &format!("No OTEC: {reason}"));
        Ok(())
    }

    /// The plant stays even where the wind seems too weak, since the atlas's is known to be low.
    fn add_offshore_wind(&mut self) {
        if self.is_atlas(WIND) {
            self.add_starters(kind_of(WIND));
        } else if !self.is_own(WIND) {
            let reason = "No offshore wind: the atlas has none here. Turn the plant on after \
                          `seascreen fetch`";
            self.leave_out(kind_of(WIND), reason);
        }
    }

    fn explain_lack_of_sea(&mut self) {
        let mut remark = format!(
            "There is no sea in {}, and so no OTEC, wave or offshore wind plant",
            self.place.title()
        );
        if self.is_atlas(SOLAR) {
            remark += ". A run maps its sunshine";
        }
        let comment = format!("\n# {remark}.\n");
        self.drafter.pipeline.add(Section::Tables, &comment);
        self.say(remark);
    }

    /// The atlas suits these plants, so they need no check of their own.
    fn add_starters(&mut self, kind: &SeriesKind) {
        for starter in kind.starters {
            let lines = starter_lines(starter);
            self.drafter.pipeline.add(Section::Tables, &lines);
        }
    }

    /// Writes the plants of `kind` as a comment under `reason`, and tells the user.
    fn leave_out(&mut self, kind: &SeriesKind, reason: &str) {
        let mut comment = format!("\n# {reason}.\n");
        for starter in kind.starters {
            comment += &format!(
                "# [plants.{}]\n# model = \"{}\"\n",
                starter.name, starter.model
            );
        }
        self.drafter.pipeline.add(Section::Tables, &comment);
        self.say(reason.to_owned());
    }

    /// Whether the user gave the files of an input.
    fn is_own(&self, source: Source) -> bool {
        self.drafter.input_keys.contains(&source.key())
    }

    fn is_atlas(&self, source: Source) -> bool {
        self.has_input(source.key()) && !self.is_own(source)
    }
}

fn kind_of(source: Source) -> &'static SeriesKind {
    let kind = series_kinds().find(|kind| kind.source == source);
    kind.expect("every source has its descriptor")
}
