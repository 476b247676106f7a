//! `wind`: a farm on land, on fixed foundations or afloat, small or of utility scale.

mod build;
mod contract;
mod messages;
mod network;
mod offshore;
mod output;
mod scaling;
mod settings;
#[cfg(test)]
mod small_farm_tests;
#[cfg(test)]
mod tests;
mod turbine;

use std::sync::Arc;

use contract::Market;
use network::Network;
use offshore::{Foundation, Site};
use output::{Means, Output};
use scaling::{Atlas, Comparison};
use settings::{ByFoundation, Settings};
use turbine::{Siting, Turbine};

use super::{Limits, Model, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh};
use crate::calendar::HOURS_PER_YEAR;
use crate::cell::{Cell, CellOutputs, Reason, Slot, Surface, layers};
use crate::error::Result;
use crate::finance::Project;
use crate::resource::Climate;
use crate::resource::wave::MeanPower;
use crate::resource::wind::{ByHour, Rose, WIND, air, iec_class};
use crate::settings::{Group, to_json};
use crate::text::Text;

/// NREL's Annual Technology Baseline 2024 for land, in 2022 USD: per kW, and per kW a year.
const ONSHORE_COSTS: (f64, f64) = (1472.0, 32.4);
/// A small farm's running cost, as a share of its capital cost.
const SMALL_OM_SHARE: f64 = 0.02;

pub(super) static MODEL: Model = Model {
    name: "wind",
    summary: "Onshore, fixed or floating wind farm, small or of utility scale",
    inputs: &[WIND],
    groups: &[Group::of::<Settings>()],
    defaults: "conditions = { depth_m = 30, distance_to_shore_km = 30 }",
    preset: ("angeles-2023", include_str!("angeles-2023.toml")),
    layers: &[&LAYERS, &results::OF_FARMS],
    devices: Some(("turbine", turbine::listed)),
    build: build::build,
};

layers!(LAYERS {
    HUB_SPEED: "hub_speed", "m/s", Gain,
        en: "Mean wind speed at the hub",
        es: "Velocidad media en el buje";
    IEC_CLASS: "iec_class", "", Classes(&[(0, Text::new("S", "S")), (1, Text::new("I", "I")), (2, Text::new("II", "II")), (3, Text::new("III", "III")), (4, Text::new("IV", "IV"))]),
        en: "Weakest IEC class for the mean speed",
        es: "Clase IEC mínima por velocidad media";
    BIAS: "wind_bias", "%", Balance,
        en: "Bias of the wind input against the atlas",
        es: "Sesgo del viento frente al atlas";
    FOUNDATION: "foundation", "", Classes(&[(1, Text::new("fixed", "fija")), (2, Text::new("floating", "flotante"))]),
        en: "Foundation",
        es: "Cimentación";
    AVAILABILITY: "availability", "", Gain,
        en: "Share of the year in operation",
        es: "Disponibilidad";
    ELECTRICAL_LOSS: "electrical_loss", "", Cost,
        en: "Share of the output lost in cables",
        es: "Pérdida eléctrica";
    NETWORK_COST: "network_cost", "USD", Cost,
        en: "Cost of the collection network",
        es: "Costo de la red colectora";
    NETWORK_DROP: "network_drop", "%", Cost,
        en: "Worst voltage drop in the network",
        es: "Caída de tensión máxima";
    INTERCONNECTION: "interconnection", "", Classes(&[(1, Text::new("BT", "BT")), (2, Text::new("MT1", "MT1")), (3, Text::new("MT2", "MT2"))]),
        en: "Mexican interconnection class",
        es: "Clase de interconexión";
    TRANSFORMER: "transformer", "kVA", Gain,
        en: "Size of the transformer",
        es: "Capacidad del transformador";
});

/// Shares of the output.
#[derive(Debug, Clone, Copy)]
struct Losses {
    wake: f64,
    availability: f64,
    electrical: f64,
    other: f64,
}

