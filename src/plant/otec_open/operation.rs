//! A year of the plant's operation in one cell.

use smallvec::SmallVec;

use super::cycle::{CycleState, Inflow};
use super::rating::RATING_WATER;
use super::water::{FRESH_WATER_KG_M3, Seawater};
use super::{OtecOpen, layers};
use crate::calendar::{MONTH_DAYS, SECONDS_PER_DAY};
use crate::cell::{Cell, CellOutputs};
use crate::numerics::min_max;
use crate::plant::otec::{self, IntakeWater, WarmCold};

const DAYS_PER_YEAR: f64 = 365.0;
/// The vacuum draws this much dissolved gas out of each kg of warm seawater, and removing it is
/// among the auxiliaries. Florido Ortega (2023) prints 1000 times as much, which is far more than
/// seawater holds.
const GAS_KG_PER_KG: f64 = 19.36e-6;

/// The plant in each period of the record or, if it follows a demand, in each month.
pub(super) struct OperatingYear {
    pub(super) periods: SmallVec<[OperatingPeriod; 12]>,
}

pub(super) struct OperatingPeriod {
    /// The calendar month, from 0, if the period has one.
    pub(super) month: Option<usize>,
    share_of_year: f64,
    pub(super) inflow: Inflow,
    pub(super) state: CycleState,
}

/// The temperature and salinity at the intakes of one cell.
struct SeawaterRecord<'a> {
    intake: IntakeWater<'a>,
    /// A side is `None` if the cell has no salinity there.
    salinity_g_kg: WarmCold<Option<&'a [f64]>>,
}

impl SeawaterRecord<'_> {
    /// The water in the period at `index`.
    fn in_period(&self, index: usize) -> WarmCold<Seawater> {
        let mut water = RATING_WATER;
        water.warm.temperature_c = self.intake.water.warm_c[index];
        water.cold.temperature_c = self.intake.water.cold_c[index];
        if let Some(salinity_g_kg) = self.salinity_g_kg.warm {
            water.warm.salinity_g_kg = salinity_g_kg[index];
        }
        if let Some(salinity_g_kg) = self.salinity_g_kg.cold {
            water.cold.salinity_g_kg = salinity_g_kg[index];
        }
        water
    }

    /// The water in a calendar month. A record of one period stands for every month. A month that a
    /// longer record lacks has the record's mean temperatures, and the rating's salinities.
    fn in_month(&self, month: usize) -> WarmCold<Seawater> {
        let months = &self.intake.seasons.months;
        if months.len() == 1 {
            return self.in_period(0);
        }
        if let Some(index) = months.iter().position(|&other| other == Some(month)) {
            return self.in_period(index);
        }

        let (warm_c, cold_c) = self.intake.water.means();
        let mut water = RATING_WATER;
        water.warm.temperature_c = warm_c;
        water.cold.temperature_c = cold_c;
        water
    }
}

impl OtecOpen {
    /// Runs the plant through the year on the water of one cell.
    pub(super) fn year(&self, cell: &Cell, intake: IntakeWater) -> OperatingYear {
        let record = SeawaterRecord {
            intake,
            salinity_g_kg: WarmCold {
                warm: self.salinity.and_then(|slots| cell.get(slots.warm)),
                cold: self.salinity.and_then(|slots| cell.get(slots.cold)),
            },
        };
        match &self.demand_m3_per_day {
            Some(demand_m3_per_day) => self.year_following_demand(&record, demand_m3_per_day),
            None => self.year_at_rated_flow(&record),
        }
    }

    fn year_at_rated_flow(&self, record: &SeawaterRecord) -> OperatingYear {
        let IntakeWater { seasons, water } = record.intake;
        let mut periods = SmallVec::new();
        for (index, (&month, &weight)) in seasons.months.iter().zip(water.weights).enumerate() {
            let inflow = Inflow {
                water: record.in_period(index),
                ..self.rated
            };
            periods.push(self.run_period(month, weight, inflow));
        }
        OperatingYear { periods }
    }

