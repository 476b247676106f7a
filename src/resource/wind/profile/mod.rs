//! The vertical profile, which carries the wind from the levels of a record to one height.
//!
//! ```text
//! power law   v2 = v1 (z2 / z1)^α          log law   v2 = v1 ln(z2 / z0) / ln(z1 / z0)
//! ```
//!
//! This file chooses the level and the law. `scalar` applies them to one node, plainly, and
//! `kernel` to many nodes at once.

mod kernel;
#[cfg(test)]
mod scalar;

pub(crate) use kernel::WindLanes;
#[cfg(test)]
pub(crate) use scalar::{Observation, Wind};

use super::weibull::Weibull;
use super::{
    ROUGHNESS, WEIBULL_SHAPE, WIND, messages, weibull_scale, wind_east, wind_north, wind_speed,
};
use crate::cell::Surface;
use crate::error::{Error, Result};
use crate::record::{AT_ANY_HEIGHT, Quantity, Record, Sampling, Source};
use crate::resource::atmosphere::{AIR_TEMPERATURE, SURFACE_PRESSURE};
use crate::resource::{ReductionRegistry, ReductionShape, ResourceSettings};

/// The power law's exponents that are assumed where the data give none.
const DEFAULT_SHEAR_AT_SEA: f64 = 0.11;
const DEFAULT_SHEAR_ON_LAND: f64 = 0.143;
/// An exponent that two levels give is kept within these assumed bounds.
const MIN_SHEAR: f64 = 0.0;
const MAX_SHEAR: f64 = 0.5;

/// A roughness length from the record is at least this, so that it has a logarithm.
const MIN_ROUGHNESS_M: f64 = 1e-5;
/// The log law holds only above the roughness length, which is therefore kept this many times
/// lower than both heights.
const MIN_HEIGHT_OVER_ROUGHNESS: f64 = 3.0;

/// A node that has values for a smaller share of the record is taken to have no data.
const MIN_VALID_SHARE: f64 = 0.8;
/// This keeps rounding from failing a node that has exactly that share.
const SHARE_TOLERANCE: f64 = 1e-12;

/// The place of a series among the quantities that a profile reads.
type SeriesIndex = usize;

/// The series that give the wind at one height of the record.
#[derive(Debug, Clone, Copy, PartialEq)]
enum WindLevel {
    /// One series holds the speed, or the scale of its distribution.
    Speed(SeriesIndex),
    Components {
        east: SeriesIndex,
        north: SeriesIndex,
    },
}

/// How the speed changes from the nearest level to the height that is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
enum HeightLaw {
    /// The speed changes by the same factor everywhere.
    Uniform { factor: f64 },
    /// The power law, with each node's exponent from its mean speeds at two levels.
    MeasuredShear {
        second_level: WindLevel,
        second_level_m: f64,
    },
    /// The log law, with each step's own roughness length.
    Logarithmic { roughness: SeriesIndex },
}

/// What the level's value at a step stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
enum StepKind {
    /// It is the speed at an instant.
    Instant,
    /// Times `scale_per_value`, it is the scale of a Weibull distribution of an assumed shape.
    AssumedShape { shape: f64, scale_per_value: f64 },
    /// It is the scale of a Weibull distribution whose shape is in the record too.
    RecordedShape { shape: SeriesIndex },
}

/// The series from which the air's density follows.
#[derive(Debug, Clone, Copy, PartialEq)]
struct AirSeries {
    temperature: SeriesIndex,
    pressure: SeriesIndex,
}

/// How to get the wind at one height from a record.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Profile {
    /// The series that it reads. Those of a second level come last, as only one pass needs them.
    quantities: Vec<Quantity>,
    /// The record's level that is nearest to `height_m`.
    level: WindLevel,
    level_m: f64,
    height_m: f64,
    law: HeightLaw,
    step_kind: StepKind,
    air: Option<AirSeries>,
    record_hours: f64,
}

impl Profile {
    /// A reduction's running sums start with this many for [`measure_shear`](Self::measure_shear).
    pub(crate) const SHEAR_SUMS: usize = 2;
    /// The places of those sums, which are of speed times hours at each of the two levels.
    const LEVEL_SUM: usize = 0;
    const SECOND_LEVEL_SUM: usize = 1;

