//! One quantity across all the files that hold it, whether they divide its time, its area or its
//! depth.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array3, ArrayView2, Axis, Zip, s};
use smallvec::SmallVec;

use super::catalog::{Catalog, Member};
use super::dataset::{Block, Decoding, FileIdentity, Layout, Picked, Reader, pick};
use super::measure::Measure;
use super::units::Affine;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::grid::{Run, SourceGrid, Window};
use crate::numerics::{bracket, min_max};
use crate::record::Timestamp;
use crate::text::notices;

notices! {
    fn twelve_files_taken_as_months(files: &str) -> Assumption {
        en: "twelve files without dates are taken as January to December, in this order: {files}",
        es: "doce archivos sin fechas se toman como los meses de enero a diciembre, en este \
             orden: {files}",
    }

    fn steps_repeated(steps: usize) -> Assumption {
        en: "{steps} time step(s) are stored more than once, as where files overlap; each counts \
             once",
        es: "{steps} paso(s) de tiempo aparecen más de una vez, como cuando los archivos se \
             traslapan; cada uno cuenta una sola vez",
    }
}

/// So many files stay open between reads.
const OPEN_FILES: usize = 4;
/// A depth this near a level is that level, in metres.
const ON_LEVEL_M: f64 = 0.01;
/// A top level no deeper than this, in metres, is the surface.
const SURFACE_M: f64 = 1.0;

struct Piece {
    member: Member,
    layout: Layout,
    decoding: Decoding,
}

/// A piece, and a step within it.
type Place = (usize, usize);

pub(super) struct Field {
    measure: Measure,
    pieces: Vec<Piece>,
    /// The nodes of all the pieces together.
    pub(super) source_grid: SourceGrid,
    pub(super) calendar: Calendar,
    /// Rising, each once.
    pub(super) stamps: Vec<Timestamp>,
    /// For each stamp, where it is stored. Where pieces overlap, the earlier one's values are
    /// kept.
    places: Vec<SmallVec<[Place; 1]>>,
    open: Mutex<Vec<(usize, Arc<dyn Reader>)>>,
}

impl Field {
    /// A field in the units that its files give, or in the input's `units` if those `apply` to it.
    pub(super) fn new(
        catalog: &Catalog,
        members: Vec<Member>,
        measure: Measure,
        apply: bool,
    ) -> Result<Arc<Self>> {
        let stated = catalog.spec.units.as_ref().filter(|_| apply);
        Self::converted(catalog, members, measure, |member| {
            measure.conversion(catalog, member, stated)
        })
    }

