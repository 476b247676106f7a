//! The second opinion on a bathymetry: on its depths, and on where it has land.
//!
//! The heights of land are not compared, since many files flatten them or leave them out.

use super::misplacement::Misplacement;
use super::verdict::{Candidate, Comparison, Fit, Tally, count_cells};
use crate::atlas::{self, RELIEF_STEP_DEG};
use crate::grid::{Bounds, LonLat};
use crate::input::units::{METRES_PER_FATHOM, METRES_PER_FOOT};
use crate::input::{Bathymetry, ReliefSample, outlines};
use crate::text::{Figure, Notice, Text, TextBuf, text};

const PROBES: usize = 400;
/// A sample in fewer of the atlas's cells may all lie in a canyon, or on an island, that it lacks.
const MIN_CELLS: usize = 25;
/// Such a sample is held against the atlas this many nodes around. Any other takes one.
const SMALL_REACH_NODES: f64 = 3.0;
/// A depth is off if it lies beyond the atlas's around it by this factor and these metres.
const OFF: (f64, f64) = (1.25, 10.0);
const GROSS: (f64, f64) = (1.5, 50.0);
/// Fjords, which are narrower than a cell, lie poleward of this and among land this high.
const FJORD_LAT: f64 = 41.0;
const FJORD_WALL_M: f64 = 100.0;
/// The deepest, such as the Sognefjord and the Messier Channel, are a little shallower than this.
const MAX_FJORD_DEPTH_M: f64 = 1500.0;
/// Beyond this, reliefs differ in whether they show the ice or what lies below it.
const ANTARCTIC_LAT: f64 = -63.0;
/// Real reliefs in their true place correlate better than this with the atlas.
const MIN_CORRELATION: f64 = 0.9;
/// Any depths fit a shallow sea once they are shrunk enough, so a unit must keep the pattern too.
const MIN_UNIT_CORRELATION: f64 = 0.5;
/// A shift in longitude is looked for with this many probes.
const SHIFT_PROBES: usize = 48;

/// A unit that a file may really be in.
struct TrueUnit {
    /// What turns the values as they were read into metres.
    factor: f64,
    name: Text,
    spelling: &'static str,
}

const TRUE_UNITS: [TrueUnit; 6] = [
    TrueUnit::new(METRES_PER_FOOT, "feet", "pies", "ft"),
    TrueUnit::new(METRES_PER_FATHOM, "fathoms", "brazas", "fathoms"),
    TrueUnit::new(1000.0, "kilometres", "kilómetros", "km"),
    // These are metres that are marked as something else.
    TrueUnit::new(1.0 / METRES_PER_FOOT, "metres", "metros", "m"),
    TrueUnit::new(1.0 / METRES_PER_FATHOM, "metres", "metros", "m"),
    TrueUnit::new(100.0, "metres", "metros", "m"),
];

impl TrueUnit {
    const fn new(factor: f64, en: &'static str, es: &'static str, spelling: &'static str) -> Self {
        Self {
            factor,
            name: Text::new(en, es),
            spelling,
        }
    }
}

/// Some cells of a bathymetry, each with its elevation.
struct Probes {
    cells: Vec<(LonLat, f64)>,
    /// How far around a place the atlas is looked at.
    reach_deg: f64,
    is_small: bool,
}

pub(super) fn judge(bathymetry: &Bathymetry, sample: &ReliefSample) -> Option<Notice> {
    // The atlas measures from sea level, and has the beds of few lakes.
    if bathymetry
        .water_level()
        .is_some_and(|level| level.level_m != 0.0)
    {
        return None;
    }
    let probes = Probes::of(bathymetry, sample);
    let candidates = || {
        if sample.has_flat_floor() && sample.count(|z| z < 0.0) > 0 {
            return Vec::new();
        }
        let mut candidates = probes.of_values(bathymetry.sign.opposite());
        candidates.extend(probes.of_places(bathymetry.source_grid().bounds()));
        candidates
    };
    probes.tally(Some, 1.0).verdict(candidates, describe)
}

fn describe(example: Comparison) -> TextBuf {
    let ground = |depth_m: f64| {
        if depth_m == 0.0 {
            return text!("land", "tierra",);
        }
        text!(
            "a depth of {metres} m",
            "una profundidad de {metres} m",
            metres = Figure(depth_m.round()),
        )
    };
    text!(
        "it has {given} and the atlas {atlas}",
        "tiene {given} y el atlas, {atlas}",
        given = ground(example.given),
        atlas = ground(example.atlas),
    )
}

fn depth_m(elevation_m: f64) -> f64 {
    (-elevation_m).max(0.0)
}

/// The difference of two depths as a share of the deeper, softened for the shallows.
fn error(first_m: f64, second_m: f64) -> f64 {
    (first_m - second_m).abs() / (first_m.max(second_m) + OFF.1)
}

impl Probes {
    fn of(bathymetry: &Bathymetry, sample: &ReliefSample) -> Self {
        let lakes = sample.cover(outlines::LAKES.iter());
        let mut cells = Vec::new();
        for cell in sample.scattered_cells(PROBES) {
            // A model of the land alone has zeros at sea.
            if cell.elevation_m != 0.0 && !lakes.contains(cell.offset) {
                cells.push((sample.place(cell), f64::from(cell.elevation_m)));
            }
        }

        let places = cells.iter().map(|&(place, _)| place);
        let is_small = count_cells(places, RELIEF_STEP_DEG) < MIN_CELLS;
        let reach_nodes = if is_small { SMALL_REACH_NODES } else { 1.0 };
        let half_cell_deg = bathymetry.source_grid().coarser_step_deg() / 2.0;
        Self {
            cells,
            reach_deg: half_cell_deg.max(reach_nodes * RELIEF_STEP_DEG),
            is_small,
        }
    }

