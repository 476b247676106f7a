//! `solar-trough`: parabolic troughs whose steam saves a boiler's fuel.

mod boiler;
mod collector;
mod heat;
mod messages;
#[cfg(test)]
mod tests;

use boiler::Boiler;
use collector::Field;
use heat::Heat;
use serde_json::json;

use super::{
    Context, Limits, Model, Plant, PlantResult, Product, SiteTable, Traits, results, yearly_mwh,
};
use crate::cell::{Cell, CellOutputs, Reason, Slot, Surface, layers};
use crate::error::{Result, ensure};
use crate::finance::{Project, price_year};
use crate::numerics::lerp;
use crate::resource::Climate;
use crate::resource::atmosphere::{AIR, AIR_TEMPERATURE};
use crate::resource::solar::{self, DIRECT_NORMAL, GLOBAL_HORIZONTAL, SOLAR, Yearly};
use crate::settings::{Group, check, settings};

/// The aperture of the thesis's field, which its costs are divided by.
const NEJAPA_M2: f64 = 663.8688;

pub(super) static MODEL: Model = Model {
    name: "solar-trough",
    summary: "Parabolic troughs that raise process steam",
    inputs: &[SOLAR, AIR],
    groups: &[Group::of::<Settings>(), Group::of::<Field>()],
    defaults: "",
    preset: ("dimas-2020", include_str!("dimas-2020.toml")),
    layers: &[&LAYERS],
    devices: None,
    build,
};

layers!(LAYERS {
    DNI: "dni", "kWh/m²/year", Heat,
        en: "Direct normal irradiation",
        es: "Irradiación directa normal";
    SLOPE: "slope", "%", Cost,
        en: "Slope of the land",
        es: "Pendiente del terreno";
    OIL_HEAT: "oil_heat", "MWh/year", Gain,
        en: "Heat in the oil",
        es: "Calor en el aceite";
    APERTURE_HEAT: "aperture_heat", "kWh/m²/year", Gain,
        en: "Steam heat for each m² of aperture",
        es: "Calor de vapor por m² de apertura";
    STEAM: "steam", "t/year", Gain,
        en: "Steam raised",
        es: "Vapor producido";
    FUEL: "fuel_saved", "gal/year", Gain,
        en: "Fuel saved",
        es: "Combustible ahorrado";
    CO2: "co2_avoided", "t/year", Gain,
        en: "CO₂ avoided",
        es: "CO₂ evitado";
    SOLAR_SHARE: "solar_share", "", Gain,
        en: "Fuel saved over the fuel burnt before",
        es: "Fracción del combustible sustituida";
    BOILER_RATING: "boiler_rating", "kg/h", Gain,
        en: "Steam that the boilers can raise",
        es: "Capacidad de las calderas";
    STEAM_DEMAND: "steam_demand", "kg/h", Gain,
        en: "Steam that the boilers' fuel use implies",
        es: "Demanda de vapor";
});

settings! {
    struct Settings {
        /// Share of the heat that is delivered and wanted. Piping, warm-up and wind are not modelled.
        utilisation: f64 = 1.0 => "check::efficiency",
        /// The boilers whose steam demand caps the heat.
        boiler: Option<Boiler> = None,
        /// The efficiency that fuel is saved at.
        boiler_efficiency: f64 = 0.85 => "check::efficiency",
        /// Of heavy fuel oil, per US gallon.
        fuel_lhv_kwh_per_gal: f64 = 41.7846 => "check::positive",
        /// 77.4 for residual fuel oil, 74.1 diesel, 63.1 LPG and 56.1 natural gas (IPCC).
        fuel_co2_kg_per_gj: f64 = 77.4 => "check::non_negative",
        /// What the heat earns, unless the plant's own finance has a tariff.
        fuel_usd_per_gal: f64 = 1.72 => "check::non_negative",
        /// Fuel burnt a year without the field, for the solar share.
        baseline_fuel_gal: Option<f64> = None => "check::positive",
        /// The thesis counts the heat in the oil as if it all became steam.
        kettle_loss_in_savings: bool = true,
        /// The air's temperature where no input gives it.
        ambient_c: f64 = 25.0 => "check::celsius",
        /// Less sun is rejected.
        min_dni_kwh_m2_yr: f64 = 0.0 => "check::non_negative",
        /// The oil flow that `site` follows through one loop.
        loop_flow_kg_s: f64 = 1.31 => "check::positive",
        /// The field's heat in the oil, in place of the sun's.
        oil_heat_mwh_per_year: Option<f64> = None => "check::positive",
        /// Of aperture.
        capex_usd_per_m2: f64 = 155_277.0 / NEJAPA_M2 => "check::non_negative",
        opex_usd_per_m2_year: f64 = 1895.83 / NEJAPA_M2 => "check::non_negative",
        /// For each gallon saved.
        opex_usd_per_gal: f64 = 0.06 => "check::non_negative",
        oil_change_usd_per_m2: f64 = 2485.0 / NEJAPA_M2 => "check::non_negative",
        /// It is paid in those years if `finance.replacement_every` is the same, and otherwise spread evenly.
        oil_change_years: u32 = 4 => "check::one_to_hundred",
        /// The price year of these costs and of the fuel.
        cost_year: u32 = 2020 => "price_year",
    }
}

