//! The low and high costs of Langer and Blok (2023), and their export cable.
//!
//! ```text
//! CAPEX = (1 + extras) Σ unit cost × quantity
//! OPEX  = share × CAPEX
//! ```

use super::sizing::PlantDesign;
use crate::finance::{Engine, Project, price_year};
use crate::settings::{check, choice, settings};

/// Langer and Blok apply this factor to the cable costs that they quote.
const USD_PER_EUR: f64 = 1.104_11;

// The cable's efficiency at a distance D, in km, is from Fragoso Rodrigues (2016). It is
// 0.979 − 1e-6 D² − 9e-5 D for AC, and 0.964 − 8e-5 D for DC.
const AC_EFFICIENCY_AT_SHORE: f64 = 0.979;
const AC_LOSS_PER_KM2: f64 = 1e-6;
const AC_LOSS_PER_KM: f64 = 9e-5;
const DC_EFFICIENCY_AT_SHORE: f64 = 0.964;
const DC_LOSS_PER_KM: f64 = 8e-5;

choice! {
    pub(super) enum CostLevel { Low, High }
}

settings! {
    /// Those that are not given come from the cost level. A list is [price, reference kW,
    /// exponent].
    pub(super) struct ComponentCosts {
        turbine_usd_per_kw: Option<[f64; 3]> = None => "check::non_negative",
        exchanger_usd_per_m2: Option<[f64; 3]> = None => "check::non_negative",
        /// Per kW of the pumps, and falling with their size.
        pump_usd_per_kw: Option<[f64; 3]> = None => "check::non_negative",
        /// Platform and mooring.
        structure_usd_per_kw: Option<[f64; 3]> = None => "check::non_negative",
        controls_usd_per_kw: Option<[f64; 3]> = None => "check::non_negative",
        deployment_usd_per_kw: Option<f64> = None => "check::non_negative",
        pipe_usd_per_kg: Option<f64> = None => "check::non_negative",
        pipe_density_kg_m3: Option<f64> = None => "check::positive",
        /// Added to the sum of the items.
        extras_share: Option<f64> = None => "check::non_negative",
        /// Of the capital cost, spent each year.
        opex_share: Option<f64> = None => "check::share",
        /// [fixed, per km], from Bosch et al. (2019).
        ac_cable_usd_per_kw: [f64; 2] = [56.8 * USD_PER_EUR, 8.5 * USD_PER_EUR]
            => "check::non_negative",
        /// [fixed, per km].
        dc_cable_usd_per_kw: [f64; 2] = [387.8 * USD_PER_EUR, 2.2 * USD_PER_EUR]
            => "check::non_negative",
        /// Further out the cable is DC.
        ac_limit_km: f64 = 50.0 => "check::non_negative",
        /// The price year of these costs.
        cost_year: u32 = 2021 => "price_year",
    }
}

/// The figures of one cost level, as [`ComponentCosts`] describes them.
struct CostTable {
    turbine_usd_per_kw: ScaleCurve,
    exchanger_usd_per_m2: ScaleCurve,
    pump_usd_per_kw: ScaleCurve,
    structure_usd_per_kw: ScaleCurve,
    controls_usd_per_kw: ScaleCurve,
    deployment_usd_per_kw: f64,
    pipe_usd_per_kg: f64,
    pipe_density_kg_m3: f64,
    extras_share: f64,
    opex_share: f64,
}

/// The low costs of Langer and Blok, in dollars of 2021, with pipes of HDPE.
const LOW_COSTS: CostTable = CostTable {
    turbine_usd_per_kw: ScaleCurve::new(328.0, 136_000.0, 0.16),
    exchanger_usd_per_m2: ScaleCurve::new(226.0, 80_000.0, 0.16),
    pump_usd_per_kw: ScaleCurve::new(1674.0, 5600.0, 0.38),
    structure_usd_per_kw: ScaleCurve::new(4465.0, 28_100.0, 0.35),
    controls_usd_per_kw: ScaleCurve::new(3113.0, 3960.0, 0.70),
    deployment_usd_per_kw: 650.0,
    pipe_usd_per_kg: 9.0,
    pipe_density_kg_m3: 995.0,
    extras_share: 0.05,
    opex_share: 0.03,
};

/// Their high costs, with pipes of fibre-reinforced plastic.
const HIGH_COSTS: CostTable = CostTable {
    turbine_usd_per_kw: ScaleCurve::new(512.0, 136_000.0, 0.16),
    exchanger_usd_per_m2: ScaleCurve::new(916.0, 4400.0, 0.093),
    pump_usd_per_kw: ScaleCurve::new(2480.0, 5600.0, 0.38),
    structure_usd_per_kw: ScaleCurve::new(7442.0, 28_100.0, 0.35),
    controls_usd_per_kw: ScaleCurve::new(6085.0, 4400.0, 0.70),
    deployment_usd_per_kw: 667.0,
    pipe_usd_per_kg: 30.1,
    pipe_density_kg_m3: 1016.0,
    extras_share: 0.20,
    opex_share: 0.05,
};

/// A unit price that falls with size: `price × (reference kW / size)^exponent`.
#[derive(Clone, Copy)]
struct ScaleCurve {
    price: f64,
    reference_kw: f64,
    exponent: f64,
}

impl ScaleCurve {
    const fn new(price: f64, reference_kw: f64, exponent: f64) -> Self {
        Self {
            price,
            reference_kw,
            exponent,
        }
    }

