//! Whether the long-term mean of a gridded wind is one that the Earth has.
//!
//! Speeds in knots or km/h stay within the physical range of single values, and show only here.

use ndarray::{Array3, Axis as ArrayAxis};

use crate::grid::{Axis, Window};
use crate::input::series::Series;
use crate::numerics::scattered_indices;
use crate::resource::wind::{weibull_scale, wind_east, wind_north, wind_speed};
use crate::text::{Notice, notices};

notices! {
    fn mean_wind_too_high(mean_m_s: f64) -> Caveat {
        en: "its typical mean speed is about {mean_m_s:.0} m/s, which no region on Earth has. It \
             is probably in knots or km/h: if so, add `units = \"knots\"` or `units = \"km/h\"` \
             to this input",
        es: "su velocidad media típica es de unos {mean_m_s:.0} m/s, que ninguna región de la \
             Tierra alcanza. Probablemente está en nudos o en km/h: en ese caso, añada `units = \
             \"knots\"` o `units = \"km/h\"` a este insumo",
    }
}

/// The Southern Ocean and Patagonia average up to about 14 m/s at a hub's height. Summits have
/// more, but do not fill half of a map.
pub(super) const MAX_YEARLY_MEAN_M_S: f64 = 18.0;
/// Antarctica's windiest coast averages about 20 m/s, and no stormy month elsewhere has this much.
pub(super) const MAX_MEAN_M_S: f64 = 25.0;
pub(super) const ANTARCTIC_LAT: f64 = -60.0;
/// A shorter record may be that of one storm.
pub(super) const MIN_CLIMATE_DAYS: f64 = 27.0;
/// The mean of a Weibull distribution is within 2 % of this share of its scale, for k of 1.5 to 3.
pub(crate) const MEAN_PER_WEIBULL_SCALE: f64 = 0.89;

/// A record with no more steps than this is judged at more places.
const FEW_STEPS: usize = 12;
/// A longer one is first read at this many early steps, or at all of its first chunk. Only a mean
/// above [`SUSPECT_M_S`] there is followed through the record.
const EARLY_STEPS: usize = 24;
/// No more steps than a year of hours are read in a row.
const MAX_STEPS_IN_A_ROW: usize = 8784;
const SUSPECT_M_S: f64 = 12.0;
const SCATTERED_STEPS: usize = 48;
/// A grid is read whole if that decodes no more values than this.
const MAX_WHOLE_VALUES: usize = 1 << 20;
/// Otherwise squares are read at these shares of its width and height.
const SHARES: [f64; 3] = [0.5, 0.2, 0.8];
/// The nodes a side of such a square, in a record of few steps and in one of many.
const MAP_SIDE: i64 = 64;
const SERIES_SIDE: i64 = 4;

/// The warning for a series whose typical node has a mean that is out of this world.
pub(super) fn judge(series: &Series) -> Option<Notice> {
    let timeline = &series.record.timeline;
    if timeline.days() < MIN_CLIMATE_DAYS {
        return None;
    }
    let mean_m_s = long_term_mean_m_s(series)?;

    let bounds = series.source_grid.bounds();
    let is_antarctic = bounds.south.midpoint(bounds.north) < ANTARCTIC_LAT;
    let limit_m_s = if timeline.spans_a_year() && !is_antarctic {
        MAX_YEARLY_MEAN_M_S
    } else {
        MAX_MEAN_M_S
    };
    (mean_m_s > limit_m_s).then(|| mean_wind_too_high(mean_m_s))
}

/// The typical mean over the record, unless its start already shows an ordinary wind.
fn long_term_mean_m_s(series: &Series) -> Option<f64> {
    let count = series.record.timeline.steps.len();
    let first = |steps: usize| Vec::from_iter(0..steps.min(count).min(MAX_STEPS_IN_A_ROW));
    let chunk_steps = chunk_steps(series);
    let early = first(chunk_steps.max(EARLY_STEPS));
    let early_m_s = typical_mean_m_s(series, &early)?;
    if early_m_s <= SUSPECT_M_S {
        return None;
    }
    if early.len() == count {
        return Some(early_m_s);
    }

    // Each scattered step would inflate a long chunk anew.
    if chunk_steps > FEW_STEPS {
        typical_mean_m_s(series, &first(count))
    } else {
        typical_mean_m_s(series, &scattered_indices(SCATTERED_STEPS, count))
    }
}

/// How many steps are stored together. One of them costs as much to read as all.
fn chunk_steps(series: &Series) -> usize {
    series.stored_order().first().map_or(1, Vec::len)
}

/// The median, over some nodes, of the mean speed at `steps`.
fn typical_mean_m_s(series: &Series, steps: &[usize]) -> Option<f64> {
    let is_long = series.record.timeline.steps.len() > FEW_STEPS;
    let mut means = Vec::new();
    for window in windows(series, steps.len(), is_long) {
        for node in speeds(series, steps, &window)?.lanes(ArrayAxis(0)) {
            let valid = node.iter().filter(|speed| !speed.is_nan());
            let total: f64 = valid.clone().copied().map(f64::from).sum();
            // Nodes that are empty, or that a clip has set to zero, say nothing.
            if total > 0.0 {
                means.push(total / valid.count() as f64);
            }
        }
        if is_long && !means.is_empty() {
            break;
        }
    }
    means.sort_by(f64::total_cmp);
    means.get(means.len() / 2).copied()
}

fn windows(series: &Series, steps: usize, is_long: bool) -> Vec<Window> {
    let grid = &series.source_grid;
    let whole = Window {
        columns: 0..grid.x.len() as i64,
        rows: 0..grid.y.len() as i64,
    };
    if whole.len().saturating_mul(steps.max(chunk_steps(series))) <= MAX_WHOLE_VALUES {
        return vec![whole];
    }

    let side = if is_long { SERIES_SIDE } else { MAP_SIDE };
    let near = |axis: &Axis, share: f64| {
        let len = axis.len() as i64;
        let start = (share * (len - side).max(0) as f64) as i64;
        start..len.min(start + side)
    };
    let mut windows = Vec::new();
    for y_share in SHARES {
        for x_share in SHARES {
            windows.push(Window {
                columns: near(&grid.x, x_share),
                rows: near(&grid.y, y_share),
            });
        }
    }
    windows
}

/// The speeds of the record's first wind, by step, row and column.
///
/// A fault in reading is left for the run to report, since it may lie outside the region.
fn speeds(series: &Series, steps: &[usize], window: &Window) -> Option<Array3<f32>> {
    let read = |quantity| series.channel(quantity).ok()?.read(steps, window).ok();
    let first = *series.record.quantities.first()?;
    if first.height_as(wind_speed).is_some() {
        return read(first);
    }
    if first.height_as(weibull_scale).is_some() {
        return Some(read(first)? * MEAN_PER_WEIBULL_SCALE as f32);
    }
    let height_m = first.height_as(wind_east)?;
    let mut speeds = read(first)?;
    speeds.zip_mut_with(&read(wind_north(height_m))?, |east, north| {
        *east = east.hypot(*north);
    });
    Some(speeds)
}
