//! Tests of the properties of water, and of the cycle in one period.

use super::{THESIS_DEPTHS_M, preset};
use crate::plant::otec::WarmCold;
use crate::plant::otec_open::cycle::Inflow;
use crate::plant::otec_open::pumps::Bore;
use crate::plant::otec_open::settings::{FlashCycle, Pressures};
use crate::plant::otec_open::tables::state_point_rows;
use crate::plant::otec_open::water::{
    Seawater, isentropic_drop, liquid_enthalpy, saturation_pa, vapour_enthalpy,
};
use crate::settings;
use crate::testing::rows;

/// The thesis's inflow in a month, from 1, but with the given warm temperature.
fn inflow(month: usize, warm_c: f64) -> Inflow {
    let site = &rows("otec-open-cycle/site_monthly.csv")[month - 1];
    Inflow {
        water: WarmCold {
            warm: Seawater {
                temperature_c: warm_c,
                salinity_g_kg: site.get("sal_warm_psu"),
            },
            cold: Seawater {
                temperature_c: site.get("t_cold_c"),
                salinity_g_kg: site.get("sal_cold_psu"),
            },
        },
        warm_flow_m3_s: site.get("q_warm_m3_s"),
        bores: WarmCold {
            warm: Bore::Diameter(5.5),
            cold: Bore::Diameter(3.5),
        },
        depths_m: THESIS_DEPTHS_M,
    }
}

fn at_fixed_pressures() -> FlashCycle {
    FlashCycle {
        pressures: Pressures::Fixed,
        ..FlashCycle::default()
    }
}

#[test]
fn the_property_fits_keep_their_stated_errors() {
    for row in rows("otec-open-cycle/steam_saturation_check.csv") {
        let celsius = row.get("t_c");
        row.expect_relative("p_sat_pa", saturation_pa(celsius), 2e-4);
        row.expect_near("h_f_kj_kg", liquid_enthalpy(celsius), 0.05);
        row.expect_near("h_g_kj_kg", vapour_enthalpy(celsius), 0.02);

        let drop_column = "dh_isentropic_to_8k_lower_kj_kg";
        if row.optional(drop_column).is_some() {
            row.expect_relative(drop_column, isentropic_drop(celsius, celsius - 8.0), 1e-4);
        }
    }

    for row in rows("otec-open-cycle/seawater_check.csv") {
        let water = Seawater {
            temperature_c: row.get("t_c"),
            salinity_g_kg: row.get("salinity_g_kg"),
        };
        row.expect_near("rho_kg_m3", water.density_kg_m3(), 0.07);
        row.expect_near("cp_kj_kg_k", water.heat_capacity_kj_kg_k(), 0.004);
        row.expect_near("h_kj_kg", water.enthalpy(), 0.06);
    }
}

#[test]
fn every_intermediate_of_the_cycle() {
    for row in rows("otec-open-cycle/cycle_expected.csv") {
        let cycle = match row.text("case") {
            "thesis" => settings::take(&mut preset()).unwrap(),
            "default_fixed" => at_fixed_pressures(),
            _ => FlashCycle::default(),
        };
        let inflow = inflow(row.get("month") as usize, row.get("t_warm_c"));
        let state = cycle.run(&inflow).unwrap();
        let ideal_work_kj_kg = isentropic_drop(state.flash.steam_c, state.condenser.saturation_c);

        for (column, found) in [
            ("dh_s_kj_kg", ideal_work_kj_kg),
            ("t_brine_c", state.flash.brine_c),
            ("t_cond_c", state.condenser.saturation_c),
            ("t_cold_out_c", state.condenser.cold_out_c),
            ("flash_fraction", state.flash.fraction),
            ("m_warm_kg_s", state.seawater_kg_s.warm),
            ("m_cold_kg_s", state.seawater_kg_s.cold),
            ("m_water_kg_s", state.fresh_water_kg_s),
            ("v_warm_m_s", state.pipes.warm.speed_m_s),
            ("v_cold_m_s", state.pipes.cold.speed_m_s),
            ("gross_kw", state.gross_kw),
            ("warm_pump_kw", state.pumps.warm_kw),
            ("cold_pump_kw", state.pumps.cold_kw),
            ("product_pump_kw", state.pumps.product_kw),
            ("brine_pump_if_used_kw", state.pumps.brine_kw),
            ("net_kw", state.net_kw),
        ] {
            row.expect_relative(column, found, 1e-4);
        }
    }
}

#[test]
fn the_state_points_of_september() {
    let cycle = at_fixed_pressures();
    let inflow = inflow(9, 29.6);
    let points = state_point_rows(&cycle, &inflow, &cycle.run(&inflow).unwrap());

    let expected = rows("otec-open-cycle/state_points_september.csv");
    for (point, row) in points.iter().zip(expected) {
        assert_eq!(point.name, row.text("name"));
        for (column, found) in [
            ("t_c", Some(point.t_c)),
            ("p_kpa", Some(point.p_kpa)),
            ("salinity_psu", Some(point.salinity_psu)),
            ("flow_kg_s", Some(point.flow_kg_s)),
            ("vapour_quality", point.vapour_quality),
        ] {
            row.expect_optional(column, found, 1e-3);
        }
    }
}