    /// A field whose files' values become the measure's by `unit`.
    pub(super) fn converted(
        catalog: &Catalog,
        members: Vec<Member>,
        measure: Measure,
        unit: impl Fn(&Member) -> Result<Affine>,
    ) -> Result<Arc<Self>> {
        let piece = |member: Member| {
            let layout = member
                .variable()
                .layout
                .clone()
                .map_err(|why| member.error(why))?;
            let decoding = Decoding {
                unit: unit(&member)?,
                missing_value: catalog.spec.missing_value,
            };
            Ok(Piece {
                member,
                layout,
                decoding,
            })
        };
        let mut pieces: Vec<Piece> = members.into_iter().map(piece).collect::<Result<_>>()?;
        let source_grid = joint_lattice(&pieces)?;
        let same_grid = pieces
            .iter()
            .all(|piece| piece.layout.source_grid.matches(&source_grid));
        if same_grid
            && pieces.len() == 12
            && pieces
                .iter()
                .all(|piece| *piece.layout.stamps == [Timestamp::None])
        {
            (0..).zip(&mut pieces).for_each(|(month, piece)| {
                piece.layout.stamps = Arc::from([Timestamp::Month(month)])
            });
            let names: Vec<String> = pieces
                .iter()
                .map(|piece| piece.member.file_name())
                .collect();
            catalog.note(twelve_files_taken_as_months(&names.join(", ")));
        }
        let mut by_stamp: BTreeMap<Timestamp, SmallVec<[Place; 1]>> = BTreeMap::new();
        for (index, piece) in pieces.iter().enumerate() {
            check_same_kind(&pieces[0], piece)?;
            for (step, stamp) in piece.layout.stamps.iter().enumerate() {
                by_stamp.entry(*stamp).or_default().push((index, step));
            }
        }
        let repeats = |places: &[Place]| {
            places
                .windows(2)
                .any(|pair| pieces[pair[0].0].shares_depths_with(&pieces[pair[1].0]))
        };
        let repeated: Vec<_> = by_stamp
            .iter()
            .filter(|(_, places)| same_grid && repeats(places))
            .collect();
        match repeated.first() {
            None => {}
            Some((Timestamp::At(_), _)) => catalog.note(steps_repeated(repeated.len())),
            Some((stamp, places)) => {
                let other = pieces[places[0].0].member.dataset.path.display();
                let when = stamp.describe(Calendar::Gregorian);
                return Err(pieces[places[1].0].member.error(format!(
                    "{other} holds the same grid for the same time ({when}). Name only one of them"
                )));
            }
        }
        let (stamps, places) = by_stamp.into_iter().unzip();
        Ok(Arc::new(Self {
            measure,
            calendar: pieces[0].layout.calendar,
            pieces,
            source_grid,
            stamps,
            places,
            open: Mutex::default(),
        }))
    }

    pub(super) fn first(&self) -> &Member {
        &self.pieces[0].member
    }

    pub(super) fn identities(&self) -> impl Iterator<Item = &FileIdentity> {
        self.pieces
            .iter()
            .map(|piece| &piece.member.dataset.identity)
    }

    /// All that its values depend on.
    pub(super) fn fingerprint(&self) -> String {
        let piece = |Piece {
                         member,
                         layout,
                         decoding,
                     }: &Piece| {
            format!(
                "{} {} {decoding:?} {:?}",
                member.dataset.fingerprint, member.index, layout.depths_m
            )
        };
        self.pieces.iter().map(piece).collect()
    }

    /// Where the step is first stored, and in chunks of what shape.
    pub(super) fn storage(&self, step: usize) -> (Place, &Layout) {
        let place = self.places[step][0];
        (place, &self.pieces[place.0].layout)
    }

    /// The length of a step, where its file says that it is a month or more.
    pub(super) fn hours(&self, step: usize) -> Option<f64> {
        let ((_, stored), layout) = self.storage(step);
        layout.hours.get(stored).copied()
    }

    /// Fails unless every step has the levels for `depth_m` in some file, or, without one, no more
    /// than one level.
    pub(super) fn check_depth(&self, depth_m: Option<f64>) -> Result<()> {
        let faults: Vec<Option<Error>> = self
            .pieces
            .iter()
            .map(|piece| piece.levels(depth_m).err())
            .collect();
        let source_grid = |piece: usize| &self.pieces[piece].layout.source_grid;
        for places in &self.places {
            for (piece, fault) in places
                .iter()
                .filter_map(|&(piece, _)| Some((piece, faults[piece].as_ref()?)))
            {
                let stands_in = |&(other, _): &Place| {
                    faults[other].is_none() && source_grid(other).matches(source_grid(piece))
                };
                if depth_m.is_none() || !places.iter().any(stands_in) {
                    return Err(fault.clone());
                }
            }
        }
        Ok(())
    }

    /// Up to `rows` evenly spaced rows of the first step, at the first file's top level.
    pub(super) fn sample(&self, rows: usize) -> impl Iterator<Item = Result<Array3<f32>>> {
        let (width, height) = (self.source_grid.x.len() as i64, self.source_grid.y.len());
        let top_m = self.pieces[self.places[0][0].0]
            .layout
            .depths_m
            .iter()
            .copied()
            .reduce(f64::min);
        let read = move |row: i64| {
            self.read(
                &self.source_grid,
                &Window {
                    columns: 0..width,
                    rows: row..row + 1,
                },
                &[Some(0)],
                top_m,
            )
        };
        (0..height as i64).step_by(height.div_ceil(rows)).map(read)
    }

