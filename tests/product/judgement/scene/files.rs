//! One scene of sea temperature, waves and wind, written in any encoding.

use super::encoding::{Encoding, Format, Naming, Packing, Units, Vertical};
use crate::harness::Workspace;
use crate::inputs::writer::{At, Nc, Role, Store};

/// Two days of steps, three hours apart.
pub const STEPS: usize = 16;
const HOURS_APART: f64 = 3.0;
const DEPTHS_M: [f64; 4] = [0.0, 50.0, 800.0, 1200.0];
/// The nodes north of this latitude are land, and the sea's files mask them.
const LAND_LAT: f64 = 14.5;

// Each field is linear along every axis, with a different slope, so that bilinear resampling gives
// it exactly and no two axes can change places unseen.

pub fn temperature_c(lon: f64, lat: f64, depth_m: f64) -> f64 {
    28.0 + 0.2 * (lon + 91.0) - 0.3 * (lat - 12.0) - (0.02 + 0.0002 * (lon + 91.0)) * depth_m
}

pub fn wave_height_m(lon: f64, lat: f64, step: usize) -> f64 {
    2.0 + 0.05 * (lon + 91.0) - 0.1 * (lat - 12.0) + 0.04 * step as f64
}

pub fn wave_period_s(lon: f64, lat: f64, step: usize) -> f64 {
    9.0 - 0.1 * (lon + 91.0) + 0.2 * (lat - 12.0) - 0.05 * step as f64
}

pub fn wind_speed_m_s(lon: f64, lat: f64, step: usize) -> f64 {
    7.0 + 0.3 * (lon + 91.0) + 0.15 * (lat - 12.0) + 0.1 * step as f64
}

