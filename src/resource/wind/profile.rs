//! From the levels that a record has to the wind at one height.

use super::weibull::Weibull;
use super::{
    ROUGHNESS, WEIBULL_SHAPE, WIND, air, messages, weibull_scale, wind_east, wind_north, wind_speed,
};
use crate::error::{Error, Result};
use crate::numerics::ln;
use crate::record::{AT_ANY_HEIGHT, Quantity, Record, Sampling, Source, Step};
use crate::resource::atmosphere::{AIR_TEMPERATURE, SURFACE_PRESSURE};
use crate::resource::sweep::{Lanes, Sweep, add};
use crate::resource::{ReductionRegistry, ReductionShape, ResourceSettings};

/// The power law's exponent at sea and on land, where the data give none.
const USUAL_SHEAR: [f64; 2] = [0.11, 0.143];
/// An exponent that two levels give is kept within this.
const SHEAR_RANGE: (f64, f64) = (0.0, 0.5);
/// A node with less of the record than this has no data.
const MIN_VALID_SHARE: f64 = 0.8;

/// The wind at one height of the record, and where its series are among the profile's.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Level {
    Speed(usize),
    Components(usize),
}

impl Level {
    #[inline(always)]
    fn load(self, sweep: &Sweep, at: usize, speeds: &mut Lanes) {
        match self {
            Self::Speed(series) => {
                sweep.apply(
                    series,
                    at,
                    speeds,
                    |_, speed| if speed < 0.0 { 0.0 } else { speed },
                )
            }
            Self::Components(series) => {
                sweep.apply(series, at, speeds, |_, east| east * east);
                sweep.apply(series + 1, at, speeds, |square, north| {
                    (square + north * north).sqrt()
                });
            }
        }
    }
}

/// How the speed changes from the nearest level to the height that is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Law {
    /// By this factor everywhere.
    Fixed(f64),
    /// By the power law, with each node's exponent from the mean speeds here and at this other
    /// level and height.
    Measured(Level, f64),
    /// By the log law, with each step's roughness length from this series.
    Roughness(usize),
}

/// What each step of the record is.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Instant,
    /// A Weibull distribution of this shape, whose scale is the level's value times this factor.
    Spread {
        shape: f64,
        scale_per_value: f64,
    },
    /// A Weibull scale, with its shape in this series.
    ScaleAndShape(usize),
}

/// The wind of one step at the nodes of a sweep. Where there is none, the hours and the speed are
/// 0.
pub(crate) struct Winds {
    /// What the step counts for.
    pub(crate) hours: Lanes,
    /// The speed, or the scale of its Weibull distribution.
    pub(crate) speeds: Lanes,
    /// Of that distribution, if the step is no instant.
    pub(crate) shapes: Option<Lanes>,
    /// If the record has what they take.
    pub(crate) densities: Option<Lanes>,
}

