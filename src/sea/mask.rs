//! Which cells are sea, and where its shore is.
//!
//! Both can depend on what lies outside the region, so the bathymetry is read with a margin that
//! grows until nothing further out could change them. A smaller box then gives the same answers.

use std::borrow::Cow;
use std::sync::OnceLock;

use geo::Polygon;

use super::lakes::OutlinedWater;
use super::land_extent::LandExtent;
use super::shore::{FIRST_MARGIN_KM, MAX_MARGIN_GROWTH, Shore};
use super::survey::Survey;
use super::survey_area::{Bodies, Body, SurveyArea};
use super::{Coastline, Lakes};
use crate::error::Result;
use crate::grid::runs::{Connectivity, RunLengthMask};
use crate::grid::{Bounds, Edge, NearestIndex, NodeIndex, SourceGrid, Window, WindowOffset, earth};
use crate::input::{Bathymetry, LevelledWater};

/// A margin grows by this much more than the shore needs, so that the next survey is enough.
const MARGIN_SLACK_KM: f64 = 50.0;
/// Water at the file's edge that fills this share of the file is assumed to go on as sea.
const LARGE_SHARE_OF_FILE: f64 = 0.01;
/// Smaller water that a coastline cuts off is assumed to be a harbour or a lagoon whose mouth is
/// narrower than a cell.
const MIN_NAVIGABLE_KM2: f64 = 500.0;
/// A body of water is a lake if this share of it lies in lakes. Outlines and reliefs differ a
/// little, while a lagoon is a small part of the sea that it is joined to.
const LAKE_SHARE: f64 = 2.0 / 3.0;
/// On an island of up to this area, no place lies more than about 12 km from the sea.
pub(crate) const SMALL_ISLAND_KM2: f64 = 500.0;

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
    /// The cells that waves can feel: all that is not sea, and the shallow sea.
    obstacles: RunLengthMask,
    pub(super) shore: NearestIndex,
    land_extent: LandExtent,
    /// The cells that only the coastline makes land, if there is one. Their elevation is not known.
    drawn_land: Option<RunLengthMask>,
    /// The bathymetry's water that lies in a lake. A lagoon's is among the sea's cells too.
    lake_water: RunLengthMask,
    /// They are found when they are first asked for.
    small_islands: OnceLock<RunLengthMask>,
}

impl Sea {
    /// Surveys `region`, and with it `surroundings`, in which land may stand between a cell and its
    /// data.
    pub(crate) fn survey(
        bathymetry: &Bathymetry,
        coastline: Option<&Coastline>,
        lakes: &Lakes,
        region: Bounds,
        surroundings: Bounds,
        mut rules: SeaRules,
    ) -> Result<Self> {
        let source_grid = bathymetry.source_grid();
        let relevant = source_grid.window(surroundings, 1);

        let level = bathymetry.water_level();
        let mut levelled_lakes: &[_] = &[];
        match level.map(|level| (&level.water, level.level_m)) {
            Some((LevelledWater::Lakes(polygons), _)) => levelled_lakes = polygons,
            // The water that such a level is meant for has no outline, and may well be small.
            Some((LevelledWater::All, level_m)) if level_m != 0.0 => {
                let large_km2 = large_water_km2(source_grid);
                rules.min_enclosed_sea_km2 = rules.min_enclosed_sea_km2.min(large_km2);
            }
            _ => {}
        }

        let mut margin_km = FIRST_MARGIN_KM;
        loop {
            let window = source_grid.window(surroundings.widened_km(margin_km), 1);
            let survey = Survey::read(bathymetry, window)?;
            let outlined = OutlinedWater::new(&survey, lakes, level);
            let mut sea = SeaCells::find(&survey, &outlined, &relevant, rules);
            let shore = match coastline {
                Some(coastline) => Shore::from_coastline(coastline, levelled_lakes, region, rules),
                None => Shore::from_survey(&survey, region, margin_km, rules),
            };

            let is_settled = !sea.has_doubtful_basin
                && !shore.has_doubtful_land
                && shore.needed_margin_km <= margin_km;
            if is_settled || survey.area.is_whole() {
                if matches!(lakes, Lakes::Given(_)) {
                    sea.cells = sea.cells.without(&outlined.lakes);
                }
                let drawn =
                    coastline.map(|coastline| drawn_land(&survey, coastline, levelled_lakes));
                let land_extent = LandExtent::new(&survey, coastline, rules);
                return Ok(Self::new(
                    survey,
                    sea.cells,
                    shore.index,
                    land_extent,
                    drawn,
                    outlined,
                ));
            }
            margin_km = next_margin_km(margin_km, shore.needed_margin_km);
        }
    }

    /// Completes a survey. A coastline overrules the bathymetry wherever it draws land.
    fn new(
        survey: Survey,
        mut cells: RunLengthMask,
        shore: NearestIndex,
        land_extent: LandExtent,
        drawn: Option<RunLengthMask>,
        outlined: OutlinedWater,
    ) -> Self {
        let mut drawn_land = None;
        if let Some(drawn) = drawn {
            let open_water = cells.without(&drawn);
            drawn_land = Some(cells.without(&open_water));
            cells = open_water;
        }

        Self {
            land_extent,
            obstacles: survey.shallow.with(survey.water.without(&cells)),
            area: survey.area,
            cells,
            shore,
            drawn_land,
            lake_water: outlined.lakes,
            small_islands: OnceLock::new(),
        }
    }

    /// Whether a node of the bathymetry is sea.
    pub(crate) fn contains(&self, node: NodeIndex) -> bool {
        self.mask_has(&self.cells, node)
    }