    fn reader(&self, piece: usize) -> Result<Arc<dyn Reader>> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, reader)) = open.iter().find(|(held, _)| *held == piece) {
            return Ok(reader.clone());
        }
        let reader = self.pieces[piece].member.dataset.format.open()?;
        open.truncate(OPEN_FILES - 1);
        open.insert(0, (piece, reader.clone()));
        Ok(reader)
    }

    /// The values at `steps` in a `window` of `source_grid`, by step, row and column. A step that is
    /// `None` stays NaN.
    pub(super) fn read(
        &self,
        source_grid: &SourceGrid,
        window: &Window,
        steps: &[Option<usize>],
        depth_m: Option<f64>,
    ) -> Result<Array3<f32>> {
        self.read_rows(source_grid, window, steps, depth_m, false)
    }

    /// The same, with the rows from north to south if `southward`.
    pub(super) fn read_rows(
        &self,
        source_grid: &SourceGrid,
        window: &Window,
        steps: &[Option<usize>],
        depth_m: Option<f64>,
        southward: bool,
    ) -> Result<Array3<f32>> {
        let mut by_piece: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
        for (at, step) in steps.iter().enumerate() {
            for &(piece, stored) in step.iter().flat_map(|&step| &self.places[step]) {
                by_piece.entry(piece).or_default().push((stored, at));
            }
        }
        let (size, is_alone) = (
            (steps.len(), window.height(), window.width()),
            by_piece.len() == 1,
        );
        let mut values = None;
        for (index, mut wanted) in by_piece {
            let piece = &self.pieces[index];
            // `check_depth` has seen to it that another piece has the levels that this one lacks.
            let Ok((levels, share)) = piece.levels(depth_m) else {
                continue;
            };
            wanted.sort_unstable();
            for (rows, columns) in piece.runs(source_grid, window) {
                for run in wanted.chunk_by(|a, b| b.0 - a.0 <= 2) {
                    let first = run[0].0;
                    let steps = first..run[run.len() - 1].0 + 1;
                    let block = Block {
                        steps,
                        levels: levels.clone(),
                        rows: rows.stored.clone(),
                        columns: columns.stored.clone(),
                    };
                    let mut read =
                        self.reader(index)?
                            .read(piece.member.index, &block, piece.decoding)?;
                    self.check_range(piece, read.as_slice_memory_order().unwrap_or_default())?;
                    // As a rule one read holds all that is wanted, and need not be copied.
                    let is_all = is_alone
                        && read.dim() == (size.0, 1, size.1, size.2)
                        && read.is_standard_layout()
                        && !columns.reversed;
                    if is_all && run.iter().copied().eq((first..).zip(0..size.0)) {
                        return Ok(turned_over(
                            read.remove_axis(Axis(1)),
                            rows.reversed != southward,
                        ));
                    }
                    let values = values.get_or_insert_with(|| Array3::from_elem(size, f32::NAN));
                    for (axis, _) in [(2, &rows), (3, &columns)]
                        .into_iter()
                        .filter(|(_, run)| run.reversed)
                    {
                        read.invert_axis(Axis(axis));
                    }
                    for &(stored, at) in run {
                        let level = |level: usize| read.slice(s![stored - first, level, .., ..]);
                        let target = values.slice_mut(s![at, rows.at.clone(), columns.at.clone()]);
                        fill(target, level(0), level(levels.len() - 1), share);
                    }
                }
            }
        }
        Ok(turned_over(
            values.unwrap_or_else(|| Array3::from_elem(size, f32::NAN)),
            southward,
        ))
    }

    /// The first step's stored value under each place.
    pub(super) fn read_places(&self, places: &[(f64, f64)]) -> Result<Picked> {
        if let [piece] = &self.pieces[..]
            && let Some(picked) =
                self.reader(0)?
                    .read_places(piece.member.index, 0, places, piece.decoding)
        {
            return picked;
        }
        let SourceGrid { x, y } = &self.source_grid;
        let node = |&(lon, lat): &(f64, f64)| {
            Some((
                y.nearest(lat)? as usize,
                x.nearest(lon)?.rem_euclid(x.len() as i64) as usize,
            ))
            .filter(|_| !lon.is_nan())
        };
        pick(&places.iter().map(node).collect::<Vec<_>>(), |nodes| {
            let [rows, columns] = nodes.map(|range| range.start as i64..range.end as i64);
            Ok(self
                .read(
                    &self.source_grid,
                    &Window { columns, rows },
                    &[Some(0)],
                    None,
                )?
                .remove_axis(Axis(0)))
        })
    }

    fn check_range(&self, piece: &Piece, values: &[f32]) -> Result<()> {
        let Measure {
            name,
            unit,
            max: high,
            hint,
            ..
        } = self.measure;
        let what = name.english();
        let outside = |value: &f32| !self.measure.allows(*value);
        // Without an early exit the test vectorises.
        if crate::numerics::vectorised(
            #[inline(always)]
            || {
                values
                    .iter()
                    .fold(0, |count, value| count | u32::from(outside(value)))
            },
        ) == 0
        {
            return Ok(());
        }
        let value = values.iter().copied().find(outside).unwrap_or_default();
        let Affine { scale, offset } = piece.decoding.unit;
        let stored = ((f64::from(value) - offset) / scale) as f32;
        Err(piece.member.error(format!(
            "it holds {stored}, which gives a {what} of {value} {symbol}, outside the physical range (up to {high}). {hint}If its unit is not {assumed}, \
             add `units = \"…\"` to this input; if that value marks missing data, add `missing_value = {stored}`; if it is packed, restore its scale_factor",
            symbol = unit.symbol(),
            assumed = piece.member.variable().units.as_deref().unwrap_or(unit.symbol()),
        )))
    }
}

