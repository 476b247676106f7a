//! The rays against Snell's law, against SWAN, and against a climate worked out record by record.

use std::path::Path;
use std::process::Command;

use super::cases::{self, Case, Cell, Figures, mean, power_error, rank_correlation, reference};
use crate::harness::{Outcome, Workspace, assert_relative, real};

/// Another program with the same equations made the `spec_` columns, so a larger error is a slip.
const MAX_ERROR_AGAINST_EQUATIONS: f64 = 0.05;
/// The crest of the bar lies east of this meridian, and the waves come from the west.
const BAR_FOOT_LON: f64 = -0.1;

fn run(pipeline: &Path, out: &Path) -> cases::Result<()> {
    let workspace = Workspace::new();
    let mut command = workspace.command(&["run"]);
    Outcome::of(command.arg(pipeline).arg("--out").arg(out)).succeeds();
    Ok(())
}

#[track_caller]
fn assert_error_under(cells: &[Cell], column: &str, tolerance: f64) {
    let error = power_error(cells, column);
    assert!(error < tolerance, "the error against {column} is {error}");
}

/// Runs a case that lists `count` cells, and checks it against the recomputed equations.
#[track_caller]
fn traced(case: &Case, count: usize) -> Vec<Cell> {
    let cells = case.by_rays(run).unwrap();
    assert_eq!(cells.len(), count);
    assert_error_under(&cells, "spec_power_kw_m", MAX_ERROR_AGAINST_EQUATIONS);
    cells
}

#[test]
fn a_plane_beach_follows_snells_law() {
    let cells = traced(&Case::beach(), 60);
    assert_error_under(&cells, "snell_power_kw_m", 0.03);
    for cell in cells {
        assert_relative(cell.power_kw_m, cell.row["snell_power_kw_m"], 0.10);
        assert_relative(cell.hs_m, cell.row["snell_hs_m"], 0.04);
        assert_relative(cell.te_s, cell.row["snell_te_s"], 0.03);
    }
}

#[test]
fn a_wide_shelf_takes_as_much_as_in_swan() {
    for cell in traced(&Case::named("shelf"), 18) {
        let is_breaking = cell.row["open_hs_m"] == 5.0 && cell.row["depth_m"] <= 10.0;
        let tolerance = if is_breaking { 0.25 } else { 0.06 };
        assert_relative(cell.power_kw_m, cell.row["swan_power_kw_m"], tolerance);
    }
}

#[test]
fn a_bar_caps_the_waves_behind_it() {
    for cell in traced(&Case::named("bar"), 21) {
        if cell.row["lon"] < BAR_FOOT_LON {
            assert_relative(cell.power_kw_m, cell.row["swan_power_kw_m"], 0.06);
        } else {
            let ratio = cell.hs_m / cell.row["swan_hs_m"];
            assert!((1.0..=1.7).contains(&ratio), "{ratio} at {:?}", cell.row);
        }
    }
}

#[test]
fn an_island_and_a_shoal_shelter_and_focus_as_in_swan() {
    for period_s in [12.0, 7.0] {
        let cells = traced(&Case::island(period_s), 300);
        assert_error_under(&cells, "swan_power_kw_m", 0.06);
    }
}

#[test]
fn wind_sea_grows_again_across_a_gulf_as_in_swan() {
    assert_error_under(&traced(&Case::gulf(), 400), "swan_power_kw_m", 0.14);
}

/// The `plain_` columns were written, to four digits, by a build that had no rays.
#[track_caller]
fn assert_is_plain_interpolation(cells: &[Cell]) {
    for cell in cells {
        assert_relative(cell.power_kw_m, cell.row["plain_power_kw_m"], 1e-3);
    }
}

#[test]
fn without_rays_the_gulf_is_interpolated_plainly() {
    assert_is_plain_interpolation(&Case::gulf().plain(run).unwrap());
}

/// Asserts that the validation page's stored figures are the program's, to their last digit.
#[track_caller]
fn assert_is_as_printed(found: &Figures) {
    let printed = Figures::on_real_files(&found.table).unwrap();
    let is_near = |figure: fn(&Figures) -> f64, last_digit: f64| {
        (figure(found) - figure(&printed)).abs() <= last_digit
    };
    let is_current = found.cells == printed.cells
        && is_near(|it| it.oracle_kw_m, 0.01)
        && is_near(|it| it.plain_kw_m, 0.01)
        && is_near(|it| it.rays_kw_m, 0.01)
        && is_near(|it| it.plain_error_pct, 0.1)
        && is_near(|it| it.rays_error_pct, 0.1)
        && is_near(|it| it.plain_rank_correlation, 0.01)
        && is_near(|it| it.rays_rank_correlation, 0.01);
    assert!(is_current, "on_real_files.csv should now have {found:?}");
}

