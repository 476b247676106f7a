//! Files that people type, and that spreadsheets and Windows editors save.

use super::times::sunshine;
use super::*;
use crate::harness::csv_rows;

/// A text in each encoding and with each line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    vec![
        format!("\u{feff}{windows}").into_bytes(),
        format!("\u{feff}{windows}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned(),
    ]
}

/// A clean table with no quoted cell, as other programs and hands would leave it.
fn saved_forms(clean: &str) -> Vec<Vec<u8>> {
    let (header, rows) = clean.split_once('\n').unwrap();
    let spanish = |text: &str| text.replace(',', ";").replace('.', ",");
    let untidy = format!(
        "Estudio de México, año 2024\n\n {} ,\n\n{rows},,\n\n",
        header.to_uppercase().replace(',', " , ")
    );
    let mut forms = encodings(&spanish(&untidy));
    forms.extend(
        [
            untidy,
            clean.replace(',', "\t"),
            format!("sep=;\n{}", spanish(clean)),
        ]
        .map(String::into_bytes),
    );
    forms
}

/// Every saved form of the table `t.csv` must give what the clean one gives, which is returned.
#[track_caller]
fn reads_alike<T: PartialEq + std::fmt::Debug>(
    workspace: &Workspace,
    clean: &str,
    result: impl Fn() -> T,
) -> T {
    workspace.write("t.csv", clean);
    let expected = result();

    for form in saved_forms(clean) {
        workspace.write("t.csv", &form);
        assert_eq!(result(), expected, "{}", String::from_utf8_lossy(&form));
    }

    expected
}

#[track_caller]
fn plant(workspace: &Workspace, model: &str, settings: &str, figure: &str) -> f64 {
    let mut command = workspace.command(&["plant", model, "--json"]);
    Outcome::of(command.args(settings.split(' ').flat_map(|set| ["--set", set]))).json()[figure]
        .as_f64()
        .unwrap()
}

#[test]
fn a_power_curve_and_a_power_matrix_read_alike_however_they_were_saved() {
    let workspace = Workspace::new();
    let curve = "wind_speed_m_s,power_kw\n3,0\n7.5,1250.5\n11.25,3370\n25,3370\n";
    let steady = "turbine=iea_3p4mw power_curve=t.csv wind_speed_m_s=[7.5,7.5]";
    let factor = reads_alike(&workspace, curve, || {
        plant(&workspace, "wind", steady, "gross_capacity_factor")
    });
    assert!((factor - 1250.5 / 3370.0).abs() < 0.01, "{factor}");

    let matrix = "\
        kW:hs_m/te_s,5.5,7.5,9.5\n\
        0.5,1.5,4,6.25\n\
        1.5,20.5,45,60\n\
        2.5,75,1120.5,1500\n";
    let one_state = "power_matrix=t.csv rated_kw=1500 hs_m=2.5 te_s=7.5 depth_m=60";
    let factor = reads_alike(&workspace, matrix, || {
        plant(&workspace, "wave", one_state, "gross_capacity_factor")
    });
    assert!((factor - 1120.5 / 1500.0).abs() < 1e-6, "{factor}");
}

