//! The low and high costs of Langer and Blok (2023), and their cable.

use super::sizing::Design;
use crate::finance::price_year;
use crate::settings::{check, choice, settings};

choice! {
    pub(super) enum CostLevel { Low, High }
}

/// A price, the size in kW at which it holds, and the exponent by which it falls with size.
type Curve = Option<[f64; 3]>;

settings! {
    /// Those that are not given come from the cost level. A list is [price, reference kW, exponent].
    pub(super) struct Costs {
        turbine_usd_per_kw: Curve = None => "check::non_negative",
        exchanger_usd_per_m2: Curve = None => "check::non_negative",
        /// Per kW of the pumps, and falling with their size.
        pump_usd_per_kw: Curve = None => "check::non_negative",
        /// Platform and mooring.
        structure_usd_per_kw: Curve = None => "check::non_negative",
        controls_usd_per_kw: Curve = None => "check::non_negative",
        deployment_usd_per_kw: Option<f64> = None => "check::non_negative",
        pipe_usd_per_kg: Option<f64> = None => "check::non_negative",
        pipe_density_kg_m3: Option<f64> = None => "check::positive",
        /// Added to the sum of the items.
        extras_share: Option<f64> = None => "check::non_negative",
        /// Of the capital cost, spent each year.
        opex_share: Option<f64> = None => "check::share",
        /// [fixed, per km], from Bosch et al. (2019).
        ac_cable_usd_per_kw: [f64; 2] = [56.8 * USD_PER_EUR, 8.5 * USD_PER_EUR] => "check::non_negative",
        /// [fixed, per km].
        dc_cable_usd_per_kw: [f64; 2] = [387.8 * USD_PER_EUR, 2.2 * USD_PER_EUR] => "check::non_negative",
        /// Further out the cable is DC.
        ac_limit_km: f64 = 50.0 => "check::non_negative",
        /// The price year of these costs.
        cost_year: u32 = 2021 => "price_year",
    }
}

/// The source's factor on its cable costs.
const USD_PER_EUR: f64 = 1.104_11;

impl Costs {
    /// With every cost given.
    pub(super) fn or_level(self, level: CostLevel) -> Self {
        fn or<T: Copy>(given: Option<T>, by_level: [T; 2], level: CostLevel) -> Option<T> {
            given.or(Some(by_level[level as usize]))
        }
        Self {
            turbine_usd_per_kw: or(
                self.turbine_usd_per_kw,
                [[328.0, 136_000.0, 0.16], [512.0, 136_000.0, 0.16]],
                level,
            ),
            exchanger_usd_per_m2: or(
                self.exchanger_usd_per_m2,
                [[226.0, 80_000.0, 0.16], [916.0, 4400.0, 0.093]],
                level,
            ),
            pump_usd_per_kw: or(
                self.pump_usd_per_kw,
                [[1674.0, 5600.0, 0.38], [2480.0, 5600.0, 0.38]],
                level,
            ),
            structure_usd_per_kw: or(
                self.structure_usd_per_kw,
                [[4465.0, 28_100.0, 0.35], [7442.0, 28_100.0, 0.35]],
                level,
            ),
            controls_usd_per_kw: or(
                self.controls_usd_per_kw,
                [[3113.0, 3960.0, 0.70], [6085.0, 4400.0, 0.70]],
                level,
            ),
            deployment_usd_per_kw: or(self.deployment_usd_per_kw, [650.0, 667.0], level),
            pipe_usd_per_kg: or(self.pipe_usd_per_kg, [9.0, 30.1], level),
            pipe_density_kg_m3: or(self.pipe_density_kg_m3, [995.0, 1016.0], level),
            extras_share: or(self.extras_share, [0.05, 0.20], level),
            opex_share: or(self.opex_share, [0.03, 0.05], level),
            ..self
        }
    }

    /// Every item but the cable, so all that does not depend on the distance.
    pub(super) fn plant_usd(&self, design: &Design, gross_kw: f64) -> f64 {
        let at = |curve: Curve, size_kw: f64| {
            curve.map_or(0.0, |[price, reference_kw, exponent]| {
                price * (reference_kw / size_kw).powf(exponent)
            })
        };
        let per_kw = [
            self.turbine_usd_per_kw,
            self.structure_usd_per_kw,
            self.controls_usd_per_kw,
        ]
        .map(|curve| at(curve, gross_kw));
        gross_kw * (per_kw.iter().sum::<f64>() + self.deployment_usd_per_kw.unwrap_or(0.0))
            + (design.warm.area_m2 + design.cold.area_m2) * at(self.exchanger_usd_per_m2, gross_kw)
            + design.pumps_kw * at(self.pump_usd_per_kw, design.pumps_kw)
            + self.pipe_kg(design.warm.wall_m3 + design.cold.wall_m3)
                * self.pipe_usd_per_kg.unwrap_or(0.0)
    }

    pub(super) fn pipe_kg(&self, wall_m3: f64) -> f64 {
        wall_m3 * self.pipe_density_kg_m3.unwrap_or(0.0)
    }

    /// The cable's cost per kW of gross power, and its efficiency (Fragoso Rodrigues 2016). Both
    /// jump where AC gives way to DC.
    pub(super) fn cable(&self, distance_km: f64) -> (f64, f64) {
        let ([fixed, per_km], efficiency) = if distance_km <= self.ac_limit_km {
            (
                self.ac_cable_usd_per_kw,
                0.979 - 1e-6 * distance_km.powi(2) - 9e-5 * distance_km,
            )
        } else {
            (self.dc_cable_usd_per_kw, 0.964 - 8e-5 * distance_km)
        };
        (fixed + per_km * distance_km, efficiency)
    }
}
