//! Single cells, explained in full. This is the definition that the rasters are held to.

use rayon::prelude::*;
use serde::Serialize;

use super::messages;
use crate::cell::{Better, Cell, CellOutputs, Layer, Ramp, Reason, Ruling, Surface};
use crate::error::Result;
use crate::exclusion::Coverage;
use crate::grid::{Bounds, CellIndex, LonLat, Tile};
use crate::nearshore::NearshoreExplanation;
use crate::output::{NearestHarbour, SiteFacts, SiteRecord};
use crate::plan::{Plan, PlantPlan, QUALITY};
use crate::plant::explain::{Figures, LayerValue, PlantExplanation};
use crate::plant::results;
use crate::progress::Progress;
use crate::rank::DrawOrderMemo;
use crate::resource::Climate;
use crate::screen::context::{CellBlock, Detail, RunContext};
use crate::screen::fields::Fields;
use crate::screen::patches::too_small;
use crate::screen::sampler::Sampler;
use crate::screen::terrain::{Terrain, usable_route};
use crate::sea::{Harbour, Routes};
use crate::text::Notice;
use crate::text::Text;

/// A cell is explained as a block of one cell, so this is its index in every list of the block.
const ONLY_CELL: usize = 0;

// A cell on land is explained with these two figures, of which the resource has no rasters.
static ELEVATION: Layer = Layer {
    name: "elevation",
    unit: "m",
    better: Better::Neither,
    ramp: Ramp::Gain,
    title: Text::new("Elevation", "Elevación"),
};
static SLOPE: Layer = Layer {
    name: "slope",
    unit: "%",
    better: Better::Lower,
    ramp: Ramp::Cost,
    title: Text::new("Slope", "Pendiente"),
};

/// How much is said of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Figures,
    /// This adds the tables that read the record again, such as a wind rose.
    FiguresAndTables,
}

/// One cell of the region, with some of the plan's plants in it.
pub(crate) struct CellReport {
    centre: LonLat,
    pub(super) facts: CellFacts,
    pub(super) resource: Figures,
    /// It is made only with the tables, and only for a cell to which waves are traced.
    pub(super) nearshore: Option<NearshoreExplanation>,
    /// They are in the order in which the plants were asked for.
    pub(crate) plants: Vec<PlantReport>,
}

/// What is known of a cell apart from its resource and its plants.
#[derive(Debug, Serialize)]
pub(super) struct CellFacts {
    surface: Option<Surface>,
    area_km2: f64,
    #[serde(flatten)]
    site: SiteFacts,
}

/// One plant in one cell.
pub(crate) struct PlantReport {
    pub(crate) explanation: PlantExplanation,
    /// The levelised cost in each Monte Carlo draw. It is empty if there are no draws here.
    pub(crate) drawn_costs: Vec<f64>,
}

impl CellReport {
    /// Explains `plants` in one cell. Returns `None` if the cell lies outside the region.
    pub(crate) fn new(
        context: RunContext,
        index: CellIndex,
        plants: &[PlantPlan],
        scope: Scope,
    ) -> Result<Option<Self>> {
        let Some(block) = context.block(Tile::cell(index), context.plan.bounds())? else {
            return Ok(None);
        };

        let mut report = None;
        context.visit(&block, Detail::Full, |_, cell, sampler| {
            let visited = VisitedCell {
                context,
                block: &block,
                cell,
                sampler,
            };
            report = Some(visited.report(plants, scope)?);
            Ok(())
        })?;
        Ok(report)
    }

    /// Explains every plant in the cells that hold `places`, reading only the data around them.
    ///
    /// A full report is large, so each is reduced by `keep` as soon as it is made. A place outside
    /// the region gives `None`. The notices are those that only reading the data could show.
    pub(super) fn at_places<T: Send>(
        plan: &Plan,
        places: &[LonLat],
        scope: Scope,
        progress: &dyn Progress,
        keep: impl Fn(Self) -> T + Sync,
    ) -> Result<(Vec<Option<T>>, Vec<Notice>)> {
        let grid = &plan.region.grid;
        let cells: Vec<Option<CellIndex>> = places
            .iter()
            .map(|place| grid.cell_at(place.lon, place.lat))
            .collect();
        let Some(bounds) = bounds_around(plan, &cells)? else {
            return Ok((places.iter().map(|_| None).collect(), Vec::new()));
        };

        Fields::check_size(plan, bounds)?;
        let terrain = Terrain::new(plan, bounds)?;
        let fields = Fields::new(plan, &terrain.sea, bounds, None, progress)?;
        let context = RunContext {
            plan,
            terrain: &terrain,
            fields: &fields,
        };

        let reports = cells.par_iter().map(|&cell| match cell {
            Some(cell) => Ok(Self::new(context, cell, &plan.plants, scope)?.map(&keep)),
            None => Ok(None),
        });
        let reports = reports
            .collect::<Result<_>>()
            .map_err(|error| plan.pipeline.locate(error))?;
        let mut notices = fields.outages.notices(plan);
        if let Some(hazard) = &fields.cyclones {
            let mut centres = Vec::new();
            for &cell in cells.iter().flatten() {
                centres.push(grid.place(cell)?);
            }
            notices.extend(hazard.notices_at(&centres));
        }
        Ok((reports, notices))
    }

