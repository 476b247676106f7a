//! Weighing the valid range that a file declares against the values that it holds.
//!
//! Tools that convert, unpack or join variables leave them their earlier limits.

use std::collections::BTreeSet;
use std::ops::Range;

use ndarray::{ArrayView2, Zip};

use super::fragment::Fragment;
use super::range::is_usual_mark;
use crate::input::catalog::Catalog;
use crate::input::measure::Measure;
use crate::input::reader::{Decoding, Hyperslab, ValidLimits};
use crate::text::notices;

notices! {
    fn valid_range_ignored(variable: &str, limits: &str, values: &str) -> Assumption {
        en: "the valid range of `{variable}` ({limits}) is ignored, since it would leave out all \
             of its values ({values})",
        es: "se ignora el intervalo válido de `{variable}` ({limits}), porque excluiría todos sus \
             valores ({values})",
    }

    fn valid_range_masks_values(
        variable: &str,
        limits: &str,
        percent: f64,
        values: &str,
        command: &str
    ) -> Caveat {
        en: "the valid range of `{variable}` ({limits}) leaves out {percent:.0} % of a sample, \
             whose values look ordinary ({values}). If that range is stale, remove it with \
             `{command}`",
        es: "el intervalo válido de `{variable}` ({limits}) excluye el {percent:.0} % de una \
             muestra, cuyos valores parecen normales ({values}). Si ese intervalo es obsoleto, \
             elimínelo con `{command}`",
    }
}

/// A variable with no more values than this is judged whole.
const MAX_WHOLE_VALUES: usize = 1 << 18;
/// A field is judged by this many reads at most, however many files it has.
const PROBES: usize = 12;
/// Chunks that hold more steps than this are costly to read twice, and get fewer probes.
const MAX_CHEAP_CHUNK_STEPS: usize = 12;
const COSTLY_PROBES: usize = 3;
/// A probe of a large variable is a square of this many nodes a side.
const PROBE_SIDE: usize = 64;
/// The multiples of these roots fall evenly, and independently, along the four axes.
const AXIS_STRIDES: [f64; 4] = [0.236_068, 0.414_214, 0.732_051, 0.645_751];
/// Limits that are meant to catch faults leave out less than this share of the ordinary values.
const MAX_MASKED_SHARE: f64 = 0.02;

/// The ordinary values of a sample, by what the limits do to them.
#[derive(Default)]
struct Tally {
    kept: usize,
    masked: usize,
    /// The bits of the different values that are masked.
    masked_bits: BTreeSet<u32>,
    /// Whether some masked values could be a patch of a map, as land is.
    may_be_patch: bool,
    /// The index of the first fragment whose limits mask any.
    culprit: Option<usize>,
}

/// Lifts limits that would leave nothing, and warns of those that mask many ordinary values.
pub(super) fn weigh(catalog: &Catalog, measure: &Measure, fragments: &mut [Fragment]) {
    // A mask may hold any number, so none of its values is known to be ordinary.
    if measure.max.is_infinite() {
        return;
    }
    let tally = Tally::of(measure, fragments);
    let Some(culprit) = tally.culprit.map(|index| &fragments[index]) else {
        return;
    };
    let share = tally.masked as f64 / (tally.masked + tally.kept) as f64;
    let is_flag = tally.masked_bits.len() == 1 && tally.may_be_patch;
    let Some(limits) = limits_of(culprit).filter(|_| share > MAX_MASKED_SHARE && !is_flag) else {
        return;
    };

    let name = &limits.variable;
    let declared = format!("{} … {}", limits.min as f32, limits.max as f32);
    let values = tally.masked_values(culprit);
    if tally.kept > 0 {
        let command = format!("ncatted -a '^valid_,{name},d,,' IN.nc OUT.nc");
        let percent = 100.0 * share;
        catalog.note(valid_range_masks_values(
            name, &declared, percent, &values, &command,
        ));
        return;
    }
    catalog.note(valid_range_ignored(name, &declared, &values));
    for fragment in fragments {
        fragment.decoding.applies_valid_range = false;
    }
}

fn limits_of(fragment: &Fragment) -> Option<ValidLimits> {
    let member = &fragment.member;
    member.dataset.format.valid_limits(member.index)
}

/// Whether a fragment has limits that could mask a value within the physical range.
fn has_narrow_limits(measure: &Measure, fragment: &Fragment) -> bool {
    limits_of(fragment).is_some_and(|limits| {
        let ends = [limits.min, limits.max].map(|limit| fragment.decoding.unit.apply(limit) as f32);
        ends[0].min(ends[1]) > lowest_ordinary(measure) || ends[0].max(ends[1]) < measure.max
    })
}

