//! What grids declare: GRIB 2's periods, a NetCDF datum, units beside names, and limits as text.

use super::time::{coast, every, never_says};
use crate::fixtures::{BOX, Mesh};
use crate::harness::{Outcome, Workspace};
use crate::inputs::writer::{FLOAT, Nc, write_ascii, write_tiff};
use crate::inputs::{Reading, SPEED, gdal, try_site, write_grib};

const PLACE: (f64, f64) = (-91.125, 12.125);
const MAY_BE_UNIT: &str = "may be a unit";

#[track_caller]
fn read(workspace: &Workspace, inputs: &str) -> Reading {
    Reading::at(workspace, inputs, PLACE)
}

/// Writes `waves.grib2` of a `centre`, from each field's discipline, category, number and value.
fn write_waves(workspace: &Workspace, centre: u8, fields: &[(u8, u8, u8, f64)]) {
    const DISCIPLINE_OFFSET: usize = 6;
    const CENTRE_OFFSET: usize = 22;

    let mut file = Vec::new();
    for &(discipline, category, number, value) in fields {
        write_grib(workspace, "part.grb2", &[(10, category, number, 1, value)]);
        let mut message = std::fs::read(workspace.path("part.grb2")).unwrap();
        message[DISCIPLINE_OFFSET] = discipline;
        message[CENTRE_OFFSET] = centre;
        file.extend(message);
    }
    workspace.write("waves.grib2", file);
}

#[test]
fn the_inverse_mean_frequency_is_no_energy_period() {
    let workspace = coast();
    let waves = "waves = 'waves.grib2'";
    let height = (10, 0, 3, 2.0);
    let inverse = (10, 0, 25, 7.0);
    write_waves(&workspace, 98, &[height, inverse, (10, 0, 15, 8.0)]);
    read(&workspace, waves).has("wave_period_s", 8.0, 1e-3);

    // In a JONSWAP sea the energy period is 1.083 Tm01, and 1.162 Tm02.
    for (centre, period, ratio) in [
        (98, inverse, 1.083),
        (98, (192, 140, 220, 7.0), 1.083),
        (7, inverse, 1.162),
    ] {
        write_waves(&workspace, centre, &[height, period]);
        read(&workspace, waves).has("wave_period_s", 7.0 * ratio, 0.05);
    }

    write_waves(&workspace, 98, &[(10, 0, 8, 2.0), (10, 0, 74, 90.0)]);
    let outcome = try_site(&workspace, waves, PLACE);
    outcome.is_refused(&["only partitions", "`SWELL`"]);
    assert!(!outcome.err.contains("hs ="), "{}", outcome.err);
}

#[test]
fn a_netcdf_grid_on_another_datum_lies_where_gdal_puts_it() {
    let workspace = Workspace::new();
    let mesh = Mesh([0.0, 0.0, 40.0, 40.0], 1.0);
    write_ascii(&workspace, "draft.asc", mesh, |x, y| {
        -100.0 * y.ceil() - x.ceil()
    });
    for (crs, corners, lon, lat) in [
        ("EPSG:4301", "139 35.016 139.016 35", "139.0062", "35.0102"),
        (
            "EPSG:4267",
            "-122 36.016 -121.984 36",
            "-121.9898",
            "36.0102",
        ),
        ("EPSG:4813", "0 -6 2 -8", "107.63", "-7.12"),
        ("EPSG:4326", "3 41.016 3.016 41", "3.0102", "41.0102"),
    ] {
        gdal(
            &workspace,
            &format!("gdal_translate -a_srs {crs} -a_ullr {corners} draft.asc b.tif"),
        );
        gdal(&workspace, "gdal_translate b.tif b.nc");
        let arguments = ["-wgs84", "-valonly", "b.tif", lon, lat];
        let printed =
            Outcome::of(&mut workspace.program("gdallocationinfo", &arguments)).succeeds();
        let expected: f64 = printed.out.trim().parse().unwrap();

        let at = format!("{lon},{lat}");
        let found = workspace
            .seascreen(&["inspect", "b.nc", "--json", "--at", &at])
            .json();
        assert_eq!(found["value"], expected, "{crs}");
    }
}

