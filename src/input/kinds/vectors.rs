//! The inputs that are vector layers. Two of them stand outside `[inputs]`.

use super::{Content, Geometry, InputKind, LayerSigns};
use crate::input::spec::VECTOR_KEYS;

/// Land polygons, which define the shore in place of the bathymetry's land.
pub(crate) static COASTLINE: InputKind = vector_kind("coastline", &[VECTOR_KEYS], LAND_SIGNS);

/// Polygons of the lakes, in place of the built-in ones.
pub(crate) static LAKES: InputKind = vector_kind("lakes", &[VECTOR_KEYS], LAKE_SIGNS);

pub(super) static PORTS: InputKind = vector_kind("ports", NAMED_FEATURES, PORT_SIGNS);

/// The points at which a cable can join the grid.
pub(super) static GRID_POINTS: InputKind =
    vector_kind("grid_points", NAMED_FEATURES, no_signs(Geometry::Points));

/// The areas for which totals are reported.
pub(super) static ZONES: InputKind =
    vector_kind("zones", NAMED_FEATURES, no_signs(Geometry::Polygons));

/// The `boundary` of `[region]`.
pub(crate) static BOUNDARY: InputKind = vector_kind("boundary", &[VECTOR_KEYS], BOUNDARY_SIGNS);

/// The files of one `[[exclude]]`. They may be rasters too.
pub(crate) static EXCLUSION: InputKind = vector_kind(
    "exclude",
    &[VECTOR_KEYS, &["variable", "missing_value", "axes"]],
    EXCLUSION_SIGNS,
);

const LAND_SIGNS: LayerSigns = LayerSigns {
    geometry: Geometry::Polygons,
    fields: &[],
    // Natural Earth gives each feature its class.
    values: &[("featurecla", "Land"), ("featurecla", "Admin-0 country")],
    words: &[
        "coastline",
        "shoreline",
        "linea_de_costa",
        "linea_costa",
        "land_polygon",
        "gshhs",
        "gshhg",
    ],
    hints: &[
        "coast",
        "costa",
        "land",
        "tierra",
        "country",
        "countries",
        "pais",
    ],
};

const LAKE_SIGNS: LayerSigns = LayerSigns {
    geometry: Geometry::Polygons,
    fields: &[
        ("HydroLAKES", &["hylak_id"]),
        ("the Global Lakes and Wetlands Database", &["glwd_id"]),
    ],
    values: &[
        ("featurecla", "Lake"),
        ("featurecla", "Alkaline Lake"),
        ("featurecla", "Reservoir"),
    ],
    words: &[
        "hydrolakes",
        "waterbodies",
        "water_bodies",
        "cuerpos_de_agua",
    ],
    // A study area or a park is often named after one lake, so these yield to any other word.
    hints: &["lakes", "lagos", "reservoirs", "embalses"],
};

const PORT_SIGNS: LayerSigns = LayerSigns {
    geometry: Geometry::Points,
    fields: &[(
        "the World Port Index",
        &["main_port_name", "world_port_index_number", "harborsize"],
    )],
    values: &[("featurecla", "Port")],
    words: &[
        "port", "seaport", "puerto", "harbor", "harbour", "pub_150", "wpi",
    ],
    hints: &[],
};

const BOUNDARY_SIGNS: LayerSigns = LayerSigns {
    geometry: Geometry::Polygons,
    fields: &[(
        "Marine Regions",
        &["pol_type", "mrgid_eez", "mrgid_ter1", "iso_ter1"],
    )],
    values: &[],
    words: &[
        "eez",
        "zee",
        "exclusive_economic",
        "economic_zone",
        "economica_exclusiva",
        "zona_economica",
        "study_area",
        "area_de_estudio",
        "area_estudio",
        "zona_de_estudio",
        "aoi",
    ],
    hints: &["boundary", "boundaries", "limite", "region"],
};

const EXCLUSION_SIGNS: LayerSigns = LayerSigns {
    geometry: Geometry::Any,
    fields: &[(
        "a register of protected areas",
        &["wdpaid", "wdpa_pid", "iucn_cat", "desig_eng"],
    )],
    values: &[],
    words: &[
        "wdpa",
        "wdoecm",
        "cdda",
        "anp",
        "mpa",
        "ramsar",
        "natura_2000",
        "protected",
        "protectedarea",
        "protection",
        "protegida",
        "protegido",
        "proteccion",
        "exclude",
        "excluded",
        "exclusion",
        "excluida",
        "excluido",
        "excluir",
        "national_park",
        "marine_park",
        "parque_nacional",
        "parque_marino",
        "marine_reserve",
        "nature_reserve",
        "biosphere_reserve",
        "reserva_marina",
        "reserva_natural",
        "biosfera",
        "sanctuary",
        "santuario",
    ],
    hints: &[],
};

/// The keys of a layer whose features have names.
const NAMED_FEATURES: &[&[&str]] = &[VECTOR_KEYS, &["field"]];

/// The signs of a kind that is never guessed.
const fn no_signs(geometry: Geometry) -> LayerSigns {
    LayerSigns {
        geometry,
        fields: &[],
        values: &[],
        words: &[],
        hints: &[],
    }
}

const fn vector_kind(
    key: &'static str,
    shared_keys: &'static [&'static [&'static str]],
    signs: LayerSigns,
) -> InputKind {
    InputKind {
        key,
        shared_keys,
        own_keys: None,
        file_keys: &[],
        content: Content::Features(signs),
        raster_signs: None,
        request: None,
    }
}
