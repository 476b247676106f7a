//! The stretches of one place's series in which an instrument or its logger had stopped.
//!
//! A stopped logger writes 0, or repeats its last reading.

use std::ops::Range;

use super::plateau::is_rounded_turn;
use super::{MIN_DAY_HOURS, MIN_MONTH_HOURS, Step};
use crate::calendar::{Calendar, HOURS_PER_DAY};
use crate::numerics::min_max;
use crate::text::{Notice, notices};

notices! {
    fn series_zeros_left_out(heading: &str, span: &str, count: usize, percent: f64) -> Caveat {
        en: "`{heading}` is exactly 0 in {count} stretch(es), {percent:.1} % of the record, as \
             from a stopped logger; the longest is {span}. They are left out as missing. If they \
             are real, as under sea ice, write them as 0.001",
        es: "`{heading}` vale exactamente 0 en {count} tramo(s), el {percent:.1} % del registro, \
             como si el registrador se hubiera detenido; el más largo es {span}. Se omiten como \
             faltantes. Si son reales, como bajo el hielo marino, escríbalos como 0.001",
    }

    fn series_frozen_left_out(heading: &str, span: &str, count: usize, percent: f64) -> Caveat {
        en: "`{heading}` is stuck at one value in {count} stretch(es), {percent:.1} % of the \
             record, as from a stopped logger; the longest is {span}. They are left out as missing",
        es: "`{heading}` queda fijo en un valor en {count} tramo(s), el {percent:.1} % del \
             registro, como si el registrador se hubiera detenido; el más largo es {span}. Se \
             omiten como faltantes",
    }

    fn series_zeros_taken_as_ice(heading: &str, span: &str, count: usize, percent: f64) -> Caveat {
        en: "`{heading}` is exactly 0 in {count} stretch(es), {percent:.1} % of the record; the \
             longest is {span}. They are kept, as sea ice. If a logger had stopped, add \
             `missing_value = 0` to this input",
        es: "`{heading}` vale exactamente 0 en {count} tramo(s), el {percent:.1} % del registro; \
             el más largo es {span}. Se conservan, como hielo marino. Si el registrador se había \
             detenido, añada `missing_value = 0` a este insumo",
    }

    fn series_zeros_frequent(heading: &str, span: &str, count: usize, percent: f64) -> Caveat {
        en: "`{heading}` is exactly 0 in {count} short stretch(es), {percent:.1} % of the record, \
             and seldom comes near 0 otherwise; the longest is {span}. They count as calms, and \
             lower the means. If they are outages, delete those rows, or give the series \
             `missing_value = 0`",
        es: "`{heading}` vale exactamente 0 en {count} tramo(s) corto(s), el {percent:.1} % del \
             registro, y fuera de eso casi nunca se acerca a 0; el más largo es {span}. Cuentan \
             como calmas y bajan los promedios. Si son interrupciones, borre esas filas o dé a la \
             serie `missing_value = 0`",
    }
}

/// Real weather can hold one reading for a day, but not for two.
const MIN_STALL_HOURS: f64 = 2.0 * HOURS_PER_DAY;
/// Fewer instants than this may all be 0 by chance, however far apart they are.
const MIN_ZERO_STEPS: usize = 4;
/// An instrument that reads 0 in this share of its other steps has a high threshold, or stands in
/// a sheltered place. Its calms may last up to a week.
const OFTEN_CALM_SHARE: f64 = 0.1;
const MAX_SHELTERED_CALM_HOURS: f64 = 7.0 * HOURS_PER_DAY;
/// Where the means are lower than these, a long calm is no surprise.
const MIN_ORDINARY_WIND_M_S: f64 = 1.5;
const MIN_ORDINARY_WAVES_M: f64 = 0.25;
/// Weather that truly comes down to 0 is under these more often than it is at 0.
const FAINT_WIND_M_S: f64 = 1.5;
const FAINT_WAVES_M: f64 = 0.2;
/// Airports report a wind under 3 knots as 0. Where nothing is read up to the first of these
/// speeds, those up to the second, which is 5 knots, are the faint ones.
const HIGH_THRESHOLD_M_S: f64 = 1.0;
const FAINT_OVER_THRESHOLD_M_S: f64 = 2.6;
/// Clouds can hide the sun's disc for this long.
const MAX_OVERCAST_HOURS: f64 = 21.0 * HOURS_PER_DAY;
/// A temperature that passes through 0 °C does not come from further than this in one step.
const DISTANT_C: f64 = 3.0;
/// Water that is freezing stays at one temperature in this range.
const FREEZING_C: Range<f64> = -2.5..0.0;
/// No instrument resolves less than this, so such a value was written to stand for a true zero.
const MAX_TRACE: f64 = 0.005;