impl Losses {
    fn or_given(self, settings: &Settings) -> Self {
        Self {
            wake: settings.wake_loss.unwrap_or(self.wake),
            availability: settings.availability_loss.unwrap_or(self.availability),
            electrical: settings.electrical_loss.unwrap_or(self.electrical),
            other: settings.other_loss.unwrap_or(self.other),
        }
    }

    fn kept(self) -> f64 {
        [self.wake, self.availability, self.electrical, self.other]
            .iter()
            .map(|loss| (1.0 - loss).max(0.0))
            .product()
    }
}

/// A farm's output as it comes from the wind input.
struct FromWind {
    output: Output,
    slot: Slot,
    speed_scale: f64,
    /// Whether the air's density is left to the cell's elevation.
    by_elevation: bool,
    atlas: Option<Atlas>,
    mast: Option<Comparison>,
    rose: Option<Rose>,
    /// With the offset of local time, if it is not to come from the longitude.
    by_hour: Option<(ByHour, Option<f64>)>,
}

struct WindFarm {
    settings: Settings,
    turbine: Turbine,
    capacity_kw: f64,
    area_km2: f64,
    /// `None` where the energy is given.
    wind: Option<FromWind>,
    waves: Option<Slot>,
    /// On land; at sea only the wake loss is used.
    losses: Losses,
    multipliers: ByFoundation,
    /// From the built-in costs' dollars, and from the settings', to the finance's.
    usd_of_2022: f64,
    given_usd: f64,
    /// The bill that the farm is charged with each hour, the factor on the contract's dollars, and
    /// the contract.
    market: Option<(f64, f64, Arc<Market>)>,
    network: Option<Network>,
    /// The cost fit's limit on a cable to the grid, unless the user sets one.
    furthest_grid_km: Option<f64>,
}

impl FromWind {
    /// The mean speed at the hub, and the turbine's means.
    fn at(&self, cell: &Cell, hub_m: f64) -> Option<(f64, Means)> {
        let results = cell.get(self.slot)?;
        let to_atlas = self
            .atlas
            .and_then(|atlas| atlas.ratio(cell))
            .map_or(1.0, |ratio| {
                ratio.clamp(scaling::FACTORS.0, scaling::FACTORS.1)
            });
        let (speed, power) = if self.by_elevation {
            self.output
                .machine
                .in_air(air::standard_density(cell.elevation_m + hub_m))
        } else {
            (1.0, 1.0)
        };
        let mean = |which: usize| self.output.mean(results, which, to_atlas * speed);
        Some((
            results[Output::HUB_SPEED] * self.speed_scale * to_atlas,
            [mean(0) * power, mean(1) * power * power, mean(2) * power],
        ))
    }
}

impl WindFarm {
    fn is_at_sea(&self) -> bool {
        self.turbine.siting == Siting::Offshore
    }

