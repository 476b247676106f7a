//! The water that the plants of one cell must heat: how cold it starts, and how much is drawn.

use super::settings::SolarWaterSettings;
use crate::numerics::min_max;
use crate::settings::List;

/// Guests mix their water to this temperature (Florido Ortega 2023, equation 4.3).
const MIXED_WATER_C: f64 = 40.0;
/// Mains water is assumed to follow this share of the air's yearly swing, one month late.
const MAINS_SWING_SHARE: f64 = 0.35;
/// Mains water is assumed not to freeze.
const MIN_MAINS_C: f64 = 1.0;

pub(super) struct WaterLoad {
    pub(super) mains_c: [f64; 12],
    /// The hot water that the hotels use in each month, if a demand is given.
    pub(super) hot_demand_l_day: Option<[f64; 12]>,
    /// The number of identical plants.
    pub(super) plants: f64,
    /// What one plant heats in each month.
    pub(super) draw_l_day: [f64; 12],
}

impl WaterLoad {
    /// `demand_m3_day` is all the water that the hotels use, hot and cold.
    pub(super) fn new(
        settings: &SolarWaterSettings,
        hot_c: f64,
        demand_m3_day: Option<[f64; 12]>,
        air_c: [f64; 12],
    ) -> Self {
        let mains_c = match &settings.mains_c {
            Some(List(given_c)) => std::array::from_fn(|month| given_c[month % given_c.len()]),
            None => mains_from_air_c(air_c),
        };
        let mut load = Self {
            mains_c,
            hot_demand_l_day: None,
            plants: f64::from(settings.plants.unwrap_or(1)),
            draw_l_day: [settings.daily_draw_l; 12],
        };
        if let Some(demand_m3_day) = demand_m3_day {
            load.serve_demand(settings, hot_c, demand_m3_day);
        }
        load
    }

    /// Fits the number of plants and their draw to a demand, as far as the settings leave them
    /// open.
    fn serve_demand(&mut self, settings: &SolarWaterSettings, hot_c: f64, all_m3_day: [f64; 12]) {
        let mut hot_l_day = [0.0; 12];
        for (month, mains_c) in self.mains_c.into_iter().enumerate() {
            let hot_share = settings.hot_share.unwrap_or(mixing_share(mains_c, hot_c));
            hot_l_day[month] = 1000.0 * all_m3_day[month] * hot_share;
        }
        self.hot_demand_l_day = Some(hot_l_day);

        if settings.plants.is_none() {
            let (_, peak_l_day) = min_max(hot_l_day);
            self.plants = (peak_l_day / settings.daily_draw_l).ceil().max(1.0);
        }
        if settings.follow_demand {
            self.draw_l_day =
                hot_l_day.map(|l_day| (l_day / self.plants).min(settings.daily_draw_l));
        }
    }
}

fn mains_from_air_c(air_c: [f64; 12]) -> [f64; 12] {
    let year_c = air_c.iter().sum::<f64>() / 12.0;
    std::array::from_fn(|month| {
        let month_before_c = air_c[(month + 11) % 12];
        (year_c + MAINS_SWING_SHARE * (month_before_c - year_c)).max(MIN_MAINS_C)
    })
}

/// The share of hot water in a mix with mains water that is at [`MIXED_WATER_C`].
fn mixing_share(mains_c: f64, hot_c: f64) -> f64 {
    ((MIXED_WATER_C - mains_c) / (hot_c - mains_c)).clamp(0.0, 1.0)
}
