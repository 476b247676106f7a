//! The oil's flow and temperature, which describe a single site and do not enter the maps.
//!
//! The method is that of Dimas Valle, Flores Escamilla and Guardado Alvarenga (2020).

use serde::Serialize;

use super::collector::TroughField;
use crate::numerics::polynomial;

/// The heat capacity of Therminol 55, in kJ/(kg K), as a polynomial in °C.
const OIL_HEAT_CAPACITY_FIT: [f64; 2] = [1.8367, 0.0035];
/// A loop is followed in this many segments, each at the temperature of its inlet.
const LOOP_SEGMENTS: u32 = 40;
/// The table runs from a weak sun to the rating. At 350 W/m² the thesis's controller starts.
const TABULATED_DNI_W_M2: [f64; 5] = [200.0, 350.0, 600.0, 800.0, 1000.0];

/// The field under one beam at normal incidence, as it is printed.
#[derive(Serialize)]
pub(super) struct OilLoopRow {
    dni_w_m2: f64,
    oil_heat_kw: f64,
    oil_flow_kg_s: f64,
    steam_kg_h: f64,
    outlet_at_loop_flow_c: f64,
}

/// The field under beams of several strengths.
pub(super) fn table(field: &TroughField, air_c: f64, loop_flow_kg_s: f64) -> Vec<OilLoopRow> {
    let mut rows = Vec::new();
    for dni_w_m2 in TABULATED_DNI_W_M2 {
        let absorbed_w_m2 = dni_w_m2 * field.peak_optical_efficiency();
        let oil_w_m2 = (absorbed_w_m2 - field.loss_w_m2(air_c)).max(0.0);
        let oil_heat_kw = field.total_heat(oil_w_m2);
        rows.push(OilLoopRow {
            dni_w_m2,
            oil_heat_kw,
            oil_flow_kg_s: oil_flow_kg_s(field, oil_heat_kw),
            steam_kg_h: field.total_steam(field.steam_w_m2(oil_w_m2)),
            outlet_at_loop_flow_c: outlet_c(field, absorbed_w_m2, air_c, loop_flow_kg_s),
        });
    }
    rows
}

/// The flow of oil that carries `heat_kw` with the design's rise in temperature.
pub(super) fn oil_flow_kg_s(field: &TroughField, heat_kw: f64) -> f64 {
    let rise_k = field.oil_out_c - field.oil_in_c;
    heat_kw / (heat_capacity_kj_kg_k(field.mean_oil_c()) * rise_k)
}

/// The oil's temperature at the end of one loop, whose flow is fixed.
pub(super) fn outlet_c(
    field: &TroughField,
    absorbed_w_m2: f64,
    air_c: f64,
    loop_flow_kg_s: f64,
) -> f64 {
    let segment_m2 = field.aperture_m2() / f64::from(field.loops * LOOP_SEGMENTS);
    let mut oil_c = field.oil_in_c;
    for _ in 0..LOOP_SEGMENTS {
        let gain_w = (absorbed_w_m2 - field.local_loss_w_m2(oil_c, air_c)) * segment_m2;
        let capacity_rate_w_k = 1000.0 * loop_flow_kg_s * heat_capacity_kj_kg_k(oil_c);
        oil_c += gain_w / capacity_rate_w_k;
    }
    oil_c
}

fn heat_capacity_kj_kg_k(oil_c: f64) -> f64 {
    polynomial(&OIL_HEAT_CAPACITY_FIT, oil_c)
}
