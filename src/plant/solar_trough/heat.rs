//! A year's heat at each node of the solar input, from hours or from a synthetic day for each
//! month.

use std::cell::RefCell;
use std::f64::consts::TAU;

use super::collector::Field;
use crate::calendar::MONTH_DAYS;
use crate::record::{Quantity, Record, Sampling};
use crate::resource::atmosphere::AIR_TEMPERATURE;
use crate::resource::solar::sun::{MEAN_DAYS, Sun, spread_over_months};
use crate::resource::solar::{
    DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR, hourly_diffuse_share,
    monthly_diffuse_share,
};
use crate::resource::{Derived, Node, Reduction, ReductionShape, SeriesChunk};

/// An hour's sun is taken at the centres of this many parts.
const PARTS: usize = 4;
/// A synthetic day has this many steps from sunrise to sunset.
const DAY_STEPS: usize = 48;
/// A lower sun counts as this high when a beam is turned to the normal.
const LOWEST_SUN: f64 = 0.065;
const MAX_DNI_W_M2: f64 = 1100.0;
/// Heat is worked out for air this much colder too, so that a cell can allow for its own.
pub(super) const COLDER_BY_K: f64 = 15.0;

/// DNI, heat in the oil and steam heat, then the last two in colder air.
type Powers = [f64; 5];
/// For each month: the weight, then five sums. A record of one mean uses the first.
const SUMS_PER_MONTH: usize = 6;

/// The sun in one part of an hour, and its hour angle at Greenwich as sine and cosine.
type PartSun = (Sun, (f64, f64));

#[derive(Debug, Clone)]
pub(super) struct Heat {
    field: Field,
    /// The best that the record has: direct normal, direct horizontal or global.
    pub(super) beam: Quantity,
    /// The global irradiance, to cap the direct, and the air's temperature, where they are read.
    pub(super) more: Vec<Quantity>,
    ambient_c: f64,
    pub(super) is_hourly: bool,
    /// For each step of an hourly record.
    suns: Derived<Vec<[PartSun; PARTS]>>,
}

/// The sunny-spell DNI, the sun's height and the absorbed share at one step of a synthetic day.
type DayStep = (f64, f64, f64);

struct Day {
    sunset: f64,
    clear_wh_m2: f64,
    steps: [DayStep; DAY_STEPS],
}

impl Heat {
    /// The results are [`Powers`] over a year, in kWh/m², then each month's mean steam heat in
    /// W/m².
    pub(super) const MONTHS: usize = 5;

    /// With `own_air`, the record's air temperature is used if it has one.
    pub(super) fn new(field: Field, record: &Record, ambient_c: f64, own_air: bool) -> Self {
        let is_hourly = record.sampling == Sampling::Instant;
        let beam = [DIRECT_NORMAL, DIRECT_HORIZONTAL]
            .into_iter()
            .find(|beam| record.has(*beam))
            .unwrap_or(GLOBAL_HORIZONTAL);
        let more = [
            (GLOBAL_HORIZONTAL, is_hourly && beam == DIRECT_HORIZONTAL),
            (AIR_TEMPERATURE, own_air),
        ];
        let parts = |time: crate::record::Time| {
            std::array::from_fn(|part| {
                let hour =
                    time.hour + record.interval_hours * ((part as f64 + 0.5) / PARTS as f64 - 0.5);
                let sun = Sun::at(time.day_of_year, hour);
                (sun, sun.hour_angle(hour).sin_cos())
            })
        };
        let suns = record
            .timeline
            .steps
            .iter()
            .filter(|_| is_hourly)
            .filter_map(|step| step.time)
            .map(parts)
            .collect();
        let more = more
            .into_iter()
            .filter(|(quantity, wanted)| *wanted && record.has(*quantity))
            .map(|(quantity, _)| quantity)
            .collect();
        Self {
            field,
            beam,
            more,
            ambient_c,
            is_hourly,
            suns: Derived(suns),
        }
    }

    fn axis(&self) -> (f64, f64) {
        self.field.axis_azimuth_deg.to_radians().sin_cos()
    }

