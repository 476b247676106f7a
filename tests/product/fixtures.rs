//! Synthetic inputs whose right answers are known by construction.

use crate::harness::Workspace;

/// A regular grid: west, south, east and north edges, and the step, in degrees.
#[derive(Clone, Copy)]
pub struct Mesh(pub [f64; 4], pub f64);

impl Mesh {
    /// The centres along an axis: 0 for longitude, 1 for latitude.
    pub fn centres(self, axis: usize) -> Vec<f64> {
        let Self(edges, step) = self;
        (0..((edges[axis + 2] - edges[axis]) / step).round() as usize)
            .map(|at| edges[axis] + (at as f64 + 0.5) * step)
            .collect()
    }
}

/// A variable's name and unit, and its value at a longitude, latitude, depth and step.
pub type Variable<'a> = (&'a str, &'a str, &'a dyn Fn(f64, f64, f64, usize) -> f64);

/// Writes a CF file. It has a depth axis if there are `depths`, and a time axis if there are
/// `hours` since 2021.
pub fn write_grid(
    workspace: &Workspace,
    name: &str,
    mesh: Mesh,
    depths: &[f64],
    hours: &[f64],
    variables: &[Variable],
) {
    // A child that another test is starting may still hold the lock of an earlier file.
    let _ = std::fs::remove_file(workspace.path(name));
    let mut file = netcdf::create(workspace.path(name)).unwrap();
    let lons = mesh.centres(0);
    let lats = mesh.centres(1);
    let axes = [
        ("time", "hours since 2021-01-01", hours),
        ("depth", "m", depths),
        ("lat", "degrees_north", &lats),
        ("lon", "degrees_east", &lons),
    ];
    let axes: Vec<_> = axes
        .into_iter()
        .filter(|(.., values)| !values.is_empty())
        .collect();

    for (name, units, values) in &axes {
        file.add_dimension(name, values.len()).unwrap();
        let mut axis = file.add_variable::<f64>(name, &[name]).unwrap();
        axis.put_attribute("units", *units).unwrap();
        axis.put_values(values, ..).unwrap();
    }

    for (name, units, value) in variables {
        let mut values = Vec::new();
        for (step, level) in (0..hours.len().max(1))
            .flat_map(|step| (0..depths.len().max(1)).map(move |level| (step, level)))
        {
            let depth = depths.get(level).copied().unwrap_or(0.0);
            values.extend(lats.iter().flat_map(|&lat| {
                lons.iter()
                    .map(move |&lon| value(lon, lat, depth, step) as f32)
            }));
        }
        let mut variable = file
            .add_variable::<f32>(name, &axes.iter().map(|axis| axis.0).collect::<Vec<_>>())
            .unwrap();
        variable.put_attribute("units", *units).unwrap();
        variable.put_values(&values, ..).unwrap();
    }
}

pub fn write_relief(workspace: &Workspace, mesh: Mesh, elevation_m: impl Fn(f64, f64) -> f64) {
    write_grid(
        workspace,
        "relief.nc",
        mesh,
        &[],
        &[],
        &[("elevation", "m", &|lon, lat, _, _| elevation_m(lon, lat))],
    );
}

/// The box of [`coast`].
pub const BOX: [f64; 4] = [-94.0, 10.0, -88.0, 15.0];
/// The shore of [`coast`] is this parallel, with land to the north.
pub const SHORE_LAT: f64 = 14.0;

/// The yearly mean of the temperature difference from 20 to 1000 m in [`coast`]. The difference is
/// 1 K more in January, and 1 K less in July.
pub fn mean_gradient_k(lon: f64) -> f64 {
    22.0 + 0.25 * (lon + 91.0)
}

/// A straight coast whose sea deepens by 1000 m a degree, with a year of temperature, waves and
/// wind, and a `p.toml` with one plant of each. Cells are `step` degrees wide.
pub fn coast(step: f64) -> Workspace {
    let workspace = Workspace::new();
    let wide = Mesh([-95.0, 9.0, -87.0, 16.0], 0.5);
    write_relief(&workspace, Mesh(BOX, step), |_, lat| {
        if lat < SHORE_LAT {
            1000.0 * (lat - SHORE_LAT)
        } else {
            50.0
        }
    });

    let months: Vec<f64> = [15, 45, 74, 105, 135, 166, 196, 227, 258, 288, 319, 349]
        .map(|day| f64::from(24 * day))
        .into();
    let temperature = |lon: f64, _, depth: f64, month: usize| {
        if depth < 100.0 {
            5.0 + mean_gradient_k(lon) + (month as f64 * std::f64::consts::PI / 6.0).cos()
        } else {
            5.0
        }
    };
    write_grid(
        &workspace,
        "temperature.nc",
        wide,
        &[0.0, 50.0, 900.0, 1100.0],
        &months,
        &[("thetao", "degC", &temperature)],
    );

    let hours: Vec<f64> = (0..730).map(|step| f64::from(12 * step)).collect();
    let swing = |step: usize| (0.7 * step as f64).sin();
    let height = |lon: f64, _, _, step| 2.0 + 0.05 * (lon + 91.0) + 0.5 * swing(step);
    write_grid(
        &workspace,
        "waves.nc",
        wide,
        &[],
        &hours,
        &[("swh", "m", &height), ("mwp", "s", &|_, _, _, _| 9.0)],
    );
    let speed = |lon: f64, step| 9.0 - 0.2 * (lon + 91.0) + 4.0 * swing(step);
    let east = |lon, _, _, step| 0.6 * speed(lon, step);
    let north = |lon, _, _, step| -0.8 * speed(lon, step);
    write_grid(
        &workspace,
        "wind.nc",
        wide,
        &[],
        &hours,
        &[("u100", "m s-1", &east), ("v100", "m s-1", &north)],
    );

    workspace.write(
        "p.toml",
        "version = 1\n\
         [inputs]\n\
         bathymetry = 'relief.nc'\n\
         ocean_temperature = 'temperature.nc'\n\
         waves = 'waves.nc'\n\
         wind = 'wind.nc'\n\
         [plants.otec]\n\
         model = 'otec-closed'\n\
         [plants.wave]\n\
         model = 'wave'\n\
         [plants.wind]\n\
         model = 'wind'\n\
         turbine = 'iea_15mw'\n",
    );
    workspace
}
