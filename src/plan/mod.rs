//! All that a run will do, worked out and checked before any series is read in full.

mod cautions;
mod cyclones;
mod harbours;
mod inputs;
mod land;
mod messages;
mod models;
mod nearshore;
mod origins;
mod ranking;
mod rasters;
mod region;
mod resolved;
mod sea_wind;
mod second_opinion;
mod sign;
mod small_region;
mod technologies;
mod upgrade;
mod waters;

use std::sync::Arc;

pub(crate) use cyclones::Cyclones;
use inputs::Inputs;
use models::{Models, ResourceScope};
pub(crate) use rasters::{LAYERS, QUALITY};
pub(crate) use region::Region;
pub(crate) use second_opinion::second_opinion;
pub(crate) use small_region::Lattice;
pub(crate) use waters::CASPIAN_LEVEL_M;

use crate::cell::Reason;
use crate::error::{Error, Result};
use crate::exclusion::Exclusion;
use crate::grid::Bounds;
use crate::input::kinds::BATHYMETRY;
use crate::input::provenance::InputProvenance;
use crate::nearshore::NearshoreStep;
use crate::output::NearshoreStatus;
use crate::pipeline::Pipeline;
use crate::plant::{ConfiguredPlant, Product};
use crate::rank::{Ceilings, Criteria, Draws};
use crate::record::{Quantity, Source};
use crate::resource::wave::{WAVE_DIRECTION, WAVES};
use crate::resource::{Reduction, ResourceMaps};
use crate::text::{Notice, TextBuf, text};

/// A patch of feasible cells is followed no further than this past the region's box.
const MAX_HALO_KM: f64 = 2000.0;

/// A plant, with what the pipeline adds to it.
pub(crate) struct PlantPlan {
    pub(crate) plant: ConfiguredPlant,
    /// What its sites are ranked by.
    pub(crate) criteria: Criteria,
    pub(crate) draws: Option<Draws>,
    /// The indices of the exclusions that apply to it.
    pub(crate) exclusions: Vec<usize>,
}

pub(crate) struct Plan<'a> {
    pub(crate) pipeline: &'a Pipeline,
    pub(crate) inputs: Inputs,
    pub(crate) region: Region,
    /// How far past the region cells may have to be assessed, to measure the patches at its edge.
    pub(crate) halo_km: f64,
    pub(crate) exclusions: Vec<Exclusion>,
    /// The wind's index among the time series, if it is a record of the sea.
    pub(crate) sea_wind: Option<usize>,
    /// A reduction's index here is its [`Slot`](crate::cell::Slot).
    pub(crate) reductions: Vec<Arc<dyn Reduction>>,
    /// It is `None` unless waves are traced to each cell.
    pub(crate) nearshore: Option<NearshoreStep>,
    /// It is `None` in a run without waves.
    pub(crate) nearshore_status: Option<NearshoreStatus>,
    pub(crate) maps: ResourceMaps,
    pub(crate) plants: Vec<PlantPlan>,
    pub(crate) notices: Vec<Notice>,
    /// The notices that hold only if their input turns out to lack some cell.
    pub(crate) fallbacks: Vec<(Source, Notice)>,
}

impl<'a> Plan<'a> {
    /// Plans a run, which computes only the resource layers that it writes.
    pub(crate) fn new(pipeline: &'a Pipeline) -> Result<Self> {
        Self::build(pipeline, ResourceScope::WrittenLayers).map_err(|error| pipeline.locate(error))
    }

    /// Plans the explanation of a few cells, which computes every resource layer.
    pub(crate) fn for_sites(pipeline: &'a Pipeline) -> Result<Self> {
        Self::build(pipeline, ResourceScope::AllLayers).map_err(|error| pipeline.locate(error))
    }

