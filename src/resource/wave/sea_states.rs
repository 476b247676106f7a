//! Reading sea states, each a significant height and a period, from a wave record.

use super::spectrum::PeriodRatios;
use super::{WAVE_HEIGHT, WAVES, messages, wave_period};
use crate::error::{Error, Result};
use crate::record::{PeriodKind, Quantity, Record, Sampling, Step};
use crate::resource::{ReductionRegistry, ResourceSettings, SeriesChunk};
use crate::settings::word;

/// A node needs this share of the record to have data, and a year needs it to be complete. The
/// figure is assumed.
pub(super) const MIN_VALID_SHARE: f64 = 0.9;
/// Lets a node with exactly that share pass, however its hours were rounded in the sum.
const ROUNDING_ALLOWANCE: f64 = 1e-12;

/// If the record lacks the wanted period, it is derived from the first of these that it has.
const PERIOD_PREFERENCE: [PeriodKind; 4] = [
    PeriodKind::Te,
    PeriodKind::Tp,
    PeriodKind::Tm01,
    PeriodKind::Tm02,
];

/// The sea at one step of a record.
#[derive(Clone, Copy)]
pub(crate) struct SeaState<'a> {
    /// Its position in the chunk, for looking up the other series.
    pub(crate) index: usize,
    pub(crate) step: &'a Step,
    /// The significant wave height. A height of 0 is a calm.
    pub(crate) height_m: f64,
    /// The kind of period that was asked of [`SeaStates::new`].
    pub(crate) period_s: f64,
}

/// How the sea states of a record are read.
#[derive(Debug, Clone)]
pub(crate) struct SeaStates {
    recorded_period: PeriodKind,
    /// The wanted period over the recorded one.
    period_factor: f64,
    record_hours: f64,
}

impl SeaStates {
    /// The number of [`quantities`](Self::quantities). A reduction's other series follow them.
    pub(super) const SERIES_COUNT: usize = 2;

    /// Reads sea states by the `wanted` period. If the record lacks it, it is derived from another,
    /// with a warning.
    pub(crate) fn new(registry: &mut ReductionRegistry, wanted: PeriodKind) -> Result<Self> {
        let record = registry.record(WAVES)?;
        let recorded = choose_period(record, wanted)?;
        let ratios = configured_ratios(registry.settings);
        let period_factor = te_over(recorded, ratios) / te_over(wanted, ratios);

        if recorded != wanted {
            let notice =
                messages::wave_period_derived(&symbol(wanted), period_factor, &symbol(recorded));
            registry.warn(notice.about(WAVES.key()));
        }
        Ok(Self {
            recorded_period: recorded,
            period_factor,
            record_hours: record.timeline.hours(),
        })
    }

    /// Fails if the record holds daily or monthly means, which cannot give `what`.
    pub(crate) fn refuse_means(registry: &ReductionRegistry, what: &str) -> Result<()> {
        if registry.record(WAVES)?.sampling == Sampling::Instant {
            return Ok(());
        }
        Err(Error::input(format!(
            "the waves are daily or monthly means, which cannot give {what}. Download hourly or \
             3-hourly waves; if these steps are instants after all, add `sampling = \"instant\"` \
             to the input"
        )))
    }

    /// Its kind of period over that of `other`, which reads the same record.
    pub(crate) fn period_over(&self, other: &Self) -> f64 {
        self.period_factor / other.period_factor
    }

    /// The series that a reduction must read first: the height, and then the period.
    pub(crate) fn quantities(&self) -> Vec<Quantity> {
        vec![WAVE_HEIGHT, wave_period(self.recorded_period)]
    }

    /// The sea states of a chunk, without those whose height or period is missing or impossible.
    pub(crate) fn valid<'a>(
        &self,
        chunk: SeriesChunk<'a>,
    ) -> impl Iterator<Item = SeaState<'a>> + use<'a> {
        let heights_m = chunk.series[0];
        let periods_s = chunk.series[1];
        let period_factor = self.period_factor;

        let steps = chunk.steps.iter().enumerate();
        steps
            .map(move |(index, step)| SeaState {
                index,
                step,
                height_m: heights_m[index],
                period_s: periods_s[index] * period_factor,
            })
            .filter(|state| state.height_m >= 0.0 && state.period_s > 0.0)
    }

    /// Whether a node with this many valid hours counts as having data.
    pub(crate) fn is_enough(&self, valid_hours: f64) -> bool {
        valid_hours >= MIN_VALID_SHARE * self.record_hours * (1.0 - ROUNDING_ALLOWANCE)
    }

    /// The share of the whole record that these hours make up.
    pub(super) fn share_of_record(&self, hours: f64) -> f64 {
        hours / self.record_hours
    }
}

/// The period to read from the record.
fn choose_period(record: &Record, wanted: PeriodKind) -> Result<PeriodKind> {
    for kind in std::iter::once(wanted).chain(PERIOD_PREFERENCE) {
        if record.has(wave_period(kind)) {
            return Ok(kind);
        }
    }
    Err(Error::system("a wave record has no period"))
}

/// The ratios that the user gave, and the spectrum's for the rest.
fn configured_ratios(settings: &ResourceSettings) -> PeriodRatios {
    let spectral = PeriodRatios::for_gamma(settings.jonswap_gamma);
    PeriodRatios {
        te_over_tp: settings.te_over_tp.unwrap_or(spectral.te_over_tp),
        te_over_tm01: settings.te_over_tm01.unwrap_or(spectral.te_over_tm01),
        te_over_tm02: settings.te_over_tm02.unwrap_or(spectral.te_over_tm02),
    }
}

/// The energy period over the period of this `kind`.
fn te_over(kind: PeriodKind, ratios: PeriodRatios) -> f64 {
    match kind {
        PeriodKind::Te => 1.0,
        PeriodKind::Tp => ratios.te_over_tp,
        PeriodKind::Tm01 => ratios.te_over_tm01,
        PeriodKind::Tm02 => ratios.te_over_tm02,
    }
}

/// The period as it is written in a formula, such as `Tm01`.
fn symbol(kind: PeriodKind) -> String {
    word(kind).replacen('t', "T", 1)
}
