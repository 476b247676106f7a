//! Correcting the wind's level, to a mast's measurements or to an atlas.

use super::messages;
use crate::cell::{Cell, Slot};
use crate::error::{Error, Result};
use crate::plant::Context;
use crate::record::{Quantity, Source};
use crate::resource::sweep::{LANES, Lanes, Sweep};
use crate::resource::wind::{Profile, WIND, WIND_ATLAS, WindStatistics, wind_speed};
use crate::resource::{Node, Reduction, ReductionShape, ResourceSettings};
use crate::settings::{check, settings};
use crate::table::{Names, TIME, Table};

const SPEED: Names = &[
    "wind_speed_m_s",
    "speed_m_s",
    "wind_speed",
    "speed",
    "velocidad_m_s",
    "velocidad",
];
/// No correction goes beyond these factors.
pub(super) const FACTORS: (f64, f64) = (0.5, 2.0);
/// A comparison needs this many common steps.
const MIN_COMMON: f64 = 24.0;

settings! {
    pub(super) struct Mast {
        /// A CSV file with `time` and `wind_speed_m_s`.
        path: String = String::new(),
        height_m: Option<f64> = None => "check::height",
        /// Longitude and latitude.
        at: Option<[f64; 2]> = None => "check::degrees",
        /// The file's clock less UTC, if its times carry no offset.
        utc_offset_hours: f64 = 0.0 => "check::utc_offset",
    }
}

/// The record's wind against a mast's, over their common steps.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(super) struct Comparison {
    steps: f64,
    mast_mean_m_s: f64,
    record_mean_m_s: f64,
    bias_m_s: f64,
    rmse_m_s: f64,
    correlation: f64,
    /// The mast's mean over the record's.
    pub(super) ratio: f64,
}

/// The count of common steps, and the means of x, y, x², y² and xy, for the record's x and the
/// mast's y.
#[derive(Debug)]
struct Against {
    profile: Profile,
    /// The mast's mean over each step of the record; NaN where it has none.
    mast_m_s: Vec<f64>,
}

impl Reduction for Against {
    fn shape(&self) -> ReductionShape {
        self.profile.shape(WIND, Profile::SUMS + 6, 6)
    }

    fn sweep(&self, sweep: &Sweep, sums: &mut [Lanes]) {
        self.profile.measure_shear(sweep, sums);
        let mut room = Lanes::all(0.0);
        self.profile.each_step(sweep, |step, winds| {
            let (means, y) = (winds.moments(1, &mut room), self.mast_m_s[step.index]);
            for lane in (0..LANES).filter(|&lane| winds.hours[lane] > 0.0 && !y.is_nan()) {
                let x = means[lane];
                sums[Profile::SUMS..]
                    .iter_mut()
                    .zip([1.0, x, y, x * x, y * y, x * y])
                    .for_each(|(sum, value)| sum[lane] += value);
            }
        });
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let (factor, count) = (self.profile.factor(sums), sums[Profile::SUMS]);
        if count > 0.0 {
            let scales = [count, factor, 1.0, factor * factor, 1.0, factor];
            results
                .iter_mut()
                .zip(&sums[Profile::SUMS..])
                .zip(scales)
                .for_each(|((result, sum), scale)| *result = scale * sum / count);
        }
    }
}

