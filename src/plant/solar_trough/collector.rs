//! A field of parabolic troughs: incidence, row shading, optics, heat loss and the kettle.
//!
//! The equations and the default field follow Dimas Valle, Flores Escamilla and Guardado Alvarenga
//! (2020), which the settings call "the thesis". It borrows published fits for the LS-3 collector.
//! Tracking and row shading are added here. Every W/m² is for a square metre of aperture.

use std::f64::consts::PI;

use crate::error::{Result, ensure};
use crate::numerics::polynomial;
use crate::resource::solar::sun::{SinCos, SunVector};
use crate::settings::{check, choice, settings};

/// The LS-3's incidence angle modifier, as a polynomial in degrees. It does not hold the cosine.
const INCIDENCE_MODIFIER_FIT: [f64; 5] = [1.0, -2.230_73e-4, -1.1e-4, 3.185_96e-6, -4.855_09e-8];

/// The LS-3's loss coefficient for oil below [`WARM_OIL_C`], in W/K for each m² of absorber. It is
/// a polynomial in the absorber's temperature above the air.
const COOL_OIL_LOSS_FIT: [f64; 3] = [0.687_257, 0.001_941, 0.000_026];
/// The loss coefficient from [`WARM_OIL_C`] to [`HOT_OIL_C`].
const WARM_OIL_LOSS_FIT: [f64; 3] = [1.433_242, -0.005_66, 0.000_046];
/// The loss coefficient above [`HOT_OIL_C`].
const HOT_OIL_LOSS_FIT: [f64; 3] = [2.895_474, -0.0164, 0.000_065];
const WARM_OIL_C: f64 = 200.0;
const HOT_OIL_C: f64 = 300.0;

/// The thesis's supplier needs this much land for each m² of aperture.
const SUPPLIER_LAND_RATIO: f64 = 2.0;
const KJ_PER_WH: f64 = 3.6;

choice! {
    pub(super) enum Incidence {
        /// About a level axis.
        Tracking,
        /// The thesis's, although it says that the troughs track.
        Horizontal,
    }
}

settings! {
    pub(super) struct TroughField {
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

/// How the sun falls on the aperture.
#[derive(Clone, Copy)]
pub(super) struct Illumination {
    pub(super) cos_incidence: f64,
    /// The share of the aperture that the next row does not shade.
    pub(super) unshaded_share: f64,
}

impl Illumination {
    const NIGHT: Self = Self {
        cos_incidence: 0.0,
        unshaded_share: 0.0,
    };
}

/// The optical efficiency over that at normal incidence. The fit turns negative between 78 and 79°.
pub(super) fn incidence_modifier(incidence_deg: f64) -> f64 {
    polynomial(&INCIDENCE_MODIFIER_FIT, incidence_deg).max(0.0)
}

impl TroughField {
    /// Checks the settings against each other.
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

    pub(super) fn aperture_m2(&self) -> f64 {
        let module_m2 = self.aperture_width_m * self.module_length_m;
        module_m2 * f64::from(self.modules_per_loop) * f64::from(self.loops)
    }

    /// The land that the field covers. With shading turned off, the rows have no pitch to go by.
    pub(super) fn land_m2(&self) -> f64 {
        if self.row_pitch_ratio > 0.0 {
            self.aperture_m2() * self.row_pitch_ratio
        } else {
            self.aperture_m2() * SUPPLIER_LAND_RATIO
        }
    }

    /// The azimuth of the troughs' level axis.
    pub(super) fn axis(&self) -> SinCos {
        SinCos::of_degrees(self.axis_azimuth_deg)
    }

    pub(super) fn mean_oil_c(&self) -> f64 {
        self.oil_in_c.midpoint(self.oil_out_c)
    }

    /// The share of the beam that the absorber takes in at normal incidence.
    pub(super) fn peak_optical_efficiency(&self) -> f64 {
        self.reflectance
            * self.transmittance
            * self.absorptance
            * self.intercept_factor
            * self.cleanliness
    }

    /// The caller passes in the [`axis`](Self::axis), so that a loop computes it only once.
    pub(super) fn illumination(&self, sun: SunVector, axis: SinCos) -> Illumination {
        if sun.up <= 0.0 {
            return Illumination::NIGHT;
        }
        match self.incidence {
            Incidence::Tracking => self.tracking_illumination(sun, axis),
            Incidence::Horizontal => Illumination {
                cos_incidence: sun.up.min(1.0),
                unshaded_share: 1.0,
            },
        }
    }

    /// A trough that turns freely about its axis misses only the sun's component along that axis.
    fn tracking_illumination(&self, sun: SunVector, axis: SinCos) -> Illumination {
        let along_axis = sun.east * axis.sin + sun.north * axis.cos;
        let cos_incidence = (1.0 - along_axis.powi(2)).max(0.0).sqrt();
        let unshaded_share = if self.row_pitch_ratio == 0.0 {
            1.0
        } else {
            (self.row_pitch_ratio * sun.up / cos_incidence).min(1.0)
        };
        Illumination {
            cos_incidence,
            unshaded_share,
        }
    }

    /// The share of the direct normal irradiance that the absorber takes in.
    pub(super) fn absorbed_share(&self, sun: SunVector, axis: SinCos) -> f64 {
        let Illumination {
            cos_incidence,
            unshaded_share,
        } = self.illumination(sun, axis);
        if cos_incidence == 0.0 {
            return 0.0;
        }

        let modifier = incidence_modifier(cos_incidence.acos().to_degrees());
        self.peak_optical_efficiency() * cos_incidence * modifier * unshaded_share
    }

    /// The heat that the absorber loses where its oil is at `oil_c`.
    pub(super) fn local_loss_w_m2(&self, oil_c: f64, air_c: f64) -> f64 {
        let fit = if oil_c < WARM_OIL_C {
            COOL_OIL_LOSS_FIT
        } else if oil_c <= HOT_OIL_C {
            WARM_OIL_LOSS_FIT
        } else {
            HOT_OIL_LOSS_FIT
        };
        let above_air_k = (oil_c + self.absorber_excess_k - air_c).max(0.0);
        let absorber_w_m2 = polynomial(&fit, above_air_k) * above_air_k;
        absorber_w_m2 * PI * self.absorber_diameter_m / self.aperture_width_m
    }

    /// The heat that the whole field loses, taken at the oil's mean temperature.
    pub(super) fn loss_w_m2(&self, air_c: f64) -> f64 {
        self.local_loss_w_m2(self.mean_oil_c(), air_c)
    }

    /// The steam heat that the kettle makes of the heat in the oil, as far as there is a demand.
    pub(super) fn steam_w_m2(&self, oil_w_m2: f64) -> f64 {
        let demand_w_m2 = match self.demand_kw {
            Some(demand_kw) => 1000.0 * demand_kw / self.aperture_m2(),
            None => f64::INFINITY,
        };
        (self.kettle_efficiency * oil_w_m2).min(demand_w_m2)
    }

    /// The whole field's heat from that of one m²: kW from W/m², or MWh from kWh/m².
    pub(super) fn total_heat(&self, heat_per_m2: f64) -> f64 {
        heat_per_m2 * self.aperture_m2() / 1000.0
    }

    /// The whole field's steam from the steam heat of one m²: kg/h from W/m², or t from kWh/m².
    pub(super) fn total_steam(&self, steam_heat_per_m2: f64) -> f64 {
        steam_heat_per_m2 * self.aperture_m2() * KJ_PER_WH / self.steam_enthalpy_rise_kj_kg
    }
}