/// With the rows of each map reversed, if it `is_wanted`. The values are in standard layout, and
/// stay so.
fn turned_over(mut values: Array3<f32>, is_wanted: bool) -> Array3<f32> {
    let (_, height, width) = values.dim();
    let all = values
        .as_slice_mut()
        .filter(|all| is_wanted && !all.is_empty());
    for map in all
        .into_iter()
        .flat_map(|all| all.chunks_mut(height * width))
    {
        let (top, bottom) = map.split_at_mut(height / 2 * width);
        top.chunks_mut(width)
            .zip(bottom.rchunks_mut(width))
            .for_each(|(upper, lower)| upper.swap_with_slice(lower));
    }
    values
}

/// Gives the nodes that have no value yet the one `share` of the way between two levels.
fn fill(
    target: ndarray::ArrayViewMut2<f32>,
    first: ArrayView2<f32>,
    second: ArrayView2<f32>,
    share: f32,
) {
    Zip::from(target)
        .and(first)
        .and(second)
        .for_each(|kept, &first, &second| {
            *kept = if kept.is_nan() {
                first + share * (second - first)
            } else {
                *kept
            };
        });
}

impl Piece {
    fn shares_depths_with(&self, other: &Self) -> bool {
        let [own, other] =
            [self, other].map(|piece| min_max(piece.layout.depths_m.iter().copied()));
        self.layout.depths_m.is_empty() || own.0.max(other.0) < own.1.min(other.1) || own == other
    }

