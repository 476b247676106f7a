//! What a bathymetry's zeros, sentinels and empty cells stand for.
//!
//! The cells around such an area tell: the sea shoals toward land, while a clip or a gap cuts
//! through water of any depth.

use super::sample::RimCell;
use super::{Bathymetry, ReliefSample};
use crate::error::Result;
use crate::grid::earth;
use crate::input::measure::SENTINELS;
use crate::text::{Notice, notices};

/// Zeros that fill less than this share of the sample are the ordinary cells at sea level.
const MIN_ZERO_SHARE: f64 = 0.005;
/// Zeros that fill this share are more than the banks and atolls of an old grid such as ETOPO5.
const MIN_BLENDED_ZERO_SHARE: f64 = 0.05;
/// South of this, such a grid has its ice shelves at 0, over deep water.
const ANTARCTIC_LAT: f64 = -60.0;
/// North of this, it has some steep islands at 0, so more evidence is needed.
const ARCTIC_LAT: f64 = 65.0;
/// Fewer cells of a rim than this show nothing.
const MIN_RIM_CELLS: usize = 8;
/// A floor is level if it changes by less than this share of its depth from cell to cell.
const LEVEL_SHARE: f32 = 0.2;
/// A rim is nearly all of one kind of cell from this share on.
const NEARLY_ALL: f64 = 0.9;
/// A kind of cell that makes up this share of a rim is more than a few steep or shallow spots.
const NOTABLE_SHARE: f64 = 0.15;
/// Land may have up to this share of its rim in open water.
const MAX_OPEN_SHARE_OF_LAND: f64 = 0.02;
/// Tidal flats and the water at a beach lie within this height of sea level.
const BEACH_M: f32 = 10.0;
/// Beside a deep sea, water at a shore has at most this share of the median depth.
const SHORE_SHARE_OF_MEDIAN: f32 = 0.15;
/// Shallower water is never taken for open water.
const MIN_OPEN_DEPTH_M: f32 = 20.0;
/// The depth at which a continental shelf ends.
const SHELF_DEPTH_M: f32 = 200.0;
/// The flank of a volcanic island falls about this steeply.
const STEEP_SLOPE: f32 = 0.15;
/// A sentinel is this many times as common as the mean of the whole metres around it.
const SENTINEL_EXCESS: usize = 8;
/// Those metres reach this far on each side of it.
const SENTINEL_SURROUNDINGS_M: f32 = 10.0;
/// The cells around a sentinel differ from it by more than this, and those around a lake do not.
const SENTINEL_JUMP_M: f32 = 80.0;
/// Few trenches are deeper than this, and no summit is higher.
const EXTREME_M: f32 = 9000.0;
/// A trench that deep has flanks below this, where the abyssal plains end.
const TRENCH_M: f32 = 7000.0;

notices! {
    fn empty_cells_are_land() -> Assumption {
        en: "the sea shoals toward its empty cells, so they are taken to be flat land at sea level",
        es: "el mar se hace somero hacia sus celdas vacías, así que se toman como tierra plana al \
             nivel del mar",
    }

    fn empty_cells_may_be_sea() -> Caveat {
        en: "its empty cells are taken to be land, as in any grid of depths, but they border on \
             deep water. If they are gaps or a clip, the shore is false: give `inputs.coastline`",
        es: "sus celdas vacías se toman como tierra, como en toda malla de profundidades, pero \
             lindan con aguas profundas. Si son huecos o un recorte, la costa es falsa: \
             proporcione `inputs.coastline`",
    }
}

/// How many cells of each kind border on an area.
#[derive(Default)]
struct Rim {
    /// Water of any depth, and beaches.
    all: usize,
    /// Beaches, and water as shallow as at a shore.
    shore: usize,
    /// Those, and all other water that is well above the sea's median depth.
    shoal: usize,
    /// Water too deep to lie at a shore.
    open: usize,
    /// Open water whose floor runs level up to the area, and does not rise as to a bank or a reef.
    cut: usize,
}

impl Rim {
    fn of(
        bathymetry: &Bathymetry,
        sample: &ReliefSample,
        is_inside: impl Fn(f32) -> bool,
    ) -> Result<Self> {
        let mut rim = Self::default();
        let Some(median_m) = sample.median_depth_m() else {
            return Ok(rim);
        };
        let cell_km = bathymetry.source_grid().y.step() * earth::MEAN_KM_PER_DEGREE;
        let steepest_m = SHELF_DEPTH_M + STEEP_SLOPE * (1000.0 * cell_km) as f32;
        let shoal_m = steepest_m.min(median_m / 2.0);
        let shore_m = BEACH_M.max(SHORE_SHARE_OF_MEDIAN * median_m).min(shoal_m);
        let open_m = shoal_m.max(MIN_OPEN_DEPTH_M);

        for cell in sample.rim(bathymetry, is_inside)? {
            let elevation_m = cell.elevation_m;
            let is_level = (cell.beyond_m - elevation_m).abs() < LEVEL_SHARE * -elevation_m;
            if elevation_m <= BEACH_M {
                rim.all += 1;
                rim.shore += usize::from(-elevation_m <= shore_m);
                rim.shoal += usize::from(-elevation_m <= shoal_m);
                rim.open += usize::from(-elevation_m > open_m);
                rim.cut += usize::from(-elevation_m > open_m && is_level);
            }
        }
        Ok(rim)
    }

    fn share(&self, cells: usize) -> f64 {
        cells as f64 / self.all.max(1) as f64
    }
}

