//! `otec-open`: a floating open-cycle plant that makes power and fresh water, after Florido Ortega
//! (2023).
//!
//! [`rating`] sizes the warm flow and the pipes once, for all cells. In each cell, [`operation`]
//! then runs the [`cycle`] through the year, at that one flow or following a demand for water.

mod costs;
mod cycle;
mod layers;
mod messages;
mod operation;
mod osmosis;
mod pumps;
mod rating;
mod settings;
mod tables;
#[cfg(test)]
mod tests;
mod water;

use std::ops::RangeInclusive;
use std::sync::Arc;

use cycle::Inflow;
use operation::OperatingYear;
use osmosis::Polishing;
use rating::RATING_WATER;
use settings::{FlashCycle, OpenCycleSettings};

use super::demand::Demand;
use super::otec::{self, IntakeSettings, Intakes, TimeSteps, WarmCold};
use super::{
    Context, Limits, Model, Plant, PlantResult, Preset, SiteTable, Spellings, Traits, results,
    yearly_mwh,
};
use crate::cell::{Cell, CellOutputs, Reason, Slot};
use crate::conversions::KW_PER_MW;
use crate::error::Result;
use crate::finance::{Engine, Project};
use crate::record::Intake;
use crate::resource::thermal::OCEAN_TEMPERATURE;
use crate::resource::{Climate, PeriodMeans, thermal};
use crate::settings::SettingsGroup;
use crate::text::TextBuf;

/// The cold flow diverges as the gradient falls to about 10 K, and net power is zero near 13 K.
/// Nearer to those than this, the model means nothing.
const MIN_GRADIENT_K: f64 = 16.0;
/// The thesis wants the cold intake's depth within this distance of the coast.
const MAX_DISTANCE_KM: f64 = 10.0;
/// The cost curves are fits to designs of these sizes.
const FITTED_NET_KW: RangeInclusive<f64> = 1400.0..=100_000.0;
/// The thesis's 60 kV cable delivers this share of the power, less a loss for each km.
const CABLE_EFFICIENCY_AT_SHORE: f64 = 0.993_23;
const CABLE_LOSS_PER_KM: f64 = 0.000_593;

pub(super) static MODEL: Model = Model {
    name: "otec-open",
    summary: "Open-cycle OTEC plant that makes power and fresh water",
    technology: super::otec::TECHNOLOGY,
    inputs: &[OCEAN_TEMPERATURE],
    groups: &[
        SettingsGroup::of::<OpenCycleSettings>(),
        SettingsGroup::of::<IntakeSettings>(),
        SettingsGroup::of::<FlashCycle>(),
    ],
    defaults: "min_monthly_delta_t_k = 20\nconditions = { warm_c = 28, cold_c = 5 }",
    preset: Some(Preset {
        name: "florido-2023",
        toml: include_str!("florido-2023.toml"),
    }),
    layers: &[&layers::LAYERS, &otec::LAYERS, &otec::OF_FIXED_DESIGNS],
    report_layers: &[&layers::LCOW],
    spellings: Spellings::NONE,
    devices: None,
    build,
};

struct OtecOpen {
    settings: OpenCycleSettings,
    cycle: FlashCycle,
    intakes: Intakes,
    /// It is `None` if the input has no salinity.
    salinity: Option<WarmCold<Slot>>,
    /// The inflow at the rating point, with the pipes that were sized for it.
    rated: Inflow,
    demand_m3_per_day: Option<[f64; 12]>,
    /// It brings the costs to the finance's price year.
    price_factor: f64,
    electricity_usd_per_mwh: f64,
    finance: Arc<Engine>,
    /// These terms, with debt and tax, give the price of water.
    water_finance: Engine,
    polishing: Option<Polishing>,
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let settings: OpenCycleSettings = context.take()?;
    let cycle: FlashCycle = context.take()?;
    let intakes = Intakes::with_one_cold_depth(context, TimeSteps::Monthly)?;
    let demand_m3_per_day = Demand::daily_m3(settings.demand.as_ref(), context)?;

