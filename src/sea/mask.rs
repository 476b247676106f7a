//! Which cells are sea, and where its shore is.
//!
//! Both can depend on what lies outside the region, so the bathymetry is read with a margin that
//! grows until nothing further out could change them. A smaller box then gives the same answers.

use std::borrow::Cow;

use super::Coastline;
use super::survey::{Body, Survey};
use crate::error::Result;
use crate::grid::runs::RunLengthMask;
use crate::grid::{Bounds, NearestIndex, SourceGrid, Window, earth};
use crate::input::Bathymetry;

const FIRST_MARGIN_KM: f64 = 250.0;
/// The furthest shore is bounded from a net of this many points a side over the region.
const NET_POINTS: usize = 48;
/// Water at the file's edge that fills this share of the file is taken to go on as sea.
const LARGE_SHARE_OF_FILE: f64 = 0.01;
/// Smaller water that a coastline cuts off is a harbour or a lagoon whose mouth is narrower than a
/// cell.
const POCKET_KM2: f64 = 500.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct SeaRules {
    /// Smaller land is no shore.
    pub(crate) min_landing_area_km2: f64,
    /// A smaller basin that is cut off from the sea is land.
    pub(crate) min_enclosed_sea_km2: f64,
}

impl SeaRules {
    fn can_land_on(&self, mass: &Body) -> bool {
        mass.area_km2 >= self.min_landing_area_km2
    }
}

