//! For tests: seeded random wind records, on which each kernel is compared with its scalar twin.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    Observation, Profile, ROUGHNESS, WEIBULL_SHAPE, WIND, weibull_scale, wind_east, wind_north,
    wind_speed,
};
use crate::cell::Surface;
use crate::error::Result;
use crate::record::{Quantity, Record, Sampling, Source, Step, Time, Timeline};
use crate::resource::atmosphere::{AIR_TEMPERATURE, SURFACE_PRESSURE};
use crate::resource::sweep::{LANES, Lanes, Sweep, Values, of_lane};
use crate::resource::{
    Climate, Node, Reduction, ReductionRegistry, ReductionShape, ResourceSettings,
};
use crate::testing::assert_near;

/// The nodes fill one sweep and a part of a second, which are read in different ways.
const NODES: usize = LANES + 3;
const STEPS: usize = 60;
const SEED: u64 = 2023;
/// No record has a level at this height, so the wind must always be extrapolated.
const HEIGHT_M: f64 = 110.0;
/// The share of values that are missing.
const GAP_SHARE: f64 = 0.01;
/// This node lacks half its values, and so has no results.
const SPARSE_NODE: usize = 7;

/// A quantity, and the range from which its values are drawn.
type QuantityRange = (Quantity, std::ops::Range<f32>);

/// A record of random values with a few gaps, at more nodes than a sweep holds.
pub(crate) struct SyntheticRecord {
    pub(crate) name: &'static str,
    record: Record,
    /// For each of the record's quantities, the values of all nodes, step after step.
    planes: Vec<Vec<f32>>,
}

impl SyntheticRecord {
    /// The nodes that the tests compare, which include both ends of both sweeps.
    pub(crate) const SAMPLE_NODES: [usize; 6] = [0, SPARSE_NODE, 64, LANES - 1, LANES, NODES - 1];

    /// Records that between them take every kind of level, height law and step.
    pub(crate) fn of_every_kind() -> Vec<Self> {
        let reanalysis = [
            (wind_east(10.0), -11.0..11.0),
            (wind_north(10.0), -11.0..11.0),
            (wind_east(100.0), -18.0..18.0),
            (wind_north(100.0), -18.0..18.0),
            (AIR_TEMPERATURE, -10.0..35.0),
            (SURFACE_PRESSURE, 80_000.0..103_000.0),
        ];
        let rough_ground = [(wind_speed(10.0), -1.0..20.0), (ROUGHNESS, -0.5..4.0)];
        let means = [(wind_speed(50.0), 2.0..12.0)];
        let distributions = [(weibull_scale(100.0), 3.0..12.0), (WEIBULL_SHAPE, 0.4..3.5)];
        vec![
            Self::new("two levels and air", Sampling::Instant, &reanalysis),
            Self::new("one level and roughness", Sampling::Instant, &rough_ground),
            Self::new("mean speeds", Sampling::Mean, &means),
            Self::new("scales and shapes", Sampling::Mean, &distributions),
        ]
    }

    fn new(name: &'static str, sampling: Sampling, ranges: &[QuantityRange]) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(SEED);
        let mut quantities = Vec::new();
        let mut planes = Vec::new();
        for (quantity, range) in ranges {
            let mut plane = Vec::new();
            for index in 0..STEPS * NODES {
                let is_sparse = index % NODES == SPARSE_NODE;
                if random.random_bool(if is_sparse { 0.5 } else { GAP_SHARE }) {
                    plane.push(f32::NAN);
                } else {
                    plane.push(random.random_range(range.clone()));
                }
            }
            quantities.push(*quantity);
            planes.push(plane);
        }

        let timeline = Timeline {
            steps: (0..STEPS).map(step).collect(),
            spacing_hours: None,
        };
        let record = Record {
            quantities,
            timeline,
            sampling,
            interval_hours: 0.0,
        };
        Self {
            name,
            record,
            planes,
        }
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.record.timeline.steps
    }