    let rated = rating::rate(&cycle, &settings, intakes.depths_m(), demand_m3_per_day)?;
    rating::warn_of_unusual_speeds(context, &cycle, &rated);
    if demand_m3_per_day.is_none() && !FITTED_NET_KW.contains(&settings.net_kw) {
        context.warn(messages::open_cycle_size_outside_fit());
    }
    let salinity = request_salinity(context, intakes.depths_m())?;

    let mut water_finance_keys = settings.water_finance.clone();
    water_finance_keys.insert("method".to_owned(), "equity".into());
    let polishing = match &settings.reverse_osmosis {
        Some(osmosis) => Some(
            osmosis
                .appraise(context, &settings, &water_finance_keys)
                .map_err(|error| error.under("reverse_osmosis"))?,
        ),
        None => None,
    };
    let water_finance = context.finance_with("water_finance", water_finance_keys)?;

    let price_factor = context.finance.price_factor(settings.costs.cost_year);
    Ok(Box::new(OtecOpen {
        electricity_usd_per_mwh: price_factor * settings.electricity_usd_per_mwh,
        finance: context.finance.clone(),
        settings,
        cycle,
        intakes,
        salinity,
        rated,
        demand_m3_per_day,
        price_factor,
        water_finance,
        polishing,
    }))
}

/// Asks for the monthly salinity at both intakes, if the input has any.
fn request_salinity(
    context: &mut Context,
    depths_m: WarmCold<f64>,
) -> Result<Option<WarmCold<Slot>>> {
    let registry = &mut context.registry;
    let record = registry.record(OCEAN_TEMPERATURE)?;
    let warm = thermal::salinity(Intake::Warm(depths_m.warm));
    let cold = thermal::salinity(Intake::Cold(depths_m.cold));
    if !record.has(warm) {
        return Ok(None);
    }
    Ok(Some(WarmCold {
        warm: registry.add(PeriodMeans::monthly(OCEAN_TEMPERATURE, record, warm)),
        cold: registry.add(PeriodMeans::monthly(OCEAN_TEMPERATURE, record, cold)),
    }))
}

/// The share of the net power that comes ashore.
fn cable_efficiency(cell: &Cell) -> Option<f64> {
    let distance_km = cell.cable_km()?;
    Some((CABLE_EFFICIENCY_AT_SHORE - CABLE_LOSS_PER_KM * distance_km).max(0.0))
}

impl OtecOpen {
    /// The net capacity that is paid for.
    fn capacity_mw(&self, year: &OperatingYear) -> f64 {
        // A plant of one flow costs the same everywhere. If it were resized in each cell, the map
        // of its cost would be flat.
        if self.demand_m3_per_day.is_none() {
            return self.settings.net_kw / KW_PER_MW;
        }

        // The cost curve is for plants without a brine pump.
        let peak_kw = if self.cycle.brine_pump {
            year.max(|state| state.net_kw + state.pumps.brine_kw)
        } else {
            year.max(|state| state.net_kw)
        };
        // The thesis rounds up to whole MW.
        let with_margin_mw = self.settings.capacity_margin * peak_kw / KW_PER_MW;
        with_margin_mw.ceil().max(1.0)
    }

    /// The electricity that is left for sale each year, after downtime and any reverse osmosis.
    fn sold_mwh(&self, delivered_kw: f64) -> f64 {
        let delivered_mwh = self.settings.availability * yearly_mwh(delivered_kw);
        match self.polishing {
            Some(polishing) => delivered_mwh - polishing.energy_mwh_per_year,
            None => delivered_mwh,
        }
    }
}

impl Plant for OtecOpen {
    fn traits(&self) -> Traits {
        let default_layers = [
            &results::NET_POWER,
            &layers::WATER,
            &layers::LCOW,
            &layers::LCOW_COGEN,
        ];
        let limits = Limits {
            max_distance_km: Some(MAX_DISTANCE_KM),
            ..Limits::default()
        };
        self.intakes.traits(&default_layers, limits)
    }

