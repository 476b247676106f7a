//! The nearshore waves of a run's tiles: traced before the tiles are screened, and kept in the
//! cache.
//!
//! A file in the cache is named by all that its cells depend on, and by the list of those cells. It
//! holds no price and no rule.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::context::{CellBlock, RunContext};
use crate::atomic_file;
use crate::cell::{Slot, Surface};
use crate::error::Result;
use crate::grid::{Bounds, CellIndex, LonLat, NodeIndex, Tile};
use crate::nearshore::{Caveats, Climates, Coast, Recipe, TracedCells, Tracer, WaveNodes};
use crate::output::cog::SIDE;
use crate::plan::Plan;
use crate::progress::Progress;
use crate::reduce;

/// With a cache to read them from again, no more tiles than this stay in memory for each thread.
const TILES_KEPT_PER_THREAD: usize = 12;

/// For each cell of a rectangle, the bathymetry's cell under it, if its waves are wanted.
type Request = Vec<Option<NodeIndex>>;

pub(crate) struct NearshoreField {
    nodes: WaveNodes,
    /// The waves and the sea are known only for the cells in this box.
    served: Bounds,
    /// A hash of all that a cell's waves depend on.
    key: blake3::Hash,
    cache_folder: Option<PathBuf>,
    /// The tiles at hand, by their first cells. One that the cache lacks has `None`.
    tiles: Mutex<HashMap<CellIndex, Option<Arc<TracedCells>>>>,
}

impl NearshoreField {
    /// `description` must change with all that a cell's waves depend on.
    pub(super) fn new(
        climates: Climates,
        served: Bounds,
        description: &str,
        cache_folder: Option<&Path>,
    ) -> Self {
        Self {
            nodes: WaveNodes::new(climates),
            served,
            key: blake3::hash(description.as_bytes()),
            cache_folder: cache_folder.map(Path::to_owned),
            tiles: Mutex::default(),
        }
    }

    /// The file that holds the answer to a request, and its key. There is none without a cache.
    fn entry(&self, request: &Request) -> Option<(PathBuf, String)> {
        let folder = self.cache_folder.as_ref()?;
        let numbers = |cell: &Option<NodeIndex>| cell.map_or([-1; 2], |it| [it.column, it.row]);
        let numbers = Vec::from_iter(request.iter().map(numbers));
        let key = blake3::keyed_hash(self.key.as_bytes(), bytemuck::cast_slice(&numbers)).to_hex();
        Some((
            reduce::cache_path(folder, "nearshore", &key),
            key.to_string(),
        ))
    }

    fn load(&self, request: &Request) -> Option<TracedCells> {
        let (path, key) = self.entry(request)?;
        atomic_file::read(&path, &key)
    }

    fn trace_and_store(&self, tracer: Tracer, request: &Request) -> Result<TracedCells> {
        let traced = tracer.trace(request)?;
        if let Some((path, key)) = self.entry(request) {
            atomic_file::write(&path, &key, &traced)?;
        }
        Ok(traced)
    }

    fn tiles(&self) -> MutexGuard<'_, HashMap<CellIndex, Option<Arc<TracedCells>>>> {
        self.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep(&self, tile: &Tile, traced: Option<Arc<TracedCells>>) {
        let mut tiles = self.tiles();
        let is_full = tiles.len() >= TILES_KEPT_PER_THREAD * rayon::current_num_threads();
        if is_full && self.cache_folder.is_some() {
            tiles.clear();
        }
        tiles.insert(tile.first_cell(), traced);
    }
}

/// Where each cell of a block finds its waves.
pub(super) struct BlockWaves<'a> {
    coast: Coast<'a>,
    sources: Vec<Arc<TracedCells>>,
    /// For each cell, its recipe and the place of its source.
    recipes: Vec<(Recipe, usize)>,
}

impl BlockWaves<'_> {
    /// Sets `waves` to those of the block's cell number `index`, which lies on `node`.
    #[inline]
    pub(super) fn give(&self, index: usize, node: NodeIndex, waves: &mut CellWaves) {
        let (recipe, source) = self.recipes[index];
        waves.caveats = Caveats::default();
        waves.are_changed = !matches!(recipe, Recipe::Unwanted | Recipe::Unchanged);
        match recipe {
            Recipe::Unwanted | Recipe::Unchanged => {}
            Recipe::NoWaves => waves.results.fill(f64::NAN),
            Recipe::Lattice(spacing) => {
                let cell = self.coast.on_first_lap(node);
                waves.caveats = self.sources[source].interpolate(cell, spacing, &mut waves.results);
            }
        }
    }
}

/// The waves of one cell after another.
pub(super) struct CellWaves {
    are_changed: bool,
    results: Vec<f64>,
    /// For each of the plan's reductions, where its results stand, if it has any here.
    by_slot: Vec<Option<Range<usize>>>,
    pub(super) caveats: Caveats,
}

impl CellWaves {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut waves = Self {
            are_changed: false,
            results: Vec::new(),
            by_slot: vec![None; plan.reductions.len()],
            caveats: Caveats::default(),
        };
        if let Some(step) = &plan.nearshore {
            waves.results = vec![0.0; step.results_per_cell()];
            for mean in &step.means {
                waves.by_slot[mean.slot.0] = Some(mean.results.clone());
            }
        }
        waves
    }

    #[inline]
    pub(super) fn get(&self, Slot(slot): Slot) -> Option<&[f64]> {
        let results = self.by_slot[slot].clone().filter(|_| self.are_changed)?;
        Some(&self.results[results])
    }
}

