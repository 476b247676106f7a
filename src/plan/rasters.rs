//! The rasters of a run, in the order in which the tile loop fills them.

use super::{Plan, PlantPlan};
use crate::cell::{FEASIBLE, FEASIBLE_COLOUR, Layer, Reason, layers};
use crate::output::{self, Class, NearshoreStatus, RESOURCE_FOLDER, Raster, TOP_FOLDER};
use crate::plant::{ConfiguredPlant, results};
use crate::resource::wave;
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
        (4, Text::new(
            "land off the data may shelter it",
            "puede abrigarla tierra fuera de los datos",
        )),
        (5, Text::new("filled; shelter unknown", "rellenado; abrigo desconocido")),
        (6, Text::new("unsure shore; shelter unknown", "costa incierta; abrigo desconocido")),
        (7, Text::new(
            "filled; unsure shore; shelter unknown",
            "rellenado; costa incierta; abrigo desconocido",
        )),
        (8, Text::new("its waves have too few directions", "su oleaje trae muy pocas direcciones")),
        (9, Text::new("filled; no direction", "rellenado; sin dirección")),
        (10, Text::new("unsure shore; no direction", "costa incierta; sin dirección")),
        (11, Text::new(
            "filled; unsure shore; no direction",
            "rellenado; costa incierta; sin dirección",
        )),
        (12, Text::new("shelter unknown; no direction", "abrigo desconocido; sin dirección")),
        (13, Text::new(
            "filled; shelter unknown; no direction",
            "rellenado; abrigo desconocido; sin dirección",
        )),
        (14, Text::new(
            "unsure shore; shelter unknown; no direction",
            "costa incierta; abrigo desconocido; sin dirección",
        )),
        (15, Text::new(
            "filled; unsure shore; shelter unknown; no direction",
            "rellenado; costa incierta; abrigo desconocido; sin dirección",
        )),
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

/// A run that traces no waves has only the first classes of `quality`, whose last is "both".
const QUALITIES_WITHOUT_RAYS: usize = 4;
const FILLED_AND_UNSURE: Text = Text::new("filled; unsure shore", "rellenado; costa incierta");
const SEA_OR_LAKE: Text = Text::new("sea or lake", "mar o lago");
const LAND_OR_LAKE: Text = Text::new("land or lake", "tierra o lago");

impl Plan<'_> {
    /// The resource layers and `quality` come first, then each plant's `feasibility` and other
    /// layers, and last `best_technology`.
    pub(crate) fn rasters(&self) -> Vec<Raster> {
        let nearshore = self.nearshore_status.map(NearshoreStatus::is_on);
        let wave_layers = (wave::INPUT_LAYERS.offered)();
        let mut rasters = Vec::new();
        for layer in &self.maps.layers {
            rasters.push(Raster {
                is_in_report: self.maps.is_in_report(layer),
                is_nearshore: nearshore.filter(|_| layer.is_among(&wave_layers)),
                ..Raster::of(RESOURCE_FOLDER, layer, false)
            });
        }
        rasters.push(self.quality());

        for planned in &self.plants {
            let plant = &planned.plant;
            let raster_of = |layer| Raster {
                is_in_report: is_in_report(plant, layer),
                is_nearshore: nearshore.filter(|_| plant.traits.incoming_waves.is_some()),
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

    fn quality(&self) -> Raster {
        let mut raster = Raster::of(RESOURCE_FOLDER, &QUALITY, false);
        if self.nearshore.is_some() {
            raster.classes[QUALITIES_WITHOUT_RAYS - 1].longer_name = Some(FILLED_AND_UNSURE);
        } else {
            raster.classes.truncate(QUALITIES_WITHOUT_RAYS);
        }
        raster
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