    /// With the sun up for `lit` of the time. `losses` are in the air as it is and in colder air.
    fn powers(&self, dni: f64, absorbed_share: f64, lit: f64, losses: [f64; 2]) -> Powers {
        let running = f64::from(dni >= self.field.dni_start_w_m2);
        let oil = losses.map(|loss| running * (dni * absorbed_share - lit * loss).max(0.0));
        [
            dni * lit,
            oil[0],
            self.field.steam_w_m2(oil[0]),
            oil[1],
            self.field.steam_w_m2(oil[1]),
        ]
    }

    fn losses(&self, air_c: f64) -> [f64; 2] {
        [air_c, air_c - COLDER_BY_K].map(|air_c| self.field.loss_w_m2(air_c))
    }

    /// One interval's mean powers. `place` is the sine and cosine of the latitude and of the
    /// longitude.
    pub(super) fn hour(
        &self,
        step: usize,
        place: [(f64, f64); 2],
        value: f64,
        air_c: f64,
    ) -> Powers {
        if value <= 0.0 {
            return [0.0; 5];
        }
        let ([lat, (sin_lon, cos_lon)], axis) = (place, self.axis());
        let (mut height, mut absorbed, mut lit) = (0.0, 0.0, 0.0);
        for (sun, (sin, cos)) in &self.suns.0[step] {
            let direction = sun.direction(
                lat,
                (sin * cos_lon + cos * sin_lon, cos * cos_lon - sin * sin_lon),
            );
            if direction.up > 0.0 {
                (height, absorbed, lit) = (
                    height + direction.up,
                    absorbed + self.field.absorbed_share(direction, axis),
                    lit + 1.0,
                );
            }
        }
        let [height, absorbed, lit] = [height, absorbed, lit].map(|sum| sum / PARTS as f64);
        if lit == 0.0 {
            return [0.0; 5];
        }
        let clearness =
            || value / (self.suns.0[step][PARTS / 2].0.irradiance_w_m2 * height.max(LOWEST_SUN));
        let dni = match self.beam {
            DIRECT_NORMAL => value / lit,
            DIRECT_HORIZONTAL => value / height.max(LOWEST_SUN * lit),
            _ => value * (1.0 - hourly_diffuse_share(clearness())) / height.max(LOWEST_SUN * lit),
        };
        self.powers(dni.min(MAX_DNI_W_M2), absorbed, lit, self.losses(air_c))
    }

    fn day(&self, lat_deg: f64, day_of_year: f64) -> Day {
        let (sun, lat) = (Sun::at(day_of_year, 12.0), lat_deg.to_radians());
        let sunset = sun.sunset(lat);
        let steps = std::array::from_fn(|step| {
            let direction = sun.direction(
                lat.sin_cos(),
                (sunset * (2.0 * (step as f64 + 0.5) / DAY_STEPS as f64 - 1.0)).sin_cos(),
            );
            // Meinel's clear-sky law, with a lower amplitude.
            let dni = if direction.up > 0.0 {
                1000.0 * 0.7f64.powf(direction.up.powf(-0.678))
            } else {
                0.0
            };
            (
                dni,
                direction.up,
                self.field.absorbed_share(direction, self.axis()),
            )
        });
        Day {
            sunset,
            clear_wh_m2: sun.daily_wh_m2(lat, sunset),
            steps,
        }
    }

    /// A month's mean day, in Wh/m²: sunny for as much of the time as its beam needs, and dark for
    /// the rest.
    fn mean_day(&self, day: &Day, value_wh_m2: f64, air_c: f64) -> Powers {
        let step_hours = day.sunset / TAU;
        let beam = if self.beam == GLOBAL_HORIZONTAL {
            1.0 - monthly_diffuse_share(value_wh_m2 / day.clear_wh_m2, day.sunset)
        } else {
            1.0
        };
        let sunny: f64 = day
            .steps
            .iter()
            .map(|(dni, up, _)| {
                step_hours * dni * if self.beam == DIRECT_NORMAL { 1.0 } else { *up }
            })
            .sum();
        let (needed, losses, mut total) =
            (value_wh_m2 * beam / sunny, self.losses(air_c), [0.0; 5]);
        for (dni, _, absorbed) in day
            .steps
            .iter()
            .filter(|_| needed.is_finite() && needed > 0.0)
        {
            // Where the sun barely rises, no month's beam can be squeezed into its hours.
            let powers = self.powers((dni * needed.max(1.0)).min(1366.1), *absorbed, 1.0, losses);
            total
                .iter_mut()
                .zip(powers)
                .for_each(|(total, power)| *total += needed.min(1.0) * step_hours * power);
        }
        total
    }