impl Winds {
    /// The mean of the speed's first, second or third power, which is worked out in `room` if need
    /// be.
    #[inline(always)]
    pub(crate) fn moments<'a>(&'a self, power: i32, room: &'a mut Lanes) -> &'a Lanes {
        let speeds = &self.speeds;
        match (&self.shapes, power) {
            (None, 1) => return speeds,
            (None, 2) => room.update(|lane, _| speeds[lane] * speeds[lane]),
            (None, _) => room.update(|lane, _| speeds[lane] * speeds[lane] * speeds[lane]),
            (Some(shapes), _) => room.update(|lane, _| {
                let spread = Weibull {
                    shape: shapes[lane],
                    scale_m_s: speeds[lane],
                };
                if self.hours[lane] > 0.0 {
                    spread.moment(power)
                } else {
                    0.0
                }
            }),
        }
        room
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Profile {
    quantities: Vec<Quantity>,
    level: Level,
    level_m: f64,
    height_m: f64,
    law: Law,
    form: Form,
    /// Where the air temperature is, with the surface pressure after it.
    air: Option<usize>,
    hours: f64,
}

fn height_of(quantity: Quantity) -> Option<f64> {
    [wind_speed, wind_east, weibull_scale]
        .into_iter()
        .find_map(|at_height| quantity.height_as(at_height))
}

/// Adds the series of the level at `height_m`. A speed is preferred: the mean of components
/// understates it.
fn add_level(record: &Record, height_m: f64, quantities: &mut Vec<Quantity>) -> Level {
    let first = quantities.len();
    if let Some(single) = [weibull_scale(height_m), wind_speed(height_m)]
        .into_iter()
        .find(|single| record.has(*single))
    {
        quantities.push(single);
        return Level::Speed(first);
    }
    quantities.extend([wind_east(height_m), wind_north(height_m)]);
    Level::Components(first)
}

impl Profile {
    /// Running sums that a reduction keeps for [`measure_shear`](Self::measure_shear).
    pub(crate) const SUMS: usize = 2;

    /// The wind of `source` at `height_m`, by the height law and the Weibull shape in `settings`.
    pub(crate) fn new(
        registry: &mut ReductionRegistry,
        source: Source,
        settings: &ResourceSettings,
        height_m: f64,
        on_land: bool,
    ) -> Result<Self> {
        let record = registry.record(source)?;
        let mut heights: Vec<f64> = record
            .quantities
            .iter()
            .copied()
            .filter_map(height_of)
            .collect();
        heights.sort_by(|a, b| {
            (a - height_m)
                .abs()
                .total_cmp(&(b - height_m).abs())
                .then(b.total_cmp(a))
        });
        heights.dedup();
        let stored_m = *heights
            .first()
            .ok_or_else(|| Error::system("a wind record has no level"))?;
        let level_m = if stored_m == AT_ANY_HEIGHT {
            height_m
        } else {
            stored_m
        };

        let mut quantities = Vec::new();
        let level = add_level(record, stored_m, &mut quantities);
        let mut add = |quantity: Quantity| {
            quantities.push(quantity);
            quantities.len() - 1
        };
        let shape = settings.weibull_k;
        let form = match record.sampling {
            _ if record.has(WEIBULL_SHAPE) => Form::ScaleAndShape(add(WEIBULL_SHAPE)),
            _ if record.has(weibull_scale(stored_m)) => Form::Spread {
                shape,
                scale_per_value: 1.0,
            },
            Sampling::Mean => Form::Spread {
                shape,
                scale_per_value: Weibull::with_mean(1.0, shape).scale_m_s,
            },
            Sampling::Instant => Form::Instant,
        };
        let air = (record.has(AIR_TEMPERATURE) && record.has(SURFACE_PRESSURE)).then(|| {
            add(AIR_TEMPERATURE);
            add(SURFACE_PRESSURE) - 1
        });
        let law = match (
            settings.shear_exponent,
            settings.roughness_m,
            heights.get(1),
        ) {
            (Some(exponent), ..) => Law::Fixed((height_m / level_m).powf(exponent)),
            (_, Some(length), _) => Law::Fixed((height_m / length).ln() / (level_m / length).ln()),
            (.., Some(&other_m)) if other_m != AT_ANY_HEIGHT => {
                Law::Measured(add_level(record, other_m, &mut quantities), other_m)
            }
            _ if level_m == height_m => Law::Fixed(1.0),
            _ if record.has(ROUGHNESS) => Law::Roughness(add(ROUGHNESS)),
            _ => {
                let [sea, land] = USUAL_SHEAR;
                registry.warn(messages::wind_shear_assumed(level_m, sea, land).about(WIND.key()));
                Law::Fixed((height_m / level_m).powf(USUAL_SHEAR[usize::from(on_land)]))
            }
        };
        if source == WIND {
            if matches!(form, Form::Spread { .. }) {
                registry.warn(messages::wind_spread_assumed(shape).about(WIND.key()));
            }
            if record.sampling == Sampling::Mean && matches!(level, Level::Components(_)) {
                registry.warn(messages::wind_from_mean_components().about(WIND.key()));
            }
        }
        Ok(Self {
            quantities,
            level,
            level_m,
            height_m,
            law,
            form,
            air,
            hours: record.timeline.hours(),
        })
    }

    /// Without the air's density, where it is not needed.
    pub(crate) fn without_air(self) -> Self {
        Self { air: None, ..self }
    }

    pub(crate) fn has_air(&self) -> bool {
        self.air.is_some()
    }

    pub(crate) fn is_series(&self) -> bool {
        self.form == Form::Instant
    }

    /// The Weibull shape of every step, if they share one.
    pub(crate) fn common_shape(&self) -> Option<f64> {
        if let Form::Spread { shape, .. } = self.form {
            Some(shape)
        } else {
            None
        }
    }

    /// Whether [`factor`](Self::factor) is known only once the whole record has been seen.
    pub(crate) fn needs_a_first_pass(&self) -> bool {
        matches!(self.law, Law::Measured(..)) && self.level_m != self.height_m
    }

    /// The shape of a reduction that sweeps it.
    pub(crate) fn shape(&self, source: Source, sums: usize, results: usize) -> ReductionShape {
        let first_pass_only = match self.law {
            Law::Measured(Level::Speed(first) | Level::Components(first), _) => {
                self.quantities.len() - first
            }
            _ => 0,
        };
        ReductionShape {
            sweeps: true,
            first_pass_only,
            ..ReductionShape::new(source, self.quantities.clone(), sums, results)
        }
    }

    #[inline(always)]
    pub(crate) fn measure_shear(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        let Law::Measured(other, _) = self.law else {
            return;
        };
        let mut speeds = [Lanes::all(0.0); 2];
        for (at, step) in sweep.steps.iter().enumerate() {
            self.level.load(sweep, at, &mut speeds[0]);
            other.load(sweep, at, &mut speeds[1]);
            for (sums, own) in sums.iter_mut().zip(&speeds) {
                add(sums, |lane| {
                    if (speeds[0][lane] + speeds[1][lane]).is_nan() {
                        0.0
                    } else {
                        step.hours * own[lane]
                    }
                });
            }
        }
    }

    /// The power law's exponent between the level and the height, as far as one can be given.
    pub(super) fn shear_exponent(&self, sums: &[f64]) -> f64 {
        match self.law {
            Law::Measured(..) if sums[0] * sums[1] <= 0.0 => USUAL_SHEAR[0],
            Law::Measured(_, other_m) => ((sums[0] / sums[1]).ln() / (self.level_m / other_m).ln())
                .clamp(SHEAR_RANGE.0, SHEAR_RANGE.1),
            Law::Fixed(factor) => factor.ln() / (self.height_m / self.level_m).ln(),
            Law::Roughness(_) => f64::NAN,
        }
    }

    /// What the speeds of [`each_step`](Self::each_step) are to be multiplied by.
    pub(crate) fn factor(&self, sums: &[f64]) -> f64 {
        match self.law {
            Law::Fixed(factor) => factor,
            Law::Measured(..) => (self.height_m / self.level_m).powf(self.shear_exponent(sums)),
            Law::Roughness(_) => 1.0,
        }
    }

    /// Gives `work` each step of a sweep, with its wind.
    #[inline(always)]
    pub(crate) fn each_step(&self, sweep: &Sweep, mut work: impl FnMut(&Step, &Winds)) {
        let mut winds = Winds {
            hours: Lanes::all(0.0),
            speeds: Lanes::all(0.0),
            shapes: (self.form != Form::Instant)
                .then_some(Lanes::all(self.common_shape().unwrap_or(f64::NAN))),
            densities: self.air.map(|_| Lanes::all(0.0)),
        };
        for (at, step) in sweep.steps.iter().enumerate() {
            self.load(sweep, at, &mut winds);
            work(step, &winds);
        }
    }

    #[inline(always)]
    fn load(
        &self,
        sweep: &Sweep,
        at: usize,
        Winds {
            hours,
            speeds,
            shapes,
            densities,
        }: &mut Winds,
    ) {
        self.level.load(sweep, at, speeds);
        if let Law::Roughness(series) = self.law {
            let (ln_height, ln_level, most) = (
                self.height_m.ln(),
                self.level_m.ln(),
                self.level_m.min(self.height_m) / 3.0,
            );
            // In two loops, which keep the processor busier than one. The last term keeps a NaN.
            let ln_lengths = &mut *hours;
            sweep.apply(
                series,
                at,
                ln_lengths,
                #[inline(always)]
                |_, length| ln(length.clamp(1e-5, most)) + 0.0 * length,
            );
            speeds.update(|lane, speed| {
                speed * ((ln_height - ln_lengths[lane]) / (ln_level - ln_lengths[lane]))
            });
        }
        match (self.form, shapes) {
            (
                Form::Spread {
                    scale_per_value, ..
                },
                _,
            ) => speeds.update(|_, speed| speed * scale_per_value),
            (Form::ScaleAndShape(series), Some(shapes)) => {
                sweep.load(series, at, shapes);
                speeds.update(|lane, speed| if shapes[lane] >= 0.5 { speed } else { f64::NAN });
            }
            _ => {}
        }
        if let Some((air, densities)) = self.air.zip(densities.as_mut()) {
            sweep.load(air, at, densities);
            sweep.apply(
                air + 1,
                at,
                densities,
                #[inline(always)]
                |air_c, pressure| air::density(air_c, pressure, self.height_m),
            );
            speeds.update(|lane, speed| {
                if densities[lane].is_nan() {
                    f64::NAN
                } else {
                    speed
                }
            });
            densities.update(|_, density| {
                if density.is_nan() {
                    air::STANDARD_DENSITY
                } else {
                    density
                }
            });
        }
        let length = sweep.steps[at].hours;
        for (hours, speed) in hours.iter_mut().zip(speeds.iter_mut()) {
            (*hours, *speed) = if speed.is_nan() {
                (0.0, 0.0)
            } else {
                (length, *speed)
            };
        }
    }

    /// The share of the record that `valid_hours` are, if it is enough.
    pub(crate) fn valid_share(&self, valid_hours: f64) -> Option<f64> {
        Some(valid_hours / self.hours).filter(|share| *share >= MIN_VALID_SHARE - 1e-12)
    }
}
