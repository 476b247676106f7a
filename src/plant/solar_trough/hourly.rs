//! The field's heat in one interval of an hourly record.
//!
//! The sun moves far in an hour and may rise or set in it, so it is followed through the interval.

use super::collector::TroughField;
use super::flows::{Beam, BeamSource, HeatFlows, HeatLoss, SolarWeather};
use crate::record::{Record, Time};
use crate::resource::solar::hourly_diffuse_share;
use crate::resource::solar::sun::{SinCos, Sun, SunVector};

/// The sun is taken at the centres of this many equal parts of an interval.
const PARTS: usize = 4;
/// A lower sun counts as this high, 3.7°, wherever its height is divided by. pvlib does the same.
const MIN_COS_ZENITH: f64 = 0.065;
/// A higher DNI is assumed to come from dividing by a low sun, and is capped.
const MAX_DNI_W_M2: f64 = 1100.0;

/// A node's latitude and longitude.
#[derive(Clone, Copy)]
pub(super) struct Observer {
    lat: SinCos,
    lon: SinCos,
}

impl Observer {
    pub(super) fn new(lat_deg: f64, lon_deg: f64) -> Self {
        Self {
            lat: SinCos::of_degrees(lat_deg),
            lon: SinCos::of_degrees(lon_deg),
        }
    }
}

/// The sun in one part of an interval, for the whole Earth.
#[derive(Clone, Copy)]
struct SunSample {
    sun: Sun,
    greenwich_hour_angle: SinCos,
}

impl SunSample {
    fn new(day_of_year: f64, utc_hour: f64) -> Self {
        let sun = Sun::at(day_of_year, utc_hour);
        Self {
            sun,
            greenwich_hour_angle: SinCos::of_radians(sun.greenwich_hour_angle_rad(utc_hour)),
        }
    }

    fn direction(&self, observer: Observer) -> SunVector {
        let hour_angle = self.greenwich_hour_angle.plus(observer.lon);
        self.sun.direction(observer.lat, hour_angle)
    }
}

/// The sun at every step of a record. All nodes share it, and need no trigonometry to find the sun.
#[derive(Clone)]
pub(super) struct SunTable {
    steps: Vec<[SunSample; PARTS]>,
}

impl SunTable {
    pub(super) fn new(record: &Record) -> Self {
        let mut steps = Vec::new();
        for time in record.timeline.steps.iter().filter_map(|step| step.time) {
            let utc_hours = part_centres(time, record.interval_hours);
            steps.push(utc_hours.map(|hour| SunSample::new(time.day_of_year, hour)));
        }
        Self { steps }
    }

    /// The mean powers, in W/m², in the step of the record that has this index.
    pub(super) fn flows(
        &self,
        step_index: usize,
        observer: Observer,
        field: &TroughField,
        source: BeamSource,
        weather: SolarWeather,
    ) -> HeatFlows {
        if weather.irradiance_w_m2 <= 0.0 {
            return HeatFlows::ZERO;
        }
        let exposure = Exposure::new(&self.steps[step_index], observer, field);
        if exposure.daylight_share == 0.0 {
            return HeatFlows::ZERO;
        }

        let beam = Beam {
            dni_w_m2: exposure.dni_w_m2(source, weather.irradiance_w_m2),
            absorbed_share: exposure.absorbed_share,
            daylight_share: exposure.daylight_share,
        };
        HeatFlows::under(beam, field, HeatLoss::new(field, weather.air_c))
    }
}

/// The UTC hour at the centre of each part of the interval that is centred on `time`.
fn part_centres(time: Time, interval_hours: f64) -> [f64; PARTS] {
    std::array::from_fn(|part| {
        let share_of_interval = (part as f64 + 0.5) / PARTS as f64;
        time.hour + interval_hours * (share_of_interval - 0.5)
    })
}

/// The sun on the field, as means over one interval. A part at night counts as 0.
struct Exposure {
    cos_zenith: f64,
    absorbed_share: f64,
    daylight_share: f64,
    extraterrestrial_w_m2: f64,
}

impl Exposure {
    fn new(samples: &[SunSample; PARTS], observer: Observer, field: &TroughField) -> Self {
        let axis = field.axis();
        let mut cos_zenith_sum = 0.0;
        let mut absorbed_sum = 0.0;
        let mut daylight_parts = 0.0;
        for sample in samples {
            let sun = sample.direction(observer);
            if sun.up > 0.0 {
                cos_zenith_sum += sun.up;
                absorbed_sum += field.absorbed_share(sun, axis);
                daylight_parts += 1.0;
            }
        }

        Self {
            cos_zenith: cos_zenith_sum / PARTS as f64,
            absorbed_share: absorbed_sum / PARTS as f64,
            daylight_share: daylight_parts / PARTS as f64,
            extraterrestrial_w_m2: samples[PARTS / 2].sun.extraterrestrial_w_m2,
        }
    }

    /// The DNI while the sun is up, from the interval's mean irradiance.
    fn dni_w_m2(&self, source: BeamSource, irradiance_w_m2: f64) -> f64 {
        let horizontal_over_normal = self.cos_zenith.max(MIN_COS_ZENITH * self.daylight_share);
        let dni_w_m2 = match source {
            BeamSource::DirectNormal => irradiance_w_m2 / self.daylight_share,
            BeamSource::DirectHorizontal => irradiance_w_m2 / horizontal_over_normal,
            BeamSource::GlobalHorizontal => {
                let above_air_w_m2 =
                    self.extraterrestrial_w_m2 * self.cos_zenith.max(MIN_COS_ZENITH);
                let diffuse_share = hourly_diffuse_share(irradiance_w_m2 / above_air_w_m2);
                irradiance_w_m2 * (1.0 - diffuse_share) / horizontal_over_normal
            }
        };
        dni_w_m2.min(MAX_DNI_W_M2)
    }
}

/// The direction of the sun, straight from the local hour angle. It is the table's oracle.
#[cfg(test)]
pub(super) fn plain_direction(sun: Sun, utc_hour: f64, lat_deg: f64, lon_deg: f64) -> SunVector {
    let hour_angle_rad = sun.greenwich_hour_angle_rad(utc_hour) + lon_deg.to_radians();
    sun.direction(
        SinCos::of_degrees(lat_deg),
        SinCos::of_radians(hour_angle_rad),
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_sample_of_the_table_gives_the_plain_direction(
            day in 1.0..366.0f64,
            hour in 0.0..24.0f64,
            lat_deg in -90.0..90.0f64,
            lon_deg in -180.0..360.0f64,
        ) {
            let found = SunSample::new(day, hour).direction(Observer::new(lat_deg, lon_deg));
            let expected = plain_direction(Sun::at(day, hour), hour, lat_deg, lon_deg);
            assert_near(found.east, expected.east, 1e-14, "east");
            assert_near(found.north, expected.north, 1e-14, "north");
            assert_near(found.up, expected.up, 1e-14, "up");
        }
    }
}
