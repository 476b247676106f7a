//! A wind farm in one cell: its rules, its energy, its costs and its income.
//!
//! ```text
//! energy = 8760 h × capacity × gross capacity factor
//!          × (1 − wake) (1 − availability loss) (1 − electrical) (1 − other)
//! ```

use std::sync::Arc;

use super::contract::Market;
use super::costs::{FarmCosts, WindUnitCosts};
use super::cyclones::FarmCyclones;
use super::energy::WindEnergy;
use super::layers::{
    AVAILABILITY, BIAS, ELECTRICAL_LOSS, FOUNDATION, HUB_SPEED, IEC_CLASS, INTERCONNECTION,
    NETWORK_COST, NETWORK_DROP, TRANSFORMER,
};
use super::losses::Losses;
use super::messages;
use super::network::Network;
use super::offshore::{self, Foundation, OffshoreSite};
use super::output::TurbineYield;
use super::settings::{ByFoundation, WindSettings};
use super::turbine::{Siting, Turbine};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Destination, Reason, Slot, Surface};
use crate::error::Result;
use crate::finance::Project;
use crate::plant::assumptions;
use crate::plant::messages::max_distance_to_grid;
use crate::plant::{
    Limits, Plant, PlantResult, Product, SiteTable, Traits, WindSiting, results, yearly_mwh,
};
use crate::resource::Climate;
use crate::resource::wave::MeanPower;
use crate::resource::wind::{WIND, iec_class};
use crate::text::{Figure, Text, TextBuf, text};

const CALIBRATED_COSTS: Text = Text::new(
    "United States costs (NREL's ATB 2024), with floating farms as projected for 2030",
    "costos de Estados Unidos (ATB 2024 del NREL), con los parques flotantes proyectados a 2030",
);

pub(super) struct WindFarm {
    pub(super) settings: WindSettings,
    pub(super) turbine: Turbine,
    pub(super) siting: WindSiting,
    pub(super) capacity_kw: f64,
    pub(super) area_km2: f64,
    /// It is `None` where the settings give the energy.
    pub(super) wind: Option<WindEnergy>,
    /// The mean wave height, if the farm is at sea and there is a year of waves.
    pub(super) waves: Option<Slot>,
    /// These are the losses on land, with any network at its rating. At sea only the wake loss is
    /// used.
    pub(super) losses: Losses,
    pub(super) costs: FarmCosts,
    /// On land the factor for fixed foundations applies.
    pub(super) capex_multipliers: ByFoundation,
    pub(super) income: Option<ContractIncome>,
    pub(super) network: Option<Network>,
    pub(super) cyclones: FarmCyclones,
    /// The cost fits' limit on a cable to the grid, unless the user sets one.
    pub(super) max_grid_distance_km: Option<f64>,
}

/// How a farm with a contract is paid.
pub(super) struct ContractIncome {
    pub(super) market: Arc<Market>,
    /// The part of the site's bill that the farm is charged with, in the contract's dollars.
    pub(super) bill_usd_per_hour: f64,
    /// This brings the contract's dollars to the finance's price year.
    pub(super) price_factor: f64,
}

/// What a farm's losses and costs take from its site.
struct SiteTerms {
    losses: Losses,
    unit_costs: WindUnitCosts,
    capex_multiplier: f64,
}

impl WindFarm {
    fn terms_on_land(&self) -> SiteTerms {
        SiteTerms {
            losses: self.losses,
            unit_costs: WindUnitCosts::on_land(&self.turbine),
            capex_multiplier: self.capex_multipliers.fixed,
        }
    }

    fn terms_at_sea(&self, site: &OffshoreSite) -> SiteTerms {
        let estimate = site.estimate();
        let losses = Losses {
            wake: self.losses.wake,
            availability: (1.0 - estimate.availability).max(0.0),
            electrical: site.electrical_loss(),
            other: estimate.other_loss(),
        };
        SiteTerms {
            losses: losses.overridden_by(&self.settings),
            unit_costs: estimate.unit_costs(),
            capex_multiplier: self.capex_multipliers.get(site.foundation),
        }
    }

