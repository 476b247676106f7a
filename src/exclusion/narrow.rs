//! The cells that stand for polygons which could slip between the cells' centres.
//!
//! A long polygon takes the cells that its thin stretches pass through. A small one takes the cell
//! that its middle lies in. A speck does too, unless that cell or one beside it is taken by a
//! larger polygon: it is then no further from an excluded cell than the fringe of any polygon is.
//! Each verdict rests only on the polygons nearby, so no box or tile changes it.

use std::collections::{BTreeMap, BTreeSet};

use geo::{BooleanOps, BoundingRect, Centroid, ChamberlainDuquetteArea, Coord, Polygon, Rect};

use crate::conversions::M2_PER_KM2;
use crate::error::Result;
use crate::grid::{
    Bounds, CellIndex, Edge, HeldCentres, LonLat, OutputGrid, Tile, earth, thin_outline,
};
use crate::input::vector::Vectors;

/// A polygon is small if the diagonal of the box around it is under this many cells.
pub(super) const SMALL_CELLS: f64 = 2.0;
/// A small polygon is a speck if it has less than this share of its cell's area.
const SPECK_SHARE: f64 = 0.1;
/// Polygons this many cells outside the region may decide on a speck inside it.
const MARGIN_CELLS: f64 = 3.0;
/// A thin outline is followed in this many steps to a cell, which misses only clipped corners.
const STEPS_PER_CELL: f64 = 16.0;

/// What narrow polygons take besides the cells whose centres any polygon holds.
#[derive(Default)]
pub(super) struct NarrowCells {
    pub(super) centres: Vec<LonLat>,
    /// The number of features in the region that the centres alone would not stand for.
    pub(super) features: usize,
    /// The area of all the layer's polygons in the region. Overlaps count twice.
    pub(super) own_km2: f64,
    /// The area of all the cells that they take there.
    pub(super) taken_km2: f64,
}

/// A cell that a narrow polygon lies in.
struct Claim {
    /// The index of the polygon's feature.
    feature: usize,
    cell: CellIndex,
    /// The area of the polygon, if it is a small one.
    small_km2: Option<f64>,
}

#[derive(Clone, Copy)]
struct Cell {
    centre: LonLat,
    area_km2: f64,
}

impl NarrowCells {
    /// Finds all the cells that lie in `region`, which holds the `grid`.
    pub(super) fn of(vectors: &Vectors, grid: &OutputGrid, region: Bounds) -> Result<Self> {
        let bounds = region.widened_km(MARGIN_CELLS * grid.cell_km());
        let claims = claims(vectors, grid, bounds);
        if claims.is_empty() {
            return Ok(Self::default());
        }
        let polygons: Vec<&Polygon> = vectors.polygons().filter(|it| bounds.reaches(it)).collect();
        let held = HeldCentres::new(&polygons, grid, bounds);
        let cells = unheld_cells(&claims, grid, &held)?;

        let mut features = BTreeSet::new();
        let mut firm = BTreeSet::new();
        let mut of_specks = BTreeSet::new();
        for claim in &claims {
            let Some(cell) = cells.get(&claim.cell) else {
                continue;
            };
            if grid.bounds().contains(cell.centre.lon, cell.centre.lat) {
                features.insert(claim.feature);
            }
            match claim.small_km2 {
                Some(km2) if km2 < SPECK_SHARE * cell.area_km2 => of_specks.insert(claim.cell),
                _ => firm.insert(claim.cell),
            };
        }

        let mut taken: Vec<Cell> = firm.iter().map(|index| cells[index]).collect();
        for index in of_specks {
            if !is_beside_taken(index, grid, &held, &firm)? {
                taken.push(cells[&index]);
            }
        }
        let in_grid = taken
            .iter()
            .filter(|cell| grid.bounds().contains(cell.centre.lon, cell.centre.lat));
        let added_km2: f64 = in_grid.map(|cell| cell.area_km2).sum();
        let own_areas = polygons.iter().map(|it| area_within_km2(it, grid.bounds()));

        Ok(Self {
            centres: taken.iter().map(|cell| cell.centre).collect(),
            features: features.len(),
            own_km2: own_areas.sum(),
            taken_km2: held.area_km2(grid.bounds()) + added_km2,
        })
    }
}