    /// The comparisons once each place is `moved`, and each elevation multiplied by `factor`.
    fn tally(&self, moved: impl Fn(LonLat) -> Option<LonLat>, factor: f64) -> Tally {
        let compare = |&(place, elevation_m): &(LonLat, f64)| {
            self.compare(moved(place)?, depth_m(factor * elevation_m))
        };
        Tally(self.cells.iter().filter_map(compare).collect())
    }

    /// It is `None` where the atlas can neither confirm nor deny the depth.
    fn compare(&self, place: LonLat, given_m: f64) -> Option<Comparison> {
        let around =
            Bounds::point(place.lon, place.lat).widened_deg(self.reach_deg, self.reach_deg);
        let (lowest_m, highest_m) = atlas::elevation_range_m(around);
        if place.lat < ANTARCTIC_LAT || (given_m == 0.0 && highest_m > 0.0) {
            return None;
        }

        let is_beyond = |(factor, metres): (f64, f64)| {
            given_m > depth_m(lowest_m) * factor + metres
                || given_m < depth_m(highest_m) / factor - metres
        };
        let fit = match (is_beyond(OFF), is_beyond(GROSS)) {
            (_, true) => Fit::Gross,
            (true, false) => Fit::Off,
            (false, false) => Fit::Close,
        };
        let may_be_fjord = place.lat.abs() > FJORD_LAT && highest_m > FJORD_WALL_M;
        let may_be_inlet = may_be_fjord || (self.is_small && highest_m > 0.0);
        if fit != Fit::Close && may_be_inlet && given_m < MAX_FJORD_DEPTH_M {
            return None;
        }

        let atlas_m = depth_m(atlas::elevation_m(place));
        Some(Comparison {
            place,
            fit,
            given: given_m,
            atlas: atlas_m,
            error: error(given_m, atlas_m),
        })
    }

    /// The slips of sign and unit. `opposite` is the value of `positive` that turns the sign.
    fn of_values(&self, opposite: &str) -> Vec<Candidate> {
        let turned = text!(
            "It fits if its sign is turned, so land and sea have probably changed places. Set \
             `positive = \"{opposite}\"` on this input",
            "Concuerda si se cambia su signo, así que la tierra y el mar parecen estar \
             intercambiados. Indique `positive = \"{opposite}\"` en este insumo",
            opposite,
        );
        let mut candidates = vec![Candidate {
            wording: turned,
            tally: self.tally(Some, -1.0),
        }];

        for unit in &TRUE_UNITS {
            for sign in [1.0, -1.0] {
                let mut lines = format!("`units = \"{}\"`", unit.spelling);
                if sign < 0.0 {
                    lines += &format!(", `positive = \"{opposite}\"`");
                }
                let wording = text!(
                    "It fits if its values are in {name}. If they are, set {lines} on this input",
                    "Concuerda si sus valores están en {name}. En ese caso, indique {lines} en \
                     este insumo",
                    name = unit.name,
                    lines = lines.as_str(),
                );
                let tally = self.tally(Some, sign * unit.factor);
                let tally = tally.if_correlated(MIN_UNIT_CORRELATION);
                candidates.push(Candidate { wording, tally });
            }
        }
        candidates
    }

    /// The slips of place, for a grid with these `bounds`.
    fn of_places(&self, bounds: Bounds) -> Vec<Candidate> {
        // So few cells have their like in too many places.
        if self.is_small {
            return Vec::new();
        }
        let mut slips = Misplacement::of_grid(bounds);
        slips.push(self.likeliest_shift());
        let undone = |slip: Misplacement| {
            let tally = self.tally(|place| slip.true_place(place), 1.0);
            slip.candidate(tally.if_correlated(MIN_CORRELATION))
        };
        slips.into_iter().map(undone).collect()
    }

    /// The shift by whole nodes of the atlas that leaves the least error.
    fn likeliest_shift(&self) -> Misplacement {
        let half_turn = (180.0 / RELIEF_STEP_DEG).round() as i32;
        let stride = self.cells.len().div_ceil(SHIFT_PROBES).max(1);
        let mut least_error = f64::INFINITY;
        let mut best_deg = 0.0;
        for nodes in 1 - half_turn..=half_turn {
            let shift_deg = f64::from(nodes) * RELIEF_STEP_DEG;
            let mut total = 0.0;
            for &(place, elevation_m) in self.cells.iter().step_by(stride) {
                let lon = place.lon + shift_deg;
                let atlas_m = atlas::elevation_m(LonLat { lon, ..place });
                total += error(depth_m(elevation_m), depth_m(atlas_m));
                if total >= least_error {
                    break;
                }
            }
            if total < least_error {
                least_error = total;
                best_deg = shift_deg;
            }
        }
        // Reliefs differ by a node in where they put things, and whole degrees are far likelier.
        if (best_deg - best_deg.round()).abs() < 1.5 * RELIEF_STEP_DEG {
            best_deg = best_deg.round();
        }
        Misplacement::Shifted(best_deg)
    }
}
