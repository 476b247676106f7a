//! Offshore cost and losses by depth and distance.
//!
//! This is NREL's ORCA model (Beiter et al. 2016), with the coefficients of NRWAL 0.0.11 in its
//! configurations `osw_2019/monopile_15MW_2017` and `semi_15MW_2017`. They are reduced here to one
//! farm of 40 turbines of 15 MW, and do not scale to others. Amounts are in 2015 USD for that farm.
//!
//! This file has what the two kinds of foundation share. `monopile` and `semisubmersible` have the
//! fits of each. Their equations use these symbols:
//!
//! | Symbol | Meaning |
//! |---|---|
//! | n | The number of turbines |
//! | d | The depth, in m |
//! | L | The length of the export cable, in km |
//! | S | The distance to the one port that serves for building and for upkeep, in km |
//! | H | The mean significant wave height, in m |
//! | w | The share of the installation's time that is lost to weather |
//!
//! The coefficients of a polynomial are listed from the constant term upwards.

mod monopile;
mod semisubmersible;

use super::costs::WindUnitCosts;
use crate::numerics::polynomial;

const TURBINES: f64 = 40.0;
pub(super) const TURBINE_KW: f64 = 15_000.0;
pub(super) const FARM_KW: f64 = TURBINES * TURBINE_KW;

/// NRWAL's own factor from 2015 to 2022 dollars.
const TO_2022_USD: f64 = 1.25;

/// The fits are taken to hold no further than these.
pub(super) const MAX_FIXED_DEPTH_M: f64 = 60.0;
pub(super) const MAX_DEPTH_M: f64 = 1000.0;
pub(super) const MAX_CABLE_KM: f64 = 200.0;
pub(super) const MAX_PORT_KM: f64 = 500.0;

/// The fits run wild in the shallows, and at no distance or wave height. So they are evaluated at
/// no less than these.
const MIN_DEPTH_M: f64 = 10.0;
const MIN_PORT_KM: f64 = 1.0;
const MIN_HS_M: f64 = 0.1;

/// The weather downtime of NRWAL's sample sites.
const FIXED_WEATHER_DOWNTIME: f64 = 0.2;
const FLOATING_WEATHER_DOWNTIME: f64 = 0.4;

/// The fits for installation and staging are for 100 turbines, of which the farm has this share.
const SHARE_OF_100_TURBINES: f64 = 0.01 * TURBINES;
/// The fit for the array cable is for 100 turbines too. NRWAL scales it by `1 + (n − 100) / 300`.
const ARRAY_CABLE_SCALE: f64 = 0.8;
/// The fit for the export cable is in millions of USD, of which NRWAL takes three quarters.
const EXPORT_CABLE_SCALE_USD: f64 = 0.75e6;
/// NRWAL raises the fitted availability by this factor.
const AVAILABILITY_UPLIFT: f64 = 1.02;

/// The rotors, nacelles and towers of the whole farm.
const TURBINES_USD: f64 = 736_320_000.0;
const LEASE_USD: f64 = 50e6;
/// The fixed part of the cost of the port and of staging.
const PORT_USD: f64 = 25e6;
/// The line on land, from the cable's landing to the grid.
const SPUR_USD_PER_KM: f64 = 3_922_000.0;
/// The running cost apart from maintenance.
const OPERATIONS_USD_PER_YEAR: f64 = 18_880_383.0;

/// Development and project management are shares of the turbines and the works.
const DEVELOPMENT_SHARE: f64 = 0.04;
const MANAGEMENT_SHARE: f64 = 0.02;
/// Construction insurance and project completion are each 1.15 % of the hard cost.
const INSURANCE_AND_COMPLETION_SHARE: f64 = 0.023;
/// This contingency is a share of the hard cost without installation.
const PROCUREMENT_CONTINGENCY_SHARE: f64 = 0.0575;
/// Installation bears a contingency of 34.5 %, and decommissioning is 17.25 % of it.
const INSTALL_CONTINGENCY_AND_DECOMMISSIONING_SHARE: f64 = 0.5175;
const CONSTRUCTION_FINANCE_FACTOR: f64 = 1.043_012_405_8;

/// The share of the output that is lost to environmental causes.
const ENVIRONMENTAL_LOSS: f64 = 0.0159;

/// The kinds of foundation, with their codes in the layer `foundation`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Foundation {
    /// A monopile.
    Fixed = 1,
    /// A semi-submersible.
    Floating = 2,
}

impl Foundation {
    pub(super) fn default_weather_downtime(self) -> f64 {
        match self {
            Self::Fixed => FIXED_WEATHER_DOWNTIME,
            Self::Floating => FLOATING_WEATHER_DOWNTIME,
        }
    }
}

/// All that the model needs to know of a site.
#[derive(Debug, Clone, Copy)]
pub(super) struct OffshoreSite {
    pub(super) foundation: Foundation,
    pub(super) depth_m: f64,
    pub(super) cable_km: f64,
    pub(super) port_km: f64,
    pub(super) mean_hs_m: f64,
    /// The share of the installation's time that is lost to weather.
    pub(super) weather_downtime: f64,
    /// The length of the line on land.
    pub(super) spur_km: f64,
}

