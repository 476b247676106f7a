//! The atlas's grids as input files.

use std::path::Path;

use super::climate::{
    AIR_TEMPERATURE, DEPTHS_M, OCEAN_YEAR, SEA_WIND, SEA_WIND_HEIGHT_M, SUNSHINE, ocean_node_c,
};
use super::packed::PackedGrid;
use super::relief::RELIEF;
use crate::error::Result;
use crate::grid::{Bounds, NodeIndex, Window};
use crate::grid_file::{Attributes, Axes, GridFile, Storage, TimeAxis};

const MONTHS: [usize; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
/// The relief reaches 2° past a box, to show the shores and the routes around it.
const RELIEF_MARGIN_NODES: i64 = 20;
/// A gap in a climate is filled from up to 1.5 nodes away.
const CLIMATE_MARGIN_NODES: i64 = 2;
const OCEAN_RESOLUTION_K: f64 = 0.01;
const OVER_YEARS: (&str, &str) = (
    "cell_methods",
    "time: mean within years time: mean over years",
);
const GLDAS_CREDIT: &str =
    "NASA GLDAS Noah 0.25°, mean of 2010-2018, as reduced by T. Karin (pvcz)";
const GLDAS_TERMS: &str = "NASA data, free to use; the package pvcz is under the MIT licence";
const FERRET_TERMS: &str = "Public domain; distributed with NOAA PMEL's Ferret";

/// One of the atlas's grids.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layer {
    Relief,
    OceanTemperature,
    SeaWind,
    Sunshine,
    AirTemperature,
}

/// What the file of a layer says of itself.
struct Description {
    name: &'static str,
    title: &'static str,
    credit: &'static str,
    terms: &'static str,
    variable: &'static str,
    attributes: Attributes<'static>,
    /// Its values are stored as whole multiples of this.
    resolution: f64,
}

impl Layer {
    /// Writes the nodes that enclose `bounds`, with a margin, as a NetCDF file.
    pub(crate) fn write(self, bounds: Bounds, path: &Path) -> Result<()> {
        let margin = match self {
            Self::Relief => RELIEF_MARGIN_NODES,
            _ => CLIMATE_MARGIN_NODES,
        };
        let window = self.grid().window(bounds, margin);
        let mut file = self.create(&window, path)?;
        file.put(self.description().variable, 0, &self.values(&window))?;
        file.close()
    }

    /// Whether any node that encloses `bounds` has a value. For the ocean, that is at the surface.
    pub(crate) fn has_data(self, bounds: Bounds) -> bool {
        let window = self.grid().window(bounds, 0);
        self.grid().values(0, &window).any(|value| !value.is_nan())
    }

