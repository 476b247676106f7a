//! Providers' own files, against values that other programs decoded from them.

use crate::harness::{Row, Workspace, csv_rows, number, real};

/// Where Debian's ferret-datasets installs a file.
pub fn ferret(name: &str) -> String {
    format!("/usr/share/ferret-vis/data/{name}")
}

/// Whether it is one stored value of a grid or a layer, and not a statistic or a row of a station's
/// text file.
fn is_lookup(row: &Row) -> bool {
    !row["lon_deg_east"].is_empty() && !row["file"].contains('*') && !row["file"].ends_with(".tm2")
}

#[test]
#[ignore = "needs real files"]
fn every_probe_is_read_as_other_programs_read_it() {
    let workspace = Workspace::new();
    let rows = csv_rows(&std::fs::read_to_string(real("data/probes.csv")).unwrap());
    assert!(rows.iter().filter(|row| is_lookup(row)).count() > 150);

    for row in rows.iter().filter(|row| is_lookup(row)) {
        let file = &row["file"];
        let path = file
            .strip_prefix("ferret-datasets:")
            .map_or_else(|| real(&format!("data/{file}")), ferret);
        let place = format!("{},{}", row["lon_deg_east"], row["lat_deg_north"]);
        let variable = match row["variable"].split(" (").next().unwrap() {
            "band 1" => "",
            "10u" => "UGRD",
            "10v" => "VGRD",
            name => name,
        };
        let time = match row["time_utc"].strip_prefix("month ") {
            Some(month) => format!("2000-{month}-15"),
            None => row["time_utc"].replace("Jul-Sep", ""),
        };
        let mut arguments = vec!["inspect", &path, "--json", "--at", &place];
        let options = [
            ["--var", variable],
            ["--depth", &row["depth_m"]],
            ["--time", &time],
        ];
        arguments.extend(
            options
                .into_iter()
                .filter(|[_, value]| !value.is_empty())
                .flatten(),
        );
        let outcome = workspace.seascreen(&arguments);
        // GDAL reads no reduced grid, and CCSDS packing only in later versions.
        if file.contains("reduced_latlon") || (file.contains("aifs") && outcome.code != Some(0)) {
            outcome.is_refused(&[file, "cannot read this GRIB file", "the provider"]);
            continue;
        }
        let found = outcome.json()["value"].take();
        let agrees = match (row["value"].as_str(), found.as_f64()) {
            ("nodata" | "outside", _) => found.is_null(),
            (_, Some(found)) => {
                (found - number(row, "value")).abs() <= (1e-5 * found.abs()).max(1e-4)
            }
            (text, None) => found == text,
        };
        assert!(agrees, "found {found} for {row:?}");
    }
}
