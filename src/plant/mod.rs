//! The plant models: pure functions from a cell's conditions to output and cost.

mod assess;
pub(crate) mod assumptions;
mod cable;
mod config;
mod configure;
mod context;
pub(crate) mod cyclones;
mod demand;
pub(crate) mod explain;
mod idle;
mod layers;
mod limits;
mod messages;
mod otec;
mod otec_closed;
mod otec_open;
mod otec_optimised;
mod printed;
mod rating;
pub(crate) mod results;
pub(crate) mod sensitivity;
mod site_table;
mod siting;
mod solar_trough;
mod solar_water;
mod wave;
mod wind;

pub(crate) use assess::{ConfiguredPlant, Outcome};
pub(crate) use config::PlantConfig;
use config::Spellings;
use context::Context;
pub(crate) use context::ReadFile;
pub(crate) use idle::untaken_finance;
pub(crate) use limits::Limits;
pub(crate) use rating::Rating;
pub(crate) use site_table::SiteTable;
pub(crate) use siting::{SitingDefaults, WindSiting};
pub(crate) use wave::IncomingWaves;
pub(crate) use wind::cyclones::{CLASS as CYCLONE_CLASS, LOSS as CYCLONE_LOSS};

use crate::cell::{Cell, CellOutputs, Layer, Surface};
use crate::error::Result;
use crate::finance::Project;
use crate::record::Source;
use crate::resource::Climate;
use crate::settings::SettingsGroup;
use crate::text::{Text, TextBuf};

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
    /// Models of one technology have the same text here.
    pub(crate) technology: Text,
    /// The inputs that `seascreen data` requests for it. The first is its main resource.
    pub(crate) inputs: &'static [Source],
    /// The settings that it takes, besides those that every plant has.
    pub(crate) groups: &'static [SettingsGroup],
    /// Its own defaults for the shared settings, in TOML. Those under `[conditions]` apply only to
    /// `seascreen plant`.
    pub(crate) defaults: &'static str,
    /// The settings that reproduce its source, if it has a source to reproduce.
    pub(crate) preset: Option<Preset>,
    /// The layers that it can write, besides those in [`results`].
    pub(crate) layers: &'static [&'static LayerList],
    /// Those of its own layers of which the report shows a map, besides cost and feasibility.
    pub(crate) report_layers: &'static [&'static Layer],
    /// Other ways of writing its own settings.
    spellings: Spellings,
    pub(crate) devices: Option<Devices>,
    build: fn(&mut Context) -> Result<Box<dyn Plant>>,
}

/// A list that `layers!` declares. One static can only refer to another, hence `&LayerList`.
type LayerList = &'static [&'static Layer];

/// A named set of ordinary settings.
#[derive(Clone, Copy)]
pub(crate) struct Preset {
    /// It names the source by author and year.
    pub(crate) name: &'static str,
    /// [`PlantConfig`] lists the special tables that it may hold.
    toml: &'static str,
}

/// The built-in devices of a model, such as its turbines.
#[derive(Clone, Copy)]
pub(crate) struct Devices {
    /// The setting that chooses among them.
    pub(crate) key: &'static str,
    pub(crate) list: fn() -> Vec<DeviceDescription>,
}

pub(crate) struct DeviceDescription {
    pub(crate) name: &'static str,
    pub(crate) description: String,
}

impl Model {
    /// Its own settings, and then those that every plant has.
    pub(crate) fn all_groups(&self) -> impl Iterator<Item = SettingsGroup> {
        self.groups.iter().copied().chain([
            SettingsGroup::of::<Limits>(),
            SettingsGroup::of::<cyclones::CycloneLimits>(),
            SettingsGroup::of::<config::Common>(),
        ])
    }
}

/// A model with its settings.
trait Plant: Send + Sync {
    fn traits(&self) -> Traits;

    /// The settings of its own that its totals over an area hang on, as phrases for a list.
    fn assumptions(&self) -> Vec<TextBuf>;

