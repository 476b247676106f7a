//! Reductions of the wave record.

use serde_json::{Value, json};

use super::flux::Flux;
use super::{
    FluxMethod, MIN_VALID_SHARE, MODEL_DEPTH, SeaStates, WAVE_DIRECTION, WAVE_FLUX, WAVES,
};
use crate::calendar::HOURS_PER_YEAR;
use crate::error::Result;
use crate::numerics::{lerp, mean_and_deviation, min_max};
use crate::record::{PeriodKind, Quantity};
use crate::resource::{ByMonth, Node, Reduction, ReductionRegistry, ReductionShape, SeriesChunk};

/// Mean power, with the mean height and energy period.
#[derive(Debug, Clone)]
pub(crate) struct MeanPower {
    states: SeaStates,
    flux: Flux,
    /// The wave model's own flux or depth, where the record has one.
    own: Option<Quantity>,
}

impl MeanPower {
    pub(crate) const POWER: usize = 0;
    pub(crate) const HEIGHT: usize = 1;
    pub(super) const PERIOD: usize = 2;
    pub(super) const VALID_SHARE: usize = 3;
    pub(crate) const MONTHS: usize = 4;

    pub(crate) fn new(registry: &mut ReductionRegistry, method: FluxMethod) -> Result<Self> {
        let record = registry.record(WAVES)?;
        let own: &[Quantity] = match method {
            FluxMethod::Spectral => &[WAVE_FLUX, MODEL_DEPTH],
            FluxMethod::Bulk => &[MODEL_DEPTH],
            FluxMethod::Deep => &[],
        };
        let own = own.iter().copied().find(|quantity| record.has(*quantity));
        Ok(Self {
            states: SeaStates::new(registry, PeriodKind::Te)?,
            flux: Flux::new(method, registry.settings),
            own,
        })
    }

    fn power(&self, chunk: SeriesChunk, at: usize, height: f64, period: f64) -> f64 {
        match self.own.map(|own| (own, chunk.series[2][at])) {
            Some((WAVE_FLUX, flux)) if flux >= 0.0 => flux,
            Some((MODEL_DEPTH, depth)) if depth > 0.0 => {
                self.flux.power(height, period, Some(depth))
            }
            _ => self.flux.power(height, period, chunk.node.depth_m),
        }
    }
}

