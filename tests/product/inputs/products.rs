//! Each provider's own layout, with no override.

use super::writer::{At, FLOAT, Nc, Role, Store, write_ascii, write_tiff, write_zip};
use super::*;

const MONTH_DAYS: [f64; 12] = [31., 28., 31., 30., 31., 30., 31., 31., 30., 31., 30., 31.];

/// 28 °C at the surface, and 23 K less at 1000 m. From 20 to 1000 m that is 22.54 K.
fn profile(at: At) -> f64 {
    28.0 - 0.023 * at.depth
}

#[test]
fn gebco_gives_one_map_as_netcdf_geotiff_ascii_tiles_or_an_archive() {
    let workspace = Workspace::new();
    let mesh = Mesh(BOX, 0.25);
    let relief = |lon: f64, lat: f64| elevation_m(lat) + 8.0 * (lon + 91.0);
    let gebco = "units=m;standard_name=height_above_reference_ellipsoid";
    Nc::classic(&workspace, "gebco.nc").mesh(mesh).variable(
        "elevation",
        Store::Short,
        gebco,
        |at| relief(at.lon, at.lat),
    );
    Nc::new(&workspace, "etopo1.grd")
        .axis(Role::Lat, "y", &mesh.centres(1), "units=degrees")
        .axis(Role::Lon, "x", &mesh.centres(0), "units=degrees")
        .variable("z", Store::Float(-99_999.0), "", |at| {
            relief(at.lon, at.lat)
        });
    write_ascii(&workspace, "gebco.asc", mesh, relief);
    write_ascii(&workspace, "gebco.txt", mesh, relief);

    for name in ["gebco.tif", "gebco_2024_n15.tif"] {
        write_tiff(&workspace, name, mesh, relief);
    }

    write_tiff(&workspace, "gebco_2024_tid_n15.tif", mesh, |_, _| 40.0);
    write_zip(
        &workspace,
        "gebco.zip",
        &["gebco_2024_tid_n15.tif", "gebco_2024_n15.tif"],
    );
    write_tiff(
        &workspace,
        "tile_e.tif",
        Mesh([-91.0, 10.0, -88.0, 15.0], 0.25),
        relief,
    );
    write_tiff(
        &workspace,
        "tile_w.tif",
        Mesh([-94.0, 10.0, -91.0, 15.0], 0.25),
        relief,
    );

    for name in [
        "gebco.nc",
        "etopo1.grd",
        "gebco.asc",
        "gebco.txt",
        "gebco.tif",
        "gebco.zip",
        "tile_*",
    ] {
        write_pipeline(&workspace, &format!("bathymetry = '{name}'"));
        let depth = workspace.run("out", &[]).raster("resource/depth");
        assert_eq!(
            depth.transform,
            [-94.0, 0.25, 0.0, 15.0, 0.0, -0.25],
            "{name}"
        );
        for ((lon, lat), depth) in depth.cells() {
            assert_eq!(
                depth,
                (lat < SHORE_LAT).then(|| -relief(lon, lat)),
                "{name}"
            );
        }
    }
}

#[test]
fn a_projected_raster_is_placed_by_its_crs_and_a_mask_band_hides_its_cells() {
    let workspace = sea();
    write_tiff(&workspace, "flat.tif", Mesh(BOX, 0.02), |lon, lat| {
        -2000.0 + 100.0 * (lon + 91.0) + 200.0 * (lat - 12.0)
    });
    gdal(
        &workspace,
        "gdalwarp -t_srs EPSG:32615 -r bilinear flat.tif utm.tif",
    );

    // The cell that holds the place is within 0.02° of it.
    Reading::of(&workspace, "bathymetry = 'utm.tif'").has("depth_m", 1987.5, 6.0);

    write_tiff(
        &workspace,
        "half.tif",
        Mesh([-92.0, 10.0, -88.0, 15.0], 0.25),
        |_, _| 7.0,
    );
    gdal(
        &workspace,
        "gdalwarp -te -94 10 -88 15 -dstalpha -dstnodata None half.tif alpha.tif",
    );
    gdal(
        &workspace,
        "gdal_translate -b 1 -mask 2 -a_nodata none alpha.tif wind-speed_100m.tif",
    );
    let wind = "wind = 'wind-speed_100m.tif'";
    Reading::of(&workspace, wind).has(SPEED, 7.0, 1e-4);
    assert_eq!(
        Reading::at(&workspace, wind, (-93.6, 12.1)).get(SPEED),
        None
    );
}

