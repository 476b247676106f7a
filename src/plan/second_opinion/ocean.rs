//! The second opinion on the ocean's temperature, near the surface and at depth.

use super::misplacement::Misplacement;
use super::verdict::{Candidate, Comparison, Fit, Tally, count_cells};
use crate::atlas;
use crate::grid::{Bounds, LonLat};
use crate::input::units::METRES_PER_FOOT;
use crate::input::{Glimpse, Series, Visits};
use crate::numerics::scattered_indices;
use crate::record::Intake;
use crate::resource::thermal::sea_temperature;
use crate::text::{Notice, TextBuf, text};

const VISITS: Visits = Visits {
    count: 12,
    steps: 1,
};
/// So many values of a level are compared.
const PROBES: usize = 300;
/// The levels nearest to these are compared: the surface, and the usual cold intake.
const TOP_M: f64 = 0.0;
const DEEP_M: f64 = 1000.0;
/// A value is off, or grossly off, if it lies this far beyond the atlas's around it. The sea has
/// warmed by about 1 K since the atlas's years, and a projection adds a few more.
const CLIMATE_LIMITS_K: [f64; 2] = [2.0, 5.0];
/// These limits leave room for an eddy, an upwelling, a heat wave or El Niño.
const WEATHER_LIMITS_K: [f64; 2] = [5.0, 8.0];
/// The thermocline lies between these depths, and a small heave of it doubles those limits.
const THERMOCLINE_M: std::ops::Range<f64> = 15.0..300.0;
/// A sample in fewer cells of 1° may lie in one bay, or in one basin behind a sill.
const MIN_CELLS: usize = 4;
/// A node is inland if the atlas has no sea within this distance of its cell.
const INLAND_DEG: f64 = 0.3;
/// The pattern of a real sea in its true place correlates better than this with the atlas.
const MIN_CORRELATION: f64 = 0.7;
/// Seasons can be told from weather in this many months.
const MIN_MONTHS: usize = 6;

#[derive(Clone, Copy)]
struct Probe {
    place: LonLat,
    depth_m: f64,
    month: Option<usize>,
    celsius: f64,
}

/// The sample of one level.
struct Level {
    depth_m: f64,
    probes: Vec<Probe>,
    limits_k: [f64; 2],
    /// How far around a node there must be sea. It is `None` for a file that masks no land.
    shore_reach_deg: Option<f64>,
}

/// What turns a probe as it was read into what it may really be.
type Undo<'a> = &'a dyn Fn(Probe) -> Option<Probe>;

pub(super) fn judge(series: &Series, bounds: Bounds) -> Option<Notice> {
    let glimpse = series.glimpse(bounds, VISITS, |place| atlas::elevation_m(place) < 0.0)?;
    let nearest_level = |wanted_m: f64| {
        let depths_m = series.depths_m().iter().copied();
        depths_m.min_by(|a, b| (a - wanted_m).abs().total_cmp(&(b - wanted_m).abs()))
    };
    let mut depths_m = vec![nearest_level(TOP_M)?, nearest_level(DEEP_M)?];
    depths_m.dedup();
    let read = |depth_m| Level::read(series, &glimpse, depth_m);
    let levels: Vec<Level> = depths_m.into_iter().filter_map(read).collect();

    levels.iter().find_map(|level| {
        let candidates = || candidates(series, level, &levels);
        level
            .tally(&Some)
            .verdict(candidates, |example| describe(example, level.depth_m))
    })
}

fn describe(example: Comparison, depth_m: f64) -> TextBuf {
    let atlas = if example.atlas.is_nan() {
        text!("land", "tierra",)
    } else {
        text!(
            "{celsius:.1} °C",
            "{celsius:.1} °C",
            celsius = example.atlas
        )
    };
    text!(
        "it has {given:.1} °C at a depth of {depth_m:.0} m and the atlas {atlas}",
        "tiene {given:.1} °C a {depth_m:.0} m de profundidad y el atlas, {atlas}",
        given = example.given,
        depth_m,
        atlas,
    )
}

