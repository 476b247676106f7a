//! Workbooks with several sheets, wherever a table is read.

use super::PLACE;
use super::workbook::{ods, xlsx};
use crate::fixtures::coast;
use crate::harness::Workspace;

const CALM: (&str, &str) = ("Calm", "hs_m|te_s\n1|8\n1|8");
const ROUGH: (&str, &str) = ("Rough", "hs_m|te_s\n2.5|8.5\n2.5|8.5");

#[test]
fn a_series_names_its_sheet() {
    let workspace = coast(0.25);
    workspace.write("w.csv", ROUGH.1.replace('|', ","));
    workspace.write("w.xlsx", xlsx(&[CALM, ROUGH]));
    let resource = |entry: &str| {
        let site = workspace.site(PLACE, &[&format!("inputs.waves={entry}")]);
        site["resource"].clone()
    };
    let expected = resource("w.csv");
    assert_eq!(resource("{path='w.xlsx', layer='Rough'}"), expected);
    assert_eq!(resource("'w.xlsx#Rough'"), expected);

    let run = |entry: &str| workspace.try_run("out", &[&format!("inputs.waves={entry}")]);
    run("w.xlsx").is_refused(&["#Calm", "layer = \"Calm\""]);
    run("{path='w.csv', layer='Rough'}").is_refused(&["no workbook"]);
}

#[test]
fn a_plants_settings_name_their_sheets() {
    let workspace = Workspace::new();
    let small = ("Small", "Hs/Te|6.5|8.5\n1.5|0|7\n2.5|0|18\n3.5|0|28");
    let large = ("Large #2", "Hs/Te|6.5|8.5\n1.5|0|70\n2.5|0|180\n3.5|0|286");
    workspace.write("all.ods", ods(&[CALM, ROUGH, small, large]));
    workspace.write("w.csv", ROUGH.1.replace('|', ","));
    workspace.write("m.csv", large.1.replace('|', ","));
    let figures = |series: &str, matrix: &str| {
        let series = format!("series={series}");
        let matrix = format!("power_matrix={matrix}");
        let arguments = ["plant", "wave", "--set", &series, "--set", &matrix];
        workspace.seascreen(&arguments).succeeds().out
    };
    let of_sheets = figures("all.ods#Rough", "all.ods#Large #2");
    assert_eq!(
        of_sheets.replace("all.ods#Large #2", "m.csv"),
        figures("w.csv", "m.csv")
    );
}

#[test]
fn init_and_inspect_judge_each_sheet() {
    let workspace = coast(0.25);
    let sites = ("Sitios", "name|lat|lon\nA|12|-91\nB|13|-92");
    let ports = ("Puertos", "name|lat|lon\nP|13.5|-91\nQ||");
    workspace.write("datos.xlsx", xlsx(&[ROUGH, sites, ports]));
    workspace.write("ports.ods", ods(&[("Hoja1", ports.1)]));
    workspace.write("buoys.xlsx", xlsx(&[CALM, ROUGH]));

    let inspect = |name| workspace.seascreen(&["inspect", name, "--json"]).json();
    let mixed = inspect("datos.xlsx").to_string();
    assert!(mixed.contains("layer `Puertos`") && mixed.contains("sheet `Rough`"));
    assert!(
        inspect("buoys.xlsx")
            .to_string()
            .contains("\"sheet\":\"Calm\"")
    );

    for (name, entry) in [
        (
            "datos.xlsx",
            r#"{ path = "datos.xlsx", layer = "Puertos" }"#,
        ),
        ("ports.ods", r#""ports.ods""#),
    ] {
        let arguments = ["init", "relief.nc", name, "--force"];
        workspace.seascreen(&arguments).succeeds();
        let entry = format!("\nports = {entry}");
        assert!(workspace.text("pipeline.toml").contains(&entry));
    }
}
