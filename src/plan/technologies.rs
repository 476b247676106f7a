//! What `best_technology.tif` sets against each other.

use super::Plan;
use crate::pipeline::Version;
use crate::plant::ConfiguredPlant;
use crate::text::{TextBuf, text};

/// One class of `best_technology.tif`. Its cost in a cell is that of its cheapest plant there.
pub(crate) struct Competitor<'a> {
    /// The indices of its plants in the pipeline. There is at least one.
    pub(crate) indices: Vec<usize>,
    pub(crate) plants: Vec<&'a ConfiguredPlant>,
}

impl Competitor<'_> {
    /// The place of its first plant in the pipeline, counted from 1.
    pub(crate) fn code(&self) -> usize {
        self.indices[0] + 1
    }

    /// The name of its one plant, or else of the technology that its plants share.
    pub(crate) fn name(&self) -> TextBuf {
        match self.plants[..] {
            [only] => TextBuf::verbatim(&only.name),
            _ => text!("{name}", "{name}", name = self.plants[0].model.technology),
        }
    }
}

impl Plan<'_> {
    pub(crate) fn competitors(&self) -> Vec<Competitor<'_>> {
        self.competitors_in(self.pipeline.version)
    }

    /// The competitors that the plan's plants would make in a pipeline of this `version`.
    pub(super) fn competitors_in(&self, version: &Version) -> Vec<Competitor<'_>> {
        let mut competitors: Vec<Competitor> = Vec::new();
        for (index, planned) in self.plants.iter().enumerate() {
            let plant = &planned.plant;
            if !plant.competes() {
                continue;
            }
            let is_alike = |other: &&mut Competitor| {
                let first = other.plants[0];
                version.joins_technologies
                    && first.model.technology == plant.model.technology
                    && first.is_on_land() == plant.is_on_land()
            };
            if let Some(competitor) = competitors.iter_mut().find(is_alike) {
                competitor.indices.push(index);
                competitor.plants.push(plant);
            } else {
                competitors.push(Competitor {
                    indices: vec![index],
                    plants: vec![plant],
                });
            }
        }
        competitors
    }
}
