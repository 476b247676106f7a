//! What every output says of where the inputs came from.

use super::Plan;
use super::inputs::Provenance;
use super::second_opinion::is_difference;
use crate::input::kinds::BOUNDARY;
use crate::resource::wind::WIND;
use crate::text::{Impact, Notice, Text, TextBuf, notices, text};

notices! {
    fn atlas_grids_coarse(inputs: &str) -> Caveat {
        en: "these inputs are the coarse built-in atlas, fit for a first look only: {inputs}. \
             `seascreen fetch` brings finer data",
        es: "estos insumos son el atlas integrado, de baja resolución y útil solo para un primer \
             vistazo: {inputs}. `seascreen fetch` trae datos más finos",
    }

    fn atlas_layers_used(inputs: &str) -> Assumption {
        en: "these inputs are the coarse built-in atlas: {inputs}",
        es: "estos insumos son el atlas integrado, de baja resolución: {inputs}",
    }

    fn atlas_zone_approximate() -> Caveat {
        en: "the atlas's zone is approximate, and is no legal boundary",
        es: "la zona del atlas es aproximada, y no es un límite legal",
    }

    // COADS is 12 % below NOAA's Blended Sea Winds within 40° of the equator, and has 5.1 m/s
    // against their 7.5 off Tehuantepec.
    fn atlas_wind_low() -> Caveat {
        en: "the atlas's wind is about 12 % below what satellites measure, and misses jets: off \
             Tehuantepec it has a third of the power",
        es: "el viento del atlas es cerca de un 12 % menor que el medido por satélite, y omite \
             los chorros: frente a Tehuantepec da un tercio de la potencia",
    }

    fn input_has_caveat(input: &str, caveat: &TextBuf) -> Caveat {
        en: "on {input}: {caveat}",
        es: "sobre {input}: {caveat}",
    }
}

impl Provenance {
    /// Which inputs are the atlas, and the caveats that the inputs carry.
    pub(super) fn origin_notices(&self) -> Vec<Notice> {
        let mut from_atlas = Vec::new();
        let mut has_atlas_grid = false;
        let mut caveats = Vec::new();
        for (name, input) in &self.entries {
            let Some(origin) = &input.origin else {
                continue;
            };
            if origin.is_atlas {
                from_atlas.push(name.as_str());
                has_atlas_grid |= input.grid.is_some();
            }
            if let Some(caveat) = &origin.caveat {
                caveats.push(input_has_caveat(name, caveat));
            }
        }

        let mut notices = Vec::new();
        if has_atlas_grid {
            notices.push(atlas_grids_coarse(&from_atlas.join(", ")));
        } else if !from_atlas.is_empty() {
            notices.push(atlas_layers_used(&from_atlas.join(", ")));
        }
        if from_atlas.contains(&BOUNDARY.key) || from_atlas.contains(&"zones") {
            notices.push(atlas_zone_approximate());
        }
        if from_atlas.contains(&WIND.key()) {
            notices.push(atlas_wind_low());
        }
        notices.extend(caveats);
        notices
    }
}

impl Plan<'_> {
    /// The sentences on the inputs' origins that go with each map and file, wherever it is taken.
    pub(crate) fn data_caveats(&self) -> Vec<TextBuf> {
        let notices = self.inputs.provenance.origin_notices();
        if notices.iter().all(|notice| notice.impact != Impact::Caveat) {
            return Vec::new();
        }
        // A list of the doubtful inputs must not leave out the one that is most in doubt.
        let differences = self.notices.iter().filter(|notice| is_difference(notice));
        notices.iter().chain(differences).map(as_sentence).collect()
    }

    /// The same as one paragraph in English, for the metadata of a file.
    pub(crate) fn data_caveat(&self) -> Option<String> {
        let sentences = self.data_caveats();
        (!sentences.is_empty()).then(|| TextBuf::join(&sentences, " ").english().to_owned())
    }

    /// The pipeline's own lines of credit, and then those that its inputs carry.
    pub(crate) fn credits(&self) -> Vec<TextBuf> {
        const OF_ATLAS: Text = Text::new(" (built-in atlas)", " (atlas integrado)");

        let own = self.pipeline.heading.credits.iter();
        let mut credits: Vec<TextBuf> = own.map(|line| TextBuf::verbatim(line)).collect();
        for (name, input) in &self.inputs.provenance.entries {
            if let Some(origin) = &input.origin
                && let Some(credit) = &origin.credit
            {
                credits.push(text!(
                    "{name}{mark}: {credit}",
                    "{name}{mark}: {credit}",
                    name,
                    mark = if origin.is_atlas {
                        OF_ATLAS
                    } else {
                        Text::EMPTY
                    },
                    credit,
                ));
            }
        }
        credits
    }
}

/// A notice with a capital and a full stop, and without the backticks of a terminal.
fn as_sentence(notice: &Notice) -> TextBuf {
    TextBuf::from_fn(|language| {
        let wording = notice.text().get(language).replace('`', "\"");
        let mut letters = wording.trim_end_matches('.').chars();
        let capital: String = letters
            .by_ref()
            .take(1)
            .flat_map(char::to_uppercase)
            .collect();
        format!("{capital}{}.", letters.as_str())
    })
}