    /// Each month's mean powers, from its mean irradiance and air temperature. A single pair is the
    /// whole year's.
    fn of_means(&self, lat_deg: f64, means: &[(f64, f64)]) -> [Powers; 12] {
        // Nodes come row by row, and a row shares its days.
        thread_local!(static LAST: RefCell<Option<([f64; 5], Vec<Day>)>> = const { RefCell::new(None) });
        let field = &self.field;
        let key = [
            lat_deg,
            field.axis_azimuth_deg,
            field.row_pitch_ratio,
            field.peak_optical_efficiency(),
            f64::from(field.incidence as u8),
        ];
        LAST.with_borrow_mut(|last| {
            last.take_if(|(held, _)| *held != key);
            let (_, days) = last.get_or_insert_with(|| {
                (
                    key,
                    MEAN_DAYS
                        .iter()
                        .map(|&day| self.day(lat_deg, day))
                        .collect(),
                )
            });
            let values = match means {
                [(mean, _)] if self.beam != DIRECT_NORMAL => {
                    spread_over_months(*mean, std::array::from_fn(|month| days[month].clear_wh_m2))
                }
                _ => std::array::from_fn(|month| means[month % means.len()].0),
            };
            std::array::from_fn(|month| {
                self.mean_day(
                    &days[month],
                    24.0 * values[month],
                    means[month % means.len()].1,
                )
                .map(|wh| wh / 24.0)
            })
        })
    }
}

impl Reduction for Heat {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(
            SOLAR,
            [&[self.beam][..], &self.more].concat(),
            13 * SUMS_PER_MONTH,
            Self::MONTHS,
        )
        .and_months()
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let series = |quantity: Quantity| {
            self.more
                .iter()
                .position(|held| *held == quantity)
                .map(|at| chunk.series[at + 1])
        };
        let (global, air) = (series(GLOBAL_HORIZONTAL), series(AIR_TEMPERATURE));
        let place = [chunk.node.lat, chunk.node.lon].map(|degrees| degrees.to_radians().sin_cos());
        for (at, (step, &value)) in chunk
            .steps
            .iter()
            .zip(chunk.series[0])
            .enumerate()
            .filter(|(_, (_, value))| !value.is_nan())
        {
            let value = global.map_or(value, |global| value.min(global[at]));
            let air_c = air
                .map(|air| air[at])
                .filter(|air_c| !air_c.is_nan())
                .unwrap_or(self.ambient_c);
            let values = if self.is_hourly {
                self.hour(step.index, place, value, air_c)
            } else {
                [value, air_c, 0.0, 0.0, 0.0]
            };
            let sums = &mut sums[SUMS_PER_MONTH * step.month.unwrap_or(12)..];
            sums[0] += step.hours;
            sums[1..]
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += step.hours * value);
        }
    }

    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]) {
        let (months, undated) = sums.split_at(12 * SUMS_PER_MONTH);
        let periods: Vec<Powers> = if undated[0] > 0.0 { undated } else { months }
            .chunks(SUMS_PER_MONTH)
            .map(|sums| std::array::from_fn(|at| sums[at + 1] / sums[0]))
            .collect();
        if periods.iter().any(|means| means[0].is_nan()) {
            return;
        }
        let powers = if self.is_hourly {
            std::array::from_fn(|month| periods[month % periods.len()])
        } else {
            self.of_means(
                node.lat,
                &periods
                    .iter()
                    .map(|means| (means[0], means[1]))
                    .collect::<Vec<_>>(),
            )
        };
        for (at, result) in results[..Self::MONTHS].iter_mut().enumerate() {
            *result = powers
                .iter()
                .zip(MONTH_DAYS)
                .map(|(powers, days)| powers[at] * 0.024 * days as f64)
                .sum();
        }
        results[Self::MONTHS..].copy_from_slice(&powers.map(|powers| powers[2]));
    }
}
