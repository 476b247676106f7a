//! What the waves' own nodes bring: their shelter, their place, and gaps in their directions.

use serde_json::Value;

use super::scene::{
    DEEP_M, FEEL_COAST, LAND_M, MONTH_OF_STEPS, NODES, OFF, SEA, figure, island, power_ratio,
    west_swell, write_series, write_swell,
};
use crate::harness::assert_relative;

/// The bit of `quality` for a cell one of whose nodes has too few directions.
const FEW_DIRECTIONS: u8 = 8;

/// The node that has all the weight at a site.
#[track_caller]
fn only_node(site: &Value) -> &Value {
    let mut nodes = site["nearshore"]["nodes"].as_array().unwrap().iter();
    nodes.find(|node| figure(node, "weight") > 0.999).unwrap()
}

#[test]
fn a_nodes_own_shelter_is_divided_out_unless_its_waves_ignore_the_coast() {
    let wall = |lon: f64, lat: f64| {
        let is_wall = lon.abs() < 0.02 && lat.abs() < 0.8;
        if is_wall { LAND_M } else { DEEP_M }
    };
    let workspace = west_swell(SEA, wall);
    let node_in_lee = (0.25, 0.25);
    let ignoring = workspace.site(node_in_lee, &[]);
    let feeling = workspace.site(node_in_lee, &[FEEL_COAST]);
    assert_eq!(figure(only_node(&ignoring), "exposure"), 1.0);

    // The node's five columns of points lie 4, 15, 26, 37 and 48 km behind the wall. With a reach
    // of 30 km, the first two get next to nothing and the last three next to all.
    let node = only_node(&feeling);
    assert_eq!((figure(node, "lon"), figure(node, "lat")), node_in_lee);
    let exposure = figure(node, "exposure");
    assert!((0.55..0.7).contains(&exposure), "{exposure}");
    let undone = power_ratio(&ignoring) / exposure;
    assert_relative(power_ratio(&feeling), undone, 0.02);
}

#[test]
fn a_buoy_keeps_its_own_waves_and_the_open_sea_gets_more() {
    let workspace = west_swell(SEA, island);
    write_series(&workspace, 270.0);
    let half_sheltered = (0.125, 0.0625);
    let open_sea = (-0.875, 0.0);
    // A series' offshore power is that of deep water, so the cell's must be too for a ratio of 1.
    let unplaced = [
        "resource.flux_method=deep",
        "inputs.waves=series.csv",
        "resource.nearshore=on",
        FEEL_COAST,
    ];
    let position = "resource.waves_position_deg=[0.125, 0.0625]";
    let placed = [&unplaced[..], &[position]].concat();
    let ratio = |place, set: &[&str]| power_ratio(&workspace.site(place, set));

    let shelter = ratio(half_sheltered, &unplaced);
    assert!((0.3..0.7).contains(&shelter), "{shelter}");
    assert_eq!(ratio(open_sea, &unplaced), 1.0);

    assert_relative(ratio(half_sheltered, &placed), 1.0, 1e-3);
    // The two differ a little, because the shelter at the buoy depends on the period.
    assert_relative(ratio(open_sea, &placed), 1.0 / shelter, 0.03);
}

#[test]
fn a_node_with_too_few_directions_is_not_traced_and_is_flagged() {
    let workspace = west_swell(SEA, island);
    // Only the nodes east of the island serve the first, and only those west of it the second.
    let (lee, weather_side) = ((0.265625, 0.0), (-0.265625, 0.0));
    let run_with_gaps = |out: &str, missing_steps: usize| {
        write_swell(&workspace, NODES, MONTH_OF_STEPS, |lon, step| {
            let is_missing = lon > 0.0 && step % 20 < missing_steps;
            if is_missing { f64::NAN } else { 270.0 }
        });
        workspace.run(out, &["resource.nearshore_reach_km=60"])
    };

    for (out, missing_steps, has_too_few) in [("95 %", 1, false), ("85 %", 3, true)] {
        let results = run_with_gaps(out, missing_steps);
        let quality = results.raster("resource/quality");
        let is_flagged = |place| quality.at(place).unwrap() as u8 & FEW_DIRECTIONS != 0;
        assert_eq!(is_flagged(lee), has_too_few);
        assert!(!is_flagged(weather_side));

        let ratio = results.raster("resource/wave_power_ratio").at(lee).unwrap();
        if has_too_few {
            assert_relative(ratio, 1.0, 1e-6);
        } else {
            assert!(ratio < 0.7, "{ratio}");
        }
    }
}

#[test]
fn the_open_sea_keeps_its_values_bit_for_bit() {
    let workspace = west_swell(SEA, island);
    let anywhere = "plants.wave.max_depth_m=2000";
    let on = workspace.run("on", &[anywhere, FEEL_COAST]);
    let off = workspace.run("off", &[anywhere, OFF]);

    // The shelf ends at 0.2°, and the rays reach 0.27° more. The nodes from 0.75° on have no point
    // nearer than 0.55°.
    let is_open = |(lon, lat): (f64, f64)| lon.abs().max(lat.abs()) > 0.75;
    for layer in [
        "resource/wave_power",
        "resource/wave_height",
        "resource/wave_period",
        "wave/device_mean",
        "wave/lcoe",
    ] {
        let (traced, plain) = (on.raster(layer), off.raster(layer));
        let open_cells = Vec::from_iter(plain.valid().filter(|&(place, _)| is_open(place)));
        assert!(open_cells.len() > 7000, "{layer}");
        for (place, value) in open_cells {
            assert_eq!(traced.at(place), Some(value), "{layer} at {place:?}");
        }
        assert!(traced.values != plain.values, "{layer}");
    }
}