/// One file of the World Ocean Atlas, whose time axis is the same whatever its period.
fn write_atlas(workspace: &Workspace, period: usize, surface_c: f64) {
    let named = "units=degrees_celsius;standard_name=sea_water_temperature";
    Nc::new(workspace, &format!("woa23_decav_t{period:02}_01.nc"))
        .time(&[3894.0], "units=months since 1965-01-01 00:00:00")
        .depth(&[0.0, 20.0, 1000.0, 1500.0])
        .degrees()
        .variable("t_mn", Store::Float(9.96921e36), named, |_| 15.0)
        .variable("t_an", Store::Float(9.96921e36), named, |at| {
            if at.depth < 100.0 { surface_c } else { 5.0 }
        });
}

#[test]
fn the_ocean_atlas_is_read_as_twelve_months_or_one_year_and_never_as_both() {
    let workspace = sea();
    (1..=12).for_each(|month| write_atlas(&workspace, month, if month == 2 { 15.0 } else { 27.0 }));
    let months = "ocean_temperature = 'woa23_*.nc'";
    let mean = 22.0 - 12.0 * MONTH_DAYS[1] / 365.0;
    Reading::of(&workspace, months)
        .has(GRADIENT, mean, 1e-5)
        .has("delta_t_min_k", 10.0, 1e-5)
        .assumes_nothing();
    write_atlas(&workspace, 0, 26.0);
    Reading::of(&workspace, "ocean_temperature = 'woa23_decav_t00_01.nc'")
        .has(GRADIENT, 21.0, 1e-5)
        .warns("coldest month");
    refused(&workspace, months, &["t00", "files of one kind"]);
}

fn write_glorys(workspace: &Workspace, name: &str, levels: &[f64]) {
    Nc::new(workspace, name)
        .time(
            &steps(622_380.0, 24.0, 3),
            "units=hours since 1950-01-01;calendar=gregorian",
        )
        .depth(levels)
        .degrees()
        .deflated(&[1, 7, 341, 720])
        .variable(
            "thetao",
            Store::Packed(0.000_732_444_226_741_791, 21.0),
            "units=degrees_C",
            profile,
        );
}

#[test]
fn glorys_is_interpolated_between_its_levels_in_one_file_or_two_and_never_extrapolated() {
    let workspace = sea();
    write_glorys(
        &workspace,
        "all.nc",
        &[0.494, 18.496, 21.599, 902.339, 1062.44],
    );
    write_glorys(&workspace, "warm.nc", &[18.496, 21.599]);
    write_glorys(&workspace, "cold.nc", &[902.339, 1062.44]);
    write_glorys(&workspace, "short.nc", &[0.494, 18.496, 21.599, 902.339]);

    for files in ["'all.nc'", "['cold.nc', 'warm.nc']"] {
        let reading = Reading::of(&workspace, &format!("ocean_temperature = {files}"))
            .has(GRADIENT, 22.54, 1e-3);
        assert!(!reading.warnings.contains("more than once"));
    }

    refused(
        &workspace,
        "ocean_temperature = 'short.nc'",
        &["short.nc", "902.3 m", "never extrapolated"],
    );
}

#[test]
fn levels_that_were_cut_out_one_by_one_keep_their_depths() {
    let workspace = sea();

    for (name, depth, celsius) in [("t20.nc", 20.0, 27.0), ("t1000.nc", 1000.0, 4.5)] {
        let file = Nc::new(&workspace, name).degrees().beside(
            "depth",
            &[],
            &[depth],
            "units=m;positive=down",
        );
        file.variable("water_temp", FLOAT, "units=degC;coordinates=depth", |_| {
            celsius
        });
    }

    Reading::of(&workspace, "ocean_temperature = 't*.nc'").has(GRADIENT, 22.5, 1e-5);
}

