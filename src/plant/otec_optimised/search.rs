//! The search for the cheapest plant in a cell (Langer and Blok 2023).
//!
//! Each of nine configurations has one finalist: the design that is cheapest at its design point.
//! The finalist that is cheapest through the record wins. Running a plant through the record is the
//! slow step, so each finalist first gets a quick lower bound on its cost, and is run in full only
//! if that bound could still win. The scalar twin, `scalar::optimum`, runs them all.

use std::sync::Arc;

use smallvec::SmallVec;

use super::catalogue::{Catalogue, MAX_TEMPERATURE, MIN_TEMPERATURE, PricedDesign};
use super::costs::{CostModel, ExportCable};
use super::sizing::{Hardware, PlantDesign};
use super::tenths::Tenths;
use crate::finance::{Engine, Project};
use crate::numerics::{median, min_max};
use crate::plant::otec::WarmCold;
use crate::plant::yearly_mwh;
use crate::resource::thermal::Water;

/// Three warm temperatures are each paired with three cold ones.
const CONFIGURATION_COUNT: usize = 9;

/// All that the search needs besides a cell's water and distance.
pub(super) struct DesignSearch {
    pub(super) hardware: Hardware,
    pub(super) catalogue: Catalogue,
    pub(super) costs: CostModel,
    pub(super) availability: f64,
    pub(super) finance: Arc<Engine>,
}

/// A pair of temperatures from a cell's record that a plant may be designed for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Configuration {
    /// It goes from 1, for the worst water, to 9, for the best.
    pub(super) number: u8,
    pub(super) temperatures: WarmCold<Tenths>,
}

/// The design of one configuration that is cheapest at its design point.
struct Finalist<'a> {
    configuration: Configuration,
    priced: &'a PricedDesign,
    /// Its levelised cost through the record is no lower than this.
    lcoe_lower_bound: f64,
}

/// The plant that wins in a cell.
pub(super) struct Optimum<'a> {
    pub(super) configuration: Configuration,
    pub(super) design: &'a PlantDesign,
    /// The mean net power through the record, before the cable's loss.
    pub(super) mean_net_kw: f64,
    pub(super) cable_efficiency: f64,
    pub(super) project: Project,
    pub(super) lcoe: f64,
}

impl Optimum<'_> {
    /// The lower cost wins, and a tie goes to the lower number.
    fn beats(&self, other: &Self) -> bool {
        (self.lcoe, self.configuration.number) < (other.lcoe, other.configuration.number)
    }
}

impl DesignSearch {
    /// The plant with the lowest levelised cost. It is `None` if no configuration yields anything.
    pub(super) fn optimum(&self, water: Water, distance_km: f64) -> Option<Optimum<'_>> {
        let cable = self.costs.cable(distance_km, self.hardware.gross_kw);
        let mut finalists = SmallVec::<[Finalist; CONFIGURATION_COUNT]>::new();
        for configuration in distinct_configurations(water) {
            if let Some(finalist) = self.finalist(configuration, water, cable) {
                finalists.push(finalist);
            }
        }
        finalists.sort_by(|a, b| a.lcoe_lower_bound.total_cmp(&b.lcoe_lower_bound));