/// This many steps on each side of a stretch show how often the series repeats a value.
const NEARBY_STEPS: usize = 48;
/// A series that repeats more often than this is made up, or comes from a coarse instrument.
const MAX_REPEAT_SHARE: f64 = 0.75;
/// A stretch is stuck if its chance is less than this. It is tiny, since weather persists.
const MAX_CHANCE: f64 = 1e-9;
/// Ordinary values that are stuck for a smaller share of the record change no result. NOAA's wave
/// hindcast has a few such days in its 31 years.
const MIN_STUCK_SHARE: f64 = 0.01;

/// A test of the time of year of a step.
type Season<'a> = &'a dyn Fn(&Step) -> bool;

/// What a series measures, which decides how long it can truly be 0.
#[derive(Clone, Copy)]
pub(crate) enum Gauge<'a> {
    Wind,
    Waves { may_be_frozen: Season<'a> },
    GlobalRadiation { is_sunlit: Season<'a> },
    Beam { is_sunlit: Season<'a> },
    Temperature,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    Zeros,
    Stuck,
    Ice,
    /// Zeros that could each be a calm, but that are too many.
    FrequentZeros,
}

/// The stretches of a series that do not vary as weather does.
pub(crate) struct Stalls<'a> {
    steps: &'a [Step],
    found: Vec<(Cause, Range<usize>)>,
}

/// The steps of a series that have a value, with those values.
struct Readings<'a> {
    steps: Vec<&'a Step>,
    values: Vec<f64>,
}

impl<'a> Stalls<'a> {
    /// Searches the `values` of some `steps`. A missing value does not end a stretch.
    pub(crate) fn find(steps: &'a [Step], values: &[f64], gauge: Gauge) -> Self {
        let readings = Readings::of(steps, values, gauge);
        let runs = readings.runs();
        let mut found = Vec::new();
        // One value throughout is a made-up study.
        if runs.len() > 1 {
            let (zeros, others): (Vec<_>, Vec<_>) = runs
                .into_iter()
                .partition(|run| readings.values[run.start] == 0.0);
            found.extend(readings.false_zeros(zeros.clone(), gauge));
            let frequent = readings.frequent_zeros(zeros, &found, gauge);
            found.extend(frequent.into_iter().map(|run| (Cause::FrequentZeros, run)));
            let stuck = others.into_iter().filter(|it| readings.is_stuck(it, gauge));
            let stuck: Vec<Range<usize>> = stuck.collect();
            let stuck_hours: f64 = stuck.iter().map(|run| readings.hours(run)).sum();
            if stuck_hours >= MIN_STUCK_SHARE * readings.hours(&(0..readings.values.len())) {
                found.extend(stuck.into_iter().map(|run| (Cause::Stuck, run)));
            }
        }

        for (_, run) in &mut found {
            *run = readings.steps[run.start].index..readings.steps[run.end - 1].index + 1;
        }
        Self { steps, found }
    }

    /// Takes the zeros that were in doubt as missing, since the user has said that they are.
    pub(crate) fn settle_zeros_as_missing(&mut self) {
        for (cause, _) in &mut self.found {
            if *cause == Cause::FrequentZeros {
                *cause = Cause::Zeros;
            }
        }
    }

    /// The stretches of steps that hold no measurement.
    pub(crate) fn missing(&self) -> impl Iterator<Item = Range<usize>> {
        let is_missing = |cause| matches!(cause, Cause::Zeros | Cause::Stuck);
        let missing = self
            .found
            .iter()
            .filter(move |(cause, _)| is_missing(*cause));
        missing.map(|(_, run)| run.clone())
    }

    /// The stretches of steps in which the sea is taken to be frozen.
    pub(crate) fn iced(&self) -> impl Iterator<Item = Range<usize>> {
        let iced = self.found.iter().filter(|(cause, _)| *cause == Cause::Ice);
        iced.map(|(_, run)| run.clone())
    }