#[test]
fn demand_and_loads_read_alike_however_they_were_saved() {
    let workspace = Workspace::new();
    let demand = format!(
        "month,all_m3\n{}",
        (1..=12)
            .map(|month| format!("{month},1200.5\n"))
            .collect::<String>()
    );
    let heat = |demand: &str| {
        plant(
            &workspace,
            "solar-water",
            &format!("{demand} lat=20 ghi_kwh_m2_day=5.5"),
            "energy_mwh_per_year",
        )
    };
    let typed_in = heat(&format!("demand.monthly_m3=[{}]", ["1200.5"; 12].join(",")));
    assert_eq!(
        reads_alike(&workspace, &demand, || heat("demand.path=t.csv")),
        typed_in
    );

    workspace.write("t.csv", format!("{demand}Total,14406\n"));
    assert_eq!(heat("demand.path=t.csv"), typed_in);

    workspace.write(
        "wind.csv",
        format!("wind_speed_m_s\n{}", "4\n9\n".repeat(4380)),
    );
    let load = format!(
        "hour,load_kw\n{}",
        (0..24)
            .map(|hour| format!("{hour},40.5\n"))
            .collect::<String>()
    );
    let value = |load: &str| {
        plant(
            &workspace,
            "wind",
            &format!("turbine=enair_200 series=wind.csv contract.kind=net_billing {load}"),
            "npv_usd",
        )
    };
    let from_table = reads_alike(&workspace, &load, || value("contract.hourly=t.csv"));
    assert!((from_table / value("contract.load_mwh_per_year=354.78") - 1.0).abs() < 1e-6);
}

#[test]
fn a_series_reads_alike_however_it_was_saved_and_however_its_dates_are_written() {
    let workspace = sea();
    let height = || {
        Reading::of(&workspace, "waves = 't.csv'")
            .has("wave_power_jan_kw_per_m", 0.490_27 * 2.25 * 8.5, 0.01)
            .get(HEIGHT)
    };
    let clean = "time,hs_m,te_s\n2021-01-31 18:00,1.5,8.5\n2021-02-01 00:00,2.5,9.5\n";
    assert_eq!(reads_alike(&workspace, clean, height), Some(2.0));

    for dated in [
        "Fecha;Hora;Hs (m);Te (s)\n\
         31/01/2021;18:00;1,5;8,5\n\
         01/02/2021;00:00;2,5;9,5",
        "time,hs_m,te_s\n31-ene-2021 18:00,1.5,8.5\n\"February 1, 2021\",2.5,9.5",
        "time,hs_m,te_s\n\
         1/31/2021 12:00 PM -06:00,1.5,8.5\n\
         1/31/2021 6:00 PM -06:00,2.5,9.5",
    ] {
        workspace.write("t.csv", dated);
        assert_eq!(height(), Some(2.0));
    }

    for (table, words) in [
        (
            "time,hs_m,te_s\n01/02/2021,1,8\n02/02/2021,1,8",
            &["line 2", "ambiguous"][..],
        ),
        (
            "time;hs_m;te_s\n2021-01-01;1.250;8",
            &["line 2", "`1.250`", "ambiguous"],
        ),
        (
            "time,hs_m,te_s\n2021-01-01,99,8",
            &["line 2", "physical range"],
        ),
        ("time,hs_m,te_s\n2021-01-01,1,", &["no value under `te_s`"]),
    ] {
        workspace.write("t.csv", table);
        refused(&workspace, "waves = 't.csv'", words);
    }
}

#[test]
fn sunshine_on_a_local_clock_is_caught() {
    let workspace = sea();
    let row = |hour: i32| {
        format!(
            "2021-01-{:02} {:02}:00,{:.1}\n",
            1 + hour / 24,
            hour % 24,
            sunshine(f64::from(hour) + 5.5)
        )
    };
    workspace.write(
        "t.csv",
        format!("time,ghi_w_m2\n{}", (0..240).map(row).collect::<String>()),
    );
    refused(
        &workspace,
        "solar = { path = 't.csv', at = [-91, 14] }",
        &["t.csv", "utc_offset_hours = -6"],
    );
    let year = 900.0 / std::f64::consts::PI * 8.76;
    Reading::of(
        &workspace,
        "solar = { path = 't.csv', at = [-91, 14], utc_offset_hours = -6 }",
    )
    .has(GHI, year, 0.005 * year);
}

