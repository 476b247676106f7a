//! The reduction of the solar record to a year's heat at each node.

use super::collector::TroughField;
use super::flows::{BeamSource, HeatFlows, SolarWeather};
use super::hourly::{Observer, SunTable};
use super::synthetic_day::{self, MeanWeather};
use crate::calendar::MONTH_DAYS;
use crate::record::{Quantity, Record, Sampling};
use crate::resource::atmosphere::AIR_TEMPERATURE;
use crate::resource::solar::{
    DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL, KWH_PER_WATT_DAY, SOLAR,
};
use crate::resource::{Derived, Node, Reduction, ReductionShape, SeriesChunk};

/// The running sums are kept for thirteen periods: the twelve months, and then this one, for a
/// record that is one mean and so has no month.
const WHOLE_YEAR: usize = 12;
const PERIODS: usize = 13;

/// The layout of one period's running sums. Each valid step is weighted by its hours.
mod sum {
    use std::ops::Range;

    use super::HeatFlows;

    pub(super) const HOURS: usize = 0;
    /// An hourly record sums the flows themselves.
    pub(super) const FLOWS: Range<usize> = 1..1 + HeatFlows::COUNT;
    /// A record of means sums its weather in their place, and finds the flows at the end.
    pub(super) const IRRADIANCE: usize = FLOWS.start;
    pub(super) const AIR: usize = FLOWS.start + 1;
    pub(super) const COUNT: usize = FLOWS.end;
}

/// The reduction to the field's heat.
///
/// Its results are the [`HeatFlows`] of a year, in kWh/m², and then the twelve months.
#[derive(Debug, Clone)]
pub(super) struct FieldHeat {
    field: TroughField,
    /// The most direct irradiance that the record has.
    pub(super) source: BeamSource,
    /// Whether the global irradiance is read too, as a cap on the direct.
    pub(super) caps_at_global: bool,
    /// Whether the air's temperature is read from the solar record.
    pub(super) reads_air: bool,
    /// It stands in wherever that temperature is not read or is missing.
    ambient_c: f64,
    /// Only an hourly record has one.
    sun_table: Option<Derived<SunTable>>,
}

impl FieldHeat {
    /// The position of the first of twelve monthly means of steam heat, in W/m².
    pub(super) const MONTHS: usize = HeatFlows::COUNT;

    /// The record's own air temperature is used if it has one.
    pub(super) fn new(field: TroughField, record: &Record, ambient_c: f64) -> Self {
        let source = if record.has(DIRECT_NORMAL) {
            BeamSource::DirectNormal
        } else if record.has(DIRECT_HORIZONTAL) {
            BeamSource::DirectHorizontal
        } else {
            BeamSource::GlobalHorizontal
        };

        let is_hourly = record.sampling == Sampling::Instant;
        Self {
            field,
            source,
            caps_at_global: is_hourly
                && source == BeamSource::DirectHorizontal
                && record.has(GLOBAL_HORIZONTAL),
            reads_air: record.has(AIR_TEMPERATURE),
            ambient_c,
            sun_table: is_hourly.then(|| Derived(SunTable::new(record))),
        }
    }

    pub(super) fn is_hourly(&self) -> bool {
        self.sun_table.is_some()
    }

    /// The series that are read. [`WeatherSeries::new`] takes them in this order.
    fn quantities(&self) -> Vec<Quantity> {
        let mut quantities = vec![self.source.quantity()];
        if self.caps_at_global {
            quantities.push(GLOBAL_HORIZONTAL);
        }
        if self.reads_air {
            quantities.push(AIR_TEMPERATURE);
        }
        quantities
    }

    /// Each month's mean powers, in W/m². It is `None` if a month has no valid step.
    fn monthly_flows(&self, node: Node, sums: &[f64]) -> Option<[HeatFlows; 12]> {
        let whole_year = HeatSums::of(sums, WHOLE_YEAR);
        let is_yearly_mean = whole_year.hours() > 0.0;
        let months: [HeatSums; 12] = if is_yearly_mean {
            [whole_year; 12]
        } else {
            std::array::from_fn(|month| HeatSums::of(sums, month))
        };

        if self.is_hourly() {
            let flows = months.map(HeatSums::mean_flows);
            if flows.iter().any(|month| month.dni.is_nan()) {
                return None;
            }
            return Some(flows);
        }

        let months = months.map(HeatSums::mean_weather);
        if months.iter().any(|month| month.irradiance_w_m2.is_nan()) {
            return None;
        }
        let weather = if is_yearly_mean {
            MeanWeather::Yearly(whole_year.mean_weather())
        } else {
            MeanWeather::Monthly(&months)
        };
        Some(synthetic_day::monthly_flows(
            &self.field,
            self.source,
            node.lat,
            weather,
        ))
    }
}