#[test]
fn hycom_counts_longitude_to_360_and_has_a_second_time_variable() {
    let workspace = sea();
    Nc::classic(&workspace, "ts3z.nc4")
        .time(&[184_089.0], "units=hours since 2000-01-01 00:00:00")
        .beside("tau", &["time"], &[21.0], "units=hours since analysis")
        .depth(&[0.0, 20.0, 1000.0, 1250.0])
        .map(&steps(266.0, 0.08, 76), &steps(10.0, 0.04, 126))
        .variable(
            "water_temp",
            Store::Packed(0.001, 20.0),
            "units=degC",
            |at| profile(at) + at.lon + 91.0,
        );
    Reading::of(&workspace, "ocean_temperature = 'ts3z.nc4'")
        .has(WARM, 27.54 - 0.125, 1e-3)
        .has(GRADIENT, 22.54, 1e-3);
}

#[test]
fn copernicus_waves_use_the_whole_sea_and_the_energy_period() {
    let workspace = sea();
    let mut file = Nc::new(&workspace, "waverys.nc")
        .time(&steps(622_368.0, 3.0, 8), "units=hours since 1950-01-01")
        .degrees();
    for (name, units, value) in [
        ("VHM0_WW", "m", 0.5),
        ("VTPK", "s", 12.0),
        ("VHM0", "m", 2.0),
        ("VTM02", "s", 6.0),
        ("VTM10", "s", 9.0),
    ] {
        file = file.variable(
            name,
            Store::Packed(0.01, 0.0),
            &format!("units={units}"),
            |_| value,
        );
    }

    drop(file);

    // In deep water J = ρ g² Hs² Te / 64π.
    Reading::of(&workspace, "waves = 'waverys.nc'")
        .has(PERIOD, 9.0, 1e-5)
        .has("wave_power_kw_per_m", 0.490_27 * 36.0, 0.01);
}

#[test]
fn wavewatch_gives_an_energy_period_or_a_peak_frequency() {
    let workspace = sea();

    for (name, period, units, value) in [
        ("t0m1.nc", "t0m1", "units=s", 8.0),
        ("fp.nc", "fp", "units=s-1", 0.1),
    ] {
        Nc::new(&workspace, name)
            .time(
                &steps(11_323.0, 0.125, 8),
                "units=days since 1990-01-01 00:00:00",
            )
            .degrees()
            .variable("hs", Store::Packed(0.002, 0.0), "units=m", |_| 2.0)
            .variable(period, Store::Packed(0.001, 0.0), units, |_| value);
    }

    Reading::of(&workspace, "waves = 't0m1.nc'")
        .has(HEIGHT, 2.0, 1e-5)
        .has(PERIOD, 8.0, 1e-5);

    // For a JONSWAP spectrum with γ = 3.3, Te is 0.90 Tp.
    Reading::of(&workspace, "waves = 'fp.nc'")
        .has(PERIOD, 9.03, 0.01)
        .warns("× Tp");
}

/// Writes GRIB 2 messages of the given discipline, category, parameter, day of January and value.
pub fn write_grib(workspace: &Workspace, name: &str, messages: &[(u8, u8, u8, u8, f64)]) {
    let message = |&(discipline, category, number, day, value): &(u8, u8, u8, u8, f64)| {
        write_tiff(workspace, "field.tif", Mesh(BOX, 0.5), |lon, _| {
            value + 0.1 * (lon - PLACE.0)
        });
        let surface = if discipline == 0 { "103 0 10" } else { "1 0 0" };
        let options = [
            format!("DISCIPLINE={discipline}"),
            format!("IDS=CENTER=7 MASTER_TABLE=2 REF_TIME=2021-01-{day:02}T00:00:00Z"),
            "PDS_PDTN=0".to_owned(),
            // Without this, GDAL takes some waves for temperatures, and adds 273.15.
            "INPUT_UNIT=K".to_owned(),
            format!(
                "PDS_TEMPLATE_ASSEMBLED_VALUES={category} {number} 2 0 96 0 0 1 0 {surface} 255 0 0"
            ),
            "DATA_ENCODING=IEEE_FLOATING_POINT".to_owned(),
        ];
        let mut command = workspace.program(
            "gdal_translate",
            &["-of", "GRIB", "-a_nodata", "none", "field.tif", "one.grb2"],
        );
        Outcome::of(command.args(options.iter().flat_map(|option| ["-co", option]))).succeeds();
        std::fs::read(workspace.path("one.grb2")).unwrap()
    };
    workspace.write(name, messages.iter().flat_map(message).collect::<Vec<u8>>());
}