    /// The one or two levels around `depth_m`, and its share of the way from the first to the
    /// second.
    fn levels(&self, depth_m: Option<f64>) -> Result<(std::ops::Range<usize>, f32)> {
        let stored = &self.layout.depths_m;
        let Some(depth_m) = depth_m else {
            let several = || {
                self.member.error(format!(
                    "it has {} levels, where one is expected. Keep only that one",
                    stored.len()
                ))
            };
            return if stored.len() <= 1 {
                Ok((0..1, 0.0))
            } else {
                Err(several())
            };
        };
        if stored.is_empty() {
            return Err(self.member.error(
                "it has no depth axis. Give a product with depth levels, not a surface field",
            ));
        }
        let (top, bottom) = min_max(stored.iter().copied());
        let depth_m = if top <= SURFACE_M {
            depth_m.max(top)
        } else {
            depth_m
        };
        if let Some(level) = stored
            .iter()
            .position(|level| (level - depth_m).abs() <= ON_LEVEL_M)
        {
            return Ok((level..level + 1, 0.0));
        }
        if !(top..=bottom).contains(&depth_m) {
            return Err(self.member.error(format!(
                "its levels run from {top:.1} to {bottom:.1} m, and {depth_m} m is needed; values are never extrapolated. \
                 Download levels on both sides of that depth (GLORYS needs 1063 m for 1000 m), or change `resource.cold_depth_m` or `resource.warm_depth_m`"
            )));
        }
        let sign = if stored[0] == top { 1.0 } else { -1.0 };
        let (first, _, share) = bracket(
            &stored.iter().map(|level| sign * level).collect::<Vec<_>>(),
            sign * depth_m,
        );
        Ok((first..first + 2, share as f32))
    }

    /// The stretches of rows and columns in which it holds part of `window`.
    fn runs(&self, source_grid: &SourceGrid, window: &Window) -> Vec<(Run, Run)> {
        let own = &self.layout.source_grid;
        let along =
            |joint: &crate::grid::Axis, own: &crate::grid::Axis, indices: &std::ops::Range<i64>| {
                let offset = joint.offset_of(own).unwrap_or_default();
                let period = if joint.wraps() {
                    joint.len() as i64
                } else {
                    i64::MAX
                };
                own.runs(
                    indices
                        .clone()
                        .map(|index| (index - offset).rem_euclid(period)),
                )
            };
        let columns = along(&source_grid.x, &own.x, &window.columns);
        let rows = along(&source_grid.y, &own.y, &window.rows);
        rows.into_iter()
            .flat_map(|rows| {
                columns
                    .iter()
                    .map(move |columns| (rows.clone(), columns.clone()))
            })
            .collect()
    }
}

fn joint_lattice(pieces: &[Piece]) -> Result<SourceGrid> {
    pieces[1..]
        .iter()
        .try_fold(pieces[0].layout.source_grid.clone(), |joint, piece| {
            let own = &piece.layout.source_grid;
            let union = joint.x.union(&own.x).zip(joint.y.union(&own.y));
            union
                .map(|(x, y)| SourceGrid { x, y })
                .ok_or_else(|| mismatch(&piece.member, own, &pieces[0].member, &joint))
        })
}

/// The error for two variables that must share a grid and do not.
pub(super) fn mismatch(
    member: &Member,
    source_grid: &SourceGrid,
    other: &Member,
    other_lattice: &SourceGrid,
) -> Error {
    member.error(format!(
        "its grid ({source_grid}) does not line up with that of `{}` in {} ({other_lattice}). Name the files of one product, downloaded with the same area and resolution",
        other.variable().name,
        other.dataset.path.display()
    ))
}

/// Dates, months of a climatology and timeless means cannot be put in one order.
fn check_same_kind(first: &Piece, piece: &Piece) -> Result<()> {
    let kind = |piece: &Piece| match piece.layout.stamps[0] {
        Timestamp::None => "a mean with no date".to_owned(),
        Timestamp::Month(_) => "months of a climatology".to_owned(),
        Timestamp::At(_) => format!("dates in the {:?} calendar", piece.layout.calendar),
    };
    if kind(first) == kind(piece) {
        return Ok(());
    }
    let other = first.member.dataset.path.display();
    Err(piece.member.error(format!(
        "it holds {}, and {other} holds {}. Name files of one kind only",
        kind(piece),
        kind(first)
    )))
}