    /// The wind of `source` at `height_m`, by the height law and the Weibull shape in `settings`.
    pub(crate) fn new(
        registry: &mut ReductionRegistry,
        source: Source,
        settings: &ResourceSettings,
        height_m: f64,
        surface: Surface,
    ) -> Result<Self> {
        let record = registry.record(source)?;
        let levels_m = levels_by_nearness(record, height_m);
        let Some(&nearest_m) = levels_m.first() else {
            return Err(Error::system("a wind record has no level"));
        };
        let level_m = if nearest_m == AT_ANY_HEIGHT {
            height_m
        } else {
            nearest_m
        };

        let mut series = SeriesSelection {
            record,
            quantities: Vec::new(),
        };
        let level = series.add_level(nearest_m);
        let step_kind = series.add_shape(nearest_m, settings.weibull_k);
        let air = series.add_air();

        let law = if let Some(exponent) = settings.shear_exponent {
            let factor = power_law(level_m, height_m, exponent);
            HeightLaw::Uniform { factor }
        } else if let Some(roughness_m) = settings.roughness_m {
            let factor = log_law(level_m, height_m, roughness_m);
            HeightLaw::Uniform { factor }
        } else if let Some(law) = series.add_law(levels_m.get(1).copied(), level_m == height_m) {
            law
        } else {
            assume_shear(registry, level_m, height_m, surface)
        };

        let profile = Self {
            quantities: series.quantities,
            level,
            level_m,
            height_m,
            law,
            step_kind,
            air,
            record_hours: record.timeline.hours(),
        };
        if source == WIND {
            profile.warn_of_means(registry, record);
        }
        Ok(profile)
    }

    /// Says what is lost when the record holds means in place of instants.
    fn warn_of_means(&self, registry: &mut ReductionRegistry, record: &Record) {
        if let Some(shape) = self.common_shape() {
            registry.warn(messages::wind_spread_assumed(shape).about(WIND.key()));
        }
        let has_components = matches!(self.level, WindLevel::Components { .. });
        if record.sampling == Sampling::Mean && has_components {
            registry.warn(messages::wind_from_mean_components().about(WIND.key()));
        }
    }

    /// The same profile for a reduction that does not need the air's density.
    pub(crate) fn without_air(self) -> Self {
        Self { air: None, ..self }
    }

    pub(crate) fn has_air(&self) -> bool {
        self.air.is_some()
    }

    /// Whether each step is one speed, and not a distribution of speeds.
    pub(crate) fn is_instantaneous(&self) -> bool {
        self.step_kind == StepKind::Instant
    }

    /// The Weibull shape of every step, if they share one.
    pub(crate) fn common_shape(&self) -> Option<f64> {
        match self.step_kind {
            StepKind::AssumedShape { shape, .. } => Some(shape),
            StepKind::Instant | StepKind::RecordedShape { .. } => None,
        }
    }

    /// Whether the [`height_factor`](Self::height_factor) is known only once the whole record has
    /// been seen.
    pub(crate) fn needs_a_first_pass(&self) -> bool {
        matches!(self.law, HeightLaw::MeasuredShear { .. }) && self.level_m != self.height_m
    }

    /// The shape of a reduction that sweeps this profile.
    pub(crate) fn reduction_shape(
        &self,
        source: Source,
        sums: usize,
        results: usize,
    ) -> ReductionShape {
        let first_pass_only = match self.law {
            HeightLaw::MeasuredShear { second_level, .. } => match second_level {
                WindLevel::Speed(_) => 1,
                WindLevel::Components { .. } => 2,
            },
            HeightLaw::Uniform { .. } | HeightLaw::Logarithmic { .. } => 0,
        };
        ReductionShape {
            sweeps: true,
            first_pass_only,
            ..ReductionShape::new(source, self.quantities.clone(), sums, results)
        }
    }

    /// The power law's exponent between the level and the height, given a node's running sums. It
    /// is NaN where there is no single exponent.
    pub(super) fn shear_exponent(&self, sums: &[f64]) -> f64 {
        match self.law {
            HeightLaw::Uniform { factor } => factor.ln() / (self.height_m / self.level_m).ln(),
            HeightLaw::MeasuredShear { second_level_m, .. } => {
                let at_level = sums[Self::LEVEL_SUM];
                let at_second_level = sums[Self::SECOND_LEVEL_SUM];
                if at_level * at_second_level <= 0.0 {
                    return DEFAULT_SHEAR_AT_SEA;
                }
                let speed_ratio = at_level / at_second_level;
                let height_ratio = self.level_m / second_level_m;
                (speed_ratio.ln() / height_ratio.ln()).clamp(MIN_SHEAR, MAX_SHEAR)
            }
            HeightLaw::Logarithmic { .. } => f64::NAN,
        }
    }

    /// The factor that carries the speeds of [`each_step`](Self::each_step) to the height, given a
    /// node's running sums.
    pub(crate) fn height_factor(&self, sums: &[f64]) -> f64 {
        match self.law {
            HeightLaw::Uniform { factor } => factor,
            HeightLaw::MeasuredShear { .. } => {
                power_law(self.level_m, self.height_m, self.shear_exponent(sums))
            }
            // This law changes from step to step, so the speeds already follow it.
            HeightLaw::Logarithmic { .. } => 1.0,
        }
    }

    /// The share of the record that `valid_hours` are, if it is enough.
    pub(crate) fn valid_share(&self, valid_hours: f64) -> Option<f64> {
        let share = valid_hours / self.record_hours;
        (share >= MIN_VALID_SHARE - SHARE_TOLERANCE).then_some(share)
    }