    /// Its cells in a window of the bathymetry.
    pub(crate) fn cells_in(&self, window: &Window) -> RunLengthMask {
        self.area.cut(&self.cells, window)
    }

    /// The cells in a window of the bathymetry that waves can feel.
    pub(crate) fn obstacles_in(&self, window: &Window) -> RunLengthMask {
        self.area.cut(&self.obstacles, window)
    }

    /// Whether a node is land by the coastline, and sea by the bathymetry.
    pub(super) fn is_drawn_land(&self, node: NodeIndex) -> bool {
        match &self.drawn_land {
            Some(drawn_land) => self.mask_has(drawn_land, node),
            None => false,
        }
    }

    /// Whether a node is water by the bathymetry, and lies in a lake.
    pub(super) fn is_lake_water(&self, node: NodeIndex) -> bool {
        self.mask_has(&self.lake_water, node)
    }

    /// Whether a node lies on an island of no more than [`SMALL_ISLAND_KM2`].
    pub(crate) fn is_on_small_island(&self, node: NodeIndex) -> bool {
        let islands = self.small_islands.get_or_init(|| {
            let area = &self.area;
            let not_sea = self.not_sea();
            let masses = area.bodies(&not_sea, Connectivity::SidesAndCorners, &area.window);
            masses.select(|mass| {
                mass.area_km2 <= SMALL_ISLAND_KM2 && !mass.reaches_file_edge && !mass.is_truncated
            })
        });
        self.mask_has(islands, node)
    }

    fn not_sea(&self) -> RunLengthMask {
        let window = &self.area.window;
        RunLengthMask::full(window.width(), window.height()).without(&self.cells)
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
        let mut edges = self.area.edges_between(&self.not_sea(), &self.cells);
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

/// The cells that a coastline draws as land. Most coastlines cover lakes, so those that are studied
/// as a sea are left out.
fn drawn_land(survey: &Survey, coastline: &Coastline, levelled_lakes: &[Polygon]) -> RunLengthMask {
    let SurveyArea {
        source_grid,
        window,
    } = &survey.area;
    let land = source_grid.cover(window, coastline.land.polygons());
    land.without(&source_grid.cover(window, levelled_lakes.iter()))
}

/// The margin of the next survey: what the shore needs if that is known, and else twice the last.
fn next_margin_km(margin_km: f64, needed_km: f64) -> f64 {
    if needed_km.is_finite() && needed_km > margin_km {
        needed_km.min(MAX_MARGIN_GROWTH * margin_km) + MARGIN_SLACK_KM
    } else {
        2.0 * margin_km
    }
}

/// The part of a survey's water that is sea. The rest lies in lakes, or in basins that are land.
pub(super) struct SeaCells {
    pub(super) cells: RunLengthMask,
    /// Whether a basin near the region runs out of the window, and so may yet prove to be sea.
    has_doubtful_basin: bool,
}

impl SeaCells {
    /// Water is sea if it is large, or if it leaves the file and is deep or fills much of the file.
    ///
    /// A body that lies mostly in lakes never is, and one that has a level of its own always is.
    pub(super) fn find(
        survey: &Survey,
        outlined: &OutlinedWater,
        relevant: &Window,
        rules: SeaRules,
    ) -> Self {
        let area = &survey.area;
        let waters = area.bodies(&survey.water, Connectivity::Sides, relevant);
        let all_cells = cells_by_body(&waters, &survey.water);
        let deep_cells = cells_by_body(&waters, &survey.deep);
        let inland_cells = cells_by_body(&waters, &outlined.inland);
        let levelled_cells = cells_by_body(&waters, &outlined.levelled);
        let large_km2 = large_water_km2(&area.source_grid);

        let mut is_sea = Vec::with_capacity(waters.by_label.len());
        let mut has_doubtful_basin = false;
        for (label, water) in waters.by_label.iter().enumerate() {
            let is_deep = deep_cells[label] > 0;
            let goes_on_as_sea =
                water.reaches_file_edge && (is_deep || water.area_km2 >= large_km2);
            let is_like_sea = water.area_km2 >= rules.min_enclosed_sea_km2 || goes_on_as_sea;
            let is_lake = inland_cells[label] as f64 >= LAKE_SHARE * all_cells[label] as f64;

            let counts_as_sea = levelled_cells[label] > 0 || (is_like_sea && !is_lake);
            has_doubtful_basin |= !counts_as_sea && water.is_relevant && water.is_truncated;
            is_sea.push(counts_as_sea);
        }

        Self {
            cells: waters.components.select(|label| is_sea[label]),
            has_doubtful_basin,
        }
    }
}

/// For each body of water, how many of its cells are in `part`, which holds nothing but water.
fn cells_by_body(waters: &Bodies, part: &RunLengthMask) -> Vec<usize> {
    let mut cells = vec![0; waters.by_label.len()];
    for (row, runs) in part.rows.iter().enumerate() {
        for run in runs {
            let column = run.start as usize;
            if let Some(label) = waters.components.label_at(WindowOffset { column, row }) {
                cells[label] += run.len();
            }
        }
    }
    cells
}

/// The area from which water fills much of a file.
fn large_water_km2(source_grid: &SourceGrid) -> f64 {
    LARGE_SHARE_OF_FILE * area_km2(source_grid.bounds())
}

fn area_km2(bounds: Bounds) -> f64 {
    let width_deg = bounds.east - bounds.west;
    let height_deg = bounds.north - bounds.south;
    earth::cell_area_km2(bounds.middle().lat, width_deg, height_deg)
}