    fn year_following_demand(
        &self,
        record: &SeawaterRecord,
        demand_m3_per_day: &[f64; 12],
    ) -> OperatingYear {
        let mut periods = SmallVec::new();
        for (month, &daily_m3) in demand_m3_per_day.iter().enumerate() {
            let inflow = Inflow {
                water: record.in_month(month),
                warm_flow_m3_s: self.settings.warm_flow_for_demand_m3_s(daily_m3),
                ..self.rated
            };
            let weight = MONTH_DAYS[month] as f64 / DAYS_PER_YEAR;
            periods.push(self.run_period(Some(month), weight, inflow));
        }
        OperatingYear { periods }
    }

    /// Runs one period, whose `weight` is its true share of the year.
    fn run_period(&self, month: Option<usize>, weight: f64, inflow: Inflow) -> OperatingPeriod {
        let share_of_year = match month {
            Some(month) => weight * (self.settings.counted_days(month) / MONTH_DAYS[month] as f64),
            None => weight,
        };
        OperatingPeriod {
            month,
            share_of_year,
            inflow,
            // A plant that would yield nothing stands idle.
            state: self.cycle.run(&inflow).unwrap_or_default(),
        }
    }
}

impl OperatingYear {
    /// The mean of a figure over the year.
    pub(super) fn mean(&self, figure: impl Fn(&CycleState) -> f64) -> f64 {
        self.periods
            .iter()
            .map(|period| period.share_of_year * figure(&period.state))
            .sum()
    }

    /// The highest value that a figure has in any period.
    pub(super) fn max(&self, figure: impl Fn(&CycleState) -> f64) -> f64 {
        let (_, max) = min_max(self.periods.iter().map(|period| figure(&period.state)));
        max
    }

    /// The year's fresh water, from a plant that is in operation for a share `availability` of it.
    pub(super) fn fresh_water_m3(&self, availability: f64) -> f64 {
        let mean_kg_s = availability * self.mean(|state| state.fresh_water_kg_s);
        fresh_water_m3_per_day(mean_kg_s) * DAYS_PER_YEAR
    }

    /// The period that makes the most fresh water. It is `None` if the plant is idle all year.
    pub(super) fn peak_period(&self) -> Option<&OperatingPeriod> {
        self.periods
            .iter()
            .filter(|period| period.state.net_kw > 0.0)
            .max_by(|a, b| f64::total_cmp(&a.state.fresh_water_kg_s, &b.state.fresh_water_kg_s))
    }

    /// Writes the layers that describe the cycle.
    pub(super) fn write(&self, outputs: &mut CellOutputs) {
        let (min_net_kw, _) = min_max(self.periods.iter().map(|period| period.state.net_kw));
        let max_cold_speed_m_s = self.max(|state| state.pipes.cold.speed_m_s);
        let max_gas_kg_s = GAS_KG_PER_KG * self.max(|state| state.seawater_kg_s.warm);
        for (layer, value) in [
            (&otec::GROSS_POWER, self.mean(|state| state.gross_kw)),
            (&otec::MIN_NET_POWER, min_net_kw),
            (
                &otec::WARM_FLOW,
                self.mean(|state| state.seawater_kg_s.warm),
            ),
            (
                &otec::COLD_FLOW,
                self.mean(|state| state.seawater_kg_s.cold),
            ),
            (&otec::WARM_PUMP, self.mean(|state| state.pumps.warm_kw)),
            (&otec::COLD_PUMP, self.mean(|state| state.pumps.cold_kw)),
            (&layers::COLD_SPEED, max_cold_speed_m_s),
            (&layers::GAS, max_gas_kg_s),
        ] {
            outputs.set(layer, value);
        }
    }
}

pub(super) fn fresh_water_m3_per_day(flow_kg_s: f64) -> f64 {
    flow_kg_s / FRESH_WATER_KG_M3 * SECONDS_PER_DAY as f64
}
