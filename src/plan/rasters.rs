//! The rasters of a run, in the order in which the tile loop fills them.

use super::{Plan, PlantPlan};
use crate::cell::{FEASIBLE, FEASIBLE_COLOUR, Layer, Reason, layers};
use crate::output::{self, Class, Raster};
use crate::text::Text;

layers!(pub(crate) LAYERS {
    QUALITY: "quality", "", Classes(&[
        (0, Text::new("no caveat", "sin salvedades")),
        (1, Text::new("filled from a nearby node", "rellenado desde un nodo cercano")),
        (2, Text::new("a nearer shore may lie off the data", "puede haber costa más cercana fuera de los datos")),
        (3, Text::new("both", "ambas")),
    ]),
        en: "Caveats on the data",
        es: "Salvedades de los datos";
    FEASIBILITY: "feasibility", "", Classes(&[]),
        en: "Feasibility, or the first rule that failed",
        es: "Factibilidad, o primera regla incumplida";
    BEST_TECHNOLOGY: "best_technology", "", Classes(&[]),
        en: "Cheapest source of electricity",
        es: "Fuente de electricidad más barata";
});

impl PlantPlan {
    /// Its layers after `feasibility`.
    fn layers(&self) -> impl Iterator<Item = &'static Layer> {
        self.plant
            .layers
            .iter()
            .copied()
            .chain(self.draws.iter().flat_map(|draws| draws.layers()))
    }
}

impl Plan<'_> {
    /// The resource layers and `quality`; then each plant's `feasibility` and layers; then
    /// `best_technology`.
    pub(crate) fn rasters(&self) -> Vec<Raster> {
        let mut rasters = Vec::new();
        for layer in self.maps.layers.iter().chain([&&QUALITY]) {
            rasters.push(Raster {
                is_in_report: self.maps.is_in_report(layer),
                ..Raster::of("resource", layer, false)
            });
        }
        for plant_plan in &self.plants {
            let own = |layer: &Layer| {
                Raster::of(
                    &plant_plan.plant.name,
                    layer,
                    plant_plan.plant.is_illustrative,
                )
            };
            rasters.push(Raster {
                classes: self.reasons(plant_plan),
                ..own(&FEASIBILITY)
            });
            rasters.extend(plant_plan.layers().map(own));
        }
        if !self.plants.is_empty() {
            let class = |(index, PlantPlan { plant, .. }): (usize, &PlantPlan)| {
                plant
                    .competes()
                    .then(|| Class::new(index as u8 + 1, &plant.name, Class::colour_of(index)))
            };
            let none = Class::new(
                0,
                Text::new("none is feasible", "ninguna es factible"),
                Reason::WrongSurface.colour(),
            );
            let classes = [none]
                .into_iter()
                .chain(self.plants.iter().enumerate().filter_map(class))
                .collect();
            rasters.push(Raster {
                classes,
                ..Raster::of("", &BEST_TECHNOLOGY, false)
            });
        }
        rasters
    }

    /// The classes of a plant's `feasibility`.
    pub(crate) fn reasons(&self, plant_plan: &PlantPlan) -> Vec<Class> {
        let mut classes = vec![Class::new(
            FEASIBLE,
            Text::new("feasible", "factible"),
            FEASIBLE_COLOUR,
        )];
        for reason in Reason::FIXED {
            classes.push(Class::new(
                reason.code(),
                reason.name(plant_plan.plant.is_on_land()),
                reason.colour(),
            ));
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
