//! The wave energy converters that are known by name.

use super::reference_costs::ReferenceCosts;
use crate::plant::DeviceDescription;

/// The default converter.
pub(super) const RM3: &str = "rm3";

/// What is published of a converter.
pub(super) struct Device {
    pub(super) name: &'static str,
    pub(super) rated_kw: f64,
    pub(super) min_depth_m: f64,
    pub(super) max_depth_m: f64,
    pub(super) mass: Option<DeviceMass>,
    /// Its power matrix. Only those with an open licence are built in.
    pub(super) matrix_csv: Option<&'static str>,
    pub(super) costs: Option<ReferenceCosts>,
}

/// What one converter is made of.
#[derive(Clone, Copy)]
pub(super) struct DeviceMass {
    pub(super) steel_t: f64,
    pub(super) ballast_t: f64,
}

/// The three reference models are those of NREL's System Advisor Model. The depths of RM5 are its
/// design range, and those of RM3 and RM6 are assumed. The depths and masses of AWS and of the 7 MW
/// Wave Dragon follow Sánchez Carranza (2022). The depths of the last three are only indicative.
pub(super) const DEVICES: [Device; 8] = [
    Device {
        name: RM3,
        rated_kw: 286.0,
        min_depth_m: 40.0,
        max_depth_m: 100.0,
        mass: Some(DeviceMass {
            steel_t: 687.0,
            ballast_t: 0.0,
        }),
        matrix_csv: Some(include_str!("../../../tables/power_matrix_rm3.csv")),
        costs: Some(ReferenceCosts::RM3),
    },
    Device {
        name: "rm5",
        rated_kw: 360.0,
        min_depth_m: 50.0,
        max_depth_m: 100.0,
        mass: Some(DeviceMass {
            steel_t: 800.0,
            ballast_t: 0.0,
        }),
        matrix_csv: Some(include_str!("../../../tables/power_matrix_rm5.csv")),
        costs: Some(ReferenceCosts::RM5),
    },
    Device {
        name: "rm6",
        rated_kw: 350.5,
        min_depth_m: 40.0,
        max_depth_m: 100.0,
        mass: Some(DeviceMass {
            steel_t: 1809.0,
            ballast_t: 0.0,
        }),
        matrix_csv: Some(include_str!("../../../tables/power_matrix_rm6.csv")),
        costs: Some(ReferenceCosts::RM6),
    },
    Device {
        name: "aws",
        rated_kw: 2470.0,
        min_depth_m: 25.0,
        max_depth_m: 100.0,
        mass: Some(DeviceMass {
            steel_t: 1526.0,
            ballast_t: 0.0,
        }),
        matrix_csv: None,
        costs: None,
    },
    Device {
        name: "wave_dragon",
        rated_kw: 7000.0,
        min_depth_m: 25.0,
        max_depth_m: 50.0,
        mass: Some(DeviceMass {
            steel_t: 20_790.0,
            ballast_t: 12_210.0,
        }),
        matrix_csv: None,
        costs: None,
    },
    Device {
        name: "pelamis",
        rated_kw: 750.0,
        min_depth_m: 50.0,
        max_depth_m: 100.0,
        mass: None,
        matrix_csv: None,
        costs: None,
    },
    Device {
        name: "aquabuoy",
        rated_kw: 250.0,
        min_depth_m: 50.0,
        max_depth_m: 100.0,
        mass: None,
        matrix_csv: None,
        costs: None,
    },
    Device {
        name: "oyster",
        rated_kw: 291.0,
        min_depth_m: 10.0,
        max_depth_m: 15.0,
        mass: None,
        matrix_csv: None,
        costs: None,
    },
];

impl Device {
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        DEVICES.iter().find(|device| device.name == name)
    }

    fn description(&self) -> String {
        let mut description = format!(
            "{} kW, in {} to {} m of water",
            self.rated_kw, self.min_depth_m, self.max_depth_m
        );
        if self.matrix_csv.is_none() {
            description.push_str("; you supply its `power_matrix`");
        }
        description
    }
}

/// Each device's name and a line on it, for `seascreen list`.
pub(super) fn descriptions() -> Vec<DeviceDescription> {
    DEVICES
        .iter()
        .map(|device| DeviceDescription {
            name: device.name,
            description: device.description(),
        })
        .collect()
}
