//! The wave climate. Power is worked out for every record, and only then averaged.

mod flux;
mod map;
mod messages;
mod quantities;
mod statistics;
#[cfg(test)]
mod tests;

pub(crate) use flux::FluxMethod;
pub(crate) use map::INPUT_LAYERS;
pub(crate) use quantities::{
    MODEL_DEPTH, WAVE_DIRECTION, WAVE_FLUX, WAVE_HEIGHT, WAVES, wave_period,
};
pub(crate) use statistics::{MeanPower, Scatter, Variability};

use super::{ReductionRegistry, SeriesChunk};
use crate::error::{Error, Result};
use crate::record::{PeriodKind, Quantity, Sampling, Step};
use crate::settings::word;

/// A node with less of the record than this has no data, and such a year is not complete.
const MIN_VALID_SHARE: f64 = 0.9;
/// The energy period over the peak, mean and zero-crossing periods for the usual JONSWAP spectrum,
/// by MHKiT.
const USUAL_RATIOS: (f64, [f64; 3]) = (3.3, [0.9033, 1.0827, 1.1619]);

/// How the sea states of a record are read.
#[derive(Debug, Clone)]
pub(crate) struct SeaStates {
    /// The period that is read.
    kind: PeriodKind,
    /// From that period to the one that is wanted.
    factor: f64,
    hours: f64,
}

impl SeaStates {
    /// Sea states by the `wanted` period: the record's own if it has it, else converted.
    pub(crate) fn new(registry: &mut ReductionRegistry, wanted: PeriodKind) -> Result<Self> {
        let (record, settings) = (registry.record(WAVES)?, registry.settings);
        let mut held = [
            wanted,
            PeriodKind::Te,
            PeriodKind::Tp,
            PeriodKind::Tm01,
            PeriodKind::Tm02,
        ]
        .into_iter();
        let kind = held
            .find(|kind| record.has(wave_period(*kind)))
            .ok_or_else(|| Error::system("a wave record has no period"))?;
        let ratios = if settings.jonswap_gamma == USUAL_RATIOS.0 {
            USUAL_RATIOS.1
        } else {
            flux::Spectrum::jonswap(settings.jonswap_gamma).period_ratios()
        };
        let te_over = |kind: PeriodKind| match kind {
            PeriodKind::Te => 1.0,
            PeriodKind::Tp => settings.te_over_tp.unwrap_or(ratios[0]),
            PeriodKind::Tm01 => settings.te_over_tm01.unwrap_or(ratios[1]),
            PeriodKind::Tm02 => settings.te_over_tm02.unwrap_or(ratios[2]),
        };
        let factor = te_over(kind) / te_over(wanted);
        if kind != wanted {
            let name = |kind: PeriodKind| word(kind).replacen('t', "T", 1);
            registry.warn(
                messages::wave_period_derived(&name(wanted), factor, &name(kind))
                    .about(WAVES.key()),
            );
        }
        Ok(Self {
            kind,
            factor,
            hours: record.timeline.hours(),
        })
    }

    /// Fails for a record of means, which say nothing of `what`.
    pub(crate) fn refuse_means(registry: &ReductionRegistry, what: &str) -> Result<()> {
        if registry.record(WAVES)?.sampling == Sampling::Instant {
            return Ok(());
        }
        Err(Error::input(format!(
            "the waves are daily or monthly means, which cannot give {what}. Download hourly or 3-hourly waves; \
             if these steps are instants after all, add `sampling = \"instant\"` to the input"
        )))
    }

    /// Height, then period.
    pub(crate) fn quantities(&self) -> Vec<Quantity> {
        vec![WAVE_HEIGHT, wave_period(self.kind)]
    }

    /// The valid steps, each with its place in the stretch, its height and its period. A height of
    /// 0 is a calm.
    pub(crate) fn valid<'a>(
        &self,
        chunk: SeriesChunk<'a>,
    ) -> impl Iterator<Item = (usize, &'a Step, f64, f64)> + use<'a> {
        let (states, factor) = (chunk.series[0].iter().zip(chunk.series[1]), self.factor);
        let all = chunk
            .steps
            .iter()
            .zip(states)
            .enumerate()
            .map(move |(at, (step, (&height, &period)))| (at, step, height, period * factor));
        all.filter(|&(.., height, period)| height >= 0.0 && period > 0.0)
    }

    /// Whether a node with so many valid hours has data.
    pub(crate) fn is_enough(&self, valid_hours: f64) -> bool {
        valid_hours >= MIN_VALID_SHARE * self.hours * (1.0 - 1e-12)
    }
}
