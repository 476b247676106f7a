//! The limit against rectangles, whose widths are known from any side.

use proptest::prelude::*;

use super::*;
use crate::grid::{Bounds, earth};
use crate::testing::{assert_relative, seeded};

const POWER_KW_M: f64 = 20.0;
const STEP_DEG: f64 = 0.02;

struct NoLand;

impl Shoreline for NoLand {
    fn is_land(&self, _: LonLat) -> bool {
        false
    }

    fn distance_km(&self, _: LonLat) -> Option<f64> {
        None
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_area_yields_half_of_the_power_across_its_width(
        columns in 10_u32..50,
        rows in 10_u32..50,
        bearing_deg in 0.0..360.0_f64,
    ) {
        let bounds = Bounds { west: 0.0, south: 0.0, east: 1.0, north: 1.0 };
        let grid = OutputGrid::in_degrees(STEP_DEG, bounds).unwrap();
        let (sin, cos) = bearing_deg.to_radians().sin_cos();
        let mut rose = [0.0; 2 * PowerRose::SECTORS];
        rose[..2].copy_from_slice(&[sin, cos]);

        // The whole grid is feasible, and the area is its south-western corner.
        let mut patches = Patches::default();
        let mut pieces = Vec::new();
        for index in grid.whole().cells() {
            let centre = grid.place(index).unwrap();
            let area_km2 = earth::cell_area_km2(centre.lat, STEP_DEG, STEP_DEG);
            let cell = WaveCell { index, centre, area_km2, power_kw_m: POWER_KW_M };
            patches.cover(&PatchGrid::of(&grid), &cell).set_rose(&rose);
            if centre.lon < f64::from(columns) * STEP_DEG && centre.lat < f64::from(rows) * STEP_DEG
            {
                pieces.push((index, area_km2));
            }
        }

        let cell_km = STEP_DEG * earth::MEAN_KM_PER_DEGREE;
        let width_km = cell_km * (f64::from(rows) * sin.abs() + f64::from(columns) * cos.abs());
        let half_twh = POWER_KW_M * width_km * 8760.0 / 1e6 / 2.0;
        let limit = |energy_twh_per_year| {
            let unlimited = Potential { area_km2: 1.0, capacity_gw: 1.0, energy_twh_per_year };
            patches.limit_part(&grid, &NoLand, pieces.clone(), unlimited)
        };

        let limited = limit(1e4);
        assert_relative(limited.energy_twh_per_year, half_twh, 0.04, "energy");
        assert_relative(limited.capacity_gw, half_twh / 1e4, 0.04, "capacity");
        assert_eq!(limit(half_twh / 10.0).capacity_gw, 1.0);
    }
}