    fn build(pipeline: &'a Pipeline, scope: ResourceScope) -> Result<Self> {
        let mut inputs = Inputs::open(pipeline)?;
        let region = Region::new(pipeline, &mut inputs)?;
        let nearshore_status = nearshore::decide(pipeline, &inputs, &region)?;
        let traces_waves = nearshore_status.is_some_and(NearshoreStatus::is_on);
        let models = Models::build(pipeline, &inputs, scope, traces_waves)?;
        if !models.tables.is_empty() {
            let tables = InputProvenance::of_files(models.tables);
            inputs
                .provenance
                .record(&TextBuf::verbatim("tables"), tables, &[]);
        }

        let mut plan = Self {
            pipeline,
            inputs,
            halo_km: halo_km(&region, &models.plants),
            region,
            exclusions: Vec::new(),
            sea_wind: None,
            reductions: models.reductions,
            nearshore: models.nearshore,
            nearshore_status,
            maps: models.maps,
            plants: models.plants,
            notices: Vec::new(),
            fallbacks: models.fallbacks,
        };
        plan.check_for_sea()?;
        plan.check_depth_levels()?;
        let doubts = plan.weigh_inputs()?;
        plan.open_exclusions()?;

        let origins = plan.inputs.provenance.origin_notices();
        let reading = plan.inputs.provenance.notices.clone();
        plan.notices = [
            origins,
            reading,
            doubts,
            models.notices,
            nearshore::notices(&plan),
            cautions::of(&plan),
        ]
        .concat();
        plan.notices.extend(upgrade::notice(&plan));
        Ok(plan)
    }

    /// Fails if the bathymetry has no sea, unless the study is plainly one of the land.
    fn check_for_sea(&self) -> Result<()> {
        let bathymetry = &self.inputs.bathymetry;
        if self.is_of_land() || bathymetry.has_sea()? {
            return Ok(());
        }
        if let Some(level) = bathymetry.water_level()
            && level.level_m != 0.0
        {
            let fault = format!(
                "no cell of the bathymetry lies below {} m, so it has no water. Give the height of \
                 the water's surface above sea level, and a relief that shows its bed",
                level.level_m
            );
            return Err(Error::setting("resource.water_level_m", fault));
        }
        let error = bathymetry.error(
            "it has no sea: no value is below 0. Give a grid of elevations, such as GEBCO's; \
                 if depths are positive in it, add `positive = \"down\"` to this input",
        );
        Err(error.under("inputs.bathymetry"))
    }

    /// Whether every plant stands on land. With no plant, the inputs tell.
    fn is_of_land(&self) -> bool {
        if !self.plants.is_empty() {
            return self.plants.iter().all(|planned| planned.plant.is_on_land());
        }
        let series = &self.inputs.time_series;
        let maps_only_land =
            !series.is_empty() && series.iter().all(|input| !input.kind.is_used_at_sea);
        // A relief with no sea may have the wrong sign, but the atlas's has not.
        maps_only_land || self.inputs.provenance.is_atlas(BATHYMETRY.key)
    }

    /// Finds a depth that an input lacks now, and not after an hour of reading another input.
    fn check_depth_levels(&self) -> Result<()> {
        for (source, series) in self.inputs.series() {
            let key = format!("inputs.{}", source.key());
            for quantity in self.quantities_of(source) {
                series
                    .channel(quantity)
                    .map_err(|error| error.under(&key))?;
            }
        }
        Ok(())
    }

    /// The quantities that the run reads from an input, each once.
    fn quantities_of(&self, source: Source) -> Vec<Quantity> {
        let shapes = self.reductions.iter().map(|reduction| reduction.shape());
        let mut quantities = Vec::new();
        if source == WAVES && self.nearshore.is_some() {
            quantities.push(WAVE_DIRECTION);
        }
        for shape in shapes.filter(|shape| shape.source == source) {
            for quantity in shape.quantities {
                if !quantities.contains(&quantity) {
                    quantities.push(quantity);
                }
            }
        }
        quantities
    }

