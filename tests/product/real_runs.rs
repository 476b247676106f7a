//! Providers' own files as a pipeline's inputs. Expected values are those that xarray, pandas,
//! NumPy or GDAL give.

use crate::fixtures::{Mesh, write_relief};
use crate::harness::{Results, Workspace, assert_relative, geodesic_km, real};
use crate::inputs::{GHI, Reading, SPEED, try_site, write_pipeline};
use crate::real_probes::ferret;

const OTEC: &str = "[plants.otec]\nmodel = 'otec-closed'";

/// `inputs` with its folders filled in, and with ETOPO5 unless it names a bathymetry.
fn with_paths(inputs: &str) -> String {
    let relief = if inputs.contains("bathymetry =") {
        ""
    } else {
        "bathymetry = 'FERRET/etopo5.cdf'\n"
    };
    format!("{relief}{inputs}")
        .replace("DATA/", &real("data/"))
        .replace("FERRET/", &ferret(""))
}

#[track_caller]
fn run(workspace: &Workspace, inputs: &str) -> Results {
    write_pipeline(workspace, &with_paths(inputs));
    workspace.run("out", &[])
}

#[track_caller]
fn read(inputs: &str, place: (f64, f64)) -> Reading {
    Reading::at(&Workspace::new(), &with_paths(inputs), place)
}

/// Reads as [`read`] does, with a cell centred on the place.
#[track_caller]
fn read_node(inputs: &str, (lon, lat): (f64, f64)) -> Reading {
    let workspace = Workspace::new();
    let around = Mesh([lon - 0.015, lat - 0.015, lon + 0.015, lat + 0.015], 0.01);
    write_relief(&workspace, around, |_, _| -3000.0);
    let inputs = with_paths(&format!("bathymetry = 'relief.nc'\n{inputs}"));
    Reading::at(&workspace, &inputs, (lon, lat))
}

#[track_caller]
fn refused(inputs: &str, place: (f64, f64), words: &[&str]) {
    try_site(&Workspace::new(), &with_paths(inputs), place).is_refused(words);
}

fn feasible_km2(results: &Results, plant: &str) -> f64 {
    results.summary()["plants"][plant]["feasible_km2"]
        .as_f64()
        .unwrap()
}

#[test]
#[ignore = "needs real files"]
fn makassar_is_warm_enough_and_tijuana_is_not() {
    let workspace = Workspace::new();
    let pair = |relief: &str, water: &str| {
        run(
            &workspace,
            &format!(
                "bathymetry = 'DATA/bathymetry/{relief}'\n\
                 ocean_temperature = 'DATA/ocean-temperature/{water}'\n\
                 {OTEC}"
            ),
        )
    };
    let makassar = pair("selatmakassar.nc", "selatmakassar.nc4");
    let gradient = makassar.raster("resource/delta_t_mean");
    assert!(
        gradient.valid().count() > 50_000
            && gradient
                .valid()
                .all(|(_, kelvin)| (22.9..24.6).contains(&kelvin))
    );
    assert_relative(gradient.transform[1], 1.0 / 120.0, 1e-9);
    assert!(feasible_km2(&makassar, "otec") > 10_000.0);

    let tijuana = pair("gebco_2022_*.asc", "expt_93_ts3z.nc4");
    assert!(feasible_km2(&tijuana, "otec") == 0.0 && tijuana.warns_of("resource too weak"));
    assert_relative(
        tijuana
            .raster("resource/delta_t_mean")
            .at((-118.72, 32.44))
            .unwrap(),
        19.336 - 4.13,
        1e-3,
    );

    let florida = pair("flstrts_bathymetry.nc", "flstrts_temperature.nc");
    assert_eq!(
        florida.raster("resource/depth").at((-77.2, 32.8)),
        Some(464.0)
    );
}

#[test]
#[ignore = "needs real files"]
fn two_wave_models_agree_over_the_southern_north_sea() {
    let workspace = Workspace::new();
    let power = ["ERA5_DutchCoast.nc", "CMEMS_*"].map(|waves| {
        let inputs = format!(
            "bathymetry = 'DATA/bathymetry/reduced_testdata_depth.nc'\n\
             waves = 'DATA/waves/{waves}'"
        );
        let results = run(
            &workspace,
            &format!("{inputs}\n[plants.wave]\nmodel = 'wave'"),
        );
        assert!(feasible_km2(&results, "wave") > 0.0 && results.warns_of("illustrative"));
        results
            .raster("resource/wave_power")
            .at((2.5, 52.7))
            .unwrap()
    });

    // They cover two and three days of one storm.
    assert!((0.5..2.0).contains(&(power[0] / power[1])), "{power:?}");
}

