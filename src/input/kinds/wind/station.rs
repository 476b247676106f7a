//! Whether the long-term mean of one place's wind is one that the Earth has.

use super::climate::{ANTARCTIC_LAT, MAX_MEAN_M_S, MAX_YEARLY_MEAN_M_S, MIN_CLIMATE_DAYS};
use crate::input::station::Station;
use crate::record::Quantity;
use crate::resource::wind::{wind_east, wind_north, wind_speed};
use crate::text::{Notice, notices};

notices! {
    fn series_mean_wind_too_high(mean_m_s: f64) -> Caveat {
        en: "the series' mean speed is {mean_m_s:.0} m/s, which hardly any place on Earth has. It \
             is probably in knots or km/h: if so, multiply its values by 0.5144 or by 0.2778",
        es: "la velocidad media de la serie es de {mean_m_s:.0} m/s, que casi ningún lugar de la \
             Tierra alcanza. Probablemente está en nudos o en km/h: en ese caso, multiplique sus \
             valores por 0.5144 o por 0.2778",
    }
}

/// The warning for a series whose mean, at any of its heights, is out of this world.
pub(super) fn judge_mean(station: &Station) -> Option<Notice> {
    let timeline = &station.record.timeline;
    if timeline.days() < MIN_CLIMATE_DAYS {
        return None;
    }
    let is_antarctic = station.place.is_some_and(|[_, lat]| lat < ANTARCTIC_LAT);
    let limit_m_s = if timeline.spans_a_year() && !is_antarctic {
        MAX_YEARLY_MEAN_M_S
    } else {
        MAX_MEAN_M_S
    };

    let quantities = station.record.quantities.iter();
    let mut means_m_s = quantities.filter_map(|&quantity| mean_m_s(station, quantity));
    let too_high = means_m_s.find(|&mean_m_s| mean_m_s > limit_m_s);
    too_high.map(series_mean_wind_too_high)
}

/// The mean speed, if `quantity` is a speed or the first of two components.
fn mean_m_s(station: &Station, quantity: Quantity) -> Option<f64> {
    let mut speeds = station.values(quantity)?.to_vec();
    if quantity.height_as(wind_speed).is_none() {
        let north = station.values(wind_north(quantity.height_as(wind_east)?))?;
        for (speed, north) in speeds.iter_mut().zip(north) {
            *speed = speed.hypot(*north);
        }
    }
    speeds.retain(|speed| !speed.is_nan());
    Some(speeds.iter().sum::<f64>() / speeds.len() as f64)
}
