//! The f-chart correlation of Beckman, Klein and Duffie, for a month of one plant.

use std::ops::RangeInclusive;

use crate::settings::{check, settings};

/// The correlation was fitted to this much storage for each m² of collector, in litres.
pub(super) const STORAGE_L_M2: RangeInclusive<f64> = 37.5..=300.0;
/// And up to these X and Y.
const MAX: (f64, f64) = (18.0, 3.0);

settings! {
    /// A heat exchanger between the collectors and the tank.
    pub(super) struct Exchanger {
        effectiveness: f64 = 0.7 => "check::efficiency",
        /// The collector loop's flow times its heat capacity, for each m² of collector.
        loop_w_m2_k: f64 = 42.0 => "check::positive",
        /// The smaller of the two loops' such rates, over the collector loop's.
        capacity_ratio: f64 = 1.0 => "check::efficiency",
    }
}

settings! {
    pub(super) struct System {
        /// F_R(τα) at normal incidence.
        optical_efficiency: f64 = 0.75 => "check::efficiency",
        /// F_R U_L.
        loss_w_m2_k: f64 = 3.43 => "check::non_negative",
        /// Of one collector.
        collector_m2: f64 = 2.52 => "check::positive",
        /// Mean (τα) over that at normal incidence.
        incidence_factor: f64 = 0.96 => "check::efficiency",
        /// None by default: the system is direct.
        exchanger: Option<Exchanger> = None,
        tank_l: f64 = 8400.0 => "check::positive",
        /// Temperature at which the water is delivered.
        hot_c: f64 = 60.0 => "check::hot_water",
        heat_capacity_j_kg_k: f64 = 4186.0 => "check::positive",
        /// The standard factor on X for a system that heats only water. The thesis leaves it out.
        water_heating_correction: bool = true,
    }
}

/// A month's weather and use.
#[derive(Debug, Clone, Copy)]
pub(super) struct Conditions {
    /// On the collector, in kWh/m² a day.
    pub(super) irradiation: f64,
    pub(super) air_c: f64,
    pub(super) mains_c: f64,
    pub(super) draw_l_day: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Month {
    pub(super) load_kwh_day: f64,
    /// Losses, and absorbed sunlight, over the load.
    pub(super) x: f64,
    pub(super) y: f64,
    /// The share of the load that the sun meets.
    pub(super) fraction: f64,
}

impl Month {
    pub(super) fn is_outside_fit(&self) -> bool {
        self.x > MAX.0 || self.y > MAX.1
    }
}

impl System {
    pub(super) fn month(
        &self,
        collectors: f64,
        Conditions {
            irradiation,
            air_c,
            mains_c,
            draw_l_day,
        }: Conditions,
    ) -> Month {
        let load_kwh_day = draw_l_day * self.heat_capacity_j_kg_k * (self.hot_c - mains_c) / 3.6e6;
        if load_kwh_day <= 0.0 {
            return Month::default();
        }
        let area_m2 = collectors * self.collector_m2;
        let exchanged = self.exchanger.as_ref().map_or(1.0, |exchanger| {
            1.0 / (1.0
                + self.loss_w_m2_k / exchanger.loop_w_m2_k
                    * (1.0 / (exchanger.effectiveness * exchanger.capacity_ratio) - 1.0))
        });
        let storage = (self.tank_l / area_m2 / 75.0).sqrt().sqrt().recip();
        let difference_k = if self.water_heating_correction {
            (11.6 + 1.18 * self.hot_c + 3.86 * mains_c - 2.32 * air_c).max(0.0)
        } else {
            100.0 - air_c
        };
        let x =
            self.loss_w_m2_k * exchanged * difference_k * 0.024 * area_m2 / load_kwh_day * storage;
        let y = self.optical_efficiency * exchanged * self.incidence_factor * irradiation * area_m2
            / load_kwh_day;
        let (capped_x, capped_y) = (x.min(MAX.0), y.min(MAX.1));
        let fit = 1.029 * capped_y - 0.065 * capped_x - 0.245 * capped_y.powi(2)
            + 0.0018 * capped_x.powi(2)
            + 0.0215 * capped_y.powi(3);
        Month {
            load_kwh_day,
            x,
            y,
            fraction: if irradiation > 0.0 {
                fit.clamp(0.0, 1.0)
            } else {
                0.0
            },
        }
    }
}