pub(crate) struct Sea {
    pub(super) source_grid: SourceGrid,
    pub(super) window: Window,
    /// Rows run from south to north, and columns count from the window's first.
    pub(super) cells: RunLengthMask,
    pub(super) shore: NearestIndex,
    /// Where land is known. A shore may lie unseen beyond it.
    land_data: Bounds,
    /// The bathymetry's shore past the coastline's extent.
    undrawn: NearestIndex,
    /// The cells that only the coastline makes land. Their elevation is not known.
    islands: RunLengthMask,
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
        let mut margin_km = FIRST_MARGIN_KM;
        loop {
            let survey = Survey::read(
                bathymetry,
                source_grid.window(surroundings.widened_km(margin_km), 1),
            )?;
            let (mut cells, sea_is_sure) =
                sea_cells(&survey, &source_grid.window(surroundings, 1), rules);
            let (mut land_data, mut islands) = (source_grid.bounds(), RunLengthMask::default());
            let (shore, shore_is_sure, reach_km) = match coastline {
                Some(coastline) => {
                    let open = cells
                        .without(&source_grid.cover(&survey.window, coastline.land.polygons()));
                    (islands, cells) = (cells.without(&open), open);
                    land_data = land_data.hull(coastline.land.bounds().beside(&land_data));
                    (drawn_shore(coastline, region, rules), true, 0.0)
                }
                None => {
                    let shore = NearestIndex::new(surveyed_shore(&survey, rules).into_iter());
                    let reach_km = furthest_km(&shore, region, |lon, lat| holds(&survey, lon, lat));
                    // Land that the window cuts may be larger than it looks.
                    let (_, masses) = survey.bodies(
                        &survey.land,
                        true,
                        &source_grid.window(region.widened_km(reach_km.min(margin_km)), 0),
                    );
                    (
                        shore,
                        !masses
                            .iter()
                            .any(|mass| mass.cut && mass.matters && !rules.can_land_on(mass)),
                        reach_km,
                    )
                }
            };
            if survey.is_whole() || (sea_is_sure && shore_is_sure && reach_km <= margin_km) {
                let undrawn = coastline
                    .map(|coastline| undrawn_shore(&survey, coastline, rules))
                    .unwrap_or_default();
                let (
                    Survey {
                        source_grid,
                        window,
                        ..
                    },
                    undrawn,
                ) = (survey, NearestIndex::new(undrawn.into_iter()));
                return Ok(Self {
                    source_grid,
                    window,
                    cells,
                    shore,
                    land_data,
                    undrawn,
                    islands,
                });
            }
            margin_km = if reach_km.is_finite() && reach_km > margin_km {
                reach_km.min(4.0 * margin_km) + 50.0
            } else {
                2.0 * margin_km
            };
        }
    }

    /// Whether the bathymetry's node is sea.
    pub(super) fn contains(&self, column: i64, row: i64) -> bool {
        self.is_in(&self.cells, column, row)
    }

    /// Whether the node is land by the coastline, and sea by the bathymetry.
    pub(super) fn is_island(&self, column: i64, row: i64) -> bool {
        self.is_in(&self.islands, column, row)
    }

    fn is_in(&self, cells: &RunLengthMask, column: i64, row: i64) -> bool {
        let place = self
            .source_grid
            .y
            .offset_in(&self.window.rows, row)
            .zip(self.source_grid.x.offset_in(&self.window.columns, column));
        place.is_some_and(|(row, column)| cells.contains(row, column))
    }

    /// Whether a place is sea, if it was surveyed.
    pub(crate) fn holds(&self, lon: f64, lat: f64) -> Option<bool> {
        let SourceGrid { x, y } = &self.source_grid;
        let (column, row) = x
            .nearest(lon)
            .zip(y.nearest(lat))
            .filter(|_| !lon.is_nan())?;
        Some(self.cells.contains(
            y.offset_in(&self.window.rows, row)?,
            x.offset_in(&self.window.columns, column)?,
        ))
    }

    /// Whether all of the bathymetry was surveyed.
    pub(crate) fn is_whole(&self) -> bool {
        self.window.width() == self.source_grid.x.len()
            && self.window.height() == self.source_grid.y.len()
    }

    /// The lines between its cells and all others, as far as they reach into `bounds`.
    pub(crate) fn outline(&self, bounds: Bounds) -> Vec<[geo::Coord; 2]> {
        let mut all = RunLengthMask::empty(self.window.height());
        all.rows
            .iter_mut()
            .for_each(|row| row.push(0..self.window.width() as u32));
        self.as_survey()
            .shore(&all.without(&self.cells))
            .into_iter()
            .filter(|edge| bounds.meets(edge))
            .collect()
    }

    fn as_survey(&self) -> Survey {
        let (source_grid, window, empty) = (
            self.source_grid.clone(),
            self.window.clone(),
            RunLengthMask::default,
        );
        Survey {
            source_grid,
            window,
            water: self.cells.clone(),
            deep: empty(),
            land: empty(),
        }
    }

    /// Its cells without the pockets that a coastline cuts off. A port in one would serve nothing
    /// else.
    pub(super) fn navigable(&self) -> Cow<'_, RunLengthMask> {
        if self.islands.rows.is_empty() {
            return Cow::Borrowed(&self.cells);
        }
        let (labels, bodies) = self.as_survey().bodies(&self.cells, false, &self.window);
        let is_open = |body: &Body| body.area_km2 >= POCKET_KM2 || body.at_file_edge || body.cut;
        Cow::Owned(
            self.cells
                .of_bodies(&labels, |label| is_open(&bodies[label])),
        )
    }

    /// The distance from a place to the shore, if there is one.
    pub(crate) fn distance_km(&self, lon: f64, lat: f64) -> Option<f64> {
        self.shore.distance_km(earth::position(lon, lat))
    }

    pub(crate) fn has_shore(&self) -> bool {
        !self.shore.is_empty()
    }

    /// Whether the land data end nearer to a place than `distance_km`.
    pub(crate) fn ends_within(&self, lon: f64, lat: f64, distance_km: f64) -> bool {
        let Bounds {
            west,
            south,
            east,
            north,
        } = self.land_data;
        let degrees = distance_km / earth::MEAN_RADIUS_KM.to_radians();
        let lon = self.land_data.near(lon);
        let aside = (lon - west).min(east - lon);
        // Off the equator the meridian is nearer than its degrees say, which only then is worth
        // working out.
        let by_side = || {
            east - west < 359.9
                && aside < degrees * 90.0 / (90.0 - lat.abs())
                && (aside.min(90.0).to_radians().sin() * lat.to_radians().cos())
                    .asin()
                    .to_degrees()
                    < degrees
        };
        // Every survey reaches this far, so no box changes the answer.
        let by_undrawn = || {
            !self.undrawn.is_empty()
                && self
                    .undrawn
                    .has_vertex_within(earth::position(lon, lat), distance_km.min(FIRST_MARGIN_KM))
        };
        (south > -89.9 && lat - south < degrees)
            || (north < 89.9 && north - lat < degrees)
            || by_side()
            || by_undrawn()
    }
}

