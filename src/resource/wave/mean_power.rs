//! The mean wave power at a node, with the mean height and energy period.

use super::flux::{EnergyFlux, FluxMethod, FluxTable};
use super::nearshore::{Correction, Depth, NearshoreMean, Seas};
use super::sea_states::{SeaState, SeaStates};
use super::{MODEL_DEPTH, WAVE_FLUX, WAVES};
use crate::cell::Slot;
use crate::error::Result;
use crate::numerics::simd::{Lanes, Level, dispatch};
use crate::record::{PeriodKind, Quantity};
use crate::resource::{
    ByMonth, Derived, Node, Reduction, ReductionRegistry, ReductionShape, SeriesChunk,
};

/// The layout of the running sums. Each valid step is weighted by its hours.
mod sum {
    use std::ops::Range;

    use crate::resource::ByMonth;

    pub(super) const HOURS: usize = 0;
    pub(super) const POWER: usize = 1;
    pub(super) const HEIGHT: usize = 2;
    pub(super) const PERIOD: usize = 3;
    pub(super) const MONTHLY_POWER: Range<usize> = 4..4 + ByMonth::SUMS;
    pub(super) const COUNT: usize = MONTHLY_POWER.end;
}

/// The reduction to mean power. Its constants are the positions of its results.
#[derive(Debug, Clone)]
pub(crate) struct MeanPower {
    pub(super) states: SeaStates,
    flux: EnergyFlux,
    /// The wave model's own flux or depth, if the record has one that suits the method.
    model_quantity: Option<Quantity>,
}

impl MeanPower {
    /// The mean power, in kW/m.
    pub(crate) const POWER: usize = 0;
    /// The mean significant height, in m.
    pub(crate) const HEIGHT: usize = 1;
    /// The mean energy period, in s.
    pub(super) const PERIOD: usize = 2;
    /// The share of the record that is valid.
    pub(super) const VALID_SHARE: usize = 3;
    /// The first of twelve monthly mean powers, in kW/m.
    pub(super) const MONTHS: usize = 4;

    pub(crate) fn new(registry: &mut ReductionRegistry, method: FluxMethod) -> Result<Self> {
        let record = registry.record(WAVES)?;
        let model_quantity = match method {
            FluxMethod::Spectral if record.has(WAVE_FLUX) => Some(WAVE_FLUX),
            FluxMethod::Spectral | FluxMethod::Bulk if record.has(MODEL_DEPTH) => Some(MODEL_DEPTH),
            _ => None,
        };
        Ok(Self {
            states: SeaStates::new(registry, PeriodKind::Te)?,
            flux: EnergyFlux::new(method, registry.settings),
            model_quantity,
        })
    }

    /// Asks for it both at the nodes and, if the run traces waves, at each cell.
    pub(crate) fn register(self, registry: &mut ReductionRegistry) -> Slot {
        let slot = registry.add(self.clone());
        registry.add_nearshore(slot, || NearshorePower {
            flux: Derived(self.flux.tabulated()),
            mean: self,
        });
        slot
    }

    /// The power of one sea state. The wave model's own flux or depth is preferred where it is
    /// valid; otherwise the depth is the bathymetry's around the node.
    pub(super) fn power_kw_m(&self, chunk: SeriesChunk, state: SeaState) -> f64 {
        let mut depth_m = chunk.node.depth_m;
        if let Some(quantity) = self.model_quantity {
            let value = chunk.series[SeaStates::SERIES_COUNT][state.index];
            match quantity {
                WAVE_FLUX if value >= 0.0 => return value,
                MODEL_DEPTH if value > 0.0 => depth_m = Some(value),
                _ => {}
            }
        }
        self.flux
            .power_kw_m(state.height_m, state.period_s, depth_m)
    }
}

impl Reduction for MeanPower {
    fn shape(&self) -> ReductionShape {
        let mut quantities = self.states.quantities();
        quantities.extend(self.model_quantity);
        ReductionShape {
            needs_depth: self.flux.method != FluxMethod::Deep,
            ..ReductionShape::new(WAVES, quantities, sum::COUNT, Self::MONTHS).and_months()
        }
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        for state in self.states.valid(chunk) {
            let hours = state.step.hours;
            let power_kw_m = self.power_kw_m(chunk, state);

            sums[sum::HOURS] += hours;
            sums[sum::POWER] += hours * power_kw_m;
            sums[sum::HEIGHT] += hours * state.height_m;
            sums[sum::PERIOD] += hours * state.period_s;
            ByMonth::add(&mut sums[sum::MONTHLY_POWER], state.step, power_kw_m);
        }
    }

    fn finish(&self, _: Node, sums: &[f64], results: &mut [f64]) {
        let hours = sums[sum::HOURS];
        if !self.states.is_enough(hours) {
            return;
        }

        results[Self::POWER] = sums[sum::POWER] / hours;
        results[Self::HEIGHT] = sums[sum::HEIGHT] / hours;
        results[Self::PERIOD] = sums[sum::PERIOD] / hours;
        results[Self::VALID_SHARE] = self.states.share_of_record(hours);
        results[Self::MONTHS..].copy_from_slice(&ByMonth::means(&sums[sum::MONTHLY_POWER]));
    }
}

/// The mean power, height and period of the seas that reach a cell.
#[derive(Debug)]
struct NearshorePower {
    mean: MeanPower,
    flux: Derived<FluxTable>,
}

impl NearshoreMean for NearshorePower {
    fn corrections(&self) -> Vec<Correction> {
        vec![Correction::UNLIMITED; MeanPower::PERIOD + 1]
    }

    fn evaluate(&self, seas: &[Seas], depth: Depth, values: &mut [Lanes]) {
        let depth_m = match depth {
            Depth::OfCell(depth_m) => depth_m,
            Depth::OfNode(climate) => {
                let uses_model_depth = self.mean.model_quantity == Some(MODEL_DEPTH);
                let model_depth_m = climate.model_depth_m.filter(|_| uses_model_depth);
                model_depth_m.or(climate.depth_m).unwrap_or(f64::INFINITY) as f32
            }
        };

        let count = seas.len();
        dispatch!(Level::new(), simd => for (index, seas) in seas.iter().enumerate() {
            values[MeanPower::POWER * count + index] = self.flux.0.powers_kw_m(simd, seas, depth_m);
            values[MeanPower::HEIGHT * count + index] = seas.heights_m;
            values[MeanPower::PERIOD * count + index] = seas.periods_s;
        });
    }
}