    /// The losses, and the capital and running cost that apply unless the settings give others.
    fn at_sea(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<(Losses, f64, [f64; 2])> {
        let (depth_m, cable_km) = (cell.depth_m?, cell.cable_km()?);
        let (foundation, downtime, multiplier) = if depth_m <= self.settings.max_fixed_depth_m {
            (Foundation::Fixed, 0.2, self.multipliers.fixed)
        } else {
            (Foundation::Floating, 0.4, self.multipliers.floating)
        };
        let site = Site {
            foundation,
            depth_m,
            cable_km,
            port_km: cell.distance_to_port_km.or(cell.distance_to_shore_km)?,
            mean_hs_m: self
                .waves
                .and_then(|slot| cell.get(slot))
                .map_or(self.settings.mean_hs_m, |waves| waves[MeanPower::HEIGHT]),
            weather_downtime: self.settings.weather_downtime.unwrap_or(downtime),
            spur_km: self.settings.onshore_spur_km,
        };
        let farm = site.farm();
        outputs.set(
            &FOUNDATION,
            if foundation == Foundation::Fixed {
                1.0
            } else {
                2.0
            },
        );
        let losses = Losses {
            wake: self.losses.wake,
            availability: (1.0 - farm.availability).max(0.0),
            electrical: site.electrical_loss(),
            other: farm.other_loss(),
        };
        let per_kw = [farm.capex(site.spur_km), farm.opex_per_year]
            .map(|usd| usd * offshore::TO_2022_USD / offshore::FARM_KW);
        Some((losses.or_given(&self.settings), multiplier, per_kw))
    }

    /// The farm's capital cost and running cost, and the share of the first that is in the second.
    fn costs(&self, multiplier: f64, [capex_kw, opex_kw]: [f64; 2]) -> (f64, f64, f64) {
        let Settings {
            capex_usd_per_kw,
            opex_usd_per_kw_year,
            om_share,
            ..
        } = self.settings;
        let for_farm = |given: Option<f64>, usual: f64| {
            self.capacity_kw
                * given.map_or(usual * self.usd_of_2022, |given| given * self.given_usd)
        };
        let is_added = self
            .settings
            .network
            .as_ref()
            .is_some_and(|network| network.add_to_capex);
        let network = self
            .network
            .as_ref()
            .filter(|_| is_added)
            .map_or(0.0, |network| network.cost_usd * self.usd_of_2022);
        let capex = multiplier * for_farm(capex_usd_per_kw, capex_kw) + network;
        let share = om_share.or((self.turbine.small.is_some()
            && !self.is_at_sea()
            && opex_usd_per_kw_year.is_none())
        .then_some(SMALL_OM_SHARE));
        (
            capex,
            for_farm(
                opex_usd_per_kw_year,
                if share.is_some() { 0.0 } else { opex_kw },
            ) + share.unwrap_or(0.0) * capex,
            share.unwrap_or(0.0),
        )
    }
}

impl Plant for WindFarm {
    fn traits(&self) -> Traits {
        let mut layers = vec![&results::GROSS_CAPACITY_FACTOR];
        layers.extend(
            self.wind
                .as_ref()
                .and_then(|wind| wind.atlas)
                .map(|_| &BIAS),
        );
        let at_sea = Limits {
            max_depth_m: Some(offshore::DEEPEST_M),
            max_distance_km: Some(offshore::FURTHEST_KM),
            max_distance_to_port_km: Some(offshore::FURTHEST_PORT_KM),
            ..Limits::default()
        };
        let (surface, limits) = if self.is_at_sea() {
            (Surface::Sea, at_sea)
        } else {
            (Surface::Land, Limits::default())
        };
        Traits {
            limits,
            weather: self.wind.as_ref().map(|_| WIND),
            has_price: self.market.is_some(),
            ..Traits::new(surface, Product::Electricity, &layers)
        }
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        if let Some(distance) = cell.distance_to_grid_km {
            outputs.at_most(
                Reason::TooFar,
                distance,
                self.furthest_grid_km,
                super::messages::max_distance_to_grid,
            );
        }
        let Some(wind) = &self.wind else { return };
        let Some((hub_m_s, [gross, ..])) =
            outputs.needs(wind.at(cell, self.turbine.hub_m), messages::wind_known)
        else {
            return;
        };
        outputs.set(&results::GROSS_CAPACITY_FACTOR, gross);
        outputs.set(&HUB_SPEED, hub_m_s);
        outputs.set(&IEC_CLASS, iec_class(hub_m_s));
        outputs.set(
            &BIAS,
            wind.atlas
                .and_then(|atlas| atlas.ratio(cell))
                .map(|ratio| 100.0 * (1.0 / ratio - 1.0)),
        );
        outputs.at_least(
            Reason::WeakResource,
            hub_m_s,
            self.settings.min_wind_speed_m_s,
            messages::min_hub_speed,
        );
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let on_land = [
            self.turbine
                .small
                .map_or(ONSHORE_COSTS.0, |farm| farm.capex_usd_per_kw),
            ONSHORE_COSTS.1,
        ];
        let (mut losses, multiplier, per_kw) = if self.is_at_sea() {
            self.at_sea(cell, outputs)?
        } else {
            (self.losses, self.multipliers.fixed, on_land)
        };
        let [gross, mean_square, timed_usd] = match (&self.wind, self.settings.energy_mwh_per_year)
        {
            (Some(wind), _) => wind.at(cell, self.turbine.hub_m)?.1,
            (None, given) => [
                given? / yearly_mwh(self.capacity_kw * losses.kept()),
                f64::NAN,
                f64::NAN,
            ],
        };
        if let Some(network) = &self.network {
            // Copper loss goes as the square of the power, so over a year it is below its share at
            // the rating.
            if self.settings.electrical_loss.is_none() && mean_square > 0.0 {
                losses.electrical *= mean_square / gross;
            }
            outputs.set(&NETWORK_COST, network.cost_usd * self.usd_of_2022);
            outputs.set(&NETWORK_DROP, 100.0 * network.worst_drop);
            outputs.set(&TRANSFORMER, network.transformer_kva);
            outputs.set(&INTERCONNECTION, network.class.map(f64::from));
        }
        let net_kw = self.capacity_kw * gross * (1.0 - losses.wake) * (1.0 - losses.other);
        outputs.set(&results::NET_POWER, net_kw);
        outputs.set(
            &results::DELIVERED_POWER,
            net_kw * (1.0 - losses.electrical),
        );
        outputs.set(&AVAILABILITY, 1.0 - losses.availability);
        outputs.set(&ELECTRICAL_LOSS, losses.electrical);

        let (capex, opex, running_share) = self.costs(multiplier, per_kw);
        let project = Project::new(
            capex,
            opex,
            yearly_mwh(self.capacity_kw * gross * losses.kept()),
        );
        let price = self.market.as_ref().map(|(bill_usd, money, market)| {
            let gain_usd = if market.depends_on_timing() && !timed_usd.is_nan() {
                timed_usd
            } else {
                market.usd_per_hour(gross, None)
            };
            money * HOURS_PER_YEAR * (gain_usd * losses.kept() / self.losses.kept() - bill_usd)
                / project.output
        });
        Some(PlantResult {
            price,
            running_share,
            ..PlantResult::new(project, self.capacity_kw, 1.0 / self.area_km2)
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let wind = self.wind.as_ref()?;
        let mean_kw = self
            .operate(cell, &mut CellOutputs::for_map(&[]))?
            .project
            .output
            / yearly_mwh(1.0);
        Some(
            wind.output
                .monthly_shape(cell.get(wind.slot)?)?
                .map(|share| share * mean_kw),
        )
    }

    fn tables(&self, cell: &Cell, climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        let mut tables = Vec::from_iter(
            self.network
                .as_ref()
                .map(|network| SiteTable::new("network", &network.segments.clone())),
        );
        let Some(wind) = &self.wind else {
            return Ok(tables);
        };
        tables.extend(
            wind.mast
                .map(|mast| SiteTable::new("mast", &[to_json(&mast)])),
        );
        if let Some(rose) = &wind.rose {
            tables.extend(
                climate
                    .at(rose, cell.lon, cell.lat)?
                    .map(|percent| SiteTable::new("wind_rose", &Rose::table(&percent))),
            );
        }
        if let Some((by_hour, offset)) = &wind.by_hour {
            let local = ByHour {
                utc_offset_hours: offset.unwrap_or((cell.lon / 15.0).round()),
                ..by_hour.clone()
            };
            tables.extend(climate.at(&local, cell.lon, cell.lat)?.map(|speeds| {
                SiteTable::new("unscaled_hub_speed_by_hour", &ByHour::table(&speeds))
            }));
        }
        Ok(tables)
    }
}