    #[inline(always)]
    fn max_roughness_m(&self) -> f64 {
        self.level_m.min(self.height_m) / MIN_HEIGHT_OVER_ROUGHNESS
    }
}

/// The speed at `to_m` over the speed at `from_m`, by the power law.
fn power_law(from_m: f64, to_m: f64, exponent: f64) -> f64 {
    (to_m / from_m).powf(exponent)
}

/// The speed at `to_m` over the speed at `from_m`, by the log law.
fn log_law(from_m: f64, to_m: f64, roughness_m: f64) -> f64 {
    (to_m / roughness_m).ln() / (from_m / roughness_m).ln()
}

/// The power law with the surface's default exponent, of which the user is told.
fn assume_shear(
    registry: &mut ReductionRegistry,
    level_m: f64,
    height_m: f64,
    surface: Surface,
) -> HeightLaw {
    let notice = messages::wind_shear_assumed(level_m, DEFAULT_SHEAR_AT_SEA, DEFAULT_SHEAR_ON_LAND);
    registry.warn(notice.about(WIND.key()));

    let exponent = match surface {
        Surface::Sea => DEFAULT_SHEAR_AT_SEA,
        Surface::Land | Surface::Lake => DEFAULT_SHEAR_ON_LAND,
    };
    let factor = power_law(level_m, height_m, exponent);
    HeightLaw::Uniform { factor }
}

/// The heights at which the record has wind, from the nearest to `height_m`. Of two that are
/// equally near, the higher comes first.
///
/// Mean components understate the speed by more than a change of height errs, so in a record of
/// means they count only if it has no speed at all.
fn levels_by_nearness(record: &Record, height_m: f64) -> Vec<f64> {
    let levels_of = |kind: fn(f64) -> Quantity| {
        let quantities = record.quantities.iter();
        quantities.filter_map(move |quantity| quantity.height_as(kind))
    };
    let mut levels_m = Vec::from_iter(levels_of(wind_speed).chain(levels_of(weibull_scale)));
    if levels_m.is_empty() || record.sampling != Sampling::Mean {
        levels_m.extend(levels_of(wind_east));
    }

    let distance_m = |level_m: &f64| (level_m - height_m).abs();
    levels_m.sort_by(|a, b| distance_m(a).total_cmp(&distance_m(b)).then(b.total_cmp(a)));
    levels_m.dedup();
    levels_m
}

/// The series of a record that a profile has so far chosen to read.
struct SeriesSelection<'a> {
    record: &'a Record,
    quantities: Vec<Quantity>,
}

impl SeriesSelection<'_> {
    fn add(&mut self, quantity: Quantity) -> SeriesIndex {
        self.quantities.push(quantity);
        self.quantities.len() - 1
    }

    /// Adds the wind at one level. A speed is preferred: the mean of components understates it.
    fn add_level(&mut self, level_m: f64) -> WindLevel {
        for quantity in [weibull_scale(level_m), wind_speed(level_m)] {
            if self.record.has(quantity) {
                return WindLevel::Speed(self.add(quantity));
            }
        }
        WindLevel::Components {
            east: self.add(wind_east(level_m)),
            north: self.add(wind_north(level_m)),
        }
    }

    /// Adds the Weibull shape, if the record has it, and tells what the level's values stand for.
    fn add_shape(&mut self, level_m: f64, assumed_shape: f64) -> StepKind {
        if self.record.has(WEIBULL_SHAPE) {
            let shape = self.add(WEIBULL_SHAPE);
            return StepKind::RecordedShape { shape };
        }

        let scale_per_value = if self.record.has(weibull_scale(level_m)) {
            1.0
        } else if self.record.sampling == Sampling::Mean {
            Weibull::with_mean(1.0, assumed_shape).scale_m_s
        } else {
            return StepKind::Instant;
        };
        StepKind::AssumedShape {
            shape: assumed_shape,
            scale_per_value,
        }
    }

    /// Adds the air's temperature and pressure, if the record has both.
    fn add_air(&mut self) -> Option<AirSeries> {
        if !self.record.has(AIR_TEMPERATURE) || !self.record.has(SURFACE_PRESSURE) {
            return None;
        }
        Some(AirSeries {
            temperature: self.add(AIR_TEMPERATURE),
            pressure: self.add(SURFACE_PRESSURE),
        })
    }

    /// Adds the series of the height law that the record itself gives, if it gives one.
    fn add_law(&mut self, second_level_m: Option<f64>, is_at_height: bool) -> Option<HeightLaw> {
        match second_level_m {
            Some(second_level_m) if second_level_m != AT_ANY_HEIGHT => {
                Some(HeightLaw::MeasuredShear {
                    second_level: self.add_level(second_level_m),
                    second_level_m,
                })
            }
            _ if is_at_height => Some(HeightLaw::Uniform { factor: 1.0 }),
            _ if self.record.has(ROUGHNESS) => Some(HeightLaw::Logarithmic {
                roughness: self.add(ROUGHNESS),
            }),
            _ => None,
        }
    }
}