    /// Tests its own rules, and writes the figures that exist even in a cell that fails them.
    fn screen(&self, cell: &Cell, outputs: &mut CellOutputs);

    /// Sizes, runs and prices the plant. The result is `None` if it yields nothing in this cell.
    fn operate(&self, cell: &Cell, outputs: &mut CellOutputs) -> Option<PlantResult>;

    /// Writes the cost of whatever else it makes, once the result has all its adjustments.
    fn price_co_product(&self, _result: &PlantResult, _outputs: &mut CellOutputs) {}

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
    /// Heat is never ranked against electricity.
    Heat,
}

impl Product {
    /// The layer of its levelised cost.
    pub(crate) fn cost_layer(self) -> &'static Layer {
        match self {
            Self::Electricity => &results::LCOE,
            Self::Heat => &results::LCOH,
        }
    }
}

/// What the rest of the program needs to know of a plant.
#[derive(Debug, Clone)]
pub(crate) struct Traits {
    pub(crate) surface: Surface,
    pub(crate) product: Product,
    /// The limits that apply where the pipeline sets none.
    limits: Limits,
    /// The layers that are written without being asked for, besides cost and energy.
    layers: Vec<&'static Layer>,
    /// The layers of its model that it cannot fill as it is set up.
    withheld_layers: Vec<&'static Layer>,
    /// The plant is only illustrative if its record of this input is too short to be a climate.
    pub(crate) weather: Option<Source>,
    /// The layer of its own that shows the slope, which is computed only where it is needed.
    slope_layer: Option<&'static Layer>,
    /// The waves that limit its totals, if it takes its power from them.
    pub(crate) incoming_waves: Option<IncomingWaves>,
    /// Whether its costs are known.
    pub(crate) is_costed: bool,
    /// Whether it knows what its output is worth without a tariff.
    has_price: bool,
    pub(crate) rating: Rating,
}

impl Traits {
    /// Pass the plant's main input as `weather`, unless a few days of it can stand for a climate.
    fn new(
        surface: Surface,
        product: Product,
        weather: Option<Source>,
        layers: &[&'static Layer],
    ) -> Self {
        Self {
            surface,
            product,
            limits: Limits::default(),
            layers: layers.to_vec(),
            withheld_layers: Vec::new(),
            weather,
            slope_layer: None,
            incoming_waves: None,
            is_costed: true,
            has_price: false,
            rating: Rating::Nameplate,
        }
    }
}

/// What one plant costs and yields in one cell. Money is in the price year of its finance, and
/// output is in MWh.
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
    /// The share of the capital cost that is lost each year. A model leaves that loss out of its
    /// running cost, and it is added once the multipliers have been applied.
    pub(crate) loss_share: f64,
    /// The share of the year in operation, which the capacity factor cannot pass. It is 1 where the
    /// model counts downtime among its other losses.
    availability: f64,
    /// Whether the capacity has been raised above the rated one, to hold the output.
    is_uprated: bool,
    /// Yearly output of a second product, such as water.
    co_product: f64,
    /// The yearly output that was asked for beyond the plant's rating, and is left out.
    capped_mwh: f64,
}

impl PlantResult {
    fn new(project: Project, capacity_kw: f64, plants_per_km2: f64) -> Self {
        Self {
            project,
            capacity_kw,
            plants_per_km2,
            price: None,
            running_share: 0.0,
            loss_share: 0.0,
            availability: 1.0,
            is_uprated: false,
            co_product: 0.0,
            capped_mwh: 0.0,
        }
    }

    /// The fixed running cost without the yearly loss of capital, which follows the capital cost.
    pub(crate) fn upkeep_usd_per_year(&self) -> f64 {
        self.project.fixed_opex - self.loss_share * self.project.capex
    }
}

/// The energy that a mean output yields in a year.
fn yearly_mwh(mean_kw: f64) -> f64 {
    mean_kw * crate::calendar::HOURS_PER_YEAR / 1000.0
}
