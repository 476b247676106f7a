//! The rows, pipe and pump of one plant, as in Florido Ortega (2023).
//!
//! They affect neither its heat nor its cost.

const COLLECTOR_LENGTH_M: f64 = 2.1;
const COLLECTORS_PER_ROW: f64 = 12.0;
/// Each row takes this many times its pitch in pipe.
const PIPE_PITCHES_PER_ROW: f64 = 4.0;

const FLOW_PER_ROW_L_MIN: f64 = 18.0;
const PUMP_HEAD_M: f64 = 15.0;
const GRAVITY_M_S2: f64 = 9.81;
/// The hydraulic power for one row, with a litre of water taken as a kilogram.
const PUMP_W_PER_ROW: f64 = FLOW_PER_ROW_L_MIN / 60.0 * GRAVITY_M_S2 * PUMP_HEAD_M;

/// Rows stay clear of the shadow of a winter sun, whose elevation is this less the latitude.
const WINTER_SUN_AT_EQUATOR_DEG: f64 = 61.0;
/// Near the poles no spacing can clear that shadow, so the sun is assumed to be this high.
const MIN_WINTER_SUN_DEG: f64 = 5.0;

pub(super) struct CollectorRows {
    count: f64,
    /// The distance from one row to the next.
    pub(super) pitch_m: f64,
}

impl CollectorRows {
    pub(super) fn new(collectors: f64, tilt_deg: f64, lat_deg: f64) -> Self {
        let (sin_tilt, cos_tilt) = tilt_deg.to_radians().sin_cos();
        let winter_sun_deg = (WINTER_SUN_AT_EQUATOR_DEG - lat_deg.abs()).max(MIN_WINTER_SUN_DEG);
        let shadow_in_lengths = sin_tilt / winter_sun_deg.to_radians().tan();
        Self {
            count: (collectors / COLLECTORS_PER_ROW).ceil(),
            pitch_m: COLLECTOR_LENGTH_M * (cos_tilt + shadow_in_lengths),
        }
    }

    pub(super) fn pipe_m(&self) -> f64 {
        PIPE_PITCHES_PER_ROW * self.count * self.pitch_m
    }

    pub(super) fn pump_w(&self) -> f64 {
        self.count * PUMP_W_PER_ROW
    }

    /// The land that an area of collectors covers at this pitch.
    pub(super) fn land_m2(&self, collectors_m2: f64) -> f64 {
        collectors_m2 * self.pitch_m / COLLECTOR_LENGTH_M
    }
}