    fn grid(self) -> &'static PackedGrid {
        match self {
            Self::Relief => &RELIEF,
            Self::OceanTemperature => &OCEAN_YEAR,
            Self::SeaWind => &SEA_WIND,
            Self::Sunshine => &SUNSHINE,
            Self::AirTemperature => &AIR_TEMPERATURE,
        }
    }

    fn create(self, window: &Window, path: &Path) -> Result<GridFile> {
        let place = |column, row| self.grid().place(NodeIndex { column, row });
        let lon = Vec::from_iter(window.columns.clone().map(|column| place(column, 0).lon));
        let lat = Vec::from_iter(window.rows.clone().map(|row| place(0, row).lat));
        let is_monthly = matches!(self, Self::OceanTemperature | Self::SeaWind);
        let axes = Axes {
            time: is_monthly.then_some(TimeAxis::Months(&MONTHS)),
            depth_m: (self == Self::OceanTemperature).then_some(&DEPTHS_M[..]),
            lat: &lat,
            lon: &lon,
        };

        let description = self.description();
        let attributes = [
            ("seascreen_atlas", description.name),
            ("title", description.title),
            ("source", description.credit),
            ("license", description.terms),
        ];
        let storage = Storage::Packed {
            scale: description.resolution,
            offset: 0.0,
        };
        let long_name = format!("wind speed at {SEA_WIND_HEIGHT_M} m");
        let mut meaning = description.attributes.to_vec();
        if self == Self::SeaWind {
            meaning.push(("long_name", &long_name));
        }

        let mut file = GridFile::create(path, &axes, &attributes)?;
        file.add(description.variable, storage, &meaning)?;
        Ok(file)
    }

    /// The values by month, level, row and column, as far as the layer has those axes.
    fn values(self, window: &Window) -> Vec<f32> {
        let mut values = Vec::new();
        if self == Self::OceanTemperature {
            for month in MONTHS {
                for level in 0..DEPTHS_M.len() {
                    let celsius = |node| never_zero(ocean_node_c(node, level, Some(month)));
                    values.extend(window.nodes().map(celsius));
                }
            }
        } else {
            for plane in 0..self.grid().planes() {
                values.extend(self.grid().values(plane, window));
            }
        }
        if self == Self::SeaWind {
            drop_calm_nodes(&mut values, window.len());
        }
        values
    }

    fn description(self) -> Description {
        match self {
            Self::Relief => Description {
                name: "relief",
                title: "Coarse relief at 0.1°, from seascreen's atlas",
                credit: "NOAA ETOPO1 at 0.1°, with the ice sheets of ETOPO5",
                terms: "Public domain",
                variable: "elevation",
                attributes: &[
                    ("standard_name", "height_above_mean_sea_level"),
                    ("units", "m"),
                    ("positive", "up"),
                ],
                resolution: 1.0,
            },
            Self::OceanTemperature => Description {
                name: "ocean_temperature",
                title: "Coarse monthly ocean temperature at 1°, from seascreen's atlas",
                credit: "NOAA's Levitus climatology at 1°, with the months of the World Ocean \
                         Atlas at 2°",
                terms: FERRET_TERMS,
                variable: "sea_water_temperature",
                attributes: &[
                    ("standard_name", "sea_water_temperature"),
                    ("units", "degree_Celsius"),
                    OVER_YEARS,
                ],
                resolution: OCEAN_RESOLUTION_K,
            },
            Self::SeaWind => Description {
                name: "sea_wind",
                title: "Coarse monthly wind at sea at 2°, from seascreen's atlas",
                credit: "NOAA's COADS climatology of ships' reports at 2°",
                terms: FERRET_TERMS,
                variable: "wind_speed",
                attributes: &[
                    ("standard_name", "wind_speed"),
                    ("units", "m s-1"),
                    OVER_YEARS,
                ],
                resolution: 0.01,
            },
            Self::Sunshine => Description {
                name: "sunshine",
                title: "Coarse yearly sunshine on land at 0.25°, from seascreen's atlas",
                credit: GLDAS_CREDIT,
                terms: GLDAS_TERMS,
                variable: "ghi",
                attributes: &[
                    ("long_name", "global horizontal solar radiation"),
                    ("units", "kWh/m2/day"),
                ],
                resolution: 0.01,
            },
            Self::AirTemperature => Description {
                name: "air_temperature",
                title: "Coarse yearly air temperature on land at 0.25°, from seascreen's atlas",
                credit: GLDAS_CREDIT,
                terms: GLDAS_TERMS,
                variable: "air_temperature",
                attributes: &[
                    ("standard_name", "air_temperature"),
                    ("units", "degree_Celsius"),
                ],
                resolution: 0.1,
            },
        }
    }
}

/// Deep polar water can round to 0 °C all year, which a reader would take for a fill.
fn never_zero(celsius: f32) -> f32 {
    let step_k = OCEAN_RESOLUTION_K as f32;
    if celsius.abs() < step_k {
        step_k.copysign(celsius)
    } else {
        celsius
    }
}

/// A month's mean wind of 0 comes from a ship or two, so its node has no climate in any month.
fn drop_calm_nodes(months_m_s: &mut [f32], nodes: usize) {
    for node in 0..nodes {
        let indices = (node..months_m_s.len()).step_by(nodes);
        if indices.clone().any(|index| months_m_s[index] == 0.0) {
            for index in indices {
                months_m_s[index] = f32::NAN;
            }
        }
    }
}
