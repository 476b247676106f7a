//! The field's heat from monthly means, by a synthetic day for each month.
//!
//! The day is sunny for as much of the time as the month's beam needs, and dark for the rest. A
//! plain mean day would charge the field's heat loss under cloud too, when the field is off.

use std::cell::RefCell;
use std::f64::consts::TAU;

use super::collector::{Incidence, TroughField};
use super::flows::{Beam, BeamSource, HeatFlows, HeatLoss, SolarWeather};
use crate::calendar::HOURS_PER_DAY;
use crate::resource::solar::sun::{MEAN_DAYS, NOON_HOUR, SOLAR_CONSTANT_W_M2, SinCos, Sun};
use crate::resource::solar::{monthly_diffuse_share, spread_over_months};

/// A synthetic day has this many equal steps from sunrise to sunset.
const DAY_STEPS: usize = 48;

/// Meinel's clear-sky law is `DNI = amplitude × transmittance^(air mass^exponent)`. Its amplitude
/// of 1353 W/m² is lowered to suit three of NREL's typical years and the design day at Nejapa.
const SUNNY_AMPLITUDE_W_M2: f64 = 1000.0;
const MEINEL_TRANSMITTANCE: f64 = 0.7;
const MEINEL_EXPONENT: f64 = 0.678;

/// What a record of means says of a node.
pub(super) enum MeanWeather<'a> {
    Yearly(SolarWeather),
    Monthly(&'a [SolarWeather; 12]),
}

/// Each month's mean powers, in W/m².
pub(super) fn monthly_flows(
    field: &TroughField,
    source: BeamSource,
    lat_deg: f64,
    weather: MeanWeather,
) -> [HeatFlows; 12] {
    // Nodes come row by row, and the nodes of a row share their days.
    thread_local!(static LAST_YEAR: RefCell<Option<SyntheticYear>> = const { RefCell::new(None) });

    LAST_YEAR.with_borrow_mut(|last_year| {
        let geometry = FieldGeometry::new(field, lat_deg);
        last_year.take_if(|year| year.geometry != geometry);
        let year = last_year.get_or_insert_with(|| SyntheticYear::new(field, lat_deg));
        year.flows(field, source, weather)
    })
}

/// All that the synthetic days depend on.
#[derive(PartialEq)]
struct FieldGeometry {
    lat_deg: f64,
    incidence: Incidence,
    axis_azimuth_deg: f64,
    row_pitch_ratio: f64,
    peak_optical_efficiency: f64,
}

impl FieldGeometry {
    fn new(field: &TroughField, lat_deg: f64) -> Self {
        Self {
            lat_deg,
            incidence: field.incidence,
            axis_azimuth_deg: field.axis_azimuth_deg,
            row_pitch_ratio: field.row_pitch_ratio,
            peak_optical_efficiency: field.peak_optical_efficiency(),
        }
    }
}

/// The mean day of each month, for one field at one latitude.
struct SyntheticYear {
    geometry: FieldGeometry,
    days: Vec<SyntheticDay>,
}

impl SyntheticYear {
    fn new(field: &TroughField, lat_deg: f64) -> Self {
        let mut days = Vec::with_capacity(MEAN_DAYS.len());
        for day_of_year in MEAN_DAYS {
            days.push(SyntheticDay::new(field, lat_deg, day_of_year));
        }
        Self {
            geometry: FieldGeometry::new(field, lat_deg),
            days,
        }
    }

    fn flows(
        &self,
        field: &TroughField,
        source: BeamSource,
        weather: MeanWeather,
    ) -> [HeatFlows; 12] {
        let months = match weather {
            MeanWeather::Yearly(year) => self.months_of(year, source),
            MeanWeather::Monthly(months) => *months,
        };
        std::array::from_fn(|month| self.days[month].mean_flows(field, source, months[month]))
    }

    /// Makes twelve months of a yearly mean. Only irradiance on the horizontal gets seasons.
    fn months_of(&self, year: SolarWeather, source: BeamSource) -> [SolarWeather; 12] {
        if source == BeamSource::DirectNormal {
            return [year; 12];
        }
        let extraterrestrial = std::array::from_fn(|month| self.days[month].extraterrestrial_wh_m2);
        let months_w_m2 = spread_over_months(year.irradiance_w_m2, extraterrestrial);
        months_w_m2.map(|irradiance_w_m2| SolarWeather {
            irradiance_w_m2,
            air_c: year.air_c,
        })
    }
}

/// A day that is sunny from sunrise to sunset.
struct SyntheticDay {
    sunset_rad: f64,
    /// The day's irradiation on the horizontal, above the atmosphere.
    extraterrestrial_wh_m2: f64,
    steps: [SunnyStep; DAY_STEPS],
}

#[derive(Clone, Copy)]
struct SunnyStep {
    dni_w_m2: f64,
    cos_zenith: f64,
    absorbed_share: f64,
}

