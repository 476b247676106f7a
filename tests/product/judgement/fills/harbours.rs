//! Ports and grid points that a run cannot use.

use super::{OFFSHORE, elevation_m, refused, with_relief};
use crate::inputs::{Reading, write_pipeline};

const PORTS: &str = "ports = 'ports.csv'";

/// The warnings for one good port and these other `rows`.
fn warnings(rows: &str) -> String {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    workspace.write("ports.csv", format!("name,lon,lat\nGood,-92,14.5\n{rows}"));
    Reading::at(&workspace, PORTS, OFFSHORE).warnings
}

#[test]
fn an_unused_port_is_named_with_the_slip_that_would_explain_it() {
    for (row, words) in [
        ("Lost,90.8,14.4", "opposite sign of its longitude"),
        ("Lost,-90.8,-14.4", "opposite sign of its latitude"),
        ("Lost,14.4,-90", "swapped"),
        ("Lost,-89.5,14.4", "past the bathymetry's edge"),
        ("Lost,4.1,51.9", "1 of 2"),
    ] {
        let warnings = warnings(row);
        assert!(warnings.contains("Lost"), "{warnings}");
        assert!(warnings.contains(words), "{warnings}");
        assert!(!warnings.contains("Good"), "{warnings}");
    }
}

#[test]
fn the_ports_of_a_worldwide_list_are_simply_elsewhere() {
    let rows = "A,4.1,51.9\nB,103.8,1.3\nC,151.2,-33.9\nD,-46.3,-24\nMirrored,92,14\n";
    assert_eq!(warnings(rows), warnings(""));
}

#[test]
fn a_long_national_list_still_shows_its_one_slip() {
    let rows: String = (0..30)
        .map(|index| format!("North {index},-105,{}\n", 20.0 + 0.2 * f64::from(index)))
        .collect();
    let warnings = warnings(&(rows + "Lost,90.8,14.4"));
    assert!(warnings.contains("Lost") && !warnings.contains("North"));
}

#[test]
fn a_list_that_has_lost_all_its_signs_is_refused_with_the_hint() {
    let workspace = with_relief(|_, lat| elevation_m(lat));
    workspace.write("ports.csv", "name,lon,lat\nLost,90.8,14.4\n");
    refused(&workspace, PORTS, &["Lost", "opposite sign"]);
}

#[test]
fn a_port_far_inland_is_named() {
    let workspace = with_relief(|_, lat| if lat < 12.5 { -100.0 } else { 50.0 });
    workspace.write("ports.csv", "name,lon,lat\nGood,-92,12.5\nDry,-91,14.9\n");
    write_pipeline(&workspace, PORTS);
    assert!(workspace.run("out", &[]).warns_of("not used: Dry"));
}
