//! A field of parabolic troughs: incidence, row shading, optics, heat loss, oil loop and kettle.

use std::f64::consts::PI;

use crate::error::{Result, ensure};
use crate::numerics::polynomial;
use crate::resource::solar::sun::Direction;
use crate::settings::{check, choice, settings};

/// The heat capacity of Therminol 55, in kJ/(kg K), as a polynomial in °C.
const OIL_HEAT_CAPACITY: [f64; 2] = [1.8367, 0.0035];
const LOOP_SEGMENTS: u32 = 40;

choice! {
    pub(super) enum Incidence {
        /// About a level axis.
        Tracking,
        /// The thesis's, although it says that the troughs track.
        Horizontal,
    }
}

settings! {
    pub(super) struct Field {
        aperture_width_m: f64 = 1.48 => "check::positive",
        module_length_m: f64 = 2.67 => "check::positive",
        modules_per_loop: u32 = 28 => "check::count",
        loops: u32 = 6 => "check::count",
        absorber_diameter_m: f64 = 0.042 => "check::positive",
        reflectance: f64 = 0.938 => "check::efficiency",
        transmittance: f64 = 0.92 => "check::efficiency",
        absorptance: f64 = 0.94 => "check::efficiency",
        intercept_factor: f64 = 0.93 => "check::efficiency",
        cleanliness: f64 = 0.95 => "check::efficiency",
        oil_in_c: f64 = 170.0 => "check::oil",
        oil_out_c: f64 = 190.0 => "check::oil",
        /// The absorber's temperature above the oil's.
        absorber_excess_k: f64 = 3.0 => "check::non_negative",
        kettle_efficiency: f64 = 0.85 => "check::efficiency",
        /// From water at 95 °C to saturated steam at 6 barg.
        steam_enthalpy_rise_kj_kg: f64 = 2364.14 => "check::positive",
        /// tracking or horizontal.
        incidence: Incidence = Incidence::Tracking,
        /// 0 is a north-south axis, and 90 an east-west one.
        axis_azimuth_deg: f64 = 0.0 => "check::degrees",
        /// Row spacing over aperture width; 0 turns row shading off.
        row_pitch_ratio: f64 = 2.0 => "check::non_negative",
        /// The field is off below this. It needs hourly input.
        dni_start_w_m2: f64 = 0.0 => "check::non_negative",
        /// Steam heat beyond this is discarded; a boiler's, if one is given.
        demand_kw: Option<f64> = None => "check::positive",
    }
}

/// The incidence modifier of the LS-3 collector, without the cosine.
pub(super) fn modifier(incidence_deg: f64) -> f64 {
    polynomial(
        &[1.0, -2.230_73e-4, -1.1e-4, 3.185_96e-6, -4.855_09e-8],
        incidence_deg,
    )
    .max(0.0)
}

impl Field {
    pub(super) fn check(&self) -> Result<()> {
        ensure(
            self.oil_out_c > self.oil_in_c,
            "oil_out_c",
            "the oil must leave hotter than `oil_in_c`",
        )?;
        ensure(
            self.row_pitch_ratio == 0.0 || self.row_pitch_ratio >= 1.0,
            "row_pitch_ratio",
            "rows cannot overlap; give 1 or more, or 0 for no shading",
        )
    }

    pub(super) fn area_m2(&self) -> f64 {
        self.aperture_width_m
            * self.module_length_m
            * f64::from(self.modules_per_loop)
            * f64::from(self.loops)
    }

    pub(super) fn peak_optical_efficiency(&self) -> f64 {
        self.reflectance
            * self.transmittance
            * self.absorptance
            * self.intercept_factor
            * self.cleanliness
    }

    /// The cosine of the incidence, and the lit share of the aperture. `axis` is the sine and
    /// cosine of its azimuth.
    pub(super) fn incidence(&self, sun: Direction, axis: (f64, f64)) -> (f64, f64) {
        match self.incidence {
            _ if sun.up <= 0.0 => (0.0, 0.0),
            Incidence::Horizontal => (sun.up.min(1.0), 1.0),
            Incidence::Tracking => {
                let cosine = (1.0 - (sun.east * axis.0 + sun.north * axis.1).powi(2))
                    .max(0.0)
                    .sqrt();
                (
                    cosine,
                    if self.row_pitch_ratio == 0.0 {
                        1.0
                    } else {
                        (self.row_pitch_ratio * sun.up / cosine).min(1.0)
                    },
                )
            }
        }
    }

    /// The share of the direct normal irradiance that the absorber takes in.
    pub(super) fn absorbed_share(&self, sun: Direction, axis: (f64, f64)) -> f64 {
        match self.incidence(sun, axis) {
            (0.0, _) => 0.0,
            (cosine, lit) => {
                self.peak_optical_efficiency() * cosine * modifier(cosine.acos().to_degrees()) * lit
            }
        }
    }

    /// In W for each m² of aperture, by the fits for the LS-3 collector.
    pub(super) fn loss_at(&self, oil_c: f64, air_c: f64) -> f64 {
        let fit = match oil_c {
            ..200.0 => [0.687_257, 0.001_941, 0.000_026],
            ..=300.0 => [1.433_242, -0.005_66, 0.000_046],
            _ => [2.895_474, -0.0164, 0.000_065],
        };
        let excess_k = (oil_c + self.absorber_excess_k - air_c).max(0.0);
        polynomial(&fit, excess_k) * excess_k * PI * self.absorber_diameter_m
            / self.aperture_width_m
    }

    /// At the oil's mean temperature.
    pub(super) fn loss_w_m2(&self, air_c: f64) -> f64 {
        self.loss_at(self.oil_in_c.midpoint(self.oil_out_c), air_c)
    }

    /// The steam heat that is wanted, from the heat in the oil. Both are in W for each m² of
    /// aperture.
    pub(super) fn steam_w_m2(&self, oil_w_m2: f64) -> f64 {
        (self.kettle_efficiency * oil_w_m2).min(
            self.demand_kw
                .map_or(f64::INFINITY, |kw| 1000.0 * kw / self.area_m2()),
        )
    }

    /// The oil flow that takes `heat_kw` over the design rise.
    pub(super) fn oil_flow_kg_s(&self, heat_kw: f64) -> f64 {
        heat_kw
            / (polynomial(&OIL_HEAT_CAPACITY, self.oil_in_c.midpoint(self.oil_out_c))
                * (self.oil_out_c - self.oil_in_c))
    }

    /// The temperature at the end of one loop, followed segment by segment.
    pub(super) fn outlet_c(&self, absorbed_w_m2: f64, air_c: f64, loop_flow_kg_s: f64) -> f64 {
        let segment_m2 = self.area_m2() / f64::from(self.loops * LOOP_SEGMENTS);
        (0..LOOP_SEGMENTS).fold(self.oil_in_c, |oil_c, _| {
            oil_c
                + (absorbed_w_m2 - self.loss_at(oil_c, air_c)) * segment_m2
                    / (1000.0 * loop_flow_kg_s * polynomial(&OIL_HEAT_CAPACITY, oil_c))
        })
    }
}
