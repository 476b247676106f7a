//! The role that `init` and `inspect` give a file.

use serde_json::{Value, json};

use crate::fixtures::{BOX, Mesh, SHORE_LAT, write_grid, write_relief};
use crate::harness::{Outcome, Workspace, assert_relative};
use crate::inputs::writer::{FLOAT, Nc, write_tiff};
use crate::inputs::{SPEED, gdal};

const MESH: Mesh = Mesh(BOX, 0.25);
/// Boxes as west, south, east and north. The zone reaches a little way inland.
const ZONE: [f64; 4] = [-92.5, 12.5, -90.5, 14.5];
const LAND: [f64; 4] = [-95.0, SHORE_LAT, -87.0, 16.0];
const DISTRICT: [f64; 4] = [-92.0, SHORE_LAT, -90.5, 15.0];

fn elevation_m(_: f64, lat: f64) -> f64 {
    1000.0 * (lat - SHORE_LAT)
}

fn sea() -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, MESH, elevation_m);
    workspace
}

fn write_shape(workspace: &Workspace, name: &str, geometry: Value, fields: Value) {
    let feature = json!({"type": "Feature", "geometry": geometry, "properties": fields});
    let layer = json!({"type": "FeatureCollection", "features": [feature]});
    workspace.write(name, layer.to_string());
}

fn write_box(workspace: &Workspace, name: &str, edges: [f64; 4], fields: Value) {
    let [west, south, east, north] = edges;
    let ring = [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
    ];
    let polygon = json!({"type": "Polygon", "coordinates": [ring]});
    write_shape(workspace, name, polygon, fields);
}

/// Writes two days of one constant variable, from `first_day` of 2021 on.
fn write_variable(workspace: &Workspace, name: &str, first_day: u32, variable: (&str, &str, f64)) {
    let (variable, units, value) = variable;
    let hours: Vec<f64> = (0..8)
        .map(|step| f64::from(24 * first_day + 6 * step))
        .collect();
    let variables: [crate::fixtures::Variable; 1] = [(variable, units, &|_, _, _, _| value)];
    write_grid(workspace, name, Mesh(BOX, 0.5), &[], &hours, &variables);
}

/// The pipeline that `init` writes as `p.toml`, and what it says.
#[track_caller]
fn init(workspace: &Workspace, files: &[&str]) -> (Value, String) {
    let mut command = workspace.command(&["init", "--force", "--out", "p.toml"]);
    let outcome = Outcome::of(command.args(files)).succeeds();
    let pipeline: toml::Table = toml::from_str(&outcome.out).unwrap();
    (json!(pipeline), outcome.err)
}

/// The keys under which a pipeline names the file `name`.
fn roles(pipeline: &Value, name: &str) -> Vec<String> {
    let mut entries = pipeline["inputs"].as_object().unwrap().clone();
    entries.insert("boundary".into(), pipeline["region"]["boundary"].clone());
    entries.insert("exclude".into(), pipeline["exclude"].clone());
    entries.retain(|_, entry| entry.to_string().contains(&format!("\"{name}\"")));
    entries.keys().cloned().collect()
}

#[test]
fn an_economic_zone_is_the_boundary_by_its_fields_or_by_its_name() {
    let workspace = sea();
    for stem in [
        "eez_costa_rica",
        "thailand_eez",
        "zona_economica_exclusiva",
        "exclusive_economic_zone",
        "Zona Económica Exclusiva",
    ] {
        let name = format!("{stem}.geojson");
        for (fields, ground) in [
            (json!({"POL_TYPE": "200NM"}), "Marine Regions"),
            (json!({}), "its name says"),
        ] {
            write_box(&workspace, &name, ZONE, fields);
            let (pipeline, said) = init(&workspace, &["relief.nc", &name]);
            assert_eq!(roles(&pipeline, &name), ["boundary"], "{said}");
            assert!(
                said.contains(ground) && !said.contains("left out"),
                "{said}"
            );
        }
    }
}

#[test]
fn fields_and_place_come_before_a_name() {
    let workspace = sea();
    for (stem, edges, fields, role) in [
        ("download", ZONE, json!({"mrgid_eez": 1}), "boundary"),
        ("costa_pacifico", ZONE, json!({"WDPAID": 1}), "exclude"),
        ("protected_area_boundaries", ZONE, json!({}), "exclude"),
        ("ne_10m_land", LAND, json!({}), "coastline"),
        ("layer1", LAND, json!({}), "coastline"),
    ] {
        let name = format!("{stem}.geojson");
        write_box(&workspace, &name, edges, fields);
        let (pipeline, said) = init(&workspace, &["relief.nc", &name]);
        assert_eq!(roles(&pipeline, &name), [role], "{said}");
    }
}

