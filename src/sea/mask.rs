//! Which cells are sea, and where its shore is.
//!
//! Both can depend on what lies outside the region, so the bathymetry is read with a margin that
//! grows until nothing further out could change them. A smaller box then gives the same answers.

use std::borrow::Cow;

use super::Coastline;
use super::land_extent::LandExtent;
use super::shore::{FIRST_MARGIN_KM, MAX_MARGIN_GROWTH, Shore};
use super::survey::Survey;
use super::survey_area::{Bodies, Body, SurveyArea};
use crate::error::Result;
use crate::grid::runs::{Connectivity, RunLengthMask};
use crate::grid::{Bounds, Edge, NearestIndex, NodeIndex, Window, WindowOffset, earth};
use crate::input::Bathymetry;

/// A margin grows by this much more than the shore needs, so that the next survey is enough.
const MARGIN_SLACK_KM: f64 = 50.0;
/// Water at the file's edge that fills this share of the file is assumed to go on as sea.
const LARGE_SHARE_OF_FILE: f64 = 0.01;
/// Smaller water that a coastline cuts off is assumed to be a harbour or a lagoon whose mouth is
/// narrower than a cell.
const MIN_NAVIGABLE_KM2: f64 = 500.0;

/// The sizes from which land counts as a shore, and water as a sea.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SeaRules {
    /// Cables do not land on islands smaller than this.
    pub(crate) min_landing_area_km2: f64,
    /// A smaller basin that is cut off from the sea counts as land.
    pub(crate) min_enclosed_sea_km2: f64,
}

impl SeaRules {
    pub(super) fn can_land_on(&self, land_mass: &Body) -> bool {
        land_mass.area_km2 >= self.min_landing_area_km2
    }
}

/// The sea in and around a region, on the bathymetry's grid.
pub(crate) struct Sea {
    pub(super) area: SurveyArea,
    pub(super) cells: RunLengthMask,
    pub(super) shore: NearestIndex,
    land_extent: LandExtent,
    /// The cells that only the coastline makes land, if there is one. Their elevation is not known.
    drawn_land: Option<RunLengthMask>,
}

impl Sea {
    /// Surveys `region`, and with it `surroundings`, in which land may stand between a cell and its
    /// data.
    pub(crate) fn survey(
        bathymetry: &Bathymetry,
        coastline: Option<&Coastline>,
        region: Bounds,
        surroundings: Bounds,
        rules: SeaRules,
    ) -> Result<Self> {
        let source_grid = bathymetry.source_grid();
        let relevant = source_grid.window(surroundings, 1);

        let mut margin_km = FIRST_MARGIN_KM;
        loop {
            let window = source_grid.window(surroundings.widened_km(margin_km), 1);
            let survey = Survey::read(bathymetry, window)?;
            let sea = SeaCells::find(&survey, &relevant, rules);
            let shore = match coastline {
                Some(coastline) => Shore::from_coastline(coastline, region, rules),
                None => Shore::from_survey(&survey, region, margin_km, rules),
            };

            let is_settled = !sea.has_doubtful_basin
                && !shore.has_doubtful_land
                && shore.needed_margin_km <= margin_km;
            if is_settled || survey.area.is_whole() {
                return Ok(Self::new(survey, sea.cells, shore.index, coastline, rules));
            }
            margin_km = next_margin_km(margin_km, shore.needed_margin_km);
        }
    }

    /// Completes a survey. A coastline overrules the bathymetry wherever it draws land.
    fn new(
        survey: Survey,
        mut cells: RunLengthMask,
        shore: NearestIndex,
        coastline: Option<&Coastline>,
        rules: SeaRules,
    ) -> Self {
        let mut drawn_land = None;
        if let Some(coastline) = coastline {
            let area = &survey.area;
            let polygons = coastline.land.polygons();
            let open_water = cells.without(&area.source_grid.cover(&area.window, polygons));
            drawn_land = Some(cells.without(&open_water));
            cells = open_water;
        }

        Self {
            land_extent: LandExtent::new(&survey, coastline, rules),
            area: survey.area,
            cells,
            shore,
            drawn_land,
        }
    }

    /// Whether a node of the bathymetry is sea.
    pub(super) fn contains(&self, node: NodeIndex) -> bool {
        self.mask_has(&self.cells, node)
    }

    /// Whether a node is land by the coastline, and sea by the bathymetry.
    pub(super) fn is_drawn_land(&self, node: NodeIndex) -> bool {
        match &self.drawn_land {
            Some(drawn_land) => self.mask_has(drawn_land, node),
            None => false,
        }
    }

