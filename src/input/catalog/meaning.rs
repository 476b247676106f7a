//! What the providers' short names stand for, and the words that show a variable to be something
//! else.

use super::Description;
use crate::input::dataset::Variable;
use crate::input::units::Unit;

/// The quantity that one or more lists of known names stand for.
pub(super) struct Meaning {
    /// It applies to each list that holds one of these short names.
    lists: &'static [&'static str],
    /// A standard name of this quantity holds one of these phrases.
    marks: &'static [&'static str],
    /// A long name without a mark is of another quantity if it holds one of these.
    others: &'static [&'static str],
    /// These phrases make it a related quantity that cannot stand in for this one.
    variants: &'static [&'static [&'static str]],
}

/// These make any quantity a statistic of itself.
const STATISTICS: &[&str] = &[
    "anomaly",
    "anomalies",
    "anomalia",
    "standard_deviation",
    "standard_error",
    "uncertainty",
    "number_of_observations",
    "status_flag",
    "tendency",
];
/// `min` is not among these, since it is more often the minutes of a mean.
const EXTREMES: &[&str] = &["maximum", "minimum", "max", "maxima", "minima"];
/// The cell methods by which a step is neither an instant, nor a mean or a sum over time.
const TIME_STATISTICS: &[&str] = &[
    "time_maximum",
    "time_minimum",
    "time_range",
    "time_standard_deviation",
    "time_variance",
    "time_mean_of_upper_decile",
];
/// These place a quantity at a level that is no height above the surface.
const UPPER_AIR: &[&str] = &[
    "hpa",
    "mb",
    "mbar",
    "millibar",
    "millibars",
    "isobaric",
    "pressure_level",
    "pressure_levels",
    "pressure_surface",
    "model_level",
    "model_levels",
    "model_layer",
    "hybrid_level",
    "sigma",
    "tropopause",
];
/// These make a quantity of the waves that of one part of the sea state.
const PARTITIONS: &[&str] = &[
    "swell",
    "wind_wave",
    "wind_waves",
    "wind_sea",
    "windsea",
    "partition",
    "mar_de_fondo",
    "mar_de_viento",
];
const OTHER_RADIATION: &[&str] = &[
    "net",
    "clear_sky",
    "clearsky",
    "toa",
    "top_of_atmosphere",
    "top_of_the_atmosphere",
    "longwave",
    "long_wave",
    "thermal",
    "upwelling",
    "upward",
    "upwards",
    "reflected",
    "tilted",
    "photosynthetic",
    "photosynthetically",
];
/// A text with one of these names the parts of a whole, and not one part.
const WHOLES: &[&str] = &[
    "combined",
    "and_swell",
    "plus_swell",
    "swell_and",
    "wind_waves_swell",
    "wind_sea_swell",
    "and_diffuse",
    "plus_diffuse",
    "direct_diffuse",
    "diffuse_and",
];
const RADIATION_PARTS: &[&str] = &["direct", "diffuse", "beam"];

const WAVES: &[&str] = &["wave", "waves", "ola", "olas", "oleaje"];
const RADIATION: &[&str] = &[
    "shortwave",
    "short_wave",
    "solar",
    "radiation",
    "irradiance",
];

