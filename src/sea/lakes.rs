//! Lakes, which are neither land nor sea.

use std::borrow::Cow;

use geo::{Polygon, Rect};

use super::survey::Survey;
use crate::grid::runs::RunLengthMask;
use crate::input::outlines;
use crate::input::{LevelledWater, WaterLevel};

/// Valleys around a lake that lie far below sea level, as west, south, east and north. A file that
/// cuts one would otherwise seem to show deep water that goes on as sea.
const DEPRESSIONS: [[f64; 4]; 2] = [
    // The Jordan valley, with the Dead Sea and the Sea of Galilee.
    [35.15, 30.3, 35.9, 33.0],
    // The Salton trough.
    [-116.4, 32.6, -115.2, 33.8],
];

pub(crate) enum Lakes {
    /// Natural Earth's. One that the bathymetry joins to the sea is a lagoon, and stays sea.
    BuiltIn,
    /// The pipeline's own, which overrule the bathymetry. There may be none.
    Given(Vec<Polygon>),
}

impl Lakes {
    pub(crate) fn polygons(&self) -> &[Polygon] {
        match self {
            Self::BuiltIn => &outlines::LAKES,
            Self::Given(polygons) => polygons,
        }
    }

    /// The lagoons and bays that are lakes wherever the bathymetry cuts them off from the sea.
    ///
    /// They are kept apart from the lakes, so that a file of one bay alone still shows a sea.
    pub(crate) fn lagoons(&self) -> &[Polygon] {
        match self {
            Self::Given(polygons) if polygons.is_empty() => &[],
            // Layers of lakes leave out what their makers count as sea.
            Self::BuiltIn | Self::Given(_) => &outlines::LAGOONS,
        }
    }

    /// The lakes, and the dry ground around some of them that lies below sea level.
    fn with_depressions(&self) -> Cow<'_, [Polygon]> {
        let mut polygons = Cow::Borrowed(self.polygons());
        if matches!(self, Self::BuiltIn) {
            for [west, south, east, north] in DEPRESSIONS {
                let valley = Rect::new((west, south), (east, north));
                polygons.to_mut().push(valley.to_polygon());
            }
        }
        polygons
    }
}

/// What outlines say of the water of a survey.
pub(super) struct OutlinedWater {
    /// The water whose level the pipeline gives. It is sea, however small it is.
    pub(super) levelled: RunLengthMask,
    /// The other water that lies in lakes.
    pub(super) lakes: RunLengthMask,
    /// That, and what only seems to be water in the depressions around them.
    pub(super) inland: RunLengthMask,
}

impl OutlinedWater {
    pub(super) fn new(survey: &Survey, lakes: &Lakes, level: Option<&WaterLevel>) -> Self {
        let area = &survey.area;
        let water_in = |polygons: &[Polygon]| {
            let covered = area.source_grid.cover(&area.window, polygons.iter());
            covered.without(&covered.without(&survey.water))
        };

        let levelled = water_in(level.map_or(&[], WaterLevel::outlines));
        // A level that holds everywhere says that the water is to be studied, lake or not.
        if level.is_some_and(|level| matches!(level.water, LevelledWater::All)) {
            return Self {
                levelled,
                lakes: water_in(&[]),
                inland: water_in(&[]),
            };
        }
        Self {
            lakes: water_in(lakes.polygons()).without(&levelled),
            inland: water_in(&lakes.with_depressions()).without(&levelled),
            levelled,
        }
    }
}