struct Trough {
    settings: Settings,
    field: Field,
    /// `None` where the heat is given.
    heat: Option<Slot>,
    /// Where the air's temperature comes from another grid than the sun.
    air: Option<Yearly>,
    /// With its output left at 0.
    project: Project,
    /// Gallons saved by each MWh of heat.
    gal_per_mwh: f64,
    price: f64,
}

fn demand_heat(
    context: &mut Context,
    settings: &Settings,
    field: &Field,
) -> Result<(Slot, Option<Yearly>)> {
    let record = context.registry.record(SOLAR)?;
    let own_air = context.registry.climate.record(AIR).is_none() || record.has(AIR_TEMPERATURE);
    let heat = Heat::new(field.clone(), record, settings.ambient_c, own_air);
    ensure(
        heat.is_hourly || field.dni_start_w_m2 == 0.0,
        "dni_start_w_m2",
        "it needs hourly radiation, and the input has means; remove it",
    )?;
    solar::warn_of_record(context.registry, heat.beam != DIRECT_NORMAL)?;
    match (heat.is_hourly, heat.beam) {
        (true, GLOBAL_HORIZONTAL) => context.warn(messages::beam_from_hourly_global()),
        (false, GLOBAL_HORIZONTAL) => context.warn(messages::beam_from_mean_global()),
        (false, _) => context.warn(messages::beam_from_mean_direct()),
        (true, _) => {}
    }
    let air = if heat.more.contains(&AIR_TEMPERATURE) {
        None
    } else {
        Yearly::air(context.registry, settings.ambient_c)?
    };
    Ok((context.registry.add(heat), air))
}

fn build(context: &mut Context) -> Result<Box<dyn Plant>> {
    let (settings, mut field): (Settings, Field) = (context.take()?, context.take()?);
    field.check()?;
    field.demand_kw = field.demand_kw.or(settings
        .boiler
        .as_ref()
        .map(|boiler| boiler.demand_kw(settings.fuel_lhv_kwh_per_gal)));
    if field.oil_out_c > 300.0 {
        context.warn(messages::oil_too_hot());
    }
    let (heat, air) = settings
        .oil_heat_mwh_per_year
        .is_none()
        .then(|| demand_heat(context, &settings, &field))
        .transpose()?
        .unzip();
    if heat.is_none() {
        context.warn(super::messages::heat_given());
    }

    let (money, terms) = (
        context.finance.price_factor(settings.cost_year),
        context.finance.terms(),
    );
    let (area, gal_per_mwh) = (
        money * field.area_m2(),
        1000.0 / (settings.fuel_lhv_kwh_per_gal * settings.boiler_efficiency),
    );
    let (oil_change, is_scheduled) = (
        area * settings.oil_change_usd_per_m2,
        terms.replacement_every == settings.oil_change_years,
    );
    let project = Project {
        variable_opex: money * settings.opex_usd_per_gal * gal_per_mwh,
        replacement: if is_scheduled { oil_change } else { 0.0 },
        ..Project::new(
            area * settings.capex_usd_per_m2,
            area * settings.opex_usd_per_m2_year
                + if is_scheduled {
                    0.0
                } else {
                    oil_change / f64::from(settings.oil_change_years)
                },
            0.0,
        )
    };
    let price = context
        .own_tariff()
        .unwrap_or(money * settings.fuel_usd_per_gal * gal_per_mwh);
    Ok(Box::new(Trough {
        settings,
        field,
        heat,
        air: air.flatten(),
        project,
        gal_per_mwh,
        price,
    }))
}

impl Trough {
    /// A year's heat in the oil and steam heat that is wanted, in kWh for each m² of aperture.
    fn heat_kwh_m2(&self, cell: &Cell) -> Option<(f64, f64)> {
        let Some(slot) = self.heat else {
            return self
                .settings
                .oil_heat_mwh_per_year
                .map(|mwh| 1000.0 * mwh / self.field.area_m2())
                .map(|oil| (oil, oil * self.field.kettle_efficiency));
        };
        let &[_, oil, steam, colder_oil, colder_steam, ..] = cell.get(slot)? else {
            return None;
        };
        let colder = (self.settings.ambient_c - self.air_c(cell)) / heat::COLDER_BY_K;
        Some((
            lerp(oil, colder_oil, colder).max(0.0),
            lerp(steam, colder_steam, colder).max(0.0),
        ))
    }

    fn air_c(&self, cell: &Cell) -> f64 {
        self.air
            .as_ref()
            .and_then(|air| air.mean(cell))
            .unwrap_or(self.settings.ambient_c)
    }

