//! A wave farm's cost: per kW, or from its converters' mass as in Sánchez Carranza (2022).

use super::device::Device;
use crate::error::{Error, Result};
use crate::finance::price_year;
use crate::settings::{check, choice, settings};

/// The array of 100 RM3 units in NREL's System Advisor Model: capital cost, yearly running cost and
/// kW.
const RM3_ARRAY: (f64, f64, f64) = (450_413_000.0, 5_431_320.0, 28_600.0);

choice! {
    pub(super) enum CostMethod { PerKw, Mass }
}
choice! {
    /// What the sharing factor applies to. The thesis's text says the infrastructure; its results need all.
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
    pub(super) struct Costs {
        /// per_kw or mass.
        cost_method: CostMethod = CostMethod::PerKw,
        /// Before the export cable; 15,749 for RM3, and needed for any other device.
        capex_usd_per_kw: Option<f64> = None => "check::non_negative",
        /// 189.9 for RM3.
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

impl Costs {
    /// One converter's capital cost and yearly running cost, if they are known.
    pub(super) fn per_unit(
        &self,
        device: Option<&Device>,
        rated_kw: f64,
    ) -> Result<Option<(f64, f64)>> {
        let (capex, opex, kw) = RM3_ARRAY;
        let is_rm3 = self.cost_method == CostMethod::PerKw
            && device.is_some_and(|device| device.name == "rm3");
        let capex = match self.cost_method {
            CostMethod::PerKw => self
                .capex_usd_per_kw
                .or(is_rm3.then_some(capex / kw))
                .map(|per_kw| per_kw * rated_kw),
            CostMethod::Mass => Some(self.by_mass(device.and_then(|device| device.masses_t))?),
        };
        Ok(capex.map(|capex| {
            let usual = (is_rm3 && self.om_share.is_none()).then_some(opex / kw);
            (
                capex,
                self.opex_usd_per_kw_year.or(usual).unwrap_or(0.0) * rated_kw
                    + self.om_share.unwrap_or(0.0) * capex,
            )
        }))
    }

    fn by_mass(&self, usual_t: Option<(f64, f64)>) -> Result<f64> {
        let steel_t = self
            .steel_t
            .or(usual_t.map(|masses| masses.0))
            .ok_or_else(|| Error::setting("steel_t", "the mass method needs it for this device. Add it or, for a known device, give its name in `device` and its file in `power_matrix`"))?;
        let ballast_t = self
            .ballast_t
            .or(usual_t.map(|masses| masses.1))
            .unwrap_or(0.0);
        let converter = steel_t * self.steel_usd_per_t + ballast_t * self.ballast_usd_per_t;
        let shares = crate::settings::to_json(&self.infrastructure);
        let infrastructure: f64 = shares
            .as_object()
            .into_iter()
            .flatten()
            .filter_map(|(_, share)| share.as_f64())
            .sum();
        Ok(converter
            * match self.sharing {
                Sharing::Infrastructure => 1.0 + self.sharing_factor * infrastructure,
                Sharing::All => self.sharing_factor * (1.0 + infrastructure),
            })
    }
}