#[test]
fn a_layer_in_doubt_is_left_out_with_both_sides() {
    let workspace = sea();
    write_variable(&workspace, "wind.nc", 0, ("si100", "m/s", 8.0));
    for (stem, edges, fields, reason) in [
        ("coastline", ZONE, json!({}), "75 % of it lies over"),
        ("costa_sur", DISTRICT, json!({}), "covers only 25 %"),
        (
            "country",
            [-94.0, 13.5, -88.0, 15.0],
            json!({}),
            "33 % of it lies over",
        ),
        ("eez", LAND, json!({}), "over the bathymetry's land"),
        ("protected_eez", ZONE, json!({}), "\"protected\""),
        ("exclusions", ZONE, json!({"pol_type": "200NM"}), "pol_type"),
        (
            "claim",
            ZONE,
            json!({"pol_type": "ECS CLCS Submission"}),
            "continental shelf",
        ),
        ("port_limits", ZONE, json!({}), "no points"),
        ("island_wetland_survey", ZONE, json!({}), "neither"),
    ] {
        let name = format!("{stem}.geojson");
        write_box(&workspace, &name, edges, fields);
        let (pipeline, said) = init(&workspace, &["relief.nc", "wind.nc", &name]);
        assert!(roles(&pipeline, &name).is_empty(), "{said}");
        assert!(said.contains(reason), "{said}");
    }
}

#[test]
fn each_layer_of_a_package_has_its_own_role() {
    let workspace = sea();
    write_box(&workspace, "a.geojson", ZONE, json!({"pol_type": "200NM"}));
    write_box(&workspace, "b.geojson", LAND, json!({}));
    gdal(&workspace, "ogr2ogr -nln waters study.gpkg a.geojson");
    gdal(&workspace, "ogr2ogr -update -nln land study.gpkg b.geojson");

    let (pipeline, _) = init(&workspace, &["relief.nc", "study.gpkg"]);
    assert_eq!(pipeline["region"]["boundary"]["layer"], "waters");
    assert_eq!(pipeline["inputs"]["coastline"]["layer"], "land");
    let described = workspace
        .seascreen(&["inspect", "study.gpkg", "--json"])
        .json();
    assert!(described["usable_as"]["boundary"].is_array());
}

#[test]
fn a_geodatabase_is_one_file() {
    let workspace = sea();
    workspace.write("more/parks.gdb/a00000001.gdbtable", "cut short");
    for folder in ["more", "more/parks.gdb"] {
        let (_, said) = init(&workspace, &["relief.nc", folder]);
        assert!(
            said.contains("parks.gdb") && !said.contains("parks.gdb/a0"),
            "{said}"
        );
    }
}

#[test]
fn files_of_one_variable_each_make_one_input() {
    let workspace = sea();
    for first_day in [0, 2] {
        for variable in [
            ("u100", "m s**-1", 4.8),
            ("v100", "m s**-1", 6.4),
            ("swh", "m", 2.0),
            ("mwp", "s", 10.0),
            ("mwd", "degrees", 200.0),
            ("tcc", "1", 0.5),
        ] {
            let name = format!("era5_{}_{first_day}.nc", variable.0);
            write_variable(&workspace, &name, first_day, variable);
        }
    }

    let (pipeline, said) = init(&workspace, &["."]);
    let count = |key: &str| pipeline["inputs"][key].as_array().map(Vec::len);
    assert_eq!(
        [count("wind"), count("waves")],
        [Some(4), Some(6)],
        "{said}"
    );
    assert_eq!(said.matches("left out").count(), 2, "{said}");

    // In deep water the power is 0.49 Hs² Te.
    let resource = &workspace.site((-91.125, 11.125), &[])["resource"];
    assert_relative(resource[SPEED].as_f64().unwrap(), 8.0, 1e-4);
    assert_relative(
        resource["wave_power_kw_per_m"].as_f64().unwrap(),
        19.6,
        5e-3,
    );
}

#[test]
fn the_components_of_a_climate_model_go_together_and_one_alone_is_left_out() {
    let workspace = sea();
    for name in ["uas", "vas"] {
        Nc::new(&workspace, &format!("{name}_3hr.nc"))
            .time(&[0.0, 3.0, 6.0], "units=hours since 2021-01-01")
            .degrees()
            .beside(
                "height",
                &[],
                &[10.0],
                "units=m;standard_name=height;positive=up",
            )
            .variable(name, FLOAT, "units=m s-1;coordinates=height", |_| 5.0);
    }
    let (pipeline, said) = init(&workspace, &["relief.nc", "uas_3hr.nc", "vas_3hr.nc"]);
    assert_eq!(
        pipeline["inputs"]["wind"],
        json!(["uas_3hr.nc", "vas_3hr.nc"]),
        "{said}"
    );

    let (pipeline, said) = init(&workspace, &["relief.nc", "uas_3hr.nc"]);
    assert!(pipeline["inputs"]["wind"].is_null() && said.contains("`uas`"));
}