    /// The line of a table of sites for one plant, which `explanation` explains in this cell.
    pub(crate) fn record(
        &self,
        plan: &Plan,
        plant_plan: &PlantPlan,
        explanation: &PlantExplanation,
    ) -> SiteRecord {
        let plant = &plant_plan.plant;
        let mut layers = SiteRecord::first_layers().to_vec();
        layers.extend([
            &results::CAPACITY,
            &results::CAPACITY_FACTOR,
            &results::CAPEX,
            &results::OPEX,
        ]);
        layers.extend(&plant.layers);
        if let Some(draws) = &plant_plan.draws {
            layers.extend(draws.layers());
        }
        layers.extend(&plan.maps.layers);

        // Where the plant and the resource both have a figure, the plant's is the one it used.
        let mut figures = Figures::default();
        for layer in layers {
            let value = explanation.figure(layer).or(self.resource.get(layer));
            figures.set(layer, value.unwrap_or(f64::NAN));
        }

        SiteRecord {
            plant: plant.name.clone(),
            centre: self.centre,
            figures,
            facts: self.facts.site.clone(),
            is_illustrative: plant.is_illustrative,
        }
    }
}

/// A box that holds the whole of each of `cells`, if there are any.
fn bounds_around(plan: &Plan, cells: &[Option<CellIndex>]) -> Result<Option<Bounds>> {
    let grid = &plan.region.grid;
    let mut centres = Vec::new();
    for &cell in cells.iter().flatten() {
        centres.push(grid.place(cell)?);
    }
    let bounds = Bounds::around(centres.into_iter(), plan.bounds().middle().lon);
    Ok(bounds.map(|bounds| bounds.widened_km(grid.cell_km())))
}

/// A cell while [`RunContext::visit`] lends it.
struct VisitedCell<'a, 'b> {
    context: RunContext<'a>,
    block: &'a CellBlock,
    cell: &'a Cell<'a>,
    sampler: &'a Sampler<'b>,
}

impl VisitedCell<'_, '_> {
    fn report(&self, plant_plans: &[PlantPlan], scope: Scope) -> Result<CellReport> {
        // The cell's quality depends on what the sampler had to fill in for the resource, and on
        // nothing that a plant asks of it later. So these two steps come first, in this order.
        let resource = self.resource();
        let facts = self.facts();

        let barrier = self.sampler.waters.around(self.sampler.sea_node);
        let climate = self.context.plan.inputs.seen(&barrier);
        let climate: Option<&dyn Climate> = match scope {
            Scope::Figures => None,
            Scope::FiguresAndTables => Some(&climate),
        };
        let mut plants = Vec::new();
        for plant_plan in plant_plans {
            plants.push(self.plant(plant_plan, climate)?);
        }

        let mut nearshore = None;
        if scope == Scope::FiguresAndTables
            && let Some((tracer, node)) = self.context.tracer().zip(self.sampler.sea_node)
        {
            nearshore = tracer.explain(node)?;
        }

        Ok(CellReport {
            nearshore,
            centre: LonLat {
                lon: self.cell.lon,
                lat: self.cell.lat,
            },
            facts,
            resource,
            plants,
        })
    }

    fn resource(&self) -> Figures {
        let mut outputs = CellOutputs::for_explanation();
        self.context.plan.maps.fill(self.cell, &mut outputs);

        let mut figures = Figures::written_to(&outputs);
        if self.cell.surface == Some(Surface::Land) {
            figures.set(&ELEVATION, self.cell.elevation_m);
            figures.set(&SLOPE, self.cell.slope_pct.unwrap_or(f64::NAN));
        }
        figures
    }

