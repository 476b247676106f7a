//! A year of the plant's operation in one cell, and the choice of its cold intake's depth.

use smallvec::SmallVec;

use super::OtecClosed;
use super::cycle::CyclePower;
use super::sizing::SizedPlant;
use crate::cell::Cell;
use crate::finance::Project;
use crate::numerics::min_max;
use crate::plant::cable::Link;
use crate::plant::otec::IntakeWater;
use crate::plant::yearly_mwh;
use crate::resource::thermal::Water;

/// The plant in one cell, with its cold intake at one depth.
pub(super) struct Operation<'a> {
    pub(super) intake: IntakeWater<'a>,
    pub(super) plant: SizedPlant,
    pub(super) power: SeasonalPower,
    pub(super) link: Link,
    pub(super) mean_delivered_kw: f64,
    pub(super) project: Project,
}

/// A sized plant's power through the periods of the record.
pub(super) struct SeasonalPower {
    pub(super) mean_gross_kw: f64,
    /// It is that of the plant of size 1, whose cost is then scaled.
    peak_gross_at_size_one_kw: f64,
    /// There is one value for each period.
    pub(super) net_kw: SmallVec<[f64; 12]>,
}

impl OtecClosed {
    /// The operation at the cold depth with the lowest levelised cost. A tie goes to the shallower.
    pub(super) fn cheapest_operation<'a>(&'a self, cell: &Cell<'a>) -> Option<Operation<'a>> {
        let distance_km = cell.cable_km()?;
        self.intakes
            .usable(cell)
            .into_iter()
            .filter_map(|intake| self.operation(intake, distance_km))
            .min_by(|a, b| {
                self.cost_for_ranking(a)
                    .total_cmp(&self.cost_for_ranking(b))
            })
    }

    /// An operation with no levelised cost ranks last.
    fn cost_for_ranking(&self, operation: &Operation) -> f64 {
        self.finance
            .levelised_cost(&operation.project)
            .unwrap_or(f64::INFINITY)
    }

    /// Sizes the plant at the mean temperatures, runs it through the seasons, and prices it. It is
    /// `None` if there is no cycle at those temperatures, or if the cable cannot reach.
    fn operation<'a>(&self, intake: IntakeWater<'a>, distance_km: f64) -> Option<Operation<'a>> {
        let cold_depth_m = intake.seasons.cold_depth_m;
        let (warm_c, cold_c) = intake.water.means();
        let plant = self.design.size(warm_c, cold_c, cold_depth_m)?;
        let power = self.seasonal_power(&plant, intake.water);

        let (_, peak_net_kw) = min_max(power.net_kw.iter().copied());
        let link = self.cable.link(distance_km, peak_net_kw)?;
        let mut mean_delivered_kw = 0.0;
        for (&net_kw, weight) in power.net_kw.iter().zip(intake.water.weights) {
            mean_delivered_kw += weight * link.delivered_kw(net_kw);
        }

        // The pipe that is paid for must at least reach the intake.
        let cold_pipe_length_m = match self.design.cold_pipe_length_m {
            Some(length_m) => length_m.max(cold_depth_m),
            None => cold_depth_m,
        };
        let plant_usd =
            self.costs
                .equipment_usd(&plant, power.peak_gross_at_size_one_kw, cold_pipe_length_m);
        let energy_mwh = self.availability * yearly_mwh(mean_delivered_kw);
        let project = self.costs.project(plant_usd + link.cost_usd, energy_mwh);

        Some(Operation {
            intake,
            plant,
            power,
            link,
            mean_delivered_kw,
            project,
        })
    }

    /// The seawater flows and pumps stay as they were sized, and each period has its own cycle. A
    /// period with no cycle, or in which the pumps would take more than it makes, yields nothing.
    fn seasonal_power(&self, plant: &SizedPlant, water: Water) -> SeasonalPower {
        let mut mean_gross_kw = 0.0;
        let mut peak_gross_kw = 0.0f64;
        let mut net_kw = SmallVec::new();
        for (warm_c, cold_c, weight) in water.periods() {
            let cycle = self
                .design
                .power(warm_c, cold_c)
                .unwrap_or(CyclePower::ZERO);
            mean_gross_kw += weight * self.size_factor * cycle.gross_kw;
            peak_gross_kw = peak_gross_kw.max(cycle.gross_kw);
            net_kw.push(self.size_factor * plant.net_kw(cycle).max(0.0));
        }
        SeasonalPower {
            mean_gross_kw,
            peak_gross_at_size_one_kw: peak_gross_kw,
            net_kw,
        }
    }
}
