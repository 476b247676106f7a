//! A damaged or stale cache entry is made again, and never gives a wrong map.

use std::time::Duration;

use super::{NO_FILES, edit_bytes, files_matching};
use crate::fixtures::{BOX, Mesh, coast};
use crate::inputs::writer::{FLOAT, Nc, write_tiff, write_zip};
use crate::inputs::{gdal, write_pipeline};

#[test]
fn damaged_and_misplaced_cache_entries_and_damaged_results_are_made_again() {
    let workspace = coast(0.1);
    let results = workspace.run("out", &[]);
    let before = results.files();
    let entries = files_matching(&workspace, "out/.seascreen/cache/*");
    let temperatures = files_matching(&workspace, "out/.seascreen/cache/ocean_temperature-*");
    let flip = |bytes: &mut Vec<u8>| {
        bytes
            .iter_mut()
            .skip(500)
            .step_by(97)
            .for_each(|byte| *byte ^= 0x10)
    };
    let damages: [&dyn Fn(); 3] = [
        &|| {
            entries
                .iter()
                .chain([&"out/otec/lcoe.tif".to_owned()])
                .for_each(|name| edit_bytes(&workspace, name, flip))
        },
        &|| {
            entries.iter().for_each(|name| {
                edit_bytes(&workspace, name, |bytes| bytes.truncate(bytes.len() / 2))
            })
        },
        &|| {
            std::fs::copy(
                workspace.path(&temperatures[0]),
                workspace.path(&temperatures[1]),
            )
            .map(drop)
            .unwrap()
        },
    ];

    for damage in damages {
        damage();
        assert!(
            workspace
                .try_run("out", &[])
                .succeeds()
                .err
                .contains("Reading ocean temperature")
        );
        assert_eq!(results.differences(&before), NO_FILES);
    }
}

#[test]
fn whatever_a_reduction_depends_on_changes_its_key() {
    let workspace = coast(0.1);
    let mut last = workspace.run("out", &[]).files();
    let mut set = Vec::new();
    for (change, layer) in [
        ("resource.cold_depth_m=500", "resource/delta_t_mean"),
        (
            "resource.seawater_density_kg_m3=1000",
            "resource/wave_power",
        ),
        ("resource.wind_height_m=50", "resource/wind_speed"),
        ("resource.shear_exponent=0.2", "resource/wind_speed"),
        (
            "inputs.wind={path='wind.nc',units='knots'}",
            "resource/wind_speed",
        ),
        (
            "inputs.waves={path='waves.nc',period='mwp',period_kind='tp'}",
            "resource/wave_power",
        ),
        ("plants.wave.device=rm5", "wave/gross_capacity_factor"),
        ("plants.wind.turbine=nrel_5mw", "wind/gross_capacity_factor"),
    ] {
        set.push(change);
        let results = workspace.run("out", &set);
        assert!(
            results.differences(&last).contains(&format!("{layer}.tif")),
            "{change}"
        );
        last = results.files();
    }

    assert_eq!(workspace.run("fresh", &set).differences(&last), NO_FILES);
}

#[test]
fn a_changed_input_is_read_again_whatever_hides_the_change() {
    let workspace = coast(0.5);
    let mesh = Mesh(BOX, 1.0);
    let speed = |wind: &str| {
        write_pipeline(&workspace, &format!("wind = {{ height_m = 100, {wind} }}"));
        (workspace
            .run("out", &[])
            .raster("resource/wind_speed")
            .at((-91.2, 12.2))
            .unwrap()
            * 1e3)
            .round()
            / 1e3
    };
    let write = |name: &str, variable: &str, speed: f64| {
        drop(Nc::classic(&workspace, name).mesh(mesh).variable(
            variable,
            FLOAT,
            "units=m/s",
            |_| speed,
        ));
        let file = std::fs::File::options()
            .write(true)
            .open(workspace.path(name))
            .unwrap();
        file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(1 << 30))
            .unwrap();
    };

    // The file keeps its name, its size and its date.
    for expected in [5.0, 6.0] {
        write("w.nc", "wspd", expected);
        assert_eq!(speed("path = 'w.nc'"), expected);
    }

    // The two inputs are members of one archive.
    write("a.nc", "a", 7.0);
    write("b.nc", "b", 8.0);
    write_zip(&workspace, "w.zip", &["a.nc", "b.nc"]);
    assert_eq!(
        [
            speed("path = 'w.zip', speed = 'a'"),
            speed("path = 'w.zip', speed = 'b'")
        ],
        [7.0, 8.0]
    );

    // The source of a mosaic changes, while the mosaic itself does not.
    write_tiff(&workspace, "w.tif", mesh, |_, _| 9.0);
    gdal(&workspace, "gdalbuildvrt w.vrt w.tif");
    assert_eq!(speed("path = 'w.vrt'"), 9.0);

    write_tiff(&workspace, "w.tif", mesh, |_, _| 10.0);
    assert_eq!(speed("path = 'w.vrt'"), 10.0);
}