#[test]
#[ignore = "needs real files"]
fn the_global_files_run_across_every_seam() {
    let workspace = Workspace::new();

    for (bbox, west, width) in [
        ("-6, -4, 6, 7", -6.0, 12.0),
        ("14, -42, 26, -32", 14.0, 12.0),
        ("172, -22, -176, -12", 172.0, 12.0),
    ] {
        let results = run(
            &workspace,
            &format!(
                "ocean_temperature = 'FERRET/levitus_climatology.cdf'\n\
                 [region]\n\
                 bbox = [{bbox}]\n\
                 {OTEC}"
            ),
        );
        let gradient = results.raster("resource/delta_t_mean");
        assert!(
            (gradient.transform[0] - west).abs() < 0.1
                && (gradient.width as f64 / 12.0 - width).abs() < 0.2
        );
        // The southern row is deep ocean from end to end, and no seam shows in it.
        let row: Vec<f64> = gradient
            .values
            .iter()
            .rev()
            .take(gradient.width)
            .flatten()
            .copied()
            .collect();
        assert!(row.len() > gradient.width * 3 / 4, "{bbox}");
        let steps = gradient.values[gradient.values.len() - gradient.width..].windows(2);
        assert!(
            steps
                .filter_map(|pair| Some(pair[0]? - pair[1]?))
                .all(|step| step.abs() < 0.15),
            "{bbox}"
        );
    }

    read_node(
        "ocean_temperature = 'FERRET/levitus_climatology.cdf'",
        (-104.5, 16.5),
    )
    .has("delta_t_mean_k", 27.553 - 4.485, 1e-3);
}

#[test]
#[ignore = "needs real files"]
fn every_bathymetry_is_placed_where_its_probes_are() {
    for (file, place, depth_m) in [
        ("GEBCO2014_*", (-7.09583, 56.79583), 152.0),
        ("gebco_2020_*", (12.59792, 55.43125), 15.0),
        ("gebco_2022_*", (-119.31875, 33.47292), 1615.0),
        ("flstrts_bathymetry.nc", (-80.4, 28.46667), 18.0),
        ("reduced_testdata_depth.nc", (2.40417, 51.42083), 29.04663),
        ("srtm15_coarsened.nc", (-105.41667, 15.41667), 2993.495),
    ] {
        read(&format!("bathymetry = 'DATA/bathymetry/{file}'"), place)
            .has("depth_m", depth_m, 1e-3);
    }
}

#[test]
#[ignore = "needs real files"]
fn every_temperature_file_is_read_or_lacks_its_depth() {
    let water = |file: &str| format!("ocean_temperature = 'DATA/ocean-temperature/{file}'");
    read_node(&water("flstrts_temperature.nc"), (-78.5, 28.5)).has(
        "delta_t_mean_k",
        28.5188 - 4.9758,
        1e-3,
    );

    // The probes are of one step, and these means are of all.
    read_node(&water("argo_float_t.nc"), (0.0, 0.0)).has("cold_temperature_c", 4.44, 0.1);
    read_node(&water("GLORYS_NA_2012.nc"), (-13.79, 58.71)).has("warm_temperature_c", 9.64, 0.5);
    read_node(
        "ocean_temperature = 'FERRET/ocean_atlas_subset.nc'",
        (-103.5, 16.5),
    )
    .has("cold_temperature_c", 4.46, 0.1);
    assert_eq!(
        read_node(&water("hycom_ts3z.nc4"), (-79.6, 26.08)).get("delta_t_mean_k"),
        None
    );

    refused(
        &water("cmems_mod_bal_phy_anfc_P1D.nc"),
        (23.3, 59.4),
        &["117.6 m", "never extrapolated"],
    );
}