/// The sea, and whether no wider window could change it near the region.
fn sea_cells(survey: &Survey, inner: &Window, rules: SeaRules) -> (RunLengthMask, bool) {
    let (labels, bodies) = survey.bodies(&survey.water, false, inner);
    let mut is_deep = vec![false; labels.count];
    for (row, runs) in survey.deep.rows.iter().enumerate() {
        for at in runs
            .iter()
            .filter_map(|run| survey.water.find(row, run.start as usize))
        {
            is_deep[labels.labels[row][at]] = true;
        }
    }
    let Bounds {
        west,
        south,
        east,
        north,
    } = survey.source_grid.bounds();
    let file_km2 = earth::cell_area_km2(south.midpoint(north), east - west, north - south);
    let is_sea = |label: usize| {
        let Body {
            area_km2,
            at_file_edge,
            ..
        } = bodies[label];
        area_km2 >= rules.min_enclosed_sea_km2
            || (at_file_edge && (is_deep[label] || area_km2 >= LARGE_SHARE_OF_FILE * file_km2))
    };
    let basins = || {
        (0..labels.count)
            .filter(|&label| bodies[label].matters && !is_sea(label))
            .map(|label| &bodies[label])
    };
    (
        survey.water.of_bodies(&labels, is_sea),
        !basins().any(|body| body.cut),
    )
}

/// Whether a place is below sea level.
fn holds(survey: &Survey, lon: f64, lat: f64) -> bool {
    let SourceGrid { x, y } = &survey.source_grid;
    let offsets = || {
        Some((
            y.offset_in(&survey.window.rows, y.nearest(lat)?)?,
            x.offset_in(&survey.window.columns, x.nearest(lon)?)?,
        ))
    };
    offsets().is_some_and(|(row, column)| survey.water.contains(row, column))
}

/// No cell of `region` that `is_water` is further than this from `shore`.
fn furthest_km(shore: &NearestIndex, region: Bounds, is_water: impl Fn(f64, f64) -> bool) -> f64 {
    let step = [region.east - region.west, region.north - region.south]
        .map(|side| side / NET_POINTS as f64);
    let mesh_km = step[0].hypot(step[1]) * 112.0;
    let net = (0..=NET_POINTS).flat_map(|x| {
        (0..=NET_POINTS).map(move |y| {
            (
                region.west + x as f64 * step[0],
                region.south + y as f64 * step[1],
            )
        })
    });
    let distances = net
        .filter(|&(lon, lat)| is_water(lon, lat))
        .map(|(lon, lat)| {
            shore
                .distance_km(earth::position(lon, lat))
                .unwrap_or(f64::INFINITY)
        });
    distances.fold(0.0, f64::max) + mesh_km
}

/// The edges of the bathymetry's land, where it is large enough to land a cable on.
fn surveyed_shore(survey: &Survey, rules: SeaRules) -> Vec<[geo::Coord; 2]> {
    let (labels, masses) = survey.bodies(&survey.land, true, &survey.window);
    survey.shore(
        &survey
            .land
            .of_bodies(&labels, |mass| rules.can_land_on(&masses[mass])),
    )
}

/// Those of them that lie past the coastline's extent, by more than the two can be expected to
/// differ.
fn undrawn_shore(survey: &Survey, coastline: &Coastline, rules: SeaRules) -> Vec<[geo::Coord; 2]> {
    let SourceGrid { x, y } = &survey.source_grid;
    let drawn = coastline
        .land
        .bounds()
        .widened_deg(2.0 * x.step(), 2.0 * y.step())
        .widened_km(2.0);
    surveyed_shore(survey, rules)
        .into_iter()
        .filter(|edge| !drawn.meets(edge))
        .collect()
}

/// As much of the coastline as can be nearest to a cell of `region`.
fn drawn_shore(coastline: &Coastline, region: Bounds, rules: SeaRules) -> NearestIndex {
    let mut margin_km = FIRST_MARGIN_KM;
    loop {
        let shore = NearestIndex::new(
            coastline
                .shore(region.widened_km(margin_km), rules.min_landing_area_km2)
                .into_iter(),
        );
        let reach_km = furthest_km(&shore, region, |_, _| true);
        if reach_km <= margin_km || margin_km > std::f64::consts::PI * earth::MEAN_RADIUS_KM {
            return shore;
        }
        margin_km = reach_km.min(4.0 * margin_km) + 1.0;
    }
}