    /// Judges samples of the inputs, each by itself and against the others.
    ///
    /// It fails where they hold fills or contradict each other, and gives notices of lesser doubts.
    fn weigh_inputs(&mut self) -> Result<Vec<Notice>> {
        for (source, series) in self.inputs.series() {
            // The atlas has no fills, and its rounded values could pass for some.
            if self.inputs.provenance.is_atlas(source.key()) {
                continue;
            }
            series
                .check_values(&self.quantities_of(source), self.bounds())
                .map_err(|error| error.under(&format!("inputs.{}", source.key())))?;
        }

        let of_bathymetry = |error: Error| error.under("inputs.bathymetry");
        let region = self.bounds();
        let has_coastline = self.inputs.coastline.is_some();
        let bathymetry = &mut self.inputs.bathymetry;
        let sample = bathymetry.sample_around(region).map_err(of_bathymetry)?;
        let on_empty_cells = bathymetry
            .settle_fills(&sample, has_coastline)
            .map_err(of_bathymetry)?;

        let mut notices = Vec::from_iter(on_empty_cells.map(|notice| notice.about("bathymetry")));
        notices.extend(sign::check(self, &sample)?);
        land::check_coastline(self, &sample)?;
        notices.extend(land::of_land_plants(self)?);
        notices.extend(waters::notices(self, &sample)?);
        let (sea_wind, on_wind) =
            sea_wind::find(self).map_err(|error| error.under("inputs.wind"))?;
        self.sea_wind = sea_wind;
        notices.extend(on_wind);
        notices.extend(second_opinion::of_plan(self, &sample));
        Ok(notices)
    }

    fn open_exclusions(&mut self) -> Result<()> {
        let bounds = self.bounds().widened_km(self.halo_km);
        let grid = &self.region.grid;
        for (index, (settings, spec)) in self.pipeline.exclusions.iter().enumerate() {
            let exclusion = Exclusion::open(settings, spec, self.pipeline.folder(), bounds, grid)
                .map_err(|error| error.under(&format!("exclude[{index}]")))?;

            let name = text!(
                "exclusion {code} ({name})",
                "exclusión {code} ({name})",
                code = u32::from(Reason::Excluded(index as u8).code()),
                name = &exclusion.name
            );
            let files = InputProvenance::of_files(exclusion.files.clone());
            self.inputs
                .provenance
                .record(&name, files, &exclusion.notices);

            for planned in &mut self.plants {
                if exclusion.applies_to(&planned.plant.name) {
                    planned.exclusions.push(index);
                }
            }
            self.exclusions.push(exclusion);
        }
        Ok(())
    }

    /// Every notice that may hold, for a command that does not count the cells that an input lacks.
    pub(crate) fn possible_notices(&self) -> impl Iterator<Item = &Notice> {
        let fallbacks = self.fallbacks.iter().map(|(_, notice)| notice);
        self.notices.iter().chain(fallbacks)
    }

    /// The costs under which a plant's potential is stated.
    pub(crate) fn ceilings(&self, plant: &ConfiguredPlant) -> Ceilings {
        let price_factor = plant.finance.price_factor(self.pipeline.terms.price_year);
        let is_electric = plant.traits.product == Product::Electricity;
        Ceilings::new(&self.pipeline.report, is_electric.then_some(price_factor))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.region.grid.bounds()
    }

    /// The pipeline with every default filled in, as `summary.json` records it.
    pub(crate) fn resolved(&self) -> serde_json::Value {
        resolved::to_json(self)
    }

    /// A hash of the settings and the input files. The shards of a run must agree on it.
    pub(crate) fn key(&self) -> String {
        let description = format!("{} {:?}", self.resolved(), self.inputs.provenance.files());
        blake3::hash(description.as_bytes()).to_hex().to_string()
    }
}

/// How far a patch of feasible cells can reach before it is large enough for every plant.
fn halo_km(region: &Region, plants: &[PlantPlan]) -> f64 {
    let areas_km2 = plants
        .iter()
        .map(|planned| planned.plant.common.min_area_km2);
    let patch_km2 = areas_km2.fold(0.0, f64::max);
    if patch_km2 == 0.0 {
        return 0.0;
    }

    // The patch that reaches furthest is a strip one cell wide.
    let strip_km = patch_km2 / region.grid.narrowest_km() + 2.0 * region.grid.cell_km();
    strip_km.min(MAX_HALO_KM)
}