#[test]
fn points_and_ports_read_alike_however_they_were_saved_and_their_columns_are_named() {
    let workspace = sea();
    let points = || {
        write_pipeline(&workspace, "");
        let rows = csv_rows(
            &workspace
                .seascreen(&["site", "p.toml", "--points", "t.csv"])
                .succeeds()
                .out,
        );
        let name =
            |row: &crate::harness::Row| row.get("name").unwrap_or_else(|| &row["NAME"]).clone();
        rows.iter()
            .map(|row| {
                format!(
                    "{} {} {} {}",
                    name(row),
                    row["lon"],
                    row["lat"],
                    row["depth_m"]
                )
            })
            .collect::<Vec<_>>()
    };
    let clean = "name,lon,lat\nSan José,-91.125,12.125\nÑandú,-93.5,13.75\n";
    let expected = ["San José -91.125 12.125 1875.0", "Ñandú -93.5 13.75 125.0"];
    assert_eq!(reads_alike(&workspace, clean, points), expected);

    for table in [
        "Latitud;name;Longitud\n12,125;San José;−91,125\n13,75;Ñandú;-93,5",
        "y,x,name,notes\n\
         12.125,-91.125,San José,deep; calm; far\n\
         13.75,-93.5,Ñandú,near; rough",
        "name;LATITUDE;LONGITUDE\n\
         San José;12°07'30\"N;91°07'30\"O\n\
         Ñandú;N 13 45;93.5 W",
    ] {
        workspace.write("t.csv", table);
        assert_eq!(points(), expected);
    }

    workspace.write("t.csv", "name,lon,lat\nswapped,12.125,-91.125");
    workspace
        .seascreen(&["site", "p.toml", "--points", "t.csv"])
        .is_refused(&["t.csv, line 2", "swapped"]);

    // The port lies 1.75° due north.
    let distance = || Reading::of(&workspace, "ports = 't.csv'").get("distance_to_port_km");
    let km = reads_alike(
        &workspace,
        "name,lon,lat\nQuetzal,-91.125,13.875\n",
        distance,
    )
    .unwrap();
    assert!(
        (km / crate::harness::geodesic_km(PLACE, (-91.125, 13.875)) - 1.0).abs() < 0.01,
        "{km}"
    );
}

#[test]
fn a_pipeline_reads_alike_in_every_encoding_and_a_windows_path_shows_its_mend() {
    let workspace = sea();

    for form in encodings(
        "version = 1\n\
         name = \"Bahía\"  # año\n\
         [inputs]\n\
         bathymetry = 'relief.nc'\n",
    ) {
        workspace.write("p.toml", form);
        assert_eq!(
            workspace.seascreen(&["check", "p.toml", "--json"]).json()["name"],
            "Bahía"
        );
    }

    for (path, mended) in [
        (r#""C:\Users\ana\gebco.nc""#, "C:/Users/ana/gebco.nc"),
        (r#""data\new\relief.nc""#, "data/new/relief.nc"),
        (r"'data\gebco.nc'", "data/gebco.nc"),
    ] {
        refused(
            &workspace,
            &format!("bathymetry = {path}"),
            &["line 3", "forward slashes", mended],
        );
    }

    refused(
        &workspace,
        "bathymetry = “relief.nc”",
        &["line 3", "curly quotes"],
    );
    refused(
        &workspace,
        "[finance]\ndiscount_rate = 0,08",
        &["line 5", "decimal point"],
    );
}

#[test]
fn a_shapefiles_text_is_in_the_encoding_that_its_service_names() {
    let workspace = sea();
    workspace.write(
        "zone.geojson",
        crate::siting::layer(&[("México", crate::siting::square(-93.0, 11.0, -90.0, 13.0))]),
    );
    gdal(
        &workspace,
        "ogr2ogr -lco ENCODING=ISO-8859-1 zone.shp zone.geojson",
    );
    std::fs::rename(workspace.path("zone.cpg"), workspace.path("zone.cst")).unwrap();
    let found = workspace
        .seascreen(&[
            "inspect", "zone.shp", "--var", "NAME", "--at", "-91,12", "--json",
        ])
        .json();
    assert_eq!(found["value"], "México");
}
