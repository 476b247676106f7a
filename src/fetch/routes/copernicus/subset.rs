//! The arguments of `copernicusmarine subset`. `seascreen data` prints the same ones.

use std::ops::RangeInclusive;

use crate::grid::Bounds;
use crate::input::kinds::CopernicusRequest;

/// Below 10 m, no level of GLORYS is more than this many times as deep as the one above it.
const LEVEL_RATIO: f64 = 1.2;
/// The top level of GLORYS lies above this depth.
const SURFACE_LEVEL_M: f64 = 1.0;
/// The global products of Copernicus Marine end at this latitude.
pub(super) const SOUTHERN_EDGE_DEG: f64 = -80.0;

/// A part of one dataset of Copernicus Marine.
#[derive(Clone)]
pub(crate) struct Subset<'a> {
    pub(crate) request: &'a CopernicusRequest,
    pub(crate) variables: Vec<&'a str>,
    pub(crate) area: Bounds,
    pub(crate) years: RangeInclusive<u32>,
    pub(crate) deepest_intake_m: f64,
}

impl Subset<'_> {
    pub(crate) const PROGRAM: &'static str = "copernicusmarine";

    /// The words that follow the program's name, for a file of this name.
    pub(crate) fn arguments(&self, file_name: &str) -> Vec<String> {
        let mut options = vec![("--dataset-id", self.request.dataset.to_owned())];
        for variable in &self.variables {
            options.push(("--variable", variable.to_string()));
        }

        let area = self.area;
        let first = self.years.start();
        let last = self.years.end();
        options.extend([
            ("--minimum-longitude", area.west.to_string()),
            ("--maximum-longitude", area.east.to_string()),
            (
                "--minimum-latitude",
                area.south.max(SOUTHERN_EDGE_DEG).to_string(),
            ),
            ("--maximum-latitude", area.north.to_string()),
            ("--minimum-depth", "0".to_owned()),
            ("--maximum-depth", self.max_depth_m().to_string()),
            ("--start-datetime", format!("{first}-01-01T00:00:00")),
            ("--end-datetime", format!("{last}-12-31T23:59:59")),
            ("--output-filename", file_name.to_owned()),
        ]);

        let mut words = vec!["subset".to_owned()];
        for (option, value) in options {
            words.extend([option.to_owned(), value]);
        }
        words
    }

    /// A depth that takes in the first level below the deepest intake.
    pub(super) fn max_depth_m(&self) -> f64 {
        if self.request.reaches_cold_intake {
            (LEVEL_RATIO * self.deepest_intake_m).ceil()
        } else {
            SURFACE_LEVEL_M
        }
    }
}
