//! The plain scalar twin of the search and of the operation, and their oracle in tests.
//!
//! It follows Langer and Blok (2023) step by step. It sizes every plant afresh, runs all nine
//! configurations in full, one period at a time, and solves for each flow where the kernel reads a
//! table.

use super::ammonia::RankineCycle;
use super::costs::ExportCable;
use super::exchanger::{PINCH_K, SEAWATER_KJ_KG_K, solve_flow_share, transfer_units};
use super::search::{Configuration, DesignSearch, DesignTemperatures};
use super::seawater::{PUMP_EFFICIENCY, SeawaterCircuit, SideDesign};
use super::sizing::{FEED_PUMP_EFFICIENCY, Hardware, PlantDesign, TURBOGENERATOR_EFFICIENCY};
use super::tenths::Tenths;
use crate::plant::otec::WarmCold;
use crate::plant::otec::correlations::swamee_jain_scalar;
use crate::resource::thermal::Water;

struct ScalarOptimum {
    configuration: Configuration,
    design: PlantDesign,
    mean_net_kw: f64,
    lcoe: f64,
}

/// The outer search: of the nine configurations, the one that is cheapest through the record.
fn optimum(search: &DesignSearch, water: Water, distance_km: f64) -> Option<ScalarOptimum> {
    let cable = search.costs.cable(distance_km, search.hardware.gross_kw);
    let warm_range = DesignTemperatures::of(water.warm_c);
    let cold_range = DesignTemperatures::of(water.cold_c);

    let mut best: Option<ScalarOptimum> = None;
    let mut number = 0;
    for cold in [cold_range.highest, cold_range.median, cold_range.lowest] {
        for warm in [warm_range.lowest, warm_range.median, warm_range.highest] {
            number += 1;
            let temperatures = WarmCold { warm, cold };
            let Some(design) = cheapest_design(search, temperatures, cable) else {
                continue;
            };

            let mut mean_net_kw = 0.0;
            for (warm_c, cold_c, weight) in water.periods() {
                mean_net_kw += weight * net_kw(&search.hardware, &design, warm_c, cold_c);
            }
            let Some(lcoe) = levelised_cost(search, &design, cable, mean_net_kw) else {
                continue;
            };

            if best.as_ref().is_none_or(|best| lcoe < best.lcoe) {
                best = Some(ScalarOptimum {
                    configuration: Configuration {
                        number,
                        temperatures,
                    },
                    design,
                    mean_net_kw,
                    lcoe,
                });
            }
        }
    }
    best
}

/// The inner search: of the plants for a pair of temperatures, the cheapest at its design point.
fn cheapest_design(
    search: &DesignSearch,
    temperatures: WarmCold<Tenths>,
    cable: ExportCable,
) -> Option<PlantDesign> {
    let mut cheapest = None;
    let mut min_lcoe = f64::INFINITY;
    for &changes in &search.catalogue.changes {
        if let Some(design) = search.hardware.size(temperatures, changes)
            && let Some(lcoe) = levelised_cost(search, &design, cable, design.net_kw)
            && lcoe < min_lcoe
        {
            cheapest = Some(design);
            min_lcoe = lcoe;
        }
    }
    cheapest
}

fn levelised_cost(
    search: &DesignSearch,
    design: &PlantDesign,
    cable: ExportCable,
    net_kw: f64,
) -> Option<f64> {
    let plant_usd = search.costs.plant_usd(design, search.hardware.gross_kw);
    let project = search.project(plant_usd, cable, net_kw);
    search.finance.levelised_cost(&project)
}

/// The net power of a sized plant in one period, before the cable's loss. A plant that cannot run,
/// or that would use more than it makes, yields 0.
fn net_kw(hardware: &Hardware, design: &PlantDesign, warm_c: f64, cold_c: f64) -> f64 {
    match running_net_kw(hardware, design, warm_c, cold_c) {
        Some(net_kw) => net_kw.max(0.0),
        None => 0.0,
    }
}

