//! The optics and the heat loss at single instants.

use crate::calendar::{Calendar, Date};
use crate::plant::solar_trough::collector::{Incidence, TroughField, incidence_modifier};
use crate::plant::solar_trough::hourly::plain_direction;
use crate::plant::solar_trough::oil_loop::{oil_flow_kg_s, outlet_c};
use crate::resource::solar::sun::{SinCos, Sun, SunVector};
use crate::testing::{ReferenceRow, assert_near, assert_relative, rows};

const NEJAPA_LAT_DEG: f64 = 13.779_63;
const NEJAPA_LON_DEG: f64 = -89.202_209;
/// The thesis's design day is 15 April.
const DESIGN_DAY: f64 = 105.0;
const NORTH_SOUTH: SinCos = SinCos { sin: 0.0, cos: 1.0 };

#[test]
fn the_collectors_curves() {
    let field = TroughField::default();
    for row in rows("solar-trough/collector_curves.csv") {
        let loss_w_m2 = field.local_loss_w_m2(row.get("t_fluid_C"), row.get("t_amb_C"));
        row.expect_relative("iam", incidence_modifier(row.get("theta_deg")), 1e-5);
        row.expect_relative("loss_W_per_m2_aperture", loss_w_m2, 1e-5);
    }
}

/// The sun by Spencer's series, at the row's time and place.
fn spencer_sun(row: &ReferenceRow) -> SunVector {
    let date = Date::parse(row.text("time_utc")).unwrap();
    let seconds = Calendar::Gregorian.seconds(date).unwrap();
    let day = Calendar::Gregorian.day_of_year(seconds) as f64;
    let hour = date.second as f64 / 3600.0;
    plain_direction(
        Sun::at(day, hour),
        hour,
        row.get("lat_deg"),
        row.get("lon_deg"),
    )
}

/// The sun where pvlib puts it.
fn pvlib_sun(row: &ReferenceRow) -> SunVector {
    let zenith = SinCos::of_degrees(row.get("zenith_deg"));
    let azimuth = SinCos::of_degrees(row.get("azimuth_deg"));
    SunVector {
        east: zenith.sin * azimuth.sin,
        north: zenith.sin * azimuth.cos,
        up: zenith.cos,
    }
}

/// The sun is lifted above the horizon, for the two models may differ on whether it has set.
fn incidence_deg(sun: SunVector, axis_azimuth_deg: f64) -> f64 {
    let risen = SunVector {
        up: sun.up.max(1e-9),
        ..sun
    };
    let axis = SinCos::of_degrees(axis_azimuth_deg);
    let illumination = TroughField::default().illumination(risen, axis);
    illumination.cos_incidence.acos().to_degrees()
}

#[test]
fn position_tracking_and_shading_match_pvlib() {
    for row in rows("solar-trough/pvlib_sun_tracking.csv") {
        let spencer = spencer_sun(&row);
        row.expect_near("zenith_deg", spencer.up.acos().to_degrees(), 0.5);
        let is_night = row.optional("incidence_ns_deg").is_none();
        if is_night {
            continue;
        }

        let pvlib = pvlib_sun(&row);
        for (column, azimuth_deg) in [
            ("incidence_ns_deg", 0.0),
            ("incidence_ew_deg", 90.0),
            ("incidence_az30_deg", 30.0),
        ] {
            row.expect_near(column, incidence_deg(pvlib, azimuth_deg), 1e-3);
            row.expect_near(column, incidence_deg(spencer, azimuth_deg), 0.5);
        }

        let illumination = TroughField::default().illumination(pvlib, NORTH_SOUTH);
        let shaded_share = 1.0 - illumination.unshaded_share;
        row.expect_near("shaded_fraction_ns_pitch2", shaded_share, 1e-3);
    }
}

/// One hour of the design day at Nejapa.
struct DesignHour {
    sun: SunVector,
    dni_w_m2: f64,
    air_c: f64,
}

