//! The rasters of a run, in the order in which the tile loop fills them.

use super::{Plan, PlantPlan};
use crate::cell::{FEASIBLE, FEASIBLE_COLOUR, Layer, Reason, layers};
use crate::output::{self, Class, RESOURCE_FOLDER, Raster, TOP_FOLDER};
use crate::plant::{ConfiguredPlant, results};
use crate::text::Text;

layers!(pub(crate) LAYERS {
    QUALITY: "quality", "", Lower, Classes(&[
        (0, Text::new("no caveat", "sin salvedades")),
        (1, Text::new("filled from a nearby node", "rellenado desde un nodo cercano")),
        (2, Text::new(
            "a nearer shore may lie off the data",
            "puede haber costa más cercana fuera de los datos",
        )),
        (3, Text::new("both", "ambas")),
    ]),
        en: "Caveats on the data",
        es: "Salvedades de los datos";
    FEASIBILITY: "feasibility", "", Neither, Classes(&[]),
        en: "Feasibility, or the first rule that failed",
        es: "Factibilidad, o primera regla incumplida";
    BEST_TECHNOLOGY: "best_technology", "", Neither, Classes(&[]),
        en: "Cheapest source of electricity",
        es: "Fuente de electricidad más barata";
});

const SEA_OR_LAKE: Text = Text::new("sea or lake", "mar o lago");
const LAND_OR_LAKE: Text = Text::new("land or lake", "tierra o lago");

impl Plan<'_> {
    /// The resource layers and `quality` come first, then each plant's `feasibility` and other
    /// layers, and last `best_technology`.
    pub(crate) fn rasters(&self) -> Vec<Raster> {
        let mut rasters = Vec::new();
        for layer in self.maps.layers.iter().chain([&&QUALITY]) {
            rasters.push(Raster {
                is_in_report: self.maps.is_in_report(layer),
                ..Raster::of(RESOURCE_FOLDER, layer, false)
            });
        }

        for planned in &self.plants {
            let plant = &planned.plant;
            let raster_of = |layer| Raster {
                is_in_report: is_in_report(plant, layer),
                ..Raster::of(&plant.name, layer, plant.is_illustrative)
            };
            rasters.push(Raster {
                classes: self.reasons(planned),
                ..raster_of(&FEASIBILITY)
            });
            rasters.extend(plant.layers.iter().copied().map(raster_of));
            if let Some(draws) = &planned.draws {
                rasters.extend(draws.layers().into_iter().map(raster_of));
            }
        }

        if !self.plants.is_empty() {
            rasters.push(Raster {
                classes: self.technologies(),
                ..Raster::of(TOP_FOLDER, &BEST_TECHNOLOGY, false)
            });
        }

        let caveat = self.data_caveat();
        for raster in &mut rasters {
            raster.caveat.clone_from(&caveat);
        }
        rasters
    }

    /// The classes of `best_technology`.
    fn technologies(&self) -> Vec<Class> {
        let none = Text::new("none is feasible", "ninguna es factible");
        let mut classes = vec![Class::new(0, none, Reason::WrongSurface.colour())];
        for competitor in self.competitors() {
            let colour = Class::colour_of(competitor.indices[0]);
            classes.push(Class::new(
                competitor.code() as u8,
                competitor.name(),
                colour,
            ));
        }
        classes
    }

    /// The classes of a plant's `feasibility`.
    pub(crate) fn reasons(&self, plant_plan: &PlantPlan) -> Vec<Class> {
        let mut classes = vec![Class::new(
            FEASIBLE,
            Text::new("feasible", "factible"),
            FEASIBLE_COLOUR,
        )];
        let on_land = plant_plan.plant.is_on_land();
        for reason in Reason::FIXED {
            let mut class = Class::new(reason.code(), reason.name(on_land), reason.colour());
            if reason == Reason::WrongSurface && self.may_hold_lakes() {
                class.longer_name = Some(if on_land { SEA_OR_LAKE } else { LAND_OR_LAKE });
            }
            classes.push(class);
        }
        for &index in &plant_plan.exclusions {
            let reason = Reason::Excluded(index as u8);
            classes.push(Class::new(
                reason.code(),
                &self.exclusions[index].name,
                reason.colour(),
            ));
        }
        classes
    }

    /// Every file that the run leaves.
    pub(crate) fn files(&self) -> Vec<String> {
        let rasters = self.rasters();
        let maps = rasters.iter().filter_map(Raster::map_path);
        rasters
            .iter()
            .flat_map(Raster::files)
            .chain(maps)
            .chain(output::ALWAYS.map(str::to_owned))
            .collect()
    }
}

/// Whether the report shows a map of one of a plant's layers.
fn is_in_report(plant: &ConfiguredPlant, layer: &Layer) -> bool {
    let of_every_plant = [&FEASIBILITY, plant.cost_layer(), &results::CHANCE_TO_PAY];
    layer.is_among(&of_every_plant) || layer.is_among(plant.model.report_layers)
}