    fn mask_has(&self, mask: &RunLengthMask, node: NodeIndex) -> bool {
        let cell = self.area.offset_of(node);
        cell.is_some_and(|cell| mask.contains(cell))
    }

    /// Whether a place is sea. It is `None` if the place was not surveyed.
    pub(crate) fn is_sea(&self, lon: f64, lat: f64) -> Option<bool> {
        let cell = self.area.offset_of_place(lon, lat)?;
        Some(self.cells.contains(cell))
    }

    /// Whether all of the bathymetry was surveyed.
    pub(crate) fn is_whole(&self) -> bool {
        self.area.is_whole()
    }

    /// The edges between its cells and all others, as far as they reach into `bounds`.
    pub(crate) fn outline(&self, bounds: Bounds) -> Vec<Edge> {
        let window = &self.area.window;
        let not_sea = RunLengthMask::full(window.width(), window.height()).without(&self.cells);
        let mut edges = self.area.edges_between(&not_sea, &self.cells);
        edges.retain(|edge| bounds.meets(edge));
        edges
    }

    /// Its cells without the pockets that a coastline cuts off, since a port in one of those would
    /// serve nothing else.
    pub(super) fn navigable(&self) -> Cow<'_, RunLengthMask> {
        if self.drawn_land.is_none() {
            return Cow::Borrowed(&self.cells);
        }
        let area = &self.area;
        let waters = area.bodies(&self.cells, Connectivity::Sides, &area.window);
        Cow::Owned(waters.select(|water| {
            water.area_km2 >= MIN_NAVIGABLE_KM2 || water.reaches_file_edge || water.is_truncated
        }))
    }

    pub(crate) fn has_shore(&self) -> bool {
        !self.shore.is_empty()
    }

    /// The distance from a place to the shore, if there is one.
    pub(crate) fn distance_km(&self, lon: f64, lat: f64) -> Option<f64> {
        self.shore.distance_km(earth::position(lon, lat))
    }

    /// Whether the data on land end nearer to a place than `distance_km`.
    pub(crate) fn ends_within(&self, lon: f64, lat: f64, distance_km: f64) -> bool {
        self.land_extent.ends_within(lon, lat, distance_km)
    }
}

/// The margin of the next survey: what the shore needs if that is known, and else twice the last.
fn next_margin_km(margin_km: f64, needed_km: f64) -> f64 {
    if needed_km.is_finite() && needed_km > margin_km {
        needed_km.min(MAX_MARGIN_GROWTH * margin_km) + MARGIN_SLACK_KM
    } else {
        2.0 * margin_km
    }
}

/// The part of a survey's water that is sea. The rest lies in basins, which count as land.
struct SeaCells {
    cells: RunLengthMask,
    /// Whether a basin near the region runs out of the window, and so may yet prove to be sea.
    has_doubtful_basin: bool,
}

impl SeaCells {
    /// Water is sea if it is large, or if it leaves the file and is deep or fills much of the file.
    fn find(survey: &Survey, relevant: &Window, rules: SeaRules) -> Self {
        let area = &survey.area;
        let waters = area.bodies(&survey.water, Connectivity::Sides, relevant);
        let is_deep = has_deep_water(&waters, &survey.deep);
        let large_km2 = LARGE_SHARE_OF_FILE * area_km2(area.source_grid.bounds());

        let mut is_sea = Vec::with_capacity(waters.by_label.len());
        let mut has_doubtful_basin = false;
        for (water, is_deep) in waters.by_label.iter().zip(is_deep) {
            let goes_on_as_sea =
                water.reaches_file_edge && (is_deep || water.area_km2 >= large_km2);
            let counts_as_sea = water.area_km2 >= rules.min_enclosed_sea_km2 || goes_on_as_sea;
            has_doubtful_basin |= !counts_as_sea && water.is_relevant && water.is_truncated;
            is_sea.push(counts_as_sea);
        }

        Self {
            cells: waters.components.select(|label| is_sea[label]),
            has_doubtful_basin,
        }
    }
}

/// For each body of water, whether any of its cells is `deep`.
fn has_deep_water(waters: &Bodies, deep: &RunLengthMask) -> Vec<bool> {
    let mut is_deep = vec![false; waters.by_label.len()];
    for (row, runs) in deep.rows.iter().enumerate() {
        for run in runs {
            let column = run.start as usize;
            if let Some(label) = waters.components.label_at(WindowOffset { column, row }) {
                is_deep[label] = true;
            }
        }
    }
    is_deep
}

fn area_km2(bounds: Bounds) -> f64 {
    let width_deg = bounds.east - bounds.west;
    let height_deg = bounds.north - bounds.south;
    earth::cell_area_km2(bounds.middle().lat, width_deg, height_deg)
}
