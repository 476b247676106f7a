//! The CF conventions' valid ranges, default fills and axes.

use std::ffi::CString;
use std::ptr::{null, null_mut};

use hdf5_metno_sys::h5p::H5P_DEFAULT;
use hdf5_metno_sys::{LOCK, h5, h5d, h5e, h5f, h5p, h5s, h5t, h5z};
use netcdf::AttributeValue;

use crate::fixtures::{BOX, Mesh, write_relief};
use crate::harness::Workspace;
use crate::inputs::writer::{At, FLOAT, Nc, Role, Store};
use crate::inputs::{Reading, SPEED, try_site};

/// A node of [`Nc::degrees`] lies 0.125° from here in each direction.
const PLACE: (f64, f64) = (-91.125, 12.125);
const COLD: &str = "cold_temperature_c";
const OCEAN: &str = "ocean_temperature = 'sea.nc'";
const GLORYS_PACKING: &str = "units=degC;scale_factor=0.000732444226741791;add_offset=21";

fn sea() -> Workspace {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh(BOX, 0.25), |_, lat| 1000.0 * (lat - 14.0));
    workspace
}

fn read(workspace: &Workspace, inputs: &str) -> Reading {
    Reading::at(workspace, inputs, PLACE)
}

#[track_caller]
fn refused(workspace: &Workspace, inputs: &str, words: &[&str]) {
    try_site(workspace, inputs, PLACE).is_refused(words);
}

/// Gives a variable of a finished file an attribute that has a numeric type.
pub fn set(workspace: &Workspace, variable: &str, name: &str, value: impl Into<AttributeValue>) {
    let _lock = LOCK.lock();
    // HDF5 would print each optional attribute that the netCDF library looks for in vain.
    // SAFETY: a null handler turns printing off on this thread, and the library is locked.
    unsafe { h5e::H5Eset_auto2(h5e::H5E_DEFAULT, None, null_mut()) };

    // A child that another test is starting may still hold the file's lock, but not that of a copy.
    let path = workspace.path("sea.nc");
    let copy = workspace.path("copy.nc");
    std::fs::copy(&path, &copy).unwrap();
    std::fs::rename(&copy, &path).unwrap();

    let mut file = netcdf::append(path).unwrap();
    let mut variable = file.variable_mut(variable).unwrap();
    variable.put_attribute(name, value).unwrap();
    drop(file);
    // SAFETY: the error stack is this thread's own, and the library is locked.
    unsafe { h5e::H5Eclear2(h5e::H5E_DEFAULT) };
}

/// Writes 28 °C over 4.5 °C through `stored`, with the number `hole` at the nearest cold node.
fn write_hole(
    workspace: &Workspace,
    store: Store,
    attributes: &str,
    hole: f64,
    stored: fn(f64) -> f64,
) {
    let file = Nc::new(workspace, "sea.nc")
        .depth(&[20.0, 1000.0])
        .degrees();
    file.variable("thetao", store, attributes, |at| match at {
        At { depth: 20.0, .. } => stored(28.0),
        At {
            lon: -91.0,
            lat: 12.0,
            ..
        } => hole,
        _ => stored(4.5),
    });
}

fn as_glorys(celsius: f64) -> f64 {
    (celsius - 21.0) / 0.000_732_444_226_741_791
}

#[test]
fn values_outside_the_valid_range_are_missing() {
    let workspace = sea();
    write_hole(&workspace, FLOAT, "units=degC", -3.2, |celsius| celsius);
    set(&workspace, "thetao", "valid_min", -3f32);
    // Subsetting leaves the limits of an axis stale.
    set(&workspace, "latitude", "valid_max", 0.0);
    read(&workspace, OCEAN).has(COLD, 4.5, 1e-4);

    write_hole(&workspace, FLOAT, "units=degC", 99.0, |celsius| celsius);
    set(&workspace, "thetao", "valid_range", vec![4.5, 28.0]);
    read(&workspace, OCEAN).has(COLD, 4.5, 1e-4);
}

