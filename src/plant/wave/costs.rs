//! What a converter costs: by its rating, or by its mass.
//!
//! The mass method and its defaults are those of Sánchez Carranza (2022), which the settings call
//! "the thesis".

use super::device::Device;
use super::reference_costs::ReferenceCosts;
use crate::error::{Error, Result};
use crate::finance::price_year;
use crate::settings::{check, choice, settings};

choice! {
    pub(super) enum CostMethod { PerKw, Mass }
}
choice! {
    /// What the sharing factor applies to. The thesis's text says the infrastructure; its results
    /// need all.
    pub(super) enum Sharing { Infrastructure, All }
}

settings! {
    /// What the mass method adds, as shares of the converters' cost.
    pub(super) struct Infrastructure {
        installation: f64 = 0.10 => "check::non_negative",
        mooring: f64 = 0.10 => "check::non_negative",
        cabling: f64 = 0.05 => "check::non_negative",
        grid_connection: f64 = 0.01 => "check::non_negative",
        decommissioning: f64 = 0.10 => "check::non_negative",
        other: f64 = 0.05 => "check::non_negative",
        management: f64 = 0.05 => "check::non_negative",
        permits: f64 = 0.02 => "check::non_negative",
        environmental_studies: f64 = 0.0005 => "check::non_negative",
        replacement: f64 = 0.90 => "check::non_negative",
        spares: f64 = 0.02 => "check::non_negative",
    }
}

settings! {
    pub(super) struct WaveCosts {
        /// per_kw or mass.
        cost_method: CostMethod = CostMethod::PerKw,
        /// Before the export cable; by the farm's size for RM3, RM5 and RM6 (15,749 for 100 RM3),
        /// and needed for any other device.
        capex_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// By the farm's size for RM3, RM5 and RM6 (189.9 for 100 RM3).
        opex_usd_per_kw_year: Option<f64> = None => "check::non_negative",
        /// Running cost a year, as a share of the capital cost before the cable.
        om_share: Option<f64> = None => "check::share",
        /// Steel in one converter; the device's by default.
        steel_t: Option<f64> = None => "check::non_negative",
        /// Ballast in one converter; the device's by default.
        ballast_t: Option<f64> = None => "check::non_negative",
        steel_usd_per_t: f64 = 700.0 => "check::non_negative",
        ballast_usd_per_t: f64 = 100.0 => "check::non_negative",
        infrastructure: Infrastructure = Infrastructure::default(),
        /// What a farm saves by sharing applies to: infrastructure or all.
        sharing: Sharing = Sharing::Infrastructure,
        sharing_factor: f64 = 0.85 => "check::efficiency",
        /// The price year of these costs. SAM states none.
        cost_year: u32 = 2020 => "price_year",
    }
}

/// The costs of one converter or of a whole farm, without the export cable.
#[derive(Clone, Copy)]
pub(super) struct ConverterCosts {
    pub(super) capex_usd: f64,
    pub(super) opex_usd_per_year: f64,
}

impl ConverterCosts {
    pub(super) const ZERO: Self = Self {
        capex_usd: 0.0,
        opex_usd_per_year: 0.0,
    };

    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            capex_usd: factor * self.capex_usd,
            opex_usd_per_year: factor * self.opex_usd_per_year,
        }
    }
}

impl WaveCosts {
    /// The built-in costs of the device, if it has any and the method takes them.
    fn built_in<'a>(&self, device: Option<&'a Device>) -> Option<&'a ReferenceCosts> {
        let costs = device?.costs.as_ref();
        costs.filter(|_| self.cost_method == CostMethod::PerKw)
    }

    /// A share that the user gives replaces SAM's running cost, but adds to the user's own.
    fn has_own_opex(&self) -> bool {
        self.opex_usd_per_kw_year.is_some() || self.om_share.is_some()
    }

    /// Whether any of the costs is a built-in one, and so follows the farm's size.
    pub(super) fn follow_size(&self, device: Option<&Device>) -> bool {
        let are_all_given = self.capex_usd_per_kw.is_some() && self.has_own_opex();
        self.built_in(device).is_some() && !are_all_given
    }

    /// The costs of one converter in a farm of `units`, or `None` if its capital cost is neither
    /// given nor built in.
    pub(super) fn per_unit(
        &self,
        device: Option<&Device>,
        rated_kw: f64,
        units: f64,
    ) -> Result<Option<ConverterCosts>> {
        let built_in = self.built_in(device);
        let farm_kw = units * rated_kw;

        let capex_usd = match (self.cost_method, self.capex_usd_per_kw, built_in) {
            (CostMethod::Mass, ..) => self.capex_by_mass_usd(device)?,
            (CostMethod::PerKw, Some(usd_per_kw), _) => usd_per_kw * rated_kw,
            (CostMethod::PerKw, None, Some(costs)) => costs.capex_usd_per_kw(farm_kw) * rated_kw,
            (CostMethod::PerKw, None, None) => return Ok(None),
        };

        let opex_usd_per_kw_year = if built_in.is_some() && !self.has_own_opex() {
            ReferenceCosts::opex_usd_per_kw_year(farm_kw)
        } else {
            self.opex_usd_per_kw_year.unwrap_or(0.0)
        };
        let om_share = self.om_share.unwrap_or(0.0);
        Ok(Some(ConverterCosts {
            capex_usd,
            opex_usd_per_year: opex_usd_per_kw_year * rated_kw + om_share * capex_usd,
        }))
    }

    /// One converter's materials, with its part of the infrastructure.
    fn capex_by_mass_usd(&self, device: Option<&Device>) -> Result<f64> {
        let published = device.and_then(|device| device.mass);
        let Some(steel_t) = self.steel_t.or(published.map(|mass| mass.steel_t)) else {
            return Err(Error::setting(
                "steel_t",
                "the mass method needs it for this device. Add it or, for a known device, give \
                 its name in `device` and its file in `power_matrix`",
            ));
        };
        let published_ballast_t = published.map_or(0.0, |mass| mass.ballast_t);
        let ballast_t = self.ballast_t.unwrap_or(published_ballast_t);
        let materials_usd = steel_t * self.steel_usd_per_t + ballast_t * self.ballast_usd_per_t;

        let infrastructure_share = self.infrastructure.total_share();
        let markup = match self.sharing {
            Sharing::Infrastructure => 1.0 + self.sharing_factor * infrastructure_share,
            Sharing::All => self.sharing_factor * (1.0 + infrastructure_share),
        };
        Ok(materials_usd * markup)
    }
}

impl Infrastructure {
    fn total_share(&self) -> f64 {
        self.installation
            + self.mooring
            + self.cabling
            + self.grid_connection
            + self.decommissioning
            + self.other
            + self.management
            + self.permits
            + self.environmental_studies
            + self.replacement
            + self.spares
    }
}
