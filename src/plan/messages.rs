//! The notices that a plan gives before any series is read.

use crate::grid::Bounds;
use crate::text::{Figure, Text, notices};

pub(super) const OPPOSITE_LONGITUDE: Text = Text::new(
    "the opposite sign of its longitude",
    "el signo opuesto en su longitud",
);
pub(super) const OPPOSITE_LATITUDE: Text = Text::new(
    "the opposite sign of its latitude",
    "el signo opuesto en su latitud",
);
pub(super) const OPPOSITE_SIGNS: Text = Text::new(
    "the opposite sign of both coordinates",
    "el signo opuesto en ambas coordenadas",
);
pub(super) const SWAPPED: Text = Text::new(
    "longitude and latitude swapped",
    "la longitud y la latitud intercambiadas",
);
pub(super) const SWAPPED_AND_OPPOSITE: Text = Text::new(
    "its coordinates swapped and the opposite sign of the longitude",
    "sus coordenadas intercambiadas y el signo opuesto en la longitud",
);

notices! {
    pub(super) fn ranking_prefers(end: Text, layer: &str) -> Assumption {
        en: "its ranking prefers {end} values of `{layer}`. A weight of the opposite sign reverses \
             that",
        es: "su clasificación prefiere valores {end} de `{layer}`. Un peso de signo opuesto lo \
             invierte",
    }

    pub(super) fn any_island_is_shore() -> Assumption {
        en: "the atlas does not tell which islands are inhabited, so the best sites may lie off \
             empty ones. Raise `resource.min_landing_area_km2`, or give `inputs.grid_points`",
        es: "el atlas no indica qué islas están habitadas, así que los mejores sitios pueden \
             quedar junto a islas desiertas. Aumente `resource.min_landing_area_km2`, o \
             proporcione `inputs.grid_points`",
    }

    pub(super) fn box_crosses_180(width_deg: Figure, east: f64) -> Caveat {
        en: "west is beyond east, so the box is taken to cross 180° and is {width_deg}° wide. If \
             that is not meant, give {east} first",
        es: "el oeste queda más allá del este, así que se entiende que el recuadro cruza los 180° \
             y mide {width_deg}° de ancho. Si no es lo que desea, escriba primero {east}",
    }

    pub(super) fn region_cut(extent: Bounds) -> Caveat {
        en: "it reaches past the bathymetry, and is cut to {extent}. Totals leave out the rest",
        es: "rebasa la batimetría, y se recorta a {extent}. Los totales no incluyen el resto",
    }

    pub(super) fn crs_edge_in_region() -> Assumption {
        en: "the edge of its CRS runs through it, so the rasters span the globe with a part at \
             each end. Choose a CRS that is centred on it, such as EPSG:3832 in the Pacific",
        es: "el borde de su sistema de coordenadas la atraviesa, así que los rásteres abarcan \
             todo el globo, con una parte en cada extremo. Elija un sistema centrado en ella, \
             como EPSG:3832 en el Pacífico",
    }

    pub(super) fn no_zone_in_region() -> Caveat {
        en: "none lies in the region",
        es: "ninguna está dentro de la región",
    }

    pub(super) fn input_outside_region(extent: Bounds) -> Caveat {
        en: "it covers {extent}, which is no part of the region",
        es: "abarca {extent}, que queda fuera de la región",
    }

    pub(super) fn harbours_off_bathymetry(places: usize, names: &str) -> Caveat {
        en: "{places} near the region lie past the bathymetry's edge, where no route is known, \
             and are not used: {names}",
        es: "{places} punto(s) cercanos a la región quedan fuera de la batimetría, donde no se \
             conoce ninguna ruta, y no se usan: {names}",
    }

    pub(super) fn harbours_elsewhere(places: usize, all: usize, names: &str) -> Caveat {
        en: "{places} of {all} lie off the bathymetry's grid, and are not used: {names}",
        es: "{places} de {all} quedan fuera de la malla de la batimetría, y no se usan: {names}",
    }

    pub(super) fn harbour_misplaced(
        name: &str,
        lon: f64,
        lat: f64,
        mending: Text,
        mended_lon: f64,
        mended_lat: f64,
    ) -> Caveat {
        en: "\"{name}\", at {lon:.3},{lat:.3}, is off the region's grid and is not used. With \
             {mending} it would be on it, at {mended_lon:.3},{mended_lat:.3}",
        es: "\"{name}\", en {lon:.3},{lat:.3}, queda fuera de la malla de la región y no se usa. \
             Con {mending} quedaría dentro, en {mended_lon:.3},{mended_lat:.3}",
    }

    pub(super) fn marine_data_on_land(input: &str) -> Caveat {
        en: "with the `positive` that it was given, its land lies where `inputs.{input}` has data, \
             so land and sea seem to have changed places",
        es: "con el `positive` que se le dio, su tierra queda donde `inputs.{input}` tiene datos, \
             así que la tierra y el mar parecen estar intercambiados",
    }

    pub(super) fn bathymetry_may_count_down() -> Caveat {
        en: "it is read as elevations, and so is mostly high land beside a shallow sea. If it \
             holds depths, add `positive = \"down\"`; if not, `positive = \"up\"` ends this \
             warning",
        es: "se lee como elevaciones, y así es sobre todo tierra alta junto a un mar somero. Si \
             contiene profundidades, añada `positive = \"down\"`; si no, `positive = \"up\"` quita \
             este aviso",
    }

    pub(super) fn land_plant_at_sea(percent: f64) -> Caveat {
        en: "it stands on land, and {percent:.0} % of the region is sea. Check `region.boundary`, \
             or choose a plant that stands at sea",
        es: "se instala en tierra, y el {percent:.0} % de la región es mar. Revise \
             `region.boundary`, o elija una planta que se instale en el mar",
    }

    pub(super) fn price_year_differs(own_year: u32, run_year: u32) -> Caveat {
        en: "its costs are in dollars of {own_year}, and the run's in those of {run_year}. Only \
             best_technology.tif converts them",
        es: "sus costos están en dólares de {own_year}, y los de la corrida en dólares de \
             {run_year}. Solo best_technology.tif los convierte",
    }

    pub(super) fn shore_stands_in_for_port() -> Caveat {
        en: "with no `inputs.ports`, the distance to shore stands in for that to the port in \
             costs, and `max_distance_to_port_km` is not tested",
        es: "sin `inputs.ports`, los costos usan la distancia a la costa en lugar de la distancia \
             al puerto, y no se comprueba `max_distance_to_port_km`",
    }

    pub(super) fn shore_stands_in_for_grid() -> Caveat {
        en: "with no `inputs.grid_points`, the distance to shore stands in for that to the grid \
             in costs, and `max_distance_to_grid_km` is not tested",
        es: "sin `inputs.grid_points`, los costos usan la distancia a la costa en lugar de la \
             distancia a la red, y no se comprueba `max_distance_to_grid_km`",
    }

    pub(super) fn distance_to_grid_not_tested() -> Caveat {
        en: "with no `inputs.grid_points`, `max_distance_to_grid_km` is not tested",
        es: "sin `inputs.grid_points`, no se comprueba `max_distance_to_grid_km`",
    }

    pub(super) fn uncertainty_does_not_apply() -> Caveat {
        en: "nothing in [uncertainty] applies to it, so its percentiles are all the same",
        es: "nada de [uncertainty] se le aplica, así que todos sus percentiles son iguales",
    }
}