/// A quantity without a lower limit skips its negative values as missing.
fn lowest_ordinary(measure: &Measure) -> f32 {
    if measure.min.is_finite() {
        measure.min
    } else {
        0.0
    }
}

impl Tally {
    fn of(measure: &Measure, fragments: &[Fragment]) -> Self {
        let mut limited: Vec<usize> = (0..fragments.len()).collect();
        limited.retain(|&index| has_narrow_limits(measure, &fragments[index]));
        let mut tally = Self::default();
        let Some(&first) = limited.first() else {
            return tally;
        };

        let is_costly = fragments[first].layout.chunk.steps > MAX_CHEAP_CHUNK_STEPS;
        let probes = if is_costly { COSTLY_PROBES } else { PROBES };
        let mut read_whole = None;
        for probe in 0..probes {
            let index = limited[probe * limited.len() / probes];
            if read_whole == Some(index) {
                continue;
            }
            let (slab, is_whole) = probe_slab(&fragments[index], probe);
            read_whole = is_whole.then_some(index);

            let masked_before = tally.masked;
            tally.add(measure, &fragments[index], &slab);
            if tally.masked > masked_before {
                tally.culprit.get_or_insert(index);
                tally.may_be_patch |= !is_whole;
            }
        }
        tally
    }

    /// A fault in reading is left for the run to report, since it may lie outside the region.
    fn add(&mut self, measure: &Measure, fragment: &Fragment, slab: &Hyperslab) -> Option<()> {
        let member = &fragment.member;
        let reader = member.dataset.format.open().ok()?;
        let unlimited = Decoding {
            applies_valid_range: false,
            ..fragment.decoding
        };
        let all = reader.read(member.index, slab, unlimited).ok()?;
        let valid = reader.read(member.index, slab, fragment.decoding).ok()?;

        let is_ordinary = |value: f32| {
            let stored = fragment.unconverted(value);
            let is_possible = (lowest_ordinary(measure)..=measure.max).contains(&value);
            is_possible && stored != 0.0 && !is_usual_mark(stored)
        };
        for (all, valid) in all.outer_iter().zip(valid.outer_iter()) {
            for (all, valid) in all.outer_iter().zip(valid.outer_iter()) {
                self.add_map(all, valid, is_ordinary);
            }
        }
        Some(())
    }

    fn add_map(
        &mut self,
        all: ArrayView2<f32>,
        valid: ArrayView2<f32>,
        is_ordinary: impl Fn(f32) -> bool,
    ) {
        let mut kept = 0;
        let mut masked = 0;
        Zip::from(all).and(valid).for_each(|&value, valid| {
            if !valid.is_nan() {
                kept += 1;
            } else if is_ordinary(value) {
                masked += 1;
                self.masked_bits.insert(value.to_bits());
            }
        });
        self.kept += kept;
        self.masked += masked;
        self.may_be_patch |= kept > 0 && masked > 0;
    }

    /// The span of the masked values in the unit of a `fragment`'s file.
    fn masked_values(&self, fragment: &Fragment) -> String {
        let mut lowest = f32::INFINITY;
        let mut highest = f32::NEG_INFINITY;
        for &bits in &self.masked_bits {
            let stored = fragment.unconverted(f32::from_bits(bits));
            lowest = lowest.min(stored);
            highest = highest.max(stored);
        }
        format!("{lowest:.1} … {highest:.1}")
    }
}

/// The part of a fragment that a probe reads, and whether that is all of it.
fn probe_slab(fragment: &Fragment, probe: usize) -> (Hyperslab, bool) {
    let layout = &fragment.layout;
    let lengths = [
        layout.stamps.len(),
        layout.depths_m.len().max(1),
        layout.source_grid.y.len(),
        layout.source_grid.x.len(),
    ];
    let count = lengths.into_iter().fold(1, usize::saturating_mul);
    let is_whole = count <= MAX_WHOLE_VALUES;

    // A probe of a small map takes in more steps, so that it sees more than one weather.
    let map_nodes = lengths[2].min(PROBE_SIDE) * lengths[3].min(PROBE_SIDE);
    let steps = PROBE_SIDE * PROBE_SIDE / map_nodes.max(1);
    let sides = [steps, 1, PROBE_SIDE, PROBE_SIDE];
    let along = |axis: usize| -> Range<usize> {
        let length = lengths[axis];
        let side = if is_whole {
            length
        } else {
            sides[axis].min(length)
        };
        let share = (0.5 + probe as f64 * AXIS_STRIDES[axis]).fract();
        let start = (share * (length - side + 1) as f64) as usize;
        start..start + side
    };
    let slab = Hyperslab {
        steps: along(0),
        levels: along(1),
        rows: along(2),
        columns: along(3),
    };
    (slab, is_whole)
}
