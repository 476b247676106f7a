//! National totals of offshore wind, against the World Bank's technical potential.

use crate::harness::{Row, Workspace, csv_rows, number, project, real};
use crate::real_probes::ferret;

fn table(name: &str) -> Vec<Row> {
    let path = project(&format!("tests/reference/outside/{name}.csv"));
    csv_rows(&std::fs::read_to_string(path).unwrap())
}

/// The GW and the km² of one zone, with the defaults of version 2.
fn potential(zone: &Row) -> (f64, f64) {
    let level = match zone["water_level_m"].as_str() {
        "" => String::new(),
        level_m => format!("resource.water_level_m = {level_m}"),
    };
    let pipeline = format!(
        "version = 2\n\
         {level}\n\
         region.bbox = {bbox}\n\
         region.boundary = {{ path = '{zones}', where = \"iso2 = '{code}'\" }}\n\
         inputs.bathymetry = '{relief}'\n\
         inputs.wind = {{ path = '{atlas}', height_m = 100 }}\n\
         plants.wind.model = 'wind'\n",
        bbox = zone["bbox"],
        zones = real("data/world/eez_land.gpkg"),
        code = zone["iso2"],
        relief = ferret("etopo5.cdf"),
        atlas = real("data/wind/GWA_mean_ERA5_pixel.tif"),
    );
    let workspace = Workspace::new();
    workspace.write("p.toml", pipeline);
    let wind = &workspace.run("out", &[]).summary()["plants"]["wind"];
    let figure = |key: &str| wind[key].as_f64().unwrap();
    (figure("capacity_gw"), figure("feasible_km2"))
}

/// It also holds the table that the validation page prints to what the program gives.
#[test]
#[ignore = "needs real files"]
fn offshore_wind_is_near_the_world_banks_technical_potential() {
    let published = table("esmap_offshore_wind");
    for (zone, bank) in table("offshore_wind_by_zone").iter().zip(&published) {
        let name = zone["zone"].as_str();
        assert_eq!(name, bank["zone"]);
        let (gw, km2) = potential(zone);

        if ["Mexico", "Indonesia", "Netherlands"].contains(&name) {
            let ratio = gw / (number(bank, "fixed_gw") + number(bank, "floating_gw"));
            assert!((0.65..=1.4).contains(&ratio), "{name}: {ratio}");
        }
        let is_as_printed = (gw - number(zone, "capacity_gw")).abs() <= 0.05 + 0.002 * gw
            && (km2 - number(zone, "feasible_km2")).abs() <= 0.5 + 0.002 * km2;
        assert!(is_as_printed, "{name} now has {gw:.1} GW in {km2:.0} km²");
    }
}
