//! Which layers become the cell's own, which stay offshore, and what `site` explains.

use super::scene::{
    EAST_SIDE, NODES, OFF, SEA, WEST_SIDE, figure, hours, island, power_ratio, west_swell,
    write_swell,
};
use crate::fixtures::{Variable, write_grid};
use crate::harness::assert_relative;

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];
const DAYS: [f64; 12] = [31., 28., 31., 30., 31., 30., 31., 31., 30., 31., 30., 31.];
const SEASONS: [(&str, [usize; 3]); 4] = [
    ("djf", [11, 0, 1]),
    ("mam", [2, 3, 4]),
    ("jja", [5, 6, 7]),
    ("son", [8, 9, 10]),
];
const YEAR_OF_STEPS: usize = 730;
/// July begins with this step.
const MIDYEAR_STEP: usize = 362;
/// The bit of `quality` for a cell one of whose rays leaves the bathymetry early.
const NEAR_EDGE: u8 = 4;

fn range(values: &[f64]) -> f64 {
    let most = values.iter().copied().fold(f64::MIN, f64::max);
    most - values.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn months_and_seasons_follow_the_direction_and_average_to_the_year() {
    let workspace = west_swell(SEA, island);
    let resource_under = |from_deg: &dyn Fn(usize) -> f64| {
        write_swell(&workspace, NODES, YEAR_OF_STEPS, |_, step| from_deg(step));
        workspace.site(EAST_SIDE, &[])["resource"].take()
    };
    let sheltered = resource_under(&|_| 270.0);
    let exposed = resource_under(&|_| 90.0);
    let turning = resource_under(&|step| if step < MIDYEAR_STEP { 270.0 } else { 90.0 });

    // Each month is as in a year that has its direction throughout.
    let key = |period: &str| format!("wave_power_{period}_kw_per_m");
    let months = MONTHS.map(|month| figure(&turning, &key(month)));
    for (index, month) in MONTHS.into_iter().enumerate() {
        let steady = if index < 6 { &sheltered } else { &exposed };
        assert_relative(months[index], figure(steady, &key(month)), 0.02);
    }
    assert!(months[0] < 0.5 * months[6], "{months:?}");

    let mean_of = |indices: &[usize]| {
        let sum: f64 = indices.iter().map(|&at| DAYS[at] * months[at]).sum();
        sum / indices.iter().map(|&at| DAYS[at]).sum::<f64>()
    };
    let year = figure(&turning, "wave_power_kw_per_m");
    assert_relative(year, mean_of(&Vec::from_iter(0..12)), 1e-4);
    let energy = figure(&turning, "wave_energy_mwh_per_m_per_year");
    assert_relative(energy, 8.76 * year, 1e-4);

    let seasons = SEASONS.map(|(season, indices)| {
        let power = figure(&turning, &key(season));
        assert_relative(power, mean_of(&indices), 1e-4);
        power
    });
    let monthly = figure(&turning, "wave_monthly_variability");
    assert_relative(monthly, range(&months) / year, 1e-4);
    let seasonal = figure(&turning, "wave_seasonal_variability");
    assert_relative(seasonal, range(&seasons) / year, 1e-4);
}

#[test]
fn extremes_access_direction_and_offshore_wind_keep_the_offshore_waves() {
    let workspace = west_swell(SEA, island);
    // The 50-year wave needs ten whole years.
    write_swell(&workspace, NODES, 11 * YEAR_OF_STEPS, |_, step| {
        270.0 + 20.0 * (step as f64).sin()
    });
    let speed = |_, _, _, step: usize| 9.0 + 4.0 * (step as f64).sin();
    let wind: [Variable; 2] = [("u100", "m s-1", &speed), ("v100", "m s-1", &speed)];
    let year = hours(YEAR_OF_STEPS);
    write_grid(&workspace, "wind.nc", NODES, &[], &year, &wind);
    let set = [
        "inputs.wind=wind.nc",
        "plants.wind={ model = 'wind', min_distance_km = 0 }",
        "resource.access_hs_m=2",
    ];
    let on = workspace.site(EAST_SIDE, &set);
    let off = workspace.site(EAST_SIDE, &[&set[..], &[OFF]].concat());

    let both = |key| (figure(&on["resource"], key), figure(&off["resource"], key));
    for key in [
        "hs_max_m",
        "hs_p99_m",
        "hs_50_m",
        "wave_cov",
        "wave_access_fraction",
        "wave_direction_deg",
        "wave_interannual_variability",
    ] {
        let (traced, plain) = both(key);
        assert_eq!(traced, plain, "{key}");
    }
    let (local_m, offshore_m) = both("wave_height_m");
    assert!(local_m < 0.75 * offshore_m, "{local_m}");
    assert_eq!(on["plants"]["wind"]["feasible"], true);
    assert_eq!(on["plants"]["wind"], off["plants"]["wind"]);
}

#[test]
fn site_tells_both_powers_and_which_directions_are_open() {
    let workspace = west_swell(SEA, island);
    for (place, towards_land_deg) in [(EAST_SIDE, 270.0), (WEST_SIDE, 90.0)] {
        let site = workspace.site(place, &[]);
        let local = figure(&site["resource"], "wave_power_kw_per_m");
        let offshore = figure(&site["resource"], "wave_power_offshore_kw_per_m");
        assert_relative(power_ratio(&site), local / offshore, 1e-6);

        // The outermost corners of the island's cells lie 4.5 cells ahead and as many to the side.
        let nearshore = &site["nearshore"];
        let half_angle_deg = 45.0;
        let blocked_deg = 360.0 * figure(nearshore, "blocked_share");
        assert_relative(blocked_deg, 2.0 * half_angle_deg, 1e-6);

        let directions = nearshore["directions"].as_array().unwrap();
        assert!(directions.len() >= 8);
        for direction in directions {
            let turn_deg = (figure(direction, "from_deg") - towards_land_deg).abs();
            let off_land_deg = turn_deg.min(360.0 - turn_deg);
            let share = figure(direction, "open_share");
            if off_land_deg < half_angle_deg - 15.0 {
                assert!(share < 0.01, "{direction}");
            } else if off_land_deg > half_angle_deg + 20.0 {
                assert!(share > 0.99, "{direction}");
            }
        }
        assert!(nearshore["open_directions"][0].is_string());

        // The cell lies midway between two rows of nodes, and a quarter of the way along them.
        let nodes = nearshore["nodes"].as_array().unwrap();
        assert_eq!(nodes.len(), 4);
        for node in nodes {
            let is_near = figure(node, "lon") * place.0 > 0.0;
            let weight = if is_near { 0.375 } else { 0.125 };
            assert_relative(figure(node, "weight"), weight, 1e-6);
        }
    }
}

#[test]
fn a_cell_whose_rays_soon_leave_the_bathymetry_is_flagged() {
    // A shelf as wide as the file has every cell traced.
    let workspace = west_swell(SEA, |lon, lat| island(lon, lat).max(-95.0));
    let strip = "region.bbox=[-1, -0.01, 0, 0.01]";
    let results = workspace.run("out", &[strip, "resource.nearshore_reach_km=40"]);
    let quality = results.raster("resource/quality");
    let is_flagged = |lon| quality.at((lon, 0.0)).unwrap() as u8 & NEAR_EDGE != 0;

    // Half of the reach is 20 km, and these cells lie 15 and 29 km from the edge.
    assert!(is_flagged(-0.875));
    assert!(!is_flagged(-0.75));
}