impl DesignHour {
    /// The thesis keeps the declination of noon for the whole day.
    fn of(row: &ReferenceRow) -> Self {
        let noon_sun = Sun::at(DESIGN_DAY, 12.0);
        let utc_hour = row.get("hour_utc_minus_6") + 6.0;
        Self {
            sun: plain_direction(noon_sun, utc_hour, NEJAPA_LAT_DEG, NEJAPA_LON_DEG),
            dni_w_m2: row.get("dni_W_m2"),
            air_c: row.get("t_amb_C"),
        }
    }

    fn absorbed_w_m2(&self, field: &TroughField) -> f64 {
        self.dni_w_m2 * field.absorbed_share(self.sun, NORTH_SOUTH)
    }

    fn oil_heat_kw(&self, field: &TroughField) -> f64 {
        field.total_heat((self.absorbed_w_m2(field) - field.loss_w_m2(self.air_c)).max(0.0))
    }
}

/// The field as the thesis computes it.
fn horizontal_field() -> TroughField {
    TroughField {
        incidence: Incidence::Horizontal,
        ..TroughField::default()
    }
}

#[test]
fn the_hours_of_the_design_day() {
    let horizontal = horizontal_field();
    let shaded = TroughField::default();
    let unshaded = TroughField {
        row_pitch_ratio: 0.0,
        ..TroughField::default()
    };

    for row in rows("solar-trough/design_day.csv") {
        let hour = DesignHour::of(&row);
        row.expect_near("printed_theta_deg", hour.sun.up.acos().to_degrees(), 0.06);
        for (column, field) in [
            ("calc_p_field_horizontal_kW", &horizontal),
            ("calc_p_field_ns_unshaded_kW", &unshaded),
            ("calc_p_field_ns_pitch2_kW", &shaded),
        ] {
            row.expect_relative(column, hour.oil_heat_kw(field), 1e-4);
        }
        row.expect_relative("printed_p_field_kW", hour.oil_heat_kw(&horizontal), 0.01);

        if (7.0..=17.0).contains(&row.get("hour_utc_minus_6")) {
            let absorbed_w_m2 = hour.absorbed_w_m2(&horizontal);
            let flow_kg_s = row.get("printed_oil_flow_loop_kg_s");
            let outlet_c = outlet_c(&horizontal, absorbed_w_m2, hour.air_c, flow_kg_s);
            row.expect_near("printed_t_out_C", outlet_c, 0.25);
        }
    }
}

#[test]
fn the_totals_of_the_design_day() {
    let field = horizontal_field();
    let mut sun_kwh = 0.0;
    let mut absorbed_kwh = 0.0;
    let mut oil_kwh = 0.0;
    for row in rows("solar-trough/design_day.csv") {
        let hour = DesignHour::of(&row);
        sun_kwh += field.total_heat(hour.dni_w_m2 * hour.sun.up.max(0.0));
        absorbed_kwh += field.total_heat(hour.absorbed_w_m2(&field));
        oil_kwh += hour.oil_heat_kw(&field);
    }

    assert_relative(sun_kwh / 6.0, 507.36, 0.002, "the sun on one loop");
    assert_relative(absorbed_kwh / 6.0, 321.87, 0.002, "what one loop absorbs");
    assert_near(absorbed_kwh / sun_kwh, 0.6344, 0.002, "optical efficiency");
    assert_near(oil_kwh / absorbed_kwh, 0.9227, 0.002, "thermal efficiency");
    assert_near(oil_kwh / sun_kwh, 0.5854, 0.002, "overall efficiency");
    assert_relative(oil_kwh, 1781.9, 0.003, "the day's heat");

    let equation_of_time_min = Sun::at(DESIGN_DAY, 12.0).equation_of_time_min;
    assert_near(equation_of_time_min, -0.2364, 0.0001, "equation of time");
    let flow_kg_s = oil_flow_kg_s(&field, 500.0 * 2364.14 / 3600.0 / 0.85);
    assert_near(flow_kg_s, 7.83, 0.005, "oil for 500 kg/h of steam");
}
