//! Where a model writes its figures and its rules' verdicts. A map keeps only the figures that it
//! wants and the first reason; an explanation keeps everything.

use smallvec::SmallVec;

use super::{Destination, Layer, Reason};
use crate::text::Message;

/// One rule, as it was tested.
#[derive(Debug, Clone)]
pub(crate) struct Verdict {
    pub(crate) reason: Reason,
    pub(crate) passed: bool,
    pub(crate) message: Message,
}

/// Every figure and verdict that was written for one cell.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trace {
    pub(crate) figures: Vec<(&'static Layer, f64)>,
    pub(crate) verdicts: Vec<Verdict>,
}

impl Trace {
    /// This is never inlined, so that the rules of a map stay small enough to be inlined.
    #[cold]
    #[inline(never)]
    fn record(&mut self, reason: Reason, passed: bool, message: impl FnOnce() -> Message) {
        self.verdicts.push(Verdict {
            reason,
            passed,
            message: message(),
        });
    }
}

#[derive(Clone)]
pub(crate) struct CellOutputs<'a> {
    wanted: &'a [&'static Layer],
    /// There is one value for each wanted layer. It is NaN until it is written.
    pub(crate) values: SmallVec<[f64; 12]>,
    /// The first rule that failed, in the order of the reasons.
    pub(crate) reason: Option<Reason>,
    /// What the cell is too far from, whether or not that is its first reason.
    pub(crate) too_far_from: Option<Destination>,
    /// Only an explanation has a trace.
    pub(crate) trace: Option<Box<Trace>>,
}

impl<'a> CellOutputs<'a> {
    pub(crate) fn for_map(wanted: &'a [&'static Layer]) -> Self {
        Self {
            wanted,
            values: SmallVec::from_elem(f64::NAN, wanted.len()),
            reason: None,
            too_far_from: None,
            trace: None,
        }
    }

    pub(crate) fn for_explanation() -> Self {
        Self {
            trace: Some(Box::default()),
            ..Self::for_map(&[])
        }
    }

    /// Makes it ready for the next cell of a map.
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.values.fill(f64::NAN);
        self.reason = None;
        self.too_far_from = None;
    }

    /// Whether a figure is worth working out.
    #[inline(always)]
    pub(crate) fn wants(&self, layer: &Layer) -> bool {
        self.trace.is_some() || layer.is_among(self.wanted)
    }

    /// Writes a figure, unless it is absent or a raster could not hold it.
    #[inline(always)]
    pub(crate) fn set(&mut self, layer: &'static Layer, value: impl Into<Option<f64>>) {
        let value = match value.into() {
            Some(value) if value.abs() < f64::from(f32::MAX) => value,
            _ => return,
        };

        if let Some(index) = self
            .wanted
            .iter()
            .position(|wanted| std::ptr::eq(*wanted, layer))
        {
            self.values[index] = value;
        }
        if let Some(trace) = &mut self.trace {
            trace.figures.push((layer, value));
        }
    }

    /// Records a rule, and returns whether it `passed`.
    #[inline(always)]
    pub(crate) fn rule(
        &mut self,
        reason: Reason,
        passed: bool,
        message: impl FnOnce() -> Message,
    ) -> bool {
        if !passed {
            self.reject(reason);
        }
        if let Some(trace) = &mut self.trace {
            trace.record(reason, passed, message);
        }
        passed
    }

    /// Rejects the cell for a rule that was tested elsewhere, and whose verdict is not recorded.
    #[inline(always)]
    pub(crate) fn reject(&mut self, reason: Reason) {
        self.reason = Some(self.reason.map_or(reason, |earlier| earlier.min(reason)));
    }

    /// Tests the rule that the cell has some `data`, and hands the data back.
    #[inline(always)]
    pub(crate) fn needs<T>(
        &mut self,
        data: Option<T>,
        message: impl FnOnce() -> Message,
    ) -> Option<T> {
        self.rule(Reason::NoData, data.is_some(), message);
        data
    }

    /// Tests the rule that `value` is at least `limit`, if there is a limit.
    #[inline(always)]
    pub(crate) fn at_least(
        &mut self,
        reason: Reason,
        value: f64,
        limit: impl Into<Option<f64>>,
        message: impl FnOnce(f64, f64) -> Message,
    ) {
        if let Some(limit) = limit.into() {
            self.rule(reason, value >= limit, || {
                message(value, to_two_decimals(limit))
            });
        }
    }

    /// Tests the rule that `value` is at most `limit`, if there is a limit.
    #[inline(always)]
    pub(crate) fn at_most(
        &mut self,
        reason: Reason,
        value: f64,
        limit: impl Into<Option<f64>>,
        message: impl FnOnce(f64, f64) -> Message,
    ) {
        if let Some(limit) = limit.into() {
            self.rule(reason, value <= limit, || {
                message(value, to_two_decimals(limit))
            });
        }
    }

    /// Tests the rule that `destination` is at most `limit_km` away, if there is a limit.
    #[inline(always)]
    pub(crate) fn within(
        &mut self,
        destination: Destination,
        km: f64,
        limit_km: impl Into<Option<f64>>,
        message: impl FnOnce(f64, f64) -> Message,
    ) {
        if let Some(limit_km) = limit_km.into() {
            self.reaches(destination, km <= limit_km, || {
                message(km, to_two_decimals(limit_km))
            });
        }
    }

    /// Records a rule on the way to `destination`.
    #[inline(always)]
    pub(crate) fn reaches(
        &mut self,
        destination: Destination,
        passed: bool,
        message: impl FnOnce() -> Message,
    ) {
        if !self.rule(Reason::TooFar, passed, message) {
            let first = self.too_far_from.unwrap_or(destination);
            self.too_far_from = Some(first.min(destination));
        }
    }
}

fn to_two_decimals(limit: f64) -> f64 {
    (limit * 100.0).round() / 100.0
}