/// It is `None` if there is no cycle, or if no flow of seawater can carry the cycle's heat.
fn running_net_kw(
    hardware: &Hardware,
    design: &PlantDesign,
    warm_c: f64,
    cold_c: f64,
) -> Option<f64> {
    let PlantDesign { warm, cold, .. } = design;

    // The saturation temperatures only ever move towards each other.
    let evaporation_c = f64::min(
        design.evaporation_c,
        warm_c - warm.change.degrees() - PINCH_K,
    );
    let condensation_c = f64::max(
        design.condensation_c,
        cold_c + cold.change.degrees() + PINCH_K,
    );
    if evaporation_c <= condensation_c {
        return None;
    }
    let cycle = RankineCycle::between(evaporation_c, condensation_c);

    // The design flow of warm water could boil this much ammonia.
    let effectiveness = 1.0 - (-transfer_units(warm.change)).exp();
    let max_heat_kw = warm.flow_kg_s * SEAWATER_KJ_KG_K * effectiveness * (warm_c - evaporation_c);
    let max_boiled_kg_s = max_heat_kw / cycle.evaporator_kj_kg;

    let mut ammonia_kg_s = design.ammonia_kg_s;
    let mut warm_share = 1.0;
    if max_boiled_kg_s * cycle.turbine_kj_kg > hardware.gross_kw {
        // The turbine is the limit, so less warm water will do.
        let evaporator_kw = ammonia_kg_s * cycle.evaporator_kj_kg;
        warm_share = flow_share(warm, evaporator_kw, warm_c - evaporation_c)?;
    } else if max_boiled_kg_s * cycle.condenser_kj_kg > design.condenser_duty_kw {
        // The condenser is the limit, so the ammonia is throttled.
        ammonia_kg_s = ammonia_kg_s.min(design.condenser_duty_kw / cycle.condenser_kj_kg);
    }
    let condenser_kw = ammonia_kg_s * cycle.condenser_kj_kg;
    let cold_share = flow_share(cold, condenser_kw, condensation_c - cold_c)?;

    let generator_kw = TURBOGENERATOR_EFFICIENCY * ammonia_kg_s * cycle.turbine_kj_kg;
    let feed_pump_kw = ammonia_kg_s * cycle.pump_kj_kg / FEED_PUMP_EFFICIENCY;
    let warm_pump_kw = pump_kw(&hardware.warm, warm, warm_share, warm_c);
    let cold_pump_kw = pump_kw(&hardware.cold, cold, cold_share, cold_c);
    Some(generator_kw - feed_pump_kw - warm_pump_kw - cold_pump_kw)
}

/// The share of a side's design flow that carries `heat_kw` across an inlet difference.
fn flow_share(side: &SideDesign, heat_kw: f64, inlet_difference_k: f64) -> Option<f64> {
    let relative_duty = side.relative_duty(heat_kw, inlet_difference_k);
    solve_flow_share(transfer_units(side.change), relative_duty)
}

/// The power of a side's pump at a share of its design flow. The pipes stay as they were sized.
fn pump_kw(circuit: &SeawaterCircuit, side: &SideDesign, flow_share: f64, water_c: f64) -> f64 {
    let diameter_m = side.pipes.diameter_m;
    let speed_m_s = flow_share * side.pipes.speed_m_s;
    let reynolds = circuit.reynolds(water_c, speed_m_s, diameter_m);
    let friction_factor = swamee_jain_scalar(circuit.roughness_m / diameter_m, reynolds);

    let flow_m3_s = flow_share * side.flow_kg_s / circuit.density_kg_m3;
    flow_m3_s * circuit.drop_kpa(friction_factor, speed_m_s, diameter_m) / PUMP_EFFICIENCY
}

mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::finance::Engine;
    use crate::numerics::weighted_mean;
    use crate::plant::otec_optimised::SearchSettings;
    use crate::plant::otec_optimised::catalogue::Catalogue;
    use crate::plant::otec_optimised::costs::{CostLevel, CostModel};
    use crate::testing::{assert_near, assert_relative, seeded};

    /// The kernel interpolates its flows, so it matches to this share of the gross power.
    const TOLERANCE: f64 = 1e-6;
    /// This is more than one batch, and no whole number of lanes.
    const PERIODS: usize = 70;

    fn any_hardware() -> impl Strategy<Value = Hardware> {
        let depths_m = WarmCold {
            warm: 20.0,
            cold: 1000.0,
        };
        (1e3..2e5f64, select(vec![0.0, 3e-5, 0.03, 1.0]))
            .prop_map(move |(gross_kw, roughness_m)| Hardware::new(gross_kw, depths_m, roughness_m))
    }

    fn tenths(warm: i32, cold: i32) -> WarmCold<Tenths> {
        WarmCold {
            warm: Tenths(warm),
            cold: Tenths(cold),
        }
    }

    /// Twelve months that swing about a mean, with a phase in radians.
    fn seasons_c(mean_c: f64, swing_k: f64, phase: f64) -> [f64; 12] {
        let step = std::f64::consts::TAU / 12.0;
        std::array::from_fn(|month| mean_c + swing_k * (phase + step * month as f64).sin())
    }

    fn default_search(hardware: Hardware, level: CostLevel) -> DesignSearch {
        let settings = SearchSettings::default();
        let finance = Engine::from_toml("discount_rate = 0.1").unwrap();
        DesignSearch {
            hardware,
            catalogue: Catalogue::new(&settings.warm_drops_k, &settings.cold_rises_k).unwrap(),
            costs: CostModel::new(settings.costs, level, &finance),
            availability: 0.9,
            finance: Arc::new(finance),
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_kernel_is_its_scalar_twin_and_the_bound_is_never_below_it(
            warm_c in prop::collection::vec(12.0..32.0f64, PERIODS),
            cold_c in prop::collection::vec(2.0..10.0f64, PERIODS),
            (warm, cold, drop, rise) in (230..320, 30..70, 20..50, 20..50),
            hardware in any_hardware(),
        ) {
            let Some(design) = hardware.size(tenths(warm, cold), tenths(drop, rise)) else {
                return Ok(());
            };
            let water = Water {
                warm_c: &warm_c,
                cold_c: &cold_c,
                weights: &[1.0 / PERIODS as f64; PERIODS],
            };

            let by_period = hardware.net_kw_by_period(&design, water);
            prop_assert_eq!(by_period.len(), PERIODS);
            for (&found_kw, (warm_c, cold_c, _)) in by_period.iter().zip(water.periods()) {
                let expected_kw = net_kw(&hardware, &design, warm_c, cold_c);
                assert_near(found_kw, expected_kw, TOLERANCE * hardware.gross_kw, "a period");
            }

            let mean_kw = hardware.mean_net_kw(&design, water);
            prop_assert_eq!(mean_kw, weighted_mean(&by_period, water.weights));
            prop_assert!(hardware.mean_net_kw_upper_bound(&design, water) >= mean_kw);
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_pruned_search_finds_what_the_full_search_does(
            (warm_mean_c, warm_swing_k) in (15.0..30.0f64, 0.0..4.5f64),
            (cold_mean_c, cold_swing_k) in (3.5..8.0f64, 0.0..0.6f64),
            cold_phase in 0.0..6.0f64,
            distance_km in 0.0..200.0f64,
            hardware in any_hardware(),
            level in select(vec![CostLevel::Low, CostLevel::High]),
        ) {
            let search = default_search(hardware, level);
            let water = Water {
                warm_c: &seasons_c(warm_mean_c, warm_swing_k, 0.0),
                cold_c: &seasons_c(cold_mean_c, cold_swing_k, cold_phase),
                weights: &[1.0 / 12.0; 12],
            };

            let found = search.optimum(water, distance_km);
            let expected = optimum(&search, water, distance_km);
            prop_assert_eq!(found.is_some(), expected.is_some());
            if let Some((found, expected)) = found.zip(expected) {
                prop_assert_eq!(found.configuration, expected.configuration);
                prop_assert_eq!(found.design.warm.change, expected.design.warm.change);
                prop_assert_eq!(found.design.cold.change, expected.design.cold.change);
                assert_relative(found.mean_net_kw, expected.mean_net_kw, TOLERANCE, "power");
                assert_relative(found.lcoe, expected.lcoe, TOLERANCE, "cost");
            }
        }
    }
}
