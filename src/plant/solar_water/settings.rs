//! The settings of a solar water heating plant, other than those that f-chart takes.
//!
//! The default plant and its costs are those of Florido Ortega (2023), which the settings call "the
//! thesis".

use crate::finance::price_year;
use crate::plant::demand::Demand;
use crate::settings::{List, check, settings};

/// From the February 2023 pesos of the thesis's quotation to March 2023 dollars: a month's
/// inflation, and then 19 pesos to the dollar.
const USD_PER_QUOTED_MXN: f64 = 1.002_674_8 / 19.0;
const QUOTED_PLANT_MXN: f64 = 429_200.0;
const QUOTED_COLLECTOR_MXN: f64 = 20_824.0;

settings! {
    pub(super) struct SolarWaterSettings {
        /// In one plant.
        collectors: u32 = 84 => "check::count",
        /// In place of `collectors`: the fewest that reach this solar fraction.
        target_fraction: Option<f64> = None => "check::efficiency",
        /// Hot water that one plant delivers.
        daily_draw_l: f64 = 12_000.0 => "check::positive",
        /// Towards the equator.
        tilt_deg: f64 = 20.0 => "check::tilt",
        albedo: f64 = 0.26 => "check::share",
        /// One value or twelve; by default it follows the air's temperature.
        mains_c: Option<List<f64>> = None => "check::celsius",
        /// The air's temperature where no input gives it.
        ambient_c: f64 = 25.0 => "check::celsius",
        /// Hotels' water, of which the plants heat the hot share.
        demand: Option<Demand> = None,
        /// Of the demand; by default, what mixes with mains water to 40 °C.
        hot_share: Option<f64> = None => "check::efficiency",
        /// Identical plants: one, or enough for the busiest month of the demand.
        plants: Option<u32> = None => "check::count",
        /// With a demand, heat only what it uses. The thesis counts every plant's full draw.
        follow_demand: bool = true,
        /// One plant's heat, in place of f-chart's.
        energy_mwh_per_year: Option<f64> = None => "check::positive",
        /// Tank, pump and controls of one plant of this size.
        plant_usd: f64 = QUOTED_PLANT_MXN * USD_PER_QUOTED_MXN => "check::non_negative",
        /// With its support and installation.
        collector_usd: f64 = QUOTED_COLLECTOR_MXN * USD_PER_QUOTED_MXN => "check::non_negative",
        /// Running cost a year, as a share of the capital cost.
        om_share: f64 = 0.02 => "check::share",
        /// The price year of these costs.
        cost_year: u32 = 2023 => "price_year",
    }
}
