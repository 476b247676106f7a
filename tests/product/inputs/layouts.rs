//! One data set, written in layouts drawn at random, gives the same rasters.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::writer::{At, FLOAT, Nc, Role, Store};
use super::*;
use crate::harness::Raster;

/// A step every five days makes a year.
const STEPS: usize = 73;
const LAYERS: [&str; 7] = [
    "depth",
    "distance_to_shore",
    "delta_t_mean",
    "delta_t_min",
    "wave_power",
    "wind_speed",
    "wind_power_density",
];

#[derive(Debug, Clone)]
struct Layout {
    order: Vec<Role>,
    /// Longitude, latitude, depth and time.
    reversed: [bool; 4],
    /// Longitudes run for a whole turn from here, which may cut the area in two.
    seam: f64,
    other_units: bool,
    /// How each file is packed. Zero means that it is not packed.
    packing: [u8; 3],
    /// This is `None` for NetCDF-3.
    chunks: Option<[usize; 4]>,
    /// Units of time, their origin's hours before 2021, and the hours in one.
    clock: (&'static str, f64, f64),
    files: usize,
    interleaved: bool,
}

fn layouts() -> impl Strategy<Value = Layout> {
    let clocks = vec![
        (
            "units=hours since 1900-01-01 00:00:00.0;calendar=gregorian",
            1_060_680.0,
            1.0,
        ),
        (
            "units=seconds since 1970-01-01;calendar=proleptic_gregorian",
            447_072.0,
            1.0 / 3600.0,
        ),
        (
            "units=days since 2001-1-1;calendar=noleap",
            20.0 * 8760.0,
            24.0,
        ),
        (
            "units=minutes since 2020-12-31T18:00:00-06:00",
            0.0,
            1.0 / 60.0,
        ),
    ];
    let order = Just(vec![Role::Time, Role::Depth, Role::Lat, Role::Lon]).prop_shuffle();
    let storage = (
        any::<bool>(),
        [0..3u8, 0..3u8, 0..3u8],
        prop::option::of([1..9usize, 1..9, 1..9, 1..9]),
    );
    (
        order,
        any::<[bool; 4]>(),
        select(vec![-180.0, 0.0, 20.0, -3.0]),
        storage,
        select(clocks),
        1..=3usize,
        any::<bool>(),
    )
        .prop_map(
            |(order, reversed, seam, (other_units, packing, chunks), clock, files, interleaved)| {
                Layout {
                    order,
                    reversed,
                    seam,
                    other_units,
                    packing,
                    chunks,
                    clock,
                    files,
                    interleaved,
                }
            },
        )
}

/// A variable's name, its usual unit, another with the scale and offset to it, its finest step, and
/// its values.
type Quantity = (
    &'static str,
    &'static str,
    (&'static str, f64, f64),
    f64,
    fn(At, f64) -> f64,
);

impl Layout {
    /// Writes quantities over a box across Greenwich. Their values are whole multiples of their
    /// finest step, so packing loses nothing.
    fn write(
        &self,
        workspace: &Workspace,
        stem: &str,
        step_deg: f64,
        roles: &[Role],
        quantities: &[Quantity],
    ) {
        let files = if roles.contains(&Role::Time) {
            self.files
        } else {
            1
        };
        for part in 0..files {
            let is_own = |step: &usize| {
                part == if self.interleaved {
                    step % files
                } else {
                    step * files / STEPS
                }
            };
            let (attributes, origin_hours, unit_hours) = self.clock;
            let mesh = Mesh([-4.0, 10.0, 3.0, 15.0], step_deg);
            // The order of the file names is the reverse of their order in time.
            let name = format!("{stem}_{}.nc", files - part);
            let mut file = if self.chunks.is_some() {
                Nc::new(workspace, &name)
            } else {
                Nc::classic(workspace, &name)
            };
            for role in self.order.iter().filter(|role| roles.contains(role)) {
                let stamp = |step: usize| (origin_hours + 120.0 * step as f64 + 60.0) / unit_hours;
                let in_range = |lon: &f64| self.seam + (lon - self.seam).rem_euclid(360.0);
                let (name, attributes, mut values): (_, _, Vec<f64>) = match role {
                    Role::Lon => (
                        "lon",
                        "units=degrees_east",
                        mesh.centres(0).iter().map(in_range).collect(),
                    ),
                    Role::Lat => ("lat", "units=degrees_north", mesh.centres(1)),
                    Role::Depth => ("depth", "units=m", vec![0.0, 50.0, 900.0, 1100.0]),
                    _ => (
                        "time",
                        attributes,
                        (0..STEPS).filter(is_own).map(stamp).collect(),
                    ),
                };
                values.sort_by(f64::total_cmp);
                if self.reversed[*role as usize] {
                    values.reverse();
                }
                file = file.axis(*role, name, &values, attributes);
            }
            if let Some(chunks) = self.chunks {
                file = file.deflated(&chunks);
            }
            for &(name, usual, other, finest, value) in quantities {
                let (units, scale, offset) = if self.other_units {
                    other
                } else {
                    (usual, 1.0, 0.0)
                };
                let store = match self.packing[part] {
                    0 => FLOAT,
                    kind => Store::Packed(
                        scale * finest / f64::from(kind),
                        offset + scale * finest * 100.0 * f64::from(kind),
                    ),
                };
                file = file.variable(name, store, &format!("units={units}"), |at| {
                    let season = ((at.time * unit_hours - origin_hours) / 1400.0).cos();
                    (value(at, season) / finest).round() * finest * scale + offset
                });
            }
        }
    }

    fn rasters(&self) -> Vec<Raster> {
        use Role::*;
        fn at_sea(at: At, value: f64) -> f64 {
            if at.lat > SHORE_LAT { f64::NAN } else { value }
        }
        let workspace = Workspace::new();
        let relief: Quantity = ("elevation", "m", ("km", 1e-3, 0.0), 1.0, |at, _| {
            elevation_m(at.lat) + 8.0 * at.lon
        });
        self.write(&workspace, "relief", 0.25, &[Lon, Lat], &[relief]);
        let water = |at: At, season: f64| {
            at_sea(
                at,
                28.0 - 0.021 * at.depth
                    + (0.31 * at.lon + 0.2 * season * at.lat) * f64::from(at.depth < 99.0),
            )
        };
        self.write(
            &workspace,
            "water",
            1.0,
            &[Lon, Lat, Depth, Time],
            &[("thetao", "degC", ("K", 1.0, 273.15), 0.01, water)],
        );
        let knots = ("knots", 3600.0 / 1852.0, 0.0);
        let weather: [Quantity; 4] = [
            ("swh", "m", ("cm", 100.0, 0.0), 0.01, |at, season| {
                at_sea(at, 2.0 + 0.13 * at.lon + season)
            }),
            ("mwp", "s", ("seconds", 1.0, 0.0), 0.01, |at, season| {
                at_sea(at, at.lat - 3.0 + season)
            }),
            ("u100", "m/s", knots, 0.01, |at, season| {
                at.lon + 6.0 * season
            }),
            ("v100", "m/s", knots, 0.01, |at, season| {
                at.lat - 6.0 - season
            }),
        ];
        self.write(&workspace, "weather", 0.5, &[Lon, Lat, Time], &weather);
        write_pipeline(
            &workspace,
            "bathymetry = 'relief_*'\n\
             ocean_temperature = 'water_*'\n\
             waves = 'weather_*'\n\
             wind = 'weather_*'",
        );
        let results = workspace.run("out", &[]);
        LAYERS
            .iter()
            .map(|layer| results.raster(&format!("resource/{layer}")))
            .collect()
    }
}

#[test]
fn every_layout_of_a_scene_gives_the_same_rasters() {
    let plain = Layout {
        order: vec![Role::Time, Role::Depth, Role::Lat, Role::Lon],
        reversed: [false; 4],
        seam: -180.0,
        other_units: false,
        packing: [0; 3],
        chunks: None,
        clock: (HOURS, 0.0, 1.0),
        files: 1,
        interleaved: false,
    };
    let expected = plain.rasters();
    assert!(expected.iter().all(|raster| raster.valid().count() > 300));

    let config = Config {
        cases: 16,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&layouts(), |layout| {
        for ((found, expected), layer) in layout.rasters().iter().zip(&expected).zip(LAYERS) {
            prop_assert_eq!(found.transform, expected.transform);
            for ((place, found), expected) in found.cells().zip(&expected.values) {
                // A float32 in kelvin is good to 3e-5 K.
                let same = found
                    .zip(*expected)
                    .map_or(found == *expected, |(a, b)| (a - b).abs() <= 1e-5 * b.abs());
                prop_assert!(same, "{layer} at {place:?} is {found:?}, not {expected:?}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
}