/// What the fits give for the farm at one site.
#[derive(Debug, Clone, Copy)]
pub(super) struct OffshoreEstimate {
    pub(super) substructure_usd: f64,
    pub(super) foundation_usd: f64,
    pub(super) turbine_install_usd: f64,
    pub(super) substructure_install_usd: f64,
    pub(super) port_staging_usd: f64,
    pub(super) array_cable_usd: f64,
    pub(super) export_cable_usd: f64,
    spur_usd: f64,
    pub(super) opex_usd_per_year: f64,
    pub(super) availability: f64,
    technical_loss: f64,
    development_cost_factor: f64,
}

/// What is left of each fitted cost after NRWAL's cost reductions to 2017.
struct CostFactors {
    substructure: f64,
    foundation: f64,
    turbine_install: f64,
    substructure_install: f64,
    array_cable: f64,
    development: f64,
    operations: f64,
    maintenance: f64,
}

impl OffshoreSite {
    pub(super) fn estimate(&self) -> OffshoreEstimate {
        let site = Self {
            depth_m: self.depth_m.max(MIN_DEPTH_M),
            port_km: self.port_km.max(MIN_PORT_KM),
            mean_hs_m: self.mean_hs_m.max(MIN_HS_M),
            ..*self
        };
        match self.foundation {
            Foundation::Fixed => monopile::estimate(&site),
            Foundation::Floating => semisubmersible::estimate(&site),
        }
    }

    /// The share of the output that is lost in the cables: `(P(L) + a d) / 100`.
    pub(super) fn electrical_loss(&self) -> f64 {
        const PCT_BY_CABLE_KM: [f64; 6] = [
            2.202_241_12,
            0.040_730_336_732_160_3,
            -3.712_532_582e-4,
            1.652_533_8e-6,
            -3.547_544e-9,
            2.9271e-12,
        ];
        const PCT_PER_DEPTH_M: f64 = 6.041_21e-4;

        let depth_m = self.depth_m.max(MIN_DEPTH_M);
        (polynomial(&PCT_BY_CABLE_KM, self.cable_km) + PCT_PER_DEPTH_M * depth_m) / 100.0
    }

    /// The factor on a fit for work at sea: `0.01 n / (1 − w)`.
    fn installation_scale(&self) -> f64 {
        SHARE_OF_100_TURBINES / (1.0 - self.weather_downtime)
    }

    fn spur_usd(&self) -> f64 {
        SPUR_USD_PER_KM * self.spur_km
    }
}

impl CostFactors {
    /// The yearly cost of operations and of maintenance, given the site's fit for the latter.
    ///
    /// That fit is in millions of USD, and is scaled to the farm by `a ln n + b`.
    fn opex_usd_per_year(&self, maintenance_fit: f64) -> f64 {
        const SIZE_SLOPE: f64 = 0.4728;
        const SIZE_INTERCEPT: f64 = -1.2386;

        let scale_usd = 1e6 * (SIZE_SLOPE * TURBINES.ln() + SIZE_INTERCEPT);
        self.operations * OPERATIONS_USD_PER_YEAR + self.maintenance * scale_usd * maintenance_fit
    }
}

impl OffshoreEstimate {
    /// The whole capital cost, with lease, development, management, insurance, contingencies,
    /// decommissioning and construction finance.
    pub(super) fn capex_usd(&self) -> f64 {
        let install_usd = self.turbine_install_usd + self.substructure_install_usd;
        let works_usd = self.substructure_usd
            + self.foundation_usd
            + install_usd
            + self.port_staging_usd
            + self.array_cable_usd
            + self.export_cable_usd
            + self.spur_usd;

        let overhead_share = DEVELOPMENT_SHARE * self.development_cost_factor + MANAGEMENT_SHARE;
        let overhead_usd = overhead_share * (works_usd + TURBINES_USD);
        let hard_usd = TURBINES_USD + LEASE_USD + works_usd + overhead_usd;

        let overnight_usd = hard_usd
            + INSURANCE_AND_COMPLETION_SHARE * hard_usd
            + PROCUREMENT_CONTINGENCY_SHARE * (hard_usd - install_usd)
            + INSTALL_CONTINGENCY_AND_DECOMMISSIONING_SHARE * install_usd;
        CONSTRUCTION_FINANCE_FACTOR * overnight_usd
    }

    /// The costs for each kW, in 2022 USD.
    pub(super) fn unit_costs(&self) -> WindUnitCosts {
        WindUnitCosts {
            capex_usd_per_kw: self.capex_usd() * TO_2022_USD / FARM_KW,
            opex_usd_per_kw_year: self.opex_usd_per_year * TO_2022_USD / FARM_KW,
        }
    }

    /// The technical and environmental losses together.
    pub(super) fn other_loss(&self) -> f64 {
        1.0 - (1.0 - self.technical_loss) * (1.0 - ENVIRONMENTAL_LOSS)
    }
}
