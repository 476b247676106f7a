//! The ordinary temperature of the ocean, wind at sea, and sunshine and air on land.

use std::sync::LazyLock;

use super::packed::PackedGrid;
use crate::grid::{Bounds, LonLat, NodeIndex, Window};
use crate::numerics::{bracket, lerp, min_max};

/// The levels of the ocean's temperature.
pub(super) const DEPTHS_M: [f64; 16] = [
    0.0, 10.0, 20.0, 30.0, 50.0, 75.0, 100.0, 150.0, 200.0, 300.0, 400.0, 600.0, 800.0, 1000.0,
    1200.0, 1500.0,
];
/// COADS states no height. Ships' estimates from the state of the sea are made for this one, and
/// its means are already below those of satellites there.
pub(crate) const SEA_WIND_HEIGHT_M: f64 = 10.0;
/// Sea water freezes here. A departure from another source could carry a month below it.
const FREEZING_C: f32 = -1.9;
/// A node takes the departures of the monthly nodes within the first of these reaches that holds
/// any. One in a thousand needs the second.
const DEPARTURE_REACHES_NODES: [i64; 2] = [1, 3];

/// The mean of the year at 1°, in °C, with a plane for each level.
pub(super) static OCEAN_YEAR: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/ocean_year.bin")));
/// The departures from the mean of the year, by month and then by each of the upper levels. Its
/// nodes are every second one of [`OCEAN_YEAR`], from the first.
static OCEAN_MONTHS: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/ocean_months.bin")));
/// In m/s, with a plane for each month.
pub(super) static SEA_WIND: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/sea_wind.bin")));
/// The global horizontal irradiation of a mean day, in kWh/m².
pub(super) static SUNSHINE: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/sunshine.bin")));
/// The mean of the year, in °C.
pub(super) static AIR_TEMPERATURE: LazyLock<PackedGrid> =
    LazyLock::new(|| PackedGrid::new(include_bytes!("../../grids/atlas/air_temperature.bin")));

/// The ocean's temperature at the node nearest to a place, and its range over the nodes around.
pub(crate) struct Temperatures {
    pub(crate) nearest: f64,
    pub(crate) lowest: f64,
    pub(crate) highest: f64,
}

/// The temperature in a month, from 0, or in the year. The last level stands for all below it.
pub(crate) fn ocean_temperature_c(
    place: LonLat,
    depth_m: f64,
    month: Option<usize>,
) -> Option<Temperatures> {
    let (upper, lower, share) = bracket(&DEPTHS_M, depth_m);
    let celsius = |node| {
        let at_level = |level| f64::from(ocean_node_c(node, level, month));
        // The level below may lie in the ground, and its NaN would spoil the mean.
        if share <= 0.0 {
            return at_level(upper);
        }
        lerp(at_level(upper), at_level(lower), share)
    };

    let node = OCEAN_YEAR.nearest_node(place);
    let nearest = Some(celsius(node)).filter(|nearest| !nearest.is_nan())?;
    let around = Window {
        columns: node.column - 1..node.column + 2,
        rows: node.row - 1..node.row + 2,
    };
    let (lowest, highest) = min_max(around.nodes().map(celsius));
    Some(Temperatures {
        nearest,
        lowest,
        highest,
    })
}

/// The mean speed at the nodes around a place, in a month, from 0, or in the year.
pub(crate) fn sea_wind_m_s(place: LonLat, month: Option<usize>) -> Option<f64> {
    let window = SEA_WIND.window(Bounds::point(place.lon, place.lat), 0);
    let months = month.map_or(0..12, |month| month..month + 1);
    mean(months.flat_map(|month| SEA_WIND.values(month, &window))).map(f64::from)
}

/// The mean global horizontal irradiation at the nodes around a place.
pub(crate) fn sunshine_kwh_m2_day(place: LonLat) -> Option<f64> {
    let window = SUNSHINE.window(Bounds::point(place.lon, place.lat), 0);
    mean(SUNSHINE.values(0, &window)).map(f64::from)
}

/// The temperature at a node of [`OCEAN_YEAR`] and one of [`DEPTHS_M`], or NaN.
pub(super) fn ocean_node_c(node: NodeIndex, level: usize, month: Option<usize>) -> f32 {
    let year_c = OCEAN_YEAR.value(level, node);
    let seasonal_levels = OCEAN_MONTHS.planes() / 12;
    let Some(month) = month.filter(|_| level < seasonal_levels && !year_c.is_nan()) else {
        return year_c;
    };

    let plane = month * seasonal_levels + level;
    let departure_k = DEPARTURE_REACHES_NODES
        .into_iter()
        .find_map(|reach| mean_departure_k(plane, node, reach));
    (year_c + departure_k.unwrap_or(0.0)).max(FREEZING_C)
}

/// The mean over the monthly nodes within `reach` of a yearly one. A reach of 1 is bilinear.
fn mean_departure_k(plane: usize, node: NodeIndex, reach: i64) -> Option<f32> {
    let halved = |index: i64| (index - reach + 1).div_euclid(2)..(index + reach).div_euclid(2) + 1;
    let window = Window {
        columns: halved(node.column),
        rows: halved(node.row),
    };
    mean(OCEAN_MONTHS.values(plane, &window))
}

/// Whether the ocean's temperature has a node beside `place`.
pub(super) fn has_ocean_near(place: LonLat) -> bool {
    let window = OCEAN_YEAR.window(Bounds::point(place.lon, place.lat), 0);
    mean(OCEAN_YEAR.values(0, &window)).is_some()
}

/// The mean of the values that are not NaN.
fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let mut total = 0.0;
    let mut count = 0;
    for value in values.filter(|value| !value.is_nan()) {
        total += value;
        count += 1;
    }
    (count > 0).then(|| total / count as f32)
}
