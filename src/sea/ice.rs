//! Where the sea freezes in an ordinary winter.
//!
//! The boxes are this project's rough drawing of the seas of seasonal ice, most of which Parkinson
//! and Cavalieri list in "A 21-year record of Arctic sea ice extents" (NASA). They serve only to
//! warn, and are no ice chart.

use crate::grid::LonLat;

/// No sea freezes nearer to the equator than this.
pub(crate) const LOWEST_ICE_LAT: f64 = 36.0;
/// Sea water freezes at -1.8 °C. A monthly mean below this is assumed to hold days at that point.
pub(crate) const FREEZING_MONTH_C: f64 = -1.0;

/// Each is west, south, east and north.
const FREEZING_SEAS: [[f64; 4]; 22] = [
    // The Arctic Ocean, without the Norwegian and the southern Barents Sea, which stay open.
    [-180.0, 74.5, 180.0, 90.0],
    [42.0, 66.0, 180.0, 74.5],
    [-180.0, 66.0, -25.0, 74.5],
    [-25.0, 68.0, -12.0, 74.5],
    // The White Sea.
    [32.0, 63.5, 45.0, 67.5],
    // The Baltic: the gulfs of Bothnia, Finland and Riga, and the archipelagos between them.
    [16.5, 59.0, 31.0, 66.0],
    [21.8, 56.9, 25.0, 59.0],
    // The Sea of Azov.
    [34.7, 45.3, 39.5, 47.4],
    // The northern Caspian.
    [46.0, 44.3, 55.0, 47.5],
    // The Bohai Sea, and Korea Bay.
    [117.0, 37.0, 121.0, 41.0],
    [121.0, 39.0, 125.5, 41.0],
    // Peter the Great Bay, and the Strait of Tartary.
    [130.5, 42.6, 133.0, 43.5],
    [138.0, 47.0, 142.0, 53.0],
    // The Sea of Okhotsk.
    [142.0, 43.8, 147.0, 50.0],
    [135.0, 50.0, 156.5, 63.0],
    // The Bering Sea's shelf, and Cook Inlet.
    [162.0, 58.0, 180.0, 66.0],
    [-180.0, 57.5, -157.0, 66.0],
    [-153.5, 60.0, -149.0, 61.6],
    // Hudson Bay, the Davis Strait, and the coasts of Labrador and northern Newfoundland.
    [-96.0, 49.0, -53.0, 66.0],
    // The Gulf of St Lawrence.
    [-71.0, 45.65, -59.0, 49.0],
    // The south-eastern coast of Greenland.
    [-45.0, 60.0, -35.0, 66.0],
    // The Southern Ocean.
    [-180.0, -90.0, 180.0, -60.0],
];

/// Lakes that freeze, and that a pipeline may study as a sea.
const FREEZING_LAKES: [[f64; 4]; 3] = [
    // The Great Lakes.
    [-92.5, 41.3, -76.0, 49.0],
    // Ladoga and Onega.
    [29.5, 59.8, 36.5, 63.0],
    // Baikal.
    [103.5, 51.3, 110.0, 56.0],
];

/// Whether the water at a place freezes in an ordinary winter.
pub(crate) fn freezes(place: LonLat) -> bool {
    super::lies_in_any(&FREEZING_SEAS, place) || super::lies_in_any(&FREEZING_LAKES, place)
}