/// The cells that the small polygons in `bounds` lie in, and the thin stretches of the others.
fn claims(vectors: &Vectors, grid: &OutputGrid, bounds: Bounds) -> Vec<Claim> {
    let cell_km = grid.cell_km();
    let mut claims = Vec::new();
    for (feature, shapes) in vectors.features.iter().enumerate() {
        for polygon in shapes.polygons.iter().filter(|it| bounds.reaches(it)) {
            let mut cells = BTreeSet::new();
            let mut small_km2 = None;
            if is_small(polygon, cell_km) {
                let middle = polygon.centroid();
                cells.extend(middle.and_then(|it| grid.cell_around(it.x(), it.y())));
                small_km2 = Some(polygon.chamberlain_duquette_unsigned_area() / M2_PER_KM2);
            } else {
                let thin = thin_outline(polygon, bounds, cell_km);
                let places = thin.into_iter().flat_map(|edge| steps_along(edge, cell_km));
                cells.extend(places.filter_map(|it| grid.cell_around(it.x, it.y)));
            }
            claims.extend(cells.into_iter().map(|cell| Claim {
                feature,
                cell,
                small_km2,
            }));
        }
    }
    claims
}

fn is_small(polygon: &Polygon, cell_km: f64) -> bool {
    polygon.bounding_rect().is_some_and(|rect| {
        let width_deg = rect.width() * rect.center().y.to_radians().cos();
        width_deg.hypot(rect.height()) * earth::MEAN_KM_PER_DEGREE < SMALL_CELLS * cell_km
    })
}

/// The middles of equal steps along an edge.
fn steps_along([from, to]: Edge, cell_km: f64) -> impl Iterator<Item = Coord> {
    let way = to - from;
    let length_cells = way.x.hypot(way.y) * earth::MEAN_KM_PER_DEGREE / cell_km;
    let count = (STEPS_PER_CELL * length_cells).ceil().max(1.0);
    (0..count as u32).map(move |step| from + way * ((f64::from(step) + 0.5) / count))
}

/// The claimed cells that lie on the globe, and whose centres no polygon holds.
fn unheld_cells(
    claims: &[Claim],
    grid: &OutputGrid,
    held: &HeldCentres,
) -> Result<BTreeMap<CellIndex, Cell>> {
    let claimed: BTreeSet<CellIndex> = claims.iter().map(|claim| claim.cell).collect();
    let mut cells = BTreeMap::new();
    for index in claimed {
        let centre = grid.place(index)?;
        if centre.lon.is_finite() && !held.contains(centre) {
            let area_km2 = grid.places(&Tile::cell(index))?.area_km2[0];
            cells.insert(index, Cell { centre, area_km2 });
        }
    }
    Ok(cells)
}

/// Whether a cell, or any of the eight around it, is `held` or among the `firm` ones.
fn is_beside_taken(
    cell: CellIndex,
    grid: &OutputGrid,
    held: &HeldCentres,
    firm: &BTreeSet<CellIndex>,
) -> Result<bool> {
    let corner = CellIndex {
        row: cell.row - 1,
        column: cell.column - 1,
    };
    for neighbour in Tile::square(corner, 3).cells() {
        let centre = grid.place(neighbour)?;
        if !centre.lon.is_finite() {
            continue;
        }
        // On a grid that circles the globe, the neighbour may be in the column at the far side.
        let index = grid.cell_around(centre.lon, centre.lat);
        if held.contains(centre) || index.is_some_and(|index| firm.contains(&index)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn area_within_km2(polygon: &Polygon, region: Bounds) -> f64 {
    let Some(rect) = polygon.bounding_rect().filter(|_| region.reaches(polygon)) else {
        return 0.0;
    };
    let is_within = |corner: Coord| region.contains(corner.x, corner.y);
    if is_within(rect.min()) && is_within(rect.max()) {
        return polygon.chamberlain_duquette_unsigned_area() / M2_PER_KM2;
    }

    let near = region.beside(&Bounds::point(rect.center().x, 0.0));
    let frame = Rect::new((near.west, near.south), (near.east, near.north));
    let clipped = polygon.intersection(&frame.to_polygon());
    clipped.chamberlain_duquette_unsigned_area() / M2_PER_KM2
}
