//! What large files cost: memory that does not grow with them, and each byte read once.

use super::writer::{FLOAT, Nc};
use super::*;
use crate::harness::Results;
use crate::siting::{layer, square};

/// Runs `p.toml`. Gives its peak memory and all that it read, in MB.
fn measured(workspace: &Workspace, out: &str) -> (f64, f64) {
    cost_of(
        workspace,
        &["run", "p.toml", "--threads", "2", "--out", out],
    )
}

/// The peak memory of a command and all that it read, in MB.
fn cost_of(workspace: &Workspace, command: &[&str]) -> (f64, f64) {
    const SCRIPT: &str = "\
        import resource, subprocess, sys\n\
        subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)\n\
        print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss \
        / 1e3, int(open('/proc/self/io').read().split()[1]) / 1e6)";
    let arguments = [&["-c", SCRIPT, env!("CARGO_BIN_EXE_seascreen")], command].concat();
    let printed = Outcome::of(&mut workspace.program("python3", &arguments))
        .succeeds()
        .out;
    let (memory, read) = printed.trim().split_once(' ').unwrap();
    (memory.parse().unwrap(), read.parse().unwrap())
}

#[test]
fn memory_does_not_grow_with_the_years() {
    let workspace = sea();

    // A year is 26 million values, or 105 MB as floats.
    for year in 0..6 {
        let file = Nc::new(&workspace, &format!("sun{year}.nc"))
            .time(&steps(8760.0 * f64::from(year), 1.0, 8760), HOURS);
        file.mesh(Mesh(BOX, 0.1))
            .deflated(&[24, 50, 60])
            .uniform("SWGDN", "units=W m-2", 200.0);
    }

    let peak = |files: &str| {
        write_pipeline(&workspace, &format!("solar = '{files}'"));
        measured(&workspace, "out").0
    };
    let two_years = peak("sun[01].nc");
    let six_years = peak("sun*.nc");
    assert!(
        six_years < two_years + 105.0,
        "{two_years} MB grew to {six_years}"
    );
    assert_eq!(
        Results(workspace.path("out"))
            .raster("resource/ghi")
            .at((-91.0, 14.5)),
        Some(1752.0)
    );
}

#[test]
fn the_whole_of_gebco_is_within_the_limits_and_is_read_by_window() {
    let workspace = Workspace::new();
    let globe =
        Nc::new(&workspace, "relief.nc").mesh(Mesh([-180.0, -90.0, 180.0, 90.0], 1.0 / 240.0));
    globe
        .deflated(&[240, 240])
        .uniform("elevation", "units=m", -3000.0);
    write_pipeline(&workspace, "");
    let plan = workspace.seascreen(&["check", "p.toml", "--json"]).json();
    assert_eq!(
        [&plan["grid"]["width"], &plan["grid"]["height"]],
        [86_400, 43_200]
    );

    // Depth alone is 15 GB of floats.
    assert!(
        plan["estimate"]["disk_mb"].as_f64().unwrap() > 5000.0
            && plan["estimate"]["memory_mb"].is_number()
    );

    workspace.write(
        "land.geojson",
        layer(&[("land", square(-92.0, 13.5, -89.0, 14.0))]),
    );
    write_pipeline(
        &workspace,
        "coastline = 'land.geojson'\n[region]\nbbox = [-91, 12, -90, 13]",
    );
    let memory = measured(&workspace, "out").0;
    assert!(memory < 500.0, "{memory} MB");

    let depth = Results(workspace.path("out")).raster("resource/depth");
    assert_eq!(depth.values, vec![Some(3000.0); 240 * 240]);
}

/// Gives speeds that do not compress, with a mean of 10 m/s.
fn write_noisy_wind(workspace: &Workspace, name: &str, hours: usize, chunks: [usize; 3]) {
    let noise = |seed: f64| (seed.sin() * 43_758.545_3).rem_euclid(1.0);
    let file = Nc::new(workspace, name)
        .time(&steps(0.0, 1.0, hours), HOURS)
        .mesh(Mesh(BOX, 0.125))
        .deflated(&chunks);
    file.variable("si100", FLOAT, "units=m/s", |at| {
        5.0 + 10.0 * noise(at.time + 12.9898 * at.lon + 78.233 * at.lat)
    });
}

#[test]
fn each_chunk_is_read_once_whether_it_holds_a_map_or_a_series() {
    let workspace = sea();
    let read = |hours: usize, chunks: [usize; 3]| {
        write_noisy_wind(&workspace, "wind.nc", hours, chunks);
        write_pipeline(&workspace, "wind = 'wind.nc'");
        // Planning reads a sample for the atlas's opinion, and `check` does no more than plan.
        let (_, planning_mb) = cost_of(&workspace, &["check", "p.toml"]);
        (
            measured(&workspace, "out").1 - planning_mb,
            workspace.path("wind.nc").metadata().unwrap().len() as f64 / 1e6,
        )
    };

    // Any run also reads the libraries and fonts, and the start of the file, which the netCDF
    // library reads on each opening.
    let (overhead, small_mb) = read(1000, [1, 40, 48]);

    for chunks in [[1, 40, 48], [3000, 3, 3]] {
        let (total, file_mb) = read(3000, chunks);
        assert!(
            total - overhead < 1.25 * (file_mb - small_mb),
            "{total} - {overhead} MB read of {file_mb}, in {chunks:?}"
        );
    }
}

#[test]
fn threads_inflate_chunks_while_gdal_reads_netcdf_too() {
    let workspace = sea();
    write_noisy_wind(&workspace, "wind.nc", 400, [10, 8, 8]);
    gdal(&workspace, "gdal_translate -of VRT relief.nc relief.vrt");
    write_pipeline(&workspace, "bathymetry = 'relief.vrt'\nwind = 'wind.nc'");
    let speeds = ["1", "8"].map(|threads| {
        workspace
            .seascreen(&["run", "p.toml", "--out", threads, "--threads", threads])
            .succeeds();
        Results(workspace.path(threads))
            .raster("resource/wind_speed")
            .values
    });
    assert_eq!(speeds[0], speeds[1]);
    assert!(
        speeds[0]
            .iter()
            .all(|speed| (speed.unwrap() - 10.0).abs() < 1.0)
    );
}