    /// Its profile on land, with the default settings.
    pub(crate) fn profile(&self) -> Profile {
        let settings = ResourceSettings::default();
        let mut registry = ReductionRegistry::new(self, &settings);
        Profile::new(&mut registry, WIND, &settings, HEIGHT_M, Surface::Land).unwrap()
    }

    /// The planes that a reduction reads, each from `first_node` on.
    fn planes_from(&self, shape: &ReductionShape, first_node: usize) -> Vec<&[f32]> {
        let mut planes = Vec::new();
        for wanted in &shape.quantities {
            let mut quantities = self.record.quantities.iter();
            let index = quantities.position(|quantity| quantity == wanted).unwrap();
            planes.push(&self.planes[index][first_node..]);
        }
        planes
    }

    /// One node's record, as a scalar twin takes it.
    pub(crate) fn observations(&self, shape: &ReductionShape, node: usize) -> Vec<Observation> {
        let planes = self.planes_from(shape, node);
        let mut observations = Vec::new();
        for &step in self.steps() {
            let values = planes.iter().map(|plane| plane[step.index * NODES].into());
            observations.push(Observation {
                step,
                values: values.collect(),
            });
        }
        observations
    }

    /// Lends `work` the sweep that holds `node`, as a kernel takes it.
    pub(crate) fn with_sweep<T>(
        &self,
        shape: &ReductionShape,
        node: usize,
        pass: usize,
        work: impl FnOnce(&Sweep) -> T,
    ) -> T {
        let first_node = node - node % LANES;
        work(&Sweep {
            pass,
            steps: self.steps(),
            values: Values::Planes {
                planes: &self.planes_from(shape, first_node),
                nodes: LANES.min(NODES - first_node),
                stride: NODES,
            },
        })
    }

    /// A reduction's results at one node, by its kernel.
    pub(crate) fn reduce(&self, reduction: &dyn Reduction, node: usize) -> Vec<f64> {
        let shape = reduction.shape();
        let mut sums = vec![Lanes::all(0.0); shape.sums];
        for pass in 0..shape.passes {
            self.with_sweep(&shape, node, pass, |sweep| {
                reduction.sweep(sweep, &mut sums)
            });
        }

        let anywhere = Node {
            lon: 0.0,
            lat: 0.0,
            depth_m: None,
        };
        let mut results = vec![f64::NAN; shape.results];
        reduction.finish(anywhere, &of_lane(&sums, node % LANES), &mut results);
        results
    }
}

impl Climate for SyntheticRecord {
    fn record(&self, _: Source) -> Option<&Record> {
        Some(&self.record)
    }

    fn remedy(&self, _: Source) -> String {
        String::new()
    }

    fn at(&self, reduction: &dyn Reduction, _: f64, _: f64) -> Result<Option<Vec<f64>>> {
        Ok(Some(self.reduce(reduction, 0)))
    }
}

/// The steps are 25 hours apart, so that they cover every hour of the day in three months. Their
/// weights differ, so that an unweighted mean would show.
fn step(index: usize) -> Step {
    let hours_into_year = 25 * index;
    let day = hours_into_year / 24;
    Step {
        index,
        hours: (1 + index % 3) as f64,
        month: Some(day / 30),
        time: Some(Time {
            seconds: 3600 * hours_into_year as i64,
            year: 0,
            day_of_year: (day + 1) as f64,
            hour: (hours_into_year % 24) as f64,
        }),
    }
}

/// Asserts that a kernel's values are NaN where its twin's are, and otherwise within `tolerance`.
/// That is relative for values above 1.
#[track_caller]
pub(crate) fn assert_agrees(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (index, (&found, &expected)) in found.iter().zip(expected).enumerate() {
        if !(found.is_nan() && expected.is_nan()) {
            let allowed = tolerance * expected.abs().max(1.0);
            assert_near(found, expected, allowed, &format!("{what}, value {index}"));
        }
    }
}