impl Mast {
    pub(super) fn compare(
        &self,
        context: &mut Context,
        settings: &ResourceSettings,
        on_land: bool,
    ) -> Result<Comparison> {
        let (Some(height_m), Some([lon, lat]), false) =
            (self.height_m, self.at, self.path.is_empty())
        else {
            return Err(Error::input(
                "it needs `path`, `height_m` and `at = [lon, lat]`",
            ));
        };
        let mut samples = context.file("path", &self.path, |name, text| {
            let table = Table::with_columns(name, text, &[TIME, SPEED])?;
            let speeds = table.numbers_with_gaps(table.require(SPEED)?)?;
            if let Some(row) = speeds.iter().position(|&speed| speed > 120.0) {
                return Err(
                    table.fault(row, "has a speed above 120 m/s. Leave missing values blank")
                );
            }
            let times = table
                .times(table.require(TIME)?)?
                .into_iter()
                .map(|time| time - (3600.0 * self.utc_offset_hours) as i64);
            Ok(times
                .zip(speeds)
                .filter(|(_, speed)| *speed >= 0.0)
                .collect::<Vec<_>>())
        })?;
        samples.sort_by_key(|sample| sample.0);
        let profile =
            Profile::new(context.registry, WIND, settings, height_m, on_land)?.without_air();
        let over_step = |step: &crate::record::Step| {
            // An instant is compared with the hour around it, and a mean with its whole step.
            let (middle, half) = (
                step.time?.seconds,
                (1800.0 * if profile.is_series() { 1.0 } else { step.hours }) as i64,
            );
            let within = &samples[samples.partition_point(|sample| sample.0 < middle - half)
                ..samples.partition_point(|sample| sample.0 < middle + half)];
            Some(within.iter().map(|sample| sample.1).sum::<f64>() / within.len() as f64)
        };
        let mast_m_s = context
            .registry
            .record(WIND)?
            .timeline
            .steps
            .iter()
            .map(|step| over_step(step).unwrap_or(f64::NAN))
            .collect();
        let found = context
            .registry
            .climate
            .at(&Against { profile, mast_m_s }, lon, lat)?;
        let Some(&[steps, x, y, xx, yy, xy]) = found
            .as_deref()
            .filter(|found| found[0].round() >= MIN_COMMON)
        else {
            return Err(Error::input(
                "the mast and the wind input share fewer than 24 steps at that place. Check `at`, and that both cover the same dates",
            ));
        };
        if !(FACTORS.0..=FACTORS.1).contains(&(y / x)) {
            return Err(Error::input(format!(
                "the mast's mean is {y:.2} m/s and the wind input's {x:.2}, too far apart to correct. Check the mast's unit and place"
            )));
        }
        let (rmse_m_s, correlation) = (
            (xx - 2.0 * xy + yy).max(0.0).sqrt(),
            (xy - x * y) / ((xx - x * x) * (yy - y * y)).sqrt(),
        );
        context.warn(messages::wind_scaled_to_mast(
            y / x,
            steps,
            x - y,
            100.0 * (x / y - 1.0),
            rmse_m_s,
            correlation,
        ));
        Ok(Comparison {
            steps: steps.round(),
            mast_mean_m_s: y,
            record_mean_m_s: x,
            bias_m_s: x - y,
            rmse_m_s,
            correlation,
            ratio: y / x,
        })
    }
}

/// An atlas's mean speed, and the record's at the same height.
#[derive(Debug, Clone, Copy)]
pub(super) struct Atlas([Slot; 2]);

impl Atlas {
    /// `None` without the input `wind_atlas`.
    pub(super) fn new(
        context: &mut Context,
        settings: &ResourceSettings,
        on_land: bool,
    ) -> Result<Option<Self>> {
        let height = |quantity: &Quantity| quantity.height_as(wind_speed);
        let Some(height_m) = context
            .registry
            .climate
            .record(WIND_ATLAS)
            .and_then(|record| record.quantities.iter().find_map(height))
        else {
            return Ok(None);
        };
        context.warn(messages::wind_scaled_to_atlas(height_m));
        let mut mean = |source: Source| {
            let profile = Profile::new(context.registry, source, settings, height_m, on_land)?;
            Ok::<_, Error>(context.registry.add(WindStatistics {
                source,
                profile,
                estimator: None,
            }))
        };
        Ok(Some(Self([mean(WIND_ATLAS)?, mean(WIND)?])))
    }

    /// The atlas's mean over the record's.
    pub(super) fn ratio(&self, cell: &Cell) -> Option<f64> {
        let [atlas, record] = self
            .0
            .map(|slot| cell.get(slot).map(|values| values[WindStatistics::SPEED]));
        Some(atlas? / record?).filter(|ratio| ratio.is_finite() && *ratio > 0.0)
    }
}