#[test]
fn metres_in_a_name_make_no_wind() {
    let workspace = Workspace::new();
    for name in [
        "batimetria_450m.tif",
        "grid_100m.tif",
        "wind_farm_depth_50m.tif",
    ] {
        write_tiff(&workspace, name, MESH, elevation_m);
        let (pipeline, said) = init(&workspace, &[name]);
        assert_eq!(roles(&pipeline, name), ["bathymetry"], "{said}");
    }
}

#[test]
fn a_raster_is_an_input_only_if_its_values_and_its_name_agree() {
    let workspace = sea();
    let rasters = [
        ("slope_90m.tif", 0.0, 30.0),
        ("gebco_pendiente_450m.tif", -40.0, 40.0),
        ("current_speed_10m.tif", 0.0, 2.0),
        ("wind_100m.tif", 100.0, 900.0),
        ("layer_100m.tif", 5.0, 9.0),
        ("wind_stddev_100m.tif", 2.0, 3.0),
        ("wind_50yr_return_100m.tif", 30.0, 35.0),
        ("index.tif", -1.0, 1.0),
        ("unnamed.tif", -300.0, 300.0),
        ("srtm_30m.tif", -2.0, 900.0),
        ("viento_100m.tif", 5.0, 9.0),
    ];
    let mut files = vec!["relief.nc"];
    for (name, sea, land) in rasters {
        let value = |_, lat| if lat < SHORE_LAT { sea } else { land };
        write_tiff(&workspace, name, Mesh(BOX, 0.125), value);
        files.push(name);
    }

    let (pipeline, said) = init(&workspace, &files);
    let inputs = json!({"bathymetry": "relief.nc", "wind": "viento_100m.tif"});
    assert_eq!(pipeline["inputs"], inputs, "{said}");
    assert_eq!(
        said.matches("left out").count(),
        rasters.len() - 1,
        "{said}"
    );
    let slope = workspace.seascreen(&["inspect", "slope_90m.tif", "--json"]);
    assert_eq!(slope.json()["usable_as"], json!({}));
}

#[test]
fn a_resolution_is_not_taken_for_the_height_of_the_wind() {
    let workspace = sea();
    let name = "MEX_250m_wind-speed_100m.tif";
    write_tiff(&workspace, name, MESH, |_, _| 8.0);
    let (pipeline, said) = init(&workspace, &["relief.nc", name]);
    if roles(&pipeline, name).is_empty() {
        assert!(said.contains("height_m"), "{said}");
    } else {
        let site = workspace.site((-91.125, 12.125), &[]);
        assert_relative(site["resource"][SPEED].as_f64().unwrap(), 8.0, 1e-6);
    }
}

#[test]
fn a_table_of_one_place_is_a_series_and_one_of_several_is_points() {
    let workspace = sea();
    let rows = |lons: [f64; 3]| {
        let rows = lons.iter().enumerate();
        String::from_iter(rows.map(|(day, lon)| format!("2021-01-0{},8,{lon},13\n", day + 1)))
    };
    let header = "time,wind_speed_m_s,lon,lat\n";
    workspace.write("puerto.csv", header.to_owned() + &rows([-91.0; 3]));
    workspace.write(
        "sites.csv",
        header.to_owned() + &rows([-91.0, -92.0, -93.0]),
    );
    workspace.write(
        "port_tide.csv",
        "time,level,lon,lat\n".to_owned() + &rows([-91.0; 3]),
    );

    let inspect = |name| workspace.seascreen(&["inspect", name, "--json"]).json();
    assert_eq!(inspect("puerto.csv")["series"]["wind"]["steps"], 3);
    assert_eq!(inspect("sites.csv")["layers"][0]["points"], 3);
    let (pipeline, said) = init(&workspace, &["relief.nc", "puerto.csv", "port_tide.csv"]);
    assert!(pipeline["inputs"]["ports"].is_null(), "{said}");
}

#[test]
fn the_table_of_a_device_is_named_as_what_it_is() {
    let workspace = sea();
    for (table, words) in [
        (
            "wind_speed_m_s,power_kw\n3,0\n8,900\n12,2000\n25,2000\n",
            "power curve",
        ),
        (
            "Velocidad (m/s);Potencia (MW)\n3;0\n12;2\n25;2\n",
            "power curve",
        ),
        (
            "kW:hs_m/te_s,6,8\n1,10,20\n2,30,40\n",
            "device's power matrix",
        ),
        (
            "hs_m/te_s,6,8\n1,10,20\n2,30,40\n",
            "scatter diagram of sea states",
        ),
    ] {
        workspace.write("table.csv", table);
        let described = workspace.seascreen(&["inspect", "table.csv"]).succeeds();
        assert!(described.out.contains(words), "{}", described.out);
        let (_, said) = init(&workspace, &["relief.nc", "table.csv"]);
        assert!(said.contains(words) && !said.contains("series"), "{said}");
    }
}