    /// Tells of the stretches in the column that has this `heading`.
    pub(crate) fn notices(&self, heading: &str) -> Vec<Notice> {
        let hours = |steps: &[Step]| steps.iter().map(|step| step.hours).sum::<f64>();
        let mut notices = Vec::new();
        for cause in [Cause::Zeros, Cause::Stuck, Cause::Ice, Cause::FrequentZeros] {
            let of_cause = self.found.iter().filter(|(found, _)| *found == cause);
            let runs: Vec<&[Step]> = of_cause.map(|(_, run)| &self.steps[run.clone()]).collect();
            let Some(longest) = runs.iter().max_by_key(|run| run.len()) else {
                continue;
            };

            let span = span_of(longest);
            let percent = 100.0 * runs.iter().map(|run| hours(run)).sum::<f64>();
            let percent = percent / hours(self.steps);
            notices.push(match cause {
                Cause::Zeros => series_zeros_left_out(heading, &span, runs.len(), percent),
                Cause::Stuck => series_frozen_left_out(heading, &span, runs.len(), percent),
                Cause::Ice => series_zeros_taken_as_ice(heading, &span, runs.len(), percent),
                Cause::FrequentZeros => series_zeros_frequent(heading, &span, runs.len(), percent),
            });
        }
        notices
    }
}

/// The first and last dates of some steps, or else their places in the record.
fn span_of(steps: &[Step]) -> String {
    let name = |step: &Step| match step.time {
        Some(time) => {
            let date = Calendar::Gregorian.date(time.seconds);
            format!("{}-{:02}-{:02}", date.year, date.month, date.day)
        }
        None => format!("#{}", step.index + 1),
    };
    format!("{} – {}", name(&steps[0]), name(&steps[steps.len() - 1]))
}

impl<'a> Readings<'a> {
    fn of(steps: &'a [Step], values: &[f64], gauge: Gauge) -> Self {
        // A few rows without dates are a list of conditions, in no order of time.
        let is_in_time = |step: &Step| {
            step.time.is_some() || step.month.is_some() || step.hours <= HOURS_PER_DAY
        };
        let is_true_zero = |step: &Step, value: f64| match gauge {
            Gauge::GlobalRadiation { is_sunlit } | Gauge::Beam { is_sunlit } => {
                value == 0.0 && !is_sunlit(step)
            }
            _ => false,
        };

        let mut readings = Self {
            steps: Vec::new(),
            values: Vec::new(),
        };
        for (step, &value) in steps.iter().zip(values) {
            if !value.is_nan() && is_in_time(step) && !is_true_zero(step, value) {
                readings.steps.push(step);
                readings.values.push(value);
            }
        }
        readings
    }