#[test]
fn the_limits_of_a_packed_variable_are_stored_or_unpacked_by_their_type() {
    let workspace = sea();
    for limits in [
        AttributeValue::from(vec![-30_000i16, 21_306]),
        AttributeValue::from(vec![-1f32, 40.0]),
        AttributeValue::from(vec![-1i64, 40]),
    ] {
        write_hole(
            &workspace,
            Store::Short,
            GLORYS_PACKING,
            -31_000.0,
            as_glorys,
        );
        set(&workspace, "thetao", "valid_range", limits);
        read(&workspace, OCEAN).has(COLD, 4.5, 1e-3);
    }
}

#[test]
fn limits_that_are_stale_or_reversed_mask_nothing() {
    let workspace = sea();
    for limits in [
        AttributeValue::from(vec![100i16, 30_000]),
        AttributeValue::from(vec![270f32, 310.0]),
        AttributeValue::from(vec![40f32, -3.0]),
    ] {
        write_hole(&workspace, FLOAT, "units=degC", 4.5, |celsius| celsius);
        set(&workspace, "thetao", "valid_range", limits);
        read(&workspace, OCEAN).has(COLD, 4.5, 1e-4);
    }
}

#[test]
fn the_default_fill_of_a_packed_variable_is_missing_unless_it_is_the_night() {
    let workspace = sea();
    write_hole(
        &workspace,
        Store::Short,
        GLORYS_PACKING,
        -32_767.0,
        as_glorys,
    );
    read(&workspace, OCEAN).has(COLD, 4.5, 1e-3);

    let packing = "units=W m-2;scale_factor=0.01;add_offset=327.67";
    let file = Nc::new(&workspace, "sun.nc").degrees();
    file.variable("SWGDN", Store::Short, packing, |_| -32_767.0);
    let probe = workspace.seascreen(&["inspect", "sun.nc", "--at", "-91,12", "--json"]);
    assert!(probe.json()["value"].as_f64().unwrap().abs() < 1e-3);
}

/// The sea cools by 0.02 K a unit along its vertical axis.
fn write_levels(workspace: &Workspace, levels: &[f64], attributes: &str, per_unit: f64) {
    let file = Nc::new(workspace, "sea.nc").axis(Role::Depth, "ZAX", levels, attributes);
    file.degrees().variable("TEMP", FLOAT, "units=degC", |at| {
        28.0 - 0.02 * at.depth * per_unit
    });
}

#[test]
fn sea_pressure_is_converted_to_depth() {
    let workspace = sea();
    for (attributes, dbar) in [
        ("units=dbar;positive=down;axis=Z", 1.0),
        ("units=decibars", 1.0),
        ("units=Pa;standard_name=sea_water_pressure", 1e-4),
    ] {
        let levels = [2.5, 500.0, 1200.0].map(|level| level / dbar);
        write_levels(&workspace, &levels, attributes, dbar);
        // By TEOS-10, the pressure at 1000 m is 1008 dbar in the tropics.
        read(&workspace, OCEAN)
            .has(COLD, 28.0 - 0.02 * 1008.0, 0.01)
            .warns("sea pressures");
    }
}

#[test]
fn an_axis_is_vertical_by_its_attributes() {
    let workspace = sea();
    for (attributes, sign) in [
        ("units=m;positive=up;axis=Z", -1.0),
        ("units=m;positive=up", -1.0),
        ("units=m;axis=Z", -1.0),
        ("units=m;axis=Z", 1.0),
    ] {
        let levels = [0.0, 500.0, 1200.0].map(|level| sign * level);
        write_levels(&workspace, &levels, attributes, 1.0);
        read(&workspace, OCEAN).has(COLD, 8.0, 1e-4);
    }
}

