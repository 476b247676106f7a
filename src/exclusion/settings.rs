//! The settings of an exclusion, and which of a raster's values they select.

use std::ops::RangeInclusive;

use crate::error::{Result, ensure};
use crate::settings::{List, check, choice, settings};

/// From 2²⁴ on, single precision cannot tell a whole number from the next.
const FIRST_INEXACT_VALUE: f64 = 16_777_216.0;
/// A larger value is a fill value, such as 1e20, which has no neighbours to be confused with.
const MIN_FILL_VALUE: f64 = 1e19;

choice! {
    /// What becomes of the cells that an exclusion raster does not reach.
    pub(crate) enum Uncovered { NoData, Allow }
}

choice! {
    /// What a line that closes stands for.
    pub(crate) enum ClosedLines { Area, Line }
}

settings! {
    /// The keys of one `[[exclude]]`, besides those of its file.
    pub(crate) struct ExclusionSettings {
        /// What the outputs call it; its file's name by default.
        name: Option<String> = None,
        /// The plants that it applies to; all by default.
        plants: Option<List<String>> = None,
        /// Cells this near a vector feature are excluded too.
        buffer_km: f64 = 0.0 => "check::distance",
        /// What a closed line excludes: the area inside it, by default, or only the line.
        closed_lines: Option<ClosedLines> = None,
        /// The raster's values that exclude a cell. With no values or range, all but 0 do.
        values: Option<List<f64>> = None,
        /// The lowest and highest of the raster's values that exclude a cell.
        range: Option<[f64; 2]> = None,
        /// The raster's values from this one up exclude a cell.
        min: Option<f64> = None,
        /// The raster's values up to this one exclude a cell.
        max: Option<f64> = None,
        /// Past the raster's edge: no_data, which rejects the cell, or allow.
        uncovered: Uncovered = Uncovered::NoData,
    }
}

impl ExclusionSettings {
    /// Whether they say which values exclude a cell, which only a raster can be asked.
    pub(super) fn selects_values(&self) -> bool {
        self.values.is_some() || self.value_range().is_some()
    }

    /// Checks the keys that select a raster's values.
    pub(super) fn check_selection(&self) -> Result<()> {
        ensure(
            self.range.is_none() || (self.min.is_none() && self.max.is_none()),
            "range",
            "give either it, or `min` and `max`",
        )?;
        if let Some(range) = self.value_range() {
            ensure(
                range.start() <= range.end(),
                "range",
                "give the lower value first",
            )?;
        }
        for value in self.listed_values() {
            ensure(
                value.abs() < FIRST_INEXACT_VALUE || value.abs() > MIN_FILL_VALUE,
                "values",
                "values of 16,777,216 or more cannot be told from their neighbours. Turn them \
                 into 1 first, as with gdal_calc.py",
            )?;
        }
        Ok(())
    }

    /// Whether a raster's value excludes its cell.
    ///
    /// Values are compared in single precision, as the raster is read, so that 0.1 equals 0.1.
    pub(super) fn excludes(&self, value: f32) -> bool {
        if !self.selects_values() {
            return value != 0.0;
        }
        if let Some(range) = self.value_range()
            && (*range.start() as f32..=*range.end() as f32).contains(&value)
        {
            return true;
        }
        let mut listed = self.listed_values().iter();
        listed.any(|&listed| listed as f32 == value)
    }

    fn listed_values(&self) -> &[f64] {
        match &self.values {
            Some(values) => &values.0,
            None => &[],
        }
    }

    /// The range of values that exclude a cell, from `range` or else from `min` and `max`.
    fn value_range(&self) -> Option<RangeInclusive<f64>> {
        if let Some([low, high]) = self.range {
            return Some(low..=high);
        }
        if self.min.is_none() && self.max.is_none() {
            return None;
        }
        Some(self.min.unwrap_or(f64::MIN)..=self.max.unwrap_or(f64::MAX))
    }
}