    /// The cell as the offshore cost model takes it. Without ports, the shore stands in for one.
    fn offshore_site(&self, cell: &Cell) -> Option<OffshoreSite> {
        let settings = &self.settings;
        let depth_m = cell.depth_m?;
        let foundation = if depth_m <= settings.max_fixed_depth_m {
            Foundation::Fixed
        } else {
            Foundation::Floating
        };
        let mean_hs_m = match self.waves.and_then(|slot| cell.get(slot)) {
            Some(waves) => waves[MeanPower::HEIGHT],
            None => settings.mean_hs_m,
        };

        Some(OffshoreSite {
            foundation,
            depth_m,
            cable_km: cell.cable_km()?,
            port_km: cell.distance_to_port_km.or(cell.distance_to_shore_km)?,
            mean_hs_m,
            weather_downtime: settings
                .weather_downtime
                .unwrap_or(foundation.default_weather_downtime()),
            spur_km: settings.onshore_spur_km,
        })
    }

    /// A turbine's yield before losses, from the wind or else from the given net energy.
    fn gross_yield(&self, cell: &Cell, losses: Losses) -> Option<TurbineYield> {
        if let Some(wind) = &self.wind {
            return Some(wind.at(cell)?.gross);
        }
        let rated_mwh = yearly_mwh(self.capacity_kw * losses.net_share());
        Some(TurbineYield {
            capacity_factor: self.settings.energy_mwh_per_year? / rated_mwh,
            mean_square: f64::NAN,
            income_usd_per_hour: f64::NAN,
        })
    }

    fn has_calibrated_costs(&self) -> bool {
        self.settings.capex_usd_per_kw.is_none() && self.settings.capex_multiplier.is_none()
    }

    fn write_network(&self, network: &Network, outputs: &mut CellOutputs) {
        let cost_usd = network.cost_usd * self.costs.built_in_price_factor;
        outputs.set(&NETWORK_COST, cost_usd);
        outputs.set(&NETWORK_DROP, 100.0 * network.worst_drop);
        outputs.set(&TRANSFORMER, network.transformer_kva);
        if let Some(class) = network.interconnection {
            outputs.set(&INTERCONNECTION, f64::from(class as u8));
        }
    }

    fn write_power(&self, gross: TurbineYield, losses: Losses, outputs: &mut CellOutputs) {
        let gross_kw = self.capacity_kw * gross.capacity_factor;
        let net_kw = gross_kw * (1.0 - losses.wake) * (1.0 - losses.other);
        let delivered_kw = net_kw * (1.0 - losses.electrical);
        outputs.set(&results::NET_POWER, net_kw);
        outputs.set(&results::DELIVERED_POWER, delivered_kw);
        outputs.set(&AVAILABILITY, 1.0 - losses.availability);
        outputs.set(&ELECTRICAL_LOSS, losses.electrical);
    }

    /// What the farm earns in a year under its contract, if it has one.
    fn income_usd_per_year(&self, gross: TurbineYield, losses: Losses) -> Option<f64> {
        let income = self.income.as_ref()?;
        let is_timed = income.market.depends_on_timing() && !gross.income_usd_per_hour.is_nan();
        let gain_usd_per_hour = if is_timed {
            gross.income_usd_per_hour
        } else {
            income.market.mean_gain_usd_per_hour(gross.capacity_factor)
        };

        // The market has the network's loss at its rating, which is more than the cell's.
        let gain_usd_per_hour = gain_usd_per_hour * losses.net_share() / self.losses.net_share();
        Some(income.price_factor * HOURS_PER_YEAR * (gain_usd_per_hour - income.bill_usd_per_hour))
    }
}

