//! A window of the bathymetry as rays read it: the speed of each period, and how far to stride.

use super::depths::{Floor, PeriodTables};
use super::{PERIOD_COUNT, RayModel};
use crate::grid::{NodeIndex, Window};
use crate::numerics::vectorised;

/// A window must reach this many cells past the furthest that a ray can go, and past the file.
pub(crate) const SEABED_MARGIN_CELLS: i64 = 40;
/// A stride is from 2⁰ to 2⁵ cells.
const MAX_STRIDE_POWER: u32 = 5;
/// In place of a stride, these say that a ray stops in the cell.
pub(super) const ON_LAND: u32 = 6;
pub(super) const OFF_THE_DATA: u32 = 7;
pub(super) const STRIDE_BITS: u32 = 3;
/// A one in the lowest bit of each period's stride.
const EACH_PERIOD: u32 = 0o111_111;
pub(super) const FLOOR_SHIFT: u32 = u32::BITS - Floor::BITS;

/// A cell's floor and the stride of each period, in one word so that a ray needs one read.
#[derive(Debug, Clone, Copy)]
pub(super) struct SeabedCell(pub(super) u32);

impl SeabedCell {
    #[inline(always)]
    pub(super) fn floor_code(self) -> u32 {
        self.0 >> FLOOR_SHIFT
    }

    /// The power of two of the stride, or else [`ON_LAND`] or [`OFF_THE_DATA`].
    #[inline(always)]
    pub(super) fn stride_power(self, period: usize) -> u32 {
        (self.0 >> (STRIDE_BITS * period as u32)) & ((1 << STRIDE_BITS) - 1)
    }
}

/// Every list in it has an entry for each cell of the window, row by row from the south.
pub(crate) struct Seabed {
    pub(super) window: Window,
    /// The part of the window that the bathymetry has.
    pub(super) in_file: Window,
    pub(super) cells: Vec<SeabedCell>,
    /// For each period, the slowness as its table gives it. The low half of a word is the cell's
    /// own, and the high half that of the cell to its north, so two words hold a square of four.
    pub(super) slowness: [Vec<u32>; PERIOD_COUNT],
}

impl Seabed {
    /// `floors` are those of `in_file`, which is the part of `window` that the bathymetry has.
    pub(crate) fn new(
        model: &RayModel,
        window: Window,
        in_file: &Window,
        floors: &[Floor],
    ) -> Self {
        let periods = model.periods();
        let mut codes = padded(&window, in_file, floors);
        let mut cells = vectorised(
            #[inline(always)]
            || with_strides(periods, &mut codes, window.width()),
        );
        for (cells, row) in cells.chunks_mut(window.width()).zip(window.rows.clone()) {
            let mut on_file = 0..0;
            if in_file.rows.contains(&row) {
                let first = (in_file.columns.start - window.columns.start) as usize;
                on_file = first..first + in_file.width();
            }
            let (before, rest) = cells.split_at_mut(on_file.start);
            for cell in before.iter_mut().chain(&mut rest[on_file.len()..]) {
                cell.0 |= OFF_THE_DATA * EACH_PERIOD;
            }
        }

        let mut own = vec![0; codes.len() + window.width()];
        let slowness = std::array::from_fn(|period| {
            let table = &periods[period].slowness;
            for (own, &code) in own.iter_mut().zip(&codes) {
                *own = table[usize::from(code) % table.len()];
            }
            let with_northern = own.iter().zip(&own[window.width()..]);
            let pair = |(&own, &northern)| u32::from(own) | (u32::from(northern) << u16::BITS);
            with_northern.map(pair).collect()
        });
        Self {
            window,
            in_file: in_file.clone(),
            cells,
            slowness,
        }
    }

    /// The place in the lists of a node of the window.
    #[inline]
    pub(super) fn index_of(&self, node: NodeIndex) -> usize {
        self.window.index_of(node)
    }

    /// The stride of the longest period, in cells. It is `None` where there is no sea.
    #[inline]
    pub(crate) fn stride(&self, node: NodeIndex) -> Option<i64> {
        let power = self.cells[self.index_of(node)].stride_power(PERIOD_COUNT - 1);
        (power <= MAX_STRIDE_POWER).then_some(1 << power)
    }

    pub(crate) fn depth_m(&self, node: NodeIndex) -> f32 {
        Floor(self.cells[self.index_of(node)].floor_code() as u16).depth_m()
    }
}