    /// From steam heat for each m² to the field's heat that saves fuel, in thousands of the same
    /// unit.
    fn saving_factor(&self) -> f64 {
        self.settings.utilisation * self.field.area_m2()
            / 1000.0
            / if self.settings.kettle_loss_in_savings {
                1.0
            } else {
                self.field.kettle_efficiency
            }
    }
}

impl Plant for Trough {
    fn traits(&self) -> Traits {
        let traits = Traits::new(
            Surface::Land,
            Product::Heat,
            &[&DNI, &SLOPE, &STEAM, &FUEL, &CO2],
        );
        Traits {
            limits: Limits {
                max_slope_pct: Some(3.0),
                ..Limits::default()
            },
            has_price: true,
            ..traits
        }
    }

    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        outputs.set(&SLOPE, cell.slope_pct);
        if let Some(results) = self.heat.and_then(|slot| {
            outputs.needs(cell.get(slot), super::messages::monthly_irradiation_known)
        }) {
            outputs.set(&DNI, results[0]);
            outputs.at_least(
                Reason::WeakResource,
                results[0],
                self.settings.min_dni_kwh_m2_yr,
                messages::min_dni,
            );
        }
    }

    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult> {
        let (settings, field, (oil_kwh_m2, steam_kwh_m2)) =
            (&self.settings, &self.field, self.heat_kwh_m2(cell)?);
        let heat_mwh = steam_kwh_m2 * self.saving_factor();
        let fuel_gal = heat_mwh * self.gal_per_mwh;
        outputs.set(&results::NET_POWER, heat_mwh / yearly_mwh(1.0));
        outputs.set(&OIL_HEAT, oil_kwh_m2 * field.area_m2() / 1000.0);
        outputs.set(&APERTURE_HEAT, settings.utilisation * steam_kwh_m2);
        outputs.set(
            &STEAM,
            settings.utilisation * steam_kwh_m2 * field.area_m2() * 3.6
                / field.steam_enthalpy_rise_kj_kg,
        );
        outputs.set(&FUEL, fuel_gal);
        outputs.set(
            &CO2,
            fuel_gal * settings.fuel_lhv_kwh_per_gal * 0.0036 * settings.fuel_co2_kg_per_gj
                / 1000.0,
        );
        outputs.set(
            &SOLAR_SHARE,
            settings
                .baseline_fuel_gal
                .map(|baseline| fuel_gal / baseline),
        );
        if let Some(boiler) = &settings.boiler {
            outputs.set(&BOILER_RATING, boiler.rating_kg_h());
            outputs.set(
                &STEAM_DEMAND,
                3600.0 * boiler.demand_kw(settings.fuel_lhv_kwh_per_gal)
                    / boiler.enthalpy_rise_kj_kg,
            );
        }
        // Rated with 1000 W/m² square on the aperture.
        let rated_w_m2 = field
            .steam_w_m2(
                1000.0 * field.peak_optical_efficiency() - field.loss_w_m2(settings.ambient_c),
            )
            .max(1.0);
        let land_m2 = field.area_m2()
            * if field.row_pitch_ratio > 0.0 {
                field.row_pitch_ratio
            } else {
                2.0
            };
        Some(PlantResult {
            price: Some(self.price),
            ..PlantResult::new(
                Project {
                    output: heat_mwh,
                    ..self.project
                },
                rated_w_m2 * field.area_m2() / 1000.0,
                1e6 / land_m2,
            )
        })
    }

    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]> {
        let results = cell.get(self.heat?)?;
        let months: [f64; 12] = results.get(Heat::MONTHS..)?.try_into().ok()?;
        let in_own_air = self.heat_kwh_m2(cell)?.1 / results[2];
        Some(months.map(|w_m2| w_m2 * in_own_air * self.saving_factor()))
    }

    fn tables(&self, cell: &Cell, _: &dyn Climate) -> Result<Vec<SiteTable>> {
        let (field, air_c) = (&self.field, self.air_c(cell));
        let row = |dni: f64| {
            let absorbed = dni * field.peak_optical_efficiency();
            let oil_w_m2 = (absorbed - field.loss_w_m2(air_c)).max(0.0);
            json!({
                "dni_w_m2": dni,
                "oil_heat_kw": oil_w_m2 * field.area_m2() / 1000.0,
                "oil_flow_kg_s": field.oil_flow_kg_s(oil_w_m2 * field.area_m2() / 1000.0),
                "steam_kg_h": field.steam_w_m2(oil_w_m2) * field.area_m2() * 3.6 / field.steam_enthalpy_rise_kj_kg,
                "outlet_at_loop_flow_c": field.outlet_c(absorbed, air_c, self.settings.loop_flow_kg_s),
            })
        };
        Ok(vec![SiteTable::new(
            "oil_loop_at_normal_incidence",
            [200.0, 350.0, 600.0, 800.0, 1000.0].map(row).as_ref(),
        )])
    }
}