    /// Divides the readings into runs of one value.
    fn runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut start = 0;
        for run in self.values.chunk_by(|earlier, later| earlier == later) {
            runs.push(start..start + run.len());
            start += run.len();
        }
        runs
    }

    fn hours(&self, run: &Range<usize>) -> f64 {
        self.steps[run.clone()].iter().map(|step| step.hours).sum()
    }

    fn nonzero(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().filter(|&value| value != 0.0)
    }

    /// Those runs of `zeros` that the weather does not explain.
    fn false_zeros(&self, zeros: Vec<Range<usize>>, gauge: Gauge) -> Vec<(Cause, Range<usize>)> {
        let runs = match gauge {
            Gauge::Wind => self.false_calms(zeros, MIN_ORDINARY_WIND_M_S),
            Gauge::Waves { .. } => self.false_calms(zeros, MIN_ORDINARY_WAVES_M),
            Gauge::GlobalRadiation { .. } => self.dark_days(zeros, MIN_DAY_HOURS),
            Gauge::Beam { .. } => self.dark_days(zeros, MAX_OVERCAST_HOURS),
            Gauge::Temperature => self.false_frosts(zeros),
        };
        let cause = |run: &Range<usize>| match gauge {
            Gauge::Waves { may_be_frozen }
                if self.steps[run.clone()].iter().any(|it| may_be_frozen(it)) =>
            {
                Cause::Ice
            }
            _ => Cause::Zeros,
        };
        runs.into_iter().map(|run| (cause(&run), run)).collect()
    }

    /// The runs of `zeros` that are not yet `found`, if they outlast the faint readings.
    fn frequent_zeros(
        &self,
        mut zeros: Vec<Range<usize>>,
        found: &[(Cause, Range<usize>)],
        gauge: Gauge,
    ) -> Vec<Range<usize>> {
        let has_high_threshold = || self.nonzero().all(|speed| speed > HIGH_THRESHOLD_M_S);
        let faint = match gauge {
            Gauge::Wind if has_high_threshold() => FAINT_OVER_THRESHOLD_M_S,
            Gauge::Wind => FAINT_WIND_M_S,
            Gauge::Waves { .. } => FAINT_WAVES_M,
            _ => return Vec::new(),
        };
        zeros.retain(|run| {
            let place = found.binary_search_by_key(&run.start, |(_, other)| other.start);
            place.is_err()
        });

        let zero_steps: usize = zeros.iter().map(Range::len).sum();
        let faint_steps = self.nonzero().filter(|&value| value <= faint).count();
        let matters = zero_steps as f64 >= MIN_STUCK_SHARE * self.values.len() as f64;
        if !matters || zero_steps < MIN_ZERO_STEPS || zero_steps <= faint_steps {
            zeros.clear();
        }
        zeros
    }

    fn false_calms(&self, mut zeros: Vec<Range<usize>>, min_mean: f64) -> Vec<Range<usize>> {
        let moving_steps = self.nonzero().count() as f64;
        if self.nonzero().sum::<f64>() < min_mean * moving_steps {
            return Vec::new();
        }

        let is_long = |run: &Range<usize>, min_hours: f64| {
            let hours = self.hours(run);
            hours >= MIN_MONTH_HOURS || (hours >= min_hours && run.len() >= MIN_ZERO_STEPS)
        };
        let short = zeros.iter().filter(|run| !is_long(run, MIN_STALL_HOURS));
        let calm_steps = short.map(Range::len).sum::<usize>() as f64;
        let min_hours = if calm_steps > OFTEN_CALM_SHARE * (calm_steps + moving_steps) {
            MAX_SHELTERED_CALM_HOURS
        } else {
            MIN_STALL_HOURS
        };
        zeros.retain(|run| is_long(run, min_hours));
        zeros
    }

    /// The runs that last `min_hours`, cut to whole days so that the rest keeps its nights.
    fn dark_days(&self, mut zeros: Vec<Range<usize>>, min_hours: f64) -> Vec<Range<usize>> {
        /// Steps such as ten minutes do not add up exactly.
        const TOLERANCE_HOURS: f64 = 1e-3;

        for run in &mut zeros {
            let mut spare_hours = (self.hours(run) + TOLERANCE_HOURS) % HOURS_PER_DAY;
            while run.end > run.start && self.steps[run.end - 1].hours <= spare_hours {
                run.end -= 1;
                spare_hours -= self.steps[run.end].hours;
            }
        }
        zeros.retain(|run| self.hours(run) >= min_hours);
        zeros
    }

    fn false_frosts(&self, mut zeros: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let (lowest, highest) = min_max(self.nonzero());
        if lowest > DISTANT_C.max(highest - lowest) {
            return zeros;
        }

        zeros.retain(|run| {
            let before = run.start.checked_sub(1).map(|index| self.values[index]);
            let mut beside = before.iter().chain(self.values.get(run.end));
            let is_abrupt = beside.all(|value| value.abs() > DISTANT_C);
            let is_long = run.len() >= MIN_ZERO_STEPS && self.hours(run) >= MIN_STALL_HOURS;
            is_long && (is_abrupt || self.is_unlikely(run))
        });
        zeros
    }

    fn is_stuck(&self, run: &Range<usize>, gauge: Gauge) -> bool {
        let value = self.values[run.start];
        let is_freezing = matches!(gauge, Gauge::Temperature) && FREEZING_C.contains(&value);
        run.len() > 1
            && value.abs() > MAX_TRACE
            && !is_freezing
            && self.hours(run) >= MIN_STALL_HOURS
            && self.is_unlikely(run)
            && !is_rounded_turn(&self.values, run)
    }

    /// Whether the steps around a run repeat too seldom for it to have come by chance.
    fn is_unlikely(&self, run: &Range<usize>) -> bool {
        let before = &self.values[run.start.saturating_sub(NEARBY_STEPS)..run.start];
        let after = &self.values[run.end..self.values.len().min(run.end + NEARBY_STEPS)];
        let pairs = before.windows(2).chain(after.windows(2));
        let repeats = pairs.clone().filter(|pair| pair[0] == pair[1]).count();

        // This is Laplace's rule of succession, which never gives a chance of 0.
        let repeat_share = (repeats + 1) as f64 / (pairs.clone().count() + 2) as f64;
        pairs.count() >= NEARBY_STEPS / 2
            && repeat_share <= MAX_REPEAT_SHARE
            && repeat_share.powf((run.len() - 1) as f64) < MAX_CHANCE
    }
}