/// Fails if a wide area of exact zeros borders on deep water, where it would be a false shore.
pub(super) fn refuse_zeros(bathymetry: &Bathymetry, sample: &ReliefSample) -> Result<()> {
    let zero_share = sample.count(|z| z == 0.0) as f64 / sample.values().count().max(1) as f64;
    if zero_share <= MIN_ZERO_SHARE {
        return Ok(());
    }
    // A made-up study may have land at 0 beside a flat floor, and then has no other land.
    if sample.has_flat_floor() && sample.count(|z| z > 0.0) == 0 {
        return Ok(());
    }

    let rim = Rim::of(bathymetry, sample, |z| z == 0.0)?;
    let lat = sample.bounds().middle().lat;
    let min_share = if lat > ARCTIC_LAT { 0.5 } else { NOTABLE_SHARE };
    let is_cut = rim.cut >= MIN_RIM_CELLS && rim.share(rim.cut) >= min_share;
    // A reprojection blends the last cell with the zeros, so that the floor seems to rise.
    let is_all_open = rim.open >= MIN_RIM_CELLS
        && rim.share(rim.open) >= NEARLY_ALL
        && zero_share >= MIN_BLENDED_ZERO_SHARE;
    if lat < ANTARCTIC_LAT || !(is_cut || is_all_open) {
        return Ok(());
    }
    Err(bathymetry.error(
        "a wide area holds exactly 0 right beside deep water, as a clip or a reprojection leaves \
         it, and would be taken for land. Add `missing_value = 0` to this input; if some of that \
         area is land, give `inputs.coastline` too",
    ))
}

/// Fails if a number such as -9999 stands apart from the relief around it.
pub(super) fn refuse_sentinels(bathymetry: &Bathymetry, sample: &ReliefSample) -> Result<()> {
    for stored in SENTINELS {
        let sentinel_m = bathymetry.field.convert(stored);
        if sentinel_m.abs() > SENTINEL_JUMP_M && is_fill(bathymetry, sample, sentinel_m)? {
            return Err(bathymetry.error(&format!(
                "it holds exactly {stored} in cells that stand apart from the relief around them, \
                 and does not declare that as a fill value. Add `missing_value = {stored}` to this \
                 input"
            )));
        }
    }
    Ok(())
}

fn is_fill(bathymetry: &Bathymetry, sample: &ReliefSample, sentinel_m: f32) -> Result<bool> {
    let is_sentinel = |z: f32| (z - sentinel_m).abs() < 1e-6 * sentinel_m.abs();
    let hits = sample.count(is_sentinel);
    if hits == 0 {
        return Ok(false);
    }

    let near = sample.count(|z| (z - sentinel_m).abs() <= SENTINEL_SURROUNDINGS_M) - hits;
    if hits * (2.0 * SENTINEL_SURROUNDINGS_M) as usize <= SENTINEL_EXCESS * near {
        return Ok(false);
    }
    // Even one cell is a fill if it lies far below all the rest.
    let others = sample.count(|z| !z.is_nan()) - hits;
    let extremes = sample.count(|z| z.abs() > TRENCH_M);
    if sentinel_m.abs() > EXTREME_M && extremes == hits && others > 0 {
        return Ok(true);
    }

    let mut rim = sample.rim(bathymetry, is_sentinel)?;
    rim.retain(|cell| !cell.elevation_m.is_nan());
    let is_jump = |cell: &&RimCell| (cell.elevation_m - sentinel_m).abs() > SENTINEL_JUMP_M;
    let jumps = rim.iter().filter(is_jump).count();
    Ok(jumps >= MIN_RIM_CELLS && 2 * jumps > rim.len())
}

/// Whether the empty cells are land, and the notice that says so where that is a guess.
///
/// It fails if some seem to be land and others not, unless a coastline settles where the shore is.
pub(super) fn judge_empty_cells(
    bathymetry: &Bathymetry,
    sample: &ReliefSample,
    has_coastline: bool,
) -> Result<(bool, Option<Notice>)> {
    let counts_down = bathymetry.sign.counts_down;
    if sample.count(f32::is_nan) == 0 {
        return Ok((counts_down, None));
    }
    let rim = Rim::of(bathymetry, sample, f32::is_nan)?;
    if counts_down && rim.share(rim.open) <= NOTABLE_SHARE {
        return Ok((true, None));
    }

    // A file that draws most of its shore with elevations has left its empty cells for other ends.
    let mut beside_land = sample.rim(bathymetry, |z| z >= 0.0)?;
    beside_land.retain(|cell| cell.elevation_m < 0.0);
    let own_shore = beside_land.len();
    let shoals_all_round = rim.share(rim.open) <= MAX_OPEN_SHARE_OF_LAND;
    if shoals_all_round && rim.share(rim.shore) >= 0.5 && 2 * rim.shore >= own_shore {
        return Ok((true, Some(empty_cells_are_land())));
    }
    if has_coastline {
        return Ok((false, None));
    }

    let has_shore = rim.share(rim.shore) >= NOTABLE_SHARE && rim.shore > own_shore;
    let mostly_shoals = rim.share(rim.shoal) >= 0.5 && rim.shoal > own_shore;
    if has_shore || mostly_shoals {
        return Err(bathymetry.error(
            "the sea shoals toward some of its empty cells, as it does toward land, while others \
             border on deeper water, as a clip or a gap does. So it does not tell where the shore \
             is. Under [inputs], add `coastline = \"…\"` with polygons of the land",
        ));
    }
    if counts_down && own_shore == 0 {
        return Ok((true, Some(empty_cells_may_be_sea())));
    }
    Ok((false, None))
}