const MEANINGS: &[Meaning] = &[
    Meaning {
        lists: &["swh"],
        marks: &["wave", "waves", "significant"],
        others: &["snow", "ice", "heat", "sea_surface_height", "sea_level"],
        variants: &[
            PARTITIONS,
            EXTREMES,
            &["individual", "crest", "tenth", "wave_mean_height"],
        ],
    },
    Meaning {
        lists: &["mwp", "pp1d", "mp1", "mp2"],
        marks: &["period", "frequency", "periodo"],
        others: &["precipitation", "temperature"],
        variants: &[
            PARTITIONS,
            &["individual", "highest_wave", "maximum_period"],
        ],
    },
    Meaning {
        lists: &["mwd"],
        marks: WAVES,
        others: &["wind", "viento", "current", "currents", "corriente"],
        variants: &[PARTITIONS, &["spread", "spreading", "width"]],
    },
    Meaning {
        lists: &["cge"],
        marks: WAVES,
        others: &[],
        variants: &[PARTITIONS],
    },
    Meaning {
        lists: &["u10"],
        marks: &["wind", "winds", "windspeed", "viento"],
        others: &[
            "water",
            "seawater",
            "ocean",
            "current",
            "currents",
            "corriente",
            "ice",
            "stokes",
            "tidal",
            "barotropic",
            "settling",
        ],
        variants: &[
            UPPER_AIR,
            EXTREMES,
            &["gust", "gusts", "racha", "rachas", "rafaga", "rafagas"],
            &["stress", "friction", "shear", "geostrophic", "upward"],
            &["from_direction", "to_direction", "wind_direction"],
            &["power_density", "sea_water_velocity", "pa"],
        ],
    },
    Meaning {
        lists: &["t2m"],
        marks: &["air", "aire", "2_m", "2_metre", "2_meter"],
        others: &["sea", "water", "seawater", "ocean", "mar", "agua", "ice"],
        variants: &[
            UPPER_AIR,
            EXTREMES,
            &["soil", "skin", "sst", "land_surface_temperature"],
            &["dew", "dewpoint", "wet_bulb", "potential"],
        ],
    },
    Meaning {
        lists: &["thetao"],
        marks: &["temperature", "temp"],
        others: &["salinity", "density"],
        variants: &[&["air", "aire", "soil", "dew", "dewpoint", "ice_temperature"]],
    },
    Meaning {
        lists: &["salinity"],
        marks: &["salinity", "salt"],
        others: &["temperature", "density"],
        variants: &[&["ice_salinity", "flux"]],
    },
    Meaning {
        lists: &["sp"],
        marks: &["pressure"],
        others: &["speed", "salinity", "precipitation"],
        variants: &[&["sea_level", "msl", "sea_water", "vapor", "vapour"]],
    },
    Meaning {
        lists: &["roughness"],
        marks: &["roughness"],
        others: &[],
        variants: &[&["for_heat", "bottom", "sea_floor"]],
    },
    Meaning {
        lists: &["elevation", "dpt"],
        marks: &[
            "height",
            "altitude",
            "depth",
            "elevation",
            "bathymetry",
            "topography",
            "relief",
            "floor",
        ],
        others: &["temperature", "pressure", "wind"],
        variants: &[
            &[
                "geopotential",
                "mixed_layer",
                "boundary_layer",
                "snow_depth",
            ],
            &["sea_surface_height", "sea_surface_elevation", "wave_height"],
            &["significant_height", "isotherm", "thermocline"],
        ],
    },
    Meaning {
        lists: &["ssrd"],
        marks: RADIATION,
        others: &[],
        variants: &[OTHER_RADIATION, RADIATION_PARTS],
    },
    Meaning {
        lists: &["fdir"],
        marks: &["direct", "beam"],
        others: &["global", "flow_direction"],
        variants: &[OTHER_RADIATION, &["diffuse", "normal", "along_beam"]],
    },
    Meaning {
        lists: &["dni"],
        marks: &["direct", "beam", "normal"],
        others: &["global"],
        variants: &[OTHER_RADIATION, &["diffuse", "horizontal"]],
    },
    Meaning {
        lists: &["influx_diffuse"],
        marks: &["diffuse"],
        others: &["global", "direct"],
        variants: &[OTHER_RADIATION],
    },
];

/// WAVEWATCH III and the US NDFD describe these quantities of the whole sea as of "wind waves".
///
/// WAVEWATCH III does so in the standard names of its three mean periods (`w3ounfmetamd.F90`), and
/// once did in that of `cge`. GDAL calls the NDFD's height `WaveHeight` under either of its codes.
const WHOLE_SEA_AS_WIND_WAVES: [&str; 5] = ["t01", "t02", "t0m1", "cge", "WaveHeight"];

impl Meaning {
    /// The meaning of a list of short `names`, if it has one here.
    pub(super) fn of(names: &[&str]) -> Option<&'static Self> {
        MEANINGS
            .iter()
            .find(|meaning| meaning.lists.iter().any(|name| names.contains(name)))
    }

    /// The description by which `variable` is something else.
    pub(super) fn objection(&self, variable: &Variable) -> Option<Description> {
        if is_told_apart_later(variable) {
            return None;
        }
        let methods = Description::cell_methods_of(variable);
        if methods.says(TIME_STATISTICS) {
            return Some(methods);
        }

        let mut descriptions = Description::all_of(variable);
        descriptions.retain(|description| !is_providers_habit(variable, description));
        descriptions
            .into_iter()
            .find(|description| self.is_contradicted_by(description))
    }

    fn is_contradicted_by(&self, description: &Description) -> bool {
        let is_whole = description.says(WHOLES);
        let is_variant = self.variants.iter().any(|&phrases| {
            let names_a_part = phrases == PARTITIONS || phrases == RADIATION_PARTS;
            description.says(phrases) && !(is_whole && names_a_part)
        });
        if is_variant || description.says(STATISTICS) {
            return true;
        }
        if description.says(self.marks) {
            return false;
        }
        // One word under `standard_name` is more often a label than a name from CF's table.
        let is_from_table = description.is_standard_name() && description.text().contains('_');
        is_from_table || description.says(self.others)
    }
}

/// The recognisers know ERA5's precipitation and roughness by their unit, and net radiation by its
/// standard name.
fn is_told_apart_later(variable: &Variable) -> bool {
    let units = variable.units.as_deref().unwrap_or_default();
    let is_namesake = ["tp", "fsr"].contains(&variable.name.as_str())
        && Unit::Metre.conversion_from(units).is_some();
    is_namesake || variable.standard_name == "surface_net_downward_shortwave_flux"
}

/// Whether `description` is one that a provider is known to give to the whole sea.
pub(super) fn is_providers_habit(variable: &Variable, description: &Description) -> bool {
    WHOLE_SEA_AS_WIND_WAVES.contains(&variable.name.as_str())
        && description.says(&["wind_wave", "wind_waves"])
        && !description.says(WHOLES)
        && (description.is_standard_name() || variable.name == "WaveHeight")
}
