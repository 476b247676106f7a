//! The plant models: pure functions from a cell's conditions to output and cost.

mod assess;
mod cable;
mod configure;
mod demand;
pub(crate) mod explain;
mod messages;
mod otec;
mod otec_closed;
mod otec_open;
mod otec_optimised;
pub(crate) mod results;
pub(crate) mod sensitivity;
mod site_table;
mod solar_trough;
mod solar_water;
mod wave;
mod wind;

pub(crate) use assess::{ConfiguredPlant, Outcome};
use configure::Context;
pub(crate) use configure::PlantConfig;
pub(crate) use site_table::SiteTable;

use crate::cell::{Cell, CellOutputs, Layer, Surface};
use crate::error::Result;
use crate::finance::Project;
use crate::record::Source;
use crate::resource::Climate;
use crate::settings::{Group, check, settings};

/// Every model. A new technology is one module and one line here.
pub(crate) static MODELS: &[&Model] = &[
    &otec_closed::MODEL,
    &otec_optimised::MODEL,
    &otec_open::MODEL,
    &wave::MODEL,
    &wind::MODEL,
    &solar_trough::MODEL,
    &solar_water::MODEL,
];

/// A kind of plant.
pub(crate) struct Model {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    /// The inputs that `seascreen data` requests for it. The first is its main resource.
    pub(crate) inputs: &'static [Source],
    /// The settings that it takes, besides those that every plant has.
    pub(crate) groups: &'static [Group],
    /// TOML: its own defaults for shared settings, and under `[conditions]` those of `seascreen
    /// plant`.
    pub(crate) defaults: &'static str,
    /// The name of its source, and the TOML that reproduces it; see [`PlantConfig`].
    pub(crate) preset: (&'static str, &'static str),
    /// The layers that it can write, besides those in [`results`].
    pub(crate) layers: &'static [&'static &'static [&'static Layer]],
    /// The setting that chooses among its devices, if it has any, and a line on each.
    pub(crate) devices: Option<Devices>,
    build: fn(&mut Context) -> Result<Box<dyn Plant>>,
}

/// A setting's key, and what lists its choices: each one's name and description.
type Devices = (&'static str, fn() -> Vec<[String; 2]>);

impl Model {
    /// Its own settings, and then those that every plant has.
    pub(crate) fn all_groups(&self) -> impl Iterator<Item = Group> {
        self.groups
            .iter()
            .copied()
            .chain([Group::of::<Limits>(), Group::of::<configure::Common>()])
    }
}

/// A model with its settings.
trait Plant: Send + Sync {
    fn traits(&self) -> Traits;

    /// Tests its own rules, and writes what exists even in a cell that fails them.
    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs);

    /// Sizes, runs and prices it. `None` if it yields nothing there.
    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult>;

    /// Writes the cost of whatever else it makes, once the offer has all its adjustments.
    fn price_co_product(&self, _offer: &PlantResult, _sheet: &mut CellOutputs) {}

    /// Its mean output in kW in each calendar month, as far as the record has them.
    fn monthly_kw(&self, cell: &Cell) -> Option<[f64; 12]>;

    /// Named tables that describe one site.
    fn tables(&self, _cell: &Cell, _climate: &dyn Climate) -> Result<Vec<SiteTable>> {
        Ok(Vec::new())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Product {
    Electricity,
    /// Never ranked against electricity.
    Heat,
}

/// What the rest of the program needs to know of a plant.
#[derive(Debug, Clone)]
pub(crate) struct Traits {
    pub(crate) surface: Surface,
    pub(crate) product: Product,
    /// They apply where the pipeline sets none.
    limits: Limits,
    /// Written without being asked for, besides cost and energy.
    layers: Vec<&'static Layer>,
    /// The input of which a short record makes the plant illustrative.
    pub(crate) weather: Option<Source>,
    /// Whether its costs are known.
    pub(crate) is_costed: bool,
    /// Whether it knows what its output is worth without a tariff.
    has_price: bool,
}

impl Traits {
    fn new(surface: Surface, product: Product, layers: &[&'static Layer]) -> Self {
        Self {
            surface,
            product,
            limits: Limits::default(),
            layers: layers.to_vec(),
            weather: None,
            is_costed: true,
            has_price: false,
        }
    }
}

settings! {
    /// The siting rules that are open to every plant.
    pub(crate) struct Limits {
        /// Shallower water is rejected.
        min_depth_m: Option<f64> = None => "check::depth",
        /// Deeper water is rejected.
        max_depth_m: Option<f64> = None => "check::depth",
        /// Cells further from shore are rejected.
        max_distance_km: Option<f64> = None => "check::non_negative",
        /// Cells further from a port are rejected.
        max_distance_to_port_km: Option<f64> = None => "check::non_negative",
        /// Cells further from a grid connection point are rejected.
        max_distance_to_grid_km: Option<f64> = None => "check::non_negative",
        /// Steeper land is rejected.
        max_slope_pct: Option<f64> = None => "check::non_negative",
        /// Lower land is rejected.
        min_elevation_m: Option<f64> = None => "check::elevation",
        /// Cells with a higher levelised cost, of electricity or of heat, are rejected.
        max_lcoe_usd_per_mwh: Option<f64> = None => "check::signed",
    }
}

/// One plant in one cell. Money is in the finance's price year, and output in MWh.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PlantResult {
    pub(crate) project: Project,
    pub(crate) capacity_kw: f64,
    /// Output is not additive over cells: totals come from this and the area.
    pub(crate) plants_per_km2: f64,
    /// What a MWh earns, if the plant knows.
    pub(crate) price: Option<f64>,
    /// The share of any change in capital cost that recurs each year as running cost.
    pub(crate) running_share: f64,
    /// Yearly output of a second product, such as water.
    co_product: f64,
}

impl PlantResult {
    fn new(project: Project, capacity_kw: f64, plants_per_km2: f64) -> Self {
        Self {
            project,
            capacity_kw,
            plants_per_km2,
            price: None,
            running_share: 0.0,
            co_product: 0.0,
        }
    }
}

/// MWh a year from a mean output in kW.
fn yearly_mwh(mean_kw: f64) -> f64 {
    mean_kw * crate::calendar::HOURS_PER_YEAR / 1000.0
}
