//! A scene that is mirrored or moved gives the same map, mirrored or moved.

use super::scene::{
    FEEL_COAST, MONTH_OF_STEPS, NODES, SEA, centred_on_multiples, island, west_swell, write_swell,
};
use crate::fixtures::Mesh;
use crate::harness::Raster;

/// The swell meets no axis of the grid squarely.
const FROM_DEG: f64 = 240.0;

/// An island, an islet and a shoal, which have no line of symmetry.
fn lopsided(lon: f64, lat: f64) -> f64 {
    let islet = island(2.0 * (lon - 0.1), 2.0 * (lat - 0.19));
    let shoal = -15.0 - 30_000.0 * ((lon + 0.2).powi(2) + (lat + 0.05).powi(2));
    island(lon, lat).max(islet).max(shoal)
}

/// The map of local over offshore power, with each node's own shelter divided out.
fn ratios(
    (cells, nodes): (Mesh, Mesh),
    relief: impl Fn(f64, f64) -> f64,
    from_deg: f64,
    set: &[&str],
) -> Raster {
    let workspace = west_swell(cells, relief);
    write_swell(&workspace, nodes, MONTH_OF_STEPS, |_, _| from_deg);
    let results = workspace.run("out", &[&[FEEL_COAST], set].concat());
    results.raster("resource/wave_power_ratio")
}

/// Compares two maps, given the row and the column in `other` of each cell of `one`.
///
/// Rounding may send a ray to the other side of a cape. One ray of one period carries up to 3 % of
/// the power, so a cell may differ by that, but hardly any may do so.
#[track_caller]
fn assert_alike(one: &Raster, other: &Raster, image: impl Fn(usize, usize) -> (usize, usize)) {
    assert_eq!((one.width, one.height), (other.width, other.height));
    let mut differences = Vec::new();
    for (index, (place, ratio)) in one.cells().enumerate() {
        let (row, column) = image(index / one.width, index % one.width);
        let twin = other.values[row * other.width + column];
        assert_eq!(ratio.is_some(), twin.is_some(), "at {place:?}");
        let Some((ratio, twin)) = ratio.zip(twin) else {
            continue;
        };
        assert!((ratio - twin).abs() < 0.03, "{ratio}, {twin} at {place:?}");
        if ratio != 1.0 {
            differences.push((ratio - twin).abs());
        }
    }

    let mean = differences.iter().sum::<f64>() / differences.len() as f64;
    assert!(mean < 1e-3, "the maps differ by {mean} on average");
    assert!(one.valid().any(|(_, ratio)| ratio < 0.5));
}

/// The file has 129 cells a side, so the cells that are traced in smooth water are mirrored too.
#[test]
fn a_mirrored_island_gives_the_mirrored_map() {
    let grids = (SEA, NODES);
    let map = ratios(grids, lopsided, FROM_DEG, &[]);
    let last = map.width - 1;

    let east_west = ratios(grids, |x, y| lopsided(-x, y), 360.0 - FROM_DEG, &[]);
    assert_alike(&map, &east_west, |row, column| (row, last - column));
    let north_south = ratios(grids, |x, y| lopsided(x, -y), 540.0 - FROM_DEG, &[]);
    assert_alike(&map, &north_south, |row, column| (last - row, column));
}

#[test]
fn an_island_astride_the_antimeridian_gives_the_same_map() {
    let at_greenwich = ratios((SEA, NODES), lopsided, FROM_DEG, &[]);
    let cells = centred_on_multiples([179.0, -1.0, 181.0, 1.0]);
    let nodes = Mesh([178.5, -1.5, 181.5, 1.5], 0.5);
    let astride = ratios((cells, nodes), |x, y| lopsided(x - 180.0, y), FROM_DEG, &[]);
    assert_alike(&at_greenwich, &astride, |row, column| (row, column));
}

#[test]
fn rays_cross_the_seam_of_a_file_that_circles_the_globe() {
    /// The scene is enlarged by this, so that the file stays small.
    const SCALE: f64 = 4.0;

    let cells = Mesh([-180.0, -2.0, 180.0, 2.0], 1.0 / 16.0);
    let nodes = Mesh([-180.0, -3.0, 180.0, 3.0], 1.0);
    let map_around = |centre_lon: f64, bbox: &str| {
        let relief = |lon: f64, lat: f64| {
            let east_deg = (lon - centre_lon + 540.0) % 360.0 - 180.0;
            lopsided(east_deg / SCALE, lat / SCALE)
        };
        let reach = "resource.nearshore_reach_km=120";
        let set = ["resource.nearshore=on", reach, bbox];
        ratios((cells, nodes), relief, FROM_DEG, &set)
    };

    let inside = map_around(0.0, "region.bbox=[-1.5, -1.5, 1.5, 1.5]");
    let on_the_seam = map_around(180.0, "region.bbox=[178.5, -1.5, -178.5, 1.5]");
    assert_alike(&inside, &on_the_seam, |row, column| (row, column));
}