impl Reduction for FieldHeat {
    fn shape(&self) -> ReductionShape {
        let sums = PERIODS * sum::COUNT;
        ReductionShape::new(SOLAR, self.quantities(), sums, Self::MONTHS).and_months()
    }

    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        let series = WeatherSeries::new(self, chunk);
        let observer = Observer::new(chunk.node.lat, chunk.node.lon);

        for (index, step) in chunk.steps.iter().enumerate() {
            let Some(weather) = series.at(index) else {
                continue;
            };
            let period = step.month.unwrap_or(WHOLE_YEAR);
            let sums = &mut sums[period * sum::COUNT..];

            sums[sum::HOURS] += step.hours;
            if let Some(Derived(table)) = &self.sun_table {
                let flows = table.flows(step.index, observer, &self.field, self.source, weather);
                for (total, w_m2) in sums[sum::FLOWS].iter_mut().zip(flows.to_array()) {
                    *total += step.hours * w_m2;
                }
            } else {
                sums[sum::IRRADIANCE] += step.hours * weather.irradiance_w_m2;
                sums[sum::AIR] += step.hours * weather.air_c;
            }
        }
    }

    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]) {
        let Some(months_w_m2) = self.monthly_flows(node, sums) else {
            return;
        };

        let mut year_kwh_m2 = HeatFlows::ZERO;
        for (month_w_m2, days) in months_w_m2.iter().zip(MONTH_DAYS) {
            let day_kwh_m2 = month_w_m2.map(|w_m2| w_m2 * KWH_PER_WATT_DAY);
            year_kwh_m2.accumulate(days as f64, day_kwh_m2);
        }
        results[..Self::MONTHS].copy_from_slice(&year_kwh_m2.to_array());
        results[Self::MONTHS..].copy_from_slice(&months_w_m2.map(|month| month.steam));
    }
}

/// The series of one chunk, by name.
struct WeatherSeries<'a> {
    irradiance_w_m2: &'a [f64],
    global_w_m2: Option<&'a [f64]>,
    air_c: Option<&'a [f64]>,
    ambient_c: f64,
}

impl<'a> WeatherSeries<'a> {
    fn new(heat: &FieldHeat, chunk: SeriesChunk<'a>) -> Self {
        let mut series = Self {
            irradiance_w_m2: chunk.series[0],
            global_w_m2: None,
            air_c: None,
            ambient_c: heat.ambient_c,
        };
        let mut others = chunk.series[1..].iter().copied();
        if heat.caps_at_global {
            series.global_w_m2 = others.next();
        }
        if heat.reads_air {
            series.air_c = others.next();
        }
        series
    }

    /// The weather at a position in the chunk, unless its irradiance is missing.
    fn at(&self, index: usize) -> Option<SolarWeather> {
        let mut irradiance_w_m2 = self.irradiance_w_m2[index];
        if irradiance_w_m2.is_nan() {
            return None;
        }
        if let Some(global_w_m2) = self.global_w_m2 {
            irradiance_w_m2 = irradiance_w_m2.min(global_w_m2[index]);
        }

        let air_c = match self.air_c {
            Some(air_c) if !air_c[index].is_nan() => air_c[index],
            _ => self.ambient_c,
        };
        Some(SolarWeather {
            irradiance_w_m2,
            air_c,
        })
    }
}

/// The running sums of one period. Its means are NaN if it has no valid step.
#[derive(Clone, Copy)]
struct HeatSums<'a>(&'a [f64]);

impl<'a> HeatSums<'a> {
    fn of(sums: &'a [f64], period: usize) -> Self {
        Self(&sums[period * sum::COUNT..][..sum::COUNT])
    }

    fn hours(self) -> f64 {
        self.0[sum::HOURS]
    }

    fn mean_flows(self) -> HeatFlows {
        HeatFlows::read(&self.0[sum::FLOWS]).map(|wh_m2| wh_m2 / self.hours())
    }

    fn mean_weather(self) -> SolarWeather {
        SolarWeather {
            irradiance_w_m2: self.0[sum::IRRADIANCE] / self.hours(),
            air_c: self.0[sum::AIR] / self.hours(),
        }
    }
}
