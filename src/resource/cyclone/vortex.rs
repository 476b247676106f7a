//! The wind around a storm at one instant: Holland's profile of 1980, without the Coriolis term,
//! and the storm's own motion.
//!
//! ```text
//! z    = (Rm / r)^B
//! wind = | (V − |c|) sqrt(z exp(1 − z)) along the circle + min(1, Rm / r) c |
//! ```

use std::sync::LazyLock;

use super::M_S_PER_KNOT;
use crate::grid::LonLat;
use crate::grid::earth::{self, MEAN_KM_PER_DEGREE};

/// A storm has no wind further than this from its eye.
pub(super) const REACH_KM: f64 = 300.0;
/// The eye itself is taken to lie this far off, so that nothing is divided by 0.
const MIN_DISTANCE_KM: f64 = 0.001;
/// Holland's B. With it, the radii of hurricane wind are near those that HURDAT2 records.
const SHAPE: f64 = 1.8;
/// No more of a storm's motion than this, or than half of its wind, adds to the wind.
const MAX_MOTION_M_S: f64 = 30.0 * M_S_PER_KNOT;

/// The wind is bounded in rings, of which this many make up a radius of maximum wind.
const RINGS_PER_RADIUS: f64 = 16.0;
/// The last ring has no outer edge.
const RING_COUNT: usize = 1024;
/// The bounds are raised by this factor, so that no rounding can carry a wind past them.
const BOUND_MARGIN: f64 = 1.0 + 1e-6;

/// The most of a storm's rotation and of its motion that any place in one ring has.
struct Ring {
    rotation: f64,
    motion: f64,
}

static RINGS: LazyLock<Vec<Ring>> = LazyLock::new(|| {
    let ring = |index: usize| {
        let closeness = (RINGS_PER_RADIUS / index as f64).min(1.0);
        Ring {
            rotation: BOUND_MARGIN * profile(closeness),
            motion: BOUND_MARGIN * closeness,
        }
    };
    (0..RING_COUNT).map(ring).collect()
});

/// The share of the greatest rotation, where `closeness` is `Rm / r`.
fn profile(closeness: f64) -> f64 {
    let z = closeness.powf(SHAPE);
    (z * (1.0 - z).exp()).sqrt()
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Velocity {
    pub(super) east_m_s: f64,
    pub(super) north_m_s: f64,
}

/// Where a place lies from the eye.
#[derive(Clone, Copy)]
pub(super) struct Offset {
    east_km: f64,
    north_km: f64,
    pub(super) distance_km: f64,
}

/// The 1-minute winds of a storm at one instant.
pub(super) struct Vortex {
    pub(super) eye: LonLat,
    /// The length of a degree along the eye's parallel.
    pub(super) km_per_degree_east: f64,
    radius_km: f64,
    /// The greatest speed around the eye. With that of the motion, it is the best track's wind.
    rotation_m_s: f64,
    motion: Velocity,
    motion_m_s: f64,
}

impl Vortex {
    pub(super) fn new(eye: LonLat, wind_m_s: f64, radius_km: f64, motion: Velocity) -> Self {
        let full_m_s = motion.east_m_s.hypot(motion.north_m_s);
        let motion_m_s = full_m_s.min(MAX_MOTION_M_S).min(wind_m_s / 2.0);
        let kept_share = if full_m_s > 0.0 {
            motion_m_s / full_m_s
        } else {
            0.0
        };
        Self {
            eye,
            km_per_degree_east: MEAN_KM_PER_DEGREE * eye.lat.to_radians().cos(),
            radius_km,
            rotation_m_s: wind_m_s - motion_m_s,
            motion: Velocity {
                east_m_s: kept_share * motion.east_m_s,
                north_m_s: kept_share * motion.north_m_s,
            },
            motion_m_s,
        }
    }

    pub(super) fn wind_at(&self, place: LonLat) -> f64 {
        let east_deg = earth::wrap(place.lon - self.eye.lon);
        self.wind_m_s(self.offset(east_deg, place.lat - self.eye.lat))
    }

    #[inline]
    pub(super) fn offset(&self, east_deg: f64, north_deg: f64) -> Offset {
        let east_km = self.km_per_degree_east * east_deg;
        let north_km = MEAN_KM_PER_DEGREE * north_deg;
        let distance_km = (east_km * east_km + north_km * north_km).sqrt();
        Offset {
            east_km,
            north_km,
            distance_km: distance_km.max(MIN_DISTANCE_KM),
        }
    }

    #[inline]
    pub(super) fn wind_m_s(&self, offset: Offset) -> f64 {
        if offset.distance_km > REACH_KM {
            return 0.0;
        }
        let closeness = self.radius_km / offset.distance_km;
        // A storm turns anticlockwise north of the equator, and clockwise south of it.
        let sense = if self.eye.lat < 0.0 { -1.0 } else { 1.0 };
        let turning = sense * self.rotation_m_s * profile(closeness) / offset.distance_km;
        let carried = closeness.min(1.0);

        let east_m_s = carried * self.motion.east_m_s - turning * offset.north_km;
        let north_m_s = carried * self.motion.north_m_s + turning * offset.east_km;
        (east_m_s * east_m_s + north_m_s * north_m_s).sqrt()
    }

    /// A wind that no place at this distance exceeds. It is much cheaper than the wind itself.
    #[inline]
    pub(super) fn bound_m_s(&self, distance_km: f64) -> f64 {
        let index = (RINGS_PER_RADIUS * distance_km / self.radius_km) as usize;
        self.bound_in(&RINGS[index.min(RING_COUNT - 1)])
    }

    /// A distance beyond which the wind is under `wind_m_s`. It is `None` if it is so everywhere.
    pub(super) fn reach_km(&self, wind_m_s: f64) -> Option<f64> {
        match RINGS.partition_point(|ring| self.bound_in(ring) >= wind_m_s) {
            0 => None,
            RING_COUNT => Some(REACH_KM),
            rings => Some(REACH_KM.min(self.radius_km * rings as f64 / RINGS_PER_RADIUS)),
        }
    }

    #[inline]
    fn bound_in(&self, ring: &Ring) -> f64 {
        self.rotation_m_s * ring.rotation + self.motion_m_s * ring.motion
    }
}
