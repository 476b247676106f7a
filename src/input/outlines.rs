//! The outlines that are built in: Natural Earth's lakes, lagoons and Caspian Sea, at 1:10 million.
//!
//! `grids/lakes.py` cuts the files, and describes their format.

use std::sync::LazyLock;

use geo::Polygon;

use crate::atlas::unpack_polygons;

pub(crate) static LAKES: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| unpack_polygons(include_bytes!("../../grids/lakes.bin")));

/// The parts of the ocean that lie behind a narrow mouth.
pub(crate) static LAGOONS: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| unpack_polygons(include_bytes!("../../grids/lagoons.bin")));

pub(super) static CASPIAN: LazyLock<Vec<Polygon>> =
    LazyLock::new(|| unpack_polygons(include_bytes!("../../grids/caspian.bin")));