impl Plant for WindFarm {
    fn traits(&self) -> Traits {
        let mut layers = vec![&results::GROSS_CAPACITY_FACTOR];
        if self.wind.as_ref().is_some_and(WindEnergy::has_atlas) {
            layers.push(&BIAS);
        }

        let weather = self.wind.is_some().then_some(WIND);
        let mut traits = Traits::new(
            self.turbine.siting.surface(),
            Product::Electricity,
            weather,
            &layers,
        );
        traits.has_price = self.income.is_some();
        self.cyclones.declare_layers(&mut traits);
        if traits.surface == Surface::Sea {
            traits.limits = Limits {
                min_depth_m: self.siting.min_depth_m,
                max_depth_m: Some(offshore::MAX_DEPTH_M),
                min_distance_km: self.siting.min_distance_km,
                max_distance_km: Some(offshore::MAX_CABLE_KM),
                max_distance_to_port_km: Some(offshore::MAX_PORT_KM),
                ..Limits::default()
            };
        }
        traits
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        let mut phrases = vec![assumptions::density(self.capacity_kw / self.area_km2)];
        if self.turbine.siting == Siting::Offshore && self.has_calibrated_costs() {
            phrases.push(CALIBRATED_COSTS.into());
        }
        if self.wind.is_none() {
            return phrases;
        }
        if let Some(speed_m_s) = self
            .settings
            .min_wind_speed_100m_m_s
            .filter(|&min| min > 0.0)
        {
            phrases.push(text!(
                "a mean wind of at least {speed} m/s at 100 m",
                "un viento medio de al menos {speed} m/s a 100 m",
                speed = Figure(speed_m_s),
            ));
        }
        if let Some(speed_m_s) = self.settings.min_wind_speed_m_s.filter(|&min| min > 0.0) {
            phrases.push(text!(
                "a mean wind of at least {speed} m/s at the hub",
                "un viento medio de al menos {speed} m/s en el buje",
                speed = Figure(speed_m_s),
            ));
        }
        if phrases.len() == 1 {
            phrases.push(Text::new("no least wind speed", "ningún mínimo de viento").into());
        }
        let wakes = Text::new("no wakes between farms", "ninguna estela entre parques");
        phrases.push(wakes.into());
        phrases
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        self.cyclones.screen(cell, outputs);
        if let Some(distance_km) = cell.distance_to_grid_km {
            let limit_km = self.max_grid_distance_km;
            outputs.within(
                Destination::Grid,
                distance_km,
                limit_km,
                max_distance_to_grid,
            );
        }

        let Some(wind) = &self.wind else {
            return;
        };
        let Some(hub) = outputs.needs(wind.at(cell), messages::wind_known) else {
            return;
        };
        outputs.set(&results::GROSS_CAPACITY_FACTOR, hub.gross.capacity_factor);
        outputs.set(&HUB_SPEED, hub.mean_speed_m_s);
        outputs.set(&IEC_CLASS, iec_class(hub.mean_speed_m_s));
        outputs.set(&BIAS, wind.bias_pct(cell));
        outputs.at_least(
            Reason::WeakResource,
            hub.mean_speed_m_s,
            self.settings.min_wind_speed_m_s,
            messages::min_hub_speed,
        );
        if let Some(speed_m_s) = wind.speed_at_100_m(cell, &hub) {
            outputs.at_least(
                Reason::WeakResource,
                speed_m_s,
                self.settings.min_wind_speed_100m_m_s,
                messages::min_speed_at_100_m,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let terms = match self.turbine.siting {
            Siting::Onshore => self.terms_on_land(),
            Siting::Offshore => {
                let site = self.offshore_site(cell)?;
                outputs.set(&FOUNDATION, f64::from(site.foundation as u8));
                self.terms_at_sea(&site)
            }
        };
        let mut losses = terms.losses;
        let gross = self.gross_yield(cell, losses)?;

        if let Some(network) = &self.network {
            // Copper loss goes as the square of the power, so over a year it is below its share at
            // the rating.
            if self.settings.electrical_loss.is_none() && gross.mean_square > 0.0 {
                losses.electrical *= gross.mean_square / gross.capacity_factor;
            }
            self.write_network(network, outputs);
        }
        self.write_power(gross, losses, outputs);

        let energy_mwh = yearly_mwh(self.capacity_kw * gross.capacity_factor * losses.net_share());
        let capex_usd = self
            .costs
            .capex_usd(terms.unit_costs, terms.capex_multiplier);
        let opex_usd = self.costs.opex_usd_per_year(terms.unit_costs, capex_usd);
        let project = Project::new(capex_usd, opex_usd, energy_mwh);
        let income_usd = self.income_usd_per_year(gross, losses);
        let result = PlantResult {
            price: income_usd.map(|usd| usd / project.output),
            running_share: self.costs.running_share(),
            ..PlantResult::new(project, self.capacity_kw, 1.0 / self.area_km2)
        };
        Some(self.cyclones.with_loss(cell, result))
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let monthly_shape = self.wind.as_ref()?.monthly_shape(cell)?;
        let result = self.operate(cell, &mut CellOutputs::for_map(&[]))?;
        let mean_kw = result.project.output / yearly_mwh(1.0);
        Some(monthly_shape.map(|share| share * mean_kw))
    }

    fn tables(&self, cell: &Cell, climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        let mut tables = Vec::new();
        if let Some(network) = &self.network {
            tables.push(SiteTable::new("network", &network.rows));
        }
        if let Some(wind) = &self.wind {
            tables.extend(wind.tables(cell, climate)?);
        }
        Ok(tables)
    }
}