#[test]
fn grib_fields_go_by_their_element_and_valid_time() {
    let workspace = sea();

    // The messages hold the height of the wind sea, then the whole sea's height and peak period on
    // two days, then the wind at 10 m.
    let waves = [
        (10, 0, 5, 1, 0.7),
        (10, 0, 3, 2, 3.0),
        (10, 0, 11, 1, 10.0),
        (10, 0, 3, 1, 1.0),
        (10, 0, 11, 2, 10.0),
    ];
    write_grib(
        &workspace,
        "gfs.bin",
        &[&waves[..], &[(0, 2, 2, 1, 3.0), (0, 2, 3, 1, -4.0)]].concat(),
    );
    let inputs = "waves = 'gfs.bin'\nwind = 'gfs.bin'\n[resource]\nwind_height_m = 10";
    Reading::of(&workspace, inputs)
        .has(HEIGHT, 2.0, 1e-4)
        .has(PERIOD, 9.03, 0.01)
        .has(SPEED, 5.0, 1e-3);
}

/// A GRIB 1 message of ECMWF's: one value over whole degrees around the coast, at an hour of 1
/// January 2021.
fn ecmwf_message(table: u8, parameter: u8, hour: u8, value: u16) -> Vec<u8> {
    let product = [
        0, 0, 28, table, 98, 145, 255, 128, parameter, 1, 0, 0, 21, 1, 1, hour, 0, 1, 0, 0, 0, 0,
        0, 0, 21, 0, 0, 0,
    ];

    // Angles are in thousandths of a degree, with a sign bit.
    let angle = |degrees: i32| {
        ((1000 * degrees.abs()) | (i32::from(degrees < 0) << 23)).to_be_bytes()[1..].to_vec()
    };
    let corners = [angle(16), angle(-95), vec![128], angle(9), angle(-87)].concat();
    let grid = [
        &[0, 0, 32, 0, 255, 0, 0, 9, 0, 8][..],
        &corners,
        &[3, 232, 3, 232, 0, 0, 0, 0, 0],
    ]
    .concat();
    let data = [
        &[0, 0, 156, 8, 0, 0, 0, 0, 0, 0, 16][..],
        &value.to_be_bytes().repeat(72),
        &[0],
    ]
    .concat();
    [&b"GRIB\0\0\xe4\x01"[..], &product, &grid, &data, b"7777"].concat()
}

#[test]
fn era5_in_grib_has_its_100_m_wind_and_direct_sun_and_shows_when_it_is_cut_short() {
    let workspace = sea();
    let hour = |hour: u8| {
        [(246, 3), (247, 4), (21, 36_000)]
            .map(|(parameter, value)| ecmwf_message(228, parameter, hour, value))
    };
    let whole = [hour(1), hour(2)].concat().concat();
    workspace.write("era5.grib", &whole);
    let inputs = "wind = 'era5.grib'\nsolar = 'era5.grib'";
    Reading::of(&workspace, inputs).has(SPEED, 5.0, 1e-5).has(
        "direct_horizontal_kwh_per_m2_per_year",
        87.6,
        1e-3,
    );
    workspace.write("era5.grib", &whole[..whole.len() - 100]);
    refused(&workspace, inputs, &["era5.grib", "truncated"]);
}