    fn facts(&self) -> CellFacts {
        let inputs = &self.context.plan.inputs;
        let terrain = self.context.terrain;
        let quality = self.context.quality(self.cell, self.sampler);

        CellFacts {
            surface: self.cell.surface,
            area_km2: self.block.places.area_km2[ONLY_CELL],
            site: SiteFacts {
                quality: LayerValue {
                    layer: &QUALITY,
                    value: quality.into(),
                },
                nearest_port: self.nearest(terrain.to_ports.as_ref(), inputs.ports.as_deref()),
                nearest_grid_point: self
                    .nearest(terrain.to_grid.as_ref(), inputs.grid_points.as_deref()),
                zone: self.zone(),
            },
        }
    }

    /// The harbour that is nearest by sea. Returns `None` if the pipeline gives no such harbours.
    fn nearest(
        &self,
        routes: Option<&Routes>,
        harbours: Option<&[Harbour]>,
    ) -> Option<NearestHarbour> {
        let routes = routes?;
        let harbours = harbours?;
        let Some(sea_node) = self.sampler.sea_node else {
            return Some(NearestHarbour::OutOfReach);
        };

        let route = usable_route(routes, sea_node, self.block.places.position[ONLY_CELL]);
        Some(match route {
            Some(route) => NearestHarbour::Named(harbours[route.harbour].name.clone()),
            None => NearestHarbour::OutOfReach,
        })
    }

    /// The names of the zones that hold the cell. Returns `None` if the pipeline gives no zones.
    fn zone(&self) -> Option<String> {
        let region = &self.context.plan.region;
        if region.zones.is_empty() {
            return None;
        }

        let block = self.block;
        let mut names = Vec::new();
        for (name, polygons) in &region.zones {
            let covered = polygons.cover(&region.grid, &block.tile, &block.places, block.bounds);
            if covered.is_some_and(|covered| covered[ONLY_CELL]) {
                names.push(name.as_str());
            }
        }
        Some(names.join("; "))
    }

    fn plant(&self, plant_plan: &PlantPlan, climate: Option<&dyn Climate>) -> Result<PlantReport> {
        let plant = &plant_plan.plant;
        let mut rulings = Vec::new();
        for &exclusion in &plant_plan.exclusions {
            rulings.push(self.exclusion_ruling(exclusion));
        }

        // The size of a patch is tested only where every other rule passes, as it is for a map.
        let barred = self.context.barred(self.block, plant_plan, ONLY_CELL);
        let mut outcome = plant.assess(self.cell, barred, &mut CellOutputs::for_map(&[]));
        if outcome.is_some()
            && let Some(ruling) = self.patch_ruling(plant_plan)?
        {
            if !ruling.passed {
                outcome = None;
            }
            rulings.push(ruling);
        }

        let mut report = PlantReport {
            explanation: plant.explain(self.cell, climate, &rulings)?,
            drawn_costs: Vec::new(),
        };
        if let Some(draws) = &plant_plan.draws
            && let Some(outcome) = outcome
        {
            let mix = draws.cost_mix(self.cell, &outcome.plant_result)?;
            let values = draws.figures(&mix, &mut DrawOrderMemo::default());
            for (layer, value) in draws.layers().into_iter().zip(values) {
                report.explanation.uncertainty.set(layer, value);
            }
            report.drawn_costs = draws.costs(&mix);
        }
        Ok(report)
    }

    /// The verdict of the plan's exclusion number `index`.
    fn exclusion_ruling(&self, index: usize) -> Ruling {
        let exclusion = &self.context.plan.exclusions[index];
        let coverage = self.block.verdicts[index][ONLY_CELL];

        if exclusion.lacks_data(coverage) {
            return Ruling {
                reason: Reason::NoData,
                name: Reason::NoData.name(false).english().to_owned(),
                message: messages::exclusion_covers_cell(&exclusion.name),
                passed: false,
            };
        }
        Ruling {
            reason: Reason::Excluded(index as u8),
            name: exclusion.name.clone(),
            message: messages::clear_of_exclusion(&exclusion.name),
            passed: coverage != Coverage::Excluded,
        }
    }

    /// The verdict on the size of the cell's patch, if the plant has such a rule.
    fn patch_ruling(&self, plant_plan: &PlantPlan) -> Result<Option<Ruling>> {
        let Some(is_small) = too_small(self.context, plant_plan, &self.block.tile)? else {
            return Ok(None);
        };
        Ok(Some(Ruling {
            reason: Reason::SmallPatch,
            name: Reason::SmallPatch.name(false).english().to_owned(),
            message: messages::min_patch_area(plant_plan.plant.common.min_area_km2),
            passed: !is_small[ONLY_CELL],
        }))
    }
}
