//! The notices of a finished run.

use crate::text::{Figure, TextBuf, notices};

notices! {
    pub(super) fn no_area_holds_a_plant() -> Caveat {
        en: "it has no candidate area, since no stretch of its feasible cells has room for one \
             plant. Try a smaller plant, wider limits or a larger region",
        es: "no tiene áreas candidatas, pues ningún tramo de sus celdas factibles tiene espacio \
             para una planta. Pruebe con una planta menor, límites más amplios o una región mayor",
    }

    pub(super) fn no_elevation(km2: Figure) -> Caveat {
        en: "{km2} km² have no elevation, and so no data. If they are land, give \
             `inputs.coastline`, since no distance to shore is measured from them",
        es: "{km2} km² no tienen elevación, y por tanto no tienen datos. Si son tierra, \
             proporcione `inputs.coastline`, pues desde ellos no se mide la distancia a la costa",
    }

    pub(super) fn coastal_gaps_filled(km2: Figure) -> Assumption {
        en: "{km2} km² are filled from the nearest valid node of an input; resource/quality.tif \
             flags them",
        es: "{km2} km² se rellenan con el nodo válido más cercano de un insumo; \
             resource/quality.tif los señala",
    }

    pub(super) fn shore_may_lie_outside(km2: Figure) -> Caveat {
        en: "{km2} km² of sea are nearer to the edge of the land data than to any shore in it, so \
             the true shore may lie outside; resource/quality.tif flags them. Give a wider \
             bathymetry or coastline",
        es: "{km2} km² de mar están más cerca del borde de los datos de tierra que de cualquier \
             costa que contengan, así que la costa real puede quedar fuera; resource/quality.tif \
             los señala. Proporcione una batimetría o una línea de costa más amplia",
    }

    pub(super) fn shelter_may_lie_outside(km2: Figure) -> Caveat {
        en: "{km2} km² of sea lie so near the edge of the bathymetry that land beyond it could \
             shelter them, and it casts no shadow; resource/quality.tif flags them. Give a \
             bathymetry that passes the region by `nearshore_reach_km`",
        es: "{km2} km² de mar están tan cerca del borde de la batimetría que podría abrigarlos \
             tierra de más allá, la cual no proyecta sombra; resource/quality.tif los señala. Use \
             una batimetría que rebase la región en `nearshore_reach_km`",
    }

    pub(super) fn wave_directions_missing(km2: Figure) -> Caveat {
        en: "{km2} km² of sea take waves that have a direction in under 90 % of their hours. Those \
             are not traced, so nothing shelters them; resource/quality.tif flags the cells",
        es: "{km2} km² de mar reciben oleaje con dirección en menos del 90 % de sus horas. Ese \
             oleaje no se propaga, así que nada lo abriga; resource/quality.tif señala las celdas",
    }

    pub(super) fn basins_count_as_land(km2: Figure) -> Assumption {
        en: "{km2} km² lie below sea level but are cut off from the sea, and count as land; see \
             `resource.min_enclosed_sea_km2`",
        es: "{km2} km² están bajo el nivel del mar pero aislados de él, y cuentan como tierra; \
             vea `resource.min_enclosed_sea_km2`",
    }

    pub(super) fn no_route_to_port(km2: Figure, furthest_km: Figure) -> Caveat {
        en: "{km2} km² of sea have no route of under {furthest_km} km to any port",
        es: "{km2} km² de mar no tienen una ruta de menos de {furthest_km} km a ningún puerto",
    }

    pub(super) fn no_route_to_grid(km2: Figure, furthest_km: Figure) -> Caveat {
        en: "{km2} km² of sea have no route of under {furthest_km} km to any grid connection \
             point",
        es: "{km2} km² de mar no tienen una ruta de menos de {furthest_km} km a ningún punto de \
             conexión a la red",
    }

    pub(super) fn harbours_inland(places: usize, names: &str) -> Caveat {
        en: "{places} in the region lie too far from the sea for a route, and are not used: \
             {names}",
        es: "{places} punto(s) de la región quedan demasiado lejos del mar para trazar una ruta, y \
             no se usan: {names}",
    }

    pub(super) fn no_shore() -> Caveat {
        en: "the land data hold no shore, so no distance to it is known. Give a wider bathymetry \
             or a coastline, or lower `resource.min_landing_area_km2`",
        es: "los datos de tierra no contienen ninguna costa, así que no se conoce la distancia a \
             ella. Proporcione una batimetría más amplia o una línea de costa, o reduzca \
             `resource.min_landing_area_km2`",
    }

    pub(super) fn islands_missing(holes: usize, lon: f64, lat: f64, km2: Figure) -> Caveat {
        en: "the boundary has {holes} hole(s) far from any land of the bathymetry; the largest, \
             at {lon:.2},{lat:.2}, has {km2} km². If they are islands, the distances and costs \
             around them are too high. Give `inputs.coastline`, or a finer bathymetry",
        es: "el límite tiene {holes} hueco(s) lejos de cualquier tierra de la batimetría; el \
             mayor, en {lon:.2},{lat:.2}, mide {km2} km². Si son islas, las distancias y los \
             costos a su alrededor son demasiado altos. Proporcione `inputs.coastline` o una \
             batimetría más fina",
    }

    pub(super) fn input_lacks_sea(percent: &str) -> Caveat {
        en: "it has no data in {percent} % of the sea where it is needed",
        es: "no tiene datos en el {percent} % del mar donde se necesita",
    }

    pub(super) fn input_lacks_land(percent: &str) -> Caveat {
        en: "it has no data in {percent} % of the land where it is needed",
        es: "no tiene datos en el {percent} % de la tierra donde se necesita",
    }

    pub(super) fn exclusion_leaves_no_data(percent: &str) -> Caveat {
        en: "its raster does not cover {percent} % of the region. Those cells have no data; add \
             `uncovered = \"allow\"` to let them through",
        es: "su ráster no cubre el {percent} % de la región. Esas celdas quedan sin datos; añada \
             `uncovered = \"allow\"` para admitirlas",
    }

    pub(super) fn exclusion_lets_uncovered_through(percent: &str) -> Caveat {
        en: "its raster does not cover {percent} % of the region. Those cells are let through",
        es: "su ráster no cubre el {percent} % de la región. Esas celdas se admiten",
    }

    pub(super) fn exclusion_holds_nodata(percent: &str) -> Assumption {
        en: "its raster holds nodata in {percent} % of the region, which excludes nothing",
        es: "su ráster no tiene datos en el {percent} % de la región, donde no excluye nada",
    }

    pub(super) fn feasible_nowhere(rule: &TextBuf, km2: Figure, before: TextBuf) -> Caveat {
        en: "no cell is feasible. The rule that emptied the map: {rule}, in the last {km2} km² \
             that were left{before}",
        es: "ninguna celda es factible. La regla que vació el mapa: {rule}, en los últimos {km2} \
             km² que quedaban{before}",
    }

    pub(super) fn edited_result_kept(path: &str) -> Assumption {
        en: "a result of the last run had been edited; that version is kept as {path}",
        es: "se había editado un resultado de la corrida anterior; esa versión se conserva como \
             {path}",
    }
}