#[test]
fn merra_starts_its_clock_anew_in_each_file() {
    let workspace = sea();

    for day in [1, 2] {
        let fill = Store::Float(1e15);
        let speed = f64::from(5 * day);
        Nc::new(&workspace, &format!("MERRA2_400.tavg1_2d.2021010{day}.nc4"))
            .time(
                &steps(0.0, 60.0, 24),
                &format!("units=minutes since 2021-01-0{day} 00:30:00"),
            )
            .map(&steps(-95.0, 0.625, 12), &steps(9.0, 0.5, 14))
            .variable(
                "U50M",
                fill,
                "units=m s-1;standard_name=eastward_wind_at_50_meters",
                |_| 0.6 * speed,
            )
            .variable(
                "V50M",
                fill,
                "units=m s-1;standard_name=northward_wind_at_50_meters",
                |_| 0.8 * speed,
            )
            .variable("SWGDN", fill, "units=W m-2", |at| {
                if at.step >= 12 { 80.0 * speed } else { 0.0 }
            });
    }

    let inputs = "wind = 'MERRA2*'\nsolar = 'MERRA2*'\n[resource]\nwind_height_m = 50";
    Reading::of(&workspace, inputs)
        .has(SPEED, 7.5, 1e-5)
        .has(GHI, 300.0 * 8.76, 0.01)
        .warns("48 steps");
}

#[test]
fn an_atlite_cutout_has_bare_axes_a_speed_and_two_parts_of_radiation() {
    let workspace = sea();
    Nc::new(&workspace, "cutout.nc")
        .time(&steps(0.0, 1.0, 24), HOURS)
        .axis(Role::Lat, "y", &steps(10.0, 1.0, 6), "")
        .axis(Role::Lon, "x", &steps(-94.0, 1.0, 7), "")
        .variable(
            "wnd_azimuth",
            FLOAT,
            "units=m s**-1;long_name=100 metre U wind component",
            |_| 2.0,
        )
        .variable("wnd100m", FLOAT, "units=m s**-1", |_| 8.0)
        .variable("influx_direct", FLOAT, "units=W m**-2", |_| 150.0)
        .variable("influx_diffuse", FLOAT, "units=W m**-2", |_| 50.0);
    Reading::of(&workspace, "wind = 'cutout.nc'\nsolar = 'cutout.nc'")
        .has(SPEED, 8.0, 1e-5)
        .has(GHI, 1752.0, 0.01);
}

#[test]
fn the_solar_atlas_is_told_daily_or_yearly_by_its_range_and_by_its_name_which_layer() {
    let workspace = sea();

    for (name, value) in [
        ("GHI.tif", 5.5),
        ("DNI.tif", 2100.0),
        ("PVOUT.tif", 1600.0),
        ("ghi_odd.tif", 230.0),
    ] {
        write_tiff(&workspace, name, Mesh(BOX, 0.5), |_, _| value);
    }

    let both = Reading::of(&workspace, "solar = ['GHI.tif', 'DNI.tif']")
        .warns("kWh/m2/day")
        .warns("kWh/m2/year");
    both.has(GHI, 5.5 * 365.0, 0.01)
        .has("dni_kwh_per_m2_per_year", 2100.0, 0.01);
    refused(
        &workspace,
        "solar = { ghi = 'DNI.tif' }",
        &["DNI.tif", "given as `ghi`"],
    );
    refused(&workspace, "solar = { ghi = 'PVOUT.tif' }", &["PVOUT"]);
    refused(&workspace, "solar = 'ghi_odd.tif'", &["230", "units = "]);
    Reading::of(
        &workspace,
        "solar = { ghi = 'ghi_odd.tif', units = 'W/m2' }",
    )
    .has(GHI, 230.0 * 8.76, 0.01);
}

#[test]
fn monthly_era5_radiation_is_a_daily_sum() {
    let workspace = sea();
    let dates: Vec<f64> = steps(20_210_101.0, 100.0, 12);
    let file = Nc::new(&workspace, "monthly.nc")
        .axis(Role::Time, "date", &dates, "")
        .degrees();
    file.variable("ssrd", FLOAT, "units=J m**-2", |at| {
        3.6e6 * (4.0 + 0.25 * at.step as f64)
    });
    let year: f64 = (0..12)
        .map(|month| MONTH_DAYS[month] * (4.0 + 0.25 * month as f64))
        .sum();
    Reading::of(&workspace, "solar = 'monthly.nc'")
        .has(GHI, year, 0.01)
        .assumes_nothing();
}
