//! The tables that describe the plant at one site, at its mean temperatures.

use serde::Serialize;

use super::OtecClosed;
use super::sizing::{SeawaterSide, SizedPlant};
use crate::plant::SiteTable;
use crate::resource::thermal::Water;

#[derive(Serialize)]
struct StageRow {
    /// Stages are numbered from 1.
    stage: usize,
    warm_in_c: f64,
    cold_in_c: f64,
    evaporation_c: f64,
    condensation_c: f64,
    gross_kw: f64,
    feed_pump_kw: f64,
}

#[derive(Serialize)]
struct SeawaterRow {
    side: &'static str,
    exchanger_drop_pa: f64,
    friction_factor: f64,
    density_head_m: f64,
    pump_kw: f64,
}

impl OtecClosed {
    pub(super) fn stages_table(&self, water: Water) -> SiteTable {
        let (warm_c, cold_c) = water.means();
        let mut rows = Vec::new();
        for index in 0..self.design.stages {
            if let Some(stage) = self.design.stage(index, warm_c, cold_c) {
                rows.push(StageRow {
                    stage: rows.len() + 1,
                    warm_in_c: stage.warm_in_c,
                    cold_in_c: stage.cold_in_c,
                    evaporation_c: stage.evaporation_c,
                    condensation_c: stage.condensation_c,
                    gross_kw: self.size_factor * stage.gross_kw,
                    feed_pump_kw: self.size_factor * stage.feed_pump_kw,
                });
            }
        }
        SiteTable::new("stages", &rows)
    }

    pub(super) fn seawater_table(&self, plant: &SizedPlant) -> SiteTable {
        let rows = [
            self.seawater_row("warm", &plant.warm),
            self.seawater_row("cold", &plant.cold),
        ];
        SiteTable::new("seawater", &rows)
    }

    fn seawater_row(&self, name: &'static str, side: &SeawaterSide) -> SeawaterRow {
        SeawaterRow {
            side: name,
            exchanger_drop_pa: side.exchanger_drop_pa,
            friction_factor: side.friction_factor,
            density_head_m: side.density_head_m,
            pump_kw: self.size_factor * side.pump_kw,
        }
    }
}
