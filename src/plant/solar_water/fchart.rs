//! The f-chart correlation of Beckman, Klein and Duffie, for one month of one plant.
//!
//! It gives the solar fraction from two ratios to the load: `X`, of the collectors' losses, and
//! `Y`, of the sunlight that they absorb. The default system is that of Florido Ortega (2023),
//! which the settings call "the thesis".

use crate::resource::solar::KWH_PER_WATT_DAY;
use crate::settings::{check, settings};

/// The correlation was fitted for storage between these, in litres for each m² of collector.
pub(super) const MIN_STORAGE_L_M2: f64 = 37.5;
pub(super) const MAX_STORAGE_L_M2: f64 = 300.0;
/// It was fitted for collectors that are at least this steep.
pub(super) const MIN_TILT_DEG: f64 = 30.0;
/// It was fitted for up to this area of collectors.
pub(super) const MAX_AREA_M2: f64 = 120.0;
/// It was fitted up to these `X` and `Y`. Larger ones are capped.
const MAX_X: f64 = 18.0;
const MAX_Y: f64 = 3.0;

/// With this storage, `X` needs no correction.
const STANDARD_STORAGE_L_M2: f64 = 75.0;
/// `X` is the loss of a collector at this temperature.
const REFERENCE_C: f64 = 100.0;
const J_PER_KWH: f64 = 3.6e6;

/// A plant is rated in this irradiance, with its collectors this far above the air. That matches
/// the rating in NREL's System Advisor Model.
const RATED_IRRADIANCE_W_M2: f64 = 1000.0;
const RATED_EXCESS_K: f64 = 30.0;
/// Keeps the rating positive for collectors that lose all that they absorb.
const MIN_RATED_KW_M2: f64 = 0.01;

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
    pub(super) struct HeatingSystem {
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

/// A month's weather, and the water that one plant heats in it.
#[derive(Debug, Clone, Copy)]
pub(super) struct MonthConditions {
    /// The irradiation on the collectors.
    pub(super) tilted_kwh_m2_day: f64,
    pub(super) air_c: f64,
    pub(super) mains_c: f64,
    pub(super) draw_l_day: f64,
}

/// What f-chart gives for one plant in one month.
#[derive(Debug, Clone, Copy)]
pub(super) struct MonthPerformance {
    pub(super) load_kwh_day: f64,
    /// The collectors' losses over the load, before the cap.
    pub(super) x: f64,
    /// The absorbed sunlight over the load, before the cap.
    pub(super) y: f64,
    /// The share of the load that the sun meets.
    pub(super) solar_fraction: f64,
}

impl MonthPerformance {
    const NO_LOAD: Self = Self {
        load_kwh_day: 0.0,
        x: 0.0,
        y: 0.0,
        solar_fraction: 0.0,
    };

    pub(super) fn is_outside_fit(&self) -> bool {
        self.x > MAX_X || self.y > MAX_Y
    }
}

impl HeatingSystem {
    /// Applies f-chart to a plant with this many collectors.
    pub(super) fn performance(&self, collectors: f64, month: MonthConditions) -> MonthPerformance {
        // A litre of water is taken as a kilogram.
        let rise_k = self.hot_c - month.mains_c;
        let load_kwh_day = month.draw_l_day * self.heat_capacity_j_kg_k * rise_k / J_PER_KWH;
        if load_kwh_day <= 0.0 {
            return MonthPerformance::NO_LOAD;
        }

        let area_m2 = collectors * self.collector_m2;
        let exchanger_factor = self.exchanger_factor();

        let loss_w_m2 = self.loss_w_m2_k * exchanger_factor * self.loss_difference_k(month);
        let loss_kwh_day = loss_w_m2 * KWH_PER_WATT_DAY * area_m2;
        let x = loss_kwh_day / load_kwh_day * self.storage_correction(area_m2);

        let absorbed_share = self.optical_efficiency * exchanger_factor * self.incidence_factor;
        let absorbed_kwh_day = absorbed_share * month.tilted_kwh_m2_day * area_m2;
        let y = absorbed_kwh_day / load_kwh_day;

        let solar_fraction = if month.tilted_kwh_m2_day > 0.0 {
            correlation(x.min(MAX_X), y.min(MAX_Y)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        MonthPerformance {
            load_kwh_day,
            x,
            y,
            solar_fraction,
        }
    }

    /// The rated heat of one m² of collector.
    pub(super) fn rated_kw_m2(&self) -> f64 {
        // The irradiance is 1 kW/m², so the efficiency is also the heat in kW/m².
        let lost_share = self.loss_w_m2_k * (RATED_EXCESS_K / RATED_IRRADIANCE_W_M2);
        (self.optical_efficiency - lost_share).max(MIN_RATED_KW_M2)
    }

    /// `F_R′/F_R`, the share of the collectors' gain that a heat exchanger leaves.
    fn exchanger_factor(&self) -> f64 {
        let Some(exchanger) = &self.exchanger else {
            return 1.0;
        };
        let shortfall = 1.0 / (exchanger.effectiveness * exchanger.capacity_ratio) - 1.0;
        1.0 / (1.0 + self.loss_w_m2_k / exchanger.loop_w_m2_k * shortfall)
    }

    /// The factor on `X` for the size of the tank: `(storage / standard storage)^−0.25`.
    fn storage_correction(&self, area_m2: f64) -> f64 {
        let relative_storage = self.tank_l / area_m2 / STANDARD_STORAGE_L_M2;
        relative_storage.sqrt().sqrt().recip()
    }

    /// The temperature difference in `X`. The correlation was fitted for space heating, and a
    /// system that heats only water has a standard fit in its place.
    fn loss_difference_k(&self, month: MonthConditions) -> f64 {
        if self.water_heating_correction {
            water_heating_difference_k(self.hot_c, month.mains_c, month.air_c).max(0.0)
        } else {
            REFERENCE_C - month.air_c
        }
    }
}

/// The method's fit for the temperature difference of a system that heats only water.
fn water_heating_difference_k(hot_c: f64, mains_c: f64, air_c: f64) -> f64 {
    11.6 + 1.18 * hot_c + 3.86 * mains_c - 2.32 * air_c
}

/// The method's fit for the solar fraction.
fn correlation(x: f64, y: f64) -> f64 {
    1.029 * y - 0.065 * x - 0.245 * y.powi(2) + 0.0018 * x.powi(2) + 0.0215 * y.powi(3)
}