#[test]
#[ignore = "needs real files"]
fn every_wave_file_is_read_or_says_what_it_lacks() {
    let deep = "\n[resource]\ngravity_m_s2 = 9.81\nflux_method = 'deep'";
    read_node(&format!("waves = 'DATA/waves/TIME*'{deep}"), (-73.6, 12.05)).has(
        "wave_power_kw_per_m",
        7.2373,
        1e-3,
    );
    read_node(
        &format!("waves = 'DATA/waves/multiparm.csv'{deep}"),
        (-125.0, 44.0),
    )
    .has("wave_power_kw_per_m", 37.3657, 1e-3);
    read_node("waves = 'DATA/waves/gfswave*'", (-93.0, 22.0)).has(
        "wave_height_m",
        (0.55 + 1.31) / 2.0,
        1e-3,
    );
    refused(
        "waves = 'DATA/waves/ds.waveh.bin'",
        (-93.0, 22.0),
        &["no wave period", "`WaveHeight`"],
    );
    refused(
        "waves = 'DATA/waves/reduced_latlon_surface.grib2'",
        (-93.0, 22.0),
        &["reduced", "cdo"],
    );
}

#[test]
#[ignore = "needs real files"]
fn every_wind_file_gives_its_mean_speed() {
    for (wind, place, height_m, mean) in [
        ("'DATA/wind/TIME*-W.nc'", (-75.64, 10.99), 100, 8.2504),
        (
            "'DATA/wind/ERA5_example_data.nc'",
            (13.1, 52.6),
            100,
            6.0392,
        ),
        ("'DATA/wind/1978_2021.nc'", (5.25, 42.25), 100, 4.7551),
        ("'DATA/wind/cutout.nc'", (-10.0, 37.5), 100, 10.2658),
        ("'DATA/wind/merra-like.nc4'", (6.25, 50.5), 50, 8.3927),
        ("'DATA/wind/data.grib'", (-95.0, 15.0), 10, 20.7575),
        (
            "'DATA/wind/CR-G_wind-speed_50m.tif'",
            (-85.64968, 10.68702),
            50,
            4.0,
        ),
        (
            "{ path = 'DATA/wind/GWA_mean_ERA5_pixel.tif', height_m = 100 }",
            (-95.0, 16.0),
            100,
            11.93649,
        ),
    ] {
        read_node(
            &format!("wind = {wind}\n[resource]\nwind_height_m = {height_m}"),
            place,
        )
        .has(SPEED, mean, 2e-3);
    }

    refused(
        "wind = 'DATA/wind/GWA_mean_ERA5_pixel.tif'",
        (-95.0, 16.0),
        &["height_m"],
    );
    read(
        "wind = { path = 'FERRET/monthly_navy_winds.cdf', height_m = 10 }",
        (-95.0, 15.0),
    )
    .warns("mean components");
}

#[test]
#[ignore = "needs real files"]
fn a_wind_atlas_sets_the_level_of_a_series() {
    let inputs = "\
        wind = 'DATA/wind/ERA5_example_data.nc'\n\
        wind_atlas = { path = 'DATA/wind/GWA_mean_ERA5_pixel.tif', height_m = 100 }";
    let plant = "[plants.w]\nmodel = 'wind'\nturbine = 'iea_3p4mw'\nhub_height_m = 100";
    let reading = read(&format!("{inputs}\n{plant}"), (13.25, 52.5)).warns("scaled to the atlas");
    assert_relative(
        reading.site["plants"]["w"]["hub_speed_m_per_s"]
            .as_f64()
            .unwrap(),
        6.4995,
        1e-4,
    );
}

#[test]
#[ignore = "needs real files"]
fn every_solar_file_gives_its_yearly_sum_and_net_radiation_is_refused() {
    for (solar, place, kwh) in [
        ("DATA/wind/ERA5_example_data.nc", (13.1, 52.6), 1030.8),
        ("DATA/wind/merra-like.nc4", (6.25, 50.5), 221.2155),
        ("DATA/wind/cutout.nc", (-10.0, 37.5), 2837.8790),
        ("DATA/solar/GHI.tif", (2.00417, 11.0375), 2051.0),
        (
            "DATA/solar/GSA_GHI_mean_ERA5_pixel.tif",
            (-111.0, 29.0),
            6.028_858 * 365.0,
        ),
    ] {
        read_node(&format!("solar = '{solar}'"), place).has(GHI, kwh, 0.1);
    }

    refused(
        "solar = 'DATA/solar/flujos_valdivia_era5.nc'",
        (-74.0, -40.0),
        &["net radiation", "`ssrd`"],
    );
    refused(
        "solar = { ghi = 'DATA/solar/PVOUT.tif' }",
        (2.0, 11.0),
        &["PVOUT"],
    );
}