/// The slips that may explain `level`. None may spoil any of the `levels`.
fn candidates(series: &Series, level: &Level, levels: &[Level]) -> Vec<Candidate> {
    let tally = |undo: Undo| {
        if levels.iter().any(|each| each.tally(undo).is_suspect()) {
            return Tally::default();
        }
        level.tally(undo)
    };

    let depths_m = series.depths_m();
    let reversed = tally(&|probe| {
        let index = depths_m
            .iter()
            .position(|&depth_m| depth_m == probe.depth_m)?;
        let depth_m = depths_m[depths_m.len() - 1 - index];
        Some(Probe { depth_m, ..probe })
    });
    let in_feet = tally(&|probe| {
        let depth_m = probe.depth_m * METRES_PER_FOOT;
        Some(Probe { depth_m, ..probe })
    });
    let mut candidates = vec![
        Candidate {
            wording: text!(
                "It fits if top and bottom are exchanged, so its levels are probably reversed. \
                 Correct the file's depths",
                "Concuerda si se intercambian la superficie y el fondo, así que sus niveles \
                 parecen estar invertidos. Corrija las profundidades del archivo",
            ),
            tally: reversed,
        },
        Candidate {
            wording: text!(
                "It fits if its levels are in feet. Correct the unit of the file's depths",
                "Concuerda si sus niveles están en pies. Corrija la unidad de las profundidades \
                 del archivo",
            ),
            tally: in_feet.if_correlated(MIN_CORRELATION),
        },
    ];

    for slip in Misplacement::of_grid(series.source_grid.bounds()) {
        let moved = tally(&|probe| {
            let place = slip.true_place(probe.place)?;
            Some(Probe { place, ..probe })
        });
        candidates.push(slip.candidate(moved.if_correlated(MIN_CORRELATION)));
    }
    for months in (1..12).filter(|_| level.shows_seasons()) {
        let later = tally(&|probe| {
            let month = Some((probe.month? + months) % 12);
            Some(Probe { month, ..probe })
        });
        candidates.push(Candidate {
            wording: text!(
                "It fits if its January is taken for month {month}, so its months are probably \
                 shifted. Correct the file's time axis",
                "Concuerda si su enero se toma como el mes {month}, así que sus meses parecen \
                 estar desplazados. Corrija el eje de tiempo del archivo",
                month = months + 1,
            ),
            tally: later.if_correlated(MIN_CORRELATION),
        });
    }
    candidates
}

impl Level {
    fn read(series: &Series, glimpse: &Glimpse, depth_m: f64) -> Option<Self> {
        let values = glimpse.read(sea_temperature(Intake::Warm(depth_m)))?;
        let places = glimpse.places();
        let steps = glimpse.steps();
        let mut known = Vec::from_iter(values.indexed_iter());
        known.retain(|(_, celsius)| !celsius.is_nan());

        let mut probes = Vec::new();
        for index in scattered_indices(PROBES, known.len()) {
            let ((step, node), &celsius) = known[index];
            probes.push(Probe {
                place: places[node],
                depth_m,
                month: steps[step].month,
                celsius: f64::from(celsius),
            });
        }

        let is_wide = count_cells(probes.iter().map(|probe| probe.place), 1.0) >= MIN_CELLS;
        if !is_wide && depth_m >= THERMOCLINE_M.end {
            return None;
        }
        let mut limits_k = WEATHER_LIMITS_K;
        if is_wide && glimpse.shows_all_seasons() {
            limits_k = CLIMATE_LIMITS_K;
        }
        if THERMOCLINE_M.contains(&depth_m) {
            limits_k = limits_k.map(|limit_k| 2.0 * limit_k);
        }
        let reach_deg = INLAND_DEG + series.source_grid.coarser_step_deg() / 2.0;
        Some(Self {
            depth_m,
            probes,
            limits_k,
            shore_reach_deg: (is_wide && known.len() < values.len()).then_some(reach_deg),
        })
    }

    fn shows_seasons(&self) -> bool {
        let has_month = |month: &usize| self.probes.iter().any(|probe| probe.month == Some(*month));
        (0..12).filter(has_month).count() >= MIN_MONTHS
    }

    fn tally(&self, undo: Undo) -> Tally {
        let compare = |&probe: &Probe| self.compare(undo(probe)?);
        Tally(self.probes.iter().filter_map(compare).collect())
    }

    fn compare(&self, probe: Probe) -> Option<Comparison> {
        let place = probe.place;
        let mut comparison = Comparison {
            place,
            // A lake's water lies inland too, so that alone is never gross.
            fit: Fit::Off,
            given: probe.celsius,
            atlas: f64::NAN,
            error: 1.0,
        };
        let around =
            |reach_deg| Bounds::point(place.lon, place.lat).widened_deg(reach_deg, reach_deg);
        if self
            .shore_reach_deg
            .is_some_and(|reach_deg| !atlas::has_sea(around(reach_deg)))
        {
            return Some(comparison);
        }

        let known = atlas::ocean_temperature_c(place, probe.depth_m, probe.month)?;
        let beyond_k = (probe.celsius - known.highest).max(known.lowest - probe.celsius);
        let [off_k, gross_k] = self.limits_k;
        if beyond_k <= off_k {
            comparison.fit = Fit::Close;
        } else if beyond_k > gross_k {
            comparison.fit = Fit::Gross;
        }
        comparison.atlas = known.nearest;
        comparison.error = (probe.celsius - known.nearest).abs() / gross_k;
        Some(comparison)
    }
}