#[test]
fn levels_in_doubt_are_depths_once_the_pipeline_says_so() {
    let workspace = sea();
    let stated = "ocean_temperature = { path = 'sea.nc', axes = { depth = 'ZAX' } }";
    for attributes in [
        "units=m;positive=up",
        "units=m",
        "standard_name=model_level_number;axis=Z",
    ] {
        write_levels(&workspace, &[0.0, 500.0, 1200.0], attributes, 1.0);
        refused(&workspace, OCEAN, &["axes = { depth = \"ZAX\" }"]);
        read(&workspace, stated).has(COLD, 8.0, 1e-4);
    }
}

/// The wind is 6 m/s at the first level, and 1 m/s more at each next one.
fn write_wind(workspace: &Workspace, axis: &str, levels: &[f64], attributes: &str) {
    let file = Nc::new(workspace, "w.nc").axis(Role::Other, axis, levels, attributes);
    file.degrees().deflated(&[2, 4, 4]).variable(
        "WS",
        FLOAT,
        "units=m s-1;standard_name=wind_speed",
        |at| 6.0 + levels.iter().position(|&level| level == at.other).unwrap() as f64,
    );
}

#[test]
fn each_height_along_a_dimension_is_a_wind() {
    let workspace = sea();
    let heights = [10.0, 50.0, 100.0, 200.0];
    for (axis, levels, attributes) in [
        (
            "height",
            heights,
            "units=m;positive=up;standard_name=height",
        ),
        ("height_above_ground2", heights, "units=m"),
        ("level", heights, "units=m"),
        ("z", [0.3, 0.2, 0.1, 0.01], "units=km;positive=up"),
    ] {
        write_wind(&workspace, axis, &levels, attributes);
        read(&workspace, "wind = { path = 'w.nc', height_m = 100 }").has(SPEED, 8.0, 1e-5);
        read(&workspace, "wind = 'w.nc'").has(SPEED, 8.0, 1e-5);
    }

    refused(
        &workspace,
        "wind = { path = 'w.nc', speed = 'WS', height_m = 80 }",
        &["`WS_100`"],
    );
    let chosen = "wind = { path = 'w.nc', speed = 'WS', height_m = 100 }";
    read(&workspace, chosen).has(SPEED, 8.0, 1e-5);
    read(&workspace, "wind = { path = 'w.nc', speed = 'WS_100' }").has(SPEED, 8.0, 1e-5);
}

#[test]
fn pressure_levels_and_model_levels_are_never_heights() {
    let workspace = sea();
    let at_100_m = "wind = { path = 'w.nc', height_m = 100 }";
    for (axis, levels, attributes, words) in [
        ("level", &[100.0, 250.0][..], "units=hPa", "100 hPa"),
        ("height", &[100.0], "units=hPa", "100 hPa"),
        ("plev", &[85_000.0], "units=Pa", "850 hPa"),
        (
            "height",
            &[99.0, 100.0],
            "standard_name=height;axis=Z",
            "model's levels",
        ),
        (
            "lev",
            &[99.0, 100.0],
            "units=level;positive=up",
            "model's levels",
        ),
    ] {
        write_wind(&workspace, axis, levels, attributes);
        refused(&workspace, at_100_m, &[words]);
    }

    write_wind(&workspace, "lev", &[137.0], "units=level;positive=up");
    refused(&workspace, "wind = 'w.nc'", &["height_m"]);
    read(&workspace, at_100_m).has(SPEED, 6.0, 1e-5);

    let file = Nc::new(&workspace, "w.nc").degrees();
    file.beside("isobaricInhPa", &[], &[250.0], "units=hPa")
        .variable("ws", FLOAT, "units=m/s;coordinates=isobaricInhPa", |_| 30.0);
    refused(&workspace, at_100_m, &["250 hPa"]);
}