/// The sea cells under those cells of a tile that lie in the region and in `within`.
pub(crate) fn sea_cells_of(
    plan: &Plan,
    coast: Coast,
    tile: &Tile,
    within: Bounds,
) -> Result<Request> {
    let Some(inside) = plan.cells_inside(tile, plan.bounds())? else {
        return Ok(Request::new());
    };
    let cells = inside.places.centres().zip(inside.is_inside);
    Ok(Request::from_iter(cells.map(|(centre, is_inside)| {
        let is_wanted = is_inside && within.contains(centre.lon, centre.lat);
        is_wanted.then(|| coast.sea_cell_at(centre)).flatten()
    })))
}

impl<'a> RunContext<'a> {
    /// It is `None` in a run without the step.
    pub(crate) fn tracer(&self) -> Option<Tracer<'a>> {
        let step = self.plan.nearshore.as_ref()?;
        Some(Tracer {
            step,
            coast: self.plan.coast(step, &self.terrain.sea),
            reduced: &self.fields.reduced,
            nodes: &self.fields.nearshore.as_ref()?.nodes,
        })
    }

    fn nearshore(&self) -> Option<(Tracer<'a>, &'a NearshoreField)> {
        self.tracer().zip(self.fields.nearshore.as_ref())
    }

    /// Traces those of `tiles` that lie near a coast and are not in the cache.
    pub(super) fn trace_tiles(&self, tiles: &[Tile], progress: &dyn Progress) -> Result<()> {
        let Some((tracer, field)) = self.nearshore() else {
            return Ok(());
        };
        let request_of = |tile| sea_cells_of(self.plan, tracer.coast, tile, field.served);
        let needs_tracing = |tile| -> Result<bool> {
            let bounds = self.plan.region.grid.bounds_of(tile)?;
            if bounds.is_none_or(|bounds| tracer.changes_nothing_in(bounds)) {
                return Ok(false);
            }
            let request = request_of(tile)?;
            let is_cached = field.entry(&request).is_some_and(|(path, _)| path.exists());
            Ok(!is_cached && request.iter().any(Option::is_some))
        };
        let needs: Vec<bool> = tiles.par_iter().map(needs_tracing).collect::<Result<_>>()?;
        let missing = Vec::from_iter(
            tiles
                .iter()
                .zip(needs)
                .filter_map(|it| it.1.then_some(it.0)),
        );
        if missing.is_empty() {
            if field.cache_folder.is_some() {
                progress.begin("Taking nearshore waves from the cache", 0);
            }
            return Ok(());
        }

        progress.begin("Tracing waves to the coast", missing.len() as u64);
        missing
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|tile| {
                let traced = field.trace_and_store(tracer, &request_of(tile)?)?;
                field.keep(tile, Some(Arc::new(traced)));
                progress.advance(1);
                Ok(())
            })
    }

    /// The waves of a block's cells, unless none can differ from what interpolation gives.
    ///
    /// They come from the run's tiles. Cells that those lack, as past the region, are traced now.
    pub(super) fn block_waves(&self, block: &CellBlock) -> Result<Option<BlockWaves<'a>>> {
        let Some((tracer, field)) = self.nearshore() else {
            return Ok(None);
        };
        let is_wanted = |index: usize| {
            block.is_inside[index] && block.ground.surface[index] == Some(Surface::Sea)
        };
        if !(0..block.tile.len()).any(is_wanted) || tracer.changes_nothing_in(block.bounds) {
            return Ok(None);
        }

        let mut waves = BlockWaves {
            coast: tracer.coast,
            sources: Vec::new(),
            recipes: vec![(Recipe::Unwanted, 0); block.tile.len()],
        };
        for tile in self
            .plan
            .region
            .grid
            .whole()
            .parts_meeting(&block.tile, SIDE)
        {
            let Some(traced) = self.tile_at_hand(tracer, field, &tile)? else {
                continue;
            };
            for (cell, recipe) in block.tile.cells().zip(&mut waves.recipes) {
                if let Some(index) = tile.index_of(cell) {
                    *recipe = (traced.recipes[index], waves.sources.len());
                }
            }
            waves.sources.push(traced);
        }

        let mut request = vec![None; block.tile.len()];
        for (index, LonLat { lon, lat }) in block.places.centres().enumerate() {
            if waves.recipes[index].0 == Recipe::Unwanted && is_wanted(index) {
                waves.recipes[index].0 = Recipe::NoWaves;
                if field.served.contains(lon, lat) {
                    request[index] = Some(tracer.coast.on_first_lap(block.ground.node[index]));
                }
            }
        }
        if request.iter().any(Option::is_some) {
            let traced = match field.load(&request) {
                Some(traced) => traced,
                None => field.trace_and_store(tracer, &request)?,
            };
            for (index, _) in request.iter().enumerate().filter(|it| it.1.is_some()) {
                waves.recipes[index] = (traced.recipes[index], waves.sources.len());
            }
            waves.sources.push(Arc::new(traced));
        }
        Ok(Some(waves))
    }

    /// A tile's waves, if they are in memory or in the cache.
    fn tile_at_hand(
        &self,
        tracer: Tracer,
        field: &NearshoreField,
        tile: &Tile,
    ) -> Result<Option<Arc<TracedCells>>> {
        if let Some(traced) = field.tiles().get(&tile.first_cell()) {
            return Ok(traced.clone());
        }
        if field.cache_folder.is_none() {
            return Ok(None);
        }
        let request = sea_cells_of(self.plan, tracer.coast, tile, field.served)?;
        let traced = field.load(&request).map(Arc::new);
        field.keep(tile, traced.clone());
        Ok(traced)
    }
}