/// A variable of the scene.
struct Quantity {
    /// Its name at ECMWF or in GLORYS, its name at another provider, and its CF standard name.
    names: [&'static str; 3],
    /// The usual, metric and imperial units, each with its scale and offset from the usual one.
    units: [(&'static str, f64, f64); 3],
    /// The middle of its values, in the usual unit.
    middle: f64,
    value: fn(At) -> f64,
}

const SPEEDS: [(&str, f64, f64); 3] = [
    ("m s**-1", 1.0, 0.0),
    ("km/h", 3.6, 0.0),
    ("knots", 3600.0 / 1852.0, 0.0),
];

const TEMPERATURE: Quantity = Quantity {
    names: ["thetao", "water_temp", "sea_water_temperature"],
    units: [
        ("degrees_C", 1.0, 0.0),
        ("K", 1.0, 273.15),
        ("degF", 1.8, 32.0),
    ],
    middle: 16.0,
    value: |at| at_sea(at, temperature_c(at.lon, at.lat, at.depth)),
};
const HEIGHT: Quantity = Quantity {
    names: ["swh", "VHM0", "sea_surface_wave_significant_height"],
    units: [
        ("m", 1.0, 0.0),
        ("cm", 100.0, 0.0),
        ("ft", 1.0 / 0.3048, 0.0),
    ],
    middle: 2.0,
    value: |at| at_sea(at, wave_height_m(at.lon, at.lat, at.step)),
};
const PERIOD: Quantity = Quantity {
    names: [
        "mwp",
        "VTM10",
        "sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment",
    ],
    units: [("s", 1.0, 0.0), ("seconds", 1.0, 0.0), ("sec", 1.0, 0.0)],
    middle: 9.0,
    value: |at| at_sea(at, wave_period_s(at.lon, at.lat, at.step)),
};
const EAST: Quantity = Quantity {
    names: ["u100", "U100M", "eastward_wind"],
    units: SPEEDS,
    middle: 5.0,
    value: |at| 0.6 * wind_speed_m_s(at.lon, at.lat, at.step),
};
const NORTH: Quantity = Quantity {
    names: ["v100", "V100M", "northward_wind"],
    units: SPEEDS,
    middle: -6.0,
    value: |at| -0.8 * wind_speed_m_s(at.lon, at.lat, at.step),
};

fn at_sea(at: At, value: f64) -> f64 {
    if at.lat < LAND_LAT { value } else { f64::NAN }
}

/// Writes the file of the input `key`, and returns its line for `[inputs]`.
pub fn write(workspace: &Workspace, key: &str, encoding: &Encoding) -> String {
    let quantities: &[Quantity] = match key {
        "ocean_temperature" => &[TEMPERATURE],
        "waves" => &[HEIGHT, PERIOD],
        _ => &[EAST, NORTH],
    };
    let name = format!("{key}.nc");
    let mut file = with_axes(workspace, &name, encoding, key == "ocean_temperature");
    for (index, quantity) in quantities.iter().enumerate() {
        file = with_variable(file, quantity, index, encoding);
    }

    // A standard name holds no height.
    if key == "wind" && encoding.naming == Naming::Standard {
        return format!("wind = {{ path = '{name}', height_m = 100 }}");
    }
    format!("{key} = '{name}'")
}

fn with_axes(workspace: &Workspace, name: &str, encoding: &Encoding, has_depth: bool) -> Nc {
    let mut file = match encoding.format {
        Format::Classic => Nc::classic(workspace, name),
        Format::Netcdf4 | Format::Deflated => Nc::new(workspace, name),
    };
    let [lon_name, lat_name] = encoding.axis_names;
    for role in encoding.order {
        file = match role {
            Role::Lon => file.axis(role, lon_name, &longitudes(encoding), "units=degrees_east"),
            Role::Lat => file.axis(role, lat_name, &latitudes(encoding), "units=degrees_north"),
            Role::Time => file.time(&times(encoding), encoding.time.attributes),
            Role::Depth if has_depth => with_depth_axis(file, encoding.vertical),
            Role::Depth | Role::Other => file,
        };
    }
    if encoding.format == Format::Deflated {
        file.deflated(&[3, 5, 4, 2])
    } else {
        file
    }
}

fn longitudes(encoding: &Encoding) -> Vec<f64> {
    let west = if encoding.longitudes_to_360 {
        265.0
    } else {
        -95.0
    };
    (0..9).map(|column| west + f64::from(column)).collect()
}

fn latitudes(encoding: &Encoding) -> Vec<f64> {
    let mut latitudes: Vec<f64> = (9..=16).map(f64::from).collect();
    if encoding.north_first {
        latitudes.reverse();
    }
    latitudes
}

fn times(encoding: &Encoding) -> Vec<f64> {
    let time = encoding.time;
    let hours = (0..STEPS).map(|step| HOURS_APART * step as f64);
    hours
        .map(|hours| time.start_of_2021 + time.per_hour * hours)
        .collect()
}

fn with_depth_axis(file: Nc, vertical: Vertical) -> Nc {
    let mut levels = DEPTHS_M;
    let mut attributes = "units=m;positive=down";
    match vertical {
        Vertical::MetresDown => {}
        Vertical::DeepestFirst => levels.reverse(),
        Vertical::MetresUp => {
            levels = levels.map(|depth_m| -depth_m);
            attributes = "units=m;positive=up";
        }
        Vertical::Centimetres => {
            levels = levels.map(|depth_m| 100.0 * depth_m);
            attributes = "units=centimeters;positive=down";
        }
    }
    file.axis(Role::Depth, "depth", &levels, attributes)
}

fn with_variable(file: Nc, quantity: &Quantity, index: usize, encoding: &Encoding) -> Nc {
    let (unit, scale, offset) = match encoding.units {
        Units::Usual => quantity.units[0],
        Units::Metric | Units::Unstated => quantity.units[1],
        Units::Imperial => quantity.units[2],
    };
    let mut attributes = Vec::new();
    if encoding.units != Units::Unstated {
        attributes.push(format!("units={unit}"));
    }

    let [ecmwf_name, other_name, standard_name] = quantity.names;
    let name = match encoding.naming {
        Naming::Ecmwf => ecmwf_name,
        Naming::Other => other_name,
        Naming::Standard | Naming::Opaque => ["first", "second"][index],
    };
    if encoding.naming == Naming::Standard {
        attributes.push(format!("standard_name={standard_name}"));
    }

    let store = match encoding.packing {
        Packing::FloatWithNan => Store::Float(f32::NAN),
        Packing::FloatWithFill => Store::Float(1e15),
        Packing::Short => Store::Packed(scale / 2000.0, scale * quantity.middle + offset),
    };
    let metres_per_level = if encoding.vertical == Vertical::Centimetres {
        0.01
    } else {
        1.0
    };
    file.variable(name, store, &attributes.join(";"), |at| {
        let at = At {
            depth: metres_per_level * at.depth,
            ..at
        };
        scale * (quantity.value)(at) + offset
    })
}