/// The codes of the floors over the whole window. Past the file, each repeats the one at its edge.
fn padded(window: &Window, in_file: &Window, floors: &[Floor]) -> Vec<u16> {
    let before = (in_file.columns.start - window.columns.start) as usize;
    let after = (window.columns.end - in_file.columns.end) as usize;

    let mut codes = Vec::with_capacity(window.len());
    for row in window.rows.clone() {
        let file_row = row.clamp(in_file.rows.start, in_file.rows.end - 1) - in_file.rows.start;
        let floors = &floors[file_row as usize * in_file.width()..][..in_file.width()];
        codes.extend(std::iter::repeat_n(floors[0].0, before));
        codes.extend(floors.iter().map(|floor| floor.0));
        codes.extend(std::iter::repeat_n(floors[floors.len() - 1].0, after));
    }
    codes
}

/// Finds each cell's strides, and then gives the cells of unknown depth that of the water beside
/// them, so that the rim of a hole in the data bends no ray.
///
/// The phase speed rises with the depth. So a square is smooth by its least and greatest depths,
/// and those of each square come from the squares of half its size.
#[inline(always)]
fn with_strides(periods: &[PeriodTables], codes: &mut [u16], width: usize) -> Vec<SeabedCell> {
    let mut cells = Vec::from_iter(codes.iter().map(|&code| without_strides(Floor(code))));
    let mut least = codes.to_vec();
    let mut greatest = codes.to_vec();
    let mut spare = codes.to_vec();

    for power in 0..=MAX_STRIDE_POWER {
        let growth = (1usize << power).div_ceil(2);
        for distance in [growth, growth * width] {
            widen(&mut least, &mut spare, distance, u16::min);
            widen(&mut greatest, &mut spare, distance, u16::max);
        }
        if power > 0 {
            double_strides(periods, &mut cells, &least, &greatest);
        }
        if power == 1 {
            for (code, &deepest_nearby) in codes.iter_mut().zip(&greatest) {
                let is_unknown = *code == Floor::UNKNOWN.0;
                *code = if is_unknown { deepest_nearby } else { *code };
            }
        }
    }
    cells
}

#[inline(always)]
fn without_strides(floor: Floor) -> SeabedCell {
    let stop = match floor {
        Floor::LAND => ON_LAND,
        Floor::UNKNOWN => OFF_THE_DATA,
        _ => 0,
    };
    SeabedCell((u32::from(floor.0) << FLOOR_SHIFT) | (stop * EACH_PERIOD))
}

/// Combines each value with those that lie `distance` before and after it in the list.
///
/// At the window's sides that takes in another row, which spoils only its margin.
#[inline(always)]
fn widen(
    values: &mut Vec<u16>,
    spare: &mut Vec<u16>,
    distance: usize,
    combine: impl Fn(u16, u16) -> u16,
) {
    let before = values.iter();
    let own = values[distance..].iter();
    let after = values[2 * distance..].iter();
    for (widened, ((&before, &own), &after)) in
        (spare[distance..].iter_mut()).zip(before.zip(own).zip(after))
    {
        *widened = combine(combine(before, own), after);
    }
    std::mem::swap(values, spare);
}

/// Doubles the stride of each period for which the depths from `least` to `greatest` are smooth.
#[inline(always)]
fn double_strides(
    periods: &[PeriodTables],
    cells: &mut [SeabedCell],
    least: &[u16],
    greatest: &[u16],
) {
    // The longest period feels the floor first. From this depth on, any floor is smooth to it.
    let longest = &periods[PERIOD_COUNT - 1].smooth_until;
    let deep = longest.partition_point(|&until| usize::from(until) < longest.len() - 1) as u16;
    let deep = deep.max(Floor::SHALLOWEST.0);
    for (cell, &least) in cells.iter_mut().zip(least) {
        cell.0 += if least >= deep { EACH_PERIOD } else { 0 };
    }

    for (cell, (&least, &greatest)) in cells.iter_mut().zip(least.iter().zip(greatest)) {
        if (Floor::SHALLOWEST.0..deep).contains(&least) {
            // Water that is smooth to one period is smooth to all shorter ones.
            let is_smooth = |it: &PeriodTables| greatest <= it.smooth_until[usize::from(least)];
            let smooth_count = periods.iter().rposition(is_smooth).map_or(0, |it| it + 1);
            cell.0 += EACH_PERIOD & ((1 << (STRIDE_BITS * smooth_count as u32)) - 1);
        }
    }
}