#[test]
#[ignore = "needs real files"]
fn both_solar_plants_are_mapped_over_mexico_and_el_salvador() {
    let workspace = Workspace::new();
    let countries = "\
        { path = 'DATA/vectors/countries-10m.json', layer = \
        'countries', where = \"name IN ('Mexico', 'El Salvador')\" }";
    let plants = "\
        [plants.trough]\n\
        model = 'solar-trough'\n\
        [plants.water]\n\
        model = 'solar-water'";
    let results = run(
        &workspace,
        &format!("solar = 'DATA/solar/GSA_*'\n[region]\nboundary = {countries}\n{plants}"),
    );

    // The two countries measure 1,964,375 and 21,041 km².
    assert_relative(
        results.summary()["region_km2"].as_f64().unwrap(),
        1_985_416.0,
        0.01,
    );
    assert_relative(
        results.raster("resource/dni").at((-111.0, 29.0)).unwrap(),
        7.455_711 * 365.0,
        1e-3,
    );

    for plant in ["trough", "water"] {
        let cost = results.raster(&format!("{plant}/lcoh"));
        let [sonora, veracruz] =
            [(-111.0, 29.0), (-94.8, 17.8)].map(|place| cost.at(place).unwrap());
        assert!(sonora < veracruz && feasible_km2(&results, plant) > 1.5e6);
        assert!(
            cost.valid()
                .any(|((lon, lat), _)| lon > -90.0 && lat < 14.3),
            "nothing in El Salvador"
        );
    }
}

#[test]
#[ignore = "needs real files"]
fn every_polygon_file_excludes_what_it_holds() {
    for (file, inside, outside) in [
        (
            "mexico_fishing_regions.gpkg'",
            (-104.0, 17.0),
            (-92.0, 12.5),
        ),
        ("eez.json'", (-104.0, 17.0), (-110.0, 14.0)),
        ("caribbean_eez.gpkg'", (-82.0, 20.5), (-86.5, 19.0)),
        (
            "palau-eez/eez.shp'\nwhere = \"ISO_TER1 = 'PLW'\"",
            (133.0, 6.0),
            (140.0, 6.0),
        ),
        ("ecs-6413d9a2.zip'", (-92.5, 25.5), (-92.5, 23.0)),
        ("ecs-32c4f774.zip'", (-92.5, 25.5), (-92.5, 23.0)),
        (
            "cdda/CDDA_aachenClipped.shp'",
            (6.287, 50.706),
            (6.0, 50.35),
        ),
        (
            "countries-10m.json'\nlayer = 'countries'",
            (-99.0, 19.5),
            (-94.0, 22.0),
        ),
    ] {
        let plant = "\
            [resource]\n\
            min_landing_area_km2 = 0\n\
            [plants.w]\n\
            model = 'wind'\n\
            turbine = 'iea_15mw'";
        let inputs = format!(
            "bathymetry = 'relief.nc'\n\
             wind = 'wind.csv'\n\
             {plant}\n\
             [[exclude]]\n\
             path = 'DATA/vectors/{file}"
        );
        let code = |(lon, lat): (f64, f64)| {
            let workspace = Workspace::new();
            // Land lies to the north of a shallow sea, with the place in its middle cell.
            let around = Mesh(
                [lon - 0.0055, lat - 0.0055, lon + 0.0055, lat + 0.0055],
                0.001,
            );
            write_relief(&workspace, around, |_, north| {
                if north > lat + 0.004 { 5.0 } else { -30.0 }
            });
            workspace.write("wind.csv", "wind_speed_m_s\n10\n");
            let reading = Reading::at(&workspace, &with_paths(&inputs), (lon, lat));
            reading.site["plants"]["w"]["reason_code"].as_u64()
        };
        assert_eq!(
            [code(inside), code(outside)],
            [Some(100), Some(1)],
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs real files"]
fn both_port_lists_find_puerto_quetzal() {
    for (file, port) in [
        ("ports.geojson", (-90.78552, 13.93425)),
        ("UpdatedPub150.csv", (-90.8, 13.91667)),
    ] {
        let reading = read(
            &format!("ports = 'DATA/vectors/{file}'\n[region]\nbbox = [-93, 11, -89, 15]"),
            (-90.75, 13.0),
        );
        // Routes follow cells of 9 km.
        reading.has(
            "distance_to_port_km",
            geodesic_km((-90.75, 13.0), port),
            9.0,
        );
    }
}
