//! Computing the wave layers.

use super::layers::{self, MONTHS, NEARSHORE_LAYERS, OF_SEA_STATES, SEASONS, VARIATION};
use super::percentile::HeightPercentile;
use super::variability::{seasonal_means, variability_index};
use super::{MeanPower, SeaStates, Variability, WAVES, messages};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Slot};
use crate::error::Result;
use crate::record::{PeriodKind, Sampling};
use crate::resource::{InputLayers, ReductionRegistry, ResourceMap, Wanted};

/// A resource assessment asks for ten years. The margin spares a record that is a few steps short.
const MIN_ASSESSMENT_DAYS: f64 = 9.9 * 365.0;

pub(crate) static INPUT_LAYERS: InputLayers = InputLayers {
    source: WAVES,
    offered: layers::all,
    default: |_| vec![&layers::POWER],
    in_report: &[&layers::POWER],
    build: |registry, wanted| Ok(Box::new(WaveMap::new(registry, wanted)?)),
};

/// The reductions behind the wave layers. Those that no wanted layer needs are `None`.
struct WaveMap {
    mean: Slot,
    variability: Option<Slot>,
    height_99: Option<Slot>,
    /// Whether the steps are single sea states, and not daily or monthly means.
    has_sea_states: bool,
    /// Whether the offshore power is given beside the cell's own.
    shows_offshore: bool,
    /// The hours of the record in each month.
    month_hours: [f64; 12],
}

impl WaveMap {
    fn new(registry: &mut ReductionRegistry, wanted: Wanted) -> Result<Self> {
        check_record(registry)?;
        let has_sea_states = registry.record(WAVES)?.sampling == Sampling::Instant;
        let method = registry.settings.flux_method;

        let mean = MeanPower::new(registry, method)?.register(registry);

        let mut variability = None;
        let variability_layers = [VARIATION, OF_SEA_STATES, SEASONS, MONTHS].concat();
        if variability_layers.into_iter().any(wanted) {
            let reduction = Variability::new(registry, method)?;
            variability = Some(registry.add(reduction));
        }

        let mut height_99 = None;
        if wanted(&layers::HEIGHT_99) && has_sea_states {
            let states = SeaStates::new(registry, PeriodKind::Te)?;
            height_99 = Some(registry.add(HeightPercentile(states)));
        }

        Ok(Self {
            mean,
            variability,
            height_99,
            has_sea_states,
            shows_offshore: NEARSHORE_LAYERS.iter().any(|layer| registry.offers(layer)),
            month_hours: registry.record(WAVES)?.timeline.month_hours(),
        })
    }

    fn fill_variability(&self, cell: &Cell, results: &[f64], outputs: &mut CellOutputs) {
        outputs.set(&layers::YEARLY_INDEX, results[Variability::YEARLY_INDEX]);

        let east = results[Variability::POWER_FROM_EAST];
        let north = results[Variability::POWER_FROM_NORTH];
        if east != 0.0 || north != 0.0 {
            let bearing_deg = east.atan2(north).to_degrees().rem_euclid(360.0);
            outputs.set(&layers::DIRECTION, bearing_deg);
        }

        if self.has_sea_states {
            outputs.set(&layers::COV, results[Variability::COV]);
            outputs.set(&layers::ACCESS, results[Variability::ACCESS]);
            outputs.set(&layers::HIGHEST, results[Variability::MAX_HEIGHT]);
            if let Some(percentile) = self.height_99.and_then(|slot| cell.get(slot)) {
                outputs.set(&layers::HEIGHT_99, percentile[HeightPercentile::HEIGHT]);
            }
            outputs.set(&layers::HEIGHT_50, results[Variability::HEIGHT_50_YEARS]);
        }

        match cell.samples.nearshore(self.mean) {
            Some(means) => self.fill_own_months(means, outputs),
            None => set_months(
                &results[Variability::MONTHS..],
                &results[Variability::SEASONS..],
                [Variability::MONTHLY_INDEX, Variability::SEASONAL_INDEX].map(|it| results[it]),
                outputs,
            ),
        }
    }

    /// Fills the months and what follows from them, for a cell to which the waves were traced.
    fn fill_own_months(&self, means: &[f64], outputs: &mut CellOutputs) {
        let months_kw_m = &means[MeanPower::MONTHS..];
        let totals: [f64; 12] = std::array::from_fn(|month| match self.month_hours[month] {
            0.0 => 0.0,
            hours => hours * months_kw_m[month],
        });
        let seasons_kw_m = seasonal_means(&totals, &self.month_hours);
        let periods = [months_kw_m, &seasons_kw_m];
        let indices = periods.map(|periods| variability_index(periods, means[MeanPower::POWER]));
        set_months(months_kw_m, &seasons_kw_m, indices, outputs);
    }
}

fn set_months(
    months_kw_m: &[f64],
    seasons_kw_m: &[f64],
    [monthly_index, seasonal_index]: [f64; 2],
    outputs: &mut CellOutputs,
) {
    outputs.set(&layers::MONTHLY_INDEX, monthly_index);
    outputs.set(&layers::SEASONAL_INDEX, seasonal_index);
    for (layer, &power_kw_m) in SEASONS.iter().zip(seasons_kw_m) {
        outputs.set(layer, power_kw_m);
    }
    for (layer, &power_kw_m) in MONTHS.iter().zip(months_kw_m) {
        outputs.set(layer, power_kw_m);
    }
}

impl ResourceMap for WaveMap {
    fn fill(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let is_land = cell.depth_m.is_none();
        if is_land {
            return;
        }
        let Some((offshore, means)) = cell.get(self.mean).zip(cell.get_nearshore(self.mean)) else {
            return;
        };

        let power_kw_m = means[MeanPower::POWER];
        outputs.set(&layers::POWER, power_kw_m);
        if self.shows_offshore {
            let offshore_kw_m = offshore[MeanPower::POWER];
            outputs.set(&layers::OFFSHORE_POWER, offshore_kw_m);
            outputs.set(
                &layers::POWER_RATIO,
                (offshore_kw_m > 0.0).then(|| power_kw_m / offshore_kw_m),
            );
        }
        outputs.set(&layers::ENERGY, power_kw_m * HOURS_PER_YEAR / 1000.0);
        outputs.set(&layers::HEIGHT, means[MeanPower::HEIGHT]);
        outputs.set(&layers::PERIOD, means[MeanPower::PERIOD]);
        outputs.set(&layers::VALID, offshore[MeanPower::VALID_SHARE]);

        if let Some(results) = self.variability.and_then(|slot| cell.get(slot)) {
            self.fill_variability(cell, results, outputs);
        }
    }
}

/// Warns of a record that is short or holds means, and refuses the layers that means cannot give.
fn check_record(registry: &mut ReductionRegistry) -> Result<()> {
    let record = registry.record(WAVES)?;
    if record.sampling != Sampling::Instant {
        registry.warn(messages::waves_are_means().about(WAVES.key()));
    }

    for layer in OF_SEA_STATES {
        let asked = &registry.settings.layers;
        if asked.iter().any(|name| name == layer.name) {
            SeaStates::refuse_means(registry, "extremes").map_err(|error| error.under("layers"))?;
        }
    }

    let timeline = &record.timeline;
    if timeline.spans_a_year() && timeline.is_dated() && timeline.days() < MIN_ASSESSMENT_DAYS {
        registry.warn(messages::wave_record_short().about(WAVES.key()));
    }
    Ok(())
}