#[test]
fn a_shift_that_varies_by_cells_is_refused_with_a_remedy() {
    let workspace = Workspace::new();
    write_ascii(&workspace, "draft.asc", Mesh(BOX, 0.1), |_, _| -500.0);
    // This CRS counts grads from Paris.
    gdal(
        &workspace,
        "gdal_translate -a_srs EPSG:4807 -a_ullr -6 52 -4 50 draft.asc b.nc",
    );
    let place = (-2.21, 46.03);
    let warp = "gdalwarp -t_srs EPSG:4326 -ot Float32 -dstnodata nan";
    try_site(&workspace, "bathymetry = 'b.nc'", place).is_refused(&[warp]);
    gdal(&workspace, &format!("{warp} NETCDF:b.nc:Band1 b.tif"));
    Reading::at(&workspace, "bathymetry = 'b.tif'", place).has("depth_m", 500.0, 1e-2);
}

#[test]
fn a_word_of_a_place_is_a_unit_only_where_it_stands_as_one() {
    let workspace = coast();
    let relief = |name: &str| {
        write_tiff(&workspace, name, Mesh(BOX, 0.5), |_, _| -1000.0);
        format!("bathymetry = '{name}'")
    };
    for name in [
        "Fathom_Five_park.tif",
        "reef_in_Fathom_Five.tif",
        "ft_bragg.tif",
    ] {
        never_says(read(&workspace, &relief(name)), &[MAY_BE_UNIT]).has("depth_m", 1000.0, 1e-2);
    }
    for name in [
        "bay_ft_mllw_jan2020_v2.tif",
        "fondo_en_pies_golfo.tif",
        "bay(ft)north.tif",
        "depth_feet_gulf.tif",
    ] {
        try_site(&workspace, &relief(name), PLACE).is_refused(&["units = \"ft\""]);
    }
    read(&workspace, &relief("depth_ft_gulf.tif")).warns(MAY_BE_UNIT);
}

/// Writes a wind of 8 whose second step is `second`, and gives the line that names it.
fn write_wind(workspace: &Workspace, name: &str, attributes: &str, second: f64) -> String {
    let hours = every(1.0, 0.0, 100);
    let file = Nc::new(workspace, name).time(&hours, "units=hours since 2021-01-01");
    let attributes = format!("units=m s-1;{attributes}");
    file.degrees().variable("si100", FLOAT, &attributes, |at| {
        if at.step == 1 { second } else { 8.0 }
    });
    format!("wind = '{name}'")
}

#[test]
fn a_declared_unit_outweighs_an_ambiguous_word_but_not_a_comment() {
    let workspace = coast();
    let wind = write_wind(
        &workspace,
        "wind_KT_kuala_terengganu.nc",
        "comment=gales exceed 34 knots",
        8.0,
    );
    never_says(read(&workspace, &wind), &[MAY_BE_UNIT]).has(SPEED, 8.0, 1e-4);
    let wind = write_wind(&workspace, "wind_KT.nc", "comment=originally in knots", 8.0);
    read(&workspace, &wind)
        .has(SPEED, 8.0, 1e-4)
        .warns(MAY_BE_UNIT);

    let wind = write_wind(&workspace, "w.nc", "comment=values in knots", 8.0);
    try_site(&workspace, &wind, PLACE).is_refused(&["its comment", "units = \"knots\""]);
    let stated = "wind = { path = 'w.nc', units = 'knots' }";
    read(&workspace, stated).has(SPEED, 8.0 * 1852.0 / 3600.0, 1e-4);
}

#[test]
fn limits_that_are_written_as_text_mask_a_flag() {
    let workspace = coast();
    for limits in [
        "valid_range=0, 50",
        "valid_range=[0.f 50.f]",
        "valid_range=0-50",
        "valid_max=50 m/s",
    ] {
        let wind = write_wind(&workspace, "w.nc", limits, 60.0);
        read(&workspace, &wind).has(SPEED, 8.0, 1e-4);
    }
}
