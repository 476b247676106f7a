//! A storm's best track, and the short steps between its fixes.

use geo::Coord;

use super::vortex::{REACH_KM, Velocity, Vortex};
use crate::calendar::{Calendar, Date};
use crate::grid::earth::{self, MEAN_KM_PER_DEGREE};
use crate::grid::{Bounds, LonLat};
use crate::numerics::lerp;

/// A span between two fixes is cut into equal steps of at most this length.
const STEP_MINUTES: u64 = 15;
/// Across a longer gap between two fixes, the storm's path is unknown.
const MAX_SPAN_MINUTES: i64 = 12 * 60;
const SECONDS_PER_MINUTE: i64 = 60;

// The radius of maximum wind by the wind and the latitude (Willoughby et al. 2006).
const RADIUS_KM: f64 = 46.4;
const RADIUS_DECAY_PER_M_S: f64 = 0.0155;
const RADIUS_GROWTH_PER_DEGREE: f64 = 0.0169;

/// Where a storm was at one time, and how strong.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fix {
    /// The minutes since 1970 began, in UTC.
    pub(crate) minute: i64,
    pub(crate) eye: LonLat,
    /// The greatest 1-minute mean at 10 m.
    pub(crate) wind_m_s: f64,
    /// The radius of maximum wind, if the track gives it.
    pub(crate) radius_km: Option<f64>,
}

impl Fix {
    fn radius_or_estimate_km(&self) -> f64 {
        self.radius_km.unwrap_or_else(|| {
            let growth = RADIUS_GROWTH_PER_DEGREE * self.eye.lat.abs();
            RADIUS_KM * (growth - RADIUS_DECAY_PER_M_S * self.wind_m_s).exp()
        })
    }

    /// Whether the storm can be followed from this fix to the `next`.
    pub(crate) fn leads_to(&self, next: &Self) -> bool {
        (1..=MAX_SPAN_MINUTES).contains(&(next.minute - self.minute))
    }
}

/// One storm. It has at least one fix, and its fixes are in order of time.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Storm {
    pub(crate) id: String,
    pub(crate) name: Option<String>,
    /// Whether its agency has yet to review the track.
    pub(crate) is_provisional: bool,
    pub(crate) fixes: Vec<Fix>,
}

/// A storm's strongest wind at one place.
#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    /// It is a 1-minute mean.
    pub(super) wind_m_s: f64,
    pub(super) minute: i64,
}

impl Storm {
    /// The year that it belongs to, which is that of its first fix.
    pub(crate) fn year(&self) -> u32 {
        date_of(self.fixes[0].minute).year as u32
    }

    /// Its steps, without most of those whose wind cannot reach `surroundings`.
    pub(super) fn steps(&self, surroundings: Surroundings) -> impl Iterator<Item = Step> {
        let pairs = self.fixes.windows(2);
        pairs
            .filter(move |pair| pair[0].leads_to(&pair[1]) && surroundings.meet(&pair[0], &pair[1]))
            .flat_map(|pair| steps_between(pair[0], pair[1]))
    }

    /// Its strongest wind at a place, however weak. It is `None` if it never came near.
    pub(super) fn peak_at(&self, place: LonLat) -> Option<Peak> {
        let surroundings = Surroundings::of(Bounds::point(place.lon, place.lat));
        let winds = self.steps(surroundings).map(|step| Peak {
            wind_m_s: step.vortex.wind_at(place),
            minute: step.minute,
        });
        winds.max_by(|a, b| a.wind_m_s.total_cmp(&b.wind_m_s))
    }
}

pub(super) fn date_of(minute: i64) -> Date {
    Calendar::Gregorian.date(minute * SECONDS_PER_MINUTE)
}

/// A box that holds every eye whose wind can reach some places.
#[derive(Clone, Copy)]
pub(super) struct Surroundings(Bounds);

impl Surroundings {
    pub(super) fn of(places: Bounds) -> Self {
        // A vortex measures longitude on the parallel of its eye, which may be nearer to the pole.
        let parallels = places.widened_deg(0.0, REACH_KM / earth::MIN_KM_PER_DEGREE);
        Self(parallels.widened_km(REACH_KM))
    }

    fn meet(self, from: &Fix, to: &Fix) -> bool {
        let start = Coord {
            x: from.eye.lon,
            y: from.eye.lat,
        };
        let end = Coord {
            x: from.eye.lon + earth::wrap(to.eye.lon - from.eye.lon),
            y: to.eye.lat,
        };
        self.0.meets(&[start, end])
    }
}

/// A storm at one instant.
pub(super) struct Step {
    minute: i64,
    pub(super) vortex: Vortex,
}

/// The end of each equal part of a span. The eye goes the short way round the globe.
fn steps_between(from: Fix, to: Fix) -> impl Iterator<Item = Step> {
    let minutes = to.minute - from.minute;
    let east_deg = earth::wrap(to.eye.lon - from.eye.lon);
    let north_deg = to.eye.lat - from.eye.lat;
    let middle_lat = from.eye.lat.midpoint(to.eye.lat);
    let m_s_per_degree = 1000.0 * MEAN_KM_PER_DEGREE / (minutes * SECONDS_PER_MINUTE) as f64;
    let motion = Velocity {
        east_m_s: m_s_per_degree * east_deg * middle_lat.to_radians().cos(),
        north_m_s: m_s_per_degree * north_deg,
    };
    let first_radius_km = from.radius_or_estimate_km();
    let last_radius_km = to.radius_or_estimate_km();

    let count = minutes.unsigned_abs().div_ceil(STEP_MINUTES);
    (1..=count).map(move |part| {
        let share = part as f64 / count as f64;
        let eye = LonLat {
            lon: from.eye.lon + share * east_deg,
            lat: from.eye.lat + share * north_deg,
        };
        let wind_m_s = lerp(from.wind_m_s, to.wind_m_s, share);
        let radius_km = lerp(first_radius_km, last_radius_km, share);
        Step {
            minute: from.minute + (share * minutes as f64).round() as i64,
            vortex: Vortex::new(eye, wind_m_s, radius_km, motion),
        }
    })
}