    fn assumptions(&self) -> Vec<TextBuf> {
        self.intakes.assumptions()
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        if let Some(water) = self.intakes.screen(cell, outputs) {
            outputs.at_least(
                Reason::WeakResource,
                water.mean_gradient_k(),
                MIN_GRADIENT_K,
                messages::min_gradient_for_open_cycle,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let intake = self.intakes.shallowest_usable(cell)?;
        let model_holds = intake.water.mean_gradient_k() >= MIN_GRADIENT_K;
        if !model_holds {
            return None;
        }

        let year = self.year(cell, intake);
        let net_kw = year.mean(|state| state.net_kw);
        let delivered_kw = net_kw * cable_efficiency(cell)?;
        let water_m3 = year.fresh_water_m3(self.settings.availability);
        outputs.set(&results::NET_POWER, net_kw);
        outputs.set(&results::DELIVERED_POWER, delivered_kw);
        outputs.set(&layers::WATER, water_m3);
        year.write(outputs);

        let cold_flow_m3_s =
            year.mean(|state| state.seawater_kg_s.cold) / RATING_WATER.cold.density_kg_m3();
        let plants_per_km2 = self
            .intakes
            .plants_per_km2(intake, net_kw, cold_flow_m3_s, outputs);

        let capacity_mw = self.capacity_mw(&year);
        let cost = self.settings.costs.of_capacity(capacity_mw);
        let project = Project::new(
            self.price_factor * cost.capex_usd,
            self.price_factor * cost.opex_usd_per_year,
            self.sold_mwh(delivered_kw),
        );
        let result = PlantResult {
            co_product: water_m3,
            availability: self.settings.availability,
            // The capital cost may be set to 0.
            running_share: cost.opex_usd_per_year / cost.capex_usd.max(1.0),
            ..PlantResult::new(project, KW_PER_MW * capacity_mw, plants_per_km2)
        };
        Some(result.with_capacity_for(net_kw))
    }

    fn price_co_product(&self, result: &PlantResult, outputs: &mut CellOutputs) {
        let water_alone = Project {
            output: result.co_product,
            ..result.project
        };
        let electricity_usd_per_mwh = result.price.unwrap_or(self.electricity_usd_per_mwh);
        let cogeneration = Project {
            credit: water_alone.credit + electricity_usd_per_mwh * result.project.output,
            ..water_alone
        };

        let cogeneration_usd_m3 = self.finance.levelised_cost(&cogeneration);
        outputs.set(&layers::LCOW, self.finance.levelised_cost(&water_alone));
        outputs.set(&layers::LCOW_COGEN, cogeneration_usd_m3);
        if outputs.wants(&layers::WATER_PRICE) {
            let price_usd_m3 = self.water_finance.levelised_cost(&cogeneration);
            outputs.set(&layers::WATER_PRICE, price_usd_m3);
        }

        let Some(polishing) = self.polishing else {
            return;
        };
        outputs.set(&layers::POLISHING_COST, polishing.cost_usd_m3);
        outputs.set(&layers::POLISHING_PRICE, polishing.price_usd_m3);
        if let Some(polishing_usd_m3) = polishing.cost_usd_m3
            && let Some(distillate_usd_m3) = cogeneration_usd_m3
        {
            outputs.set(&layers::POLISHED_COST, polishing_usd_m3 + distillate_usd_m3);
        }
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let sold_share = self.settings.availability * cable_efficiency(cell)?;
        let intake = self.intakes.shallowest_usable(cell)?;

        let mut monthly_kw = [f64::NAN; 12];
        for period in &self.year(cell, intake).periods {
            monthly_kw[period.month?] = sold_share * period.state.net_kw;
        }
        Some(monthly_kw)
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let Some(intake) = self.intakes.shallowest_usable(cell) else {
            return Ok(Vec::new());
        };
        let year = self.year(cell, intake);
        let Some(peak) = year.peak_period() else {
            return Ok(Vec::new());
        };

        let operation = tables::operation_rows(&year, self.demand_m3_per_day);
        let state_points = tables::state_point_rows(&self.cycle, &peak.inflow, &peak.state);
        Ok(vec![
            SiteTable::new("operation", &operation),
            SiteTable::new("state_points_at_peak", &state_points),
        ])
    }
}