#[test]
fn an_extra_dimension_is_not_offered_as_a_time_that_it_cannot_be() {
    let workspace = sea();
    write_wind(&workspace, "member", &[1.0, 2.0, 3.0], "units=1");
    let outcome = try_site(
        &workspace,
        "wind = { path = 'w.nc', height_m = 100 }",
        PLACE,
    );
    outcome.is_refused(&["ncks -d member,N", "0 to 2"]);
    assert!(!outcome.err.contains("axes ="), "{}", outcome.err);

    let months: Vec<f64> = (1..=12).map(f64::from).collect();
    write_wind(&workspace, "mes", &months, "");
    let wind = "wind = { path = 'w.nc', height_m = 100";
    refused(
        &workspace,
        &format!("{wind} }}"),
        &["axes = { time = \"mes\" }"],
    );
    read(&workspace, &format!("{wind}, axes = {{ time = 'mes' }} }}")).has(SPEED, 11.5, 0.05);
}

/// A model's grid of 9 by 9 nodes, whose axes count from `first`.
fn index_axes(workspace: &Workspace, first: f64) -> Nc {
    let indices: Vec<f64> = (0..9).map(|index| first + f64::from(index)).collect();
    Nc::new(workspace, "w.nc")
        .axis(Role::Lat, "y", &indices, "")
        .axis(Role::Lon, "x", &indices, "")
}

#[test]
fn the_places_of_the_nodes_overrule_bare_axes() {
    let workspace = sea();
    let write = |lon: fn(At) -> f64, lat: fn(At) -> f64, listed: &str| {
        index_axes(&workspace, 5.0)
            .variable("nav_lon", FLOAT, "units=degrees_east", lon)
            .variable("nav_lat", FLOAT, "units=degrees_north", lat)
            .variable("si100", FLOAT, &format!("units=m/s;{listed}"), |at| {
                lat(at) + lon(at) / 100.0
            });
    };
    let listed = "coordinates=nav_lat nav_lon";
    let expected = PLACE.1 + PLACE.0 / 100.0;

    write(|at| at.lon - 100.0, |at| at.lat + 3.0, listed);
    read(&workspace, "wind = 'w.nc'").has(SPEED, expected, 1e-4);
    write(|at| at.lat - 100.0, |at| 21.0 - at.lon, "");
    read(&workspace, "wind = 'w.nc'").has(SPEED, expected, 1e-4);
    write(
        |at| at.lon - 100.0 + at.lat / 10.0,
        |at| at.lat + 3.0,
        listed,
    );
    refused(
        &workspace,
        "wind = 'w.nc'",
        &["`nav_lon`", "curvilinear", "regrid"],
    );
}

#[test]
fn bare_axes_that_look_like_indices_must_be_confirmed() {
    let workspace = Workspace::new();
    write_relief(&workspace, Mesh([0.0, 0.0, 14.0, 14.0], 1.0), |_, lat| {
        100.0 * (lat - 12.0)
    });
    for (first, attributes, words) in [
        (0.0, "units=m/s", "as indices do"),
        (3.0, "units=m/s;coordinates=nav_lat nav_lon", "`nav_lon`"),
        (
            3.0,
            "units=m/s;grid_mapping=crs",
            "rotated_latitude_longitude",
        ),
    ] {
        index_axes(&workspace, first)
            .beside(
                "crs",
                &[],
                &[0.0],
                "grid_mapping_name=rotated_latitude_longitude",
            )
            .variable("si100", FLOAT, attributes, |at| at.lat);
        try_site(&workspace, "wind = 'w.nc'", (5.5, 5.5)).is_refused(&[words, "lon = \"x\""]);
        let stated = "wind = { path = 'w.nc', axes = { lon = 'x', lat = 'y' } }";
        Reading::at(&workspace, stated, (5.5, 5.5)).has(SPEED, 5.5, 1e-4);
    }
}

