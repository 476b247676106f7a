//! The outlines of the land and of the zones, which `grids/places.py` cuts and describes.
//!
//! Only their index is read at first. A shape is unpacked when it is asked for.

use std::sync::LazyLock;

use geo::Polygon;
use serde::Deserialize;

use super::polygons::{degrees, unpack_polygons};
use crate::grid::Bounds;

/// The credit of [`land`].
pub(crate) const LAND_CREDIT: &str =
    "Natural Earth at 1:10 million (public domain), with islets from GeoNames (CC BY 4.0)";

/// The credit of the countries' zones.
pub(crate) const ZONE_CREDIT: &str =
    "Computed from Natural Earth at 1:10 million (public domain) and GeoNames (CC BY 4.0)";

/// Each polygon of land, by country.
pub(super) static LAND: LazyLock<Vec<Shape<'static>>> =
    LazyLock::new(|| index(include_bytes!("../../grids/atlas/land.bin")));

/// The zone of each country that has a coast.
pub(super) static ZONES: LazyLock<Vec<Shape<'static>>> =
    LazyLock::new(|| index(include_bytes!("../../grids/atlas/zones.bin")));

#[derive(Deserialize)]
pub(super) struct Shape<'a> {
    /// It is empty for land that the atlas gives to no country.
    pub(super) iso2: &'a str,
    corners: [i32; 4],
    packed: &'a [u8],
}

impl Shape<'_> {
    pub(super) fn bounds(&self) -> Bounds {
        let [west, south, east, north] = self.corners.map(degrees);
        Bounds {
            west,
            south,
            east,
            north,
        }
    }

    pub(super) fn polygons(&self) -> Vec<Polygon> {
        unpack_polygons(self.packed)
    }
}

fn index(bytes: &[u8]) -> Vec<Shape<'_>> {
    postcard::from_bytes(bytes).expect("the atlas's outlines are whole")
}

/// The polygons of land whose boxes reach into `bounds`, uncut, with longitudes within ±180°.
///
/// Each belongs to one country, and neighbours share the vertices of their border. Lakes count as
/// land, and the Caspian as sea.
pub(crate) fn land(bounds: Bounds) -> Vec<Polygon> {
    LAND.iter()
        .filter(|shape| bounds.overlaps(&shape.bounds()))
        .flat_map(Shape::polygons)
        .collect()
}