        let mut best: Option<Optimum> = None;
        for finalist in &finalists {
            // The bounds only rise from here, so no later finalist could win either.
            if let Some(best) = &best
                && best.lcoe < finalist.lcoe_lower_bound
            {
                break;
            }
            let Some(contender) = self.run_in_full(finalist, water, cable) else {
                continue;
            };
            if best.as_ref().is_none_or(|best| contender.beats(best)) {
                best = Some(contender);
            }
        }
        best
    }

    /// It is `None` if the configuration has no feasible design, or if that could yield nothing.
    fn finalist(
        &self,
        configuration: Configuration,
        water: Water,
        cable: ExportCable,
    ) -> Option<Finalist<'_>> {
        let designs =
            self.catalogue
                .designs(configuration.temperatures, &self.hardware, &self.costs);
        let priced = cheapest_at_design_point(designs, cable)?;

        let upper_bound_kw = self.hardware.mean_net_kw_upper_bound(&priced.design, water);
        let at_best = self.project(priced.plant_usd, cable, upper_bound_kw);
        Some(Finalist {
            configuration,
            priced,
            lcoe_lower_bound: self.finance.levelised_cost(&at_best)?,
        })
    }

    fn run_in_full<'a>(
        &self,
        finalist: &Finalist<'a>,
        water: Water,
        cable: ExportCable,
    ) -> Option<Optimum<'a>> {
        let PricedDesign { design, plant_usd } = finalist.priced;
        let mean_net_kw = self.hardware.mean_net_kw(design, water);
        let project = self.project(*plant_usd, cable, mean_net_kw);
        Some(Optimum {
            configuration: finalist.configuration,
            design,
            mean_net_kw,
            cable_efficiency: cable.efficiency,
            project,
            lcoe: self.finance.levelised_cost(&project)?,
        })
    }

    /// The project of a plant and its cable, for a mean net power before the cable's loss.
    pub(super) fn project(&self, plant_usd: f64, cable: ExportCable, net_kw: f64) -> Project {
        let energy_mwh = self.availability * yearly_mwh(net_kw * cable.efficiency);
        self.costs.project(plant_usd + cable.cost_usd, energy_mwh)
    }
}

/// Running cost is a share of capital cost, so the cost per net kW ranks designs as their levelised
/// cost does. A tie goes to the first.
fn cheapest_at_design_point(designs: &[PricedDesign], cable: ExportCable) -> Option<&PricedDesign> {
    let usd_per_kw =
        |priced: &PricedDesign| (priced.plant_usd + cable.cost_usd) / priced.design.net_kw;

    let (mut cheapest, others) = designs.split_first()?;
    let mut min_usd_per_kw = usd_per_kw(cheapest);
    for priced in others {
        let cost = usd_per_kw(priced);
        if cost.total_cmp(&min_usd_per_kw).is_lt() {
            cheapest = priced;
            min_usd_per_kw = cost;
        }
    }
    Some(cheapest)
}

/// The nine configurations in the order of their numbers, less any that repeats the temperatures of
/// an earlier one, with which it would only tie.
fn distinct_configurations(water: Water) -> SmallVec<[Configuration; CONFIGURATION_COUNT]> {
    let warm_range = DesignTemperatures::of(water.warm_c);
    let cold_range = DesignTemperatures::of(water.cold_c);

    let mut distinct = SmallVec::<[Configuration; CONFIGURATION_COUNT]>::new();
    let mut number = 0;
    for cold in [cold_range.highest, cold_range.median, cold_range.lowest] {
        for warm in [warm_range.lowest, warm_range.median, warm_range.highest] {
            number += 1;
            let temperatures = WarmCold { warm, cold };
            if distinct
                .iter()
                .all(|earlier| earlier.temperatures != temperatures)
            {
                distinct.push(Configuration {
                    number,
                    temperatures,
                });
            }
        }
    }
    distinct
}

/// The three temperatures of one water that a plant may be designed for.
pub(super) struct DesignTemperatures {
    pub(super) lowest: Tenths,
    pub(super) median: Tenths,
    pub(super) highest: Tenths,
}

impl DesignTemperatures {
    pub(super) fn of(series_c: &[f64]) -> Self {
        let (lowest_c, highest_c) = min_max(series_c.iter().copied());
        let median_c = median(&mut SmallVec::<[f64; 12]>::from_slice(series_c));
        let rounded = |celsius| Tenths::nearest(celsius).clamp(MIN_TEMPERATURE, MAX_TEMPERATURE);
        Self {
            lowest: rounded(lowest_c),
            median: rounded(median_c),
            highest: rounded(highest_c),
        }
    }
}