impl SyntheticDay {
    fn new(field: &TroughField, lat_deg: f64, day_of_year: f64) -> Self {
        let sun = Sun::at(day_of_year, NOON_HOUR);
        let lat_rad = lat_deg.to_radians();
        let sunset_rad = sun.sunset_rad(lat_rad);
        let lat = SinCos::of_radians(lat_rad);
        let axis = field.axis();

        let steps = std::array::from_fn(|step| {
            let share_of_day = (step as f64 + 0.5) / DAY_STEPS as f64;
            let hour_angle = SinCos::of_radians(sunset_rad * (2.0 * share_of_day - 1.0));
            let direction = sun.direction(lat, hour_angle);
            SunnyStep {
                dni_w_m2: sunny_dni_w_m2(direction.up),
                cos_zenith: direction.up,
                absorbed_share: field.absorbed_share(direction, axis),
            }
        });
        Self {
            sunset_rad,
            extraterrestrial_wh_m2: sun.daily_extraterrestrial_wh_m2(lat_rad, sunset_rad),
            steps,
        }
    }

    /// Daylight lasts `48 sunset / 2π` hours, and is divided into 48 steps.
    fn step_hours(&self) -> f64 {
        self.sunset_rad / TAU
    }

    /// The mean powers, in W/m², over the 24 hours of a day with this weather.
    fn mean_flows(
        &self,
        field: &TroughField,
        source: BeamSource,
        weather: SolarWeather,
    ) -> HeatFlows {
        let beam_wh_m2 = self.beam_wh_m2(source, HOURS_PER_DAY * weather.irradiance_w_m2);
        let beam_over_sunny = beam_wh_m2 / self.sunny_beam_wh_m2(source);
        if !beam_over_sunny.is_finite() || beam_over_sunny <= 0.0 {
            return HeatFlows::ZERO;
        }

        // Less beam than a sunny day's shortens the sunny spells, and more brightens them.
        let sunny_hours = beam_over_sunny.min(1.0) * self.step_hours();
        let brightening = beam_over_sunny.max(1.0);

        let loss = HeatLoss::new(field, weather.air_c);
        let mut day_wh_m2 = HeatFlows::ZERO;
        for step in &self.steps {
            let beam = Beam {
                // Where the sun barely rises, a month's beam cannot be squeezed into its hours.
                dni_w_m2: (step.dni_w_m2 * brightening).min(SOLAR_CONSTANT_W_M2),
                absorbed_share: step.absorbed_share,
                daylight_share: 1.0,
            };
            day_wh_m2.accumulate(sunny_hours, HeatFlows::under(beam, field, loss));
        }
        day_wh_m2.map(|wh_m2| wh_m2 / HOURS_PER_DAY)
    }

    /// The direct part of a day's irradiation.
    fn beam_wh_m2(&self, source: BeamSource, irradiation_wh_m2: f64) -> f64 {
        if source != BeamSource::GlobalHorizontal {
            return irradiation_wh_m2;
        }
        let clearness = irradiation_wh_m2 / self.extraterrestrial_wh_m2;
        irradiation_wh_m2 * (1.0 - monthly_diffuse_share(clearness, self.sunset_rad))
    }

    /// The direct irradiation of a wholly sunny day, on the plane that the source is measured on.
    fn sunny_beam_wh_m2(&self, source: BeamSource) -> f64 {
        let step_hours = self.step_hours();
        let mut total_wh_m2 = 0.0;
        for step in &self.steps {
            let projection = match source {
                BeamSource::DirectNormal => 1.0,
                BeamSource::DirectHorizontal | BeamSource::GlobalHorizontal => step.cos_zenith,
            };
            total_wh_m2 += step_hours * step.dni_w_m2 * projection;
        }
        total_wh_m2
    }
}

/// The DNI in a sunny spell, by Meinel's law. The air mass is 1 over the cosine of the zenith.
fn sunny_dni_w_m2(cos_zenith: f64) -> f64 {
    if cos_zenith > 0.0 {
        SUNNY_AMPLITUDE_W_M2 * MEINEL_TRANSMITTANCE.powf(cos_zenith.powf(-MEINEL_EXPONENT))
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_remembered_days_give_what_new_ones_do() {
        let weather = SolarWeather {
            irradiance_w_m2: 220.0,
            air_c: 20.0,
        };
        let source = BeamSource::GlobalHorizontal;

        // Each change leaves the days of the field before it in the cache.
        let changes: [fn(&mut TroughField); 6] = [
            |_| {},
            |field| field.kettle_efficiency = 0.7,
            |field| field.axis_azimuth_deg = 90.0,
            |field| field.row_pitch_ratio = 3.0,
            |field| field.cleanliness = 0.8,
            |field| field.incidence = Incidence::Horizontal,
        ];
        for lat_deg in [14.0, -40.0] {
            let mut field = TroughField::default();
            for change in changes {
                change(&mut field);
                let cached = monthly_flows(&field, source, lat_deg, MeanWeather::Yearly(weather));
                let year = SyntheticYear::new(&field, lat_deg);
                let plain = year.flows(&field, source, MeanWeather::Yearly(weather));
                assert_eq!(
                    cached.map(HeatFlows::to_array),
                    plain.map(HeatFlows::to_array)
                );
            }
        }
    }
}