impl Reduction for MeanPower {
    fn shape(&self) -> ReductionShape {
        let quantities = self
            .states
            .quantities()
            .into_iter()
            .chain(self.own)
            .collect();
        ReductionShape {
            needs_depth: self.flux.method != FluxMethod::Deep,
            ..ReductionShape::new(WAVES, quantities, 4 + ByMonth::SUMS, 4).and_months()
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let (totals, months) = sums.split_at_mut(4);
        for (at, step, height, period) in self.states.valid(chunk) {
            let power = self.power(chunk, at, height, period);
            totals
                .iter_mut()
                .zip([power, height, period, 1.0])
                .for_each(|(sum, value)| *sum += step.hours * value);
            ByMonth::add(months, step, power);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[Self::VALID_SHARE];
        if self.states.is_enough(hours) {
            results[..4].copy_from_slice(&[
                sums[0] / hours,
                sums[1] / hours,
                sums[2] / hours,
                hours / self.states.hours,
            ]);
            results[Self::MONTHS..].copy_from_slice(&ByMonth::means(&sums[4..]));
        }
    }
}

/// How the power varies, where it comes from, and how high the waves get.
#[derive(Debug, Clone)]
pub(crate) struct Variability {
    mean: MeanPower,
    has_direction: bool,
    years: usize,
    access_hs_m: f64,
}

impl Variability {
    pub(super) const ACCESS: usize = 0;
    pub(super) const COV: usize = 1;
    pub(super) const MONTHLY_INDEX: usize = 2;
    pub(super) const SEASONAL_INDEX: usize = 3;
    pub(super) const YEARLY_INDEX: usize = 4;
    /// The mean of power times the sine and the cosine of its direction. Degrees cannot be
    /// averaged.
    pub(super) const FROM: [usize; 2] = [5, 6];
    pub(super) const HIGHEST: usize = 7;
    pub(crate) const HEIGHT_50_YEARS: usize = 8;
    pub(super) const SEASONS: usize = 9;
    pub(super) const MONTHS: usize = 13;
    /// A Gumbel fit needs this many complete years.
    pub(crate) const MIN_YEARS: usize = 10;

    pub(crate) fn new(registry: &mut ReductionRegistry, method: FluxMethod) -> Result<Self> {
        let record = registry.record(WAVES)?;
        Ok(Self {
            mean: MeanPower::new(registry, method)?,
            has_direction: record.has(WAVE_DIRECTION),
            years: record.timeline.years(),
            access_hs_m: registry.settings.access_hs_m,
        })
    }
}

impl Reduction for Variability {
    fn shape(&self) -> ReductionShape {
        let mut shape = ReductionShape {
            sums: 7 + ByMonth::SUMS + 3 * self.years,
            results: Self::MONTHS + 12,
            details: 0,
            ..self.mean.shape()
        };
        shape
            .quantities
            .extend(self.has_direction.then_some(WAVE_DIRECTION));
        shape
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let (totals, rest) = sums.split_at_mut(7);
        let (months, years) = rest.split_at_mut(ByMonth::SUMS);
        for (at, step, height, period) in self.mean.states.valid(chunk) {
            let power = self.mean.power(chunk, at, height, period);
            let direction = chunk
                .series
                .last()
                .map(|series| series[at])
                .filter(|direction| self.has_direction && !direction.is_nan());
            let (sin, cos) =
                direction.map_or((0.0, 0.0), |direction| direction.to_radians().sin_cos());
            let values = [
                1.0,
                power,
                power * power,
                f64::from(height < self.access_hs_m),
                power * sin,
                power * cos,
            ];
            totals
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += step.hours * value);
            totals[6] = totals[6].max(height);
            ByMonth::add(months, step, power);
            if let Some(time) = step.time {
                let year = &mut years[3 * time.year..];
                (year[0], year[1], year[2]) = (
                    year[0] + step.hours,
                    year[1] + step.hours * power,
                    year[2].max(height),
                );
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[0];
        if !self.mean.states.is_enough(hours) {
            return;
        }
        let (mean, months) = (sums[1] / hours, &sums[7..7 + ByMonth::SUMS]);
        let pooled = |offset: usize, season: usize| {
            (0..3)
                .map(|month| months[offset + (3 * season + month + 11) % 12])
                .sum::<f64>()
        };
        let (monthly, seasonal) = (
            ByMonth::means(months),
            [0, 1, 2, 3].map(|season| pooled(0, season) / pooled(12, season)),
        );
        let index = |means: &[f64]| {
            let (lowest, highest) = min_max(means.iter().copied());
            if means.iter().any(|mean| mean.is_nan()) {
                f64::NAN
            } else {
                (highest - lowest) / mean
            }
        };
        let complete: Vec<&[f64]> = sums[7 + ByMonth::SUMS..]
            .chunks(3)
            .filter(|year| year[0] >= MIN_VALID_SHARE * HOURS_PER_YEAR)
            .collect();

        results[Self::ACCESS] = sums[3] / hours;
        results[Self::COV] = (sums[2] / hours - mean * mean).max(0.0).sqrt() / mean;
        results[Self::MONTHLY_INDEX] = index(&monthly);
        results[Self::SEASONAL_INDEX] = index(&seasonal);
        if complete.len() >= 3 {
            results[Self::YEARLY_INDEX] = mean_and_deviation(
                &complete
                    .iter()
                    .map(|year| year[1] / year[0])
                    .collect::<Vec<_>>(),
            )
            .1 / mean;
        }
        if self.has_direction {
            (results[Self::FROM[0]], results[Self::FROM[1]]) = (sums[4] / hours, sums[5] / hours);
        }
        results[Self::HIGHEST] = sums[6];
        if complete.len() >= Self::MIN_YEARS {
            results[Self::HEIGHT_50_YEARS] =
                gumbel_return_value(complete.iter().map(|year| year[2]).collect(), 50.0);
        }
        results[Self::SEASONS..Self::MONTHS].copy_from_slice(&seasonal);
        results[Self::MONTHS..].copy_from_slice(&monthly);
    }
}

/// The value exceeded once in `years`, by a Gumbel fit to yearly maxima with probability-weighted
/// moments.
pub(super) fn gumbel_return_value(mut maxima: Vec<f64>, years: f64) -> f64 {
    const EULER: f64 = 0.577_215_664_9;
    maxima.sort_by(f64::total_cmp);
    let count = maxima.len() as f64;
    let mean = maxima.iter().sum::<f64>() / count;
    let ranked = maxima
        .iter()
        .enumerate()
        .map(|(rank, value)| value * rank as f64 / (count - 1.0))
        .sum::<f64>()
        / count;
    let scale = (2.0 * ranked - mean) / std::f64::consts::LN_2;
    mean - EULER * scale - scale * (-(1.0 - 1.0 / years).ln()).ln()
}

/// The height that 1 % of the records exceed. A first pass finds it roughly, and a second looks
/// closely there.
#[derive(Debug, Clone)]
pub(super) struct Height99(pub(super) SeaStates);

impl Height99 {
    const BINS: usize = 96;
    const COARSE_M: f64 = 0.25;

    /// The hours below each of the two records that the percentile lies between, and its share of
    /// the way.
    fn ranks(hours: f64, count: f64) -> ([f64; 2], f64) {
        let rank = 0.99 * (count - 1.0);
        (
            [rank.floor(), rank.ceil()].map(|rank| (rank + 0.5) * hours / count),
            rank.fract(),
        )
    }

    /// The bin in which the running total passes `hours`.
    fn bin_at(bins: &[f64], hours: f64) -> usize {
        let mut total = 0.0;
        let last = bins.iter().rposition(|&hours| hours > 0.0).unwrap_or(0);
        bins.iter()
            .position(|bin| {
                total += bin;
                total > hours
            })
            .unwrap_or(last)
    }

    /// The coarse bins that hold both records.
    fn close_range(sums: &[f64]) -> [usize; 2] {
        Self::ranks(sums[0], sums[1])
            .0
            .map(|hours| Self::bin_at(&sums[2..2 + Self::BINS], hours))
    }
}

impl Reduction for Height99 {
    fn shape(&self) -> ReductionShape {
        ReductionShape {
            passes: 2,
            ..ReductionShape::new(WAVES, self.0.quantities(), 2 + 3 * Self::BINS, 1)
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let [low, high] = if chunk.pass == 0 {
            [0, 0]
        } else {
            Self::close_range(sums)
        };
        for (_, step, height, _) in self.0.valid(chunk) {
            let coarse = (height / Self::COARSE_M).min(Self::BINS as f64 - 1e-6);
            if chunk.pass == 0 {
                (sums[0], sums[1]) = (sums[0] + step.hours, sums[1] + 1.0);
                sums[2 + coarse as usize] += step.hours;
            } else if (low..=high).contains(&(coarse as usize)) {
                let fine =
                    ((coarse - low as f64) / (high + 1 - low) as f64 * Self::BINS as f64) as usize;
                sums[2 + Self::BINS + fine] += step.hours;
                sums[2 + 2 * Self::BINS + fine] += step.hours * height;
            }
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        if self.0.is_enough(sums[0]) {
            let below: f64 = sums[2..2 + Self::close_range(sums)[0]].iter().sum();
            let ((ranks, share), (hours, heights)) = (
                Self::ranks(sums[0], sums[1]),
                sums[2 + Self::BINS..].split_at(Self::BINS),
            );
            let [lower, upper] = ranks
                .map(|rank| Self::bin_at(hours, rank - below))
                .map(|bin| heights[bin] / hours[bin]);
            results[0] = lerp(lower, upper, share);
        }
    }
}

/// The percent of time in each bin of 0.5 m by 1 s. The last row and column hold all that is
/// beyond.
#[derive(Debug, Clone)]
pub(crate) struct Scatter(pub(crate) SeaStates);

impl Scatter {
    const ROWS: usize = 21;
    const COLUMNS: usize = 25;

    /// A row for each height, as far as there are any waves.
    pub(crate) fn table(percent: &[f64]) -> Vec<Value> {
        let used = |bins: &dyn Fn(usize) -> usize| {
            min_max(
                (0..percent.len())
                    .filter(|&bin| percent[bin] > 0.0)
                    .map(|bin| bins(bin) as f64),
            )
        };
        let (rows, columns) = (
            used(&|bin| bin / Self::COLUMNS),
            used(&|bin| bin % Self::COLUMNS),
        );
        let label = |bin: usize, count: usize, width: f64| {
            if bin + 1 == count {
                format!("{}+", bin as f64 * width)
            } else {
                format!("{}-{}", bin as f64 * width, (bin + 1) as f64 * width)
            }
        };
        let row = |row: usize| {
            let mut cells = json!({ "hs_m/te_s": label(row, Self::ROWS, 0.5) });
            for column in columns.0 as usize..=columns.1 as usize {
                cells[label(column, Self::COLUMNS, 1.0)] =
                    json!(percent[row * Self::COLUMNS + column]);
            }
            cells
        };
        (rows.0 as usize..=rows.1 as usize).map(row).collect()
    }
}

impl Reduction for Scatter {
    fn shape(&self) -> ReductionShape {
        ReductionShape::new(
            WAVES,
            self.0.quantities(),
            Self::ROWS * Self::COLUMNS,
            Self::ROWS * Self::COLUMNS,
        )
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for (_, step, height, period) in self.0.valid(chunk) {
            sums[((2.0 * height) as usize).min(Self::ROWS - 1) * Self::COLUMNS
                + (period as usize).min(Self::COLUMNS - 1)] += step.hours;
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours: f64 = sums.iter().sum();
        if self.0.is_enough(hours) {
            results
                .iter_mut()
                .zip(sums)
                .for_each(|(percent, bin)| *percent = 100.0 * bin / hours);
        }
    }
}
