//! The notices on lakes, on ice, and on cells that are too coarse for a plant's band of depth.

use crate::grid::earth;
use crate::plan::Plan;
use crate::screen::tally::{Counted, Tally};
use crate::sea::Lakes;
use crate::text::figures::rounded;
use crate::text::{Figure, Notice, notices};

/// A band of depth is unresolved if it is narrower than a cell along this share of its outer edge.
const UNRESOLVED_SHARE: f64 = 0.5;

notices! {
    fn built_in_lakes_rejected(km2: Figure) -> Assumption {
        en: "{km2} km² lie in Natural Earth's lakes, or in lagoons that the relief cuts off from \
             the sea. They are neither land nor sea, so no plant stands there. Give your own as \
             `inputs.lakes`, or `lakes = false` for a made-up place. A lake whose level you give \
             under [resource] is studied as a sea",
        es: "{km2} km² están en los lagos de Natural Earth, o en lagunas que el relieve separa del \
             mar. No son tierra ni mar, así que allí no se instala ninguna planta. Proporcione los \
             suyos en `inputs.lakes`, o `lakes = false` si el lugar es ficticio. Un lago cuyo \
             nivel indique en [resource] se estudia como un mar",
    }

    fn given_lakes_rejected(km2: Figure) -> Assumption {
        en: "{km2} km² lie in them, or in lagoons that the relief cuts off from the sea. They are \
             neither land nor sea, so no plant stands there",
        es: "{km2} km² están en ellos, o en lagunas que el relieve separa del mar. No son tierra \
             ni mar, así que allí no se instala ninguna planta",
    }

    fn feasible_in_sea_ice(km2: Figure, percent: &str) -> Caveat {
        en: "{km2} km² of its feasible area ({percent} %) lie where sea ice forms in an ordinary \
             winter. Its costs and its yield allow for no ice loads, icing or lost access. Check \
             an ice chart, and leave that water out with an [[exclude]]",
        es: "{km2} km² de su área factible ({percent} %) están donde se forma hielo marino en un \
             invierno normal. Sus costos y su producción no consideran las cargas del hielo, el \
             engelamiento ni la falta de acceso. Consulte una carta de hielos, y descarte esas \
             aguas con un [[exclude]]",
    }

    fn cells_too_coarse_for_depths(
        cell_km: &str,
        min_m: f64,
        max_m: f64,
        percent: f64,
    ) -> Caveat {
        en: "cells of {cell_km} km are too coarse for its band of depth, from {min_m} to {max_m} \
             m. Along {percent:.0} % of its outer edge the band is narrower than a cell, and can \
             fall between their centres, so its area, totals and sites are unreliable. Give a \
             finer bathymetry, such as GEBCO's, and no coarser resolution under [region]",
        es: "las celdas de {cell_km} km son demasiado gruesas para su franja de profundidad, de \
             {min_m} a {max_m} m. En el {percent:.0} % de su borde exterior la franja es más \
             estrecha que una celda, y puede quedar entre sus centros, así que su área, sus \
             totales y sus sitios no son fiables. Proporcione una batimetría más fina, como la de \
             GEBCO, sin una resolución más gruesa en [region]",
    }
}

pub(super) fn notices(plan: &Plan, tally: &Tally) -> Vec<Notice> {
    let mut notices = Vec::from_iter(of_lakes(plan, tally));
    for (index, planned) in plan.plants.iter().enumerate() {
        let of_plant = [of_ice(tally, index), of_coarse_cells(plan, tally, index)];
        for notice in of_plant.into_iter().flatten() {
            notices.push(notice.about(&planned.plant.name));
        }
    }
    notices
}

/// Lakes matter to a plant on land, and to a marine plant only where they are most of the water.
fn of_lakes(plan: &Plan, tally: &Tally) -> Option<Notice> {
    let lake_km2 = tally.area_km2(Counted::Lake);
    let has_land_plant = plan.plants.iter().any(|planned| planned.plant.is_on_land());
    let is_most_water = lake_km2 > tally.area_km2(Counted::Sea);
    if lake_km2 == 0.0 || !(has_land_plant || is_most_water) {
        return None;
    }
    let notice = match plan.inputs.lakes {
        Lakes::BuiltIn => built_in_lakes_rejected(Figure(lake_km2)),
        Lakes::Given(_) => given_lakes_rejected(Figure(lake_km2)),
    };
    Some(notice.about("lakes"))
}

fn of_ice(tally: &Tally, plant: usize) -> Option<Notice> {
    let km2 = tally.area_km2(Counted::InIce(plant));
    if km2 == 0.0 {
        return None;
    }
    let share = km2 / tally.plants[plant].total.area_km2;
    let percent = rounded(100.0 * share, 2, "");
    Some(feasible_in_sea_ice(Figure(km2), &percent))
}

fn of_coarse_cells(plan: &Plan, tally: &Tally, plant: usize) -> Option<Notice> {
    let band_m = plan.plants[plant].plant.depth_band_m()?;
    let edge_km2 = tally.area_km2(Counted::BandEdge(plant));
    let steep_km2 = tally.area_km2(Counted::SteepBandEdge(plant));
    if steep_km2 <= UNRESOLVED_SHARE * edge_km2 {
        return None;
    }

    let node_km = plan.inputs.bathymetry.source_grid().y.step() * earth::MEAN_KM_PER_DEGREE;
    let cell_km = rounded(node_km.max(plan.region.grid.cell_km()), 2, "");
    Some(cells_too_coarse_for_depths(
        &cell_km,
        *band_m.start(),
        *band_m.end(),
        100.0 * steep_km2 / edge_km2,
    ))
}