/// Writes 4 by 3 nodes a degree apart, from -92.5, 13.5 on, which hold -100, -200 and so on.
fn write_gmt(workspace: &Workspace, margin: f64, node_offset: Option<i32>, rows: f64) {
    let path = workspace.path("gmt.grd");
    std::fs::remove_file(&path).ok();
    let mut file = netcdf::create(path).unwrap();
    file.add_dimension("side", 2).unwrap();
    file.add_dimension("xysize", 12).unwrap();
    for (name, pair) in [
        ("x_range", [-92.5 - margin, -89.5 + margin]),
        ("y_range", [11.5 - margin, 13.5 + margin]),
        ("spacing", [1.0, 1.0]),
        ("dimension", [4.0, rows]),
    ] {
        let mut variable = file.add_variable::<f64>(name, &["side"]).unwrap();
        variable.put_values(&pair, ..).unwrap();
    }

    let mut z = file.add_variable::<i16>("z", &["xysize"]).unwrap();
    z.put_attribute("scale_factor", -100.0).unwrap();
    if let Some(node_offset) = node_offset {
        z.put_attribute("node_offset", node_offset).unwrap();
    }
    z.put_values(&Vec::from_iter(1..=12i16), ..).unwrap();
}

#[test]
fn gmts_one_dimensional_layout_is_read_in_either_registration() {
    let workspace = Workspace::new();
    let inputs = "bathymetry = 'gmt.grd'";
    for (margin, node_offset) in [(0.5, Some(1)), (0.0, Some(0)), (0.5, None), (0.0, None)] {
        write_gmt(&workspace, margin, node_offset, 3.0);
        for (place, depth_m) in [((-92.1, 13.1), 100.0), ((-90.9, 11.9), 1100.0)] {
            Reading::at(&workspace, inputs, place).has("depth_m", depth_m, 1e-3);
        }
    }

    write_gmt(&workspace, 0.5, Some(1), 4.0);
    refused(
        &workspace,
        inputs,
        &["GMT's one-dimensional layout", "GeoTIFF"],
    );
}

#[test]
fn variables_in_groups_are_named() {
    let workspace = sea();
    let mut file = netcdf::create(workspace.path("sea.nc")).unwrap();
    file.add_group("ocean").unwrap();
    drop(file);
    refused(
        &workspace,
        OCEAN,
        &["groups (`ocean`)", "ncks -G : -g ocean"],
    );
}

/// Writes a variable that needs a filter whose number is kept for tests, so that no machine has it.
fn write_filtered(workspace: &Workspace) {
    let path = CString::new(workspace.path("sea.nc").to_str().unwrap()).unwrap();
    let shape = [2, 2];
    let _lock = LOCK.lock();
    // SAFETY: the names are C strings, `shape` has two values, and the library is locked.
    unsafe {
        h5::H5open();
        let file = h5f::H5Fcreate(path.as_ptr(), h5f::H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
        let space = h5s::H5Screate_simple(2, shape.as_ptr(), null());
        let properties = h5p::H5Pcreate(*h5p::H5P_CLS_DATASET_CREATE);
        h5p::H5Pset_chunk(properties, 2, shape.as_ptr());
        h5p::H5Pset_filter(properties, 300, h5z::H5Z_FLAG_OPTIONAL, 0, null());
        let name = c"thetao".as_ptr();
        let float = *h5t::H5T_NATIVE_FLOAT;
        let dataset = h5d::H5Dcreate2(
            file,
            name,
            float,
            space,
            H5P_DEFAULT,
            properties,
            H5P_DEFAULT,
        );
        h5d::H5Dclose(dataset);
        h5p::H5Pclose(properties);
        h5s::H5Sclose(space);
        h5f::H5Fclose(file);
        h5e::H5Eclear2(h5e::H5E_DEFAULT);
    }
}

#[test]
fn a_filter_that_the_library_lacks_is_named() {
    let workspace = sea();
    write_filtered(&workspace);
    refused(
        &workspace,
        OCEAN,
        &["`thetao`", "HDF5 filter 300", "hdf5plugin"],
    );
}
