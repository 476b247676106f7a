//! The boilers whose steam the field replaces.
//!
//! The equations and the defaults are those of Dimas Valle, Flores Escamilla and Guardado Alvarenga
//! (2020).

use crate::calendar::SECONDS_PER_HOUR;
use crate::settings::{check, settings};

const KG_PER_LB: f64 = 0.453_592_37;
/// The heat output that one boiler horsepower stands for.
const BTU_PER_HOUR_PER_HORSEPOWER: f64 = 33_475.0;

settings! {
    /// The defaults are one boiler of the Nejapa power station, at 2.37 barg.
    pub(super) struct Boiler {
        count: u32 = 1 => "check::one_to_hundred",
        horsepower: f64 = 125.0 => "check::positive",
        /// What one boiler burns while the field could serve it.
        fuel_gal_per_hour: f64 = 14.6 => "check::positive",
        efficiency: f64 = 0.82 => "check::efficiency",
        /// From its feed water to its steam.
        enthalpy_rise_kj_kg: f64 = 2349.91 => "check::positive",
        /// Of its steam, its boiling water and its feed water.
        enthalpies_btu_lb: [f64; 3] = [1174.05, 249.63, 171.32] => "check::positive",
        blowdown: f64 = 0.05 => "check::loss",
    }
}

impl Boiler {
    /// The steam that the boilers can raise at their rated horsepower.
    pub(super) fn rating_kg_h(&self) -> f64 {
        let [steam, boiling_water, feed_water] = self.enthalpies_btu_lb;
        // The water that is blown down has been heated to boiling, but raises no steam.
        let heat_btu_per_lb = steam - feed_water + self.blowdown * (boiling_water - feed_water);
        f64::from(self.count) * KG_PER_LB * BTU_PER_HOUR_PER_HORSEPOWER * self.horsepower
            / heat_btu_per_lb
    }

    /// The demand for steam heat that the boilers' fuel use implies.
    pub(super) fn demand_kw(&self, fuel_kwh_per_gal: f64) -> f64 {
        f64::from(self.count) * self.fuel_gal_per_hour * fuel_kwh_per_gal * self.efficiency
    }

    /// That demand as a flow of steam.
    pub(super) fn demand_kg_h(&self, fuel_kwh_per_gal: f64) -> f64 {
        SECONDS_PER_HOUR * self.demand_kw(fuel_kwh_per_gal) / self.enthalpy_rise_kj_kg
    }
}