    /// The curve of a `setting`, which is first filled in from `default` if it is not given.
    fn of_setting(setting: &mut Option<[f64; 3]>, default: Self) -> Self {
        let default = [default.price, default.reference_kw, default.exponent];
        let [price, reference_kw, exponent] = *setting.get_or_insert(default);
        Self::new(price, reference_kw, exponent)
    }

    fn at(self, size_kw: f64) -> f64 {
        self.price * (self.reference_kw / size_kw).powf(self.exponent)
    }
}

impl ComponentCosts {
    /// Fills in each figure that is not given from `defaults`, and returns the figures in force.
    fn fill_in(&mut self, defaults: CostTable) -> CostTable {
        CostTable {
            turbine_usd_per_kw: ScaleCurve::of_setting(
                &mut self.turbine_usd_per_kw,
                defaults.turbine_usd_per_kw,
            ),
            exchanger_usd_per_m2: ScaleCurve::of_setting(
                &mut self.exchanger_usd_per_m2,
                defaults.exchanger_usd_per_m2,
            ),
            pump_usd_per_kw: ScaleCurve::of_setting(
                &mut self.pump_usd_per_kw,
                defaults.pump_usd_per_kw,
            ),
            structure_usd_per_kw: ScaleCurve::of_setting(
                &mut self.structure_usd_per_kw,
                defaults.structure_usd_per_kw,
            ),
            controls_usd_per_kw: ScaleCurve::of_setting(
                &mut self.controls_usd_per_kw,
                defaults.controls_usd_per_kw,
            ),
            deployment_usd_per_kw: *self
                .deployment_usd_per_kw
                .get_or_insert(defaults.deployment_usd_per_kw),
            pipe_usd_per_kg: *self.pipe_usd_per_kg.get_or_insert(defaults.pipe_usd_per_kg),
            pipe_density_kg_m3: *self
                .pipe_density_kg_m3
                .get_or_insert(defaults.pipe_density_kg_m3),
            extras_share: *self.extras_share.get_or_insert(defaults.extras_share),
            opex_share: *self.opex_share.get_or_insert(defaults.opex_share),
        }
    }
}

/// The export cable to one cell.
#[derive(Clone, Copy)]
pub(super) struct ExportCable {
    pub(super) cost_usd: f64,
    pub(super) efficiency: f64,
}

/// Prices designs, their cables and their projects.
pub(super) struct CostModel {
    /// Every figure in them is filled in, so that the outputs can record it.
    pub(super) settings: ComponentCosts,
    table: CostTable,
    /// It adds the extras to the sum of the items, and brings that to the finance's price year.
    capex_factor: f64,
}

impl CostModel {
    pub(super) fn new(mut settings: ComponentCosts, level: CostLevel, finance: &Engine) -> Self {
        let table = settings.fill_in(match level {
            CostLevel::Low => LOW_COSTS,
            CostLevel::High => HIGH_COSTS,
        });
        let capex_factor = (1.0 + table.extras_share) * finance.price_factor(settings.cost_year);
        Self {
            settings,
            table,
            capex_factor,
        }
    }

    /// The cost of every item but the cable, which is all that does not depend on the distance.
    pub(super) fn plant_usd(&self, design: &PlantDesign, gross_kw: f64) -> f64 {
        let table = &self.table;
        let usd_per_gross_kw = table.turbine_usd_per_kw.at(gross_kw)
            + table.structure_usd_per_kw.at(gross_kw)
            + table.controls_usd_per_kw.at(gross_kw)
            + table.deployment_usd_per_kw;

        let exchangers_m2 = design.warm.area_m2 + design.cold.area_m2;
        let exchangers_usd = exchangers_m2 * table.exchanger_usd_per_m2.at(gross_kw);
        let pumps_usd = design.pumps_kw * table.pump_usd_per_kw.at(design.pumps_kw);
        let pipes_usd = self.pipe_mass_kg(design) * table.pipe_usd_per_kg;
        gross_kw * usd_per_gross_kw + exchangers_usd + pumps_usd + pipes_usd
    }

    pub(super) fn pipe_mass_kg(&self, design: &PlantDesign) -> f64 {
        (design.warm.pipes.wall_m3 + design.cold.pipes.wall_m3) * self.table.pipe_density_kg_m3
    }

    /// The cable, which is priced by the plant's gross power. Its cost and its efficiency both jump
    /// where AC gives way to DC.
    pub(super) fn cable(&self, distance_km: f64, gross_kw: f64) -> ExportCable {
        let is_ac = distance_km <= self.settings.ac_limit_km;
        let [fixed_usd_kw, usd_kw_km] = if is_ac {
            self.settings.ac_cable_usd_per_kw
        } else {
            self.settings.dc_cable_usd_per_kw
        };
        let efficiency = if is_ac {
            AC_EFFICIENCY_AT_SHORE
                - AC_LOSS_PER_KM2 * distance_km.powi(2)
                - AC_LOSS_PER_KM * distance_km
        } else {
            DC_EFFICIENCY_AT_SHORE - DC_LOSS_PER_KM * distance_km
        };
        ExportCable {
            cost_usd: (fixed_usd_kw + usd_kw_km * distance_km) * gross_kw,
            efficiency,
        }
    }

    /// The project whose items, with the cable, cost `items_usd`.
    pub(super) fn project(&self, items_usd: f64, energy_mwh_per_year: f64) -> Project {
        let capex_usd = self.capex_factor * items_usd;
        Project::new(
            capex_usd,
            self.opex_share() * capex_usd,
            energy_mwh_per_year,
        )
    }

    /// The yearly running cost as a share of the capital cost.
    pub(super) fn opex_share(&self) -> f64 {
        self.table.opex_share
    }
}