/// The bight names no setting, so this also shows that `auto` is on for GEBCO under 0.5° nodes.
fn check_bight(table: &'static str, tolerance: f64) {
    let case = Case {
        bathymetry: real("data/bathymetry/gebco_2022_*.asc").into(),
        waves: Some(reference(&format!("{table}_waves.nc"))),
        settings: "",
        ..Case::named(table)
    };
    let cells = traced(&case, 500);
    assert_error_under(&cells, "swan_power_kw_m", tolerance);
    let swan_kw_m = mean(&cells, |cell| cell.row["swan_power_kw_m"]);
    assert_relative(mean(&cells, |cell| cell.power_kw_m), swan_kw_m, 0.05);
    let correlation = rank_correlation(&cells, "swan_power_kw_m");
    assert!(correlation >= 0.95, "{correlation}");

    let plain = case.plain(run).unwrap();
    assert_is_plain_interpolation(&plain);
    assert_is_as_printed(&Figures::new(&case, &plain, &cells));
}

#[test]
#[ignore = "needs real files"]
fn a_west_swell_crosses_the_californian_bight_as_in_swan() {
    check_bight("bight_west", 0.11);
}

#[test]
#[ignore = "needs real files"]
fn a_south_swell_crosses_the_californian_bight_as_in_swan() {
    check_bight("bight_south", 0.09);
}

/// The values of a variable as `ncdump` prints them, with times as dates.
fn dumped(path: &Path, variable: &str) -> Vec<String> {
    let mut command = Command::new("ncdump");
    let dump = Outcome::of(command.args(["-i", "-v", variable]).arg(path)).succeeds();
    let (_, values) = dump.out.rsplit_once('=').unwrap();
    let bare = |value: &str| value.trim_matches([' ', '\n', '"', ';', '}']).to_owned();
    values.split(',').map(bare).collect()
}

/// ERA5's series at 73.6° W, 12.05° N as a table. Each of its four files has one hour of the day.
fn colombian_series() -> String {
    /// A step has this many nodes, and the one that is wanted comes second.
    const NODES: usize = 9;

    let mut lines = Vec::new();
    for path in glob::glob(&real("data/waves/TIME*")).unwrap().flatten() {
        let fields = ["swh", "mwp", "mwd"].map(|name| dumped(&path, name));
        for (step, time) in dumped(&path, "valid_time").iter().enumerate() {
            // Midnight is printed as a bare date.
            let (date, hour) = time.split_once('T').unwrap_or((time, "00"));
            let [hs_m, te_s, from_deg] = fields.each_ref().map(|field| &field[NODES * step + 1]);
            lines.push(format!("{date}T{hour}:00,{hs_m},{te_s},{from_deg}\n"));
        }
    }
    assert_eq!(lines.len(), 14_592);
    lines.sort();
    "time,hs_m,te_s,wave_direction_deg\n".to_owned() + &lines.concat()
}

#[test]
#[ignore = "needs real files"]
fn the_classes_of_a_climate_give_what_its_single_records_give() {
    let workspace = Workspace::new();
    workspace.write("series.csv", colombian_series());
    let case = Case {
        table: "climate",
        oracle: "records",
        waves: Some(workspace.path("series.csv")),
        settings: "resource.nearshore = 'on'\n\
                   plants.wave.model = 'wave'\n\
                   plants.wave.layers = ['device_mean']\n\
                   plants.wave.min_depth_m = 0\n\
                   plants.wave.max_depth_m = 1000\n\
                   plants.wave.min_wave_power_kw_m = 0\n\
                   plants.wave.max_lcoe_usd_per_mwh = 100000",
        ..Case::named("island")
    };

    let cells = case.by_rays(run).unwrap();
    assert_eq!(cells.len(), 11);
    for cell in &cells {
        assert_relative(cell.hs_m, cell.row["records_hs_m"], 0.04);
        assert_relative(cell.power_kw_m, cell.row["records_power_kw_m"], 0.04);
        assert_relative(cell.device_kw.unwrap(), cell.row["records_rm3_kw"], 0.04);
    }
    assert_error_under(&cells, "classes_power_kw_m", MAX_ERROR_AGAINST_EQUATIONS);
    assert_is_as_printed(&Figures::new(&case, &case.plain(run).unwrap(), &cells));
}
